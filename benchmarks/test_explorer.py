"""How quickly the explorer answers, in Chromium at 1280×720, and whether a long visit grows."""

import queue
import random
import statistics
import time

import numpy as np
import psutil
import pytest
import views
from browsing import PATIENCE, chromium, pixels_of, serving, settled
from PIL import Image
from views import SIZE

import deepzoom as dz
from deepzoom.explorer.reporting import reporting_thread
from deepzoom.formats import write_fragment

pytestmark = pytest.mark.filterwarnings("ignore::deepzoom.DeepZoomWarning")

# Milliseconds from a step of the wheel to the frame after the first picture of the view that it leads to.
_WHEEL = """([x, y, deltaY]) => new Promise((resolve) => {
    const canvas = document.querySelector("canvas");
    const [before, start] = [Number(canvas.dataset.edition), performance.now()];
    const watcher = new MutationObserver(() => {
        if (Number(canvas.dataset.edition) === before) return;
        watcher.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - start));
    });
    watcher.observe(canvas, { attributeFilter: ["data-edition"] });
    canvas.dispatchEvent(new WheelEvent("wheel", { deltaY, clientX: x, clientY: y }));
})"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("site")) as served, chromium() as browser:
        yield *served, browser


@pytest.fixture
def visit(site):
    _, address, browser = site
    with browser.new_context(viewport={"width": SIZE[0], "height": SIZE[1]}) as context:

        def opened(view):
            page = context.new_page()
            page.goto(f"{address}#{write_fragment(view, dz.Style())}")
            page.wait_for_selector("canvas[data-edition]", timeout=PATIENCE)
            return page

        yield opened


def wheel_times(page, steps=20):
    """The steps come after pauses of all lengths, so most interrupt the work on the view before."""
    rng, times = random.Random(0), []
    for _ in range(steps):
        time.sleep(rng.uniform(0.1, 1))
        times.append(page.evaluate(_WHEEL, [rng.gauss(640, 40), rng.gauss(360, 40), rng.choice([-100, -100, 100])]))
    return times


def report(figure, name, times):
    figure(f"{name}, median", statistics.median(times), " ms")
    figure(f"{name}, worst of {len(times)}", max(times), " ms")


@pytest.mark.parametrize("depth", ["1e10", "1e100", "1e1000"])
def test_first_picture(figure, visit, depth):
    page = visit(views.dive(depth)[-1].view().replace(zoom=depth))
    report(figure, f"first picture after a wheel step, beside a minibrot at {depth}", wheel_times(page))


@pytest.mark.parametrize("name", views.SHORES)
def test_first_picture_on_a_shore(figure, visit, name):
    report(figure, f"first picture after a wheel step, {name}", wheel_times(visit(views.shore(name)), 10))


def test_cancelling(figure):
    """From a new task to its start, on the thread that the old one had."""
    thread, started, rng = reporting_thread(lambda *_: None), queue.SimpleQueue(), random.Random(0)
    slow = [*map(views.shore, views.SHORES), views.dive("1e1000")[-1].view(), dz.View("0.25", 0, "1e13")]
    times = []
    for view in slow * 4:
        thread.submit(lambda view=view: dz.render(view, SIZE))
        time.sleep(rng.uniform(0.02, 1))
        asked = time.perf_counter()
        thread.submit(lambda: started.put(time.perf_counter()))
        times.append(1000 * (started.get() - asked))
    thread.close()
    report(figure, "cancelling a slow view", times)


def test_a_long_visit(figure, site, visit, tmp_path):
    page, rng, server = visit(dz.View(0, 1, "1e30")), random.Random(0), psutil.Process(site[0].pid)
    for count in range(1, 1001):
        if rng.random() < 0.3:
            page.keyboard.press(rng.choice(["ArrowLeft", "ArrowRight", "[", "]"]))
        else:
            page.evaluate(_WHEEL, [rng.gauss(640, 40), rng.gauss(360, 40), rng.choice([-100, 100])])
        if count % 25 == 0:
            settled(page)
        if count % 250 == 0:
            figure(f"the server's memory after {count} gestures", server.memory_info().rss / 1e6, " MB")
    dz.render_file(dz.parse_location(page.url).view, tmp_path / "a.png", SIZE)
    gaps = abs(pixels_of(page).astype(int) - np.asarray(Image.open(tmp_path / "a.png")))
    figure("the final picture against render, values that differ", np.count_nonzero(gaps))
