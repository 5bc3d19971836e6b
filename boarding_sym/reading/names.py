"""The names of variables, spelled one way however they were typed."""

import re

from boarding_sym.reading.layout import Item, Row, is_letter

ACCENTS = (r"\tilde", r"\hat", r"\bar", r"\dot", r"\ddot", r"\check", r"\breve", r"\underline")
FONTS = (r"\mathcal", r"\mathscr", r"\mathfrak", r"\mathbb")
MARKS = ("*", r"\star", "+", "-", r"\dagger")
KEYWORDS = {
    "and": "and",
    "or": "or",
    "otherwise": "otherwise",
    "else": "otherwise",
    "elsewhere": "otherwise",
    **dict.fromkeys(["if", "for", "when", "where", "for all", "provided", "whenever"], "if"),
}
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
    if item.kind == "command" and item.text in ACCENTS + FONTS and len(item.rows[0]) == 1:
        inner = item.rows[0][0]
        name = base_name(inner)
        if name and inner.sup is None and not inner.primes:
            return f"{item.text}{{{name}}}"
    return None


def subscript_of(item: Item) -> Row | None:
    """An accent may cover the subscript or not: both spell the same name."""
    if item.sub is None and item.kind == "command" and item.text in ACCENTS + FONTS:
        return subscript_of(item.rows[0][0])
    return item.sub


def is_mark(superscript: Row | None) -> bool:
    return bool(superscript) and all(item.is_atom(*MARKS) for item in superscript or ())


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
    text = spell(row)
    return mark + (text if len(text) == 1 else f"{{{text}}}")


def spell(row: Row) -> str:
    """A row as compact LaTeX, in which upright and italic letters are the same."""
    text = ""
    for item in row:
        part = _spell_core(item)
        part += "'" * item.primes
        part += script("_", item.sub) if item.sub else ""
        part += script("^", item.sup) if item.sup else ""
        text += f" {part}" if re.search(r"\\[a-zA-Z]+$", text) and part[:1].isalpha() else part
    return text


def _spell_core(item: Item) -> str:
    if item.kind == "fence":
        return f"{item.text[0]}{spell(item.rows[0])}{item.text[-1]}"
    if item.kind == "text":
        return item.text if item.text.isalnum() else rf"\text{{{item.text}}}"
    if item.is_atom(r"\min", r"\max"):
        return item.text[1:]
    if item.kind == "group":
        return spell(item.rows[0])
    return item.text + "".join(f"{{{spell(row)}}}" for row in item.rows)
