"""The audit as text and as JSON."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any

from boarding_sym.airplane.audit.record import KINDS, PAPER, Audit, Mistake, RebuiltTable, place_of
from boarding_sym.airplane.audit.tables import is_table_cell
from boarding_sym.reporting.findings import finding_json, finding_text
from boarding_sym.reporting.plain import plain_text
from boarding_sym.reporting.tables import Table, render_table
from boarding_sym.verifying.finding import Finding

WIDTH = 100
TABLE_LEGEND = (
    "A star marks a wrong row. Times are ratios to random boarding: as printed, from a rerun of the"
    " paper's procedure, as the printed cuts really take, and at the true optimum."
)


def summary_line(audit: Audit) -> str:
    counts = audit.summary
    failures = f" {len(audit.failures)} are not accounted for." if audit.failures else ""
    return (
        f"{counts['checked']} claims checked: {counts['proved']} proved, {counts['supported']}"
        f" supported numerically, {counts['refuted']} refuted"
        f" ({counts['mistakes']} mistakes in all);"
        f" {counts['skipped']} definitions, citations and remarks skipped.{failures}"
    )


def side_by_side(table: RebuiltTable) -> Table:
    header = ("k", "m", "printed", "printed cuts", "rerun", "takes", "optimum", "optimal cuts")
    rows = [
        (
            *(row.k, str(row.groups), row.printed.ratio),
            " ".join(row.printed.cuts) + ("" if row.holds else " *"),
            *(row.rerun.ratio, row.printed_policy_ratio),
            *(row.corrected.ratio, " ".join(row.corrected.cuts)),
        )
        for row in table.rows
    ]
    return Table(header, rows)


def counterexample_sentence(
    finding: Finding, typeset: Callable[[str], str], text: Callable[[str], str] = str
) -> str:
    """The point and the two sides. ``typeset`` writes LaTeX in the format at hand."""
    example = finding.counterexample
    assert example
    point = ", ".join(typeset(f"{letter} = {value}") for letter, value in example.point.items())
    sides = f"the two sides are {text(example.left)} and {text(example.right)}"
    return f"at {point} {sides}" if point else sides


def audit_text(audit: Audit, everything: bool = False) -> str:
    """About one screen; with ``everything``, each finding follows."""
    blocks = [f"Audit of {PAPER}\n{_fill(summary_line(audit))}"]
    if audit.failures:
        blocks += ["Not accounted for", *map(finding_text, audit.failures)]
    errors = (line for mistake in audit.mistakes_of("result") for line in _error_lines(mistake))
    blocks.append("\n".join([KINDS["result"], *errors]))
    tables = (
        f"{table.title}\n{render_table(side_by_side(table), 'text')}" for table in audit.tables
    )
    blocks.append("".join(tables) + _fill(TABLE_LEGEND))
    blocks.append("\n".join(_run_on(audit, kind) for kind in ("slip", "copy")))
    if everything:
        remarks = (_entry(place_of(finding), finding.reason) for finding in audit.remarks)
        blocks += ["\n".join(["Wording", *remarks]), *map(finding_text, audit.findings)]
    else:
        blocks.append(
            "--all lists every claim, with the counterexample and correction of each error."
        )
    return "\n\n".join(blocks) + "\n"


def _fill(text: str) -> str:
    return textwrap.fill(text, WIDTH)


def _run_on(audit: Audit, kind: str) -> str:
    notes = (f"{mistake.place}: {mistake.note}." for mistake in audit.mistakes_of(kind))
    return textwrap.fill(" ".join([f"{KINDS[kind]}.", *notes]), WIDTH, subsequent_indent="  ")


def _entry(head: str, text: str) -> str:
    indent = f"  {head:<12} "
    return textwrap.fill(text, WIDTH, initial_indent=indent, subsequent_indent=" " * len(indent))


def _error_lines(mistake: Mistake) -> Iterator[str]:
    yield _entry(mistake.place, mistake.note)
    finding = mistake.findings[0]
    if is_table_cell(finding) or finding.erratum is None:
        return
    yield _entry("    claimed", plain_text(finding.formula))
    yield _entry("    fails", counterexample_sentence(finding, plain_text))
    yield _entry("    correct", plain_text(finding.erratum.correction))


def audit_json(audit: Audit) -> dict[str, Any]:
    return {
        "paper": PAPER,
        "summary": audit.summary,
        "mistakes": [
            {
                "kind": mistake.kind,
                "place": mistake.place,
                "note": mistake.note,
                "labels": list(dict.fromkeys(finding.label for finding in mistake.findings)),
            }
            for mistake in audit.mistakes
        ],
        "tables": [asdict(table) for table in audit.tables],
        "findings": [finding_json(finding) for finding in audit.findings],
    }
