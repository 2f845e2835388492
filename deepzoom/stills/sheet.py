"""A contact sheet of a dive."""

import math
from collections.abc import Sequence
from decimal import Decimal

from PIL import Image, ImageDraw, ImageFont

from deepzoom import checks, progress, workers
from deepzoom.color.space import quantise
from deepzoom.color.style import Style, check_style
from deepzoom.engine.grid import flat_grid
from deepzoom.engine.scene import Options, Scene
from deepzoom.errors import InputError
from deepzoom.explore.minibrot import Minibrot
from deepzoom.stills.render import BAND_PIXELS, Bands

_GAP = 4


def contact_sheet(
    stops: Sequence[Minibrot], size: tuple[int, int] = (400, 225), *, style: Style | None = None
) -> Image.Image:
    """The landmarks of a dive and its last minibrot, each of `size`, labelled with its zoom."""
    (width, height), style = checks.size(size), check_style(style)
    if not isinstance(stops, Sequence) or not stops or not all(isinstance(stop, Minibrot) for stop in stops):
        raise InputError("a contact sheet needs the list of minibrots that a dive returns")
    if width * height > BAND_PIXELS:
        raise InputError(f"a contact sheet's tiles may have at most {BAND_PIXELS:,} pixels")
    tiles = [(stop.landmark, "") for stop in stops if stop.landmark]
    tiles.append((stops[-1].view(), f", period {stops[-1].period:,}"))
    columns = len(tiles) if len(tiles) <= 4 else 3 if len(tiles) in (5, 6, 9) else 4
    rows = math.ceil(len(tiles) / columns)
    sheet = Image.new("RGB", (columns * (width + _GAP) + _GAP, rows * (height + _GAP) + _GAP), "#111111")
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(max(11, height // 16))
    options = Options(workers.thread_count(None), bool(style.atoms), bool(style.interior))
    with progress.stage("Contact sheet", len(tiles)) as advance:
        for index, (view, remark) in enumerate(tiles):
            left, top = _GAP + index % columns * (width + _GAP), _GAP + index // columns * (height + _GAP)
            linear = Bands(Scene(view, flat_grid(view, (width, height)), options), style, samples=4).linear(0)
            sheet.paste(Image.fromarray(quantise(linear, 8)), (left, top))
            label = f"{Decimal(view.zoom):.0e}".replace("+", "") + remark
            pen.text((left + 6, top + height - 4), label, "white", font, "ld", stroke_width=2, stroke_fill="black")
            advance(index + 1)
    return sheet
