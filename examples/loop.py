"""An endless zoom into a spiral, as a GIF."""

import deepzoom as dz

hub = dz.View("-0.77568377", "0.13646737", "1e5")
dz.zoom_video(hub, "loop.gif", (400, 400), loop=True, duration=3, fps=25, style="agate", progress=True)
