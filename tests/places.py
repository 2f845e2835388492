"""Far places. The cascades' limits were extrapolated from their nuclei, whose ratios matched the published δ."""

FEIGENBAUM = "-1.4011551890920506005238267878938612922263080439731960893726", "0"
TRIPLING = "-0.023641168537757526454730134", "0.783660650805227178938679464"
QUARTIC = "-1.16836339620028433707635416543", "0"  # period doubling, for power 4
AIRPLANES = "-1.78644025556363935453444756496", "0"  # the minibrot of period 3, within itself
