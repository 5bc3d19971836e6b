"""The comparison, Newton's method and the search for repairs, which several callers share."""

import pytest
from flint import acb, arb, ctx, fmpq

from boarding_sym.reading.formula import read_formula
from boarding_sym.verifying.refuting.comparison import agreement
from boarding_sym.verifying.refuting.newton import Convergence, newton
from boarding_sym.verifying.repairing.search import RepairEffort, RepairSearch
from boarding_sym.verifying.repairing.sites import Edit


@pytest.mark.parametrize(
    ("other", "expected"),
    [(fmpq(1), True), (1 + fmpq(1, 10**15), False), (acb(arb(1, 0.1)), None)],
)
def test_a_wide_ball_neither_agrees_nor_differs(other, expected):
    with ctx.workprec(170):
        assert agreement(fmpq(1), other) is expected


def solved(equations, is_least_squares):
    def residuals(point):
        return [acb(each) for each in equations(point["x"], point["y"])]

    with ctx.workprec(170):
        effort = Convergence(24, 1e-24, 1e-24, is_least_squares)
        found = newton(residuals, "xy", {"x": fmpq(3), "y": fmpq(1, 2)}, effort)
    return found and [complex(found[0][name]) for name in "xy"]


@pytest.mark.parametrize("is_least_squares", [False, True])
def test_newton_solves_a_system(is_least_squares):
    assert solved(lambda x, y: (x * y - 2, x + y - 3), is_least_squares) == pytest.approx([2, 1])


def test_newton_gives_no_point_for_equations_that_contradict_each_other():
    assert solved(lambda x, y: (x + y - 1, x + y - 2), is_least_squares=False) is None


def test_the_search_skips_repeats_and_unreadable_edits_and_keeps_to_its_margin():
    costs = {"y": 1, "{y}": 1, r"\frac{": 1, "z": 1.2, "w": 2}
    edits = [Edit(cost, ((4, 5, new),)) for new, cost in costs.items()]
    search = RepairSearch("a = x", read_formula("a = x"), RepairEffort(margin=0.5))
    repairs = search.repairs(edits, read_formula, lambda text, tree: True)
    assert [repair.text for repair in repairs] == ["a = y", "a = z"]
