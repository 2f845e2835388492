"""Run a plan's samples: in rounds of a rising limit, on threads or on a cluster."""
