"""The report of ``check`` or ``audit`` as one page that needs no network and no script."""

from base64 import b64encode
from collections.abc import Iterable, Sequence

from boarding_sym.auditing.record import KINDS, PAPER, Audit, Mistake, place_of
from boarding_sym.checking.finding import Finding, Verdict
from boarding_sym.checking.proofreading.report import Report
from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.findings import summary_line
from boarding_sym.reporting.html_findings import (
    definition_list,
    finding_body,
    finding_card,
    finding_rows,
    style_element,
    table_html,
)

# A second guard, after escaping: the browser is told to run nothing and to fetch nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

_FOLDED = {
    Verdict.PROVED: "Proved",
    Verdict.SUPPORTED: "Supported: held at every sample point, but not proved",
    Verdict.SKIPPED: "Skipped: definitions, and equations not offered as identities",
}


def check_page(report: Report) -> str:
    """Errors first, then what was left open, and what holds folded away."""
    subject = report.files[0] if len(report.files) == 1 else f"{len(report.files)} files"
    return _page(f"Check of {subject}", report_sections(report))


def report_sections(report: Report) -> list[str]:
    failures = set(map(id, report.failures))
    others = [finding for finding in report.findings if id(finding) not in failures]
    errors = sorted(report.failures, key=lambda finding: finding.verdict != Verdict.REFUTED)
    return [
        f'<p class="summary">{escape_html(summary_line(report))}</p>',
        _section("Errors", map(finding_card, errors)),
        _section("Could not be used", _messages(report.problems, Verdict.REFUTED)),
        _section("Warnings", _messages(report.warnings, Verdict.UNREAD)),
        _section("Known errata", (finding_card(finding) for finding in others if finding.erratum)),
        *_remaining_sections([finding for finding in others if not finding.erratum]),
    ]


def audit_page(audit: Audit) -> str:
    """The paper's mistakes, its tables rebuilt, the figures, and what holds folded away."""
    from boarding_sym.reporting.audit import TABLE_LEGEND, side_by_side, summary_line

    shown = set(map(id, audit.failures + audit.remarks))
    others = [f for f in audit.findings if not f.erratum and id(f) not in shown]
    remarks = [(escape_html(place_of(f)), escape_html(f.reason)) for f in audit.remarks]
    tables = (
        f"<h3>{escape_html(table.title)}</h3>{table_html(side_by_side(table))}"
        for table in audit.tables
    )
    sections = [
        f"<p>{escape_html(PAPER)}</p>",
        f'<p class="summary">{escape_html(summary_line(audit))}</p>',
        _section("Not accounted for", map(finding_card, audit.failures)),
        *(_section(title, map(_mistake, audit.mistakes_of(kind))) for kind, title in KINDS.items()),
        _section("Slips of wording", [definition_list(remarks)]),
        _section("The tables, rebuilt", [f"<p>{escape_html(TABLE_LEGEND)}</p>", *tables]),
        _section("Figures", _figures()),
        *_remaining_sections(others),
    ]
    return _page("Audit of the paper", sections)


def _messages(texts: Iterable[str], tone: Verdict) -> list[str]:
    return [f'<p class="card {tone}">{escape_html(text)}</p>' for text in texts]


def _mistake(mistake: Mistake) -> str:
    return (
        f'<article class="card refuted"><h3>{escape_html(mistake.place)}</h3>'
        f"<p>{escape_html(mistake.note)}</p>"
        f"{'<hr>'.join(map(finding_body, mistake.findings))}</article>"
    )


def _figures() -> list[str]:
    from boarding_sym.reporting.figures import FIGURES, INSTALL_HINT, can_draw, draw

    if not can_draw():
        return [f"<p>{escape_html(INSTALL_HINT)}</p>"]
    # As images, the drawings cannot clash in their element ids or their style sheets.
    return [
        f'<figure><img alt="{escape_html(figure.caption)}"'
        f' src="data:image/svg+xml;base64,{b64encode(draw(name, "svg")).decode()}">'
        f"<figcaption>{escape_html(figure.caption)}</figcaption></figure>"
        for name, figure in FIGURES.items()
    ]


def _remaining_sections(findings: Sequence[Finding]) -> list[str]:
    left_open = [finding for finding in findings if finding.verdict not in _FOLDED]
    folds = (
        f"<details><summary>{title} ({len(group)})</summary>{finding_rows(group)}</details>"
        for verdict, title in _FOLDED.items()
        if (group := [finding for finding in findings if finding.verdict == verdict])
    )
    return [_section("Left open", map(finding_card, left_open)), _section("Other formulas", folds)]


def _section(title: str, parts: Iterable[str]) -> str:
    content = "\n".join(parts)
    return f"<section><h2>{escape_html(title)}</h2>\n{content}\n</section>" if content else ""


def _page(title: str, sections: Iterable[str]) -> str:
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta name="color-scheme" content="light dark">',
        f"<title>{escape_html(title)}</title>{style_element()}</head>",
        f'<body><main class="boarding-sym page"><h1>{escape_html(title)}</h1>',
        *filter(None, sections),
        "</main></body></html>\n",
    ]
    # In ASCII the page survives a terminal or a redirection with any code page.
    return "\n".join(lines).encode("ascii", "xmlcharrefreplace").decode()
