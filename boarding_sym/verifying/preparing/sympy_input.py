"""Claims given as SymPy objects, turned into the trees that the reader would give."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import sympy

from boarding_sym.errors import InputError
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.symbolic import from_sympy
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, constant, number, relation, symbol
from boarding_sym.verifying.claim import Claim

_PROPERTIES = {
    "integer": r"x \in \mathbb{Z}",
    "positive": "x > 0",
    "negative": "x < 0",
    "nonnegative": r"x \ge 0",
    "nonpositive": r"x \le 0",
    "nonzero": r"x \ne 0",
    "even": r"x \text{ even}",
    "odd": r"x \text{ odd}",
}
_condition = cache(read_formula)


def in_trees(claim: Claim) -> Claim:
    """Raises Unsupported for a function that is not known."""
    entries: list[Any] = [claim.formula, *claim.assume, *claim.premises]
    trees = {
        index: _tree(entry) for index, entry in enumerate(entries) if not isinstance(entry, str)
    }
    whole = sympy.Tuple(*(entries[index] for index in trees))
    labels = {entry.base.label for entry in whole.atoms(sympy.Indexed)}
    symbols = sorted(
        (s for s in whole.free_symbols - labels if not isinstance(s, sympy.Indexed)),
        key=sympy.default_sort_key,
    )
    names = [_tree(s).name for s in symbols]
    if len(set(names)) < len(names):
        raise InputError("two different SymPy symbols have the same name")
    read = [trees.get(index, entry) for index, entry in enumerate(entries)]
    first_premise = 1 + len(claim.assume)
    implied = [
        _condition(text).substitute({"x": symbol(name)})
        for letter, name in zip(symbols, names, strict=True)
        for text in _properties(letter)
    ]
    implied += [_space_of(matrix) for matrix in symbols if matrix.is_Matrix]
    implied += [
        relation(_tree(letter), "to", _tree(point))
        for order in whole.atoms(sympy.Order)
        for letter, point in zip(order.variables, order.point, strict=True)
    ]
    roles = {
        name: "vector"
        if s.is_Matrix and s.cols == 1
        else "row vector"
        if s.is_Matrix and s.rows == 1
        else "matrix"
        for s, name in zip(symbols, names, strict=True)
        if not s.is_commutative
    }
    declarations = dict.fromkeys(text for tree in trees.values() for text in _declarations(tree))
    return replace(
        claim,
        formula=to_latex(trees[0]) if 0 in trees else claim.formula,
        tree=trees.get(0),
        assume=(*read[1:first_premise], *implied),
        premises=tuple(read[first_premise:]),
        declare=(
            *declarations,
            *(f"{name}: {role}" for name, role in roles.items()),
            *claim.declare,
        ),
    )


def _space_of(matrix: sympy.MatrixSymbol) -> Node:
    sizes = tuple(_tree(sympy.S(size)) for size in matrix.shape if size != 1)
    return Node("element", (_tree(matrix), Node("space", sizes or (number(1),), "R")))


def _tree(entry: Any) -> Node:
    if isinstance(entry, bool) or entry is sympy.true or entry is sympy.false:
        return read_formula("0 = 0" if entry else "0 = 1")  # SymPy has already settled it
    if not isinstance(entry, sympy.Basic):
        raise InputError(
            f"a formula is a LaTeX string or a SymPy relation, not {type(entry).__name__}"
        )
    if any(s.is_prime or s.is_composite for s in entry.free_symbols):
        raise Unsupported("symbols that are prime or composite are not handled")
    if any(
        p.base.is_negative and p.exp.is_Rational and p.exp.q > 2 for p in entry.atoms(sympy.Pow)
    ):
        raise Unsupported("SymPy's root of a negative number is complex; write it with I")
    try:
        return from_sympy(entry).rewrite(_readable)
    except RecursionError:
        raise Unsupported("the expression is nested too deeply") from None


def _readable(node: Node) -> Node:
    """A symbol may have any name, and must not be read back as anything but one symbol."""
    if node.op != "symbol":
        return node
    try:
        read = read_formula(node.name, Notation(variables=frozenset({node.name})))
    except ReadError:
        read = Node("and")
    label = re.sub(r"[^A-Za-z0-9]", lambda match: f"u{ord(match[0]):x}", node.name)
    return symbol(read.name if read.op == "symbol" else rf"\text{{v({label})}}")


def _properties(letter: sympy.Symbol) -> Iterator[str]:
    known = [kind for kind in _PROPERTIES if getattr(letter, f"is_{kind}")]
    if letter.is_positive or letter.is_negative:
        known = [kind for kind in known if not kind.startswith("non")]
    yield from (_PROPERTIES[kind] for kind in known)
    if letter.is_imaginary:
        yield r"\Re x = 0"
    elif letter.is_complex and not letter.is_real:
        yield r"x \in \mathbb{C}"


def _declarations(tree: Node) -> Iterator[str]:
    for node in tree.walk():
        if node == symbol("I"):
            continue  # the identity, wherever there are matrices
        if node.op == "symbol" and " " not in node.name and "'" not in node.name:
            yield f"{node.name}: variable"
        elif node.op == "apply":
            is_array = node.name.endswith("_")
            yield f"{node.name[:-1]}: array" if is_array else f"{node.name}: function"
        elif node.op == "call" and FUNCTIONS[node.name].letter:
            yield f"{FUNCTIONS[node.name].letter}: standard"
        elif node == constant("gamma"):
            yield r"\gamma: constant"
