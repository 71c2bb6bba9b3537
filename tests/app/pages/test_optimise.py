"""A machine's own file goes in through the browser, and comes back faster."""

import re
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from tests.app.pages.planner import COMPILING_MS, button, fill

PROGRAM = Path(__file__).parents[3] / "examples" / "machines" / "blinker.dpv"


def test_a_program_is_dropped_timed_and_downloaded(page, service):
    page.goto(f"{service.url}/#/optimise")
    page.get_by_label("Drop the machine's files").set_input_files(PROGRAM)
    page.get_by_label("Reels may be moved").check()
    fill(page, {"Search for": 1})
    button(page, "Optimise").click()

    expect(button(page, "Download")).to_be_visible(timeout=COMPILING_MS)
    expect(page.get_by_text("No export has been run on a physical machine.")).to_be_visible()
    before, after = (
        float(re.search(r"([\d.]+) s", page.locator(".figure", has_text=label).inner_text())[1])
        for label in ("Before", "After")
    )
    assert after < before
    with page.expect_download() as download:
        button(page, "Download").click()
    assert any(name.endswith(".dpv") for name in zipfile.ZipFile(download.value.path()).namelist())
