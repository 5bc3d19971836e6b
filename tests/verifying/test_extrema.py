"""max, min, sup, inf, argmax and argmin over a range of one letter."""

import pytest

from boarding_sym.reading.formula import read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.stages import judge


def judged(formula, assume=()):
    *_, finding = judge(Claim(formula, assume, prove=False, repair=False))
    return finding


@pytest.mark.parametrize(
    ("extremum", "true", "false", "assume"),
    [
        (r"\max_{0 \le x \le 1} x(1-x)", r"\frac14", r"\frac12", ()),
        (r"\sup_{x>0} (px - x^2/2)", "p^2/2", "p^2", ("p > 0",)),
        (r"\sup_{x>0} (px - x^2/2)", r"\max(p, 0)^2/2", "p^2/2", ()),
        (
            r"\arg\max_{p \in [0,1]} p^k(1-p)^{n-k}",
            "k/n",
            "k/(n+1)",
            ("0 < k < n", r"k, n \in \mathbb{N}"),
        ),
        (r"\min_x (x^2 + 2x)", "-1", "0", ()),
        (r"\min_x (x^2 + 2x)", "0", "-1", (r"x \ge 0",)),
        (r"\sup_{x>0} \frac{\sin x}{x}", "1", r"\infty", ()),
        (r"\inf_{x} \frac{1}{1 + e^x}", "0", r"\frac12", ()),
        (r"\sup_{x>0} px", r"\infty", "0", ("p > 0",)),
        (r"\max_{|x| \le 1} |x^3 - 3x/4|", "1/4", "3/4", ()),
        (r"\max_{0 \le x \le \pi} (x - 1)^2 (x - \pi)^2 \cdot (-1)", "0", "-1", ()),
        (r"\max_t (3\cos t + 4\sin t)", "5", "7", ()),
        (r"\max_{n \in \mathbb{N}} \frac{n^2}{2^n}", "9/8", "1", ()),
        (r"\max_{k=0,\dots,n} k(n-k)", r"\lfloor n^2/4 \rfloor", "n^2/4", ()),
        (r"\max_{x \in [0,1]} x^2 - \min_{x \in [0,1]} (x - 1)", "2", "1", ()),
        (r"\max_{1 \le x \le 9} \max(x/10, e^{-10^6 (x - 2)^2})", "1", "9/10", ()),
    ],
)
def test_a_true_value_holds_and_a_false_one_is_refuted(extremum, true, false, assume):
    right, wrong = (judged(f"{extremum} = {value}", assume) for value in (true, false))
    assert right.verdict.holds and wrong.verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (r"\sup_x (\sin x + \sin(\sqrt2 x)) = 1", "not shown to be global"),
        (r"\max_{0<x<1} x = 1", "not attained"),
        (r"\arg\max_{|x| \le 1} x^2 = 1", "several places"),
        (r"\arg\max_x \cos x = 0", "several places"),
        (r"\max_{0 \le k \le n} k(n-k) = n^2/4", "whole numbers"),
    ],
)
def test_what_has_no_certain_value_is_undecided(formula, reason):
    finding = judged(formula)
    assert finding.verdict == "undecided" and reason in finding.reason


@pytest.mark.parametrize(
    "formula",
    [
        r"\max_{0 < x \le a} x^2 + x",
        r"\arg\min_t (t - 1)^2",
        r"\inf_{n \ge 1} 1/n",
        r"\sup_{k>0} k",
    ],
)
def test_an_extremum_is_printed_as_it_is_read(formula):
    tree = read_formula(formula)
    assert tree.op == "extremum" and read_formula(to_latex(tree)) == tree


@pytest.mark.parametrize(
    "formula",
    [r"\max_{x, y} xy", r"\sup_x f(x)", r"\max_{x \in A} x", r"\min_{x+y=1} xy"],
)
def test_other_extrema_stay_opaque(formula):
    assert read_formula(formula).op == "opaque"
