"""One formula in LaTeX to its syntax tree."""

import re
from dataclasses import dataclass

from boarding_sym.reading import operators
from boarding_sym.reading.applications import read_named_function
from boarding_sym.reading.derivatives import read_derivative
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.ellipses import DOTS, unread_dots
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.layout import Item, lay_out
from boarding_sym.reading.letters import read_letter
from boarding_sym.reading.notation import Context, Notation
from boarding_sym.reading.numerals import read_number
from boarding_sym.reading.special.forms import read_special_function
from boarding_sym.reading.statements import read_cases, read_statement
from boarding_sym.reading.tokens import ReadError
from boarding_sym.tree import Node

__all__ = ["Notation", "ReadError", "Reading", "read_formula", "read_with_doubts"]

MAX_DEPTH = 120
_FORMS = (
    read_number,
    read_special_function,
    operators.read_differential_fraction,
    read_derivative,
    operators.read_integral,
    operators.read_series,
    operators.read_limit,
    read_named_function,
    read_letter,
    read_cases,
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
    context = Context(notation)
    try:
        row = lay_out(_DELIMITERS.sub(lambda match: " " * len(match[0]), text))
        context.survey(row)
        whole = Item("group", "", 0, len(text) + 1)
        tree = read_statement(Reader((), context, _FORMS, len(text)), row, whole)
    except RecursionError:
        raise ReadError("the formula is nested too deeply", 0) from None
    _limit_depth(tree)
    if DOTS in tree.ops:
        raise unread_dots(next(node for node in tree.walk() if node.op == DOTS))
    _refuse_differentials(context, tree)
    return Reading(tree, tuple(context.doubts.values()))


def _limit_depth(tree: Node) -> None:
    level = [tree]
    for _ in range(MAX_DEPTH):
        level = list({id(arg): arg for node in level for arg in node.args}.values())
    if level:
        raise ReadError(f"operations are nested deeper than the limit of {MAX_DEPTH}", 0)


def _refuse_differentials(context: Context, tree: Node) -> None:
    """In du = 2x dx the d is no factor, and reading it as one would refute a true line."""
    if "d" in context.bare or context.is_variable("d") or "d" not in tree.letters:
        return
    spots = [node.span for node in tree.walk() if node.op == "symbol" and node.name == "d"]
    usual = set(context.differentials) & {*"xyztuvwrs", r"\theta", r"\phi"}
    among_integrals = bool(tree.ops & {"integral", "antiderivative"}) and "d" not in context.called
    if usual and (len(spots) > 1 or (among_integrals and len(set(context.differentials)) > 1)):
        problem = (
            "differentials outside an integral are not read; declare 'd: variable' if d is one"
        )
        raise ReadError(problem, spots[0][0] if spots[0] else 0)
