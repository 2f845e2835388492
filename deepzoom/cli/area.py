import json
from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import Text, option
from deepzoom.support import checks


def _powers(texts: list[str]) -> list[int]:
    powers: list[int] = []
    for part in ",".join(texts).split(","):
        first, _, last = part.partition("-") if part.find("-") > 0 else (part, "", part)
        if checks.power(last) < checks.power(first):
            raise dz.InputError(f"a range of powers must rise, unlike {checks.brief(part)}")
        powers += range(checks.power(first), checks.power(last) + 1)
    return list(dict.fromkeys(powers))


def command(
    *,
    power: Annotated[list[str] | None, option("K", "A power, or several, such as 2-8,16,32.  [default: 2]")] = None,
    uncertainty: Annotated[Text, option("U", "Refine until the uncertainty is at most this.  [default: 1e-4]")] = None,
    plot: Annotated[Text, option("FILE", "Plot the areas against the main component's and pi.")] = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Estimate the area of the set."""
    powers = _powers(power or ["2"])
    options.check_outputs(plot=plot)
    areas = [dz.area(k, **options.given(uncertainty=uncertainty, threads=threads)) for k in powers]
    rows = [vars(each) | {"main_component": each.main_component} for each in areas]
    print(json.dumps(rows if len(rows) > 1 else rows[0]) if as_json else terminal.table(rows, ".6f"))
    if plot is not None:
        dz.plot_areas(areas, plot)
