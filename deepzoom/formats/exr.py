"""Raw EXR, in the channels that Kalles Fraktaler, Fraktaler 3 and zoomasm share.

They store a count N + NF that depends on the program and its bailout radius R:
escape time = N − bias + NF − lead − log_k(ln R), where lead is 1 in Fraktaler 3 and 0 in Kalles Fraktaler.
"""

import contextlib
import io
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np
import OpenEXR

from deepzoom import checks, files
from deepzoom.arrays import FieldArrays
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.formats import fraktaler3, kalles, toml
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys, decode, pairs
from deepzoom.view import View

OURS, KALLES, FRAKTALER = "deepzoom", "KallesFraktaler2+", "Fraktaler3"
_BIAS, _INSIDE = 1024, 0xFFFFFFFF
_BEST_RATIO = 4000  # pixels for each byte of the file: more than any compression gives

Attributes = dict[str, str | float | None]


@dataclass(frozen=True)
class Dialect:
    lead: int
    radius: float
    y_sign: int  # of DEY, going up the picture

    def shift(self, power: int) -> float:
        return self.lead + math.log(math.log(self.radius), power)


DIALECTS = {FRAKTALER: Dialect(1, 625, -1), KALLES: Dialect(0, 10000, 1)}


@contextlib.contextmanager
def _opened(path: Path, **options: bool) -> Iterator[OpenEXR.File]:
    with files.refusing("cannot read it"), path.open("rb") as stream:
        if stream.read(4) != b"\x76\x2f\x31\x01":
            raise InputError("it is not an EXR file")
    try:
        with contextlib.redirect_stdout(io.StringIO()), OpenEXR.File(str(path), **options) as opened:
            yield opened
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, OSError) as error:
        raise InputError(f"it is damaged ({str(error)[:100]})") from None


def header(path: Path) -> Attributes:
    """The attributes that are text or numbers; None for the others, which may not even print."""
    with _opened(path, header_only=True) as opened:
        found = {name: each if isinstance(each, str | int | float) else None for name, each in opened.header().items()}
        parts = [(dict(part.header)["dataWindow"], len(part.header["channels"])) for part in opened.parts]
    values = sum(math.prod(int(b) - int(a) + 1 for a, b in zip(*window, strict=True)) * n for window, n in parts)
    if values > _BEST_RATIO * path.stat().st_size:
        raise InputError("it declares a picture far larger than the file holds")
    checks.memory("it", 16 * values)
    return found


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


def read(path: Path, view: View) -> FieldArrays:
    attributes, power = header(path), view.power
    dialect = _dialect(*settings(attributes), power)
    with _opened(path, separate_channels=True) as opened:
        channels = {name: channel.pixels for name, channel in opened.channels().items()}
    if "N" not in channels and not {"N0", "N1"} <= channels.keys():
        raise InputError("it has no raw channel N: only colours were saved")
    if len({pixels.shape for pixels in channels.values()}) > 1 or any(
        p.dtype.kind not in "uf" for p in channels.values()
    ):
        raise InputError("its channels are subsampled or deep")
    if "N" in channels:
        count, inside = channels["N"].astype(float), channels["N"] == _INSIDE
    else:
        count, inside = channels["N0"] + channels["N1"] * 2.0**32, channels["N1"] == _INSIDE
    bias = checks.integer("IterationsBias", attributes.get("IterationsBias", _BIAS), -(2**40), 2**40)
    limit = checks.integer("Iterations", attributes.get("Iterations", checks.MAX_ITERATIONS), 1, 2**63)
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
    )


def _write(
    path: Path, field: FieldArrays, program: str, texts: dict[str, str], linear: np.ndarray | None = None
) -> None:
    dialect, inside = DIALECTS[program], np.isinf(field.escape_time)
    whole, fraction = np.divmod(np.where(inside, 0, field.escape_time + dialect.shift(field.view.power)), 1)
    count = np.where(inside, -1, whole + _BIAS).astype(np.int64)  # inside: every bit set
    distance = np.where(inside, 0, field.distance.clip(1e-30, 1e30))  # (0, 0) would mean "no data"
    channels = {
        "NF": fraction.astype(np.float32),
        "DEX": (distance * np.cos(field.direction)).astype(np.float32),
        "DEY": (distance * np.sin(field.direction) * dialect.y_sign).astype(np.float32),
    }
    if field.iterations + 2 * _BIAS < _INSIDE:
        channels["N"] = count.astype(np.uint32)
    else:
        channels |= {"N0": count.astype(np.uint32), "N1": (count >> 32).astype(np.uint32)}
    if linear is not None:
        channels |= {name: linear[..., at].astype(np.float16) for at, name in enumerate("RGB")}
    attributes = {
        "compression": OpenEXR.ZIP_COMPRESSION,
        "type": OpenEXR.scanlineimage,
        "Iterations": field.iterations if field.iterations < 2**31 else str(field.iterations),
        "IterationsBias": _BIAS,
    }
    with files.atomic(path) as temporary:
        try:
            OpenEXR.File(attributes | texts, channels).write(str(temporary))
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
