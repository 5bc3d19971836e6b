"""SymPy's solvers, held to exactly one answer."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import sympy

Item = TypeVar("Item")


def only(candidates: Iterable[Item]) -> Item:
    """SymPy's solvers may return no answer or several without a word; a derivation must not."""
    found = list(candidates)
    if len(found) != 1:
        raise ArithmeticError(f"expected one solution, found {found}")
    return found[0]


def solve_for(equation: sympy.Basic, unknown: sympy.Symbol) -> sympy.Expr:
    return only(sympy.solve(equation, unknown, simplify=False, check=False))


def solve_system(
    equations: Sequence[sympy.Basic], unknowns: Sequence[sympy.Symbol]
) -> dict[sympy.Symbol, sympy.Expr]:
    solution = only(sympy.solve(equations, unknowns, dict=True, simplify=False))
    return {unknown: sympy.factor(solution[unknown]) for unknown in unknowns}


def root_of_square(square: sympy.Expr, inside: Mapping[sympy.Symbol, Any]) -> sympy.Expr:
    """The square root, with repeated factors taken out.

    Each such factor must keep one sign on the domain; it is read at the point ``inside``.
    """
    outside = under = sympy.S.One
    for part in sympy.Mul.make_args(sympy.factor(square)):
        base, exponent = part.as_base_exp()
        power, rest = exponent.as_coeff_Mul()
        factor = base**rest
        if factor.subs(inside) < 0:
            factor = -factor
        pairs = int(power / 2)
        outside *= factor**pairs
        under *= factor ** (power - 2 * pairs)
    return outside * sympy.sqrt(under)


def confirm(difference: sympy.Expr, what: str) -> None:
    """Stop unless the difference is identically zero."""
    if sympy.expand(difference) != 0 and sympy.simplify(difference) != 0:
        raise ArithmeticError(f"could not confirm that {what}")


def named(name: str, value: sympy.Expr) -> sympy.Eq:
    """The equation ``name = value``, for a step. The name may be LaTeX."""
    return sympy.Eq(sympy.Symbol(name), value, evaluate=False)
