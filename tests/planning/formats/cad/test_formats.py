"""Each tool's export of the same two parts: R1 on top, and Q1 on the bottom at 30° as the top sees it."""

import gzip
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.core.errors import InvalidInput
from planning.formats import ImportSettings, import_board
from tests.planning.formats.files import fitted, kicad, placed, read, refusal, upload, warned
from tests.planning.formats.tables.test_tables import EDITS, edited

GERBER = """%TF.FileFunction,Component,{layer}*%
%FSLAX46Y46*%
%MOMM*%
%TA.AperFunction,ComponentMain*%
%ADD10C,0.3*%
%TA.AperFunction,ComponentPin*%
%ADD11C,0*%
%TD*%
D10*
%TO.C,{ref}*%
%TO.CVal,{value}*%
G04 #@! TO.CFtp,{package}*
%TO.CRot,{rotation}*%
X{x}Y12700000D03*
D11*
X1000000D03*
M02*
"""
EXPORTS = {
    "kicad-pos": """### Footprint positions ###
## Unit = inches, Angle = deg.
## Side : All
# Ref    Val                  Package         PosX       PosY        Rot     Side
R1       10k              R_0603              1.0000     0.5000      90.0    F.Cu
Q1       BSS138           SOT-23             -0.8000     0.5000      30.0    B.Cu
## End""",
    "kicad-csv": kicad('"R1","10k","R_0603",25.4,12.7,90,top', '"Q1","BSS138","SOT-23",20.32,12.7,-330,bottom'),
    "jlcpcb": """Designator,Val,Package,Mid X,Mid Y,Rotation,Layer
R1,10k,0603,25.4mm,12.7mm,90,Top
Q1,BSS138,SOT-23,20.32mm,12.7mm,30,Bottom""",
    "neoden": """Designator,Footprint,Mid X,Mid Y,Layer,Rotation,Comment
,,,,,,
R1,0603,25.4mm,12.7mm,T,90,10k
Q1,SOT-23,20.32mm,12.7mm,B,30,BSS138""",
    "altium": """Altium Designer Pick and Place Locations
Units used: mil

Designator Comment Layer       Footprint    Center-X(mil) Center-Y(mil) Rotation Description
R1         ""      TopLayer    RESC1608X55N 1000.000      500.000       90       "RES, 10K, 0603"
Q1         BSS138  BottomLayer SOT23        800.000       500.000       390      "In a 0.1" case, small\"""",
    "altium-old": """Designator Footprint    Mid X    Mid Y    Ref X    Ref Y    Pad X    Pad Y TB  Rotation Comment

R1         RES 0603   1000mil   500mil   990mil   500mil   970mil   500mil  T     90.00 10 k
Q1         SOT23       800mil   500mil   800mil   510mil   760mil   540mil  B     30.00 BSS138""",
    "easyeda": """Designator\tFootprint\tMid X\tMid Y\tRef X\tRef Y\tPad X\tPad Y\tLayer\tRotation\tComment
R1\tR0603\t25.4mm\t12.7mm\t0mm\t0mm\t0mm\t0mm\tT\t90\t10K
Q1\tSOT-23-3_L2.9-W1.3\t20.32mm\t12.7mm\t0mm\t0mm\t0mm\t0mm\tB\t150\tBSS138""",
    "diptrace": """RefDes;Name;Pattern;Center X (mm);Center Y (mm);Side;Rotate;Value
R1;RES_0603;RES_0603;25,4;12,7;Top;90;10k
Q1;BSS138;SOT23;20,32;12,7;Bottom;30;""",
    "proteus": """LABCENTER PROTEUS PICK AND PLACE FILE
=====================================

Fields: Part ID, Value, Package, Layer, Rotation, X, Y
Units:  Rotation - degrees, X/Y - thou

Notes: X and Y give the centre of each package, from the output origin.

"R1","10k","0603",TOP,-270,1000,500
"Q1","BSS138","SOT23",BOT,30,800,500""",
    "proteus without fields": """Units used: mm
"R1","10k","0603","",TOP,90,25.4,12.7
"Q1","BSS138","SOT23","",BOT,30,20.32,12.7""",
    "allegro-place": """UUNITS = MICRONS
R1     25400.0   12700.0    90     R0603
Q1     20320.0   12700.0   210  m  SOT23""",
    "allegro-place with a header": """VERSION = 2.0
UUNITS = MILS
#  refdes ! symbol_x ! symbol_y ! rotation ! mirror ! symbol_name
#----------------------------------------------------------------
R1        !     1000 !      500 !       90 !        ! R0603
Q1        !      800 !      500 !      210 !      m ! SOT23""",
    "allegro-report": """Component Report
REFDES,COMP_VALUE,COMP_PACKAGE,SYM_X,SYM_Y,SYM_ROTATE,SYM_MIRROR
R1,10k,603,25.4,12.7,90,NO
Q1,BSS138,SOT23,20.32,12.7,210,YES""",
    "allegro-report as a page": """<!DOCTYPE html><html><body><table>
<tr><th>REFDES<th>COMP_VALUE<th>COMP_PACKAGE<th>SYM_X<th>SYM_Y<th>SYM_ROTATE<th>SYM_MIRROR
<tr><td>R1</td><td><b>10k</b></td><td>0603</td><td>25.4</td><td>12.7</td><td>90</td><td>NO</td></tr>
<TR><TD>Q1</TD><TD>BSS138&nbsp;</TD><TD>SOT23</TD><TD>20.32</TD><TD>12.7</TD><TD>210</TD><TD>YES</TD></TR></table>""",
    "allegro-report as an extract": """A!REFDES!COMP_VALUE!COMP_PACKAGE!SYM_X!SYM_Y!SYM_ROTATE!SYM_MIRROR!
J!b.brd!Mon Feb 1!-100.0!-100.0!2000.0!2000.0!0.01!mils!B!62.0 mil!4!UP TO DATE!
S!R1!10k!0603!1000!500!90.000!NO!
S!Q1!BSS138!SOT23!800!500!210.000!YES!""",
    "proteus with stock codes that its fields leave out": """Fields: Part ID, Value, Package, Layer, Rotation, X, Y
Units:  Rotation - degrees, X/Y - thou
"R1","10k","0603","",TOP,90,1000,500
"Q1","BSS138","SOT23","",BOT,30,800,500""",
    "diptrace by default": """RefDes,Name,X (mm),Y (mm),Side,Rotate,Value
R1,RES_0603,25.4,12.7,Top,90,10k
Q1,SOT23,20.32,12.7,Bottom,30,BSS138""",
    "geda in inches": """# Title: 100 mil units - PCB X-Y
# RefDes, Description, Value, X, Y, rotation, top/bottom
# X,Y in in.  rotation in degrees.
R1,"0603","10k",1.0,0.5,90,top
Q1,"SOT23","BSS138",0.8,0.5,30,bottom""",
    "geda": """# PcbXY Version 1.0
# RefDes, Description, Value, X, Y, rotation, top/bottom
# X,Y in mils.  rotation in degrees.
R1,"0603","10k",1000.00,500.00,90,top
Q1,"SOT23","BSS138",800.00,500.00,30,bottom""",
    "xyrs": "R1\t1000\t500\t90\t1\t1\t63\t31\t10k\t0603\t1\t\nQ1\t800\t500\t30\t2\t1\t114\t51\tBSS138\tSOT23\t1\t",
    "table in German": "Referenz;Wert;Bauform;Mitte X;Mitte Y;Drehwinkel [°];Bestückungsseite\n"
    "R1;10k;0603;25,4;12,7;90;Oberseite\nQ1;BSS138;SOT23;20,32;12,7;30;Lötseite",
    "table in Chinese": "元件标号,注释,封装名称,中心X,中心Y,方向,所在层\nR1,10k,0603,25.4,12.7,90,顶面\n"
    "Q1,BSS138,SOT23,20.32,12.7,30,背面",
    "table with unknown headers": "Pieza,X,Y,Giro,Cara,Valor,Huella\nR1,25.4,12.7,90,Top,10k,0603\n"
    "Q1,20.32,12.7,30,Bottom,BSS138,SOT23\n",
    "table turning clockwise": "Ref,X,Y,Winkel im Uhrzeigersinn,Side,Value,Case\nR1,25.4,12.7,270,T,10k,0603\n"
    "Q1,20.32,12.7,330,B,BSS138,SOT23",
    "table with CW run into its header": "Ref,X,Y,RotationCW,Side,Value,Case\nR1,25.4,12.7,270,T,10k,0603\n"
    "Q1,20.32,12.7,330,B,BSS138,SOT23",
    "table with CCW run into its header": "Ref,X,Y,RotCCW,Side,Value,Case\nR1,25.4,12.7,90,T,10k,0603\n"
    "Q1,20.32,12.7,30,B,BSS138,SOT23",
    "table turning im UZS": "Ref,X,Y,Winkel (im UZS),Side,Value,Case\nR1,25.4,12.7,270,T,10k,0603\n"
    "Q1,20.32,12.7,330,B,BSS138,SOT23",
    "table turning gegen UZS": "Ref,X,Y,Winkel (gegen UZS),Side,Value,Case\nR1,25.4,12.7,90,T,10k,0603\n"
    "Q1,20.32,12.7,30,B,BSS138,SOT23",
    "table turning gg UZS": "Ref,X,Y,Winkel_gg_den_UZS,Side,Value,Case\nR1,25.4,12.7,90,T,10k,0603\n"
    "Q1,20.32,12.7,30,B,BSS138,SOT23",
    "table with a clockwise comment": "; Angles: CW positive\n"
    "Ref,X,Y,Rot,Side,Value,Case\nR1,25.4,12.7,-90,T,10k,0603\n"
    "Q1,20.32,12.7,330,B,BSS138,SOT23",
    "table turning anti-clockwise": "Ref,X,Y,Rot (anti-clockwise),Side,Value,Case\nR1,25.4,12.7,90,T,10k,0603\n"
    "Q1,20.32,12.7,30,B,BSS138,SOT23",
    "openpnp": """<openpnp-board><placements>
<placement id="R1" side="Top" part-id="R0603-10K"><location units="Inches" x="1" y="0.5" rotation="90"/></placement>
<placement id="Q1" side="Bottom" part-id="SOT23-BSS138" type="Placement" enabled="true">
<location units="Millimeters" x="20.32" y="12.7" rotation="150"/></placement>
</placements></openpnp-board>""",
    "ipc-2581": """<?xml version="1.0" encoding="UTF-8"?><IPC-2581 xmlns="http://webstds.ipc.org/2581">
<Bom><BomItem><RefDes name="R1" populate="true"/></BomItem></Bom>
<Ecad><CadHeader units="INCH"/><CadData><Layer name="L4" side="BOTTOM"/><Step>
<Component refDes="R1" packageRef="R0603" layerRef="TOP" part="H-1"><Xform rotation="90"/><Location x="1" y="0.5"/>
</Component><Component refDes="Q1" packageRef="SOT23" layerRef="L4" part="H-2">
<Xform rotation="150" mirror="true"/><Location x="0.8" y="0.5"/></Component></Step></CadData></Ecad></IPC-2581>""",
}
PAIRS = {
    "eagle": [("b.mnt", "R1 25.40 12.70  90 10 k R0603"), ("b.MNB", "Q1 20.32 12.70 150  SOT23")],
    "gerber-x3": [
        ("a", GERBER.format(layer="L1,Top", ref="R1", value="10k", package="R0603", rotation=90, x=25400000)),
        ("b", GERBER.format(layer="L2,Bot", ref="Q1", value="BSS138", package="SOT23", rotation=30, x=20320000)),
    ],
    "table": [
        ("b-top.csv", "Ref,X,Y,Angle,Value,Case\nR1,25.4,12.7,90,10k,0603"),
        ("b-bottom.csv", "Ref,X,Y,Angle,Value,Case\nQ1,-20.32,12.7,30,BSS138,SOT23"),
    ],
}
FILES = {name: [("export", text)] for name, text in EXPORTS.items()} | PAIRS


