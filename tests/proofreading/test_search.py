"""What a repair says depends on its kind, and on what the checker understands of the line."""

import json

import pytest

FILLER = "Some words stand here. " * 25

# No line of these may be confirmed, since a wrong one would be too.
UNCONFIRMED = {
    "a stale zero": rf"Take $x = 0$. {FILLER} Let $y = 2z$. {FILLER} $$(x + a)^2 = a^2 + 3ax$$",
    "a side condition": r"We need $y(0) = 1$. Then $$y(t) = 1 + 5t^2.$$",
    "a symmetry": r"We need $c_{ij} = c_{ji}$. Then $$c_{ij} = 3 d_i d_j.$$",
    "a part of a letter": r"$$\operatorname{Im}(v w) = 3 \operatorname{Im}(v)$$",
}

# Each wrong text, the rule that it breaks, and a part of the repair.
CAUGHT = {
    "a dropped prior": (
        r"By Bayes' rule, $$P(A \mid B) = \frac{P(A, B)}{P(B)} = \frac{P(B \mid A)}{P(B)}.$$",
        "slip",
        "P(A)",
    ),
    "the variable of an integral": (
        r"$$F(x) = \int_0^x f(t) g(t)\,du$$",
        "unused-index",
        "dt",
    ),
    "a component of a gradient": (
        r"""Let $\phi = x^2 + y^2 + z^2$. Then $$\pmb{\nabla} \phi
        = 2x \hat{\mathbf{i}} + 2y \hat{\mathbf{j}} + 2x \hat{\mathbf{k}}$$""",
        "slip",
        "2z",
    ),
    "one use of a letter": (
        r"""$$y = \sqrt{\frac{1-x}{x}} \cdot \frac{(1 + d)^2 - 1}{d (1 - d)}
        = \sqrt{\frac{1-x}{k}} \cdot \frac{2 + d}{1 - d}$$""",
        "slip",
        r"= \sqrt{\frac{1-x}{x}}",
    ),
    "a plus before a sum": (
        r"$$y = b x + \sum_{k=0}^{n-1} a_{k+1} x^{k+1} = b x \sum_{k=1}^{n} a_k x^k$$",
        "slip",
        r"= b x + \sum",
    ),
    "a sign before a bracket": (r"$$y = (a + b c +) d$$", "dangling-sign", "(a + b c) d"),
    "a shift against the pattern": (
        r"$$s = a_1 x_1 + a_2 x_n + \cdots + a_n x_n$$",
        "broken-pattern",
        "a_2 x_2",
    ),
}

