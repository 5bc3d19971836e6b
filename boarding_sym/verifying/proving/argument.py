"""A proof as the prover found it: the route to each goal, and the branches that closed."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.field import Impossible
from boarding_sym.verifying.proving.translation import Translation

if TYPE_CHECKING:
    import sympy

MAX_KEPT_BRANCHES = 8


class Route(Enum):
    SAME_SIDES = auto()
    ALGEBRA = auto()
    MERGED = auto()  # the parts: what is under the operator, and what is beside it
    INDUCTION = auto()  # the parts: the start, that the closed form has values, the step
    INDUCTION_FROM_ONE_TERM = auto()  # before these, that the sum has a term
    CLOSED_FORMS = auto()  # the part: what is left of the difference


@dataclass(frozen=True)
class Branch:
    field: Translation
    end: Impossible


@dataclass(frozen=True)
class Argument:
    goal: Goal
    route: Route
    parts: tuple["Argument", ...] = ()
    branches: tuple[Branch, ...] = ()  # the first few
    branch_count: int = 0
    sides: tuple["sympy.Expr", ...] = ()  # as SymPy worked them out
