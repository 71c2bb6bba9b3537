"""Two rows are one part only if nothing that is said of them disagrees: on one board, and from board to board."""

import pytest

from planning.factory import Part
from tests.planning.formats.files import fitted, one, part_at, places, read, reels, rows, warned

# A reference's letters, a value, a package, a header, and two cells that make two parts.
DIFFERENT = [
    ("C", "22u", "1206", "Nennspannung", "10 V", "35 V"),
    ("C", "22u", "1206", "耐压", "10", "35"),
    ("C", "22u", "1206", "Dielektrikum", "X5R", "X7R"),
    ("C", "22u", "1206", "ESR class", "low", "normal"),
    ("C", "22u", "1206", "Sachnummer", "100234", "100235"),
    ("C", "22u", "1206", "Lager-Nr", "100234", "100235"),
    ("C", "22u", "1206", "Buy as", "AB1206KR-226", "AB1206MR-226"),
    ("C", "22u", "1206", "Part Number", "CAP-0017", "CAP-0018"),
    ("C", "22u", "1206", "MPN", "8,85012E+11", "8,85013E+11"),
    ("R", "1k", "0603", "LibRef", "RC0603FR-071KL", "RC0603JR-071KL"),
    ("R", "1k", "0603", "Description", "Thin film", "Thick film"),
    ("R", "1k", "0603", "TCR", "25", "100"),
    ("R", "Widerstand", "0603", "Beschreibung", "Widerstand 1k", "Widerstand 4k7"),
    ("R", "Res1", "0603", "Comment", "100R", "220R"),
    ("L", "4u7", "1210", "Isat", "0.8A", "2.1A"),
    ("D", "LED", "0805", "Farbe", "rot", "gelb"),
    ("D", "LED_Small", "0805", "描述", "红色发光二极管", "绿色发光二极管"),
    ("D", "D_TVS", "SMB", "Description", "TVS 15V unidirectional", "TVS 15V bidirectional"),
    ("D", "BZX84", "SOT-23", "Vz", "3.3", "5.6"),
    ("Q", "Transistor", "SOT-23", "Description", "NPN", "PNP"),
    ("U", "XC6206", "SOT-23", "Description", "LDO, 1.8 V", "LDO, 3.3 V"),
    ("J", "USB", "USB-SMD", "Description", "Type A", "Type C"),
    ("F", "Fuse", "1206", "Description", "Fuse 1A fast", "Fuse 1A slow"),
    ("Y", "8MHz", "XTAL3225", "Load", "12pF", "20pF"),
    ("F", "1A", "1206", "Speed", "fast", "slow"),
    ("C", "22u", "1206", "Item Number", "AB226K", "AB226M"),
    ("C", "22u", "TANT", "Case code", "C", "D"),
    ("L", "4u7", "COIL", "Size", "small", "large"),
    ("SW", "Switch", "SW-4", "Force", "160 gf", "260 gf"),
]


def board(letters, value, package, header, *cells, library=()):
    refs = [f"{letters}{number}" for number in range(1, len(cells) + 1)]
    bom = f"Ref\tValue\t{header}\n" + "".join(
        f"{ref}\t{value}\t{cell}\n" for ref, cell in zip(refs, cells, strict=True)
    )
    return read(rows(*(f"{ref}|{value}|{package}" for ref in refs)), bom, library)


@pytest.mark.parametrize("case", DIFFERENT, ids=lambda case: f"{case[1]} {case[3]}")
def test_any_column_that_describes_the_part_keeps_parts_apart(case):
    letters, *_, first, _ = case
    imported = board(*case, first)
    assert reels(imported) == f"{letters}1 {letters}3, {letters}2"
    again = board(*case, first, library=imported.parts)
    assert (fitted(again), again.created) == (fitted(imported), [])


@pytest.mark.parametrize("case", DIFFERENT, ids=lambda case: f"{case[1]} {case[3]}")
def test_the_same_holds_against_the_library(case):
    *named, first, second = case
    library = board(*named, first).parts
    later = board(*named, second, library=library)
    assert not later.matched
    library += later.parts
    assert [board(*named, cell, library=library).matched for cell in (first, second)] == [[p.id] for p in library]


