"""The place of the greatest value in a bracket, by branch and bound."""

from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.solving.approximants import Shape, fitted
from boarding_sym.evaluation.solving.dissection import Bracket, dissect, enclosure, sign_of_ball
from boarding_sym.evaluation.solving.graph import (
    SLIVER_BITS,
    Graph,
    Piece,
    Prover,
    joined,
    near,
    span,
)
from boarding_sym.evaluation.solving.narrowing import certain_sign, narrowed
from boarding_sym.evaluation.solving.ranges import INFINITY, Range, direction_on, range_of
from boarding_sym.evaluation.solving.roots import PROOF_BITS
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import Exhausted, Imprecise, NoValue, Point, Undefined, Value
from boarding_sym.tree import Node

_TIE_BITS = 250


class _Contender(NamedTuple):
    """The function reaches ``floor`` here, and stays below ``ceiling``."""

    place: Value
    floor: arb
    ceiling: arb
    unsettled: list[Piece] | None = None


class _Survey:
    """Where in some pieces the maximum may be: at an end, in a concave piece, or unsettled."""

    def __init__(self, graph: Graph, bracket: Bracket, pieces: list[Piece], bits: int) -> None:
        self._graph, self._bracket = graph, bracket
        self._reached = -INFINITY
        self._ceilings: dict[Piece, arb] = {}
        self.ends: set[fmpq] = set()
        self._concave: list[Piece] = []
        for end in (pieces[0].low, pieces[-1].high):
            self.floor_at(end, pieces[0].bits)
        unsettled = dissect(graph, pieces, self._by_range, self._by_shape, bits)
        self.unsettled = [piece for piece in unsettled if not self._is_beaten(piece)]
        self.concave = [piece for piece in self._concave if not self._is_beaten(piece)]

    def floor_at(self, place: fmpq, bits: int) -> arb:
        height = self._graph.height(self._bracket.clamped(place, bits), bits)
        with ctx.workprec(bits + 40):
            floor = -INFINITY if height is None else height.lower()
        self._reached = max(self._reached, floor)
        return floor

    def ceiling(self, pieces: list[Piece]) -> arb:
        return max(self._ceilings[piece] for piece in pieces)

    def _is_beaten(self, piece: Piece) -> bool:
        return self._ceilings[piece] < self._reached or self._ceilings[piece] == -INFINITY

    def _by_range(self, piece: Piece, values: Range) -> bool:
        self._ceilings[piece] = values.top
        if self._is_beaten(piece) or self._bracket.holds(enclosure(piece), piece.bits) is False:
            return True
        self.floor_at(piece.middle, piece.bits)
        return False

    def _by_shape(self, piece: Piece, shape: Shape | None) -> bool:
        sides = [side for side in (0, 1) if self._bracket.reached_by(piece, side)]
        if not shape:
            if not (sides and piece.depth % 4 == 3 and (rise := direction_on(self._graph, piece))):
                return False
            self.ends.add(piece.high if rise > 0 else piece.low)
            return True
        with ctx.workprec(piece.bits + 640):
            self._ceilings[piece] = min(self._ceilings[piece], shape.value.upper())
        first, last = map(sign_of_ball, shape.slopes_at_ends)
        rise = sign_of_ball(shape.slope) or (first if shape.bend < 0 and first == last else 0)
        if rise or shape.bend > 0:
            # No inner point of such a piece is a maximum, not even one that it shares.
            self.ends.update(piece[side] for side in sides if rise != (-1 if side else 1))
        elif shape.bend < 0:
            self._concave.append(piece)
        else:
            return self._is_beaten(piece)
        return True


