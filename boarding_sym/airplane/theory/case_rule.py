"""Where L(delta) is largest, for every k > 0 and 0 < x < 1, and so the two-group time."""

import sympy

from boarding_sym.airplane.theory.crossing import (
    cell_scale,
    crossing_free,
    crossing_touching,
    curvature_free,
    curvature_touching,
    least_entry,
    slope_free,
    slope_touching,
)
from boarding_sym.airplane.theory.last_cell import (
    one_group_time,
    tangent_entry,
    tangent_entry_root,
    touching_threshold,
)
from boarding_sym.airplane.theory.symbols import delta, k, x
from boarding_sym.deriving import Working, confirm, derivation, named, only, solve_for

# In rho, and in the square root of delta or of 1 - delta, every equation here is rational.
rho = sympy.Symbol("rho", positive=True)
_root = sympy.Symbol("u", positive=True)
_CUT = rho**2 / (1 + rho**2)
_RHO = sympy.sqrt(x) / sympy.sqrt(1 - x)


def _in_rho(expression: sympy.Expr) -> sympy.Expr:
    return expression.subs(1 - x, 1 / (1 + rho**2)).subs(x, _CUT)


def _stationary_root(slope: sympy.Expr, entry: sympy.Expr) -> sympy.Expr:
    """The u at which the slope vanishes, where delta = entry(u), in terms of rho."""
    return sympy.factor_terms(solve_for(sympy.factor(_in_rho(slope.subs(delta, entry))), _root))


def _critical_root() -> sympy.Expr:
    return sympy.expand(_stationary_root(slope_touching().expression, _root**2))


def _cut_at(root: sympy.Expr) -> sympy.Expr:
    """The x at which the square root of delta_crit has this value."""
    return _CUT.subs(rho, solve_for(_critical_root() - root, rho))


@derivation("The stationary point of L(delta) for one geodesic.", r"\delta_{free}", (x, k), "28")
def stationary_free(work: Working) -> sympy.Expr:
    work.step("The derivative vanishes.", sympy.Eq(slope_free().expression, 0))
    root = _stationary_root(slope_free().expression, 1 - _root**2).subs(rho, _RHO)
    work.step("This is linear in a root.", sympy.Eq(sympy.sqrt(1 - delta), root))
    work.step("The point belongs to this case when x <= x_1, and for every x when k <= ln 2.")
    work.require(x < 1)
    return 1 - root**2


@derivation("The stationary point of L(delta) along the bottom.", r"\delta_{crit}", (x,))
def critical_entry(work: Working) -> sympy.Expr:
    work.step("The derivative vanishes.", sympy.Eq(slope_touching().expression, 0))
    root = _critical_root().subs(rho, _RHO)
    work.step("This is linear in a root.", sympy.Eq(sympy.sqrt(delta), root))
    work.step("Squaring is allowed only while the right side is not negative.")
    work.require(x <= upper_cut().expression)
    return root**2


@derivation("The x at which delta_crit enters its case, at delta*.", "x_1", (k,), "30")
def lower_cut(work: Working) -> sympy.Expr:
    equation = sympy.Eq(_critical_root(), tangent_entry_root())
    work.step("Equate the roots of delta_crit and delta*, with rho^2 = x/(1 - x).", equation)
    cut = sympy.factor(_cut_at(tangent_entry_root()))
    confirm(stationary_free().at(cut, k) - tangent_entry().expression, "(28) meets delta* too")
    work.step("At the same x the point (28) leaves its own case, also at delta*.")
    work.inherit(tangent_entry())
    return cut


@derivation("The x at which delta_crit leaves its case, at 0.", "x_2", (), "30")
def upper_cut(work: Working) -> sympy.Expr:
    work.step("The root of delta_crit is 0, with rho^2 = x/(1 - x).", sympy.Eq(_critical_root(), 0))
    work.step("Beyond this x the derivative is negative for every delta.")
    return _cut_at(sympy.S.Zero)


@derivation("The paper's x_2: a root that only squaring brings in.", "x_2", (k,), "30")
def spurious_cut(work: Working) -> sympy.Expr:
    equation = sympy.Eq(_critical_root(), -tangent_entry_root())
    work.step("Squared, delta_crit = delta* also holds here, with rho^2 = x/(1 - x).", equation)
    work.step("The left side stands for a square root, so this is no solution.")
    work.inherit(tangent_entry())
    return sympy.factor(_cut_at(-tangent_entry_root()))


