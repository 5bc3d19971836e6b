"""What HTML and XML share: a flat list of tags, text and comments, each with its place.

Entities that a file declares are never expanded, and nothing that it points to is fetched.
"""

import html
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from html.parser import HTMLParser
from itertools import accumulate
from xml.parsers import expat

from boarding_sym.documents.items import Boundary, Cell, Document, Table
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage, unescaped_parts
from boarding_sym.documents.readers.prose import ProseScanner
from boarding_sym.documents.readers.scanner import Scanner
from boarding_sym.documents.readers.tabular import make_cells
from boarding_sym.documents.source import ENTITIES, Source
from boarding_sym.errors import InputError

_ENTITY = re.compile(r"&#?\w{1,32};")
_TAG = re.compile(r"""<(?:[^>"']+|"[^"]*"|'[^']*')*+>""")
_ATTRIBUTE = re.compile(r"""([^\s=<>]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*))""")
_RAW_TEXT = ("script", "style")


@dataclass(frozen=True)
class Tag:
    name: str
    start: int
    end: int
    attributes: Mapping[str, str] | None  # None in a closing tag

    def get(self, name: str) -> str:
        return (self.attributes or {}).get(name, "")

    @property
    def classes(self) -> set[str]:
        return set(self.get("class").split())


@dataclass(frozen=True)
class Comment:
    start: int
    end: int


Event = Tag | Comment | Passage


def unescaped(source: Source, start: int, end: int) -> Passage:
    return Passage.joined(source, unescaped_parts(source, start, end, _ENTITY, _character))


def _character(entity: str) -> str:
    """An unknown entity must leave its formula unread, and not pass for a tab and some letters."""
    character = html.unescape(entity)
    return character if len(character) <= 2 else rf"\entity{{{entity[1:-1]}}}"


class _Events:
    """A parser reports the markup. The text is whatever lies between."""

    def __init__(self, source: Source) -> None:
        self.source, self.events, self.done = source, list[Event](), 0

    def add(self, start: int, end: int, *events: Event, after_raw_text: bool = False) -> None:
        if start > self.done:
            read = Passage.copied if after_raw_text else unescaped
            self.events.append(read(self.source, self.done, start))
        self.events += events
        self.done = max(self.done, end)

    def add_comment(self, start: int) -> None:
        end = self.end_of("-->" if self.source.text.startswith("<!--", start) else ">", start)
        self.add(start, end, Comment(start + 4, max(start + 4, end - 3)))

    def end_of(self, closer: str, start: int) -> int:
        found = self.source.text.find(closer, start)
        return len(self.source.text) if found < 0 else found + len(closer)


