"""XML from strangers, as a tree."""

from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from planning.formats.upload import Unreadable


def is_xml(text: str) -> bool:
    return text[:1000].lstrip().startswith(("<?xml", "<!", "<openpnp", "<IPC"))


def parse_xml(text: str) -> Element:
    """The root, with no namespace in any tag."""
    try:
        root: Element = fromstring(text.lstrip())
    except DefusedXmlException:
        raise Unreadable("XML that declares entities is not read") from None
    except ParseError as error:
        raise Unreadable(f"the XML is damaged: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
