"""A document's words, headings and tables as HTML text, without the markup that readers leave."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from boarding_sym.documents.formats import format_of
from boarding_sym.documents.items import (
    Boundary,
    Directive,
    Document,
    Formula,
    Heading,
    Item,
    Table,
    Words,
)
from boarding_sym.documents.readers.scanner import runs
from boarding_sym.documents.references import MARKER
from boarding_sym.documents.tokens import spell, tokenize
from boarding_sym.errors import InputError
from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.html_formulas import inline_html

_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
_ACCENTED = re.compile(r"""\\(['`"^~])\{?([A-Za-z])""")
_SILENT_COMMAND = re.compile(
    r"\\(?:(?:set|addto)(?:length|counter)|bibliography\w*|\w*pagestyle|\w*color|newtheorem"
    r"|addcontentsline|markboth|rule)\*?(?:\[[^]]*\])?(?:\{[^{}]*\})"
    r"(?:(?<!color)\{(?:[^{} ]*)\})*"
)
_LATEX_MARKUP = re.compile(r"\\[a-zA-Z]+\*?|\\.|---?|``|''|[{}~]", re.DOTALL)
_LATEX_TEXT = {
    "---": "—", "--": "–", "``": "“", "''": "”", "~": " ", r"\ldots": "…", r"\dots": "…",
    r"\S": "§", r"\LaTeX": "LaTeX", r"\TeX": "TeX", "\\\\": " ", r"\footnote": " [footnote] ",
    r"\ ": " ", r"\quad": " ", r"\qquad": " ", r"\newline": " ", r"\textbackslash": "\\",
    **{f"\\{sign}": sign for sign in "%&$#_{}"},
}  # fmt: skip
# Emphasis, addresses of links, roles, targets, fences, options, underlines and common tags.
_LIGHT_MARKUP = re.compile(
    r"\*\*|(?<!\S)\*(?=\S)|(?<=\S)\*(?!\w)|!?\[(?=[^][]*\]\()|\]\([^()\s]*\)|\{[a-z:]+\}(?= |$)"
    r"|\([\w:-]+\)=|:::+|:(?:class|label|name|width|align): ?\S*|\.\. ?_[^:]*:|={4,}|<\?xml[^<>]*>"
    r"|</?(?:table|t[rdh]|img|div|span|a|br|center|p|font)\b(?: [^<>]*=[^<>]*| ?/)?>"
)
_PREAMBLES = {"latex": r".*?\\begin\{document\}", "markdown": r"---\n.*?\n---"}
_CLOSING = re.compile(r"\s?[-.,;:?!)\]'}]|th\b")
_OPTIONS = re.compile(r"^\s*(?:\[[^] ]{0,20}\]|\{[^{} ]{0,30}\})*")


class Prose:
    """Turns the words of one document into HTML."""

    def __init__(self, document: Document) -> None:
        self._document, self._format = document, format_of(document.sources[0])

    def items(self) -> Iterator[Item]:
        """Those that a reader sees: no preamble, and no second copy of the cells of a table."""
        items = self._document.items
        is_in_table: Callable[[Item], bool] | None = None
        for item in items[self._preamble_length(items) :]:
            if is_in_table and is_in_table(item):
                continue
            if not isinstance(item, Directive):
                is_in_table = _table_test(item) if isinstance(item, Table) else None
            yield item

    def _preamble_length(self, items: Sequence[Item]) -> int:
        """How many of the first items are preamble or front matter, as their words show."""
        text = self._document.sources[0].text
        if not (match := re.match(_PREAMBLES.get(self._format, "(?!)"), text, re.DOTALL)):
            return 0
        preamble, body, length = match[0], text[match.end() :], 0
        may_be_included = re.search(r"\\(input|include)\b", body[:2000])
        for index, item in enumerate(items):
            if isinstance(item, Formula | Heading | Table):
                break
            if isinstance(item, Words) and item.text not in body:
                length = length if may_be_included and item.text not in preamble else index + 1
        return length

    def paragraph(self, parts: Sequence[Words | str], has_options: bool = False) -> str:
        """Words among pieces of HTML. ``has_options`` if an environment's arguments may lead."""
        html: list[str] = []
        words: list[str] = []
        for part in (*parts, ""):
            if isinstance(part, Words):
                words.append(part.text)
                continue
            text = "".join(self._respelled(words)) if self._format == "latex" else _joined(words)
            if has_options and not html:
                text = _OPTIONS.sub("", text)
            # Readers drop a space or a line break that stands alone beside a formula.
            is_spaced = bool(html) and not _CLOSING.match(text)
            html += [" " * is_spaced + self._text(text.lstrip()), part]
            words = []
        return "".join(html).strip()

    def _respelled(self, words: Sequence[str]) -> Iterator[str]:
        """The LaTeX again. Its reader cuts at each command, and drops the backslash of a sign."""
        macros, before = self._document.macros, ""
        for index, text in enumerate(words):
            macro = macros.get(text) if macros and macros.is_own(text) else None
            if macro and not macro.parameters:
                text = self._expanded(text) + "{}"
            elif len(text) == 1 and text in "'`\"^%$#_\\":
                text = "\\" + text
            elif text in (",", ";", ":", "!", "@", "/") and 0 < index < len(words) - 1:
                text = " "
            # Nothing is left of a backslash before a space.
            yield " " + text if text[0].isalnum() and re.search(r"[\w.}]$", before) else text
            before = text

    def _expanded(self, latex: str) -> str:
        macros = self._document.macros
        try:
            return spell(macros.expand(tokenize(latex), defines=False)) if macros else latex
        except InputError:
            return latex

    def title(self, typed: str) -> str:
        """A heading or a caption, which may hold formulas and macros."""
        return self._text(self._expanded(typed), has_formulas=True)

    def _text(self, text: str, has_formulas: bool = False) -> str:
        if has_formulas or (self._format == "latex" and re.search(r"(?<!\\)\$|\\ensurem", text)):
            return "".join(
                inline_html(run.tokens) if run.opener else self._plain(spell(run.tokens))
                for run in runs(tokenize(text))
            )
        return self._plain(text)

    def _plain(self, text: str) -> str:
        text = re.sub(r"\s+", " ", MARKER.sub(r"(\1)", text))
        if self._format == "latex":
            text = _ACCENTED.sub(lambda m: m[2] + _ACCENTS[m[1]], _SILENT_COMMAND.sub("", text))
            text = _LATEX_MARKUP.sub(lambda mark: _LATEX_TEXT.get(mark[0], ""), text)
        else:
            text = _LIGHT_MARKUP.sub("", text)
        text = re.sub(r" +(?=[,.)](\W|$))", "", text)
        return escape_html(unicodedata.normalize("NFC", re.sub(r"\((\([^()]*\))\)", r"\1", text)))


def _joined(words: Sequence[str]) -> str:
    """With a space for each line break, which the reader dropped."""
    return "".join(text + " " * (text[-1] not in "([-") for text in words)


def _words_in(text: str) -> set[str]:
    return set(re.findall(r"(?<![\\\w])\w+", text))


def _table_test(table: Table) -> Callable[[Item], bool]:
    """A function that tells whether an item after the table only repeats its content."""
    end = max((cell.end for row in table.rows for cell in row), default=0)
    words = _words_in(table.source.excerpt(table.start, end))

    def is_in_table(item: Item) -> bool:
        if isinstance(item, Words):
            return _words_in(item.text) <= words
        if isinstance(item, Boundary):
            return item.kind in ("paragraph", "item")
        return isinstance(item, Formula) and item.source is table.source and item.start < end

    return is_in_table