class ExtremumSearch:
    def __init__(self, unknown: Unknown, point: Point, prover: Prover | None) -> None:
        is_maximum = unknown.goal == "argmax"
        self._name = "maximum" if is_maximum else "minimum"
        height = unknown.expression if is_maximum else Node("neg", (unknown.expression,))
        self.graph = Graph(height, unknown.letter, point, prover)
        self._bracket = Bracket(self.graph, unknown)
        whole = self._bracket.piece
        self._survey = None
        if whole.low < whole.high:
            self._survey = _Survey(self.graph, self._bracket, [whole], SLIVER_BITS)

    def place(self, bits: int) -> tuple[Value, list[str]]:
        """The place to so many bits, and what has not been shown of it."""
        if not self._survey:
            self.graph.real(self._bracket.piece.low, bits)
            return self._bracket.piece.low, []
        leader, *rivals = self._contenders(self._survey, bits)
        if bits < _TIE_BITS and any(not rival.unsettled for rival in rivals):
            leader, *rivals = self._contenders(self._survey, _TIE_BITS)
        place, doubts = leader.place, []
        if leader.unsettled and leader.unsettled[0].is_sliver():
            place = self._in_sliver(leader, leader.unsettled, bits)
        elif leader.unsettled:
            place = self._by_samples(leader, leader.unsettled, bits)
            doubts.append("the bracket was only sampled")
        if tied := [
            rival.place for rival in rivals if not rival.floor < leader.floor - _slack(leader)
        ]:
            doubts.append(f"the value is the same, to many digits, {near(tied)}")
        elif rivals and not doubts:
            doubts.append(f"the expression could not be bounded {near(r.place for r in rivals)}")
        lead = f"not shown to be the global {self._name}"
        return place, [f"{lead}: {', and '.join(doubts)}"] if doubts else []

    def _contenders(self, survey: _Survey, bits: int) -> list[_Contender]:
        """Those that may be highest. The first is the leftmost of those that seem so."""
        places = [*survey.ends, *(self._peak(piece, bits) for piece in survey.concave)]
        places = [self._bracket.clamped(place, bits) for place in places]
        if len(places) == 1 and not survey.unsettled:
            return [_Contender(places[0], -INFINITY, INFINITY)]
        found = [self._measured(place, bits) for place in places]
        for run in joined(survey.unsettled):
            samples = [(piece.middle, piece.bits) for piece in run]
            samples += [(x, run[0].bits) for x in (*span(run)[:2], span(run).simplest())]
            floor, place = max((survey.floor_at(x, b), -x) for x, b in samples if x is not None)
            found.append(_Contender(-place, floor, survey.ceiling(run), run))
        reached = max((contender.floor for contender in found), default=-INFINITY)
        if reached == -INFINITY:
            raise Undefined("the expression was not found to have a real value in the bracket")
        found = sorted((c for c in found if not c.ceiling < reached), key=_position)
        leader = next(
            c for c in found if c.floor == reached or (c.ceiling < INFINITY and not c.unsettled)
        )
        return [leader, *(contender for contender in found if contender is not leader)]

    def _measured(self, place: Value, bits: int) -> _Contender:
        height = self.graph.height(place, bits - 20)
        if height is None:
            return _Contender(place, -INFINITY, INFINITY)
        with ctx.workprec(bits + 40):
            return _Contender(place, height.lower(), height.upper())

    def _peak(self, piece: Piece, bits: int) -> Value:
        """Where there is one peak, it lies beyond the lower of any two points."""
        slope = self.graph.derivative(self.graph.expression)
        if piece.low <= 0 <= piece.high and self.graph.is_zero(slope, fmpq(0)):
            return fmpq(0)
        step_bits = bits + max(piece.narrowness, 0) + 16
        step = max(abs(piece.low), abs(piece.high)) / 2**step_bits

        def rise(place: fmpq, precision: int) -> arb:
            after, before = (
                self.graph.real(place + h, precision + step_bits) for h in (step, -step)
            )
            with ctx.workprec(precision):
                return after - before

        inner = Piece(piece.low + step, piece.high - step)
        first, last = (certain_sign(rise, end, 50) for end in inner[:2])
        if first is None or last is None:
            raise Imprecise(f"the expression is too flat {near([piece.middle])}")
        if first <= 0:
            found = Piece(inner.low, inner.low)
        elif last >= 0:
            found = Piece(inner.high, inner.high)
        else:
            found = narrowed(rise, inner, -1, bits)
        found = Piece(found.low - step, found.high + step)
        place = found.simplest()
        if place is not None and self.graph.is_zero(slope, place, bits > PROOF_BITS or place == 0):
            return place
        return enclosure(found)

    def _in_sliver(self, leader: _Contender, run: list[Piece], bits: int) -> Value:
        """A corner, a cusp or a flat top, to which halving alone leads."""
        whole = span(run)
        place = whole.simplest()
        if place is not None and self._bracket.holds(place, whole.bits):
            height = self.graph.height(place, whole.bits)
            if height is not None and height >= leader.ceiling:
                return place
        if not range_of(self.graph, whole).is_continuous and not self._is_smooth(whole):
            raise Exhausted(
                f"no {self._name} was found: the expression is at its most extreme"
                f" {near([whole.middle])}, where it has a pole, a jump or no value"
            )
        finer = _Survey(self.graph, self._bracket, run, bits)
        pieces = [*finer.unsettled, *(Piece(end, end) for end in finer.ends)]
        places = [*map(enclosure, pieces), *(self._peak(piece, bits) for piece in finer.concave)]
        if not places:
            raise Exhausted(f"the {self._name} {near([whole.middle])} could not be narrowed")
        with ctx.workprec(bits + 40):
            hull = places[0] if len(places) == 1 else reduce(acb.union, map(acb, places))
        return self._bracket.clamped(hull, bits)

    def _is_smooth(self, piece: Piece) -> bool:
        return fitted(self.graph, piece) is not None

    def _by_samples(self, leader: _Contender, run: list[Piece], bits: int) -> Value:
        """The peak around the best sample, on the presumption that there is just one."""
        whole, width = span(run), max(piece.high - piece.low for piece in run)
        around = Piece(max(leader.place - width, whole.low), min(leader.place + width, whole.high))
        with suppress(NoValue):
            place = self._bracket.clamped(self._peak(around, bits), bits)
            ends = [end for end in around[:2] if acb(place).overlaps(acb(end))]
            found = self._measured(ends[0] if ends else place, bits)
            if not found.ceiling < leader.floor and found.floor > -INFINITY:
                return self._bracket.clamped(found.place, bits)
        raise Exhausted(f"no single {self._name} was found {near([leader.place])}")


def _position(contender: _Contender) -> arb:
    return acb(contender.place).real.mid()


def _slack(leader: _Contender) -> arb:
    """How far below the leader a value still counts as the same."""
    return (leader.floor.abs_upper() + 1) / 2**30
