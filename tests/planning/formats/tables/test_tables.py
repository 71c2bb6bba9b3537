"""However a table is saved, it gives the same board or a refusal that names the cause."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.core.errors import InvalidInput
from planning.formats.upload import MAX_FILE_BYTES, MAX_LINES, MAX_UNPACKED_BYTES
from tests.planning.formats.files import (
    HEADER,
    PLACED,
    ROWS,
    kicad,
    placed,
    read,
    refusal,
    table,
    warned,
    workbook,
)


def with_coordinates(spell, header=HEADER):
    return [header, *([*row[:3], spell(float(row[3])), spell(float(row[4])), *row[5:]] for row in ROWS)]


def aligned(rows):
    return "\n".join("{:<7}{:<12}{:<20}{:>9}{:>9}{:>6}  {}".format(*row) for row in rows)


SAVED = {
    "plain": table(),
    "utf-8 with a mark": table().encode("utf-8-sig"),
    "utf-16": table(separator="\t").encode("utf-16"),
    "utf-16 without a mark": table().encode("utf-16-be"),
    "cp1252": table().encode("cp1252"),
    "utf-8 and cp1252": table().encode().replace("µ".encode(), b"\xb5"),
    "separate accents": table().replace("É", "E\u0301"),
    "crlf": table(end="\r\n"),
    "cr": table(end="\r"),
    "blank rows": table(end="\n\n,,,\n"),
    "spaces after commas": table(separator=", "),
    "quoted": table([[f'"{cell}"' for cell in row] for row in (HEADER, *ROWS)]),
    "upper case": table().upper(),
    "reversed columns": table([row[::-1] for row in (HEADER, *ROWS)]),
    "titles and a footer": "Sensor, rev. B\nsep=,\n\n" + table() + "Total,,,147.32,-53.34,,\n5 parts\n",
    "decimal commas": table(with_coordinates(lambda v: str(v).replace(".", ",")), ";"),
    "exponents": table(with_coordinates(lambda v: f"{v:e}")),
    "typographic minus": table(with_coordinates(lambda v: str(v).replace("-", "−"))),
    "mil in cells": table(with_coordinates(lambda v: f"{v / 0.0254:.0f}mil")),
    "inch marks in cells": table(with_coordinates(lambda v: f'{v / 25.4:.3f}"')),
    "inches in a comment": "## Unit = inches, Angle = deg.\n" + table(with_coordinates(lambda v: f"{v / 25.4:.3f}")),
    "microns in the header": table(
        with_coordinates(lambda v: f"{v * 1000:.0f}", [*HEADER[:3], "X [µm]", "Y [µm]", *HEADER[5:]])
    ),
    "a row of units": table(with_coordinates(lambda v: f"{v / 0.0254:.0f}")).replace("\n", "\n,,,mil,mil,deg,\n", 1),
    "spaced thousands": table(with_coordinates(lambda v: f"{v * 1000:,.0f}um".replace(",", "\u00a0"))),
    "full-width letters": table().replace("PosX", "ＰｏｓＸ（ｍｍ）").replace("4k7", "４ｋ７"),
    "negated bottom": table().replace(",20.32", ",-20.32"),
    "aligned": aligned([HEADER, *ROWS]),
    "aligned with spaced headers": aligned([[*HEADER[:3], "Mid X", "Mid Y", *HEADER[5:]], *ROWS]),
    "single spaces": table(separator=" ").replace("  ", " "),
    "workbook": workbook(Notes=[["Read me"]], Parts=[["Sensor"], [], HEADER, *ROWS]),
    "workbook of numbers": workbook(
        Parts=[
            HEADER,
            *([*row[:2], 402 if row[2] == "0402" else row[2], *map(float, row[3:6]), row[6]] for row in ROWS),
        ]
    ),
    "a sheet for each side": workbook(
        Top=[row[:6] for row in (HEADER, *ROWS[:4])], Bottom=[row[:6] for row in (HEADER, ROWS[4])]
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_the_same_board_results(how):
    assert placed(read(SAVED[how])) == PLACED


def test_other_code_pages_are_named():
    content = kicad("U1,Чип,SOT-23,1,2,0,top").encode("cp1251")
    assert warned(read(content), "cp1252", "`encoding`")
    assert placed(read(content, encoding="cp1251"))[0][1] == "ЧИП SOT-23"
    assert refusal(content, encoding="utf-8").path == "encoding"
    assert refusal(content, encoding="unicode_escape").path == "encoding"


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ('"0.1" header, 2 pins"', '0.1" HEADER, 2 PINS'),
        ('"disk 2.5""', 'DISK 2.5"'),
        ('"disk 2.5"""', 'DISK 2.5"'),
        ('disk 2.5"', 'DISK 2.5"'),
        ('"two\nlines"', "TWO LINES"),
    ],
)
def test_odd_quotes_stay_inside_their_cell(cell, value):
    imported = read(kicad(f'J1,{cell},"X",1,2,0,top', 'J2,"b","X",5,6,0,top'))
    assert placed(imported) == [("J1", f"{value} X", 1, 2, 0, "top"), ("J2", "B X", 5, 6, 0, "top")]


