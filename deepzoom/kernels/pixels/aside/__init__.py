"""Work beside the loop, on the few points that need it: cycles, attractors, and plain perturbation."""
