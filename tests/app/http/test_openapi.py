import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

import pytest

from planning.core.registry import KIND_NAMES
from tests.harness.scripted import PROBLEM

TOOLS = Path(sys.executable).parent


@pytest.fixture(scope="module")
def document(service):
    return service.get("/openapi.json")


def operations(document):
    return [operation for methods in document["paths"].values() for operation in methods.values()]


def test_operations_have_their_own_ids_and_typed_errors(document):
    ids = [operation["operationId"] for operation in operations(document)]
    assert len(set(ids)) == len(ids)
    assert {"submit_job", "get_job", "get_result", "put_part", "list_lines", "import_board"} <= set(ids)
    for operation in operations(document):
        errors = [answer for status, answer in operation["responses"].items() if int(status) >= 400]
        assert errors
        assert all(list(answer["content"]) == ["application/problem+json"] for answer in errors)


def test_every_reference_resolves_and_no_two_models_share_a_name(service, document):
    names = set(document["components"]["schemas"])
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', service.client.get("/openapi.json").text)) == names
    assert [name for name in names if not name.isalnum()] == []


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_each_kinds_example_runs_to_a_report(service, document, kind):
    request = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]["examples"][kind]
    job = service.ended(service.submit(request["value"]["problem"], time_limit=0.5), seconds=600)
    assert job["status"] == "succeeded", job
    result, problem = (service.get(f"/v1/jobs/{job['id']}/{part}") for part in ("result", "problem"))
    verdict = service.client.post("/v1/evaluations", json={"problem": problem, "solution": result["solution"]}).json()
    assert (verdict["objective"], verdict["breakdown"]) == (result["objective"], result["breakdown"])
    for path in ["report", *(f"tables/{name}.csv" for name in result["tables"])]:
        assert service.client.get(f"/v1/jobs/{job['id']}/{path}").status_code == 200
    assert service.get("/v1/methods")[kind][0]["name"] == "auto"


def test_every_body_has_an_example_that_runs(start_service):
    """But for the jobs of other kinds than the one that is replanned, which the test above runs."""
    service = start_service()
    document, job = service.get("/openapi.json"), None
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            ids = [each["example"] for each in operation.get("parameters", []) if "example" in each]
            for media, content in operation.get("requestBody", {"content": {}})["content"].items():
                assert content.get("examples"), operation["operationId"]
                names = ["production_plan"] if path == "/v1/jobs" else content["examples"]
                for body in (content["examples"][name]["value"] for name in names):
                    if media == "multipart/form-data":
                        request = {"files": {"file": ("example", body.pop("file"))}, "data": body}
                    else:
                        request = {"json": body, "headers": {"Content-Type": media}}
                    answer = service.client.request(method, path.format(id=quote(ids[0]) if ids else job), **request)
                    assert answer.is_success, (path, answer.text)
                    assert answer.json().get("feasible", True)
                    if answer.status_code == 202:
                        assert service.ended(answer.json()["id"], seconds=900)["status"] == "succeeded"
                        job = job or answer.json()["id"]
    stored = {"kind": "production_plan", "orders": ["WO-1001", "WO-1002"], "lines": ["line-1"]}
    job = service.submit(stored | {"starts_at": "2027-03-01T05:00:00Z"}, time_limit=0.5)
    assert service.ended(job)["status"] == "succeeded"


def test_a_generated_client_runs_a_job(service, tmp_path, monkeypatch):
    overrides = "{text/csv: text/plain, application/zip: application/octet-stream}"
    (tmp_path / "config.yml").write_text(f"post_hooks: []\ncontent_type_overrides: {overrides}")
    generate = [TOOLS / "openapi-python-client", "generate", "--meta=none", "--fail-on-warning", "--config=config.yml"]
    subprocess.run(
        [*generate, f"--url={service.url}/openapi.json", "--output-path=generated"], cwd=tmp_path, check=True
    )
    monkeypatch.syspath_prepend(tmp_path)
    from generated import Client, models
    from generated.api.jobs import get_job, get_result, submit_job

    with Client(service.url) as client:
        request = models.JobRequest(models.LineAssignmentProblem.from_dict(PROBLEM), models.Options(time_limit=5))
        job = submit_job.sync(client=client, body=request)
        while job.finished_at is None:
            job = get_job.sync(job.id, client=client, wait=30)
        result = get_result.sync(job.id, client=client)
        assert isinstance(result, models.LineAssignmentResult)
        assert [(lot.line, lot.quantity) for lot in result.solution.lots] == [("cheap", 100_000)]
        assert get_result.sync("gone", client=client).status == 404


def test_schemathesis_finds_no_server_error(start_service, postgres, tmp_path):
    """On PostgreSQL, which refuses more than SQLite does. Nothing runs the jobs, so nothing is to be waited for."""
    service = start_service(database_url=postgres.new_database(), workers=0)
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"query.wait" = 0\n')
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    run = [TOOLS / "schemathesis", "run", f"{service.url}/openapi.json", f"--checks={checks}", "--seed=1"]
    run += [
        "--phases=examples,fuzzing",
        "--max-examples=12",
        "--suppress-health-check=all",
        "--generation-database=none",
    ]
    done = subprocess.run([*run, "--exclude-operation-id=follow_job"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "Traceback" not in service.log.read_text()
