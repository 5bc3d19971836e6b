"""Registers the notebook display of findings and reports. HTML is loaded only to show one."""

from dataclasses import replace

from boarding_sym.proofreading.report import Manuscript, Report
from boarding_sym.reporting.notebook import html_cell, register
from boarding_sym.verifying.finding import Finding


def finding_html(finding: Finding) -> str:
    from boarding_sym.reporting.html_findings import explanation_html, finding_card

    return html_cell(finding_card(finding, {}, explanation_html(finding) if finding.proof else ""))


def report_html(report: Report) -> str:
    """The findings alone: a manuscript is too long for a cell."""
    from boarding_sym.reporting.html import report_sections

    return html_cell("".join(report_sections(replace(report, _manuscript=Manuscript()))))


register(Finding, "html", finding_html)
register(Report, "html", report_html)
