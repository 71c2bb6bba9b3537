"""One small board, and the ways to write it down."""

import io

import openpyxl
import pytest

from planning.core.errors import InvalidInput
from planning.formats import ImportSettings, Upload, import_board

HEADER = ["Ref", "Val", "Package", "PosX", "PosY", "Rot", "Side"]
ROWS = [
    ["C1", "0.1µF", "C_0603_1608Metric", "12.7", "-5.08", "90", "top"],
    ["R1", "4k7 1%", "0402", "25.4", "-10.16", "-90", "top"],
    ["U1", "Écho chip", "SOIC-8", "50.8", "-20.32", "180", "top"],
    ["D1", "", "SOD-123", "38.1", "-2.54", "45", "top"],
    ["Q1", "BSS138", "SOT-23", "20.32", "-15.24", "30", "bottom"],
]
PLACED = [
    ("C1", "100nF 0603", 12.7, -5.08, 90, "top"),
    ("R1", "4.7k 1% 0402", 25.4, -10.16, 270, "top"),
    ("U1", "ÉCHO CHIP SOIC-8", 50.8, -20.32, 180, "top"),
    ("D1", "unspecified diode SOD-123", 38.1, -2.54, 45, "top"),
    ("Q1", "BSS138 SOT-23", 20.32, -15.24, 30, "bottom"),
]


def table(rows=(HEADER, *ROWS), separator=",", end="\n"):
    return end.join(separator.join(row) for row in rows) + end


def kicad(*lines):
    return "\n".join([",".join(HEADER), *lines])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def upload(content, name="board.csv"):
    return Upload(name, content if isinstance(content, bytes) else content.encode())


def read(content, bom=None, library=(), name="board.csv", **settings):
    bom = None if bom is None else upload(bom, "bom.csv")
    return import_board([upload(content, name)], bom, ImportSettings(**settings), library)


def refusal(content, **arguments):
    with pytest.raises(InvalidInput) as raised:
        read(content, **arguments)
    return raised.value.faults[0]


def placed(imported):
    return [(p.ref, p.part, p.x, p.y, p.rotation, p.side) for p in imported.board.placements]


def fitted(imported):
    return {p.ref: p.part for p in imported.board.placements if p.fit}


def warned(imported, *words):
    return any(all(word in warning for word in words) for warning in imported.warnings)


def one(row, **arguments):
    """A board of one row, written as `ref|value|package`."""
    return read(rows(row), **arguments)


def rows(*texts):
    cells = (text.split("|") for text in texts)
    return kicad(*(f'{ref},"{value}","{package}",{n * 5},2,0,top' for n, (ref, value, package) in enumerate(cells, 1)))


def places(*refs):
    return "Designator,Mid X,Mid Y,Layer,Rotation\n" + "".join(f"{r},{n * 5}mm,2mm,T,0\n" for n, r in enumerate(refs))


def reels(imported):
    """The fitted references by part, as in `R1 R3, R2`."""
    groups = {}
    for ref, part in fitted(imported).items():
        groups.setdefault(part, []).append(ref)
    return ", ".join(" ".join(refs) for refs in groups.values())


def part_at(imported, ref):
    return next(part for part in imported.parts if part.id == fitted(imported)[ref])
