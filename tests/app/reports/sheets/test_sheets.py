import re
import shutil
import subprocess

import numpy as np
from playwright.sync_api import sync_playwright

from app.reports.sheets.page import render_sheets
from tests.app.reports import plans
from tests.app.reports.reading import Page, report_of
from tests.harness import needs
from tests.planning.kinds.production_plan.factories import order, plan_problem
from tests.planning.kinds.production_plan.replan.plans import line, run

IDS = [
    "10µF 5% #2",
    "LM358/NOPB",
    "a%2Fb",
    " padded ",
    "4.7kΩ ±1%",
    "0123456789",
    "电容 100nF",
    "<b>&amp;",
    "Capacitor_SMD:C_0402_1005Metric 100nF 50V X7R µ " * 6,
]


def sheets(plan, kind=None, only=None):
    return Page(render_sheets("Week 1", *plans.finished(*plan), kind, only))


def week():
    """Two shifts of ten minutes a day in Berlin, a trolley, reels of four parts, and a connector to place by hand."""
    shifts = [{"days": ["fri", "sat", "sun"], "start": f"06:{n}0", "end": f"06:{n + 1}0"} for n in (0, 1)]
    calendar = {"time_zone": "Europe/Berlin", "shifts": shifts}
    lines = [line("L", trolley={"exchange_time": 50}, calendar=calendar), line("M")]
    orders = [order("A", 10, "a"), order("B", 5, "bf", done={"top": 1})]
    orders[0]["board"] |= {"id": "amp", "process": "lead-free"}
    parts = {"a": {"per_reel": 4, "stock": 9, "value": "1k", "package": "0402"}, "b": {"feeder_width": 12}}
    problem = plan_problem(orders, lines, parts | {"f": {"manual": True}}, starts_at="2027-01-01T00:00:00Z")
    return problem, {"lines": [{"line": "L", "runs": [run("A", 10, "a"), run("B", 4, "b", exchange="L-1")]}]}


def test_a_changeover_sheet_names_the_work_and_says_what_to_take_off_and_load():
    page = sheets(plans.production_plan(), "changeovers")
    assert page.rows[-8:] == [
        ["m1", "front", "1", "a", "8 mm"],
        ["m1", "front", "2", "bmoves to m1 front 3", "8 mm"],
        [],
        ["m1", "front", "1", "c", "8 mm"],
        ["m1", "front", "3", "bmoves from m1 front 2", "8 mm"],
        [],
        ["m1", "front", "1", "c", "8 mm"],
        ["m1", "front", "3", "b", "8 mm"],
    ]
    assert (
        "Line L Changeover Fri 1 Jan 06:00, for 100 s First panel Fri 1 Jan 06:01 Last panel done Fri 1 Jan 06:18 "
        "Order A Board amp Side top Quantity 10 boards Stencil amp, top Process lead-free"
    ) in sheets(week(), "changeovers").text


def test_a_reel_that_comes_off_is_sent_to_one_place_only():
    problem, plan = plans.production_plan()
    problem["lines"][0]["machines"].append(plans.machine(plans.plain, "a2"))
    problem["parts"][1]["max_feeders"] = 2
    first, second = plan["lines"][0]["runs"]
    first["programs"].append(plans.program(plans.plain, "", {}))
    second["programs"].append(plans.program(plans.plain, "", {"b": 5}))
    rows = sheets((problem, plan), "changeovers").rows
    assert rows[-6:-4] == [["m1", "front", "3", "bmoves from m1 front 2", "8 mm"], ["a2", "front", "5", "b", "8 mm"]]


def test_a_cart_has_its_own_sheet_and_the_line_only_exchanges_it():
    assert sheets(week(), "carts").rows == [[], ["L-1", "front", "1–2", "b", "12 mm"]]
    assert re.search("run 2: B, top .* exchange 1 .* 1. Exchange carts .* 2. Check", sheets(week(), "changeovers").text)
    assert "This plan has none." in sheets(week(), "carts", only="M").text


def test_a_cart_sheet_ends_with_its_name_and_says_if_nothing_goes_on_it():
    problem, plan = week()
    assert "The cart for L-1 front, run 2, must hold nothing else." in sheets((problem, plan), "carts").text
    problem["parts"] = [part | {"single_reel": True} for part in problem["parts"]]
    problem["lines"][0]["machines"][0]["loaded"] = [{"bank": "front", "slot": 3, "part": "b"}]
    assert "The cart for L-1 front, run 2, goes in empty." in sheets((problem, plan), "carts").text


