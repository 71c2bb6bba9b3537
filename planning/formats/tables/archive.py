"""Zip archives, opened only if they unpack to a size that we can hold."""

import io
import zipfile

from planning.formats.upload import MAX_UNPACKED_BYTES, Unreadable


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
