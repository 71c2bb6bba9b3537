"""A saved report, in real Chromium."""

import re

import pytest
from playwright.sync_api import expect

from planning.core.registry import KIND_NAMES
from tests.app.reports import plans
from tests.app.reports.reading import report_of

A4_TEXT_WIDTH = 703
"""In CSS pixels, within the report's margins."""


@pytest.fixture
def show(page, tmp_path):
    def show(plan):
        file = tmp_path / "report.html"
        file.write_text(report_of(plan).html, encoding="utf-8")
        page.goto(file.as_uri())

    return show


def test_stepping_through_the_cycles(page, show):
    show(plans.placement(lambda text: f"<b>{text}"))
    cycle = page.locator(".cycle")
    expect(cycle).to_contain_text("Cycle 1 of 3")
    page.get_by_label("Next cycle").click()
    expect(cycle.locator("td")).to_have_text(["1", "<b>R1", "<b>1k", "1", "<b>fine", "<b>front 4"])
    page.get_by_role("button", name="Play").click()
    expect(cycle).to_contain_text("Cycle 3 of 3")
    page.get_by_label("Next cycle").click()
    expect(cycle).to_contain_text("Cycle 3 of 3")
    expect(page.get_by_role("link", name="setup.csv")).to_be_hidden()


def test_a_run_in_the_chart_leads_to_its_sheet_which_prints_alone(page, show):
    show(plans.production_plan())
    page.locator('a[href="#run-2"]').click()
    expect(page.get_by_text("moves from m1 front 2")).to_be_visible()
    page.evaluate("window.print = () => {}; null")
    page.locator("details", has_text="run 2").get_by_role("button", name="Print").click()
    page.emulate_media(media="print")
    printed = page.locator("main").inner_text()
    assert "north, run 2: second" in printed
    assert "run 1" not in printed
    assert "Saving" not in printed


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_long_names_stay_on_an_a4_page(page, show, kind):
    show(getattr(plans, kind)(lambda text: "W" * 250 + text))
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("document.documentElement.scrollWidth") == A4_TEXT_WIDTH
    points = re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", page.pdf(prefer_css_page_size=True)).groups()
    assert [round(float(side) / 72 * 25.4) for side in points] == [210, 297]