def read_files(files, **settings):
    return import_board([upload(text, name) for name, text in files], None, ImportSettings(**settings))


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_places_and_turns(name):
    imported = read_files(FILES[name])
    assert imported.format == name.split()[0]
    assert [(ref, *place) for ref, _, *place in placed(imported)] == [
        ("R1", 25.4, 12.7, 90, "top"),
        ("Q1", 20.32, 12.7, 30, "bottom"),
    ]
    sizes = {part.id: part.size for part in imported.parts}
    assert [sizes[part] for part in fitted(imported).values()] == [1.6, 2.9]
    assert imported.board.spots("bottom")[0].rotation == 150


def test_a_doubtful_bottom_rotation_is_named_and_can_be_set():
    assert warned(read(EXPORTS["jlcpcb"]), "`bottom_rotation`")
    assert not warned(read(EXPORTS["kicad-csv"]), "`bottom_rotation`")
    settled = read(EXPORTS["jlcpcb"], bottom_rotation="from_bottom")
    assert [row[4] for row in placed(settled)] == [90, 150]
    assert not warned(settled, "`bottom_rotation`")


def sides(top, bottom):
    rows = [(x, "top") for x in top] + [(x, "bottom") for x in bottom]
    return kicad(*(f"R{n},1k,0603,{x},{n * 3},0,{side}" for n, (x, side) in enumerate(rows)))


