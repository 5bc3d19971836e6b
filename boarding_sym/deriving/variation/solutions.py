"""General solutions of Euler-Lagrange equations. None is given that fails a substitution."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy

from boarding_sym.deriving.variation.jets import Jets, samples, vanishes

# What SymPy's solvers raise when they have no method.
_GIVING_UP = (NotImplementedError, ValueError, TypeError, sympy.PolynomialError, RecursionError)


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
    with suppress(*_GIVING_UP):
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
        yield from _explicit("Solve the equation.", branches, family)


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


def _explicit(method: str, branches: list[list[sympy.Expr]], family: Family) -> Iterator[Solution]:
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


def by_quadrature(family: Family) -> Iterator[Solution]:
    """Solve a first integral for the slope, and separate the variables. Each yield improves."""
    jets = family.jets
    (x,), y, slope = jets.variables, jets.letter(0, 0), jets.letter(0, 1)
    level, shift = family.named(1, positive=True), family.named(2)
    for integral in family.first_integrals:
        if not set(jets.occurring(integral)) <= {y, slope}:
            continue
        with suppress(*_GIVING_UP):
            slopes = [sympy.factor(p) for p in sympy.solve(integral - level, slope, check=False)]
            slopes = [p for p in slopes if p != 0 and _follows(p, family)]
            if not slopes:
                continue
            method = "Solve a first integral for the slope, and integrate."
            variable = y if slopes[0].has(y) else x
            other = x if variable is y else y
            rates = [1 / p if variable is y else p for p in slopes]
            yield _implicit(
                method, other, shift, [sympy.Integral(r, variable) for r in rates], jets
            )
            areas = [_antiderivative(rate, variable) for rate in rates]
            yield _implicit(method, other, shift, areas, jets)
            if variable is y:
                curves = [c for a in areas for c in sympy.solve(a + shift - x, y, check=False)]
            else:
                curves = [area + shift for area in areas]
            yield from _explicit(method, [[sympy.simplify(curve)] for curve in curves], family)
        return


def _follows(slope: sympy.Expr, family: Family) -> bool:
    """Whether every curve with this slope solves the equation."""
    jets = family.jets
    first, second = jets.letter(0, 1), jets.letter(0, 2)
    terms = sympy.Add.make_args(family.equations[0].subs(second, jets.total(slope, 1)))
    return vanishes(*(term.subs(first, slope) for term in terms))


def _antiderivative(rate: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """SymPy's, if its derivative is right, and otherwise the integral as it stands."""
    positive = sympy.Dummy(positive=True)
    found = sympy.piecewise_fold(sympy.integrate(rate.subs(variable, positive), positive))
    for area in [piece.expr for piece in found.args] if found.is_Piecewise else [found]:
        is_plain = not area.has(sympy.I, sympy.Integral, sympy.exp_polar, sympy.meijerg)
        if is_plain and _has_slope(area, rate.subs(variable, positive), positive):
            return area.subs(positive, variable)
    return sympy.Integral(rate, variable)


def _has_slope(area: sympy.Expr, rate: sympy.Expr, variable: sympy.Symbol) -> bool:
    """Compared where the rate is real: elsewhere the two may be on different branches."""
    for scale in (1, 16, sympy.Rational(1, 16)):
        pair = (part.subs(variable, scale * variable) for part in (area.diff(variable), rate))
        if real := [(ours, theirs) for ours, theirs in samples(*pair) if theirs.is_real]:
            return all(abs(ours - theirs) <= abs(theirs) / 10**30 for ours, theirs in real)
    return False


def _implicit(
    method: str, other: sympy.Symbol, shift: sympy.Symbol, areas: list[sympy.Expr], jets: Jets
) -> Solution:
    # The function's own name can stand after the d of an integral, where y(x) cannot.
    name = {jets.letter(0, 0): sympy.Symbol(jets.unknowns[0].name)}
    equations = (sympy.Eq(other, area + shift, evaluate=False) for area in areas)
    return Solution(method, tuple((equation.xreplace(name),) for equation in equations), False)
