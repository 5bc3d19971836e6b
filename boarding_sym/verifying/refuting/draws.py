"""Random values for one letter. All are short decimals, so that a counterexample is exact.

``draw`` gives moderate values, which depend only on the letter's name and the point's index, so
that several formulas can be tried at the same points. ``Draws`` ranges far and near to refute one.
"""

import math
import random
from bisect import bisect
from functools import cache, lru_cache
from itertools import accumulate
from typing import TypeVar

from flint import acb, arb, fmpq

from boarding_sym.evaluation.balls import exact_number
from boarding_sym.semantics.conventions import WHOLE_LETTERS

_SIMPLEST_FIRST = "1 2 3 0.5 -1 0 -2 4 0.25 5 -0.5 1.5 10 0.1 0.75 -3 0.9 100"
SIMPLE = [exact_number(text) for text in _SIMPLEST_FIRST.split()]

Bound = TypeVar("Bound", int, float)
_Ranges = tuple[list[tuple[Bound, Bound]], list[float]]  # with the running totals of their weights


def _weighted(weights: dict[tuple[Bound, Bound], float]) -> _Ranges[Bound]:
    return list(weights), list(accumulate(weights.values()))


# Those of the reals are of the decimal logarithm.
_SIZES = _weighted({(-0.9, 0.9): 4, (-3.0, 3.0): 2.5, (-9.0, 12.0): 1.5})
_OFFSETS = _weighted({(-1.0, 0.7): 1, (-12.0, 3.0): 1})
_INTEGERS = _weighted({(0, 9): 7, (0, 24): 2, (0, 3000): 1})
_MILD_MARKS = 20_000
_HALF = fmpq(1, 2)

# Authors take positive letters for granted, and often small, large or whole ones.
REGIMES = ("small", "large", "wide", "wide", "whole", "whole", "negative", "signed")
_THOUSANDTHS = {"small": (120, 880), "large": (1200, 3600)}


def regime(index: int) -> str:
    return REGIMES[index % len(REGIMES)]


@lru_cache(maxsize=50_000)
def draw(name: str, index: int, attempt: int = 0, is_whole: bool = False) -> fmpq:
    """The letter's value at a point. Later attempts range more widely."""
    source, kind = random.Random(f"{name} {index} {attempt}"), regime(index)
    if is_whole or (kind == "whole" and name in WHOLE_LETTERS):
        return fmpq(source.randint(2, 7) if attempt < 3 else source.randint(0, 9))
    if attempt > 8 and kind not in ("negative", "signed"):
        kind = "signed" if attempt % 3 == 0 else "wide"
    is_wide = kind not in _THOUSANDTHS or attempt > 2
    low, high = _THOUSANDTHS[source.choice([*_THOUSANDTHS]) if is_wide else kind]
    is_negative = (kind == "negative" and attempt < 4) or (
        kind in ("negative", "signed") and source.random() < 0.5
    )
    return fmpq(source.randint(low, high) * (-1 if is_negative else 1), 1000)


class Draws(random.Random):
    """``mild`` values stay near 1, because quadratures and long sums are slow far from it."""

    def __init__(self, seed: int, mild_reals: bool, mild_integers: bool) -> None:
        super().__init__(seed)
        self.mild_reals, self.mild_integers = mild_reals, mild_integers

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def integer(self, marks: list[fmpq]) -> fmpq:
        marks = [mark for mark in marks if abs(mark) < _MILD_MARKS or not self.mild_integers]
        if marks and self.chance(0.8):
            value = self._near(marks)
            return fmpq(value.floor() if self.chance(0.6) else value.ceil())
        low, high = self._range(_INTEGERS, 2 if self.mild_integers else None)
        return fmpq(self._sign() * self.randint(low, high))

    def real(self, marks: list[fmpq], others: list[fmpq]) -> fmpq:
        """On, near or between the landmarks; equal to another letter; simple; or anywhere."""
        if marks and self.chance(0.8):
            return self._near(marks)
        if others and self.chance(0.08):
            return self._sign() * self.choice(others)
        if self.chance(0.12):
            return self.choice(SIMPLE)
        return self._sign() * self._size(_SIZES, 2 if self.mild_reals else 4)

    def complex_number(self, marks: list[fmpq]) -> acb:
        """In binary fractions, so that the point is exact."""
        parts = (self.real(marks, []), self.real([], []))
        return acb(*(arb(fmpq((part * 256).floor(), 256)) for part in parts))

    def _sign(self) -> int:
        return self.choice((1, 1, -1))

    def _size(self, ranges: _Ranges[float], digits: int) -> fmpq:
        low, high = self._range(ranges, 1 if self.mild_reals else None)
        return _decimal(10 ** self.uniform(low, high), digits)

    def _range(self, ranges: _Ranges[Bound], count: int | None) -> tuple[Bound, Bound]:
        """One of the first so many, by weight."""
        options, totals = ranges
        return options[bisect(totals, self.random() * totals[:count][-1])]

    def _near(self, marks: list[fmpq]) -> fmpq:
        index = self.randrange(len(marks))
        mark = marks[index]
        if mark.q < 10**6 and self.chance(0.15):
            return mark
        if len(marks) > 1 and self.chance(0.55):
            gap = marks[index - 1 if index else 1] - mark
            return _rounded(mark + gap * _decimal(self.uniform(0.02, 0.98), 3), abs(gap) / 1000)
        offset = self._size(_OFFSETS, 2)
        return _rounded(mark + self.choice((1, -1)) * offset, offset / 10)


@cache
def _power_of_ten(exponent: int) -> fmpq:
    return fmpq(10) ** exponent


def _decimal(size: float, digits: int) -> fmpq:
    places = digits - 1 - math.floor(math.log10(size))
    return round(size * 10.0**places) / _power_of_ten(places)


def _rounded(value: fmpq, tolerance: fmpq) -> fmpq:
    """A short decimal within the tolerance."""
    bits = tolerance.q.bit_length() - tolerance.p.bit_length() + 1
    scale = _power_of_ten(max(0, math.ceil(bits * math.log10(2))))
    scaled = value * scale
    # fmpq's own rounding goes through Fraction, so it is left the ties alone.
    return (scaled.round() if scaled.q == 2 else (scaled + _HALF).floor()) / scale
