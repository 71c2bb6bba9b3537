from datetime import datetime

import pytest

from planning.core.errors import InvalidInput
from planning.factory import Part
from planning.formats import OrderSettings, TableSettings, read_orders, read_parts
from planning.kinds.production_plan.model import Order
from tests.planning.formats.files import upload, workbook


class NamedOrder(Order):
    board: str


def orders(content, **settings):
    return read_orders(upload(content), OrderSettings(**settings), NamedOrder, most=3)


def test_a_library_takes_what_is_left_out_from_the_package():
    rows = [
        ["Part number", "Value", "Package", "Tape width (mm)", "Size (mil)", "Nozzles", "Manual", "Price"],
        ["A/1", "1k", 603],
        ["B", "MCU", "Odd", 24, 500, "large; grip", "no", 3.5],
        ["C", None, "DIP-8"],
    ]
    parts, warnings = read_parts(upload(workbook(Stock=rows)), TableSettings())
    assert parts == [
        Part(id="A/1", value="1k", package="0603", size=1.6),
        Part(id="B", value="MCU", package="Odd", feeder_width=24, size=12.7, nozzles=["large", "grip"]),
        Part(id="C", package="DIP-8", manual=True),
    ]
    assert [warning.rpartition(": ")[2] for warning in warnings] == ["Price"]


def test_every_faulty_row_of_a_library_is_named():
    with pytest.raises(InvalidInput) as raised:
        read_parts(upload("id;size;manual\nA;1,5;\nB;big;\nA;2;\nC;-1;\n;1;\nD;1;perhaps"), TableSettings())
    assert [fault.message.split(": ")[1] for fault in raised.value.faults] == [f"line {n}" for n in range(3, 8)]


def test_orders():
    text = "Order;Board;Qty;Due;Lines;Split\nA;sensor;1.000;2027-03-01T08:00Z;L1, L2;yes\n;hub;25;1.7.2027;;"
    (first, second), warnings = orders(text, timezone="Europe/Berlin")
    assert (first.id, first.quantity, first.lines, first.split) == ("A", 1000, ["L1", "L2"], True)
    assert first.due.isoformat() == "2027-03-01T08:00:00+00:00"
    assert (second.id, second.board, second.due.isoformat()) == ("row 3", "hub", "2027-07-01T23:59:59+02:00")
    assert not warnings


def test_a_workbooks_times_are_utc_unless_told():
    (order,), warnings = orders(workbook(Orders=[["Board", "Quantity", "Due"], ["hub", 5, datetime(2027, 3, 1, 14)]]))
    assert order.due.isoformat() == "2027-03-01T14:00:00+00:00"
    assert "`timezone`" in warnings[0]


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        ("hub,5,01/02/2027", {}, "day and month"),
        ("hub,2.5,", {}, "whole number"),
        ("hub,0,", {}, "line 2: quantity"),
        ("hub,5,", {"timezone": "../Mars"}, "time zone"),
        ("hub,5,\n" * 4, {}, "from 1 to 3"),
    ],
)
def test_orders_that_are_refused(rows, settings, words):
    with pytest.raises(InvalidInput, match=words):
        orders("Board,Quantity,Due\n" + rows, **settings)
