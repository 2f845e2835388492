"""What a pixel can do next. Each operation has a number, and a queue of its own.

    FINISH         write its result                                     finish.py
    PLANE_STEPS    plain steps in doubles                               step.py
    FIRST_SKIP…    one for each skip of the table, from the shortest    skip.py
    and the next   plain steps in a minibrot's chart, a period each     step.py
    and the last   a passage through a gate                             gate.py

All but the gate nest: a higher number goes further, and holds for fewer pixels. So each test in
`choose.py` gives the highest number that it allows, and a pixel takes the least of those.

To add an operation:

1. Give it a number here, after the others, and count it in `operation_count`.
2. Write its module, which works through a batch as `skip.py` does. It must keep every field of `Orbits` true, and add
   its work to `Counts`, which `loop.py` and `engine/stats.py` turn into costs. The probes of a tile take it too.
3. Call it from `_take` in `loop.py`.
4. Choose it in `choose.py`. One that does not nest with the others replaces their choice, as the gate does.
5. Put its constants in `LoopParams`, and fill them in `engine/plan.py`.
"""

from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.simd import inline

FINISH, PLANE_STEPS, FIRST_SKIP = range(3)  # plain steps come just before the skips, as if they were skip −1


def _minibrot_steps(table: Table) -> int:
    return FIRST_SKIP + len(table.skips)


minibrot_steps = inline(_minibrot_steps)


@inline
def gate_passage(table: Table) -> int:
    return minibrot_steps(table) + 1


def operation_count(table: Table) -> int:
    return _minibrot_steps(table) + 2
