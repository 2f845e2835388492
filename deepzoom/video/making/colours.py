"""How a film is coloured at each moment.

Colours that change are painted at some frames only, here called moments, and the frames between are blended. Moments
are so close that no more than a small step lies between two.
"""

import bisect
import dataclasses
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from deepzoom.color import (
    Colouring,
    Fit,
    MixedScale,
    Painter,
    Scale,
    Shader,
    ShaderPainter,
    Spacing,
    Style,
    linear_rgb,
    loop_of,
    mixed,
    to_srgb,
)
from deepzoom.kernels.picture import PALETTE_SIZE, TINT_SLOWNESS
from deepzoom.video.directing.curves import smoothstep
from deepzoom.video.directing.direction import Direction
from deepzoom.video.making.layout import Layout
from deepzoom.video.making.shader_steps import shader_steps
from deepzoom.video.making.shots import Shots
from deepzoom.video.making.survey import Survey

# The steps from one moment to the next. A blend is then within about 3 levels of 255 of the true colour.
_CYCLE_STEP, _LIGHT_STEP = 1 / 24, 15.0  # cycles of the palette, and degrees
_FADE_STEP = 1 / 6  # of any other change of style
_WAVE_STEP = 0.4  # iterations
_FADED = [each.name for each in dataclasses.fields(Style) if isinstance(each.default, float) and each.name != "density"]
QUANTILES = np.linspace(0.05, 0.95, 9)  # of the escape times of each octave


@dataclass(frozen=True)
class LegColours:
    scales: Mapping[Fit | None, Scale]
    times: np.ndarray  # by strip: those quantiles


def _partway(before: Style, after: Style, share: float) -> Style:
    """But for its palette and its spacing."""
    changes: dict[str, object] = {
        name: getattr(before, name) * (1 - share) + getattr(after, name) * share for name in _FADED
    }
    for name in ("line_color", "interior_color"):
        ends = linear_rgb([getattr(before, name), getattr(after, name)])
        changes[name] = to_srgb(mixed(ends[0], ends[1], share)).tolist()
    return before.replace(**changes)


