"""The ends of an interval as the user sees them: certain digits, and a formula."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from boarding_sym.evaluation.regions.sites import Cut
from boarding_sym.evaluation.rounding import bits_for, round_decimal
from boarding_sym.evaluation.values import NoValue
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, relation, symbol
from boarding_sym.verifying.regions.region import Interval


class End(NamedTuple):
    """One that other letters move has no decimal, and without a form only its equation."""

    decimal: str | None
    form: Node | None = None
    equation: Node | None = None


class Span(NamedTuple):
    """An interval whose ends are still trees. An end that is None is infinite."""

    low: End | None
    high: End | None
    includes_low: bool
    includes_high: bool

    @property
    def is_exact(self) -> bool:
        return all(end is None or end.form for end in (self.low, self.high))

    def statement(self, letter: str) -> Node:
        """That the letter lies in it. Only the ends that have a form are stated."""
        low, high = (end and end.form for end in (self.low, self.high))
        if low and low == high:
            return relation(symbol(letter), "=", low)
        signs = ["<=" if is_closed else "<" for is_closed in self[2:]]
        if low and not high:
            return relation(symbol(letter), signs[0].replace("<", ">"), low)
        links = [relation(low, signs[0], symbol(letter))] if low else []
        links += [relation(symbol(letter), signs[1], high)] if high else []
        return links[0] if len(links) == 1 else Node("and", tuple(links))

    def interval(self, condition: str | None = None) -> Interval:
        low, high = (to_latex(end.form) if end and end.form else None for end in self[:2])
        return Interval(
            self.low.decimal if self.low else "-inf",
            self.high.decimal if self.high else "inf",
            low,
            high,
            self.includes_low,
            self.includes_high,
            condition,
        )


def decimal_of(cut: Cut, digits: int) -> str | None:
    """Correctly rounded; to fewer digits only if the cut cannot be narrowed further."""
    bits = bits_for(digits)
    for precision in (bits, 2 * bits + 200):
        with suppress(NoValue):
            cut.within(precision)
        if text := _rounded(cut, digits):
            return text
    # One that seems to be halfway between two roundings is certain with a digit more.
    return next(filter(None, (_rounded(cut, n) for n in range(digits + 1, 0, -1))), None)


def _rounded(cut: Cut, digits: int) -> str | None:
    def rounded(end: fmpq) -> str | None:
        return round_decimal(Fraction(int(end.p), int(end.q)), digits)

    low = rounded(cut.piece.low)
    return low if low == rounded(cut.piece.high) else None


def statement_latex(statement: Node) -> str:
    """With 0 < x and x < 1 written as one chain."""
    if statement.op == "or":
        return r" \text{ or } ".join(map(statement_latex, statement.args))
    if statement.op != "and":
        return to_latex(statement)
    first, last = statement.args[0], statement.args[-1]
    is_chain = first.op == last.op == "relation" and first.args[1] == last.args[0]
    if len(statement.args) == 2 and is_chain:
        return to_latex(first) + to_latex(last.with_args(symbol(""), last.args[1]))
    return ", ".join(map(to_latex, statement.args))
