from .cuts import (
    SUMMED_SLACK_LOG2 as SUMMED_SLACK_LOG2,
    FinePass as FinePass,
    SeriesPass as SeriesPass,
    pass_over_points as pass_over_points,
    pass_over_program as pass_over_program,
)
from .jumps import (
    NO_JUMP as NO_JUMP,
    JumpRecord as JumpRecord,
    JumpTable as JumpTable,
    jump_change as jump_change,
    record_jump as record_jump,
)
from .polynomial import ORDER as ORDER, TERMS as TERMS, FineSeries as FineSeries, Series as Series
from .skips import Skip as Skip, write_skips as write_skips
