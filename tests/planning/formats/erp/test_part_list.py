import pytest

from planning.core.errors import InvalidInput
from planning.factory import Part
from planning.formats import TableSettings, read_parts
from tests.planning.formats.files import upload, workbook


def parts(content, *stored, merge=False):
    return read_parts(upload(content), TableSettings()).onto({part.id: part for part in stored}, merge)


def test_a_library_takes_what_is_left_out_from_the_package():
    rows = [
        ["Part number", "Value", "Package", "Tape width (mm)", "Size (mil)", "Nozzles", "Manual", "Attrition", "Price"],
        ["A/1", "1k", 603],
        ["B", "MCU", "Odd", 24, 500, "large; grip", "no", "2%", 3.5],
        ["C", None, "DIP-8"],
    ]
    found, warnings = parts(workbook(Stock=rows))
    assert found == [
        Part(id="A/1", value="1k", package="0603", size=1.6),
        Part(id="B", value="MCU", package="Odd", feeder_width=24, size=12.7, nozzles=["large", "grip"], attrition=0.02),
        Part(id="C", package="DIP-8", manual=True),
    ]
    assert [warning.rpartition(": ")[2] for warning in warnings] == ["Price"]


def test_every_faulty_row_of_a_library_is_named():
    with pytest.raises(InvalidInput) as raised:
        parts("id;size;manual\nA;1,5;\nB;big;\nA;2;\nC;-1;\n;1;\nD;1;perhaps\n8,85E+11;1;")
    assert sorted(fault.message.split(": ")[1] for fault in raised.value.faults) == [f"line {n}" for n in range(3, 9)]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Part,Part IPN,Part Name,Location,Quantity\n1,7,E-17,R_1k,Rack 1,5000\n2,7,E-17,R_1k,Rack 2,1200.0",
        'Product,Location,Lot/Serial Number,Quantity\n[E-17] Resistor (2),,,6200\n[E-17] Resistor,WH,1,"5,000.00"\n'
        '[E-17] Resistor,WH,2,"1,200.00"',
        "Internal Reference,Name,Quantity On Hand,Forecasted Quantity\nE-17,Resistor,6200,100",
        "Item,Item Name,Warehouse,Balance Qty\nE-17,Resistor,Stores,6000\nE-17,Resistor,Line,200\nTotal,,,6200",
        "ID,Item Code,Warehouse,Actual Qty,Reserved Qty\na1f,E-17,Stores,6000,5\nb2e,E-17,Line,200,0",
        "ID,Part,Quantity,Part.Ipn,In Stock\n1,7,6000,E-17,True\n2,7,200,E-17,True",
        "Product,Location,Inventoried Quantity\n[E-17] Resistor,WH,6200",
        "Lagernummer;Materialnummer;Bestand\n001;E-17;6000\n002;E-17;200",
        "Material;Blocked Stock;Unrestricted Stock\nE-17;9;6200",
        "Item Code;Opening Stock;Amount;Closing Stock\nE-17;9;62;6200",
        "料号;现存量;安全库存\nE-17;6200;9",
        "Interne Referenz;Name;Vorrätige Menge\nE-17;Widerstand;6200",
        "Part ID;Part;Part IPN;Quantity\n5;Resistor;E-17;6000\n5;Resistor;E-17;200",
        "Item;Material;Qty\n10;E-17;6000\n20;E-17;200",
        "Part Number;Qty on reel\nE-17;6000\nE-17;200\nE-17 Total;6200",
        "MATNR;LGORT;LABST\nE-17;0001;6000\nE-17;0002;200",
        "No.,Description,Inventory,Unit Cost\nE-17,Resistor,6200,0.01",
        "Material;Werk;Lagerort;Frei verwendbar\nE-17;1000;0001;6.000,000\nE-17;1000;0002;200,000\n;;;6.200,000",
        "id;name;ipn;minamount;total_instock\n4;R_1k;E-17;100;6 200",
        "物料编码,库位,库存数量\nE-17,A1,6000 pcs\nE-17,A2,200 pcs",
    ],
)
def test_a_stock_list_adds_up_its_reels(text):
    stored = Part(id="E-17", value="1k", nozzles=["fine"], layer=2, stock=1)
    assert parts(text, stored, merge=True)[0] == [stored.model_copy(update={"stock": 6200})]


def test_a_row_of_sums_is_no_part():
    assert len(parts("Part,Size,Stock\nA,1.6,5\nTotal,1.6,5")[0]) == 1


def test_reels_of_one_part_must_agree():
    with pytest.raises(InvalidInput, match="line 2 too, with another package"):
        parts("Part,Package,Qty\nA,0603,5\nA,0805,5")


def test_a_part_without_a_house_number_goes_by_its_name():
    found, _ = parts("ID,Name,IPN,MPN,Package\n1,R_1k,E-17,AB-102,0603\n2,BSS84,,BSS84LT1,SOT-23")
    assert [(part.id, part.attributes["mpn"]) for part in found] == [("E-17", "AB-102"), ("BSS84", "BSS84LT1")]


def test_replacing_warns_of_each_field_that_it_resets():
    stored = Part(id="A", value="1k", package="0603", size=1.6, nozzles=["fine"], layer=2)
    found, warnings = parts("id,package\nA,0603", stored)
    assert found == [Part(id="A", package="0603", size=1.6)]
    assert [warning.split("`")[1] for warning in warnings] == ["value", "nozzles", "layer"]


def test_merging_settles_only_the_guesses_that_it_has_a_cell_for():
    marks = {"size": "why", "feeder_width": "why", "identity": "why"}
    stored = [Part(id=name, package="ODD", size=10, feeder_width=16, guessed=marks) for name in "ABC"]
    found, _ = parts("id,size,package\nA,10,\nB,,\nC,,SOT-23", *stored, merge=True)
    assert [(part.size, part.feeder_width, sorted(part.guessed)) for part in found] == [
        (10, 16, ["feeder_width", "identity"]),
        (10, 16, sorted(marks)),
        (2.9, 8, ["identity"]),
    ]
