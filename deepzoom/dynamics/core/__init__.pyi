from .component import Component as Component
from .jets import Derivatives as Derivatives, critical_orbit as critical_orbit, derivatives as derivatives
from .newton import converge as converge
from .size import (
    Scales as Scales,
    is_clearly_cardioid as is_clearly_cardioid,
    scales as scales,
    scales_from as scales_from,
)
