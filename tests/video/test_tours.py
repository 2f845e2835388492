"""Films of several places, and films with no end."""

import itertools

import gmpy2
import numpy as np
import pytest
from filming import difference, direct_frame, film_of, frames_of, rgbs, still_of
from helpers import decoded

import deepzoom as dz

SIZE = (128, 72)
SEAHORSE, BRANCH = dz.View("-0.7453", "0.1127", 600, 40), dz.View("-0.10109636", "0.95628651", 900)
DEEP = dz.View(0, 1, "1e400")
TOURS = {
    "apart": [SEAHORSE, BRANCH, dz.View("-1.7548", 0, 50)],
    "one within the other": [SEAHORSE.replace(zoom=8), dz.View("-0.77568377", "0.13646737", "1e5"), SEAHORSE],
    "one centre": [dz.View(0, 1, "1e6"), dz.View(0, 1, 100, 90)],
    "deep neighbours": [DEEP, DEEP.replace(re="3e-398", zoom="1e398")],
    "mirrored": [view.replace(reflect=True) for view in (SEAHORSE, BRANCH)],
    "stretched": [view.replace(reflect=True, stretch=1.5, stretch_angle=20, rotate=70) for view in (SEAHORSE, BRANCH)],
}


def with_no_opening(views):
    return {"script": [{"time": 0, "stop": 1}]} if views[0] is DEEP else {}


@pytest.mark.parametrize("views", TOURS.values(), ids=TOURS)
def test_a_tour_reaches_every_place_with_no_cut(views):
    film = film_of(views, SIZE, fps=30, **with_no_opening(views))
    seen = [film.view_of(number) for number in film.numbers]
    with gmpy2.context(precision=2000):
        poses = [(gmpy2.mpc(gmpy2.mpfr(view.re), gmpy2.mpfr(view.im)), gmpy2.mpfr(view.zoom)) for view in seen]
        for (centre, zoom), (next_centre, next_zoom) in itertools.pairwise(poses):
            assert abs(next_centre - centre) * zoom / 2 < 0.12
            assert 0.8 < next_zoom / zoom < 1.25
        for view in views:
            place, depth = gmpy2.mpc(gmpy2.mpfr(view.re), gmpy2.mpfr(view.im)), gmpy2.mpfr(view.zoom)
            assert min(abs(centre - place) * zoom + abs(zoom / depth - 1) for centre, zoom in poses) < 1e-6
    assert abs(np.diff([view.rotate for view in seen])).max() < 4


@pytest.mark.parametrize("views", TOURS.values(), ids=TOURS)
def test_where_the_map_changes_nothing_is_seen_to(views):
    film = film_of(views, SIZE, fps=30, style=dz.Style(cycle=40), **with_no_opening(views))
    for number in (20, *np.flatnonzero(np.diff(film.shots.legs))):
        for at, frame in enumerate(frames_of(film, range(number, number + 2)), number):
            assert difference(frame, direct_frame(film, at, samples=4)) < 3


def test_each_place_of_a_tour_has_its_own_colours_and_they_change_smoothly():
    styles = dz.Style(palette="ember"), dz.Style.preset("silk")
    places = [dz.Location(view).with_style(style) for view, style in zip((SEAHORSE, BRANCH), styles, strict=True)]
    frames = rgbs(places, SIZE, script=[{"time": 0, "stop": 1, "hold": 0.5}, {"time": 8, "stop": 2, "hold": 0.5}])
    assert difference(frames[0], still_of(SEAHORSE, SIZE, styles[0])) < 1
    assert difference(frames[-1], still_of(BRANCH, SIZE, styles[1])) < 1
    steps = np.array([difference(*pair) for pair in itertools.pairwise(frames)])
    assert np.all(steps[1:-1] < 0.5 + 0.7 * (steps[:-2] + steps[2:]))


def test_a_tour_as_a_command_with_work_a_preview_and_a_cluster(command, cluster):
    _, address, add_worker = cluster
    add_worker()
    dz.save_view(SEAHORSE, "a.kfr")
    dz.save_view(BRANCH, "b.toml")
    line = "zoom a.kfr b.toml --size 96x54 --duration 8 --title Two --counter --flow 0.1 --bpm 120 --preview"
    command(f"{line} -o here.mp4")
    for name in ("there", "again"):
        command(f"{line} --work work --scheduler {address} -o {name}.mp4")
        assert np.array_equal(decoded(f"{name}.mp4"), decoded("here.mp4"))
    assert dz.load_view("here.mp4") == BRANCH


