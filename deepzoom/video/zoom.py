"""Film a zoom."""

import dataclasses
import time
import warnings

from deepzoom import checks, files, progress
from deepzoom.engine import connected, warn_of_undecided
from deepzoom.errors import DeepZoomWarning
from deepzoom.files import PathLike
from deepzoom.formats import Location
from deepzoom.options import Spread
from deepzoom.search import DEFAULT_ROUTE, Destination, dive, location_of
from deepzoom.video.camera import camera_for
from deepzoom.video.codecs import FASTEST_GIF
from deepzoom.video.film import Film, Shot
from deepzoom.video.options import FilmOptions
from deepzoom.video.output import choose_output, write_film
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


@Spread(FilmOptions)
def zoom_video(target: Destination, path: PathLike, options: FilmOptions) -> None:
    """Film a zoom from the whole set to a view, a location, a minibrot, or the last minibrot of a dive.

    With a `depth`, it first dives that deep from the target, by a `seed` and a `route` (the `style` of
    `dive`). An iteration limit that the target has is kept.

    `path` is a .mp4, .mkv, .mov, .webm, .gif or .webp file, or a folder for numbered frames. Timing
    is by `duration` (seconds) or `speed` (doublings a second; default 2), with a `hold` at each end
    and `linger` seconds at each of a dive's stops; or by a TOML `script`. `reverse` zooms out.
    `motion_blur` is the share of a frame's time for which the shutter is open. `preview` makes a
    small, quick draft, and `effort="small"` the smallest file, slowly.
    With a `work` folder, an interrupted call resumes, and a call with another
    style, camera or codec iterates nothing.
    """
    started = time.monotonic()
    start, output = location_of(target), choose_output(path, options)
    if output.codec and output.codec.name == "gif" and options.fps > FASTEST_GIF:
        message = f"a GIF cannot hold {options.fps:g} frames a second, so it has {FASTEST_GIF}"
        warnings.warn(message, DeepZoomWarning, stacklevel=3)
        options = dataclasses.replace(options, fps=FASTEST_GIF)
    _check(options)
    with connected(options.scheduler) as cluster:
        location = _destination(start, options)
        film = Film(Shot(location.view, camera_for(location, options), options), cluster)
        write_film(film, output, started)
    warn_of_undecided(film.census.undecided, film.census.samples, film.census.limit, location.view.iterations is None)
