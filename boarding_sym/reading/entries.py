"""Entries of arrays: a_{ij}, x^{(k)}, u_j^{n+1} and x[n]."""

import re
from dataclasses import replace

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, ReadError, Row, Unfamiliar
from boarding_sym.reading.names import (
    base_name,
    bracketed_order,
    full_name,
    is_mark,
    letters_in,
    script,
    spell,
    subscript_of,
)
from boarding_sym.reading.notation import Context
from boarding_sym.reading.rows import split
from boarding_sym.reading.transposes import primes_transpose
from boarding_sym.tree import Node

_INDEX_LETTERS = frozenset("ijklmn")
_STEP = re.compile(r"([nkmt])(?:[-+](?:\d|1/2|\\frac\{1\}\{2\}))?")


def stem_of(item: Item) -> str:
    """The name of an array without its indices, but with any mark."""
    return (base_name(item) or "") + (script("^", item.sup or ()) if is_mark(item.sup) else "")


def read_entry(reader: Reader, item: Item) -> tuple[Node, Item] | None:
    """The entry that a letter with its scripts is, and the scripts that are left to apply."""
    context, subscript, stem = reader.context, subscript_of(item), stem_of(item)
    if not (subscript or item.sup):
        return None
    is_bound = bool(subscript) and has_bound_index(context, subscript or ())
    # An assumption such as x_i > 0 does not make x_i one number throughout a sum over i.
    if subscript and context.is_variable(full_name(item) or "") and not is_bound:
        return None
    rest = replace(item, sub=None, sup=None if is_mark(item.sup) else item.sup)
    if item.primes and not primes_transpose(context):
        stem, rest = stem + "'" * item.primes, replace(rest, primes=0)
    layout, upper = _upper_index(context, item, stem)
    name = f"{stem}{layout}_"
    if not (upper or is_bound or (subscript and _is_array(context, name, subscript))):
        return None
    try:
        arity = context.arrays.get(name, 0) - bool(upper)
        indices = indices_of(reader, subscript, item, arity) if subscript else []
        indices += [reader.read(row, item) for row in [upper] if row]
    except ReadError as error:
        if not (upper or is_bound):
            return None
        raise Unfamiliar(error.problem, error.position) from None
    return Node("apply", tuple(indices), name), replace(rest, sup=None) if upper else rest


def has_bound_index(context: Context, subscript: Row) -> bool:
    parts = (part for part in split(subscript, ",") if not _is_word(context, part))
    return bool(context.bound) and any(not letters_in(p).isdisjoint(context.bound) for p in parts)


def _is_word(context: Context, row: Row) -> bool:
    """The letters of x_{min} are no indices, and those of a_{ijk} are."""
    if len(row) < 3 or not all(item.kind == "atom" and item.text.isalpha() for item in row):
        return False
    return sum(item.text not in (*context.bound, *"ijkl") for item in row) > 1


def _is_shifted(row: Row) -> bool:
    has_sign = any(item.is_atom("+", "-") for item in row[1:-1])
    return has_sign and bool(letters_in(row)) and not _has_label(row)


def _has_label(row: Row) -> bool:
    return any(item.kind == "text" or item.is_atom(r"\max", r"\min") for item in row)


def _is_array(context: Context, name: str, subscript: Row) -> bool:
    if name in context.notation.functions:
        return not (_has_label(subscript) or _is_word(context, subscript))
    if name not in context.arrays or _has_label(subscript) or _is_word(context, subscript):
        return False
    is_pair = len(subscript) == 2 and all(item.text.isalpha() for item in subscript)
    return not is_pair or context.arrays[name] > 1 or letters_in(subscript) <= _INDEX_LETTERS


def indices_of(reader: Reader, subscript: Row, parent: Item, arity: int) -> list[Node]:
    """``arity`` is the number of indices that the array has elsewhere, or 0."""
    rows = split(subscript, ",")
    first = subscript[0]
    if len(subscript) == 1 and first.kind == "digits" and len(first.text) == arity > 1:
        return [
            Node("number", name=digit, span=(first.start + at, first.start + at + 1))
            for at, digit in enumerate(first.text)
        ]
    is_run = len(subscript) > 1 and all(base_name(p) or p.kind == "digits" for p in subscript)
    if is_run:
        is_multiple = first.kind == "digits" and first.text not in ("0", "1")
        is_defined = f"{stem_of(parent)}_" in reader.context.notation.functions
        is_product = is_multiple or (is_defined and spell(subscript) in ("mn", "nm", "kn", "nk"))
        likely = not is_product or (is_multiple and arity > 1)
        if reader.context.choose("indices", likely, spell(subscript)):
            rows = [(part,) for part in subscript]
    return [reader.read(row, parent) for row in rows]


def _upper_index(context: Context, item: Item, stem: str) -> tuple[str, Row | None]:
    """The layout of an index in the superscript, and that index."""
    if not item.sup or is_mark(item.sup) or stem in ("e", r"\pi"):
        return "", None
    if order := bracketed_order(item):
        others = [bracketed_order(each) for each in context.items if each.text == item.text]
        is_label = len(order) == 1 or bool(item.sub) or context.is_vector(stem)
        is_label |= any(len(other) == 1 for other in others if other)
        name = stem + "^{()}_"
        varies = has_bound_index(context, order) or _is_shifted(order)
        is_array = varies or name in context.arrays or name in context.notation.functions
        is_entry = is_array and context.choose("label", is_label, stem)
        return ("^{()}", order) if is_entry else ("", None)
    if stem + "^{}_" in context.notation.functions or _is_time_level(context, item, stem):
        return "^{}", item.sup
    return "", None


def _is_time_level(context: Context, item: Item, stem: str) -> bool:
    """u^{n+1} is no power in a scheme, which has a step of time or neighbours in space."""
    step = _STEP.fullmatch(spell(item.sup or ()))
    has_time_step = not context.atoms.isdisjoint((r"\Delta t", r"\Delta x"))
    if not step or not (has_time_step or item.sub):
        return False
    twins = [other for other in context.items if other.sup and base_name(other) == base_name(item)]
    has_neighbours = any(_is_shifted(other.sub or ()) for other in twins)
    has_levels = any(_is_shifted(other.sup or ()) for other in twins)
    is_indexed = all(other.sub and not letters_in(other.sub) & {step[1]} for other in twins)
    if stem.startswith(r"\Delta") or not ((has_neighbours and is_indexed) or has_time_step):
        return False
    return context.choose("upper-index", has_neighbours or has_levels or is_indexed, stem)


def read_square_entry(reader: Reader, item: Item, name: str) -> Node | None:
    """x[n - 1], as signal processing writes it."""
    context, fence = reader.context, reader.peek()
    if not fence.is_fence("[]") or fence.sub or item.primes or (item.sup and not is_mark(item.sup)):
        return None
    inside, array = fence.rows[0], f"{name}[]_"
    if array not in context.notation.functions:
        indices = {*_INDEX_LETTERS, *context.bound, "t", "N", "M"}
        is_flat = all(not part.rows and not part.scripted for part in inside)
        is_index = letters_in(inside) <= indices or letters_in(inside[:1]) & {*context.bound}
        if not (inside and is_flat and is_index) or name in context.bare:
            return None
        if context.is_variable(name) or not context.choose("square-index", True, name):
            return None
    reader.take()
    entry = Node("apply", tuple(reader.read(row, fence) for row in split(inside, ",")), array)
    return reader.powered(reader.spanning(item.start, entry), fence)
