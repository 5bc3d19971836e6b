"""The record that ``solve`` returns."""

from dataclasses import dataclass

from boarding_sym.verifying.finding import Verdict


@dataclass(frozen=True)
class Interval:
    """``low`` and ``high`` are decimals, ``-inf`` or ``inf``, or None if other letters move them.

    The formulas are LaTeX, or None where no exact form was found. One point is a closed interval.
    With a ``condition`` on the other letters, the interval counts only where that holds.
    """

    low: str | None
    high: str | None
    low_formula: str | None = None
    high_formula: str | None = None
    low_closed: bool = False
    high_closed: bool = False
    condition: str | None = None


@dataclass(frozen=True)
class Region:
    """The values of one letter at which an inequality and its assumptions hold.

    The verdict is on the claim that these are all: ``proved``, ``supported`` by numbers that
    ``notes`` describes, or ``undecided`` if some may be missing, as in the ``unsettled`` intervals.
    """

    formula: str
    letter: str
    verdict: Verdict = Verdict.UNDECIDED
    intervals: tuple[Interval, ...] = ()
    unsettled: tuple[Interval, ...] = ()
    whole_numbers: bool = False  # only those of each interval count
    reading: str = ""
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        """Whether it is shown that the intervals are right and that there are no others."""
        return self.verdict is Verdict.PROVED
