"""A place in pasted text that is no program's file: a link, or prose."""

import contextlib
import warnings
from decimal import Decimal

from deepzoom.errors import InputError
from deepzoom.formats import links
from deepzoom.formats.location import Location
from deepzoom.formats.prose.place import read_prose
from deepzoom.support import checks
from deepzoom.view import View

_NEARBY = Decimal("0.01")  # prose beside a link may round its centre this far


def _is_elsewhere(view: View, prose: str) -> bool:
    with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
        if said := read_prose(prose, zoom="1"):
            pairs = (said.view.re, view.re), (said.view.im, view.im)
            return any(checks.EXACT.subtract(Decimal(a), Decimal(b)).copy_abs() > _NEARBY for a, b in pairs)
    return False


def read(text: str, zoom: str | None = None) -> Location:
    prose = links.ANY_LINK.sub(" ", text)
    if linked := links.read_links(text):
        if _is_elsewhere(linked.view, prose):
            raise InputError("it has a link to one place and the centre of another; paste one place at a time")
        return linked
    if location := read_prose(prose, zoom):
        return location
    if links.ANY_LINK.search(text):
        return links.read(text)
    raise InputError("no location was found; it needs labels such as Re:, Im: and Zoom:, or a + b i @ size")
