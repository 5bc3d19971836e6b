"""The length L(delta) of a curve that crosses both cells of a two-group policy.

The curve follows the bottom of the first cell up to q_0, falls through the gap below it, and
enters the last cell at the scaled row delta.
"""

import sympy

from boarding_sym.airplane.theory.geodesics import edge_length, integrand
from boarding_sym.airplane.theory.last_cell import (
    by_last_cell_case,
    last_cell_free,
    last_cell_touching,
)
from boarding_sym.airplane.theory.symbols import delta, k, phi, q, q_0, x
from boarding_sym.deriving import Derivation, Working, derivation, named, solve_for


@derivation("The factor by which lengths shrink in a cell of side x.", r"\lambda", (x,), "10")
def cell_scale(work: Working) -> sympy.Expr:
    unit = sympy.Dummy(positive=True)
    curve = x * phi(q / x)
    density, behind = 1 / x, (x - curve) / x
    square = density * (curve.diff(q) + k * behind)
    work.step("In a cell of side x the density is 1/x.", named("p", density))
    work.step("Stretch the cell to the unit square; the length element gains a factor x.")
    stretched = x**2 * square.subs(q, x * unit).doit()
    work.require(x <= 1)
    return sympy.sqrt(sympy.cancel(stretched / integrand(phi(q)).subs(q, unit) ** 2))


@derivation("The row at which the curve reaches the last cell.", "r_1", (q_0, x, k), "12")
def entry_row(work: Working) -> sympy.Expr:
    steepest = sympy.Eq(phi(q).diff(q) + k, 0)
    work.step("Below the first cell alpha = 1, so the steepest legitimate curve has", steepest)
    fall = sympy.dsolve(steepest, phi(q), ics={phi(q_0): 1 - x}).rhs
    work.step("It leaves the bottom of the first cell at (q_0, 1 - x).", sympy.Eq(phi(q), fall))
    work.step("The last cell starts at q = x.")
    work.require(x < 1, q_0 <= x)
    return sympy.expand(fall.subs(q, x))


@derivation("The least entry that a curve from the first cell has.", r"\delta_{min}", (x, k), "14")
def least_entry(work: Working) -> sympy.Expr:
    scaled = entry_row().expression / (1 - x)
    work.step("Scale the entry row to the last cell, of side 1 - x.", sympy.Eq(delta, scaled))
    work.step("It rises with q_0, so it is least at q_0 = 0. A negative value does not bind.")
    work.require(x < 1)
    return scaled.subs(q_0, 0)


def _require_reachable(work: Working) -> None:
    work.require(x < 1, least_entry().expression <= delta, delta <= 1)


@derivation("Where the curve leaves the first cell.", "q_0", (delta, x, k), "17")
def departure(work: Working) -> sympy.Expr:
    equation = sympy.Eq(delta * (1 - x), entry_row().expression)
    work.step("The entry row, in the scale of the last cell, is delta.", equation)
    _require_reachable(work)
    return sympy.together(solve_for(equation, q_0))


@derivation("The scaled length L_1 in the first cell.", "L_1", (delta, x, k), "18")
def first_cell_length(work: Working) -> sympy.Expr:
    edge = edge_length().at(0, q_0 / x, k)
    work.step("Scaled to the unit square, the curve follows the bottom.", named("L_1", edge))
    work.step("Express q_0 by delta.", sympy.Eq(q_0, departure().expression))
    _require_reachable(work)
    return edge.subs(q_0, departure().expression)


def _crossing(work: Working, last_cell: sympy.Expr) -> sympy.Expr:
    work.step("The last cell.", named("L_2", last_cell))
    first_cell = first_cell_length().expression
    work.step("The first cell.", named("L_1", first_cell))
    work.step("The fall between them has no length. Add the two, each at its own scale.")
    _require_reachable(work)
    return cell_scale().at(x) * first_cell + cell_scale().at(1 - x) * last_cell


@derivation("L(delta) when the last cell holds one geodesic.", "L", (delta, x, k), "26")
def crossing_free(work: Working) -> sympy.Expr:
    work.inherit(last_cell_free())
    return _crossing(work, last_cell_free().expression)


@derivation("L(delta) when the curve touches the last cell's bottom.", "L", (delta, x, k), "26")
def crossing_touching(work: Working) -> sympy.Expr:
    work.inherit(last_cell_touching())
    return _crossing(work, last_cell_touching().expression)


@derivation("The longest curve through both cells that enters at delta.", "L", (delta, x, k), "26")
def crossing_length(work: Working) -> sympy.Expr:
    length = by_last_cell_case(crossing_touching().expression, crossing_free().expression)
    work.step("As for L_2, the curve touches the bottom if k > ln 2 and delta < delta*.")
    _require_reachable(work)
    return length


def _differentiate(work: Working, source: Derivation, radicand: sympy.Expr) -> sympy.Expr:
    """The derivative in delta. Each term is rational in the root of the radicand; reduce it."""
    work.step(f"Start from {source.name}.", named(source.symbol, source.expression))
    work.inherit(source)
    work.require(delta < 1)
    work.step("Differentiate in delta, and bring each term to lowest terms.")
    root = sympy.Dummy(positive=True)
    entry = solve_for(radicand - root**2, delta)
    terms = []
    for term in sympy.Add.make_args(source.expression):
        constant, varying = term.diff(delta).subs(delta, entry).as_independent(root, as_Add=False)
        terms.append(constant * sympy.factor(varying).subs(root, sympy.sqrt(radicand)))
    return sympy.Add(*terms)


_SLOPE = r"\frac{dL}{d\delta}"
_CURVATURE = r"\frac{d^2 L}{d\delta^2}"


@derivation("The derivative of L(delta), for one geodesic.", _SLOPE, (delta, x, k), "27")
def slope_free(work: Working) -> sympy.Expr:
    return _differentiate(work, crossing_free(), 1 - delta)


@derivation("The derivative of L(delta), along the bottom.", _SLOPE, (delta, x, k), "27")
def slope_touching(work: Working) -> sympy.Expr:
    return _differentiate(work, crossing_touching(), delta)


@derivation("The second derivative of L(delta), for one geodesic.", _CURVATURE, (delta, x, k))
def curvature_free(work: Working) -> sympy.Expr:
    return _differentiate(work, slope_free(), 1 - delta)


@derivation("The second derivative of L(delta), along the bottom.", _CURVATURE, (delta, x, k))
def curvature_touching(work: Working) -> sympy.Expr:
    work.require(sympy.Gt(delta, 0, evaluate=False))
    return _differentiate(work, slope_touching(), delta)
