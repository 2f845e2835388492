from pathlib import Path
from typing import Annotated, Any

from deepzoom import progress
from deepzoom.cli import options, results
from deepzoom.cli.options import StyleFlags, Text, ViewFlags, flag, option
from deepzoom.errors import InputError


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
    style: options.DiveStyle = None,
    view: ViewFlags,
    size: options.Size = None,
    fps: Annotated[str, option("N", "Frames a second.  [default: 30]")] = "30",
    duration: Annotated[Text, option("SECONDS", "The film's length.")] = None,
    speed: Annotated[Text, option("N", "Doublings of zoom a second.  [default: 2]")] = None,
    hold: Annotated[Text, option("SECONDS", "Rest at each end.  [default: 1]")] = None,
    linger: Annotated[str, option("SECONDS", "Slow down by this much at each of the dive's stops.")] = "0",
    reverse: Annotated[bool, flag("--reverse", "Zoom out.")] = False,
    script: Annotated[Text, option("FILE", "A TOML file of camera keyframes.")] = None,
    colors: StyleFlags,
    samples: Annotated[str, option("N", "Samples a pixel at the corners; the centre has more.  [default: 1]")] = "1",
    motion_blur: Annotated[str, option("0..1", "The share of a frame's time for which the shutter is open.")] = "0",
    codec: Annotated[Text, option("NAME", "h264, h265, av1, vp9 or prores.  [default: by suffix]")] = None,
    quality: Annotated[str, option("0..100", "Higher is better and larger.  [default: 75]")] = "75",
    audio: Annotated[Text, option("FILE", "Add this sound, cut to the film's length.")] = None,
    preview: Annotated[bool, flag("--preview", "Make a small, quick draft.")] = False,
    work: options.Work = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Film a zoom to a view, or to a minibrot that it finds."""
    document, output = view.read(file), output or str(options.unused(Path("zoom.mp4")))
    if style is not None and style not in ("mix", "spiral", "julia", "morph"):
        raise InputError(f"unknown dive style {style!r}; use mix, spiral, julia or morph (--look chooses the colours)")
    if depth is None and (seed is not None or style is not None):
        raise InputError("--seed and --style choose a dive, so they need --depth")
    if depth is None and file is None and view.zoom is None and script is None:
        raise InputError("say where to go: a location file, --zoom with --re and --im, or --depth")

    from deepzoom.engine.cluster import connected
    from deepzoom.explore.dive import dive
    from deepzoom.explore.minibrot import stops_of
    from deepzoom.video.zoom import check_request, shoot

    settings: dict[str, Any] = {"fps": fps, "duration": duration, "speed": speed, "hold": hold, "linger": linger}
    settings |= {"samples": samples, "motion_blur": motion_blur, "quality": quality, "threads": threads}
    request = check_request(
        output,
        size or options.DEFAULT_SIZE,
        reverse=reverse,
        script=script,
        style=colors.over(document, file),
        codec=codec,
        audio=audio,
        preview=preview,
        work=work,
        **settings,
    )
    target, stops = document.require_view(), document.stops
    with connected(scheduler) as cluster:
        if depth is not None:
            path = dive(depth, target, **options.given(seed=seed, style=style))
            limit = target.iterations if view.iterations else None  # a file's limit suits its own depth, not this
            target, stops = path[-1].view().replace(iterations=limit), stops_of(path)
            progress.note("Found a minibrot of period {period:,} and size {size}.".format(**results.describe(path[-1])))
        shoot(target, stops, request, cluster)
    print(output)
