"""SymPy's integrals, sums and limits. They assume generic parameters, and are sometimes wrong."""

from collections.abc import Iterator
from dataclasses import replace

import sympy

from boarding_sym.evaluation.symbolic import from_sympy, to_sympy
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, conjuncts, number, relation
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.algebra import algebraic_argument
from boarding_sym.verifying.proving.argument import Argument, Route
from boarding_sym.verifying.proving.differentiation import passes_under_operators

SYMPY_WORK = 5_000_000


def prove_by_closed_forms(goal: Goal, work: int) -> Argument | None:
    derivatives = (node.args for node in goal.target.walk() if node.op == "derivative")
    if not all(passes_under_operators(body, variable.name) for body, variable, _ in derivatives):
        return None
    for sides, difference in SympyBudget(work=SYMPY_WORK).each(_rewritten_differences(goal)):
        if rest := _settled(goal, difference, work):
            return Argument(goal, Route.CLOSED_FORMS, (rest,), sides=sides)
    return None


def worked_out_sides(argument: Argument) -> tuple[Node, ...]:
    """The closed forms that SymPy gave, in the claim's own letters. Raises Unsupported."""
    plain = _plain_letters(
        {name: _symbol_for(argument.goal, name) for name in argument.goal.letters}
    )
    return tuple(from_sympy(side.xreplace(plain)) for side in argument.sides)


def _plain_letters(
    symbols: dict[str, tuple[sympy.Symbol, sympy.Expr]],
) -> dict[sympy.Symbol, sympy.Expr]:
    return {symbol: sympy.Symbol(name) - shift for name, (symbol, shift) in symbols.items()}


def _symbol_for(goal: Goal, name: str) -> tuple[sympy.Symbol, sympy.Expr]:
    """A symbol and the shift that makes it the letter: SymPy can only assume bounds of zero."""
    if name in goal.letters_in("C"):
        return sympy.Symbol(name), sympy.S.Zero
    is_whole = name in goal.letters_in("N", "Z")
    facts = {"integer" if is_whole else "real": True}
    bounds = [*_bounds_on(goal, name), *[(sympy.S.Zero, ">=")] * (name in goal.letters_in("N"))]
    usable = (pair for pair in bounds if (pair[0].is_Integer if is_whole else pair[0].is_Rational))
    if lower := [(bound, sign == ">") for bound, sign in usable if sign in (">", ">=")]:
        least, is_strict = max(lower)
        facts["positive" if is_strict else "nonnegative"] = True
        return sympy.Symbol(name, **facts), least
    if (0, "!=") in bounds:
        facts["nonzero"] = True
    return sympy.Symbol(name, **facts), sympy.S.Zero


def _bounds_on(goal: Goal, name: str) -> Iterator[tuple[sympy.Expr, str]]:
    mirror = {"<": ">", "<=": ">=", "!=": "!="}
    for condition in (part for c in goal.domain for part in conjuncts(c) if part.op == "relation"):
        left, right = condition.args
        if left == Node("symbol", name=name) and not right.letters:
            yield to_sympy(right), condition.name
        elif right == Node("symbol", name=name) and not left.letters and condition.name in mirror:
            yield to_sympy(left), mirror[condition.name]


def _rewritten_differences(goal: Goal) -> Iterator[tuple[tuple[sympy.Expr, ...], Node]]:
    symbols = {name: _symbol_for(goal, name) for name in sorted(goal.letters)}
    forward = {name: symbol + shift for name, (symbol, shift) in symbols.items()}
    plain = _plain_letters(symbols)
    left, right = (to_sympy(side, forward, goal.is_complex).doit() for side in goal.target.args)
    if left == right:
        yield (left, right), number(0)
    difference = left - right
    operators = (sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit)
    undone = difference.has(*operators) and not difference.has(sympy.Piecewise)
    for rewrite in (sympy.expand_func,) if undone else (sympy.expand_func, sympy.simplify):
        try:
            yield (left, right), from_sympy(rewrite(difference).xreplace(plain))
        except Unsupported:
            continue


def _settled(goal: Goal, difference: Node, work: int) -> Argument | None:
    """SymPy's results may pass through complex values, so nothing is taken to be real."""
    target = relation(difference, goal.target.name, number(0))
    return algebraic_argument(replace(goal, target=target, is_complex=True), work=work)
