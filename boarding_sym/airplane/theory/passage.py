"""The passage of a curve through one cell of a policy with any number of groups.

A cell of side s has the *width* w = sqrt(s). A curve arrives at its left edge h_0 below its top,
and at its right edge is h_1 below its bottom, which is the top of the next cell. These are the
*overshoots*. The *gain* is sqrt(k) times the length gathered in between.

Along a longest curve one more unit of overshoot costs as much before an edge as it earns after
it. The reciprocal of that price is the *reach* c. A curve that has followed the bottom of a cell
has that cell's width as its reach.
"""

from collections.abc import Iterator

import sympy

from boarding_sym.airplane.theory.corner import corner_free, corner_touching, tangent_landing
from boarding_sym.airplane.theory.crossing import cell_scale, entry_row
from boarding_sym.airplane.theory.geodesics import edge_length
from boarding_sym.airplane.theory.last_cell import last_cell_free, last_cell_touching, tangent_entry
from boarding_sym.airplane.theory.symbols import k, r
from boarding_sym.deriving import Working, confirm, derivation, named, root_of_square, solve_for
from boarding_sym.deriving.emit import Routine, jet

w, c, s, y, sigma = sympy.symbols("w c s y sigma", positive=True)
h_0, h_1 = sympy.symbols("h_0 h_1", positive=True)
R = sympy.Symbol("R", positive=True)  # exp(-kq) at the place q where the curve leaves the cell

_ENTRY = 1 - h_0 / w**2  # the scaled row at which the curve enters
_INSIDE = {w: 1, c: 1, y: sympy.Rational(5, 6), R: sympy.Rational(3, 4), k: 1}


def _gain(length: sympy.Expr) -> sympy.Expr:
    return sympy.sqrt(k) * cell_scale().at(w**2) * length


def _overshoot(place: sympy.Expr) -> sympy.Expr:
    """The overshoot of a curve that leaves the bottom at this scaled place."""
    return sympy.expand(1 - w**2 - entry_row().at(place * w**2, w**2, k))


def _exit_place() -> sympy.Expr:
    place = sympy.Dummy()
    return sympy.expand(solve_for(_overshoot(place) - h_1, place))


def edge_gain() -> sympy.Expr:
    """The gain of a curve that starts in the lower left corner and follows the bottom."""
    return sympy.expand(_gain(edge_length().at(0, _exit_place(), k)))


def touching_gain() -> sympy.Expr:
    return _gain(corner_touching().at(_ENTRY, _exit_place(), k))


def _exit() -> sympy.Expr:
    """R, in terms of the overshoot."""
    return sympy.exp(sympy.expand(-k * _exit_place()))


def free_gain() -> sympy.Expr:
    return w * sympy.sqrt(_free_square().subs({y: h_0 / w**2, R: _exit()}))


def last_free_gain() -> sympy.Expr:
    return sympy.sqrt(sympy.factor(_gain(last_cell_free().at(_ENTRY, k)) ** 2))


def last_touching_gain() -> sympy.Expr:
    return _gain(last_cell_touching().at(_ENTRY, k))


def _free_square() -> sympy.Expr:
    """The squared gain of one geodesic in the unit cell, from the depth y to the exit R."""
    return sympy.factor(k * corner_free().at(1 - y, -sympy.log(R) / k, k) ** 2)


@derivation(
    "The Hessian determinant of the corner length in (y, kq), with R = exp(-kq), times k.",
    r"\Delta",
    (y, R),
)
def corner_concavity(work: Working) -> sympy.Expr:
    gain, place = sympy.sqrt(_free_square()), sympy.Dummy(positive=True)
    work.step("One geodesic from the depth y = 1 - r gains", named("g", gain))
    hessian = sympy.hessian(gain.subs(R, sympy.exp(-place)), (y, place))
    hessian = hessian.subs(place, -sympy.log(R)).applyfunc(sympy.factor)
    work.step("It is concave in y alone.", named("g_yy", hessian[0, 0]))
    work.step("The determinant is positive up to the tangent exit, where y = 2R - R^2.")
    work.require(y > R, y <= 2 * R - R**2, R < 1)
    return sympy.factor(hessian[0, 0] * hessian[1, 1] - hessian[0, 1] ** 2)


