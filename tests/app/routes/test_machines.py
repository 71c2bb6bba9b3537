import io
import zipfile
from pathlib import Path

import pytest

from planning.kinds.placement.calibration.example import example
from tests.harness.fixtures import paths, refusal, unique
from tests.planning.formats.machines import row_files
from tests.planning.formats.machines.openpnp_files import configuration, placement, simple_job

BLINKER = Path(__file__).parents[3] / "examples" / "machines" / "blinker.dpv"


def send(client, files, query="", headers=None, **form):
    uploads = [("file", file) for file in files.items()]
    return client.post(f"/v1/machines/import{query}", files=uploads, data=form, headers=headers)


def solved(client, answer):
    problem = {"kind": "placement", "machine": answer["machine"]["id"], "board": answer["board"]["id"]}
    options = {"start": answer["program"], "iterations": 2000, "time_limit": 60}
    job = client.post("/v1/jobs", json={"problem": problem | {"side": answer["side"]}, "options": options}).json()
    for _ in range(20):
        if client.get(f"/v1/jobs/{job['id']}?wait=30").json()["status"] not in ("queued", "running"):
            break
    return job["id"], client.get(f"/v1/jobs/{job['id']}/result").json()


def test_a_file_goes_in_and_comes_back_faster_even_after_its_machine_is_deleted(client):
    name = unique("<b>blinker")
    answer = send(client, {f"{name}.dpv": BLINKER.read_bytes()}, id=name, move_reels="true")
    assert answer.status_code == 201
    stored = client.get(f"/v1/machines/{name}")
    assert (stored.json(), stored.headers["etag"]) == (answer.json()["machine"], answer.headers["etag"])
    job, result = solved(client, answer.json())
    assert result["objective"] < 0.95 * result["baseline"]
    assert client.delete(f"/v1/boards/{answer.json()['board']['id']}").is_success
    assert client.delete(f"/v1/machines/{name}").is_success

    export = client.get(f"/v1/jobs/{job}/export")
    assert export.headers["content-type"] == "application/zip"
    page = zipfile.ZipFile(io.BytesIO(export.content)).read("instructions.html").decode()
    assert all(text in page for text in ("dry run", "<td>Move</td>", "&lt;b&gt;blinker"))
    assert "<b>" not in page
    back = send(client, {"export.zip": export.content}, dry_run="true").json()
    assert [cycle["picks"] for cycle in back["program"]["cycles"]] == [c["picks"] for c in result["solution"]["cycles"]]
    problem = {"kind": "placement", **{field: back[field] for field in ("machine", "board", "side", "parts")}}
    verdict = client.post("/v1/evaluations", json={"problem": problem, "solution": back["program"]}).json()
    assert verdict["objective"] == pytest.approx(result["objective"])


def test_a_job_alone_is_exported_with_the_stored_configuration(client):
    name = unique("openpnp")
    assert send(client, configuration(), id=name).json()["board"] is None
    answer = send(client, simple_job(placement("R1", "10k", 3, 4, side="Bottom"), side="Bottom"), id=name)
    assert (answer.status_code, answer.json()["side"]) == (200, "bottom")
    job, _ = solved(client, answer.json())
    assert b"FullyAsPlanned" in zipfile.ZipFile(io.BytesIO(client.get(f"/v1/jobs/{job}/export").content)).read(
        "machine.xml"
    )
    assert paths(client.get(f"/v1/jobs/{job}/export?format=charmhigh")) == ["format"]


def test_a_plan_that_cannot_be_written_is_refused_with_the_reason(client):
    answer = send(client, {f"{unique('n4')}.csv": row_files.neoden_4(1)}).json()
    job, _ = solved(client, answer)
    assert "a YY1 has two heads" in refusal(client.get(f"/v1/jobs/{job}/export?format=neoden-yy1"), 422)["detail"]
    refusal(client.get("/v1/jobs/none/export"), 404)


@pytest.mark.parametrize(("query", "form"), [("?dry_run=true", {}), ("", {"dry_run": "true"})])
def test_a_dry_run_stores_nothing(client, query, form):
    name = unique("dry")
    answer = send(
        client, {f"{name}.csv": row_files.yy1([("R1", name, "", 1, 2, 0, 1, 1, False)])}, query, id="", **form
    )
    assert (answer.status_code, answer.json()["machine"]["id"]) == (200, name)
    assert {client.get(f"/v1/{resource}/{name}").status_code for resource in ("machines", "boards", "parts")} == {404}


def test_conditions_guard_the_machine(client):
    name, files = unique("guarded"), {"guarded.dpv": BLINKER.read_bytes()}
    first = send(client, files, id=name, headers={"If-None-Match": "*"})
    refusal(send(client, files, id=name, headers={"If-None-Match": "*"}), 412)
    refusal(send(client, files, "?dry_run=true", id=name, headers={"If-Match": '"stale"'}), 412)
    assert send(client, files, id=name, headers={"If-Match": first.headers["etag"]}).status_code == 200


def test_a_damaged_file_and_a_misspelt_field_are_refused(client):
    assert "line 2" in refusal(send(client, {"a.csv": b"NEODEN,YY1,P&P FILE\nR1,1k"}), 422)["detail"]
    assert paths(send(client, {"a.dpv": BLINKER.read_bytes()}, move_reel="true")) == ["move_reel"]


def test_a_calibration_takes_stored_ids_and_stores_nothing(client):
    answer = send(client, {f"{unique('timed')}.dpv": BLINKER.read_bytes()}).json()
    sample = {"board": answer["board"]["id"], "program": answer["program"], "seconds": 70}
    found = client.post("/v1/calibrations", json={"machine": answer["machine"]["id"], "samples": [sample]}).json()
    assert found["samples"][0]["after"] == pytest.approx(70, rel=0.01)
    assert client.get(f"/v1/machines/{answer['machine']['id']}").json() == answer["machine"] != found["machine"]
    given = example().model_dump(mode="json")
    assert paths(client.post("/v1/calibrations", json=given | {"samples": [sample | {"board": "none"}]})) == [
        "samples[0].board"
    ]
    assert paths(client.post("/v1/calibrations", json=given | {"samples": []})) == ["samples"]
