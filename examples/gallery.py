"""The README's animation, and the manual's sheets of routes, looks and palettes."""

import math

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import deepzoom as dz

SIZE = WIDTH, HEIGHT = 384, 216
LOOKS = "silk flame agate neon enamel aurora brocade petal frost chrome etching blueprint"
PALETTES = "dusk ember glacier lagoon orchid gold boreal peacock poppy spectrum silver"


def sheet(tiles, path, columns=4):
    """Each tile is rendered at twice the size and reduced."""
    picture = Image.new("RGB", (columns * WIDTH, math.ceil(len(tiles) / columns) * HEIGHT))
    for place, (label, view, style) in enumerate(tiles):
        field = dz.render(view, (2 * WIDTH, 2 * HEIGHT), atoms=style.atoms > 0, interior=style.interior > 0, phase=True)
        tile = field.image(style.replace(line_width=1.5)).reduce(2)
        font = ImageFont.load_default(15)
        ImageDraw.Draw(tile).text((8, 6), label, "white", font, stroke_width=2, stroke_fill="black")
        picture.paste(tile, (place % columns * WIDTH, place // columns * HEIGHT))
    picture.save(path, quality=85)


film = {"size": (480, 270), "fps": 15, "duration": 11, "hold": 0.4, "samples": 4, "quality": 28}
dz.zoom_video(dz.dive("1e10", seed=0), "zoom.webp", style=dz.Style.preset("silk"), **film)

routes = {"tree": "default", "cross": "enamel", "evolution": "aurora"}
shapes = [
    (route * (not place), stop.landmark, dz.Style.preset(look))
    for seed, (route, look) in enumerate(routes.items())
    for place, stop in enumerate(dz.dive("1e200", seed=seed, style=route)[-4:])
]
sheet(shapes, "routes.jpg")

spiral = dz.View("-0.77568377", "0.13646737", "1.2e5", 20)
branch = dz.View("-0.10109636", "0.95628651", "900")
sheet(
    [(name, (spiral, branch)[at % 2 ^ at // 4 % 2], dz.Style.preset(name)) for at, name in enumerate(LOOKS.split())],
    "looks.jpg",
)

minibrot = dz.find_minibrot(dz.View("-0.16", "1.035", 100)).view()
minibrot = minibrot.replace(zoom=1.4 * float(minibrot.zoom))
plain = dict.fromkeys(("default", "smooth", "lines", "relief"), spiral) | dict.fromkeys(("atoms", "interior"), minibrot)
sheet([(name, view, dz.Style.preset(name)) for name, view in plain.items()], "plain_looks.jpg", columns=3)

palettes = {name: name for name in PALETTES.split()}
palettes["a function"] = lambda phase: 0.5 + 0.45 * np.cos(2 * np.pi * (phase[:, None] + [0.5, 0.6, 0.7]))
sheet([(name, spiral, dz.Style(palette=palette)) for name, palette in palettes.items()], "palettes.jpg")
