"""The fields of placement files and BOMs. A column is known by its header's word, by its stems, or by its cells."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from planning.formats.cad.sides import layer_named
from planning.formats.packages.bodies import body_of
from planning.formats.parts.component import LCSC_NUMBER
from planning.formats.parts.marks import FITTING, FITTING_DE, FITTING_ZH
from planning.formats.parts.values import read_value
from planning.formats.tables.headers import Vocabulary, header_word
from planning.formats.tables.numerals import is_number
from planning.formats.tables.table import Table
from planning.formats.upload import quoted

_TRADE = (
    r"qty|quantit|menge|stückzahl|^anzahl|数量|用量|price|cost|preis|kosten|betrag|currency|价|金额|^(?:sub)?total$|summe"
    r"|(?:stock|lager)(?!code|no|nummer)|bestand|库存|availab|verfügbar|onorder|onhand|canbuild|moq|leadtime|lieferzeit"
    r"|attrition"
)
ABOUT_THE_ROW = re.compile(
    _TRADE + r"|(?<!up)date$|^date|datum|日期|^(?:sheet|page|blatt|schematic)|uuid|guid|uniqueid|tstamp|feeder|nozzle"
    r"|^(?:(?:ref|pad|pin1?|mid|cent(?:er|re)|origin|offset|pos|sym|symbol)?[xyz](?:offset|pos|loc)?|.*坐标|rot.*)$"
    r"|^(?:position|location|side|seite|.*layer|room|block|net|validated|shelf|unit|uom|einheit|单位|checked|locked"
    r"|(?:supplier|vend|vendor|distributor|lieferant|供应商)(?:name)?\d?|lifecycle.*|rohs.*|reach.*|msl)$"
)
"""Columns on where, how many and at what price, which do not tell one part from another."""
OF_THE_PART = re.compile(
    r"pins|pole|contacts|kontakte|channels|引脚|colou?r|farbe|resist|capacit|(?<!lot)(?<!batch)(?<!sheet)size|life$"
    r"|stockid|lagerartikel"
)
"""These outrank the above, as in `Quantity of pins`."""
ELECTRICAL_UNIT = re.compile(r"[pnuµμm][FH]|[kmM]?(?:(?i:ohms?)|[ΩΩ]|Hz|[VW])|mA")
POSTURE = re.compile(r"vertical|horizontal|right.?angle|upright|stehend|liegend|[立卧]式", re.I)
COUNTER = re.compile(
    r"(?:line|bom|find|lfd|laufende)?(?:item|line|row|pos|index|id|level|zeile|head|tool|speed|slot|station|group"
    r"|channel|component|part|assembly)?(?:no|nummer)?|序号|项次|行号|sn"
)
"""Columns that are about the row if they hold small numbers. With words, a speed may be a fuse's."""
WORDING = re.compile(
    r"manu|mfr|mfg|maker|brand|hersteller|厂|品牌|制造|datasheet|datenblatt|url|link|categor|kategorie|类别|keyword|tags"
    r"|librar|altern|substit"
)
"""Columns in which one part may well be put in several ways."""

