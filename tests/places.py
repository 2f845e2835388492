"""Far places. The cascades' limits were extrapolated from their nuclei, whose ratios matched the published δ."""

from fractions import Fraction

import gmpy2

from deepzoom.dynamics.core import Component
from deepzoom.search.minibrot import view_at

FEIGENBAUM = "-1.4011551890920506005238267878938612922263080439731960893726", "0"
TRIPLING = "-0.023641168537757526454730134", "0.783660650805227178938679464"
QUARTIC = "-1.16836339620028433707635416543", "0"  # period doubling, for power 4
AIRPLANES = "-1.78644025556363935453444756496", "0"  # the minibrot of period 3, within itself


def valley(angle, turns, nucleus=0, period=1, power=2, out=2.0, zoom=1.0):
    """A view `out` radii from the disc whose orbits take so many turns to pass the gate at this bond angle."""
    angle = Fraction(angle)
    petals = angle.denominator
    disc = angle + Fraction(1, petals * (petals * turns + pow(-angle.numerator, -1, petals)))
    component = Component(gmpy2.mpc(nucleus), period, power, 200, 200)
    with component.context:
        bond = component.cycle(1, disc)
        radius = bond.jet.d_dz / bond.jet.dmultiplier_dc() / disc.denominator**2
        return view_at(bond.c + out * radius, 3 * abs(radius) / zoom, power)
