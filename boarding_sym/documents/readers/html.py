"""HTML to items: TeX for MathJax or KaTeX, MathML, and pictures that carry their TeX."""

import re
from collections.abc import Iterator

from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Document, Heading
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.mathjax import read_mathjax_macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.containers import (
    IGNORED_CLASSES,
    PROCESSED_CLASSES,
    block_of_element,
)
from boarding_sym.documents.readers.markup import MarkupReader, Tag, html_events
from boarding_sym.documents.readers.mathml import mathml_as_tex
from boarding_sym.documents.references import label_name, marker
from boarding_sym.documents.source import Source

_NOT_PROSE = {*"style pre code textarea title nav svg template noscript select".split()}
# A second rendering of a formula, a number beside one, and the annotations of the DLMF.
_NOT_PROSE_CLASSES = {
    *"katex-html MathJax_Preview MathJax MathJax_Display headerlink".split(),
    *"mwe-math-fallback-image-inline mwe-math-fallback-image-display mw-editsection".split(),
    *"eqno ltx_metadata ltx_bibliography".split(),
}
_PARAGRAPHS = {*"p div dl dt dd ul ol blockquote section article table tr hr figure".split()}
_FORMULA_PICTURES = {"math", "latex", "tex"}
_LISTS = {"ol": "enumerate", "ul": "itemize"}
_TEX = "application/x-tex"
_DELIMITER = re.compile(r"\s*(?:\\[(\[]|\$)")


