import json
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import pytest
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.service.servers import until
from tests.harness.fixtures import paths, refusal, unique
from tests.harness.scripted import PROBLEM, Script, plan

QUICK = {"problem": PROBLEM, "options": {"seed": Script.AT_ONCE}}


def stop(service, job_id):
    service.client.post(f"/v1/jobs/{job_id}/stop").raise_for_status()
    return service.ended(job_id)


def test_a_job_runs_to_its_time_limit(either):
    answer = either.client.post("/v1/jobs", json={"problem": PROBLEM, "options": {"time_limit": 0.3}, "name": "<µ>"})
    assert (answer.status_code, answer.json()["status"]) == (202, "queued")
    job = either.get(answer.headers["location"] + "?wait=100")
    result = either.get(f"/v1/jobs/{job['id']}/result")
    assert (job["status"], job["name"], job["attempts"], job["error"]) == ("succeeded", "<µ>", 1, None)
    assert job["stop_reason"] == result["stop_reason"] == "time_limit"
    assert job["progress"] == {
        "fraction": 1,
        "objective": result["objective"],
        "unit": result["unit"],
        "compiling": None,
    }
    assert job["created_at"] <= job["started_at"] < job["finished_at"]
    assert job["finished_at"].endswith("Z")
    assert {entry["job_id"] for entry in until(lambda: either.logged("job succeeded"))} >= {job["id"]}


def test_stopping_keeps_the_best_plan_and_cancels_a_job_without_one(either):
    running, queued = either.submit(PROBLEM, time_limit=600), either.submit(PROBLEM)
    either.planning(running)
    interim = either.get(f"/v1/jobs/{running}/result")
    assert interim["stop_reason"] is None
    assert either.get(f"/v1/jobs/{running}?wait=0.2")["status"] == "running"
    refusal(either.client.delete(f"/v1/jobs/{running}"), 409)

    cancelled = stop(either, queued)
    assert (cancelled["status"], cancelled["attempts"]) == ("cancelled", 0)
    for path in ("result", "report"):
        refusal(either.client.get(f"/v1/jobs/{queued}/{path}"), 409)

    job = stop(either, running)
    assert (job["status"], job["stop_reason"]) == ("succeeded", "stopped")
    assert either.get(f"/v1/jobs/{running}/result")["objective"] <= interim["objective"]
    assert stop(either, running) == job


def test_a_running_job_without_a_plan_is_cancelled(either):
    job_id = either.submit(PROBLEM, seed=Script.NO_PLAN, time_limit=600)
    until(lambda: either.job(job_id)["status"] == "running")
    assert stop(either, job_id)["status"] == "cancelled"


@pytest.mark.parametrize(
    ("script", "code", "words"),
    [
        (Script.IMPOSSIBLE, "impossible", "proven impossible"),
        (Script.NO_PLAN, "no_plan_found", "none found in the time"),
    ],
)
def test_a_failure_tells_impossible_from_not_found(either, script, code, words):
    job = either.ended(either.submit(PROBLEM, seed=script, time_limit=0.1))
    assert (job["status"], job["error"]["code"]) == ("failed", code)
    assert job["error"]["message"].startswith(words)


def test_an_idempotency_key_gives_one_job(either):
    def post(body):
        return either.client.post("/v1/jobs", json=body, headers=headers)

    headers = {"Idempotency-Key": unique("key")}
    with ThreadPoolExecutor(6) as pool:
        ids = {answer.json()["id"] for answer in pool.map(post, [QUICK] * 6)}
    assert ids == {post(dict(reversed(QUICK.items()))).json()["id"]}
    refusal(post({**QUICK, "name": "another"}), 409)


def test_jobs_are_listed_newest_first_and_can_be_removed(either):
    ids = [either.submit(PROBLEM, seed=Script.AT_ONCE) for _ in range(3)]
    either.ended(ids[-1])
    first = either.get("/v1/jobs?status=succeeded&kind=line_assignment&limit=2")
    second = either.get(f"/v1/jobs?status=succeeded&limit=1&cursor={first['next_cursor']}")
    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]
    assert either.get("/v1/jobs?kind=radial_sequencer") == {"items": [], "next_cursor": None}
    assert paths(either.client.get("/v1/jobs?status=done&kind=other&limit=0")) == ["status", "kind", "limit"]

    assert either.client.delete(f"/v1/jobs/{ids[0]}").status_code == 204
    for path in ("", "/result", "/problem", "/events", "/report"):
        refusal(either.client.get(f"/v1/jobs/{ids[0]}{path}"), 404)


