import json
from dataclasses import replace

import pytest

from boarding_sym.cli.main import run
from boarding_sym.documents.source import Source
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.report import Manuscript, Report
from boarding_sym.reporting.findings import finding_text, unchecked_text
from boarding_sym.reporting.html_findings import finding_card
from boarding_sym.verifying.finding import Finding, Verdict

PAPER = r"""\section{Squares}
Let $a = 2$ and $b > 0$.
\begin{align*}
  y &= (x + 3)^2 - 9 \\
    &= x^2 + 6x \\
    &= \mystery{x}{6}
\end{align*}
\[ 2 + 2 = 5 \]
"""


@pytest.fixture
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.tex").write_text(PAPER)
    return "a.tex"


def test_unchecked_lists_the_steps_that_the_summary_counts(paper, capsys):
    assert run(["check", paper, "--unchecked"]) == 1
    step, summary = capsys.readouterr().out.split("\n\n")
    assert step.startswith("a.tex:6:8: not checked: x^2 + 6x = \\mystery{x}{6}\n  reason: ")
    assert summary.startswith("1 error, 0 warnings; 1 step confirmed, 1 step not checked\n")
    run(["check", paper, "--unchecked", "--format", "json"])
    record = json.loads(capsys.readouterr().out)
    assert [finding["line"] for finding in record["findings"]] == [6]
    assert record["summary"]["steps_out_of_reach"] == 1


@pytest.mark.parametrize("other", ["--all", "--diff", "--format html", "--format github"])
def test_unchecked_refuses_the_other_listings(paper, capsys, other):
    assert run(["check", paper, "--unchecked", *other.split()]) == 2
    assert f"--unchecked cannot be combined with {other}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "remedy", "shown"),
    [
        ("a.tex", "follows: {1}", "% follows: {1}"),
        ("a.md", "declare: A: matrix", "<!-- declare: A: matrix -->"),
        ("a.ipynb", "follows", "<!-- follows -->"),
        ("a.ptx", "follows", "<!-- follows -->"),
        ("a.rst", "follows", ".. follows"),
        ("a.py", "follows", ".. follows"),
        ("<stdin>", "follows", "% follows"),
        ("a.docx", "follows", "follows"),
        ("a.tex", "", None),
    ],
)
def test_a_remedy_is_a_comment_of_its_file(name, remedy, shown):
    step = Finding("a = b", Verdict.SKIPPED, "no premise", file=name, line=1, remedy=remedy)
    manuscript = Manuscript(findings=((Link((), Source(name, PAPER), 0), step),))
    (text,) = unchecked_text(Report(unchecked=(step,), _manuscript=manuscript))
    remedies = [f"  remedy:     {shown}"] if shown else []
    assert text.split("\n")[1:] == ["  reason:     no premise", *remedies]


def test_letters_that_were_taken_alike_share_an_entry():
    matrix = "A: matrix (line 3 says 'symmetric: <b>')"
    plain = Finding("A x = y", Verdict.REFUTED, severity="error", rule="slip", file="a.tex")
    finding = replace(plain, symbols=("x: number (convention)", matrix, "y: number (convention)"))
    assert finding_text(finding).endswith(
        f"  letters:    x, y: number (convention)\n  letters:    {matrix}"
    )
    card = finding_card(finding, {})
    assert "x, y: number (convention)<br>A: matrix" in card
    assert "<b>" not in card
    assert "letters" not in (finding_text(plain) + finding_card(plain, {})).lower()
