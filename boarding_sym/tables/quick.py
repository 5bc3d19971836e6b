"""Whole columns at once, in real balls, for the plain formulas of which long tables are made.

The loops run in C. Whatever they leave open, such as a pole, a tie or a value that is not real,
goes to ``rows``, which alone says why a cell has no value.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import repeat
from typing import TypeAlias

from flint import arb, ctx

from boarding_sym.evaluation.rounding import write_fixed, write_significant
from boarding_sym.tables.plan import Column, Rounding
from boarding_sym.tree import Node, constant, number

MAX_DIGITS = 3000
GUARD_BITS = 24
_MORE_BITS = (0, 64, 256, 1024)

# At a fixed precision Arb spends a bounded time on these, so they need no worker to stop them.
_FUNCTIONS: dict[str, Callable[..., arb]] = {
    **{
        name: getattr(arb, name)
        for name in """exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan
        asinh acosh atanh gamma digamma erf erfc""".split()
    },
    "abs": abs,
    "besselj": lambda order, x: x.bessel_j(order),
    "besseli": lambda order, x: x.bessel_i(order),
}
_CONSTANTS = {"pi": arb.pi, "e": arb.const_e, "gamma": arb.const_euler}
_ARITHMETIC = {"add": operator.add, "mul": operator.mul, "div": operator.truediv}

Balls: TypeAlias = list[arb] | arb  # one for each row, or one for all


def is_quick(column: Column, rounding: Rounding) -> bool:
    is_plain = not column.domain and not column.unknowns and rounding.digits <= MAX_DIGITS
    return is_plain and all(map(_is_known, column.expression.walk()))


def _is_known(node: Node) -> bool:
    if node.op == "call":
        return node.name in _FUNCTIONS or (node.name == "root" and node.args[1] == number(2))
    if node.op == "constant":
        return node.name in _CONSTANTS
    return node.op in ("symbol", "number", "neg", "pow", *_ARITHMETIC)


def quick_column(
    expression: Node, places: Mapping[str, list], rows: int, rounding: Rounding
) -> list[str | None]:
    """The rounded value in each row, or None. ``places`` has each letter's exact values."""
    texts: list[str | None] = [None] * rows
    waiting: Iterable[int] = range(rows)
    for more in _MORE_BITS:
        with ctx.workprec(math.ceil(rounding.digits * math.log2(10)) + GUARD_BITS + more):
            run = _Run(
                {
                    letter: [arb(values[row]) for row in waiting] if more else [*map(arb, values)]
                    for letter, values in places.items()
                    if letter in expression.letters
                }
            )
            balls = run.balls(expression)
            if isinstance(balls, arb):
                return [None if run.lacking else rounding(balls)] * rows
            found = round_column(balls, rounding)
        for index in run.lacking:
            found[index] = None
        if not more and None not in found:
            return found
        for row, text in zip(waiting, found, strict=True):
            texts[row] = text
        waiting = [row for row in waiting if texts[row] is None]
        if not waiting:
            break
    return texts


class _Run:
    """``lacking`` has the rows in which some part had no value, which 0 * part would hide."""

    def __init__(self, letters: dict[str, list[arb]]) -> None:
        self.letters = letters
        self.size = max(map(len, letters.values()), default=1)
        self.lacking: set[int] = set()
        self._known: dict[Node, Balls] = {}

    def balls(self, node: Node) -> Balls:
        if node not in self._known:
            self._known[node] = balls = self._computed(node)
            if node.op in ("div", "pow", "call"):
                self._note_gaps(balls)
        return self._known[node]

    def _note_gaps(self, balls: Balls) -> None:
        if isinstance(balls, arb):
            self.lacking.update(() if balls.is_finite() else range(self.size))
        elif not all(map(arb.is_finite, balls)):
            self.lacking.update(row for row, ball in enumerate(balls) if not ball.is_finite())

    def _computed(self, node: Node) -> Balls:
        match node.op:
            case "symbol":
                return self.letters[node.name]
            case "number":
                return arb(node.name)
            case "constant":
                return _CONSTANTS[node.name]()
            case "pow" if node.args[0] == constant("e"):
                return _each(arb.exp, self.balls(node.args[1]))
            case "pow" if node.args[1] == number(2):
                return _each(operator.mul, *[self.balls(node.args[0])] * 2)
        parts = [self.balls(arg) for arg in node.args]
        if node.op in _ARITHMETIC:
            return reduce(lambda left, right: _each(_ARITHMETIC[node.op], left, right), parts)
        if node.op != "call":
            return _each(operator.neg if node.op == "neg" else operator.pow, *parts)
        if node.name == "root":
            return _each(arb.sqrt, parts[0])
        return _each(_FUNCTIONS[node.name], *parts)


def _each(function: Callable[..., arb], *parts: Balls) -> Balls:
    if all(isinstance(part, arb) for part in parts):
        return function(*parts)
    return list(map(function, *(repeat(p) if isinstance(p, arb) else p for p in parts)))


def round_column(balls: list[arb], rounding: Rounding) -> list[str | None]:
    """As ``rounding`` does for each ball, at a fraction of the cost for nearly all of them."""
    if rounding.is_directed:
        return [rounding(ball) for ball in balls]
    digits = rounding.digits
    sizes = list(map(float, balls))
    if rounding.is_fixed:
        if not all(abs(size) < 1e300 for size in sizes):
            return [rounding(ball) for ball in balls]
        figures = _nearest(balls, repeat(arb(10) ** digits))
        return [
            write_fixed(text, digits) if text else rounding(ball)
            for text, ball in zip(figures, balls, strict=True)
        ]
    # A float's exponent is only a guess, which the length of the figures then confirms.
    exponents = [math.floor(math.log10(abs(s))) if 0 < abs(s) < math.inf else 0 for s in sizes]
    scales = {power: arb(10) ** (digits - 1 - power) for power in set(exponents)}
    usable = [
        ball if 0 < abs(s) < math.inf else arb(0) for ball, s in zip(balls, sizes, strict=True)
    ]
    figures = _nearest(map(abs, usable), map(scales.__getitem__, exponents))
    least = "1".ljust(digits, "0")
    return [
        ("-" if size < 0 else "") + write_significant(text, exponent)
        if len(text) == digits and text > least
        else rounding(ball)
        for text, exponent, size, ball in zip(figures, exponents, sizes, balls, strict=True)
    ]


def _nearest(balls: Iterable[arb], scales: Iterable[arb]) -> list[str]:
    """The whole number nearest to each product, or no text where that is open."""
    half = arb(0.5, 2**-40)  # its radius leaves an exact tie open too
    shifted = map(operator.add, map(operator.mul, balls, scales), repeat(half))
    wholes = map(arb.unique_fmpz, map(arb.floor, shifted))
    return ["" if whole is None else whole.str() for whole in wholes]
