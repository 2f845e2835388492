from .angles import (
    address_of as address_of,
    angle_label as angle_label,
    angle_text as angle_text,
    parse_angle as parse_angle,
    periods_of as periods_of,
)
from .component import Component as Component, periodic_point as periodic_point
from .jets import Derivatives as Derivatives, critical_orbit as critical_orbit, derivatives as derivatives
from .landing import Landing as Landing, end_of as end_of, land as land
from .nuclei import (
    LONG_PERIOD as LONG_PERIOD,
    WALKABLE_PERIOD as WALKABLE_PERIOD,
    long_orbit as long_orbit,
    solve_nucleus as solve_nucleus,
)
from .preperiodic import solve_misiurewicz as solve_misiurewicz
from .rays import START_RADIUS as START_RADIUS, RayPoint as RayPoint, inwards as inwards
from .roots import root_angles as root_angles
from .shape import is_long_cardioid as is_long_cardioid
from .size import (
    Scales as Scales,
    is_clearly_cardioid as is_clearly_cardioid,
    scales as scales,
    scales_from as scales_from,
)
