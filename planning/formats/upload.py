"""A file as the user gave it, and the words for what is wrong with one."""

from collections.abc import Iterable
from typing import NamedTuple

from planning.core.errors import Fault, InvalidInput

MAX_FILES = 8
MAX_FILE_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 128 * 2**20
MAX_LINES = 250_000
"""In a table, blank lines and titles included."""
MAX_COLUMNS = 500
MAX_CELL = 1000
"""The characters of a value or a description that are kept."""


class Upload(NamedTuple):
    name: str
    content: bytes


class Unreadable(Exception):
    """What is wrong with a file. `setting` names the field that would settle it, if one would."""

    def __init__(self, *messages: str, setting: str | None = None) -> None:
        super().__init__(*messages)
        self.messages, self.setting = messages, setting

    def about(self, upload: Upload, path: str) -> InvalidInput:
        name = printable(upload.name)[:200] or path
        return InvalidInput(Fault(path=self.setting or path, message=f"{name}: {text}") for text in self.messages)


def require_size(upload: Upload) -> None:
    if len(upload.content) > MAX_FILE_BYTES:
        raise Unreadable(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    if not upload.content.strip():
        raise Unreadable("the file is empty")


def printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:60] + "…")


def listing(names: Iterable[object], shown: int = 12) -> str:
    """The first few distinct names, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - shown:,} more" if len(distinct) > shown else ""
    return ", ".join(str(name)[:80] for name in distinct[:shown]) + more