def _depth_of_exit() -> sympy.Expr:
    """The depth y from which a geodesic that leaves at R earns the price 1/c."""
    square = _free_square()
    return solve_for(sympy.cancel(square.diff(y) ** 2 / (4 * square)) - (w / c) ** 2, y)


@derivation(
    "exp(-kq) where a longest curve of reach c, entering at depth y, leaves a cell of width w.",
    "R",
    (y, c, w),
)
def geodesic_exit(work: Working) -> sympy.Expr:
    depth = _depth_of_exit()
    work.step("The gain must rise with the overshoot at the price 1/c.", sympy.Eq(y, depth))
    roots = sympy.solve(depth - y, R)
    work.step("Take the earlier exit; the later one has passed below the cell.")
    work.require(c < 2 * w, c / w - c**2 / (4 * w**2) <= y, y <= 1)
    return max(roots, key=lambda root: root.subs(_INSIDE))


def _crossing() -> tuple[sympy.Expr, ...]:
    """The overshoot, the reach and the gain after one geodesic, by its exit R."""
    square = _free_square()
    gain = root_of_square(square.subs(y, _depth_of_exit()), _INSIDE)
    price = (-R * square.diff(R)).subs(y, _depth_of_exit()) / (2 * gain * w)
    return sympy.factor(_overshoot(-sympy.log(R) / k)), sympy.factor(1 / price), w * gain


@derivation(
    "The most that a unit cell adds to a gain, at the price (1 + sigma^2)/(2 sigma) on both edges.",
    r"\Phi",
    (sigma, k),
)
def priced_gain(work: Working) -> sympy.Expr:
    overshoot, reach, gain = (part.subs(w, 1) for part in _crossing())
    given = {c: 2 * sigma / (1 + sigma**2), R: 1 / (1 + sigma**2)}
    confirm((reach - c).subs(given), "this geodesic keeps its reach")
    work.step("The geodesic that keeps this price leaves where", sympy.Eq(R, given[R]))
    work.step("It pays for its overshoot on entering, and is paid for it on leaving.")
    work.step("By concavity no other curve through the cell does better.")
    work.require(sigma <= 1)
    net = (gain + (overshoot - _depth_of_exit().subs(w, 1)) / c).subs(given)
    logarithm = sympy.log(1 + sigma**2)
    return sympy.collect(sympy.expand(net), [k, logarithm], sympy.factor)


@derivation("The best overshoot, at reach c, for going on along the bottom.", "h_0", (c, w))
def landing_overshoot(work: Working) -> sympy.Expr:
    root = sympy.Dummy(positive=True)
    slope = touching_gain().diff(h_0)
    work.step("The gain rises with the overshoot at the price 1/c.", sympy.Eq(slope, 1 / c))
    entry = w**2 * (1 - root**2)
    solution = solve_for(sympy.cancel(slope.subs(h_0, entry)) - 1 / c, root)
    work.step("Beyond c = 2w the curve enters at the bottom.", sympy.Eq(sympy.sqrt(r), solution))
    work.require(c <= 2 * w)
    return sympy.expand(entry.subs(root, solution))


def at_landing(expression: sympy.Expr) -> sympy.Expr:
    """The expression at the best overshoot for landing."""
    root = root_of_square(_ENTRY.subs(h_0, landing_overshoot().expression), _INSIDE)
    return expression.subs(sympy.sqrt(_ENTRY), sympy.expand(root)).subs(
        h_0, landing_overshoot().expression
    )


def landing_room() -> sympy.Expr:
    """The overshoot of a curve that leaves as soon as it has landed."""
    return sympy.factor(_overshoot(at_landing(tangent_landing().at(_ENTRY, k))))


def landing_gain() -> sympy.Expr:
    """What the best landing gains over a curve that follows the bottom from the corner."""
    gain = sympy.expand(at_landing(touching_gain()) - edge_gain(), log=False)
    confirm(gain.diff(h_1), "a landing does not depend on where the curve leaves")
    return gain


@derivation("The best overshoot, at reach c, for ending with one geodesic.", "h_0", (c, k))
def ending_overshoot(work: Working) -> sympy.Expr:
    square = last_free_gain() ** 2
    work.step("The gain does not depend on the size of the cell.", named("g", last_free_gain()))
    work.step("It must rise with the overshoot at the price 1/c.")
    return sympy.factor(solve_for(square.diff(h_0) ** 2 / (4 * square) - 1 / c**2, h_0))


