"""The Riemann sphere, seen from afar: a projection of one's own, by `sample`."""

import numpy as np
from PIL import Image

import deepzoom as dz


def sphere(view, side, tilt=0.5):
    """The view's centre is at the near pole, its circle of radius 2/zoom is the equator, and infinity is behind."""
    x, y = np.meshgrid(np.linspace(-1, 1, side), np.linspace(1, -1, side))
    is_ball = x**2 + y**2 < 1
    x, y = x[is_ball], y[is_ball]
    z = np.sqrt(1 - x**2 - y**2)  # towards the eye
    up, out = y * np.cos(tilt) - z * np.sin(tilt), y * np.sin(tilt) + z * np.cos(tilt)
    values = dz.sample(view, (x + 1j * up) / (1 + out))

    pixels = values.distance * (1 + out) * side / 2  # the projection shrinks distances by 1 + out
    cycles = np.log(np.minimum(values.escape_time, 1e9))[:, None] + (0.0, 0.12, 0.24)
    colours = (0.55 + 0.45 * np.cos(2 * np.pi * cycles)) * (np.tanh(pixels) * (0.3 + 0.7 * z))[:, None]
    picture = np.zeros((side, side, 3), np.uint8)
    picture[is_ball] = 255 * colours
    return Image.fromarray(picture)


if __name__ == "__main__":
    sphere(dz.View("-0.77568377", "0.13646737", "2e4"), 1600).reduce(2).save("sphere.png")
