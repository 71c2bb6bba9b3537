"""Rows that are copper, ink or air: fiducials, test pads, holes, solder jumpers, logos and the like."""

import re
from functools import lru_cache

from planning.formats.packages.bodies import body_of

PREFIXES = frozenset(
    {"FID", "FIDUCIAL", "TP", "MTG", "HOLE", "LOGO", "KIKIT", "MARK", "VIA", "PAD", "SYM", "FD", "MH", "NT", "SJ", "FM"}
)
SHARED_PREFIXES = frozenset({"FD", "MH", "NT", "SJ", "FM", "PAD", "SYM"})
"""Some designers give these to real parts: a freewheeling diode, a thermistor, a zero-ohm link."""
HAS_A_BODY = frozenset({"J", "P", "CN", "CON", "X", "U", "IC", "Q", "D", "SW", "K", "BT", "RV", "HS"})
LIBRARIES = re.compile(r"(?:symbols?|fiducials?|mounting_?holes?|nettie|connector_(?:wire|pcbedge)):", re.I)

HOLE = re.compile(
    r"mount(?:ing)?[ _-]?(?:hole|pad)|npth|(?<![a-z])(?<!through.)(?<!thru.)holes?(?![a-z])|^bohr|bohrung|[装位丝]孔",
    re.I,
)
# What it is for, and then what it is.
PURPOSE_AND_SHAPE = (
    r"(?:test|probe|meas(?:ure(?:ment)?|uring)?|wire|pogo|prog(?:ramming)?|swd|jtag|debug|big|mess|pr(?:ü|ue)f)"
    r"[ _-]?(?:point|pad|punkt)"
    r"|(?:solder|l(?:ö|oe)t)[ _-]?(?:wire|jump|bridge|link|blob|pad|point|br(?:ü|ue)ck|punkt|auge|fl(?:ä|ae)che)"
    r"|(?:pcb|trace|printed)[ _-]?antenna|antenna[ _-]?(?:pcb|trace)|(?:gold|edge)[ _-]?finger|spark[ _-]?gap"
    r"|(?:optical|reference|alignment|registration|bad|polarity)[ _-]?mark|proto(?:type|typing)?[ _-]?area"
    r"|(?:tooling|screw|drill)[ _-]?hole|castellat|barcode|weee|^bus[ _-]|^ce[ _-]mark|^(?:label|marking)(?![a-z])"
    r"|jumper.*(?:trace|bridged|open)|smt-jumper|(?:cut|trace)[ _-]?jumper|card[ _-]?edge(?![ _-]?(?:conn|sock))"
    r"|qr[ _-]?code|creative[ _-]?commons|^revision|pin[ _-]?1[ _-]?mark|^tppad|^lsp1\d$|^frame[ _-]?a\d"
)
FEATURE = re.compile(
    r"fiducial|(?<![a-z])fidu?(?![a-z])|passermarke|mouse[ _-]?bite|breakaway[ _-]?tab|(?<![a-z])logo|logo(?![a-z])"
    r"|oshw|silkscreen|artwork|disclaimer|net[ _-]?tie|tag-connect|^tp(?![a-z]|[1-9]\d{3})"
    r"|^(?:symbol|graphic|ruler|via|sj|(?:smd[ _-]?)?pad)(?![a-z]|[-_ ]?\d{3})|^mark(?:点|$)|测试点|基准点|^焊盘|"
    + PURPOSE_AND_SHAPE,
    re.I,
)
ONLY_A_PAD = re.compile(r"(?!key|joy|d-?pad|sw|ic|led)[a-z]{0,10}[ _-]?(?:pad|land)(?![a-z])", re.I)
HARDWARE = re.compile(r"stand[ -]?off|spacer|(?<![a-z])nut(?![a-z])|abstand|螺[母柱]", re.I)
A_WORD = re.compile(r"[A-Za-z]{3}|[^\x00-\xff]")
SCREW = re.compile(r"M\d([.,]\d)?", re.I)


def looks_bare(prefix: str, value: str, package: str, has_real_package: bool) -> bool:
    """A guess from the names, which a part number outranks."""
    if prefix in PREFIXES and not (
        prefix in SHARED_PREFIXES and value and (has_real_package or HARDWARE.search(value))
    ):
        return True
    if not has_real_package and ONLY_A_PAD.match(package) and not body_of(package):
        return True
    if _is_bare_footprint(package, prefix) or (prefix == "H" and SCREW.fullmatch(value or package)):
        return True
    # An LED may be labelled LOGO, and TP4056 is a chip.
    if re.match("(?i)TP(?!PAD)", value) or (has_real_package and prefix in ("D", "LED", "U", "IC", "Q")):
        return False
    # A value on a chip's pads is a part, as with `0R solder jumper`.
    if has_real_package and prefix in ("R", "C", "L") and value[:1].isdigit():
        return False
    return bool(A_WORD.search(value)) and names_a_feature(value, prefix)


@lru_cache(maxsize=4096)
def names_a_feature(name: str, prefix: str = "") -> bool:
    # A connector's name may go on to speak of its own mounting holes.
    return bool(FEATURE.search(name) or (HOLE.match(name) if prefix in HAS_A_BODY else HOLE.search(name)))


@lru_cache(maxsize=4096)
def _is_bare_footprint(footprint: str, prefix: str) -> bool:
    return bool(LIBRARIES.match(footprint)) or names_a_feature(footprint.rpartition(":")[2] or footprint, prefix)
