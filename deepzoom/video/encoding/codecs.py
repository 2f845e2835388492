"""Which encoder, with which settings, makes each kind of file."""

import dataclasses
import math
from dataclasses import dataclass
from pathlib import Path

import av

from deepzoom.errors import InputError
from deepzoom.support import checks

DEFAULT_QUALITY = 75
FASTEST_GIF = 50  # its delays are in hundredths of a second, and players slow a delay of one to ten
EFFORTS = ("fast", "small")
_TEN_BITS = "yuv420p10le"
_CHROMA = {"chroma_sample_location": "center"}  # of each 2×2 pixels; untagged, players take it to be at the left
_SLOWEST_AV1_AT_8K, _LARGEST_SLOW_AV1 = 5, 5120 * 2880  # SVT-AV1 refuses slower presets for more pixels
# A rough search is a third quicker. These pictures have as much detail in colour as in light, and repay finer chroma.
_QUICK_X264 = ":subme=1:me=dia:direct=temporal:deadzone-inter=28:chroma-qp-offset=-4:b-adapt=0:weightb=0:weightp=0"
_BRISK_X264 = ":partitions=p8x8,i8x8"
# Frames that move little are predicted well in whole blocks, and looking ahead gains nothing: two fifths quicker again.
_GENTLE_X264 = ":partitions=none:b-pyramid=none:scenecut=0:mbtree=0:rc-lookahead=0:ipratio=1.6:pbratio=1.6"
# Each frame that x264 holds takes 25 MB at 4K. Without looking ahead, it needs a lower CRF for the same quality.
_LEAN_X264, _LEAN_CRF = ":b-pyramid=none:mbtree=0:rc-lookahead=0:sync-lookahead=0", -0.5
LEAST_LEAN = 5_000_000  # pixels
GENTLE_MOVEMENT = 0.018  # of an edge from frame to frame, as a share of its distance from the middle


def key_frame_interval(fps: float) -> int:
    return max(round(fps / 2), 1)


@dataclass(frozen=True)
class Codec:
    name: str
    encoder: str
    pixels: str
    sides: tuple[int, int]  # the least and the most
    nanoseconds: float  # for a pixel of a frame that is full of detail and moves briskly, roughly
    bits_a_pixel: float
    presets: tuple[str, ...] = ()  # for a draft, and for each effort
    worst_crfs: tuple[float, ...] = ()  # for each of those, chosen to look alike

    @property
    def is_animation(self) -> bool:
        return self.name in ("gif", "webp")

    @property
    def segment_container(self) -> str:
        return "mov" if self.name == "prores" else "mp4"

    @property
    def has_half_chroma(self) -> bool:
        return self.pixels.startswith("yuv420p")

    @property
    def bits(self) -> int:
        return 10 if self.pixels.endswith("10le") else 8

    def options(
        self, quality: int, effort: str, size: tuple[int, int], fps: float, movement: float = math.inf
    ) -> dict[str, str]:
        if self.name == "prores":
            return {"profile": str(min(quality // 25, 3))}  # proxy, LT, standard, HQ
        if self.is_animation:
            return {"quality": str(quality)} if self.name == "webp" else {}
        at = ("draft", *EFFORTS).index(effort)
        preset = self.presets[at]
        crf = self.worst_crfs[at] * (1 - 0.0072 * quality)
        if self.name == "vp9":
            deadline, speed = preset.split()
            return {"crf": str(round(crf)), "b": "0", "row-mt": "1", "cpu-used": speed, "deadline": deadline} | _CHROMA
        if self.name == "av1":
            least = _SLOWEST_AV1_AT_8K if math.prod(size) > _LARGEST_SLOW_AV1 else 0
            return {"crf": str(round(crf)), "preset": str(max(int(preset), least))} | _CHROMA
        if self.name == "h265":
            return {"crf": f"{crf:.1f}", "preset": preset, "x265-params": "log-level=error:chromaloc=1"} | _CHROMA
        # With these, x264 makes the same pictures on any number of threads, and with or without AVX-512.
        reach = max(size[1] // 11, 32)
        same = f"cpu-independent=1:mvrange={reach}:mvrange-thread={reach}:lookahead-threads=1:chromaloc=1"
        if effort == "fast":
            same += _QUICK_X264 + (_GENTLE_X264 if movement < GENTLE_MOVEMENT else _BRISK_X264)
            if math.prod(size) >= LEAST_LEAN:
                same += _LEAN_X264
                crf += _LEAN_CRF * (movement >= GENTLE_MOVEMENT)
            same += f":bframes=2:keyint={key_frame_interval(fps)}"  # as YouTube advises
        return {"crf": f"{crf:.1f}", "preset": preset, "x264-params": same} | _CHROMA


CODECS = {
    codec.name: codec
    for codec in (
        Codec("h264", "libx264", "yuv420p", (2, 8192), 40, 0.8, ("ultrafast", "veryfast", "slow"), (44, 44.8, 45)),
        Codec("h265", "libx265", "yuv420p", (16, 8192), 230, 0.75, ("ultrafast", "superfast", "slow"), (47, 46, 47)),
        Codec("av1", "libsvtav1", "yuv420p", (64, 8192), 125, 1.1, ("12", "8", "4"), (63, 63, 63)),
        Codec("vp9", "libvpx-vp9", "yuv420p", (2, 8192), 75, 1.0, ("realtime 8", "realtime 6", "good 2"), (63, 63, 63)),
        Codec("prores", "prores_ks", "yuv422p10le", (2, 8192), 450, 4),
        Codec("gif", "gif", "pal8", (1, 8192), 70, 5),
        Codec("webp", "libwebp_anim", "bgra", (1, 8192), 300, 2),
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


def _has_ten_bits(codec: Codec) -> bool:
    return _TEN_BITS in [each.name for each in av.Codec(codec.encoder, "w").video_formats or ()]


def _with_bits(codec: Codec, bits: int | None) -> Codec:
    if bits in (None, codec.bits):
        return codec
    if bits != 10 or not codec.has_half_chroma:
        advice = "; numbered frames can have 16" if bits == 16 else ""
        raise InputError(
            f"{codec.name} has {'8 or 10' if codec.has_half_chroma else codec.bits} bits, not {bits}{advice}"
        )
    if not _has_ten_bits(codec):
        raise InputError(f"this build of PyAV has {codec.name} in 8 bits only; use av1 or h265, or conda-forge's build")
    return dataclasses.replace(codec, pixels=_TEN_BITS)


def choose_codec(path: Path, name: str | None, size: tuple[int, int], fps: float, bits: int | None = None) -> Codec:
    _, allowed = CONTAINERS[path.suffix.lower()]
    if name is None and bits == 10 and allowed[0] == "vp9" and not _has_ten_bits(CODECS["vp9"]):
        name = "av1"
    name = str(allowed[0] if name is None else name).lower().replace(".", "").replace("hevc", "h265")
    if name not in allowed:
        raise InputError(f"a {path.suffix} file cannot hold the codec {checks.brief(name)}; use {', '.join(allowed)}")
    codec = CODECS[name]
    width, height = size
    least, most = codec.sides
    if not (least <= min(size) and max(size) <= most):
        raise InputError(f"{name} needs a width and height from {least} to {most}, not {width}x{height}")
    if not codec.is_animation and (width % 2 or height % 2):
        raise InputError(f"{name} needs an even width and height: use {width + width % 2}x{height + height % 2}")
    if name == "gif" and math.floor(fps) > FASTEST_GIF:
        raise InputError("players show a GIF at no more than 50 frames a second")
    return _with_bits(codec, bits)
