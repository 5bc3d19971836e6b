"""Formulas and constraints as handbooks print them."""

import pytest
from flint import fmpq

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.reading.formula import read_formula
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding
from boarding_sym.verifying.stages import judge


def finding_for(formula, *assume):
    claim = Claim(formula, assume, prove=False, repair=False, handbook="dlmf")
    return [each for each in judge(claim) if isinstance(each, Finding)][-1]


@pytest.mark.parametrize(
    ("constraint", "admitted"),
    [
        (r"x \ne -1, -2, \dots", [-2.5, 0, 0.5, 1, 2, 3]),
        (r"x = 1, 3, 5, \dots", [1, 3]),
        (r"x = \pm 1, \pm 2, \dots", [-2, -1, 1, 2, 3]),
        (r"x = \frac12, 1, \frac32, \dots, 2", [0.5, 1, 2]),
        (r"x = 1 \text{ or } 2", [1, 2]),
        (r"x \ne 1 \text{ or } 2", [-2.5, -2, -1, 0, 0.5, 3]),
        (r"0 < x \; (< 2)", [0.5, 1]),
    ],
)
def test_constraints(constraint, admitted):
    evaluator, tree = new_evaluator(), read_formula(constraint)
    values = [-2.5, -2, -1, 0, 0.5, 1, 2, 3]
    assert [x for x in values if evaluator.truth(tree, {"x": fmpq(int(2 * x), 2)})] == admitted


def test_a_constraint_that_is_not_understood_leaves_the_claim_undecided():
    finding = finding_for("x = |x|", r"\text{on the upper bank of the cut}")
    assert finding.verdict == "undecided"
    assert "is not understood" in finding.reason


@pytest.mark.parametrize("formula", [r"\rho = \sqrt{x^2 + y^2}", r"\sin\theta = k \sin\phi"])
def test_a_definition_is_not_refuted(formula):
    assert finding_for(formula).verdict == "undecided"


def test_a_misprinted_letter_is_no_definition():
    assert finding_for(r"\Gamma(z + 1) = x \Gamma(z)").verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "assume"),
    [
        (r"|\operatorname{Ai}(x)| \le e^{-\xi} (1 + 7/\xi)", "x > 0"),
        (r"\operatorname{arccosh} z = \ln(\pm (z^2 - 1)^{1/2} + z)", "z > 1"),
        (r"(z \frac{d}{dz} z)^2 (z^a) = (a + 1)(a + 2) z^{a + 2}", "z > 0"),
        (r"\mathit{Ec}^0_\nu(z, 0) = 2^{-1/2}", "z > 0"),
        (r"\sqrt{x + h} = \sqrt{h} (1 + O(x/h))", r"x/h \to 0"),
    ],
)
def test_what_the_text_may_settle_is_not_refuted(formula, assume):
    assert finding_for(formula, assume).verdict == "undecided"


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (r"\mathsf{A}_\nu^\mu(x) + \sin\mu\nu = \sin x", r"\mathsf{A}_{\nu} is arbitrary"),
        (r"w_{n+1} = w_n + h k_1 + O(h^2)", "w_{n+1} is arbitrary"),
        (r"\sum_{k=0}^n c_k \phi_k(x) = 0", "c is arbitrary"),
        (r"Q_1(a) = \frac{1}{70} - a^3", "Q is the special function"),
        (r"B_n(z) = J_n\left(z\right)", "B is the special function"),
        (r"\cos((m + n)\pi) = (-1)^J (m + n)/J", "may define or restrict J"),
        (r"\Re z = x", "may define or restrict"),
        (r"\sqrt{1 - \cos^2\theta} = \sin\theta", r"0 < \theta < 1"),
        (r"\sqrt{1/z} = 1/\sqrt{z} \text{ for } z \in \mathbb{C}", "z not real"),
        (r"|q^2| \le |q| \text{ for } q \in \mathbb{C}", "|q| < 1"),
        (r"K_n(\theta) = \sin^2(n\theta)", "K is the special function"),
        (r"((1 - z) \frac{d}{dz} (1 - z))^n (z^2) = n z", "part of an operator"),
        (r"\ln(-1 - i0) = -\pi i", "principal branch"),
    ],
)
def test_a_symbol_or_a_range_of_the_page_leaves_a_failure_undecided(formula, reason):
    finding = finding_for(formula)
    assert finding.verdict == "undecided" and reason in finding.reason


@pytest.mark.parametrize(
    ("formula", "assume"),
    [
        (r"\sqrt{1 - \cos^2\theta} = \sin\theta", r"\theta \in \mathbb{R}"),
        (r"Q_1\left(a\right) = \frac{1}{70} - a^3", "a > 1"),
        (r"\sqrt{z^2} = z", r"z \in \mathbb{C}"),
        (r"P_2(x) = (3x^2 + 1)/2", "x > 0"),
        (
            r"\operatorname{sn}(2u) = 2\operatorname{sn}u\operatorname{cn}u\operatorname{dn}u",
            "u > 0",
        ),
    ],
)
def test_a_formula_that_is_understood_in_full_is_still_refuted(formula, assume):
    assert finding_for(formula, assume).verdict == "refuted"
