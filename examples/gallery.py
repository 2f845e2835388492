"""Every colouring and every built-in palette, as two sheets."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import deepzoom as dz

WIDTH, HEIGHT = 480, 270


def sheet(tiles, path):
    """Three to a row. Each is rendered at twice the size and reduced."""
    picture = Image.new("RGB", (3 * WIDTH, len(tiles) // 3 * HEIGHT))
    for place, (label, view, style) in enumerate(tiles):
        field = dz.render(view, (2 * WIDTH, 2 * HEIGHT), atoms=style.atoms > 0, interior=style.interior > 0)
        tile = field.image(style.replace(line_width=1.5)).reduce(2)
        ImageDraw.Draw(tile).text(
            (8, 6), label, "white", ImageFont.load_default(17), stroke_width=2, stroke_fill="black"
        )
        picture.paste(tile, (place % 3 * WIDTH, place // 3 * HEIGHT))
    picture.save(path, quality=86)


spiral = dz.View("-0.77568377", "0.13646737", "3e4")
minibrot = dz.find_minibrot(dz.View("-0.16", "1.035", 100)).view()
minibrot = minibrot.replace(zoom=1.4 * float(minibrot.zoom))
looks = {
    "default": spiral,
    "smooth": spiral,
    "lines": spiral,
    "relief": spiral,
    "atoms": minibrot,
    "interior": minibrot,
}
sheet([(name, view, dz.Style.preset(name)) for name, view in looks.items()], "looks.jpg")

julia = dz.dive("1e30", seed=2, style="morph")[2].landmark
palettes = {name: name for name in ("dusk", "ember", "glacier", "lagoon", "orchid", "gold", "silver", "twilight")}
palettes["a function"] = lambda phase: 0.5 + 0.45 * np.cos(2 * np.pi * (phase[:, None] + [0.5, 0.6, 0.7]))
sheet([(name, julia, dz.Style(palette=palette)) for name, palette in palettes.items()], "palettes.jpg")
