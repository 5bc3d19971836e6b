"""The exact values that the letters of a table take, kept as progressions and not as lists."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, repeat
from typing import NamedTuple, TypeVar

from flint import fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import items_of, read_number, read_progression, write_exact

# A million, with room for ranges that include both ends, as 0:1:0.001 does.
MAX_CELLS = 1_050_000
_SHORT_BITS = 200

Entry = TypeVar("Entry")


class Progression(NamedTuple):
    """The numbers (first + k step) / denominator, for k from 0 to size - 1."""

    first: int
    step: int
    size: int
    denominator: int

    def numerators(self) -> range:
        return range(self.first, self.first + self.size * self.step, self.step)

    def values(self) -> Iterator[fmpq]:
        return map(fmpq, self.numerators(), repeat(self.denominator))

    def labels(self) -> list[str]:
        bits = max(self.first.bit_length(), self.step.bit_length(), self.denominator.bit_length())
        if self.size == 1 or bits > _SHORT_BITS or 10**bits % self.denominator:
            return [write_exact(Fraction(n, self.denominator)) for n in self.numerators()]
        if self.denominator == 1:
            return list(map(str, self.numerators()))
        places = next(n for n in range(bits + 1) if not 10**n % self.denominator)
        factor = 10**places // self.denominator
        padded = [str(n * factor).zfill(places + 1 + (n < 0)) for n in self.numerators()]
        return [f"{t[:-places]}.{t[-places:]}".rstrip("0").rstrip(".") for t in padded]


class Strip(NamedTuple):
    """One letter's values in some consecutive rows. Each lasts ``stride`` rows, and they cycle."""

    progressions: tuple[Progression, ...]
    stride: int
    skipped: int
    rows: int

    def values(self) -> list[fmpq]:
        return self.spread([x for part in self.progressions for x in part.values()])

    def labels(self) -> list[str]:
        return self.spread([text for part in self.progressions for text in part.labels()])

    def spread(self, entries: list[Entry]) -> list[Entry]:
        if self.stride == 1 and len(entries) == self.rows:
            return entries
        rows = range(self.skipped, self.skipped + self.rows)
        return [entries[row // self.stride % len(entries)] for row in rows]


class Axis:
    """A letter, as the reader spells it and as the user typed it, and its values.

    One that ``follows`` goes in step with the axis before it, and not through all combinations.
    """

    def __init__(self, letter: str, label: str, values: object, follows: bool = False) -> None:
        self.letter, self.label, self.follows = letter, label, follows
        self._progressions = list(_progressions(values, f"--over {label}"))
        self._starts = [0, *accumulate(part.size for part in self._progressions)]
        self.size = self._starts[-1]

    def strip(self, start: int, stop: int, stride: int) -> Strip:
        first = start // stride
        wanted = min((stop - 1) // stride - first + 1, self.size)
        parts = []
        while wanted:
            first %= self.size
            index = bisect_right(self._starts, first) - 1
            whole, offset = self._progressions[index], first - self._starts[index]
            size = min(whole.size - offset, wanted)
            parts.append(whole._replace(first=whole.first + offset * whole.step, size=size))
            first, wanted = first + size, wanted - size
        return Strip(tuple(parts), stride, start % stride, stop - start)


def _progressions(values: object, name: str) -> Iterator[Progression]:
    if isinstance(values, range) and values:
        values = f"{values[0]}:{values[-1]}:{values.step}"
    total = 0
    for item in items_of(values):
        if isinstance(item, fmpq):
            yield Progression(int(item.p), 1, 1, int(item.q))
            continue
        if isinstance(item, str) and ":" in item:
            start, step, size = read_progression(item, name, MAX_CELLS)
        else:
            start, step, size = read_number(item, name), Fraction(1), 1
        total += size
        if total > MAX_CELLS:
            raise InputError(f"{name} has more values than the limit of {MAX_CELLS:,}")
        denominator = math.lcm(start.denominator, step.denominator)
        yield Progression(int(start * denominator), int(step * denominator), size, denominator)


def _combinations(axes: Sequence[Axis]) -> int:
    return math.prod(axis.size for axis in axes if not axis.follows)


def row_count(axes: Sequence[Axis], columns: int) -> int:
    rows = _combinations(axes)
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"the table has {rows * columns:,} cells, more than the limit of {MAX_CELLS:,}"
        )
    return rows


def strips(axes: Sequence[Axis], start: int, stop: int) -> dict[str, Strip]:
    """Those rows of the grid, in which the last letter varies fastest."""
    return {
        axis.letter: axis.strip(start, stop, _combinations(axes[index + 1 :]))
        for index, axis in enumerate(axes)
    }
