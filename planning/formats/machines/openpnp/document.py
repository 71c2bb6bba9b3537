"""XML whose elements know their place in the file, so that an edit leaves every other byte as it was."""

import copy
import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import escape

from planning.formats.machines.files import about, require_within_limit
from planning.formats.upload import Unreadable, quoted

MAX_ELEMENTS, MAX_DEPTH = 1_000_000, 100
MAX_FIGURE = 1e12
UNSET = ("", "NaN", "Infinity", "-Infinity")
"""As Java writes a figure that was never taught."""
MILLIMETRES = {
    "Millimeters": 1,
    "Centimeters": 10,
    "Meters": 1000,
    "Inches": 25.4,
    "Feet": 304.8,
    "Mils": 0.0254,
    "Microns": 0.001,
}
TAG_NAME = re.compile(rb"<[^\s/>]+")
ATTRIBUTE = re.compile(rb"""\s+([^\s=/>]+)\s*=\s*("[^"]*"|'[^']*')""")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Location(NamedTuple):
    """Millimetres and degrees."""

    x: float = 0
    y: float = 0
    z: float = 0
    rotation: float = 0

    @property
    def at(self) -> complex:
        return complex(self.x, self.y)


@dataclass(eq=False, slots=True)
class Element:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    line: int = 0
    start: int = 0
    """In bytes, like `close`, where its end tag begins."""
    close: int = 0
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.tag)

    def all(self, path: str) -> list["Element"]:
        found = [self]
        for tag in path.split("/"):
            found = [child for element in found for child in element.children if tag in ("*", child.tag)]
        return found

    def one(self, path: str) -> "Element":
        """Or an empty one, which is false and answers with defaults."""
        return next(iter(self.all(path)), Element(""))

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    def flag(self, name: str, default: bool) -> bool:
        return self.attributes[name].lower() == "true" if name in self.attributes else default

    def strings(self, path: str) -> list[str]:
        return [string.text for string in self.all(f"{path}/string")]

    def figure(self, name: str, default: float = 0) -> float:
        """Of an attribute, or of a child that holds just a number."""
        text = self.attributes.get(name) or self.one(name).text
        try:
            figure = default if text.strip() in UNSET else float(text)
        except ValueError:
            figure = math.nan
        if not abs(figure) < MAX_FIGURE:
            raise Unreadable(f"line {self.line}: `{name}` is {quoted(text)}, which is not a number that it can have")
        return figure

    def scale(self, name: str = "units") -> float:
        if (units := self.get(name, "Millimeters")) not in MILLIMETRES:
            raise Unreadable(f"line {self.line}: {quoted(units)} is not one of OpenPnP's units")
        return MILLIMETRES[units]

    def length(self, path: str, default: float = 0) -> float:
        child = self.one(path)
        return child.figure("value") * child.scale() if child else default

    def location(self, path: str = "location") -> Location:
        child = self.one(path)
        x, y, z = (child.figure(axis) * child.scale() for axis in "xyz")
        return Location(x, y, z, child.figure("rotation"))

    def exact_location(self) -> Location:
        """Where an unset figure would put a part in the wrong place, not just cost time."""
        for name in ("x", "y", "rotation"):
            if self.one("location").get(name) in UNSET[1:]:
                raise Unreadable(f"line {self.one('location').line}: `{name}` is not a number")
        return self.location()


def escaped(text: str) -> str:
    """For an attribute or an element. It is ASCII, and so suits a file of any encoding."""
    references = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
    return escape(NOT_IN_XML.sub("_", text), references).encode("ascii", "xmlcharrefreplace").decode()


class Document:
    def __init__(self, name: str, content: bytes) -> None:
        self.name, self.original = name, content
        self._edits: dict[tuple[int, int], bytes] = {}
        with about(name):
            require_within_limit(content)
            self.root = _parsed(content)

    def unedited_copy(self) -> "Document":
        other = copy.copy(self)
        other._edits = {}
        return other

    def set(self, element: Element, name: str, value: str) -> None:
        if element.attributes.get(name) == value:
            return
        spans, end = self._attribute_spans(element)
        if name in spans:
            self._edits[spans[name]] = f'"{escaped(value)}"'.encode()
        else:
            self._edits[end, end] = self._edits.get((end, end), b"") + f' {name}="{escaped(value)}"'.encode()

    def append(self, element: Element, xml: str) -> None:
        """As its last child."""
        end = self._end_of_start_tag(element)
        if self.original[end - 2 : end] == b"/>":
            self._edits[end - 2, end] = f">{xml}</{element.tag}>".encode()
        else:
            self._edits[element.close, element.close] = xml.encode()

    def replace(self, element: Element, content: bytes) -> None:
        self._edits[element.start, self._end(element)] = content

    def remove(self, element: Element) -> None:
        """With the white space before it."""
        start = element.start
        while self.original[start - 1 : start].isspace():
            start -= 1
        self._edits[start, self._end(element)] = b""

    def content(self, element: Element | None = None) -> bytes:
        """With the edits."""
        at, end = (element.start, self._end(element)) if element else (0, len(self.original))
        pieces = []
        for (start, stop), edit in sorted(self._edits.items()):
            if at <= start and stop <= end:
                pieces += [self.original[at:start], edit]
                at = stop
        return b"".join([*pieces, self.original[at:end]])

    def _attribute_spans(self, element: Element) -> tuple[dict[str, tuple[int, int]], int]:
        """Of each value with its quotes, and where the last one ends."""
        name = TAG_NAME.match(self.original, element.start)
        spans, at = {}, name.end() if name else element.start
        while found := ATTRIBUTE.match(self.original, at):
            spans[found[1].decode("latin-1")], at = found.span(2), found.end()
        return spans, at

    def _end_of_start_tag(self, element: Element) -> int:
        return self.original.index(b">", self._attribute_spans(element)[1]) + 1

    def _end(self, element: Element) -> int:
        end = self._end_of_start_tag(element)
        return end if self.original[end - 2 : end] == b"/>" else self.original.index(b">", element.close) + 1


def _parsed(content: bytes) -> Element:
    try:
        content.decode()
        parser = expat.ParserCreate("utf-8")
    except UnicodeDecodeError:
        parser = expat.ParserCreate("iso-8859-1")
    path, count = [Element("")], 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS or len(path) > MAX_DEPTH:
            raise Unreadable(f"the XML has more than {MAX_ELEMENTS:,} elements, or more than {MAX_DEPTH} levels")
        path.append(Element(tag, attributes, parser.CurrentLineNumber, parser.CurrentByteIndex))
        path[-2].children.append(path[-1])

    def closed(_: str) -> None:
        path.pop().close = parser.CurrentByteIndex

    def text(characters: str) -> None:
        if not path[-1].children and len(path[-1].text) < 1000:
            path[-1].text += characters

    def declared(*_: object) -> None:
        raise Unreadable("XML that declares a document type or entities is not read")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
    parser.StartDoctypeDeclHandler = declared
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise Unreadable(f"the XML is damaged: {error}") from None
    return path[0].children[0]
