"""What there is to know of one point: its numbers, its orbit and its Julia set."""

import math

import gmpy2
import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.engine import Reference, Scene, Setup, flat_grid
from deepzoom.support import cancellation
from deepzoom.support.bignum import Complex, log2, raised, to_text
from deepzoom.view import View

JULIA_RADIUS = 2.0
_JULIA_SIDE, _JULIA_STEPS, _JULIA_BAILOUT_LOG2 = 200, 250, 20
_ORBIT_STEPS = 200


def facts_of(view: View, size: tuple[int, int], reference: Reference, place: complex, limit: int) -> dict[str, str]:
    """Of a point of the picture, in half heights from its middle."""
    grid = flat_grid(view, size)
    scene = Scene(view, grid, Setup(1, atoms=True, interior=True), reference)
    field = scene.field(grid.at(grid.transform(np.array([place * grid.pixel * size[1] / 2]))), limit)
    assert field.atom_period is not None
    assert field.interior_period is not None
    assert field.interior_distance is not None
    time = float(field.escape_time[0, 0])
    period = int(field.interior_period[0, 0] or field.atom_period[0, 0])
    with gmpy2.context(precision=64):
        pixels = min(float(field.distance[0, 0] + field.interior_distance[0, 0]), 1e300)
        distance = pixels * grid.spacing * gmpy2.exp2(grid.exponent)
    never = f"over {limit:,}" if field.undecided else "never"
    return {
        "period": f"{period:,}",
        "escape time": f"{time:,.2f}" if time < math.inf else never,
        "distance": to_text(distance, log2(distance) - 6) if pixels else "0",
    }


def orbit_of(c: Complex, power: int) -> list[tuple[float, float]]:
    """Its first points, until it leaves the Julia set's picture."""
    points = [0j]
    z = c
    with gmpy2.context(precision=c.precision[0]):
        while len(points) < _ORBIT_STEPS and abs(points[-1]) < 2 * JULIA_RADIUS:
            points.append(complex(z))
            z = raised(z, power) + c
    return [(round(min(max(z.real, -99), 99), 4), round(min(max(z.imag, -99), 99), 4)) for z in points]


def julia_field(c: complex, power: int) -> FieldArrays:
    """Its Julia set, in arrays that can be painted like any view's."""
    pixel = 2 * JULIA_RADIUS / _JULIA_SIDE
    axis = (np.arange(_JULIA_SIDE) + 0.5) * pixel - JULIA_RADIUS
    z = (axis - 1j * axis[:, None]).ravel()
    time = np.full(z.size, np.inf)
    outward = np.zeros_like(z)
    running = np.arange(z.size)
    dz = np.full_like(z, pixel)
    with np.errstate(all="ignore"):
        for n in range(_JULIA_STEPS):
            cancellation.check()
            if (is_out := ~(abs(z) ** power < 2.0**_JULIA_BAILOUT_LOG2)).any():
                log_size = np.log(abs(z[is_out]))
                out = running[is_out]
                time[out] = n - np.log(log_size) / math.log(power)
                outward[out] = z[is_out] * log_size / dz[is_out]
                z = z[~is_out]
                dz = dz[~is_out]
                running = running[~is_out]
            lower = z if power == 2 else z ** (power - 1)
            z = lower * z + c
            dz = power * lower * dz
    away = np.nan_to_num(outward).reshape(_JULIA_SIDE, -1)
    return FieldArrays(
        view=View(power=power),
        escape_time=time.reshape(away.shape),
        distance=abs(away),
        direction=np.angle(away).astype(np.float32),
        iterations=_JULIA_STEPS,
        undecided=0,
    )
