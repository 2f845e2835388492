from .compute import (
    LONGEST_AUTOMATIC_ORBIT as LONGEST_AUTOMATIC_ORBIT,
    Orbit as Orbit,
    compute_orbit as compute_orbit,
    orbit_bits as orbit_bits,
)
from .nearby import follow as follow, nucleus_offset as nucleus_offset
from .stored import nearest_return as nearest_return, to_stored as to_stored
