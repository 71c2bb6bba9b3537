"""Whether a part is surface-mounted or has leads through the board: as a file states it, or as a name suggests."""

import re
from functools import lru_cache
from typing import Literal

from planning.formats.packages.spellings import chip_code, plain_name
from planning.formats.tables.text import keyword

Mounting = Literal["surface-mount", "through-hole"]

STATED: dict[Mounting, re.Pattern[str]] = {
    "surface-mount": re.compile(r"sm[dt](?!\w*th)\w{0,10}|sm|surface\w*|oberfl\w+|贴片\w*|表\w?贴\w*"),
    "through-hole": re.compile(
        r"th[dt]?|th[mr]t|tht\w+|sm[dt]\w*th\w*|mixed|pth|dip|thru|(?:plated)?thr(?:ough|u)hole\w*|pressfit|leaded|radial|axial"
        r"|bedrahtet|durchsteck\w*|插件\w*|直插\w*|通孔\w*"
    ),
}
IN_WORDS: dict[Mounting, re.Pattern[str]] = {
    "surface-mount": re.compile(r"(?<![a-z])(?:sm[dt]|surface[ -]?mount(?:ed)?|gull[ -]?wing)(?![a-z])|贴片", re.I),
    "through-hole": re.compile(r"(?<![a-z])(?:th[td]|thr(?:ough|u)[ -]?hole|bedrahtet)(?![a-z])|插件|直插", re.I),
}
ONLY_MOUNTING = re.compile(
    r"(?:sm[dt]?|thr(?:ough|u)|th[dtmr]{0,2}|pth|dip|surface|plated|hole|mount(?:ed|ing)?|device|technology|type|part"
    r"|component|mixed|leaded|bedrahtet|oberfl\w+|durchsteck\w*|bauteil|[贴片表面装插件直通孔安型式元])*+"
)
IN_LIBRARY = re.compile(r"(?<![A-Z])(SM[DT]|THT)[^:]*:")

# JEDEC's TO and DO outlines have leads, but for a few.
LEADED = re.compile(
    r"(?<![A-Z])(?:THT?|PTH|THRU|THROUGH|[PCS]?DI[PL]\d*|[SZ]I[PL]\d*|C?PGA\d*|AXIAL|RADIAL|RAD|HDR|HEADER|SHROUDED"
    r"|TO-?(?!2(?:36|43|5[23]|6[1389]|7[079]))\d{1,3}(?!\d|P\d)[A-Z]*|DO-?(?!21[3-9]|22\d)\d{1,3}(?!\d)[A-Z]*"
    r"|SOD-?(?:27|57|6[1468]|81)(?!\d)|SOT-?(?:32|54|78|82|93|186|199|227|429)(?!\d)[A-Z]?|SC-?4[36](?!\d)"
    r"|P-?600|KBPC|WO[BGM]|I2?PAK|(?:MULTI|PENTA|HEPTA)WATT|KB[PLUJ]|GB[UJ]|CAPP?[RA]D?|RESAD?"
    r"|(?:RES|CAPP?|DIO|IND|FUS|LED)(?:A[DR]|R[DRB])[HV]?(?=\d)|HDR(?:V|RA)(?=\d)|TO\d+P\d+X\d+X\d+"
    r"|D-?SUB|DB-?(?:9|15|25)|HC-?49-?U|BARREL-?JACK|PIN-?(?:HEADER|SOCKET|HD)|PIN-D\d|TERMINAL-?BLOCK|TERM-BLOCK"
    r"|IDC|JST-[EPXV]H|KK-254|MINI-FIT|KK\d+|PHOENIX[A-Z]*|WAGO|LED-D\d|C-DISC|CHERRY-?MX|MX1A|XT[369]0[A-Z]*"
    r"|ITO-?220[A-Z]*|TOP-?3|A-405|DIODE-0\.\d|KF(?:128|301|350)|RK09[A-Z]|SANYOU-SRD"
    r"|ALPS-POT|THONKICONN|PJ-?3(?:01|98)[A-Z]*)(?![A-Z])"
)
# Eagle's, gEDA's and KiCad's own libraries, whose names give a lead spacing and do not say what it is.
SPACED = re.compile(
    r"^(?:[12]X(?:\d\d(?!\d|[X.])|\d(?:$|P?-))|(?:MA|FE)\d\d-[12]|0(?:20[47]|309|41[14]|617)(?:/\d|V)|E\d(?:[,.]\d)?-\d"
    r"|C\d{3}-\d{3}X\d{3}|C\d(?:[,.]\d)?B\d|(?:ACY|ALF|RCY)\d{2,4}|RES[3-9]00?$|R-[\d.]+W$|C-RECT-|R-BOX-|JUMPER\d+$"
    r"|R-[16]$|T-?1(?:$|-3/4)|RB\.\d"
    r"|SW-PUSH-\d+MM|3\.5MM-JACK|3(?:69|[789]2)\d{8}$)|LED-?(?:[358]|10)-?MM|^(?:[358]|10)MM-?LED|PINHEAD|3296[PWXYZ]"
    r"|HC-?49[-/]?(?:4H|US?)"
    r"|-P(?:2\.5[04]|[3-9]\.\d\d|\d\d\.\d\d)MM-(?:VERTICAL|HORIZONTAL)|-P(?:[5-9]|\d\d)\.\d+MM$"
    r"|(?<![A-Z])RM(?:[5-9]|\d\d)\.\d+(?:MM)?$"
)
COAXIAL = re.compile(r"(?<![A-Z])SMA-(?:.*EDGE|VERT)")
"""One that grips the board's edge is put on by hand too."""
SURFACE_MOUNT = re.compile(r"(?<![A-Z])SM[DTX]?(?![A-Z])|SMDSOCKET|SMD$|-1MP-|GULL|SW-DIP.*-P1\.27MM")


@lru_cache(maxsize=4096)
def stated_mounting(cell: str) -> Mounting | None:
    """For a cell that says nothing else, such as `SMT` or `Through Hole`."""
    word = keyword(cell)
    return next((mounting for mounting, pattern in STATED.items() if pattern.fullmatch(word)), None)


def says_only_mounting(cell: str) -> bool:
    """Unlike `SMD NPN` or `Radial`, which describe the part too."""
    return bool(ONLY_MOUNTING.fullmatch(keyword(cell)))


def library_mounting(footprint: str) -> Mounting | None:
    """KiCad sorts footprints into libraries such as `Diode_THT`."""
    found = IN_LIBRARY.search(footprint.upper()) if ":" in footprint else None
    return None if not found else "through-hole" if found[1] == "THT" else "surface-mount"


@lru_cache(maxsize=4096)
def worded_mounting(text: str) -> Mounting | None:
    """For running text that speaks of just one of the two."""
    said = [mounting for mounting, pattern in IN_WORDS.items() if pattern.search(text)]
    return said[0] if len(said) == 1 else None


@lru_cache(maxsize=4096)
def looks_leaded(footprint: str) -> bool:
    name = plain_name(footprint)
    if COAXIAL.search(name):
        return True
    return bool(LEADED.search(name) or SPACED.search(name)) and not SURFACE_MOUNT.search(name) and not chip_code(name)


def is_through_hole(footprint: str) -> bool:
    stated = library_mounting(footprint)
    return stated == "through-hole" if stated else looks_leaded(footprint)
