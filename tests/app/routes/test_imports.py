from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from tests.harness.fixtures import paths, unique
from tests.planning.formats.files import kicad, workbook


def send(client, *texts, bom=None, path="boards", **form):
    files = [("file", (f"file-{number}.csv", text)) for number, text in enumerate(texts)]
    return client.post(f"/v1/{path}/import", files=files + ([("bom", ("bom.csv", bom))] if bom else []), data=form)


def chip(name, side="top"):
    return kicad(f"U1,{name},SOT-23,10,20,90,{side}")


def part(client, name):
    return client.get(f"/v1/parts/{quote(name, safe='')}")


def test_an_import_stores_the_board_and_its_parts(client):
    answer = send(client, chip("a"), chip("b", "bottom").replace("U1", "U2"), bom="Ref,MPN\nU2,IMP/2", id="imp/µ")
    assert answer.status_code == 201
    assert answer.json()["created"] == ["A SOT-23", "IMP/2"]
    stored = client.get("/v1/boards/imp%2F%C2%B5")
    assert (stored.json(), stored.headers["etag"]) == (answer.json()["board"], answer.headers["etag"])
    assert part(client, "IMP/2").json()["size"] == 2.9
    again = send(client, chip("a"), id="imp/µ")
    assert (again.status_code, again.json()["matched"]) == (200, ["A SOT-23"])
    assert "replaced" in again.json()["warnings"][-1]


def test_a_part_of_the_library_is_never_overwritten(client):
    kept = client.put("/v1/parts/imp-kept", json={"value": "kept", "package": "SOT23", "feeder_width": 24}).json()
    assert send(client, chip("Kept"), id="imp-kept").json()["parts"] == [kept]
    assert part(client, "imp-kept").json() == kept


@pytest.mark.parametrize(("bom", "dry_run", "status"), [(None, "true", 200), ("no table", "false", 422)])
def test_a_dry_run_or_a_refusal_stores_nothing(client, bom, dry_run, status):
    assert send(client, chip("unsaved"), bom=bom, id="imp-unsaved", dry_run=dry_run).status_code == status
    assert client.get("/v1/boards/imp-unsaved").status_code == part(client, "UNSAVED SOT-23").status_code == 404


def test_the_settings_reach_the_reader(client):
    form = {"columns": '{"ref": 1, "x": 3, "y": 2}', "units": "MILS", "side": "bottom", "mirrored_bottom": "true"}
    answer = send(client, "R1;100;200", dry_run="true", encoding="cp1251", **form).json()
    (placement,) = answer["board"]["placements"]
    assert (placement["x"], placement["y"], placement["side"]) == (-5.08, 2.54, "bottom")
    assert (answer["board"]["id"], answer["units"], answer["encoding"]) == ("file-0", "mil", "cp1251")


def test_fields_that_a_browser_left_empty_are_not_set(client):
    files = [("file", ("a.csv", chip("a"))), ("bom", ("", b""))]
    form = {"id": "", "units": "", "columns": "", "mirrored_bottom": "", "dry_run": "true"}
    assert client.post("/v1/boards/import", files=files, data=form).status_code == 200


@pytest.mark.parametrize(
    "form",
    [{"units": "feet"}, {"unit": "mm"}, {"columns": "x=1"}, {"columns": '{"x": 0}'}, {"id": "a\0"}, {"encoding": "?"}],
)
def test_a_bad_field_is_named(client, form):
    answer = send(client, chip("a"), **form)
    assert answer.status_code == 422
    assert answer.json()["errors"][0]["path"].startswith(*form)


def test_a_request_without_a_file_is_refused(client):
    for answer in (client.post("/v1/boards/import", data={"file": "text"}), client.post("/v1/boards/import", json={})):
        assert answer.status_code == 422


def test_imports_at_once_share_their_new_part(client):
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda n: send(client, chip("shared"), id=f"imp-race-{n % 3}"), range(6)))
    assert sorted(answer.status_code for answer in answers) == [200] * 3 + [201] * 3
    assert {answer.json()["parts"][0]["id"] for answer in answers} == {"SHARED SOT-23"}
    assert client.delete("/v1/parts/SHARED%20SOT-23").status_code == 409


def test_a_library_is_loaded_whole_or_not_at_all(client):
    good = "id,package\nimp-lib-1,0603\n"
    assert send(client, good + "imp-lib-1,0805", path="parts").status_code == 422
    assert send(client, good, path="parts", dry_run="true").json()["created"] == 1
    assert part(client, "imp-lib-1").status_code == 404
    assert [send(client, good, path="parts").json()["replaced"] for _ in range(2)] == [0, 1]


