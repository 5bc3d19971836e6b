"""Powers and functions of values, over the reals or on the principal complex branches."""

from contextlib import suppress
from enum import Enum, auto

from flint import acb, arb, ctx, fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation.functions import FUNCTIONS, NEGATIVE, NOT_A_NUMBER, Function
from boarding_sym.evaluation.functions.entry import touches
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.evaluation.removable import value_at_centre
from boarding_sym.evaluation.values import (
    Imprecise,
    NoValue,
    Point,
    Undefined,
    Value,
    as_integer,
    note_spill,
)
from boarding_sym.evaluation.work import work_of_ball, work_of_estimate
from boarding_sym.tree import Node

MAX_EXACT_BITS = 20_000
NOT_REAL = "a value is not real"
MPMATH = "mpmath at two precisions"  # the name of the method, among those that give estimates
CONSTANTS = {"pi": arb.pi, "e": arb.const_e, "gamma": arb.const_euler, "i": lambda: acb(0, 1)}
_ZERO, _HALF = arb(0), fmpq(1, 2)


class Mode(Enum):
    REAL = auto()  # a result that is not real is undefined
    COMPLEX = auto()
    # Rigorous integration continues the integrand to complex balls. In ANALYTIC mode a ball
    # that touches a branch cut or a corner must give no value.
    CONTINUED = auto()
    ANALYTIC = auto()


def divide(top: Value, bottom: Value) -> Value:
    if bottom == 0:
        raise Undefined("division by zero")
    return top / bottom


def power(base: Value, exponent: Value, odd_root: bool, mode: Mode) -> Value:
    """With ``odd_root``, the cube root of -8 is -2."""
    whole = as_integer(exponent)
    if base == 0:
        if whole == 0 or acb(exponent).real > 0:
            return fmpq(int(whole == 0))
        raise Undefined("zero to a negative power")
    if whole is not None:
        if isinstance(base, fmpq) and (
            base.height_bits() * abs(whole) <= MAX_EXACT_BITS or abs(base) == 1
        ):
            return base ** (whole if abs(base) != 1 else whole % 2)
        return acb(base) ** whole
    ball = acb(base)
    if odd_root and isinstance(exponent, fmpq) and exponent.q % 2:
        if ball.real < 0:
            return power(-base, exponent, False, mode) * (-1 if exponent.p % 2 else 1)
        if ball.real.contains(0) and mode is not Mode.ANALYTIC:
            return acb(arb(0, ball.abs_upper() ** exponent)) if exponent > 0 else NOT_A_NUMBER
    if mode is Mode.ANALYTIC and touches(ball.real, ball.imag, NEGATIVE):
        return NOT_A_NUMBER
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and base > 0 and exponent.q < 10:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return power(root, fmpq(exponent.p), False, mode)
    if ball.contains(0) and acb(exponent).real > 0 and acb(exponent).imag.is_zero():
        bound = arb(0, ball.abs_upper() ** acb(exponent).real)
        return _checked(acb(bound, bound), mode)
    return _checked(ball**exponent, mode)


def square(base: Value) -> Value:
    """As ``power`` gives it, but sooner."""
    if isinstance(base, fmpq) and 2 * base.height_bits() <= MAX_EXACT_BITS:
        return base * base
    return fmpq(0) if base == 0 else acb(base) ** 2


def square_root(base: Value, mode: Mode) -> Value:
    """As ``power`` gives it, but sooner for a positive number."""
    if isinstance(base, fmpq):
        if (top := base.p) > 0 and not (top.is_square() and base.q.is_square()):
            return acb(base).sqrt()
    elif base.real > _ZERO and base.imag.is_zero():
        return base.sqrt()
    return power(base, _HALF, False, mode)


