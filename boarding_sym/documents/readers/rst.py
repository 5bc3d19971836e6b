"""reStructuredText, with the roles and directives of Sphinx, to items."""

import re
from itertools import accumulate

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Boundary, Document, Heading
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.containers import block_of_directive, is_prose
from boarding_sym.documents.readers.prose import TEX_LANDMARK, ProseScanner
from boarding_sym.documents.readers.rst_blocks import Block, find_blocks, table_cells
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
_MARKUP = re.compile(r"(?<!\S)\.\.(?!\S)[ \t]*")
_DIRECTIVE = re.compile(r"(?:\|[^|\n]+\|\s+)?([\w:.+-]+?) ?::(?!\S)")
_FOOTNOTE = re.compile(r"\[[^\s\]]+\](?!\S)")
_DERIVED_ROLE = re.compile(r"([\w:.+-]+?)\s*\(\s*([\w:.+-]+)\s*\)")
_DEFINER = re.compile(r"\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b")


def scan_rst(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    document.sources.append(source)
    RstScanner(document, Passage.copied(source), macros).scan()


class RstScanner(ProseScanner):
    """Dollars are read too, as several extensions of Sphinx allow."""

    landmark = _LANDMARK

    def __init__(
        self,
        document: Document,
        passage: Passage,
        macros: Macros,
        outer: ProseScanner | None = None,
        top_level: int = 0,
    ) -> None:
        super().__init__(document, passage, macros, outer)
        self._top_level = self._level = top_level
        # What each role stands for. The default role has the empty name.
        self._roles: dict[str, str] = outer._roles if isinstance(outer, RstScanner) else {}
        self._line_starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]
        self._blocks: dict[int, list[Block]] = {}
        try:
            for block in find_blocks(self.text):
                self._blocks.setdefault(self._line_starts[block.first], []).append(block)
        except RecursionError:
            raise InputError(f"{self.source.name}: its blocks are nested too deeply") from None

    def _scan_inner(self, passage: Passage) -> None:
        if passage.text.strip():
            RstScanner(self.document, passage, self.macros, self, self._level).scan()

    def start_line(self, index: int) -> int:
        for block in self._blocks.get(index, ()):
            end = self._line_starts[min(block.last, len(self._line_starts) - 1)] - 1
            if block.kind == "list":
                self.begin_block(block.name, end)
            elif block.kind == "item":
                self.document.items.append(Boundary("item"))
            else:
                return self._read_block(block, index, end)
        if _BLANK_LINE.match(self.text, index):
            self.add_paragraph()
        return index

    def _read_block(self, block: Block, start: int, end: int) -> int:
        if block.kind == "heading":
            self._level = self._top_level + block.level
            self.document.items.append(Heading(self._level, block.name))
        elif block.kind == "markup":
            self._read_markup(start, end)
        elif block.kind == "table":
            return self._read_table(block.first, start, end)
        return end

    def _read_table(self, first: int, start: int, end: int) -> int:
        """Each cell is a text of its own. A table that docutils cannot cut is read as prose."""
        cells = table_cells(self.text[start:end].split("\n"))
        if cells is None:
            return start
        self.begin_block("tabular", end)
        for cell in cells:
            parts = list[Passage]()
            for line in cell:
                at = self._line_starts[first + line.line]
                part = self.passage.part(at + line.start, at + line.end)
                if parts:  # the line end stands for the other cells in between
                    gap = parts[-1].origin_after(len(parts[-1].text)), part.origin(0)
                    parts.append(Passage.unescaped(self.source, "\n", *gap))
                parts.append(part)
            self.document.items.append(Boundary("item"))
            self._scan_inner(Passage.joined(self.source, parts))
        return end

    def _read_markup(self, start: int, end: int) -> None:
        dots = _MARKUP.search(self.text, start, self.line_end(start))
        if dots is None:
            return
        at = dots.end()
        if directive := _DIRECTIVE.match(self.text, at):
            self._read_directive(directive[1].lower(), directive.end(), end)
        elif footnote := _FOOTNOTE.match(self.text, at):
            self._scan_inner(self._content(footnote.end(), end))
        elif not self.text.startswith("_", at):
            self.add_comment(end - len(self.text[at:end].lstrip()), end)

    def _content(self, inside: int, end: int) -> Passage:
        """The rest of a first line, and the lines under it without their indentation."""
        head = self.text[self.text.rfind("\n", 0, inside) + 1 : self.line_end(inside)]
        rest = self.text[inside : self.line_end(inside)].lstrip()
        column = len(head) - len(rest) if rest.startswith("..") else end
        return self.passage.part(inside, end).dedented(column)

    def _read_directive(self, name: str, inside: int, end: int) -> None:
        argument = self.text[inside : self.line_end(inside)].strip()
        if name == "math":
            self._read_equations(inside, end)
        elif name == "default-role":
            self._roles[""] = self._roles.get(argument.lower(), argument.lower())
        elif name == "role":
            if derived := _DERIVED_ROLE.match(argument.lower()):
                self._roles[derived[1]] = self._roles.get(derived[2], derived[2])
        elif name == "raw" and argument in ("latex", "html"):
            for definer in _DEFINER.finditer(self.text, inside, end):
                self.read_definition(definer[0], definer.end())
        elif is_prose(name):
            if block := block_of_directive(name, argument):
                self.begin_block(block, end, _label(self._options(inside, end)))
            self._scan_inner(self._content(inside, end))

    def _options(self, inside: int, end: int) -> list[re.Match[str]]:
        head = re.compile(r"\n[ \t]*\n|\Z").search(self.text, inside, end)
        assert head
        return list(_OPTION.finditer(self.text, inside, head.start()))

    def _read_equations(self, inside: int, end: int) -> None:
        """Blank lines part the equations of one directive, unless it is one environment."""
        options = self._options(inside, end)
        spans = (
            [(inside, options[0].start()), (options[-1].end(), end)] if options else [(inside, end)]
        )
        is_whole = any(option[1] in ("nowrap", "no-wrap") for option in options)
        label = _label(options)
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
        name = (role[1] or role[3] or role[4] or "").lower()
        name = self._roles.get(name, name)
        # A project may make mathematics the default role in its conf.py, which is not read.
        if name == "math" or (not name and _LOOKS_LIKE_TEX.search(role[2])):
            self.add_formula(start, *role.span(2), display=False)
        elif name in ("raw", "raw-latex"):
            ProseScanner(self.document, self.passage.part(*role.span(2)), self.macros, self).scan()
        elif name in _REFERENCE_ROLES:
            self.add_words(marker(role[2].rpartition("<")[2].rstrip(">")))
        else:
            self.add_words(role[2])
        return role.end()


def _label(options: list[re.Match[str]]) -> str:
    return next((option[2] for option in options if option[1] in ("label", "name")), "")
