import pytest

from tests.planning.kinds.production_plan.factories import STARTS_AT, order, run, trolley_line, verdict


def at(minute):
    return f"2027-01-01T00:{minute:02}:00Z"


@pytest.mark.parametrize(
    ("first", "second", "exchange", "cause", "words"),
    [
        ({"quantity": 15}, {}, None, "capacity", "after 10 min of other runs"),
        ({}, {"quantity": 16}, None, "capacity", "open for only 10 min"),
        ({}, {"due": "2026-12-31T00:00:00Z"}, None, "capacity", "before the plan starts"),
        ({}, {"release": at(10)}, None, "release", "0 s between its release and its due date"),
        ({"release": at(9)}, {}, None, "release", "waits 9 min for orders to be released"),
        ({}, {}, "L-1", "kitting", "waits 19 min for carts"),
        ({"quantity": 15}, {}, "L-1", "capacity", "other runs, changeovers and waits"),
    ],
)
def test_a_late_order_has_its_cause(first, second, exchange, cause, words):
    orders = [order("A", 1, "a") | first, order("B", 1, "b", due=at(10)) | second]
    runs = [run("A", orders[0]["quantity"]), run("B", orders[1]["quantity"], "b", exchange=exchange)]
    found = verdict(orders, [trolley_line("L", kitting_time=1200)], {"L": runs}, starts_at=STARTS_AT)
    (late,) = found.breakdown.late_orders
    assert (late.cause, words in late.explanation) == (cause, True), late.explanation