# Each text, and the change of one sign or digit that spoils it.
KEYSTROKES = {
    "a short identity": (r"$$\tan^2 \theta + 1 = \sec^2 \theta$$", r"\sec^2", r"\sec^3"),
    "the last member": (
        r"$$y = \frac{(p-1) u^2 + (p-1) v^2}{u^2 + v^2} = p-1$$",
        "= p-1",
        "= p+1",
    ),
    "one of two cases": (
        r"""Let $$f(t) = \begin{cases} a & t < 1 \\ -a & t \ge 1 \end{cases}$$ Then
        $$g = (x + 1) f(x) = \begin{cases} ax + a & x < 1 \\ -a(x + 1) & x \ge 1 \end{cases}$$""",
        "-a(x + 1)",
        "-a(x - 1)",
    ),
    "a line after a hypothesis": (
        r"""We have $p R (B - C) = m - n$. The constraint is
        $$B - C = \frac{1}{p R} \left( m - n \right).$$""",
        r"( m - n \right",
        r"( m + n \right",
    ),
    "a solution that gets a name": (
        r"$$4 (1 - x) d = 4 - 3x \iff d = 1 + \frac{x}{4(1-x)} \iff d_0 = \frac{4 - 3x}{4(1-x)}$$",
        r"3x}{4(1-x)}",
        r"3x}{4(1+x)}",
    ),
    "an optimum with a star": (
        r"""The first-order condition is $$a - 2bq - c = 0.$$ So $$q^* = \frac{a - c}{2b}.$$""",
        "{a - c}",
        "{a + c}",
    ),
    "an estimate with a hat": (
        r"""$$\frac{y}{p} - \frac{n - y - 1}{1 - p} = 0$$ gives
        $$\hat{p}_{ML} = \frac{y}{n - 1}.$$""",
        "{n - 1}",
        "{n + 1}",
    ),
    "a steady state": (
        r"""At rest $$k = s A k^a + (1 - d) k,$$ so that
        $$k_{ss} = \left(\frac{s A}{d}\right)^{1/(1-a)}.$$""",
        "1/(1-a)",
        "1/(1+a)",
    ),
    "an irrational value": (
        r"With $a = (2\ln 2)^{-1}$ we get $$8 a \cdot 2^{-2a} = \frac{4}{e \ln 2}.$$",
        r"e \ln 2",
        r"e \ln 3",
    ),
    "a result that is near by chance": (
        r"""$$y = \frac{1-x}{\sqrt{kx}} \cdot 2 \cdot \sqrt{\frac{k}{(1-x)(e^k-1)}}
        = 2\sqrt{\frac{1-x}{x(e^k-1)}}$$""",
        "{x(e^k-1)}",
        "{x(e^k+1)}",
    ),
    "an engineer's j": (
        r"$$e^{j \omega t} = \cos(\omega t) + j \sin(\omega t)$$",
        "+ j",
        "- j",
    ),
    "a solution in the prose": (
        r"The solutions of $y'' + 9y = 0$ are $y = A\cos 3x + B\sin 3x$.",
        r"\sin 3x",
        r"\sin 4x",
    ),
    "a number of several digits": (
        r"$$(x + 12)(x - 12) + 4y = x^2 + 4y - 144$$",
        "144",
        "145",
    ),
    "a line in doubtful company": (
        r"If we suppose instead that $$(a + b)^2 - (a - b)^2 + c = 4ab + c,$$ we are done.",
        "4ab",
        "5ab",
    ),
    "a term that is 1": (r"Let $S$ say: $$1 + 2 + 3 + \cdots + n = \frac{n(n+1)}{2}$$", "+1", "+2"),
    "a partial derivative as a subscript": (
        r"Let $f(x, y) = x^2 \sin(xy)$. Then $$f_{yy} = -x^4 \sin(xy).$$",
        "x^4",
        "x^5",
    ),
    "a gradient at a point": (
        r"Let $f(x, y) = x^3 y + y^2$. Then $$\nabla f(1, a) = (3a, 1 + 2a).$$",
        "3a",
        "4a",
    ),
    "a closed form of a recurrence": (
        r"""Take $a_n = 7a_{n-1} - 10a_{n-2}$. The solution to the recurrence is
        $$a_n = 3 \cdot 2^n + 7 \cdot 5^n.$$""",
        "5^n",
        "4^n",
    ),
    "the next term of a sequence": (
        r"Let $a_n = 2n^2$. Then $$a_{n+1} = 2n^2 + 4n + 2.$$",
        "4n",
        "3n",
    ),
    "a particular solution": (
        r"Take $$y'' + 5y' + 6y = 2x + 1.$$ We find $$y_p = \frac{3x - 1}{9}.$$",
        "3x - 1",
        "3x + 1",
    ),
    "i beside a sum over it": (
        r"We want $\sum_{i=1}^{9} (i-5)^3$. Now $$(i-5)^3 = i^3 - 15i^2 + 75i - 125.$$",
        "125",
        "225",
    ),
    "an answer that is hidden": (r"$$(x + 3)^2 = x^2 + \answer[given]{6x} + 9$$", "6x", "5x"),
    "a subscript": (
        r"""We have $r_{t+1} = \frac{r_t}{w_{t+1} + (1 + a)^2}$. So
        $$r_{t+1} (w_{t+1} + (1 + a)^2) = r_t.$$""",
        "(w_{t+1}",
        "(w_{t-1}",
    ),
}


@pytest.mark.parametrize("text", UNCONFIRMED.values(), ids=UNCONFIRMED)
def test_a_premise_that_any_line_meets_confirms_nothing(check_text, text):
    assert not any(finding.verdict.holds for finding in check_text(text))


@pytest.mark.parametrize(("text", "rule", "mended"), CAUGHT.values(), ids=CAUGHT)
def test_a_common_typo_is_caught_with_its_repair(check_text, text, rule, mended):
    (alarm,) = check_text(text).alarms
    assert alarm.rule == rule
    assert mended in alarm.repairs[0]


@pytest.mark.parametrize(("text", "old", "new"), KEYSTROKES.values(), ids=KEYSTROKES)
def test_a_keystroke_in_a_confirmed_line_is_caught(check_text, text, old, new):
    clean = check_text(text)
    assert not clean.alarms
    assert any(finding.verdict.holds for finding in clean)
    (alarm,) = check_text(text.replace(old, new)).alarms
    assert old in alarm.repairs[0]


@pytest.mark.parametrize(
    "text",
    [
        r"$$D = \int_0^1 |v(t)|\,dt = \int_0^{5/8} v(t)\,dt + \int_{5/8}^1 -v(t)\,dt$$",
        r"The headways are even, so $H^{1} = H^{2}$.",
        r"So $d_k^1 = \min(a_k^1, c_k - c_k^2)$ and $d_k^2 = \min(a_k^2, c_k - d_k^1)$.",
        r"So $$m = r^2 (\frac{dr^2}{r^2} + s^2) = e^{2u} (du^2 + s^2),$$ where $r = e^u$.",
        r"The power is $1370 \times 40 \approx 5.46 \times 10^{4}$.",
        r"Recall $f = x_1^2 + 2 x_2^2$. We distort it: $$f = 0.1 x_1^2 + 2 x_2^2.$$",
        r"Let $$p(x, y) = \frac{x + y}{1 - y}.$$ Then $$p'(x, y) = \frac{x + y}{1 + y}.$$",
    ],
)
def test_what_the_prose_may_explain_is_no_error(check_text, text):
    assert not check_text(text).failures


def test_a_finding_names_only_the_premises_that_its_repair_needs(check_text):
    text = (
        r"Let $q = 2s$. Then $$\Gamma(s) \Gamma(1 - s) (s + 1) = \frac{\pi (s - 1)}{\sin \pi s}$$"
    )
    (alarm,) = check_text(text).alarms
    assert alarm.premises == ()


def test_a_chain_keeps_the_sign_of_an_annotated_link(check_text):
    (alarm,) = check_text(r"$$y = (x + 1)^2 \overset{(1)}{=} x^2 + 3x + 1$$").alarms
    assert alarm.formula == "(x + 1)^2 = x^2 + 3x + 1"


def test_a_false_sum_with_no_repair_is_listed_as_not_checked(check_text):
    text = r"$$2^{2n} = \sum_{k=0}^n \binom{2k}{k} \binom{2n-2k}{n-k}$$"
    assert check_text(text).steps_confirmed == 1
    assert len(check_text(text.replace("{n-k}", "{k}")).unchecked) == 1


def test_an_inequality_is_not_confirmed_by_its_own_next_form(check_text):
    rows = r"1 - (n/k)^k &\ge 1/2 \\ (n/k)^k &\le 1/2"
    first, second = check_text(rf"Solve it for $$\begin{{aligned}} {rows} \end{{aligned}}$$")
    assert (first.verdict.holds, second.verdict.holds) == (False, True)


def test_an_older_value_of_a_name_does_not_confirm_a_garbled_step(check_text):
    text = r"""At first $L = \sqrt{d} + k$. In all, $$L(d) = \sqrt{(1 - d)(e^k - 1)} + \ln(1 + d).$$
        $$M = \frac{d (1 - x) + (k + 1) x}{\sqrt{k x}} + \sqrt{1 - x} L(d)
        = \frac{d (1 - x) + (k + 1) x}{\sqrt{k x}}
        + \sqrt{1 - x} \frac{\sqrt{(1 - d)(e^k - 1)}}{\sqrt{d} + \ln(1 + d)}$$"""
    report = check_text(text)
    assert report.findings[-1] in (*report.alarms, *report.unchecked)


def test_an_arrow_carries_on_from_a_hypothesis(check_text):
    text = r"It ends at the $q$ which satisfies $$1 + e^{kq}(r-1) = 0 \iff e^{rq}(r-1) = -1.$$"
    (alarm,) = check_text(text).alarms
    assert alarm.repairs[0] == "e^{kq}(r-1) = -1"


@pytest.mark.parametrize("line", ["y = y(x)", "q_*(r) = q_*", "u = u(x, t)"])
def test_naming_the_arguments_confirms_nothing(check_text, line):
    report = check_text(f"We write $${line}.$$")
    assert [finding.verdict for finding in report.findings] == ["skipped"]
    assert report.steps_confirmed == 0


@pytest.mark.parametrize(
    ("between", "severity"), [(r" \implies ", "error"), (".$$ The threshold is $$", "warning")]
)
def test_a_marked_name_is_refuted_only_after_an_arrow(check_text, between, severity):
    equation = r"\alpha A k^{\alpha-1} - \delta - r = 0"
    value = r"k_c = \left(\frac{\alpha A}{\delta - r}\right)^{1/(1-\alpha)}"
    (alarm,) = check_text(f"$${equation}{between}{value}$$").alarms
    assert alarm.severity == severity


@pytest.mark.parametrize(
    ("text", "repair"),
    [
        (r"With $x = a\cosh t$ and $y = a\sinh t$ we get $x^2 + y^2 = a^2 \cosh t$.", r"\cosh 2t"),
        (r"The false positive rate is $$r = \frac{b}{b+d} = 1 - \frac{d}{b-d}.$$", "{d}{b+d}"),
        (r"We have $$(1 - b) y = i + g.$$ So $$y = \frac{i + g}{1 + b}.$$", "{1 - b}"),
    ],
)
def test_no_word_or_letter_hides_a_plain_slip(check_text, text, repair):
    (alarm,) = check_text(text).alarms
    assert repair in alarm.repairs[0]


def test_a_term_with_a_foreign_letter_raises_no_alarm(check_text):
    line = r"Then $$v = (D - p)^2 + 3p = D - 2pD + p^2 + 3p.$$"
    assert check_text(line).alarms
    report = check_text(f"Let $D$ be a 0-1 indicator. {line}")
    assert not report.alarms
    assert "D: foreign (line 1 says '0-1 indicator')" in report.findings[-1].symbols


def test_an_alarm_from_a_premise_names_both_lines(check_text):
    (alarm,) = check_text(r"Let $$u = 3 (a + b)^2 - c.$$ So $$u + c = 3 (a - b)^2.$$").alarms
    assert alarm.premises == ("u = 3 (a + b)^2 - c (line 1)",)
    assert "the slip may be in either the line or a premise" in alarm.notes


def test_a_baseline_excuses_its_alarm_under_whichever_rule_raises_it(check_text, tmp_path):
    entry = {"file": "paper.md", "rule": "broken-chain", "formula": "(x + 1)^2 = x^2 + 3x + 1"}
    (tmp_path / "base.json").write_text(json.dumps({"version": 1, "alarms": [entry]}))
    report = check_text("$$y = (x + 1)^2 = x^2 + 3x + 1$$", baseline=tmp_path / "base.json")
    assert (report.alarms, report.baselined) == ((), 1)


@pytest.mark.parametrize(
    ("text", "repair"),
    [
        (r"Let $D(t) = \frac{a}{1 + 12 r t}$. Then $D(5) = \frac{a}{1 + 5 r}$.", "60 r"),
        (r"So $$P = 10p^3(1-p)^2 + 5p^4(1-p) + p^5 = 10p^3 - 51p^4 + 6p^5.$$", "15p^4"),
        (r"We have $$L \pi R^2 = 16 \pi R^2 s T^4,$$ so $$T^4 = \frac{L}{3 s}.$$", "{16 s}"),
        (r"The profit is $30600 - 21400 = 9800$.", "9200"),
    ],
)
def test_a_wrong_number_is_found_by_solving_for_it(check_text, text, repair):
    (alarm,) = check_text(text).alarms
    assert repair in alarm.repairs[0]


def test_a_name_that_cancels_does_not_hide_a_slip(check_text):
    text = r"Let $$k(x,y) = s \exp(-(x-y)^2/l).$$ Then $$k(x,x+h) = s \exp(h^2/l).$$"
    (alarm,) = check_text(text).alarms
    assert "-h^2" in alarm.repairs[0]


@pytest.mark.parametrize(("factor", "holds"), [(r"1-\nu^2", True), (r"1-\nu", False)])
def test_a_formula_for_one_component_says_nothing_of_another(check_text, factor, holds):
    premises = r"$$E e_x = s_x - \nu s_z, \qquad 0 = s_z - \nu s_x.$$"
    report = check_text(rf"{premises} So $$s_x = \frac{{E}}{{{factor}}} e_x.$$")
    assert (report.findings[-1].verdict.holds, bool(report.alarms)) == (holds, not holds)


def test_a_bound_that_is_said_to_be_the_same_is_held_to_it(check_text):
    text = r"We need $$R (1 - E v) < 1.$$ This is the same as $$v < \frac{1}{E}(1 - \frac{1}{R}).$$"
    (alarm,) = check_text(text).alarms
    assert alarm.rule == "wrong-direction"


@pytest.mark.parametrize(
    ("line", "severity"), [("3 + 5 + 6 = 0", "warning"), ("7 + 5 = 13", "error")]
)
def test_a_sum_that_no_slip_explains_may_be_of_another_arithmetic(check_text, line, severity):
    (alarm,) = check_text(f"We get $${line}.$$").alarms
    assert alarm.severity == severity


@pytest.mark.parametrize(
    "text",
    [
        r"So $$\lim_{x\to\infty} \frac{e^x}{6x} = \lim_{x\to\infty} \frac{e^x}{6}.$$",
        r"So $$E = -\frac{d}{db}\ln(1+3e^{-b\Delta}) = \frac{3\Delta e^{-b\Delta}}{1+3e^{-b\Delta}}"
        r" = \frac{3\Delta}{e^{b\Delta}+3}.$$",
    ],
)
def test_a_right_step_that_plain_algebra_misreads_raises_no_alarm(check_text, text):
    report = check_text(text)
    assert report.unchecked and not report.alarms


def test_an_equation_that_the_text_changes_is_no_error(check_text):
    text = r"It clears where $$120 - 3p = 20 + 2p.$$ That becomes $$120 - 3p = 30 + 2p.$$"
    assert not check_text(text).failures
