from pathlib import Path
from typing import Annotated

import typer

from deepzoom import checks, files
from deepzoom.cli import options, terminal
from deepzoom.cli.options import StyleFlags, Text, ViewFlags, flag, option
from deepzoom.errors import DeepZoomError, InputError


def _target(file: str | None, output: str | None, suffix: str, size: tuple[int, int]) -> Path:
    """`output` itself if it names a file; else a name after the view's, in that folder or this one."""
    if output is not None and not Path(output).is_dir():
        return Path(output)
    stem = Path(file).stem.removesuffix(".f3") if file else "mandelbrot"
    target = Path(output or ".") / f"{stem}{suffix}"
    is_input = file is not None and target.resolve() == Path(file).resolve()
    target = target.with_stem(f"{stem}-{size[0]}x{size[1]}") if is_input else target
    return target if output else options.unused(target)


def command(
    *,
    views: Annotated[
        list[str] | None, typer.Argument(metavar="[VIEW]...", help="Location files, or pictures that carry one.")
    ] = None,
    output: Annotated[
        Text, option("OUT", "A .png, .jpg, .webp, .tif, .npz or .exr file, or a folder.", "--output", "-o")
    ] = None,
    view: ViewFlags,
    size: options.Size = None,
    samples: Annotated[Text, option("N", "Samples for each pixel near the set.  [default: 1]")] = None,
    style: StyleFlags,
    annotate: Annotated[bool, flag("--annotate", "Mark the main nuclei with their periods and atom domains.")] = False,
    kind: Annotated[
        Text, option("SUFFIX", "The kind of file, when OUT is a folder.  [default: png]", "--format")
    ] = None,
    work: options.Work = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    tolerance: Annotated[
        Text, option("PIXELS", "For study: how far one skip may move a pixel; 0 turns skips off.  [default: 1e-5]")
    ] = None,
    bits: Annotated[Text, option("N", "For study: hold the reference to this many bits, enough or not.")] = None,
    stats: Annotated[bool, flag("--stats", "Say where the time and work went.")] = False,
) -> int:
    """Render a still."""
    sources: list[str | None] = [*views] if views else [None]
    if output is not None and (len(sources) > 1 or output.endswith("/")):
        if Path(output).suffix and not output.endswith("/") and not Path(output).is_dir():
            raise InputError(f"for several views, {output} must be a folder")
        with files.refusing(f"cannot write {output}"):
            Path(output).mkdir(parents=True, exist_ok=True)
    suffix = "." + (kind or "png").lstrip(".")
    if kind and output is not None and not Path(output).is_dir() and Path(output).suffix.lower() != suffix.lower():
        raise InputError(f"--format {kind} disagrees with {output}; it is for when OUT is a folder")
    status, written = 0, set()
    for file in sources:
        try:
            document = view.read(file)
            shape = checks.size(size or document.size or options.DEFAULT_SIZE)
            target = _target(file, output, suffix, shape)
            if target in written or any(
                other and other != file and Path(other).resolve() == target.resolve() for other in sources
            ):
                raise InputError(f"{file}: its picture would replace {target}, which this command also uses")
            from deepzoom.formats.fields import RAW
            from deepzoom.stills.render import render_file

            stored = None if target.suffix.lower() in RAW else document.samples
            extras = options.given(samples=samples or stored, work=work, threads=threads, scheduler=scheduler)
            extras |= options.given(tolerance=tolerance, bits=bits)
            result = render_file(
                document.require_view(), target, shape, style=style.over(document, file), annotate=annotate, **extras
            )
        except DeepZoomError as error:  # one bad file does not stop the rest
            status = max(status, terminal.report(error))
            continue
        written.add(target)
        if stats:
            terminal.say(str(result))
        print(target)
    return status
