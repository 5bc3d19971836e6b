"""Markdown and its dialects (MyST, Quarto, R Markdown, OCR output), to items."""

import re
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import accumulate

from markdown_it import MarkdownIt
from markdown_it.token import Token as Block

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Boundary, Cell, Document, Formula, Heading, Table
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.mathjax import read_mathjax_macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.containers import (
    IGNORED_CLASSES,
    block_of_directive,
    block_of_element,
    is_prose,
)
from boarding_sym.documents.readers.prose import TEX_LANDMARK, ProseScanner
from boarding_sym.documents.readers.tabular import make_cells
from boarding_sym.documents.references import label_name, marker
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import TexToken

_REFERENCE = re.compile(
    r"(?:\{(?:eq|math:numref|numref|ref|prf:ref)\}|:(?:eqref|numref):)`(?:[^`<]*<)?([^`<>]+)>?`"
    r"|\\@ref\(([^()\s]+)\)|(?<!\w)@(eq-[\w-]*\w)|\]\(#([^()\s]+)\)"
)
_LANDMARK = re.compile(
    rf"{_REFERENCE.pattern}|<!--|<(?:pre|code|script|style|div|span)\b|(?:\{{math\}})?`+"
    rf"|\\\\[(\[]|\$`|\n|{TEX_LANDMARK}"
)
_CLOSERS = {"$`": "`$", r"\\(": r"\\)", r"\\[": r"\\]"}
_LISTS = {"bullet_list_open": "itemize", "ordered_list_open": "enumerate"}
_BLOCKS = ("fence", "code_block", "heading_open", "list_item_open", "table_open", *_LISTS)
_BLANK_LINE = re.compile(r"[ \t>]*(?:\n|\Z)")
_FRONT_MATTER = re.compile(r"---\n.*?\n---", re.DOTALL)
_LABEL = re.compile(
    r"[ \t]*\(([\w:.-]+)\)[ \t]*$"  # MyST
    r"|[ \t]*\{#([\w:.-]+)[^{}\n]*\}"  # Quarto and pandoc
    r"|\s*:eqlabel:`([^`]+)`"  # d2lbook
    r"|[ \t]*\n?[ \t]*(?:<sup>)?\((\d[\w.]{0,8})\)(?:</sup>)?[ \t]*$",  # a printed number
    re.MULTILINE,
)
_STRAY_ROW = re.compile(r"[ \t]*(?==[^=\n])")
_IS_MYST = re.compile(
    r"^\s*(?:```+|:::+)\{(?:math|code-cell|note|prf:\w+)\}|\{(?:eq|math)\}`", re.M
)
_DIRECTIVE = re.compile(r"\{([\w:-]+?)(-start|-end)?\}")
# In R Markdown and Quarto a name in braces is the language of some code, unless it is one of these.
_PROSE_CHUNK = re.compile(
    r"\{(exercise|solution|theorem|lemma|corollary|proposition|conjecture|definition|example"
    r"|proof|remark|block2?|asis|marginfigure|=latex|=tex)()[ ,}]"
)
_COLON_FENCE = re.compile(r"[ \t]*(:{3,})[ \t]*(?:\{([\w:-]+?)(-start|-end)?\})?(.*)")
_CALLOUT = re.compile(r"([ \t]*)(?:!!!|\?\?\?\+?)[ \t]+([\w-]+)(.*)")  # of MkDocs
_EDGE = re.compile(r"^[ \t]*:{3,}(.*)|</?div\b", re.MULTILINE)
_TAG = re.compile(r"<(\w+)[^<>]*>")
_OPTIONS = re.compile(r"(?:[ \t]*:[\w-]+:.*\n?)+|---\n(?:.*\n)*?---\n|")
_ADMONITION = re.compile(r"(?:!!!|\?\?\?\+?|===|\[\^\w+\]:|:::|</?(?:div|details|summary|center))")
_DISPLAY_START = re.compile(r"\s*(?:\$\$|\\\[|\\begin\{(?:align|eq|gather|multline))")
_TABLE_CELL = re.compile(r"(?:\$[^$\n]*\$(?!\d)|\\.|[^|\n])+|(?<=\|)(?=\|)")
# What is typed to get a character past the Markdown processor, and bookdown's labels.
_ESCAPES = {r"\_": "_", r"\*": "*", "&lt;": "<", "&gt;": ">", "&amp;": "&"}
_UNDERSCORE_IN_NAME = re.compile(r"(?<=[a-z]{2})\\_[a-z]{2}|(?<=\{)\\_\}")
_SPELLING = re.compile(r"&(?:lt|gt|amp);|\(\\#(eq:[\w/-]+)\)")


