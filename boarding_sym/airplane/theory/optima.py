"""Closed forms for optimal and uniform policies.

Widths, overshoots and gains are those of ``passage``. At an optimum the curves that start in
different groups tie; rho is then the width of a group over the width of the next.
"""

from collections.abc import Iterator

import sympy

from boarding_sym.airplane.theory.last_cell import one_group_touching, tangent_entry
from boarding_sym.airplane.theory.passage import (
    at_landing,
    c,
    edge_gain,
    ending_overshoot,
    h_0,
    h_1,
    landing_gain,
    landing_overshoot,
    landing_room,
    last_free_gain,
    last_touching_gain,
    w,
)
from boarding_sym.airplane.theory.symbols import k
from boarding_sym.deriving import Working, confirm, derivation, named, only, solve_for
from boarding_sym.deriving.emit import Routine

rho = sympy.Symbol("rho", positive=True)
m, i = sympy.symbols("m i", positive=True)


def _single() -> sympy.Expr:
    """The gain of the longest curve within a cell of width 1."""
    return sympy.sqrt(k) * one_group_touching().expression


def _leaving(width: sympy.Expr, overshoot: sympy.Expr) -> sympy.Expr:
    return edge_gain().subs({w: width, h_1: overshoot}, simultaneous=True)


def _pair_free() -> sympy.Expr:
    """The gain across cells of widths rho and 1, ending with one geodesic."""
    overshoot = ending_overshoot().at(rho, k)
    rise = sympy.Dummy(positive=True)
    ending = last_free_gain().subs(h_0, overshoot).subs(sympy.exp(k), rise + 1)
    return sympy.factor(_leaving(rho, overshoot) + ending.subs(rise, sympy.exp(k) - 1))


@derivation(
    "What a curve gains by starting in a cell of width rho before one of width 1.", "D", (rho, k)
)
def earlier_start(work: Working) -> sympy.Expr:
    overshoot = landing_overshoot().at(rho, 1)
    leaving, landing = _leaving(rho, overshoot), landing_gain().subs({c: rho, w: 1})
    work.step("It follows the bottom of the first cell, and leaves with", named("h", overshoot))
    work.step("Its gain there is", named("g_1", sympy.expand(leaving)))
    work.step("It lands in the next cell, which changes the gain there by", named("g_2", landing))
    work.require(rho <= 2, overshoot <= k * rho**2)
    return sympy.collect(sympy.expand(leaving + landing, log=False), rho)


@derivation("rho for two groups at middling congestion.", r"\rho", (k,))
def free_ratio(work: Working) -> sympy.Expr:
    tie = sympy.Eq(_pair_free(), _single())
    work.step("The curve across both groups ties with the curve within the last.", tie)
    work.step("The equation is linear.")
    work.require(k >= sympy.log(2))
    return sympy.factor(solve_for(tie, rho))


@derivation("rho when the curve runs along the bottom of both cells.", r"\rho", (k,))
def lambert_ratio(work: Working) -> sympy.Expr:
    gain = earlier_start().expression
    work.step("Starting one group earlier gains nothing.", sympy.Eq(gain, 0))
    slope = sympy.Dummy(positive=True)
    linear = gain.coeff(rho)
    solution = solve_for(gain.subs(linear * rho, slope * rho), rho).subs(slope, linear)
    work.step("A linear term and a logarithm: the root is given by Lambert's W.")
    work.require(k >= 1)
    return solution


@derivation("The largest k at which equal groups are optimal.", "k_1", ())
def uniform_threshold(work: Working) -> sympy.Expr:
    tie = sympy.Eq(_pair_free().subs(rho, 1), _single())
    work.step("The curve across two equal groups catches up with the curve within one.", tie)
    return solve_for(tie, k)


@derivation("Positive above k_2 = 1.73944, where two groups have the Lambert ratio.", "M_2", (k,))
def lambert_margin(work: Working) -> sympy.Expr:
    depth = ending_overshoot().at(rho, k)
    tangent = sympy.factor(1 - tangent_entry().expression)
    work.step("The last geodesic touches the bottom once it enters at", sympy.Eq(depth, tangent))
    limit = solve_for(sympy.factor(depth / tangent) - 1, rho**2)
    work.step("So it stays clear while rho is below", named("rho_max", sympy.sqrt(limit)))
    work.inherit(free_ratio())
    return free_ratio().expression - sympy.sqrt(limit)


@derivation("The width of the first of two optimal groups over that of the second.", r"\rho", (k,))
def two_group_ratio(work: Working) -> sympy.Expr:
    threshold = uniform_threshold().expression
    work.step("Equal groups are best while no curve across them is longer.", k <= threshold)
    free, is_clear = free_ratio().expression, lambert_margin().expression < 0
    work.step(
        "Then that curve ties with the last group's. It ends with one geodesic while", is_clear
    )
    lambert = lambert_ratio().expression
    work.step("Beyond that it runs along the bottom of both cells.", named("rho", lambert))
    return sympy.Piecewise((1, k <= threshold), (free, is_clear), (lambert, True))


