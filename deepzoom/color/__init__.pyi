from .layers import band_shift as band_shift
from .looks import LOOKS as LOOKS, look_for_seed as look_for_seed
from .painter import (
    NO_TEXTURE as NO_TEXTURE,
    Painter as Painter,
    Samples as Samples,
    linear_picture as linear_picture,
    pack as pack,
    painter_for as painter_for,
)
from .palettes import BUILT_IN as BUILT_IN, palette_colors as palette_colors
from .scale import Scale as Scale, scale_pixels as scale_pixels, still_scale as still_scale, zoom_scale as zoom_scale
from .space import (
    dither_noise as dither_noise,
    quantise as quantise,
    srgb_table as srgb_table,
    undithered as undithered,
)
from .style import Style as Style, check_style as check_style, is_textured as is_textured
