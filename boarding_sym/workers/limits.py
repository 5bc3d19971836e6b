"""What a task may use. Work is counted; time and memory are a last guard against a hang."""

from dataclasses import dataclass
from math import inf

from boarding_sym.errors import InputError

GC_THRESHOLDS = (50_000, 20, 20)  # trees come by the million, and hold no cycles
FORMULA_WORK = 18_000_000  # all the stages of one formula together
DOCUMENT_SECONDS = 60  # the time limit for one formula of a document
# A worker that sleeps or is suspended uses no processor, so the wall clock has a limit too.
WALL_FACTOR = 30


@dataclass(frozen=True)
class Limits:
    """What one task may use. The seconds are processor time, to which no load adds."""

    seconds: float = 20
    megabytes: float = 1000
    work: float = inf

    def __post_init__(self) -> None:
        if not (self.seconds > 0 and self.megabytes > 0):
            raise InputError("time and memory limits must be positive numbers")


@dataclass(frozen=True, kw_only=True)
class Allowance:
    """Yielded by a task: stop me if my next result takes more counted work than this."""

    work: int


@dataclass(frozen=True)
class TimeLimit:
    """Yielded by a task of many parts: the time limit for its next result."""

    seconds: float
