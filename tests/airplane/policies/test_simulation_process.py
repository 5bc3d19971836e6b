import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from boarding_sym.airplane.policies.simulation_process import count_rounds, random_queues


def rounds_one_by_one(queue, width):
    """The process as it is stated, a round at a time."""
    rounds = 0
    while queue:
        rounds += 1
        standing, furthest = [], max(queue)
        for row in queue:
            if furthest < row:
                standing.append(row)
            furthest = min(furthest, row) - width
        queue = standing
    return rounds


@pytest.mark.parametrize(
    ("n", "total"), list(enumerate([1, 3, 12, 59, 346, 2362, 18418, 161628], start=1))
)
def test_rounds_summed_over_all_queues(n, total):
    queues = np.array(list(permutations(range(1, n + 1))))
    assert count_rounds(queues, Fraction(1)).sum() == total


@pytest.mark.parametrize(
    "width",
    [
        *map(Fraction, ["1/10", "1/3", "2/3", "1", "7/2", "1e-40", "1e40", "0.6180339887498948"]),
        Fraction(2, 3) + Fraction(1, 10**30),
        Fraction(2, 3) - Fraction(1, 10**30),
    ],
)
def test_agrees_with_the_process_run_round_by_round(width):
    generator = random.Random(2)
    for _ in range(12):
        rows, seats = generator.randint(1, 12), generator.randint(1, 6)
        (queues,) = random_queues(rows, seats, [], 4, generator.randrange(1000))
        expected = [rounds_one_by_one(queue, width) for queue in queues.tolist()]
        assert count_rounds(queues, width).tolist() == expected


@pytest.mark.parametrize("n", [127, 128, 255, 256, 257, 300])
def test_small_integer_types_do_not_overflow(n):
    front_first = np.arange(1, n + 1)
    queues = np.array([front_first, front_first[::-1]])
    assert count_rounds(queues, Fraction(1)).tolist() == [n, 1]
    assert count_rounds(queues, Fraction(n)).tolist() == [n, n]


def test_groups_are_called_back_rows_first_and_shuffled_within():
    queues = np.concatenate(list(random_queues(4, 2, [3], 6000, seed=0)))
    assert len(queues) == 6000
    assert (np.sort(queues[:, :3]) == [3, 4, 4]).all()
    assert (np.sort(queues[:, 3:]) == [1, 1, 2, 2, 3]).all()
    assert (queues[:, :3] == 3).mean(axis=0) == pytest.approx([1 / 3] * 3, abs=0.02)
