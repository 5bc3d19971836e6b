"""The one record from which every report is rendered."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    PROVED = "proved"
    SUPPORTED = "supported"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    UNREAD = "unread"
    SKIPPED = "skipped"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.SUPPORTED)


@dataclass(frozen=True)
class Counterexample:
    """A point of the domain at which a claim fails. Numbers are decimal strings.

    For a step between two statements, ``left`` and ``right`` are ``true`` and ``false``.
    """

    point: dict[str, str]
    left: str
    right: str
    method: str


@dataclass(frozen=True)
class Erratum:
    """What a document declares about a formula that it knows to be wrong."""

    kind: str  # "result" (changes one), "slip", or "copy" (may be damage in the transcription)
    note: str
    correction: str
    correction_verdict: Verdict
    confirmed: bool  # the printed form is refuted and the correction holds


@dataclass(frozen=True)
class ProofLine:
    """One sentence of an argument. Each ``{}`` in it stands for the next formula, in LaTeX.

    >>> str(ProofLine("Divide by {}, since {}.", ("x", "x > 0")))
    'Divide by $x$, since $x > 0$.'
    """

    sentence: str
    formulas: tuple[str, ...] = ()
    depth: int = 0  # how many cases or subgoals enclose it

    def written(self, words: Callable[[str], str], formula: Callable[[str], str]) -> str:
        """The sentence, with its words and its formulas each put through their own function."""
        first, *rest = self.sentence.split("{}", len(self.formulas))
        pairs = zip(self.formulas, rest, strict=True)
        return words(first) + "".join(formula(latex) + words(after) for latex, after in pairs)

    def __str__(self) -> str:
        return self.written(str, "${}$".format)


@dataclass(frozen=True)
class Finding:
    """The verdict on one claim, with its evidence and, in a document, its place."""

    formula: str
    verdict: Verdict
    reason: str = ""
    counterexample: Counterexample | None = None
    repairs: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()  # assumptions under which a refuted formula would hold
    reading: str = ""  # the formula as it was understood, in unambiguous LaTeX
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    position: int | None = None  # offset in `formula` of the unread token or the failing link
    file: str | None = None
    line: int | None = None
    column: int | None = None
    label: str | None = None
    source_line: str | None = None
    erratum: Erratum | None = None
    severity: str | None = None  # in a document: "error", "warning" or "suggestion"
    rule: str | None = None  # the name of the rule that raised the alarm
    premises: tuple[str, ...] = ()  # the earlier equations from which the line was derived
    is_step: bool = False  # it was decided as a consequence of premises, not as an identity
    proof: tuple[ProofLine, ...] = ()  # the argument, as the prover recorded it
    proposed_by: str | None = None  # the model or the file whose proposal led to it
    symbols: tuple[str, ...] = ()  # how its letters were taken, each with the evidence
    remedy: str = ""  # for a step that was not checked, the directive that would settle it
    page: int | None = None  # in a PDF, whose `line` and `column` are those of its transcript

    @property
    def holds(self) -> bool:
        """True if the verdict is ``proved`` or ``supported``."""
        return self.verdict.holds

    def __bool__(self) -> bool:
        """Always true, as released, with a warning where that hides a claim that does not hold."""
        if not self.holds:
            warnings.warn(
                f"a Finding is always true, though this one is {self.verdict}: {self.formula}"
                " (test its attribute 'holds')",
                stacklevel=2,
            )
        return True