def apply(
    function: Function,
    values: list[Value],
    mode: Mode,
    real_valued: bool,
    estimates: set[str] | None = None,
) -> Value:
    """A value that only mpmath has is given if ``estimates`` is there to record it."""
    is_rational = function.exact and all(isinstance(value, fmpq) for value in values)
    if is_rational and function.exact and (exact := function.exact(*values)) is not None:
        return exact
    if function.whole_index and as_integer(values[0]) is None:
        raise Undefined("an index is not a whole number")
    balls = [acb(value) for value in values]
    if function.domain and not function.domain(*balls):
        raise Undefined(f"{function.name} is not defined here")
    if function.ball is None and function.formula:
        result = _by_formula(
            function, values, Mode.COMPLEX if mode is Mode.REAL else mode, estimates
        )
        return result if isinstance(result, fmpq) else _checked(result, mode)
    last = balls[-1]
    if mode in (Mode.ANALYTIC, Mode.CONTINUED) and not function.smooth:
        if function.name == "abs" and real_valued:
            return last.real_abs(analytic=mode is Mode.ANALYTIC)
        if mode is Mode.ANALYTIC:
            return NOT_A_NUMBER
    if mode is Mode.ANALYTIC and _meets_a_cut(function, balls):
        return NOT_A_NUMBER
    is_disputed = mode is Mode.COMPLEX and function.disputed_cuts
    if is_disputed and _meets_a_cut(function, balls) and not (last * last - 1).is_zero():
        raise Undefined("handbooks disagree about values on this branch cut")
    spend(work_of_ball(function.name, balls, ctx.prec))
    given = values if function.rational else balls
    value = function.ball(*given) if function.ball else NOT_A_NUMBER
    if not value.is_finite() and function.estimate:
        if estimates is None or mode in (Mode.ANALYTIC, Mode.CONTINUED):
            return NOT_A_NUMBER
        spend(work_of_estimate(ctx.prec))
        value = function.estimate(*balls)
        estimates.add(MPMATH)
    elif (
        not value.is_finite()
        and all(ball.is_exact() for ball in balls)
        and last.abs_upper() < 10**6
    ):
        raise Undefined(f"{function.name} has no value here")
    return _checked(value, mode)


def enclose(function: Function, *balls: acb) -> acb:
    """A certain value on the principal branch, or not a number."""
    if function.ball and not function.domain:
        return function.ball(*balls)
    try:
        return acb(apply(function, list(balls), Mode.COMPLEX, False))
    except NoValue:
        return NOT_A_NUMBER


def _meets_a_cut(function: Function, balls: list[acb]) -> bool:
    if function.regular:
        return not function.regular(*balls)
    last = balls[-1]
    if function.name in ("besselj", "besseli") and as_integer(balls[0]) is not None:
        return False
    return touches(last.real, last.imag, function.cuts) or touches(
        last.imag, last.real, function.imaginary_cuts
    )


def _by_formula(
    function: Function, values: list[Value], mode: Mode, estimates: set[str] | None
) -> Value:
    """The value of an entry's formula, or its limit in a parameter in which it is entire."""
    tree, name = tree_of(function.formula), function.entire
    point = dict(zip(function.parameters.split(), values, strict=True))
    if not name or mode is not Mode.COMPLEX:
        return _restated(tree, point, mode, estimates)
    with suppress(Undefined):
        value = _restated(tree, point, mode, estimates)
        if acb(value).is_finite():
            return value
    return value_at_centre(
        lambda near: acb(_restated(tree, point | {name: near}, mode, None)), point[name]
    )


def _restated(node: Node, point: Point, mode: Mode, estimates: set[str] | None) -> Value:
    """The value of an entry's formula, which may pass through complex numbers."""
    if node.op == "cases":
        then, condition, otherwise, _ = node.args
        left, right = (_restated(side, point, mode, estimates) for side in condition.args)
        return _restated(then if left - right == 0 else otherwise, point, mode, estimates)
    values = [_restated(arg, point, mode, estimates) for arg in node.args]
    match node.op:
        case "symbol":
            return point[node.name]
        case "number":
            return fmpq(int(node.name))
        case "constant":
            return acb(CONSTANTS[node.name]())
        case "neg":
            return -values[0]
        case "add":
            return values[0] + values[1]
        case "mul":
            return values[0] * values[1]
        case "div":
            return divide(*values)
        case "pow":
            return power(values[0], values[1], False, mode)
    if node.name == "root":
        return power(values[0], 1 / values[1], False, mode)
    return apply(FUNCTIONS[node.name], values, mode, False, estimates)


def _checked(value: acb, mode: Mode) -> acb:
    if mode is not Mode.REAL or value.imag.is_zero():
        return value
    if not value.imag.contains(0):
        raise Undefined(NOT_REAL)
    # At the very edge of a domain, as in the root of 1 - sin^2(pi/2), rounding spills over it.
    if not value.imag.abs_upper() < (1 + value.real.abs_lower()) / arb(2) ** (ctx.prec // 4):
        raise Imprecise("a value may not be real")
    note_spill()
    return acb(value.real)
