"""Keeps this release's database and OpenAPI document as fixtures. Run it once, at each release:

python -m tests.app.releases.keep
"""

import json
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from benchmarks.service.deployment import Deployment
from planning.core.registry import all_kinds
from tests.harness.fixtures import board, machine

RESOURCES = {
    "parts/10µF": {"size": 1.6},
    "boards/card": board("card", "10µF", "10µF"),
    "machines/M1": machine(),
    "lines/L1": {"machines": ["M1"]},
}


def fill(service):
    """Stored objects, a succeeded job of each kind, and one that is still queued."""
    for path, body in RESOURCES.items():
        service.client.put(f"/v1/{path}", json=body).raise_for_status()
    for kind in all_kinds():
        job = service.ended(service.submit(kind.example().model_dump(mode="json"), time_limit=0.2), seconds=900)
        assert job["status"] == "succeeded", job
    service.api.terminate()
    service.api.wait()
    service.environment["REELPLAN_WORKERS"] = "0"
    service.start_api()
    service.submit({"kind": "placement", "board": "card", "machine": "M1"}, time_limit=0.2)


def main():
    release = Path(__file__).parent / version("reelplan")
    release.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, closing(Deployment(Path(folder), preload=False)) as service:
        service.start()
        fill(service)
        (release / "openapi.json").write_text(json.dumps(service.get("/openapi.json"), indent=1) + "\n")
        (release / "reelplan.sqlite").unlink(missing_ok=True)
        with closing(sqlite3.connect(Path(folder, "data", "reelplan.sqlite"))) as database:
            database.execute("VACUUM INTO ?", [str(release / "reelplan.sqlite")])


if __name__ == "__main__":
    main()
