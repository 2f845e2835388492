import math
from typing import Annotated, Any

from deepzoom import checks, files
from deepzoom.cli import options, results, terminal
from deepzoom.cli.options import Text, ViewFlags, option
from deepzoom.errors import InputError
from deepzoom.formats.document import Document
from deepzoom.view import View, log2_of


def _at_point(view: View, point: Any, bits: int) -> View:
    from deepzoom.dynamics._numbers import to_text

    return view.replace(re=to_text(point.real, -bits), im=to_text(point.imag, -bits), iterations=None)


def command(
    *,
    file: options.ViewFile = None,
    view: ViewFlags,
    period: Annotated[Text, option("P", "Find the nucleus of this period from the view's centre.")] = None,
    bond: Annotated[Text, option("M/Q", "Go on to the component's bond point at this angle.")] = None,
    branch: Annotated[Text, option("N", "Which of the power − 1 bond points at that angle.  [default: 0]")] = None,
    misiurewicz: Annotated[
        Text, option("Q,P", "Find the Misiurewicz point of preperiod Q and period P instead.")
    ] = None,
    digits: Annotated[
        Text, option("N", "Decimals of a bond or Misiurewicz point past the zoom's.  [default: 100]")
    ] = None,
    output: Annotated[
        Text, option("OUT", "Write the result as a location, for render or zoom.", "--output", "-o")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the minibrot of lowest period in a view, or another exact point."""
    from deepzoom import dynamics
    from deepzoom.dynamics import _numbers as numbers
    from deepzoom.formats import locations

    if bond is None and (branch is not None or (digits is not None and misiurewicz is None)):
        raise InputError("--branch needs --bond, and --digits needs --bond or --misiurewicz")
    start = view.read(file).require_view()
    spare_bits = checks.integer("digits", digits or 100, 1, 10**6) * math.log2(10)
    turns = None if bond is None else numbers.turns(bond) % 1
    which = checks.integer("branch", branch or 0, 0, start.power - 2)
    if output is not None:
        files.check_output(output, locations.WRITABLE)
    if misiurewicz is not None:
        if period is not None or bond is not None or misiurewicz.count(",") != 1:
            raise InputError("--misiurewicz takes a preperiod and a period, such as 4,1, and no --period or --bond")
        preperiod, cycle = (numbers.period(part, "--misiurewicz") for part in misiurewicz.split(","))
        bits = math.ceil(max(log2_of(start.zoom), 0) + spare_bits)
        point = dynamics.misiurewicz((start.re, start.im), preperiod, cycle, power=start.power, precision=bits + 8)
        found = _at_point(start, point, bits)
        document, values = Document(found), {"re": found.re, "im": found.im, "preperiod": preperiod, "period": cycle}
    else:
        from deepzoom.explore.find import find_minibrot
        from deepzoom.explore.minibrot import centre_and_radius, locate, view_at

        if period is None:
            minibrot = find_minibrot(start)
        else:
            minibrot = locate(centre_and_radius(start)[0], numbers.period(period), start.power)
        values = results.describe(minibrot)
        document = results.document_of(minibrot, values)
        if turns is not None:
            bits = math.ceil(-numbers.log2(minibrot.size) + spare_bits)
            point = dynamics.bond_point(
                minibrot.nucleus, minibrot.period, turns, power=start.power, branch=which, precision=bits + 8
            )
            framed = view_at(point, abs(minibrot.size) / turns.denominator**2, start.power, minibrot.angle)
            found = _at_point(framed, point, bits)
            document, values = Document(found), values | {"re": found.re, "im": found.im, "bond": str(turns)}
    terminal.show(values, as_json)
    if output is not None:
        locations.save_document(document, output)
