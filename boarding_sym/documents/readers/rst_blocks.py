"""The blocks of reStructuredText, as docutils parses them. No directive or role is ever run."""

import re
from collections.abc import Iterator
from copy import copy
from functools import cache
from typing import Any, ClassVar, NamedTuple

from docutils import frontend, nodes, utils
from docutils.parsers import rst
from docutils.parsers.rst import directives, states

# Sphinx and its extensions have directives that docutils does not know, so each is renamed to ours.
_OURS = "boarding-sym-block"
_DIRECTIVE = re.compile(
    r"^([ ]*(?:(?:[-*+]|#\.|\d+[.)]|:[^:\n]+:) +)*\.\. +)([\w:.+-]+?) ?::(?!\S)", re.M
)
_NOT_PROSE = re.compile(
    r"math|raw|include|index|toctree|image|csv-table|graphviz|digraph|tikz|plot|mermaid|uml"
    r"|autosummary|highlight|default-role|role|bibliography|ipython|jupyter-.*|doctest|test\w+"
    r"|.*(?:code|literal|include|listing).*"
)


class Block(NamedTuple):
    """Lines ``first`` up to ``last``, counted from 0."""

    kind: str  # heading, item, code, comment, directive (content unread) or environment
    first: int
    last: int
    name: str = ""
    level: int = 0


class _Directive(rst.Directive):
    has_content = True
    option_spec: ClassVar[dict[str, Any]] = {}

    def run(self) -> list[nodes.Node]:
        name, first = self.content[0].split()[0].lower(), self.lineno - 1
        last = first + self.block_text.rstrip().count("\n") + 1
        kind = "directive" if _NOT_PROSE.fullmatch(name) else "environment"
        container = nodes.container(block=Block(kind, first, last, name))
        if kind == "environment":
            self.state.nested_parse(self.content[1:], self.content_offset + 1, container)
        return [container]


class _NoInlineMarkup(states.Inliner):
    def init_customizations(self, settings: Any) -> None:
        pass

    def parse(self, text: str, lineno: int, memo: Any, parent: Any) -> tuple[list, list]:
        return [nodes.Text(text)], []


@cache
def _settings() -> Any:
    directives.register_directive(_OURS, _Directive)
    settings = frontend.get_default_settings(rst.Parser)
    settings.report_level = settings.halt_level = 5
    settings.file_insertion_enabled = settings.raw_enabled = False
    settings.line_length_limit = 10**9
    return settings


def find_blocks(text: str) -> list[Block]:
    """The blocks that are not plain paragraphs, in the order in which they start."""
    lines = [re.sub(r"[^\S\t]", " ", line).expandtabs() for line in text.split("\n")]
    renamed = _DIRECTIVE.sub(rf"\1{_OURS}:: \2", "\n".join(lines))
    document = utils.new_document("", copy(_settings()))
    rst.Parser(inliner=_NoInlineMarkup()).parse(renamed, document)
    return list(_blocks(document, renamed.split("\n")))


def _blocks(document: nodes.document, lines: list[str]) -> Iterator[Block]:
    """Not every node knows its line, so each is looked up by its text, after the one before."""
    line = 0
    for node in document.findall(nodes.Element):
        if isinstance(node, nodes.container) and "block" in node:
            yield (block := node["block"])
            line = block.last if block.kind == "directive" else block.first + 1
        elif isinstance(node, nodes.TextElement) and not _is_within(node):
            typed = (node.rawsource or node.astext()).strip().split("\n")
            first = _find(typed[0].strip(), lines, line)
            if first is not None:
                line = first + len(typed)
                yield from _text_block(node, first, line)


def _is_within(node: nodes.Element) -> bool:
    """Whether it is part of a table or a message, whose lines are not those of the text."""
    parent = node.parent
    while parent is not None and not isinstance(parent, nodes.table | nodes.system_message):
        parent = parent.parent
    return parent is not None or isinstance(node, nodes.field_name | nodes.label | nodes.classifier)


def _find(wanted: str, lines: list[str], start: int) -> int | None:
    wanted = wanted.rstrip(": ")
    numbers = range(start, min(len(lines), start + 2000) if wanted else start)
    return next((number for number in numbers if wanted in lines[number]), None)


def _text_block(node: nodes.TextElement, first: int, last: int) -> Iterator[Block]:
    if isinstance(node, nodes.title):
        level, section = 0, node.parent
        while isinstance(section, nodes.section):
            level, section = level + 1, section.parent
        yield Block("heading", first, last + 1, node.astext(), level)
    elif isinstance(node, nodes.literal_block | nodes.doctest_block | nodes.target):
        yield Block("code", first, last)
    elif isinstance(node, nodes.comment):
        yield Block("comment", first, last)
    elif isinstance(node.parent, nodes.list_item) and node.parent[0] is node:
        yield Block("item", first, last)
