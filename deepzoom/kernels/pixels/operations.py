"""What a pixel can do next. Each operation has a number, and a queue of its own.

    FINISH         write its result                                     finish.py
    PLANE_STEPS    plain steps in doubles                               step.py
    FIRST_SKIP…    one for each skip of the table, from the shortest    skip.py
    and the next   plain steps in a minibrot's chart, a period each     step.py

A higher number goes further, and holds for fewer pixels. So each test in `choose.py` gives the highest number that it
allows, and a pixel takes the least of those.

To add an operation: give it a number here, write its module, which works through a batch as `skip.py` does, call that
from `advance_pixels` in `loop.py`, and say in `choose.py` when it applies.
"""

from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.simd import inline

FINISH, PLANE_STEPS, FIRST_SKIP = range(3)


def _minibrot_steps(table: Table) -> int:
    return FIRST_SKIP + len(table.skips)


minibrot_steps = inline(_minibrot_steps)


def operation_count(table: Table) -> int:
    return _minibrot_steps(table) + 1
