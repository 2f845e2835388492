from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import StyleFlags, Text, ViewFlags, flag, option
from deepzoom.support import checks, files


@dataclass
class StillFlags:
    """Each goes to `render_file` under its own name."""

    size: options.Size = None
    samples: Annotated[Text, option("N", "Samples for each pixel near the set.  [default: 4]")] = None
    shader: options.Shader = None
    annotate: Annotated[bool, flag("--annotate", "Mark the main nuclei with their periods and atom domains.")] = False
    rays: Annotated[Text, option("ANGLES", "Draw these external rays, such as 1/7,2/7 or .01(011).")] = None
    phase: Annotated[bool, flag("--phase", "In raw data, keep the phase, which stripes and field lines need.")] = False
    work: options.Work = None
    reference: options.Reference = None
    threads: options.Threads = None
    scheduler: options.Scheduler = None
    tolerance: Annotated[
        Text, option("PIXELS", "For study: how far one skip may move a pixel; 0 turns skips off.  [default: 1e-5]")
    ] = None
    bits: Annotated[Text, option("N", "For study: hold the reference to this many bits, enough or not.")] = None


def _target(file: str | None, output: str | None, suffix: str, size: tuple[int, int]) -> Path:
    """`output` itself if it names a file; else a name after the view's, in that folder or this one."""
    if output is not None and not Path(output).is_dir():
        return Path(output)
    stem = Path(file).stem.removesuffix(".f3") if file and options.is_file(file.partition("#")[0]) else "mandelbrot"
    target = Path(output or ".") / f"{stem}{suffix}"
    is_input = file is not None and target.resolve() == Path(file).resolve()
    target = target.with_stem(f"{stem}-{size[0]}x{size[1]}") if is_input else target
    return target if output else files.unused(target)


def _suffix(output: str | None, kind: str | None, is_batch: bool) -> str:
    """That of the files in a folder, which is made if it is wanted."""
    if output is not None and (is_batch or output.endswith("/")):
        if Path(output).suffix and not output.endswith("/") and not Path(output).is_dir():
            raise dz.InputError(f"for several views, {output} must be a folder")
        with files.refusing(f"cannot write {output}"):
            Path(output).mkdir(parents=True, exist_ok=True)
    suffix = "." + (kind or "png").lstrip(".")
    if kind and output is not None and not Path(output).is_dir() and Path(output).suffix.lower() != suffix.lower():
        raise dz.InputError(f"--format {kind} disagrees with {output}; it is for when OUT is a folder")
    return suffix


def command(
    *,
    views: Annotated[list[str] | None, typer.Argument(metavar="[VIEW]...", help=options.VIEW_HELP)] = None,
    output: Annotated[
        Text, option("OUT", "A .png, .jpg, .webp, .tif, .npz or .exr file, or a folder.", "--output", "-o")
    ] = None,
    view: ViewFlags,
    still: StillFlags,
    style: StyleFlags,
    kind: Annotated[
        Text, option("SUFFIX", "The kind of file, when OUT is a folder.  [default: png]", "--format")
    ] = None,
    stats: Annotated[bool, flag("--stats", "Say where the time and work went.")] = False,
) -> int:
    """Render a still."""
    sources: list[str | None] = [*views] if views else [None]
    suffix = _suffix(output, kind, len(sources) > 1)
    status = 0
    written = set()
    for file in sources:
        try:
            location = view.read(file, still.size)
            size = checks.size(still.size or location.size or options.DEFAULT_SIZE)
            target = _target(file, output, suffix, size)
            if target in written or any(
                other and other != file and Path(other).resolve() == target.resolve() for other in sources
            ):
                raise dz.InputError(f"{file}: its picture would replace {target}, which this command also uses")
            samples = still.samples or (None if options.is_raw(target) else location.samples)
            settings = options.given(**vars(still) | {"size": size, "samples": samples})
            result = dz.render_file(location.view, target, style=style.over(location), **options.with_files(settings))
        except dz.DeepZoomError as error:  # one bad file does not stop the rest
            status = max(status, terminal.report(error))
            continue
        written.add(target)
        if stats:
            terminal.say(str(result))
        print(target)
    return status
