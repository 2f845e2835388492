from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options
from deepzoom.cli.options import StyleFlags, Text, ViewFlags, flag, option
from deepzoom.support import files


@dataclass
class FilmFlags:
    """Each goes to `zoom_video` under its own name."""

    size: options.Size = None
    fps: Annotated[Text, option("N", "Frames a second, such as 60 or 24000/1001.  [default: 30]")] = None
    duration: Annotated[Text, option("SECONDS", "The film's length, such as 90 or 1:30.")] = None
    speed: Annotated[Text, option("N", "Doublings of zoom a second, evenly.")] = None
    pace: Annotated[
        Text, option("NAME", "directed hurries between a dive's stops and slows at each; even does not.")
    ] = None
    hold: Annotated[Text, option("SECONDS", "Rest at each end.  [default: 1]")] = None
    linger: Annotated[Text, option("SECONDS", "Slow down by this much at each of the dive's stops.")] = None
    reverse: Annotated[bool, flag("--reverse", "Zoom out.")] = False
    script: Annotated[Text, option("FILE", "A TOML file of camera keyframes.")] = None
    samples: Annotated[Text, option("N", "Samples a pixel at the corners; the centre has more.  [default: 1]")] = None
    motion_blur: Annotated[Text, option("0..1", "The share of a frame's time for which the shutter is open.")] = None
    codec: Annotated[Text, option("NAME", "h264, h265, av1, vp9 or prores.  [default: by suffix]")] = None
    quality: Annotated[Text, option("0..100", "Higher is better and larger.  [default: 75]")] = None
    effort: Annotated[
        Text, option("NAME", "Of the encoder: fast, or small for a slow one and the smallest file.  [default: fast]")
    ] = None
    audio: Annotated[Text, option("FILE", "Add this sound, cut to the film's length.")] = None
    preview: Annotated[bool, flag("--preview", "Make a small, quick draft.")] = False
    work: options.Work = None
    reference: options.Reference = None
    threads: options.Threads = None
    scheduler: options.Scheduler = None


def command(
    *,
    file: options.ViewFile = None,
    output: Annotated[
        Text,
        option(
            "OUT",
            "A .mp4, .mkv, .mov, .webm, .gif or .webp file, or a folder for frames.  [default: zoom.mp4]",
            "--output",
            "-o",
        ),
    ] = None,
    depth: Annotated[
        Text, option("ZOOM", "Dive from VIEW to a minibrot this deep, such as 1e50, and film that.")
    ] = None,
    seed: options.Seed = None,
    route: options.Route = None,
    view: ViewFlags,
    film: FilmFlags,
    colors: StyleFlags,
) -> None:
    """Film a zoom to a view, or to a minibrot that it finds."""
    if depth is None and file is None and not view.has_scale and film.script is None:
        raise dz.InputError("say where to go: a location file, --zoom with --re and --im, or --depth")
    target = view.read(file, film.size) if depth is None else view.read_start(file)
    output = output or str(files.unused(Path("zoom.mp4")))
    settings = options.given(depth=depth, seed=seed, route=route, **vars(film))
    is_styled = bool(options.given(**vars(colors)) or target.style_settings)
    dz.zoom_video(target, output, style=colors.over(target) if is_styled else None, **options.with_reference(settings))
    print(output)
