"""What a branch of a proof notes as it goes. Noting only keeps references, and spends no work."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from boarding_sym.tree import Node
from boarding_sym.verifying.proving.polynomials import Quotient
from boarding_sym.verifying.proving.signs import Signs


class Why(Enum):
    """Where the knowledge of a sign comes from."""

    GIVEN = auto()  # a condition of the domain, or of the case
    DENIED = auto()  # the claim, supposed to fail
    DEFINED = auto()  # an expression must have a value
    FOLLOWS = auto()  # from the signs of the factors, or from those known before
    CONJUGATE = auto()  # the one before, times its conjugate
    EXPONENTIAL = auto()  # the one before, with its logarithms undone
    LOGARITHM = auto()  # the logarithm of the one before
    MONOTONE = auto()  # a function increases, so two values have the same sign
    TANGENT = auto()  # exp lies above its tangents, and ln below


class Deduction(NamedTuple):
    value: Quotient
    signs: Signs
    why: Why = Why.GIVEN


@dataclass(frozen=True)
class HalfTurn:
    """Whether an angle is an odd multiple of pi, where the tangent of its half has no value."""

    angle: Quotient
    is_odd_multiple: bool


# One option of a split: a sign, a statement, or the pole of a tangent.
Case = Deduction | Node | HalfTurn
