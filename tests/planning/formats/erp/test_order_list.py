from datetime import datetime

import pytest

from planning.core.errors import InvalidInput
from planning.formats import OrderSettings, read_orders
from planning.kinds.production_plan.model import Order
from tests.planning.formats.files import upload, workbook


class NamedOrder(Order):
    board: str


def listed(content, boards_stored=(), **settings):
    return read_orders(upload(content), OrderSettings(**settings), NamedOrder, 3, lambda _: boards_stored)


def orders(content, **settings):
    return [NamedOrder(**order.fields) for order in listed(content, **settings).open]


def dues(*cells, **settings):
    text = "Order;Board;Qty;Due\n" + "".join(f"{n};hub;1;{cell}\n" for n, cell in enumerate(cells))
    return [order.due.isoformat() for order in orders(text, **settings)]


def test_orders():
    text = "Order;Board;Qty;Due;Lines;Split\nA;sensor;1.000;2027-03-01T08:00Z;L1, L2;yes\n;hub;25;1.7.2027;;"
    first, second = orders(text, timezone="Europe/Berlin")
    assert (first.id, first.quantity, first.lines, first.split) == ("A", 1000, ["L1", "L2"], True)
    assert first.due.isoformat() == "2027-03-01T08:00:00+00:00"
    assert (second.id, second.board, second.due.isoformat()) == ("row 3", "hub", "2027-07-01T23:59:59+02:00")


def test_a_lone_quantity_that_may_have_three_decimals_is_warned_of():
    found = listed("Order;Board;Qty\nA;hub;150.000")
    assert (found.open[0].fields["quantity"], "read as thousands" in found.warnings[0]) == (150_000, True)


def test_a_column_named_conf_is_not_what_is_done():
    assert [order.quantity for order in orders("Order;Board;Qty;Conf.\nA;hub;150;2")] == [150]


def test_a_workbooks_times_are_utc_unless_told():
    found = listed(workbook(Orders=[["Board", "Quantity", "Due"], ["hub", 5, datetime(2027, 3, 1, 14)]]))
    assert found.open[0].fields["due"].isoformat() == "2027-03-01T14:00:00+00:00"
    assert "`timezone`" in found.warnings[0]


