"""Run the audit: check the derivation files against the derived model, and rebuild the tables."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from boarding_sym.airplane.audit.quantities import prepared_quantities
from boarding_sym.airplane.audit.record import KINDS, Audit, Mistake, place_of
from boarding_sym.airplane.audit.tables import rebuild_tables
from boarding_sym.errors import InputError
from boarding_sym.evaluation.lock import own_precision
from boarding_sym.proofreading.report import fails
from boarding_sym.proofreading.run import check_documents
from boarding_sym.verifying.finding import Finding
from boarding_sym.workers import DOCUMENT_SECONDS, Limits

_PACKAGE = Path(__file__).resolve().parents[2]


def paper_files() -> list[Path]:
    """The numbered files of ``derivations/``: in the package if installed, else beside it."""
    for folder in (_PACKAGE / "derivations", _PACKAGE.parent / "derivations"):
        if files := sorted(folder.glob("[0-9]*.md")):
            return files
    raise InputError(f"the derivation files are missing from {_PACKAGE}; reinstall the package")


def audit(*, time_limit: float = DOCUMENT_SECONDS) -> Audit:
    """Derive the model, check every formula and number of the paper, and rebuild its tables."""
    return run_audit(time_limit=time_limit)


@own_precision()
def run_audit(
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    time_limit: float = DOCUMENT_SECONDS,
) -> Audit:
    limits, files = Limits(time_limit), paper_files()
    quantities = prepared_quantities(
        "\n".join(file.read_text("utf-8", "replace") for file in files)
    )
    report = check_documents(files, quantities=quantities, limits=limits, on_progress=on_progress)
    if report.problems:
        raise InputError(report.problems[0])
    findings = tuple(map(_for_the_record, report.findings))
    mistakes = group_mistakes(findings)
    return Audit(
        findings,
        {**report.summary, "mistakes": len(mistakes)},
        mistakes,
        rebuild_tables(findings),
        failures=tuple(finding for finding in findings if fails(finding, strict=True)),
    )


def _for_the_record(finding: Finding) -> Finding:
    """With a path that is the same in every installation, and a checked correction as repair."""
    erratum = finding.erratum
    return replace(
        finding,
        file=f"derivations/{Path(finding.file or '').name}",
        repairs=(erratum.correction,) if erratum and erratum.confirmed else finding.repairs,
    )


def group_mistakes(findings: Iterable[Finding]) -> tuple[Mistake, ...]:
    """Errata that carry the same note show one mistake."""
    groups: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.erratum and finding.erratum.confirmed:
            groups[finding.erratum.kind, finding.erratum.note].append(finding)
    mistakes = (
        Mistake(kind, place_of(group[0]), note, tuple(group))
        for (kind, note), group in groups.items()
    )
    return tuple(sorted(mistakes, key=lambda mistake: list(KINDS).index(mistake.kind)))
