"""The result of checking documents."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from boarding_sym.documents.items import Document
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.proposals.record import Proposal
from boarding_sym.verifying.finding import Finding, Verdict


@dataclass(frozen=True)
class Revision:
    """A file's text as it is, and as it would be with the proposed repairs."""

    file: str
    before: str
    after: str
    encoding: str = "utf-8"


@dataclass(frozen=True)
class Manuscript:
    """The checked documents, each finding with its link, and the links offered as premises."""

    documents: tuple[Document, ...] = ()
    findings: tuple[tuple[Link, Finding], ...] = ()
    premises: tuple[Link, ...] = ()

    def __getstate__(self) -> dict[str, object]:
        """All but the macros, which cannot be pickled, so that a report can."""
        bare = tuple(replace(document, macros=None) for document in self.documents)
        return vars(self) | {"documents": bare}


@dataclass(frozen=True)
class Report:
    """The findings in document order, and then any suggestions. Iterating yields them.

    ``failures`` are the findings that fail the check. ``problems`` say which files or directives
    could not be used; everything else was still checked. ``warnings`` say what was left unread
    for a fault of the document, such as an unclosed dollar. ``unchecked`` are the findings on
    the displayed steps that were neither confirmed nor alarms.
    """

    findings: tuple[Finding, ...] = ()
    failures: tuple[Finding, ...] = ()
    problems: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    revisions: tuple[Revision, ...] = field(default=(), repr=False)
    # For a file and a formula or repair that uses its macros: the same in plain LaTeX.
    expansions: Mapping[tuple[str, str], str] = field(default_factory=dict, repr=False)
    steps_confirmed: int = 0  # of the displayed steps
    unchecked: tuple[Finding, ...] = field(default=(), repr=False)
    is_interrupted: bool = False
    baselined: int = 0  # alarms that a baseline holds; they are among the skipped
    proposals: tuple[Proposal, ...] = field(default=(), repr=False)
    rulings: Mapping[str, int] = field(default_factory=dict)  # how many proposals got each
    withdrawn: tuple[Finding, ...] = ()  # lines that hold as declared, and had been alarms
    unanswered: tuple[str, ...] = ()  # stretches for which no usable reply came
    _manuscript: Manuscript = field(default=Manuscript(), repr=False, compare=False)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    @property
    def alarms(self) -> tuple[Finding, ...]:
        """The errors, and the warnings of probable typos."""
        return tuple(finding for finding in self.findings if is_alarm(finding))

    @property
    def suggestions(self) -> tuple[Finding, ...]:
        """Proposed corrections that could not be checked."""
        return tuple(finding for finding in self.findings if finding.severity == "suggestion")

    @property
    def steps_out_of_reach(self) -> int:
        """How many steps are ``unchecked``."""
        return len(self.unchecked)

    @property
    def summary(self) -> dict[str, int]:
        """A count for each verdict. ``errata`` are those of the refuted that were declared."""
        counts = Counter(each.verdict for each in self.findings if each.severity != "suggestion")
        proposed = {"suggestions": len(self.suggestions), "unanswered": len(self.unanswered)}
        return {
            "files": len(self.files),
            "checked": counts.total() - counts[Verdict.SKIPPED] - counts[Verdict.UNREAD],
            **{verdict.value: counts[verdict] for verdict in Verdict},
            "errata": sum(bool(f.erratum and f.erratum.confirmed) for f in self.findings),
            "failures": len(self.failures),
            "problems": len(self.problems),
            "errors": sum(finding.severity == "error" for finding in self.findings),
            "warnings": sum(finding.severity == "warning" for finding in self.findings),
            "baselined": self.baselined,
            "steps_confirmed": self.steps_confirmed,
            "steps_out_of_reach": self.steps_out_of_reach,
            **(proposed if self.rulings else {}),
        }

    @property
    def exit_status(self) -> int:
        if self.problems:
            return 2
        return 1 if self.failures else 0


def is_alarm(finding: Finding) -> bool:
    return finding.severity in ("error", "warning")


def fails(finding: Finding, strict: bool) -> bool:
    if finding.erratum:
        return not finding.erratum.confirmed
    if finding.verdict in (Verdict.UNDECIDED, Verdict.UNREAD):
        return strict
    return finding.verdict == Verdict.REFUTED
