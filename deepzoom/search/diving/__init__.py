"""Dive to a minibrot of any depth, by way of places worth seeing.

A dive is a chain of legs. Each leaves the last minibrot's path, zooms from hub to hub, and ends on
a new minibrot. Its steps:

- `plan`: a route and a depth become legs.
- `propose`: where a leg might start, turn and end.
- `judge`: which of those looks best.
- `sculpt`: where to turn off within a pattern, for the shape that it will make.
- `walk`: one attempt, which follows the plan by proposing and judging.
- `retry`: attempts until one is deep enough, with less ambition each time.

Depths are in decimal digits.
"""
