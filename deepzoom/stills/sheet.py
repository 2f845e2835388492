"""A contact sheet of a dive."""

import math
from collections.abc import Sequence
from decimal import Decimal

from PIL import Image, ImageDraw, ImageFont

from deepzoom.color import Style, quantise
from deepzoom.engine import flat_scene
from deepzoom.errors import InputError
from deepzoom.formats import Location, check_output
from deepzoom.search import Minibrot, fitted_stop, is_dive, landmarks_of
from deepzoom.stills.bands import BAND_PIXELS, Bands
from deepzoom.stills.options import StillOptions
from deepzoom.support import files, progress
from deepzoom.support.files import PathLike
from deepzoom.support.watching import watched
from deepzoom.view import View

_GAP = 4
_SAMPLES = 4


def _tiles(stops: Sequence[Minibrot] | Location, size: tuple[int, int]) -> list[tuple[View, str]]:
    """Each view, with what to add to its label."""
    if isinstance(stops, Location):
        landmarks = landmarks_of(stops)
        last = stops.fitted(size).view
        period = stops.minibrot.get("period")
    elif is_dive(stops):
        landmarks = [stop.landmark for stop in stops if stop.landmark]
        last = stops[-1].view(size)
        period = stops[-1].period
    else:
        raise InputError("a contact sheet needs the list of minibrots that a dive returns, or its Location")
    return [*((fitted_stop(view, size), "") for view in landmarks), (last, f", period {period:,}" if period else "")]


@watched
def contact_sheet(
    stops: Sequence[Minibrot] | Location,
    size: tuple[int, int] = (400, 225),
    *,
    style: Style | str | None = None,
    path: PathLike | None = None,
) -> Image.Image:
    """The landmarks of a dive and its last minibrot, each labelled with its zoom, as a PIL image.

    Args:
        stops: What `dive` returned.
        size: Of each picture.
        style: Their colours.
        path: A .png or .jpg file to write it to as well.

    >>> sheet = dz.contact_sheet(dz.dive("1e6"), (64, 36), path="sheet.png")
    """
    options = StillOptions(size, style=style, samples=_SAMPLES)
    tiles = _tiles(stops, options.size)
    width, height = options.size
    target = None if path is None else check_output(path, "sheet")
    if width * height > BAND_PIXELS:
        raise InputError(f"a contact sheet's tiles may have at most {BAND_PIXELS:,} pixels")
    columns = len(tiles) if len(tiles) <= 4 else 3 if len(tiles) in (5, 6, 9) else 4
    rows = math.ceil(len(tiles) / columns)
    sheet = Image.new("RGB", (columns * (width + _GAP) + _GAP, rows * (height + _GAP) + _GAP), "#111111")
    pen = ImageDraw.Draw(sheet)
    font = ImageFont.load_default(max(11, height // 16))
    with progress.stage("Contact sheet", len(tiles)) as advance:
        for index, (view, remark) in enumerate(tiles):
            left, top = _GAP + index % columns * (width + _GAP), _GAP + index // columns * (height + _GAP)
            with flat_scene(view, options.for_field()) as scene:
                linear = Bands(scene, options).linear(0)
            sheet.paste(Image.fromarray(quantise(linear, 8)), (left, top))
            label = f"{Decimal(view.zoom):.0e}".replace("+", "") + remark
            pen.text((left + 6, top + height - 4), label, "white", font, "ld", stroke_width=2, stroke_fill="black")
            advance(index + 1)
    if target:
        with files.atomic(target) as temporary:
            sheet.save(temporary, "PNG" if target.suffix.lower() == ".png" else "JPEG", quality=90, subsampling=0)
    return sheet
