"""Links to places on the web. They are only parsed, never fetched."""

import decimal
import re
import urllib.parse

from deepzoom import checks
from deepzoom.errors import InputError
from deepzoom.formats.fragments import read_fragment
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys
from deepzoom.view import View

SITE = "mandelbrot.site"
_KNOWN = rf"(?<![\w.@/=-])(?:https?://)?(?:www\.)?{re.escape(SITE)}(?=[/?#])"
_REST = r"""[^\s<>"'`)\]]*+"""
KNOWN_LINK = re.compile(_KNOWN + _REST, re.IGNORECASE)
ANY_LINK = re.compile(rf"(?:\b(?:https?://|www\.)|{_KNOWN}){_REST}", re.IGNORECASE)

_ZOOM_1 = 3  # the site's z

# The explorer's, on whichever host and port. The fragment alone will do.
OWN_LINK = re.compile(r"#((?:[\w.%+-]++=[\w.%+-]*+&){0,50}?(?:re|im|zoom)=[\w.%+=&-]++)")


def unknown() -> InputError:
    return InputError(
        f"this kind of link is unknown; deepzoom reads links to {SITE} and to its explorer, or paste the coordinates"
    )


def read(text: str) -> Location:
    """The first link in a text."""
    if not (link := KNOWN_LINK.search(text)):
        if own := OWN_LINK.search(text):
            return read_fragment(own[1].rstrip("."))
        raise unknown()
    query = link[0].rstrip(".,;!").replace("&amp;", "&").partition("?")[2].partition("#")[0]
    keys = Keys(urllib.parse.unquote(part).partition("=")[::2] for part in query.split("&"))
    level = checks.between("z", keys.get("z"), -100, 3e6)
    with decimal.localcontext(checks.EXACT, prec=40):
        zoom = 2 ** (decimal.Decimal(str(level)) - _ZOOM_1)
    power = keys.integer("e", 2, checks.MAX_POWER, default=2)
    return Location(View(keys.coordinate("re"), keys.coordinate("im"), zoom, power=power, iterations=keys.limit("i")))