@pytest.mark.parametrize(
    ("top", "bottom", "negated"),
    [
        ([10, 90], [-20, -70], True),
        ([-10, 90], [5, -70], True),
        ([-90, -10], [20, 70], True),
        ([], [-20, -70], True),
        ([10, 90], [20, 70], False),
        ([-90, -10], [-20, -70], False),
        ([-50, 50], [-20, -40], False),
        ([], [-2, 70], False),
    ],
)
def test_the_bottom_is_turned_back_only_where_that_fits_the_top(top, bottom, negated):
    imported = read(sides(top, bottom))
    assert imported.mirrored_bottom == negated
    assert [row[2] for row in placed(imported)] == top + [-x if negated else x for x in bottom]
    overruled = read(sides(top, bottom), mirrored_bottom=not negated)
    assert [row[2] for row in placed(overruled)] == top + [x if negated else -x for x in bottom]


def test_an_origin_in_the_middle_leaves_mirroring_in_doubt():
    assert warned(read(sides([-50, 50], [-20, -40])), "as it stands", "`mirrored_bottom`")


def test_a_bare_bottom_side_may_come_as_a_file():
    imported = read_files([("top.csv", kicad("R1,1k,0603,1,2,0,top")), ("bottom.csv", kicad())])
    assert list(fitted(imported)) == ["R1"]
    assert warned(imported, "bottom.csv", "no placements")


