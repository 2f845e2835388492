"""Time one view in Fractalshades, for compare.py: RE IM ZOOM ITERATIONS WIDTH HEIGHT."""

import sys
import tempfile
import time
from decimal import Decimal

import fractalshades
import fractalshades.models


def compute(fractal, re, im, zoom, iterations, width, height):
    across = 4 * Decimal(width) / height / Decimal(zoom)
    digits = max(Decimal(zoom).adjusted(), 0) + 40  # with few to spare, its Newton descent fails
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
    with tempfile.TemporaryDirectory() as folder:
        # It compiles anew for each object, limit and range of depth, so the untimed run must share all three.
        fractal = fractalshades.models.Perturbation_mandelbrot(folder)
        compute(fractal, *place, iterations, 16, 9)
        fractal.clean_up()  # or the timed run would reuse the orbit
        print(f"\nseconds={compute(fractal, *place, iterations, width, height)}")
