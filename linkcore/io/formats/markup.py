"""XML from an upload, streamed element by element."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, Literal
from xml.etree.ElementTree import Element, XMLPullParser

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from linkcore.errors import InputError
from linkcore.i18n import _

# Small, so that elements are dropped before the garbage collector starts to track them.
_CHUNK = 2**11
_LARGEST_CHUNK = 2**22


class _RootFoundError(Exception):
    """Ends the check of the prolog."""


class _Prolog:
    def start(self, *_element: object) -> None:
        raise _RootFoundError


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
        raise InputError(_("The file declares XML entities, which are not read.")) from None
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


@lru_cache(maxsize=256)
def local(tag: str) -> str:
    """A tag or attribute name without its namespace."""
    return tag.rpartition("}")[2]
