import dataclasses
import json
from typing import Annotated

from deepzoom import checks
from deepzoom.cli import options, plots, terminal
from deepzoom.cli.options import Text, option
from deepzoom.errors import InputError


def _powers(texts: list[str]) -> list[int]:
    powers: list[int] = []
    for part in ",".join(texts).split(","):
        first, _, last = part.partition("-") if part.find("-") > 0 else (part, "", part)
        if checks.power(last) < checks.power(first):
            raise InputError(f"a range of powers must rise, unlike {checks.brief(part)}")
        powers += range(checks.power(first), checks.power(last) + 1)
    return list(dict.fromkeys(powers))


def command(
    *,
    power: Annotated[list[str] | None, option("K", "A power, or several, such as 2-8,16,32.  [default: 2]")] = None,
    uncertainty: Annotated[Text, option("U", "Refine until the uncertainty is at most this.  [default: 1e-4]")] = None,
    plot: Annotated[Text, option("FILE", "Plot the areas against the main component's and π.")] = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Estimate the area of the set."""
    powers, plot_path = _powers(power or ["2"]), plots.check_plot(plot)
    from deepzoom.dynamics import main_area
    from deepzoom.explore.area import area

    settings = options.given(uncertainty=uncertainty, threads=threads)
    rows = [dataclasses.asdict(area(k, **settings)) | {"main_component": float(main_area(power=k))} for k in powers]
    if as_json:
        print(json.dumps(rows if len(rows) > 1 else rows[0]))
    else:
        print(
            terminal.table([{key: f"{v:.6f}" if isinstance(v, float) else v for key, v in row.items()} for row in rows])
        )
    if plot_path:
        plots.plot_areas(rows, plot_path)
