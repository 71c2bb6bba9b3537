"""What a footprint's name tells of the body, its tape and its leads."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.formats.packages.bodies import LARGEST, SMALLEST, UNKNOWN, body_of
from planning.formats.packages.pads import package_key
from tests.planning.formats.files import one, part_at, read, rows, warned


@pytest.mark.parametrize(
    ("package", "size", "tape"),
    [
        ("R_0402_1005Metric", 1, 8), ("R2512", 6.3, 12), ("R0603-4", 3.2, 8), ("SOT23-5", 2.9, 8), ("SOT-223", 6.5, 12),
        ("D_SMC", 6.9, 16), ("CP_EIA-7343-31_Kemet-D", 7.3, 12), ("SOIC-16-SMALL", 9.9, 16), ("TSSOP20", 6.5, 16),
        ("LQFP-100_14x14mm_P0.5mm", 14, 24), ("QFN-24-1EP_4x4mm_P0.5mm_EP2.6x2.6mm", 4, 12), ("PW20", 6.5, 16),
        ("IND-SMD_L7.1-W6.6", 7.1, 16), ("Crystal_SMD_3225-4Pin", 3.2, 8), ("QFP50P1200X1200X160-64N", 10, 24),
        ("QFN50P500X500X80-33N", 5, 12), ("SOIC127P600X175-8N", 5.08, 12), ("SOT95P280X145-5N", 2.9, 8),
        ("BGA256C100P16X16_1700X1700X150", 17, 32), ("DIOM5226X230N", 5.2, 12), ("CAPAE660X800N", 6.6, 16),
        ("DFN200X200X80-6N", 2, 8), ("SODFL250X125X70N", 2.5, 8), ("INDM120120X600N", 12, 24), ("SRN6045", 6, 16),
        ("MWSA0603", 7, 16), ("ABM8G", 3.2, 8), ("USB_Micro-B_Vertical", 8, 16), ("SMD-6X6", 6, 16),
        # Figures that are a size and no count of pins.
        ("X2-DFN0806-3", 0.8, 8), ("DFN0603-2", 0.6, 8), ("DFN1610-6", 1.6, 8), ("PDFN5060-8", 6, 12),
        ("W-DFN3030-8", 3, 12), ("QFN4040-24", 4, 12), ("DFN5x6", 6, 12), ("LED2835", 3.5, 8),
        # The tape goes by the kind of body.
        ("CP_Elec_4x5.4", 4, 12), ("CP_Elec_8x6.5", 8, 16), ("CP_Elec_8x10.5", 8, 24), ("CP_Elec_10x10", 10, 24),
        ("CAP-SMD_BD5.0-L5.3-W5.3-FD", 5, 12), ("CAPAE830X1050N", 8.3, 24), ("CAP-SMD_L6.0-W3.2-RD", 6, 12),
        ("SOIC-16_L10.3-W7.5-P1.27-LS10.3-BL", 10.3, 16), ("SOIC-20W_7.5x12.8mm_P1.27mm", 12.8, 24),
        ("TO-252-2_L6.6-W6.1-P4.57-LS9.9-BR", 6.6, 16), ("SOT-223-4_L6.5-W3.5-P2.30-LS7.0-BR", 6.5, 12),
        ("TO254P1524X483-3N", 15.24, 24), ("XTAL-SMD_L3.2-W1.5", 3.2, 12), ("SOD-80_L3.5-W1.5-RD", 3.5, 8),
        ("DFN-8_L3.0-W2.0-P0.50", 3, 8), ("DFN-10-1EP_3x3mm", 3, 12), ("LQFP-144_20x20mm_P0.5mm", 20, 44),
        # Less usual names.
        ("WLCSP0808", 0.8, 8), ("LGA2520", 2.5, 8), ("Tantalum_C", 6, 12), ("SOD87", 3.5, 8), ("DB-S", 8.3, 16),
        ("R_1218_3246Metric", 4.6, 12), ("C2225", 6.3, 12), ("C_0508", 2, 8), ("SOT-343_SC-70-4", 2, 8),
        ("D_MicroSMP", 2.2, 8), ("TSOT-23-8", 2.9, 8), ("SMC_B", 3.5, 8), ("PANASONIC_G", 10, 24), ("MLF20", 4, 12),
        ("SO14", 8.7, 16), ("SO20W", 12.8, 24), ("TQFP44", 10, 24), ("PLCC44", 16.6, 32), ("8-SOIC", 4.9, 12),
    ],
)  # fmt: skip
def test_size_and_tape_come_from_the_name(package, size, tape):
    assert body_of(package)[:2] == (size, tape)


PIECES = st.sampled_from(["DFN", "QFN", "SO", "BGA", "QFP", "CAPC", "CP_ELEC_", "X", "P", "-", "MM", "L", "-W", "."])


@settings(max_examples=300)
@given(st.lists(PIECES | st.integers(0, 99_999).map(str), max_size=7).map("".join))
def test_no_name_gives_an_implausible_body(name):
    body = body_of(name)
    assert body is None or (SMALLEST <= body.size <= LARGEST and 8 <= body.tape <= 56)


@pytest.mark.parametrize("package", ["WIDGET", "XYZ0603", "QFN-999", "SO-1234"])
def test_an_unknown_package_gets_a_cautious_default_and_a_mark(package):
    imported = one(f"U1|AB123|{package}")
    (part,) = imported.parts
    assert (part.size, part.feeder_width, set(part.guessed)) == (*UNKNOWN[:2], {"size", "feeder_width"})
    assert [(guess.about, guess.refs) for guess in imported.guessed] == [("package", ["U1"])]
    assert warned(imported, "unknown packages")


def test_a_size_from_the_count_of_pins_is_marked_where_bodies_vary():
    assert [guess.about for guess in one("U1|AB123|QFN32").guessed] == ["size"]
    assert not one("U1|AB123|TSSOP20").guessed


@pytest.mark.parametrize(
    "names",
    [
        ("SO08", "SOIC-8_3.9x4.9mm_P1.27mm", "SOP-8_L4.9-W3.9-P1.27-LS6.0-BL", "SOIC127P600X175-8N", "8-SOIC"),
        ("SOT-323_SC-70", "SC70-3", "SOT-323-3_L2.0-W1.3-P1.30-LS2.1-BR"),
        ("D_SMB", "DO-214AA(SMB)", "SMB_L4.6-W3.6-LS5.3-RD"),
        ("TO-252-2", "DPAK", "TO-252-3_TabPin2"),
        ("LQFP-48_7x7mm_P0.5mm", "LQFP-48_L7.0-W7.0-P0.50-LS9.0-BL", "QFP50P900X900X160-48N", "LQFP48"),
        ("TSSOP-20_4.4x6.5mm_P0.65mm", "TSSOP20"),
        ("Crystal_SMD_3225-4Pin_3.2x2.5mm", "CRYSTAL-SMD_4P-L3.2-W2.5-BL"),
    ],
)
def test_libraries_names_for_one_package(names):
    assert len({package_key(name) for name in names}) == 1


def test_packages_that_only_sound_alike():
    names = [
        "SOIC-8", "SOIC-8_5.3x5.3mm", "ESOP-8", "TSSOP-8", "MSOP-8", "SOIC-16", "SOIC-16W", "SOT-23", "SOT-23-5",
        "SOT-23-6", "SOD-123", "SOD-123F", "QFN-32_5x5mm", "QFN-32_7x7mm", "TO-252-2", "TO-252-5",
        "TO-263-3", "TO-263-5",
    ]  # fmt: skip
    assert len({package_key(name) for name in names}) == len(names)


@pytest.mark.parametrize(
    ("others", "value", "size", "is_guess"),
    [
        (["R2|1k|RESC1206N"], "1k", 1.6, False),
        (["R2|1k|RESC1005N"], "1k", 0.6, False),
        (["R2|1k|RESC1206N"], "1k 0201", 0.6, False),
        ([], "1k", 1.6, True),
    ],
)
def test_an_ipc_name_in_inches(others, value, size, is_guess):
    part = part_at(read(rows(f"R1|{value}|RESC0603N", *others)), "R1")
    assert (part.size, "size" in part.guessed) == (size, is_guess)


def test_an_ipc_names_height_shows_its_unit():
    assert [one(f"C1|1n|{name}").parts[0].size for name in ("CAPC0603X33N", "CAPC0603X90N")] == [0.6, 1.6]


@pytest.mark.parametrize(
    ("package", "manual"),
    [
        ("PinHeader_1x04_P2.54mm_Vertical", True), ("DIP-8_W7.62mm", True), ("TO-220-3", True), ("CAPPR2-5x11", True),
        ("R_Axial_DIN0207", True), ("PinHeader_2x05_P2.54mm_Vertical_SMD", False), ("TO-252-2", False), ("0603", False),
        ("1X04", True), ("0207/10", True), ("LED5MM", True), ("Relay_THT:Relay_SPDT", True), ("HC49-4H-SMX", False),
        ("HC49/U", True), ("Buzzer_12x9.5RM7.6", True),
        ("C_Rect_L7.0mm_W2.5mm_P5.00mm", True), ("DIP-8_W7.62mm_SMDSocket", False), ("Button_Switch_SMD:SW_DIP", False),
        ("TO-5", True), ("TO-226AA", True), ("DO-201AD", True), ("DO-7", True), ("RESAD1600W60L630D250", True),
        ("CAPRD250W50D630H1100", True), ("DIP794W53P254L959H508Q8N", True), ("TO-277A", False), ("DO-219AB", False),
        ("TO228P990X239-3N", False), ("TO254P1054X470X1955-3", True), ("DIP-4_SMD", False),
    ],
)  # fmt: skip
def test_through_hole_parts_are_placed_by_hand(package, manual):
    assert one(f"J1|x|{package}").parts[0].manual == manual


@pytest.mark.parametrize(
    ("package", "header", "cell", "manual"),
    [
        ("DIP-6", "Mounting Type", "Surface Mount", False), ("HDR-2X3", "Montageart", "SMD", False),
        ("DIP-6", "Through hole", "no", False), ("BUZZER", "安装方式", "插件", True), ("BUZZER", "SMT", "N", True),
        ("SW_DIP_x04", "Footprint", "Button_Switch_SMD:SW_DIP_x04", False), ("BUZZER", "THT", "x", True),
        ("BUZZER", "Footprint", "Buzzer_THT:BUZZER", True), ("HDR-2X3", "Description", "Header, 6 pins, SMT", False),
        ("BUZZER", "Description", "Buzzer, through-hole", True),
    ],
)  # fmt: skip
def test_what_a_file_states_of_the_mounting_outranks_the_name(package, header, cell, manual):
    assert one(f"X1|AB123|{package}", bom=f'Ref,Value,{header}\nX1,AB123,"{cell}"').parts[0].manual == manual


@pytest.mark.parametrize("package", ["ITO-220AB", "DIODE-0.4", "KF301-2P", "Relay_SPDT_SANYOU_SRD"])
def test_less_usual_leaded_packages_are_manual(package):
    assert part_at(one(f"Q1|X|{package}"), "Q1").manual
