import html
import json
import pickle
import re
from dataclasses import replace

import pytest

import boarding_sym
from boarding_sym.documents.files import read_source
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.report import Manuscript, Report
from boarding_sym.reporting.html import check_page
from boarding_sym.reporting.notebook_findings import report_html
from boarding_sym.verifying.finding import Finding, Verdict

MARKUP = '<u id="x">text</u>'
FILES = {
    "main.tex": r"""\documentclass{article}
\setlength{\parindent}{0pt}\title{Preamble}
\begin{document}
\section{Energy MARKUP}
Words MARKUP, and $2 + 3 = 5$.
\begin{equation}\label{energy} m v^2 = 2 m g h \end{equation}
\input{part}
\begin{align*}
  y &= (x + 3)^2 - 9 \\
    &= x^2 + 3x = x (x + 3) && \text{by MARKUP} \\
    &= \mystery{x}
\end{align*}
% assert: 6 \cdot 7 = 42
\begin{tabular}{c|c}
$x$ & $\sqrt{x}$ \\ \hline 2 & 1.41421 \\ 3 & 1.73205 \\ 5 & 2.23707 \\ 7 & 2.64575
\end{tabular}
The end.
\end{document}""",
    "part.tex": "% given: m > 0\n% follows: energy\n\\[ v^2 = 2 g h \\]\n",
    "other.md": "# Other\n$$ w = u^5 $$\n",
}
PROPOSAL = {"file": "other.md", "line": 2, "printed": "w = u^5", "corrected": "w = u^4"}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("paper"))
        for name, text in FILES.items():
            (folder / name).write_text(text.replace("MARKUP", MARKUP))
        (folder / "p.json").write_text(json.dumps({"version": 1, "proposals": [PROPOSAL]}))
        return boarding_sym.check(["main.tex", "other.md"], proposals="p.json")


def shown(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup)).strip()


def steps(page):
    """The class, the formula's characters and the notes of each step."""
    pattern = r'class="step (\w+)"><div class="formula">(.*?)</div><div>((?:<span|<i).*?)</div>'
    return [
        (tone, "".join(shown(formula).split()), notes)
        for tone, formula, notes in re.findall(pattern, page)
    ]


def test_each_step_has_its_own_line_and_verdict(report):
    found = [(tone, text, shown(notes)) for tone, text, notes in steps(check_page(report))]
    expected = [
        ("confirmed", "v2=2gh", "✓"),
        ("plain", "y=(x+3)2−9", "skipped"),
        ("error", "=x2+3x", "✗ refuted"),
        ("confirmed", "=x(x+3)by", "✓"),
        ("unchecked", r"=\mystery{x}", "? not checked"),
        ("confirmed", "6·7=42", "✓"),
        ("error", "x=2.23707", "✗ refuted"),
        ("warning", "w=u5", "skipped"),
    ]
    for step, (tone, text, note) in zip(found[1:], expected, strict=True):
        assert step[0] == tone and step[1].startswith(text) and step[2].startswith(note), step
    assert "! suggestion" in found[-1][2]


def test_the_alarms_come_first_and_then_the_text_in_order(report):
    text = shown(check_page(report).partition("<body>")[2])
    parts = ["Errors", "Suggestions", "Steps not checked", "Words", "follows: energy", "The end."]
    assert sorted(parts, key=text.index) == parts
    assert "Preamble" not in text
    assert text.count("1.73205") == 1
    assert "2.23707 ✗" in text


def test_a_step_links_to_its_premise_in_another_file(report):
    premise, step, *_ = steps(check_page(report))
    (target,) = re.findall(r'<a href="#(\w+)"[^>]*>\(energy\)</a>', step[2])
    assert f'id="{target}"' in premise[2]


def test_every_link_leads_to_one_place_in_the_page(report):
    page = check_page(report)
    targets, links = re.findall(r' id="(\w+)"', page), re.findall('href="([^"]*)"', page)
    assert len(set(targets)) == len(targets)
    assert links and set(links) <= {f"#{target}" for target in targets}
    assert not re.search(r"<script|<link|<u |src=|url\(|@import|https?:", page)


def test_remedies_are_shown_and_letters_on_request(report):
    link, step = next(pair for pair in report._manuscript.findings if pair[1] in report.unchecked)
    step = replace(step, remedy=f"follows: {MARKUP}", symbols=("m: number (convention)",))
    manuscript = replace(report._manuscript, findings=((link, step),))
    small = Report((step,), unchecked=(step,), _manuscript=manuscript)
    assert f"% follows: {MARKUP}" in shown(check_page(small))
    assert "m: number" not in check_page(small)
    assert "m: number" in check_page(small, everything=True)


def test_a_report_lists_its_unchecked_steps_and_can_be_pickled(report):
    assert "mystery" in report.unchecked[-1].formula
    assert not any(step.holds or step.severity for step in report.unchecked)
    assert pickle.loads(pickle.dumps(report)) == report


def test_a_notebook_shows_the_findings_alone(report):
    cell = report_html(report)
    assert "Left open" in cell
    assert "The end." not in cell


def test_the_manuscript_in_a_narrow_window(report, open_in_browser):
    seen = open_in_browser(check_page(report), 360)
    assert seen["overflow"] == 0
    assert MARKUP in seen["text"]
    assert "u" not in seen["elements"]


@pytest.mark.parametrize(
    ("name", "typed", "expected"),
    [
        (
            "a.tex",
            r"Schr\"odinger's \emph{``law''}---50\% of \$5 or \$6",
            "Schrödinger's “law”—50% of $5 or $6",
        ),
        (
            "a.tex",
            r"\def\me{Note}This \me\ has 10\,m, the $n$th, by \eqref{a}.",
            "This Note has 10 m, the nth, by (a).",
        ),
        (
            "a.tex",
            r"\begin{lemma}[h] So $a \overset{d}{=} b \not\in C$\end{lemma}",
            "Lemma. So a=db∉C",
        ),
        ("a.tex", r"\def\R{\mathbb{R}}\section{On $\R$}", "On ℝ"),
        (
            "a.md",
            "---\ntitle: T\n---\n\nA **bold** [link](x.md)\nand\n$x$, 2 * 3",
            "A bold link and x, 2 * 3",
        ),
        ("a.md", "| a | b |\n|---|---|\n| 1 | $c$ |\n\nAfter", "a b 1 c After"),
    ],
)
def test_prose_is_shown_without_its_markup(name, typed, expected):
    document = read_source(source := Source(name, typed), Macros())
    note = Link((), source, 0), Finding("", Verdict.SKIPPED)
    page = check_page(Report(_manuscript=Manuscript((document,), (note,))))
    assert " ".join(shown(page.rpartition("</h2>")[2]).split()) == expected
