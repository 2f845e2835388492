from .complex_lanes import (
    complex_exp as complex_exp,
    complex_expm1 as complex_expm1,
    complex_log as complex_log,
    complex_log1p as complex_log1p,
    complex_sqrt as complex_sqrt,
    polynomial as polynomial,
    reciprocal as reciprocal,
    rounded as rounded,
)
from .digit_orbit import (
    digits_for as digits_for,
    extend_by_digits as extend_by_digits,
    latest_digits as latest_digits,
    restart_digits as restart_digits,
    start_digits as start_digits,
)
from .digits import DIGIT_BITS as DIGIT_BITS, MOST_DIGITS as MOST_DIGITS
from .floatexps import (
    ZERO_EXPONENT as ZERO_EXPONENT,
    FloatExp as FloatExp,
    StoredFloatExp as StoredFloatExp,
    floatexp as floatexp,
    in_range as in_range,
    load_floatexp as load_floatexp,
    log2_abs as log2_abs,
    normalised as normalised,
    power_change as power_change,
    power_derivative as power_derivative,
    raised as raised,
    scaled as scaled,
    squared_modulus as squared_modulus,
    store_floatexp as store_floatexp,
    to_complex as to_complex,
    two_to as two_to,
)
from .fourier import FourierLength as FourierLength, transform_tables as transform_tables
from .fourier_orbit import (
    SPOILT_DIGITS as SPOILT_DIGITS,
    FourierState as FourierState,
    extend_by_fourier as extend_by_fourier,
)
from .lanes import (
    LN2 as LN2,
    arg as arg,
    log as log,
    raised_floatexp as raised_floatexp,
    raised_lanes as raised_lanes,
    rescaled as rescaled,
)
from .limb_orbit import (
    LIMB_BITS as LIMB_BITS,
    extend_by_limbs as extend_by_limbs,
    latest_limbs as latest_limbs,
    limbs_for as limbs_for,
    restart_limbs as restart_limbs,
    start_limbs as start_limbs,
)
from .orbit_state import (
    ATTRACTED as ATTRACTED,
    ATTRACTED_LOG2 as ATTRACTED_LOG2,
    CLOSED as CLOSED,
    ESCAPED as ESCAPED,
    GUARD_BITS as GUARD_BITS,
    NEAR as NEAR,
    RUNNING as RUNNING,
    OrbitState as OrbitState,
    record_point as record_point,
    record_stored_point as record_stored_point,
)
from .shift import Shift as Shift, shift_orbit as shift_orbit
