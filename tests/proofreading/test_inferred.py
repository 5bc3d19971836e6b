import pytest

import boarding_sym
from boarding_sym.proofreading import context
from boarding_sym.reading.formula import read_with_doubts

MISTAKES = {
    "a wrong whole percentage": r"The chance is $\frac{3 \cdot 5}{19 \cdot 5} = 18\%$.",
    "a slip after a dash": "The total is easy - $4 + 7 = 6 + 6$.",
    "a slip in a list": "The totals:\n\n+ $4 + 7 = 6 + 6$",
    "a link": r"$$f = (x+1)^2 - 1 = x^2 + 3x$$",
    "an expansion": r"Expanding gives $(a+b)^2 = a^2 + 2ab - b^2$.",
    "an identity": r"For all real $x$ we have $\sqrt{x^2} = x$.",
    "a stated range": r"For $x < 0$, $$\sqrt{x^2} = x.$$",
    "an inequality": r"For all $x > 0$, $$e^x < 1 + x.$$",
    "an antiderivative": r"$$\int \tan^{-1} x\,dx = x\tan^{-1} x - \ln(1+x^2) + C.$$",
    "one before a negation": "So $$\\int 2x\\,dx = x^3 + C.$$\nWe do not need more.",
    "a derivative": r"Let $f(x) = x^3 \sin x$. Then $f'(x) = 3x^2 \sin x - x^3 \cos x$.",
    "one after an equation": r"We have $x^2 + x = x$. Let $f(x) = x^3$. Then $f'(x) = 2x^2$.",
    "a named identity": r"We use the identity $\sin^2 x + \cos^2 x = 2$.",
    "a value": r"Let $f(x) = x^2 + 1$. Then $f(3) = 9$.",
    "arithmetic": r"There are $\binom{19}{6} = 13983816$ tickets.",
    "a decimal": r"The time is $T = 2.5 - \frac{\ln 2}{2} \approx 2.153426509$.",
    "a constant": r"Here $\pi \approx 3.1426$.",
    "a definition": r"Let $Q = e^{kq}$. Then $$y = 2a e^{2kq} + b e^{kq} = 2a Q^2 - b Q.$$",
    "a later definition": r"$$y = (x + 1)^2 + 3 (x + 1) = u^2 - 3u,$$ where $u = x + 1$.",
    "a restatement": r"Put $g = (1 - 2e^{-k})^2$. It is small. Recall that $g = (1 - 2e^{k})^2$.",
    "a case": r"""$$f = \begin{cases} (x+1)^2 - 1 & x > 0 \\ 2x & x \le 0 \end{cases}
        = \begin{cases} x^2 + 3x & x > 0 \\ 2x & x \le 0 \end{cases}$$""",
    "a copied case": r"""$$f = \begin{cases} \frac{(x+1)^2 - a}{2x + a} & x > 0 \\ x + x & x < 0
        \end{cases} = \begin{cases} \frac{(x+1)^2 + a}{2x + a} & x>0 \\ 2x & x<0 \end{cases}$$""",
    "a factor named delta": r"$$y = \frac{2\delta(1-x) - 2}{2x} = \frac{\delta(1-x) + 1}{x}$$",
    "a step": r"$$2x + 3 = 7 \iff 2x = 10$$",
    "a direction": r"$$-2x < 4 \Rightarrow x < -2$$",
    "a false root": r"$$\sqrt{x + 2} = x \iff x + 2 = x^2$$",
    "a slip whose first repair is ugly": r"""$$y = \sqrt{a} \left(\frac{2}{\sqrt{1-x}}\right)'
        = \sqrt{a} \cdot \frac{-1}{2(1-x)^{3/2}} \cdot (-1)$$""",
    "one after a naming": r"$$d \equiv y = (x+1)^2 - 1 = x^2 + 3x$$",
    "a shifted root": r"$$1 - 2e^{-k} \ge 0 \iff 2e^k - 5 \ge 0$$",
    "a decimal that is used again": r"""$$p = 0.7 \cdot \frac{114}{132} \approx 0.777$$
        $$q = 0.7 \cdot p \approx 0.544$$""",
}

# These have a slip, and raise no alarm: no repair is found, or it scores too low.
MISSED = {
    "cases that OCR has flattened": r"""$$f(x) = \begin{cases} (a+1)x^2 & x \ge 1 \\ ax + 1 & x < 1
        \end{cases}$$ So $$y = \frac{(a+1)x - 1}{x\sqrt{a}} \cdot \sqrt{x} + \sqrt{1-x} \cdot f(x)
        = \frac{(a+1)x - 1}{\sqrt{ax}}
        + \sqrt{1-x} \cdot \left\{ \frac{(a+1)x^2}{ax} + 1, \quad x < 1. \right\}$$""",
    "an escaped variable": r"""Define $I(b, c) = \int_0^b f(x, c) dx$. Then we have
        $\frac{\partial I}{\partial b} = f(x, c)$.""",
    "a miscopied definition": rf"Put $g = (1 - 2x)^2$. {'It is small. ' * 20} So $g = (1 - 3x)^2$.",
}

