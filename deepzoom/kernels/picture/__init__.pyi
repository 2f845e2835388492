from .filling import FAR as FAR, fill_cells as fill_cells, locate_samples as locate_samples, put_samples as put_samples
from .luma import to_planes as to_planes
from .painting import (
    ANGLES as ANGLES,
    CODES_PER_OCTAVE as CODES_PER_OCTAVE,
    DISTANCE_SHIFT as DISTANCE_SHIFT,
    DITHER_SIZE as DITHER_SIZE,
    PALETTE_SIZE as PALETTE_SIZE,
    SRGB_STEPS as SRGB_STEPS,
    TIME_SHIFT as TIME_SHIFT,
    Packed as Packed,
    Paints as Paints,
    pack_samples as pack_samples,
    paint as paint,
)
from .resampling import (
    DEPTH_BITS as DEPTH_BITS,
    LOOK as LOOK,
    RING as RING,
    Maps as Maps,
    resample as resample,
    store_texels as store_texels,
)
