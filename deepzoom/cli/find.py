from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import Text, ViewFlags, flag, option


def command(
    *,
    file: options.ViewFile = None,
    view: ViewFlags,
    period: Annotated[Text, option("P", "Find the nucleus of this period from the view's centre.")] = None,
    bond: Annotated[Text, option("M/Q", "Go on to the component's bond point at this angle.")] = None,
    branch: Annotated[Text, option("N", "Which of the power - 1 bond points at that angle.  [default: 0]")] = None,
    misiurewicz: Annotated[
        Text, option("Q,P", "Find the Misiurewicz point of preperiod Q and period P instead.")
    ] = None,
    angle: Annotated[
        Text, option("ANGLE", "Go instead to where this external ray lands: 3/7, or in binary .01(011).")
    ] = None,
    angles: Annotated[
        bool, flag("--angles", "Also print the component's external angles and internal address.")
    ] = False,
    digits: Annotated[
        Text, option("N", "Decimals of a bond or Misiurewicz point past the zoom's.  [default: 100]")
    ] = None,
    output: Annotated[
        Text, option("OUT", "Write the result as a location, for render or zoom.", "--output", "-o")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the minibrot of lowest period in a view, or another exact point."""
    start = view.read(file).view
    pair = None if misiurewicz is None else misiurewicz.split(",")
    options.check_outputs(location=output)
    wanted = options.given(period=period, bond=bond, branch=branch, misiurewicz=pair, digits=digits, angle=angle)
    found = dz.find(start, angles=angles, **wanted)
    terminal.show(found.facts, as_json)
    if output is not None:
        dz.save_location(found, output)
