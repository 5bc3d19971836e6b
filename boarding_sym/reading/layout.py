"""Tokens to rows of items, the way TeX sees a formula: brackets, fractions and scripts.

What the items mean depends on context (is d a differential? where does the argument of sin
end?), which no LALR grammar can know, so that is left to ``expressions``.
"""

from dataclasses import replace
from functools import cache, lru_cache

import lark

from boarding_sym.reading.brackets import with_norms
from boarding_sym.reading.fonts import in_font, with_fonts
from boarding_sym.reading.items import MAX_NESTING, Item, ReadError, Row, Token, is_letter
from boarding_sym.reading.tokens import tokenize

__all__ = ["Item", "Row", "is_letter", "lay_out", "walk"]

GRAMMAR = """
row: item*
item: nucleus script*
script: SUB argument | SUP argument | PRIME
?nucleus: argument | fence
?argument: atom | group | command | root
atom: ATOM | TEXT | OPERATOR
group: LBRACE row RBRACE
fence: OPEN row CLOSE
command: UNARY argument | BINARY argument argument
root: ROOT row CLOSE argument
%declare ATOM TEXT OPERATOR LBRACE RBRACE OPEN CLOSE UNARY BINARY ROOT SUB SUP PRIME
"""
_TRANSPARENT = (r"\boxed", r"\underbrace", r"\overbrace", r"\smash", r"\cancel")
_MATRIX_FENCES = ("()", "[]", r"\{\}", "||", r"\|\|")
_ANNOTATIONS = (r"\overset", r"\stackrel", r"\underset")
# The letters that take scripts on their left as well as on their right.
_PRESCRIPTED = ("F", r"\phi", r"\varphi", r"\psi", r"\Phi", r"\Psi", "C", "P", "H", "W", r"\mathbf")


def _compound(kind: str, text: str, first: Token, end: int, rows: tuple[Row, ...]) -> Item:
    depth = 1 + max((item.depth for row in rows for item in row), default=0)
    if depth > MAX_NESTING:
        raise ReadError(f"nesting is deeper than the limit of {MAX_NESTING}", first.start)
    return Item(kind, text, first.start, end, rows, gap=first.gap, core_end=end, depth=depth)


def _contents(argument: Item) -> Row:
    return argument.rows[0] if argument.kind == "group" else _join_digits([argument])


@lark.v_args(inline=True)
class _Items(lark.Transformer):
    def row(self, *items: Item) -> Row:
        printed = (part for item in items for part in _as_printed(item))
        visible = [i for i in printed if i.kind != "group" or i.rows[0] or i.scripted]
        row = _join_digits(_join_increments(with_norms(with_fonts(_join_scripts(visible)))))
        for index, item in enumerate(row):
            if item.is_atom(r"\over", r"\choose"):
                name = r"\frac" if item.text == r"\over" else r"\binom"
                first = Token("BINARY", name, row[0].start, item.end)
                return (
                    _compound("command", name, first, row[-1].end, (row[:index], row[index + 1 :])),
                )
        return row

    def atom(self, token: lark.Token) -> Item:
        kind = "atom" if token.type == "ATOM" else "text"
        item = _compound(kind, token.value.text, token.value, token.value.end, ())
        return replace(item, is_operator=True) if token.type == "OPERATOR" else item

    def group(self, opener: lark.Token, row: Row, closer: lark.Token) -> Item:
        return _compound("group", "", opener.value, closer.value.end, (row,))

    def fence(self, opener: lark.Token, row: Row, closer: lark.Token) -> Item:
        brackets = opener.value.text + closer.value.text
        if brackets in _MATRIX_FENCES and len(row) == 1 and row[0].is_fence("arrayarray"):
            return _compound("matrix", brackets, opener.value, closer.value.end, row[0].rows)
        return _compound("fence", brackets, opener.value, closer.value.end, (row,))

    def command(self, name: lark.Token, *arguments: Item) -> Item:
        text, end = name.value.text, arguments[-1].end
        if text in _ANNOTATIONS and len(base := _contents(arguments[1])) == 1:
            annotated = _annotated(text, _contents(arguments[0]), base[0])
            if annotated:
                return replace(annotated, start=name.value.start, end=end, gap=name.value.gap)
        if text in (r"\mathbf", r"\substack"):
            row = _contents(arguments[0])
            row = in_font(row, text) if text == r"\mathbf" else row
            return _compound("group", "bare", name.value, end, (row,))
        rows = tuple(map(_contents, arguments))
        return _compound("command", name.value.text, name.value, arguments[-1].end, rows)

    def root(self, opener: lark.Token, index: Row, _: lark.Token, radicand: Item) -> Item:
        rows = (_contents(radicand), index)
        return _compound("command", r"\sqrt", opener.value, radicand.end, rows)

    def script(self, mark: lark.Token, argument: Item | None = None) -> tuple[Token, Item | None]:
        return mark.value, argument

    def item(self, nucleus: Item, *scripts: tuple[Token, Item | None]) -> Item:
        if nucleus.kind == "command" and nucleus.text in _TRANSPARENT:
            if "brace" in nucleus.text and scripts:
                nucleus, scripts = replace(nucleus, end=(scripts[0][1] or nucleus).end), scripts[1:]
            nucleus = replace(nucleus, kind="fence", text="()")
        for mark, argument in scripts:
            nucleus = _attach(nucleus, mark, argument)
        if nucleus.kind == "group" and len(nucleus.rows[0]) == 1:
            return _unwrap(nucleus)
        return nucleus


