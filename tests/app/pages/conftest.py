import pytest
from playwright.sync_api import expect, sync_playwright

from tests.harness import needs

PATIENCE_MS = 60_000
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


# Not for the whole session: Playwright holds an event loop, which would be in the way of other tests.
@pytest.fixture(scope="module")
def browser():
    path = needs.chromium()
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def page(browser):
    """Fails the test on a script error, or on anything that the page's security policy had to block."""
    faults = []
    with browser.new_context(timezone_id="Europe/Berlin") as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        yield page
    assert faults == []
