from .layers import (
    band_shift as band_shift,
)
from .looks import (
    LOOKS as LOOKS,
    looks_for_seed as looks_for_seed,
)
from .painter import (
    Colouring as Colouring,
    Painter as Painter,
    linear_light as linear_light,
    linear_picture as linear_picture,
    painter_for as painter_for,
)
from .palettes import (
    BUILT_IN as BUILT_IN,
    Loop as Loop,
    linear_rgb as linear_rgb,
    loop_of as loop_of,
    mixed as mixed,
    palette_colors as palette_colors,
)
from .recognising import (
    fingerprint as fingerprint,
)
from .samples import (
    NO_TEXTURE as NO_TEXTURE,
    Samples as Samples,
    pack as pack,
)
from .scale import (
    Fit as Fit,
    MixedScale as MixedScale,
    Scale as Scale,
    Spacing as Spacing,
    ending_as as ending_as,
    fit_to as fit_to,
    scale_pixels as scale_pixels,
    still_scale as still_scale,
    zoom_scale as zoom_scale,
)
from .shader import (
    Shader as Shader,
    ShaderFunction as ShaderFunction,
    ShaderPainter as ShaderPainter,
    check_shader as check_shader,
    warn_if_styled as warn_if_styled,
)
from .space import (
    ENOUGH_FOR_8_BITS as ENOUGH_FOR_8_BITS,
    dither_noise as dither_noise,
    quantise as quantise,
    srgb_table as srgb_table,
    to_oklab as to_oklab,
    to_srgb as to_srgb,
    undithered as undithered,
)
from .style import (
    Style as Style,
    check_style as check_style,
    has_layers as has_layers,
    is_textured as is_textured,
)
