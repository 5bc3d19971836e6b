"""The one root of several equations in a box, or the reason that there is not just one."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from flint import acb, fmpq

from boarding_sym.evaluation.collecting import collected
from boarding_sym.evaluation.solving.dissection import Bracket, enclosure
from boarding_sym.evaluation.solving.graph import Graph, Piece, Prover, near
from boarding_sym.evaluation.solving.krawczyk import Box, Equations, Place, ends_of, is_inside
from boarding_sym.evaluation.solving.roots import PROOF_BITS
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import Exhausted, Imprecise, NoValue, Point, Undefined, Value
from boarding_sym.tree import Node, number

NEWTON = "Newton's method"  # among the names of methods that give estimates
_MOST_BOXES, _MOST_BOXES_IF_COSTLY = 4000, 30
_DEEPEST = 40  # halvings of one side
_ENOUGH = 4
_ROUGH_BITS = 60
_STARTS = 6


class _Root(NamedTuple):
    """``tight`` holds it. If there is a ``region``, that is shown to hold no other."""

    tight: Box
    region: Box | None


class SystemSearch:
    def __init__(self, unknowns: Sequence[Unknown], point: Point, prover: Prover) -> None:
        self._letters = [unknown.letter for unknown in unknowns]
        expressions = tuple(unknown.expression for unknown in unknowns)
        self.graph = Graph(Node("tuple", expressions), self._letters[0], point, prover)
        self._equations = Equations(self.graph, self._letters, expressions)
        self._brackets = [Bracket(self.graph, unknown) for unknown in unknowns]
        self._whole = tuple(bracket.piece for bracket in self._brackets)
        if any(piece.low == piece.high for piece in self._whole):
            raise Undefined("a bracket of the system is a single point")
        self._roots: list[_Root] = []
        self._placed: dict[tuple[int, frozenset[str]], list[Value]] = {}
        self._open = self._search()
        self._sample()
        self._root = self._only_root()

    def place_of(self, letter: str, bits: int) -> tuple[Value, list[str]]:
        """One coordinate of the root to about so many bits, and what has not been shown of it."""
        key = bits, self.graph.avoid
        if key not in self._placed:
            self._placed[key] = self._refined(self._root, bits)
        place, doubts = self._placed[key], []
        if self._open:
            doubts.append(f"not shown to be the only root: {self._gaps()}")
        if not self._holds(place, bits):
            doubts.append("the root may lie just outside the box")
        return place[self._letters.index(letter)], doubts

    def _search(self) -> list[Box]:
        """Notes the roots, and returns the boxes that stay open."""
        waiting, slivers = deque([self._whole]), []
        for _ in range(_MOST_BOXES_IF_COSTLY if self.graph.is_costly else _MOST_BOXES):
            if not waiting or len(self._roots) >= _ENOUGH:
                break
            if (box := self._what_is_left(waiting.popleft())) is None:
                continue
            side = max(range(len(box)), key=lambda k: _width(box[k]) / _width(self._whole[k]))
            if box[side].depth >= _DEEPEST and box[side].is_sliver(_DEEPEST // 2):
                slivers.append(box)
            else:
                waiting += [(*box[:side], half, *box[side + 1 :]) for half in box[side].halves()]
        return [box for box in (*slivers, *waiting) if not self._is_accounted_for(box)]

    def _is_accounted_for(self, box: Box) -> bool:
        return any(root.region and _contains(root.region, box) for root in self._roots)

    def _what_is_left(self, box: Box) -> Box | None:
        """The part of the box that may hold a root which has not been noted."""
        equations = self._equations
        if self._is_accounted_for(box):
            return None
        if any(0 not in found.signs() for found in equations.ranges(equations.expressions, box)):
            return None
        # The margin brings a root on a face of the box inside.
        wider = tuple(_around(p.low, p.high, _width(p) / 16, p.depth) for p in box)
        if (image := equations.image(wider)) is None:
            return box
        ends = [ends_of(ball) for ball in image]
        if any(high < p.low or p.high < low for (low, high), p in zip(ends, box, strict=True)):
            return None
        if is_inside(image, wider) and self._note(wider, [(a + b) / 2 for a, b in ends]):
            return None
        return tuple(map(_cut_down, box, ends))

    def _note(self, region: Box, start: Place) -> bool:
        """Whether the region's one root is now among those noted."""
        try:
            tight = self._enclosed(start, region, _ROUGH_BITS)
        except NoValue:
            return False
        for other in self._roots:
            if _overlap(tight, other.tight):
                return _contains(region, other.tight) or self._is_accounted_for(tight)
        if self._holds([enclosure(piece) for piece in tight], 200) is not False:
            self._roots.append(_Root(tight, region))
        return True

    def _enclosed(self, start: Place, region: Box, bits: int) -> Box:
        """A narrow box inside the region, which is shown to hold a root."""
        scales = [min(_width(p), abs(x) or _width(p)) for p, x in zip(region, start, strict=True)]
        # Krawczyk's test fails on a box whose sides differ too much, so all get the least.
        margin = max(min(scales), min(map(_width, region)) / 2**20) / 2**bits
        wanted = max(bits, _bits_between(max(map(abs, start)), margin)) + 20
        place = self._equations.newton(start, [margin * 2 ** (wanted - 20)] * len(start), wanted)
        tight = tuple(_around(x, x, margin, wanted) for x in place)
        image = self._equations.image(tight)
        if image is None or not is_inside(image, tight) or not _contains(region, tight):
            raise Imprecise("the root could not be narrowed")
        return tight

    def _sample(self) -> None:
        """Where nothing bounds the equations, a simple point or Newton's method may show a root."""
        chosen = self._open[:: len(self._open) // _STARTS + 1]
        for box in [_hull(self._open), *chosen] if self._open else []:
            if len(self._roots) >= _ENOUGH:
                return
            with suppress(NoValue):
                tight = self._exact_point(box, False) or self._estimated(_centre(box), _ROUGH_BITS)
                is_new = not any(_overlap(tight, root.tight) for root in self._roots)
                if is_new and self._holds([enclosure(piece) for piece in tight], 200) is not False:
                    self._roots.append(_Root(tight, None))

    def _estimated(self, start: Place, bits: int) -> Box:
        widths = [min(_width(piece), fmpq(1)) for piece in self._whole]
        place = self._equations.newton(start, widths, bits + 20)
        return tuple(_around(x, x, w / 2**bits, bits) for x, w in zip(place, widths, strict=True))

    def _only_root(self) -> _Root:
        if len(self._roots) > 1:
            places = ", ".join(sorted(_rough(root.tight) for root in self._roots))
            count = f"{len(self._roots)}{' or more' * bool(self._open)}"
            raise Undefined(f"several roots in the box: {count}, near {places}")
        if self._roots:
            return self._roots[0]
        if self._open:
            raise Exhausted(f"no root was found, but one is not ruled out: {self._gaps()}")
        raise Undefined("no root in the box")

    def _gaps(self) -> str:
        hull = _hull(self._open)
        if all(_width(p) * 1000 < _width(q) for p, q in zip(hull, self._whole, strict=True)):
            return f"near {_rough(hull)} the equations are singular, or could not be bounded"
        return "a part of the box was only sampled"

    def _holds(self, place: Sequence[Value], bits: int) -> bool | None:
        truths = [b.holds(x, bits) for b, x in zip(self._brackets, place, strict=True)]
        return False if False in truths else all(truths) or None

    def _refined(self, root: _Root, bits: int) -> list[Value]:
        tight, start = root.tight, _centre(root.tight)
        if root.region:
            tight = self._enclosed(start, root.region, bits)
            tight = self._exact_point(tight, bits > PROOF_BITS) or self._partly_exact(tight)
        elif any(map(_width, tight)):
            tight = self._estimated(start, bits)
            self.graph.methods.add(NEWTON)
        return [enclosure(piece) for piece in tight]

    def _exact_point(self, box: Box, may_prove: bool) -> Box | None:
        """The simplest point of the box, if it is a root."""
        place = [x for piece in box if (x := piece.simplest()) is not None]
        if len(place) < len(box):
            return None
        known = {letter: number(x) for letter, x in zip(self._letters, place, strict=True)}
        there = (expression.substitute(known) for expression in self._equations.expressions)
        is_root = all(self.graph.is_zero(value, fmpq(0), may_prove) for value in there)
        return tuple(Piece(x, x) for x in place) if is_root else None

    def _partly_exact(self, box: Box) -> Box:
        """The box of one root, with the coordinates made exact that are simple numbers.

        They are if that makes as many equations vanish, and the others keep a root in the box.
        """
        simple = {k: x for k, piece in enumerate(box) if (x := piece.simplest()) is not None}
        exact = {name: number(x) for name, x in self.graph.point.items() if isinstance(x, fmpq)}
        exact = {name: value for name, value in exact.items() if name not in self._letters}
        for count in range(min(len(simple), len(box) - 1), 0, -1):
            for sides in combinations(simple, count):
                known = exact | {self._letters[k]: number(simple[k]) for k in sides}
                there = [f.substitute(known) for f in self._equations.expressions]
                rest = [f for f in there if collected(f.rewrite(self._worked_out)) != number(0)]
                free = [k for k in range(len(box)) if k not in sides]
                if len(rest) == len(free):
                    part = tuple(box[k] for k in free)
                    image = Equations(self.graph, [self._letters[k] for k in free], rest).image(
                        part
                    )
                    if image and is_inside(image, part):
                        points = {k: Piece(simple[k], simple[k]) for k in sides}
                        return tuple(points.get(k, piece) for k, piece in enumerate(box))
        return box

    def _worked_out(self, node: Node) -> Node:
        """A constant such as sin 0 as its value, if that is exact."""
        if node.op == "call" and not node.letters:
            with suppress(NoValue):
                value = acb(self.graph.fixed(node, _ROUGH_BITS))
                if value.is_exact() and value.imag.is_zero() and abs(value) < 10**9:
                    return number(value.real.fmpq())
        return node


def _width(piece: Piece) -> fmpq:
    return piece.high - piece.low


def _centre(box: Box) -> list[fmpq]:
    return [(piece.low + piece.high) / 2 for piece in box]


def _around(low: fmpq, high: fmpq, margin: fmpq, depth: int) -> Piece:
    return Piece(low - margin, high + margin, depth)


def _cut_down(piece: Piece, ends: tuple[fmpq, fmpq]) -> Piece:
    """The part between the ends, in whole sixteenths, so that the sides stay of like size."""
    part = _width(piece) / 16
    first = min(max(((ends[0] - piece.low) / part).floor(), 0), 12)
    last = min(max(((ends[1] - piece.low) / part).ceil(), first + 4), 16)
    return Piece(piece.low + first * part, piece.low + last * part, piece.depth)


def _contains(outer: Box, inner: Box) -> bool:
    return all(a.low <= b.low and b.high <= a.high for a, b in zip(outer, inner, strict=True))


def _overlap(first: Box, second: Box) -> bool:
    return all(a.low <= b.high and b.low <= a.high for a, b in zip(first, second, strict=True))


def _hull(boxes: Sequence[Box]) -> Box:
    sides = zip(*boxes, strict=True)
    return tuple(Piece(min(p.low for p in side), max(p.high for p in side)) for side in sides)


def _bits_between(size: fmpq, margin: fmpq) -> int:
    ratio = size / margin
    return ratio.p.bit_length() - ratio.q.bit_length()


def _rough(box: Box) -> str:
    places = (fmpq(0) if p.low <= 0 <= p.high else (p.low + p.high) / 2 for p in box)
    return "(" + ", ".join(near([x]).removeprefix("near ") for x in places) + ")"
