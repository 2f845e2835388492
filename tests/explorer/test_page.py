"""The page, in Chromium, against a server."""

import re
import urllib.parse

import av
import numpy as np
import pytest
from browsing import paste, pixels_of, serving, settled
from helpers import decoded, free_port, write_clicks
from PIL import Image
from playwright.sync_api import expect

import deepzoom as dz
from deepzoom.explorer.famous import FAMOUS


def under(view, x, y, size=(800, 450)):
    """The point of the plane at a place on the page."""
    offset = complex(x - size[0] / 2, size[1] / 2 - y) * 4 / size[1] / float(view.zoom)
    return complex(float(view.re), float(view.im)) + offset * np.exp(1j * np.radians(view.rotate))


def drag(page, start, end, key=None):
    key and page.keyboard.down(key)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=6)
    page.mouse.up()
    key and page.keyboard.up(key)
    return settled(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def wait_for_link(page, view):
    expect(page).to_have_url(re.compile(re.escape(f"re={view.re}&im={view.im}&zoom={view.zoom}")))
    return settled(page)


def test_gestures_keep_hold_of_their_points_and_each_is_one_step_of_history(open_page, site):
    page = open_page(site[1])
    views = [settled(page)]
    assert (views[0], "token" in page.url, page.locator("canvas").count()) == (dz.View(), False, 1)

    page.mouse.move(316, 214)
    page.evaluate("""() => { for (let step = 0; step < 4; step++) document.querySelector("canvas").dispatchEvent(
        new WheelEvent("wheel", { deltaY: -100, clientX: 316, clientY: 214 })) }""")
    views.append(settled(page))
    assert float(views[1].zoom) > 3
    assert under(views[1], 316, 214) == pytest.approx(under(views[0], 316, 214), abs=1e-8)
    views.append(drag(page, (300, 200), (420, 260)))
    assert under(views[2], 420, 260) == pytest.approx(under(views[1], 300, 200), abs=1e-8)
    views.append(drag(page, (600, 225), (400, 25), "Alt"))
    assert under(views[3], 400, 25) == pytest.approx(under(views[2], 600, 225), abs=1e-7)
    views.append(drag(page, (300, 100), (400, 250), "Shift"))
    assert under(views[4], 400, 0) == pytest.approx(under(views[3], 350, 100), abs=1e-8)
    page.mouse.dblclick(500, 300)
    views.append(settled(page))
    assert under(views[5], 500, 300) == pytest.approx(under(views[4], 500, 300), abs=1e-8)
    page.keyboard.press("ArrowRight")
    views.append(settled(page))
    assert under(views[6], 400, 225) == pytest.approx(under(views[5], 456.25, 225), abs=1e-8)
    assert len(set(views)) == len(views)

    page.keyboard.press("Control+z")
    assert wait_for_link(page, views[-2]) == views[-2]
    for view in views[-3::-1]:
        page.go_back()
        assert wait_for_link(page, view) == view
    page.go_forward()
    assert wait_for_link(page, views[1]) == views[1]
    page.keyboard.press("Home")
    assert settled(page) == dz.View()


def test_two_fingers_zoom_and_turn_on_a_phone(open_page, site):
    size = (360, 640)
    page = open_page(site[1], size, has_touch=True, is_mobile=True)
    before, device = settled(page), page.context.new_cdp_session(page)
    assert before == dz.View.whole_set(size)
    assert under(before, 0, 320, size).real < -2
    for kind, places in [
        ("touchStart", [(150, 300), (200, 300)]),
        ("touchMove", [(130, 280), (220, 330)]),
        ("touchMove", [(100, 250), (260, 370)]),
        ("touchEnd", []),
    ]:
        points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(places)]
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    after = settled(page)
    assert under(after, 100, 250, size) == pytest.approx(under(before, 150, 300, size), abs=1e-6)
    assert under(after, 260, 370, size) == pytest.approx(under(before, 200, 300, size), abs=1e-6)
    for name in ("Go", "Dive", "Colour", "Film & save", "Help"):
        page.get_by_role("button", name=name, exact=True).tap()
        box = page.locator(".dz-panel:visible").bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= size[0]