def _as_printed(item: Item) -> Row:
    """Braces do not print, so the exponent of {x + 1}^2 stands on the 1."""
    row = item.rows[0] if item.kind == "group" and item.sup and not item.sub else ()
    if not any(inner.is_atom("+", "-") for inner in row[1:-1]) or row[-1].sup or item.primes:
        return (item,)
    return (*row[:-1], replace(row[-1], sup=item.sup, end=item.end))


def _annotated(command: str, note: Row, base: Item) -> Item | None:
    """A remark on a relation is dropped, and one under an operator is its subscript."""
    if base.is_operator or base.is_atom(r"\max", r"\min", r"\lim", r"\sum", r"\prod", r"\int"):
        return replace(base, sub=note) if command == r"\underset" else replace(base, sup=note)
    if base.is_atom("=") and [part.text for part in note] in (["d"], ["D"], ["law"]):
        return replace(base, text=r"\eqdist")
    is_sign = base.kind == "atom" and not (is_letter(base.text) or _is_digit(base))
    return base if is_sign else None


def _join_scripts(items: list[Item]) -> list[Item]:
    """Scripts on an empty group belong to what stands before it, as in x_1{}^2."""
    row: list[Item] = []
    for item, following in zip(items, [*items[1:], None], strict=False):
        if not (row and item.kind == "group" and not item.rows[0]):
            row.append(item)
            continue
        last = row[-1]
        is_operand = last.kind != "atom" or is_letter(last.text) or last.text in "0123456789|"
        leads = following is not None and following.text in _PRESCRIPTED and following.sub
        is_taken = (item.sub and last.sub) or (item.sup and last.sup)
        if leads or not is_operand or (is_taken and item.sub):
            row.append(item)
            continue
        if is_taken:
            last = Item(
                "group", "", last.start, last.end, ((last,),), gap=last.gap, core_end=last.end
            )
        sub, sup, primes = last.sub or item.sub, last.sup or item.sup, last.primes + item.primes
        row[-1] = replace(last, end=item.end, sub=sub, sup=sup, primes=primes)
    return row


def _attach(item: Item, mark: Token, argument: Item | None) -> Item:
    if argument is None:
        return replace(item, primes=item.primes + 1, end=mark.end)
    row = _contents(argument)
    while row and mark.kind == "SUP" and _is_prime(row[0]):
        item, row = replace(item, primes=item.primes + max(row[0].primes, 1)), row[1:]
    if not row:
        return replace(item, end=argument.end)
    if (item.sub if mark.kind == "SUB" else item.sup) is not None:
        raise ReadError("a double script is ambiguous", mark.start)
    item = replace(item, end=argument.end, depth=max(item.depth, argument.depth + 1))
    return replace(item, sub=row) if mark.kind == "SUB" else replace(item, sup=row)


