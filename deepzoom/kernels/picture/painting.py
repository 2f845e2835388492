"""Samples to colours, by tables that `deepzoom.color` fills in.

Tables over a positive quantity are indexed by the leading bits of its float32, a logarithmic scale
that costs one shift. Those with rows have four columns of float32, of which the last may be unused.
"""

import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.picture.texture import BAND_BITS, TURN_BITS, TextureTables, field_lines, stripes, waves
from deepzoom.kernels.simd import (
    SINGLES,
    Ints,
    Singles,
    align_stack,
    any_less,
    at_least,
    at_most,
    bits_of,
    from_bits,
    gather_ints,
    gather_rows,
    gather_singles,
    if_less,
    inline,
    kernel,
    load_ints,
    singles,
    store_narrow,
    truncated,
)

TIME_SHIFT, DISTANCE_SHIFT = 16, 15
TIME_CODES = range((127 - 20) << 7, (127 + 54) << 7)  # that have a row of `by_time`: from 2⁻²⁰ to 2⁵⁴
_FIRST_TIME, _LAST_TIME = TIME_CODES[0], TIME_CODES[-1]
CODES_PER_OCTAVE = 1 << (23 - DISTANCE_SHIFT)
PALETTE_SIZE = ANGLES = 4096
TINT_SLOWNESS = 3  # cycles of the palette for one of the tints
_HEADROOM, _LEAST_SHADE, _BLACKISH = 0.9, 0.12, 0.02
_FARTHEST_ENTRY = 2.0**30  # of the palette, from the start of a row of `by_time`: an int32 holds it

Colour = tuple[Singles, Singles, Singles]


class Packed(NamedTuple):
    """Samples in 8 bytes each, or 12 with texture, as 2-D arrays."""

    time: np.ndarray  # float32, above the least; inf inside
    distance: np.ndarray  # uint16 codes; to the boundary from either side
    direction: np.ndarray  # uint16 turns
    atom: np.ndarray  # uint16 turns of hue; empty if unused
    texture: np.ndarray  # uint32: the clock of `texture.py` above the phase; empty if unused


class Layers(NamedTuple):
    by_distance: np.ndarray  # rows of (share of tint, light left by the glow, steepness)
    tints: np.ndarray  # linear RGB, like the palette
    facing: np.ndarray  # by direction: the cosine of its angle to the light
    strengths: tuple[float, ...]  # of stripes, waves, field lines, slopes and tint
    textures: TextureTables


class PaintTables(NamedTuple):
    # Rows of (place in the palette, its rate, the distance at which that rate blurs half, share of the line drawn).
    by_time: np.ndarray
    palette: np.ndarray  # linear RGB
    hues: np.ndarray  # linear RGB for atoms
    by_distance: np.ndarray  # rows of (share of line colour, strength of relief, share of interior shading)
    lighting: np.ndarray  # by direction
    fixed: np.ndarray  # rows: the palette's mean, the line colour, the interior colour
    atoms: float  # how much of the colour comes from the atom's hue
    layers: Layers | None  # a plain picture has none, and their code is then not compiled


@inline
def _bits(x: float) -> np.uint32:
    return np.float32(x).view(np.uint32)


@kernel
def pack_samples(time: np.ndarray, distance: np.ndarray, direction: np.ndarray, origin: float, packed: Packed) -> None:
    for j in range(time.shape[0]):
        for i in range(time.shape[1]):
            packed.time[j, i] = time[j, i] - origin
            packed.distance[j, i] = _bits(min(abs(distance[j, i]), 1e30)) >> DISTANCE_SHIFT
            packed.direction[j, i] = np.int32(direction[j, i] * np.float32(65536 / math.tau))


@kernel
def pack_texture(time: np.ndarray, phase: np.ndarray, band_shift: float, texture: np.ndarray) -> None:
    """Bands begin where `time + band_shift` is whole. `phase` may be empty."""
    for j in range(time.shape[0]):
        for i in range(time.shape[1]):
            clock = math.floor((time[j, i] + band_shift) * 2**BAND_BITS) if abs(time[j, i]) < np.inf else 0
            turns = np.int64(phase[j, i] * 2**TURN_BITS) & (2**TURN_BITS - 1) if len(phase) else 0
            texture[j, i] = clock << TURN_BITS | turns


@inline
def _mix(a: Colour, b: Colour, share: Singles) -> Colour:
    return a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share


@inline
def _scaled(colour: Colour, factor: Singles) -> Colour:
    return colour[0] * factor, colour[1] * factor, colour[2] * factor


@inline
def _rows(table: np.ndarray, indices: Ints) -> Colour:
    first, second, third, _ = gather_rows(table, indices)
    return first, second, third


@inline
def _fixed(tables: PaintTables, row: int) -> Colour:
    return singles(tables.fixed[row, 0]), singles(tables.fixed[row, 1]), singles(tables.fixed[row, 2])


@inline
def _round_the_loop(table: np.ndarray, entry: Singles) -> Colour:
    return _rows(table, truncated(entry) & (PALETTE_SIZE - 1))


@inline
def _brightened(log_light: Singles) -> Singles:
    """Near enough to the exponential, and never negative."""
    root = at_least(1.0 + 0.25 * log_light, 0.0)
    return (root * root) * (root * root)