def test_places_of_different_powers_make_no_tour():
    with pytest.raises(dz.InputError, match="one power"):
        dz.frames([SEAHORSE, dz.View(power=3)])
    with pytest.raises(dz.InputError, match="stretched tour must have one rotate"):
        dz.frames([SEAHORSE.replace(stretch=2), BRANCH.replace(stretch=2)])


@pytest.mark.parametrize(
    ("view", "options"),
    [
        (dz.View(0, 1, 30), {}),
        (dz.View(0, 1, 30, reflect=True), {"style": "silk", "flow": 0.3}),
        (dz.View("-0.77568377", "0.13646737", "1e5", 20), {"style": "agate", "reverse": True}),
        (dz.View("-0.10109636", "0.95628651", 900), {"style": "relief", "motion_blur": 0.5}),
        (dz.View("0.34062501931", "1.27122987842", "1e3", power=3), {"style": dz.Style(cycle=7)}),
    ],
)
def test_a_loop_has_no_seam_and_no_pulse(view, options):
    frames = rgbs(view, SIZE, loop=True, fps=25, duration=3, **options)
    steps = np.array([difference(*pair, 1) for pair in zip(frames, np.roll(frames, -1, axis=0), strict=True)])
    assert 0.85 < steps[-1] / ((steps[0] + steps[-2]) / 2) < 1.15
    bends = abs(np.diff(np.tile(frames.mean(axis=(1, 2)), (2, 1)), 2, axis=0))
    assert bends[73:75].max() < max(1.5 * np.delete(bends, [73, 74], axis=0).max(), 0.3)


def test_a_loop_starts_on_the_view_and_makes_a_gif(command):
    command("zoom --im 1 --zoom 1e12 --loop --size 64x36 --duration 2 --fps 10 -o a.gif")
    assert len(decoded("a.gif")) == 20
    view = next(dz.frames(dz.View("1e-13", 1, "1e12"), (16, 16), loop=True)).view
    assert (float(view.re), float(view.im), float(view.zoom)) == (0, 1, pytest.approx(1e12))
    assert "leave out" in command("zoom --im 1 --zoom 9 --loop --hold 1 -o a.gif", 2)


@pytest.mark.parametrize("view", [dz.View("-0.5"), dz.View("-1.7548776662", 0, 100)])
def test_a_loop_from_inside_the_set_finds_its_edge(view):
    assert next(dz.frames(view, (32, 18), loop=True)).rgb.std() > 5
    with pytest.raises(dz.NotFoundError, match="hub of a spiral"):
        dz.frames(view.replace(zoom="1e6"), loop=True)


def test_a_cut_is_clean_even_at_the_very_time_of_a_frame():
    cut = {"time": 1, "place": BRANCH, "rotate": 90, "ease": "cut", "hold": 1}
    frames = rgbs(dz.View(), (64, 36), fps=10, script=[{"time": 0, "place": SEAHORSE}, cut])
    assert [difference(*pair) > 0.5 for pair in itertools.pairwise(frames)].count(True) == 1
    assert difference(frames[9], frames[10]) > 20


@pytest.mark.parametrize("way", ["named", "keyed", "one view"])
def test_places_keep_their_stored_styles(way):
    styles = [dz.Style.preset("agate"), dz.Style(palette="ember", fit=(20, 30))]
    views = [SEAHORSE, SEAHORSE if way == "one view" else BRANCH]
    places = [dz.Location(view).with_style(style) for view, style in zip(views, styles, strict=True)]
    scripts = {"named": [{"place": place} for place in places], "keyed": [{"stop": 1}, {"stop": 2, "offset": 0.1}]}
    frames = dz.frames(dz.View() if way == "named" else places, (64, 36), fps=4, script=scripts.get(way))
    held = [frame.rgb for frame in frames if frame.view in views]
    assert difference(held[1], still_of(views[0], (64, 36), styles[0])) < 2
    assert difference(held[-1], still_of(views[1], (64, 36), styles[1].replace(offset=0.1 * (way == "keyed")))) < 2


def test_a_script_of_places_has_no_other_stop():
    script = [{"place": SEAHORSE}, {"place": BRANCH}, {"stop": 1}]
    assert film_of(dz.View(), (32, 18), script=script).destination == SEAHORSE
    with pytest.raises(dz.InputError, match="names its own places"):
        dz.frames(dz.View(zoom=50), script=script)
