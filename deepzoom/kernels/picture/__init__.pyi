from .filling import (
    FAR as FAR,
    Bands as Bands,
    fill_cells as fill_cells,
    locate_samples as locate_samples,
    put_samples as put_samples,
)
from .luma import to_planes as to_planes
from .painting import (
    ANGLES as ANGLES,
    CODES_PER_OCTAVE as CODES_PER_OCTAVE,
    DISTANCE_SHIFT as DISTANCE_SHIFT,
    DITHER_SIZE as DITHER_SIZE,
    PALETTE_SIZE as PALETTE_SIZE,
    SRGB_STEPS as SRGB_STEPS,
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
from .resampling import (
    DEPTH_BITS as DEPTH_BITS,
    RING as RING,
    TAP_WORDS as TAP_WORDS,
    Maps as Maps,
    resample as resample,
    store_texels as store_texels,
)
from .texture import BAND_BITS as BAND_BITS, SINE_BITS as SINE_BITS, TextureTables as TextureTables
