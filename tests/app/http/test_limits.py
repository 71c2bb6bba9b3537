"""Past a limit comes a refusal that names it. The service runs under a cap on its address space."""

import json
import sys
from contextlib import closing

import pytest

from benchmarks.service.deployment import REELPLAN, Deployment
from tests.harness.fixtures import board, machine, paths, refusal
from tests.harness.scripted import PROBLEM

CAP = ("sh", "-c", 'ulimit -v 3000000; exec "$@"', "sh") if sys.platform == "linux" else ()
LIMITS = {"max_body_mb": 8, "max_upload_mb": 1, "max_queue": 2, "max_time_limit": 60, "max_threads": 2}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    with closing(Deployment(folder, (*CAP, *REELPLAN), workers=0, request_memory_mb=400, **LIMITS)) as service:
        service.start()
        yield service.client


def placement(**changes):
    return {"kind": "placement", "board": board("b", "a"), "machine": machine(), "parts": [{"id": "a"}], **changes}


def test_a_large_body_is_refused_whether_or_not_it_says_so(client):
    for content in (b" " * 9 * 2**20, (b" " * 2**20 for _ in range(9))):
        assert "8 MB" in refusal(client.post("/v1/jobs", content=content), 413)["detail"]


def test_a_large_upload_is_refused_whether_or_not_it_says_so(client):
    request = client.build_request("POST", "/v1/boards/import", files={"file": b" " * 2 * 2**20})
    headers = {"Content-Type": request.headers["content-type"]}
    for content in (request.read(), iter([request.read()])):
        assert "1 MB" in refusal(client.post(request.url, content=content, headers=headers), 413)["detail"]


def test_a_body_that_would_exhaust_memory_is_refused(client):
    cycles = [{"picks": [{}] * 60}] * 25_000
    body = json.dumps({"problem": placement(), "solution": {"cycles": cycles}}, separators=(",", ":"))
    assert "REELPLAN_REQUEST_MEMORY_MB" in refusal(client.post("/v1/evaluations", content=body), 413)["detail"]
    assert client.put("/v1/parts/after", json={}).status_code == 201


PANEL = {"columns": 100, "rows": 100, "pitch": {"x": 1, "y": 1}}
ORDERS = [{"id": str(number), "board": board("b", "a"), "quantity": 1} for number in range(1001)]


@pytest.mark.parametrize(
    ("problem", "options", "limit"),
    [
        (placement(board={**board("b", *"a" * 11), "panel": PANEL}), {}, "100,000"),
        (placement(machine=machine(heads=10**30)), {}, "64"),
        (placement(machine=machine(banks=[{**machine()["banks"][0], "slots": 10**9}])), {}, "2000"),
        ({"kind": "production_plan", "orders": ORDERS, "lines": ["prototype-line"]}, {}, "1000"),
        (PROBLEM, {"time_limit": 61}, "60 s"),
        (PROBLEM, {"threads": 3}, "2 threads"),
    ],
    ids=["placements", "heads", "slots", "orders", "time limit", "threads"],
)
def test_a_limit_is_named(client, problem, options, limit):
    assert limit in refusal(client.post("/v1/jobs", json={"problem": problem, "options": options}), 422)["detail"]


def test_a_full_queue_asks_for_patience(client):
    answers = [client.post("/v1/jobs", json={"problem": PROBLEM}) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [202, 202, 429]
    assert "2 jobs" in refusal(answers[2], 429)["detail"]
    assert int(answers[2].headers["retry-after"]) > 0


@pytest.mark.parametrize(
    ("body", "path"),
    [
        (b'{"size": NaN}', "size"),
        (b'{"size": 1e999}', "size"),
        (b'{"layer": ' + b"9" * 400 + b"}", "layer"),
        (b'{"layer": ' + b"9" * 40_000 + b"}", ""),
        (b'{"value": "a\\u0000"}', "value"),
        (b'{"\\u0000": 1}', "\0"),
        (b'{"value": "\\ud800"}', ""),
        (b'{"value": "\xb5"}', ""),
        (b'{"nozzles": ' + b"[" * 100_000 + b"]" * 100_000 + b"}", ""),
        (b"[]", ""),
        (b"", ""),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_awkward_json_is_refused_and_never_crashes(client, body, path):
    assert paths(client.put("/v1/parts/awkward", content=body)) == [path]
    for url in ("/v1/jobs", "/v1/evaluations"):
        refusal(
            client.post(url, content=b'{"problem": {"kind": "placement", "parts": [%s]}, "solution": {}}' % body), 422
        )


def test_errors_of_the_framework_are_problem_details_too(client):
    refusal(client.get("/nothing"), 404)
    refusal(client.patch("/v1/jobs"), 405)
    assert paths(client.get("/v1/jobs/x?wait=nan")) == ["wait"]


@pytest.mark.parametrize(
    ("path", "allowed"),
    [("/v1/parts/x", "GET, PUT, PATCH, DELETE"), ("/v1/jobs", "GET, POST"), ("/readyz", "GET, HEAD")],
)
def test_a_wrong_method_is_told_every_right_one(client, path, allowed):
    answer = client.request("TRACE", path)
    refusal(answer, 405)
    assert answer.headers["Allow"] == allowed


@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_a_monitor_may_ask_with_head(client, path):
    assert client.head(path).status_code == 200
