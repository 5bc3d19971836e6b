"""Values of trees, against mpmath and SymPy, which share no code with Arb."""

import mpmath
import pytest
from flint import acb, arb, ctx

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import Diverges, Effort, Undefined
from boarding_sym.reading.formula import read_formula

ESTIMATES = r"""
\int_0^1 \frac{\ln t}{1+t} dt = -\pi^2/12
\int_0^\infty e^{-t}t^{-0.9}dt = \Gamma(0.1)
\int_{-1}^1 \frac{dx}{\sqrt{1-x^2}} = \pi
\int_0^{2\pi}\sqrt{2+2\cos t}\,dt = 8
\int_{-1}^8 x^{-1/3} dx = 9/2
\int_0^\infty \frac{\sin^2 x}{x^2}dx = \pi/2
\int_0^\infty \sin(x^2) dx = \sqrt{\pi/8}
\int_2^\infty \frac{dx}{x\ln^2 x} = 1/\ln 2
\int_0^1\int_0^x\int_0^y xyz\,dz\,dy\,dx = 1/48
\sum_{n=1}^\infty n^{-1.1} = \zeta(1.1)
\sum_{n=1}^\infty \frac{\sin n}{n} = (\pi-1)/2
\sum_{n=1}^\infty \frac{H_n}{n^2} = 2\zeta(3)
\sum_{n=0}^\infty 50^n/n! = e^{50}
\prod_{n=1}^\infty (1-\frac{100}{n^2\pi^2}) = \sin(10)/10
\lim_{x\to0^+} x^x = 1
\lim_{n\to\infty}(\sum_{k=1}^n 1/k-\ln n) = \gamma
\zeta'(0) = -\ln(2\pi)/2
""".strip().splitlines()


def value_of(tree, effort=None, is_complex=False):
    evaluator = new_evaluator(is_complex)
    evaluator.effort = effort or Effort()
    with ctx.workprec(4 * evaluator.effort.digits + 80):
        return acb(evaluator.value(tree, {}))


@pytest.mark.parametrize("line", ESTIMATES)
def test_an_estimate_and_its_second_opinion_both_hold_the_true_value(line):
    left, right = read_formula(line).args
    truth, first = value_of(right, Effort(50)), Effort(36)
    value = value_of(left, first)
    assert value.overlaps(truth) and value.rel_accuracy_bits() > 100
    second = Effort(16, avoid=frozenset(first.used))
    assert value_of(left, second).overlaps(truth)
    assert not second.used & first.used


def test_a_smooth_integral_is_enclosed_and_not_estimated():
    effort = Effort(40)
    value = value_of(read_formula(r"\int_0^2 e^{\sin x} dx"), effort)
    with mpmath.workdps(50), ctx.workdps(50):
        expected = mpmath.quad(lambda x: mpmath.exp(mpmath.sin(x)), [0, 2])
        assert value.real.overlaps(arb(f"{expected} +/- 1e-48")) and not effort.used


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        (r"\int_1^\infty dx/x", 1),
        (r"\int_{-1}^2 dx/x", 0),
        (r"\sum_{n=1}^\infty -1/\sqrt n", -1),
        (r"\int_0^\infty \sin x\,dx", 0),
    ],
)
def test_divergence_gives_no_number(text, sign):
    with pytest.raises(Diverges) as caught:
        value_of(read_formula(text))
    assert caught.value.sign == sign


@pytest.mark.parametrize(
    "text",
    [r"\sqrt{-1}", r"\ln 0", "1/0", r"\arcsin 2", r"\Gamma(-2)", r"\int_{-2}^{-1} \ln x\,dx"],
)
def test_over_the_reals_these_are_undefined(text):
    with pytest.raises(Undefined):
        value_of(read_formula(text))
