"""Take a plan's samples through the kernels. From the outside in:

symmetry.py      leaves out the samples that repeat others
limit.py         raises an automatic limit, for the undecided samples
cluster.py       hands parts of a grid to Dask's workers, which cluster_checks.py has checked
sampler.py       takes every sample of a grid up to one limit: by rounds of the loop, and then the glitches
attractors.py    between rounds, shows which of the slow samples are inside
glitches.py      after them, redoes the glitches by plain perturbation
tiles.py         before them, runs the probes from which neighbours start
pixel_loop.py    one run of the compiled loop, on this machine's threads
"""
