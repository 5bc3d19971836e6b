"""The directive ``follows``."""

import pytest

from boarding_sym import check

ALIGNED = r"""
\begin{align} a &= 2b \\ c &= 3b \nonumber \\ d &= a + c \\ &= x \end{align}
\begin{equation} s = \begin{cases} 1 & x > 0 \\ 2 & x \le 0 \end{cases} \end{equation}
\begin{equation}\label{square} u = d^2 \end{equation}
\[ w = u + 1 \tag{A} \]
"""


@pytest.fixture
def report(tmp_path):
    def checked(text, suffix=".tex"):
        (path := tmp_path / f"notes{suffix}").write_text(text, encoding="utf-8")
        return check(path)

    return checked


@pytest.mark.parametrize("labels", ["(3), 5, A", r"3, \eqref{square}, (A)", "A, square, 3"])
def test_premises_are_found_by_label_tag_or_printed_number(report, labels):
    *_, finding = report(f"{ALIGNED}% follows: {labels}\n\\[ w = x^2 + 1 \\]").findings
    assert (finding.verdict, finding.is_step) == ("proved", True)
    assert [premise.rpartition(" (")[0] for premise in finding.premises] == [
        "d = a + c",
        "a + c = x",
        "u = d^2",
        "w = u + 1",
    ]


def test_a_premise_with_no_real_solution_is_not_dropped(report):
    *_, finding = report("$$x^2 + x + 1 = 0$$\n% follows\n$$x^3 = 1$$").findings
    assert finding.verdict == "undecided"


def test_a_wrong_line_is_an_error_with_its_repair(report):
    *_, finding = report(f"{ALIGNED}% follows\n\\[ u = 24 b^2 \\]").findings
    assert (finding.verdict, finding.severity) == ("refuted", "error")
    assert "u = 25 b^2" in finding.repairs


def test_a_letter_keeps_its_latest_value(report):
    text = "$x = 2$, and later $x = 3$.\n<!-- follows -->\n$$x^2 = {}$$\n"
    assert report(text.format(9), ".md").findings[-1].verdict == "proved"
    assert report(text.format(4), ".md").findings[-1].verdict == "refuted"


def test_a_line_is_in_scope_to_the_end_of_its_section(report):
    text = "# A\n$$y = 2x$$\n## B\n$$z = 3y$$\n## C\n<!-- follows -->\n$${}$$\n"
    assert report(text.format("y - x = x"), ".md").findings[-1].verdict == "proved"
    assert report(text.format("z = 6x"), ".md").findings[-1].verdict == "refuted"


def test_it_works_in_a_derivation_file(report):
    text = "<!-- derivation: 1 -->\n<!-- skip: a law -->\n$$F = ma \\tag{1}$$\n"
    *_, finding = report(f"{text}<!-- follows: 1 -->\n$$F/m = a$$\n", ".md").findings
    assert finding.verdict == "proved"


@pytest.mark.parametrize("text", ["% follows: later\n\\[ x = 1 \\]\\[ y = 1 \\label{later} \\]"])
def test_a_label_that_no_earlier_line_has_is_reported(report, text):
    (problem,) = report(text).problems
    assert "'follows' names 'later', but no earlier relation has that label" in problem


def test_numbers_are_not_guessed_under_another_scheme(report):
    text = f"\\numberwithin{{equation}}{{section}}{ALIGNED}% follows: 1\n\\[ a = 2b \\]"
    assert "'follows' names '1'" in report(text).problems[0]


def test_a_remark_in_words_is_no_directive(report):
    result = report("% follows: from the lemma above\n\\[ y = x + 1 \\]")
    assert not result.problems
    assert result.findings[0].verdict == "skipped"
