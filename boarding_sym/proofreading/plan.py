"""The work that a document calls for: one task for each finding."""

from dataclasses import dataclass, field

from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.question import Question
from boarding_sym.verifying.finding import Finding


@dataclass(eq=False)
class Task:
    """A link, and either the question to put about it or the finding that needs none."""

    link: Link
    question: Question | None = None
    finding: Finding | None = None
    before: "Task | None" = None  # the link above, which shares a member with this one
    rests_on: tuple["Task", ...] = ()  # the links within the two sides of a step
    is_step: bool = False
    is_optional: bool = False  # a comparison of our own, listed only if it has a verdict
    sampled: str | None = None
    is_strict: bool = False


@dataclass(frozen=True)
class DeclaredErratum:
    kind: str
    note: str
    correction: str
    printed: tuple[Task, ...]
    corrected: tuple[Task, ...]


@dataclass
class Plan:
    tasks: list[Task] = field(default_factory=list)
    errata: list[DeclaredErratum] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    sources: dict[int, tuple[Task, ...]] = field(default_factory=dict)  # of each known definition
