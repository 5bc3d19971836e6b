"""General solutions of Euler-Lagrange equations. None is given that fails a substitution."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy

from boarding_sym.deriving.variation.jets import Jets, samples, vanishes

# What SymPy's solvers raise when they have no method.
GIVING_UP = (NotImplementedError, ValueError, TypeError, sympy.PolynomialError, RecursionError)


@dataclass(frozen=True)
class Family:
    """Equations to solve, in the jets' letters, with names for their constants."""

    jets: Jets
    equations: tuple[sympy.Expr, ...]
    first_integrals: tuple[sympy.Expr, ...]
    constant: str  # the constants are this letter with a subscript

    def named(self, index: int, **facts: bool) -> sympy.Symbol:
        return sympy.Symbol(f"{self.constant}_{index}", real=True, **facts)

    @property
    def is_linear(self) -> bool:
        return not any(
            self.jets.occurring(equation.diff(letter))
            for equation in self.equations
            for letter in self.jets.occurring(equation)
        )


@dataclass(frozen=True)
class Solution:
    """Any one of the branches is a solution. A branch has an equation for each unknown."""

    method: str
    branches: tuple[tuple[sympy.Eq, ...], ...]
    is_explicit: bool


def by_dsolve(family: Family) -> Iterator[Solution]:
    jets = family.jets
    equations = [jets.on(equation) for equation in family.equations]
    with suppress(*GIVING_UP):
        if len(equations) > 1:
            found = [sympy.dsolve(equations, list(jets.unknowns))]
        else:
            answer = sympy.dsolve(equations[0], jets.unknowns[0])
            found = [[branch] for branch in (answer if isinstance(answer, list) else [answer])]
        branches = []
        for branch in found:
            values = {equation.lhs: equation.rhs for equation in branch}
            if set(values) == set(jets.unknowns):
                branches.append(_with_our_constants([values[u] for u in jets.unknowns], family))
        yield from checked("Solve the equation.", branches, family)


def _with_our_constants(curves: list[sympy.Expr], family: Family) -> list[sympy.Expr]:
    """Numbered from the one that moves the curve most."""
    curves = [sympy.expand(curve) if family.is_linear else curve for curve in curves]
    theirs = sympy.Tuple(*curves).free_symbols - sympy.Tuple(*family.equations).free_symbols
    constants = sorted(theirs - set(family.jets.variables), key=str)
    if family.is_linear:
        weights = [curves[0].diff(constant) for constant in constants]
        ones = dict.fromkeys(sympy.Tuple(*weights).free_symbols, sympy.S(2))
        with suppress(TypeError):
            sizes = [float(abs(weight.subs(ones))) for weight in weights]
            constants.sort(key=dict(zip(constants, sizes, strict=True)).__getitem__, reverse=True)
    names = {constant: family.named(index) for index, constant in enumerate(constants, 1)}
    return [curve.xreplace(names) for curve in curves]


def checked(method: str, branches: list[list[sympy.Expr]], family: Family) -> Iterator[Solution]:
    """The branches that solve the equations and have constants enough, if there are any."""
    kept: list[list[sympy.Expr]] = []
    for curves in branches:
        is_new = not any(vanishes(curves[0], -other[0]) for other in kept)
        if is_new and _solves(curves, family) and _is_general(curves, family):
            kept.append(curves)
    if kept:
        unknowns = family.jets.unknowns
        yield Solution(method, tuple(tuple(map(sympy.Eq, unknowns, c)) for c in kept), True)


def _solves(curves: Sequence[sympy.Expr], family: Family) -> bool:
    if sympy.Tuple(*curves).has(sympy.Order, *family.jets.unknowns):
        return False
    return all(
        vanishes(*(family.jets.on(term, curves) for term in sympy.Add.make_args(equation)))
        for equation in family.equations
    )


def _is_general(curves: Sequence[sympy.Expr], family: Family) -> bool:
    """Whether the constants can meet any initial values: their Jacobian is not zero."""
    jets, whole = family.jets, sympy.Tuple(*family.equations)
    constants = sorted(
        sympy.Tuple(*curves).free_symbols - whole.free_symbols - {*jets.variables}, key=str
    )
    initial = [
        curve.diff(jets.variables[0], order)
        for unknown, curve in enumerate(curves)
        for order in range(
            max((by[0] for _, by in jets.occurring(whole, unknown).values()), default=0)
        )
    ]
    if len(constants) != len(initial) or not initial:
        return len(curves) > 1 or len(constants) == len(initial)
    entries = [value.diff(constant) for value in initial for constant in constants]
    if sympy.Tuple(*entries).has(sympy.Integral):
        return family.is_linear
    size = len(initial)
    return any(abs(sympy.Matrix(size, size, values).det()) > 1e-25 for values in samples(*entries))
