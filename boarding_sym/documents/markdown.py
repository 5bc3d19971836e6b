"""Markdown, OCR output and the Markdown cells of notebooks, to items."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token as Block

from boarding_sym.documents.items import Boundary, Document, Formula, Heading
from boarding_sym.documents.macros import DEFINERS, Macros
from boarding_sym.documents.references import REFERENCE_COMMAND, label_name, marker
from boarding_sym.documents.scanner import CLOSERS, MATH_ENVIRONMENT, Scanner
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import TexToken
from boarding_sym.errors import InputError

_LANDMARK = re.compile(
    r"<!--|<(?:pre|code|script|style)\b|`+|\\begin\s*\{[^{}]*\}|\\\\[(\[]|\\[a-zA-Z]+|\\[^\n]"
    r"|\$`|\$\$?|\n|\{(?:eq|math|math:numref|numref|ref|prf:ref)\}`|\\@ref\(|(?<!\w)@eq-|\]\(#"
)
_BLANK_LINE = re.compile(r"[ \t>]*(?:\n|\Z)")
_EQUATION_NUMBER = re.compile(
    r"[ \t]*\n?[ \t]*(?:<sup>)?\((\d[\w.]{0,8})\)(?:</sup>)?[ \t]*$", re.M
)
# MyST's "$$ (name)", and Quarto's and pandoc's "$$ {#eq-name}".
_LABEL = re.compile(r"[ \t]*(?:\(([\w:.-]+)\)[ \t]*$|\{#([\w:.-]+)[^{}\n]*\})", re.M)
_REFERENCE = re.compile(
    r"\{[\w:]+\}`(?:[^`<]*<)?([^`<>]+)>?`|\\@ref\(([^()\s]+)\)|@(eq-[\w-]*\w)|\]\(#([^()\s]+)\)"
    rf"|{REFERENCE_COMMAND.pattern}\{{([^{{}}]+)\}}"
)
_ONLY_REFERENCE = re.compile(rf"\(?{REFERENCE_COMMAND.pattern}\{{([^{{}}]+)\}}\)?\$")
_BOOKDOWN_LABEL = re.compile(r"\(\\#(eq:[\w/-]+)\)")
_STRAY_ROW = re.compile(r"[ \t]*(?==[^=\n])")
# MyST sets prose, as well as code, in fences.
_PROSE_FENCE = re.compile(
    r"\{(prf:\w+|exercise|solution|admonition|note|tip|hint|warning|important|dropdown)[\w-]*\}"
)
_ESCAPES = {r"\_": "_", r"\*": "*", "\xa0": " "}
_JSON_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_JSON_CHARACTER = re.compile(r"\\ud[89ab]..\\ud[c-f]..|\\u....|\\.|.", re.IGNORECASE | re.DOTALL)


def scan_markdown(document: Document, source: Source, macros: Macros) -> None:
    document.sources.append(source)
    _MarkdownScanner(document, source, macros).scan()


def scan_notebook(document: Document, source: Source, macros: Macros) -> None:
    """Places refer to the notebook file itself, where a patch or an annotation needs them."""
    cells = list(_markdown_cells(source))
    document.sources.append(source)
    for text, origins in cells:
        _MarkdownScanner(document, source, macros, text, origins).scan()
        document.items.append(Boundary("paragraph"))


def _markdown_cells(source: Source) -> Iterator[tuple[str, list[int]]]:
    try:
        cells = json.loads(source.text)["cells"]
        located = json.loads(_JSON_STRING.sub(_with_offset, source.text))["cells"]
        for cell, spans in zip(cells, located, strict=True):
            if cell["cell_type"] == "markdown":
                yield "".join(cell["source"]), _origins(source.text, spans["source"])
    except json.JSONDecodeError as error:
        place = f"{source.name}:{error.lineno}:{error.colno}"
        raise InputError(f"{place}: not a notebook: {error.msg.lower()}") from None
    except (KeyError, TypeError, ValueError, RecursionError):
        raise InputError(f"{source.name}: not a notebook of format 4") from None


def _with_offset(string: re.Match[str]) -> str:
    """Keys stay as they are; every other string becomes its own span."""
    if re.compile(r"\s*:").match(string.string, string.end()):
        return string[0]
    return json.dumps({"start": string.start() + 1, "end": string.end() - 1})


def _origins(text: str, spans: Any) -> list[int]:
    spans = spans if isinstance(spans, list) else [spans]
    characters = (c for s in spans for c in _JSON_CHARACTER.finditer(text, s["start"], s["end"]))
    return [character.start() for character in characters] + [s["end"] for s in spans[-1:]]


class _MarkdownScanner(Scanner):
    percent_is_comment = False

    def scan(self) -> None:
        self._line_starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]
        self._blocks = dict(self._find_blocks())
        index = self._start_line(0)
        while match := _LANDMARK.search(self.text, index):
            self.add_words(self.text[index : match.start()])
            index = self._read(match[0], *match.span())
        self.add_words(self.text[index:])

    def _find_blocks(self) -> Iterator[tuple[int, Block]]:
        """Code, headings and list items, by the index at which their first line starts."""
        parser = MarkdownIt("commonmark").disable(["inline", "lheading"])
        for block in parser.parse(self.text):
            if block.map and block.type in (
                "fence",
                "code_block",
                "heading_open",
                "list_item_open",
            ):
                yield self._line_starts[block.map[0]], block

    def _start_line(self, index: int) -> int:
        block = self._blocks.get(index)
        if block is None:
            return self._start_plain_line(index)
        assert block.map
        if block.type == "list_item_open":
            self.document.items.append(Boundary("item"))
            return index
        if block.type == "heading_open":
            title = self.text[index : self.line_end(index)].strip("# ")
            self.document.items.append(Heading(int(block.tag[1]), title))
            return self.line_end(index)
        if fence := _PROSE_FENCE.match(block.info):
            self.document.items.append(Boundary("paragraph"))
            self.add_words(fence[1].removeprefix("prf:"))
            return self.line_end(index)
        end = self._line_starts[block.map[1]] - 1
        if block.info.strip() in ("math", "{math}"):
            options = re.compile(r"(?:\n\s*:\w+:.*)*").match(self.text, self.line_end(index))
            assert options
            self.add_formula(index, options.end(), self._line_starts[block.map[1] - 1], True)
            if label := re.search(r":(?:label|name):(.*)", options[0]):
                self._label_display(label[1])
        return end

    def _start_plain_line(self, index: int) -> int:
        items = self.document.items
        if _BLANK_LINE.match(self.text, index):
            if items and not isinstance(items[-1], Boundary):
                items.append(Boundary("paragraph"))
        elif row := _STRAY_ROW.match(self.text, index):
            # OCR drops the dollars around a row of a chain, or puts its relation outside them.
            last = next((i for i in items[:-3:-1] if not isinstance(i, Boundary)), None)
            if isinstance(last, Formula) and last.display:
                end = self.line_end(index)
                self.add_formula(row.end(), row.end(), end, display=True)
                return end
        return index

    def _read(self, mark: str, start: int, end: int) -> int:
        """Take in what starts with a landmark, and return the index after it."""
        if mark == "\n":
            return self._start_line(end)
        if mark == "<!--":
            close = self.text.find("-->", end)
            if close < 0:
                self.document.problems.append(
                    f"{self.source.place(self.origin(start))}: this comment is never closed"
                )
                return end
            self.add_comment(end, close)
            return close + 3
        if mark.startswith("<"):
            return max(end, self.text.find(f"</{mark[1:]}", end))
        if mark == "{math}`" and (close := self.text.find("`", end)) >= 0:
            self.add_formula(start, end, close, display=False)
            return close + 1
        if reference := _REFERENCE.match(self.text, start):
            self.add_words(marker("".join(reference.groups(""))))
            return reference.end()
        if mark.startswith("`"):
            span = re.compile(rf"(?:(?!\n\s*\n).)*?(?<!`){mark}(?!`)", re.S).match(self.text, end)
            return span.end() if span and len(mark) < 3 else end
        if mark in DEFINERS:
            return self.read_definition(mark, end)
        return self._read_math(mark, start, end)

    def _read_math(self, mark: str, start: int, end: int) -> int:
        if mark in ("$`", r"\\(", r"\\["):
            closer = {"$`": "`$", r"\\(": r"\\)", r"\\[": r"\\]"}[mark]
            close = self.text.find(closer, end, end + 2000)
            if close >= 0:
                self.add_formula(start, end, close, display=mark == r"\\[")
            return end if close < 0 else close + len(closer)
        mark = "".join(mark.split())
        is_math = mark in CLOSERS or (
            mark[1:6] == "begin" and MATH_ENVIRONMENT.fullmatch(mark[7:-1])
        )
        if not is_math or (mark == "$" and self._is_money(end)):
            return end
        if mark == "$" and (only := _ONLY_REFERENCE.match(self.text, end)):
            self.add_words(marker(only[1]))
            return only.end()
        after = self.read_math(mark, start, end)
        label = _LABEL.match(self.text, after) or _EQUATION_NUMBER.match(self.text, after)
        return label.end() if label and self._label_display("".join(label.groups(""))) else after

    def _label_display(self, label: str) -> bool:
        """Name the display that was just read, if there is one."""
        items = self.document.items
        if items and isinstance(items[-1], Formula) and items[-1].display:
            items[-1] = replace(items[-1], label=label_name(label))
            return True
        return False

    def _is_money(self, inside: int) -> bool:
        if not self.text[inside : inside + 1].isdigit():
            return False
        found = self.find_closer("$", inside)
        if found is None:
            return not re.search(r"[=\\^]", self.text[inside : self.line_end(inside)])
        content = self.text[inside : found[0]]
        has_words = "\\" not in content and re.search(r"(?<!\w)[a-z]{2,} ", content)
        return self.text[found[1] : found[1] + 1].isdigit() or bool(
            has_words and content[-1] == " "
        )

    def typed_tokens(self, start: int, end: int) -> list[TexToken]:
        line = self.text[self.text.rfind("\n", 0, start) + 1 : start]
        is_quoted, is_stray = line.lstrip().startswith(">"), not line.strip()
        labels = {m.start(): m for m in _BOOKDOWN_LABEL.finditer(self.text, start, end)}
        tokens, done = [], start
        for token in super().typed_tokens(start, end):
            if label := labels.get(token.start):
                tokens += [token.becomes(text) for text in (r"\label", "{", *label[1], "}")]
                done = label.end()
            if token.start < done:
                continue
            if token.text == ">" and is_quoted:
                before = self.text[self.text.rfind("\n", 0, token.start) + 1 : token.start]
                if not before.strip("> "):
                    continue
            if not (token.text == "$" and is_stray):
                tokens.append(token._replace(text=_ESCAPES.get(token.text, token.text)))
        return tokens
