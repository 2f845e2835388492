"""Film a zoom."""

import dataclasses
import time

from deepzoom.engine import connected
from deepzoom.errors import warn
from deepzoom.support.files import PathLike
from deepzoom.support.options import AsKeywords
from deepzoom.support.watching import watched
from deepzoom.video.encoding.codecs import FASTEST_GIF
from deepzoom.video.options import FilmOptions
from deepzoom.video.output import choose_output, try_output, write_film
from deepzoom.video.planning import Target, plan, song_of
from deepzoom.video.results import Video


@watched
@AsKeywords(FilmOptions)
def zoom_video(target: Target, path: PathLike, options: FilmOptions) -> Video:
    """Film a zoom from the whole set. Returns the `Video`, which plays in a notebook.

    It hurries between a dive's stops and slows at each. With no stops it keeps an even speed.

    Args:
        target: A view, a location, a minibrot, or a dive; or a list of those, for a tour. An iteration limit is kept.
        path: A .mp4, .mkv, .mov, .webm, .gif or .webp file, a folder for numbered frames, or a .png for one frame.
        size: (width, height) in pixels.
        depth: First dive this deep from the target. With no style, the seed then chooses the look and palette.
        seed, route: Choose that dive, as they do in `dive`.
        fps: Frames a second.
        duration: The film's length in seconds, or "audio" for that of the sound.
        speed: Or an even speed, in doublings a second (default 2).
        pace: "directed", or "even" for an even speed whatever the stops.
        hold: Seconds of rest at the start and at each place (default 1).
        linger: Keep an even speed, but for so many seconds more at each stop.
        reverse: Zoom out.
        bpm: Beats a minute, on which arrivals then fall; or "auto" to find the beats of the sound.
        loop: Make an endless zoom at the Misiurewicz point nearest the centre.
        script: A TOML file of keyframes, or a list of dicts such as `{"time": 20, "stop": 2, "palette": "ember"}`.
            Their keys: time or beat; stop, depth or place; rotate, hold, ease, text, look, and any field of a style.
        style: The colours: a style or the name of a look. In a tour, by default each location's own.
        shader: Or a function that colours samples, as in `render_file`. A second parameter is given the film's time,
            if it has no default or is called `time` or `t`. Colours that change slowly are blended between calls.
        flow: Cycles a second by which the palette moves.
        title, counter: An opening title; whether to show the zoom in a corner.
        font: A TrueType or OpenType file for those and for a script's text.
        samples: For each pixel at the corners. The centre has more.
        motion_blur: The share of a frame's time for which the shutter is open.
        part: Make only the frames between two times, such as "0:40-0:50" or (40, 50), or the one at a time.
        codec: h264, h265, av1, vp9 or prores; by default, the usual one for the suffix.
        bits: Of each channel: 8, 10 in a video, or 16 in numbered frames.
        quality: From 0 to 100.
        effort: "fast", or "small" for the smallest file, slowly.
        audio: A sound file, which is cut to the film's length.
        preview: Make a small, quick draft.
        work: A folder from which an interrupted call resumes. Its strips serve any other style, camera or codec.
        reference: What `reference` returned for a view nearby, to save computing an orbit.
        threads: How many to use; by default, every core.
        scheduler: A Dask scheduler's address or client, to run on. The result is the same.

    >>> video = dz.zoom_video(dz.View(re=0, im=1, zoom=30), "zoom.mp4", (64, 36), fps=5, duration=3)
    """
    started = time.monotonic()
    song = song_of(options)
    output = choose_output(path, options, song)
    if output.codec and output.codec.name == "gif" and options.fps > FASTEST_GIF:
        message = f"a GIF cannot hold {options.fps:g} frames a second, so it has {FASTEST_GIF}"
        warn(message)
        options = dataclasses.replace(options, fps=FASTEST_GIF)
    try_output(output, options)
    planned = plan(target, options, song)
    with planned.compiling(output.format), connected(options.scheduler) as cluster:
        film = planned.film(cluster)
        if output.song and options.part is None:
            output.song.warn_unless_as_long_as(len(film.numbers) / options.fps)
        write_film(film, output, started)
    film.warn_of_undecided()
    return Video(output.path, len(film.numbers), options.fps)
