"""The truth about one pixel, by direct iteration at full precision.

This shares no arithmetic with the engine, not even the map from pixels to the plane. Run as a
program, it answers one line of JSON with another, so that several copies can use several cores.
"""

import json
import math
import sys
from collections.abc import Callable
from typing import Any

import gmpy2

_SPARE_BITS = 160
_FAR_BITS = 64
PAST_LIMIT = 16
ATTRACTED = 2.0**-100  # |dzₙ/dz₁|·n², about 2⁹⁴ times stricter than the engine is

Fields = dict[str, Any]  # of a View
Start = tuple[int, gmpy2.mpc, gmpy2.mpc]  # n, zₙ and dzₙ/dc
Truth = tuple[float | None, float]


def point(view: Fields, size: tuple[int, int], x: float, y: float) -> gmpy2.mpc:
    """The c at x pixels from the left edge and y from the top, in the current context."""
    width, height = size
    degree = gmpy2.const_pi() / 180
    u, v = gmpy2.mpfr(x) - gmpy2.mpfr(width) / 2, gmpy2.mpfr(height) / 2 - y
    axis = gmpy2.rect(gmpy2.mpfr(1), view["stretch_angle"] * degree)
    along = gmpy2.mpc(u, -v if view["reflect"] else v) / axis
    offset = gmpy2.mpc(along.real * view["stretch"], along.imag / view["stretch"]) * axis
    offset *= gmpy2.rect(4 / (gmpy2.mpfr(view["zoom"]) * height), view["rotate"] * degree)
    return gmpy2.mpc(gmpy2.mpfr(view["re"]), gmpy2.mpfr(view["im"])) + offset


def _power(z: gmpy2.mpc, n: int) -> gmpy2.mpc:
    return z if n == 1 else _power(z * z, n // 2) * z if n % 2 else _power(z * z, n // 2)


def pixel(view: Fields, size: tuple[int, int], x: float, y: float, limit: int) -> Truth:
    """The escape time, or None, and the distance estimate in pixels."""
    return iterate(view, size, x, y, limit, (0, gmpy2.mpc(0), gmpy2.mpc(0)))


def iterate(view: Fields, size: tuple[int, int], x: float, y: float, limit: float, start: Start) -> Truth:
    power = view["power"]
    short = gmpy2.context(precision=64)
    depth = max(math.ceil(short.log2(gmpy2.mpfr(view["zoom"], 64))), 0)
    with gmpy2.context(precision=depth + _SPARE_BITS):
        c = point(view, size, x, y)
        rough, times = short.plus, short.mul
        far = short.exp2(2 * _FAR_BITS / power) * max(short.norm(c), 1) ** (1 / power)
        n, z, d_dc = start if start[0] else (1, c, gmpy2.mpc(1))
        d_dz = gmpy2.mpc(1)
        while not short.norm(rough(z)) > far:
            if n > limit + PAST_LIMIT or (n % 16 == 0 and not start[0] and short.norm(d_dz) * n**4 < ATTRACTED**2):
                return None, 0.0
            lower = _power(z, power - 1)
            slope = times(rough(lower), power)
            z = lower * z + c
            d_dc = short.add(times(slope, d_dc), 1)
            d_dz = times(slope, d_dz)
            n = n + 1
        log_modulus = gmpy2.log(abs(z))
        time = float(n - gmpy2.log(log_modulus) / gmpy2.log(power))
        outward = z * log_modulus / d_dc
        centre = point(view, size, x, y)
        steps = [(point(view, size, x + dx, y + dy) - centre) / outward for dx, dy in ((1, 0), (0, 1))]
        return time, float(min(1 / gmpy2.hypot(*(step.real for step in steps)), 1e300))


def serve(truth_of: Callable[[Fields, tuple[int, int], float, float, int], Truth]) -> None:
    job = json.loads(sys.stdin.readline())
    for line in sys.stdin:
        x, y = json.loads(line)
        print(json.dumps(truth_of(job["view"], job["size"], x, y, job["limit"])), flush=True)


if __name__ == "__main__":
    serve(pixel)
