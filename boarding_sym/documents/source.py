"""A file's text, in whatever encoding it was saved, and places in it."""

import codecs
import html
import json
import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from boarding_sym.errors import InputError

STANDARD_INPUT = "<stdin>"
MAX_MEGABYTES = 5
MAX_PAGE_MEGABYTES = 100  # a notebook, a web page or a PDF is mostly pictures, which are not read

_BULKY = (".ipynb", ".html", ".htm", ".xhtml")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_CODES = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")


class Escaping(NamedTuple):
    """How a format spells TeX, and back."""

    apply: Callable[[str], str]
    undo: Callable[[str], str]


def _to_json(text: str) -> str:
    return json.dumps(text)[1:-1]


def _to_entities(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;")


def _doubled(text: str) -> str:
    return text.replace("\\", "\\\\")


def _undoubled(text: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", text)


ENTITIES = Escaping(_to_entities, html.unescape)
DOUBLED_BACKSLASHES = Escaping(_doubled, _undoubled)
_JSON, _VERBATIM = Escaping(_to_json, _undoubled), Escaping(str, str)


class Region(NamedTuple):
    """A rectangle on a page of a PDF, in points from its lower left corner. Pages count from 1."""

    page: int
    left: float
    bottom: float
    right: float
    top: float


@dataclass(frozen=True)
class Splice:
    """Replace ``text[start:end]`` of a source."""

    start: int
    end: int
    replacement: str


@dataclass(frozen=True, eq=False)
class Source:
    """Offsets refer to ``text``, in which every line ends with a bare newline.

    A reader adds to ``escapings`` the spans in which its format does not take TeX as it is.
    The text of a ``pdf`` is its transcript, and ``regions`` has the place in print of each line.
    """

    name: str
    saved: str
    encoding: str = "utf-8"
    escapings: list[tuple[range, Escaping]] = field(default_factory=list, repr=False)
    pdf: bytes = field(default=b"", repr=False)
    regions: tuple[Region, ...] = field(default=(), repr=False)

    @cached_property
    def text(self) -> str:
        return re.sub("\r\n?", "\n", self.saved)

    @cached_property
    def is_notebook(self) -> bool:
        if self.name == STANDARD_INPUT:
            return self.text.lstrip().startswith("{") and '"cell_type"' in self.text
        return self.name.lower().endswith(".ipynb")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """Line and column, counted from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def region(self, offset: int) -> Region | None:
        """Where the line of that offset is printed, if this is the transcript of a PDF."""
        return self.regions[self.position(offset)[0] - 1] if self.regions else None

    def place(self, offset: int) -> str:
        if region := self.region(offset):
            return f"{self.name}: page {region.page}"
        return "{}:{}:{}".format(self.name, *self.position(offset))

    def line(self, number: int) -> str:
        return self._lines[number - 1]

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    def excerpt(self, start: int, end: int) -> str:
        """What the author typed between two offsets."""
        return self._escaping(start).undo(self.text[start:end])

    def _escaping(self, offset: int) -> Escaping:
        found = (escaping for span, escaping in self.escapings if offset in span)
        return _JSON if self.is_notebook else next(found, _VERBATIM)

    def revised(self, edits: Iterable[Splice]) -> str:
        """The saved text, line ends included, after the edits. Of two that overlap, one is made."""
        if self.pdf:
            return self.saved  # no patch applies to a PDF
        pairs = [m.start() - i for i, m in enumerate(re.finditer("\r\n", self.saved))]
        parts, done = [], 0
        for edit in sorted(edits, key=lambda edit: edit.start):
            start, end = (at + bisect_left(pairs, at) for at in (edit.start, edit.end))
            if start >= done:
                new = self._escaping(edit.start).apply(edit.replacement)
                parts += [self.saved[done:start], new]
                done = end
        return "".join(parts) + self.saved[done:]


def load_source(name: str) -> Source:
    """Read a file, or standard input for ``-``."""
    data = read_bytes(name, _megabytes(name))
    return decode_source(STANDARD_INPUT if name == "-" else name, data)


def _megabytes(name: str) -> int:
    return MAX_PAGE_MEGABYTES if name.lower().endswith(_BULKY) else MAX_MEGABYTES


def is_pdf(data: bytes) -> bool:
    return data.startswith(b"%PDF-")


def read_bytes(name: str, megabytes: int) -> bytes:
    limit = megabytes * 10**6
    try:
        if name == "-":
            name, data = STANDARD_INPUT, sys.stdin.buffer.read(limit + 1)
        else:
            with Path(name).open("rb") as stream:
                data = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{name}: cannot be read: {cause.lower()}") from None
    _refuse_if_large(name, data, megabytes)
    return data


def _refuse_if_large(name: str, data: bytes, megabytes: int) -> None:
    if len(data) > megabytes * 10**6:
        raise InputError(f"{name}: too large: the limit is {megabytes} MB; split it into parts")


def decode_source(name: str, data: bytes) -> Source:
    _refuse_if_large(name, data, _megabytes(name))
    if is_pdf(data):
        raise InputError(f"{name}: a binary file, a PDF, which is read only when given by itself")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"{name}: byte {error.start} is not valid {encoding} text") from None
    if "\0" in text or _is_mostly_control_codes(text):
        raise InputError(f"{name}: a binary file, not a document; pandoc may convert it to one")
    return Source(name, text, encoding)


def _is_mostly_control_codes(text: str) -> bool:
    return len(_CONTROL_CODES.findall(text)) > 4 + len(text) // 50


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 4 and min(even, odd) <= len(data) // 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _is_valid(data, "utf-8"):
        return "utf-8"
    # In Western text the bytes beyond ASCII stand alone, and a detector only guesses wrong.
    if len(re.findall(b"[\x80-\xff]{4}", data)) > 2 and b"\0" not in data:
        from charset_normalizer import from_bytes

        if guess := from_bytes(data).best():
            return guess.encoding
    return "cp1252" if _is_valid(data, "cp1252") else "latin-1"


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
