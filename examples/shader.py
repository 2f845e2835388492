"""One's own colouring, in a still and in a film. It also serves `deepzoom zoom VIEW --shader shader.py:ripples`."""

import numpy as np

import deepzoom as dz

SPIRAL = dz.View("-0.77568377", "0.13646737", "3e4")


def ripples(samples, time):
    """Rings that run out from the set, over a dark sea. A still is at time 0."""
    distance = samples.distance  # in pixels, and 0 inside
    rings = 0.5 + 0.5 * np.cos(5 * np.log1p(distance) - 3 * time)
    edge = np.exp(-distance) * (distance > 0)
    sea = np.tanh(distance / 4) * (0.35 + 0.65 * rings)
    return edge[..., None] * (1.0, 0.8, 0.4) + sea[..., None] * (0.05, 0.35, 0.55)


if __name__ == "__main__":
    dz.render_file(SPIRAL, "ripples.png", (1280, 720), shader=ripples)
    dz.zoom_video(SPIRAL, "ripples.mp4", (640, 360), shader=ripples, progress=True)
