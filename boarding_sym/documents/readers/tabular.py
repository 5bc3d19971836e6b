"""Printed tables, as rows of cells."""

import re
from collections.abc import Iterator, Sequence

from boarding_sym.documents.decorations import LABEL, without_looks
from boarding_sym.documents.items import Cell, Table
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import SPACES, Cursor, TexToken, spell
from boarding_sym.errors import InputError

MAX_SPAN = 100

_RULES = re.compile(r"\\(?:h|c|hdash|hh|X?h)line|\\(?:top|mid|cmid|bottom|special)rule|\\tableline")
# What may stand between two rows, with the number of its arguments.
_BETWEEN_ROWS = {
    r"\cline": 1, r"\hhline": 1, r"\Xhline": 1, r"\cmidrule": 1, r"\specialrule": 3,
    r"\addlinespace": 0, r"\noalign": 1, r"\rowcolor": 1, r"\caption": 1, r"\label": 1,
    r"\endhead": 0, r"\endfirsthead": 0, r"\endfoot": 0, r"\endlastfoot": 0,
}  # fmt: skip
_ROW_ENDS = ("\\\\", r"\tabularnewline", r"\cr")
_FONTS = {r"\bf", r"\bfseries", r"\it", r"\itshape", r"\em", r"\centering", r"\boldmath"}
_EMPHASES = {r"\textbf", r"\textit", r"\emph", r"\underline", r"\thead", r"\makecell", r"\colhead"}
_MATH_MARKS = {"$", r"\(", r"\)"}


def latex_table(
    source: Source, tokens: Sequence[TexToken], macros: Macros | None, caption: str = ""
) -> Table | None:
    r"""The tokens run from ``\begin`` to ``\end``. Without macros, they are expanded already."""
    cursor = Cursor(tokens[:-1])
    opener = cursor.take()
    if re.search(r"tabular[*xy]\}", opener.text):  # these take a width first
        cursor.argument()
    cursor.option()
    columns = spell(cursor.argument())
    in_math = opener.text == r"\begin{array}" or bool(re.search(r">\{ ?(\$|\\\()", columns))
    rows, rules = list[tuple[Cell, ...]](), set[int]()
    while cursor.peek():
        if _skip_between_rows(cursor):
            rules.add(len(rows))
        row = [
            cell
            for typed in _row(cursor)
            for cell in _spanned_cells(source, typed, macros, in_math, cursor.end)
        ]
        if any(cell.tokens for cell in row):
            rows.append(tuple(row))
    return Table(source, opener.start, tuple(rows), tuple(sorted(rules)), caption) if rows else None


def array_table(source: Source, start: int, tokens: Sequence[TexToken]) -> Table | None:
    """A display is a table if it is one array with a rule in it."""
    texts = [token.text for token in tokens]
    if r"\hline" not in texts or texts.count(r"\begin{array}") != 1 or r"\end{array}" not in texts:
        return None
    first, last = texts.index(r"\begin{array}"), texts.index(r"\end{array}")
    if first > last or any(text not in SPACES for text in texts[:first]):
        return None
    return latex_table(source, tokens[first : last + 1], None)


def _skip_between_rows(cursor: Cursor) -> bool:
    """Pass over what precedes the first cell of a row. Is there a rule in it?"""
    has_rule = False
    while (name := cursor.peek()) in _BETWEEN_ROWS or _RULES.fullmatch(name):
        has_rule = has_rule or bool(_RULES.fullmatch(name))
        cursor.accept(name)
        if name.endswith(("rule", "space", "color", "caption")):
            cursor.option()
        if name == r"\cmidrule" and cursor.accept("("):
            cursor.until(")")
        for _ in range(_BETWEEN_ROWS.get(name, 0)):
            cursor.argument()
    return has_rule


def _row(cursor: Cursor) -> Iterator[list[TexToken]]:
    cell, depth = list[TexToken](), 0
    while cursor:
        token = cursor.take()
        if depth <= 0 and token.text in _ROW_ENDS:
            if cursor.peek(past=()) == "[":
                cursor.option()
            break
        if depth <= 0 and token.text == "&":
            yield cell
            cell = []
            continue
        depth += token.text == "{" or token.text.startswith(r"\begin{")
        depth -= token.text == "}" or token.text.startswith(r"\end{")
        cell.append(token)
    yield cell


def _spanned_cells(
    source: Source, typed: list[TexToken], macros: Macros | None, in_math: bool, at: int
) -> list[Cell]:
    cursor, span = Cursor(typed), 1
    if cursor.accept(r"\multicolumn"):
        count, _, typed = spell(cursor.argument()).strip(), cursor.argument(), cursor.argument()
        span = int(count) if re.fullmatch("[1-9][0-9]?", count) else 1
    elif cursor.accept(r"\multirow"):
        cursor.option()
        _, _, typed = cursor.argument(), cursor.argument(), cursor.argument()
    return make_cells(source, typed, macros, at, in_math, span)


def make_cells(
    source: Source,
    typed: Sequence[TexToken],
    macros: Macros | None,
    at: int,
    in_math: bool = False,
    span: int = 1,
) -> list[Cell]:
    """A cell, and an empty one for each further column that it spans. ``at`` places the empty."""
    visible = [token for token in typed if token.text != " "]
    start, end = (visible[0].start, max(t.end for t in visible)) if visible else (at, at)
    try:
        tokens = list(typed) if macros is None else macros.expand(typed, defines=False)
    except InputError:
        tokens = list(typed)
    tokens, is_math = _content(tokens, in_math)
    span = max(1, min(span, MAX_SPAN))
    cell = Cell(source, start, end, source.excerpt(start, end), tuple(tokens), is_math, span)
    return [cell, *[Cell(source, end, end, "", (), False)] * (span - 1)]


def _content(tokens: list[TexToken], in_math: bool) -> tuple[list[TexToken], bool]:
    """A cell without its looks, and whether all of it is mathematics."""
    cursor, kept, is_math = Cursor(without_looks(tokens)), list[TexToken](), True
    while cursor:
        token = cursor.take()
        if token.text in _MATH_MARKS:
            in_math = not in_math
        elif token.text in _EMPHASES or (token.text == "{" and not kept and not in_math):
            cursor.put_back([token] if token.text == "{" else [])
            cursor.put_back(cursor.argument())
        elif token.text == r"\cellcolor":
            cursor.option()
            cursor.argument()
        elif token.text not in _FONTS and not token.text.startswith(LABEL):
            if kept or token.text not in SPACES:
                kept.append(token)
            is_math = is_math and (in_math or token.text in SPACES)
    while kept and kept[-1].text in SPACES:
        kept.pop()
    return kept, is_math and bool(kept)
