"""The corner length: the longest curve in the unit square from (0, r) to (q, 0)."""

import sympy

from boarding_sym.airplane.theory.geodesics import (
    edge_length,
    geodesic,
    geodesic_length,
    geodesic_through,
    geodesic_touching,
    light_ray,
)
from boarding_sym.airplane.theory.symbols import c_1, c_2, k, phi, q, r
from boarding_sym.deriving import Working, derivation, named, root_of_square, solve_for

Q = sympy.Symbol("Q", positive=True)  # e^{kq}, in which every equation here is algebraic
_IN_Q = {q: sympy.log(Q) / k}
_FROM_Q = {Q: sympy.exp(k * q)}
_INSIDE = {r: sympy.Rational(1, 4), Q: sympy.Rational(3, 2), k: 1}


def _place(exponential: sympy.Expr) -> sympy.Expr:
    """The q at which e^{kq} has this value, which is the reciprocal of a simpler one."""
    return -sympy.log(sympy.expand(1 / exponential)) / k


@derivation("The first q at which a curve from (0, r) can reach the bottom.", "q_*", (r, k))
def earliest_landing(work: Working) -> sympy.Expr:
    ray = light_ray().expression
    work.step("No legitimate curve falls faster than the light ray.", sympy.Eq(phi(q), ray))
    landing = solve_for(ray.subs(_IN_Q), Q)
    work.step("Solve for its zero, with Q = exp(kq).", sympy.Eq(Q, landing))
    work.require(r < 1)
    return _place(landing)


@derivation("The largest r from which a curve can reach (q, 0).", "r_*", (q, k), "39")
def highest_start(work: Working) -> sympy.Expr:
    ray = light_ray().expression
    work.step("The light ray from (0, r) must have come down by q; it rises with r.", ray <= 0)
    work.step("Solve the case of equality for r.")
    return sympy.expand(solve_for(ray, r))


@derivation("The q at which a geodesic from (0, r) lands tangentially.", "q^*", (r, k))
def tangent_landing(work: Working) -> sympy.Expr:
    constants = geodesic_touching(_IN_Q[q])
    start = sympy.factor(geodesic().expression.subs(q, 0).subs(constants))
    work.step(
        "The geodesic that is tangent to the bottom where exp(kq) = Q must start at r.",
        sympy.Eq(r, start),
    )
    landing = solve_for(root_of_square(start, _INSIDE) - sympy.sqrt(r), Q)
    work.step("Take the root with Q > 1; the other lies to the left.", sympy.Eq(Q, landing))
    work.require(r < 1)
    return _place(landing)


def _corner_constant(work: Working, constant: sympy.Symbol) -> sympy.Expr:
    curve = geodesic().expression
    work.step("The geodesic (6) starts at (0, r).", sympy.Eq(curve.subs(q, 0), r))
    work.step("It ends at (q, 0).", sympy.Eq(curve, 0))
    work.step("Solve the two linear equations.")
    work.require(sympy.Gt(q, 0, evaluate=False))
    return geodesic_through((0, r), (_IN_Q[q], 0))[constant].subs(_FROM_Q)


@derivation("c_1 of the geodesic from (0, r) to (q, 0).", "c_1", (r, q, k), "37")
def corner_c1(work: Working) -> sympy.Expr:
    return _corner_constant(work, c_1)


@derivation("c_2 of the geodesic from (0, r) to (q, 0).", "c_2", (r, q, k), "36")
def corner_c2(work: Working) -> sympy.Expr:
    return _corner_constant(work, c_2)


@derivation("The corner length when the curve is one geodesic.", "L_C", (r, q, k), "40")
def corner_free(work: Working) -> sympy.Expr:
    work.step("The geodesic from (0, r) to (q, 0).", sympy.Eq(c_1, corner_c1().expression))
    work.require(r < 1, earliest_landing().expression <= q, q <= tangent_landing().expression)
    work.step("Put it into (7). It is legitimate from q_* on, and stays in the square up to q^*.")
    square = geodesic_length().at(0, q, corner_c1().expression, k) ** 2
    return root_of_square(square.subs(_IN_Q), _INSIDE).subs(_FROM_Q)


@derivation("The corner length when the curve ends along the bottom.", "L_C", (r, q, k), "40")
def corner_touching(work: Working) -> sympy.Expr:
    landing = tangent_landing().expression
    root = sympy.Dummy(positive=True)
    square = corner_free().at(r, landing, k).subs(r, root**2) ** 2
    arc = root_of_square(square, {root: sympy.S.Half, k: 1}).subs(root, sympy.sqrt(r))
    work.step("A geodesic comes down to the bottom at q^*, tangentially.", named("L_arc", arc))
    edge = edge_length().at(landing, q, k)
    work.step("The curve then follows the edge.", named("L_edge", edge))
    work.require(r < 1, landing <= q)
    return sympy.together(sympy.expand(arc + edge))


@derivation("The longest curve in the unit square from (0, r) to (q, 0).", "L_C", (r, q, k), "40")
def corner_length(work: Working) -> sympy.Expr:
    landing = tangent_landing().expression
    work.step("A single geodesic would leave the square beyond q^*.", named("q^*", landing))
    free = corner_free().expression
    work.step("Up to q^* the curve is one geodesic.", named("L_C", free))
    touching = corner_touching().expression
    work.step("Beyond q^* it lands, and ends along the bottom.", named("L_C", touching))
    work.step("Join the free case and the touching case, which agree at q^*.")
    work.require(r < 1, earliest_landing().expression <= q)
    return sympy.Piecewise((free, q < landing), (touching, True))
