"""Imagina's `.imt`, whose numbers are hexadecimal."""

import decimal
import re
from decimal import Decimal

from deepzoom.errors import InputError
from deepzoom.formats.conventions import refuse_formula
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys, pairs
from deepzoom.support import checks
from deepzoom.view import View

_HEXADECIMAL = re.compile(r"([+-]?)([0-9a-f]*)(?:\.([0-9a-f]*))?(?:@([+-]?[0-9]{1,7}))?", re.IGNORECASE)
_MOST_DIGITS = checks.MAX_DIGITS // 5


def _parts(keys: Keys, key: str) -> tuple[int, int]:
    """A value as an integer and a power of 16."""
    match = _HEXADECIMAL.fullmatch(re.sub(r"\s", "", keys.get(key)))
    if not match or not (match[2] or match[3]):
        raise InputError(f"{key} must be a hexadecimal number, not {checks.brief(keys.get(key))}")
    fraction = match[3] or ""
    return int(match[1] + match[2] + fraction, 16), int(match[4] or 0) - len(fraction)


def _coordinate(keys: Keys, key: str) -> str:
    """Exactly: every binary fraction ends in decimal too."""
    import gmpy2  # which the other formats do without

    whole, exponent = _parts(keys, key)
    if not -_MOST_DIGITS < exponent < 50 or whole.bit_length() > 4 * _MOST_DIGITS:
        raise InputError(f"{key} is out of range")
    text = f"{gmpy2.mpz(whole) * gmpy2.mpz(625 if exponent < 0 else 16) ** abs(exponent)}e{4 * min(exponent, 0)}"
    checks.coordinate(key, text)
    return text


def read(text: str) -> Location:
    keys = Keys(pairs(text, ":"))
    if (formula := keys.get("Formula", "Mandelbrot")).lower() != "mandelbrot":
        raise refuse_formula(f"the formula {checks.brief(formula)}")
    whole, exponent = _parts(keys, "Size")
    if whole <= 0:
        raise InputError(f"Size must be greater than 0, not {checks.brief(keys.get('Size'))}")
    excess = max(whole.bit_length() // 4 - 40, 0)
    with decimal.localcontext(checks.EXACT, prec=30):
        zoom = 2 / (Decimal(whole >> 4 * excess) * Decimal(16) ** (exponent + excess))
    view = View(
        _coordinate(keys, "Re"),
        _coordinate(keys, "Im"),
        checks.zoom("2/Size", zoom),
        iterations=keys.limit("Iterations"),
    )
    return Location(view)
