"""An expression as a real function of one letter, and the pieces of a bracket."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.values import Effort, NoValue, Point, Undefined, Value
from boarding_sym.tree import Node, constant, number

SLIVER_BITS = 40
_DEEPEST = 120
# An uneven split keeps clear of round numbers, which roots, poles and corners favour.
_SPLIT = fmpq(509, 1024)
_LARGEST_DENOMINATOR = 10**9

# Whether algebra shows that an expression without letters has that value, as no ball can.
Prover = Callable[[Node, fmpq], bool]


class Piece(NamedTuple):
    low: fmpq
    high: fmpq
    depth: int = 0

    @property
    def middle(self) -> fmpq:
        return self.low + (self.high - self.low) * _SPLIT

    @property
    def narrowness(self) -> int:
        """About how many leading bits its points share."""
        ratio = max(abs(self.low), abs(self.high)) / (self.high - self.low)
        return ratio.p.bit_length() - ratio.q.bit_length()

    @property
    def bits(self) -> int:
        """A precision at which even a flat function varies across it."""
        return 56 + 4 * max(self.depth, self.narrowness)

    def is_sliver(self, bits: int = SLIVER_BITS) -> bool:
        """Next to 0 a piece never grows narrow, so there a small one has to do."""
        deepest = _DEEPEST + bits - SLIVER_BITS
        if self.depth >= deepest and (self.high - self.low) * 2**deepest < 1:
            return True
        return self.narrowness >= bits and self.depth >= SLIVER_BITS // 2

    def halves(self) -> tuple["Piece", "Piece"]:
        middle, depth = self.middle, self.depth + 1
        return Piece(self.low, middle, depth), Piece(middle, self.high, depth)

    def ball(self) -> arb:
        with ctx.workprec(self.bits):
            return arb(self.low).union(arb(self.high))

    def simplest(self) -> fmpq | None:
        """The point with the least denominator, if that is small."""
        if self.low <= 0 <= self.high:
            return fmpq(0)
        low, high = sorted((abs(self.low), abs(self.high)))
        top, bottom, top_before, bottom_before = 1, 0, 0, 1
        while bottom <= _LARGEST_DENOMINATOR:
            is_last = low.ceil() <= high
            term = low.ceil() if is_last else low.floor()
            top, top_before = term * top + top_before, top
            bottom, bottom_before = term * bottom + bottom_before, bottom
            if is_last:
                return fmpq(top if self.low > 0 else -top, bottom)
            low, high = 1 / (high - term), 1 / (low - term)
        return None


def joined(pieces: Iterable[Piece]) -> list[list[Piece]]:
    """The pieces in order, in runs of those that touch."""
    runs: list[list[Piece]] = []
    for piece in sorted(pieces):
        if runs and runs[-1][-1].high == piece.low:
            runs[-1].append(piece)
        else:
            runs.append([piece])
    return runs


def span(pieces: list[Piece]) -> Piece:
    return Piece(pieces[0].low, pieces[-1].high, min(piece.depth for piece in pieces))


def near(places: Iterable[Value]) -> str:
    """Places, roughly, for a note."""
    rough = [float(acb(place).real.mid()) for place in places]
    digits = next((n for n in (6, 10) if len({f"{x:.{n}g}" for x in rough}) == len(rough)), 15)
    texts = list(dict.fromkeys(f"{x:.{digits}g}" if abs(x) > 1e-30 else "0" for x in rough))
    return "near " + ", ".join(texts[:5]) + (", ..." if len(texts) > 5 else "")


class Graph:
    """``methods`` collects those that gave estimates, in whatever was evaluated."""

    def __init__(
        self, expression: Node, letter: str, point: Point, prover: Prover | None = None
    ) -> None:
        self.expression, self.letter, self.point = expression, letter, point
        self.prover = prover
        self.is_complex = constant("i") in expression.walk()
        self.is_costly = is_costly(expression)
        self.evaluator = new_evaluator(self.is_complex)
        self.methods: set[str] = set()
        self.avoid: frozenset[str] = frozenset()
        self._fixed: dict[Node, tuple[int, Value]] = {}
        self._heights: dict[tuple[fmpq, int], arb | None] = {}

    def restart(self, point: Point, avoid: frozenset[str]) -> None:
        """With narrower balls for the other letters, or for a second opinion."""
        self.point, self.avoid, self._fixed, self._heights = point, avoid, {}, {}

    @contextmanager
    def working_to(self, bits: int) -> Iterator[None]:
        self.evaluator.effort = Effort(bits * 3 // 10, self.avoid, self.methods)
        with ctx.workprec(bits + 40):
            yield

    def value(self, place: Value, bits: int, node: Node | None = None) -> Value:
        with self.working_to(bits):
            return self.evaluator.value(node or self.expression, {**self.point, self.letter: place})

    def fixed(self, node: Node, bits: int) -> Value:
        """The value of a part that does not depend on the letter."""
        if self._fixed.get(node, (0,))[0] < bits:
            self._fixed[node] = bits + 30, self.value(fmpq(0), bits + 30, node)
        return self._fixed[node][1]

    def real(self, place: Value, bits: int) -> arb:
        with ctx.workprec(bits + 40):
            value = acb(self.value(place, bits))
        if not value.imag.contains(0):
            raise Undefined("a value is not real")
        return value.real

    def height(self, place: Value, bits: int) -> arb | None:
        """The value, if it has one."""
        key = (place, bits) if isinstance(place, fmpq) else None
        if key in self._heights:
            return self._heights[key]
        try:
            height = self.real(place, bits)
        except NoValue:
            height = None
        if key:
            self._heights[key] = height
        return height

    def sign(self, place: fmpq, bits: int) -> int | None:
        """None if there is no value, or one that is neither shown to be zero nor not to be."""
        for precision in (bits, 2 * bits + 200):
            height = self.height(place, precision)
            if height is not None and (height.is_zero() or not height.contains(0)):
                return (height > 0) - (height < 0)
        return 0 if height is not None and self.is_zero(self.expression, place, True) else None

    def is_zero(self, node: Node, place: fmpq, may_prove: bool = False) -> bool:
        try:
            value = acb(self.value(place, 500 if may_prove else 100, node))
        except NoValue:
            return False
        if value.is_zero() or not (may_prove and value.contains(0)):
            return value.is_zero()
        point = {**self.point, self.letter: place}
        exact = node.substitute({k: number(x) for k, x in point.items() if isinstance(x, fmpq)})
        return not exact.letters and self.prover is not None and self.prover(exact, fmpq(0))

    def has_a_gap_in(self, piece: Piece) -> bool:
        """Whether the simplest point, where a 0/0 or a pole would be, has no value."""
        place = piece.simplest()
        return place is not None and self.height(place, piece.bits) is None

    def derivative(self, node: Node, order: int = 1) -> Node:
        return differentiate(node, self.letter, order, self.is_complex)
