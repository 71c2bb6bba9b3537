import pytest

from tests.app.routes.test_library import address
from tests.harness.fixtures import board, machine, paths, refusal, unique


@pytest.fixture
def client(either):
    return either.client


def store_board(client, *sides, name=None):
    name = name or unique("board")
    placements = [{"ref": side, "part": "10µF", "x": 0, "y": 0, "side": side} for side in sides]
    client.put(address("parts", "10µF"), json={})
    client.put(address("boards", name), json={"placements": placements}).raise_for_status()
    return name


def is_open(client, order):
    found = {state: client.get("/v1/orders", params={"open": state, "q": order}).json()["items"] for state in (1, 0)}
    assert len(found[1]) + len(found[0]) == 1
    return bool(found[1])


@pytest.mark.parametrize(
    ("sides", "done", "expected"),
    [
        (["top"], {"top": 9}, True),
        (["top"], {"top": 10}, False),
        (["bottom"], {"bottom": 10}, False),
        (["bottom", "top"], {"bottom": 10, "top": 9}, True),
        (["bottom", "top"], {"bottom": 10, "top": 10}, False),
    ],
)
def test_an_order_is_open_until_its_last_side_is_done(client, sides, done, expected):
    order = unique("A/1")
    client.put(address("orders", order), json={"board": store_board(client, *sides), "quantity": 10})
    assert is_open(client, order)
    assert client.patch(address("orders", order), json={"done": done}).status_code == 200
    assert is_open(client, order) == expected


def test_an_order_opens_again_when_its_board_gains_a_top(client):
    order, card = unique("order"), store_board(client, "bottom")
    client.put(address("orders", order), json={"board": card, "quantity": 1, "done": {"bottom": 1}})
    store_board(client, "bottom", "top", name=card)
    assert is_open(client, order)
    assert order in refusal(client.delete(address("boards", card)), 409)["detail"]


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"board": "not stored"}, "board"),
        ({"board": {"id": "own", "placements": [{"ref": "R1"}]}}, "board.placements[0].part"),
        ({"done": {"top": 2, "bottom": 1}}, "done.top"),
        ({"due": "20270102"}, "due"),
        ({"quantity": True}, "quantity"),
    ],
)
def test_a_faulty_order_names_its_field(client, fields, path):
    body = {"board": store_board(client, "bottom", "top"), "quantity": 5, **fields}
    assert paths(client.put("/v1/orders/faulty", json=body))[0] == path


def test_a_problem_takes_orders_by_id(client):
    order, line = unique("order"), {"id": "L", "machines": [machine()]}
    stored = {"board": store_board(client, "top"), "quantity": 5, "done": {"top": 2}, "lines": ["elsewhere", "L"]}
    client.put(address("orders", order), json=stored)
    own = {"id": "own", "board": board("own", "10µF"), "quantity": 1}
    problem = {"kind": "production_plan", "orders": [order, own], "lines": [line]}
    verdict = client.post("/v1/evaluations", json={"problem": problem, "solution": {"lines": []}}).json()
    assert [order in violation["message"] for violation in verdict["violations"]] == [True, False]
    unknown = {"problem": problem | {"orders": [own, "gone"]}}
    assert paths(client.post("/v1/jobs", json=unknown)) == ["problem.orders[1]"]


def test_a_stored_board_may_have_times_for_other_lines_stations_but_not_for_unknown_ones(client):
    card, station = store_board(client, "top"), unique("x-ray")
    stations = [{"id": station, "cycle_time": 1}]
    client.put(address("lines", unique("other")), json={"machines": [machine()], "stations": stations})
    client.patch(address("boards", card), json={"station_times": {station: 5, "misspelt": 5}})
    orders, lines = [{"id": "A", "board": card, "quantity": 1}], [{"id": "L", "machines": [machine()]}]
    answer = client.post("/v1/jobs", json={"problem": {"kind": "production_plan", "orders": orders, "lines": lines}})
    assert paths(answer) == ["problem.orders[0].board.station_times.misspelt"]
