"""The points at which the real line is cut, and the open cells between them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from functools import partial

from flint import acb, arb, ctx, fmpq, fmpq_poly

from boarding_sym.evaluation.solving.dissection import enclosure
from boarding_sym.evaluation.solving.graph import Graph, Piece
from boarding_sym.evaluation.solving.narrowing import narrowed
from boarding_sym.evaluation.values import Imprecise, Value, exact_middle
from boarding_sym.tree import Node, call, constant, number

TIE_BITS = 500  # numbers that agree so far are equal, or put to the prover
_PRECISIONS = (30, 120, TIE_BITS)
_NEAR_A_HALF = fmpq(509, 1021)


class Lack(Enum):
    """What an expression has in place of a sign."""

    NO_VALUE = auto()
    UNKNOWN = auto()


Sign = int | Lack


@dataclass(eq=False)
class Cut:
    """A real number in a piece that ``narrow`` can shrink to so many bits.

    ``form`` is its exact value, and ``polynomial`` its minimal one, where these are known.
    ``signs`` are those that expressions were found to have there.
    """

    piece: Piece
    narrow: Callable[[Piece, int], Piece] = lambda piece, bits: piece
    form: Node | None = None
    polynomial: fmpq_poly | None = None
    signs: dict[Node, Sign] = field(default_factory=dict)

    @property
    def rational(self) -> fmpq | None:
        return self.piece.low if self.piece.low == self.piece.high else None

    def within(self, bits: int) -> Piece:
        if self.rational is None and self.piece.narrowness < bits:
            self.piece = self.narrow(self.piece, bits + 2)._replace(depth=0)
        return self.piece

    def value(self, bits: int) -> Value:
        return enclosure(self.within(bits))

    def order(self, other: "Cut") -> int:
        """-1 if it lies below the other, 1 if above, and 0 if the two cannot be told apart."""
        for bits in _PRECISIONS:
            mine, others = self.within(bits), other.within(bits)
            if mine.high < others.low or others.high < mine.low:
                return -1 if mine.high < others.low else 1
        return 0


@dataclass(eq=False)
class Cell:
    """An open interval. An end that is None is infinite."""

    low: Cut | None = None
    high: Cut | None = None
    signs: dict[Node, Sign] = field(default_factory=dict)

    def inner_ends(self) -> tuple[fmpq | None, fmpq | None]:
        """Rational numbers at or just inside the ends, far nearer to them than to each other."""
        for bits in (*_PRECISIONS, 4 * TIE_BITS):
            low, high = (end and end.within(bits) for end in (self.low, self.high))
            if not (low and high) or (high.low - low.high) * 1001 > (high.high - low.low) * 1000:
                break
        if low and high and not low.high < high.low:
            raise Imprecise("two ends cannot be told apart")
        return low.high if low else None, high.low if high else None

    def sample(self, share: fmpq = _NEAR_A_HALF) -> fmpq:
        """A point that is no round number, and of moderate size if the cell allows."""
        low, high = self.inner_ends()
        if low is None:
            low = fmpq(-3) if high is None else min(high - 1 - abs(high), fmpq(-3))
        if high is None or high > 4 * abs(low) + 4:
            high = 4 * abs(low) + 4
        return low + (high - low) * share

    def split(self, cuts: list[Cut]) -> list["Site"]:
        """Its parts in order, given cuts that lie inside it in order."""
        if not cuts:
            return [self]
        parts: list[Site] = [Cell(self.low, cuts[0], dict(self.signs))]
        for cut, following in zip(cuts, [*cuts[1:], self.high], strict=True):
            cut.signs = self.signs | cut.signs
            parts += [cut, Cell(cut, following, dict(self.signs))]
        return parts


Site = Cut | Cell


def cut_at(place: fmpq) -> Cut:
    return Cut(Piece(place, place), form=number(place), polynomial=fmpq_poly([-place, 1]))


def cut_of_form(graph: Graph, form: Node) -> Cut:
    """At the value of a constant expression."""

    def narrow(_: Piece | None, bits: int) -> Piece:
        for working in (bits + 20, 2 * bits + 200, 4 * bits + 2000):
            with ctx.workprec(working + 40):
                ball = acb(graph.fixed(form, working)).real
                if ball.rel_accuracy_bits() >= bits:
                    break
        with ctx.workprec(working + 40):
            return Piece(exact_middle(ball.lower()), exact_middle(ball.upper()))

    value = graph.fixed(form, 100)
    if isinstance(value, fmpq):
        return cut_at(value)
    if value.contains(0) and graph.is_zero(form, fmpq(0), may_prove=True):
        return cut_at(fmpq(0))
    return Cut(narrow(None, 100), narrow, form)


def cut_at_a_crossing(measure: Callable[[fmpq, int], arb], piece: Piece, direction: int) -> Cut:
    """At the one place in the piece where a function rises (1) or falls (-1) through zero."""
    return Cut(piece, lambda piece, bits: narrowed(measure, piece, direction, bits))


def real_roots(irreducible: fmpq_poly) -> Iterator[Cut]:
    monic = irreducible / irreducible.leading_coefficient()
    if monic.degree() == 1:
        yield cut_at(-monic[0])
        return
    with ctx.workprec(64):
        balls = [root.real for root, _ in monic.complex_roots() if root.imag.is_zero()]
    for ball in balls:
        middle, radius = exact_middle(ball), exact_middle(ball.rad())
        piece = Piece(middle - radius, middle + radius)
        direction = 1 if monic(piece.high) > 0 else -1
        cut = cut_at_a_crossing(partial(_polynomial_at, monic), piece, direction)
        cut.polynomial = monic
        if monic.degree() == 2:
            cut.form = _quadratic_root(-monic[1] / 2, monic[1] ** 2 / 4 - monic[0], direction)
        yield cut


def _polynomial_at(polynomial: fmpq_poly, place: fmpq, bits: int) -> arb:
    with ctx.workprec(bits + 40):
        return arb(polynomial(place))


def _quadratic_root(centre: fmpq, square: fmpq, side: int) -> Node:
    """centre + side * sqrt(square), over one denominator."""
    radicand, outside = int(square.p * square.q), 1
    for factor in range(2, 200):
        while radicand % factor**2 == 0:
            radicand, outside = radicand // factor**2, outside * factor
    weight = fmpq(outside, square.q)
    bottom = centre.q.lcm(weight.q)
    top = _multiple(side * weight * bottom, call("root", number(radicand), number(2)))
    top = Node("add", (number(centre * bottom), top)) if centre else top
    if bottom == 1:
        return top
    if top.op == "neg":
        return Node("neg", (Node("div", (top.args[0], number(int(bottom)))),))
    return Node("div", (top, number(int(bottom))))


def _multiple(weight: fmpq, node: Node) -> Node:
    if weight < 0:
        return Node("neg", (_multiple(-weight, node),))
    top = node if weight.p == 1 else Node("mul", (number(int(weight.p)), node))
    return top if weight.q == 1 else Node("div", (top, number(int(weight.q))))


def simple_forms(piece: Piece) -> Iterator[Node]:
    """Guesses at the exact value of a narrow piece: r, r pi, sqrt(r), ln r or e^r, r rational."""
    if (simplest := piece.simplest()) is not None and simplest.height_bits() < 30:
        yield number(simplest)
    with ctx.workprec(200):
        ball = piece.ball()
        images = (ball / arb.pi(), ball * ball, ball.exp(), ball.log())
        ratios = [_small_ratio(image) for image in images]
    multiple, square, power, exponent = ratios
    if multiple:
        yield _multiple(multiple, constant("pi"))
    if square:
        yield _quadratic_root(fmpq(0), square, 1 if ball > 0 else -1)
    if power:
        logarithm = call("log", number(max(power, 1 / power)))
        yield logarithm if power > 1 else Node("neg", (logarithm,))
    if exponent:
        yield constant("e") if exponent == 1 else Node("pow", (constant("e"), number(exponent)))


def _small_ratio(ball: arb) -> fmpq | None:
    if not 1e-4 < abs(ball) < 10**6:
        return None
    ratio = Fraction(float(ball.mid())).limit_denominator(1000)
    found = fmpq(ratio.numerator, ratio.denominator)
    return found if ball.contains(found) or ball.overlaps(arb(found)) else None
