"""The intervals of the real line on which a condition holds."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from flint import fmpq

from boarding_sym.evaluation.regions.branches import Chart, Truth
from boarding_sym.evaluation.regions.sites import TIE_BITS, Cell, Cut, cut_at
from boarding_sym.evaluation.values import Imprecise
from boarding_sym.tree import Node, conjuncts, number, relation, symbol


class Stretch(NamedTuple):
    """An interval, or one point. An end that is None is infinite."""

    low: Cut | None
    high: Cut | None
    includes_low: bool
    includes_high: bool

    def whole_ends(self) -> tuple[int | None, int | None]:
        """Its least and greatest whole numbers, which are in the wrong order if it has none."""
        low, high, includes_low, includes_high = self
        return (
            _floor(low) + 1 - (includes_low and _is_whole(low)) if low else None,
            _floor(high) - (not includes_high and _is_whole(high)) if high else None,
        )


def stretches(truths: Iterable[Truth], wanted: bool | None = True) -> list[Stretch]:
    found = []
    for truth, run in groupby(truths, key=lambda pair: pair[1]):
        sites = [site for site, _ in run]
        first, last = sites[0], sites[-1]
        low = first if isinstance(first, Cut) else first.low
        high = last if isinstance(last, Cut) else last.high
        found += [Stretch(low, high, low is first, high is last)] * (truth is wanted)
    return found


def solution_of(chart: Chart, bounds: Node, statement: Node) -> tuple[list[Stretch], list[Stretch]]:
    """Where the statement holds within the bounds, and where that was not settled."""
    truths = list(chart.truths(Cell(), Node("and", (bounds, statement))))
    unsettled: list[Stretch] = []
    for each in stretches(truths, None):  # one point between two is not worth a gap in the list
        if unsettled and unsettled[-1].high is each.low:
            each = unsettled.pop()._replace(high=each.high, includes_high=each.includes_high)
        unsettled.append(each)
    return stretches(truths), unsettled


def real_conditions(condition: Node, letter: str) -> tuple[tuple[Node, ...], bool]:
    """The parts of a condition as on a real letter, and whether they also make it whole."""
    parts, variable = conjuncts(condition), symbol(letter)
    sets = [p for p in parts if p.op == "member" and p.args == (variable,) and p.name in "NZ"]
    natural = [relation(variable, ">=", number(0)) for part in sets if part.name == "N"]
    return (*natural, *(part for part in parts if part not in sets)), bool(sets)


def whole_stretches(real: Iterable[Stretch]) -> list[Stretch]:
    """Each narrowed to its whole numbers, and joined where no whole number lies between two."""
    runs: list[tuple[int | None, int | None]] = []
    for low, high in (stretch.whole_ends() for stretch in real):
        if low is None or high is None or low <= high:
            follows = runs and low is not None and runs[-1][1] == low - 1
            runs.append((runs.pop()[0] if follows else low, high))
    ends = ([None if end is None else cut_at(fmpq(end)) for end in run] for run in runs)
    return [Stretch(low, high, low is not None, high is not None) for low, high in ends]


def _is_whole(cut: Cut) -> bool:
    return cut.rational is not None and cut.rational.q == 1


def _floor(cut: Cut) -> int:
    for bits in (60, TIE_BITS + abs(cut.piece.low).floor().bit_length()):
        piece = cut.within(bits)
        if piece.low.floor() == piece.high.floor():
            return int(piece.low.floor())
    raise Imprecise("an end cannot be told from a whole number")
