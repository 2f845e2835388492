"""The command line: parse, call the public API, print. One module a command."""

import sys
from typing import Annotated

import typer

import deepzoom as dz
from deepzoom.cli import (
    area,
    bench,
    color,
    convert,
    dive,
    explore,
    find,
    info,
    keyframes,
    reference,
    render,
    terminal,
    verify,
    zoom,
)
from deepzoom.cli.help import GroupedCommand
from deepzoom.cli.options import expanded

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _module in (zoom, explore, render, dive, find, color, keyframes, reference, info, convert, verify, bench, area):
    app.command(_module.__name__.rpartition(".")[2], cls=GroupedCommand)(expanded(_module.command))


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False
) -> None:
    """Deep zooms of the Mandelbrot set and its higher powers.

    Try: deepzoom zoom --depth 1e20 -o zoom.mp4, or deepzoom explore
    """
    if version:
        print(dz.__version__)
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit status."""
    terminal.note_typed_flags(arguments)
    try:
        with terminal.display():
            return int(app(arguments, prog_name="deepzoom", standalone_mode=False) or 0)
    except dz.DeepZoomError as error:
        return terminal.report(error)
    except (KeyboardInterrupt, typer.Abort):
        return terminal.INTERRUPTED
    except MemoryError:
        return terminal.report(dz.DeepZoomError("out of memory; try a smaller size"))
    except Exception as error:
        if not hasattr(error, "format_message"):  # the base of usage errors differs between Typer's versions
            raise
        terminal.say(f"error: {error.format_message()}")
        return 2


def main() -> None:
    terminal.accept_any_text()
    terminal.watch_for_interrupt()
    status = run(sys.argv[1:])
    if status == terminal.INTERRUPTED:
        terminal.leave_now()
    sys.exit(status)
