"""XML within the limits, with no entity and no other file read."""

import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException, ElementTree

from domes_core.errors import refuse
from domes_core.reading import limits
from domes_core.reading.encoding import decode

_LONGEST_NAMESPACE = 200
_ATTRIBUTES_A_VALUE = 3


class _Tree(TreeBuilder):
    """Builds a document within the limits, with namespaces dropped from its tags."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.depth = self.deepest = 0

    def start(self, tag: Any, attributes: dict[Any, Any], /) -> Element:
        self.depth += 1
        if self.depth > self.deepest:
            limits.check_nesting(self.name, self.depth)
            self.deepest = self.depth
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: Any, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])

    def start_ns(self, prefix: str, address: str) -> None:
        if len(address) > _LONGEST_NAMESPACE:  # The parser copies it into every tag.
            raise refuse(self.name, "The name of one of its XML namespaces is too long.", "Export it again.")


def _forbid(*_: object) -> None:
    raise DefusedXmlException


def parse_xml(data: bytes, name: str) -> Element:
    """The document, with namespaces dropped from its tags."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    try:
        data.decode()
        text = decode(data, name)[0]
    except UnicodeDecodeError:
        try:
            text = data.decode(declared[1].decode()) if declared else decode(data, name)[0]
        except (UnicodeError, LookupError):
            text = decode(data, name)[0]
    limits.at_most(name, text.count("<") - text.count("</"), limits.VALUES, "values", limits.CUT_OUT)
    limits.at_most(name, text.count("=") // _ATTRIBUTES_A_VALUE, limits.VALUES, "values", limits.CUT_OUT)
    parser = ElementTree.XMLParser(target=_Tree(name))
    parser.parser.AttlistDeclHandler = _forbid  # A default would be copied into every element, as an entity is.
    try:
        parser.feed(text.lstrip())
        return parser.close()
    except DefusedXmlException:
        problem = "It defines XML entities or defaults, which are not read."
        raise refuse(name, problem, "Export it again without them.") from None
    except (ParseError, UnicodeError) as error:
        raise refuse(name, f"It is damaged or cut short: {error}.", "Export it again.") from None