@pytest.mark.parametrize(
    "case",
    [
        ("C", "22u", "1206", "Nennspannung", "10 V", "35 V"),
        ("D", "LED", "0805", "Farbe", "rot", "gelb"),
        ("D", "D_Zener", "SOD-123", "Description", "3V3", "12V"),
        ("Y", "8MHz", "XTAL3225", "Load", "12pF", "20pF"),
    ],
)
@pytest.mark.parametrize("recorded", [False, True])
def test_two_boards_do_not_meet_on_a_part_that_says_too_little(case, recorded):
    *named, first, second = case
    (plain,) = board(*named, "").parts
    library = [plain if recorded else plain.model_copy(update={"attributes": {}, "guessed": {}})]
    assert not board(*named, first, library=library).matched
    assert not board(*named, second, library=library).matched


@pytest.mark.parametrize(
    "case",
    [
        ("R", "1k", "0603", "Description", "Resistor", "Resistor, small symbol"),
        ("R", "1k", "0603", "Description", "RES SMD 1K OHM 1% 0603", "Chip resistor 1 kΩ ±1% (1608 Metric)"),
        ("C", "22u", "1206", "Nennspannung", "6V3", "6,3 V"),
        ("D", "LED", "0805", "Colour", "Red", "rot"),
        ("D", "SS14", "SMA", "Description", "Schottky diode 40V 1A", ""),
        ("R", "1k", "0603", "Manufacturer", "N/A", ""),
    ],
)
def test_other_words_for_the_same_thing_join(case):
    *named, first, second = case
    assert len(board(*case).parts) == 1
    assert board(*named, second, library=board(*named, first).parts).matched


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Y1|32.768kHz|XTAL3215", "Y2|32768 Hz|XTAL3215"), ("Y1|8M|Crystal_5032", "Y2|8.000MHz|Crystal_5032"),
        ("Y1|14,7456 MHz|XTAL3225", "Y2|14.7456MHz|XTAL3225"),
        ("F1|1.5A|1812", "F2|1500 mA|1812"), ("F1|0A75 24V|1812", "F2|24V/750mA|1812"),
        ("D1|3V3|SOD323", "D2|3,3 V|SOD-323"),
        ("D1|Green|LED0603", "D2|LED grün 0603|LED_0603_1608Metric"), ("U1|TL072|SO08", "U2|tl072|SOIC127P600X175-8N"),
        ("FB1|600R@100MHz|0603", "FB2|600R @ 100 MHz|0603"), ("D1|Zener 12V|SOD-123", "D2|12.0V zener|SOD-123"),
    ],
)  # fmt: skip
def test_spellings_of_one_value_join(first, second):
    assert len(read(rows(first, second)).parts) == 1
    library = one(first).parts
    later = one(second, library=library)
    assert later.parts == library
    assert not [guess for guess in later.guessed if guess.about == "identity"]


def test_rows_without_a_value_are_told_apart_by_their_kind():
    assert reels(read(rows("R1||0603", "C1||0603", "R2||0603"))) == "R1 R2, C1"


def test_on_one_board_a_description_that_says_more_sets_a_row_apart():
    assert reels(board("U", "LM1117", "SOT-223", "Description", "LDO", "LDO, adjustable")) == "U1, U2"


def test_a_bom_line_that_strings_descriptions_together_lends_no_rating():
    text = "Ref,X,Y,Package,Description\nR1,1,2,0402,RES 1K\nR2,9,2,0402,RES 2K 5%"
    imported = read(text, 'Ref,Description\nR1 R2,"RES 1K, RES 2K 5%"')
    assert (list(fitted(imported).values()), imported.conflicts) == (["1k 0402", "2k 5% 0402"], [])


