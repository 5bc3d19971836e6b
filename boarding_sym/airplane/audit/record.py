"""The record from which every form of the audit is rendered."""

from dataclasses import dataclass

from boarding_sym.verifying.finding import Finding

PAPER = "Khachaturov and Bachmat, Optimal back-to-front airplane boarding (2010)"

KINDS = {
    "result": "Errors that change a result",
    "slip": "Slips",
    "copy": "Possibly damage in this copy",
}


@dataclass(frozen=True)
class Mistake:
    """One mistake of the paper, with every printed formula or number that shows it."""

    kind: str  # a key of KINDS
    place: str  # where it is in the paper: "(28)", "Table 1", "Section 3.1"
    note: str
    findings: tuple[Finding, ...]  # each is refuted, and has an erratum with its correction


@dataclass(frozen=True)
class Policy:
    """The ratio T_m/T_1 and the cuts, as decimal strings."""

    ratio: str
    cuts: tuple[str, ...]


@dataclass(frozen=True)
class RebuiltRow:
    """One row of a table of the paper, beside what it should be."""

    k: str
    groups: int
    printed: Policy
    rerun: Policy  # from the paper's own procedure, to the printed places
    corrected: Policy  # the true optimum
    printed_policy_ratio: str  # what the printed cuts really take
    holds: bool


@dataclass(frozen=True)
class RebuiltTable:
    title: str
    rows: tuple[RebuiltRow, ...]


@dataclass(frozen=True)
class Audit:
    """What holds in the paper, what is wrong, and what the corrections are."""

    findings: tuple[Finding, ...]
    summary: dict[str, int]
    mistakes: tuple[Mistake, ...]  # those that change a result come first
    tables: tuple[RebuiltTable, ...]
    failures: tuple[Finding, ...]  # neither shown to hold nor a confirmed erratum

    @property
    def exit_status(self) -> int:
        return 1 if self.failures else 0

    def mistakes_of(self, kind: str) -> tuple[Mistake, ...]:
        return tuple(mistake for mistake in self.mistakes if mistake.kind == kind)

    @property
    def remarks(self) -> tuple[Finding, ...]:
        """Slips of wording, which no counterexample can show. Each one's reason says what it is."""
        return tuple(f for f in self.findings if (f.label or "").endswith("-wording"))


def place_of(finding: Finding) -> str:
    """Where a label points in the paper. An unnumbered formula is near a numbered one."""
    head, *rest = (finding.label or "").split("-")
    if head in ("table", "section"):
        return f"{head.title()} {rest[0]}"
    return f"Near ({head})" if rest else f"({head})"
