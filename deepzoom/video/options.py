"""The options of a film."""

import math
import re
from dataclasses import dataclass

from deepzoom.color import Shader, ShaderFunction, Style, check_shader, check_style
from deepzoom.engine import JobOptions
from deepzoom.errors import InputError
from deepzoom.formats import ScriptSource
from deepzoom.search import ROUTES, check_depth
from deepzoom.support import checks
from deepzoom.support.files import PathLike
from deepzoom.support.options import option
from deepzoom.video.directing.pacing import PACES
from deepzoom.video.encoding.codecs import DEFAULT_QUALITY, EFFORTS
from deepzoom.view import Real

_DRAFT_HEIGHT, _DRAFT_FPS = 270, 15
AS_THE_AUDIO, FOUND_IN_AUDIO = "audio", "auto"  # as a duration, and as a tempo
_LONGEST = 1e9  # seconds


def _positive(name: str, value: object, least: float, most: float) -> float:
    return checks.between(name, checks.positive(name, value), least, most)


def _route(_: str, value: object) -> str:
    if not isinstance(value, str) or value not in ROUTES:
        raise InputError(f"unknown route {checks.brief(value)}; use {', '.join(ROUTES)} (a look is for the colours)")
    return value


def _duration(name: str, value: object) -> float | str:
    return AS_THE_AUDIO if value == AS_THE_AUDIO else checks.seconds(name, value, 1e-3, _LONGEST)


def _tempo(name: str, value: object) -> float | str:
    return FOUND_IN_AUDIO if value == FOUND_IN_AUDIO else checks.between(name, value, 10, 1000)


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {type(value).__name__}")
    return value


def _part(name: str, value: object) -> tuple[float, float]:
    """Its start and end, which for one frame are the same."""
    times = re.split("[-–]", value) if isinstance(value, str) else value if isinstance(value, tuple | list) else [value]
    if len(times) not in (1, 2) or times[0] == "":
        raise InputError(f"{name} must be a time, or two such as 0:40-0:50, not {checks.brief(value)}")
    start, end = (checks.seconds(name, _LONGEST if time == "" else time, 0, _LONGEST) for time in (times[0], times[-1]))
    if end < start:
        raise InputError(f"{name} must end after it starts, not {checks.brief(value)}")
    return start, end


def _bits(name: str, value: object) -> int:
    if (bits := checks.integer(name, value, 1, 64)) not in (8, 10, 16):
        raise InputError(f"{name} must be 8, 10 for a video, or 16 for numbered frames, not {bits}")
    return bits


