"""What a worker is asked about a proposal, and what it answers. Neither holds a line number."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, StrEnum

from boarding_sym.reading.formula import Notation
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding


class Support(IntEnum):
    """What a verdict rests on. Each level adds to the one before."""

    DOCUMENT = 0
    DECLARED = 1  # what the proposer says that letters are, and its conditions on them
    SUPPLIED = 2  # its equations, and lines that come later
    POSITIVE = 3  # every letter is taken to be positive
    REWRITTEN = 4  # the proposer's own formulas stand in for the document's


@dataclass(frozen=True)
class Inquiry:
    """``context`` has the directives, conditions and premises that the document itself gives."""

    context: Claim
    relations: tuple[tuple[str, str], ...]  # as printed and as corrected, the likeliest first
    declare: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    equations: tuple[str, ...] = ()
    later: tuple[str, ...] = ()
    nearby: tuple[str, ...] = ()  # earlier equations that the proposer did not name
    rewritten: tuple[str, str] | None = None
    rewritten_premises: tuple[str, ...] = ()


class Result(StrEnum):
    HOLDS = "holds"
    SLIP = "slip"  # the printed relation fails, and the corrected one holds
    NO_VALUE = "no-value"  # or has no value
    MISFIT = "misfit"  # or its shapes do not fit
    BOTH_FAIL = "both fail"
    OPEN = "open"


@dataclass(frozen=True)
class Decision:
    """``finding`` is about the printed relation, with the premises that were needed."""

    result: Result
    finding: Finding
    support: Support = Support.DOCUMENT
    relation: int = 0  # its place among those of the inquiry


def declarations_of(notation: Notation, premises: Iterable[Node]) -> list[str]:
    """Returns the declarations under which ``verify`` reads a line as its document does."""
    plain = frozenset().union(*(premise.letters for premise in premises))
    kinds = {
        "function": {name for name in notation.functions - plain if not name.endswith("_")},
        "variable": notation.variables,
        "constant": notation.constants & {"j"},
    }
    return [f"{name}: {kind}" for kind, found in kinds.items() for name in sorted(found)]
