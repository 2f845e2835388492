"""Raw EXR, in the channels that Kalles Fraktaler, Fraktaler 3 and zoomasm share.

They store a count N + NF that depends on the program and its bailout radius R:
escape time = N − bias + NF − lead − log_k(ln R), where lead is 1 in Fraktaler 3 and 0 in Kalles Fraktaler.
"""

import math
import os
import warnings
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import OpenEXR

from deepzoom.arrays import FieldArrays
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.formats import fraktaler3, kalles, toml
from deepzoom.formats.exr_files import Attributes, header, opened
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys, decode, pairs
from deepzoom.support import checks, files
from deepzoom.view import View

OURS, KALLES, FRAKTALER = "deepzoom", "KallesFraktaler2+", "Fraktaler3"
_BIAS, _INSIDE = 1024, 0xFFFFFFFF
_UNBENT_LOG2 = 9  # of |z|^k, from which adding c turns z by under a thousandth
# Arrays that no other program has, so that a style which needs them can be applied later.
_EXTRAS = {"atom_period": np.int64, "interior_period": np.int64, "interior_distance": np.float64}


@dataclass(frozen=True)
class Dialect:
    lead: int
    radius: float
    y_sign: int  # of DEY, going up the picture

    def shift(self, power: int) -> float:
        return self.lead + math.log(math.log(self.radius), power)


DIALECTS = {FRAKTALER: Dialect(1, 625, -1), KALLES: Dialect(0, 10000, 1)}


def read_text(path: Path) -> str:
    texts = map(header(path).get, (OURS, FRAKTALER, KALLES))
    return next((decode(text.encode()) for text in texts if isinstance(text, str)), "")


def settings(attributes: Attributes) -> tuple[str, Keys]:
    """Whose conventions the file follows, and that program's keys."""
    if isinstance(text := attributes.get(FRAKTALER), str):
        return FRAKTALER, toml.keys(toml.parse(text))
    if isinstance(text := attributes.get(KALLES), str):
        return KALLES, Keys(pairs(decode(text.encode()), ":"))
    raise InputError("it was not written by Kalles Fraktaler, Fraktaler 3 or deepzoom")


def _dialect(program: str, keys: Keys, power: int) -> Dialect:
    usual = DIALECTS[program]
    if program == FRAKTALER:
        radius = keys.get("bailout.escape_radius", usual.radius)
    else:
        preset = keys.integer("BailoutRadiusPreset", 0, 3, default=keys.integer("SmoothMethod", 0, 2, default=0))
        radius = (usual.radius, 2, 2 ** (1 / (power - 1)), keys.get("BailoutRadiusCustom", 2))[preset]
    return Dialect(usual.lead, checks.between("the bailout radius", radius, 1.000001, 1e300), usual.y_sign)


def _limit(attributes: Attributes, view: View) -> int:
    """Kalles Fraktaler stores it in 32 signed bits, which wrap; its text has the whole number."""
    stored = checks.integer("Iterations", attributes.get("Iterations", checks.MAX_ITERATIONS), -(2**31), 2**63)
    if view.iterations and (view.iterations - stored) % 2**32 == 0:
        return view.iterations
    return stored if stored > 0 else stored + 2**32


def _extra_channels(field: FieldArrays) -> dict[str, np.ndarray]:
    """A period takes two words."""
    channels: dict[str, np.ndarray] = {}
    for name, kind in _EXTRAS.items():
        if (array := getattr(field, name)) is not None and kind is np.int64:
            channels |= {f"{OURS}.{name}{word}": (array >> 32 * word).astype(np.uint32) for word in (0, 1)}
        elif array is not None:
            channels[f"{OURS}.{name}"] = array.clip(0, 1e30).astype(np.float32)
    return channels


def _extra_arrays(channels: dict[str, np.ndarray]) -> dict[str, Any]:
    arrays = {}
    for name, kind in _EXTRAS.items():
        low, high, whole = (channels.get(f"{OURS}.{name}{word}") for word in ("0", "1", ""))
        if kind is np.int64 and low is not None and high is not None and low.dtype == high.dtype == np.uint32:
            arrays[name] = low + (high.astype(np.int64) << 32)
        elif kind is np.float64 and whole is not None:
            arrays[name] = np.nan_to_num(whole.astype(kind))
    is_paired = ("interior_period" in arrays) == ("interior_distance" in arrays)
    return {name: array for name, array in arrays.items() if is_paired or not name.startswith("interior")}


def _phase(turns: np.ndarray | None, time: np.ndarray, dialect: Dialect, power: int) -> np.ndarray | None:
    """Ours from T. Each further step multiplies the angle by k, but a larger radius has lost which k-th part it was."""
    ours = DIALECTS[FRAKTALER]
    if turns is None or dialect.radius > ours.radius or math.log2(dialect.radius) * power < _UNBENT_LOG2:
        return None
    outside = np.where(np.isinf(time), 0, time)
    steps = np.floor(outside + ours.shift(power)) - np.floor(outside + dialect.shift(power) + 1 - dialect.lead)
    phase = (np.nan_to_num(turns.astype(float), posinf=0, neginf=0) * float(power) ** steps % 1).astype(np.float32)
    return np.where(np.isinf(time) | (phase == 1), np.float32(0), phase)