def scan_html(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    _HtmlReader(document, source, macros, html_events(source, document.warnings.append)).read()


class _HtmlReader(MarkupReader):
    table_rows, table_cells = ("tr",), ("td", "th")

    def read(self) -> None:
        self.named: list[tuple[int, str]] = []  # where each open environment ends, and its name
        self.switches: list[tuple[int, bool]] = []  # until where MathJax is turned off, or on again
        super().read()

    def scan_text(self, passage: Passage) -> None:
        if self.switches and not self.switches[-1][1]:
            super().scan_text(passage)
        else:
            self.scanner(passage).scan()

    def open(self, tag: Tag, index: int) -> bool:
        classes = tag.classes
        self._end_switches(index)
        if tex := self.tex(tag, index):
            self.add_formula(tag, tex, self._is_display(tag, index))
        elif tag.name in _NOT_PROSE or classes & _NOT_PROSE_CLASSES:
            return True
        elif tag.name == "script":
            read_mathjax_macros(self.text(self.inside(index)).text, self.macros)
        elif "ltx_eqn_table" in classes:
            self.add_formula(tag, self.joined(*self._equation_rows(index)), True, "align")
        elif re.fullmatch("h[1-6]", tag.name):
            self.flush()
            title = " ".join(self.with_dollars(self.inside(index)).text.split())
            self.document.items.append(Heading(int(tag.name[1]), title.rstrip("¶# ")))
        else:
            self._open_prose(tag, index)
            return False
        return True

    def _open_prose(self, tag: Tag, index: int) -> None:
        if tag.classes & (IGNORED_CLASSES | PROCESSED_CLASSES):
            self.flush()
            self.switches.append((self._end(tag, index), bool(tag.classes & PROCESSED_CLASSES)))
        if tag.name == "a" and tag.get("href").startswith("#"):
            self.gathered.append(self.made(f" {marker(tag.get('href')[1:])} ", tag))
        elif tag.name in ("br", "td", "th"):
            self.gathered.append(self.made(" ", tag))
        elif tag.name == "li":
            self.add_boundary("item")
        elif index in self.closers and (name := _environment(tag)):
            self.flush()
            if name != "math":
                self.add_boundary("begin", name)
            self.environments.append((name, label_name(tag.get("id"))))
            self.named.append((self.inside(index).stop, name))
        elif tag.name in _PARAGRAPHS and "math" not in tag.classes:
            self.add_boundary("paragraph")
        if tag.name == "table":
            self.add_table(tag, index)

    def _end(self, tag: Tag, index: int) -> int:
        """An element such as ``p`` or ``li`` needs no closing tag, and then ends at the next."""
        later = self.tags(range(index + 1, len(self.events)))
        ends = (at for at, other in later if other.name in (tag.name, *_PARAGRAPHS))
        return self.closers.get(index) or next(ends, len(self.events))

    def _end_switches(self, index: int) -> None:
        while self.switches and self.switches[-1][0] <= index:
            self.flush()
            self.switches.pop()

    def close(self, tag: Tag, index: int) -> None:
        self._end_switches(index)
        if tag.name in _PARAGRAPHS and not (self.named and self.named[-1][0] <= index):
            self.add_boundary("paragraph")
        while self.named and self.named[-1][0] <= index:
            self.flush()
            self.environments.pop()
            if (name := self.named.pop()[1]) != "math":
                self.add_boundary("end", name)

    def tex(self, tag: Tag, index: int) -> Passage | None:
        if _is_mathml(tag):
            if tag.get("alttext"):
                return self.attribute(tag, "alttext")
            notes = (
                at for at, note in self.tags(self.inside(index)) if note.get("encoding") == _TEX
            )
            if (note := next(notes, None)) is not None:
                return self.text(self.inside(note))
            return mathml_as_tex(self.source, self.events[index : self.inside(index).stop + 1])
        if tag.name == "script" and tag.get("type").startswith("math/tex"):
            text = self.text(self.inside(index))
            wrapped = re.fullmatch(r"\s*%? *<!\[CDATA\[(.*?)%? *\]\]>\s*", text.text, re.DOTALL)
            return text.part(*wrapped.span(1)) if wrapped else text
        if tag.name == "img" and tag.classes & _FORMULA_PICTURES:
            return self.attribute(tag, "alt")
        is_marked = tag.classes & {"inline", "display"} or tag.name in ("pre", "tt", "code")
        if "math" in tag.classes and is_marked and len(self.inside(index)) == 1:
            # For KaTeX, pandoc marks a formula by its class alone.
            text = self.text(self.inside(index))
            return None if _DELIMITER.match(text.text) else text
        return None

    def _is_display(self, tag: Tag, index: int) -> bool:
        """Wikipedia sets a display as an inline formula at the start of an indented line."""
        if tag.get("display") == "block" or "mode=display" in tag.get("type"):
            return True
        if "display" in tag.classes or tag.name == "pre" or tag.get("mode") == "display":
            return True
        before = self.events[max(0, index - 3) : index]
        return [event.name if isinstance(event, Tag) else "" for event in before] == [
            "dd", "span", "span",
        ]  # fmt: skip

    def _equation_rows(self, table: int) -> Iterator[Passage]:
        """LaTeXML, which makes arXiv's pages and the DLMF, cuts a display into a table's cells."""
        labels, columns, done, has_begun = list[str](), 0, table, False
        for index, tag in self.tags(range(table, self.inside(table).stop)):
            if index < done:
                continue
            if tag.name != "td":
                labels, columns = [*labels, tag.get("id")], 0
                continue
            done = self.inside(index).stop
            classes = " ".join(inner.get("class") for _, inner in self.tags(range(index, done)))
            if "ltx_metadata" in classes or "_pad" in classes:
                continue
            if "ltx_eqn_eqno" in classes:
                labels.insert(0, self.text(self.inside(index)).text)  # the name to show
            elif "ltx_constraint" in classes:
                yield self.made(r"\quad\text{ for }", tag)
                yield from self._as_mathematics(tag, index)
            else:
                yield self.made("&" if columns else "\\\\" * has_begun, tag)
                yield from self._as_mathematics(tag, index)
                columns, has_begun = columns + 1, True
            if columns:
                yield self.made("".join(rf"\label{{{name}}}" for name in labels if name), tag)
                labels = []

    def _as_mathematics(self, cell: Tag, index: int) -> Iterator[Passage]:
        for part, is_math in self.text_and_formulas(self.inside(index)):
            if is_math or not re.search(r"\w", part.text):
                yield part
            else:
                yield self.joined(self.made(r"\text{ ", cell), part, self.made(" }", cell))


def _is_mathml(tag: Tag) -> bool:
    return tag.name.rpartition(":")[2] == "math"


def _environment(tag: Tag) -> str:
    """The name of a theorem, a list or the like; ``math`` for a numbered display."""
    if tag.classes & {"math", "displaymath", "equation"} or tag.get("id").startswith("eq-"):
        return "math" if tag.get("id") else ""
    found = re.search(r"\bltx_(?:theorem_(\w+)|(proof))", tag.get("class"))
    if found or tag.name not in ("div", "article", "section", "details"):
        return "".join(found.groups("")) if found else _LISTS.get(tag.name, "")
    return block_of_element(tag.get("class"), tag.get("id") * ("theorem" in tag.classes))
