"""The length functional of one cell, scaled to the unit square, and its geodesics.

``integrand`` is the only formula of the model that is typed in. All else is solved for.
"""

import sympy

from boarding_sym.airplane.theory.symbols import c_1, c_2, k, phi, q, q_0, q_1, r
from boarding_sym.deriving import Working, derivation, named, only, solve_for, solve_system

Point = tuple[sympy.Expr | int, sympy.Expr | int]


def integrand(curve: sympy.Expr) -> sympy.Expr:
    """What (5) integrates along the curve r = curve(q)."""
    return sympy.sqrt(sympy.diff(curve, q) + k * (1 - curve))


@derivation("The Euler-Lagrange equation, solved for the curvature.", r"\varphi''(q)", (q, k))
def euler_lagrange(work: Working) -> sympy.Expr:
    lagrangian = integrand(phi(q))
    work.step("The length (5) of a curve.", named("L", sympy.Integral(lagrangian, (q, q_0, q_1))))
    equation = only(sympy.euler_equations(lagrangian, phi(q), q))
    numerator = sympy.factor(sympy.numer(sympy.together(equation.lhs)))
    cleared = sympy.Eq(only(f for f in numerator.args if f.has(phi(q).diff(q, 2))), 0)
    work.step("Vary the curve, and clear the denominator.", cleared)
    work.require(lagrangian**2 > 0)
    return solve_for(cleared, phi(q).diff(q, 2))


@derivation("The general geodesic.", r"\varphi", (q, c_1, c_2, k), "6")
def geodesic(work: Working) -> sympy.Expr:
    equation = sympy.Eq(phi(q).diff(q, 2), euler_lagrange().expression)
    work.step("The Euler-Lagrange equation is linear, with constant coefficients.", equation)
    solution = sympy.expand(sympy.dsolve(equation, phi(q)).rhs)
    constants = sorted(
        solution.free_symbols - {q, k}, key=lambda c: solution.coeff(c).subs({q: 1, k: 1})
    )
    work.step("Solve it, and call the constant of the faster exponential c_1.")
    return solution.subs(dict(zip(constants, (c_2, c_1), strict=True)))


@derivation("The length of a geodesic from q_0 to q_1.", "L", (q_0, q_1, c_1, k), "7")
def geodesic_length(work: Working) -> sympy.Expr:
    square = sympy.expand(integrand(geodesic().expression) ** 2)
    work.step(
        "On the geodesic (6) c_2 cancels, so the curve is legitimate when c_1 is not negative.",
        sympy.Eq(integrand(phi(q)) ** 2, square),
    )
    work.require(c_1 >= 0, q_0 <= q_1)
    length = sympy.Integral(sympy.sqrt(square), (q, q_0, q_1))
    work.step("Integrate the square root.", named("L", length))
    return sympy.factor_terms(length.doit())


@derivation("The length of the bottom edge from q_0 to q_1.", "L", (q_0, q_1, k), "33")
def edge_length(work: Working) -> sympy.Expr:
    length = sympy.Integral(integrand(sympy.S.Zero), (q, q_0, q_1))
    work.step("Put the constant curve 0 into (5).", named("L", length))
    work.require(q_0 <= q_1)
    return sympy.factor_terms(length.doit())


@derivation("The curve of zero length that starts at (0, r).", r"\varphi", (q, r, k), "38")
def light_ray(work: Working) -> sympy.Expr:
    equation = sympy.Eq(integrand(phi(q)) ** 2, 0)
    work.step("The integrand of (5) vanishes all along the curve.", equation)
    general = sympy.dsolve(equation, phi(q)).rhs
    general = general.subs(only(general.free_symbols - {q, k}), c_1)
    work.step("Solve.", sympy.Eq(phi(q), general))
    work.require(r <= 1)
    work.step("Fix the constant by the starting point.")
    return general.subs(c_1, solve_for(general.subs(q, 0) - r, c_1))


def geodesic_through(start: Point, end: Point) -> dict[sympy.Symbol, sympy.Expr]:
    """The constants of the geodesic that joins two points (q, r)."""
    curve = geodesic().expression
    return solve_system([curve.subs(q, at) - row for at, row in (start, end)], (c_1, c_2))


def geodesic_touching(place: sympy.Expr) -> dict[sympy.Symbol, sympy.Expr]:
    """The constants of the geodesic that is tangent to the bottom edge at q = place."""
    curve = geodesic().expression
    return solve_system([curve.subs(q, place), curve.diff(q).subs(q, place)], (c_1, c_2))
