from .admit import Points as Points
from .aside.attractors import WIDEST as WIDEST, attracted as attracted
from .aside.cycles import Cycle as Cycle, CycleSearch as CycleSearch, advance_cycles as advance_cycles
from .aside.perturb import Walk as Walk, advance_walk as advance_walk
from .job import (
    ESCAPED_LOG2 as ESCAPED_LOG2,
    LAST_TURN as LAST_TURN,
    PHASE_RADIUS as PHASE_RADIUS,
    SUSPECT as SUSPECT,
    UNDECIDED as UNDECIDED,
    UNRESOLVED as UNRESOLVED,
    Job as Job,
    Output as Output,
    Tally as Tally,
)
from .loop import advance_pixels as advance_pixels
from .packet import (
    BATCH as BATCH,
    COUNT_FIELD as COUNT_FIELD,
    FIRST_SKIP as FIRST_SKIP,
    IN_MINIBROT as IN_MINIBROT,
    IN_PLANE as IN_PLANE,
    PLACE_FIELD as PLACE_FIELD,
    RECORD as RECORD,
    STEP as STEP,
)
from .queues import CURSOR as CURSOR, END as END, KEPT as KEPT, empty_queues as empty_queues
from .repeat import repeat_rows as repeat_rows
from .series import ORDER as ORDER, TERMS as TERMS, Build as Build, Skip as Skip, extend_series as extend_series
from .table import (
    LEAST_MARGIN as LEAST_MARGIN,
    MOST_MARGIN as MOST_MARGIN,
    SLOTS_PER_BIT as SLOTS_PER_BIT,
    Table as Table,
)
from .tiles import SEED as SEED, SEED_TERMS as SEED_TERMS, Tiles as Tiles, mark_squares as mark_squares
