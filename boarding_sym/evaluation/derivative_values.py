"""The value of a derivative: by the rules where they are sure, and otherwise by differences."""

from contextlib import suppress
from functools import cache

from flint import acb

from boarding_sym.evaluation.balls import Evaluator, Program
from boarding_sym.evaluation.curves import curve_of, is_costly
from boarding_sym.evaluation.derivatives import (
    NOT_HOLOMORPHIC,
    away_from_corners,
    differentiate,
    has_moving_corner,
)
from boarding_sym.evaluation.differences import agrees_with_differences, at_a_corner, by_differences
from boarding_sym.evaluation.values import (
    Curve,
    Diverges,
    Imprecise,
    NoValue,
    Point,
    Undefined,
    Unsupported,
    Value,
    as_integer,
)
from boarding_sym.tree import Node

MAX_ORDER = 30
_EXCHANGE = "differentiation under the sign"


def compile_derivative(evaluator: Evaluator, node: Node) -> Program:
    body, variable, order = node.args
    name = variable.name
    regular = evaluator.program(away_from_corners(body, name))
    needs_real = evaluator.is_complex and any(
        part.op == "call" and part.name in NOT_HOLOMORPHIC and name in part.letters
        for part in body.walk()
    )
    derived = cache(lambda times: _of_order(evaluator, node, times))

    def run(point: Point) -> Value:
        times = as_integer(evaluator.value(order, point))
        if times is None or times < 0:
            raise Undefined("the order of a derivative is not a natural number")
        if times > (MAX_ORDER if not order.letters else 8):
            raise Imprecise("the order of a derivative is too high")
        if needs_real and (name in ("z", "w") or not acb(point[name]).imag.is_zero()):
            raise Unsupported("a modulus or a conjugate has no complex derivative")
        try:
            with evaluator.effort.apart(digits=8):
                if not acb(regular(point)).is_finite():
                    raise Imprecise("the function may not exist here")
            return derived(times)(point)
        except Undefined as failure:
            if "antiderivative" in body.ops or isinstance(failure, Diverges):
                raise
            # The rules fail at a corner, yet |x|^3 has a derivative there.
            value, curve = evaluator.value(body, point), curve_of(evaluator, body, variable, point)
            differences = by_differences if is_costly(body) else at_a_corner
            with suppress(NoValue):
                return differences(curve, point[name], times, evaluator.effort) if times else value
            raise

    return run


def _of_order(evaluator: Evaluator, node: Node, times: int) -> Program:
    body, variable, _ = node.args
    name = variable.name

    def is_undone(tree: Node) -> bool:
        return tree.op == "derivative" and tree.args[:2] == node.args[:2]

    tree = differentiate(body, name, times, evaluator.is_complex)
    if not times or not is_undone(tree):
        return evaluator.program(tree)
    tree = differentiate(body, name, times, evaluator.is_complex, formally=True)
    formal = None if is_undone(tree) or has_moving_corner(body, name) else evaluator.program(tree)

    def run(point: Point) -> Value:
        curve: Curve = curve_of(evaluator, body, variable, point)
        effort = evaluator.effort
        if formal and _EXCHANGE not in effort.avoid:
            with suppress(NoValue):
                slope = formal(point)
                if agrees_with_differences(curve, point[name], times, slope, effort):
                    effort.used.add(_EXCHANGE)
                    return slope
        return by_differences(curve, point[name], times, effort)

    return run