def test_a_split_says_what_differs():
    imported = board("D", "LED", "0805", "Colour", "red", "blue", "red")
    (split,) = imported.splits
    assert (split.name, split.differ_in) == ("LED 0805", ["Colour"])
    assert {part.part: (part.refs, part.says) for part in split.parts} == {
        "LED 0805 (red)": (["D1", "D3"], {"Colour": "red"}),
        "LED 0805 (blue)": (["D2"], {"Colour": "blue"}),
    }
    assert split.message in imported.warnings


@pytest.mark.parametrize(
    ("second", "other_id"),
    [("R3|2k2|0402", "AB-102 (2.2k)"), ("R3|1k|0603", "AB-102 (0603)"), ("R3|1k 5%|0402", "AB-102 (1k 5%)")],
)
def test_one_number_for_two_things_is_two_parts(second, other_id):
    imported = read(rows("R1|1k 1%|0402", "R2|1k 1%|0402", second), "Ref,MPN\nR1-R3,AB-102")
    assert fitted(imported) == {"R1": "AB-102", "R2": "AB-102", "R3": other_id}
    assert warned(imported, "kept apart", "R3")


def test_a_number_outranks_labels_and_wording():
    bom = "Ref,MPN,Description,Manufacturer\nS1,TS-17,Reset key,Acme\nS2,TS-17,Boot key,ACME Inc."
    assert reels(read(rows("S1|RESET|SW-4", "S2|BOOT|SW-4"), bom)) == "S1 S2"


def test_the_library_contradicts_a_number():
    library = [Part(id="AB-102", value="1k", package="0603")]
    imported = one("R1|4k7|0603", bom="Ref,MPN\nR1,AB-102", library=library)
    assert imported.created == ["AB-102 (4.7k)"]
    assert warned(imported, "R1", "4.7k in the files", "1k in the library")
    assert one("R1|4k7|0603", bom="Ref,MPN\nR1,AB-102", library=library + imported.parts).matched == imported.created


def test_a_stored_size_that_cannot_be_right_is_reported():
    stored = Part(id="ESD9 DFN1006", value="ESD9", package="DFN1006", size=251.5, feeder_width=56)
    imported = one("D1|ESD9|DFN1006", library=[stored])
    assert imported.parts == [stored]
    assert warned(imported, "D1", "1 mm in the files", "251.5 mm in the library")


def test_a_part_is_found_under_any_of_its_numbers():
    library = [Part(id="RES-0417", attributes={"mpn": "AB-102"})]
    for header, cell in (("IPN", "RES-0417"), ("Mfr. Part #", "ab-102"), ("Our code", "RES-0417")):
        assert one("R1|1k|0603", bom=f"Ref,Value,{header}\nR1,1k,{cell}", library=library).matched == ["RES-0417"]


def test_a_part_stored_without_attributes_goes_on_matching():
    stored = Part(id="RED LED 0603", value="RED LED", package="0603")
    imported = board("D", "Red", "LED0603", "Description", "LED, 20 mA, clear", library=[stored])
    assert imported.parts == [stored]


def test_a_split_part_that_was_replaced_by_hand_is_still_found():
    case = "D", "LED", "0805", "Colour", "red", "blue"
    library = [Part(id=part.id, size=2.1) for part in board(*case).parts]
    assert board(*case, library=library).parts == library


def test_many_parts_of_one_name_are_each_found_again():
    case = "U", "AB123", "SO8", "Firmware", *(f"v{number}" for number in range(40))
    first = board(*case)
    assert (len(first.parts), board(*case, library=first.parts).parts) == (40, first.parts)


def test_a_row_that_is_not_fitted_splits_nothing():
    imported = read(rows("R1|1k|0603", "R2|1k|0603"), "Ref,Value,Notes\nR1,1k,\nR2,1k,DNP on the small model")
    assert ([part.id for part in imported.parts], imported.splits) == (["1k 0603"], [])


def test_a_guessed_identity_is_marked_and_comes_up_again():
    (part,) = one("D1|LED|0603").parts
    assert list(part.guessed) == ["identity"]
    assert [guess.about for guess in one("D7|LED|0603", library=[part]).guessed] == ["identity"]


