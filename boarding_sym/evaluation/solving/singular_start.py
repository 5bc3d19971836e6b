"""The first step of an equation with a simple pole at t = 0, such as Bessel's of order 0.

Write it as t y' = g(t, y), and let P be the first N terms of its analytic solution's Taylor series.
Let D bound the N-th Taylor coefficient of g(t, P(t)) over the step, and L the Jacobian of g in a
tube around P. Then z -> the integral of (g(s, P + z) - s P')/s is a contraction in the norm
sup |z|/|t|^N, and y - P is at most D |t|^N/(N - L).
"""

from collections.abc import Callable

from flint import arb, arb_mat, arb_poly, fmpq

from boarding_sym.evaluation.collecting import joined, small_integer
from boarding_sym.evaluation.solving.problems import VARIABLE, FirstOrderSystem, slot_name
from boarding_sym.evaluation.solving.stepping import State, Step
from boarding_sym.evaluation.solving.taylor import Taylor, identity
from boarding_sym.evaluation.values import NoValue, Value
from boarding_sym.tree import Node, number, symbol

_HALVINGS = 60
_ORDER_OF_ZERO = 10**6  # the power of t that divides a term which is 0


def singular_step(
    system: FirstOrderSystem,
    fixed: Callable[[Node], Value],
    values: list[arb],
    direction: int,
    bits: int,
    order: int,
) -> tuple[Step, State] | None:
    """None unless the pole is simple, and the values fix one analytic solution."""
    split = [_split(slope) for slope in system.slopes]
    if min(power for power, _ in split) < -1:
        return None
    sides = [_times_power(rest, power + 1) for power, rest in split]
    start = {VARIABLE: number(0), **{slot_name(k): x for k, x in enumerate(system.values)}}
    try:
        if not all(fixed(side.substitute(start)) == 0 for side in sides):
            return None
    except NoValue:
        return None
    taylor = Taylor(sides, fixed)
    polynomials = _polynomials(taylor, values, order)
    if polynomials is None:
        return None
    for halvings in range(_HALVINGS):
        length = fmpq(direction, 2**halvings)
        ends = [polynomial(arb(length)) for polynomial in polynomials]
        size = max(map(arb.abs_upper, (*values, *ends)))
        tolerance = (size if size > 0 else arb(1)) / arb(2) ** bits
        if (error := _error(taylor, polynomials, length, order, tolerance)) is not None:
            step = Step(length, polynomials, [error] * len(values), 0)
            return step, State.holding([end + error for end in ends])
    return None


def _polynomials(taylor: Taylor, values: list[arb], order: int) -> list[arb_poly] | None:
    """Each coefficient c solves (k - Jacobian) c = what g has at degree k without it."""
    known = [[value] for value in values]
    taylor.follow(arb(0), known)
    taylor.slopes(0)  # for is_analytic to see all of g
    jacobian = taylor.jacobian()
    if not taylor.is_analytic():
        return None
    for k in range(1, order):
        rest = arb_mat(len(values), 1, taylor.slopes(k))
        try:
            found = (identity(len(values)) * k - jacobian).solve(rest).entries()
        except ZeroDivisionError:
            return None
        for terms, term in zip(known, found, strict=True):
            terms.append(term)
        taylor.forget_from(k - 1)
    return [arb_poly(terms) for terms in known]


def _error(
    taylor: Taylor, polynomials: list[arb_poly], length: fmpq, order: int, tolerance: arb
) -> arb | None:
    during = arb(0).union(arb(length))
    taylor.follow(during, [[p(during) + arb(0, tolerance.upper())] for p in polynomials])
    taylor.slopes(0)  # for is_analytic to see all of g
    lipschitz = sum(map(abs, taylor.jacobian().entries()), arb(0))
    if not (taylor.is_analytic() and lipschitz < order):
        return None
    taylor.follow(during, [p(arb_poly([during, 1])).coeffs() for p in polynomials])
    for k in range(order):
        taylor.slopes(k)
    defect = sum(map(abs, taylor.slopes(order)), arb(0))
    bound = defect * abs(arb(length)) ** order / (order - lipschitz)
    return arb(0, bound.abs_upper()) if taylor.is_analytic() and bound < tolerance else None


def _split(node: Node) -> tuple[int, Node]:
    """A power of the variable that it shows as a factor, and the rest."""
    if node == symbol(VARIABLE):
        return 1, number(1)
    if node == number(0):
        return _ORDER_OF_ZERO, node
    if node.op == "pow" and (exponent := small_integer(node.args[1])):
        power, rest = _split(node.args[0])
        return power * exponent, node.with_args(rest, node.args[1])
    if node.op not in ("add", "neg", "mul", "div"):
        return 0, node
    powers, rests = zip(*map(_split, node.args), strict=True)
    if node.op != "add":
        return powers[0] - powers[1] if node.op == "div" else sum(powers), node.with_args(*rests)
    pairs = zip(rests, powers, strict=True)
    return min(powers), joined("add", [_times_power(r, power - min(powers)) for r, power in pairs])


def _times_power(node: Node, power: int) -> Node:
    if not power or power > _ORDER_OF_ZERO // 2:
        return node
    return Node("mul", (Node("pow", (symbol(VARIABLE), number(power))), node))
