from fractions import Fraction

import pytest
from flint import arb, ctx

from boarding_sym.airplane.policies.newton import accuracy, sharpen, solve
from boarding_sym.airplane.policies.ramps import trailing_ramp
from boarding_sym.errors import PrecisionError


def circle_and_line(unknowns):
    x, y = unknowns
    return [x * x + y * y - 3, y - 2 * x], [{0: 2 * x, 1: 2 * y}, {0: arb(-2), 1: arb(1)}]


def test_the_box_holds_the_root_at_every_precision():
    with ctx.workprec(100):
        box = solve(circle_and_line, [arb(5), arb(3)])
    with ctx.workprec(5000):
        box = sharpen(circle_and_line, box, 100 - accuracy(box))
    assert accuracy(box) > 4900
    with ctx.workprec(6000):
        assert box[0].contains((arb(3) / 5).sqrt())


def test_a_system_without_a_root_is_an_error():
    with pytest.raises(PrecisionError):
        solve(lambda x: ([x[0] * x[0] + 1], [{0: 2 * x[0]}]), [arb(3)])


def test_the_jacobian_of_the_ties_is_that_of_their_residuals():
    # The enclosures rest on it, yet Newton's method would converge with a slightly wrong one.
    with ctx.workprec(300):
        ramp = trailing_ramp(Fraction(2), [arb(w) for w in (0.035, 0.055, 0.085, 0.135)])
        point, step = [(value * 1.001).mid() for value in ramp.box], arb(2) ** -100
        residuals, rows = ramp.ties(point)
        for column in range(len(point)):
            moved, _ = ramp.ties([x + step * (index == column) for index, x in enumerate(point)])
            for row, before, after in zip(rows, residuals, moved, strict=True):
                assert abs((after - before) / step - row.get(column, 0)) < 1e-15