def test_the_final_picture_is_what_render_makes_of_the_link(open_page, site, command):
    page = open_page(site[1], (480, 270))
    settled(page)
    paste(page, "Look at this!\nRe: 0\nIm: 1\nZoom: 1e300")
    assert settled(page) == dz.View(0, 1, "1e300")
    page.mouse.move(300, 100)
    page.mouse.wheel(0, -120)
    expect(page).not_to_have_url(re.compile("zoom=1e300"))
    for choice in (None, "silk", "ember"):
        if choice:
            page.locator(".dz-panel:visible").count() or press(page, "Colour")
            press(page, choice)
        settled(page)
        command(f"render {page.url} --size 480x270 -o a.png")
        assert np.mean(abs(pixels_of(page).astype(int) - Image.open("a.png")) > 1) < 1e-4
    page.get_by_label("Waves").fill("0.5")
    settled(page)
    assert dz.load_style(page.url).replace(fit=None) == dz.Style.preset("silk").replace(palette="ember", waves=0.5)
    expect(page.locator(".dz-thumbnail img[src]")).to_have_count(30)

    again = open_page(site[1] + "#" + urllib.parse.urlsplit(page.url).fragment, (480, 270))
    assert settled(again) == settled(page)
    assert (pixels_of(again) == pixels_of(page)).all()


def test_bad_input_gets_a_message_and_the_view_stays(open_page, site, tmp_path):
    page = open_page(site[1] + "#re=0&im=1&zoom=many", (320, 180))
    expect(page.get_by_role("alert")).to_contain_text("Zoom must be")
    assert settled(page) == dz.View()
    paste(page, "Re: <img src=x onerror=alert(1)>")
    expect(page.get_by_role("alert")).to_contain_text("pasted text")
    (bad := tmp_path / "<b>..kfr").write_text("Re: 1")
    page.locator("input[type=file]:not([accept^=audio])").set_input_files(bad)
    expect(page.get_by_role("alert")).to_contain_text("<b>..kfr")
    assert (settled(page), page.locator("main b, main img[src=x]").count()) == (dz.View(), 0)
    dz.save_view(dz.View(0, 1, 50), good := tmp_path / "a.kfr")
    page.locator("input[type=file]:not([accept^=audio])").set_input_files(good)
    assert wait_for_link(page, dz.View(0, 1, 50))


def test_newton_zoom_angles_and_the_point_under_the_pointer(open_page, site):
    page = open_page(site[1])
    settled(page)
    page.keyboard.down("Control")
    page.mouse.move(400 - 112, 225)  # −1, the middle of the disc of period 2
    expect(page.get_by_label("Julia set", exact=True)).to_contain_text("period2escape timenever")
    page.keyboard.up("Control")
    page.mouse.click(400 - 197, 225)  # the airplane
    expect(page.get_by_label("Newton zoom")).to_contain_text("A minibrot of period 3 ")
    press(page, "Its address")
    expect(page.get_by_label("Newton zoom")).to_contain_text("3/7\n4/7address1 → 2 → 3")
    press(page, "Half way")
    airplane = dz.find_minibrot(dz.View("-1.75", 0, 50)).view()
    assert float(settled(page).zoom) == pytest.approx(float(airplane.zoom) ** 0.5)
    page.keyboard.press("Enter")
    press(page, "Go there")
    assert under(settled(page), 0, 0) == pytest.approx(under(airplane, 0, 0), abs=1e-9)

    press(page, "Go")
    page.get_by_label("An external angle").fill(".(0011)")
    press(page, "Follow")
    assert under(settled(page), 400, 225) == pytest.approx(-0.1565201668337551 + 1.0322471089228318j)
    expect(page.get_by_text("lands on a component of period 4.")).to_be_visible()


