from .cycles import find_cycles as find_cycles
from .emptiness import Contents as Contents, warn_if_a_dot as warn_if_a_dot, warn_of_leaving as warn_of_leaving
from .grid import Grid as Grid, Lens as Lens, flat_grid as flat_grid, pixel_size as pixel_size, ring_grid as ring_grid
from .options import FlatOptions as FlatOptions, JobOptions as JobOptions, RenderOptions as RenderOptions
from .plan import make_plan as make_plan
from .reference import Reference as Reference
from .running.cluster import Cluster as Cluster, connected as connected
from .running.limit import warn_of_undecided as warn_of_undecided
from .running.sampler import Request as Request, sample as sample
from .running.symmetry import sector_of as sector_of
from .scene import Scene as Scene, Setup as Setup, flat_scene as flat_scene, reference_for as reference_for
from .stats import Stats as Stats