def scan_markdown(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    document.sources.append(source)
    if front_matter := _FRONT_MATTER.match(source.text):
        read_mathjax_macros(front_matter[0], macros)
    MarkdownScanner(document, Passage.copied(source), macros).scan()


@cache
def _parser() -> MarkdownIt:
    return MarkdownIt("commonmark").enable("table").disable(["inline", "lheading"])


class MarkdownScanner(ProseScanner):
    landmark = _LANDMARK

    def __init__(
        self,
        document: Document,
        passage: Passage,
        macros: Macros,
        outer: "MarkdownScanner | None" = None,
    ) -> None:
        super().__init__(document, passage, macros, outer)
        self._line_starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]
        self._blocks: dict[int, list[Block]] = {}  # by the index at which their first line starts
        for block in _parser().parse(self.text):
            if block.map and block.type in _BLOCKS:
                self._blocks.setdefault(self._line_starts[block.map[0]], []).append(block)
        self._is_myst: bool = outer._is_myst if outer else bool(_IS_MYST.search(self.text))
        self._list_ends: dict[int, int] = {}  # of the latest list at each level

    @cached_property
    def _container_ends(self) -> dict[int, int]:
        """Where each colon fence and each ``div`` is closed, by where it opens."""
        ends, waiting = {}, {True: list[int](), False: list[int]()}
        for edge in _EDGE.finditer(self.text):
            openers = waiting[edge[1] is None]
            if edge[0] == "<div" or (edge[1] or "").strip():
                openers.append(edge.start())
            elif openers:
                ends[openers.pop()] = edge.start()
        return ends

    def start_line(self, index: int) -> int:
        for block in self._blocks.get(index, ()):
            assert block.map
            end = self._line_starts[block.map[1]] - 1
            if block.type in _LISTS:
                self.begin_block(_LISTS[block.type], end)
                self._list_ends[block.level + 1] = end
            elif block.type == "list_item_open":
                # A row of a display that starts with a sign looks like the start of a list.
                if self._list_ends.get(block.level, -1) < index:
                    self.begin_block("itemize", end)
                self.document.items.append(Boundary("item"))
            elif block.type == "table_open":
                self._add_table(*block.map)
            elif block.type == "heading_open":
                title = self.text[index : self.line_end(index)].strip("# ")
                self.document.items.append(Heading(int(block.tag[1]), title))
                return self.line_end(index)
            else:
                self._read_code(block, index)
                return end
        return index if index in self._blocks else self._start_plain_line(index)

    def _read_code(self, block: Block, start: int) -> None:
        """Of what CommonMark takes for code, some is mathematics or prose to its dialects."""
        info = block.info.strip()
        has_chunks = self.source.name.lower().endswith((".rmd", ".qmd"))
        directive = _PROSE_CHUNK.match(info) or (None if has_chunks else _DIRECTIVE.match(info))
        if info == "math" or info.startswith("{math}"):
            self._add_fenced_math(start, self._content(block), info.partition("}")[2])
        elif info in ("{eval-rst}", "eval_rst"):
            from boarding_sym.documents.readers.rst import RstScanner

            RstScanner(self.document, self._content(block), self.macros, self).scan()
        elif directive and is_prose(directive[1]):
            self._read_prose_fence(directive, block, start)
        elif block.type == "code_block" and self._is_indented_prose(block, start):
            self._scan_inner(self._content(block))

    def _content(self, block: Block) -> Passage:
        """The lines of a block without their indentation."""
        assert block.map
        first = block.map[0] + (block.type == "fence")
        parts = []
        for number, line in enumerate(block.content.removesuffix("\n").split("\n"), first):
            start, end = self._line_starts[number : number + 2] if block.content else (0, 0)
            parts.append(self.passage.part(max(start, end - 1 - len(line)), end))
        return Passage.joined(self.source, parts)

    def _is_indented_prose(self, block: Block, start: int) -> bool:
        lines = self.text[max(0, start - 3000) : start].split("\n")
        above = next((line for line in reversed(lines) if line[:1].strip()), "")
        return bool(_DISPLAY_START.match(block.content) or _ADMONITION.match(above))

    def _add_fenced_math(self, start: int, content: Passage, first_line: str = "") -> None:
        inside, label = _after_options(content.text)
        scanner = ProseScanner(self.document, content, self.macros, self)
        count = len(self.document.items)
        if first_line.strip():
            end = self.line_end(start)
            self.add_formula(start, self.text.index("}", start) + 1, end, display=True)
        scanner.add_formula(inside, inside, len(content.text), display=True)
        if label and len(self.document.items) > count:
            self.label_display(label)

    def _read_prose_fence(self, directive: re.Match[str], block: Block, start: int) -> None:
        content, argument = self._content(block), block.info.partition("}")[2]
        inside, label = _after_options(content.text)
        name = block_of_directive(directive[1], argument)
        if directive[2] != "-end":
            self.document.items.append(Boundary("begin", name) if name else Boundary("paragraph"))
        self.environments.append((name, label_name(label)))
        if re.search("[$`]", argument):
            end = self.line_end(start)
            self._scan_inner(self.passage.part(self.text.index("}", start) + 1, end).dedented())
            self.add_paragraph()
        self._scan_inner(content.part(inside, len(content.text)))
        self.environments.pop()
        # The content of an environment with a -start and an -end stands between the two.
        if directive[2] != "-start":
            self.document.items.append(Boundary("end", name) if name else Boundary("paragraph"))

    def _scan_inner(self, passage: Passage) -> None:
        MarkdownScanner(self.document, passage, self.macros, self).scan()

    def _add_table(self, first: int, last: int) -> None:
        lines = (number for number in range(first, last) if number != first + 1)
        rows = tuple(tuple(self._cells(self._line_starts[number])) for number in lines)
        start = self.passage.origin(self._line_starts[first])
        self.document.items.append(Table(self.source, start, rows, rules=(1,)))

    def _cells(self, start: int) -> Iterator[Cell]:
        line = self.text[start : self.line_end(start)]
        end, start = start + len(line.rstrip()), start + len(line) - len(line.lstrip(" \t>"))
        for match in _TABLE_CELL.finditer(self.text, start, end):
            first = match.end() - len(match[0].lstrip(" *_`"))
            last = max(first, match.start() + len(match[0].rstrip(" *_`")))
            tokens = self.passage.part(first, last).tokens()
            yield from make_cells(self.source, tokens, self.macros, self.passage.origin(first))

    def _start_plain_line(self, index: int) -> int:
        items = self.document.items
        if _BLANK_LINE.match(self.text, index):
            self.add_paragraph()
        elif self.text[index] == "%" and self._is_myst:
            self.add_comment(index + 1, self.line_end(index))
            return self.line_end(index)
        elif self.text[index] == "%":
            self.add_comment(index + 1, self.line_end(index))
        elif fence := _COLON_FENCE.match(self.text, index):
            return self._read_colon_fence(fence)
        elif callout := _CALLOUT.match(self.text, index):
            name = block_of_directive(callout[2], callout[3])
            outside = re.compile(rf"\n(?!{callout[1]}[ \t])[ \t]*\S|\Z")
            if name and (after := outside.search(self.text, callout.end())):
                self.begin_block(name, after.start())
        elif row := _STRAY_ROW.match(self.text, index):
            # OCR drops the dollars around a row of a chain, or puts its relation outside them.
            last = next((i for i in items[:-3:-1] if not isinstance(i, Boundary)), None)
            if isinstance(last, Formula) and last.display:
                end = self.line_end(index)
                self.add_formula(row.end(), row.end(), end, display=True)
                return end
        return index

    def _read_colon_fence(self, fence: re.Match[str]) -> int:
        """Prose is left to be read with the text around it."""
        if fence[2] != "math" and is_prose(fence[2] or ""):
            self._begin_colon_block(fence)
            return fence.start()
        closer = re.compile(rf"\n[ \t]*{fence[1]}|\Z").search(self.text, fence.end())
        assert closer
        if fence[2] == "math":
            content = self.passage.part(min(fence.end() + 1, closer.start()), closer.start())
            self._add_fenced_math(fence.start(), content, fence[0].partition("}")[2])
        return closer.end()

    def _begin_colon_block(self, fence: re.Match[str]) -> None:
        """MyST has ``:::{example}``, and pandoc ``::: {.example #label}`` or ``::: example``."""
        end = self._container_ends.get(fence.start())
        if end is None:
            return
        if fence[2]:
            name = block_of_directive(fence[2], fence[4])
            label = _after_options(self.text[fence.end() + 1 : min(end, fence.end() + 1000)])[1]
        else:
            label = "".join(re.findall(r"#([\w:.-]+)", fence[4])[:1])
            name = block_of_element(re.sub(r'"[^"]*"|[{}.:]', " ", fence[4]), label)
        if name and fence[3]:
            self.document.items.append(Boundary("begin" if fence[3] == "-start" else "end", name))
        elif name:
            self.begin_block(name, end, label)

    def read(self, mark: str, start: int, end: int) -> int:
        if mark == "<!--":
            close = self.text.find("-->", end)
            if close < 0:
                self.document.problems.append(f"{self.place(start)}: this comment is never closed")
                return end
            self.add_comment(end, close)
            return close + 3
        if mark.startswith("<"):
            return self._read_element(mark[1:], start, end)
        if mark.startswith(("`", "{math}`")):
            return self._read_code_span(mark, start, end)
        if closer := _CLOSERS.get(mark):
            close = self.text.find(closer, end, end + 2000)
            if close >= 0:
                self.add_formula(start, end, close, display=mark == r"\\[")
            return end if close < 0 else close + len(closer)
        if reference := _REFERENCE.fullmatch(mark):
            self.add_words(marker("".join(reference.groups(""))))
            return end
        return super().read(mark, start, end)

    def _read_code_span(self, mark: str, start: int, end: int) -> int:
        ticks = mark.removeprefix("{math}")
        span = re.compile(rf"(?:(?!\n\s*\n).)*?(?<!`){ticks}(?!`)", re.S).match(self.text, end)
        if span is None:
            return end
        if mark != ticks:
            self.add_formula(start, end, span.end() - len(ticks), display=False)
        elif len(ticks) > 2 and self.text.startswith(("math\n", "{math}"), end):
            return end  # a fence that CommonMark misses, as within HTML
        return span.end()

    def _read_element(self, name: str, start: int, end: int) -> int:
        if name in ("div", "span"):
            tag = _TAG.match(self.text, start)
            classes = re.search(r"""\bclass=["']?([\w -]*)""", tag[0]) if tag else None
            close = self._container_ends.get(start, 0)
            if classes and close and (block := block_of_element(classes[1])):
                self.begin_block(block, close)
            if not classes or IGNORED_CLASSES.isdisjoint(classes[1].split()):
                self.add_words(tag[0] if tag else "")
                return tag.end() if tag else end
            if close:
                return close
        close = max(end, self.text.find(f"</{name}", end))
        if name == "script":
            read_mathjax_macros(self.text[end:close], self.macros)
        return close

    def read_math(self, opener: str, start: int, inside: int) -> int:
        after = super().read_math(opener, start, inside)
        label = _LABEL.match(self.text, after)
        return label.end() if label and self.label_display("".join(label.groups(""))) else after

    def typed_tokens(self, start: int, end: int, obeys: bool = True) -> list[TexToken]:
        line = self.text[self.text.rfind("\n", 0, start) + 1 : start]
        is_quoted, is_stray = line.lstrip().startswith(">"), not line.strip()
        spellings = {match.start(): match for match in _SPELLING.finditer(self.text, start, end)}
        tokens, done = list[TexToken](), start
        for token in super().typed_tokens(start, end, obeys):
            if spelling := spellings.get(token.start):
                done = spelling.end()
                texts = (
                    (r"\label", "{", *spelling[1], "}") if spelling[1] else [_ESCAPES[spelling[0]]]
                )
                tokens += (TexToken(text, token.start, done, typed=False) for text in texts)
            if token.start < done or (token.text == "$" and is_stray):
                continue
            if token.text == r"\_" and _UNDERSCORE_IN_NAME.match(self.text, token.start):
                tokens.append(token)
            elif not (token.text == ">" and is_quoted and self._is_quote_mark(token.start)):
                tokens.append(token._replace(text=_ESCAPES.get(token.text, token.text)))
        return tokens

    def _is_quote_mark(self, index: int) -> bool:
        return not self.text[self.text.rfind("\n", 0, index) + 1 : index].strip("> ")


def _after_options(content: str) -> tuple[int, str]:
    """Where the body of a MyST directive starts, and the label among its options."""
    options = _OPTIONS.match(content)
    assert options
    label = re.search(r"^\s*:?(?:label|name):(.*)", options[0], re.MULTILINE)
    return options.end(), label[1].strip() if label else ""
