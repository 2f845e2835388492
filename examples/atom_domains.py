"""The atom domains around the upper antenna, with their nuclei marked."""

import deepzoom as dz

view = dz.View(re="-0.12", im="0.93", zoom="11")
dz.render_file(view, "atom_domains.jpg", (960, 540), style=dz.Style.preset("atoms"), samples=4, annotate=True)