def test_the_pick_list_counts_real_reels_by_shift():
    page = sheets(week(), "pick-list")
    assert re.findall(r"Shift (.*?) To bring (\d)", page.text) == [
        ("Fri 1 Jan 06:00 to Fri 1 Jan 06:10", "3"),
        ("Fri 1 Jan 06:10 to Fri 1 Jan 06:20", "1"),
    ]
    assert [row for row in page.rows if row] == [
        ["2", "a4 on a reel · runs short", "1k", "0402", "8 mm", "Fri 1 Jan 06:00"],
        ["≥ 1", "breel size not known: enough reels for 4 parts", "12 mm", "Fri 1 Jan 06:00"],
        ["Fri 1 Jan 06:08", "L-1", "front", "1", "a", "A"],
        ["a", "10", "9", "1", "A", "Fri 1 Jan 06:16"],
        ["1", "a4 on a reel · runs short", "1k", "0402", "8 mm", "Fri 1 Jan 06:15"],
        ["Fri 1 Jan 06:15", "L-1", "front", "1", "a", "A"],
    ]


def test_an_order_lists_its_parts_to_place_by_hand():
    assert sheets(week(), "hand-placement").rows[-1] == ["top", "fthe part is marked manual", "t2 0, 20, 0°", "4"]


def test_a_long_package_leaves_each_position_on_one_line():
    problem, plan = week()
    problem["parts"] = [part | {"package": "pin header, 2.54 mm, upright " * 8} for part in problem["parts"]]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=needs.chromium()) as browser:
        page = browser.new_page(viewport={"width": 500, "height": 900})
        page.set_content(sheets((problem, plan), "hand-placement").html)
        position = page.get_by_text("t2 0, 20, 0°")
        assert position.bounding_box()["height"] < 1.5 * position.locator("b").bounding_box()["height"]


def test_the_report_has_every_sheet():
    assert [row for row in sheets(week()).rows if row not in report_of(week()).rows] == []


def scanner_views(image):
    """A hand scanner sees one code at a time, so this cuts a page wherever it is blank from side to side."""
    _, size, _, pixels = image.read_bytes().split(b"\n", 3)
    page = np.frombuffer(pixels, np.uint8).reshape(-1, int(size.split()[0]))
    inked = np.flatnonzero(page.min(axis=1) < 128)
    return [page[rows[0] - 10 : rows[-1] + 10] for rows in np.split(inked, np.flatnonzero(np.diff(inked) > 10) + 1)]


def test_each_sheet_starts_a_page_and_its_barcodes_decode_from_the_pdf(tmp_path):
    def call(program, *arguments):
        command = [needs.need(shutil.which(program), program), *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).stdout

    problem, plan = plans.production_plan()
    problem["lines"][0]["machines"][0]["banks"][0]["slots"] = 20
    problem["parts"] += [{"id": name} for name in IDS]
    first = plan["lines"][0]["runs"][0]["programs"][0]
    first["feeders"] += [{"bank": "front", "slot": slot, "part": name} for slot, name in enumerate(IDS, 5)]
    (tmp_path / "sheets.html").write_text(sheets((problem, plan), "changeovers").html, encoding="utf-8")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=needs.chromium()) as browser:
        page = browser.new_page()
        page.goto((tmp_path / "sheets.html").as_uri())
        page.pdf(path=tmp_path / "sheets.pdf", prefer_css_page_size=True)

    pages = call("pdftotext", "-layout", "sheets.pdf", "-").decode().split("\f")
    starts = [number for number, text in enumerate(pages) if re.match(r"\s*north, run \d: ", text)]
    assert len(starts) == 2
    call("pdftoppm", "-r", 200, "-x", 1200, "-W", 400, "-gray", "sheets.pdf", "page")
    views = []
    for image in sorted(tmp_path.glob("page*.pgm")):
        for view in scanner_views(image):
            views.append(tmp_path / f"view-{len(views)}.pgm")
            views[-1].write_bytes(b"P5 %d %d 255\n" % view.shape[::-1] + view.tobytes())
    codes = call("zbarimg", "--nodbus", "-q", "--raw", "-Sdisable", "-Sqr.enable", *views).decode().splitlines()
    assert codes == ["a", "b", *IDS, "a", "b", *IDS, "c", "b"]
