"""Links to places on the web. They are only parsed, never fetched."""

import decimal
import re
import urllib.parse
from decimal import Decimal

from deepzoom.errors import InputError
from deepzoom.formats.conventions import operand
from deepzoom.formats.fragments import read_fragment
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys
from deepzoom.support import checks
from deepzoom.view import View

_HOSTS = r"(?P<site>mandelbrot\.site)|mandelbrot\.page|davidbau\.com/mandelbrot"
_KNOWN = rf"(?<![\w.@/=-])(?:https?://)?(?:www\.)?(?:{_HOSTS})(?=[/?#])"
_REST = r"""[^\s<>"'`)\]]*+"""
KNOWN_LINK = re.compile(_KNOWN + _REST, re.IGNORECASE)
ANY_LINK = re.compile(rf"(?:\b(?:https?://|www\.)|{_KNOWN}){_REST}", re.IGNORECASE)

# The explorer's, on whichever host and port. The fragment alone will do.
_OWN_LINK = re.compile(r"#((?:[\w.%+-]++=[\w.,%+-]*+&){0,50}?(?:re|im|zoom)=(?:[\w.%+=&-]|,(?=\d))++)")

_SITE_ZOOM_1 = 3  # the z of mandelbrot.site, in a window 1,024 pixels high
_PAGE_STEP = 5  # the factor from each view of mandelbrot.page to the next
_PAGE_WIDTH, _PAGE_HEIGHT = Decimal(3), Decimal("2.5")  # the least that its first view shows at z = 1
_DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[+-]?[0-9]++)?"
_PAGE_CENTRE = re.compile(rf"(?P<re>[+-]?{_DECIMAL}(?!i))?(?:(?P<im>(?:[+-]|^)(?:{_DECIMAL})?)i)?", re.IGNORECASE)
_MOST_LINKS = 100


def unknown() -> InputError:
    known = "mandelbrot.site, mandelbrot.page and its own explorer"
    return InputError(f"this kind of link is unknown; deepzoom reads links to {known}, or paste the coordinates")


def _from_site(keys: Keys) -> Location:
    level = checks.between("z", keys.get("z"), -100, 3e6)
    with decimal.localcontext(checks.EXACT, prec=40):
        zoom = 2 ** (Decimal(str(level)) - _SITE_ZOOM_1)
    power = keys.integer("e", 2, checks.MAX_POWER, default=2)
    view = View(keys.coordinate("re"), keys.coordinate("im"), zoom, power=power, iterations=keys.limit("i"))
    return Location(view, reading="Read the link's zoom for a window 1,024 pixels high.")


def _page_centre(chain: list[str], power: int) -> tuple[str, str]:
    """The last that is given: an empty entry repeats the one before."""
    last = next((entry for entry in reversed(chain) if entry), "-0.5" if power == 2 else "0")
    if not (centre := _PAGE_CENTRE.fullmatch(last.replace(" ", "+"))):
        raise InputError(f"c must be a point such as -0.14-0.65i, not {checks.brief(last)}")
    imag = "0" if centre["im"] is None else centre["im"]
    return centre["re"] or "0", imag + "1" * (imag in ("", "+", "-"))


def _from_page(keys: Keys) -> Location:
    power = keys.integer("exponent", 2, checks.MAX_POWER, default=2)
    chain = str(keys.values.get("c", "")).split(",")
    across, _, up = keys.get("a", "1").partition(":")
    with decimal.localcontext(checks.EXACT, prec=30):
        shape = Decimal(checks.between("a", across, 1e-3, 1e4)) / Decimal(checks.between("a", up or 1, 1e-3, 1e4))
        if "s" in keys:
            width = operand("s", keys.get("s"))
        else:
            width = max(_PAGE_WIDTH, _PAGE_HEIGHT * shape) / Decimal(keys.zoom("z", "1"))
        height = width / shape / Decimal(_PAGE_STEP) ** (len(chain) - 1)
    return Location(View(*_page_centre(chain, power), checks.zoom_for("s", height, 4), power=power))


def _from_known(link: re.Match[str]) -> Location:
    query = link[0].rstrip(".;!").replace("&amp;", "&").partition("?")[2].partition("#")[0]
    if link["site"] or not re.search(r"(?:^|&)c=[^&]*+$", query, re.IGNORECASE):  # where a last comma is a view
        query = query.rstrip(",")
    keys = Keys(urllib.parse.unquote(part).partition("=")[::2] for part in query.split("&"))
    return _from_site(keys) if link["site"] else _from_page(keys)


def read_links(text: str) -> Location | None:
    """The place that a text links to. None if it has no link of a known kind."""
    known = [link for link in KNOWN_LINK.finditer(text) if "=" in link[0]]
    own = [link[1].rstrip(".") for link in _OWN_LINK.finditer(KNOWN_LINK.sub(" ", text)) if "&" in link[1]]
    places = [*map(_from_known, known[:_MOST_LINKS]), *map(read_fragment, own[:_MOST_LINKS])]
    if len({place.view for place in places}) > 1:
        raise InputError("it has links to more than one place; paste one place at a time")
    return places[0] if places else None


def read(link: str) -> Location:
    if place := read_links(link):
        return place
    if known := KNOWN_LINK.search(link):
        return _from_known(known)
    if own := _OWN_LINK.search(link):
        return read_fragment(own[1])
    raise unknown()
