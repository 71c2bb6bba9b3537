"""Times lists, searches and edits in a library of 50,000 parts and 1,000 orders."""

import time
from statistics import median
from typing import Any

from benchmarks.service.deployment import Deployment
from benchmarks.service.installation import installation, parser, show

PARTS, ORDERS, BOARDS = 50_000, 1_000, 50
REQUESTS: list[tuple[str, str, Any]] = [
    ("GET", "/v1/parts", None),
    ("GET", "/v1/parts?q=470n 0603", None),
    ("GET", "/v1/parts?q=nothing has this", None),
    ("GET", "/v1/parts?board=board-7&limit=1000", None),
    ("GET", "/v1/orders?open=true&limit=1000", None),
    ("PATCH", "/v1/parts/P-25000", {"stock": 5}),
    ("PATCH", "/v1/orders/WO-500", {"done": {"top": 5}}),
]


def fill(service: Deployment) -> None:
    parts = [{"id": f"P-{n}", "value": f"{n % 1000}nF", "package": f"0{402 + n % 3 * 201}"} for n in range(PARTS)]
    service.client.post("/v1/parts", json=parts).raise_for_status()
    for board in range(BOARDS):
        placements = [{"ref": f"C{n}", "part": f"P-{board * 100 + n % 100}", "x": n, "y": 0} for n in range(400)]
        service.client.put(f"/v1/boards/board-{board}", json={"placements": placements}).raise_for_status()
    for n in range(ORDERS):
        order = {"board": f"board-{n % BOARDS}", "quantity": 100, "done": {"top": n % 3 * 50}}
        service.client.put(f"/v1/orders/WO-{n}", json=order).raise_for_status()


def measure(form: str) -> None:
    with installation(form, workers=0) as (service, _, _):
        service.start()
        fill(service)
        for method, address, body in REQUESTS:
            seconds = []
            for _ in range(9):
                began = time.monotonic()
                service.client.request(method, address, json=body).raise_for_status()
                seconds.append(time.monotonic() - began)
            show(form, f"{method} {address}", f"{1000 * median(seconds):.0f} ms")


if __name__ == "__main__":
    for form in parser(__doc__).parse_args().forms:
        measure(form)
