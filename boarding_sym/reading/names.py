"""The names of variables, spelled one way however they were typed."""

import re
from collections.abc import Callable

from boarding_sym.reading.layout import Item, Row, is_letter, walk
from boarding_sym.reading.spellings import commands
from boarding_sym.tree import HOLE

ACCENTS = tuple(
    commands("tilde hat bar dot ddot dddot ddddot check breve underline vec mathring acute grave")
)
FONTS = tuple(commands("mathcal mathscr mathfrak mathbb mathbf mathsf mathtt"))
MARKS = (
    *"*+-",
    *commands("star # sharp flat bullet perp parallel uparrow downarrow updownarrow ddagger pm mp"),
    *commands("max min oplus ominus odot diamond"),
)
_MODIFIERS = frozenset(ACCENTS + FONTS)
KEYWORDS = {
    "and": "and",
    "or": "or",
    "otherwise": "otherwise",
    "else": "otherwise",
    "elsewhere": "otherwise",
    **dict.fromkeys(["if", "for", "when", "where", "for all", "provided", "whenever"], "if"),
}
_ENDS_IN_COMMAND = re.compile(r"\\[a-zA-Z]+$")
_UNITS = frozenset("cm mm km kg ft in lb lbs mph rad deg sec Hz eV mol mL ms yd gal hr".split())


def keyword(item: Item) -> str | None:
    if item.kind == "text":
        return KEYWORDS.get(item.text.strip(" ,.").lower())
    return {r"\land": "and", r"\lor": "or"}.get(item.text) if item.kind == "atom" else None


def base_name(item: Item) -> str | None:
    """The name of an item without its scripts, if it is a letter or a label."""
    if item.kind == "atom":
        return item.text if is_letter(item.text) else None
    if item.kind == "text":
        if keyword(item) or item.text != item.text.strip() or item.text in _UNITS:
            return None
        if re.fullmatch("[a-zA-Z]+", item.text):
            return item.text if len(item.text) == 1 else rf"\mathrm{{{item.text}}}"
        return rf"\text{{{item.text}}}" if re.search("[a-zA-Z]", item.text) else None
    if item.kind == "command" and item.text in _MODIFIERS and len(item.rows[0]) == 1:
        inner = item.rows[0][0]
        is_vector = inner.kind == "digits" and item.text in (r"\mathbf", r"\mathbb", r"\vec")
        name = inner.text if is_vector and inner.text in ("0", "1") else base_name(inner)
        if name and inner.sup is None and not inner.primes and not (inner.sub and item.sub):
            return f"{item.text}{{{name}}}"
    return None


def subscript_of(item: Item) -> Row | None:
    """An accent may cover the subscript or not: both spell the same name."""
    if item.sub is None and item.kind == "command" and item.text in _MODIFIERS and item.rows[0]:
        return subscript_of(item.rows[0][0])
    return item.sub


def is_mark(superscript: Row | None) -> bool:
    """Whether a superscript is part of a name: a star, an arrow, an upright word or a [1]."""
    return bool(superscript) and all(
        not item.scripted and (item.is_atom(*MARKS) or _is_label(item))
        for item in superscript or ()
    )


def _is_label(item: Item) -> bool:
    is_numbering = item.is_fence("[]") and len(item.rows[0]) == 1
    return is_numbering or (item.kind == "text" and len(item.text.strip()) > 1)


def word_of(item: Item) -> str:
    """The upright word that an item spells, or the letter under its font."""
    if item.kind == "command" and item.text in FONTS:
        return "".join(part.text for part in item.rows[0] if not part.scripted)
    return item.text.strip() if item.kind == "text" else ""


def power_of(item: Item) -> Row | None:
    return None if is_mark(item.sup) else item.sup


def bracketed_order(item: Item) -> Row | None:
    """The n of a superscript (n)."""
    row = item.sup or ()
    is_order = len(row) == 1 and row[0].is_fence("()") and not row[0].scripted
    return row[0].rows[0] if is_order else None


def full_name(item: Item) -> str | None:
    """The name with its subscript and any mark such as a star, but without a power."""
    name = base_name(item)
    if name is None:
        return None
    if subscript := subscript_of(item):
        name += script("_", subscript)
    return name + script("^", item.sup) if item.sup and is_mark(item.sup) else name


def script(mark: str, row: Row) -> str:
    text = spell(row, keeps_words=mark == "^")
    return mark + (text if len(text) == 1 else f"{{{text}}}")


def spell(row: Row, keeps_words: bool = False, hole: Callable[[Item], Item] | None = None) -> str:
    """A row as compact LaTeX, in which upright and italic letters are the same.

    ``hole`` may put another item in the place of each, at any depth.
    """
    text = ""
    for item in map(hole, row) if hole else row:
        part = _spell_core(item, keeps_words, hole) + "'" * item.primes
        for mark, inner in (("_", item.sub), ("^", item.sup)):
            if inner:
                spelled = spell(inner, keeps_words, hole)
                part += mark + (spelled if len(spelled) == 1 and not hole else f"{{{spelled}}}")
        runs_on = part[:1].isalpha() or part[:1] == HOLE
        text += f" {part}" if runs_on and _ENDS_IN_COMMAND.search(text) else part
    return text


def _spell_core(item: Item, keeps_words: bool, hole: Callable[[Item], Item] | None) -> str:
    if hole and item.rows and (name := base_name(item)):
        return name
    rows = [spell(row, keeps_words, hole) for row in item.rows]
    if item.kind == "fence":
        return _spell_fence(item.text, rows[0], hole is not None)
    if item.kind == "matrix":
        return _spell_fence(item.text, _spell_fence("arrayarray", rows[0], True), True)
    if item.kind == "text":
        if keeps_words and len(item.text) > 1 and item.text.isalpha():
            return rf"\{'operatorname' if item.is_operator else 'mathrm'}{{{item.text}}}"
        return item.text if item.text.isalnum() else rf"\text{{{item.text}}}"
    if item.is_atom(r"\min", r"\max") and not keeps_words:
        return item.text[1:]
    if item.kind == "group":
        return f"{{{rows[0]}}}" if item.scripted or (hole and len(item.rows[0]) > 1) else rows[0]
    if item.text == r"\sqrt" and len(rows) == 2:
        return rf"\sqrt[{rows[1]}]{{{rows[0]}}}"
    if brackets := re.fullmatch(r"\\genfrac(\\?.)?(\\?.)?", item.text):
        return rf"\genfrac{{{brackets[1] or ''}}}{{{brackets[2] or ''}}}{{0pt}}{{}}" + "".join(
            f"{{{row}}}" for row in rows
        )
    return item.text + "".join(f"{{{row}}}" for row in rows)


def _spell_fence(brackets: str, inside: str, is_sized: bool) -> str:
    if brackets in ("arrayarray", "casescases"):
        name = "cases" if brackets[0] == "c" else "matrix"
        return rf"\begin{{{name}}}{inside}\end{{{name}}}"
    opener, closer = re.findall(r"\\[lr](?:floor|ceil|angle)|\\.|array|cases|.", brackets)[:2]
    if {opener, closer} & {".", "|"} and (is_sized or "." in brackets):
        opener, closer = rf"\left{opener}", rf"\right{closer}"
    return opener + " " * opener[-1].isalpha() + inside + closer


def letters_in(row: Row) -> set[str]:
    """The names in a row at any depth, without their scripts."""
    return {name for inner in walk(row) for item in inner if (name := base_name(item))}
