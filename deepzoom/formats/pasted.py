"""Places as people write them in posts: labelled numbers among prose, or Mu-Ency's `a + b i @ s`."""

import re
from fractions import Fraction

from deepzoom import checks
from deepzoom.errors import InputError
from deepzoom.formats import links
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys, is_wrapped
from deepzoom.typed import tidy_number
from deepzoom.view import View

_FLAGS = re.IGNORECASE | re.VERBOSE
# Each meaning's labels, the surest first.
_LABELS = {
    "Re": ("re|real", "x"),
    "Im": ("im|imag|imaginary", "y"),
    "Center": ("center|centre", "c|location|coordinates|position"),
    "Zoom": ("zoom|magnification|magn|mag",),
    "Radius": ("radius", "r"),
    "Width": ("width",),
    "Iterations": ("iterations|iteration|iters|iter|maxiter",),
    "Power": ("power|exponent",),
    "Rotation": ("rotation|rotate",),
}
_OF_SOMETHING_ELSE = "escape|bailout|image|video|picture|window|screen|pixel|line|min|minimum|skipped|start|starting"
_LABEL = rf"""
    (?<![^\W_])(?P<other>(?:{_OF_SOMETHING_ELSE})\.?[ _-]?)?(?P<label>{"|".join(sum(_LABELS.values(), ()))})
    (?:[ _]?(?:part|number|coordinate|coord|value|level|factor|limit|count)|\ ?\([cz]\))?
    [*_`"' \t]{{0,9}}[:=≈][*_`"'~(\[\s]{{0,40}}
"""
_UNSIGNED = r"""
    (?:[0-9]++|(?=\.[0-9]))(?:(?:[.,'_]|\\\s*+)[0-9]++|(?<=[0-9]{3})\ [0-9]++(?![0-9.]*+\ ?[:=])|\ [0-9]{3}(?![0-9]))*+
    (?:\.(?=e[+-]?[0-9]))?
    (?:\ ?e\ ?[+-]?\ ?[0-9]++
      |(?:\ ?[×x*·⋅]\ ?[0-9]++(?=\ ?[\^*⁺⁻⁰¹²³⁴-⁹]))?
       (?:\ ?(?:\^|\*\*(?=[0-9(-]))\ ?[({]?[+-]?[0-9]++(?:\.[0-9]++)?[)}]?|[⁺⁻⁰¹²³⁴-⁹]++))?
"""
_NUMBER = rf"(?:[+-]\ ?)?{_UNSIGNED}"
_LABELLED = re.compile(rf"{_LABEL}(?P<value>{_NUMBER})", _FLAGS)
_SECOND = re.compile(
    rf"\s*+(?:[,;/]\s*+(?:\+\s*+)?|(?=[+-])|(?<=\s))(?P<sign>[+-]?)\s*+(?:[ij]\ ?\*?\ ?)?(?P<value>{_NUMBER})", _FLAGS
)
_MU_ENCY = re.compile(
    rf"(?<![\w.+-])(?<![0-9][\ ,'\\])({_NUMBER})\s*+([+-])\s*+({_UNSIGNED})\s*+i\s*+@\s*+(\+?{_UNSIGNED})", _FLAGS
)
# What would change a number if it were left out.
_MORE = re.compile(
    r"\.{2,}|…|[a-hk-wyz^]|\.[0-9]|\ ?[×x*/^]\ ?[0-9]|\ (?:[a-z]{1,8}illion|thousand)|\n\s*+[0-9]++[ \t]*+$",
    _FLAGS | re.MULTILINE,
)
_WRAP = re.compile(
    r"(?<=[0-9])[ \t]*+\n[ \t>]*+(?=[0-9]++(?:e[+-]?[0-9]++)?(?:[ \t]*+$|[ \t]*+[,i+-]))", re.IGNORECASE | re.MULTILINE
)
_LOOK_BACK = 100


def _unwrapped(text: str) -> str:
    def join(match: re.Match[str]) -> str:
        above = re.split(r"[\s:=]", text[max(match.start() - _LOOK_BACK, 0) : match.start()])[-1]
        return "" if is_wrapped(above) else match[0]

    return _WRAP.sub(join, text)


def _checked(meaning: str, match: re.Match[str]) -> str:
    """The number that was matched, unless the text goes on in a way that would make it another."""
    if more := _MORE.match(match.string, match.end()):
        is_past_the_end = more[0].count("\n") > 1 and "e" in match["value"].lower()
        if not is_past_the_end and not (more[0][0] in ".…" and not more[0][-1].isdigit()):
            shown = match.string[match.start("value") : more.end()]
            raise InputError(f"{meaning}: cannot tell which number {checks.brief(shown)} is")
    return match["value"]


def _centre(match: re.Match[str]) -> list[tuple[str, str]]:
    first = match["value"]
    if "." in first and first.count(",") == 1:  # the comma parts the two
        return list(zip(("Re", "Im"), first.split(","), strict=True))
    if not (second := _SECOND.match(match.string, match.end())):
        return []
    return [("Re", first), ("Im", second["sign"] + _checked("Im", second))]


def _labelled(text: str) -> Keys:
    found: dict[str, dict[int, list[re.Match[str]]]] = {}
    for match in _LABELLED.finditer(text):
        for meaning, ranks in () if match["other"] else _LABELS.items():
            for rank in (rank for rank, labels in enumerate(ranks) if match["label"].lower() in labels.split("|")):
                found.setdefault(meaning, {}).setdefault(rank, []).append(match)
    values: list[tuple[str, str]] = []
    for meaning in filter(found.__contains__, _LABELS):
        first, *others = found[meaning][min(found[meaning])]
        if meaning in ("Radius", "Width") and any(key in ("Zoom", "Radius") for key, _ in values):
            continue
        if any(other["value"] != first["value"] for other in others):
            raise InputError(f"it gives {meaning} more than once; paste one place at a time")
        values += _centre(first) if meaning == "Center" else [(meaning, _checked(meaning, first))]
    return Keys(values)


def _zoom(keys: Keys) -> str:
    if "Radius" in keys:
        return checks.zoom_for("Radius", tidy_number("Radius", keys.get("Radius"), "small"), 2)
    if "Width" in keys:
        return checks.zoom_for("Width", tidy_number("Width", keys.get("Width"), "small"), 4 * Fraction(16, 9))
    if "Zoom" not in keys:
        raise InputError("it has a centre, but no Zoom, Radius or Width")
    return keys.zoom("Zoom")


def read(text: str) -> Location:
    if links.KNOWN_LINK.search(text) or ((own := links.OWN_LINK.search(text)) and "&" in own[1]):
        return links.read(text)
    prose = _unwrapped(links.ANY_LINK.sub(" ", text))
    keys = _labelled(prose)
    if "@" in prose and (square := _MU_ENCY.search(prose)):
        zoom = checks.zoom_for("the size after @", tidy_number("@", square[4], "small"), 4)
        keys = Keys([("Re", square[1]), ("Im", square[2] + square[3]), ("Zoom", zoom), *keys.values.items()])
    if "Re" not in keys and "Im" not in keys:
        if links.ANY_LINK.search(text):
            raise links.unknown()
        raise InputError("it holds no location: expected labels such as Re:, Im: and Zoom:, or a + b i @ size")
    view = View(
        keys.coordinate("Re"),
        keys.coordinate("Im"),
        _zoom(keys),
        keys.decimal("Rotation"),
        keys.integer("Power", 2, checks.MAX_POWER, default=2),
        keys.limit("Iterations"),
    )
    return Location(view, width=str(tidy_number("Width", keys.get("Width"), "small")) if "Width" in keys else None)
