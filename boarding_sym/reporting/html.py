"""The report of ``check`` or ``verify`` as one page that needs no network and no script."""

from collections.abc import Iterable, Sequence

from boarding_sym.proofreading.report import Report, is_alarm
from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.findings import SUGGESTED, WITHDRAWN, summary_text
from boarding_sym.reporting.html_findings import (
    Expansions,
    explanation_html,
    finding_card,
    finding_rows,
    style_element,
)
from boarding_sym.reporting.html_manuscript import ManuscriptView
from boarding_sym.verifying.finding import Finding, Verdict

# A second guard, after escaping: the browser is told to run nothing and to fetch nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

_FOLDED = {
    Verdict.PROVED: "Proved",
    Verdict.SUPPORTED: "Supported: held at every sample point, but not proved",
    Verdict.SKIPPED: "Skipped: definitions, and equations not offered as identities",
}


def check_page(report: Report, everything: bool = False) -> str:
    """The alarms, and then the manuscript. With ``everything``, its steps show their letters."""
    subject = report.files[0] if len(report.files) == 1 else f"{len(report.files)} files"
    return page(f"Check of {subject}", report_sections(report, everything))


def finding_page(finding: Finding, explain: bool) -> str:
    card = finding_card(finding, {}, explanation_html(finding) if explain else "")
    return page("Verdict on a formula", [card])


def report_sections(report: Report, everything: bool = False) -> list[str]:
    """A report that has no manuscript lists its other findings instead."""
    failures = set(map(id, report.failures))
    passed = [finding for finding in report.findings if id(finding) not in failures]
    others = [finding for finding in passed if not finding.severity]
    groups = {
        "Errors": sorted(report.failures, key=lambda finding: finding.verdict != Verdict.REFUTED),
        "Probable typos": [finding for finding in passed if is_alarm(finding)],
        WITHDRAWN: [*report.withdrawn],
        SUGGESTED: [*report.suggestions],
        "Known errata": [finding for finding in others if finding.erratum],
    }
    view = ManuscriptView(report, [f for group in groups.values() for f in group], everything)
    if report._manuscript.documents:
        rest = [view.unchecked_list(), *view.documents()]
    else:
        rest = remaining_sections([each for each in others if not each.erratum], report.expansions)
    *alarms, errata = (section(title, map(view.card, group)) for title, group in groups.items())
    return [
        *(f'<p class="summary">{escape_html(x)}</p>' for x in summary_text(report).splitlines()),
        *alarms,
        section("Could not be used", _messages(report.problems, Verdict.REFUTED)),
        section("Warnings", _messages(report.warnings, Verdict.UNREAD)),
        errata,
        *rest,
    ]


def _messages(texts: Iterable[str], tone: Verdict) -> list[str]:
    return [f'<p class="card {tone}">{escape_html(text)}</p>' for text in texts]


def remaining_sections(findings: Sequence[Finding], expansions: Expansions) -> list[str]:
    left_open = [finding_card(f, expansions) for f in findings if f.verdict not in _FOLDED]
    folds = (
        f"<details><summary>{title} ({len(group)})</summary>"
        f"{finding_rows(group, expansions)}</details>"
        for verdict, title in _FOLDED.items()
        if (group := [finding for finding in findings if finding.verdict == verdict])
    )
    return [section("Left open", left_open), section("Other formulas", folds)]


def section(title: str, parts: Iterable[str]) -> str:
    content = "\n".join(parts)
    return f"<section><h2>{escape_html(title)}</h2>\n{content}\n</section>" if content else ""


def page(title: str, sections: Iterable[str]) -> str:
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