def test_an_inner_layer_is_kept_as_top_and_not_fitted():
    imported = read(kicad("R1,1k,0603,1,2,0,In2.Cu", "R2,1k,0603,5,2,0,bottom"))
    assert [(p.side, p.fit) for p in imported.board.placements] == [("top", False), ("bottom", True)]
    assert warned(imported, "inner layer", "R1")


def test_an_unknown_side_asks_for_the_setting():
    text = kicad("R1,1k,0603,1,2,0,Lato2")
    assert refusal(text).path == "side"
    assert placed(read(text, side="bottom"))[0][5] == "bottom"


def test_eagle_refuses_a_bad_first_row():
    assert "line 1: x" in refusal("R1 2x.4 1.0 90 1k R0603\nR2 5.0 1.0 90 1k R0603", name="b.mnt").message


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("openpnp", 'enabled="true"', 'enabled="false"'),
        ("openpnp", 'type="Placement"', 'type="Fiducial"'),
        ("ipc-2581", '"R1" populate="true"', '"Q1" populate="false"'),
        ("gerber-x3", "%TO.C,Q1*%", "%TO.C,Q1*%%TO.CMnt,Fiducial*%"),
    ],
)
def test_a_formats_own_mark_keeps_a_part_off(name, old, new):
    assert list(fitted(read_files([(file, text.replace(old, new)) for file, text in FILES[name]]))) == ["R1"]


def test_one_ipc_device_with_two_values_is_two_parts():
    text = EXPORTS["ipc-2581"].replace("H-2", "H-1").replace("SOT23", "R0603")
    text = text.replace('<Xform rotation="90"/>', '<NonstandardAttribute name="VALUE" value="1k"/>')
    assert len(set(fitted(read(text)).values())) == 2


