from .digits import DIGIT_BITS as DIGIT_BITS, MOST_DIGITS as MOST_DIGITS
from .fourier import Size as Size, transform_tables as transform_tables
from .functions import (
    LN2 as LN2,
    log as log,
    phase as phase,
    raised_lanes as raised_lanes,
    raised_wide as raised_wide,
    rescaled as rescaled,
)
from .limbs import (
    LIMB_BITS as LIMB_BITS,
    extend_by_limbs as extend_by_limbs,
    latest_limbs as latest_limbs,
    limbs_for as limbs_for,
    start_limbs as start_limbs,
)
from .orbit import (
    digits_for as digits_for,
    extend_orbit as extend_orbit,
    latest_point as latest_point,
    start_rows as start_rows,
)
from .scalars import (
    ZERO_EXPONENT as ZERO_EXPONENT,
    StoredWide as StoredWide,
    Wide as Wide,
    keep as keep,
    magnitude as magnitude,
    narrow as narrow,
    normalised as normalised,
    power_change as power_change,
    raised as raised,
    recall as recall,
    scaled as scaled,
    slope as slope,
    squared_modulus as squared_modulus,
    tidy as tidy,
    two_to as two_to,
    wide as wide,
)
from .shift import Shift as Shift, shift_orbit as shift_orbit
from .squaring import SPOILT_DIGITS as SPOILT_DIGITS, Squarer as Squarer, extend_by_squares as extend_by_squares
from .watch import (
    ATTRACTED_LOG2 as ATTRACTED_LOG2,
    CLOSED as CLOSED,
    GUARD_BITS as GUARD_BITS,
    RUNNING as RUNNING,
    Watch as Watch,
    observe as observe,
)
