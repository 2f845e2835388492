"""Make frames, by a schedule."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass

from deepzoom.color import Colouring, Painter, Samples
from deepzoom.engine import Cluster
from deepzoom.support import cancellation, workers
from deepzoom.video.making.flats import Flat, Format, Pixels, Planes, Warped, blend
from deepzoom.video.making.lettering import Lettering
from deepzoom.video.making.levels import Levels
from deepzoom.video.making.sampling import Strip
from deepzoom.video.making.schedule import LegStrip, Picture, Schedule, Step
from deepzoom.video.making.stills import Still
from deepzoom.video.making.strips import Strips

_KEPT_PAINTERS = 4


@dataclass
class SampleCounts:
    """Of the samples that frames have used."""

    samples: int = 0
    undecided: int = 0
    limit: int = 0

    def add(self, other: "SampleCounts") -> None:
        self.samples = self.samples + other.samples
        self.undecided = self.undecided + other.undecided
        self.limit = max(self.limit, other.limit)


@dataclass(frozen=True)
class FrameMaker:
    """It holds no samples, so that workers can be sent it."""

    schedule: Schedule
    lettering: Lettering | None
    line_width: float  # the greatest

    def frames(
        self,
        runs: list[range],
        form: Format,
        strips: Sequence[Strips],
        threads: int,
        counts: SampleCounts,
        cluster: Cluster | None = None,
    ) -> Generator[Pixels, None, None]:
        """The frames with these numbers. Only the strips in view are held, so memory does not grow with depth."""
        shots, arrivals = self.schedule.shots, self.schedule.arrivals(runs)
        with workers.Pool(threads) as pool:
            incoming = [
                each.stream([key for at, key in arrivals if at == leg], pool, cluster)
                for leg, each in enumerate(strips)
            ]
            pictures = _Pictures(self, form, strips, pool)
            planes = Planes(self.schedule.layouts[0].size, form)
            last: tuple[object, Pixels] | None = None
            for step, arriving, held in self.schedule.with_strips(runs):
                cancellation.check()
                pictures.take(arriving, incoming, counts)
                parts = pictures.for_frame(step, held)
                time, depth = float(shots.times[step.number]), float(shots.depths[step.number])
                content = step.weights, [part[1:] for part in parts], self.lettering and self.lettering.shown(time)
                if not last or content != last[0]:
                    blend(parts, planes, pool)
                    if self.lettering:
                        self.lettering.draw(planes, time, depth)
                    last = content, planes.finished()
                yield last[1]


class _Pictures:
    """The flat pictures of the present frame, and the samples that they are made from."""

    def __init__(self, maker: FrameMaker, form: Format, strips: Sequence[Strips], pool: workers.Pool) -> None:
        self._maker = maker
        self._shots = maker.schedule.shots
        self._layout = maker.schedule.layouts[0]
        self._format = form
        self._strips = strips
        self._pool = pool
        self._levels: Levels | None = None
        self._samples: dict[LegStrip, Samples] = {}
        self._resolved: dict[LegStrip, tuple[object, Samples]] = {}  # with the scale that each is for
        self._still: tuple[int, Still] | None = None
        self._painters: dict[tuple[int, int, float], Colouring] = {}
        self._flats: dict[Picture, Flat] = {}
        self._spare: list[Flat] = []

    def take(self, arriving: list[LegStrip], incoming: Sequence[Iterator[Strip]], counts: SampleCounts) -> None:
        for key in arriving:
            strip = next(incoming[key[0]])
            self._samples[key] = strip.samples
            counts.add(SampleCounts(strip.samples.packed.time.size, strip.undecided, strip.limit))

    def _painter(self, moment: int, leg: int, turn: float = 0.0) -> Colouring:
        if (key := (moment, leg, turn)) not in self._painters:
            painter = self._maker.schedule.colours.painter(*key)
            self._painters = dict([*self._painters.items(), (key, painter)][-_KEPT_PAINTERS:])
        return self._painters[key]

    def _for_painting(self, key: LegStrip, painter: Colouring) -> Samples:
        scale = painter.scale if isinstance(painter, Painter) else None
        if key not in self._resolved or self._resolved[key][0] != scale:
            self._resolved[key] = scale, painter.resolved(self._samples[key])
        return self._resolved[key][1]

    def _resample(self, picture: Picture, step: Step, flat: Flat) -> None:
        chunks = step.new[picture]
        pose, side = self._shots.pose(picture.key), picture.moment % 2
        painter = self._painter(picture.moment, pose.leg)
        strips = {strip: self._for_painting((pose.leg, strip), painter) for strip in {each.strip for each in chunks}}
        self._levels = self._levels or Levels(self._layout, self._maker.schedule.rings, self._format, self._pool)
        self._levels.keep_only(side, step.kept.get(picture, ()))
        self._levels.paint(side, chunks, strips, painter)
        self._levels.resample(side, self._shots.exposure(picture.key), pose.pan, picture.is_wide, flat)

    def _paint_still(self, picture: Picture, flat: Flat) -> None:
        pose = self._shots.pose(picture.key)
        if not self._still or self._still[0] != picture.key:
            self._still = None
            still = Still(self._strips[pose.leg], pose, self._layout, self._maker.line_width, self._pool.threads)
            self._still = picture.key, still
        self._still[1].paint(self._painter(picture.moment, pose.leg, self._shots.turn_of(pose)), flat)

    def for_frame(self, step: Step, held: set[LegStrip]) -> list[Warped]:
        self._spare += [self._flats.pop(picture) for picture in self._flats.keys() - step.weights.keys()]
        for picture in step.new:
            flat = self._flats[picture] = (
                self._spare.pop() if self._spare else Flat(self._layout.flat_size, self._format)
            )
            if picture.is_still:
                self._paint_still(picture, flat)
            else:
                self._resample(picture, step, flat)
        for key in self._samples.keys() - held:
            del self._samples[key]
            self._resolved.pop(key, None)
        if not any(picture.is_still for picture in step.weights):
            self._still = None
        warps = {picture: self._shots.warp(step.number, picture.key) for picture in step.weights}
        return [Warped(self._flats[picture], weight, *warps[picture]) for picture, weight in step.weights.items()]
