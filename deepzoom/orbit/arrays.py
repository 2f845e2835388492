"""An orbit, or a journey that is under way, as plain arrays that a file can hold.

A long number is kept as text: for each part, a hexadecimal mantissa and a binary exponent.
"""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import gmpy2
import numpy as np

from deepzoom.errors import InputError
from deepzoom.kernels.numbers import OrbitState, StoredFloatExp
from deepzoom.kernels.pixels import FIRST_TERM
from deepzoom.kernels.series import TERMS, FineSeries, JumpRecord, Series, SeriesPass
from deepzoom.orbit.compute import Orbit
from deepzoom.orbit.cutting import Cutter
from deepzoom.orbit.gates.gate import Gate, NormalForm
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.journey import Journey
from deepzoom.orbit.jumps import Jump, Jumps
from deepzoom.orbit.long import LongOrbit
from deepzoom.orbit.planner import Planner
from deepzoom.orbit.walked import WalkedOrbit
from deepzoom.orbit.walker import Walker
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float

Arrays = Mapping[str, np.ndarray]

_PLANNER = [field.name for field in dataclasses.fields(Planner)]
_JOURNEY = ["making_cost", "log2_growth", "log2_growth_before", "doubled_steps", "next_gate_search"]
_FORM = [field.name for field in dataclasses.fields(NormalForm)]


def _text(numbers: Iterable[Complex]) -> np.ndarray:
    parts = (part.as_mantissa_exp() for number in numbers for part in (number.real, number.imag))
    return np.frombuffer(" ".join(f"{mantissa:x}p{exponent}" for mantissa, exponent in parts).encode(), np.uint8)


def _part(text: str) -> Float:
    digits, exponent = text.split("p")
    mantissa = gmpy2.mpz(digits, 16)
    with gmpy2.context(precision=max(mantissa.bit_length(), 53)):
        return mantissa * gmpy2.exp2(int(exponent))


def _numbers(text: np.ndarray) -> list[Complex]:
    parts = [_part(each) for each in text.tobytes().decode().split()]
    pairs = zip(parts[::2], parts[1::2], strict=True)
    return [gmpy2.mpc(real, imag, max(real.precision, imag.precision)) for real, imag in pairs]


def _rows(arrays: Arrays, name: str, *kinds: np.dtype, least: int = 0) -> np.ndarray:
    """Kernels trust their arrays, so the layout is checked here."""
    array = arrays[name]
    if array.dtype not in kinds or array.ndim != 1 or len(array) < least:
        raise ValueError(name)
    return np.require(array, requirements=["C", "W"]).view(kinds[kinds.index(array.dtype)])


def _jump_arrays(jumps: Jumps) -> dict[str, np.ndarray]:
    return {
        "jumps": jumps.table.records,
        "jump_terms": jumps.table.terms,
        "jump_radii": np.array([jump.log2_radius for jump in jumps.each]),
        "jump_lengths": np.array([len(jump.coefficients) for jump in jumps.each], np.int64),
        "jump_centres": _text(jump.centre or gmpy2.mpc(0) for jump in jumps.each),
        "jump_coefficients": _text(each for jump in jumps.each for each in jump.coefficients),
    }


def _jumps(arrays: Arrays) -> Jumps:
    records = _rows(arrays, "jumps", JumpRecord.dtype())
    terms = arrays["jump_terms"].astype(complex).reshape(-1, TERMS)
    coefficients = iter(_numbers(arrays["jump_coefficients"]))
    centres = _numbers(arrays["jump_centres"])
    each = []
    for index, (log2_radius, length) in enumerate(zip(arrays["jump_radii"], arrays["jump_lengths"], strict=True)):
        record = records[index]
        if record["steps"] < 1 or length < 2:
            raise ValueError("jumps")
        own = tuple(next(coefficients) for _ in range(length))
        own_terms = terms[record["first_term"] : record["end_term"]]
        centre = centres[index] if record["has_centre"] else None
        each.append(Jump(centre, own, float(log2_radius), records[[index]], own_terms))
    return Jumps(tuple(each))


def _gate_arrays(gates: tuple[Gate, ...]) -> dict[str, np.ndarray]:
    arrays = {"gates": np.array([(gate.period, gate.petals) for gate in gates], np.int64)}
    for index, gate in enumerate(gates):
        arrays[f"gate{index}"] = _text(
            [gate.centre, gate.unit, gmpy2.mpc(gate.v, precision=53), gate.c_gain, gate.theta]
        )
        arrays |= {f"gate{index}_{name}": np.asarray(getattr(gate.form, name)) for name in _FORM}
    return arrays


