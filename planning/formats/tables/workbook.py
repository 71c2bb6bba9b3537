"""Workbooks (xlsx, xls and ods) as sheets of text."""

import json
import subprocess
import sys
from pathlib import Path

from planning.formats.tables.archive import is_zip
from planning.formats.upload import MAX_UNPACKED_BYTES, Unreadable

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
READER = Path(__file__).with_name("workbook_reader.py")
PATIENCE = 60
"""Seconds."""
DAMAGED = "the workbook cannot be read: it is damaged, has a password, or has cells very far out; save it as CSV"
TOO_LARGE = f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB"


def is_workbook(content: bytes) -> bool:
    return is_zip(content) or content.startswith(COMPOUND_FILE)


def read_sheets(content: bytes) -> dict[str, list[list[str]]]:
    """A zip has been through `refuse_archives`, which bounds its size."""
    try:
        # -P keeps this folder, whose modules have common names, off the script's import path.
        command = [sys.executable, "-P", str(READER)]
        answer = subprocess.run(command, input=content, capture_output=True, timeout=PATIENCE, check=True).stdout
    except subprocess.SubprocessError:
        raise Unreadable(DAMAGED) from None
    if len(answer) > MAX_UNPACKED_BYTES:
        raise Unreadable(TOO_LARGE)
    sheets: dict[str, list[list[str]]] = json.loads(answer)
    return sheets
