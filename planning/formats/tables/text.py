"""Bytes to text, whatever saved them."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from planning.formats.upload import Unreadable, quoted

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python also knows codecs that are no character set, such as `punycode` and `unicode_escape`.
CHARACTER_SETS = re.compile(r"utf-(8|16|32)|cp\d|iso8859|ascii|gb|big5|shift_jis|euc_|koi8|mac-|tis-")
STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
FULL_WIDTH = re.compile("[０-９Ａ-Ｚａ-ｚ]")
INVISIBLE = re.compile(r"\x1b\[[\d;]{0,20}m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool = False


def decode(content: bytes, encoding: str | None) -> Decoded:
    """Text with one kind of line end, composed accents and no control characters."""
    encoding = _named(encoding) if encoding else _unicode_form(content)
    decoded = _strictly(content, encoding) if encoding else _utf8_or_cp1252(content)
    return decoded._replace(text=tidy(decoded.text.replace("\r\n", "\n").replace("\r", "\n")))


def tidy(text: str) -> str:
    return unicodedata.normalize(
        "NFC", FULL_WIDTH.sub(lambda letter: chr(ord(letter[0]) - 0xFEE0), INVISIBLE.sub("", text))
    )


def keyword(text: str) -> str:
    """A header or a keyword without its case, width, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text[:200]).casefold()))


def _named(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if not CHARACTER_SETS.match(name):
        raise Unreadable(f"{quoted(encoding)} is not an encoding such as utf-8, cp1251 or gbk", setting="encoding")
    return name


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) * 0.3:
            return encoding
    return None


def _strictly(content: bytes, encoding: str) -> Decoded:
    try:
        return Decoded(content.decode(encoding), encoding)
    except UnicodeError:
        raise Unreadable(f"the file is not valid {encoding}; give its `encoding`", setting="encoding") from None


def _utf8_or_cp1252(content: bytes) -> Decoded:
    """Altium pastes UTF-8 descriptions into cp1252 files, so each byte that is not UTF-8 is read as cp1252."""
    try:
        return Decoded(content.decode(), "utf-8")
    except UnicodeDecodeError:
        mixed = not content.decode(errors="ignore").isascii()
        text = content.decode(errors="surrogateescape").translate(STRAY_BYTES)
        return Decoded(text, "utf-8+cp1252" if mixed else "cp1252", guessed=True)
