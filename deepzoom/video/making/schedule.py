"""What must be painted and resampled for each frame. It computes no pixel, so it can be run ahead."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from deepzoom.video.making.colours import Colours
from deepzoom.video.making.layout import Layout, StripKey
from deepzoom.video.making.levels import Chunk
from deepzoom.video.making.shots import Shots

LegStrip = tuple[int, StripKey]
_Painted = dict[tuple[int, int, int], tuple[object, ...]]  # by side, level and slot: what is there

_LARGE_LEVELS = 2  # the rest take little memory


class Picture(NamedTuple):
    """A flat one."""

    key: int  # the frame whose pose it has
    moment: int
    is_wide: bool
    is_still: bool


class Step(NamedTuple):
    """One frame."""

    number: int
    weights: dict[Picture, float]
    new: dict[Picture, list[Chunk]]  # those that the frame before did without, and what must first be painted for them
    in_view: set[LegStrip]
    kept: dict[Picture, list[range]]  # for new ones in a large film: by level, the only chunks that stay painted

    def used(self, shots: Shots) -> list[LegStrip]:
        """The strips that it paints from."""
        return sorted({(int(shots.legs[self.number]), chunk.strip) for chunks in self.new.values() for chunk in chunks})


def _round_about(needs: Collection[tuple[int, int]]) -> list[range]:
    """For each large level, these chunks and one more at each end, which a wider picture may yet want."""
    by_level = [[chunk for at, chunk in needs if at == level] for level in range(_LARGE_LEVELS)]
    return [range(min(chunks) - 1, max(chunks) + 2) for chunks in by_level]


def _forget(painted: _Painted, side: int, kept: list[range], slots: list[int]) -> None:
    for level, chunks in enumerate(kept):
        for chunk in range(chunks.stop, chunks.start + slots[level]):
            painted.pop((side, level, chunk % slots[level]), None)


@dataclass(frozen=True)
class Schedule:
    shots: Shots
    colours: Colours
    layouts: list[Layout]  # by leg; they differ only in the sizes of their last strips

    @property
    def rings(self) -> list[int]:
        layout, pan = self.layouts[0], float(abs(self.shots.pans).max())
        return [layout.ring_octaves(level, pan, self.shots.most_blur) for level in range(layout.level_count)]

    def _weights(self, number: int) -> dict[Picture, float]:
        hold, shot = self.shots.hold_near(number), self.shots.shot_of(number)
        focus = hold.focus(number) if hold else 0
        weights = {}
        for moment, share in self.colours.blend(number):
            if focus < 1:
                weights[Picture(shot.key, moment, shot.is_wide, False)] = share * (1 - focus)
            if hold and focus > 0:
                weights[Picture(hold.frames.start, moment, True, True)] = share * focus
        return weights

    def steps(self, runs: Iterable[range]) -> Iterator[Step]:
        layout = self.layouts[0]
        slots = [ring * layout.chunks_of(level) for level, ring in enumerate(self.rings)]
        painted: _Painted = {}
        before: dict[Picture, float] = {}
        in_view: set[LegStrip] = set()
        for number in (number for run in runs for number in run):
            weights = self._weights(number)
            new: dict[Picture, list[Chunk]] = {picture: [] for picture in weights if picture not in before}
            kept = {}
            for picture, chunks in new.items():
                if picture.is_still:
                    continue
                pose, depths = self.shots.pose(picture.key), self.shots.exposure(picture.key)[:, 0]
                size = layout.flat_size if picture.is_wide else layout.size
                needs = self.layouts[pose.leg].needs((depths.min(), depths.max()), pose.pan, size)
                in_view = {(pose.leg, strip) for strip in needs.values()}
                if layout.is_large:
                    kept[picture] = _round_about(needs)
                    _forget(painted, picture.moment % 2, kept[picture], slots)
                for (level, chunk), strip in needs.items():
                    slot, content = (picture.moment % 2, level, chunk % slots[level]), (pose.leg, strip, picture.moment)
                    if painted.get(slot) != content:
                        painted[slot] = content
                        chunks.append(Chunk(level, chunk, strip))
            before = weights
            yield Step(number, weights, new, in_view, kept)

    def with_strips(self, runs: list[range]) -> Iterator[tuple[Step, list[LegStrip], set[LegStrip]]]:
        """Each step, the strips that must arrive for it, and those to be held after it: in view, and needed again."""
        last_use = {strip: at for at, step in enumerate(self.steps(runs)) for strip in step.used(self.shots)}
        held: set[LegStrip] = set()
        for at, step in enumerate(self.steps(runs)):
            arriving = [strip for strip in step.used(self.shots) if strip not in held]
            if step.new:
                held = {strip for strip in held.union(arriving) & step.in_view if last_use[strip] > at}
            yield step, arriving, held

    def arrivals(self, runs: list[range]) -> list[LegStrip]:
        return [strip for _, arriving, _ in self.with_strips(runs) for strip in arriving]
