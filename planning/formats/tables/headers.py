"""The words that head each column. Most formats differ in little else."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from planning.formats.tables.numerals import UNIT_WORDS, Unit, unit_named
from planning.formats.tables.text import keyword
from planning.formats.upload import Unreadable, quoted

ColumnMap = Mapping[str, str | int]
"""From a field to its column's header, or to its number from 1."""

QUALIFIER = re.compile(
    r"[(\[][^()\[\]]*[)\]]\s*$|[\s_,/-](?:in )?(?:" + "|".join(UNIT_WORDS) + r"|deg)\s*$|(?<=[xy])(?:mm|mils?|inch)$",
    re.I,
)


@dataclass(frozen=True)
class Vocabulary:
    """The fields of one kind of table, each with its headers from the surest to the loosest."""

    what: str
    headers: Mapping[str, str]
    required: tuple[str, ...]
    any_of: tuple[str, ...] = ()
    """A header has one of these too, which tells it from a title."""
    setting: str = "columns"
    chosen: ColumnMap = field(default_factory=dict)
    """The user's own columns, which come before any header word."""

    def __post_init__(self) -> None:
        if unknown := [name for name in self.chosen if name not in self.headers]:
            fields = ", ".join(self.headers)
            raise Unreadable(f"{quoted(unknown[0])} is not a field; the fields are {fields}", setting=self.setting)

    @property
    def words(self) -> set[str]:
        chosen = {header_word(header) for header in self.chosen.values() if isinstance(header, str)}
        return chosen.union(*(headers.split() for headers in self.headers.values()))

    def match(self, header: Sequence[str]) -> dict[str, list[int]]:
        """For each field that the header has, its columns from the best down. No column serves two fields."""
        free: dict[str, list[int]] = {}
        columns = {name: [index] for name in self.chosen if (index := self._chosen_column(name, header)) is not None}
        for index, cell in enumerate(header):
            if cell and [index] not in columns.values():
                free.setdefault(header_word(cell), []).append(index)
        for name, headers in self.headers.items():
            if name not in self.chosen:
                present = [word for word in headers.split() if word in free]
                # "Name" is the reference only where nothing better is, and otherwise stays free for another field.
                if present := present if name in SEVERAL else present[:1]:
                    columns[name] = [index for word in present for index in free.pop(word)]
        return columns

    def satisfied_by(self, columns: Mapping[str, object]) -> bool:
        has_any = not self.any_of or any(name in columns for name in self.any_of)
        return has_any and all(name in columns for name in (*self.required, *self.chosen))

    def needs_no_header(self, columns: Mapping[str, object]) -> bool:
        """Whether the columns were all given by number, so that the line that has them may be the first row."""
        return all(isinstance(self.chosen.get(name), int) for name in columns)

    def _chosen_column(self, name: str, header: Sequence[str]) -> int | None:
        wanted = self.chosen[name]
        if isinstance(wanted, int):
            return wanted - 1 if wanted <= len(header) else None
        for spelling in (str.strip, keyword, header_word):
            spelt = [spelling(cell) for cell in header]
            if spelling(wanted) and spelling(wanted) in spelt:
                return spelt.index(spelling(wanted))
        return None


def header_word(cell: str) -> str:
    """`Center-X(mm)` is `centerx`, and `Part #` is `partno`."""
    cell = unicodedata.normalize("NFKC", cell[:200]).lstrip("# ").removeprefix("Fields:")
    word = keyword(QUALIFIER.sub("", cell.replace("#", "no"))) or keyword(cell)
    return re.sub(r"(number|num|nr)1?$|no1$", "no", word)


def header_unit(cell: str) -> Unit | None:
    found = QUALIFIER.search(unicodedata.normalize("NFKC", cell[:200]))
    return unit_named(re.sub(r"(?i)\bin (?=\w)", "", found[0])) if found else None


def _axis(name: str) -> str:
    before = "mid center centre centroid pos position location loc sym symbol coord coordinate place"
    after = "center centre pos position location loc coord coordinate mid"
    words = [word + name for word in before.split()] + [name + word for word in after.split()]
    return " ".join([*words, name, f"{name}坐标", f"坐标{name}", f"ref{name}", f"origin{name}"])


SEVERAL = frozenset({"value", "description", "rating", "lcsc", "mpn", "supplier_number", "dnp", "fitted", "note"})
"""Fields that may have several columns."""

_REF = (
    "designator designators refdes referencedesignator referencedesignators refdesignator reference references ref "
    "refs partreference partreferences partref componentname componentid 位号 元件位号 referenz bauteil"
)
RATING_UNITS = {
    "voltage": "V", "voltagerating": "V", "ratedvoltage": "V", "volts": "V", "tolerance": "%", "tol": "%",
    "comptol": "%", "dielectric": "", "power": "W", "powerrating": "W", "wattage": "W", "rating": "",
}  # fmt: skip
"""The headers of ratings, each with the unit of a bare number under it."""
_COMPONENT = {
    "package": "footprint package pattern pcbfootprint footprintname packagename comppackage symbolname symname "
    "pcbdecal partdecal decal footprints packagecase case shape 封装 gehäuse",
    "lcsc": "lcsc lcscpartno lcscpart lcscno lcscpn lcsccode jlcpcbpartno jlcpcbpart jlcpartno jlcpcb jlc 商品编号",
    "mpn": "mpn manufacturerpartno manufacturerpart manufacturerpn manufacturerno mfrpartno mfrpart mfrpn mfrno "
    "mfgpartno mfgpart mfgpn mfgno manfno manfpartno mfpartno manufacturerspartno partno pn 厂家型号",
    "supplier_number": "supplierpartno supplierpart supplierpn spn vendorpartno vendorpn vendno digikeypartno "
    "digikeypn digikeyno digikey mouserpartno mouserpn mouserno mouser farnell ordercode stockcode sku",
    "value": "value val compvalue partvalue componentvalue comment designation wert 值 参数 part",
    "device": "device name compdevicetype devicetype parttype partname libref component cmpname",
    "description": "description desc partdescription 描述 beschreibung",
    "rating": " ".join(RATING_UNITS),
    "mounting": "smd smt mounttype mountingtype mounting technology type",
    "dnp": "dnp dnf dni donotpopulate donotplace donotfit donotmount donotinstall nopop nofit skip excludefrombom",
    "fitted": "fitted fit populate populated mount mounted place install installed assemble stuff enabled",
    "note": "option options note notes remark remarks comments config status assembly componentkind variant variation",
}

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
        **_COMPONENT,
    },
    required=("ref", "x", "y"),
)
BOM = Vocabulary(
    "BOM",
    {
        "ref": _REF + " topdesignator parts locations location part",
        "bottom_ref": "bottomdesignator",
        "quantity": "quantity qty qnty quantityperpcb 数量",
        **_COMPONENT,
    },
    required=("ref",),
    any_of=("value", "package", "lcsc", "mpn", "supplier_number", "description", "device", "dnp", "fitted"),
    setting="bom_columns",
)
