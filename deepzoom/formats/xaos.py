"""XaoS's `.xpf` positions."""

import re

from deepzoom.errors import InputError
from deepzoom.formats.conventions import operand, refuse_formula
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys
from deepzoom.support import checks
from deepzoom.view import View

_POWERS = {"mandel": 2} | {f"mandel{power}": power for power in (3, 4, 5, 6, 9)}


def _check_formula(keys: Keys) -> None:
    if keys.get("julia", "#f").lower() != "#f":
        raise refuse_formula("a Julia set")
    if keys.decimal("plane"):
        raise refuse_formula("another plane (plane)")
    if any(operand("perturbation", part) for part in keys.get("perturbation", "0").split()):
        raise refuse_formula("a non-zero start (perturbation)")


def read(text: str) -> Location:
    commands = re.findall(r"\(\s*+(\w++)([^()]*+)\)", re.sub(r";.*", "", text))
    keys = Keys((name, value.strip()) for name, value in reversed(commands))  # the last wins
    formula = keys.get("formula", "mandel").lower().lstrip("'‘’")
    if formula not in _POWERS:
        raise refuse_formula(f"the formula {checks.brief(formula)}")
    _check_formula(keys)
    if len(numbers := keys.get("view").split()) != 4:
        raise InputError("view must have four numbers: re, im, width and height")
    real, imag, _, height = (operand("view", number) for number in numbers)
    view = View(
        real,
        imag,
        checks.zoom_for("view's height", height, 4),
        -keys.decimal("angle"),
        _POWERS[formula],
        keys.limit("maxiter"),
        reflect=True,
    )
    return Location(view, reading="Read its view for a landscape window, with Im downwards.")
