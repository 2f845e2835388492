"""Take samples by plain perturbation, which is slow and needs no skips."""

import functools
import threading
from collections.abc import Iterator

import numpy as np

from deepzoom.engine.running.pixel_loop import Runner
from deepzoom.engine.stats import PERTURBED_STEP_COST
from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.kernels.pixels import FINISHED, Output, Perturbed, Piece, advance_perturbation
from deepzoom.kernels.series import NO_JUMP
from deepzoom.orbit import Orbit, Program
from deepzoom.support import progress, workers

_POINTS_A_TASK, _STEPS_A_CALL = 8, 2_000_000


def _landings(program: Program, jumps: np.ndarray) -> np.ndarray:
    """For the first program of an orbit."""
    jump_steps = jumps["steps"]
    if not len(jump_steps):
        return np.zeros(0, np.int64)
    steps = np.cumsum(np.where(program.operations == NO_JUMP, 1, jump_steps[program.operations]))
    ends = np.searchsorted(steps, jump_steps).clip(max=len(steps) - 1)
    return np.where((steps[ends] == jump_steps) & (jumps["has_centre"] == 0), ends + 1, 0)


def _pieces(orbit: Orbit) -> Iterator[Piece]:
    table = orbit.jumps.table
    has_own_end = orbit.has_closed or orbit.has_escaped
    first = 0
    for program in orbit.programs():
        landings = np.zeros(0, np.int64) if first else _landings(program, table.records)
        yield Piece(
            first, program.points, program.operations, program.arguments, program.is_last, has_own_end, table, landings
        )
        first += len(program.operations)


def perturb(runner: Runner, points: np.ndarray, limit: int, output: Output) -> None:
    """An orbit that comes in pieces is gone through again for the samples that have rebased, until none is left."""
    plan = runner.plan
    params = plan.params_until(limit)
    pixels = Perturbed.zeros(len(points))
    pixels["c"] = points - plan.offset
    pixels["z"] = pixels["dz"] = (0, ZERO_EXPONENT)
    indices = pixels["orbit_index"]
    lock = threading.Lock()
    steps = finished = 0

    def run(piece: Piece, start: int) -> None:
        nonlocal steps, finished
        part = slice(start, start + _POINTS_A_TASK)
        part_output = Output(*(array[part] for array in output))
        while taken := advance_perturbation(params, piece, pixels[part], part_output, _STEPS_A_CALL):
            with lock:
                steps += taken
                finished += _POINTS_A_TASK * bool(np.all(indices[part] == FINISHED))
            runner.check_budget(PERTURBED_STEP_COST * steps)
            advance(min(finished, len(points)))

    with progress.stage("Pixels, step by step", len(points)) as advance:
        while np.any(indices != FINISHED):
            for piece in _pieces(plan.reference.orbit):
                workers.each(functools.partial(run, piece), range(0, len(points), _POINTS_A_TASK), runner.threads)
                if indices.max() < piece.first + len(piece.operations):
                    break
    runner.stats.perturbed_steps += steps
