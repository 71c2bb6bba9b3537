"""Tells the formats apart by their content, and reads one set of files."""

from collections.abc import Callable
from typing import NamedTuple

from planning.formats.machines.files import about, base_name, require_within_limit
from planning.formats.machines.model import Contents, Files, Format, Planned, Written
from planning.formats.machines.openpnp import reader as openpnp
from planning.formats.machines.openpnp.configuration import kind_of
from planning.formats.machines.rows import charmhigh, neoden_4, neoden_yy1
from planning.formats.machines.rows.model import RowFile
from planning.formats.machines.rows.reader import RowReader
from planning.formats.upload import Unreadable, listing


class RowFormat(NamedTuple):
    recognises: Callable[[bytes], bool]
    read: Callable[[str, bytes], RowFile]
    write: Callable[[RowFile, Planned], Written]


ROW_FORMATS: dict[Format, RowFormat] = {
    "charmhigh": RowFormat(charmhigh.is_charmhigh, charmhigh.read, charmhigh.write),
    "neoden-yy1": RowFormat(neoden_yy1.is_neoden_yy1, neoden_yy1.read, neoden_yy1.write),
    "neoden-4": RowFormat(neoden_4.is_neoden_4, neoden_4.read, neoden_4.write),
}


def format_of(content: bytes) -> Format | None:
    if kind_of(content):
        return "openpnp"
    start = content[:20_000].removeprefix(b"\xef\xbb\xbf").lstrip()
    if start.startswith(b"<"):
        return None
    return next((name for name, row_format in ROW_FORMATS.items() if row_format.recognises(start)), None)


def read_files(files: Files, same_nozzles: bool = False) -> Contents:
    """Files of no known format, such as an export's instructions, are passed over."""
    formats = {name: found for name, content in files.items() if (found := format_of(content))}
    if not formats:
        raise Unreadable(
            "none of the files is an OpenPnP configuration or job, or a Charmhigh or Neoden program: "
            f"{listing(files)}. A plain list of positions is imported as a board"
        )
    if set(formats.values()) == {"openpnp"}:
        if not any(kind_of(content) == "machine" for content in files.values()):
            raise Unreadable("send OpenPnP's machine.xml too, or the `id` of a machine imported from one", setting="id")
        return openpnp.read(files)
    if len(formats) > 1:
        raise Unreadable(f"send one machine's program at a time, not {listing(formats)}")
    [(name, found)] = formats.items()
    with about(name):
        require_within_limit(files[name])
        return RowReader(ROW_FORMATS[found].read(base_name(name), files[name]), same_nozzles).contents()
