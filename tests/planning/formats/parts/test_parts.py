"""Which rows are one part, what it is like, and whether it is fitted."""

import pytest

from planning.factory import Part
from tests.planning.formats.files import fitted, kicad, one, read

SPELLINGS = {
    "100nF 0603": [
        "C1|100n|C0603",
        "C1|100 nF|603",
        "C1|0.1µF|C_0603_1608Metric",
        "C1|0,1UF|Capacitor_SMD:C_0603_1608Metric_Pad1.08x0.95mm_HandSolder",
        "C1|.1μ|CAPC1608X90N",
        "C1|CAP 100NF_0603|CAPC0603(1608)100_N",
    ],
    "100nF 0201": ["C1|100n|C_0201_0603Metric", "C1|100n|CAPC0603X33N"],
    "100nF 50V 0603": ["C1|100n/50V|0603", "C1|50 V 100nF|0603", "C1|0.1uF,50VDC|0603", "C1|100n-50v|0603"],
    "100nF 25V 0603": ["C1|100nF25V|0603"],
    "100nF 6.3V 0603": ["C1|100n 6V3|0603", "C1|100n 6.3V|0603"],
    "100nF 50V C0G 0603": ["C1|100n NP0 50V|0603"],
    "100nH 0603": ["L1|100n|0603", "L1|R10|0603"],
    "0.5pF 0402": ["C1|0p5|0402", "C1|0.5pF|0402"],
    "4.7k 0603": ["R1|4k7|R0603", "R1|4700|0603", "R1|4.7 kΩ|0603", "R1|4.7K Ohm|RESC1608X55N"],
    "4.7k 1% 0603": ["R1|4k7 ±1%|0603", "R1|4.7k,1%|0603", "R1|4700,1%|0603"],
    "100R 1% 0603": ["R1|100, 1%|0603", "R1|100R/1%|0603"],
    "4.7k 0.25W 0603": ["R1|4k7 1/4W|0603", "R1|4k7/250mW|0603"],
    "4.7k thermistor 0603": ["TH1|4k7|R0603", "R1|4k7 NTC|0603"],
    "4.7k R-ARRAY-CONVEX-4X0603": ["RN1|4k7|R_Array_Convex_4x0603"],
    "1M 0603": ["R1|1M|0603", "R1|1 M|0603", "R1|1meg|0603"],
    "1mR 0603": ["R1|1m|0603", "R1|R001|0603"],
    "0R 0603": ["R1|0|0603", "R1|0R0|0603"],
    "600R 0603": ["R1|600|0603"],
    "600R ferrite 0603": ["FB1|600R|0603", "L1|600 ohm|0603"],
    "10uF 1206": ["C1|10u|C1206"],
    "10uF polarised 1206": ["C1|10u|C_1206POL"],
    "RED LED 0603": ["D1|Red|LED_0603_1608Metric", "LED1|LED red|0603"],
    "1N4148 SOD-123": ["D1|1n4148|D_SOD-123", "CR1|1N4148|SOD123"],
    "W25Q32 SOIC-8": ["U1|W25Q32|SO8", "U1|w25q32|SOIC-8_3.9x4.9mm_P1.27mm"],
    "W25Q32 SOIC-8-5.3X5.3MM": ["U1|W25Q32|SOIC-8_5.3x5.3mm"],
}


@pytest.mark.parametrize(("part", "row"), [(part, row) for part, rows in SPELLINGS.items() for row in rows])
def test_each_part_has_one_id(part, row):
    assert [found.id for found in one(row).parts] == [part]


def test_a_part_that_was_renamed_is_found_by_its_own_value_and_no_other():
    library = [one(rows[0]).parts[0].model_copy(update={"id": f"stock {part}"}) for part, rows in SPELLINGS.items()]
    for part, rows in SPELLINGS.items():
        assert one(rows[-1], library=library).matched == [f"stock {part}"]


def test_a_library_part_is_matched_and_left_as_it_is():
    stock = Part(id="CAP-7", value="0.1uF", package="C0603", feeder_width=12)
    imported = one("C1|100n|0603", library=[stock, Part(id="CAP-8", value="100n 50V", package="0603")])
    assert (imported.parts, imported.matched, imported.created) == ([stock], ["CAP-7"], [])


def test_of_two_alike_in_the_library_neither_is_taken():
    imported = one("C1|100n|0603", library=[Part(id=name, value="100nF", package="0603") for name in ("A", "B")])
    assert imported.created == ["100nF 0603"]
    assert "A, B" in imported.guessed[0].message


def test_a_devices_name_stands_in_for_a_missing_package():
    imported = read("RefDes,Name,X (mm),Y (mm),Value\nC1,CAP_0603,1,2,1n\nC2,CAP_0402,5,2,1n")
    assert list(fitted(imported).values()) == ["1nF 0603", "1nF 0402"]