@derivation("Up to this k, all groups but the last are equal at the optimum.", "k_b", ())
def band_threshold(work: Working) -> sympy.Expr:
    gain = earlier_start().at(1, k)
    work.step("A further equal group adds at most this to any curve.", named("D", gain))
    work.step("While that is not positive, curves across three groups do not bind.")
    return solve_for(gain, k)


@derivation("Positive above k_3 = 3.31772, where rising sizes are geometric.", "M_3", (k,))
def geometric_margin(work: Working) -> sympy.Expr:
    room = landing_room().subs({c: rho, w: 1})
    needed = landing_overshoot().at(1, 1 / rho)
    work.step("A curve that has landed in a cell of width 1 can still reach", named("h", room))
    work.step("The next cell, of width 1/rho, asks for", named("h", needed))
    work.step("The cells decouple if the first is at least the second, at the Lambert ratio.")
    work.inherit(lambert_ratio())
    return (room - needed).subs(rho, lambert_ratio().expression)


def _geometric_total() -> sympy.Expr:
    index, ratio = sympy.Dummy(integer=True), sympy.Dummy(positive=True)
    total = sympy.concrete.gosper.gosper_sum(ratio**index, (index, 0, m - 1))
    return total.subs(ratio, rho**2)


@derivation(
    "The share of group i among m whose widths rise by the factor 1/rho.", "s_i", (i, m, rho)
)
def geometric_size(work: Working) -> sympy.Expr:
    work.step("Relative to the last group, the sizes add up to", named("S", _geometric_total()))
    work.require(rho < 1, i <= m)
    return rho ** (2 * (m - i)) / _geometric_total()


@derivation("T/T_1 of m geometric groups, with the Lambert ratio rho.", "T/T_1", (m, rho))
def geometric_ratio(work: Working) -> sympy.Expr:
    last = geometric_size().at(m, m, rho)
    work.step("Every longest curve ties with the one within the last group.", named("s_m", last))
    work.require(rho < 1)
    return sympy.sqrt(last)


@derivation("The limit of T/T_1 of geometric policies. It is not the infimum.", "T/T_1", (k,))
def geometric_limit(work: Working) -> sympy.Expr:
    ratio = geometric_ratio().expression
    work.step("For m groups", named("T/T_1", ratio))
    work.step("rho < 1, so its m-th power tends to 0.")
    work.require(geometric_margin().expression >= 0, k >= 1)
    limit = sympy.sqrt(sympy.expand(ratio.subs(rho ** (2 * m), 0) ** 2))
    return limit.subs(rho, lambert_ratio().expression)


@derivation("The width of a group that can follow one of width 1 at no cost.", "t", (k,))
def tail_width(work: Working) -> sympy.Expr:
    tie = sympy.Eq(_leaving(sympy.S.One, w**2) + w * _single(), _single())
    work.step("A curve enters the small cell at its bottom, and ties with the large cell's.", tie)
    whole = sympy.Dummy(positive=True)
    roots = sympy.solve(tie.subs(_single(), whole), w, check=False)
    roots = [root.subs(whole, _single()) for root in roots]
    work.step("The curve enters that low only if w <= 1/2, which picks the smaller root.")
    work.require(k >= 1)
    return only(root for root in roots if root.subs(k, 4) < sympy.S.Half)


@derivation("The time of m >= 2 equal groups at high congestion.", "T", (m, k))
def uniform_time(work: Working) -> sympy.Expr:
    step = earlier_start().at(1, k)
    equal = {c: 1, w: 1}
    pair = _leaving(sympy.S.One, h_0) + last_touching_gain()
    confirm(at_landing(pair).subs(equal) - _single() - step, "the last cell is like the others")
    work.step("The curve follows the bottom of every cell; each but one adds", named("D", step))
    room = sympy.Ge(landing_room().subs(equal), landing_overshoot().at(1, 1))
    work.step("It must land in each cell before it has to leave.", room)
    work.step("Each cell has the width 1/sqrt(m).")
    work.require(m >= 2, k >= solve_for(room.lhs - room.rhs, k))
    return (_single() + (m - 1) * step) / sympy.sqrt(k * m)


def functions() -> Iterator[Routine]:
    """What ``policies`` computes with."""
    for recipe in (
        *(two_group_ratio, tail_width),
        *(uniform_threshold, band_threshold, geometric_margin),
        geometric_limit,
    ):
        yield recipe().emitted()
