"""Dive to a minibrot, look at the stops on the way, and film the zoom."""

import deepzoom as dz

path = dz.dive("1e25", seed=1)
dz.contact_sheet(path).save("stops.png")
dz.zoom_video(path, "first_film.mp4", size=(640, 360), duration=20, style=dz.Style.preset("agate"))
