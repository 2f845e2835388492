"""Palettes: closed loops of colours."""

import contextlib
import functools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PIL import ImageColor

from deepzoom.color.space import from_oklab, to_linear, to_oklab
from deepzoom.errors import InputError, warn
from deepzoom.support import checks

Color = str | Sequence[float]
Palette = str | Sequence[Color] | Callable[[np.ndarray], ArrayLike]

MOST_COLORS = 4096
_SAMPLED = 256
_KEPT_LOOPS = 16
_TINT_WAVES, _TINT_CHROMA = 3, 1.1  # of tints: the waves round the loop that are kept; against the palette's greatest
_BARE_HEX = re.compile("[0-9a-fA-F]{6}")  # a shell takes # for a comment
_BARE_HEX_WITH_ALPHA = re.compile("[0-9a-fA-F]{8}")
_NUMBER = r"[0-9]*+\.[0-9]++|[0-9]++"
_TUPLE = re.compile(rf"[(\[]? ?(?:{_NUMBER})(?:[, ]++(?:{_NUMBER})){{2,3}} ?[)\]]?")
_CHANNEL = rf"\s*+((?:{_NUMBER})%?)\s*+"
_CSS_RGB = re.compile(rf"rgba?\({_CHANNEL},?{_CHANNEL},?{_CHANNEL}(?:[,/]{_CHANNEL})?\)", re.IGNORECASE)
_HEX_LIST = re.compile(r"(#?[0-9a-fA-F]{6}([\s,;-]++|$))++")

BUILT_IN = {
    "dusk": "#16265c #1f63a8 #5cb8d6 #eef3e2 #ffc45a #f07a2e #b02e4c #4a1d5e",
    "ember": "#2a0c1e #7a1528 #d23f1e #f99a2b #ffe9a8 #e8a05a #93443c #47233a",
    "glacier": "#0d1f3c #1b4f80 #3d93bd #9bdbe6 #f6fbfa #aab8dc #5a66a6 #262c5e",
    "lagoon": "#07333d #0c7479 #39b8a0 #d6efc0 #fbd48b #ee8562 #9c4460 #352b50",
    "orchid": "#231245 #5b2a91 #b548ae #f795b4 #fff0dc #8fd6d2 #3f88c0 #263a86",
    "gold": "#2b1a0c #77491a #c99235 #f7dd92 #fffaf0 #a9b3b8 #4f6272 #1d2632",
    "boreal": "#0b2145 #0d6a78 #1fc48c #c6f98a #52d8c8 #4a72dc #8a3cc0 #3a1668",
    "peacock": "#102a6b #0b6fae #10b7ad #9be36c #ffd84a #d9782a #7d2a6e #2b1a74",
    "poppy": "#4a0f2e #c0163a #ff5a36 #ffb347 #fff0c2 #5ec8bd #16748f #1d2a66",
    "spectrum": "#2f5bff #00c8ff #19f0a4 #e4f03c #ff9a26 #ff3d6e #e23cf0 #7c3cff",
    "silver": "#30343c #858b96 #f4f5f7 #858b96",
    "paper": "#fbf8f0",
}


def _is_to_255(color: Color | np.ndarray) -> bool:
    return isinstance(color, tuple | list | np.ndarray) and any(
        isinstance(channel, int | np.integer) and channel > 1 for channel in color
    )


def _numbers(text: str) -> list[float]:
    """Whole ones stay ints, which says that they run to 255."""
    return [float(word) if "." in word else int(word) for word in re.findall(_NUMBER, text)]


def _from_text(text: str) -> tuple[int, ...]:
    """Red, green, blue and perhaps opacity, to 255."""
    if css := _CSS_RGB.fullmatch(text):
        *channels, opacity = css.groups(default="1")
        shares = [float(each[:-1]) / 100 if "%" in each else float(each) / 255 for each in channels]
        shares += [float(opacity[:-1]) / 100 if "%" in opacity else float(opacity) / (255 if float(opacity) > 1 else 1)]
        return tuple(round(255 * share) for share in shares)
    return ImageColor.getrgb("#" * bool(_BARE_HEX.fullmatch(text) or _BARE_HEX_WITH_ALPHA.fullmatch(text)) + text)