def test_xml_entities_are_refused():
    assert "entities" in refusal('<!DOCTYPE a [<!ENTITY b "c">]><openpnp-board>&b;</openpnp-board>').message


@settings(max_examples=300)
@given(st.sampled_from([text for files in FILES.values() for _, text in files]), EDITS)
def test_a_damaged_export_gives_a_board_or_a_refusal(text, edits):
    try:
        answer = read(edited(text, edits)).board.placements
    except InvalidInput as error:
        answer = error.faults
    assert answer


@pytest.mark.parametrize(("header", "cell"), [("Variation", "Not Fitted"), ("ComponentKind", "Net Tie (No BOM)")])
def test_altiums_own_marks(header, cell):
    text = f"Designator,Comment,Center-X(mm),Center-Y(mm),{header}\nR1,1k,1,2,{cell}\nR2,1k,5,2,Standard"
    assert list(fitted(read(text))) == ["R2"]


def test_a_suppliers_number_in_gerber():
    text = PAIRS["gerber-x3"][0][1].replace("%TO.CRot", "%TO.CSup,LCSC,C12345*%\n%TO.CRot")
    assert fitted(read(text)) == {"R1": "C12345"}


@pytest.mark.parametrize(
    "content", [b"", b"\r\n", b"\xef\xbb\xbf", "\r\n".encode("utf-16"), b"## Side : bottom\n## End\n"]
)
def test_a_bare_side_may_be_an_empty_file(content):
    imported = read_files([("b.mnb", content), ("b.mnt", "R1 25.40 12.70  90 10k R0603")])
    assert (list(fitted(imported)), imported.format) == (["R1"], "eagle")


@pytest.mark.parametrize(
    "footer",
    [
        "Gesamt,2,,,,,top",
        "合计,,,2,,,",
        "Total Top,,,1,1,,top",
        "Top parts,,,2,,,top",
        ",,,6,4,90,",
        ",Summe,,6,4,90,",
        "Number of parts:,,,2,0,,",
    ],
)
def test_a_row_of_sums_is_no_placement(footer):
    imported = read(kicad("R1,1k,0603,1,2,0,top", "R2,1k,0603,5,2,90,top", footer))
    assert [row[0] for row in placed(imported)] == ["R1", "R2"]
    assert warned(imported, "passed over")


@pytest.mark.parametrize(
    "text",
    [
        "R1 10 20 90 top 1k 0603\nR2 30 20 0 bottom 1k 0603",
        "R1 10 20 90 1k 0603 T\nR2 30 20 0 1k 0603 B",
        "R1 10 20 0.5 90 1k 0603\nR2 30 20 0.5 180 1k 0603",
        "R1 90 1000 2000 1k 0603\nR2 0 1500 2000 1k 0603",
        "R1 90 10 20\nR2 0 15 20",
        "R1 10 20 90 R0603 1k\nC2 30 20 0 C0603 1n",
    ],
)
def test_a_headerless_file_is_eagles_only_if_every_column_fits(text):
    assert refusal(text).path == "columns"


SSA = """[VERSION]
[PCB]
Unit System = {unit}
Fiducial = CIRCLE, 2.000, 2.000, 40.000, 30.000
[BOARD]
Array = 2, 1, LOWER RIGHT
[PLACEMENTS]
"C7" 1.000 0.500 0.000 270.000 NONE 0 0 0 0 12 0 "22p 50V" "" "C0402"
"C8" 1.500 0.500 0.000 0.000 NONE 0 0 0 0 12 1 "22p 50V" "" "C0402"
"""


@pytest.mark.parametrize(("unit", "x"), [("MILIMETER", 1), ("INCH", 25.4)])
def test_hanwha_ssa(unit, x):
    imported = read(SSA.format(unit=unit))
    assert (placed(imported)[0], list(fitted(imported))) == (("C7", "22pF 50V 0402", x, x / 2, 270, "top"), ["C7"])
    assert warned(imported, "array", "`panel`")


