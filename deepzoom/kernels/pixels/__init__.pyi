from .attractors import WIDEST as WIDEST, attracted as attracted
from .cycles import Cycle as Cycle, CycleSearch as CycleSearch, advance_cycles as advance_cycles
from .job import (
    SUSPECT as SUSPECT,
    UNDECIDED as UNDECIDED,
    UNRESOLVED as UNRESOLVED,
    Job as Job,
    Output as Output,
    Tally as Tally,
)
from .loop import Points as Points, advance_pixels as advance_pixels
from .packet import FIRST_SKIP as FIRST_SKIP, STEP as STEP
from .perturb import Walk as Walk, advance_walk as advance_walk
from .queues import CURSOR as CURSOR, END as END, empty_queues as empty_queues
from .series import ORDER as ORDER, TERMS as TERMS, Build as Build, Skip as Skip, extend_series as extend_series
from .table import (
    LEAST_MARGIN as LEAST_MARGIN,
    MOST_MARGIN as MOST_MARGIN,
    SLOTS_PER_BIT as SLOTS_PER_BIT,
    Table as Table,
)
