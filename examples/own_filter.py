"""A film's frames through one's own filter, and into a file of one's own."""

import av
from PIL import Image, ImageChops, ImageFilter

import deepzoom as dz


def bloom(rgb):
    """Bright parts spill over their neighbours."""
    picture = Image.fromarray(rgb)
    highlights = picture.point(lambda level: max(2 * level - 255, 0))
    return ImageChops.screen(picture, highlights.filter(ImageFilter.GaussianBlur(picture.height / 40)))


def film(path, size, fps=30):
    with av.open(path, "w") as file:
        stream = file.add_stream("libx264", fps, width=size[0], height=size[1])
        for frame in dz.frames(dz.View(0, 1, "1e4"), size, fps=fps, style="neon"):
            file.mux(stream.encode(av.VideoFrame.from_image(bloom(frame.rgb))))
        file.mux(stream.encode())


if __name__ == "__main__":
    film("bloom.mp4", (640, 360))
