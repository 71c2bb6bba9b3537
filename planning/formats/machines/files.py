"""The files of an upload, and the copy of them that is kept with a machine or a board."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pydantic import ValidationError

from planning.core.check import path_of
from planning.formats.machines.model import Files, Format
from planning.formats.tables.archive import is_zip, open_zip
from planning.formats.upload import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, Unreadable, Upload, printable

MAX_MACHINE_FILES = 1000
"""An exported panel has a file for each of its boards."""
MANIFEST = "manifest.json"
UNSAFE_IN_A_NAME = re.compile(r'[<>:"/\\|?*]')


class Kept(NamedTuple):
    """What an export needs of an import."""

    format: Format
    machine: str
    """The id that it was imported under."""
    files: Files
    file_ids: dict[str, str]
    """From a part's id in the library to its name in the files."""

    def packed(self) -> bytes:
        manifest = json.dumps({"format": self.format, "machine": self.machine, "file_ids": self.file_ids}).encode()
        return zipped({MANIFEST: manifest} | {f"files/{name}": content for name, content in self.files.items()})

    @classmethod
    def unpacked(cls, packed: bytes) -> "Kept":
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            files = {name.removeprefix("files/"): archive.read(name) for name in archive.namelist() if name != MANIFEST}
            return cls(files=files, **json.loads(archive.read(MANIFEST)))


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def gathered(uploads: Sequence[Upload]) -> Files:
    """Every file of the upload, or of its one zip, under a relative path that is safe to write."""
    if len(uploads) > 1 and any(is_zip(upload.content) and upload.name.endswith(".zip") for upload in uploads):
        raise Unreadable("send either one zip or the files themselves")
    if len(uploads) == 1 and is_zip(uploads[0].content):
        with about(uploads[0].name):
            uploads = list(_members(uploads[0].content))
    if sum(len(upload.content) for upload in uploads) > MAX_UNPACKED_BYTES:
        raise Unreadable(f"the files are larger than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
    files: Files = {}
    for upload in uploads:
        path = "/".join(safe_name(step) for step in steps_of(upload.name)[-20:]) or "program"
        if files.setdefault(path, upload.content) != upload.content:
            raise Unreadable(f"two different files are both named {path}")
    return files


def _members(content: bytes) -> Iterator[Upload]:
    with open_zip(content) as archive:
        for member in archive.infolist():
            if not member.is_dir() and "__MACOSX" not in member.filename:
                try:
                    yield Upload(member.filename, archive.read(member))
                except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
                    raise Unreadable(f"{safe_name(member.filename)} is damaged, or needs a password") from None


def require_within_limit(content: bytes) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise Unreadable(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def steps_of(path: str) -> list[str]:
    """Of a path from any operating system."""
    return [step for step in re.split(r"[/\\]", path) if step not in ("", ".", "..")]


def base_name(path: str) -> str:
    return safe_name("".join(steps_of(path)[-1:]))


def safe_name(name: str) -> str:
    """One step of a path that every system takes. Its end is kept, for the extension's sake."""
    name = UNSAFE_IN_A_NAME.sub("_", printable(name))
    return name.encode()[-150:].decode(errors="ignore").strip(" .") or "_"


def stem(name: str) -> str:
    return re.sub(r"(?i)(\.job)?\.[a-z]{3}$", "", base_name(name)) or "_"


@contextmanager
def about(name: str) -> Iterator[None]:
    """Puts a file's name before what is wrong with it, which includes figures that no machine can have."""
    try:
        yield
    except Unreadable as error:
        raise Unreadable(*(f"{base_name(name)}: {text}" for text in error.messages), setting=error.setting) from None
    except ValidationError as error:
        first = error.errors()[0]
        place = " ".join(filter(None, (error.title.lower(), path_of(first["loc"]))))
        raise Unreadable(f"{base_name(name)}: {place}: {first['msg'].removeprefix('Value error, ')}") from None