EXPORTS = {
    "odoo": "ID,Reference,Product,Quantity Produced,Quantity,Deadline,State,Components/Product\n"
    ",In Progress (1),,,500,,,\n__export__.mrp_1,A,hub,200,500,2027-02-22 10:00:00,In Progress,R\n,,,,,,,C\n"
    "__export__.mrp_2,B,hub,0,70,,Cancelled,R",
    "odoo's field names": "id,name,product_id,product_qty,qty_produced,date_deadline,state\n"
    "1,A,hub,500,200,2027-02-22,to_close\n2,B,hub,70,70,2027-01-01,done",
    "odoo in German": "Referenz;Produkt;Zu produzierende Menge;Produzierte Menge;Frist;Status\n"
    "A;hub;500,00;200,00;22.02.2027 10:00:00;In Bearbeitung\nB;hub;70,00;0,00;;Abgebrochen",
    "erpnext": "ID,Status,Item To Manufacture,Qty To Manufacture,Manufactured Qty,Expected Delivery Date,"
    "Status (Operations)\nA,In Process,hub,500,200,02/22/2027,Completed\n,,,,,,Pending\nB,Closed,hub,70,0,01/02/2027,",
    "inventree": "ID,Part,Part Name,Reference,Quantity,Completed items,Build Status,Target completion date\n"
    "1,9,hub,A,500.0,200,20,2027-02-22\n2,9,hub,B,70.0,0,30,",
    "inventree's field names": "id,reference,part,part_name,quantity,completed,status,target_date\n"
    "1,A,9,hub,500,200,20,2027-02-22\n2,B,9,hub,70,0,40,",
    "business central's list": "No.,Description,Source No.,Routing No.,Quantity,Finished Quantity,Due Date,Status\n"
    "A,Hub,hub,R1,500,200,2/22/27,Released\nB,Hub,hub,R1,70,10,1/2/27,Finished",
    "sap": "Order|Material|Target qty|Delivered qty|Bas. start date|Basic fin. date|System Status\n"
    "A|hub|500|200|01.02.2027|22.02.2027|REL PDLV\nB|hub|70|0|01.02.2027|02.02.2027|REL DLFL\n*|hub|570|200|||",
    "sap's short headers": "Order;Material;Order qty;Del. qty;Basic fin. date\nA;hub;500.000;200.000;22.02.2027\n"
    "B;hub;1,070.000;1,070.000;02.02.2027",
    "sap's field names": "AUFNR;MATNR;GAMNG;GWEMG;GLTRP;STTXT\nA;hub;500;200;22.02.2027;REL\n"
    "B;hub;70;0;02.02.2027;TECO",
    "sap in German": "Auftrag;Materialnummer;Auftragsmenge (GMEIN);Gelieferte Menge (GMEIN);Eckendtermin;Systemstatus\n"
    "A;hub;500,000;200,000;22.02.2027;FREI TGLI\nB;hub;70,000;0,000;02.02.2027;TABG\n;;570,000;200,000;;",
    "Chinese": "工单号,产品编码,计划数量,完工数量,交期,状态\n"
    "A,hub,500,200,2027年2月22日,生产中\nB,hub,70,0,2027年2月2日,已取消",
    "a spreadsheet": "Job,PCB,Qty,Built,Needed by,Status\nA,hub,500,200,22 Feb 27,Partly completed\nB,hub,70,70,,\n"
    "Total,,570,270,,",
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_gives_what_is_still_to_build(system):
    found = listed(EXPORTS[system])
    (order,) = found.open
    fields = order.fields
    assert (fields["id"], fields["board"], fields["quantity"], order.full_quantity) == ("A", "hub", 300, 500)
    assert (fields["due"].date().isoformat(), found.closed) == ("2027-02-22", ["B"])


@pytest.mark.parametrize(("separator", "encoding"), [("\t", "utf-16"), (", ", "utf-8-sig"), (";", "cp1252")])
def test_an_export_reads_the_same_however_it_is_saved(separator, encoding):
    text = "Reference,Product,Quantity To Produce,Quantity Produced\r\nA,Türgong,500,200\r\n"
    assert orders(text.replace(",", separator).encode(encoding)) == [NamedOrder(id="A", board="Türgong", quantity=300)]


def test_an_unknown_status_is_open_and_named():
    assert "'On Hold': A" in listed("Order,Board,Qty,Status\nA,hub,5,On Hold").warnings[0]


def test_an_order_with_several_lines():
    text = "Prod. Order No.,Line No.,Item No.,Remaining Quantity\n7,10000,hub,5\n7,20000,lamp,6\n8,10000,hub,7"
    assert [order.id for order in orders(text)] == ["7/10000", "7/20000", "8"]


def test_a_product_is_matched_to_a_stored_board_or_as_the_user_says():
    text = "Order,Product,Qty\nA,[P-1] Hub,5\nB,[P-2] Lamp,5\nC,Cable,5\nD,Fan,5"
    found = orders(text, boards_stored={"P-1", "Lamp"}, boards={"Cable": None, "Fan": "fan-2"})
    assert [order.board for order in found] == ["P-1", "Lamp", "fan-2"]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-02-03", "2027/2/3", "20270203", "03.02.2027", "3.2.27", "3-Feb-2027", "03FEB27", "February 3rd, 2027",
        "Wed, 3 Feb 2027", "3. Februar 2027", "2027年2月3日", "46421", "2027-Feb-03",
    ],
)  # fmt: skip
def test_spellings_of_a_date(cell):
    assert dues(cell) == ["2027-02-03T23:59:59+00:00"]


@pytest.mark.parametrize(
    "cell", ["2027-02-03 14:30", "Feb 3, 2027 2:30 PM", "3.2.2027, 14:30 Uhr", "2027-02-03T15:30:00.000+0100"]
)
def test_spellings_of_a_time(cell):
    assert datetime.fromisoformat(dues(cell)[0]) == datetime.fromisoformat("2027-02-03T14:30Z")


def test_one_date_settles_the_order_of_its_column():
    assert dues("3/2/2027", "22/1/2027")[0].startswith("2027-02-03")
    assert dues("3/2/2027", "1/22/2027")[0].startswith("2027-03-02")
    assert dues("3/2/2027", date_order="MDY")[0].startswith("2027-03-02")
    assert dues("3/3/2027")[0].startswith("2027-03-03")