def _from_numbers(color: Sequence[float] | np.ndarray, to_255: bool) -> tuple[float, ...]:
    values = np.asarray(color)[:4]
    if not (to_255 or _is_to_255(color)) or not all(isinstance(channel, int | np.integer) for channel in color[:3]):
        return tuple(np.rint(values * 255.0).tolist())
    return (*values[:3].tolist(), *(255 * opacity if opacity <= 1 else opacity for opacity in values[3:].tolist()))


def hex_color(name: str, color: Color | np.ndarray, to_255: bool = False) -> str:
    """From a name, `#rrggbb`, `rgb(…)`, or three numbers: to 1, or ints to 255 if one here or nearby is over 1."""
    with contextlib.suppress(ValueError, TypeError, IndexError):
        given = _numbers(color) if isinstance(color, str) and _TUPLE.fullmatch(color.strip()) else color
        channels = _from_text(given.strip()) if isinstance(given, str) else _from_numbers(given, to_255)
        if len(channels) >= 3 and all(0 <= channel <= 255 for channel in channels):
            if channels[3:] not in ((), (255,)):
                warn(f"{name}: transparency is dropped, as pictures are opaque")
            return "#" + "".join(f"{int(channel):02x}" for channel in channels[:3])
    raise InputError(f"{name}: {checks.brief(color)} is not a colour; use a name, #rrggbb, rgb(r, g, b) or (r, g, b)")


def _listed(text: str) -> list[Color]:
    """The colours of a list, which may have commas within them as well as between."""
    if re.search("[a-zA-Z#]", text):
        return re.findall(r"\w*+\([^()]*+\)|[^\s,;\[\]'\"]++", text)
    groups = re.findall(r"[(\[]([^()\[\]]++)[)\]]", text)
    numbers = _numbers(text)
    refusal = InputError(f"palette: {checks.brief(text)} is not a list of colours; each needs red, green and blue")
    if not re.fullmatch(r"[0-9.,;\s()\[\]]++", text) or any(len(_numbers(group)) not in (3, 4) for group in groups):
        raise refusal
    if groups:
        return [_numbers(group) for group in groups]
    # Without brackets the numbers come in threes, unless a delimiter parts them in fours.
    for delimiter in (";", ", ", " ", ","):
        parts = [_numbers(part) for part in text.split(delimiter)]
        if len(parts) > 1 and all(len(part) == 4 for part in parts):
            return list(parts)
    if len(numbers) % 3:
        raise refusal
    return [numbers[at : at + 3] for at in range(0, len(numbers), 3)]


