"""Random views against the oracle, and against the set's symmetries."""

import dataclasses

import gmpy2
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from truth import near_misiurewicz

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.precision import oracle
from deepzoom.precision.report import judge
from deepzoom.precision.sampling import choose_pixels
from deepzoom.precision.verification import compare

pytestmark = pytest.mark.filterwarnings("ignore::deepzoom.DeepZoomWarning")

sizes = st.sampled_from([(1, 1), (1, 40), (300, 1), (2, 3), (17, 16)]) | st.tuples(
    st.integers(1, 70), st.integers(1, 70)
)
# Around each depth where something changes: the closed forms end, skips take over, mantissas are
# rescaled, the unit and its square leave the range of doubles, and the orbit needs more vectors.
depths = st.builds(int.__add__, st.sampled_from([3, 12, 15, 30, 48, 154, 200, 270, 307, 323, 616]), st.integers(-3, 3))


@st.composite
def views(draw):
    power = draw(st.sampled_from([2, 2, 2, 3, 3, 4, 5, 7, 16, 66]))
    view = near_misiurewicz(power, draw(depths) + 1)
    if draw(st.booleans()):  # somewhere on the way to a minibrot
        minibrot = dz.find_minibrot(view.replace(zoom=gmpy2.mpfr(view.zoom) ** (1 - 1 / power) * 30))
        view = minibrot.view()
        view = view.replace(
            zoom=gmpy2.mpfr(view.zoom) ** draw(st.sampled_from([0.8, 0.9, 0.99, 1])), iterations=12 * minibrot.period
        )
    return view.replace(rotate=draw(st.floats(-400, 400)), iterations=view.iterations or 3000)


@settings(max_examples=60)
@given(views(), sizes, st.booleans(), st.sampled_from([1, 1, 0.3, 20]), st.floats(0, 180))
def test_pixels_match_the_oracle(view, size, reflect, stretch, angle):
    view = view.replace(reflect=reflect, stretch=stretch, stretch_angle=angle)
    field = dz.render(view, size)
    chosen, fields = choose_pixels(field, 5, 0), dataclasses.asdict(view)
    truths = {n: oracle.pixel(fields, size, i + 0.5, j + 0.5, view.iterations) for n, (i, j) in enumerate(chosen)}
    report = judge(compare(field, chosen, truths), view.power, view.iterations, 1e-3)
    assert report.ok, report.wrong


def assert_alike(a, b, distance):
    clear = distance > 1e-2
    assert (abs(a[clear] - b[clear]) * distance[clear].clip(0, 100) < 1e-3).all()
    assert (np.isinf(a) != np.isinf(b)).sum() <= 1 + 0.01 * a.size


@settings(max_examples=40)
@given(views(), sizes)
def test_conjugate_symmetry(view, size):
    conjugate = view.replace(im=view.im[1:] if view.im.startswith("-") else "-" + view.im, rotate=-view.rotate)
    field = dz.render(view, size)
    assert_alike(field.escape_time, dz.render(conjugate, size).escape_time[::-1], field.distance)


@settings(max_examples=40)
@given(views().filter(lambda view: view.power > 2), sizes)
def test_rotational_symmetry(view, size):
    c = dynamics.symmetric_points((view.re, view.im), power=view.power)[1]
    turned = view.replace(re=c.real, im=c.imag, rotate=view.rotate + 360 / (view.power - 1))
    field = dz.render(view, size)
    assert_alike(field.escape_time, dz.render(turned, size).escape_time, field.distance)
