"""Times a replan of 40 orders from its request to its first plan, with a worker that has its kernels loaded."""

import time
from datetime import timedelta
from statistics import median

from benchmarks.cases.production_plan import MIXED_LOTS, STARTS_AT, plan, with_due_dates
from benchmarks.service.deployment import Deployment, Json
from benchmarks.service.installation import installation, show

REPEATS = 3


def first_plan(service: Deployment, parent: str, changes: Json) -> float:
    began = time.monotonic()
    job = service.client.post(f"/v1/jobs/{parent}/replan", json=changes).raise_for_status().json()
    while job["progress"]["objective"] is None:
        if job["finished_at"]:
            raise RuntimeError(job)
        time.sleep(0.02)
        job = service.job(job["id"])
    seconds = time.monotonic() - began
    service.client.post(f"/v1/jobs/{job['id']}/stop")
    service.ended(job["id"])
    return seconds


def main() -> None:
    problem = with_due_dates(plan(41, [("beam-6", "beam-6")] * 3, 600, MIXED_LOTS), hours=100)
    rush, morning = problem["orders"].pop(), {"at": (STARTS_AT + timedelta(hours=8)).isoformat()}
    replans: dict[str, Json] = {
        "a what-if": {"lines": [problem["lines"][0] | {"feeder_time": 30}]},
        "a shift later": morning,
        "a shift later, with a rush order": morning | {"add": [rush]},
        "a shift later, with a line down": morning | {"remove_lines": ["line-3"]},
    }
    with installation("embedded", workers=1) as (service, _, _):
        service.start()
        parent = service.ended(service.submit(problem, time_limit=5), seconds=900)["id"]
        for name, changes in replans.items():
            seconds = [first_plan(service, parent, changes) for _ in range(REPEATS)]
            show("embedded", f"first plan of {name}", f"{median(seconds):.2f} s, at most {max(seconds):.2f} s", "2 s")


if __name__ == "__main__":
    main()
