"""The quickest policy whose groups are whole rows, by branch and bound over boxes of sizes.

Rounding the optimal cuts does not give it: a group that is rounded up can lengthen a curve far more
than one that is rounded down. Sizes are counted in rows here, which scales every time alike.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, permutations
from math import sqrt
from typing import NamedTuple

from flint import arb, ctx

from boarding_sym.airplane.policies.certificate import Plan, least_length, propose
from boarding_sym.airplane.policies.precision import with_enough_bits
from boarding_sym.airplane.policies.progress import Progress
from boarding_sym.airplane.policies.timing import enclose_time
from boarding_sym.airplane.theory.emitted import cells
from boarding_sym.evaluation.arithmetic import BALLS
from boarding_sym.evaluation.rounding import to_ball

Sizes = tuple[int, ...]

MAX_WORK = 400_000  # a search for longest curves counts as the square of the number of groups
_BITS = 96


class WholeRows(NamedTuple):
    sizes: Sizes
    is_complete: bool  # whether every other policy was ruled out


class _Box(NamedTuple):
    low: Sizes
    high: Sizes
    plans: tuple[Plan, ...] = ()


def best_whole_rows(
    k: Fraction,
    rows: int,
    shares: Sequence[float],
    gap: Fraction,
    rising: bool,
    on_progress: Progress,
) -> WholeRows:
    """Sizes of one row or more, as many as ``shares``, near which the search begins.

    If it is complete, no others are quicker by more than the share ``gap``. Many policies tie,
    since a small group may lie on no longest curve, and the first that is found is kept.
    """
    with ctx.workprec(_BITS):
        search = _Search(k, _apportioned(rows, shares, rising), gap, rising)
        search.descend()
        waiting = [_Box((1,) * len(shares), (rows,) * len(shares))]
        while waiting and search.work < MAX_WORK:
            waiting += search.branch(waiting.pop())
            on_progress(min(search.work, MAX_WORK), MAX_WORK)
        return WholeRows(search.best, not waiting)


def _apportioned(rows: int, shares: Sequence[float], rising: bool) -> Sizes:
    """One row each, and the others by the Sainte-Laguë method."""
    sizes = [1] * len(shares)
    for _ in range(rows - len(shares)):
        sizes[max(reversed(range(len(sizes))), key=lambda j: shares[j] / (sizes[j] + 0.5))] += 1
    return tuple(sorted(sizes) if rising else sizes)


class _Search:
    def __init__(self, k: Fraction, start: Sizes, gap: Fraction, rising: bool) -> None:
        self.k, self.rows, self.rising, self.work = k, sum(start), rising, 0
        self._share = to_ball(1 - gap)
        self._one_row = cells.one_group_time(BALLS, k)
        self._tried: set[Sizes] = {start}
        self._keep(start, self._time(start))

    def descend(self) -> None:
        """Move single rows while that helps, since a good policy rules out more boxes."""
        while self.work < MAX_WORK // 2 and any(map(self._improves, self._neighbours(self.best))):
            pass

    def branch(self, box: _Box) -> list[_Box]:
        """Nothing if the box is settled, and otherwise its two halves."""
        self.work += len(box.low)
        if (ends := self._narrowed(box.low, box.high)) is None:
            return []
        (low, high), plans = ends, box.plans
        if self._is_too_slow(low, high, plans):
            return []
        if low == high:
            self._improves(low)
            return []
        self.work += len(low) ** 2
        plans = propose(self.k, low, high) or plans
        if self._is_too_slow(low, high, plans):
            return []
        cell = max(range(len(low)), key=lambda j: sqrt(high[j]) - sqrt(low[j]))
        middle = (low[cell] + high[cell]) // 2
        halves = [
            _Box(low, (*high[:cell], middle, *high[cell + 1 :]), plans),
            _Box((*low[:cell], middle + 1, *low[cell + 1 :]), high, plans),
        ]
        return halves if self.best[cell] > middle else halves[::-1]

    def _narrowed(self, low: Sizes, high: Sizes) -> tuple[Sizes, Sizes] | None:
        """The ends of the part whose sizes add up to the cabin, and are not too slow alone."""
        high = tuple(min(most, self._largest) for most in high)
        if self.rising:
            low, high = tuple(accumulate(low, max)), tuple(accumulate(high[::-1], min))[::-1]
        missing, spare = self.rows - sum(low), sum(high) - self.rows
        pairs = list(zip(low, high, strict=True))
        if missing < 0 or spare < 0 or any(least > most for least, most in pairs):
            return None
        return (
            tuple(max(least, most - spare) for least, most in pairs),
            tuple(min(most, least + missing) for least, most in pairs),
        )

    def _is_too_slow(self, low: Sizes, high: Sizes, plans: tuple[Plan, ...]) -> bool:
        sides = [(arb(least), arb(most)) for least, most in zip(low, high, strict=True)]
        return any(least_length(plan, sides, to_ball(self.k)) > self._limit for plan in plans)

    def _neighbours(self, sizes: Sizes) -> Iterator[Sizes]:
        for giver, taker in permutations(range(len(sizes)), 2):
            if sizes[giver] > 1 and self.work < MAX_WORK // 2:
                yield tuple(n - (j == giver) + (j == taker) for j, n in enumerate(sizes))

    def _improves(self, sizes: Sizes) -> bool:
        is_falling = self.rising and any(a > b for a, b in pairwise(sizes))
        if is_falling or sizes in self._tried or max(sizes) > self._largest:
            return False
        self._tried.add(sizes)
        time = self._time(sizes)
        if time > self._limit:
            return False
        self._keep(sizes, time)
        return True

    def _keep(self, sizes: Sizes, time: arb) -> None:
        self.best, self._limit = sizes, (time * self._share).upper()
        # A larger group takes longer than the limit by itself.
        self._largest = int(((self._limit / self._one_row) ** 2).upper().floor().unique_fmpz())

    def _time(self, sizes: Sizes) -> arb:
        self.work += len(sizes) ** 2

        def attempt() -> arb:
            return enclose_time(self.k, [Fraction(n, self.rows) for n in sizes]).time

        time = with_enough_bits(attempt, _BITS + 4 * len(sizes), "the boarding time")
        return time * arb(self.rows).sqrt()
