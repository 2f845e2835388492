"""A film: every frame of one direction, before encoding."""

import contextlib
import dataclasses
import math
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager

import numpy as np

from deepzoom.color import ending_as, is_textured, still_scale, zoom_scale
from deepzoom.engine import Cluster, Setup, flat_grid, warn_of_undecided
from deepzoom.formats import WorkFolder
from deepzoom.search import moved_view
from deepzoom.support import workers
from deepzoom.video.directing.direction import Direction
from deepzoom.video.making.colours import QUANTILES, Colours, LegColours
from deepzoom.video.making.flats import Format, Pixels
from deepzoom.video.making.layout import Layout
from deepzoom.video.making.lettering import Lettering
from deepzoom.video.making.maker import FrameMaker, SampleCounts
from deepzoom.video.making.sampling import TOLERANCE
from deepzoom.video.making.schedule import Schedule
from deepzoom.video.making.shots import Pose, Shots
from deepzoom.video.making.stills import grid_at, scale_samples
from deepzoom.video.making.strips import Strips
from deepzoom.video.making.survey import Survey, survey_of, warn_if_empty
from deepzoom.video.options import FilmOptions
from deepzoom.view import View, log2_of

_BYTES_AHEAD, _MOST_AHEAD = 60e6, 16  # of frames that wait for the encoder


class Film:
    def __init__(
        self,
        direction: Direction,
        options: FilmOptions,
        lettering: Lettering | None = None,
        cluster: Cluster | None = None,
    ) -> None:
        """Surveys the zoom, and warns if it ends on nothing."""
        self.direction = direction
        self.options = options
        self.cluster = cluster
        self.counts = SampleCounts()
        styles, shader = direction.styles.all, options.chosen_shader
        atoms, interior = (
            not shader and any(getattr(style, name) for style in styles) for name in ("atoms", "interior")
        )
        self._setup = Setup(1, atoms, interior, TOLERANCE, phase=bool(shader) or any(map(is_textured, styles)))
        oversampling = math.sqrt(options.samples)
        self.shots = Shots(direction, Layout(options.size, oversampling, (0, 0)), options)
        self.numbers = options.frames_of(len(self.shots.times))
        legs = range(len(direction.views))
        self.strips = [self._strips(leg) for leg in legs]
        kept_width = self.strips[0].first_release.width
        self.layouts = [Layout(options.size, oversampling, self._depths(leg), kept_width) for leg in legs]
        self.surveys = [self._survey(leg) for leg in legs]
        self.leg_colours = [self._colours(leg) for leg in legs]
        self.restyle(direction, lettering)

    def restyle(self, direction: Direction, lettering: Lettering | None) -> None:
        """The direction must have the same camera and fits, and need no other samples."""
        self.direction = direction
        shader, fps = self.options.chosen_shader, self.options.fps
        self.colours = Colours(direction, self.shots, self.layouts[0], self.leg_colours, self.surveys, shader, fps)
        self.schedule = Schedule(self.shots, self.colours, self.layouts)
        self.maker = FrameMaker(self.schedule, lettering, max(style.line_width for style in direction.styles.all))

    def _depths(self, leg: int) -> tuple[float, float]:
        """A place that falls between two frames has none of its own."""
        depths = self.shots.depths[self.shots.legs == leg]
        return (float(depths.min()), float(depths.max())) if len(depths) else (0.0, 0.0)

    def _strips(self, leg: int) -> Strips:
        view, options, setup = self.direction.views[leg], self.options, self._setup
        job = {"view": dataclasses.asdict(view), "atoms": setup.atoms, "interior": setup.interior}
        folder = None if options.work is None else WorkFolder(options.work, "strips", job)
        past = math.ceil(max(self._depths(leg)[1] - log2_of(view.zoom) - 1e-6, 0))  # a script may go deeper
        frame = flat_grid(view, options.size)
        return Strips.of(
            view, dataclasses.replace(frame, exponent=frame.exponent - past), setup, folder, options.reference
        )

    def _survey(self, leg: int) -> Survey:
        view, layout, strips = self.direction.views[leg], self.layouts[leg], self.strips[leg]
        with workers.Pool(self.options.thread_count) as pool:
            survey = survey_of(
                max(log2_of(view.zoom), self._depths(leg)[1] - 1e-6), layout, strips, strips.folder, pool
            )
        warn_if_empty(survey, view, layout, self._depths(leg)[1], self._setup.interior)
        return survey

    def _fitted_pose(self, leg: int) -> Pose:
        """Whose still has the leg's colours: its place, unless the camera stops short of that or goes far beyond."""
        view, deepest = self.direction.views[leg], self._depths(leg)[1]
        own = Pose(leg, log2_of(view.zoom), view.rotate, 0j)
        frames = np.flatnonzero((self.shots.legs == leg) & (self.shots.depths == deepest))
        is_passed = 1e-6 < deepest - own.depth < 1 and len(self.direction.views) > 1
        return own if self.options.loop or is_passed or not len(frames) else self.shots.pose(frames[-1])

    def _colours(self, leg: int) -> LegColours:
        survey, layout, fits = self.surveys[leg], self.layouts[leg], self.direction.fits
        escaped = [times[np.isfinite(times)] for times in survey.times] or [np.zeros(0)]
        quantiles = np.array([np.quantile(times if len(times) else 0, QUANTILES) for times in escaped])
        if self.options.shader:
            return LegColours({}, quantiles)
        zoom = zoom_scale(survey.times, survey.distances * layout.radius)
        times, distances = scale_samples(self.strips[leg], self._fitted_pose(leg), layout, self.options.thread_count)
        wanted = {fits[leg]} if fits else {style.fit for style in self.direction.styles.all}
        if not np.isfinite(times).any():  # its still has no colours to keep
            return LegColours(dict.fromkeys(wanted, zoom), quantiles)
        return LegColours(
            {fit: ending_as(zoom, still_scale(times, distances, fit), times.min()) for fit in wanted}, quantiles
        )

    @property
    def destination(self) -> View:
        return self.direction.views[self.direction.camera.at(np.array([self.direction.camera.duration])).leg[0]]

    def view_of(self, number: int) -> View:
        """What a frame shows."""
        pose = self.shots.pose(number)
        view = self.direction.views[pose.leg]
        grid = grid_at(view, pose, self.options.size[1], (1, 1))
        if view.stretch != 1:  # which turns with the picture, and a view gives its angle in the frame
            view = view.replace(stretch_angle=view.stretch_angle + view.rotate - pose.rotate)
        return moved_view(view, pose.depth, pose.rotate, complex(grid.row_offsets[0]), grid.exponent)

    def frames(self, runs: list[range], form: Format) -> Generator[Pixels, None, None]:
        """Made here. A cluster computes their strips."""
        return self.maker.frames(runs, form, self.strips, self.options.thread_count, self.counts, self.cluster)

    def running(self, runs: list[range], form: Format) -> AbstractContextManager[Iterator[Pixels]]:
        """The frames, made a little ahead of whatever takes them. The work stops when the block ends."""
        frames = self.frames(runs, form)
        ahead = min(max(round(_BYTES_AHEAD / (2 * math.prod(self.options.size))), 2), _MOST_AHEAD)
        return contextlib.closing(frames) if self.options.thread_count == 1 else workers.ahead(frames, ahead)

    def warn_of_undecided(self) -> None:
        is_automatic = all(view.iterations is None for view in self.direction.views)
        warn_of_undecided(self.counts.undecided, self.counts.samples, self.counts.limit, is_automatic)
