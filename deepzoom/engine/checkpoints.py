"""Keep a long orbit in a job's work folder as it goes, so that an interrupted job takes it up again."""

import contextlib
import hashlib
import time
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from deepzoom.errors import InputError
from deepzoom.orbit import (
    Goal,
    Journey,
    LongOrbit,
    Orbit,
    compute_orbit,
    journey_arrays,
    journey_from,
    orbit_arrays,
    orbit_from,
)
from deepzoom.support import progress

CHECKPOINT_SECONDS = 15.0


class Store(Protocol):
    """A work folder."""

    def get(self, name: str, *wanted: str) -> dict[str, np.ndarray] | None: ...
    def put(self, name: str, **arrays: ArrayLike) -> None: ...


def _name(goal: Goal) -> str:
    """The folder is for one view, but a film of another size needs another precision."""
    return "orbit-" + hashlib.sha256(repr((goal.log2_spacing, goal.log2_reach, goal.longest)).encode()).hexdigest()[:12]


def orbit_with_checkpoints(goal: Goal, store: Store | None) -> Orbit:
    name = _name(goal)
    kept = store and store.get(name)
    if kept and "counts" in kept:
        with contextlib.suppress(InputError):
            return orbit_from(kept)
    if resumed := journey_from(goal, kept) if kept else None:
        progress.note(f"Resuming: {resumed.walker.n:,} steps of the orbit are in the work folder.")
    last_time = time.monotonic()

    def checkpoint(journey: Journey) -> None:
        nonlocal last_time
        if store and time.monotonic() - last_time >= CHECKPOINT_SECONDS:
            store.put(name, **journey_arrays(journey))
            last_time = time.monotonic()

    orbit = compute_orbit(goal, resumed, checkpoint)
    if store and isinstance(orbit, LongOrbit):
        store.put(name, **orbit_arrays(orbit))
    return orbit
