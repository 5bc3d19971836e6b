"""The work that a document calls for: one task for each finding."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from boarding_sym.documents.chains import Entry
from boarding_sym.documents.items import Table
from boarding_sym.proofreading.form import Fault
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.question import Question
from boarding_sym.semantics.roles import Statement
from boarding_sym.semantics.symbols import Symbol
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding


@dataclass(eq=False, repr=False)  # a repr would follow every path through the premises
class Task:
    """A link, and either the question to put about it or the finding that needs none."""

    link: Link
    question: Question | None = None
    finding: Finding | None = None
    before: "Task | None" = None  # the link above, which shares a member with this one
    premises: tuple["Premise", ...] = ()  # where the facts of its question stand
    faults: tuple[Fault, ...] = ()  # of form, which need no evaluation
    statement: Statement = field(default_factory=Statement)
    symbols: tuple[Symbol, ...] = ()  # of the line and of its likeliest premises
    guess: str = ""  # a symbol or an operator of the line whose meaning is not known
    is_step: bool = False  # a displayed move in a calculation, and no definition or condition
    sampled: str | None = None
    is_strict: bool = False
    is_marked: bool = False  # a directive says to skip it, or that it is a definition
    repairs: tuple[str, ...] = ()  # of a ready finding, as edits of the link's text


@dataclass(frozen=True)
class Premise:
    """A relation that later lines may use, and the tasks of the links that it spans."""

    link: Link
    tasks: tuple[Task, ...] = ()


@dataclass(frozen=True)
class DeclaredErratum:
    kind: str
    note: str
    correction: str
    printed: tuple[Task, ...]
    corrected: tuple[Task, ...]


@dataclass(frozen=True)
class PlannedTable:
    """A table among the entries of its document. ``stated`` has the directives in force."""

    table: Table
    entries: Sequence[Entry]
    tasks_before: int
    stated: Claim
    label: str | None


@dataclass
class Plan:
    tasks: list[Task] = field(default_factory=list)
    errata: list[DeclaredErratum] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    tables: list[PlannedTable] = field(default_factory=list)

    def in_order_of_work(self) -> list[Task]:
        """The document's own tasks, and then those of its declared corrections."""
        return [*self.tasks, *(task for erratum in self.errata for task in erratum.corrected)]
