"""Which encoder, with which settings, makes each kind of file."""

import math
from dataclasses import dataclass
from pathlib import Path

from deepzoom import checks
from deepzoom.errors import InputError

DEFAULT_QUALITY = 75
FASTEST_GIF = 50  # its delays are in hundredths of a second, and players slow a delay of one to ten
# Without cpu-independent, x264's AVX-512 code gives different bytes from run to run.
_PRIVATE_OPTIONS = {"h264": {"x264-params": "cpu-independent=1"}, "h265": {"x265-params": "log-level=error"}}


@dataclass(frozen=True)
class Codec:
    name: str
    encoder: str
    pixels: str
    sides: tuple[int, int]  # the least and the most
    worst_crf: int = 0
    pixels_a_second: float = 1e7  # on one core, roughly: for the estimate of a job's time
    bits_a_pixel: float = 0.5

    @property
    def is_animation(self) -> bool:
        return self.name in ("gif", "webp")

    def options(self, quality: int, draft: bool) -> dict[str, str]:
        if self.name == "prores":
            return {"profile": str(min(quality // 25, 3))}  # proxy, LT, standard, HQ
        if self.is_animation:
            return {"quality": str(quality)} if self.name == "webp" else {}
        options = {"crf": str(round(self.worst_crf * (1 - 0.0072 * quality)))}
        if self.name == "vp9":
            return options | {
                "b": "0",
                "row-mt": "1",
                "cpu-used": "8" if draft else "4",
                "deadline": "realtime" if draft else "good",
            }
        if self.name == "av1":
            return options | {"preset": "12" if draft else "8"}
        options["preset"] = "ultrafast" if draft else "medium"
        return options | _PRIVATE_OPTIONS[self.name]


CODECS = {
    codec.name: codec
    for codec in (
        Codec("h264", "libx264", "yuv420p", (2, 8192), 44, 7e6),
        Codec("h265", "libx265", "yuv420p", (16, 8192), 47, 2e6, 0.35),
        Codec("av1", "libsvtav1", "yuv420p", (64, 8192), 63, 4e6, 0.3),
        Codec("vp9", "libvpx-vp9", "yuv420p", (2, 8192), 63, 2e6, 0.4),
        Codec("prores", "prores_ks", "yuv422p10le", (2, 8192), 0, 6e6, 3.6),
        Codec("gif", "gif", "pal8", (1, 8192), 0, 3e6, 7),
        Codec("webp", "libwebp_anim", "bgra", (1, 8192), 0, 3e6, 2),
    )
}

# By suffix: the container, and the codecs that it can hold, with the default first.
CONTAINERS = {
    ".mp4": ("mp4", ("h264", "h265", "av1", "vp9")),
    ".mkv": ("matroska", ("h264", "h265", "av1", "vp9", "prores")),
    ".mov": ("mov", ("prores", "h264", "h265")),
    ".webm": ("webm", ("vp9", "av1")),
    ".gif": ("gif", ("gif",)),
    ".webp": ("webp", ("webp",)),
}


def choose_codec(path: Path, name: str | None, size: tuple[int, int], fps: float) -> Codec:
    _, allowed = CONTAINERS[path.suffix.lower()]
    name = str(allowed[0] if name is None else name).lower().replace(".", "").replace("hevc", "h265")
    if name not in allowed:
        raise InputError(f"a {path.suffix} file cannot hold the codec {checks.brief(name)}; use {', '.join(allowed)}")
    codec, (width, height) = CODECS[name], size
    least, most = codec.sides
    if not (least <= min(size) and max(size) <= most):
        raise InputError(f"{name} needs a width and height from {least} to {most}, not {width}x{height}")
    if not codec.is_animation and (width % 2 or height % 2):
        raise InputError(f"{name} needs an even width and height: use {width + width % 2}x{height + height % 2}")
    if name == "gif" and math.floor(fps) > FASTEST_GIF:
        raise InputError("players show a GIF at no more than 50 frames a second")
    return codec
