from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import deepzoom as dz
from deepzoom.cli import options
from deepzoom.cli.options import StyleFlags, Text, ViewFlags, flag, option
from deepzoom.support import files, machine


@dataclass
class FilmFlags:
    """Each goes to `zoom_video` under its own name."""

    size: options.Size = None
    fps: Annotated[Text, option("N", "Frames a second, such as 60 or 24000/1001.  [default: 30]")] = None
    duration: Annotated[
        Text, option("SECONDS", "The film's length, such as 90 or 1:30; or audio, for that of the sound.")
    ] = None
    speed: Annotated[Text, option("N", "Doublings of zoom a second, evenly.")] = None
    pace: Annotated[
        Text, option("NAME", "directed hurries between a dive's stops and slows at each; even does not.")
    ] = None
    hold: Annotated[Text, option("SECONDS", "Rest at the start and at each place.  [default: 1]")] = None
    linger: Annotated[Text, option("SECONDS", "Slow down by this much at each of the dive's stops.")] = None
    reverse: Annotated[bool, flag("--reverse", "Zoom out.")] = False
    script: Annotated[Text, option("FILE", "A TOML file of keyframes, for the camera, the colours and text.")] = None
    bpm: Annotated[Text, option("N", "Arrive on the beats of this tempo; auto finds them in the sound.")] = None
    loop: Annotated[bool, flag("--loop", "An endless zoom at the Misiurewicz point nearest the centre.")] = False
    flow: Annotated[Text, option("RATE", "Move the palette by so many cycles a second.")] = None
    shader: options.Shader = None
    title: Annotated[Text, option("TEXT", "An opening title.")] = None
    counter: Annotated[bool, flag("--counter", "Show the zoom in a corner.")] = False
    font: Annotated[Text, option("FILE", "A TrueType or OpenType font for all text.")] = None
    part: Annotated[Text, option("TIMES", "Make only 0:40-0:50 of the film, say, or the one frame at 0:40.")] = None
    samples: Annotated[Text, option("N", "Samples a pixel at the corners; the centre has more.  [default: 1]")] = None
    motion_blur: Annotated[Text, option("0..1", "The share of a frame's time for which the shutter is open.")] = None
    codec: Annotated[Text, option("NAME", "h264, h265, av1, vp9 or prores.  [default: by suffix]")] = None
    bits: Annotated[Text, option("N", "Of each channel: 8, 10 in a video, or 16 in numbered frames.")] = None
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
    views: Annotated[list[str] | None, typer.Argument(metavar="[VIEW]...", help=options.VIEW_HELP)] = None,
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
    """Film a zoom to a view, a tour of several, or a dive to a minibrot that it finds."""
    sources: list[str | None] = [*views] if views else [None]
    if (
        depth is None
        and not views
        and not view.has_scale
        and film.script is None
        and not (film.loop and view.has_centre)
    ):
        raise dz.InputError("say where to go: a location file, --zoom with --re and --im, or --depth")
    if len(sources) > 1 and view.has_centre:
        raise dz.InputError("--re and --im would put every place of the tour at one point")
    places = [view.read(file, film.size) if depth is None else view.read_start(file) for file in sources]
    output = output or str(files.unused(Path("zoom.mp4")))
    settings = options.with_files(options.given(depth=depth, seed=seed, route=route, **vars(film)))
    machine.keep_freed_memory()
    if len(places) > 1 and film.script is None:
        dz.zoom_video([place.with_style(colors.over(place)) for place in places], output, **settings)
    else:
        is_styled = bool(options.given(**vars(colors)) or (places[0].style_settings and len(places) == 1))
        dz.zoom_video(places, output, style=colors.over(places[0]) if is_styled else None, **settings)
    print(output)
