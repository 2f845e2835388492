from .attractors import LARGEST_BOUNDED as LARGEST_BOUNDED, find_attractors as find_attractors
from .gate import FIRST_TERM as FIRST_TERM, INDEX as INDEX
from .loop import advance_pixels as advance_pixels
from .operations import FIRST_SKIP as FIRST_SKIP, PLANE_STEPS as PLANE_STEPS, operation_count as operation_count
from .params import (
    ESCAPED_LOG2 as ESCAPED_LOG2,
    PHASE_RADIUS as PHASE_RADIUS,
    Counts as Counts,
    GateTerms as GateTerms,
    LoopParams as LoopParams,
    Output as Output,
)
from .queues import empty_queues as empty_queues
from .repeat import repeat_rows as repeat_rows
from .scalar.cycles import Cycle as Cycle, CycleSearch as CycleSearch, advance_cycles as advance_cycles
from .scalar.perturb import (
    FINISHED as FINISHED,
    Perturbed as Perturbed,
    Piece as Piece,
    advance_perturbation as advance_perturbation,
)
from .start import Points as Points
from .state import BATCH as BATCH, COLUMN as COLUMN, RECORD as RECORD, Mode as Mode, Status as Status
from .table import (
    SLOTS_PER_BIT as SLOTS_PER_BIT,
    Table as Table,
    margins as margins,
    skip_order as skip_order,
)
from .tiles import TILE_TERMS as TILE_TERMS, Tiles as Tiles, TileSeries as TileSeries, mark_tiles as mark_tiles
