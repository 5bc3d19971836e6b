"""Series whose ratio of terms is a product of linear factors, summed with a bound on the tail.

The ratio is read off the tree: powers, factorials and Gamma functions of linear expressions in the
index, as in the series of exp, sin and J_0. Such a sum is enclosed, and is no estimate.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.values import Curve, Imprecise, Value, as_integer
from boarding_sym.tree import Node, constant, number, subtract

Evaluate = Callable[[Node], Value]

_ZERO, _ONE = number(0), number(1)
_LARGEST_SLOPE = 12
_LARGEST_RATIO = 0.9  # nearer to 1, extrapolation is quicker
_MOST_TERMS = 20_000
_GUARD_BITS = 20


class _NoSuchForm(Exception):
    pass


@dataclass(frozen=True)
class Factor:
    """A power of u, of Gamma(u) or of base^u, where u = slope * n + offset."""

    kind: str  # "linear", "gamma" or "exponential"
    slope: Node
    offset: Node
    power: Node
    base: Node = _ONE


def factors_in(body: Node, index: str) -> list[Factor] | None:
    """The factors of a term that depend on the index, or None if one has no such form."""
    try:
        return list(_factors(body, index, _ONE))
    except _NoSuchForm:
        return None


def _factors(node: Node, index: str, power: Node) -> Iterator[Factor]:
    def gamma(inner: Node, power: Node) -> Iterator[Factor]:
        if index in inner.letters:
            yield Factor("gamma", *_line(inner, index), power)

    if index not in node.letters:
        return
    inverse, args = Node("neg", (power,)), node.args
    match node.name if node.op == "call" else node.op:
        case "mul" | "neg":
            yield from chain.from_iterable(_factors(arg, index, power) for arg in args)
        case "div":
            yield from chain(_factors(args[0], index, power), _factors(args[1], index, inverse))
        case "pow" if index not in args[1].letters:
            yield from _factors(args[0], index, Node("mul", (power, args[1])))
        case "pow" if index not in args[0].letters:
            yield Factor("exponential", *_line(args[1], index), power, args[0])
        case "exp":
            yield Factor("exponential", *_line(args[0], index), power, constant("e"))
        case "root" if index not in args[1].letters:
            yield from _factors(args[0], index, Node("div", (power, args[1])))
        case "gamma":
            yield from gamma(args[0], power)
        case "factorial":
            yield from gamma(Node("add", (args[0], _ONE)), power)
        case "rising" if index not in args[0].letters:
            yield from gamma(Node("add", args), power)
        case "binomial":
            for part, sign in ((args[0], power), (args[1], inverse), (subtract(*args), inverse)):
                yield from gamma(Node("add", (part, _ONE)), sign)
        case _:
            yield Factor("linear", *_line(node, index), power)


def _line(node: Node, index: str) -> tuple[Node, Node]:
    """The slope and the offset of an expression that is linear in the index."""
    if index not in node.letters:
        return _ZERO, node
    if node.op == "symbol":
        return _ONE, _ZERO
    if node.op in ("add", "neg"):
        slopes, offsets = zip(*(_line(arg, index) for arg in node.args), strict=True)
        return node.with_args(*slopes), node.with_args(*offsets)
    moving = [place for place, arg in enumerate(node.args) if index in arg.letters]
    if not ((node.op == "mul" and len(moving) == 1) or (node.op == "div" and moving == [0])):
        raise _NoSuchForm
    before, inner, after = node.args[: moving[0]], node.args[moving[0]], node.args[moving[0] + 1 :]
    slope, offset = (node.with_args(*before, part, *after) for part in _line(inner, index))
    return slope, offset


class Ratio:
    """|term(n + 1)/term(n)| as a constant times powers of |n + shift|.

    Raises Imprecise if the factors' values do not give it that form.
    """

    def __init__(self, factors: list[Factor], evaluate: Evaluate) -> None:
        self._constant, self._degree = arb(1), fmpq(0)
        self.is_steady = True  # whether it has the same phase at every late index
        self._shifts: list[tuple[arb, fmpq]] = []  # the size of each shift, and its power
        for factor in factors:
            slope, offset, power = map(evaluate, (factor.slope, factor.offset, factor.power))
            if not isinstance(power, fmpq):
                raise Imprecise("a power in the term is not rational")
            if factor.kind == "exponential":
                self._constant *= _growth(acb(evaluate(factor.base)), acb(slope), power)
            elif slope == 0:
                continue
            elif factor.kind == "linear":
                self._include(slope, offset + slope, power)
                self._include(slope, offset, -power)
            elif (steps := as_integer(slope)) is not None and abs(steps) <= _LARGEST_SLOPE:
                for step in range(min(steps, 0), max(steps, 0)):
                    self._include(slope, offset + step, power if steps > 0 else -power)
            else:
                raise Imprecise("a Gamma function in the term does not advance by whole steps")

    def _include(self, slope: Value, offset: Value, power: fmpq) -> None:
        self._constant *= abs(acb(slope)) ** power
        self._degree += power
        self.is_steady &= acb(offset / slope).imag.is_zero()
        self._shifts.append((acb(offset / slope).abs_upper(), power))

    def beyond(self, start: int) -> arb:
        """A bound that holds for every n from ``start`` on; infinite if a pole may lie there."""
        if start < 1 or self._degree > 0 or not all(size < start for size, _ in self._shifts):
            return arb.pos_inf()
        bound = self._constant * arb(start) ** self._degree
        for size, power in self._shifts:
            bound *= (1 + size / start if power > 0 else 1 - size / start) ** power
        return bound


def _growth(base: acb, slope: acb, power: fmpq) -> arb:
    if base.contains(0) or not (slope.imag.is_zero() or base.real > 0):
        raise Imprecise("a power in the term may have no value")
    return ((slope * base.log()).real * power).exp()


def enclosed_sum(term: Curve, first: int, ratio: Ratio) -> acb:
    """The sum from ``first`` on. Imprecise if the terms do not soon fall steeply enough."""
    if not (ratio.beyond(first + _MOST_TERMS // 3) < _LARGEST_RATIO and first > -_MOST_TERMS):
        raise Imprecise("the terms of the series fall too slowly for a bound on its tail")
    with ctx.workprec(ctx.prec + _GUARD_BITS):
        total, largest, early = _summed(term, first, ratio)
        if not (early > 0 and largest > abs(total.mid()) * 2**_GUARD_BITS):
            return total
        # Terms that rise by some factor may cancel to as little as its inverse, as for e^-300.
        lost = 2 * int(float((largest / early).log_base(2)))
        if lost < _GUARD_BITS:
            return total
        with ctx.workprec(ctx.prec + lost):
            return _summed(term, first, ratio)[0]


def _summed(term: Curve, first: int, ratio: Ratio) -> tuple[acb, arb, arb]:
    """The sum, the size of the largest term, and that of the first one that is not zero."""
    total, largest, early = acb(0), arb(0), arb(0)
    tolerance = arb(2) ** -ctx.prec
    for n in range(first, first + _MOST_TERMS):
        value = term(fmpq(n))
        total += value
        size = value.abs_upper()
        largest, early = max(largest, size), early if early > 0 else value.abs_lower()
        if size <= largest * tolerance and (bound := ratio.beyond(n)) < _LARGEST_RATIO:
            # Past the last zero and pole, two real terms in a row then make every later one real.
            following = term(fmpq(n + 1))
            tail = arb(0, (following.abs_upper() / (1 - bound)).abs_upper())
            is_real = value.imag.is_zero() and following.imag.is_zero() and ratio.is_steady
            return total + (acb(tail) if is_real else acb(tail, tail)), largest, early
    raise Imprecise("the series has too many terms that count")
