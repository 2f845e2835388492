import pytest
from browsing import PATIENCE, chromium, serving


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A server's folder and address."""
    folder = tmp_path_factory.mktemp("site")
    with serving(folder) as (_, address):
        yield folder, address


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_page(browser):
    """It fails the test for any error in the page, or any request that leaves this machine."""
    contexts, faults = [], []

    def opened(address, size=(800, 450), **options):
        contexts.append(browser.new_context(viewport={"width": size[0], "height": size[1]}, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        page.on("request", lambda asked: "//127.0.0.1:" in asked.url or faults.append(asked.url))
        page.goto(address)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert not faults
