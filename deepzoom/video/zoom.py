"""Film a zoom."""

import math
import shutil
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from deepzoom import checks, files, progress, workers
from deepzoom.color.style import Style, check_style
from deepzoom.engine.cluster import Cluster, connected
from deepzoom.engine.limit import warn_of_undecided
from deepzoom.engine.scene import Options
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.explore.minibrot import Minibrot, stops_of
from deepzoom.files import PathLike
from deepzoom.video.camera import Camera, Pose, flight
from deepzoom.video.codecs import DEFAULT_QUALITY
from deepzoom.video.film import Film, Shot
from deepzoom.video.output import Output, check_output, write_film
from deepzoom.video.script import load_script
from deepzoom.video.strips import BYTES_PER_SAMPLE
from deepzoom.view import View, log2_of

MOST_FRAMES = 5_000_000
_BYTES_PER_PIXEL = 500  # of a square as wide as the frame's diagonal: strips, levels and encoder
_DRAFT_HEIGHT, _DRAFT_FPS = 270, 15
_FRAME_SECONDS_A_PIXEL = 1.2e-8  # on one core


@dataclass(frozen=True)
class Request:
    """A film's options, checked before it is known where the film goes."""

    output: Output
    size: tuple[int, int]
    fps: float
    duration: float | None
    speed: float | None
    hold: float | None
    linger: float
    reverse: bool
    script: PathLike | None
    style: Style
    samples: int
    shutter: float
    work: PathLike | None
    threads: int

    def camera(self, view: View, stops: Sequence[tuple[str, float]]) -> Camera:
        end = Pose(log2_of(view.zoom), view.rotate)
        # The film is centred on its destination, so the whole set needs room on the far side.
        reach = abs(complex(float(view.re), float(view.im))) + (1.3 if view.power == 2 else 1.2)
        start = Pose(min(math.log2(2 / max(reach, 2)), end.depth), 0.0)
        if self.script is not None:
            camera = load_script(self.script, start, end)
        else:
            poses = [Pose(log2_of(zoom), rotate) for zoom, rotate in stops]
            camera = flight(start, end, poses, self.duration, self.speed, self.hold, self.linger)
        if camera.duration * self.fps > MOST_FRAMES:
            raise InputError(f"the film would have {camera.duration * self.fps:,.0f} frames, more than {MOST_FRAMES:,}")
        return camera.reversed() if self.reverse else camera


def check_request(
    path: PathLike,
    size: Any,
    *,
    fps: float,
    duration: float | None,
    speed: float | None,
    hold: float | None,
    linger: float,
    reverse: bool,
    script: PathLike | None,
    style: Style | None,
    samples: int,
    motion_blur: float,
    codec: str | None,
    quality: int,
    audio: PathLike | None,
    preview: bool,
    work: PathLike | None,
    threads: int | None,
) -> Request:
    size, fps = checks.size(size), checks.between("fps", fps, 0.1, 240)
    samples, quality = checks.integer("samples", samples, 1, 64), checks.integer("quality", quality, 0, 100)
    if checks.flag("preview", preview):
        shrink = max(min(size) / _DRAFT_HEIGHT, 1)
        size = 2 * math.ceil(size[0] / shrink / 2), 2 * math.ceil(size[1] / shrink / 2)
        fps, samples, motion_blur = min(fps, _DRAFT_FPS), 1, 0
    output = check_output(path, codec, quality, preview, audio, size, fps)
    checks.memory(f"a film of {size[0]}x{size[1]}", _BYTES_PER_PIXEL * samples * (size[0] ** 2 + size[1] ** 2) / 2)
    if duration is not None and speed is not None:
        raise InputError("give a duration or a speed, not both")
    linger = checks.between("linger", linger, 0, 1e6)
    if script is not None and (linger or (duration, speed, hold) != (None, None, None)):
        raise InputError("a script sets the timing itself: leave out duration, speed, hold and linger")
    request = Request(
        output,
        size,
        fps,
        None if duration is None else checks.between("duration", checks.positive("duration", duration), 1e-3, 1e9),
        None if speed is None else checks.between("speed", checks.positive("speed", speed), 1e-6, 1e6),
        None if hold is None else checks.between("hold", hold, 0, 1e6),
        linger,
        checks.flag("reverse", reverse),
        script,
        check_style(style),
        samples,
        checks.between("motion_blur", motion_blur, 0, 1),
        work,
        workers.thread_count(threads),
    )
    request.camera(View(zoom=4), [("2", 0.0)])  # whatever the destination, this much must work
    files.check_work_folder(work)
    return request


def _announce(film: Film, request: Request) -> None:
    """Say what the job will cost, and warn if the disk looks too small."""
    shot, codec, to_compute = film.shot, request.output.codec, film.samples_to_compute()
    pixels = shot.frame_count * math.prod(shot.size)
    seconds = to_compute * film.seconds_a_sample
    seconds += pixels * (_FRAME_SECONDS_A_PIXEL + 1 / (codec.pixels_a_second if codec else 1e7)) / request.threads
    film_bytes = pixels * (codec.bits_a_pixel if codec else 14) / 8
    needs = {request.output.path.parent: 2 * film_bytes}
    space = f"{math.ceil(film_bytes / 1e6):,} MB"
    if request.work is not None:
        needs[Path(request.work)] = to_compute * BYTES_PER_SAMPLE + film_bytes
        space += f", and {needs[Path(request.work)] / 1e6:,.0f} MB more in the work folder"
    wait = (
        f"{math.ceil(seconds)} s"
        if seconds < 100
        else f"{seconds / 60:.0f} min"
        if seconds < 6000
        else f"{seconds / 3600:.1f} h"
    )
    frames = f"{shot.frame_count:,} frames" if shot.frame_count > 1 else "One frame"
    progress.note(f"{frames} ({shot.frame_count / shot.fps:.1f} s). Expect roughly {wait} and {space}.")
    for folder, needed in needs.items():
        if needed > (free := shutil.disk_usage(folder).free):
            warnings.warn(f"{folder} has only {free / 1e6:,.0f} MB free", DeepZoomWarning, stacklevel=4)


def shoot(view: View, stops: Sequence[tuple[str, float]], request: Request, cluster: Cluster | None) -> None:
    if request.linger and not stops:
        raise InputError("linger needs the stops of a dive, and this destination has none")
    camera = request.camera(view, stops)
    shot = Shot(view, camera, request.style, request.size, request.fps, request.samples, request.shutter)
    film = Film(shot, Options(request.threads, cluster=cluster), request.work)
    _announce(film, request)
    write_film(film, request.output, request.work)
    warn_of_undecided(film.undecided, film.sampled, film.limit, view.iterations is None)


def zoom_video(
    target: View | Minibrot | Sequence[Minibrot],
    path: PathLike,
    size: tuple[int, int] = (1280, 720),
    *,
    fps: float = 30,
    duration: float | None = None,
    speed: float | None = None,
    hold: float | None = None,
    linger: float = 0,
    reverse: bool = False,
    script: PathLike | None = None,
    style: Style | None = None,
    samples: int = 1,
    motion_blur: float = 0,
    codec: str | None = None,
    quality: int = DEFAULT_QUALITY,
    audio: PathLike | None = None,
    preview: bool = False,
    work: PathLike | None = None,
    threads: int | None = None,
    scheduler: Any = None,
) -> None:
    """Film a zoom from the whole set to a view, a minibrot, or the last minibrot of a dive.

    `path` is a .mp4, .mkv, .mov, .webm, .gif or .webp file, or a folder for numbered frames. Timing
    is by `duration` (seconds) or `speed` (doublings a second; default 2), with a `hold` at each end
    and `linger` seconds at each of a dive's stops; or by a TOML `script`. `reverse` zooms out.
    `motion_blur` is the share of a frame's time for which the shutter is open. `preview` makes a
    small, quick draft. With a `work` folder, an interrupted call resumes, and a call with another
    style, camera or codec iterates nothing.
    """
    chain = [target] if isinstance(target, Minibrot) else target
    if isinstance(chain, View):
        view, stops = chain, stops_of([])
    elif isinstance(chain, Sequence) and chain and all(isinstance(stop, Minibrot) for stop in chain):
        view, stops = chain[-1].view(), stops_of(chain)
    else:
        raise InputError(f"target must be a View, a Minibrot or a dive, not {type(target).__name__}")
    request = check_request(
        path,
        size,
        fps=fps,
        duration=duration,
        speed=speed,
        hold=hold,
        linger=linger,
        reverse=reverse,
        script=script,
        style=style,
        samples=samples,
        motion_blur=motion_blur,
        codec=codec,
        quality=quality,
        audio=audio,
        preview=preview,
        work=work,
        threads=threads,
    )
    with connected(scheduler) as cluster:
        shoot(view, stops, request, cluster)