def _from_function(function: Callable[[np.ndarray], ArrayLike]) -> tuple[str, ...]:
    rule = "a palette function must map an array of n positions to an array (n, 3) of RGB from 0 to 1"
    try:
        colors = np.asarray(function(np.arange(_SAMPLED) / _SAMPLED), float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{rule}: {error}") from error
    if colors.shape not in ((_SAMPLED, 3), (_SAMPLED, 4)) or not (abs(colors) < 2).all():  # a little over is clipped
        raise InputError(rule)
    return tuple(hex_color("palette", color) for color in colors.clip(0, 1))


@functools.cache
def _from_cmap(name: str) -> tuple[str, ...]:
    import cmap  # slow to import, and seldom needed

    try:
        cmap.Catalog()[name.removesuffix("_r")]
        colors = cmap.Colormap(name)(np.linspace(0, 1, _SAMPLED // 2))[:, :3]
    except (KeyError, ValueError):
        known = f"{', '.join(BUILT_IN)}, a cmap name, colours with commas between, or load_palette(file)"
        raise InputError(f"unknown palette {checks.brief(name)}; use {known}") from None
    if abs(colors[0] - colors[-1]).max() > 0.1:  # close the loop by coming back
        colors = np.concatenate([colors, colors[-2:0:-1]])
    return tuple(hex_color("palette", color) for color in colors)


def normalise(palette: Palette | np.ndarray) -> str | tuple[str, ...]:
    """A name that is known to exist, or hex colours."""
    if isinstance(palette, str):
        if _HEX_LIST.fullmatch(palette.strip()):
            return normalise(_BARE_HEX.findall(palette))
        if re.search(r"[,;(#]|^[0-9. ]+ [0-9.]+$", palette):
            return normalise(_listed(palette))
        if palette not in BUILT_IN:
            _from_cmap(palette)
        return palette
    if callable(palette):
        return _from_function(palette)
    if not isinstance(palette, Sequence | np.ndarray) or not 1 <= len(palette) <= MOST_COLORS:
        raise InputError(f"palette must be a name, a function, or 1 to {MOST_COLORS} colours")
    to_255 = any(map(_is_to_255, palette))
    return tuple(hex_color("palette", color, to_255) for color in palette)


def palette_colors(palette: Palette) -> tuple[str, ...]:
    """Its colours, as #rrggbb."""
    palette = normalise(palette)
    if not isinstance(palette, str):
        return palette
    return tuple(BUILT_IN[palette].split()) if palette in BUILT_IN else _from_cmap(palette)


def linear_rgb(colors: Sequence[Color]) -> np.ndarray:
    return to_linear(np.array([list(bytes.fromhex(hex_color("colour", color)[1:])) for color in colors]) / 255)


def loop(palette: Palette, count: int) -> np.ndarray:
    """`count` linear colours around the loop, on a Catmull–Rom spline through Oklab."""
    lab = to_oklab(linear_rgb(palette_colors(palette)))
    whole, t = np.divmod(np.arange(count) * len(lab) / count, 1)
    a, b, c, d = (lab[(whole.astype(int) + step) % len(lab)] for step in (-1, 0, 1, 2))
    t = t[:, None]
    return from_oklab(b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2)


def _smoothed(loops: np.ndarray) -> np.ndarray:
    spectrum = np.fft.rfft(loops, axis=0)
    kept = np.exp(-((np.arange(len(spectrum)) / _TINT_WAVES) ** 2))
    return np.fft.irfft(spectrum * kept[:, None], len(loops), axis=0)


def deepened(colors: np.ndarray) -> np.ndarray:
    """A loop of linear colours that dwells on the deep ones among these. A pale hue, darkened, would be mud."""
    lab = to_oklab(colors)
    chroma = np.hypot(lab[:, 1], lab[:, 2])
    weight = ((chroma + 1e-3) ** 2 * (1.02 - lab[:, 0].clip(0, 1)) ** 3)[:, None]
    lightness, a, b = (_smoothed(lab * weight) / _smoothed(weight)).T
    # From one hue to the next it goes round the wheel, never through the grey in the middle.
    hue = np.unwrap(np.arctan2(np.append(b, b[0]), np.append(a, a[0])))
    winding = np.linspace(0, hue[-1] - hue[0], len(hue))
    hue = _smoothed((hue - winding)[:-1, None])[:, 0] + winding[:-1]
    strength = _TINT_CHROMA * chroma.max()
    return from_oklab(np.column_stack([lightness, strength * np.cos(hue), strength * np.sin(hue)]))


class Loop(NamedTuple):
    """A palette as a painter looks it up, in linear light."""

    colors: np.ndarray
    tints: np.ndarray

    def faded(self, other: "Loop", share: float) -> "Loop":
        """Part of the way to another."""
        return Loop(*(mixed(before, after, share) for before, after in zip(self, other, strict=True)))


def mixed(before: np.ndarray, after: np.ndarray, share: float) -> np.ndarray:
    """Linear colours, part of the way to others through Oklab."""
    return from_oklab(to_oklab(before) * (1 - share) + to_oklab(after) * share)


def loop_of(palette: Palette, count: int) -> Loop:
    return _loop_of(palette if isinstance(palette, tuple) else normalise(palette), count)


@functools.lru_cache(_KEPT_LOOPS)
def _loop_of(palette: str | tuple[str, ...], count: int) -> Loop:
    colors = loop(palette, count)
    return Loop(colors, deepened(colors))
