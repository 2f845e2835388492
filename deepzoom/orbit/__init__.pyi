from .arrays import (
    journey_arrays as journey_arrays,
    journey_from as journey_from,
    orbit_arrays as orbit_arrays,
    orbit_from as orbit_from,
)
from .compute import Orbit as Orbit, compute_orbit as compute_orbit, walk_orbit as walk_orbit
from .costs import product_cost as product_cost
from .gates.gate import Gate as Gate
from .goal import Goal as Goal, orbit_bits as orbit_bits
from .journey import PATIENT_STEPS as PATIENT_STEPS, Journey as Journey
from .long import LongOrbit as LongOrbit
from .nearby import follow as follow
from .stored import to_stored as to_stored
from .walked import WalkedOrbit as WalkedOrbit
from .walker import Program as Program
