"""Mathematics between delimiters in running text, as MathJax and its kin find it."""

import re

from boarding_sym.documents.definitions import DEFINERS
from boarding_sym.documents.readers.scanner import Scanner, closer_of
from boarding_sym.documents.references import REFERENCE_COMMAND, marker

TEX_LANDMARK = r"\\begin\s*\{[^{}]*\}|\\[a-zA-Z]+|\\[^\n]|\$\$?"

_REFERENCE = re.compile(rf"{REFERENCE_COMMAND.pattern}\{{([^{{}}]+)\}}")
_ONLY_REFERENCE = re.compile(rf"\$\(?{_REFERENCE.pattern}\)?\$")
# Outside LaTeX itself, these need no delimiters around them.
_SELF_STANDING = re.compile(r"\\begin\{(array|cases|alignedat|[pbvBV]?matrix)\}")


class ProseScanner(Scanner):
    percent_is_comment = False
    landmark = re.compile(TEX_LANDMARK)

    def scan(self) -> None:
        index = self.start_line(0)
        while match := self.landmark.search(self.text, index):
            self.add_words(self.text[index : match.start()])
            index = self.read(match[0], *match.span())
        self.add_words(self.text[index:])

    def start_line(self, index: int) -> int:
        return index

    def read(self, mark: str, start: int, end: int) -> int:
        """Take in what starts with a landmark, and return the index after it."""
        if mark == "\n":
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
