import pytest

from tests.planning.formats.files import fitted, kicad, placed, read, refusal, warned, workbook


def places(*refs):
    return "Designator,Mid X,Mid Y,Layer,Rotation\n" + "".join(f"{r},{n * 5}mm,2mm,T,0\n" for n, r in enumerate(refs))


@pytest.mark.parametrize("refs", ["R1,R2,R3", "r1; r2; r3", "R1 R2\nR3", "R1-R3", "R1 - R2, R3", "R1-3", "R1..R3"])
def test_lists_and_ranges(refs):
    imported = read(places("R1", "R2", "R3", "R4"), f'Designator,Comment,Footprint\n"{refs}",1k,0603')
    assert fitted(imported) == dict.fromkeys(("R1", "R2", "R3"), "1k 0603")
    assert warned(imported, "not fitted", "R4")


def test_a_reference_that_looks_like_a_range_is_kept():
    assert list(fitted(read(places("R1-3", "R2"), "Ref,Value\nR1-3,1k"))) == ["R1-3"]


def test_a_vast_range_is_refused():
    assert refusal(places("R1"), bom="Ref,Value\nR1-R999999999,1k").path == "bom"


def test_a_workbook_with_titles_and_numbers_for_packages():
    bom = workbook(
        BOM=[
            ["Reference list for value engineering"],
            [],
            ["Qty", "Designator", "Value", "Footprint"],
            [1, "R1", 100, 603],
        ]
    )
    assert fitted(read(places("R1"), bom)) == {"R1": "100R 0603"}


def test_a_panel_that_repeats_its_references():
    imported = read(places("R1", "R1", "R1_2", "R1"), "Ref,Value\nR1,1k\nR1_2,2k")
    assert fitted(imported) == {"R1": "1k", "R1_3": "1k", "R1_2": "2k", "R1_4": "1k"}
    assert warned(imported, "repeated", "R1")


@pytest.mark.parametrize("pattern", ["{}_{}", "{}-{}", "{}#{}", "{}({})", "Board_{1}-{0}"])
def test_a_panel_that_marks_its_copies(pattern):
    refs = [pattern.format(ref, copy) for copy in (1, 2) for ref in ("R1", "C1")]
    imported = read(places(*refs), "Ref,Value\nR1,100\nC1,1n")
    assert list(fitted(imported).values()) == ["100R", "1nF"] * 2
    assert not warned(imported, "BOM")


def test_a_connectors_pins_are_not_copies_of_it():
    imported = read(places("R1", "R2", "J1", "J1_1", "J1_2"), "Ref,Value\nR1 R2,1k\nJ1,Socket")
    assert list(fitted(imported)) == ["R1", "R2", "J1"]


@pytest.mark.parametrize(
    "bom",
    [
        "Ref,Value,DNP\nR1,1k,\nR2,1k,x",
        "Ref,Value,DNP\nR1,1k,no\nR2,1k,DNP",
        "Ref,Value,Populate\nR1,1k,yes\nR2,1k,No",
        "Ref,Value,Notes\nR1,1k,matched pair\nR2,1k,do not place",
        "Ref,Value,Qty\nR1,2k,0\nR1,1k,1\nR2,1k,0",
        "Ref,Value\nR1 R2,1k\nR2,DNP",
        "Ref,Value,Remarks\nR1,1k,\nDo not fit these:,,checked\nR2,1k,",
        "Ref,Value\nR1 R2,1k\nR2 (DNP),",
        "Ref,Value\nR1 R2,1k\nDo not install these:,\nR2,\nThese names are never used: R1,",
    ],
)
def test_a_bom_keeps_a_part_off(bom):
    assert fitted(read(kicad("R1,1k,0603,1,2,0,top", "R2,1k,0603,5,2,0,top"), bom)) == {"R1": "1k 0603"}


def test_a_mark_in_the_placement_file_holds_against_the_bom():
    assert not fitted(read(kicad("R1,NC,0603,1,2,0,top"), "Ref,Value\nR1,1k"))


def test_what_does_not_meet_is_reported():
    imported = read(
        kicad("R1,1k,0603,1,2,0,top", "R2,2k,0603,1,2,0,top", "R3,1k,0603,1,2,0,bottom"), "Ref,Value\nR1 R3 R9,1k"
    )
    assert len(fitted(imported)) == 3
    assert warned(imported, "without a placement: R9")
    assert warned(imported, "not in the BOM", ": R2")
    assert [warning for warning in imported.warnings if "spot" in warning] == ["two parts are on one spot: R1 and R2"]


def test_without_a_bom_bare_places_are_kept_but_not_fitted():
    imported = read(places("R1"))
    assert (len(placed(imported)), fitted(imported)) == (1, {})
    assert warned(imported, "`bom`")


def test_a_boms_columns_can_be_named():
    bom = "Wo,Was\nR1,1k"
    assert refusal(places("R1"), bom=bom).path == "bom_columns"
    assert fitted(read(places("R1"), bom, bom_columns={"ref": "Wo", "value": "Was"})) == {"R1": "1k"}


THREE = kicad(*(f"R{n},,0603,{n * 5},2,0,top" for n in (1, 2, 3)))


@pytest.mark.parametrize(
    "bom",
    [
        *(f'Ref,Value\n"{refs}",1k' for refs in ("R1 thru R3", "R1:R3", "R1/R2/R3", "R1,2,3", "R1,2-3")),
        "Item\tQuantity\tReference\tPart\n______\n\n1\t3\tR1,\t1k\n\t\tR2,\n\t\tR3",
        'Comment,Top Designator,Bottom Designator\n1k,"R1,R2",R3',
        "<b>Parts</b><table><tr><td>Value</td><td>Parts</td></tr><tr><td>1k</td><td>R1, R2, R3</td></tr></table>",
    ],
)
def test_less_usual_lists_of_references(bom):
    assert fitted(read(THREE, bom)) == dict.fromkeys(("R1", "R2", "R3"), "1k 0603")


@pytest.mark.parametrize(
    ("header", "cell"), [("Quantity", "1 (DNF)"), ("Qty", "0.0"), ("Populate", "NP"), ("Variant", "DNP")]
)
def test_less_usual_marks(header, cell):
    assert list(fitted(read(THREE, f"Ref,Value,{header}\nR1,1k,\nR2,1k,{cell}\nR3,1k,"))) == ["R1", "R3"]


def test_an_unquoted_list_of_references_is_refused():
    assert "line 2" in refusal(THREE, bom="Comment,Designator,Footprint\n1k,R1,R2,R3,0603").message


def test_a_panel_that_marks_every_copy_may_have_a_partial_one():
    rows = [f"{ref},,,{n * 5},2,0,top" for n, ref in enumerate(("R1_1", "R2_1", "R3_1", "R1_2"))]
    assert len(fitted(read(kicad(*rows), "Ref,Value\nR1-R3,1k"))) == 4
