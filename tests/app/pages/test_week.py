"""A planner's week, from an empty database to a what-if, in real Chromium against a real service."""

import re

import pytest
from playwright.sync_api import expect

from tests.app.pages.planner import (
    COMPILING_MS,
    button,
    drop_boards,
    expect_fault,
    field,
    file,
    fill,
    placement_file,
    row,
    sign_in,
    table,
    visit,
)

KEY = "a-key-for-this-test"
CHIP = "R_0603_1608Metric"
FILES = [
    placement_file("lamp-top-pos.csv", ("R1", "1k", CHIP), ("D1", "LED", "LED_0603"), ("D2", "LED", "LED_0603")),
    placement_file("lamp-bottom-pos.csv", ("R2", "10k", CHIP, "bottom"), ("R3", "1k", CHIP, "bottom")),
    file("lamp-bom.csv", 'Reference,Value,Colour\n"R1,R3",1k,\nR2,10k,\nD1,LED,red\nD2,LED,green\n'),
    placement_file("timer-pos.csv", ("R1", "1k", CHIP), ("R2", "22k", CHIP), ("U1", "TX55", "Unheard_Of")),
]
ERP_EXPORT = file(
    "export.csv",
    "Order,Product,Quantity,Due\nWO-1,FG Lamp rev B,6000,2031-03-07\nWO-2,timer,1500,2031-03-06\nWO-9,Housing,5,\n",
)


@pytest.mark.parametrize("settings", [{}, {"api_keys": KEY, "root_path": "/smt"}], ids=["open", "keys and sub-path"])
def test_a_planner_runs_the_week(page, start_service, settings):
    service = start_service(**settings)
    home = f"{service.url}{settings.get('root_path', '')}/"
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.on("dialog", lambda question: question.accept())
    page.goto(home)
    if settings:
        sign_in(page, KEY)

    for step in (add_boards, build_lines, enter_orders, plan, replan, try_changes):
        step(page, service)

    assert [url for url in fetched if not url.startswith((home, "data:"))] == []
    if settings:
        button(page, "Sign out").click()
        expect(page.get_by_label("API key")).to_be_visible()
    else:
        expect(button(page, "Sign out")).to_have_count(0)


def follow_first_steps(page, title):
    step = page.get_by_role("navigation", name="First steps").locator(".next")
    expect(step).to_contain_text(title)
    step.click()


def add_boards(page, service):
    follow_first_steps(page, "Add your boards")
    drop_boards(page, *FILES)
    lamp, timer = (page.get_by_role("article", name=name) for name in ("lamp", "timer"))
    button(lamp, "Review").click()
    expect(lamp.get_by_role("table", name="Kept apart")).to_contain_text(re.compile("red.*green|green.*red"))
    lamp.get_by_label("Built as a panel").check()
    fill(lamp, {"Columns": 3, "Rows": 2})

    expect(timer).to_contain_text("1 part guessed")
    button(timer, "Review").click()
    timer.get_by_label("Size of TX55").fill("4")
    timer.get_by_label("Tape width of TX55").fill("12")
    expect(timer).not_to_contain_text("1 part guessed")
    assert service.get("/v1/boards")["items"] == []
    button(page, "Store all").click()

    expect(row(table(page, "Boards"), "lamp")).to_contain_text("3 × 2")
    expect(row(table(page, "Boards"), "timer")).to_be_visible()
    visit(page, "Parts")
    page.get_by_label("Search parts").fill("tx55")
    expect(table(page, "Parts").get_by_role("row")).to_have_count(2)
    table(page, "Parts").get_by_role("button").click()
    fill(page, {"On hand": 1000})
    button(page, "Save").click()
    expect(table(page, "Parts")).to_contain_text("1,000")
    (part,) = service.get("/v1/parts?q=tx55")["items"]
    assert (part["size"], part["feeder_width"], part["guessed"]) == (4, 12, {})
    visit(page, "Boards")


def build_lines(page, service):
    follow_first_steps(page, "Build a line")
    page.get_by_role("link", name="Build a line", exact=True).click()
    fill(page, {"Line name": "SMT 1"})
    for _ in range(2):
        field(page, "Add a machine").select_option("beam-6")
    first = page.get_by_role("article", name="Machine 1")
    first.get_by_label("Trolley for rear").check()
    first.get_by_text("Loaded now").click()
    button(first, "Add a reel").click()
    fill(first, {"Slot": 5, "Part": "1k 0603"})
    button(page, "Add a holiday").click()
    button(page, "Add a station").click()
    fill(page, {"Holiday": "2031-03-05", "Station": "printer", "Time for a panel": 20, "Time zone": "Europe/Atlantis"})
    button(page, "Save").click()
    expect_fault(field(page, "Time zone"), re.compile("Atlantis"))
    fill(page, {"Time zone": "Europe/Berlin"})
    button(page, "Save").click()

    row(page, "SMT 1").get_by_role("link", name="Copy").click()
    fill(page, {"Line name": "SMT 2"})
    button(page, "Save").click()
    expect(row(page, "SMT 2")).to_contain_text("beam-6 (3) → beam-6 (4)")
    line = service.get("/v1/lines/SMT 1")
    assert line["machines"][0]["loaded"] == [{"bank": "front", "slot": 5, "part": "1k 0603", "locked": False}]
    assert line["machines"][0]["banks"][1]["trolley"]["exchange_time"] == 120
    assert line["calendar"]["holidays"] == ["2031-03-05"]


