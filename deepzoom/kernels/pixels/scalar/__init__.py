"""Kernels that take one point at a time, in floatexp: atom periods and cycles, and plain perturbation for glitches."""
