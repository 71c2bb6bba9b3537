"""What earlier releases stored and promised still holds. Never edit their fixtures to make these pass."""

import json
import shutil
from copy import deepcopy
from pathlib import Path

import pytest

from tests.app.releases.compatibility import breaks
from tests.harness.fixtures import refusal

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/openapi.json"))


def promised(release):
    return json.loads((release / "openapi.json").read_text())


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_its_openapi_document_is_honoured(service, release):
    assert breaks(promised(release), service.get("/openapi.json")) == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_its_database_still_opens(start_service, release, tmp_path):
    shutil.copy(release / "reelplan.sqlite", tmp_path)
    service = start_service(data_dir=tmp_path)
    assert service.get("/v1/lines/L1")["machines"] == ["M1"]
    refusal(service.client.delete("/v1/parts/10µF"), 409)
    jobs = service.get("/v1/jobs")["items"]
    assert len({job["kind"] for job in jobs}) >= 9
    for job in jobs:
        assert service.ended(job["id"], seconds=600)["status"] == "succeeded"
        problem, result = (service.get(f"/v1/jobs/{job['id']}/{part}") for part in ("problem", "result"))
        verdict = service.client.post("/v1/evaluations", json={"problem": problem, "solution": result["solution"]})
        assert verdict.json()["objective"] == pytest.approx(result["objective"])
        assert service.client.get(f"/v1/jobs/{job['id']}/report").status_code == 200
        for table in result["tables"]:
            assert service.client.get(f"/v1/jobs/{job['id']}/tables/{table}.csv").status_code == 200
        if job["kind"] == "production_plan":
            its_plan_still_serves(service, job)
    if "/v1/orders" in promised(release)["paths"]:
        named = {job["name"]: job for job in jobs}
        assert [order["id"] for order in service.get("/v1/orders?open=true")["items"]] == ["open", "released"]
        assert (named["replan"]["parent"], named["week"]["metadata"]) == (named["week"]["id"], {"erp": [1]})
        again = service.submit(service.get(f"/v1/jobs/{named['imported']['id']}/problem"), time_limit=0.2)
        for job_id in (named["imported"]["id"], service.ended(again)["id"]):
            assert service.client.get(f"/v1/jobs/{job_id}/export").status_code == 200


def its_plan_still_serves(service, job):
    assert "Check the whole set-up" in service.client.get(f"/v1/jobs/{job['id']}/sheets").text
    replan = service.client.post(f"/v1/jobs/{job['id']}/replan", json={"options": {"time_limit": 0.2}}).json()
    assert service.ended(replan["id"], seconds=600)["progress"]["objective"] <= job["progress"]["objective"] + 1e-6
    comparison = service.get(f"/v1/comparisons?job={job['id']}&job={replan['id']}")
    assert job["name"] == "week" or comparison["differences"] == []


def test_the_comparison_tells_breaks_from_additions():
    old = promised(RELEASES[0])
    new = deepcopy(old)
    schemas = new["components"]["schemas"]
    schemas["Part"]["properties"]["colour"] = {"type": "string"}
    schemas["Options"]["properties"]["threads"]["maximum"] += 1
    assert breaks(old, new) == []

    del new["paths"]["/v1/methods"], schemas["Job"]["properties"]["attempts"]
    schemas["Part"]["required"].append("colour")
    schemas["Options"]["properties"]["threads"]["maximum"] = 1
    assert set(breaks(old, new)) == {
        "get /v1/methods: is gone",
        "Job: lacks attempts",
        "Options: has changed threads",
        "Part: needs colour",
    }