def test_events_follow_a_job_to_its_end(either):
    job_id, events = either.submit(PROBLEM, time_limit=600), []
    with either.client.stream("GET", f"/v1/jobs/{job_id}/events") as stream:
        assert stream.headers["content-type"].startswith("text/event-stream")
        for line in stream.iter_lines():
            field, _, value = line.partition(": ")
            if field == "event":
                name = value
            elif field == "data":
                events.append((name, json.loads(value)))
                if len({job["progress"]["objective"] for _, job in events} - {None}) == 2:
                    either.client.post(f"/v1/jobs/{job_id}/stop")
    assert [name for name, _ in events] == ["progress"] * (len(events) - 1) + ["done"]
    assert events[-1][1] == either.job(job_id)


def test_an_illegal_start_is_refused_with_its_violations(either):
    start = plan(5).model_dump()
    start["lots"].pop()
    before = either.get("/v1/jobs?limit=1")["items"]
    details = refusal(either.client.post("/v1/jobs", json={"problem": PROBLEM, "options": {"start": start}}), 422)
    verdict = either.client.post("/v1/evaluations", json={"problem": PROBLEM, "solution": start}).json()
    assert details["violations"] == verdict["violations"] != []
    assert (verdict["feasible"], verdict["objective"]) == (False, None)
    assert [job["id"] for job in either.get("/v1/jobs?limit=1")["items"]] == [job["id"] for job in before]


def test_reports_and_tables_are_served(either):
    job_id = either.client.post("/v1/jobs", json={**QUICK, "name": "<b>x</b>"}).json()["id"]
    either.ended(job_id)
    report = either.client.get(f"/v1/jobs/{job_id}/report")
    assert "&lt;b&gt;x" in report.text
    assert "content-security-policy" in report.headers
    tables = [
        either.client.get(f"/v1/jobs/{job_id}/tables/{name}.csv")
        for name in either.get(f"/v1/jobs/{job_id}/result")["tables"]
    ]
    assert {table.headers["content-type"] for table in tables} == {"text/csv; charset=utf-8"}
    assert any("µ" in table.text for table in tables)
    refusal(either.client.get(f"/v1/jobs/{job_id}/tables/other.csv"), 404)


def test_metrics_count_jobs_even_after_their_removal(either):
    def metrics():
        families = text_string_to_metric_families(either.client.get("/metrics").text)
        return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}

    either.ended(either.submit(PROBLEM, seed=Script.AT_ONCE))
    before, running = metrics(), either.submit(PROBLEM, time_limit=600)
    failing = either.submit(PROBLEM, seed=Script.IMPOSSIBLE)
    either.planning(running)
    assert (metrics()["reelplan_jobs_running",], metrics()["reelplan_jobs_queued",]) == (1, 1)
    stop(either, running)
    either.client.delete(f"/v1/jobs/{either.ended(failing)['id']}")
    after = metrics()
    for key in [
        ("reelplan_jobs_failed_total", "impossible", "line_assignment"),
        ("reelplan_jobs_ended_total", "line_assignment", "succeeded"),
        ("reelplan_solve_seconds_count", "line_assignment"),
    ]:
        assert after[key] == before.get(key, 0) + 1


def test_a_job_keeps_its_metadata_and_is_found_by_name_and_time(either):
    name, client = unique("week µ"), either.client
    own = {"metadata": {"z": [1, None], "a": "µ\0"}, "priority": -3, "name": name}
    request = {"problem": PROBLEM, "options": {"seed": Script.AT_ONCE}, **own}
    first, second = (client.post("/v1/jobs", json=request).json() for _ in range(2))
    assert {field: either.ended(first["id"])[field] for field in own} == own

    def found(**filters):
        return [job["id"] for job in client.get("/v1/jobs", params={"name": name, **filters}).json()["items"]]

    elsewhere = datetime.fromisoformat(second["created_at"]).astimezone(timezone(timedelta(hours=5)))
    assert found() == found(since="0001-01-01T00:00:00+05:00") == [second["id"], first["id"]]
    assert found(since=elsewhere.isoformat()) == found(since=elsewhere.isoformat().replace("+", " ")) == [second["id"]]
    assert found(name=name[:-1]) == found(parent=first["id"]) == []
    assert refusal(client.get("/v1/jobs?since=20270102"), 422)["detail"].startswith("since: write a date as")
    assert paths(client.post("/v1/jobs", json=request | {"metadata": {"long": "x" * 20_000}})) == ["metadata"]
    assert "solution" not in either.get(f"/v1/jobs/{first['id']}/result?brief=true")
