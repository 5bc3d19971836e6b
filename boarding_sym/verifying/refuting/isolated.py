"""Isolated points that no draw would hit: where expressions vanish together, or only touch zero."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.values import Effort, NoValue, Point, Unsupported, Value, exact_middle
from boarding_sym.tree import Node, call, constant, number
from boarding_sym.verifying.refuting.landmarks import zeros
from boarding_sym.verifying.refuting.newton import Convergence, newton

BITS = 600
_PATIENT = Convergence(70, 1e-45, 1e-8, is_least_squares=True)  # a multiple zero comes slowly


def common_zero(
    evaluator: Evaluator, system: Sequence[Node], names: Sequence[str], start: Point
) -> Point | None:
    """By Newton's method, in least squares. A coordinate that is no simple fraction is a ball."""

    def residuals(point: Point) -> list[acb]:
        return [acb(acb(evaluator.value(part, point)).real.mid()) for part in system]

    evaluator.effort = Effort()
    with suppress(Unsupported), ctx.workprec(BITS):
        if found := newton(residuals, names, start, _PATIENT):
            point, step = found
            return point | {name: _snapped(point[name], 20 * step + 1e-60) for name in names}
    return None


def _snapped(value: Value, error: arb) -> Value:
    ball = arb(acb(value).real.mid(), error.abs_upper())
    simple = _fraction_in(ball)
    return acb(ball) if simple is None else simple


def _fraction_in(ball: arb) -> fmpq | None:
    if not abs(ball) < 1e40:
        return None
    middle = exact_middle(ball)
    most = 10**9 if ball.rad() < 1e-30 else 300
    simple = fmpq(
        *Fraction(int(middle.p), int(middle.q)).limit_denominator(most).as_integer_ratio()
    )
    return simple if ball.overlaps(arb(simple)) else None


def closed_form(value: Value) -> Node | None:
    """A guess at the exact number in a narrow ball, for a proof to confirm."""
    if isinstance(value, fmpq):
        return number(value)
    if not value.imag.is_zero():
        return None
    with ctx.workprec(BITS):
        x, sign = abs(value.real), -1 if value.real < 0 else 1
        forms: list[tuple[arb, Callable[[Node], Node]]] = [
            (x, lambda ratio: ratio),
            (x / arb.pi(), lambda ratio: Node("mul", (ratio, constant("pi")))),
            (x * x, lambda ratio: call("root", ratio, number(2))),
            (x.exp(), lambda ratio: call("log", ratio)),
            (x.log(), lambda ratio: call("exp", ratio)),
        ]
        for ball, form in forms:
            if (ratio := _fraction_in(ball)) is not None:
                return (
                    Node("mul", (number(sign), form(number(ratio))))
                    if sign < 0
                    else form(number(ratio))
                )
    return None


def touching_points(evaluator: Evaluator, expression: Node, start: Point) -> Iterator[Point]:
    """Where the expression seems to reach zero and turn back, as cos x - 1 does."""
    for name in sorted(expression.letters):
        found = []
        with suppress(NoValue, Unsupported), ctx.workprec(BITS):
            slope = differentiate(expression, name, 1, evaluator.is_complex)
            for root in zeros(evaluator, slope, name, start, 200):
                if acb(evaluator.value(expression, {**start, name: root})).contains(0):
                    found.append({**start, name: root})
        yield from found
