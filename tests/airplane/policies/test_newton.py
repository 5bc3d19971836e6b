import sys
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx

from boarding_sym import PrecisionError, optimize
from boarding_sym.airplane.policies import newton, optimum, ramps
from boarding_sym.airplane.policies.precision import ARB, MPF


class CircleAndLine:
    def __init__(self, lib, radius_squared=3):
        self.lib, self.radius_squared = lib, lib.real(radius_squared)

    def residuals(self, unknowns):
        x, y = unknowns
        return [x * x + y * y - self.radius_squared, y - 2 * x]

    def jacobian(self, unknowns):
        x, y = unknowns
        return [{0: 2 * x, 1: 2 * y}, {0: self.lib.real(-2), 1: self.lib.real(1)}]


def test_the_box_holds_the_root_at_every_precision():
    with ctx.workprec(128), mpmath.workprec(128):
        point = newton.find_root(CircleAndLine, [5, 3])
        box = newton.enclose_root(CircleAndLine, point)
    with ctx.workprec(5000), mpmath.workprec(5000):
        point = newton.sharpen(CircleAndLine(MPF), point, newton.accuracy(box), 8)
        box = newton.narrow(CircleAndLine, box, point, 128)
        assert abs(point[0] ** 2 * 5 - 3) < mpmath.mpf(2) ** -4940
    assert newton.accuracy(box) > 4900
    with ctx.workprec(6000):
        assert box[0].contains((arb(3) / 5).sqrt())


def test_a_root_beyond_the_range_of_floats_is_found():
    with mpmath.workprec(200):
        guess = [mpmath.mpf("1e400"), mpmath.mpf("3e400")]
        x, _ = newton.find_root(lambda lib: CircleAndLine(lib, 5 * 10**800), guess)
        assert abs(x / 10**400 - 1) < 1e-40


def test_a_system_without_a_root_is_an_error():
    with pytest.raises(PrecisionError), mpmath.workprec(128):
        newton.find_root(lambda lib: CircleAndLine(lib, -1), [3, 2])


def test_arb_does_not_confirm_a_point_beside_the_root():
    with ctx.workprec(128), mpmath.workprec(128):
        x, y = newton.find_root(CircleAndLine, [5, 3])
        with pytest.raises(PrecisionError, match="does not confirm"):
            newton.enclose_root(CircleAndLine, [x + 1e-15, y])


def test_the_jacobian_of_the_ties_is_that_of_their_residuals():
    # The enclosures rest on it, yet Newton's method would converge with a slightly wrong one.
    with ctx.workprec(300), mpmath.workprec(300):
        ramp = ramps.trailing_ramp(Fraction(2), [arb(w) for w in (0.035, 0.055, 0.085, 0.135)])
        point, step = [(value * 1.001).mid() for value in ramp.box], arb(2) ** -100
        ties = ramp.ties(ARB)
        residuals, rows = ties.residuals(point), ties.jacobian(point)
        for column in range(len(point)):
            moved = ties.residuals([x + step * (i == column) for i, x in enumerate(point)])
            for row, before, after in zip(rows, residuals, moved, strict=True):
                assert abs((after - before) / step - row.get(column, 0)) < 1e-15


@pytest.mark.parametrize(("k", "groups"), [(2, 3), ("4/3", 2), (4, 5)])
def test_mpmath_works_at_the_precision_asked_for(k, groups):
    precisions = []

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_name == "mpf_log":
            precisions.append(frame.f_locals["prec"])

    sys.setprofile(watch)
    try:
        optimize(k, groups, 200)
    finally:
        sys.setprofile(None)
    assert max(precisions) > 200 * 3.32


@pytest.mark.parametrize(("k", "groups"), [(2, 3), ("4/3", 2), (4, "inf")])
def test_a_disagreement_of_the_two_arithmetics_is_an_error(monkeypatch, k, groups):
    faulty = replace(MPF, log=lambda x: mpmath.log(x) + mpmath.mpf("1e-45"))
    for module in (newton, optimum, ramps):
        monkeypatch.setattr(module, "MPF", faulty)
    assert optimize(k, groups, 20, method="rising").ratio < 1
    with pytest.raises(PrecisionError, match="mpmath and Arb disagree"):
        optimize(k, groups, 60, method="rising")
