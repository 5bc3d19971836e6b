import pytest

TRUE = [
    r"1+2+\cdots+n = \frac{n(n+1)}{2}",
    r"1+3+5+\dots+99 = 2500",
    r"1+2+4+\dots+2^n = 2^{n+1}-1",
    r"n! = n(n-1)(n-2)\cdots 3\cdot 2\cdot 1",
    r"\binom{n}{k} = \frac{n(n-1)\cdots(n-k+1)}{k!}",
    r"\frac1{n+1}+\frac1{n+2}+\dots+\frac1{2n} \ge \frac12",
    r"1+\frac12+\frac13+\dots+\frac1n > 1",
    r"\sin x = x - \frac{x^3}{3!} + \frac{x^5}{5!} - \cdots",
    r"\frac{\pi^2}{6} = 1 + \frac14 + \frac19 + \cdots",
    r"\frac12+\frac14+\frac18+\cdots = 1",
]
FALSE = [
    r"1+2+\cdots+n = \frac{n(n-1)}{2}",
    r"1+2+3+\dots+100 = 5000",
    r"\binom{n}{0} + \binom{n}{1} + \dots + \binom{n}{n} = 2^{n-1}",
    r"e^{-x} = 1 + x + \frac{x^2}{2!} + \dots + \frac{x^n}{n!} + \dots",
]
# Each is true as its author means it, and false by the first pattern that fits.
MISLEADING = [
    r"\frac12+\frac14+\dots+\frac1{1024} = \frac{1023}{1024}",
    r"1+2+4+\dots+1024 = 2047",
    r"1+\frac12+\dots+\frac1{2^n} \ge 1 + n/2",
    r"\frac{e^x}{\cos x} = 1 + x + x^2 + \cdots",
    r"(1+x)^n = 1 + \dots + x^n",
]
PATTERNLESS = [
    r"1-\frac12+\frac13-\frac14+\dots-\frac1{2n} < 1",
    r"(1+x)^n = 1 + nx + \dots + x^n",
    r"x + x + \dots + x = nx",
    r"i = 1 \ldots n",
    r"y = f(t) + h f'(t) + \cdots + h^p f^{(p-1)}(t, u(t_n))",
    r"x = \ldots",
    r"y = \sin \ldots",
]


@pytest.mark.parametrize("line", TRUE)
def test_a_true_formula_holds(decide, line):
    assert decide(line).verdict.holds


@pytest.mark.parametrize("line", FALSE)
def test_a_sure_pattern_can_refute(decide, line):
    assert decide(line).verdict == "refuted"


@pytest.mark.parametrize("line", MISLEADING)
def test_a_guessed_pattern_refutes_nothing(conclude, line):
    finding = conclude(line)
    assert finding.verdict == "undecided" and "write the general term" in finding.reason


@pytest.mark.parametrize("line", PATTERNLESS)
def test_dots_with_no_pattern_are_unread(decide, line):
    finding = decide(line)
    assert finding.verdict == "unread" and "dots" in line[finding.position :][:6]
