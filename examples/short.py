"""A portrait short: a dive of its own choosing, with a title, a zoom counter and flowing colours."""

import deepzoom as dz

extras = {"title": "How deep does it go?", "counter": True, "flow": 0.1}
dz.zoom_video(dz.View(), "short.mp4", (720, 1280), depth="1e30", seed=2, duration=30, progress=True, **extras)
