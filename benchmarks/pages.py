"""How soon the pages answer with a large library: `python -m benchmarks.pages`. Needs Chromium."""

import random
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.service.deployment import ROOT, Deployment, Json

PARTS, BOARDS, PLACEMENTS, ORDERS = 50_000, 100, 40, 1_000
LINES = ["flexible-line", "volume-line"]
START = datetime(2031, 3, 3, 6, tzinfo=UTC)
REPEATS = 3
COMPILING_SECONDS = 900


def fill(service: Deployment) -> str:
    """Stores the library and the orders, and gives the id of a finished plan for them."""
    chance, client = random.Random(0), service.client
    parts = [{"id": f"P-{n:05}", "value": f"{n % 997}k", "package": "0603", "size": 1.6} for n in range(PARTS)]
    client.post("/v1/parts", json=parts).raise_for_status()

    def placement(number: int) -> Json:
        x, y = chance.uniform(0, 80), chance.uniform(0, 60)
        return {"ref": f"R{number}", "part": parts[chance.randrange(300)]["id"], "x": x, "y": y}

    for board in range(BOARDS):
        placements = [placement(number) for number in range(PLACEMENTS)]
        client.put(f"/v1/boards/B-{board}", json={"placements": placements}).raise_for_status()
    orders = [f"WO-{number}" for number in range(ORDERS)]
    for order in orders:
        due = (START + timedelta(hours=chance.uniform(8, 400))).isoformat()
        body = {"board": f"B-{chance.randrange(BOARDS)}", "quantity": chance.randint(20, 300), "due": due}
        client.put(f"/v1/orders/{order}", json=body).raise_for_status()
    problem = {"kind": "production_plan", "orders": orders, "lines": LINES, "starts_at": START.isoformat()}
    return str(service.ended(service.submit(problem, time_limit=2), COMPILING_SECONDS)["id"])


def steps(page: Page, job: str) -> list[tuple[str, Callable[[], object], str]]:
    """A name, what the planner does, and what is on the page once it has answered."""

    def visit(address: str) -> Callable[[], object]:
        return lambda: page.evaluate("address => (location.hash = address)", address)

    def search(text: str) -> Callable[[], object]:
        return lambda: page.get_by_role("searchbox").fill(text)

    def drop_board() -> None:
        visit("/boards")()
        page.get_by_label("Drop placement files").set_input_files(ROOT / "examples" / "sensor-pos.csv")

    return [
        ("Review a dropped board", drop_board, ".drawing"),
        ("Open the parts", visit("/parts"), "text=P-00049"),
        ("Search the parts", search("P-49999"), "td >> text=P-49999"),
        ("Open the orders", visit("/orders"), "text=1 to 50 of 1,000"),
        ("Search the orders", search("WO-999"), "tbody tr:only-child"),
        ("Open the plan", visit(f"/plan/{job}"), ".gantt .run"),
        ("Zoom the chart", lambda: page.click("[aria-label='Zoom in']"), "[aria-label='Zoom out']:enabled"),
        ("Open the next morning", visit(f"/replan/{job}"), "[aria-label='Planned orders'] input"),
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, closing(Deployment(Path(folder))) as service:
        service.start()
        job = fill(service)
        with sync_playwright() as playwright:
            flags = ["--disable-background-networking"]
            page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page()
            page.on("dialog", lambda question: question.accept())
            page.goto(f"{service.url}/#/jobs")
            seconds: dict[str, list[float]] = {}
            for name, act, shown in steps(page, job) * REPEATS:
                began = time.perf_counter()
                act()
                page.wait_for_selector(shown, state="attached")
                page.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))")
                seconds.setdefault(name, []).append(time.perf_counter() - began)
    print(f"| With {PARTS:,} parts and {ORDERS:,} orders | Seconds, median of {REPEATS} |\n|---|---|")
    for name, times in seconds.items():
        print(f"| {name} | {statistics.median(times):.2f} |")


if __name__ == "__main__":
    main()