def _gates(arrays: Arrays) -> tuple[Gate, ...]:
    gates = []
    for index, (period, petals) in enumerate(arrays["gates"].tolist()):
        entry, exit_table, s, kappa, entry_centre, *figures = (arrays[f"gate{index}_{name}"] for name in _FORM)
        if (
            min(period, petals, len(s), len(entry) - 1, entry.shape[1] - FIRST_TERM, exit_table.shape[1] - FIRST_TERM)
            < 1
        ):
            raise ValueError("gates")
        tables = entry.astype(complex), exit_table.astype(complex).reshape(len(entry), -1), s.astype(complex).ravel()
        centre, unit, v, c_gain, theta = _numbers(arrays[f"gate{index}"])
        gates.append(
            Gate(
                period,
                petals,
                centre,
                unit,
                NormalForm(*tables, complex(kappa), complex(entry_centre), *map(float, figures)),
                complex(v),
                c_gain,
                theta,
            )
        )
    return tuple(gates)


def orbit_arrays(orbit: Orbit) -> dict[str, np.ndarray]:
    arrays = {
        "counts": np.array([orbit.power, orbit.length, orbit.ending], np.int64),
        "end": _text([orbit.last, orbit.d_dc, orbit.d_dz]),
    }
    if isinstance(orbit, WalkedOrbit):
        return arrays | {"points": orbit.points}
    goal = orbit.goal
    figures = np.array([goal.log2_spacing, goal.log2_reach, goal.longest or 0, orbit.steps_walked])
    arrays |= {"c": _text([goal.c]), "figures": figures, "cuts": orbit.all_cuts}
    return arrays | _jump_arrays(orbit.jumps) | _gate_arrays(orbit.gates)


def _orbit(arrays: Arrays) -> Orbit:
    power, length, ending = map(int, arrays["counts"])
    last, d_dc, d_dz = _numbers(arrays["end"])
    common = checks.power(power), length, ending, last, d_dc, d_dz
    if "points" in arrays:
        return WalkedOrbit(*common, _rows(arrays, "points", StoredFloatExp.dtype(), least=max(length, 1) + 1))
    log2_spacing, log2_reach, longest, steps_walked = map(float, arrays["figures"])
    goal = Goal(_numbers(arrays["c"])[0], power, log2_spacing, log2_reach, int(longest) or None)
    cuts = _rows(arrays, "cuts", Series.dtype(), FineSeries.dtype(), least=1)
    return LongOrbit(*common, goal, cuts, _jumps(arrays), steps_walked, _gates(arrays))


def journey_arrays(journey: Journey) -> dict[str, np.ndarray]:
    walker = journey.walker
    return {
        "state": walker.one_state,
        "z": _text([walker.z]),
        "pass": journey.cutter.one_state,
        "cuts": journey.cutter.cuts,
        "figures": np.array([walker.cost, *(getattr(journey, name) for name in _JOURNEY)]),
        **{f"planner_{name}": np.asarray(getattr(journey.planner, name)) for name in _PLANNER},
        **_jump_arrays(walker.jumps),
        **_gate_arrays(journey.gates),
    }


def _journey(goal: Goal, arrays: Arrays) -> Journey:
    walker = Walker(goal, _jumps(arrays), _numbers(arrays["z"])[0], _rows(arrays, "state", OrbitState.dtype(), least=1))
    walker.cost, *figures = map(float, arrays["figures"])
    cutter = Cutter(goal.power)
    cutter.resume(_rows(arrays, "pass", SeriesPass.dtype(), least=1), _rows(arrays, "cuts", Series.dtype()))
    seen: dict[str, Any] = {name: arrays[f"planner_{name}"][()] for name in _PLANNER}
    return Journey(
        goal, walker, cutter, Planner(**seen), **dict(zip(_JOURNEY, figures, strict=True)), gates=_gates(arrays)
    )


_DAMAGE = (KeyError, ValueError, TypeError, IndexError, StopIteration, RuntimeError, OverflowError)


def orbit_from(arrays: Arrays) -> Orbit:
    try:
        return _orbit(arrays)
    except _DAMAGE:
        raise InputError("its orbit is damaged") from None


def journey_from(goal: Goal, arrays: Arrays) -> Journey | None:
    """None if they are not such arrays."""
    try:
        return _journey(goal, arrays)
    except _DAMAGE:
        return None
