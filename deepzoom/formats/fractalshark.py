"""FractalShark's `locations.txt`: a place to a line."""

import re

from deepzoom.errors import InputError, warn
from deepzoom.formats.conventions import Box, operand
from deepzoom.formats.location import Location
from deepzoom.support import checks
from deepzoom.view import View

_EDGE = r"[ \t]++[+-]?[0-9.]++(?:e[+-]?[0-9]++)?"
# The width and height, the box as left, bottom, right and top, the limit, the anti-aliasing, and a description.
LINE = rf"([0-9]++)[ \t]++([0-9]++)((?:{_EDGE}){{4}})[ \t]++([0-9]++)[ \t]++[0-9]++(?!\S)(.*)"


def _chosen(lines: list[re.Match[str]], entry: str | None) -> re.Match[str]:
    if entry is None:
        if len(lines) > 1:
            message = f"took the first of {len(lines):,} places; choose another by its number, as FILE#2"
            warn(message)
        return lines[0]
    for number, line in enumerate(lines, 1):
        if entry.lower() in (str(number), line[5].strip().lower()):
            return line
    raise InputError(f"it has no place numbered or named {checks.brief(entry)}")


def read(text: str, entry: str | None = None) -> Location:
    lines = list(re.finditer(rf"^[ \t]*+{LINE}", text, re.MULTILINE | re.IGNORECASE))
    width, height, edges, limit, _ = _chosen(lines, entry).groups()
    left, bottom, right, top = (operand("an edge", edge) for edge in edges.split())
    box = Box(left, right, bottom, top)
    return Location(View(*box.centre, box.zoom(), iterations=limit), size=checks.size((width, height)))
