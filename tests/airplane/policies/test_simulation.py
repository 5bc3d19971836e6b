import math
from dataclasses import replace
from fractions import Fraction

import pytest

from boarding_sym import InputError, simulate

EXACT_MEAN_OF_SEVEN = 18418 / math.factorial(7)


def test_the_interval_covers_the_exact_mean_as_often_as_it_claims():
    runs = [simulate(rows=7, seats=1, k=1, trials=100, seed=seed) for seed in range(200)]
    covered = sum(run.interval[0] <= EXACT_MEAN_OF_SEVEN <= run.interval[1] for run in runs)
    assert 180 <= covered <= 197


@pytest.mark.parametrize(("trials", "quantile"), [(2, 12.7062), (11, 2.2281), (10**7, 1.95996)])
def test_the_interval_uses_students_distribution(trials, quantile):
    run = replace(simulate(trials=2), trials=trials, standard_error=1.0)
    assert run.margin == pytest.approx(quantile, abs=1e-4)


def test_a_seed_fixes_the_result():
    first, again, other = (simulate(cuts="0.1", trials=500, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.mean_rounds != other.mean_rounds


@pytest.mark.parametrize(("k", "cuts"), [(4, ()), (4, "1/2"), ("1/2", ()), (2, "0.1,0.4")])
def test_the_mean_approaches_the_prediction_as_the_cabin_grows(k, cuts):
    runs = [simulate(rows=rows, k=k, cuts=cuts, trials=20) for rows in (30, 300, 3000)]
    shares = [run.mean_rounds / run.predicted_rounds for run in runs]
    assert shares[0] < shares[1] < shares[2] < 1
    assert 1 - shares[2] < 0.5 * (1 - shares[0])
    assert shares[2] > 0.88


def test_cuts_move_to_whole_passengers():
    assert simulate(cuts=[0.14853], trials=2).cuts == (Fraction(27, 180),)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"rows": 0}, "rows"),
        ({"seats": 2.5}, "seats"),
        ({"rows": 10**6}, "rows times seats"),
        ({"k": 0}, "k"),
        ({"k": "nan"}, "k"),
        ({"cuts": "0.5,0.2"}, "cut"),
        ({"cuts": "0.001"}, "group 1 empty"),
        ({"trials": 1}, "trials"),
        ({"seed": -1}, "seed"),
        ({"rows": 100_000, "trials": 10_000}, "fewer trials"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        simulate(**arguments)
