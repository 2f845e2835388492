from typing import Annotated

import typer

import deepzoom as dz
from deepzoom.cli import options
from deepzoom.cli.options import StyleFlags, Text, ViewFlags, option
from deepzoom.support import progress


def _announce(address: str) -> None:
    print(address, flush=True)
    progress.note("The explorer is at that address. Press Ctrl-C to end it.")


def command(
    *,
    file: options.ViewFile = None,
    port: Annotated[Text, option("N", "The port on 127.0.0.1.  [default: any that is free]")] = None,
    browser: Annotated[bool, typer.Option("--browser/--no-browser", help="Open the page.")] = True,
    out: Annotated[Text, option("FOLDER", "Where its pictures, films and locations go.  [default: here]")] = None,
    view: ViewFlags,
    style: StyleFlags,
) -> None:
    """Explore by hand, in a browser."""
    is_given = file is not None or options.given(**vars(view), **vars(style))
    start = view.read(file) if is_given else None
    start = start and start.with_style(style.over(start))
    dz.explore(start, browser=browser, ready=_announce, **options.given(port=port, out=out))