def test_a_dive_is_filmed_and_played_and_a_long_job_cancelled(open_page, site):
    page = open_page(site[1])
    settled(page)
    press(page, "Film & save")
    page.get_by_label("Seconds").fill("1")
    page.get_by_label("File name").fill("../<i>dive")
    press(page, "Dive")
    page.get_by_label("Depth").fill("1e6")
    press(page, "Dive from here")
    page.get_by_label("Size", exact=True).select_option("320x180")
    press(page, "Film this dive")
    page.keyboard.press("+")  # exploring goes on meanwhile
    assert settled(page).zoom == "2"
    expect(page.locator("video")).to_have_js_property("ended", True)
    assert page.locator("video").evaluate("video => [video.videoWidth, video.duration]") == [
        320,
        pytest.approx(1, abs=0.1),
    ]
    assert len(decoded(film := site[0] / "out/i-dive.mp4")) == 30
    press(page, "Dive")
    page.get_by_label("Dive", exact=True).locator(".dz-thumbnail").last.click()
    assert settled(page).zoom == dz.load_view(film).zoom

    press(page, "Film & save")
    page.get_by_label("Seconds").fill("3000")
    press(page, "Film")
    expect(page.locator("article[data-state=running]")).to_contain_text("Frames")
    press(page, "Cancel")
    page.get_by_label("Location type").select_option(".kfr")
    press(page, "Save location")
    press(page, "Verify the pixels")
    expect(page.locator("article").first).to_contain_text("OK: all")
    page.get_by_label("Remove from this list").first.click()
    expect(page.locator("article").first).to_contain_text("i-dive.kfr")
    assert sorted(path.name for path in (site[0] / "out").glob("*") if "dive" in path.name or path.name[0] == ".") == [
        "i-dive.kfr",
        "i-dive.mp4",
    ]


def test_bookmarks_outlast_the_server_and_a_lost_connection_is_shown(open_page, tmp_path):
    with serving(tmp_path, "--im", "1", "--zoom", "1e9") as (_, address):
        page = open_page(address, (320, 400))
        assert settled(page) == dz.View(0, 1, "1e9")
        press(page, "Go")
        page.get_by_label("Name", exact=True).fill("Dendrite")
        press(page, "Bookmark this view")
        expect(page.get_by_role("button", name="Dendrite", exact=True)).to_be_visible()
    expect(page.get_by_role("status")).to_contain_text("connection is lost")
    with serving(tmp_path) as (_, address):
        page = open_page(address, (320, 400))
        press(page, "Go")
        press(page, "Dendrite")
        assert settled(page) == dz.View(0, 1, "1e9")


def test_a_lost_connection_mends_itself(browser, site):
    with browser.new_context(viewport={"width": 320, "height": 180}) as context:
        page = context.new_page()
        page.add_init_script(
            "const Real = WebSocket; WebSocket = function (url) { return (window.last = new Real(url)) }"
        )
        page.goto(site[1] + "#re=0&im=1&zoom=8")
        settled(page)
        page.evaluate("last.close()")
        expect(page.get_by_role("status")).to_contain_text("connection is lost")
        expect(page.get_by_role("status")).not_to_contain_text("connection is lost")
        settled(page)
        page.keyboard.press("+")
        assert settled(page) == dz.View(0, 1, 16)


def test_a_restarted_server_is_explained_and_the_place_is_kept(open_page, tmp_path):
    view, port = dz.View(0, 1, 64), str(free_port())
    with serving(tmp_path, "--port", port) as (_, first):
        pages = [open_page(f"{first}#re=0&im=1&zoom=64", (420, 300)) for _ in range(2)]
        assert [settled(page) for page in pages] == [view, view]
    expect(pages[0].get_by_label("No connection")).to_contain_text("The server has stopped")
    with serving(tmp_path, "--port", port) as (_, second):
        expect(pages[0].get_by_label("No connection")).to_contain_text("started again")
        assert pages[1].reload().status == 403
        for page in pages:
            for address in (first, second) if page is pages[1] else (second,):  # the old token opens nothing
                page.get_by_label("The server's address").fill(address)
                with page.expect_navigation():
                    page.keyboard.press("Enter")
            assert settled(page) == view
            page.keyboard.press("+")
            assert settled(page) == dz.View(0, 1, 128)