@pytest.mark.parametrize("cells", [("3/2/2027", "1/1/2027"), ("22/1/2027", "1/22/2027")])
def test_a_column_that_settles_no_order_asks_for_it(cells):
    with pytest.raises(InvalidInput) as raised:
        dues(*cells)
    assert raised.value.faults[0].path == "date_order"


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        ("hub,5,soon", {}, "line 2: due 'soon' is not a date"),
        ("hub,5,22/1/2027", {"date_order": "mdy"}, "in the order mdy"),
        ("hub,2.5,", {}, "whole number"),
        ("hub,0,", {}, "line 2: quantity"),
        (",5,2027-01-01", {}, "line 2: board"),
        ("hub,5,", {"timezone": "../Mars"}, "time zone"),
        ("hub,5,\n" * 4, {}, "the limit is 3"),
    ],
)
def test_orders_that_are_refused(rows, settings, words):
    with pytest.raises(InvalidInput, match=words):
        orders("Board,Quantity,Due\n" + rows, **settings)


def _to_build(text):
    return [(order.id, order.board, order.quantity, order.due and order.due.day) for order in orders(text)]


@pytest.mark.parametrize(
    "header",
    [
        "Order;Material;Total order quantity;GR quantity;Bsc fin.",
        "Auftrag;Material;Sollmenge;Rückgemeldete Menge;Eckende",
        "ID;Zu fertigender Artikel;Herzustellende Menge;Bereits produziert;Lieferdatum",
        "生产订单;物料号;订单数量;已交货数量;基本完成日期",
        "WO #;Part #;Qty Required;Qty Shipped;Date Due",
        "name;product_id/name;product_qty;qty_produced;date_deadline",
    ],
)
def test_what_is_made_is_taken_off_under_other_headers(header):
    assert _to_build(f"{header}\nA1;hub;100;30;2027-01-22") == [("A1", "hub", 70, 22)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Amount", "1400"), ("Name", "Ada"), ("Lot", "L7"), ("Planned End Date", "2027-01-02"), ("Open", "yes"),
        ("Cancelled", "No"), ("Status", "50% complete"), ("Status", "Kitting complete"), ("Status", "尚未完成"),
    ],
)  # fmt: skip
def test_a_looser_column_does_not_change_an_order(header, cell):
    text = f"{header};Work Order No;Item;Order Qty;Required Date\n{cell};A1;hub;70;2027-01-22"
    assert _to_build(text) == [("A1", "hub", 70, 22)]


@pytest.mark.parametrize("header", ["Outstanding", "Offen", "Noch zu fertigen", "Restbestellungsmenge"])
def test_what_remains_under_other_headers(header):
    assert _to_build(f"Order;Board;Qty;{header}\nA1;hub;100;70") == [("A1", "hub", 70, None)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Storniert", "x"),
        ("Closed", "TRUE"),
        ("Stage", "Built"),
        ("Status", "Cancelled, not needed"),
        ("Status", "REL,TECO"),
    ],
)
def test_other_ways_to_close_an_order(header, cell):
    assert listed(f"Order;Board;Qty;{header}\nA1;hub;70;\nA2;hub;5;{cell}").closed == ["A2"]


@pytest.mark.parametrize("row", [";hub Total;70", "hub Ergebnis;;70", "Subtotal;hub;70", "Overall Result;;70"])
def test_a_spreadsheets_subtotals_are_no_orders(row):
    assert _to_build(f"Order;Board;Qty\nA1;hub;70\n{row}") == [("A1", "hub", 70, None)]


@pytest.mark.parametrize("cell", ["00.00.0000", "-", "False", "01/01/0001"])
def test_an_erps_empty_date_is_none(cell):
    assert _to_build(f"Order;Board;Qty;Due\nA1;hub;70;{cell}") == [("A1", "hub", 70, None)]


def test_dates_are_settled_by_their_neighbours():
    assert dues("01.22.2027", "02.03.2027") == ["2027-01-22T23:59:59+00:00", "2027-02-03T23:59:59+00:00"]
    assert _to_build("Order;Board;Qty;Start Date;Due\nA1;hub;70;22/1/2027;2/3/2027") == [("A1", "hub", 70, 2)]


def test_a_chinese_weekday_and_afternoon():
    assert dues("2027年1月22日 星期五 下午3:00") == ["2027-01-22T15:00:00+00:00"]


def test_a_header_with_semicolons_is_not_cut_at_its_spaces():
    with pytest.raises(InvalidInput, match="no column was found"):
        listed("WO #;Part #;Qty Wished;Qty Gone;Date Due\nA1;hub;100;30;2027-01-22")


def test_a_count_of_cancelled_boards_closes_nothing():
    assert listed("Order;Board;Qty;Cancelled\nA1;hub;70;1\nA2;hub;50;4").closed == []
