"""Recognises a placement file by its content, and hands it to its reader."""

import re
from dataclasses import replace

from planning.factory.limits import MAX_PLACEMENTS
from planning.formats.cad.columns import PLACEMENTS, find_references
from planning.formats.cad.geometry import implausible, require_in_range
from planning.formats.cad.placement_files.dialects import OTHER, XYRS, recognise
from planning.formats.cad.placement_files.gerber import is_gerber, read_gerber
from planning.formats.cad.placement_files.headerless import headerless
from planning.formats.cad.placement_files.placement_table import TableReader
from planning.formats.cad.placement_files.ssa import is_ssa, read_ssa
from planning.formats.cad.placement_files.xml_boards import read_xml
from planning.formats.cad.source import Source
from planning.formats.model import ImportSettings
from planning.formats.tables.archive import NO_ODB
from planning.formats.tables.table import Document, find_tables, no_header, open_document
from planning.formats.tables.xml_tree import is_xml
from planning.formats.upload import Unreadable, Upload

ODB_COMPONENT = re.compile(r"^CMP \d+ \S+ \S+ \S+ [NM] ", re.M)
EMPTY = "the file has no placements"


def read_placement_file(upload: Upload, settings: ImportSettings) -> Source:
    """A side that is bare gives a source without rows, whether its file is empty, has only comments, or a header."""
    document = open_document(upload, settings.encoding) if upload.content.strip() else Document("utf-8")
    if not document.sheets and not re.search(r'(?m)^[ \t,;"]*+[^#\s]', document.text):
        return Source(OTHER, [], [], document.encoding, warnings=[EMPTY])
    if ODB_COMPONENT.search(document.text, 0, 100_000):
        raise Unreadable(NO_ODB)
    if is_ssa(document.text):
        source = read_ssa(document.text, upload.name, settings)
    elif is_xml(document.text):
        source = read_xml(document.text)
    elif is_gerber(document.text):
        source = read_gerber(document.text, settings)
    else:
        source = _read_tables(document, upload.name, settings)
    if not source.rows:
        return replace(source, encoding=document.encoding, warnings=[EMPTY])
    if len(source.rows) > MAX_PLACEMENTS:
        raise Unreadable(f"the file has {len(source.rows):,} placements; the limit is {MAX_PLACEMENTS:,}")
    if source.unit_assumed:
        if reason := implausible(source.rows):
            message = f"the file states no unit, and in millimetres {reason}; give `units` (mm, mil, inch or um)"
            raise Unreadable(message, setting="units")
        source.warnings.append("the file states no unit and was read as millimetres; `units` overrules this")
    require_in_range(source.rows)
    return replace(source, encoding=document.encoding, warnings=document.warnings + source.warnings)


def _read_tables(document: Document, name: str, settings: ImportSettings) -> Source:
    vocabulary = replace(PLACEMENTS, chosen=settings.columns)
    tables = [(recognise(table), table) for table in find_tables(document, vocabulary)]
    if not tables and not settings.columns:
        nameless = find_tables(document, replace(PLACEMENTS, required=("x", "y")))
        tables = [(OTHER, table) for table in nameless if find_references(table)]
    if not tables:
        if settings.columns or not (found := headerless(document)):
            raise no_header(document, vocabulary)
        tables = [found]
    (form, table), *others = tables
    source = TableReader(table, name, settings).read(form)
    if form is XYRS and source.unit_assumed and _in_mils(source):
        source = TableReader(table, name, settings.model_copy(update={"units": "mil"})).read(form)
        source.warnings.append("the file states no unit and was read as mils, as XYRS has it; `units` overrules this")
    # A further sheet is the board's other side, or else a copy or another board.
    for form, table in others:
        sheet = TableReader(table, name, settings).read(form)
        if {row.layer for row in sheet.rows} & {row.layer for row in source.rows}:
            source.warnings.append(f"sheet {table.sheet!r} was not read, as an earlier sheet has the same side")
        else:
            source.rows += sheet.rows
            source.units += sheet.units
            source.unused_columns += sheet.unused_columns
            source.warnings += sheet.warnings
            source.unit_assumed |= sheet.unit_assumed
    return source


def _in_mils(source: Source) -> bool:
    """Some write XYRS in millimetres, which shows in the size of its smallest part."""
    sizes = [max(sides) for row in source.rows if (sides := row.component.sides)]
    return min(sizes, default=0) > 15 or bool(implausible(source.rows))
