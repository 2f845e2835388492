"""DeepDrill's `.ini`, and its older `.loc`."""

import re

from deepzoom.errors import InputError
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys, pairs
from deepzoom.view import View


def read(text: str) -> Location:
    _, *parts = re.split(r"^[ \t]*\[([^\]\n]*)\]", re.sub(r"[#;].*", "", text), flags=re.MULTILINE)
    bodies = [body for name, body in zip(parts[::2], parts[1::2], strict=True) if name.strip().lower() == "location"]
    if not bodies:
        raise InputError("[location] is missing")
    keys = Keys(
        (key, value.strip('"') if isinstance(value, str) else value) for key, value in pairs("\n".join(bodies), "=")
    )
    view = View(
        keys.coordinate("real"),
        keys.coordinate("imag"),
        keys.zoom("zoom", "1"),
        iterations=keys.limit("depth"),
        reflect=True,
    )
    return Location(view)
