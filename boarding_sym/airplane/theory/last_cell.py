"""The longest curve in the unit square from (0, delta) to (1, 1), and random boarding."""

import sympy

from boarding_sym.airplane.theory.corner import corner_touching, tangent_landing
from boarding_sym.airplane.theory.geodesics import (
    geodesic,
    geodesic_length,
    geodesic_through,
    geodesic_touching,
)
from boarding_sym.airplane.theory.symbols import c_1, c_2, delta, k, phi, q
from boarding_sym.deriving import (
    Working,
    confirm,
    derivation,
    named,
    only,
    root_of_square,
    solve_for,
)

_INSIDE = {delta: sympy.S.Half, k: 2}


def _free_constant(work: Working, constant: sympy.Symbol) -> sympy.Expr:
    curve = geodesic().expression
    work.step("The geodesic (6) starts at (0, delta).", sympy.Eq(curve.subs(q, 0), delta))
    work.step("It ends at (1, 1).", sympy.Eq(curve.subs(q, 1), 1))
    work.step("Solve the two linear equations.")
    work.require(delta <= 1)
    return geodesic_through((0, delta), (1, 1))[constant]


@derivation("c_1 of the geodesic from (0, delta) to (1, 1).", "c_1", (delta, k), "21")
def last_cell_c1(work: Working) -> sympy.Expr:
    return _free_constant(work, c_1)


@derivation("c_2 of the geodesic from (0, delta) to (1, 1).", "c_2", (delta, k), "22")
def last_cell_c2(work: Working) -> sympy.Expr:
    return _free_constant(work, c_2)


def _free_curve() -> sympy.Expr:
    return geodesic().at(q, last_cell_c1().expression, last_cell_c2().expression, k)


@derivation("The q at which a geodesic to (1, 1) is lowest.", r"\tilde{q}_1", (k,), "20")
def tangent_point(work: Working) -> sympy.Expr:
    exponential = sympy.Symbol("Q", positive=True)
    slope = _free_curve().diff(q)
    work.step("The slope of the geodesic from (0, delta) to (1, 1) vanishes.", sympy.Eq(slope, 0))
    lowest = only(sympy.solve(slope.subs(q, sympy.log(exponential) / k), exponential))
    work.step("With Q = exp(kq), the solution is free of delta.", sympy.Eq(exponential, lowest))
    return sympy.expand(sympy.expand_log(sympy.log(lowest)) / k)


@derivation("The least k at which a longest curve touches the bottom.", "k_0", ())
def touching_threshold(work: Working) -> sympy.Expr:
    lowest = tangent_point().expression
    work.step("The lowest point of the geodesic must lie in the square.", lowest >= 0)
    work.step("The left side rises with k; solve the case of equality.")
    return solve_for(lowest, k)


@derivation("The delta whose geodesic to (1, 1) just touches the bottom.", r"\delta^*", (k,))
def tangent_entry(work: Working) -> sympy.Expr:
    height = sympy.expand(_free_curve().subs(q, tangent_point().expression))
    work.step("The lowest point of the geodesic is on the bottom.", sympy.Eq(height.factor(), 0))
    entry = sympy.factor(solve_for(height, delta))
    work.step("Solve for delta.", sympy.Eq(delta, entry))
    work.require(k >= touching_threshold().expression)
    return sympy.expand(root_of_square(entry, _INSIDE)) ** 2


def tangent_entry_root() -> sympy.Expr:
    """The square root of delta*, continued to negative values below the threshold."""
    return tangent_entry().expression.base


@derivation("L_2 when the curve is one geodesic.", "L_2", (delta, k), "23")
def last_cell_free(work: Working) -> sympy.Expr:
    work.step("The geodesic from (0, delta) to (1, 1).", sympy.Eq(c_1, last_cell_c1().expression))
    work.step("Put it into (7). It stays in the square above delta*, and always for small k.")
    work.require(delta <= 1, sympy.Or(k <= touching_threshold().expression, ~_touches()))
    return root_of_square(geodesic_length().at(0, 1, last_cell_c1().expression, k) ** 2, _INSIDE)


def _touches() -> sympy.Basic:
    return delta < tangent_entry().expression


@derivation("L_2 when the curve runs along the bottom.", "L_2", (delta, k), "24")
def last_cell_touching(work: Working) -> sympy.Expr:
    takeoff = tangent_point().expression
    constants = geodesic_touching(takeoff)
    last_arc = sympy.powsimp(geodesic().expression.subs(constants))
    confirm(last_arc.subs(q, 1) - 1, "the last arc ends at (1, 1)")
    work.step("One geodesic leaves the bottom tangentially for (1, 1).", sympy.Eq(phi(q), last_arc))
    rise = sympy.expand(geodesic_length().at(takeoff, 1, constants[c_1], k))
    work.step("Its length follows from (7).", named("L_arc", rise))
    corner = corner_touching().at(delta, takeoff, k)
    work.step("Up to its start the curve is a corner curve.", named("L_C", corner))
    work.step(
        "That curve must land before the last arc starts, which means delta <= delta*.",
        tangent_landing().at(delta, k) <= takeoff,
    )
    work.require(k >= touching_threshold().expression, delta <= tangent_entry().expression)
    return sympy.together(sympy.expand(corner + rise))


def by_last_cell_case(touching: sympy.Expr, free: sympy.Expr) -> sympy.Expr:
    """Join two formulas in delta and k, each where its kind of curve is the longest."""
    return sympy.Piecewise(
        (touching, (k > touching_threshold().expression) & _touches()), (free, True)
    )


@derivation("The longest curve from (0, delta) to (1, 1).", "L_2", (delta, k), "25")
def last_cell_length(work: Working) -> sympy.Expr:
    work.step("The curve touches the bottom only above a threshold of k, and only below delta*.")
    work.step("The threshold.", named("k_0", touching_threshold().expression))
    work.step(
        "The touching case and the free case agree at delta*.",
        named("delta^*", tangent_entry().expression),
    )
    work.require(delta <= 1)
    return by_last_cell_case(last_cell_touching().expression, last_cell_free().expression)


def _from_the_corner(work: Working, length: sympy.Expr) -> sympy.Expr:
    work.step("A longest curve ends at (1, 1), which every point can reach.", named("L_2", length))
    work.step("Its length falls as delta rises, so it starts at (0, 0).")
    return length.subs(delta, 0)


@derivation("The time of random boarding at low congestion.", "T_1", (k,), "8")
def one_group_free(work: Working) -> sympy.Expr:
    work.require(k <= touching_threshold().expression)
    return _from_the_corner(work, last_cell_free().expression)


@derivation("The time of random boarding at high congestion.", "T_1", (k,), "8")
def one_group_touching(work: Working) -> sympy.Expr:
    work.require(k >= touching_threshold().expression)
    return _from_the_corner(work, last_cell_touching().expression)


@derivation("The time T(F_1, k) of random boarding.", "T_1", (k,), "8")
def one_group_time(work: Working) -> sympy.Expr:
    threshold = touching_threshold().expression
    work.step("The geodesic from (0, 0) to (1, 1) stays in the square for small k.", k <= threshold)
    free, touching = one_group_free().expression, one_group_touching().expression
    confirm((free - touching).subs(k, threshold), "the two regimes meet")
    work.step(
        "The free regime and the touching regime meet there.", named("T_1", free.subs(k, threshold))
    )
    return sympy.Piecewise((free, k <= threshold), (touching, True))
