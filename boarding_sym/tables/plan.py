"""What a table is asked to hold, and what it says of each cell."""

from collections.abc import Mapping
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq

from boarding_sym.evaluation.rounding import round_decimal, round_fixed
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.tables.directed import DIRECTED, round_directed
from boarding_sym.tree import Node, constant

MAX_DIGITS = 100_000
INDEX = r"\mathrm{index}"  # the letter that counts the roots of --roots
DIRECTIONS = ("nearest", *DIRECTED)


class Certainty(StrEnum):
    """From the strongest to the weakest."""

    CERTAIN = "certain"  # correctly rounded, by exact or ball arithmetic
    ESTIMATED = "estimated"  # there is a value, and the note says what it lacks
    UNDEFINED = "undefined"
    UNKNOWN = "unknown"


class Cell(NamedTuple):
    certainty: Certainty
    value: str | None = None
    note: str = ""


class Rounding(NamedTuple):
    """To so many significant digits, or if ``is_fixed`` to so many decimal places."""

    digits: int
    is_fixed: bool = False
    direction: str = "nearest"

    @property
    def is_directed(self) -> bool:
        return self.direction != "nearest"

    def __call__(self, value: arb | fmpq) -> str | None:
        if self.is_directed:
            return round_directed(value, *self)
        if self.is_fixed:
            return round_fixed(value, self.digits)
        exact = isinstance(value, fmpq)
        return round_decimal(Fraction(int(value.p), int(value.q)) if exact else value, self.digits)


class Column(NamedTuple):
    """``label`` heads it in plain text and ``latex`` where it is typeset.

    Each of ``unknowns`` needs only those before it.
    """

    label: str
    latex: str
    expression: Node
    domain: tuple[Node, ...] = ()
    unknowns: tuple[Unknown, ...] = ()
    is_added: bool = False  # it shows an unknown, beside the expressions that were asked for

    @property
    def is_complex(self) -> bool:
        return constant("i") in self.expression.walk()

    @property
    def letters(self) -> frozenset[str]:
        """All on which its cells depend."""
        parts = (*(c.letters for c in self.domain), *(unknown.needs for unknown in self.unknowns))
        index = [INDEX for unknown in self.unknowns if unknown.goal == "roots"]
        return self.expression.letters.union(index, *parts)

    def at(self, values: Mapping[str, Node]) -> "Column":
        """The column with constants in the place of some letters."""
        unknowns = (
            unknown._replace(
                expression=unknown.expression.substitute(values),
                lower=unknown.lower.substitute(values),
                upper=unknown.upper.substitute(values),
            )
            for unknown in self.unknowns
        )
        return self._replace(
            expression=self.expression.substitute(values),
            domain=tuple(condition.substitute(values) for condition in self.domain),
            unknowns=tuple(unknowns),
        )
