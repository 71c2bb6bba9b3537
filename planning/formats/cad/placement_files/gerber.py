"""Component layers in Gerber X3."""

import re
from dataclasses import dataclass, field

from planning.formats.cad.source import Format, Layer, Row, Source
from planning.formats.model import ImportSettings
from planning.formats.packages.mounting import stated_mounting
from planning.formats.parts.component import Component
from planning.formats.tables.numerals import MILLIMETRES, Unit, read_angle
from planning.formats.upload import MAX_CELL, Unreadable

GERBER = Format("gerber-x3", "from_top", "never")

COORDINATE_FORMAT = re.compile(r"%FS([LT])([AI])X(\d)(\d)Y\d\d\*")
OPERATION = re.compile(r"(?:G0?[123])?(?:X([-+]?\d{1,14}))?(?:Y([-+]?\d{1,14}))?(?:[IJ][-+]?\d+){0,2}D0?([123])")
APERTURE = re.compile(r"(?:G54)?(AD)?D(\d{2,9})")
ESCAPE = re.compile(r"\\u((?![dD][89a-fA-F]|0000)[0-9a-fA-F]{4})")


def is_gerber(text: str) -> bool:
    return bool(COORDINATE_FORMAT.search(text))


@dataclass
class _Plotter:
    """Gerber is modal: attributes, the aperture and each coordinate hold until they are changed."""

    decimals: int
    layer: Layer | None
    unit: Unit | None = None
    attributes: dict[str, str] = field(default_factory=dict)
    centre_apertures: set[int] = field(default_factory=set)
    aperture: int = 0
    x: int = 0
    y: int = 0
    rows: list[Row] = field(default_factory=list)

    def run(self, command: str) -> None:
        if command.startswith(("TF.", "TA.", "TO.")):
            name, _, value = command[2:].partition(",")
            self.attributes[name] = ESCAPE.sub(lambda code: chr(int(code[1], 16)), value[:MAX_CELL]).strip('"')
            if name == ".FileFunction" and value.startswith("Component"):
                self.layer = "bottom" if ",Bot" in value else "top" if ",Top" in value else "inner"
        elif command == "TD":
            self.attributes.clear()
        elif command.startswith("TD."):
            self.attributes.pop(command[2:], None)
        elif command in ("MOMM", "MOIN"):
            self.unit = "mm" if command == "MOMM" else "inch"
        elif found := OPERATION.fullmatch(command):
            self.x, self.y = int(found[1] or self.x), int(found[2] or self.y)
            if found[3] == "3" and self.aperture in self.centre_apertures:
                self._place()
        elif found := APERTURE.match(command):
            if not found[1]:
                self.aperture = int(found[2])
            elif self.attributes.get(".AperFunction") == "ComponentMain":
                self.centre_apertures.add(int(found[2]))
        elif command.startswith(("X", "Y")):
            raise ValueError("a coordinate cannot be read")
        elif command.startswith("SRX") and not command.startswith("SRX1Y1"):
            raise ValueError("step and repeat is not read; export one board and give it a `panel`")

    def _place(self) -> None:
        if not self.unit or not self.layer:
            raise ValueError("a component comes before the file has stated its unit and its side")
        get, scale = self.attributes.get, MILLIMETRES[self.unit] / 10**self.decimals
        mounting = get(".CMnt", "").lower()
        # Suppliers come in pairs of a name and a number.
        suppliers = (("supplier_number", number.strip('" ')) for number in get(".CSup", "").split(",")[1::2])
        component = Component(
            value=get(".CVal", ""),
            package=get(".CFtp") or get(".CPgN", ""),
            numbers=tuple(pair for pair in (("mpn", get(".CMPN", "")), *suppliers) if pair[1]),
            notes=(get(".CMfr", ""),) if get(".CMfr") else (),
            mounting=stated_mounting(mounting),
            fit=False if mounting == "fiducial" else None,
        )
        rotation = read_angle(get(".CRot", "0"))
        self.rows.append(Row(get(".C", ""), self.x * scale, self.y * scale, rotation, self.layer, component))


def read_gerber(text: str, settings: ImportSettings) -> Source:
    form = COORDINATE_FORMAT.search(text)
    if not form or form[1] + form[2] != "LA":
        raise Unreadable("this Gerber file has incremental or left-aligned coordinates, which X3 does not allow")
    plotter, line = _Plotter(decimals=int(form[4]), layer=settings.side), 1
    for block in text.split("*"):
        line += block.count("\n")
        try:
            # Attributes may hide in comments, for the sake of older readers.
            plotter.run(block.strip("% \t\n").removeprefix("G04 #@!").strip())
        except ValueError as error:
            raise Unreadable(f"line {line}: {error}") from None
    if not plotter.rows or not plotter.unit:
        raise Unreadable("this Gerber file has no components; export the X3 component layer")
    return Source(GERBER, plotter.rows, [plotter.unit])
