from .painter import (
    Painter as Painter,
    Samples as Samples,
    linear_picture as linear_picture,
    pack as pack,
    painter_for as painter_for,
)
from .palettes import palette_colors as palette_colors
from .scale import Scale as Scale, probes as probes, still_scale as still_scale, zoom_scale as zoom_scale
from .space import dither_noise as dither_noise, quantise as quantise, to_srgb as to_srgb
from .style import Style as Style, check_style as check_style
