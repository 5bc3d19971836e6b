import pytest

from boarding_sym.reporting.plain import plain_text


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"0 < \frac{4 - e^k x}{4(1-x)} \le \sqrt{\delta^*}", "0 < (4 - e^k x)/(4(1 - x)) ≤ √δ*"),
        (r"a - (b - c) \geq -(a + b)", "a - (b - c) ≥ -(a + b)"),
        (r"\frac{a}{b c} \cdot 2 = (a^b)^c", "(a/(b c))·2 = (a^b)^c"),
        (r"\sqrt{x}^3 = \sqrt{x^3}", "(√x)^3 = √(x^3)"),
        (r"q_* > 1 \iff \rho_{crit} \approx 0.50", "q_* > 1  ⇔  ρ_crit ≈ 0.50"),
        (r"a = \ln x \quad \text{for } x > 1", "a = ln(x)  for x > 1"),
        (r"\frac{1}{", r"\frac{1}{"),
    ],
)
def test_plain_text_keeps_the_meaning(latex, text):
    assert plain_text(latex) == text
