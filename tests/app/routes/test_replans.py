import pytest

from tests.app.reports.reading import Page
from tests.app.routes.test_library import address
from tests.harness.fixtures import paths, refusal, unique
from tests.planning.kinds.production_plan.factories import order
from tests.planning.kinds.production_plan.replan.plans import at, line, three_orders

QUICK = {"iterations": 200, "time_limit": 60}


@pytest.fixture(scope="module")
def parent(service):
    """The plan written out in `three_orders`: `stop_at` ends the search at its start."""
    problem, plan = (each.model_dump(mode="json") for each in three_orders())
    job = service.ended(service.submit(problem, start=plan, stop_at=1e9), seconds=900)
    assert job["progress"]["objective"] == 3300
    return job["id"]


def replanned(service, parent, **changes):
    answer = service.client.post(f"/v1/jobs/{parent}/replan", json={"options": QUICK, **changes})
    assert answer.status_code == 202, answer.text
    job = service.ended(answer.json()["id"], seconds=600)
    assert (job["status"], job["parent"]) == ("succeeded", parent), job
    assert answer.headers["location"] == f"/v1/jobs/{job['id']}"
    return job, *(service.get(f"/v1/jobs/{job['id']}/{part}") for part in ("problem", "result"))


def test_the_next_morning_with_a_stored_rush_order(service, client, parent):
    rush, part = unique("rush"), unique("part")
    client.put(address("parts", part), json={})
    client.put(address("boards", rush), json=order(rush, 1, [part])["board"])
    client.put(address("orders", rush), json={"board": rush, "quantity": 1, "due": at(2500), "lines": ["L"]})
    job, problem, result = replanned(service, parent, at=at(1450), add=[rush], remove_lines=["M"], metadata={"a": 1})

    assert [each["done"]["top"] for each in problem["orders"]] == [10, 2, 0, 0]
    assert [run["order"] for run in result["solution"]["lines"][0]["runs"]] == ["B", rush, "C"]
    # Carrying on, the rush order comes last and ends 1,050 s late.
    assert result["baseline"] == pytest.approx(2100 + 1050 / 3.6)
    assert result["objective"] <= 2100 + 1e-6
    assert (result["breakdown"]["moved"], job["metadata"]) == ([], {"a": 1})
    assert job in service.get(f"/v1/jobs?parent={parent}")["items"]
    assert "Pick list for L" in client.get(f"/v1/jobs/{job['id']}/sheets/pick-list?line=L").text
    assert service.get(f"/v1/jobs/{job['id']}/problem?brief=true")["orders"][3]["board"] == rush


def test_stored_counts_and_parts_are_read_again(service, client, parent):
    client.put("/v1/orders/A", json=order("A", 10, "a", done={"top": 4}))
    client.put("/v1/parts/c", json={"stock": 3})
    _, problem, result = replanned(service, parent, at=at(900), library_parts=True)
    for path in ("orders/A", "parts/c"):
        client.delete(f"/v1/{path}")
    assert problem["frozen"][0]["runs"][0]["quantity"] == 6
    assert [shortage["part"] for shortage in result["breakdown"]["shortages"]] == ["c"]


def test_a_what_if_with_more_room_is_no_worse_and_can_be_compared(service, client, parent):
    job, _, result = replanned(service, parent, lines=[line("L", slots=9)], remove=[], name="<b>wider")
    assert result["objective"] <= result["baseline"] == 3300
    smaller, _, _ = replanned(service, parent, remove=["C"])
    jobs = {"job": [parent, job["id"], smaller["id"]]}
    comparison = client.get("/v1/comparisons", params=jobs).json()
    assert comparison["differences"] == [
        {"subject": "line L, machine L-1, bank front", "field": "slots", "values": [4, 9, 4]},
        {"subject": "order C", "field": "present", "values": [True, True, False]},
    ]
    assert [plan["totals"]["cost"] for plan in comparison["plans"][:2]] == [3300, result["objective"]]
    last = comparison["orders"][-1]
    assert (last["order"], last["ends"][0]["ends_at"], last["ends"][2]) == ("C", "2027-01-01T00:55:00Z", None)
    page = Page(client.get("/v1/comparisons/report", params=jobs).text)
    assert ["line L, machine L-1, bank front", "slots", "4", "9", "4"] in page.rows
    assert "B: <b>wider" in page.text


def test_the_same_key_gives_the_same_replan(client, parent):
    headers, url = {"Idempotency-Key": unique("key")}, f"/v1/jobs/{parent}/replan"
    first, second = (client.post(url, json={"options": QUICK}, headers=headers).json() for _ in range(2))
    assert first["id"] == second["id"]
    refusal(client.post(url, json={}, headers=headers), 409)


def test_refusals(service, client, parent):
    url = f"/v1/jobs/{parent}/replan"
    refusal(client.post("/v1/jobs/gone/replan", json={}), 404)
    assert paths(client.post(url, json={"add": ["gone"]})) == ["add[0]"]
    assert paths(client.post(url, json={"lines": [{"id": [], "machines": 1}], "add": 3}))[0] == "add"
    assert paths(client.post(url, json={"freze": 1, "at": "20270102"})) == ["at", "freze"]
    assert paths(client.get("/v1/comparisons", params={"job": [parent] * 9})) == ["job"]
    refusal(client.get("/v1/comparisons", params={"job": [parent, "gone"]}), 404)
    assert paths(client.get(f"/v1/jobs/{parent}/sheets?line=gone")) == ["line"]
