"""The `.xml` settings of David Eck's Mandelbrot viewers."""

import colorsys
import contextlib
from xml.etree import ElementTree

from deepzoom.errors import InputError
from deepzoom.formats.conventions import Box, between_stops, operand
from deepzoom.formats.location import Location, Rgb
from deepzoom.formats.text import Keys
from deepzoom.support import checks
from deepzoom.view import View

ROOT = "mandelbrot_settings_2"


def _root(text: str) -> ElementTree.Element:
    """Only the root is parsed, so no declaration before it can define entities. Names may be in any case."""
    text = text.lower()
    closing = f"</{ROOT}>"
    if f"<{ROOT}" not in text:
        raise InputError(f"it is not a file of David Eck's viewers, whose root is {ROOT}")
    try:
        return ElementTree.fromstring(text[text.index(f"<{ROOT}") :].partition(closing)[0] + closing)
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"not valid XML: {error}") from None


def _attributes(root: ElementTree.Element, name: str) -> Keys:
    element = root.find(name)
    return Keys(() if element is None else element.attrib.items())


def _from_hsb(channels: list[float]) -> tuple[float, ...]:
    hue, saturation, brightness = channels
    return colorsys.hsv_to_rgb(hue % 1, min(saturation, 1), min(brightness, 1))


def _colors(root: ElementTree.Element) -> list[Rgb] | None:
    with contextlib.suppress(InputError, ValueError):  # the location is of use without them
        stops = [
            (
                checks.between("position", point.get("position"), 0, 1),
                [checks.between("color", part, 0, 100) for part in point.get("color", "").split(";")],
            )
            for point in root.findall("palette/divisionpoint")
        ]
        if stops and all(len(channels) == 3 for _, channels in stops):
            to_rgb = _from_hsb if _attributes(root, "palette").get("colortype", "rgb") == "hsb" else list
            return between_stops(stops, lambda mixed: [255 * min(share, 1) for share in to_rgb(mixed)])
    return None


def read(text: str) -> Location:
    root = _root(text)
    limits = Keys((element.tag, (element.text or "").strip()) for element in root.findall("limits/*"))
    box = Box(*(operand(key, limits.get(key)) for key in ("xmin", "xmax", "ymin", "ymax")))
    picture = _attributes(root, "image_size")
    size = checks.size((picture.get("width"), picture.get("height"))) if picture.values else None
    limit = _attributes(root, "max_iterations").limit("value")
    return Location(View(*box.centre, box.zoom(size), iterations=limit), _colors(root), size=size)