def read(path: Path, view: View) -> FieldArrays:
    attributes = header(path)
    power = view.power
    dialect = _dialect(*settings(attributes), power)
    with opened(path, separate_channels=True) as file:
        channels = {name: channel.pixels for name, channel in file.channels().items()}
    if "N" not in channels and not {"N0", "N1"} <= channels.keys():
        raise InputError("it has no raw channel N: only colours were saved")
    if len({pixels.shape for pixels in channels.values()}) > 1 or any(
        p.dtype.kind not in "uf" for p in channels.values()
    ):
        raise InputError("its channels are subsampled or deep")
    if "N" in channels:
        count = channels["N"].astype(float)
        inside = channels["N"] == _INSIDE
    else:
        count = channels["N0"] + channels["N1"] * 2.0**32
        inside = channels["N1"] == _INSIDE
    bias = checks.integer("IterationsBias", attributes.get("IterationsBias", _BIAS), -(2**40), 2**40)
    limit = _limit(attributes, view)
    missing = ~(count > 0)  # not computed, or glitched
    inside |= missing | ((count - bias >= limit) & (OURS not in attributes))
    time = np.where(inside, np.inf, count - bias + np.nan_to_num(channels.get("NF", 0)) - dialect.shift(power))

    if {"DEX", "DEY"} <= channels.keys():
        outward = np.nan_to_num(channels["DEX"]).astype(float) + 1j * dialect.y_sign * np.nan_to_num(channels["DEY"])
    else:  # the gradient of escape time is 1/(distance·ln k)
        padded = np.pad(np.where(inside, np.nan, time), 1, "edge")
        downhill = (padded[1:-1, :-2] - padded[1:-1, 2:]) / 2 + 0.5j * (padded[2:, 1:-1] - padded[:-2, 1:-1])
        with np.errstate(all="ignore"):
            outward = np.nan_to_num(1 / (math.log(power) * downhill.conj()))
    outward = np.where(inside, 0, outward)
    return FieldArrays(
        view=view,
        escape_time=time,
        distance=abs(outward),
        direction=np.angle(outward).astype(np.float32),
        iterations=limit,
        undecided=int(missing.sum()),
        phase=_phase(channels.get("T"), time, dialect, power),
        **_extra_arrays(channels),
    )


def _write(
    path: Path, field: FieldArrays, program: str, texts: dict[str, str], linear: np.ndarray | None = None
) -> None:
    dialect = DIALECTS[program]
    inside = np.isinf(field.escape_time)
    whole, fraction = np.divmod(np.where(inside, 0, field.escape_time + dialect.shift(field.view.power)), 1)
    count = np.where(inside, -1, whole + _BIAS).astype(np.int64)  # inside: every bit set
    distance = np.where(inside, 0, field.distance.clip(1e-30, 1e30))  # (0, 0) would mean "no data"
    channels = {
        "NF": fraction.astype(np.float32),
        "DEX": (distance * np.cos(field.direction)).astype(np.float32),
        "DEY": (distance * np.sin(field.direction) * dialect.y_sign).astype(np.float32),
    }
    if field.phase is not None:
        channels["T"] = np.ascontiguousarray(field.phase, np.float32)
    if field.iterations + 2 * _BIAS < _INSIDE:
        channels["N"] = count.astype(np.uint32)
    else:
        channels |= {"N0": count.astype(np.uint32), "N1": (count >> 32).astype(np.uint32)}
    if linear is not None:
        channels |= {name: linear[..., at].astype(np.float16) for at, name in enumerate("RGB")} | _extra_channels(field)
    attributes = {
        "compression": OpenEXR.ZIP_COMPRESSION,
        "type": OpenEXR.scanlineimage,
        "Iterations": field.iterations if field.iterations < 2**31 else str(field.iterations),
        "IterationsBias": _BIAS,
    }
    with files.atomic(path) as temporary:
        try:
            OpenEXR.File(attributes | texts, channels).write(os.fsencode(temporary))
        except RuntimeError as error:
            raise OSError(str(error)) from error


def write(path: Path, field: FieldArrays, text: str, linear: np.ndarray) -> None:
    """As Fraktaler 3 would, with our own text beside its."""
    height, width = field.escape_time.shape
    theirs = fraktaler3.write(Location(field.view.replace(iterations=field.iterations), size=(width, height)))
    _write(path, field, FRAKTALER, {OURS: text, FRAKTALER: theirs}, linear)


def check_keyframe(view: View) -> None:
    """Refuse a view that a keyframe could not describe."""
    kalles.write(Location(view))


def write_keyframe(path: Path, field: FieldArrays, zoom: Decimal) -> None:
    """One octave of an exponential map, as Kalles Fraktaler would."""
    height, width = field.escape_time.shape
    with warnings.catch_warnings(action="ignore", category=DeepZoomWarning):  # it is deeper than its digits
        text = kalles.write(Location(field.view.replace(zoom=zoom, iterations=field.iterations)))
    text += f"ImageWidth: {width}\r\nImageHeight: {height}\r\nExponentialMap: 1\r\nZoomSize: 2\r\n"
    _write(path, field, KALLES, {KALLES: text})


def sample_convention(path: Path) -> str:
    """Where the program that wrote the file samples its pixels: centre, corner or jitter."""
    attributes = header(path)
    program, keys = settings(attributes)
    if keys.flag("ExponentialMap") or keys.flag("transform.exponential_map"):
        raise InputError(f"{path}: it is an exponential map; only flat pictures can be verified")
    if program == KALLES and keys.decimal("JitterSeed"):
        raise InputError(f"{path}: its samples are jittered (JitterSeed); render it without")
    return "centre" if OURS in attributes else "corner" if program == KALLES else "jitter"