def _is_prime(item: Item) -> bool:
    is_empty = item.kind == "group" and not (item.rows[0] or item.sub or item.sup)
    return item.is_atom(r"\prime") or (is_empty and item.primes > 0)


def _unwrap(group: Item) -> Item:
    """Braces round a single item change nothing, unless both carry the same script."""
    inner = group.rows[0][0]
    if (inner.sub and group.sub) or (inner.sup and (group.sup or group.primes)):
        return group
    return replace(
        inner,
        start=group.start,
        end=group.end,
        core_end=inner.core_end if inner.scripted else group.core_end,
        gap=group.gap,
        braced=not group.text,
        sub=group.sub if inner.sub is None else inner.sub,
        sup=group.sup if inner.sup is None else inner.sup,
        primes=group.primes + inner.primes,
    )


def _join_increments(items: list[Item]) -> list[Item]:
    """A capital delta before a letter is part of its name."""
    row: list[Item] = []
    for item in items:
        follows = row and row[-1].is_atom(r"\Delta") and not row[-1].scripted
        if follows and item.kind == "atom" and is_letter(item.text):
            delta = row.pop()
            item = replace(item, text=rf"\Delta {item.text}", start=delta.start, gap=delta.gap)
        row.append(item)
    return row


def _is_digit(item: Item) -> bool:
    return item.kind == "atom" and len(item.text) == 1 and item.text in "0123456789"


def _join_digits(items: list[Item]) -> Row:
    """Make one item of each number, across the spaces and commas that group its digits."""
    row: list[Item] = []
    index = 0
    while index < len(items):
        item = items[index]
        leads = item.is_atom(".") and index + 1 < len(items) and _is_digit(items[index + 1])
        if not (_is_digit(item) or leads):
            row.append(item)
            index += 1
            continue
        digits, last, index = item.text, item, index + 1
        while not last.scripted and (step := _continuation(items, index, digits)):
            last = items[index + step - 1]
            digits, index = digits + last.text, index + step
        row.append(replace(last, kind="digits", text=digits, start=item.start, gap=item.gap))
    return tuple(row)


def _continuation(items: list[Item], index: int, digits: str) -> int:
    """How many items at the index carry a number on by one character; 0 if it has ended."""
    if index >= len(items):
        return 0
    item = items[index]
    run = 0
    while index + run + 1 < len(items) and run < 5 and _is_digit(items[index + run + 1]):
        if items[index + run + 1].gap not in ("", "blank" if run == 0 else ""):
            break
        run += 1
    if _is_digit(item):
        is_group = run == 2 or (run == 4 and item.gap == "thin")  # handbooks group by five
        return int(not item.gap or (item.gap != "wide" and ("." in digits or is_group)))
    if item.is_atom("."):
        return int("." not in digits and run > 0)
    return 2 if item.is_atom("{,}") and run == 3 and "." not in digits else 0


@cache
def _parser() -> lark.Lark:
    return lark.Lark(GRAMMAR, start="row", parser="lalr", lexer="basic", transformer=_Items())


@lru_cache(maxsize=512)
def lay_out(text: str) -> Row:
    parser = _parser().parse_interactive("")
    token = Token("ATOM", "", 0, 0)
    try:
        for token in tokenize(text):
            parser.feed_token(_wrap(token))
        token = Token("$END", "the end", len(text), len(text))
        return parser.feed_token(_wrap(token))
    except lark.UnexpectedInput:
        found = token.text if token.kind == "$END" else f"'{token.text}'"
        raise ReadError(f"something is missing before {found}", token.start) from None


def _wrap(token: Token) -> lark.Token:
    wrapped = lark.Token(token.kind, token.text)
    wrapped.value = token
    return wrapped


def walk(row: Row) -> list[Row]:
    """The row and every row inside it."""
    inner = [r for item in row for r in (*item.rows, item.sub, item.sup) if r]
    return [row, *(deeper for r in inner for deeper in walk(r))]
