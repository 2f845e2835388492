"""Film a zoom."""

import dataclasses
import time
import warnings

from deepzoom.color import Style, look_for_seed
from deepzoom.engine import connected, warn_of_undecided
from deepzoom.errors import DeepZoomWarning
from deepzoom.formats import Location
from deepzoom.search import DEFAULT_ROUTE, Destination, dive, location_of
from deepzoom.support import checks, files, progress
from deepzoom.support.files import PathLike
from deepzoom.support.options import AsKeywords
from deepzoom.video.camera import camera_for
from deepzoom.video.encoding.codecs import FASTEST_GIF
from deepzoom.video.film import Film, FilmSpec
from deepzoom.video.options import FilmOptions
from deepzoom.video.output import choose_output, try_output, write_film
from deepzoom.view import View

_BYTES_PER_PIXEL = 500  # of a square as wide as the frame's diagonal: strips, levels and encoder
_TRIAL = Location(View(zoom=4), stops=(("2", 0.0),))  # whatever the destination, the camera must manage this much


def _check(options: FilmOptions) -> None:
    width, height = options.size
    checks.memory(f"a film of {width}x{height}", _BYTES_PER_PIXEL * options.samples * (width**2 + height**2) / 2)
    camera_for(_TRIAL, options)
    files.check_work_folder(options.work)


def _destination(start: Location, options: FilmOptions) -> Location:
    if options.depth is None:
        return start
    found = location_of(dive(options.depth, start.view, seed=options.seed or 0, style=options.route or DEFAULT_ROUTE))
    progress.note("Found a minibrot of period {period:,} and size {size}.".format(**found.facts))
    return found.with_view(iterations=start.view.iterations)


def _seeded_look(seed: int) -> Style:
    look, palette = look_for_seed(seed)
    progress.note(f"The seed chose `look={look}` `palette={palette}`.")
    return Style.preset(look).replace(palette=palette)


@AsKeywords(FilmOptions)
def zoom_video(target: Destination, path: PathLike, options: FilmOptions) -> None:
    """Film a zoom from the whole set.

    It hurries between a dive's stops and slows at each. With no stops it keeps an even speed.

    Args:
        target: A view, a location, a minibrot, or a dive. An iteration limit that it has is kept.
        path: A .mp4, .mkv, .mov, .webm, .gif or .webp file, or a folder for numbered frames.
        size: (width, height) in pixels.
        depth: First dive this deep from the target. With no style, the seed then chooses the look and palette.
        seed, route: Choose that dive, as the seed and style of `dive` do.
        fps: Frames a second.
        duration: The film's length in seconds.
        speed: Or an even speed, in doublings a second (default 2).
        pace: "directed", or "even" for an even speed whatever the stops.
        hold: Seconds of rest at each end (default 1).
        linger: Keep an even speed, but for so many seconds more at each stop.
        reverse: Zoom out.
        script: A TOML file of camera keyframes, in place of the timing above.
        style: The colours.
        samples: For each pixel at the corners. The centre has more.
        motion_blur: The share of a frame's time for which the shutter is open.
        codec: h264, h265, av1, vp9 or prores; by default, the usual one for the suffix.
        quality: From 0 to 100.
        effort: "fast", or "small" for the smallest file, slowly.
        audio: A sound file, which is cut to the film's length.
        preview: Make a small, quick draft.
        work: A folder from which an interrupted call resumes. With another style, camera or codec it iterates nothing.
        reference: What `reference` returned for a view nearby, to save computing an orbit.
        threads: How many to use; by default, every core.
        scheduler: A Dask scheduler's address or client, to run on. The result is the same.

    >>> dz.zoom_video(dz.View(re=0, im=1, zoom=30), "zoom.mp4", (64, 36), fps=5, duration=3)
    """
    started = time.monotonic()
    start = location_of(target)
    output = choose_output(path, options)
    if output.codec and output.codec.name == "gif" and options.fps > FASTEST_GIF:
        message = f"a GIF cannot hold {options.fps:g} frames a second, so it has {FASTEST_GIF}"
        warnings.warn(message, DeepZoomWarning, stacklevel=3)
        options = dataclasses.replace(options, fps=FASTEST_GIF)
    _check(options)
    try_output(output, options)
    if options.depth is not None and options.style is None and not start.style_settings:
        options = dataclasses.replace(options, style=_seeded_look(options.seed or 0))
    with connected(options.scheduler) as cluster:
        location = _destination(start, options).fitted(options.size)
        spec = FilmSpec(location.view, camera_for(location, options), options)
        if output.song:
            output.song.warn_unless_as_long_as(spec.frame_count / options.fps)
        film = Film(spec, cluster)
        write_film(film, output, started)
    warn_of_undecided(film.counts.undecided, film.counts.samples, film.counts.limit, location.view.iterations is None)