def test_odb_is_refused_by_name():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("job/matrix/matrix", "STEP {}")
    components = "UNITS=MM\n# CMP 0\nCMP 0 1.5 2.5 90 N R1 1k ;0=1"
    for content in (packed.getvalue(), gzip.compress(b"job/steps/pcb/layers/top\0"), components):
        assert "ODB++ is not read" in refusal(content).message


def _two_parts(header="Ref;Value;Case;X;Y;Rot;Side", sides=("top", "bottom"), above="", below=""):
    text = f"{above}\n{header}\nR1;1k;0603;12.5;8;90;{sides[0]}\nC1;1u;0805;20;9;45;{sides[1]}\n{below}"
    return [row[2:] for row in placed(read(text))]


TWO_PARTS = [(12.5, 8, 90, "top"), (20, 9, 45, "bottom")]


@pytest.mark.parametrize(
    "said",
    [
        {"header": "位號;參數;封裝;X座標;Y座標;角度;層別", "sides": ("元件面", "焊接面")},
        {"header": "Ref;Value;Case;COMP_X;COMP_Y;COMP_ROT;COMP_SIDE", "sides": ("Obere Lage", "Untere Lage")},
        {"header": "Ref;Value;Case;X;Y;Rot;On Bottom", "sides": ("no", "yes")},
        {"header": "Ref;Value;Case;X;Y;Rot;Top Side", "sides": ("1", "0")},
        {"header": "Ref;Value;Case;X;Y;Rot;Unterseite", "sides": ("", "x")},
        {"below": "Average;;;16.25;8.5;67.5;"},
        {"below": "Σ;;;32.5;17;135;"},
    ],
)
def test_headers_sides_and_sums_in_other_words(said):
    assert _two_parts(**said) == TWO_PARTS


@pytest.mark.parametrize(
    ("comment", "angle"),
    [
        ("Rotation: positive CCW, negative CW", 90), ("Rotation (CW is negative)", 90), ("Clockwise rotation: no", 90),
        ("Project: CW rotator", 90), ("Angles: counter\u2011clockwise", 90), ("Clockwise: yes", 270),
        ("Rotation: negative is counter-clockwise", 270), ("Winkel rechtsdrehend", 270), ("角度: 順時針", 270),
        ("Rotation: CW positive, CCW negative", 270), ("Winkel mathematisch negativ", 270),
    ],
)  # fmt: skip
def test_the_sense_of_rotation_is_read_from_the_whole_clause(comment, angle):
    assert _two_parts(above=f"# {comment}")[0][2] == angle


@pytest.mark.parametrize("comment", ["Seite: unten", "板面: 底层", "Bottom side", "Side: B"])
def test_a_comment_names_the_side(comment):
    assert placed(read(f"# {comment}\nRef;Value;X;Y\nR1;1k;5;6"))[0][5] == "bottom"


@pytest.mark.parametrize("head", ["# 单位: inch\nRef;X;Y", "# Koordinaten in Zoll\nRef;X;Y", "Ref;X(英寸);Y(英寸)"])
def test_units_in_german_and_chinese(head):
    assert placed(read(f"{head}\nR1;1;2"))[0][2:4] == (25.4, 50.8)


def test_the_centre_outranks_the_footprints_origin_in_any_language():
    assert placed(read("Ref;Ref X;Ref Y;Mitte X;Mitte Y\nR1;1;2;3;4"))[0][2:4] == (3, 4)


def test_figures_under_a_header_of_both_sides_are_not_guessed_at():
    assert refusal("Ref;X;Y;Top/Bottom\nR1;1;2;0\nR2;9;2;1").path == "side"


def test_a_spreadsheets_empty_row_is_a_bare_side():
    files = [upload(kicad("R1,1k,0603,1,2,0,top")), upload(",,,,,,\r\n")]
    assert list(fitted(import_board(files, None, ImportSettings()))) == ["R1"]


def test_xyrs_may_leave_the_type_and_the_sizes_empty():
    imported = read("R1\t500\t400\t90\tT\t\t\t\t10k\t0603\t1\tRC-103", units="mil")
    assert placed(imported) == [("R1", "RC-103", 12.7, 10.16, 90, "top")]
