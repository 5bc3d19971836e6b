"""A PreTeXt file, and the files that it includes, to items."""

import os
from collections.abc import Iterator

from boarding_sym.documents.includes import Includes, NotIncluded
from boarding_sym.documents.items import Document, Heading
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.latex import LatexScanner
from boarding_sym.documents.readers.markup import Comment, MarkupReader, Tag, xml_events
from boarding_sym.documents.references import label_name, marker
from boarding_sym.documents.source import Source

_LEVELS = {
    "part": 0, "chapter": 1, "appendix": 1, "preface": 1, "section": 2, "subsection": 3,
    "exercises": 3, "worksheet": 3, "subsubsection": 4,
}  # fmt: skip
_ENVIRONMENTS = {
    *"theorem lemma corollary proposition claim fact identity conjecture axiom principle".split(),
    *"definition example question problem exercise task activity exploration project".split(),
    *"investigation remark note observation warning insight convention aside assemblage".split(),
    *"proof case hint answer solution choices".split(),
}
_NOT_PROSE = {
    *"c cd pre program console sage latex-image asymptote sageplot prefigure idx notation".split(),
    *"latex-image-preamble pg-code setup references description shortdescription".split(),
}
_LISTS = {"ol": "enumerate", "ul": "itemize", "dl": "itemize", "tabular": "tabular"}
_DISPLAYS = ("me", "men", "md", "mdn")
_MARGINAL = ("idx", "index", "notation", "fn")  # nothing of them is printed in a formula
_CHARACTERS = {"nbsp": " ", "mdash": " — ", "ndash": "–", "ellipsis": "…", "ie": "i.e."}


def scan_pretext(document: Document, source: Source, macros: Macros, includes: Includes) -> None:
    _PretextReader(document, source, macros, includes).read()


class _PretextReader(MarkupReader):
    table_rows, table_cells = ("row",), ("cell",)

    def __init__(
        self, document: Document, source: Source, macros: Macros, includes: Includes
    ) -> None:
        super().__init__(document, source, macros, xml_events(source))
        self.includes = includes

    def open(self, tag: Tag, index: int) -> bool:
        name = tag.name
        if tex := self.tex(tag, index):
            self.add_formula(tag, tex, display=False)
        elif name in _DISPLAYS:
            self._add_display(tag, index)
        elif name == "macros":
            self._read_macros(index)
        elif name == "xi:include":
            self._include(tag)
        elif name not in _NOT_PROSE:
            self._open_prose(tag, index)
            return False
        return True

    def _open_prose(self, tag: Tag, index: int) -> None:
        name = tag.name
        if name == "xref" or name in _CHARACTERS:
            self.gathered.append(self.made(_CHARACTERS.get(name) or _markers(tag), tag))
        elif name in _LEVELS:
            self.flush()
            at, first = next(self.tags(self.inside(index)), (index, tag))
            while first.name == "idx":
                rest = range(self.inside(at).stop, self.inside(index).stop)
                at, first = next(self.tags(rest), (index, tag))
            title = self.with_dollars(self.inside(at)).text if first.name == "title" else ""
            self.document.items.append(Heading(_LEVELS[name], " ".join(title.split())))
        elif name in _ENVIRONMENTS:
            self.add_boundary("begin", name)
            self.environments.append((name, label_name(tag.get("xml:id"))))
        elif name in _LISTS:
            self.add_boundary("begin", _LISTS[name])
        elif name in ("li", "choice", "cell"):
            self.add_boundary("item")
        elif name == "p":
            self.add_boundary("paragraph")
        if name == "tabular":
            self.add_table(tag, index)

    def close(self, tag: Tag, index: int) -> None:
        if tag.name in _ENVIRONMENTS:
            self.add_boundary("end", tag.name)
            self.environments.pop()
        elif tag.name in _LISTS:
            self.add_boundary("end", _LISTS[tag.name])
        elif tag.name in ("p", "title"):
            self.add_boundary("paragraph")

    def tex(self, tag: Tag, index: int) -> Passage | None:
        return self.joined(*self._mathematics(index)) if tag.name == "m" else None

    def _add_display(self, tag: Tag, index: int) -> None:
        for event in self.events[index : self.inside(index).stop]:
            if isinstance(event, Comment):
                self.add_comment(event)
        tex = self.joined(*self._mathematics(index), self.made(_labels(tag), tag))
        self.add_formula(tag, tex, display=True, environment="align" * tag.name.startswith("md"))

    def _mathematics(self, index: int) -> Iterator[Passage]:
        """The content of a formula as LaTeX. A blank to fill in leaves it unread."""
        done = 0
        for at in self.inside(index):
            event = self.events[at]
            if at < done or isinstance(event, Comment):
                continue
            if isinstance(event, Passage):
                yield event
            elif event.name in _MARGINAL:
                done = self.inside(at).stop
            elif event.name == "mrow":
                is_closing = event.attributes is None
                yield self.made("\n\\\\ \\relax " if is_closing else _labels(event), event)
            elif event.name == "intertext" and event.attributes is not None:
                done = self.inside(at).stop
                yield from self._intertext(event, at)
            elif event.name == "xref" and event.attributes is not None:
                yield self.made(_references(event), event)
            elif event.attributes is not None:
                yield self.made(r"\fillin ", event)

    def _intertext(self, tag: Tag, index: int) -> Iterator[Passage]:
        yield self.made(r"\intertext{", tag)
        yield self.with_dollars(self.inside(index))
        for _, inner in self.tags(self.inside(index)):
            yield self.made(_references(inner) if inner.name == "xref" else "", inner)
        yield self.made("}", tag)

    def _read_macros(self, index: int) -> None:
        self._define(self.text(self.inside(index)))
        for _, tag in self.tags(self.inside(index)):
            if tag.name == "xi:include":
                self._include(tag, holds_macros=True)

    def _define(self, passage: Passage) -> None:
        LatexScanner(Document(), passage, self.macros, self.includes).scan()

    def _include(self, tag: Tag, holds_macros: bool = False) -> None:
        """A file that is included as text is code or a picture, unless it holds the macros."""
        name = tag.get("href")
        if tag.get("parse") == "text" and not holds_macros:
            return
        self.flush()
        try:
            path = self.includes.find(name, [os.path.join(os.path.dirname(self.source.name), name)])
        except NotIncluded as reason:
            self.document.warnings.append(f"{self.source.place(tag.start)}: {reason}")
            return
        with self.document.reading(path), self.includes.opened(path, self.macros) as source:
            if source and holds_macros:
                self._define(Passage.copied(source))
            elif source:
                scan_pretext(self.document, source, self.macros, self.includes)


def _targets(xref: Tag) -> str:
    return ",".join(" ".join(map(xref.get, ("ref", "first", "last"))).replace(",", " ").split())


def _markers(xref: Tag) -> str:
    return f" {marker(_targets(xref))} "


def _references(xref: Tag) -> str:
    return rf"\ref{{{_targets(xref)}}}"


def _labels(tag: Tag) -> str:
    return rf"\label{{{tag.get('xml:id')}}}" if tag.get("xml:id") else ""
