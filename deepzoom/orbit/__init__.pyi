from .compute import Orbit as Orbit, compute_orbit as compute_orbit, walk_orbit as walk_orbit
from .goal import Goal as Goal, orbit_bits as orbit_bits
from .journey import PATIENT_STEPS as PATIENT_STEPS
from .long import LongOrbit as LongOrbit
from .nearby import follow as follow
from .stored import to_stored as to_stored
from .walked import WalkedOrbit as WalkedOrbit
from .walker import Program as Program
