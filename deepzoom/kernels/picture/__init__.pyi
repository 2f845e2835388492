from .filling import (
    FAR as FAR,
    Bands as Bands,
    fill_cells as fill_cells,
    locate_samples as locate_samples,
    put_samples as put_samples,
)
from .painting import (
    ANGLES as ANGLES,
    CODES_PER_OCTAVE as CODES_PER_OCTAVE,
    DISTANCE_SHIFT as DISTANCE_SHIFT,
    PALETTE_SIZE as PALETTE_SIZE,
    TIME_CODES as TIME_CODES,
    TIME_SHIFT as TIME_SHIFT,
    TINT_SLOWNESS as TINT_SLOWNESS,
    Layers as Layers,
    Packed as Packed,
    PaintTables as PaintTables,
    pack_samples as pack_samples,
    pack_texture as pack_texture,
    paint as paint,
)
from .placing import NEAREST as NEAREST, OUTERMOST as OUTERMOST, place_pixels as place_pixels
from .planes import (
    DITHER_SIZE as DITHER_SIZE,
    FRACTION_BITS as FRACTION_BITS,
    MOST_SKEW as MOST_SKEW,
    WARP_BORDER as WARP_BORDER,
    WHITE as WHITE,
    dither as dither,
    to_luma_and_chroma as to_luma_and_chroma,
    warp as warp,
)
from .resampling import (
    DEPTH_BITS as DEPTH_BITS,
    FULL_LIGHT as FULL_LIGHT,
    RING as RING,
    TAP_WORDS as TAP_WORDS,
    Maps as Maps,
    resample as resample,
    store_texels as store_texels,
)
from .shading import average_light as average_light
from .texture import BAND_BITS as BAND_BITS, TURN_BITS as TURN_BITS, TextureTables as TextureTables
