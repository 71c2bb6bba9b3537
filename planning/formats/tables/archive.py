"""Archives: zips are opened only if they unpack to a size that we can hold, and none passes for a table."""

import io
import re
import zipfile
import zlib

from planning.formats.upload import MAX_UNPACKED_BYTES, Unreadable

GZIP = b"\x1f\x8b"
HEAD = 2**22
ODB_FOLDERS = re.compile(rb"matrix/matrix|steps/[^/\0]+/(?:layers|stephdr|eda)", re.I)
NO_ODB = "ODB++ is not read; export a pick-and-place file or IPC-2581 from the same design"


def is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def open_zip(content: bytes, what: str = "archive") -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise Unreadable(f"the {what} is damaged") from None
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise Unreadable(f"the {what} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
    return archive


def refuse_archives(content: bytes) -> None:
    """Where a table is wanted. A workbook is a zip too, and passes."""
    if is_zip(content):
        with open_zip(content, "workbook") as archive:
            names = [name.lower() for name in archive.namelist()]
        if any(name.startswith("xl/") or name == "content.xml" for name in names):
            return
        head = " ".join(names).encode(errors="replace")
    elif content.startswith(GZIP):
        try:
            head = zlib.decompressobj(wbits=31).decompress(content, HEAD)
        except zlib.error:
            head = b""
    elif content[257:262] == b"ustar":
        head = content[:HEAD]
    else:
        return
    raise Unreadable(NO_ODB if ODB_FOLDERS.search(head) else "the file is an archive; send the files in it")
