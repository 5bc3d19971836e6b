"""The blocks of reStructuredText, as docutils parses them. No directive or role is ever run."""

import re
from collections.abc import Iterator
from copy import copy
from functools import cache
from typing import Any, NamedTuple

from docutils import frontend, nodes, utils
from docutils.parsers import rst
from docutils.parsers.rst import states, tableparser
from docutils.statemachine import StringList

# A directive, footnote or target reaches as far as a comment does, so docutils is shown one.
_MARKUP = re.compile(r"(?<![^\s|])(\.\. +)(?:[_\[|]|([\w:.+-]+? ?)::(?!\S))")
_ONE_PLAIN_LINE = re.compile(r"(?:[`$]|:\w+:`|\w+\b(?![.)]\s)).*")
_GRID_BORDER = re.compile(r"\+-[-+]+-\+$")
_SIMPLE_BORDER = re.compile(r"(?<!\S)=+( +=+)+$")


class Block(NamedTuple):
    """Lines ``first`` up to ``last``, counted from 0."""

    kind: str  # heading, list, item, code, table, or markup for whatever starts with two dots
    first: int
    last: int
    name: str = ""
    level: int = 0


class CellLine(NamedTuple):
    line: int
    start: int
    end: int


class _NoInlineMarkup(states.Inliner):
    def init_customizations(self, settings: Any) -> None:
        pass

    def parse(self, text: str, lineno: int, memo: Any, parent: Any) -> tuple[list, list]:
        return [nodes.Text(text)], []


@cache
def _settings() -> Any:
    settings = frontend.get_default_settings(rst.Parser)
    settings.report_level = settings.halt_level = 5
    settings.file_insertion_enabled = settings.raw_enabled = False
    settings.line_length_limit = 10**9
    return settings


def find_blocks(text: str) -> list[Block]:
    """The blocks that are not plain paragraphs, in the order in which they start."""
    if _ONE_PLAIN_LINE.fullmatch(text.strip()):
        return []  # as most cells of a table are, for which docutils is slow to start
    lines = [re.sub(r"[^\S\t]", " ", line).expandtabs().rstrip() for line in text.split("\n")]
    lines = [_as_comments(line) for line in lines]
    document = utils.new_document("", copy(_settings()))
    rst.Parser(inliner=_NoInlineMarkup()).parse("\n".join(lines), document)
    return list(_Locator(lines).blocks(document))


def _as_comments(line: str) -> str:
    """Every width is kept, for the sake of tables and headings."""
    line = re.sub(r"^( *)__(?= |$)", r"\1..", line)  # a target with no name
    return _MARKUP.sub(lambda match: match[1] + (f"{match[2]};;" if match[2] else ";"), line)


class _Locator:
    """Not every node knows its line, so each is looked up by its text, after the one before."""

    def __init__(self, lines: list[str]) -> None:
        self.lines, self.line = lines, 0
        self.starts: list[int] = []  # of the nodes that were found

    def blocks(self, node: nodes.Node) -> Iterator[Block]:
        if isinstance(node, nodes.table):
            yield from self._table()
        elif isinstance(node, nodes.system_message | nodes.field_name | nodes.classifier):
            return
        elif isinstance(node, nodes.TextElement):
            yield from self._text(node)
        elif isinstance(node, nodes.Element):
            count = len(self.starts)
            inner = [block for child in node.children for block in self.blocks(child)]
            if len(self.starts) > count and isinstance(node, nodes.list_item):
                yield Block("item", self.starts[count], self.line)
            elif inner and isinstance(node, nodes.bullet_list | nodes.enumerated_list):
                name = "itemize" if isinstance(node, nodes.bullet_list) else "enumerate"
                yield Block("list", self.starts[count], self.line, name)
            yield from inner

    def _ahead(self) -> range:
        return range(self.line, min(len(self.lines), self.line + 2000))

    def _text(self, node: nodes.TextElement) -> Iterator[Block]:
        typed = (node.rawsource or node.astext()).strip().split("\n")
        wanted = typed[0].strip().rstrip(": ")
        first = next((at for at in self._ahead() if wanted and wanted in self.lines[at]), None)
        if first is None:
            return
        self.line = first + len(typed)
        self.starts.append(first)
        if isinstance(node, nodes.title):
            level, section = 0, node.parent
            while isinstance(section, nodes.section):
                level, section = level + 1, section.parent
            yield Block("heading", first, self.line + 1, node.astext(), level)
        elif isinstance(node, nodes.literal_block | nodes.doctest_block):
            yield Block("code", first, self.line)
        elif isinstance(node, nodes.comment):
            # The text of a comment may start under its dots, and look like a directive.
            is_under = not self.lines[first].rpartition(wanted)[0].rstrip().endswith("..")
            yield Block("markup", max(0, first - is_under), self.line)

    def _table(self) -> Iterator[Block]:
        lines = self.lines
        first, border = next(
            ((at, b) for at in self._ahead() if (b := _border(lines[at]))), (0, None)
        )
        if border is None:
            return
        last, column = first + 1, border.start()
        if border[0].startswith("+"):
            while last < len(lines) and lines[last][column : column + 1] in ("+", "|"):
                last += 1
        else:
            borders = 1
            while last < len(lines) and borders < 3:
                is_border, last = bool(_SIMPLE_BORDER.match(lines[last], column)), last + 1
                borders += is_border * (1 if "".join(lines[last : last + 1]) else 2)
        self.line = last
        self.starts.append(first)
        yield Block("table", first, last)


def _border(line: str) -> re.Match[str] | None:
    if line.endswith("+") and (start := line.find("+-")) >= 0:
        return _GRID_BORDER.match(line, start)
    return _SIMPLE_BORDER.match(line, line.find("=")) if line.endswith("=") else None


def table_cells(lines: list[str]) -> list[list[CellLine]] | None:
    """Where the lines of each cell are among those of a table; None if it is malformed."""
    border = _border(lines[0].rstrip())
    if border is None or any("\t" in line for line in lines):
        return None
    block = StringList([line[border.start() :].rstrip() for line in lines])
    is_grid = border[0].startswith("+")
    parser = tableparser.GridTableParser() if is_grid else tableparser.SimpleTableParser()
    block.pad_double_width(parser.double_width_pad_char)
    try:
        _, head, body = parser.parse(block)
    except tableparser.TableMarkupError:
        return None
    cells, done = [], [0] * len(lines)
    for _, _, top, content in filter(None, (cell for row in head + body for cell in row)):
        cell = []
        for number, text in enumerate(content, top):
            text = text.replace(parser.double_width_pad_char, "")
            start = lines[number].find(text, done[number])
            start = start if start >= 0 else max(0, lines[number].find(text))
            done[number] = start + len(text)
            cell.append(CellLine(number, start, done[number]))
        cells.append(cell)
    return cells