def enter_orders(page, service):
    follow_first_steps(page, "Enter the orders")
    page.get_by_label("Drop your ERP's export").set_input_files(ERP_EXPORT)
    button(page, "Use lamp").click()
    button(page, "Store 2 orders").click()

    button(page, "Add an order").click()
    times = {"Not before": "2031-03-04T10:00", "Due": "2031-03-04T10:30"}
    fill(page, {"Order number": "WO-3", "Board": "clock", "Quantity": 400, **times})
    button(page.get_by_role("dialog"), "Save").click()
    expect_fault(field(page, "Board"), re.compile("clock"))
    fill(page, {"Board": "timer"})
    button(page.get_by_role("dialog"), "Save").click()
    expect(row(page, "WO-3")).to_contain_text("10:30")

    fill(page, {"Bottoms done of WO-1": 600})
    button(row(page, "WO-1"), "Save").click()
    expect(page.get_by_text("Saved WO-1")).to_be_visible()
    orders = {order["id"]: order for order in service.get("/v1/orders")["items"]}
    assert {name: order["board"] for name, order in orders.items()} == {
        "WO-1": "lamp",
        "WO-2": "timer",
        "WO-3": "timer",
    }
    assert orders["WO-1"]["done"] == {"bottom": 600, "top": 0}
    assert orders["WO-3"]["due"] == "2031-03-04T09:30:00Z"


def plan(page, service):
    follow_first_steps(page, "Plan the week")
    page.get_by_text("Change the start").click()
    fill(page, {"Start": "2031-03-03T06:00", "Search for": 1})
    button(page, "Plan the open orders").click()

    expect(page.get_by_role("link", name="Next morning")).to_be_visible(timeout=COMPILING_MS)
    chart = page.get_by_role("group", name="Gantt chart")
    expect(chart).to_contain_text("Mon 3 Mar")
    expect(row(table(page, "Late orders"), "WO-3")).to_contain_text("release")
    expect(row(table(page, "Shortages"), "stock")).to_contain_text("1,900 of TX55")
    button(chart, "WO-1, bottom").first.click()
    expect(page.get_by_role("dialog")).to_contain_text("5,400 of lamp, in 900 panels")
    with page.expect_popup() as sheets:
        page.get_by_role("link", name="changeover sheets").click()
    expect(sheets.value.locator("body")).to_contain_text("WO-1")
    sheets.value.close()
    button(page, "Close").click()


def replan(page, service):
    (before,) = service.get("/v1/jobs")["items"]
    runs = service.get(f"/v1/jobs/{before['id']}/result")["breakdown"]["runs"]
    down = next(run["line"] for run in runs if run["order"] == "WO-3")
    page.get_by_role("link", name="Next morning").click()
    expect(field(page, "Replan from")).to_have_value("2031-03-04T06:00")
    fill(page, {"Bottoms done of WO-1": 3000, "Tops done of WO-1": 3600, "Search for": 1})
    button(page, "Add a rush order").click()
    fill(
        page.get_by_role("dialog"), {"Order number": "RUSH", "Board": "lamp", "Quantity": 60, "Due": "2031-03-04T13:00"}
    )
    button(page.get_by_role("dialog"), "Save").click()
    expect(row(table(page, "New orders"), "RUSH")).to_be_visible()
    field(page, f"State of {down}").select_option("down")
    button(page, "Replan").click()
    expect(row(table(page, "Planned orders"), "WO-1").locator(".fault")).to_contain_text("bottom")
    fill(page, {"Tops done of WO-1": 0})
    button(page, "Replan").click()

    moved = table(page, "What moved")
    expect(row(moved, "RUSH")).to_contain_text("new")
    expect(row(moved, "WO-3")).to_contain_text(f"from {down} to")
    expect(page.get_by_role("group", name="Gantt chart")).not_to_contain_text(down)
    assert service.get("/v1/orders/WO-1")["done"] == {"bottom": 3000, "top": 0}


def try_changes(page, service):
    page.get_by_role("link", name="What if").click()
    fill(page, {"Search for": 0.5})
    for count, change in enumerate(["Add a shift", "Add a trolley", "Add a second reel"], 1):
        button(page, change).click()
        if "reel" in change:
            fill(page, {"Part": "1k 0603"})
        button(page, "Try it").click()
        expect(button(page, "Adopt")).to_have_count(count)

    totals = table(page, "Totals")
    expect(totals.get_by_role("link")).to_contain_text(["The plan", "A shift on", "A trolley on", "Another reel of"])
    expect(row(totals, "All done").get_by_role("cell").nth(2)).to_contain_text("−")
    expect(page.get_by_role("group", name="Gantt chart")).to_have_count(4)

    def shifts():
        return sorted(len(service.get(f"/v1/lines/SMT {n}")["calendar"]["shifts"]) for n in (1, 2))

    assert shifts() == [1, 1]
    button(page, "Adopt").first.click()
    expect(page.get_by_role("link", name="Next morning")).to_be_visible()
    assert shifts() == [1, 2]