_NUMBER = r"(?:no\d?|nummer|pn|part|code|sku|编号|编码|料号|型号|代码)"
_NOT_TRADE = rf"(?!.*(?:{_TRADE}|url|link|rot|offset|desc|name$|status))"
_NEGATION = r"(?:donot|dont|not|non?|un|nicht|不|未)"
_VERB = rf"(?:{FITTING}|{FITTING_DE}|assembly|placement|population|best(?:ü|ue)ckung|used|{FITTING_ZH})"
_ASKED = r"(?:part|component|status|flag|yn|yesno|jn|janein|in(?:this)?variant)?"
PART_HEADERS = {
    "package": "footprint package pattern pcbfootprint footprintname packagename comppackage symbolname symname "
    "pcbdecal partdecal decal footprints packagecase case shape 封装 gehäuse",
    "lcsc": "lcsc lcscpartno lcscpart lcscno lcscpn lcsccode jlcpcbpartno jlcpcbpart jlcpartno jlcpcb jlc 商品编号",
    "mpn": "mpn manufacturerpartno manufacturerpart manufacturerpn manufacturerno mfrpartno mfrpart mfrpn mfrno "
    "mfgpartno mfgpart mfgpn mfgno manfno manfpartno mfpartno manufacturerspartno partno pn 厂家型号",
    "supplier_number": "supplierpartno supplierpart supplierpn spn vendorpartno vendorpn vendno digikeypartno "
    "digikeypn digikeyno digikey mouserpartno mouserpn mouserno mouser farnell ordercode stockcode sku",
    "ipn": "ipn",
    "value": "value val compvalue partvalue componentvalue comment designation wert 值 参数 part "
    "bezeichnung 规格 规格型号",
    "device": "device name compdevicetype devicetype parttype partname libref component cmpname 型号 名称",
    "description": "description desc partdescription 描述 beschreibung",
    "rating": "voltage voltagerating ratedvoltage volts tolerance tol comptol dielectric power powerrating "
    "wattage rating",
    "mounting": "smd smt mounttype mountingtype mounting technology type tht throughhole",
    "dnp": "dnp dnf dni donotpopulate donotplace donotfit donotmount donotinstall nopop nofit skip excludefrombom",
    "fitted": "fitted fit populate populated mount mounted place install installed assemble stuff enabled",
    "note": "option options note notes remark remarks comments config status assembly componentkind variant variation",
}
PART_STEMS = {
    "dnp": rf"(?:is|bom|part)?(?:{_NEGATION}{_VERB}|dn[pfi]\w*|omit(?:ted)?|nc"
    rf"|exclude[ds]?(?:from(?:board|assembly))?|ignore|空贴){_ASKED}",
    "fitted": rf"(?:is|tobe|zu|是否)?(?:{_VERB}[装片接]?|include[ds]?)|inbom|(?:{FITTING}|{FITTING_DE}){_ASKED}",
    "lcsc": rf"{_NOT_TRADE}\w*(?:lcsc|jlc|立创)(?:pcb)?{_NUMBER}*",
    "mpn": rf"{_NOT_TRADE}\w*(?:mpn\w*|(?:manu?f|mfr|mfg|mfn|maker|herst|厂|制造商)\w*{_NUMBER})",
    "supplier_number": rf"{_NOT_TRADE}\w*(?:suppl|vend|distri|digikey|mouser|farnell|liefer|供应商"
    rf"|bestell|order)\w*{_NUMBER}",
    "ipn": rf"{_NOT_TRADE}\w*(?:ipn|internalref\w*|料号|(?:part|art|artikel|sach|teile?|mat|material|stock"
    rf"|erp|sap|house|internal|company|component|物料|元件|存货){_NUMBER}+|itemcode)",
    "package": r"\w*(?:footprint|package|packagetype|landpattern|geh(?:ä|ae)use|bauform|封装)"
    r"(?:name|form|形式|名称|类型)?",
    "value": r"(?:bauteil|元件|元器件)(?:wert|值|参数|规格)|kommentar|注释",
    "device": r"(?:component|part|item|product|bauteil|artikel|元件|元器件|物料|器件)(?:name|名称|型号)|器件",
    "description": r"\w*(?:description|beschreibung|描述|说明)|benennung|kurztext",
    "note": r"(?:assembly)?notes?|bemerkung(?:en)?|anmerkung(?:en)?|hinweise?|备注",
}
SEVERAL = frozenset(PART_HEADERS) - {"package", "mounting"}

_REF = (
    "designator designators refdes referencedesignator referencedesignators refdesignator reference references ref "
    "refs partreference partreferences partref componentname componentid 位号 元件位号 referenz bauteil"
)
_REF_STEMS = r"\w*(?:designat(?:or|ors)|refdes|bezeichner|referenz(?:en|bezeichnung)?|位号|标号)\w*|mountnames|bmk"


def _axis(name: str) -> str:
    before = "mid center centre centroid pos position location loc sym symbol coord coordinate place"
    after = "center centre pos position location loc coord coordinate mid"
    words = [word + name for word in before.split()] + [name + word for word in after.split()]
    return " ".join([*words, name, f"{name}坐标", f"坐标{name}", f"ref{name}", f"origin{name}"])


def _axis_stems(name: str) -> str:
    word = r"(?:mitte\w*?|zentrum|koord\w*?|achse|wert|position|lage|cent\w+?|coord\w*?|axis|中心|坐标|座标|位置|轴)"
    before = r"(?:c|comp|component|part|body|pick|placement|mount|centerof)"
    return rf"{before}?{word}?{word}?{name}{word}?{word}?|{'横' if name == 'x' else '[纵縱]'}[坐座]标"


PLACEMENTS = Vocabulary(
    "placement file",
    {
        "ref": _REF + " partid name component part id",
        "x": _axis("x"),
        "y": _axis("y"),
        "rotation": "rotation rot rotate angle orientation orient symrotate rotationangle theta r a 角度 旋转 winkel",
        "side": "side layer tb topbottom boardside pcbside placementside surface 层 板层 seite",
        "unit": "unit units",
        "mirror": "mirror symmirror mirrored flip flipped",
        "length": "xsize",
        "width": "ysize",
        **PART_HEADERS,
    },
    required=("ref", "x", "y"),
    stems={
        "ref": _REF_STEMS,
        "x": _axis_stems("x"),
        "y": _axis_stems("y"),
        "rotation": r"(?!.*(?:offset|corr|view|abstrahl))"
        r"\w*(?:rotat|angle|orient|dreh|winkel|ausricht|角|旋转|方向)\w*|rotc?cw",
        "side": r"(?!.*embedded)\w*(?:side|layer|seite|(?<!mon)(?<!an)lage|ebene|[面层層]别?)",
        "mirror": r"gespiegelt|镜像|(?:is|on)?(?:top|bottom)|oben|unten",
        **PART_STEMS,
    },
    several=SEVERAL,
    loose=frozenset({"refx", "refy", "originx", "originy"}),
)
BOM = Vocabulary(
    "BOM",
    {
        "ref": _REF + " topdesignator parts locations location part",
        "bottom_ref": "bottomdesignator",
        "quantity": "quantity qty qnty quantityperpcb 数量 anz pcs qté",
        **PART_HEADERS,
    },
    required=("ref",),
    any_of=("value", "package", "lcsc", "mpn", "supplier_number", "ipn", "description", "device", "dnp", "fitted"),
    stems={
        "ref": _REF_STEMS,
        "quantity": r"(?:bom|单[位板机])?(?:qty|quantity|count|menge|anzahl|st(?:ü|ue)ck(?:zahl)?|stk|用量|数量)"
        r"(?:p[er][ro]\w+|pcs|board|pcb|(?:je)?platine)?",
        **PART_STEMS,
    },
    several=SEVERAL,
    setting="bom_columns",
)
SAMPLE = 500
LIKE_A_REFERENCE = re.compile(r"[A-Z]{1,4}\$?[1-9]\d{0,3}")
DATABASE_KEYS = frozenset({"component", "part", "assembly"})


