"""Time one view in Fractalshades, for compare.py: RE IM ZOOM ITERATIONS WIDTH HEIGHT."""

import sys
import tempfile
import time
from decimal import Decimal

import fractalshades
import fractalshades.models


def compute(re, im, zoom, iterations, width, height):
    with tempfile.TemporaryDirectory() as folder:
        fractal = fractalshades.models.Perturbation_mandelbrot(folder)
        across = 4 * Decimal(width) / height / Decimal(zoom)
        digits = max(Decimal(zoom).adjusted(), 0) + 12
        start = time.perf_counter()
        fractal.zoom(precision=digits, x=re, y=im, dx=str(across), nx=width, xy_ratio=width / height, theta_deg=0.0)
        fractal.calc_std_div(
            calc_name="timed", subset=None, max_iter=iterations, M_divergence=1e3, epsilon_stationnary=1e-3
        )
        fractal.calc_raw("timed")
        return time.perf_counter() - start


if __name__ == "__main__":
    fractalshades.settings.enable_multithreading = True
    place, (iterations, width, height) = sys.argv[1:4], map(int, sys.argv[4:])
    compute(*place, 10, 16, 9)  # so that its compilation is not timed
    print(f"\nseconds={compute(*place, iterations, width, height)}")
