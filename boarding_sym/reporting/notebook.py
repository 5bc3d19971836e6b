"""What a notebook shows for a record: the bodies of the ``_repr_html_`` methods."""

from boarding_sym.checking.finding import Finding
from boarding_sym.checking.proofreading.report import Report
from boarding_sym.reporting.html import report_sections
from boarding_sym.reporting.html_findings import finding_card, style_element


def finding_html(finding: Finding) -> str:
    return _cell(finding_card(finding, {}))


def report_html(report: Report) -> str:
    return _cell("".join(report_sections(report)))


def _cell(content: str) -> str:
    # The last two classes keep MathJax from reading a $ in the user's text as mathematics.
    classes = "boarding-sym tex2jax_ignore mathjax_ignore"
    return f'{style_element()}<div class="{classes}">{content}</div>'
