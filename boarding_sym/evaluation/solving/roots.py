"""Roots isolated with certainty; the one in a bracket, or the reason that there is not just one."""

from typing import NamedTuple

from flint import acb, fmpq

from boarding_sym.evaluation.solving.approximants import Shape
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
from boarding_sym.evaluation.solving.narrowing import narrowed
from boarding_sym.evaluation.solving.ranges import Range, direction_on, range_of, vanishing
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import Exhausted, NoValue, Point, Undefined, Value
from boarding_sym.tree import Node, constant, number

PROOF_BITS = 450  # a simple root that so many bits agree with is put to the prover
_ENOUGH = 6
_ROUGH_BITS = 60


class Root(NamedTuple):
    """One point, or a piece across which the sign changes in that direction."""

    piece: Piece
    direction: int = 0
    doubt: str = ""


class Isolation:
    """Collects the roots in the pieces that it searches, until it ``has_enough``.

    If it ``needs_signs``, a piece with a pole or a jump stays open though it has no root.
    """

    expects_many = False  # if so, it makes the most of each approximant

    def __init__(self, graph: Graph, enough: int, needs_signs: bool = False) -> None:
        self.graph, self._enough, self._needs_signs = graph, enough, needs_signs
        self.roots: set[Root] = set()

    @property
    def has_enough(self) -> bool:
        return len(self.roots) >= self._enough

    def search(self, pieces: list[Piece], bits: int = SLIVER_BITS) -> list[Piece]:
        """The parts that stay open."""
        return dissect(self.graph, pieces, self._by_range, self._by_shape, bits, self.expects_many)

    def _by_range(self, piece: Piece, values: Range) -> bool:
        is_clear = 0 not in values.signs() and (values.is_continuous or not self._needs_signs)
        return is_clear or self.has_enough

    def _by_shape(self, piece: Piece, shape: Shape | None) -> bool:
        if shape and not shape.value.contains(0):
            return True
        is_due = piece.depth % 4 == 3 or piece.is_sliver()
        direction = (
            sign_of_ball(shape.slope) if shape else is_due and direction_on(self.graph, piece)
        )
        if direction:
            ends = [self._sign_at(end, piece.bits) for end in (piece.low, piece.high)]
            if ends == [-direction, direction]:
                if shape and self.expects_many:
                    piece = shape.approximant.around_root(shape.slope)
                self.roots.add(Root(piece, direction))
            return None not in ends
        return is_due and self._has_one_multiple_root(piece)

    def _sign_at(self, place: fmpq, bits: int) -> int | None:
        """The sign there; 0, with the root noted, if the sides cannot be told apart."""
        sign = self.graph.sign(place, bits)
        if sign == 0:
            self.roots.add(Root(Piece(place, place)))
        elif sign is None and self.graph.height(place, bits) is not None:
            doubt = "the sides agree here to many digits, but are not shown to be equal"
            self.roots.add(Root(Piece(place, place), doubt=doubt))
            return 0
        return sign

    def _has_one_multiple_root(self, piece: Piece) -> bool:
        """By Taylor's theorem, at a simple point where some derivatives vanish exactly."""
        place = piece.simplest()
        if place is None:
            return False
        orders = vanishing(self.graph, piece, self.graph.expression, place)
        if all(0 in derivative.signs() for derivative in orders):
            return False
        self.roots.add(Root(Piece(place, place)))
        return True


