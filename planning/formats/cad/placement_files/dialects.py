"""What sets one tool's table apart from another's."""

import re

from planning.formats.cad.columns import PLACEMENTS
from planning.formats.cad.sides import layer_named
from planning.formats.cad.source import Format
from planning.formats.tables.headers import header_word
from planning.formats.tables.numerals import is_number, unit_named
from planning.formats.tables.table import Table

KICAD_TEXT = Format("kicad-pos", "from_top", "often")
KICAD_CSV = Format("kicad-csv", "from_top", "often")
ALTIUM = Format("altium", "from_top")
ALTIUM_OLD = Format("altium-old", "from_top")
EASYEDA = Format("easyeda", "from_bottom")
EAGLE = Format("eagle", "from_bottom")
# Allegro mirrors a footprint left to right before it turns it, where KiCad and Altium mirror it top to bottom.
ALLEGRO = Format("allegro-place", "from_top", bottom_zero=180)
ALLEGRO_REPORT = Format("allegro-report", "from_top", bottom_zero=180)
DIPTRACE = Format("diptrace")
PROTEUS = Format("proteus")
GEDA = Format("geda")
XYRS = Format("xyrs")
JLCPCB = Format("jlcpcb", None, "often")
NEODEN = Format("neoden", None, "often")
OTHER = Format("table", None, "often")

# The first whose header words are all there.
SIGNATURES = (
    ("xloc yloc xsize ysize", XYRS),
    ("symx symy", ALLEGRO_REPORT),
    ("symbolx symboly", ALLEGRO),
    ("ref val posx posy", KICAD_CSV),
    ("refdes pattern", DIPTRACE),
    ("refdes name x y side rotate", DIPTRACE),
    ("midx feederno", NEODEN),
    ("smd feederid nozzle", NEODEN),
    ("designator centerx centery", ALTIUM),
    ("designator midx padx smd", EASYEDA),
    ("designator midx padx", ALTIUM_OLD),
    ("partid layer x y", PROTEUS),
    ("refdes description topbottom", GEDA),
    ("name x y angle value package", EAGLE),
    ("designator midx midy", JLCPCB),
)
NEODEN_HEADER = ["designator", "footprint", "midx", "midy", "layer", "rotation", "comment"]
PROTEUS_HEADER = "ref value package stockcode layer rotation x y"
EASYEDA_FOOTPRINT = re.compile(r"_L\d+\.\d+-W\d", re.I)


def recognise(table: Table) -> Format:
    """Also gives a column the meaning that it has in that format alone."""
    words = [header_word(cell) for cell in table.header if cell]
    found = next((form for needed, form in SIGNATURES if set(needed.split()) <= set(words)), OTHER)
    if found is KICAD_CSV and any(title.startswith("#") for title in table.titles):
        return KICAD_TEXT
    if found is JLCPCB and words == NEODEN_HEADER:
        return NEODEN
    if found is ALTIUM_OLD and "tb" not in words and _written_by_easyeda(table):
        return EASYEDA
    if found is PROTEUS and "stockcode" not in words:
        _add_stock_codes(table)
    if found is ALLEGRO_REPORT and words[0] == "a" and table.rows and table.rows[0].cells[0] == "J":
        # An extract's second line describes the drawing, and holds its unit.
        table.titles += [f"units {cell}" for cell in table.rows.pop(0).cells if unit_named(cell)]
    if found is XYRS:
        spell_out_types(table)
    if found is GEDA and "package" not in table.columns and "description" in table.columns:
        table.columns["package"] = table.columns.pop("description")
    if found is EASYEDA and "device" in words and "mpn" not in table.columns:
        table.columns["mpn"] = [[header_word(cell) for cell in table.header].index("device")]
    return found


def _add_stock_codes(table: Table) -> None:
    """Where the rows have them, though the line that names the fields does not."""
    if len(table.header) == 7 and any(len(row.cells) == 8 and is_proteus(row.cells) for row in table.rows[:100]):
        table.header = PROTEUS_HEADER.split()
        table.columns = PLACEMENTS.match(table.header)


def _written_by_easyeda(table: Table) -> bool:
    """EasyEDA copied Altium's old header, but not its two decimals in every angle, nor its footprints' names."""
    rotation, package = table.getter("rotation"), table.getter("package")
    decimals = sum(rotation(row.cells).endswith((".00", ",00")) for row in table.rows)
    return decimals < len(table.rows) / 2 and any(EASYEDA_FOOTPRINT.search(package(row.cells)) for row in table.rows)


def spell_out_types(table: Table) -> None:
    """XYRS numbers its kinds of mounting."""
    for column in table.columns.get("mounting", ()):
        for _, cells in table.rows:
            if column < len(cells):
                cells[column] = {"1": "SMT", "2": "THT"}.get(cells[column], cells[column])


def is_proteus(cells: list[str]) -> bool:
    cells = with_stock_code(cells)
    return len(cells) == 8 and layer_named(cells[4]) is not None and all(map(is_number, cells[5:]))


def with_stock_code(cells: list[str]) -> list[str]:
    """It is an option of Proteus's export."""
    return [*cells[:3], "", *cells[3:]] if len(cells) == 7 else cells
