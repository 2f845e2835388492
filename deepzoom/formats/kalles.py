"""Kalles Fraktaler's `.kfr` locations and `.kfp` palettes, as version 2.15 reads them."""

from deepzoom import color
from deepzoom.errors import InputError, warn
from deepzoom.formats.conventions import (
    exact,
    log2_of_stretch,
    refuse_formula,
    stand_in_limit,
    stretch_from_log2,
    warn_of_ignored,
)
from deepzoom.formats.location import Content, Location, NoLocation, Rgb
from deepzoom.formats.text import Keys, pairs, triples
from deepzoom.support import checks
from deepzoom.view import View

_FORMULAS = {1: "the Burning Ship", 2: "the Buffalo", 3: "the Celtic", 4: "the Mandelbar"}
_MOST_POWER = 70
_STAND_IN = "DeepzoomStandInIterations"  # equal to Iterations when that stands in for an automatic limit


def _check_formula(keys: Keys) -> None:
    if keys.flag("UseHybridFormula"):
        raise refuse_formula("a hybrid formula (UseHybridFormula)")
    if kind := keys.integer("FractalType", 0, 10**6, default=0):
        raise refuse_formula(f"{_FORMULAS.get(kind, 'another formula')} (FractalType {kind})")
    if keys.decimal("SeedR") or keys.decimal("SeedI"):
        raise refuse_formula("a non-zero start (SeedR, SeedI)")


def _view(keys: Keys) -> View:
    _check_formula(keys)
    warn_of_ignored(keys, "ExponentialMap")
    if "RotateAngle" not in keys and (keys.decimal("Rotate") or keys.decimal("Ratio", 360) != 360):
        warn("Rotate and Ratio are ignored, as Kalles Fraktaler 2.15 ignores them")
    reflect = not keys.flag("ImagPointsUp")
    limit = keys.limit("Iterations")
    sign = 1 if reflect else -1
    rotate = keys.decimal("RotateAngle")
    stretch = stretch_from_log2("StretchAmount", keys.decimal("StretchAmount"))
    return View(
        keys.coordinate("Re"),
        keys.coordinate("Im"),
        keys.zoom("Zoom"),
        sign * rotate,
        keys.integer("Power", 2, _MOST_POWER, default=2),
        None if limit == keys.limit(_STAND_IN) else limit,
        reflect=reflect,
        stretch=stretch,
        stretch_angle=sign * (keys.decimal("StretchAngle") - rotate) if stretch != 1 else 0,
    )


def _colors(keys: Keys) -> list[Rgb] | None:
    try:
        channels = [each for each in keys.get("Colors").split(",") if each.strip()]
        return [blue_first[::-1] for blue_first in triples("Colors", channels)]
    except InputError:
        return None  # the location is of use without them


def read(text: str) -> Content:
    keys = Keys(pairs(text, ":"))
    try:
        return Location(_view(keys), _colors(keys))
    except InputError as error:
        return NoLocation(_colors(keys), str(error))


def write(location: Location) -> str:
    view = location.view
    if view.power > _MOST_POWER:
        raise InputError(f"Kalles Fraktaler has no power above {_MOST_POWER}, and this view's is {view.power}")
    sign = 1 if view.reflect else -1
    limit = view.iterations or stand_in_limit(view)
    # A missing key would keep whatever Kalles Fraktaler had before, so all are written.
    lines = {
        "Re": view.re,
        "Im": view.im,
        "Zoom": format(checks.number("zoom", view.zoom), "E").replace("E+", "E"),
        "Iterations": limit,
        "FractalType": 0,
        "Power": view.power,
        "UseHybridFormula": 0,
        "SeedR": 0,
        "SeedI": 0,
        "ImagPointsUp": int(not view.reflect),
        "RotateAngle": sign * view.rotate + 0.0,
        "StretchAngle": format(sign * (exact(view.rotate) + exact(view.stretch_angle)) + 0, "f"),
        "StretchAmount": log2_of_stretch(view),
    }
    if location.colors or location.style_settings:
        colors = location.colors or [
            tuple(bytes.fromhex(each[1:])) for each in color.palette_colors(location.style().palette)
        ]
        lines["Colors"] = "".join(f"{blue},{green},{red}," for red, green, blue, *_ in colors[:1024])
    if view.iterations is None:
        lines[_STAND_IN] = limit
    return "".join(f"{key}: {value}\r\n" for key, value in lines.items())