def test_a_number_wins_over_the_value():
    rows = [f"C{n},100n,0603,{n * 5},2,0,top" for n in range(1, 6)]
    bom = "Ref,Value,MPN,LCSC\nC1,100n,abc-104,\nC2,0.1u 50V,ABC-104,\n"
    bom += "C3,100n,XYZ-104,C77\nC4,100n,XYZ-104,\nC5,100n,N/A,"
    assert list(fitted(read(kicad(*rows), bom)).values()) == ["ABC-104", "ABC-104", "C77", "C77", "100nF 0603"]
    assert fitted(read(kicad(*rows), bom, [Part(id="xyz-104")]))["C3"] == "xyz-104"


def test_ratings_come_from_their_columns_and_from_a_description_that_agrees():
    rows = [f"C{n},,0603,{n * 5},2,0,top" for n in range(1, 5)]
    bom = """Ref,Value,Voltage,Description,LibRef
C1,100n,16V,,
C2,100n,,CAP CER 0.1UF 50V X7R,
C3,100n,,CAP CER 10NF 50V X7R,
C4,__Template,,"CAP, 1uF, 10%","71, 72\""""
    parts = ["100nF 16V 0603", "100nF 50V X7R 0603", "100nF 0603", "1uF 10% 0603"]
    assert list(fitted(read(kicad(*rows), bom)).values()) == parts


@pytest.mark.parametrize(
    "row",
    [
        "FID1||X", "REF**|x|Fiducial_1mm", "TP3|5V|PAD", "J9|GND|TestPoint_Pad_D2.0mm", "H1|M3|MountingHole_3.2mm",
        "G***|LOGO|art", "KiKit_MB_1_2|NPTH|NPTH", "NT1|tie|NetTie-2_SMD", "R1|DNP|0603", "R1|10k (dnf)|0603",
        "R1|0R_0402_NF|0402", "R1|0R/NC|0402", "C1|NF|0402", "U1|LM358 do not fit|SO8", "C1|10 nF NF|0402",
        "R1|10kDNP|0603", "R1|D.N.P.|0603", "R1|not used|0603", "U1|LM358/NC|SO8", "H1|M3|M3", "U$1||MOUNT-HOLE3.0",
    ],
)  # fmt: skip
def test_rows_that_are_not_fitted(row):
    assert not fitted(one(row))


@pytest.mark.parametrize(
    "row",
    [
        "C1|100 NF|0603", "C1|100_nF|0603", "C1|10uF NP|1206", "U1|NC7SZ04|SOT-353", "SW1|Push NC|SW-4",
        "U1|TP4056|SO8", "H1|Header|HDR-1X4", "J1|Jack|Through-hole jack", "U1|Analog out|SO8", "U1|DNP3-PHY|SO8",
        "J1|DB9|DSUB-9_Housed_MountingHolesOffset9.12mm", "D1|IR 850 nm|0603", "U1|TP5100|TP5100",
        "R1|1k not critical|0603", "S1|Keys|Keypad_4x4", "R1|0R|PAD-0805-PAD",
    ],
)  # fmt: skip
def test_rows_that_only_look_so(row):
    assert fitted(one(row))


def test_diodes_of_one_name_are_told_apart_by_rating_or_description():
    rows = [f"D{n},,SOD-123,{n * 5},2,0,top" for n in range(1, 5)]
    bom = "Ref,Value,Voltage,Description\nD1,BZT52,5.1V,\nD2,BZT52,12V,\nD3,LED,,Red\nD4,LED,,Green"
    assert len(set(fitted(read(kicad(*rows), bom)).values())) == 4


def test_bare_numbers_under_a_ratings_header_set_parts_apart():
    rows = [f"C{n},1u,0603,{n * 5},2,0,top" for n in range(1, 6)]
    bom = "Ref,Value,Voltage,Tolerance,Type\nC1,1u,16,10,\nC2,1u,25,10,\nC3,1u,,0.1,\nC4,1u,N/A,-,\nC5,1u,,,Tantalum"
    parts = ["1uF 16V 10% 0603", "1uF 25V 10% 0603", "1uF 0.1 0603", "1uF 0603", "1uF tantalum 0603"]
    assert list(fitted(read(kicad(*rows), bom)).values()) == parts


def test_a_generic_device_is_no_part_number():
    header = "Designator,Device,Footprint,Mid X,Mid Y,Pad X,Pad Y,Layer,Rotation,SMD,Comment\n"
    imported = read(header + "R1,Res_0603,R0603,1,2,1,2,T,0,Yes,1k\nR2,Res_0603,R0603,9,2,9,2,T,0,Yes,2k")
    assert fitted(imported) == {"R1": "1k 0603", "R2": "2k 0603"}


def test_lcscs_number_comes_first_under_any_header():
    bom = "Designator,Manufacturer Part,Supplier Part\nC1,AB-105,C12345"
    assert fitted(one("C1|1u|0603", bom=bom)) == {"C1": "C12345"}


def test_a_familys_size_does_not_make_its_members_one_package():
    assert one("J1|USB|USB_C_A").parts[0].id != one("J1|USB|USB_C_B").parts[0].id
