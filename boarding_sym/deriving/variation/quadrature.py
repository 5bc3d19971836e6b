"""Solve a first integral for the slope, and separate the variables."""

from collections.abc import Iterator
from contextlib import suppress

import sympy
from sympy.integrals.manualintegrate import manualintegrate

from boarding_sym.deriving.variation.jets import Jets, samples, vanishes
from boarding_sym.deriving.variation.solutions import GIVING_UP, Family, Solution, checked


def by_quadrature(family: Family) -> Iterator[Solution]:
    """Each yield improves on the one before: an integral, its value, and then the curve."""
    jets = family.jets
    y, slope = jets.letter(0, 0), jets.letter(0, 1)
    level = family.named(1, positive=True)
    for integral in family.first_integrals:
        if set(jets.occurring(integral)) <= {y, slope}:
            with suppress(*GIVING_UP):
                roots = map(sympy.factor, sympy.solve(integral - level, slope, check=False))
                if slopes := [p for p in roots if p.has(level) and _follows(p, family)]:
                    yield from _separated(slopes, family)
                    return


def _follows(slope: sympy.Expr, family: Family) -> bool:
    """Whether every curve with this slope solves the equation."""
    jets = family.jets
    first, second = jets.letter(0, 1), jets.letter(0, 2)
    terms = sympy.Add.make_args(family.equations[0].subs(second, jets.total(slope, 1)))
    along = [term.subs(first, slope) for term in terms]
    if vanishes(*along):
        return True
    # A root that was squared away solves the equation only where its sign is right.
    real = samples(slope, *along, real=True)
    return any(abs(sum(values)) < max(map(abs, values)) / 10**30 for _, *values in real)


def _separated(slopes: list[sympy.Expr], family: Family) -> Iterator[Solution]:
    jets, shift = family.jets, family.named(2)
    (x,), y = jets.variables, jets.letter(0, 0)
    method = (
        f"Give a first integral a positive value {family.named(1)}, and separate the variables."
    )
    variable, other = (y, x) if slopes[0].has(y) else (x, y)
    rates = [1 / slope if variable is y else slope for slope in slopes]
    is_pair = len(rates) == 2 and vanishes(*rates)
    if is_pair and vanishes((rate := _either_root(rates[0] ** 2, variable)) ** 2, -(rates[0] ** 2)):
        rates = [rate, -rate]
    yield _implicit(method, other, [shift + _integral(rate, variable) for rate in rates], jets)
    if is_pair and variable is y:
        curves = _of_a_quadratic(sympy.factor(slopes[0] ** 2), y, x - shift)
        if found := next(checked(method, [[curve] for curve in curves], family), None):
            yield found
            return
    areas = [_antiderivative(rate, variable) for rate in rates[: 1 if is_pair else None]]
    areas += [-areas[0]] if is_pair else []
    yield _implicit(method, other, [shift + area for area in areas], jets)
    if variable is x:
        yield from checked(method, [[area + shift] for area in areas], family)
    elif not areas[0].has(sympy.Integral):
        gap = sympy.Dummy(real=True)
        curves = [curve for area in areas for curve in sympy.solve(area - gap, y, check=False)]
        tidy = (sympy.simplify(curve).subs(gap, x - shift) for curve in curves)
        yield from checked(method, [[curve] for curve in tidy], family)


def _either_root(square: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """A square root up to its sign, with the variable under one radical, in the denominator."""
    outside, under = sympy.S.One, sympy.S.One
    for part in sympy.Mul.make_args(sympy.factor(square)):
        base, exponent = part.as_base_exp()
        if not exponent.is_Integer:
            base, exponent = part, sympy.S.One
        if base.is_positive:
            outside *= sympy.sqrt(part)
        else:
            outside, under = outside * base ** ((exponent + 1) // 2), under * base ** (exponent % 2)
    return outside / sympy.sqrt(sympy.collect(sympy.expand(under), variable, sympy.factor))


def _of_a_quadratic(square: sympy.Expr, y: sympy.Symbol, run: sympy.Expr) -> list[sympy.Expr]:
    """The curves whose squared slope is this quadratic in y. SymPy would write logarithms."""
    if not (square.is_polynomial(y) and sympy.degree(square, y) == 2):
        return []
    a, b, c = map(sympy.factor, sympy.Poly(square, y).all_coeffs())
    middle, width = sympy.factor(-b / (2 * a)), sympy.factor((b**2 - 4 * a * c) / (4 * a**2))
    if a.is_negative:
        return [middle + sympy.sqrt(width) * sympy.cos(sympy.sqrt(-a) * run)]
    if a.is_positive and (width.is_positive or width.is_negative):
        shape = sympy.cosh if width.is_positive else sympy.sinh
        return [middle + sympy.sqrt(abs(width)) * shape(sympy.sqrt(a) * run)]
    return []


def _integral(rate: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    constant, varying = rate.as_independent(variable, as_Add=False)
    return constant * sympy.Integral(varying, variable)


def _antiderivative(rate: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """SymPy's, if its derivative is right, and otherwise the integral as it stands."""
    positive = sympy.Dummy(positive=True)
    integrand = rate.subs(variable, positive)
    for method in (manualintegrate, sympy.integrate):
        found = sympy.piecewise_fold(method(integrand, positive))
        for area in [piece.expr for piece in found.args] if found.is_Piecewise else [found]:
            is_plain = not area.has(sympy.I, sympy.Integral, sympy.exp_polar, sympy.meijerg)
            if is_plain and _has_slope(area, integrand, positive):
                return min(area, sympy.simplify(area), key=sympy.count_ops).subs(positive, variable)
    return _integral(rate, variable)


def _has_slope(area: sympy.Expr, rate: sympy.Expr, variable: sympy.Symbol) -> bool:
    """Compared where the rate is real: elsewhere the two may be on different branches."""
    real = [*samples(area.diff(variable), rate, area, real=True)]
    return bool(real) and all(
        abs(ours - theirs) <= abs(theirs) / 10**30 for ours, theirs, _ in real
    )


def _implicit(method: str, other: sympy.Symbol, sides: list[sympy.Expr], jets: Jets) -> Solution:
    # The function's own name can stand after the d of an integral, where y(x) cannot.
    name = {jets.letter(0, 0): sympy.Symbol(jets.unknowns[0].name)}
    equations = (sympy.Eq(other, side, evaluate=False) for side in sides)
    return Solution(method, tuple((equation.xreplace(name),) for equation in equations), False)