SUSPECT = {
    "a row": r"\begin{align} 3(x - 2) + 4 &= x + 6 \\ 3x + 6 + 4 &= x + 6 \end{align}",
    "a stray letter in a step": r"$$1 + e^{rq}(r-1) = 0 \iff e^{kq}(r-1) = -1$$",
    "a stray letter in a long link": r"""$$y = \sqrt{\frac{(1-k)(e^k-1)}{k}} \cdot \frac{2t}{t^2+t}
        = \sqrt{\frac{(1-x)(e^k-1)}{k}} \cdot \frac{2}{t+1}$$""",
    "a transform": r"For $s > c$, $$\int_0^\infty e^{ct} e^{-st}\,dt = \frac{1}{s + c}.$$",
    "a special function": r"""Let $n \ge 1$ and $m = n - 1$. We have
        $$(x^2 - 1) P'_n(x) = n (x P_n(x) + P_m(x)).$$""",
}


@pytest.mark.parametrize("text", MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_one_alarm_with_its_grounds(check_text, text):
    (finding,) = check_text(text).failures
    assert (finding.verdict, finding.severity) == ("refuted", "error")
    assert finding.reason and finding.counterexample and finding.rule


@pytest.mark.parametrize("text", SUSPECT.values(), ids=SUSPECT)
def test_what_may_be_a_new_equation_is_a_warning_with_its_repair(check_text, text):
    report = check_text(text)
    (finding,) = report.alarms
    assert (finding.verdict, finding.severity, report.exit_status) == ("undecided", "warning", 0)
    assert finding.repairs and any(note.startswith("only a warning") for note in finding.notes)


@pytest.mark.parametrize("text", MISSED.values(), ids=MISSED)
def test_a_slip_that_may_raise_no_alarm_is_at_least_not_confirmed(check_text, text):
    report = check_text(text)
    assert report.findings[-1].verdict in ("skipped", "undecided", "refuted")


@pytest.mark.parametrize(("sign", "lines"), [("+", []), ("-", [2])])
def test_a_theorem_is_held_to_the_end_of_its_proof(check_text, sign, lines):
    text = rf"""\begin{{theorem}} The error is
        \[ m = (p - q)^2 {sign} 2 q (p + 1). \] \end{{theorem}}
        \begin{{proof}} We find \[ m = r + s = p^2 + q^2 + 2q. \] \end{{proof}}"""
    assert [finding.line for finding in check_text(text, "a.tex").alarms] == lines


def test_an_exercise_and_its_answer_may_be_two_arguments(check_text):
    text = r"\exercise{$\int_0^1 (3x^2 + 1)\,dx$}{$3$} \exercise{$\int_0^1 2x\,dx$}{$1$}"
    assert [f.verdict.holds or f.severity for f in check_text(text, "a.tex")] == ["error", True]


def test_the_first_bad_link_takes_the_blame(check_text):
    report = check_text(
        "\\begin{align}\n y &= (x + 1)^2 - (x - 1)^2 \\\\\n"
        " &= x^2 + 2x + 1 - (x^2 + 2x + 1) \\\\\n &= x^2 + 2x + 1 - x^2 + 2x - 1 \\\\\n"
        " &= 4x \n\\end{align}",
        "paper.tex",
    )
    assert [(f.line, f.verdict.holds or f.verdict) for f in report] == [
        (2, "skipped"),
        (3, "refuted"),
        (4, "skipped"),
        (5, True),
    ]
    assert report.findings[2].reason == "it inherits the error on line 3"


def test_a_slip_made_while_putting_in_definitions_gets_its_repair(check_text):
    (finding,) = check_text(
        r"""$$c_1 = \frac{1-d}{e^k - 1},$$ $$c_2 = \frac{-e^k}{e^k - 1}(1 - d).$$ We have
        $$y = c_1 \left(\frac{e^k}{2}\right)^2 + c_2 \left(\frac{e^k}{2}\right)
        = \frac{1-d}{e^k - 1} \cdot \frac{e^{k^2}}{4} - \frac{e^k}{e^k - 1}(1-d)\frac{e^k}{2}
        = (1-d) \cdot \frac{e^{2k}}{e^k - 1} \left(\frac{1}{4} - \frac{1}{2}\right)$$"""
    ).alarms
    assert r"\frac{e^{2k}}{4}" in finding.repairs[0]


def test_a_miscopied_case_is_mended_by_copying_either_side(check_text):
    (finding,) = check_text(MISTAKES["a copied case"]).failures
    original, copy = (rf"\frac{{(x+1)^2 {sign} a}}{{2x + a}}" for sign in "-+")
    assert finding.repairs == (f"{original} = {original}", f"{copy} = {copy}")
    assert finding.line == 2


def test_a_stray_letter_in_one_member_is_one_alarm(check_text):
    text = r"""$$y = \frac{(x+1)^3 - (x-1)^3}{2(x^2+1)} = \frac{6x^2 + 2}{2(x^2 + 1)} \cdot 1
        = \frac{3x^2 + 1}{t^2 + 1} + 0 = 3 - \frac{2}{x^2+1} = 3 - 2 (x^2+1)^{-1}$$"""
    assert len(check_text(text).failures) == 1


def test_a_second_slip_with_no_repair_is_listed_as_not_checked(check_text):
    report = check_text(
        "\\begin{align}\n y &= (x + 1)^3 - (x - 1)^3 \\\\\n"
        " &= x^3 + 3x^2 + 3x + 1 - (x^3 - 3x^2 + 3x + 1) \\\\\n"
        " &= 3 (x^2 + x^2) + 2 (x + 1) + 2x \n\\end{align}",
        "paper.tex",
    )
    assert [finding.line for finding in (*report.alarms, *report.unchecked)] == [3, 4]


def test_the_wrong_answers_of_a_quiz_are_no_mistakes(check_text):
    text = r"\begin{choices} \choice $2 \cdot 3 = 5$ \end{choices} So $2 \cdot 4 = 5$."
    assert [f.formula for f in check_text(text, "exam.tex").failures] == [r"2 \cdot 4 = 5"]


def test_a_sign_with_several_meanings_makes_no_error(check_text):
    report = check_text("$3 * 2 = 9$. $2 * 5 = 32$. $7 + 5 = 13$.")
    assert [finding.formula for finding in report.failures] == ["7 + 5 = 13"]


def test_a_chapter_of_two_books_is_reported_once(tmp_path):
    (tmp_path / "chapter.tex").write_text("$2 + 2 = 5$")
    for name in ("book.tex", "answers.tex"):
        (tmp_path / name).write_text(r"\documentclass{book} \input{chapter}")
    report = boarding_sym.check(tmp_path)
    assert (len(report.failures), report.summary["files"]) == (1, 3)


def test_a_condition_in_the_sentence_is_used_and_shown(check_text):
    report = check_text(r"For $x > 0$ we have $$\sqrt{x^2} = x.$$")
    assert report.findings[-1].verdict.holds
    assert report.findings[-1].assumptions == ("x > 0",)


def test_a_repair_is_in_the_authors_own_macros(check_text):
    text = r"\newcommand{\sq}[1]{\left(#1\right)^2} \[ y = \sq{x + 3} = x^2 + 6x + 8 \]"
    report = check_text(text, "paper.tex")
    assert report.failures[0].repairs[0] == r"\sq{x + 3} = x^2 + 6x + 9"
    assert report.revisions[0].after == text.replace("8", "9")


def test_an_unreadable_formula_is_one_finding_and_fails_only_a_strict_run(check_text):
    text = "$$a = b \\nonsense c = d$$\n\n$$1 + 1 = 2$$"
    report = check_text(text)
    assert [(f.verdict, f.line) for f in report] == [("unread", 1), ("proved", 3)]
    assert report.findings[0].column == 9
    assert (report.exit_status, check_text(text, strict=True).exit_status) == (0, 1)


def test_a_fault_in_the_reader_costs_one_formula(check_text, monkeypatch):
    def read(text, notation):
        if "7771" in text:
            raise KeyError(text)
        return read_with_doubts(text, notation)

    monkeypatch.setattr(context, "read_with_doubts", read)
    report = check_text("$7771 = 1$\n\n$2 + 2 = 5$")
    assert [(f.verdict, f.line) for f in report] == [("unread", 1), ("refuted", 3)]
    assert "KeyError" in report.findings[0].reason


def test_typed_unicode_gives_the_same_findings(check_text):
    typed, plain = (
        check_text(text)
        for text in (
            "$$y = (x − π)² = x² − 2 × π x − π² ≤ z$$",
            r"$$y = (x - \pi)^2 = x^2 - 2 \times \pi x - \pi^2 \le z$$",
        )
    )
    assert [f.verdict for f in typed] == [f.verdict for f in plain]
    assert len(typed.failures) == 1
