"""Series whose terms cancel, and integrals whose mass lies far out, against closed forms."""

import pytest

from boarding_sym.tables.planning import Request, read_rounding
from boarding_sym.tables.rows import Row


def cell(text, digits):
    return Row({}).cell(Request().columns([text])[0], read_rounding(digits, None))


@pytest.mark.parametrize(
    ("term", "closed"),
    [
        ("(-300)^n/n!", "e^{-300}"),
        (r"(-1)^n 500^{2n+1}/(2n+1)!", r"\sin 500"),
        (r"\frac{(-1)^n (30\pi)^{2n}}{n!^2}", r"J_0(60\pi)"),
        (r"(100i)^n/\Gamma(n+1)", "e^{100i}"),
        (r"\binom{1/2}{n} 2^{-n}", r"\sqrt{3/2}"),
        (r"\binom{2n}{n} (-1/5)^n", r"\sqrt{5/9}"),
        (r"\binom{7}{n} 2^{-n}", "1.5^7"),
        (r"n (n-1) (n-2) \exp(-n)", r"6 e^{-3}/(1 - 1/e)^4"),
        (r"\frac{(1/3)_n}{n! \cdot 2^n}", "2^{1/3}"),
        # The terms are negligible long before the one that stands next to the pole.
        (r"\frac{2^{-n}}{n - 300 + 10^{-100}}", r"\sum_{n=0}^{700} \frac{2^{-n}}{n-300+10^{-100}}"),
    ],
)
def test_a_power_series_is_enclosed(term, closed):
    found = cell(rf"\sum_{{n=0}}^\infty {term}", 30)
    assert found == cell(closed, 30) and found.certainty == "certain"


@pytest.mark.parametrize(
    ("text", "closed"),
    [
        (r"\sum_{n=0}^\infty (n^2 + 1) (-60)^n/n!", "3541 e^{-60}"),
        (
            r"\sum_{n=0}^\infty (2^{-n} + e^{-(n^2 - 2000n + 10^6)})",
            r"2 + \sum_{n=-9}^9 e^{-n^2}",
        ),
        (r"\int_0^\infty e^{-(t-1000)^2} dt", r"\sqrt\pi"),
        (r"\int_{-\infty}^\infty (e^{-|t|} + e^{-(t+10^7)^2}) dt", r"2 + \sqrt\pi"),
        (r"\int_0^1 e^{-10^{12} (t-0.3)^2} dt", r"\sqrt\pi/10^6"),
        (r"\int_0^\infty \frac{dt}{1 + e^{t-1000}}", r"\ln(1 + e^{1000})"),
    ],
)
def test_an_estimate_finds_all_that_counts(text, closed):
    assert cell(text, 10)[:2] == ("estimated", cell(closed, 10)[1])
