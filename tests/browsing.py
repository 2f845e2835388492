"""A real server and a real browser, for the explorer's tests and benchmarks."""

import base64
import contextlib
import io
import os
import shutil
import signal
import urllib.parse

import numpy as np
import pytest
from helpers import DEEPZOOM, start
from PIL import Image
from playwright.sync_api import expect, sync_playwright

import deepzoom as dz

PATIENCE = 180_000  # milliseconds: the first picture may wait for the compiler
_QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextlib.contextmanager
def serving(folder, *flags):
    """The process, and its address."""
    line = [*DEEPZOOM, "explore", "--no-browser", "--out", str(folder / "out"), *flags]
    process = start(line, DEEPZOOM_DATA_DIR=str(folder / "data"))
    try:
        yield process, process.stdout.readline().strip()
    finally:
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
    assert "Traceback" not in errors, errors


@contextlib.contextmanager
def chromium():
    if not (path := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)):
        (pytest.fail if os.environ.get("DEEPZOOM_NEEDS_BROWSER") else pytest.skip)("Chromium is not on the PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=_QUIET) as browser:
        yield browser


def settled(page):
    """Wait for the final picture. Returns the view in the page's link."""
    expect(page.locator("canvas")).to_have_attribute("aria-busy", "false")
    keys = dict(urllib.parse.parse_qsl(page.evaluate("location.hash.slice(1)")))
    return dz.View(*(keys[key] for key in ("re", "im", "zoom")), keys.get("rotate", 0)) if keys else None


def pixels_of(page, index=0):
    data = page.locator("canvas").nth(index).evaluate("canvas => canvas.toDataURL()").partition(",")[2]
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(data))).convert("RGB"))


def paste(page, text):
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )
