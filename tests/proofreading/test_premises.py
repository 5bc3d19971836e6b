"""What a line may rest on: never itself, and under `assert` the lines before it."""

import re

import pytest

BUDGET = r"We have \[ px + y = m \] and \[ \alpha/x - p = 0 \] so "


def holding(report):
    return [finding.formula for finding in report if finding.holds]


@pytest.mark.parametrize(
    ("text", "confirmed"),
    [
        (BUDGET + r"\[ x = 2\alpha/p, \quad y = m - 2\alpha \]", [r"y = m - 2\alpha"]),
        (
            BUDGET + r"\[ x = \alpha/p, \quad y = m - \alpha \]",
            [r"x = \alpha/p", r"y = m - \alpha"],
        ),
        (BUDGET + r"\[ x = 2\alpha/p \] since $y = m - 2\alpha$.", [r"y = m - 2\alpha"]),
        (r"We have \[ a + b = c \] and \[ u = a + b \] where $u = c$.", ["u = a + b"]),
        (r"\[ x^2 + 2x + 1 = u^2, \quad u = x + 1 \]", ["x^2 + 2x + 1 = u^2"]),
        (r"Suppose \[ 2x > 4 \] and \[ 3x > 6 \]", ["3x > 6"]),
    ],
)
def test_no_two_lines_confirm_each_other(check_text, text, confirmed):
    assert holding(check_text(text, "paper.tex")) == confirmed


@pytest.mark.parametrize(
    ("first", "second", "is_repeat"),
    [
        ("y > 0", "y = 0", False),
        ("y = 0", "y > 0", False),
        (r"y \ge z^2", "y > z^2", False),
        ("y > z^2", "y < z^2", False),
        ("y > z^2", r"z^2 \le y", True),
        ("y + z = z^2", "z^2 = z + y", True),
    ],
)
def test_a_repeat_says_no_more_than_the_earlier_line(check_text, first, second, is_repeat):
    report = check_text(f"We have $${first}$$ and then $${second}$$")
    assert ("repeats" in report.findings[1].reason) == is_repeat


@pytest.mark.parametrize(
    ("before", "true", "false"),
    [
        (r"We have \[ 2u + 3v = 7w \]", r"u = \frac{7w - 3v}{2}", r"u = \frac{7w + 3v}{2}"),
        (r"We have \[ a < b \] and \[ b < c \]", "a < c", "a + 1 < c"),
        ("Let $x > 0$.", r"\sqrt{x^2} = x", r"\sqrt{x^2} = -x"),
        (r"Let \[ y = 2x \]", "|y - 9000| = |9000 - 2x|", "|y - 9000| = 9000 - 2x"),
        (r"Let \[ a = 2b \]", r"a = 4 \implies b = 2", r"a = 4 \implies b = 3"),
        ("% skip: cited\n\\[ a = 2b \\]", "a^2 = 4b^2", "a^2 = 2b^2"),
    ],
)
def test_an_assertion_rests_on_the_lines_before_it(check_text, before, true, false):
    text = f"{before}\n% assert: {true}\n% assert\n\\[ {true} \\]\n% assert\n\\[ {false} \\]"
    *_, hidden, shown, wrong = check_text(text, "paper.tex").findings
    assert (hidden.holds, shown.holds, wrong.verdict) == (True, True, "refuted")


def test_a_refuted_assertion_names_its_premise_and_is_repaired_under_it(check_text):
    report = check_text("$$2u + 3v = 7w$$\n\n<!-- assert -->\n$$2u = 7w + 3v$$")
    (alarm,) = report.alarms
    assert (alarm.premises, alarm.repairs[0]) == (("2u + 3v = 7w (line 1)",), "2u = 7w - 3v")


def test_a_false_identity_excuses_no_later_assertion(check_text):
    lines = (f"<!-- assert -->\n$$(a {sign} b)^2 = a^2 + b^2$$\n\n" for sign in "+-")
    assert [finding.verdict for finding in check_text("".join(lines))] == ["refuted"] * 2


def test_a_derivation_file_has_no_premises(check_text):
    report = check_text("<!-- derivation: 1 -->\n<!-- skip: given -->\n$$a = 2b$$\n$$2a = 4b$$")
    assert report.findings[1].verdict == "refuted"


def test_an_assertion_is_not_refuted_without_a_premise_that_has_no_real_solution(check_text):
    finding = check_text("$$x^2 + x + 1 = 0$$\n\n<!-- assert -->\n$$x^3 = 1$$").findings[-1]
    assert (finding.verdict, finding.premises) == ("undecided", ("x^2 + x + 1 = 0 (line 1)",))


# Each has its right form and then a slip between the marks.
STEPS = [
    r"We try $y = Ae^{2x}$ in \[ y'' + 3y' - 4y = 18e^{2x} \] and obtain \[ A = «3|4» \]",
    r"""Let \[ p(x) = e^{-ax}/Z, \qquad Z = \int_0^\infty e^{-ax} dx. \]
    Then \[ \int_0^\infty x p(x) dx = \frac{«1|2»}{a} \]""",
    r"\[ \int_{-1}^1 g(x) \sqrt{x^2}\,dx = \int_{-1}^1 g(x) «\lvert x \rvert|x» \,dx \]",
    r"With \[ y_i = a x_i + b \] we get \[ \sum_{i=1}^n y_i = a \sum_{i=1}^n x_i + «n|2» b \]",
    r"\[ \sum_{i=1}^n (x_i + b) = \sum_{i=1}^n x_i + b + «(n-1)|» b \]",
    r"""\[ v^2 = GM/r \] \[ T = 2\pi r/v \] \[ M = 4\pi \rho r^3/3 \] \[ w = 2\pi/T \]
    \[ \rho = n m \] so \[ w^2 = «4|2»\pi G n m/3 \]""",
    r"\[ \int (\frac12 + \frac12\cos(2x))\ dx = \frac12x + \frac12\frac{\sin(2x)}{«2|3»} + C \]",
    r"From \[ pV = nRT \] we get \[ p\,dV «+|-» V\,dp = nR\,dT \]",
    r"""\[ \frac{\partial u}{\partial t} = c \frac{\partial v}{\partial x}, \quad
    \frac{\partial v}{\partial t} = c \frac{\partial u}{\partial x} \] so
    \[ \frac{\partial^2 u}{\partial t^2} = «c^2|c» \frac{\partial^2 u}{\partial x^2} \]""",
    r"\[ \langle (x - \langle x\rangle)^2\rangle = \langle x^2\rangle «-|+» \langle x\rangle^2 \]",
    r"""\[ \frac{d}{dt} (t \langle p\rangle) = \langle p\rangle
    «+ t \frac{d}{dt} \langle p\rangle|» \]""",
    r"Let \[ P = X (X^T X)^{-1} X^T \] Then \[ (I - X (X^T X)^{-1} X^T) y = y - «P y|y P» \]",
    r"Let \[ b = (X^T X)^{-1} X^T y \] Then \[ X^T (y - X b) = «0|X^T y» \]",
    r"With \[ \sum_{i=1}^n w_i = 1 \] we get \[ \sum_{i=1}^n (w_i + c) = 1 + «n|2» c \]",
    r"Since \[ L = m r^2 \dot u \] we have \[ \dot L = m r^2 \ddot u + «2|» m r \dot r \dot u \]",
]


@pytest.mark.parametrize("text", STEPS)
def test_a_step_is_confirmed_and_its_slip_is_not(check_text, text):
    right, wrong = (re.sub(r"«(.*?)\|(.*?)»", form, text) for form in (r"\1", r"\2"))
    verdicts = [check_text(each, "paper.tex").findings[-1].holds for each in (right, wrong)]
    assert verdicts == [True, False]
