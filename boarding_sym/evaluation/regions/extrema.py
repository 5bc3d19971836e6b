"""The global extremum over a range of one letter, from the certain signs of the derivative.

Between its turning points an expression only rises or falls, so it is highest at one of them or
towards an end. Where the signs are not known it must be shown to stay lower, or there is no value.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.collecting import collected
from boarding_sym.evaluation.regions.branches import Chart
from boarding_sym.evaluation.regions.collars import (
    EXPANSION_BITS,
    REMOTE,
    approaches,
    expander,
    range_beyond,
    range_to_infinity,
)
from boarding_sym.evaluation.regions.rational import is_linear
from boarding_sym.evaluation.regions.sites import (
    TIE_BITS,
    Cell,
    Cut,
    Lack,
    Site,
    cut_at,
)
from boarding_sym.evaluation.regions.stretches import (
    Stretch,
    real_conditions,
    stretches,
    whole_stretches,
)
from boarding_sym.evaluation.solving.dissection import dissect
from boarding_sym.evaluation.solving.graph import Piece
from boarding_sym.evaluation.values import (
    Diverges,
    Exhausted,
    NoValue,
    Point,
    Undefined,
    Unsupported,
    Value,
)
from boarding_sym.tree import Node, number, relation, subtract

_WORK, _SYMPY_WORK = 400_000, 100_000
_MOST_TERMS = 300  # a longer run of whole numbers is searched as a real range is
_MOST_TURNS = 20
_CIRCULAR = frozenset({"sin", "cos", "tan", "cot", "sec", "csc"})
_NOT_GLOBAL = "the extremum is not shown to be global"


class _Candidate(NamedTuple):
    """``height`` is taken at the place, or only approached. Without a place it is a constant."""

    height: Node
    place: Cut | None
    is_attained: bool = True
    is_one_of_many: bool = False
    is_at_infinity: bool = False


class Extremum:
    """Of one node at one point. Its methods raise NoValue."""

    def __init__(self, node: Node, point: Point) -> None:
        body, variable, condition = node.args
        self._kind, self._sign = node.name, -1 if node.name.endswith(("min", "inf")) else 1
        self._height = body if self._sign > 0 else Node("neg", (body,))
        self._chart = Chart(variable.name, point, _is_exactly, _WORK)
        self._unknown: list[tuple[Cell, Node]] = []
        bounds, is_whole = real_conditions(condition, variable.name)
        truths = list(self._chart.truths(Cell(), Node("and", bounds)))
        if any(truth is None for _, truth in truths):
            raise Exhausted("the range of the extremum was not found")
        try:
            if is_whole:
                found = [c for s in whole_stretches(stretches(truths)) for c in self._of_whole(s)]
            else:
                found = self._of_real([site for site, truth in truths if truth], variable)
        except Unsupported as error:
            raise Exhausted(f"{_NOT_GLOBAL}: {error}") from None
        self._is_unbounded = any(infinity_sign(each.height) > 0 for each in found)
        self._leaders = [] if self._is_unbounded else self._highest(found)
        if doubts := self._chart.doubts:
            raise Exhausted(f"{_NOT_GLOBAL}: {doubts[0]}")

    def value(self, bits: int) -> Value:
        attained = [each for each in self._leaders if each.is_attained]
        if self._is_unbounded and not self._kind.startswith("arg"):
            raise Diverges(self._sign)
        if not attained and self._kind not in ("sup", "inf"):
            raise Undefined(f"the {'maximum' if self._sign > 0 else 'minimum'} is not attained")
        if self._kind.startswith("arg"):
            return self._only_place(attained, bits)
        values = [self._value(each, bits) for each in self._leaders]
        if all(isinstance(value, fmpq) for value in values):
            return self._sign * max(values)
        return self._sign * acb(reduce(arb.max, (acb(value).real for value in values)))

    def _only_place(self, attained: list[_Candidate], bits: int) -> Value:
        first = attained[0]
        assert first.place
        if first.is_one_of_many or attained[1:]:
            is_sure = all(isinstance(self._value(each, bits), fmpq) for each in attained)
            failure = Undefined if is_sure or not attained[1:] else Exhausted
            raise failure("the extremum is attained at several places")
        return first.place.value(bits)

    def _value(self, candidate: _Candidate, bits: int) -> Value:
        graph = self._chart.graph(candidate.height)
        return graph.value(candidate.place.value(bits) if candidate.place else fmpq(0), bits)

    def _highest(self, found: list[_Candidate]) -> list[_Candidate]:
        """Those that no other is seen to beat."""
        leaders = [each for each in found if not infinity_sign(each.height)]
        floor = arb.neg_inf()
        for bits in (60, TIE_BITS):
            values = {}
            for each in leaders:
                with suppress(Undefined), ctx.workprec(bits + 40):
                    values[each] = self._value(each, bits)
            with ctx.workprec(bits + 40):
                floor = max((acb(value).real.lower() for value in values.values()), default=floor)
                exact = [value for value in values.values() if isinstance(value, fmpq)]
                leaders = [
                    each
                    for each, value in values.items()
                    if not acb(value).real < floor
                    and not (isinstance(value, fmpq) and value < max(exact))
                ]
            if len(leaders) < 2:
                break
        if not all(self._stays_below(cell, height, floor) for cell, height in self._unknown):
            raise Exhausted(_NOT_GLOBAL)
        if not leaders:
            raise Undefined("the expression has no value in the range")
        return leaders

    def _stays_below(self, cell: Cell, height: Node, floor: arb) -> bool:
        graph = self._chart.graph(height)
        low, high = cell.low and cell.low.within(60).low, cell.high and cell.high.within(60).high
        if isinstance(low, fmpq) and isinstance(high, fmpq):
            return not dissect(
                graph,
                [Piece(low, high)],
                lambda _, values: values.top < floor,
                lambda _, shape: bool(shape and shape.value < floor),
            )
        start = low if isinstance(low, fmpq) and low > 0 else None
        start = high if isinstance(high, fmpq) and high < 0 else start
        return start is not None and range_to_infinity(graph, start).top < floor

    def _of_real(self, sites: list[Site], variable: Node) -> list[_Candidate]:
        """Of an expression that repeats, an unbounded range needs only one period."""
        last = next((s for s in sites if isinstance(s, Cell) and not (s.low and s.high)), None)
        turns = self._turns_in_a_period() if last else None
        if not (last and turns) or turns > _MOST_TURNS:
            return [each for site in sites for each in self._candidates(site)]
        ends = number(0), number(7 * turns)  # a little over 2 pi for each turn
        period = Node("and", (relation(ends[0], "<=", variable), relation(variable, "<=", ends[1])))
        within = [site for site, truth in self._chart.truths(Cell(), period) if truth]
        return [c._replace(is_one_of_many=True) for site in within for c in self._candidates(site)]

    def _turns_in_a_period(self) -> int | None:
        """If the letter stands only in circular functions of rational multiples of it."""
        letter, turns, waiting = self._chart.letter, fmpq(1).q, [self._height]
        while waiting:
            node = waiting.pop()
            if node.op == "call" and node.name in _CIRCULAR and is_linear(node.args[0], letter):
                graph = self._chart.graph(node)
                if isinstance(rate := graph.fixed(graph.derivative(node.args[0]), 60), fmpq):
                    turns = turns.lcm(rate.q)
                    continue
            if letter in node.letters and (node.op == "symbol" or node.bound):
                return None
            waiting += node.args
        return int(turns)

    def _candidates(self, site: Site) -> Iterator[_Candidate]:
        for part, height in self._chart.branches(site, self._height):
            if height is Lack.UNKNOWN:
                raise Exhausted(_NOT_GLOBAL)
            if isinstance(height, Node) and isinstance(part, Cut):
                yield _Candidate(height, part)
            elif isinstance(height, Node) and isinstance(part, Cell):
                yield from self._in_cell(part, height)

    def _in_cell(self, cell: Cell, height: Node) -> Iterator[_Candidate]:
        slope = self._chart.graph(height).derivative(height)
        for part, sign in self._chart.signs(cell, slope):
            if isinstance(part, Cut):
                yield _Candidate(height, part)
            elif isinstance(sign, Lack):
                self._unknown.append((part, height))
            elif sign == 0:
                yield _Candidate(height, cut_at(part.sample()), is_one_of_many=True)
            elif (part.high is cell.high) if sign > 0 else (part.low is cell.low):
                yield self._limit(part, height, sign)

    def _limit(self, cell: Cell, height: Node, side: int) -> _Candidate:
        graph, way = self._chart.graph(height), approaches(cell)[side > 0]
        if way.end and range_beyond(graph, way, 40).is_continuous:
            return _Candidate(height, way.end, is_attained=False)
        for length in (2, 6):
            with suppress(NoValue), ctx.workprec(EXPANSION_BITS):
                limit = expander(graph, way, REMOTE, length).limit(height)
                return _Candidate(limit, None, is_attained=False, is_at_infinity=not way.end)
        raise Exhausted(f"{_NOT_GLOBAL}: the limit at an end of the range was not found")

    def _of_whole(self, run: Stretch) -> Iterator[_Candidate]:
        """In a long run, the whole numbers around each real candidate and each gap."""
        low, high = run.whole_ends()
        if low is not None and high is not None and high - low < _MOST_TERMS:
            yield from (_Candidate(self._height, cut_at(fmpq(n))) for n in range(low, high + 1))
            return
        cell, places = Cell(run.low, run.high), {end for end in (low, high) if end is not None}
        found = list(self._candidates(cell))
        branches = list(self._chart.branches(cell, self._height))
        if any(isinstance(part, Cell) and isinstance(height, Lack) for part, height in branches):
            raise Exhausted(_NOT_GLOBAL)  # there may be values at whole numbers alone
        borders = [part for part, _ in branches if isinstance(part, Cut)]
        for cut in (*borders, run.low, run.high, *(each.place for each in found)):
            if cut:
                piece = cut.within(60 + abs(cut.piece.low).floor().bit_length())
                places.update(range(int(piece.low.floor()) - 1, int(piece.high.ceil()) + 2))
        is_flat = any(each.is_one_of_many for each in found)
        for n in sorted(places):
            if (low is None or low <= n) and (high is None or n <= high):
                yield _Candidate(self._height, cut_at(fmpq(n)), is_one_of_many=is_flat)
        yield from (each for each in found if each.is_at_infinity)


def _is_exactly(expression: Node, value: fmpq) -> bool:
    """By collecting terms, or by what SymPy knows at sight, such as that sin(pi) is 0."""
    difference = collected(subtract(expression, number(value)))
    if difference == number(0):
        return True
    from boarding_sym.evaluation.symbolic import to_sympy
    from boarding_sym.evaluation.sympy_budget import SympyBudget

    with suppress(Unsupported), SympyBudget(work=_SYMPY_WORK):
        return bool(to_sympy(difference).expand() == 0)
    return False
