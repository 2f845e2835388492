"""The options of a film."""

import dataclasses
import math
from dataclasses import dataclass

from deepzoom.color import Style, check_style
from deepzoom.engine import JobOptions
from deepzoom.errors import InputError
from deepzoom.search import ROUTES, check_depth
from deepzoom.support import checks
from deepzoom.support.files import PathLike
from deepzoom.support.options import option
from deepzoom.video.encoding.codecs import DEFAULT_QUALITY, EFFORTS
from deepzoom.video.pacing import PACES
from deepzoom.view import Real

_DRAFT_HEIGHT, _DRAFT_FPS = 270, 15


def _positive(name: str, value: object, least: float, most: float) -> float:
    return checks.between(name, checks.positive(name, value), least, most)


def _route(_: str, value: object) -> str:
    if not isinstance(value, str) or value not in ROUTES:
        raise InputError(f"unknown route {checks.brief(value)}; use {', '.join(ROUTES)} (a look is for the colours)")
    return value


@dataclass(frozen=True, kw_only=True)
class FilmOptions(JobOptions):
    """`zoom_video` says what each means."""

    # Where it goes.
    depth: Real | None = option(None, check_depth)
    seed: int | None = option(None, checks.integer, 0, 2**63)
    route: str | None = option(None, _route)
    # The camera.
    fps: float = option(30, checks.rate, 0.1, 240)
    duration: float | None = option(None, checks.seconds, 1e-3, 1e9)
    speed: float | None = option(None, _positive, 1e-6, 1e6)
    pace: str | None = option(None, checks.choice, PACES)
    hold: float | None = option(None, checks.seconds, 0, 1e6)
    linger: float = option(0, checks.seconds, 0, 1e6)
    reverse: bool = option(False, checks.flag)
    script: PathLike | None = None
    # The picture.
    style: Style | None = option(None, lambda _, value: check_style(value))
    samples: int = option(1, checks.integer, 1, 64)
    motion_blur: float = option(0, checks.between, 0, 1)
    # The file.
    codec: str | None = None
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
        if self.script is not None and (self.linger or {self.duration, self.speed, self.pace, self.hold} != {None}):
            raise InputError(
                "a script sets the timing itself: leave out `duration`, `speed`, `pace`, `hold` and `linger`"
            )
        if self.speed is not None and self.pace == "directed":
            raise InputError("a speed is even; for a directed pace, give `duration`")
        if self.preview:
            shrink = max(min(self.size) / _DRAFT_HEIGHT, 1)
            size = tuple(2 * math.ceil(side / shrink / 2) for side in self.size)
            self.__dict__.update(size=size, fps=min(self.fps, _DRAFT_FPS), samples=1, motion_blur=0.0)

    @property
    def chosen_style(self) -> Style:
        return self.style or Style()

    @property
    def is_directed(self) -> bool:
        """Whether it hurries between a dive's stops, and slows at each."""
        return self.pace == "directed" if self.pace else self.speed is None and not self.linger

    def for_workers(self) -> "FilmOptions":
        return dataclasses.replace(
            self, scheduler=None, reference=None, work=None, audio=None, script=None, preview=False
        )

    def in_pixels(self) -> dict[str, object]:
        """What decides its frames, beside the metadata, the camera and the codec. Kept segments are named by these.

        A new option counts unless it is named here, so that it cannot be given stale segments.
        """
        always = {"fps": self.fps, "samples": self.samples, "motion_blur": self.motion_blur}
        elsewhere = (
            "depth seed route duration speed pace hold linger reverse script size style codec quality effort preview"
        )
        return (
            self.changed(*elsewhere.split(), "motion_blur", "audio", "work", "threads", "scheduler", "reference")
            | always
        )