def test_orders_from_a_workbook_are_taken_by_a_production_plan(client):
    send(client, chip("ordered"), id="imp-ordered")
    answer = send(client, workbook(Orders=[["Board", "Qty"], ["imp-ordered", 40]]), path="orders").json()
    assert not answer["warnings"]
    problem = {"kind": "production_plan", "orders": answer["orders"], "lines": ["flexible-line"]}
    evaluation = client.post("/v1/evaluations", json={"problem": problem, "solution": {"lines": []}}).json()
    assert "row 2" in evaluation["violations"][0]["message"]
    assert "imp-none" in send(client, "Board,Qty\nimp-none,1", path="orders").json()["warnings"][0]


def test_a_field_in_the_address_counts(client):
    files = [("file", ("a.csv", chip("addressed")))]
    answer = client.post("/v1/boards/import?dry_run=true&id=imp-address", files=files, data={"dry_run": "false"})
    assert (answer.status_code, answer.json()["board"]["id"]) == (200, "imp-address")
    assert client.get("/v1/boards/imp-address").status_code == 404
    assert client.post("/v1/boards/import?dry_run=perhaps", files=files).json()["errors"][0]["path"] == "dry_run"


@pytest.mark.parametrize("query", ["dry_run", "dryRun=true", "dry-run=true", "dry_run=true&dry_run=false", "unit=in"])
def test_an_unclear_field_in_the_address_stores_nothing(client, query):
    name, files = unique("unclear"), [("file", ("a.csv", chip("addressed")))]
    assert paths(client.post(f"/v1/boards/import?id={name}&{query}", files=files)) == [query.partition("=")[0]]
    assert client.post(f"/v1/boards/import?id={name}&api-version=2&side=", files=files).status_code == 201


@pytest.mark.parametrize(
    ("path", "text", "form"),
    [
        ("boards", chip("a"), {"id": "imp-if"}),
        ("parts", "id,package\nimp-if,0603", {}),
        ("orders", "Order,Board,Qty\nimp-if,b,1", {"store": "true"}),
    ],
)
def test_imports_honour_their_conditions(client, path, text, form):
    def status(**headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        return client.post(f"/v1/{path}/import", files=[("file", ("a", text))], data=form, headers=headers).status_code

    assert status(If_Match="*") == 412
    assert status(If_None_Match="*") in (200, 201)
    assert (status(If_None_Match="*"), status(If_Match='"stale"')) == (412, 412)
    assert status(If_Match=client.get(f"/v1/{path}/imp-if").headers["etag"]) == 200


def test_boards_imported_at_once_do_not_share_a_part_that_they_describe_differently(client):
    def grade(number):
        answer = send(client, chip("graded1"), bom=f"Ref,Value,Grade\nU1,graded1,G{number}", id=f"imp-grade-{number}")
        return answer.json()["parts"][0]["id"]

    with ThreadPoolExecutor(4) as pool:
        ids = list(pool.map(grade, range(4)))
    assert [part(client, name).json()["attributes"]["Grade"] for name in ids] == ["G0", "G1", "G2", "G3"]


def test_a_stock_list_is_merged_or_else_says_what_it_resets(client):
    client.put("/v1/parts/imp-stock", json={"nozzles": ["fine"], "layer": 1})
    text = "Part,Stock\nimp-stock,700\nimp-stock,50"
    assert "`nozzles`" in send(client, text, path="parts", dry_run="true").json()["warnings"][0]
    assert not send(client, text, path="parts", merge="true").json()["warnings"]
    assert part(client, "imp-stock").json().items() >= {"nozzles": ["fine"], "layer": 1, "stock": 750}.items()


def test_stored_orders_follow_the_erp(client):
    def stored(row, **form):
        answer = send(client, f"Order,Product,Qty,Produced,State\n{row}", path="orders", store="true", **form).json()
        order = client.get("/v1/orders/imp-order").json()
        return [o["quantity"] for o in answer["orders"]], order["board"], order["quantity"], order["done"]["top"]

    send(client, chip("a"), id="imp-lamp")
    assert stored("imp-order,Lamp,100,30,Released", boards='{"Lamp": "imp-lamp"}') == ([70], "imp-lamp", 100, 30)
    client.patch("/v1/orders/imp-order", json={"split": True})
    assert stored("imp-order,Lamp,120,10,Released") == ([110], "imp-lamp", 120, 30)
    assert stored("imp-order,Lamp,120,40,Cancelled\nimp-never,Lamp,5,5,Done") == ([], "imp-lamp", 120, 120)
    assert client.get("/v1/orders/imp-order").json()["split"]
    assert send(client, "Board,Qty\nimp-lamp,5", path="orders", store="true").status_code == 422
    assert client.get("/v1/orders/imp-never").status_code == 404


def test_a_guess_stays_in_the_library_until_it_is_corrected(client):
    send(client, kicad("U1,IMP123,ODD,10,20,90,top"), id="imp-guess")
    assert set(part(client, "IMP123 ODD").json()["guessed"]) == {"size", "feeder_width"}
    send(client, "id,size\nIMP123 ODD,4", path="parts", merge="true")
    assert set(part(client, "IMP123 ODD").json()["guessed"]) == {"feeder_width"}
