"""reStructuredText, with the roles and directives of Sphinx, to items."""

import re
from itertools import accumulate

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Boundary, Document, Heading
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.prose import TEX_LANDMARK, ProseScanner
from boarding_sym.documents.readers.rst_blocks import Block, find_blocks
from boarding_sym.documents.references import marker
from boarding_sym.documents.source import Source
from boarding_sym.errors import InputError

_CONTENT = r"(?:[^`\n]|\n(?![ \t]*\n)){1,5000}"
_LITERAL = re.compile(r"``(?:(?!``|\n[ \t]*\n).){1,2000}``+", re.DOTALL)
_ROLE = re.compile(rf"(?::([\w:.-]+):)?`({_CONTENT})`(?::([\w:.-]+):|(_))?")
_LANDMARK = re.compile(rf"``|(?::[\w:.-]{{1,40}}:)?`|\n|{TEX_LANDMARK}")
_BLANK_LINE = re.compile(r"[ \t]*(?:\n|\Z)")
_OPTION = re.compile(r"^[ \t]*:([\w-]+):(?!\S)(.*)", re.MULTILINE)
_EQUATION = re.compile(r"(?:[^\n]*\S[^\n]*\n?)+")
_LOOKS_LIKE_TEX = re.compile(r"\\[a-zA-Z]{2}|[_^]\{")
_REFERENCE_ROLES = ("eq", "math:numref", "numref", "ref", "prf:ref")
_ENVIRONMENTS = re.compile(
    r"theorem|lemma|corollary|proposition|definition|example|exercise|solution|proof|remark"
)


def scan_rst(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    document.sources.append(source)
    RstScanner(document, Passage.copied(source), macros).scan()


class RstScanner(ProseScanner):
    """Dollars are read too, as several extensions of Sphinx allow."""

    landmark = _LANDMARK

    def __init__(
        self, document: Document, passage: Passage, macros: Macros, top_level: int = 0
    ) -> None:
        super().__init__(document, passage, macros)
        self._top_level = top_level
        self._default_role = ""
        self._line_starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]
        try:
            blocks = find_blocks(self.text)
        except RecursionError:
            raise InputError(f"{self.source.name}: its blocks are nested too deeply") from None
        self._blocks = {self._line_starts[block.first]: block for block in blocks}
        self._open: list[tuple[int, str]] = []  # where each open environment ends, and its name

    def start_line(self, index: int) -> int:
        items = self.document.items
        while self._open and self._open[-1][0] <= index:
            items.append(Boundary("end", self._open.pop()[1]))
        block = self._blocks.get(index)
        if block is None:
            if (
                _BLANK_LINE.match(self.text, index)
                and items
                and not isinstance(items[-1], Boundary)
            ):
                items.append(Boundary("paragraph"))
            return index
        end = self._line_starts[min(block.last, len(self._line_starts) - 1)] - 1
        return self._read_block(block, index, end)

    def _read_block(self, block: Block, start: int, end: int) -> int:
        if block.kind == "item":
            self.document.items.append(Boundary("item"))
            return start
        if block.kind == "heading":
            self.document.items.append(Heading(self._top_level + block.level, block.name))
        elif block.kind == "comment":
            self._read_comment(start, end)
        elif block.kind != "code":
            return self._read_directive(block, start, end)
        return end

    def _read_comment(self, start: int, end: int) -> None:
        typed = self.text[start:end]
        self.add_comment(end - len(typed.lstrip().removeprefix("..").lstrip()), end)

    def _read_directive(self, block: Block, start: int, end: int) -> int:
        at, name = self.text.index("..", start), block.name.rpartition(":")[2]
        inside = self.text.index("::", at) + 2
        argument = self.text[inside : self.line_end(inside)].strip()
        if block.kind == "environment":
            if _ENVIRONMENTS.fullmatch(name):
                self.document.items.append(Boundary("begin", name))
                self._open.append((end, name))
            return inside
        if name == "math":
            self._read_equations(inside, end)
        elif name == "default-role":
            self._default_role = argument
        elif name == "raw" and argument in ("latex", "html"):
            for definer in re.finditer(
                r"\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b", self.text[inside:end]
            ):
                self.read_definition(definer[0], inside + definer.end())
        return end

    def _read_equations(self, inside: int, end: int) -> None:
        """Blank lines part the equations of one directive, unless it is one environment."""
        head = re.compile(r"\n[ \t]*\n|\Z").search(self.text, inside, end)
        assert head
        options = list(_OPTION.finditer(self.text, inside, head.start()))
        spans = (
            [(inside, options[0].start()), (options[-1].end(), end)] if options else [(inside, end)]
        )
        is_whole = any(option[1] in ("nowrap", "no-wrap") for option in options)
        label = next((option[2] for option in options if option[1] in ("label", "name")), "")
        for first, last in spans:
            for equation in self._equations(first, last, is_whole):
                count = len(self.document.items)
                self.add_formula(equation[0], *equation, display=True)
                if label and len(self.document.items) > count:
                    self.label_display(label)

    def _equations(self, start: int, end: int, is_whole: bool) -> list[tuple[int, int]]:
        spans: list[tuple[int, int]] = []
        depth = 0
        for match in _EQUATION.finditer(self.text, start, end):
            first = match.end() - len(match[0].lstrip())
            spans.append(
                (spans.pop()[0] if spans and (is_whole or depth > 0) else first, match.end())
            )
            depth += match[0].count(r"\begin{") - match[0].count(r"\end{")
        return spans

    def read(self, mark: str, start: int, end: int) -> int:
        if mark == "``":
            literal = _LITERAL.match(self.text, start)
            return literal.end() if literal else end
        if not mark.endswith("`") or mark.startswith("\\"):
            return super().read(mark, start, end)
        role = _ROLE.match(self.text, start)
        if role is None:
            return end
        name = role[1] or role[3] or role[4] or self._default_role
        # A project may make mathematics the default role in its conf.py, which is not read.
        if name == "math" or (not name and _LOOKS_LIKE_TEX.search(role[2])):
            self.add_formula(start, *role.span(2), display=False)
        elif name in _REFERENCE_ROLES:
            self.add_words(marker(role[2].rpartition("<")[2].rstrip(">")))
        else:
            self.add_words(role[2])
        return role.end()
