import pytest

from tests.planning.formats.files import (
    fitted,
    kicad,
    part_at,
    placed,
    places,
    read,
    reels,
    refusal,
    rows,
    warned,
    workbook,
)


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
    assert [warning for warning in imported.warnings if "centre" in warning] == ["two parts have one centre: R1 and R2"]


def test_without_a_bom_bare_places_are_kept_but_not_fitted():
    imported = read(places("R1"))
    assert (len(placed(imported)), fitted(imported)) == (1, {})
    assert warned(imported, "`bom`")


def test_a_boms_columns_can_be_named():
    bom = "Wo,Was\nR1,1k"
    assert refusal(places("R7"), bom=bom).path == "bom_columns"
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
    lines = [f"{ref},,,{n * 5},2,0,top" for n, ref in enumerate(("R1_1", "R2_1", "R3_1", "R1_2"))]
    assert len(fitted(read(kicad(*lines), "Ref,Value\nR1-R3,1k"))) == 4


@pytest.mark.parametrize(
    "bom",
    [
        "Pos.;Einbauplatz;Anz.;Kenngröße;Bauform\n1;R1, R3;2;1k;0603\n2;R2;1;2k2;0603",
        "序号,物料编码,规格,贴装位置,用量\n1,10020017,1k,R1 R3,2\n2,10020018,2k2,R2,1",
        "Parts list, rev. C\n\nItem #\tUsed at\tWhat\n1\tR1,R3\tRES 1K\n2\tR2\tRES 2K2",
        "Reference,Name,Fitted at\nE-1001,Resistor 1k,R1 R3\nE-1002,Resistor 2k2,R2",
        "Item #,*Ref Des,*Qty,*Mfg Part #\n1,R1 R3,2,AB-102\n2,R2,1,AB-222",
        "Assembly,Component,Reference,Component.Name\n7,31,R1 R3,R_1k\n7,32,R2,R_2k2",
    ],
)
def test_a_bom_is_read_whatever_its_headers(bom):
    assert reels(read(places("R1", "R2", "R3"), bom)) == "R1 R3, R2"


@pytest.mark.parametrize(
    ("header", "on", "off"),
    [
        ("Not Assembled", "", "yes"), ("Do not solder", "", "*"), ("Nicht bestücken", "nein", "ja"), ("不贴", "", "√"),
        ("Bestückt", "ja", "nein"), ("是否贴装", "是", "否"), ("Assembled", "TRUE", "FALSE"), ("Build B", "", "DNP"),
        ("Bemerkung", "", "unbestückt"), ("备注", "", "不贴"), ("Exclude from board", "", "Excluded from board"),
    ],
)  # fmt: skip
def test_a_column_on_fitting_is_known_by_its_stems_or_its_cells(header, on, off):
    assert reels(read(THREE, f"Ref,Value,{header}\nR1,1k,{on}\nR2,1k,{off}\nR3,1k,{on}")) == "R1 R3"


def test_a_panel_of_different_boards_is_joined_by_what_the_placements_say():
    board = rows("R1|1k|0603", "U1|LM75|SO8", "R1|22k|0603", "U1|TMP102|SOT-563", "R1|1k|0603")
    imported = read(board, "Ref,Value,MPN\nR1,22k,AB-223\nU1,TMP102,TMP102A\nR1,1k,AB-102\nU1,LM75,LM75B")
    assert list(fitted(imported).values()) == ["AB-102", "LM75B", "AB-223", "TMP102A", "AB-102"]
    assert not imported.conflicts


def test_a_panel_of_different_boards_without_values_is_joined_in_order_and_says_so():
    imported = read(places("C1", "C1"), "Ref,Value\nC1,1n\nC1,4u7")
    assert list(fitted(imported).values()) == ["1nF", "4.7uF"]
    assert warned(imported, "in order", "C1")


def test_a_bom_of_one_board_does_not_rename_the_other_boards_parts_in_silence():
    imported = read(rows("R1|1k|0603", "R1|22k|0603"), "Ref,Value\nR1,1k")
    assert reels(imported) == "R1, R1_2"
    assert warned(imported, "R1_2", "22k", "1k")
    assert "identity" in part_at(imported, "R1_2").guessed


@pytest.mark.parametrize(
    ("row", "bom", "about", "claims"),
    [
        ("C5|10u 16V|0805", "Ref,Value\nC5,10u 6V3", "value", ["10u 16V", "10u 6V3"]),
        ("U5|TL072|SO8", "Ref,Value\nU5,NE5532", "value", ["TL072", "NE5532"]),
        ("D5|red|0603", "Ref,Value\nD5,LED grün", "value", ["red", "LED grün"]),
        ("Q5|BC817|SOT-23", "Ref,Value,Case\nQ5,BC817,SOT-323", "package", ["SOT-23", "SOT-323"]),
        ("R5|1k|0603", "Ref,IPN,Description\nR5,E-17,Resistor 4k7", "description", ["1k", "Resistor 4k7"]),
        ("R5|1k DNP|0603", "Ref,Value\nR5,1k", "fit", ["not fitted", "fitted"]),
        ("J5|Clip|CLIP", "Ref,Value,Menge\nJ5,Clip,2", "quantity", ["1", "2"]),
    ],
)
def test_a_contradiction_names_the_reference_and_both_claims(row, bom, about, claims):
    imported = read(rows(row), bom)
    (conflict,) = imported.conflicts
    assert (conflict.refs, conflict.about, list(conflict.claims.values())) == ([row[:2]], about, claims)
    assert warned(imported, row[:2], *claims)


