"""Samples to colours, by tables that `deepzoom.color` fills in.

Tables over a positive quantity are indexed by the leading bits of its float32, a logarithmic scale
that costs one shift.
"""

import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.picture.texture import BAND_BITS, TURN_BITS, TextureTables, field_lines, stripes, waves
from deepzoom.kernels.simd import inline, kernel

TIME_SHIFT, DISTANCE_SHIFT = 16, 15
CODES_PER_OCTAVE = 1 << (23 - DISTANCE_SHIFT)
PALETTE_SIZE = ANGLES = 4096
TINT_SLOWNESS = 3  # cycles of the palette for one of the tints
_HEADROOM, _LEAST_SHADE, _BLACKISH = np.float32(0.9), np.float32(0.12), np.float32(0.02)
DITHER_SIZE = 64
SRGB_STEPS = 8191  # linear light is held in 13 bits on the way to 8-bit sRGB


Channel = float | np.float32
Colour = tuple[Channel, Channel, Channel]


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
    strengths: tuple[np.float32, ...]  # of stripes, waves, field lines, slopes and tint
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


@inline
def _from_bits(bits: np.integer | int) -> np.float32:
    return np.uint32(bits).view(np.float32)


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
def _mix(a: Colour, b: Colour, share: Channel) -> Colour:
    share = np.float32(share)
    return a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share


@inline
def _row(table: np.ndarray, index: np.integer | int) -> Colour:
    at = np.uint64(index)
    return table[at, 0], table[at, 1], table[at, 2]


@inline
def _brightened(log_light: np.float32) -> np.float32:
    """Near enough to the exponential, and never negative."""
    root = max(np.float32(1) + np.float32(0.25) * log_light, np.float32(0))
    return (root * root) * (root * root)


@inline
def _layered(
    tables: PaintTables, layers: Layers, texture: int, direction: int, code: int, entry: float, blurring: np.float32
) -> tuple[Colour, np.float32, np.float32]:
    """The colour with textures and tint, what they do to its light, and how much of it field lines cover."""
    striped, wavy, lined, sloped, tinted = layers.strengths
    density, glow, steepness = _row(layers.by_distance, code)
    distance = _from_bits(code << DISTANCE_SHIFT)
    clock = texture >> TURN_BITS
    log_light = np.float32(0)
    cover = np.float32(0)
    if striped:
        log_light += striped * stripes(layers.textures, texture, clock, distance)
    if lined:
        cover = lined * field_lines(layers.textures, texture, clock, distance)
    shift = np.float32(0)
    if wavy:
        swell, shift = waves(layers.textures, clock, distance)
        log_light += wavy * swell
    if sloped:
        slope = np.float32(steepness) * layers.facing[np.uint64(direction)]
        log_light += sloped * slope / (np.float32(1) + abs(slope))
    colour = _row(tables.palette, np.int64(entry + wavy * shift * PALETTE_SIZE) & (PALETTE_SIZE - 1))
    tint = _row(layers.tints, np.int64(entry * (1 / TINT_SLOWNESS)) & (PALETTE_SIZE - 1))
    colour = _mix(colour, _mix(_row(tables.fixed, 0), tint, tinted), blurring)
    # The tint lends its hue, and the palette keeps most of its light and shade, which is what shows the shapes.
    shade = _LEAST_SHADE + (np.float32(1) - _LEAST_SHADE) * np.float32(sum(colour) / (sum(tint) + _BLACKISH))
    return (
        _mix(colour, (tint[0] * shade, tint[1] * shade, tint[2] * shade), density),
        np.float32(glow) * _brightened(log_light),
        cover,
    )


@inline
def _colour(
    tables: PaintTables, layers: Layers | None, samples: Packed, j: np.uint64, i: np.uint64, code_shift: int
) -> Colour:
    time = samples.time[j, i]
    code = max(int(np.int64(samples.distance[j, i])) - code_shift, 0)
    line, relief, shading = _row(tables.by_distance, code)
    hue = samples.atom[j, i] >> 4 if len(samples.atom) else 0
    if not time < np.inf:
        return _mix(_row(tables.fixed, 2), _row(tables.hues, hue), shading)

    slot = np.uint64(_bits(time) >> TIME_SHIFT)
    direction = samples.direction[j, i] >> 4
    timed = tables.by_time
    start = timed[slot, 0]
    rate = timed[slot, 1]
    blurring = np.float32(timed[slot, 2])
    lines = timed[slot, 3]
    entry = start + rate * (time - _from_bits(slot << TIME_SHIFT))
    # Escape time changes by 1/(distance·ln k) a pixel. Where that spins the palette, show its mean.
    # Well inside a pixel that rate no longer holds: times scatter, but stay near their neighbours'.
    blurring /= blurring + max(_from_bits(code << DISTANCE_SHIFT), np.float32(0.1))
    light = np.float32(1) + relief * tables.lighting[np.uint64(direction)]
    line = line * np.float32(lines)
    if layers is None:
        colour = _mix(_row(tables.palette, np.int64(entry) & (PALETTE_SIZE - 1)), _row(tables.fixed, 0), blurring)
    else:
        texture = int(np.int64(samples.texture[j, i])) if len(samples.texture) else 0
        colour, more_light, cover = _layered(tables, layers, texture, direction, code, entry, blurring)
        # Light beyond 1 nears white without reaching it, which would flatten a texture.
        light, brightest = light * more_light, np.float32(max(colour)) * _HEADROOM
        light = light / (np.float32(1) + brightest * max(light - np.float32(1), np.float32(0)))
        line = max(line, cover)
    red, green, blue = _mix(colour, _row(tables.hues, hue), tables.atoms) if tables.atoms else colour
    return _mix((red * light, green * light, blue * light), _row(tables.fixed, 1), line)


@kernel
def paint(
    tables: PaintTables, samples: Packed, rows: np.ndarray, columns: np.ndarray, code_shift: int, out: np.ndarray
) -> None:
    """out[j, i] = the mean linear colour of the samples at `rows[j]` × `columns[i]`.

    `code_shift` is how much larger than a sample a pixel is, in distance codes.
    """
    weight = np.float32(1 / (rows.shape[1] * columns.shape[1]))
    for j in range(len(rows)):
        out[j] = 0
        for row in rows[j]:
            for i in range(len(columns)):
                for pick in range(columns.shape[1]):
                    column = np.uint64(columns[i, pick])
                    red, green, blue = _colour(tables, tables.layers, samples, np.uint64(row), column, code_shift)
                    out[j, i, 0] += red * weight
                    out[j, i, 1] += green * weight
                    out[j, i, 2] += blue * weight