def _touching_jet(gain: sympy.Expr) -> list[sympy.Expr]:
    """The jet in few operations: it is short in terms of the root of the entry."""
    root = sympy.Dummy(positive=True)
    parts = (part.subs(h_0, w**2 * (1 - root**2)) for part in jet(gain, w, h_0, h_1))
    return [_short(part).subs(root, sympy.sqrt(_ENTRY)) for part in parts]


def _short(expression: sympy.Expr) -> sympy.Expr:
    return min(
        sympy.factor(expression), sympy.expand(sympy.cancel(expression)), key=sympy.count_ops
    )


def _free_jet() -> list[sympy.Expr]:
    """The jet in few operations: each part is the gain times a rational function of the exit."""
    square, exit_ = sympy.factor(w**2 * _free_square().subs(y, h_0 / w**2)), _exit()
    gain = sympy.Pow(sympy.UnevaluatedExpr(square), sympy.S.Half)

    def slope(part: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
        def total(term: sympy.Expr) -> sympy.Expr:
            return term.diff(variable) + term.diff(R) * R * (exit_.diff(variable) / exit_)

        return sympy.factor(total(part) + part * total(square) / (2 * square))

    variables = (w, h_0, h_1)
    first = [slope(sympy.S.One, variable) for variable in variables]
    second = [slope(part, v) for row, part in enumerate(first) for v in variables[row:]]
    # Unevaluated, so that powers of the exit stay powers and cost no further exponential.
    held = sympy.UnevaluatedExpr(exit_)
    return [(gain * part).xreplace({R: held}) for part in (1, *first, *second)]


def functions() -> Iterator[Routine]:
    """What ``policies`` computes with."""
    yield Routine("width", (s,), cell_scale().at(s), "The width of a cell of side s.")
    yield Routine("edge_gain", (w, h_1, k), edge_gain(), "The gain along the bottom.")
    yield Routine("exit_place", (w, h_1, k), _exit_place(), "Where a curve leaves the bottom.")
    place = sympy.Symbol("q")
    yield Routine(
        "overshoot", (w, place, k), sympy.factor(_overshoot(place)), "After leaving at q."
    )
    below = sympy.factor(_overshoot(sympy.S.Zero) - w**2).subs(w, sympy.sqrt(s))
    yield Routine("pass_below", (s, h_0, k), h_0 + below, "The overshoot after cells of side s.")
    detour = edge_gain().subs(w, 1).subs(h_1, w**2 - below)
    summary = "Value and gradient of the gain in a unit cell, leaving for a corner beyond sides s."
    yield Routine("detour_gain_jet", (w, s, k), jet(detour, w, s)[:3], summary)

    exit_ = geodesic_exit().at(h_0 / w**2, c, w)
    crossing = tuple(part.subs(R, exit_) for part in _crossing())
    yield Routine("cross", (w, h_0, c, k), crossing, "Overshoot, reach and gain of a geodesic.")
    landing = (landing_room(), landing_gain())
    yield Routine("land", (w, c, k), landing, "The most overshoot after landing, and the gain.")
    capped = landing_overshoot().at(sympy.Min(c, 2 * w), w)
    yield Routine("landing_overshoot", (w, c), capped, "The best overshoot for landing.")
    yield ending_overshoot().emitted()
    yield Routine("last_free_gain", (h_0, k), last_free_gain(), "The gain of a last geodesic.")
    deepest = sympy.expand(1 - tangent_entry().expression)
    yield Routine("tangent_depth", (k,), deepest, "1 - delta*, free of cancellation.")

    jets = {
        "edge_gain": jet(edge_gain(), w, h_0, h_1),
        "free_gain": _free_jet(),
        "touching_gain": _touching_jet(touching_gain()),
        "last_free_gain": jet(last_free_gain(), w, h_0, h_1),
        "last_touching_gain": _touching_jet(last_touching_gain()),
    }
    for name, (value, by_w, by_0, by_1, _, *second) in jets.items():
        summary = "The value, and its derivatives in h_0 and h_1."
        yield Routine(f"{name}_slopes", (w, h_0, h_1, k), (value, by_0, by_1), summary)
        summary = "The gradient in w, h_0, h_1, and the Hessian's upper part but ww."
        yield Routine(f"{name}_jet", (w, h_0, h_1, k), (by_w, by_0, by_1, *second), summary)
