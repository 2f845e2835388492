"""Many pictures from one reference: Feigenbaum's point looks the same at every 4.669 times the zoom."""

from PIL import Image

import deepzoom as dz

POINT = dz.View(re="-1.40115518909205060052382678789386129", zoom="1e20")
DELTA = 4.669201609102990  # Feigenbaum's constant


def sweep(count, size):
    reference = dz.reference(POINT)
    sheet = Image.new("RGB", (count * size[0], size[1]))
    for step in range(count):
        field = dz.render(POINT.replace(zoom=1e20 / DELTA**step), size, reference=reference)
        sheet.paste(field.image(), (step * size[0], 0))
    return sheet


if __name__ == "__main__":
    sweep(5, (320, 320)).save("sweep.png")