@inline
def _layered(
    tables: PaintTables, layers: Layers, texture: Ints, direction: Ints, code: Ints, entry: Singles, blurring: Singles
) -> tuple[Colour, Singles, Singles]:
    """The colour with textures and tint, what they do to its light, and how much of it field lines cover."""
    striped, wavy, lined, sloped, tinted = layers.strengths
    density, glow, steepness = _rows(layers.by_distance, code)
    distance = from_bits(code << DISTANCE_SHIFT)
    clock = texture >> TURN_BITS
    log_light = singles(0.0)
    cover = singles(0.0)
    shift = singles(0.0)
    if striped:
        log_light = log_light + stripes(layers.textures, texture, clock, distance) * striped
    if lined:
        cover = field_lines(layers.textures, texture, clock, distance) * lined
    if wavy:
        swell, shift = waves(layers.textures, clock, distance)
        log_light = log_light + swell * wavy
    if sloped:
        slope = steepness * gather_singles(layers.facing, direction)
        log_light = log_light + slope * sloped / (1.0 + at_least(slope, 0.0 - slope))
    colour = _round_the_loop(tables.palette, entry + (shift * wavy + 1.0) * PALETTE_SIZE)
    tint = _round_the_loop(layers.tints, entry * (1 / TINT_SLOWNESS))
    colour = _mix(colour, _mix(_fixed(tables, 0), tint, singles(tinted)), blurring)
    # The tint lends its hue, and the palette keeps most of its light and shade, which is what shows the shapes.
    brightness = (colour[0] + colour[1] + colour[2]) / (tint[0] + tint[1] + tint[2] + _BLACKISH)
    shade = _LEAST_SHADE + (1 - _LEAST_SHADE) * brightness
    return _mix(colour, _scaled(tint, shade), density), glow * _brightened(log_light), cover


@inline
def _outside(
    tables: PaintTables, layers: Layers | None, samples: Packed, at: Ints, time: Singles, code: Ints
) -> tuple[Colour, Singles, Singles]:
    """The colour of samples that escape, their light, and the share that lines cover."""
    line, relief, _ = _rows(tables.by_distance, code)
    slot = at_most(at_least(bits_of(time) >> TIME_SHIFT, _FIRST_TIME), _LAST_TIME)
    start, rate, blurring, lines = gather_rows(tables.by_time, slot - _FIRST_TIME)
    entry = start + at_least(at_most(rate * (time - from_bits(slot << TIME_SHIFT)), _FARTHEST_ENTRY), -_FARTHEST_ENTRY)
    # Escape time changes by 1/(distance·ln k) a pixel. Where that spins the palette, show its mean.
    # Well inside a pixel that rate no longer holds: times scatter, but stay near their neighbours'.
    blurring = blurring / (blurring + at_least(from_bits(code << DISTANCE_SHIFT), 0.1))
    direction = gather_ints(samples.direction, at) >> 4
    light = 1.0 + relief * gather_singles(tables.lighting, direction)
    if layers is None:
        return _mix(_round_the_loop(tables.palette, entry), _fixed(tables, 0), blurring), light, line * lines
    texture = gather_ints(samples.texture, at) if len(samples.texture) else at & 0
    colour, more_light, cover = _layered(tables, layers, texture, direction, code, entry, blurring)
    # Light beyond 1 nears white without reaching it, which would flatten a texture.
    light = light * more_light
    brightest = at_least(at_least(colour[0], colour[1]), colour[2]) * _HEADROOM
    return colour, light / (1.0 + brightest * at_least(light - 1.0, 0.0)), at_least(line * lines, cover)


@inline
def _colour(tables: PaintTables, layers: Layers | None, samples: Packed, at: Ints, code_shift: int) -> Colour:
    time = gather_singles(samples.time, at)
    code = at_most(at_least(gather_ints(samples.distance, at) - code_shift, 0), len(tables.by_distance) - 1)
    colour, light, line = _outside(tables, layers, samples, at, time, code)
    hue = gather_ints(samples.atom, at) >> 4 if len(samples.atom) else at & 0
    if tables.atoms:
        colour = _mix(colour, _rows(tables.hues, hue), singles(tables.atoms))
    red, green, blue = _mix(_scaled(colour, light), _fixed(tables, 1), line)
    is_inside = if_less(time, np.inf, 0.0, 1.0)
    if not any_less(singles(0.0), is_inside):
        return red, green, blue
    inside = _mix(_fixed(tables, 2), _rows(tables.hues, hue), _rows(tables.by_distance, code)[2])
    return (
        if_less(time, np.inf, red, inside[0]),
        if_less(time, np.inf, green, inside[1]),
        if_less(time, np.inf, blue, inside[2]),
    )


@kernel
def paint(
    tables: PaintTables, samples: Packed, rows: np.ndarray, columns: np.ndarray, code_shift: int, out: np.ndarray
) -> None:
    """out[j, :, i] = the mean linear colour of the samples at `rows[j]` × `columns[:, i]`.

    `columns` is int32, padded to whole vectors like `out`. `code_shift` is how much larger than a sample a pixel is,
    in distance codes.
    """
    align_stack()
    picks, width = columns.shape
    weight = 1 / (rows.shape[1] * picks)
    for j in range(len(rows)):
        for i in range(0, width, SINGLES):
            total = singles(0.0), singles(0.0), singles(0.0)
            for row in range(rows.shape[1]):
                for pick in range(picks):
                    at = load_ints(columns, pick * width + i) + rows[j, row] * samples.time.shape[1]
                    red, green, blue = _colour(tables, tables.layers, samples, at, code_shift)
                    total = total[0] + red, total[1] + green, total[2] + blue
            store_narrow(out, 3 * j * width + i, total[0] * weight)
            store_narrow(out, (3 * j + 1) * width + i, total[1] * weight)
            store_narrow(out, (3 * j + 2) * width + i, total[2] * weight)
