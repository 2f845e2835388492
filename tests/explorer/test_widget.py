"""The widget, in a real JupyterLab."""

import json
import re
import secrets
import socket
import subprocess
import sys

import numpy as np
import pytest
from browsing import pixels_of, settled
from helpers import free_port, start, wait_for
from playwright.sync_api import expect

CELLS = [
    "import deepzoom as dz\nexplorer = dz.Explorer(dz.View(0, 1, 1000), height=240)\nexplorer",
    "print('zoom is', explorer.view.zoom, explorer.style.stripes)\nexplorer.view = dz.View(0, 1, '1e40')",
    "explorer",
]
_OFFLINE = ["--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]


def _answers(port):
    with socket.socket() as probe:
        return not probe.connect_ex(("127.0.0.1", port))


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook with those cells."""
    cells = [
        {"cell_type": "code", "id": f"c{at}", "source": source, "metadata": {}, "outputs": [], "execution_count": None}
        for at, source in enumerate(CELLS)
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    (tmp_path / "a.ipynb").write_text(
        json.dumps({"nbformat": 4, "nbformat_minor": 5, "metadata": kernel, "cells": cells})
    )
    port, token = free_port(), secrets.token_hex()
    flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={token}"]
    flags += [f"--ServerApp.root_dir={tmp_path}", "--LabApp.extension_manager=readonly", "--log-level=ERROR", *_OFFLINE]
    homes = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    process = start([sys.executable, "-m", "jupyterlab", *flags], **homes, IPYTHONDIR=str(tmp_path / "ipython"))
    try:
        wait_for(lambda: _answers(port))
        yield f"http://127.0.0.1:{port}/lab/tree/a.ipynb?token={token}"
    finally:
        process.terminate()
        process.communicate()


def test_the_widget_moves_by_hand_and_from_python(browser, lab):
    with browser.new_context(viewport={"width": 1100, "height": 1100}) as context:
        page = context.new_page()
        page.goto(lab)
        expect(page.get_by_text(re.compile(r"\| Idle"))).to_be_visible()
        page.locator(".jp-Cell .cm-content").first.click()
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".dz-status").first).to_contain_text("Zoom 1.0e3")
        settled(page)
        page.locator(".dz canvas").focus()
        page.keyboard.press("+")
        page.get_by_role("button", name="Colour", exact=True).click()
        page.get_by_role("button", name="silk", exact=True).click()
        settled(page)
        page.locator(".jp-Cell .cm-content").nth(1).click()
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".jp-OutputArea").nth(1)).to_contain_text("zoom is 2000 0.7")
        expect(page.locator(".dz-status").first).to_contain_text("Zoom 1.0e40")
        settled(page)

        # JupyterLab floats every dt, and gives it a fifth of the width.
        page.get_by_role("button", name="Help", exact=True).last.click()
        assert page.locator(".dz-panel:visible dt").first.evaluate("term => getComputedStyle(term).float") == "none"
        page.locator(".dz input[type=file]:not([accept^=audio])").set_input_files(
            {"name": "a.txt", "mimeType": "", "buffer": bytes(12 << 20)}
        )
        expect(page.locator(".dz-trouble")).to_contain_text("at most 9 MB")

        # Shown twice, each view follows the other.
        page.locator(".jp-Cell .cm-content").nth(2).click()
        page.keyboard.press("Shift+Enter")
        expect(canvases := page.locator(".dz canvas")).to_have_count(2)
        for at, key in ((0, "+"), (0, "+"), (0, "+"), (1, "ArrowLeft")):
            expect(canvases.nth(at)).to_have_attribute("aria-busy", "false")
            canvases.nth(at).press(key)
            expect(canvases.nth(at)).to_have_attribute("aria-busy", "false")
        expect(canvases.first).to_have_attribute("data-edition", canvases.last.get_attribute("data-edition"))
        expect(canvases.first).to_have_attribute("aria-busy", "false")
        assert np.array_equal(pixels_of(page, 0), pixels_of(page, 1))


def test_without_anywidget_it_names_the_extra():
    code = "import sys; sys.modules['anywidget'] = None; import deepzoom; deepzoom.Explorer()"
    assert "'notebook' extra" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
