"""Estimates from the discrete process, beside what the continuous model predicts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise

import mpmath
import numpy as np

from boarding_sym.airplane.policies.inputs import read_cuts, read_k
from boarding_sym.airplane.policies.simulation_process import count_rounds, random_queues
from boarding_sym.airplane.policies.timing import boarding_time
from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import read_whole
from boarding_sym.evaluation.lock import own_precision

CONFIDENCE = 0.95
MAX_PASSENGERS = 1_000_000
MAX_TRIALS = 10_000_000
MAX_ROWS_COMPARED = 1_000
# Passengers times rounds, summed over all boardings: a run of some minutes.
MAX_STEPS = 10**12

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Simulation:
    """The rounds that one policy took over many boardings.

    ``cuts`` are those asked for, moved to the nearest whole passenger. ``time`` is the model's
    T(F, k) for them.
    """

    rows: int
    seats: int
    k: Fraction
    cuts: tuple[Fraction, ...]
    trials: int
    seed: int
    mean_rounds: float
    standard_error: float
    time: float

    @property
    def passengers(self) -> int:
        return self.rows * self.seats

    @property
    def margin(self) -> float:
        """Half the width of the 95% confidence interval for the mean."""
        return _student_quantile(self.trials - 1) * self.standard_error

    @property
    def interval(self) -> tuple[float, float]:
        return self.mean_rounds - self.margin, self.mean_rounds + self.margin

    @property
    def predicted_rounds(self) -> float:
        """2 T sqrt(n), which the mean approaches from below as the cabin grows."""
        return 2 * self.time * math.sqrt(self.passengers)

    def saving_over(self, baseline: "Simulation") -> tuple[float, float]:
        """The share of the baseline's rounds that this policy saves, and its 95% margin."""
        if self == baseline:
            return 0.0, 0.0
        ratio = self.mean_rounds / baseline.mean_rounds
        return 1 - ratio, math.hypot(self.margin, ratio * baseline.margin) / baseline.mean_rounds

    def is_close_to(self, other: "Simulation") -> bool:
        """Whether the trials fail to tell the two means apart at the 95% level."""
        return abs(self.mean_rounds - other.mean_rounds) <= math.hypot(self.margin, other.margin)


def simulate(
    *,
    rows: object = 30,
    seats: object = 6,
    k: object = 4,
    cuts: object = (),
    trials: object = None,
    seed: object = 0,
) -> Simulation:
    """Board a cabin many times under one policy; without ``cuts`` that is random boarding.

    Left out, ``trials`` is 10,000 for a real cabin and fewer for a larger one. The same
    arguments give the same result.

    >>> simulate(rows=5, seats=1, k=1, cuts="0.2:0.8:0.2").mean_rounds
    1.0
    """
    (result,) = simulate_policies(rows, seats, k, [cuts], trials, seed)
    return result


def whole_row_policies(rows: object) -> list[tuple[Fraction, ...]]:
    """Random boarding, and then every two-group policy that splits no row."""
    count = read_whole(rows, "the number of rows to compare", 2, MAX_ROWS_COMPARED)
    return [(), *((Fraction(first, count),) for first in range(1, count))]


@own_precision()
def simulate_policies(
    rows: object,
    seats: object,
    k: object,
    policies: Sequence[object],
    trials: object = None,
    seed: object = 0,
    on_progress: Progress = lambda done, total: None,
) -> list[Simulation]:
    """Simulate each list of cuts in one cabin. All input is checked before any boarding."""
    row_count = read_whole(rows, "rows", 1, MAX_PASSENGERS)
    seat_count = read_whole(seats, "seats", 1, MAX_PASSENGERS)
    passengers = read_whole(row_count * seat_count, "rows times seats", 1, MAX_PASSENGERS)
    if trials is None:
        trials = min(10_000, max(10, 4_000_000 // passengers))
    trial_count = read_whole(trials, "trials", 2, MAX_TRIALS)
    first_seed = read_whole(seed, "the seed", 0, 2**64 - 1)
    congestion = read_k(k)
    seated = [_at_whole_passengers(read_cuts(cuts), passengers) for cuts in policies]
    times = [float(boarding_time(congestion, cuts).time) for cuts in seated]
    _check_work(passengers, trial_count, times)

    results = []
    done = 0
    for cuts, time in zip(seated, times, strict=True):
        group_ends = [int(cut * passengers) for cut in cuts]
        batches = []
        for queues in random_queues(row_count, seat_count, group_ends, trial_count, first_seed):
            batches.append(count_rounds(queues, congestion / seat_count))
            done += len(queues)
            on_progress(done, trial_count * len(seated))
        rounds = np.concatenate(batches)
        mean, error = float(rounds.mean()), float(rounds.std(ddof=1)) / math.sqrt(trial_count)
        results.append(
            Simulation(
                row_count, seat_count, congestion, cuts, trial_count, first_seed, mean, error, time
            )
        )
    return results


def _at_whole_passengers(cuts: Sequence[Fraction], passengers: int) -> tuple[Fraction, ...]:
    ends = [math.floor(cut * passengers + Fraction(1, 2)) for cut in cuts]
    for group, (start, end) in enumerate(pairwise([0, *ends, passengers]), start=1):
        if start == end:
            raise InputError(
                f"the cuts leave group {group} empty in a cabin of {passengers:,} passengers"
            )
    return tuple(Fraction(end, passengers) for end in ends)


def _check_work(passengers: int, trials: int, times: Sequence[float]) -> None:
    rounds = sum(min(passengers, 2 * time * math.sqrt(passengers)) for time in times)
    steps = passengers * rounds * trials
    if steps > MAX_STEPS:
        raise InputError(
            f"this would take about {steps:.1e} steps (passengers x rounds x trials) and the"
            f" limit is {MAX_STEPS:.0e}; ask for fewer trials or a smaller cabin"
        )


@cache
def _student_quantile(freedom: int) -> float:
    """The t for which Student's distribution has probability CONFIDENCE between -t and t."""
    context = mpmath.MPContext()

    def excess(t: float) -> float:
        share = t**2 / (t**2 + freedom)
        return context.betainc(0.5, freedom / 2, 0, share, regularized=True) - CONFIDENCE

    return float(context.findroot(excess, (1.9, 13), solver="bisect", verify=False))