def test_the_page_says_what_it_read_and_why_it_is_black_and_forgets_old_errors(open_page, site):
    page = open_page(site[1], (640, 360))
    settled(page)
    paste(page, "Re: -0.1, Im: 0, Size: 0.01")
    expect(page.get_by_role("status")).to_contain_text("inside the set")
    paste(page, "Re: 1, Im: 1, Size: 0.01")
    expect(page.get_by_role("status")).to_contain_text("far from the set")
    paste(page, "Re: 0, Im: 1, Size: 0.01")
    expect(page.get_by_role("status")).to_contain_text("'Size: 0.01' as the height")
    paste(page, "nothing")
    expect(page.get_by_role("alert")).to_be_visible()
    press(page, "Film & save")
    press(page, "Python")
    expect(page.get_by_label("Copied text")).to_be_visible()
    assert page.get_by_role("alert").is_hidden()

    page.get_by_label("Seconds").fill("3000")
    press(page, "Film")
    press(page, "Film & save")
    page.get_by_role("button", name=re.compile(r"\.mp4: ")).click()
    press(page, "Cancel")
    page.locator("canvas").focus()
    page.keyboard.press("Alt+]")  # as on many keyboards
    assert abs(settled(page).rotate) == 15


def test_a_drag_keeps_the_pixels_that_were_sharp(open_page, site):
    page = open_page(site[1] + "#re=-0.7453&im=0.1127&zoom=600", (1100, 700))
    settled(page)
    before = pixels_of(page)
    # Let only the first draft through.
    page.evaluate("""() => { const decode = createImageBitmap;
        window.createImageBitmap = async (...given) => {
            const bitmap = await decode(...given);
            return bitmap.height < 400 ? bitmap : new Promise(() => {});
        } }""")
    edition = page.locator("canvas").get_attribute("data-edition")
    page.mouse.move(500, 300)
    page.mouse.down()
    page.mouse.move(540, 320)
    expect(page.locator("canvas")).not_to_have_attribute("data-edition", edition)
    assert np.array_equal(pixels_of(page)[20:, 40:], before[:-20, :-40])


def test_colours_stay_on_the_fractal_until_they_are_fitted_anew(open_page, site):
    page = open_page(site[1] + "#re=-0.7453&im=0.1127&zoom=600", (640, 360))
    settled(page)
    before, refit = pixels_of(page), page.get_by_role("button", name="Fit colours")
    assert refit.is_hidden()
    drag(page, (100, 200), (500, 200))
    assert np.median(abs(pixels_of(page)[:, 400:] - before[:, :-400].astype(int))) <= 1
    assert dz.load_style(page.url).fit
    expect(page.locator(".dz-facts")).to_contain_text(re.compile(r"Re [−-]0\.75.*Im 0\.112.*Limit [\d,]+ +[\d.]+ s"))
    refit.click()
    expect(page).not_to_have_url(re.compile("fit="))
    settled(page)
    assert np.median(abs(pixels_of(page)[:, 400:] - before[:, :-400].astype(int))) > 3


def test_a_tour_of_famous_places_is_filmed_to_a_song_and_its_script_saved(open_page, tmp_path):
    write_clicks(tmp_path / "beat.wav", 120, 4)
    with serving(tmp_path) as (_, address):
        page, views = open_page(address, (800, 600)), []
        settled(page)
        for name in ("Seahorse valley", "Lightning at i"):
            press(page, "Go")
            press(page, name)
            views.append(wait_for_link(page, FAMOUS[name]))
            press(page, "Film & save")
            press(page, "Stop here")
            expect(page.get_by_label(f"Remove stop {len(views)}")).to_be_attached()
        page.get_by_label("Song").set_input_files(tmp_path / "beat.wav")
        expect(page.get_by_text("beat.wav, 0:04")).to_be_visible()
        page.get_by_label("Title").fill("Two places")
        page.get_by_label("Film size").select_option("320x180")
        press(page, "Save its script")
        press(page, "Film the tour")
        expect(page.locator("video")).to_have_js_property("videoWidth", 320)
    with av.open(str(tmp_path / "out/mandelbrot.mp4")) as film:
        assert (film.streams.video[0].frames, len(film.streams.audio)) == (120, 1)
    seen = [frame.view for frame in dz.frames(dz.View(), (16, 16), fps=2, script=tmp_path / "out/tour.toml")]
    assert [view for view in dict.fromkeys(seen) if view in views] == views
