"""XML from an upload, streamed element by element."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, Literal
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits

# Small, so that elements are dropped before the garbage collector starts to track them.
_CHUNK = 2**11
_LARGEST_CHUNK = 2**22
_PROLOG = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+", re.S | re.I)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")


class _RootFoundError(Exception):
    """Ends the check of the prolog."""


class _Prolog:
    def start(self, *_element: object) -> None:
        raise _RootFoundError


def entities_refused() -> InputError:
    return InputError(
        _("The file declares XML entities, which are not read. Export it again from Google Earth or QGIS.")
    )


def invalid(error: ParseError) -> InputError:
    return InputError(
        _("The file is not valid XML at line {line}. Correct that line, or export the file again.").format(
            line=error.position[0]
        )
    )


def root_name(text: str) -> str:
    """The name of the element that a text opens with, in lower case. Empty if it opens with none."""
    head = text[:20_000]
    prolog = _PROLOG.match(head)
    root = _ROOT.match(head, prolog.end() if prolog else 0)
    return root[1].lower() if root else ""


def undeclared(text: str) -> str:
    """Text is already decoded, so the encoding that it declares no longer holds."""
    return re.sub(r"\A\s*<\?xml[^>]*>", "", text)


def events(source: str | bytes, *kinds: Literal["start", "end"]) -> Iterator[tuple[str, Element]]:
    """Each event with its element. Raises ParseError if the XML is broken.

    Entities can only be declared before the root element. defusedxml checks that part, and the standard
    parser, which is several times faster, reads the rest.
    """
    guard = DefusedXMLParser(target=_Prolog())
    try:
        with suppress(_RootFoundError):
            guard.feed(source[:_CHUNK])
            guard.feed(source[_CHUNK:])
            guard.close()
    except DefusedXmlException:
        raise entities_refused() from None
    parser: Any = XMLPullParser(kinds)
    start, size = 0, _CHUNK
    while start < len(source):
        parser.feed(source[start : start + size])
        ready = list(parser.read_events())
        yield from ready
        # The parser reads an unfinished tag again with each chunk, so chunks grow until it ends.
        start, size = start + size, _CHUNK if ready else min(2 * size, _LARGEST_CHUNK)
    parser.close()
    yield from parser.read_events()


def closed_elements(text: str, tags: Collection[str]) -> Iterator[tuple[str, Element]]:
    """Each element that has one of these names, once it is whole. It is emptied afterwards, to free its memory."""
    limits.check("cells", text.count("<"))
    try:
        for _event, element in events(undeclared(text), "end"):
            if (tag := local(element.tag)) in tags:
                yield tag, element
                element.clear()
    except ParseError as error:
        raise invalid(error) from None


@lru_cache(maxsize=256)
def local(tag: str) -> str:
    """A tag or attribute name without its namespace."""
    return tag.rpartition("}")[2]
