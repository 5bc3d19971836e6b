import math
import random
from decimal import Context, Decimal
from itertools import accumulate

import mpmath
import pytest

from boarding_sym import InputError, boarding_time, derive, optimize

# Just below and just above ln 2, the three thresholds, 1/4 + ln 2, and 1.
SEAMS = ["0.69314", "0.69315", "0.80084", "0.80085", "0.94314", "0.94315", "0.944", "0.99999"]
SEAMS += ["1", "1.00001", "1.73943", "1.73945", "3.31772", "3.31773"]


def cuts_of(sizes):
    return [total / sum(sizes) for total in accumulate(sizes[:-1])]


@pytest.mark.parametrize(
    ("k", "ratio", "cuts"),
    [
        ("1/2", "0.57735026918962576451", ["0.33333333333333333333", "0.66666666666666666667"]),
        ("0.9", "0.59542305756259060927", ["0.32273569126140795493", "0.64547138252281590986"]),
        ("1", "0.61792509576678272485", ["0.29907806013674420448", "0.61816857602161239822"]),
        ("4/3", "0.77809895360929864658", ["0.39456201839211451269"]),
        ("2", "0.79235513003017110477", ["0.11026888187659173056", "0.37217334791487064072"]),
        ("4", "0.91102382768118783169", ["0.025255595446410023487", "0.17003558539711737987"]),
    ],
)
def test_values_from_an_independent_solution(k, ratio, cuts):
    best = optimize(k, len(cuts) + 1, digits=20)
    assert (str(best.ratio), list(map(str, best.cuts))) == (ratio, cuts)


@pytest.mark.parametrize(
    ("k", "groups"),
    [*((k, m) for k in SEAMS for m in (2, 8)), ("1.6", 14), ("4", 16), ("1e6", 9), ("1e-9", 5)],
)
def test_the_cuts_take_the_time_reported(k, groups):
    best = optimize(k, groups, digits=120)
    assert str(boarding_time(k, best.cuts, 30).time) == str(optimize(k, groups, 30).time)


def test_k_may_lie_extremely_close_to_a_threshold():
    with mpmath.workdps(70):
        seam = mpmath.findroot(lambda k: derive("geometric_margin").function(k, digits=70), 3.3)
        below, above = (optimize(seam + step, 4, 40) for step in (-1e-55, 1e-55))
    assert list(map(str, below.cuts)) == list(map(str, above.cuts))


@pytest.mark.parametrize(("k", "groups"), [("0.9", 5), ("0.97", 6), ("2", 8), ("4", 7)])
def test_no_nearby_or_reordered_policy_is_quicker(k, groups):
    best, generator = optimize(k, groups), random.Random(4)
    for trial in range(40):
        sizes = [float(size) * (1 + generator.gauss(0, 1e-5)) for size in best.sizes]
        if trial % 4 == 0:
            sizes.insert(generator.randrange(groups), sizes.pop(generator.randrange(groups)))
        assert boarding_time(k, cuts_of(sizes)).time > best.time


def test_a_small_last_group_beats_every_geometric_policy(grid_time):
    best, limit = optimize(4, 5), optimize(4, "inf", method="rising")
    assert best.sizes[-1] < best.sizes[0]
    assert best.ratio < limit.ratio < optimize(4, 5, method="rising").ratio
    on_grid = grid_time(4, best.cuts, rows=700, steps=45) / grid_time(4, [], rows=700, steps=45)
    assert on_grid == pytest.approx(float(best.ratio), abs=3e-4)
    assert on_grid < limit.ratio - 1e-3


def test_rising_sizes_are_geometric_at_high_congestion():
    rho = derive("lambert_ratio").function(4, digits=40)
    expected = derive("geometric_ratio").function(9, rho, digits=40)
    assert str(optimize(4, 9, 25, method="rising").ratio) == mpmath.nstr(expected, 25)


def test_each_further_group_helps_and_the_cited_bound_holds():
    for k in (1.2, 2.5, 7):
        times = [optimize(k, groups, 30).time for groups in range(1, 13)]
        assert all(math.sqrt(k - 1) < times[m] < times[m - 1] for m in range(1, 12))


@pytest.mark.parametrize(("k", "groups"), [("2", 4), ("4", 7)])
def test_thousands_of_digits_round_to_fewer(k, groups):
    long, short = optimize(k, groups, 4400), optimize(k, groups, 300)
    for many, few in zip(long.cuts, short.cuts, strict=True):
        assert Context(300).plus(Decimal(str(many))) == Decimal(str(few))


def test_exact_values_do_not_loop():
    best = optimize("1/2", 4, digits=1)
    assert [str(number) for number in (*best.cuts, best.ratio)] == ["0.2", "0.5", "0.8", "0.5"]


@pytest.mark.parametrize(
    ("k", "groups", "optimality"),
    [
        (4, 1, "proved"),
        (4, 2, "proved"),
        (0.94, 9, "proved"),
        (0.95, 3, "numerical search"),
        (1, math.inf, "proved"),
        (4, "inf", "not established"),
    ],
)
def test_optimality_is_never_overstated(k, groups, optimality):
    assert optimize(k, groups).optimality == optimality


def test_an_unknown_infimum_has_bounds_and_no_value():
    limit = optimize(4, "inf", digits=4)
    assert (limit.ratio, *map(str, limit.ratio_bounds)) == (None, "0.8043", "0.9063")


def test_the_published_procedure_is_shown_with_the_true_time_of_its_cuts():
    policy = optimize("4/3", 2, digits=4, method="paper")
    numbers = (*policy.cuts, policy.ratio, policy.true_ratio)
    assert list(map(str, numbers)) == ["0.4070", "0.7701", "0.7903"]


@pytest.mark.parametrize(
    "arguments",
    [
        {"groups": 0},
        {"groups": 2.5},
        {"groups": 101},
        {"method": "guess"},
        {"method": "paper", "groups": "inf"},
        {"method": "paper", "certify": True},
        {"certify": True, "groups": 7},
        {"certify": True, "gap": 0},
        {"certify": True, "gap": None},
    ],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        optimize(4, **arguments)