@pytest.mark.parametrize("x", ["", "NaN", "inf", "n/a", "#REF!", "about 3", "3 4", "1.2.3", "3ft", "(3)", "3-", "1_0"])
def test_a_bad_number_is_refused_by_its_line(x):
    fault = refusal(kicad("R1,1k,0603,1,2,0,top", "", f"R2,1k,0603,{x},2,0,top"))
    assert "line 4: x" in fault.message


def test_a_gap_in_aligned_columns_is_not_filled_from_the_package():
    rows = [HEADER, *ROWS, ["R9", "1k", "1206", "7.5", "", "90", "top"]]
    assert "line 7: y is empty" in refusal(aligned(rows)).message


def test_a_long_value_may_push_aligned_columns_along():
    rows = [HEADER, *ROWS, ["U9", "a very long name, and more of it ", "1206", "7.5", "3", "90", "top"]]
    assert placed(read(aligned(rows)))[-1] == ("U9", "A VERY LONG NAME, AND MORE OF IT 1206", 7.5, 3, 90, "top")


def test_bare_decimal_commas_between_commas_are_refused():
    assert "line 2" in refusal("Ref,X,Y,Rot\nR1,12,5,7,25,90").message


def test_a_comma_that_may_group_thousands_is_refused():
    rows = ["R1,1k,0603,1.5,2.5,0,top", 'R2,1k,0603,"{}",2.5,0,top']
    assert "thousands" in refusal(kicad(*rows).format("1,250"), units="mil").message
    assert placed(read(kicad(*rows).format("1,250.0"), units="mil"))[1][2] == 31.75


def test_whole_mils_with_thousands_are_not_taken_for_fractions():
    assert "thousands" in refusal("Ref;X;Y\nR1;1,250;875\nR2;2,500;1,100", units="mil").message
    assert placed(read("Ref;X;Y\nR1;1,250;8,750"))[0][2:4] == (1.25, 8.75)


def test_rows_without_a_place_are_reported():
    imported = read(kicad("R7,1k,0603,,,,", "R1,1k,0603,1,2,0,top", "#R2,1k,0603,5,2,0,top"))
    assert [row[0] for row in placed(imported)] == ["R1"]
    assert warned(imported, "passed over", "2 ('R7", "4 ('#R2")


def test_columns_are_named_by_header_or_by_number():
    text = "Teil;Was;Quer;Hoch;Dreh\nR1;1k;3;4;90\n"
    assert refusal(text).path == "columns"
    by_header = {"ref": "Teil", "value": "was", "x": "Hoch", "y": "Quer", "rotation": "Dreh"}
    assert placed(read(text, columns=by_header)) == [("R1", "1k", 4, 3, 90, "top")]
    by_number = {"ref": 1, "value": 2, "x": 4, "y": 3, "rotation": 5}
    for content in (text, text.partition("\n")[2], "R1 1k 3 4 90"):
        assert placed(read(content, columns=by_number)) == [("R1", "1k", 4, 3, 90, "top")]
    assert "not a field" in refusal(text, columns={"z": "Hoch"}).message


def test_numbers_under_an_unknown_header_are_not_taken_for_eagle():
    assert refusal("Teil;Dreh;Quer;Hoch\nR1;90;3;4\n").path == "columns"


def test_the_centre_is_preferred_to_the_reference_point():
    assert placed(read("Designator,Ref X,Ref Y,Mid X,Mid Y,Comment\nR1,1,2,3,4,1k"))[0][2:4] == (3, 4)