@pytest.mark.parametrize(
    "row",
    [
        "R1|1k [NI]|0603", "R1|1k n.b.|0603", "C1|1n nicht bestückt|0603", "C1|1n(不贴)|0603", "R1|0R leave open|0603",
        "U1|LM75 (NP)|SO8", "R1|1k NO INSTALL|0603", "C1|1n unused|0603", "R1|1k NOT MOUNTED|0603", "R1|open|0603",
        "C1|1n entfällt|0603", "R1|1k_NU|0603", "R1|Don't assemble 1k|0603", "JP1|Cut|Jumper_Trace_2",
        "P1|GND|WIREPAD_2mm",
        "X1|Masse|Lötpad_3mm", "AE1|2.4GHz|PCB_Antenna_IFA", "M1||Passermarke", "T1||测试点", "G1|x|Symbol:ESD_Warning",
        "PAD1|VIN|SMD_PAD_2x3", "SB1|Open|SolderBridge_2", "R1|1k do not buy|0603", "K1|Key|TouchPad_10mm",
    ],
)  # fmt: skip
def test_more_rows_that_are_not_fitted(row):
    assert not fitted(one(row))


@pytest.mark.parametrize(
    ("row", "number"),
    [("TP1|Loop|TestPoint_Loop", "RCU-0603"), ("H1|M3|MountingHole_SMD_Nut", "9774025360"), ("FD1|US1M|SMA", "")],
)
def test_a_real_part_under_a_misleading_name_is_fitted(row, number):
    ref, value, _ = row.split("|")
    assert part_at(one(row, bom=f"Ref,Value,MPN\n{ref},{value},{number}"), ref)


def test_a_column_that_says_fiducial_outranks_the_names():
    text = "Ref,X,Y,Value,Package,Kind\nM1,1,2,Dot,D1,Fiducial\nR1,9,2,1k,0603,SMT"
    assert list(fitted(read(text))) == ["R1"]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Unit", "nF", "uF"), ("Z (Ohm)", "120", "600"), ("Position", "Vertical", "Right angle"),
        ("Anzahl Pins", "4", "6"), ("Page size", "16", "32"), ("Item No.", "1001", "1002"), ("Load (pF)", "12", "18"),
        ("Variant", "red", "green"), ("Type", "SMD NPN", "SMD PNP"), ("Type", "贴片电阻", "贴片磁珠"),
    ],
)  # fmt: skip
def test_a_header_that_sounds_like_the_rows_may_describe_the_part(header, first, second):
    bom = f"Ref;Value;Case;{header}\nU1;XQ;0603;{first}\nU2;XQ;0603;{second}\nU3;XQ;0603;{first}"
    assert reels(read(places("U1", "U2", "U3"), bom)) == "U1 U3, U2"


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Unit", "pcs", "ea"), ("Item No.", "0010", "0020"), ("Type", "SMD", "Surface Mount"), ("Variant", "A", "B")],
)
def test_the_same_headers_about_the_row_split_nothing(header, first, second):
    bom = f"Ref;Value;Case;{header}\nR1;1k;0603;{first}\nR2;1k;0603;{second}"
    assert reels(read(places("R1", "R2"), bom)) == "R1 R2"


def test_a_footprint_may_be_all_that_tells_two_leds_apart():
    board = rows("D1|LED|LED0603_GREEN", "D2|LED|LED0603_RED", "D3|LED|LED_0603_Side", "D4|LED|LED-0603-RED")
    first = read(board)
    assert reels(first) == "D1, D2 D4, D3"
    assert read(board, library=first.parts).created == []
    assert one("D1|LED|LED0603_BLUE", library=first.parts).matched == []


@pytest.mark.parametrize(("first", "second"), [(".5A", "500 mA"), ("2 Amp", "2A"), ("5.1 Volts", "5V1")])
def test_units_in_words_and_a_bare_point_are_spellings(first, second):
    assert reels(read(rows(f"F1|{first}|1206", f"F2|{second}|1206"))) == "F1 F2"
