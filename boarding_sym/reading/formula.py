"""One formula in LaTeX to its syntax tree."""

import re
from dataclasses import dataclass, replace

from boarding_sym.evaluation.functions import BY_WORD
from boarding_sym.reading import operators
from boarding_sym.reading.applications import read_named_function
from boarding_sym.reading.derivatives import read_derivative, read_differential, read_partial
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.ellipses import DOTS, unread_dots
from boarding_sym.reading.enclosures import read_enclosure
from boarding_sym.reading.entries import stem_of
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.foreign import read_foreign, read_order
from boarding_sym.reading.layout import Item, Row, lay_out
from boarding_sym.reading.letters import read_letter
from boarding_sym.reading.names import base_name, full_name, spell, subscript_of
from boarding_sym.reading.notation import Context, Notation
from boarding_sym.reading.numerals import read_number
from boarding_sym.reading.partials import with_partials
from boarding_sym.reading.probability import read_indicator, read_probability
from boarding_sym.reading.special.evidence import is_dlmf
from boarding_sym.reading.special.forms import read_special_function
from boarding_sym.reading.special.unknowns import note_unknowns
from boarding_sym.reading.statements import read_cases, read_statement
from boarding_sym.reading.tokens import ReadError
from boarding_sym.reading.vectors import (
    read_combination,
    read_composition,
    read_matrix_function,
    read_nabla,
)
from boarding_sym.tree import Node, is_bold

__all__ = ["Notation", "ReadError", "Reading", "as_entry", "read_formula", "read_with_doubts"]

MAX_DEPTH = 120
_FORMS = (
    read_indicator,
    read_number,
    read_probability,
    read_special_function,
    operators.read_differential_fraction,
    read_derivative,
    read_partial,
    read_differential,
    read_composition,
    read_combination,
    read_nabla,
    read_matrix_function,
    read_order,
    operators.read_integral,
    operators.read_series,
    operators.read_limit,
    operators.read_extremum,
    read_foreign,
    read_named_function,
    read_letter,
    read_cases,
    read_enclosure,
)
_DELIMITERS = re.compile(r"^\s*(?:\$+|\\\[|\\\()|(?:\$+|\\\]|\\\))[\s.,]*$")
_PLAIN = Notation()


@dataclass(frozen=True)
class Reading:
    tree: Node
    doubts: tuple[Doubt, ...]


def read_formula(text: str, notation: Notation = _PLAIN) -> Node:
    """An expression or a statement, with spans that are offsets in the text.

    >>> read_formula(r"\\sin 2x").args[0].op
    'mul'
    """
    return read_with_doubts(text, notation).tree


def read_with_doubts(text: str, notation: Notation = _PLAIN) -> Reading:
    try:
        row = lay_out(_DELIMITERS.sub(lambda match: " " * len(match[0]), text))
        context = Context(notation)
        context.survey(row)
        context.arrays = _listed_arrays(context)
        tree = _read_row(row, context, len(text))
        if _learn(context, tree):
            tree = _read_row(row, context, len(text))
    except RecursionError:
        raise ReadError("the formula is nested too deeply", 0) from None
    if DOTS in tree.ops:
        raise unread_dots(next(node for node in tree.walk() if node.op == DOTS))
    if is_dlmf(context):
        note_unknowns(context, tree)
    return Reading(with_partials(tree, context), tuple(context.doubts.values()))


def as_entry(name: Node, indices: int = 0) -> Node | None:
    """A symbol such as A_{ij} as the entry of an array, if its subscript can be indices.

    ``indices`` says how many the array has, which tells A_{12} from the twelfth entry.

    >>> entry = as_entry(read_formula("A_{12}"), 2)
    >>> entry.name, [index.name for index in entry.args]
    ('A_', ['1', '2'])
    """
    try:
        row = lay_out(name.name)
        if name.op != "symbol" or len(row) != 1:
            return None
        arrays = {f"{stem_of(row[0])}{layout}_": indices for layout in ("", "^{()}")}
        context = Context(_PLAIN, arrays=arrays)
        context.survey(row)
        context.indices.add("i")
        entry = _read_row(row, context, len(name.name))
    except ReadError:
        return None
    if entry.op != "apply":
        return None
    return replace(entry.rewrite(lambda node: replace(node, span=None)), span=name.span)


def _read_row(row: Row, context: Context, length: int) -> Node:
    whole = Item("group", "", 0, length + 1)
    tree = read_statement(Reader((), context, _FORMS, length), row, whole)
    _limit_depth(tree)
    return tree


def _listed_arrays(context: Context) -> dict[str, int]:
    """Around an ellipsis, x_1 and x_n are entries of one array."""
    if r"\ldots" not in context.atoms:
        return {}
    subscripts: dict[str, set[str]] = {}
    for item in context.items:
        if full_name(item) and (subscript := subscript_of(item)):
            subscripts.setdefault(f"{stem_of(item)}_", set()).add(spell(subscript))
    return {name: 0 for name, seen in subscripts.items() if len(seen) > 1}


def _learn(context: Context, tree: Node) -> bool:
    """Note what the first reading shows of the whole formula. Is a second one needed?"""
    context.reads_differentials = _has_differentials(context, tree)
    return context.reads_differentials


def _limit_depth(tree: Node) -> None:
    level = [tree]
    for _ in range(MAX_DEPTH):
        level = list({id(arg): arg for node in level for arg in node.args}.values())
    if level:
        raise ReadError(f"operations are nested deeper than the limit of {MAX_DEPTH}", 0)


def _has_differentials(context: Context, tree: Node) -> bool:
    """In du = 2x dx the d is no factor, and reading it as one would refute a true line."""
    if "d" not in context.atoms or context.is_variable("d"):
        return False
    spots = [node for node in tree.walk() if node.op in ("symbol", "apply") and node.name == "d"]
    operands = [
        following
        for item, following in context.neighbours
        if item.is_atom("d")
        and not item.sub
        and (full_name(following) or following.rows or following.text[1:] in BY_WORD)
    ]
    lone = sum(item.is_atom("d") and not item.sub for item in context.items) - len(operands)
    in_derivatives = sum(node.op == "derivative" for node in tree.walk())
    if not spots or lone > in_derivatives or any(len(node.args) > 1 for node in spots):
        return False
    if any(_is_volume_element(*pair) for pair in context.neighbours):
        return context.choose("differential", True)
    letters = set(context.differentials)
    is_usual = bool(letters & {*"xyztuvwrs", r"\theta", r"\phi"})
    is_among_calculus = bool(
        tree.ops & {"integral", "antiderivative", "derivative", "integral_over"}
    )
    is_varied = len(letters) > 1 and (len(spots) > 1 or is_among_calculus)
    if not (is_varied or (is_usual and len(spots) > 1)):
        return False
    return context.choose("differential", is_usual or any(name[-1].isupper() for name in letters))


def _is_volume_element(item: Item, following: Item) -> bool:
    """As d^3 p is, of a position, a momentum or a velocity."""
    is_raised = item.is_atom("d") and spell(item.sup or ()) in ("3", "4") and not following.sup
    name = base_name(following) or ""
    return is_raised and (name in (*"xrpkqv",) or is_bold(name))
