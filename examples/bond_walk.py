"""Walk from the main cardioid to ever smaller bulbs, and render the last."""

from fractions import Fraction

import deepzoom as dz
from deepzoom import dynamics

nucleus, period = 0, 1
for angle in map(Fraction, ["1/2", "1/3", "1/2"]):
    bond = dynamics.bond_point(nucleus, period, angle)
    nucleus, period = dynamics.child(nucleus, period, angle), period * angle.denominator
    size = abs(dynamics.size_estimate(nucleus, period))
    print(f"at {angle}: bond point {complex(bond):.12f}, period {period}, size {float(size):.2e}")

view = dz.View(nucleus.real, nucleus.imag, zoom=0.6 / size)
dz.render_file(view, "bond_walk.png", (960, 540), style=dz.Style.preset("interior"))
