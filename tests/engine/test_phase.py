"""The angle at which each orbit escapes, against direct iteration."""

import dataclasses
import math

import numpy as np
import OpenEXR
import pytest
from truth import direct_phase, near_misiurewicz

import deepzoom as dz
from deepzoom.engine import Scene, Setup, TimeBudget, flat_grid
from deepzoom.formats import exr

SIZE = (320, 180)  # large enough for tiles


def turns_apart(a, b):
    return abs((np.asarray(a, float) - b + 0.5) % 1 - 0.5)


@pytest.mark.parametrize(
    ("view", "tolerance"),
    [
        (dz.View(), None),
        (dz.View(power=3), None),
        (dz.View(power=4), None),  # whose bailout comes before the phase's radius
        (dz.View(power=40), None),
        (dz.View(600, 100, 0.02), None),  # escapes at the first step, or the second
        (dz.View("-0.7453", "0.1127", 600, 40), None),
        (near_misiurewicz(2, 1000), None),
        (near_misiurewicz(3, 1000), None),
        (near_misiurewicz(2, 30), 0),
        (near_misiurewicz(5, 30), 0),
        ("symmetric", None),
        ("minibrot", None),  # whose periods are taken as single steps
    ],
)
@pytest.mark.filterwarnings("ignore:.*(dot|featureless)")
def test_the_phase_is_right_and_changes_nothing_else(view, tolerance):
    if isinstance(view, str):
        framed = dz.find_minibrot(near_misiurewicz(2, 30)).view()
        view = framed if view == "minibrot" else framed.replace(zoom="1e50")
    size = SIZE if tolerance is None else (32, 18)
    field, plain = (dz.render(view, size, phase=phase, tolerance=tolerance) for phase in (True, False))
    assert plain.phase is None
    assert field.phase.dtype == np.float32
    assert 0 <= field.phase.min() <= field.phase.max() < 1
    assert not field.phase[np.isinf(field.escape_time)].any()
    clear = plain.distance > 0.01
    assert field.escape_time[clear] == pytest.approx(plain.escape_time[clear], abs=1e-2, rel=0)
    assert field.distance[clear] == pytest.approx(plain.distance[clear], rel=1e-2)
    for row, column in np.random.default_rng(0).permutation(np.argwhere(plain.distance > 0.1))[
        : 4 if len(view.zoom) > 5 else 40
    ]:
        assert turns_apart(field.phase[row, column], direct_phase(view, size, column, row)) < 0.01


def test_fraktaler_3s_example():
    assert dz.render(dz.View(0.5, 0.5), (1, 1), phase=True).phase[0, 0] == pytest.approx(0.493779, abs=1e-5)


@pytest.mark.parametrize("name", ["a.npz", "a.exr"])
def test_the_phase_is_stored_on_request(command, name):
    command(f"render --size 64x36 --phase -o {name}")
    assert (dz.load_field(name).phase == dz.render(dz.View(), (64, 36), phase=True).phase).all()
    command(f"color {name} --look silk -o a.png")
    command(f"render --size 64x36 -o {name}")
    assert dz.load_field(name).phase is None
    assert "--phase" in command(f"color {name} --stripes 1 -o a.png", 2)
    command(f"color {name} --waves 1 -o a.png")  # which need none
    assert "only colours" in command("render --phase -o a.png", 2)


@pytest.mark.parametrize(("radius", "is_known"), [(50, True), (625, True), (2, False), (10000, False)])
def test_t_of_another_radius_is_converted_or_left_out(tmp_path, radius, is_known):
    field, path = dz.render(dz.View(), (64, 36), phase=True), str(tmp_path / "a.exr")
    c = (np.arange(64) - 31.5 + 1j * (17.5 - np.arange(36))[:, None]) / 9
    z, count, outside = c.copy(), np.ones(c.shape, np.uint32), np.isfinite(field.escape_time)
    while (running := outside & (abs(z) <= radius)).any():
        z[running], count[running] = z[running] ** 2 + c[running], count[running] + 1
    fraction = 1 - np.log2(np.log(np.where(outside, abs(z), radius)) / math.log(radius))
    channels = {"NF": fraction, "T": np.angle(z) / math.tau % 1}
    channels = {name: array.astype(np.float32) for name, array in channels.items()}
    text = (
        f'program = "fraktaler-3"\nlocation.zoom = "1"\nbailout.escape_radius = {radius}\nbailout.iterations = 9999999'
    )
    count = np.where(outside, count + 1024, 0xFFFFFFFF).astype(np.uint32)
    OpenEXR.File({"type": OpenEXR.scanlineimage, exr.FRAKTALER: text}, channels | {"N": count}).write(path)
    phase = dz.load_field(path).phase
    assert np.quantile(turns_apart(phase, field.phase), 0.99) < 0.002 if is_known else phase is None


def test_a_field_without_a_phase_drops_the_layers_that_need_one():
    field = dataclasses.replace(dz.render(dz.View(), (16, 9), phase=True), phase=None)
    with pytest.warns(dz.DeepZoomWarning, match="stripes"):
        assert field.supported(dz.Style(stripes=1, waves=1)) == dz.Style(waves=1)


def test_the_phase_is_the_same_when_the_limit_has_risen():
    view = dz.View("-0.7453", "0.1127", 600)
    scene = Scene(view, flat_grid(view, (96, 54)), Setup(1, phase=True))
    risen = scene.field(budget=TimeBudget(first_limit=40, highest=2560, seconds=1e9))
    assert risen.iterations > 40
    assert np.array_equal(risen.phase, scene.field(limit=risen.iterations).phase)