def complete_columns(table: Table, chosen: Collection[str]) -> list[str]:
    """Gives the fields that no header named to the columns whose cells plainly hold them. Returns warnings."""
    warnings = []
    for name, holds in _SIGNS.items():
        is_wanted = name not in table.columns and ("x" in table.columns or name not in ("rotation", "side"))
        if not is_wanted or (name == "side" and "mirror" in table.columns):
            continue
        spare = (c for c in table.spare_columns() if name == "side" or not is_about_the_row(table, c))
        for column in spare:
            if (cells := table.cells(column)[:SAMPLE]) and holds(cells):
                table.columns[name] = [column]
                warnings.append(f"the column {quoted(table.header[column])} was taken for `{name}`, by its cells")
                break
    # An ERP's key for a part stands beside the part's name, under the plainer header.
    for name in ("value", "device", "note"):
        columns = table.columns.get(name, []) if name not in chosen and table.header else []
        keys = [c for c in columns if _word(table, c) in DATABASE_KEYS and all(map(str.isdigit, table.cells(c)))]
        if keys and (name != "value" or len(table.columns.get("device", ())) > 0):
            columns[:] = [column for column in columns if column not in keys]
    return warnings


def is_about_the_row(table: Table, column: int) -> bool:
    word = _word(table, column)
    if COUNTER.fullmatch(word):
        cells, is_key = table.cells(column)[:SAMPLE], word in (*DATABASE_KEYS, "id")
        are_small = all(len(cell) <= (20 if is_key else 4) and cell.replace(".", "").isdigit() for cell in cells)
        # Lines are counted from low figures, and items numbered from 1000.
        return are_small and (is_key or not cells or any(len(cell.lstrip("0")) < 4 for cell in cells))
    if not ABOUT_THE_ROW.search(word) or OF_THE_PART.search(word):
        return False
    in_brackets = re.findall(r"[(\[](\w+)[)\]]", table.header[column])
    texts = {*in_brackets, *table.cells(column)[:SAMPLE]}
    return not any(ELECTRICAL_UNIT.fullmatch(text) or POSTURE.fullmatch(text) for text in texts)


def find_references(table: Table) -> bool:
    """For a placement file whose header names no column of references: the first that is full of them."""
    for column in range(len(table.header)):
        cells = table.cells(column)[:SAMPLE]
        if cells and _most(LIKE_A_REFERENCE.fullmatch, 0.7)(cells) and 2 * len(set(cells)) > len(cells):
            table.columns = replace(PLACEMENTS, chosen={"ref": column + 1}).match(table.header)
            return PLACEMENTS.satisfied_by(table.columns)
    return False


def _word(table: Table, column: int) -> str:
    return header_word(table.header[column])


def _most(test: Callable[[str], object], share: float) -> Callable[[Sequence[str]], bool]:
    return lambda cells: sum(bool(test(cell)) for cell in cells) >= share * len(cells)


def _are_angles(cells: Sequence[str]) -> bool:
    square = [cell for cell in cells if re.fullmatch(r"-?(?:0|45|90|135|180|225|270|315|360)(?:[.,]0+)?°?", cell)]
    return all(map(is_number, cells)) and len(square) >= len(cells) / 2 and any(cell.strip("-0.,°") for cell in square)


_SIGNS: dict[str, Callable[[Sequence[str]], bool]] = {
    "rotation": _are_angles,
    # A lone letter or figure may be anything.
    "side": lambda cells: all(map(layer_named, cells)) and (set(cells) == {"T", "B"} or min(map(len, cells)) > 1),
    "lcsc": _most(LCSC_NUMBER.fullmatch, 0.9),
    "package": _most(lambda cell: " " not in cell and (body := body_of(cell)) and not body.estimated, 0.6),
    "value": _most(lambda cell: read_value(cell).magnitude, 0.4),
}
