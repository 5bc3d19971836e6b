"""The case rule, against a search over delta that knows nothing of its cases."""

import math
import random

import mpmath
import pytest

from boarding_sym import derive
from boarding_sym.airplane.theory.emitted import cells, two_groups
from boarding_sym.evaluation.arithmetic import FLOATS, MPMATH

# On the process that derives the whole model for the audit.
pytestmark = pytest.mark.xdist_group("audit")

LN2 = math.log(2)


def searched_crossing(x, k):
    """Search over the departure q_0, with the geometry written out afresh."""

    def entry(departure):
        return min(1, max(0, (1 - x - k * (x - departure)) / (1 - x)))

    def length(departure):
        last = cells.last_cell_length(FLOATS, entry(departure), k)
        return math.sqrt(k / x) * departure + math.sqrt(1 - x) * last

    low, high = max(0, x - (1 - x) / k), x
    for _ in range(12):
        step = (high - low) / 20
        best = max((low + index * step for index in range(21)), key=length)
        low, high = max(low, best - step), min(high, best + step)
    return entry(best), length(best)


def assert_rule_matches_search(x, k):
    entry, length = searched_crossing(x, k)
    assert two_groups.best_entry(FLOATS, x, k) == pytest.approx(entry, abs=1e-6)
    assert two_groups.longest_crossing(FLOATS, x, k) == pytest.approx(length, abs=1e-10)
    alone = math.sqrt(max(x, 1 - x)) * cells.one_group_time(FLOATS, k)
    assert two_groups.two_group_time(FLOATS, x, k) == pytest.approx(max(length, alone), abs=1e-10)


# e^k - 1 = 4k at k = 2.33666.
@pytest.mark.parametrize("k", [0.05, 0.25, LN2 - 1e-3, LN2, LN2 + 1e-3, 1, 2.33, 2.34, 4, 7])
def test_on_and_around_every_boundary(k):
    lower, spurious = two_groups.lower_cut(FLOATS, k), two_groups.spurious_cut(FLOATS, k)
    for cut in (lower, spurious, two_groups.admissible_cut(FLOATS, k), 1 / (k + 1), 0.8):
        for factor in (0.99, 1, 1.01):
            assert_rule_matches_search(cut * factor, k)


def test_at_random_points():
    chance = random.Random(2)
    for _ in range(300):
        assert_rule_matches_search(chance.uniform(0.001, 0.999), math.exp(chance.uniform(-3, 2)))


@pytest.mark.parametrize(
    ("x", "k", "time"),
    [("0.012", 1, 1.298988), ("0.0344", 2, 1.602889), ("1/2", 4, 2.603463096)],
)
def test_times_found_by_dynamic_programming(x, k, time):
    assert derive("two_group_time").function(x, k) == pytest.approx(time, abs=2e-6)


@pytest.mark.parametrize(("case", "entry"), [("touching", 0.25), ("free", 0.75)])
def test_derivatives_match_numerical_ones(case, entry):
    length = getattr(two_groups, f"crossing_{case}")
    with mpmath.workdps(40):
        for order, name in enumerate(("slope", "curvature"), 1):
            numerical = mpmath.diff(lambda at: length(MPMATH, at, "0.4", 2), entry, order)
            derived = derive(f"{name}_{case}").function(entry, "0.4", 2, digits=35)
            assert abs(derived - numerical) < 1e-30


def test_the_papers_upper_root_is_not_stationary():
    cut = two_groups.spurious_cut(FLOATS, 4)
    entry = two_groups.critical_entry(FLOATS, cut)
    assert entry == pytest.approx(cells.tangent_entry(FLOATS, 4))
    assert derive("slope_touching").function(entry - 1e-9, cut, 4) < -1