class _HtmlEvents(HTMLParser):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.found = _Events(source)
        self.line_starts = [0, *accumulate(len(line) + 1 for line in source.text.split("\n"))]

    def here(self) -> int:
        line, column = self.getpos()
        return self.line_starts[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        start = self.here()
        end = start + len(self.get_starttag_text() or "")
        self.found.add(start, end, Tag(tag, start, end, {k: v or "" for k, v in attrs}))

    def handle_endtag(self, tag: str) -> None:
        start = max(self.here(), self.found.done)
        end = max(start, self.found.end_of(">", self.here()))
        self.found.add(start, end, Tag(tag, start, end, None), after_raw_text=tag in _RAW_TEXT)

    def handle_comment(self, data: str) -> None:
        self.found.add_comment(self.here())

    def handle_decl(self, decl: str) -> None:
        self.found.add(self.here(), self.found.end_of(">", self.here()))

    handle_pi = handle_decl  # type: ignore[assignment]


def html_events(source: Source, warn: Callable[[str], object]) -> list[Event]:
    parser = _HtmlEvents(source)
    try:
        parser.feed(source.text)  # close() takes square time over tags that never end
    except (AssertionError, ValueError):
        raise InputError(f"{source.place(parser.here())}: this is not HTML") from None
    if parser.rawdata.startswith("<") and ">" in parser.rawdata:
        warn(f"{source.place(parser.here())}: this is never closed, so the rest is read as text")
    parser.found.add(len(source.text), len(source.text))
    return parser.found.events


class _XmlEvents:
    def __init__(self, source: Source) -> None:
        self.source, self.found = source, _Events(source)
        self.data, self.bytes_done, self.characters_done = source.text.encode(), 0, 0
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.UseForeignDTD(True)  # so that an entity such as &nbsp; is no error
        parser.DefaultHandler = lambda text: None  # with one, expat leaves entities as they are
        parser.StartElementHandler, parser.EndElementHandler = self.open, self.close
        parser.CommentHandler = lambda text: self.found.add_comment(self.here())
        parser.ProcessingInstructionHandler = lambda target, text: self.skip_to("?>")
        parser.StartCdataSectionHandler = self.add_cdata
        parser.EntityDeclHandler = self.check_entity

    def here(self) -> int:
        byte = self.parser.CurrentByteIndex
        self.characters_done += len(self.data[self.bytes_done : byte].decode())
        self.bytes_done = byte
        return self.characters_done

    def skip_to(self, closer: str) -> None:
        self.found.add(self.here(), self.found.end_of(closer, self.here()))

    def open(self, name: str, attributes: dict[str, str]) -> None:
        tag = _TAG.match(self.source.text, self.here())
        assert tag
        if not any(isinstance(event, Tag) for event in reversed(self.found.events)):
            self.found.done = tag.start()  # the declarations before the root are no text
        self.found.add(*tag.span(), Tag(name, *tag.span(), attributes))

    def close(self, name: str) -> None:
        start, last = self.here(), self.found.events[-1]
        is_empty = isinstance(last, Tag) and last.attributes is not None and last.name == name
        is_empty = is_empty and self.source.text[start - 2 : start] == "/>"
        end = start if is_empty else self.found.end_of(">", start)
        self.found.add(start, end, Tag(name, start, end, None))

    def add_cdata(self) -> None:
        start = self.here()
        end = self.found.end_of("]]>", start)
        self.found.add(start, end, Passage.copied(self.source, start + 9, end - 3))

    def check_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """In an attribute expat does expand an entity, so it must not multiply."""
        if value and (len(value) > 1000 or re.search(r"&(?!(?:lt|gt|amp|quot|apos);)\w", value)):
            place = self.source.place(self.here())
            raise InputError(f"{place}: the entity {name} is long or uses others, so it is refused")


def xml_events(source: Source) -> list[Event]:
    reader = _XmlEvents(source)
    try:
        reader.parser.Parse(reader.data, True)
    except expat.ExpatError as error:
        place = f"{source.name}:{error.lineno}:{error.offset + 1}"
        raise InputError(f"{place}: not well-formed XML: {expat.ErrorString(error.code)}") from None
    return reader.found.events


class MarkupReader:
    """Goes through the events. Text is gathered, and scanned once something else interrupts it."""

    table_rows: tuple[str, ...] = ()
    table_cells: tuple[str, ...] = ()

    def __init__(
        self, document: Document, source: Source, macros: Macros, events: list[Event]
    ) -> None:
        self.document, self.source, self.macros, self.events = document, source, macros, events
        self.environments: list[tuple[str, str]] = []
        self.gathered: list[Passage] = []
        self.closers: dict[int, int] = {}
        waiting: dict[str, list[int]] = defaultdict(list)
        for index, event in enumerate(events):
            if isinstance(event, Tag) and event.attributes is not None:
                waiting[event.name].append(index)
            elif isinstance(event, Tag) and waiting[event.name]:
                self.closers[waiting[event.name].pop()] = index
        source.escapings.append((range(len(source.text) + 1), ENTITIES))
        document.sources.append(source)

    def read(self) -> None:
        index = 0
        while index < len(self.events):
            event = self.events[index]
            if isinstance(event, Passage):
                self.gathered.append(event)
            elif isinstance(event, Comment):
                self.add_comment(event)
            elif event.attributes is None:
                self.close(event, index)
            elif self.open(event, index):
                index = self.closers.get(index, index)
            index += 1
        self.flush()

    def open(self, tag: Tag, index: int) -> bool:
        """Take in an opening tag. Was its content dealt with too?"""
        raise NotImplementedError

    def close(self, tag: Tag, index: int) -> None:
        raise NotImplementedError

    def tex(self, tag: Tag, index: int) -> Passage | None:
        """The TeX of an element that is one formula."""
        raise NotImplementedError

    def scan_text(self, passage: Passage) -> None:
        self.scanner(passage).add_words(passage.text)

    def scanner(self, passage: Passage) -> ProseScanner:
        scanner = ProseScanner(self.document, passage, self.macros)
        scanner.environments = self.environments
        return scanner

    def flush(self) -> None:
        passage, self.gathered = self.joined(*self.gathered), []
        if passage.text.strip():
            self.scan_text(passage)

    def joined(self, *parts: Passage) -> Passage:
        return Passage.joined(self.source, parts)

    def made(self, text: str, tag: Tag) -> Passage:
        return Passage.made(self.source, text, tag.start)

    def add_comment(self, comment: Comment) -> None:
        self.flush()
        passage = Passage.copied(self.source, comment.start, comment.end)
        Scanner(self.document, passage, self.macros).add_comment(0, len(passage.text))

    def add_boundary(self, kind: str, name: str = "") -> None:
        self.flush()
        items = self.document.items
        if kind != "paragraph" or (items and not isinstance(items[-1], Boundary)):
            items.append(Boundary(kind, name))

    def add_formula(self, tag: Tag, tex: Passage, display: bool, environment: str = "") -> None:
        self.flush()
        passage = self.joined(self.made(" ", tag), tex)
        self.scanner(passage).add_formula(0, 1, len(passage.text), display, environment)

    def inside(self, index: int) -> range:
        return range(index + 1, self.closers.get(index, index))

    def tags(self, indices: range) -> Iterator[tuple[int, Tag]]:
        """The opening tags among some events."""
        for index in indices:
            if isinstance(tag := self.events[index], Tag) and tag.attributes is not None:
                yield index, tag

    def text(self, indices: range) -> Passage:
        events = (self.events[index] for index in indices)
        return self.joined(*(event for event in events if isinstance(event, Passage)))

    def text_and_formulas(self, indices: range) -> Iterator[tuple[Passage, bool]]:
        """The parts of some events, each with whether it is a formula."""
        done = indices.start
        for index, tag in self.tags(indices):
            if index >= done and (tex := self.tex(tag, index)):
                yield from ((self.text(range(done, index)), False), (tex, True))
                done = max(index + 1, self.inside(index).stop)
        yield self.text(range(done, indices.stop)), False

    def with_dollars(self, indices: range) -> Passage:
        parts = list[Passage]()
        for part, is_math in self.text_and_formulas(indices):
            edges = (part.origin(0), part.origin_after(len(part.text)))
            before, after = (Passage.made(self.source, "$" * is_math, at) for at in edges)
            parts += [before, part, after]
        return self.joined(*parts)

    def attribute(self, tag: Tag, name: str) -> Passage | None:
        for match in _ATTRIBUTE.finditer(self.source.text, tag.start, tag.end):
            if match[1].lower() == name and match.lastindex:
                return unescaped(self.source, *match.span(match.lastindex))
        return None

    def add_table(self, table: Tag, index: int) -> None:
        """A cell runs to the next, as HTML lets it. A table around other tables is only layout."""
        marks = list[tuple[int, Tag]]()
        for at, tag in self.tags(self.inside(index)):
            if tag.name == table.name:
                return
            if tag.name in (*self.table_rows, *self.table_cells):
                marks.append((at, tag))
        rows: list[list[Cell]] = []
        ends = [*(at for at, _ in marks[1:]), self.inside(index).stop]
        for (at, tag), end in zip(marks, ends, strict=False):
            if tag.name in self.table_rows:
                rows.append([])
            elif rows:
                span = (
                    int(tag.get("colspan")) if re.fullmatch("[0-9]{1,2}", tag.get("colspan")) else 1
                )
                tokens = self.with_dollars(range(at + 1, end)).tokens()
                rows[-1] += make_cells(self.source, tokens, self.macros, tag.end, span=span)
        self.flush()
        if any(rows):
            cells = tuple(tuple(row) for row in rows if row)
            self.document.items.append(Table(self.source, table.start, cells))
