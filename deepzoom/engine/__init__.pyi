from .cycles import find_cycles as find_cycles
from .diagnose import (
    BlankCheck as BlankCheck,
    warn_if_a_dot as warn_if_a_dot,
    warn_of_lost_edge as warn_of_lost_edge,
    warn_of_undecided as warn_of_undecided,
)
from .grid import (
    Grid as Grid,
    Transform as Transform,
    flat_grid as flat_grid,
    pixel_size as pixel_size,
    ring_grid as ring_grid,
)
from .options import (
    TOLERANCE as TOLERANCE,
    FlatOptions as FlatOptions,
    JobOptions as JobOptions,
    RenderOptions as RenderOptions,
)
from .plan import make_plan as make_plan
from .reference import Reference as Reference, check_reference as check_reference, reference_for as reference_for
from .running.cluster import Cluster as Cluster, connected as connected
from .running.compiling import compile_pixel_loop as compile_pixel_loop
from .running.limit import TimeBudget as TimeBudget
from .running.sampler import Request as Request, sample as sample
from .running.symmetry import sector_of as sector_of
from .scene import Scene as Scene, Setup as Setup, flat_scene as flat_scene
from .stats import Stats as Stats
