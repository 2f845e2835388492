"""Plain perturbation with rebasing, one pixel and one step at a time, in floatexp.

Slow, and sound at any depth. It takes the rare pixel that the loop reports as GLITCHED. Capitals are the reference's.
Where the reference jumps, so does the pixel.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import (
    FloatExp,
    StoredFloatExp,
    floatexp,
    in_range,
    load_floatexp,
    log2_abs,
    power_change,
    power_derivative,
    raised,
    squared_modulus,
    store_floatexp,
    to_complex,
)
from deepzoom.kernels.pixels.params import LAST_TURN, PHASE_RADIUS, LoopParams, Output
from deepzoom.kernels.pixels.state import Status
from deepzoom.kernels.series import NO_JUMP, JumpRecord, JumpTable, jump_change
from deepzoom.kernels.simd import Record, inline, kernel

_C_MARGIN_LOG2 = -4.0  # a jump is taken so far inside its radius in c, where it moves a pixel by 2⁻³² of its c
_LOST_LOG2 = 46.0  # with |z/dz| past this, rounding z would move a pixel by 0.01 of its width
_STEPS_A_JUMP = 20  # that take as long
FINISHED = -1  # in place of an orbit index


class Perturbed(Record):
    """Where the iteration of one point has got to."""

    c: complex  # from the reference, in grid units
    n: int
    orbit_index: int  # of the Z that z is measured from
    z: StoredFloatExp
    dz: StoredFloatExp
    has_phase: int  # yet
    phase: float


class Piece(NamedTuple):
    """A part of the reference's program."""

    first: int  # the orbit index of its first point
    points: np.ndarray
    operations: np.ndarray
    arguments: np.ndarray
    is_last: bool
    has_own_end: bool  # the orbit closed or escaped. At any other end, a rebase may lose a pixel's place
    jumps: JumpTable
    landings: np.ndarray  # by jump: the index at which it ends if it is taken from 0. That is 0 if it has none here


@inline
def _write_result(
    params: LoopParams, pixel: Perturbed, whole: FloatExp, dz: FloatExp, output: Output, index: int
) -> None:
    z_norm = squared_modulus(to_complex(whole, 0))
    log_modulus = 0.5 * math.log(z_norm)
    time = pixel.n - math.log(log_modulus) / math.log(params.power)
    has_escaped = z_norm > params.bailout and time <= params.limit
    outward = whole / dz
    output.status[index] = Status.ESCAPED if has_escaped else Status.UNDECIDED
    output.escape_time[index] = time if has_escaped else np.inf
    output.distance[index] = log_modulus * abs(to_complex(outward, 0)) if has_escaped else 0.0
    output.direction[index] = cmath.phase(outward.mantissa * params.turn) if has_escaped else 0.0
    if len(output.phase):
        output.phase[index] = min(pixel.phase % 1, LAST_TURN) if has_escaped else 0.0


@inline
def _holds(jump: JumpRecord, w: FloatExp, c: FloatExp) -> bool:
    return log2_abs(w) < jump.log2_rho and log2_abs(c) < jump.log2_c_radius + _C_MARGIN_LOG2


@inline
def _jump_from_zero(piece: Piece, w: FloatExp, c: FloatExp) -> int:
    """The longest that holds, or NO_JUMP."""
    longest = NO_JUMP
    for jump in range(len(piece.landings)):
        is_longer = piece.landings[jump] > (0 if longest == NO_JUMP else piece.landings[longest])
        if is_longer and _holds(piece.jumps.records[jump], w, c):
            longest = jump
    return longest


@inline
def _advance(params: LoopParams, piece: Piece, pixel: Perturbed) -> tuple[FloatExp, int]:
    """One operation. Returns the whole z that it ends on, and its cost in steps."""
    c = in_range(pixel.c, params.unit_exponent)
    dc = floatexp(params.spacing, params.unit_exponent)
    z = load_floatexp(pixel.z)
    at = pixel.orbit_index - piece.first
    Z = load_floatexp(piece.points[at])
    jump = piece.operations[at]
    if pixel.orbit_index == 0 and len(piece.landings):
        jump = _jump_from_zero(piece, raised(z, params.power), c)

    argument = raised(Z, params.power) if jump != NO_JUMP else Z
    change = power_change(Z, z, params.power)
    d_argument = power_derivative(Z + z, params.power) * load_floatexp(pixel.dz)
    if jump == NO_JUMP:
        z = change + c
        dz = d_argument + dc
        pixel.n += 1
    else:
        if piece.jumps.records[jump].has_centre:
            argument, change, d_argument = load_floatexp(piece.arguments[at]), z, load_floatexp(pixel.dz)
        if pixel.orbit_index and not _holds(piece.jumps.records[jump], argument + change, c):
            store_floatexp(pixel.z, Z + z)  # the change is then about as large as the argument, so little is lost
            pixel.orbit_index = 0
            return Z + z, 1
        z, slope, d_dc = jump_change(piece.jumps, jump, argument, change, c)
        dz = slope * d_argument + d_dc * dc
        pixel.n += piece.jumps.records[jump].steps
    at = piece.landings[jump] if jump != NO_JUMP and pixel.orbit_index == 0 else at + 1

    whole = load_floatexp(piece.points[at]) + z
    is_at_end = piece.is_last and at == len(piece.operations)
    if is_at_end and not piece.has_own_end and log2_abs(whole) - log2_abs(dz) > _LOST_LOG2:
        pixel.n = max(pixel.n, int(params.last_step))  # so that it is undecided, and not wrong
    must_rebase = is_at_end or log2_abs(whole) < log2_abs(z)
    pixel.orbit_index = 0 if must_rebase else piece.first + at
    store_floatexp(pixel.z, whole if must_rebase else z)
    store_floatexp(pixel.dz, dz)
    return whole, 1 if jump == NO_JUMP else _STEPS_A_JUMP


@kernel
def advance_perturbation(one_params: np.ndarray, piece: Piece, pixels: np.ndarray, output: Output, budget: int) -> int:
    """Take each pixel on until it is finished or leaves the piece, for about `budget` steps. Returns how many."""
    params: LoopParams = one_params[0]
    taken = 0
    for index in range(len(pixels)):
        pixel: Perturbed = pixels[index]
        while taken < budget and 0 <= pixel.orbit_index - piece.first < len(piece.operations):
            whole, cost = _advance(params, piece, pixel)
            taken += cost
            z_norm = squared_modulus(to_complex(whole, 0))
            if len(output.phase) and not pixel.has_phase and z_norm > min(params.bailout, PHASE_RADIUS**2):
                # A high power escapes inside the phase's radius, and then it is the next z that counts.
                turns = cmath.phase(whole.mantissa) / math.tau
                pixel.phase = turns if z_norm > PHASE_RADIUS**2 else turns * params.power
                pixel.has_phase = True
            if z_norm > params.bailout or pixel.n >= params.last_step:
                _write_result(params, pixel, whole, load_floatexp(pixel.dz), output, index)
                pixel.orbit_index = FINISHED
    return taken