@pytest.mark.parametrize(
    ("row", "listed"),
    [("U1|LM358|SO8", "LM358DR,SOIC-8_3.9x4.9mm"), ("C1|100n|C0603", "0.1uF 50V,0603"), ("R1|1k|0603", "AB-102,")],
)
def test_saying_more_is_no_contradiction(row, listed):
    assert not read(rows(row), f"Ref,Value,Package\n{row[:2]},{listed}").conflicts


def test_a_bom_for_a_batch_has_no_wrong_quantities():
    assert not read(THREE, "Ref,Value,Qty\nR1 R2,1k,100\nR3,2k,50").conflicts


def test_columns_on_the_row_are_listed_and_split_nothing():
    header = "Line,Ref,Value,Unit price,In stock,Lieferzeit,Sheet"
    imported = read(THREE, f"{header}\n1,R1,1k,0.01,500,3,a\n2,R2,1k,0.02,9,4,b\n3,R3,1k,0.01,0,5,c")
    assert reels(imported) == "R1 R2 R3"
    assert imported.unused_columns == ["Line", "Unit price", "In stock", "Lieferzeit", "Sheet"]
    assert warned(imported, "not used", "Lieferzeit")


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Bestücken", "x", ""), ("Install", "Y", "-"), ("Populate Y/N", "Y", "N"), ("Fitted", "1.0", "0.0"),
        ("Fitted in variant", "Yes", "No"), ("BOM_IGNORE", "", "TRUE"), ("NC", "", "Y"), ("Assembly", "Yes", "No"),
        ("Ausführung", "", "n.b."), ("Comment", "", "NC"), ("Description", "", "Not used"),
    ],
)  # fmt: skip
def test_columns_that_say_whether_to_fit(header, yes, no):
    bom = f"Ref;Value;Case;{header}\nR1;1k;0603;{yes}\nR2;2k;0603;{no}\nR3;3k;0603;{yes}"
    assert list(fitted(read(places("R1", "R2", "R3"), bom))) == ["R1", "R3"]


def test_a_count_headed_nb_is_no_mark():
    assert list(fitted(read(places("R1"), "Ref;Value;Nb\nR1;1k;1"))) == ["R1"]


@pytest.mark.parametrize("cells", [("yes", "yes", ""), ("x", "", "")])
def test_a_blank_is_no_answer_beside_a_word_or_a_few_ticks(cells):
    bom = "Ref;Value;Fitted\n" + "".join(f"R{n};1k;{cell}\n" for n, cell in enumerate(cells, 1))
    assert list(fitted(read(places("R1", "R2", "R3"), bom))) == ["R1", "R2", "R3"]


@pytest.mark.parametrize(
    ("row", "fit"),
    [
        ("R1|10k 不貼|0603", False), ("R1|10k (open)|0603", False), ("U1|LM358 NOT INST|SO8", False),
        ("U1|LM358 ohne Bestückung|SO8", False), ("X1|TPPAD1-13|P1-13", False), ("N1|Code|QR_Code", False),
        ("SW1|SPST (open)|SW_SMD", True), ("R1|0R solder jumper|0603", True), ("PAD1|3dB|0805", True),
    ],
)  # fmt: skip
def test_marks_and_names_in_other_words(row, fit):
    assert read(rows(row)).board.placements[0].fit is fit


@pytest.mark.parametrize(
    ("row", "listed", "about"),
    [
        ("U1|LM358|SOIC-8", "LM358,DIP-8", "package"), ("Q1|NPN|SOT-23", "PNP,SOT-23", "value"),
        ("C1|10u|CP_Elec_4x5.4", "10u,CP_Elec_5x5.4", "package"), ("C1|10u|CAPAE660X800N", "10u,CP_Elec_6.3x7.7", None),
    ],
)  # fmt: skip
def test_leads_polarity_and_a_cans_diameter_may_conflict(row, listed, about):
    imported = read(rows(row), f"Ref,Value,Footprint\n{row[:2]},{listed}")
    assert [conflict.about for conflict in imported.conflicts] == [about] * bool(about)


@pytest.mark.parametrize("cell", ["885E+9", "TBD123", "Err:502"])
def test_a_placeholder_with_figures_joins_nothing(cell):
    bom = f"Ref;Value;Case;MPN\nU1;LDO;SOT-23;{cell}\nU2;Supervisor;SOT-23;{cell}"
    assert reels(read(places("U1", "U2"), bom)) == "U1, U2"


@pytest.mark.parametrize("header", ["Anz.", "Qty/Board", "Stk./Platine"])
def test_a_quantity_under_a_short_header_splits_nothing_and_is_checked(header):
    imported = read(places("R1", "R2", "R3"), f"Ref;Value;Case;{header}\nR1,R3;1k;0603;2\nR2;1k;0603;4")
    assert (reels(imported), [conflict.refs for conflict in imported.conflicts]) == ("R1 R2 R3", [["R2"]])


@pytest.mark.parametrize(("header", "cell"), [("Type", "FID"), ("Kind", "Fiducial Mark"), ("Typ", "Passmarke")])
def test_a_column_of_kinds_says_what_is_no_part(header, cell):
    bom = f"Ref;Value;Case;{header}\nR1;1k;0603;SMD\nM1;Dot;D1;{cell}"
    assert list(fitted(read(places("R1", "M1"), bom))) == ["R1"]