class Colours:
    def __init__(
        self,
        direction: Direction,
        shots: Shots,
        layout: Layout,
        legs: Sequence[LegColours],
        surveys: Sequence[Survey],
        shader: Shader | None,
        fps: float,
    ) -> None:
        self._direction = direction
        self._styles = direction.styles
        self._shots = shots
        self._layout = layout
        self._legs = legs
        self._shader = shader
        self._fps = fps
        is_tinted = any(style.tint for style in self._styles.all)
        self._whole = TINT_SLOWNESS if is_tinted else 1  # cycles that change nothing
        self._visited = direction.camera.at(np.array([0.0, *(end for _, end in direction.changes)])).leg
        self._lit_at = self._lit_rotations()
        by_time = shader and shader_steps(shader, shots, layout, surveys, fps)
        self.shader_digest = by_time.digest if by_time else ""
        self._steps = np.append(0, np.cumsum(self._shader_steps(by_time.steps) if by_time else self._style_steps()))
        self._moments = self._chosen_moments()

    def _typical_times(self, time: float) -> np.ndarray:
        pose = self._direction.camera.at(np.array([time]))
        times = self._legs[pose.leg[0]].times
        return times[min(max(round(self._layout.corner(pose.depth[0]) + 0.5), 0), len(times) - 1)]

    def _spacing(self, style: Style, visit: int) -> Spacing:
        leg, fits = self._visited[visit], self._direction.fits
        return Spacing(self._legs[leg].scales[fits[leg] if fits else style.fit], style.density, style.cycle)

    def _cycles_between(self, before: Spacing, after: Spacing, time: float) -> float:
        times = self._typical_times(time)
        return self._whole * round(float(np.median(before(times) - after(times))) / self._whole)

    def _crossing_cycles(self, style: Style, crossing: int) -> float:
        middle = sum(self._direction.changes[crossing]) / 2
        return self._cycles_between(self._spacing(style, crossing), self._spacing(style, crossing + 1), middle)

    def _crossings_by(self, time: float) -> int:
        return sum(end <= time for _, end in self._direction.changes)

    def _spacing_at(self, style: Style, time: float) -> Spacing:
        """Between two places, each one's scale gives way to the next."""
        visit = self._crossings_by(time)
        if visit == len(self._direction.changes) or time <= self._direction.changes[visit][0]:
            return self._spacing(style, visit)
        start, end = self._direction.changes[visit]
        share = float(smoothstep(np.array((time - start) / (end - start))))
        spacings = self._spacing(style, visit), self._spacing(style, visit + 1)
        return Spacing(MixedScale(*spacings, share, cycles=self._crossing_cycles(style, visit)))

    def _change_cycles(self, number: int, time: float) -> float:
        """They make up for those that a crossing drops when it ends."""
        change, before = self._styles.changes[number], self._styles.all[number]
        middle = (change.start + change.end) / 2
        cycles = self._cycles_between(self._spacing_at(before, middle), self._spacing_at(change.after, middle), middle)
        then, now = self._crossings_by(middle), self._crossings_by(time)
        for crossing in range(min(then, now), max(then, now)):
            dropped = self._crossing_cycles(change.after, crossing) - self._crossing_cycles(before, crossing)
            cycles += dropped if now > then else -dropped
        return cycles

    def _lit_rotations(self) -> np.ndarray:
        """For each frame, the rotation at which the light comes from where the style says."""
        times, views = self._shots.times, self._direction.views
        if self._styles.is_lit_from_the_frame:
            return self._shots.rotations
        if len(views) == 1:  # so that it ends as that still, however a script turns it
            camera = self._direction.camera
            return np.full(len(times), camera.at(np.array([camera.duration])).rotate[0])
        rotations = np.full(len(times), views[self._visited[0]].rotate)
        for (start, end), (leaving, arriving) in zip(
            self._direction.changes, itertools.pairwise(self._visited), strict=True
        ):
            turn = (views[arriving].rotate - views[leaving].rotate + 180) % 360 - 180
            rotations += turn * smoothstep((times - start) / max(end - start, 1e-9))
        return rotations

    def _spread(self, before: Spacing, after: Spacing, cycles: float, time: float) -> float:
        """The most cycles by which colours in view differ from one spacing to the other."""
        times = self._typical_times(time)
        return float(abs(before(times) - after(times) - cycles).max())

    def _style_steps(self) -> np.ndarray:
        """From each frame to the next."""
        times, styles = self._shots.times, self._styles
        cycles = abs(np.diff(styles.offset(times)))
        is_lit = any(style.relief or style.slopes for style in styles.all)
        degrees = abs(np.diff(self._lit_at)) * is_lit
        others = np.zeros(len(times) - 1)
        for number, (before, change) in enumerate(zip(styles.all, styles.changes, strict=False)):
            shares = abs(np.diff(change.share(times)))
            spreads = [
                self._spread(
                    self._spacing_at(before, time),
                    self._spacing_at(change.after, time),
                    self._change_cycles(number, time),
                    time,
                )
                for time in np.linspace(change.start, change.end, 5)
            ]
            cycles += shares * (abs(change.after.offset - before.offset) + max(spreads))
            degrees += shares * abs(change.after.light - before.light) * is_lit
            others += shares / _FADE_STEP
        for crossing, (start, end) in enumerate(self._direction.changes):
            style, shares = styles.at(start), abs(np.diff(smoothstep((times - start) / max(end - start, 1e-9))))
            spacings = self._spacing(style, crossing), self._spacing(style, crossing + 1)
            spreads = [
                self._spread(*spacings, self._crossing_cycles(style, crossing), time)
                for time in np.linspace(start, end, 5)
            ]
            cycles += shares * max(spreads)
            others += shares / _FADE_STEP
        if (lags := abs(np.diff(styles.lag(times)))).any():
            typical = self._typical_times(0)
            cycles += lags * float(np.diff(self._spacing(styles.first, 0)(typical[0] + np.array([-1, 0])))[0])
            others += lags / _WAVE_STEP * bool(styles.first.waves)
        return np.max([cycles / _CYCLE_STEP, degrees / _LIGHT_STEP, others], axis=0)

    def _shader_steps(self, by_time: np.ndarray) -> np.ndarray:
        """It may make any use of a direction or an escape time."""
        turning = abs(np.diff(self._lit_at)) / _LIGHT_STEP
        return by_time + turning + abs(np.diff(self._styles.lag(self._shots.times))) / _WAVE_STEP

    def _chosen_moments(self) -> list[int]:
        """Among them are the frames at which a change starts or ends, so that colours at rest are exact."""
        is_changing = np.diff(self._steps) > 0
        edges = np.append(np.flatnonzero(np.diff(is_changing)) + 1, len(self._steps) - 1)
        moments = [0]
        while self._steps[moments[-1]] < self._steps[-1]:
            # The last frame that has its colours.
            start = int(np.searchsorted(self._steps, self._steps[moments[-1]], "right")) - 1
            furthest = int(np.searchsorted(self._steps, self._steps[start] + 1, "right")) - 1
            moments.append(max(min(furthest, int(edges[np.searchsorted(edges, start, "right")])), start + 1))
        return moments

    def blend(self, number: int) -> list[tuple[int, float]]:
        """The moments of which a frame is made, counted from 0, and their weights."""
        at = bisect.bisect(self._moments, number) - 1
        start = self._steps[self._moments[at]]
        if self._steps[number] == start:
            return [(at, 1.0)]
        share = float((self._steps[number] - start) / (self._steps[self._moments[at + 1]] - start))
        return [(at, 1 - share), (at + 1, share)]

    def painter(self, moment: int, leg: int, turn: float = 0.0) -> Colouring:
        """For samples whose directions are `turn` degrees short of those of the leg's strips."""
        number = self._moments[moment]
        time, styles, view = float(self._shots.times[number]), self._styles, self._direction.views[leg]
        turn += self._shots.handedness * (view.rotate - float(self._lit_at[number]))
        lag, offset = (float(each(np.array(time))) for each in (styles.lag, styles.offset))
        if self._shader:
            return ShaderPainter(self._shader, number / self._fps, turn, lag)

        done = sum(change.share(np.array(time)) == 1 for change in styles.changes)
        style = styles.all[done]
        spacing = self._spacing_at(style, time)
        scale, loop = MixedScale(spacing, spacing, lag=lag), None
        if done < len(styles.changes) and (share := float(styles.changes[done].share(np.array(time)))):
            after = styles.changes[done].after
            scale = MixedScale(spacing, self._spacing_at(after, time), share, lag, self._change_cycles(done, time))
            loop = loop_of(style.palette, PALETTE_SIZE).faded(loop_of(after.palette, PALETTE_SIZE), share)
            style = _partway(style, after, share)
        style = style.replace(offset=(style.offset + offset) % TINT_SLOWNESS, density=1, cycle=None)
        return Painter(style, scale, view.power, turn, loop)
