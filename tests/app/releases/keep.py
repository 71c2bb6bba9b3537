"""Keeps this release's database and OpenAPI document as fixtures. Run it once, at each release:

python -m tests.app.releases.keep
"""

import json
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from app.http.examples import CHARMHIGH_FILE
from benchmarks.service.deployment import Deployment
from planning.core.registry import all_kinds
from tests.harness.fixtures import board, machine

RESOURCES = {
    "parts/10µF": {"size": 1.6},
    "boards/card": board("card", "10µF", "10µF"),
    "machines/M1": machine(),
    "lines/L1": {"machines": ["M1"]},
    "boards/lamp": board("lamp", "LED"),
    "parts/LED": {"per_reel": 300, "stock": 500, "attrition": 0.01, "leader": 5, "single_reel": True},
    "machines/M2": machine("M2", banks=[machine()["banks"][0] | {"trolley": {"exchange_time": 60}}]),
    "lines/L2": {
        "machines": ["M2"],
        "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"days": ["mon"], "start": "06:00", "end": "14:00"}]},
        "stations": [{"id": "oven", "cycle_time": 20}],
        "feeder_time": 200,
        "product_change_time": 300,
    },
    "orders/open": {"board": "card", "quantity": 900, "done": {"top": 100}, "due": "2027-03-01T12:00:00+01:00"},
    "orders/released": {"board": "lamp", "quantity": 800, "release": "2027-03-01T09:00:00+01:00", "lines": ["L2"]},
    "orders/closed": {"board": "card", "quantity": 5, "done": {"top": 5}},
}
WEEK = {"kind": "production_plan", "orders": ["open", "released"], "lines": ["L2"], "starts_at": "2027-03-01T05:00:00Z"}
QUICK = {"options": {"time_limit": 0.2}}


def succeeded(service, path, request):
    job = service.client.post(path, json=request | QUICK).raise_for_status().json()
    job = service.ended(job["id"], seconds=900)
    assert job["status"] == "succeeded", job
    return job["id"]


def fill(service):
    """Stored objects, a succeeded job of each kind, a week and its replan, an imported machine, and a queued job."""
    for path, body in RESOURCES.items():
        service.client.put(f"/v1/{path}", json=body).raise_for_status()
    for kind in all_kinds():
        succeeded(service, "/v1/jobs", {"problem": kind.example().model_dump(mode="json")})
    week = succeeded(service, "/v1/jobs", {"problem": WEEK, "name": "week", "metadata": {"erp": [1]}, "priority": 2})
    succeeded(service, f"/v1/jobs/{week}/replan", {"at": "2027-03-01T07:00:00Z", "name": "replan"})
    imported = service.client.post("/v1/machines/import", files={"file": ("m.dpv", CHARMHIGH_FILE)}, data={"id": "M3"})
    problem = {"kind": "placement", "machine": "M3", "board": imported.raise_for_status().json()["board"]["id"]}
    succeeded(service, "/v1/jobs", {"problem": problem, "name": "imported"})
    service.api.terminate()
    service.api.wait()
    service.environment["REELPLAN_WORKERS"] = "0"
    service.start_api()
    service.submit({"kind": "placement", "board": "card", "machine": "M1"}, time_limit=0.2)


def keep(release):
    release.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, closing(Deployment(Path(folder), preload=False)) as service:
        service.start()
        fill(service)
        (release / "openapi.json").write_text(json.dumps(service.get("/openapi.json"), indent=1) + "\n")
        (release / "reelplan.sqlite").unlink(missing_ok=True)
        with closing(sqlite3.connect(Path(folder, "data", "reelplan.sqlite"))) as database:
            database.execute("VACUUM INTO ?", [str(release / "reelplan.sqlite")])


if __name__ == "__main__":
    release = Path(__file__).parent / version("reelplan")
    if release.exists():
        raise SystemExit(f"{release.name} is kept already; raise the version and install the package again")
    keep(release)
