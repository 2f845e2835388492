"""Fraktaler 3's `.f3.toml`."""

from decimal import Decimal

import tomli_w

from deepzoom.errors import InputError, warn
from deepzoom.formats import toml
from deepzoom.formats.conventions import (
    log2_of_stretch,
    refuse_formula,
    stand_in_limit,
    stretch_from_log2,
    warn_of_ignored,
)
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys
from deepzoom.support import checks
from deepzoom.view import View

_VIEW_KEYS = "real imag zoom reflect rotate stretch_angle stretch_amount exponential_map vertical_flip"
_STAND_IN = "deepzoom.stand_in_iterations"  # equal to bailout.iterations when that stands in for an automatic limit


def _degree_of_opcodes(opcodes: list[str]) -> int:
    degree = stored = 1
    for opcode in opcodes[:-1]:
        if opcode not in ("store", "sqr", "mul"):
            name = "the Burning Ship or a relative" if opcode.startswith("abs") else "another formula"
            raise refuse_formula(f"{name} (the opcode {checks.brief(opcode)})")
        stored = degree if opcode == "store" else stored
        degree = min(degree + {"store": 0, "sqr": degree, "mul": stored}[opcode], 10 * checks.MAX_POWER)
    if opcodes[-1:] != ["add"]:
        raise InputError("formula.opcodes must end with add")
    return degree


def _degree(formula: Keys) -> int:
    if "opcodes" in formula:
        opcodes = formula.get("opcodes")
        return _degree_of_opcodes(opcodes.lower().split() if isinstance(opcodes, str) else [])
    if formula.flag("abs_x") or formula.flag("abs_y"):
        raise refuse_formula("the Burning Ship or a relative (formula.abs_x, abs_y)")
    if formula.flag("neg_x") or formula.flag("neg_y"):
        raise refuse_formula("the Mandelbar or a relative (formula.neg_x, neg_y)")
    return formula.integer("power", 2, checks.MAX_POWER, default=2)


def read(keys: Keys) -> Location:
    if any(key.startswith("formula.") for key in keys.values):
        raise InputError("formula must be tables, each headed [[formula]]")
    degrees = {_degree(formula) for formula in toml.tables(keys, "formula")} or {2}
    if len(degrees) > 1:
        raise refuse_formula("a hybrid of several powers")
    warn_of_ignored(keys, "transform.exponential_map", "transform.vertical_flip")
    for key in keys.values:
        if key.startswith(("location.", "transform.")) and key.partition(".")[2] not in _VIEW_KEYS.split():
            warn(f"the unknown key {key[:60]!r} is ignored")
    reflect = keys.flag("transform.reflect")
    limit = keys.limit("bailout.iterations", 1024)
    stretch = stretch_from_log2("transform.stretch_amount", keys.decimal("transform.stretch_amount") / 100)
    view = View(
        keys.coordinate("location.real", "0"),
        keys.coordinate("location.imag", "0"),
        keys.zoom("location.zoom", "1"),
        keys.decimal("transform.rotate") * (-1 if reflect else 1),
        degrees.pop(),
        None if limit == keys.limit(_STAND_IN) else limit,
        reflect=reflect,
        stretch=stretch,
        stretch_angle=keys.decimal("transform.stretch_angle"),
    )
    size = None
    if "image.width" in keys and "image.height" in keys:
        size = checks.size((keys.get("image.width"), keys.get("image.height")))
    return Location(view, size=size)


def write(location: Location) -> str:
    view = location.view
    limit = view.iterations or stand_in_limit(view)
    # Without the three caps, Fraktaler 3 silently draws a deep view as all inside.
    caps = ("iterations", "maximum_reference_iterations", "maximum_perturb_iterations", "maximum_bla_steps")
    table = {
        "program": "fraktaler-3",
        "version": "2.1",
        "location": {"real": view.re, "imag": view.im, "zoom": format(Decimal(view.zoom), "e").replace("e+", "e")},
        "bailout": dict.fromkeys(caps, limit),
        "transform": {
            "reflect": view.reflect,
            "rotate": (-view.rotate if view.reflect else view.rotate) + 0.0,
            "stretch_angle": view.stretch_angle,
            "stretch_amount": 100 * log2_of_stretch(view),
        },
    }
    if location.size:
        table["image"] = dict(zip(("width", "height"), location.size, strict=True))
    if view.iterations is None:
        table["deepzoom"] = {"stand_in_iterations": limit}
    return tomli_w.dumps(table) + (f"\n[[formula]]\npower = {view.power}\n" if view.power != 2 else "")