@dataclass(frozen=True, kw_only=True)
class FilmOptions(JobOptions):
    """`zoom_video` says what each means."""

    # Where it goes.
    depth: Real | None = option(None, check_depth)
    seed: int | None = option(None, checks.integer, 0, 2**63)
    route: str | None = option(None, _route)
    # The camera.
    fps: float = option(30, checks.rate, 0.1, 240)
    duration: float | str | None = option(None, _duration)
    speed: float | None = option(None, _positive, 1e-6, 1e6)
    pace: str | None = option(None, checks.choice, PACES)
    hold: float | None = option(None, checks.seconds, 0, 1e6)
    linger: float = option(0, checks.seconds, 0, 1e6)
    reverse: bool = option(False, checks.flag)
    script: ScriptSource | None = None
    bpm: float | str | None = option(None, _tempo)
    loop: bool = option(False, checks.flag)
    # The picture.
    style: Style | str | None = option(None, lambda _, value: check_style(value))
    shader: ShaderFunction | None = option(None, check_shader)
    flow: float = option(0, checks.rate, -1000, 1000)
    title: str | None = option(None, _text)
    counter: bool = option(False, checks.flag)
    font: PathLike | None = None
    samples: int = option(1, checks.integer, 1, 64)
    motion_blur: float = option(0, checks.between, 0, 1)
    # The file.
    part: str | float | tuple[float, float] | None = option(None, _part)
    codec: str | None = None
    bits: int | None = option(None, _bits)
    quality: int = option(DEFAULT_QUALITY, checks.integer, 0, 100)
    effort: str = option(EFFORTS[0], checks.choice, EFFORTS)
    audio: PathLike | None = None
    preview: bool = option(False, checks.flag)
    work: PathLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.depth is None and (self.seed, self.route) != (None, None):
            raise InputError("`seed` and `route` choose a dive, so they need `depth`")
        if self.depth is not None and self.reference:
            raise InputError("a dive ends at a place of its own, so leave out `reference` or `depth`")
        if self.duration is not None and self.speed is not None:
            raise InputError("give `duration` or `speed`, not both")
        for name, value in (("duration", AS_THE_AUDIO), ("bpm", FOUND_IN_AUDIO)):
            if getattr(self, name) == value and self.audio is None:
                raise InputError(f"`{name}={value}` needs `audio`")
        for name in ("script", "depth", "hold", "linger", "counter", "reference") if self.loop else ():
            if getattr(self, name):
                raise InputError(f"a loop moves evenly and has no end, so leave out `{name}`")
        if self.shader and self.flow:
            raise InputError("`flow` moves a style's palette; a shader can take the time as its second argument")
        if self.reverse and self.script is not None and self.bpm is not None:
            raise InputError("a script that is run backwards cannot keep to beats: leave out `reverse` or `bpm`")
        if self.speed is not None and self.pace == "directed":
            raise InputError("a speed is even; for a directed pace, give `duration`")
        if self.preview:
            shrink = max(min(self.size) / _DRAFT_HEIGHT, 1)
            size = tuple(2 * math.ceil(side / shrink / 2) for side in self.size)
            self.__dict__.update(size=size, fps=min(self.fps, _DRAFT_FPS), samples=1, motion_blur=0.0)

    @property
    def chosen_style(self) -> Style:
        return check_style(self.style)

    @property
    def chosen_shader(self) -> Shader | None:
        return check_shader("shader", self.shader) if self.shader else None

    @property
    def encoder_effort(self) -> str:
        return "draft" if self.preview else self.effort

    @property
    def seconds(self) -> float | None:
        """The duration, once that of the audio has taken the place of its name."""
        return None if isinstance(self.duration, str) else self.duration

    @property
    def is_timed_by_audio(self) -> bool:
        return self.duration == AS_THE_AUDIO or self.bpm == FOUND_IN_AUDIO or self.part is not None

    @property
    def is_one_frame(self) -> bool:
        return self.part is not None and len(set(_part("part", self.part))) == 1

    def frames_of(self, count: int) -> range:
        """Those that are wanted, of a film that has so many."""
        if self.part is None:
            return range(count)
        start, end = _part("part", self.part)
        if start > count / self.fps + 1e-9 or (start < end and start > (count - 1) / self.fps + 1e-9):
            raise InputError(f"`part` starts at {start:g} s, but the film lasts {count / self.fps:g} s")
        if start == end:
            return range(first := min(round(start * self.fps), count - 1), first + 1)
        first, last = (math.ceil(time * self.fps - 1e-6) for time in (start, end))
        return range(first, min(max(last, first + 1), count))

    @property
    def is_directed(self) -> bool:
        """Whether it hurries between a dive's stops, and slows at each."""
        return self.pace == "directed" if self.pace else self.speed is None and not self.linger

    def in_pixels(self) -> dict[str, object]:
        """What decides its frames, beside its direction, shader, font and codec. Kept segments are named by these.

        A new option counts unless it is named here, so that it cannot be given stale segments.
        """
        always = {"fps": self.fps, "samples": self.samples, "motion_blur": self.motion_blur}
        in_direction = "depth seed route duration speed pace hold linger reverse script bpm loop style flow title"
        elsewhere = "size shader font codec quality effort preview audio work threads scheduler reference"
        return self.changed(*in_direction.split(), *elsewhere.split()) | always