class BracketSearch(Isolation):
    """The roots of an unknown's equation in its bracket. ``unsettled`` may hold others."""

    def __init__(self, unknown: Unknown, point: Point, prover: Prover, enough: int) -> None:
        expression = _without_powers(unknown.expression)
        super().__init__(Graph(expression, unknown.letter, point, prover), enough)
        self.bracket = Bracket(self.graph, unknown)
        self.unsettled: list[Piece] = []

    def search_bracket(self) -> list[Piece]:
        whole = self.bracket.piece
        if whole.low < whole.high:
            return self.search([whole])
        self._sign_at(whole.low, 100)
        return []

    def leave_open(self, pieces: list[Piece]) -> None:
        for run in joined(pieces):
            for piece in [span(run)] if all(map(Piece.is_sliver, run)) else run:
                self._sample(piece)
        self.unsettled = [span(run) for run in joined(pieces)]

    def inside(self) -> list[Root]:
        """In order, without those that are shown to lie outside the bracket."""
        return [root for root in sorted(self.roots) if self._may_be_inside(root)]

    def placed(self, root: Root, bits: int) -> tuple[Value, list[str]]:
        """The root to so many bits, and what has not been shown of it."""
        doubts = [root.doubt] if root.doubt else []
        place = self._refined(root, bits)
        if not self.bracket.holds(place, bits):
            if (end := self._end_that_is_a_root(place, bits)) is not None:
                return end, doubts
            doubts.append("the root may lie just outside the bracket")
        return place, doubts

    def _sample(self, piece: Piece) -> None:
        """Where nothing bounds the function, its values may still show a root."""
        if self.has_enough:
            return
        place = piece.simplest()
        if place is not None and self.graph.is_zero(self.graph.expression, place):
            self.roots.add(Root(Piece(place, place)))
            return
        low, high = (self.graph.height(end, piece.bits) for end in piece[:2])
        if low is None or high is None or not low * high < 0:
            return
        root = Root(piece, sign_of_ball(high))
        if range_of(self.graph, piece).is_continuous:
            self.roots.add(root)
            return
        try:
            part = narrowed(self.graph.real, piece, root.direction, max(piece.narrowness, 0) + 40)
            ends = [self.graph.real(end, piece.bits + 80).abs_upper() for end in part[:2]]
        except NoValue:
            return
        has_shrunk = max(ends) * 1000 < max(low.abs_upper(), high.abs_upper())
        if has_shrunk and not self.graph.has_a_gap_in(part):
            self.roots.add(root._replace(piece=part))

    def _may_be_inside(self, root: Root) -> bool:
        if all(self.bracket.holds(end, 200) for end in root.piece[:2]):
            return True
        return self.bracket.holds(self._refined(root, 200), 200) is not False

    def gaps(self) -> str:
        wide = [piece for piece in self.unsettled if not piece.is_sliver(30)]
        if wide:
            ends = (float(end) for end in (wide[0].low, wide[-1].high))
            return "from {:.6g} to {:.6g} the sides were only sampled".format(*ends)
        places = near(piece.middle for piece in self.unsettled)
        return f"{places} the sides touch, or could not be bounded"

    def _refined(self, root: Root, bits: int) -> Value:
        piece = root.piece
        if piece.low < 0 < piece.high and self.graph.sign(fmpq(0), 80) == 0:
            return fmpq(0)
        piece = narrowed(self.graph.real, piece, root.direction, bits, not self.graph.is_costly)
        place = piece.simplest() if piece.low < piece.high else None
        if place is not None and self.graph.is_zero(
            self.graph.expression, place, bits > PROOF_BITS
        ):
            return place
        return enclosure(piece)

    def _end_that_is_a_root(self, place: Value, bits: int) -> Value | None:
        with self.graph.working_to(bits):
            sides = [
                s for s, end in enumerate(self.bracket.ends(bits)) if acb(place - end).contains(0)
            ]
        for side in sides:
            at_end = self.graph.expression.substitute(
                {self.graph.letter: self.bracket.end_node(side)}
            )
            if self.graph.is_zero(at_end, fmpq(0), may_prove=True):
                return self.bracket.ends(bits)[side]
        return None


class RootSearch(BracketSearch):
    def __init__(self, unknown: Unknown, point: Point, prover: Prover) -> None:
        super().__init__(unknown, point, prover, _ENOUGH)
        self.leave_open(self.search_bracket())
        self._root = self._only_root()

    def place(self, bits: int) -> tuple[Value, list[str]]:
        """The root to so many bits, and what has not been shown of it."""
        place, doubts = self.placed(self._root, bits)
        if self.unsettled:
            doubts.append(f"not shown to be the only root: {self.gaps()}")
        return place, doubts

    def _only_root(self) -> Root:
        roots = self.inside()
        if len(roots) > 1:
            count = f"{len(roots)}{' or more' * (self.has_enough or bool(self.unsettled))}"
            places = near(self._refined(root, _ROUGH_BITS) for root in roots)
            raise Undefined(f"several roots in the bracket: {count}, {places}")
        if roots:
            return roots[0]
        if self.unsettled:
            raise Exhausted(f"no root was found, but one is not ruled out: {self.gaps()}")
        raise Undefined("no root in the bracket")


def _without_powers(node: Node) -> Node:
    """The square, the root and the size of an expression vanish where it does, but less cleanly."""
    if node.op == "add" and node.args[1:] == (Node("neg", (number(0),)),):
        return _without_powers(node.args[0])
    is_power = node.op == "pow" and node.args[1].op == "number" and node.args[1].name.strip("0.")
    is_radical = node.op == "call" and node.name == "root" and node.args[1].op == "number"
    if is_power or is_radical or (node.op, node.name) == ("call", "abs"):
        return node if constant("i") in node.walk() else _without_powers(node.args[0])
    return node