def test_a_missing_unit_is_millimetres_if_that_is_plausible():
    assert warned(read(table()), "no unit", "millimetres")
    in_mil = table(with_coordinates(lambda v: f"{v / 0.0254:.0f}"))
    assert refusal(in_mil).path == "units"
    assert placed(read(in_mil, units="thou")) == PLACED
    in_inches = kicad(*(f"R{n},1k,0603,{n % 8 * 0.15:.2f},{n // 8 * 0.2:.2f},0,top" for n in range(32)))
    assert refusal(in_inches).path == "units"


def test_units_that_contradict_each_other_are_refused():
    assert refusal("Ref,X (mm),Y (mil)\nR1,1,2").path == "units"
    assert refusal("Ref,X,Y\nR1,1mil,2mil\nR2,30,40").path == "units"


def test_large_files_are_refused():
    assert "limit" in refusal(b"x" * (MAX_FILE_BYTES + 1)).message
    assert "limit" in refusal(table() + "\n" * MAX_LINES).message
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(MAX_UNPACKED_BYTES + 1))
    assert "unpacks" in refusal(packed.getvalue()).message


def test_a_workbook_with_a_stray_cell_far_out_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(content := io.BytesIO())
    assert "workbook" in refusal(content.getvalue()).message


@pytest.mark.parametrize("content", [b"", b" \n", b"PK\x03\x04 torn", b"\xd0\xcf\x11\xe0 torn", table([HEADER])])
def test_files_without_placements_are_refused(content):
    assert refusal(content).path == "file"


ODD = st.sampled_from(['"', ",", ";", "\t", " ", "\n", "#", "-", "1e999", "0", "mil", "\0", "²", "٣", "x" * 400, "DNP"])
EDITS = st.lists(st.tuples(st.integers(0, 400), st.integers(0, 12), ODD | st.text(max_size=4)), max_size=6)
TEXTS = st.sampled_from([content for content in SAVED.values() if isinstance(content, str)])


def edited(text, edits):
    for at, length, insert in edits:
        text = text[: at % len(text)] + insert + text[at % len(text) + length :] or " "
    return text.encode(errors="replace")


@settings(max_examples=300)
@given(st.builds(edited, TEXTS, EDITS) | st.binary(max_size=200), st.none() | st.builds(edited, TEXTS, EDITS))
def test_any_input_gives_a_board_or_a_refusal(content, bom):
    try:
        imported = read(content, bom)
    except InvalidInput as error:
        answer = error.faults[0].model_dump_json()
    else:
        assert {placement.part for placement in imported.board.placements} == {part.id for part in imported.parts}
        answer = imported.model_dump_json()
    assert "\\u0000" not in answer


@pytest.mark.parametrize(
    "text",
    [
        *(f"{title}\nRef,X,Y\nR1,1,2" for title in ("Unit = in, Angle = deg", "# in inches", "(inch)")),
        'Ref,X("),Y(")\nR1,1,2',
        "Ref,Xmil,Ymil\nR1,1000,2000",
        "Ref,X,Y,Units\nR1,1000,2000,mil",
        "Units: in mm\nRef,X,Y\nR1,25.4,50.8",
        "Coordinates in board space\nRef,X,Y\nR1,25.4,50.8",
    ],
)
def test_less_usual_ways_to_state_a_unit(text):
    assert placed(read(text))[0][2:4] == (25.4, 50.8)


def test_an_angle_in_radians():
    assert placed(read("Ref,X,Y,Angle (rad)\nR1,1,2,3.14159265"))[0][4] == 180


@pytest.mark.parametrize(
    ("text", "line"),
    [(kicad("SW,x,0603,abc,def,0,top", "R1,1k,0603,1,2,0,top"), 2), ("C2 1x2 2y6 0 1u 0603\nC1 7 2 0 1u 0603", 1)],
)
def test_a_damaged_first_row_is_no_title(text, line):
    assert f"line {line}: x" in refusal(text).message


def test_a_negated_bottom_near_the_origin_is_turned_back():
    imported = read(kicad("R1,1k,0603,2,2,0,top", "R2,1k,0603,80,2,0,top", "R3,1k,0603,-5,2,0,bottom"))
    assert (placed(imported)[2][2], imported.mirrored_bottom) == (5, True)


def test_three_parts_within_half_a_millimetre_ask_for_units():
    assert refusal(kicad(*(f"R{n},1k,0603,0.{n},0.2,0,top" for n in (5, 6, 7)))).path == "units"
