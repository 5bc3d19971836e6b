"""Mathematics between delimiters in running text, as MathJax and its kin find it."""

import re

from boarding_sym.documents.definitions import DEFINERS
from boarding_sym.documents.items import Boundary, Document
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.scanner import Scanner, closer_of
from boarding_sym.documents.references import REFERENCE_COMMAND, label_name, marker
from boarding_sym.errors import InputError

MAX_NESTING = 40
TEX_LANDMARK = r"\\begin\s*\{[^{}]*\}|\\[a-zA-Z]+|\\[^\n]|\$\$?"

_REFERENCE = re.compile(rf"{REFERENCE_COMMAND.pattern}\{{([^{{}}]+)\}}")
_ONLY_REFERENCE = re.compile(rf"\$\(?{_REFERENCE.pattern}\)?\$")
# Outside LaTeX itself, these need no delimiters around them.
_SELF_STANDING = re.compile(r"\\begin\{(array|cases|alignedat|[pbvBV]?matrix)\}")


class ProseScanner(Scanner):
    percent_is_comment = False
    landmark = re.compile(TEX_LANDMARK)

    def __init__(
        self,
        document: Document,
        passage: Passage,
        macros: Macros,
        outer: "ProseScanner | None" = None,
    ) -> None:
        """``outer`` is the scanner of the text that the passage was taken from."""
        super().__init__(document, passage, macros)
        self._nesting: int = outer._nesting + 1 if outer else 0
        self._block_ends: list[int] = []
        if outer:
            self.environments = outer.environments
        if self._nesting > MAX_NESTING:
            raise InputError(f"{self.place(0)}: blocks are nested more than {MAX_NESTING} deep")

    def scan(self) -> None:
        index = self.start_line(0)
        while match := self.landmark.search(self.text, index):
            self.add_words(self.text[index : match.start()])
            self.end_blocks(match.start())
            index = self.read(match[0], *match.span())
        self.add_words(self.text[index:])
        self.end_blocks(len(self.text) + 1)

    def begin_block(self, name: str, end: int, label: str = "") -> None:
        """Open an environment or a list, which ``end_blocks`` closes once its end is reached."""
        self.document.items.append(Boundary("begin", name))
        self.environments.append((name, label_name(label)))
        self._block_ends.append(min([end, *self._block_ends[-1:]]))

    def end_blocks(self, index: int) -> None:
        while self._block_ends and self._block_ends[-1] <= index:
            self._block_ends.pop()
            self.document.items.append(Boundary("end", self.environments.pop()[0]))

    def add_paragraph(self) -> None:
        if self.document.items and not isinstance(self.document.items[-1], Boundary):
            self.document.items.append(Boundary("paragraph"))

    def start_line(self, index: int) -> int:
        return index

    def read(self, mark: str, start: int, end: int) -> int:
        """Take in what starts with a landmark, and return the index after it."""
        if mark == "\n":
            self.end_blocks(end)
            return self.start_line(end)
        if mark in DEFINERS:
            return self.read_definition(mark, end)
        if found := _REFERENCE.match(self.text, start) or _ONLY_REFERENCE.match(self.text, start):
            self.add_words(marker(found[1]))
            return found.end()
        mark = "".join(mark.split())
        if closer_of(mark):
            return end if mark == "$" and self._is_money(end) else self.read_math(mark, start, end)
        if (bare := _SELF_STANDING.fullmatch(mark)) and (
            after := self.environment_end(bare[1], end)
        ):
            self.add_formula(start, start, after, display=True)
            return after
        return (self.read_call(mark, start, end) if self.macros.is_own(mark) else None) or end

    def _is_money(self, inside: int) -> bool:
        if not self.text[inside : inside + 1].isdigit():
            return False
        found = self.find_closer("$", inside)
        if found is None:
            return not re.search(r"[=^]|\\(?!%)", self.text[inside : self.line_end(inside)])
        content = self.text[inside : found[0]]
        has_words = not re.search(r"\\(?!%)", content) and re.search(r"(?<!\w)[a-z]{2,} ", content)
        return self.text[found[1] : found[1] + 1].isdigit() or bool(
            has_words and content[-1] == " "
        )
