import re
import sys

import pytest

from boarding_sym.airplane.audit.record import Audit, Mistake, Policy, RebuiltRow, RebuiltTable
from boarding_sym.airplane.reports.html_audit import audit_page
from boarding_sym.proofreading.report import Report
from boarding_sym.reporting.html import check_page
from boarding_sym.reporting.notebook_findings import finding_html, report_html
from boarding_sym.verifying.finding import Counterexample, Erratum, Finding, Verdict

MARKUP = '<u id="x">text</u>'
TYPO = Finding(
    r"\int \tan^{-1} x\, dx = x\tan^{-1} x - \ln(1+x^2) + C",
    Verdict.REFUTED,
    counterexample=Counterexample({"x": "1"}, "0.785398", "0.285398", "ball arithmetic"),
    repairs=(r"\int \tan^{-1} x\, dx = x\tan^{-1} x - \frac12\ln(1+x^2) + C",),
    file="paper.tex",
    line=40,
)
LONG = Finding("+".join(["x^2"] * 80) + "= 80 x^2", Verdict.PROVED, file="a" * 200, line=1)
FULL_OF_MARKUP = Finding(
    rf"\text{{{MARKUP}}} = 1",
    Verdict.REFUTED,
    reason=MARKUP,
    counterexample=Counterexample({MARKUP: MARKUP}, MARKUP, MARKUP, MARKUP),
    repairs=(MARKUP, MARKUP),
    conditions=(MARKUP,),
    notes=(MARKUP,),
    assumptions=(MARKUP,),
    file=MARKUP,
    label=MARKUP,
)
KNOWN = Finding(
    "1 = 2",
    Verdict.REFUTED,
    counterexample=FULL_OF_MARKUP.counterexample,
    label=MARKUP,
    erratum=Erratum("slip", MARKUP, MARKUP, Verdict.PROVED, True),
)
FINDINGS = (
    LONG,
    Finding(r"\sin 2x = 2\sin x\cos x", Verdict.SUPPORTED, assumptions=(MARKUP,)),
    Finding(f"x = {MARKUP}", Verdict.UNREAD, reason="unexpected <", position=4),
    Finding("y = 2", Verdict.SKIPPED, reason=MARKUP),
    KNOWN,
    TYPO,
    FULL_OF_MARKUP,
)
REPORT = Report(
    FINDINGS, (TYPO, FULL_OF_MARKUP), problems=(MARKUP,), warnings=(MARKUP,), files=(MARKUP,)
)
POLICY = Policy("0.774443", ("0.044701", "0.150041", "0.400238"))
AUDIT = Audit(
    findings=(LONG, KNOWN),
    summary=REPORT.summary | {"mistakes": 1},
    mistakes=(Mistake("slip", MARKUP, MARKUP, (KNOWN, KNOWN)),),
    tables=(RebuiltTable(MARKUP, (RebuiltRow("2", 4, POLICY, POLICY, POLICY, "0.78", False),)),),
    failures=(),
)


def test_errors_come_first_and_every_finding_is_shown():
    page = check_page(REPORT)
    verdicts = re.findall('class="verdict [a-z]+">([^<]+)', page)
    assert verdicts == [
        "refuted", "refuted", "known erratum", "unread", "proved", "supported", "skipped"
    ]  # fmt: skip
    assert page.index("Printed") < page.index("Suggested repair") < page.index("0.785398")


def test_the_page_refers_to_nothing_outside_itself():
    page = check_page(REPORT)
    assert page.isascii()
    assert not re.search(r"<script|<link|href=|src=|url\(|@import|https?:", page)


def test_an_authors_macros_are_typeset_and_kept_in_the_repair_to_copy():
    wrong, right = r"\half = 5", r"\half = .5"
    finding = Finding(wrong, Verdict.REFUTED, repairs=(right,), file="a.tex")
    expansions = {("a.tex", text): text.replace("half", "frac12") for text in (wrong, right)}
    page = check_page(Report((finding,), (finding,), expansions=expansions))
    assert page.count("<mfrac>") == 2
    assert re.findall('<code class="source">(.*?)</code>', page) == [right]


def test_an_empty_report_has_no_empty_sections():
    assert "<h2>" not in check_page(Report())


@pytest.mark.parametrize(("width", "beside"), [(1200, True), (360, False)])
def test_the_page_in_a_browser(open_in_browser, width, beside):
    seen = open_in_browser(check_page(REPORT), width)
    assert seen["overflow"] == 0
    assert seen["beside"][0] == beside
    assert seen["stacked"] == [True]
    assert seen["folded"] == [True] * 3
    assert seen["marks"]
    assert "rgba(0, 0, 0, 0)" not in seen["marks"]
    assert MARKUP in seen["text"]
    assert "u" not in seen["elements"]


def test_the_audit_page_shows_its_tables_and_figures_in_a_narrow_window(open_in_browser):
    pytest.importorskip("matplotlib")
    seen = open_in_browser(audit_page(AUDIT), 360)
    assert seen["overflow"] == 0
    assert len(seen["images"]) == 5
    assert all(seen["images"])
    assert seen["text"].index("Corrected") < seen["text"].index("0.774443")
    assert "u" not in seen["elements"]


def test_without_matplotlib_the_audit_page_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    page = audit_page(AUDIT)
    assert "<img" not in page
    assert "pip install matplotlib" in page


@pytest.mark.parametrize("cell", [finding_html(TYPO), report_html(REPORT)], ids=["one", "many"])
def test_a_notebook_cell_is_typeset_and_styles_only_itself(cell):
    assert "<mfrac>" in cell
    rules = re.sub(r"/\*.*?\*/", "", cell[len("<style>") : cell.index("</style>")])
    selectors = ",".join(re.findall(r"([^{}]+)\{", rules)).split(",")
    assert all(selector.strip().startswith(".boarding-sym") for selector in selectors)