@derivation("The x above which delta_crit exceeds delta_min.", "x_{min}", (k,), "31")
def admissible_cut(work: Working) -> sympy.Expr:
    gap = sympy.factor(_critical_root() ** 2 - _in_rho(least_entry().expression))
    work.step("The difference of the two is positive, with rho^2 = x/(1 - x).", gap > 0)
    ratio = only(sympy.solve(gap, rho))
    work.step("One factor changes sign.", rho > ratio)
    return sympy.factor(_CUT.subs(rho, ratio))


@derivation("The peak of L(delta), whether or not it is within reach.", r"\delta_{peak}", (x, k))
def peak_entry(work: Working) -> sympy.Expr:
    work.step("L is concave above delta*.", curvature_free().expression < 0)
    work.step("It is concave below delta*.", curvature_touching().expression < 0)
    _confirm_smooth_join()
    work.step("The two slopes agree at delta*, so L is concave throughout, and has one peak.")
    lower = lower_cut().expression
    work.step("The stationary point (28) lies in its own case up to", named("x_1", lower))
    upper = upper_cut().expression
    work.step("Then delta_crit lies in its own case, up to", named("x_2", upper))
    work.step("Beyond that L falls from delta = 0 on.")
    work.require(x < 1)
    return sympy.Piecewise(
        (stationary_free().expression, (k <= touching_threshold().expression) | (x <= lower)),
        (critical_entry().expression, x < upper),
        (0, True),
    )


@derivation("The delta at which L(delta) is largest: the case rule.", r"\hat{\delta}", (x, k))
def best_entry(work: Working) -> sympy.Expr:
    peak = peak_entry().expression
    work.step("L is concave, with one peak.", named("delta_peak", peak))
    least = least_entry().expression
    work.step("No curve enters below 0, or below", named("delta_min", least))
    work.step("A peak that is out of reach moves up to the lowest entry.")
    work.require(x < 1)
    return sympy.Max(0, least, peak, evaluate=False)


def _confirm_smooth_join() -> None:
    growth = solve_for(tangent_entry_root() - _root, k)
    # Both slopes are the same constant plus a negative term, so compare the terms' squares.
    free, touching = (
        slope.expression.as_independent(delta)[1].subs({delta: _root**2, k: growth})
        for slope in (slope_free(), slope_touching())
    )
    confirm(sympy.factor(free**2 - touching**2), "the slopes agree at delta*")


@derivation("The longest curve through both cells.", r"L(\hat{\delta})", (x, k))
def longest_crossing(work: Working) -> sympy.Expr:
    work.step("The case rule gives the entry.", named("delta", best_entry().expression))
    least = least_entry().expression
    is_free = sympy.Or(
        k <= touching_threshold().expression,
        x <= lower_cut().expression,
        least >= tangent_entry().expression,
    )
    work.step("From there the last cell holds one geodesic exactly when", is_free)
    work.step("Put the entry into the matching case of L(delta).")
    entries = (
        sympy.Max(0, least, stationary_free().expression, evaluate=False),
        sympy.Max(least, sympy.Max(0, critical_entry().expression.base) ** 2, evaluate=False),
    )
    free, touching = (
        length.expression.xreplace({delta: entry})
        for length, entry in zip((crossing_free(), crossing_touching()), entries, strict=True)
    )
    work.require(x < 1)
    return sympy.Piecewise((free, is_free), (touching, True))


@derivation("The time of the two-group policy with cut x.", "T", (x, k))
def two_group_time(work: Working) -> sympy.Expr:
    random = one_group_time().expression
    alone = [cell_scale().at(size) * random for size in (x, 1 - x)]
    work.step("A curve may stay in the first cell.", named("L_{1'}", alone[0]))
    work.step("It may stay in the last cell.", named("L_{2'}", alone[1]))
    work.step("Or it crosses both; see longest_crossing. The time is the largest of the three.")
    work.require(x < 1)
    return sympy.Max(*alone, longest_crossing().expression, evaluate=False)
