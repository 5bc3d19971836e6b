"""A claim with its premises."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

from boarding_sym import verify
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding
from boarding_sym.verifying.stages import first_finding, judge

LINES = Path(__file__).with_name("steps_cases.txt").read_text(encoding="utf-8").splitlines()


def listed(text):
    return tuple(filter(None, (part.strip() for part in text.split(" & "))))


def step(formula, premises, assume="", declare="", **options):
    claim = Claim(formula, listed(assume), (), listed(declare), premises=listed(premises))
    return first_finding(Claim(**{**vars(claim), "repair": False, **options}))


@pytest.mark.parametrize("line", LINES[1:], ids=range(2, len(LINES) + 1))
def test_a_true_step_holds_and_its_slip_is_refuted(line):
    verdict, right, wrong, premises, assume, declare = [*line.split(";;"), "", ""][:6]
    assert step(right.strip(), premises, assume, declare).verdict == verdict.strip()
    assert step(wrong.strip(), premises, assume, declare).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "premise", "verdict"),
    [
        ("f''(x_0) = 0", "f'(x_0) = 0", "refuted"),
        ("f''(x^*) = 0", "f'(x^*) = 0", "refuted"),
        ("f'(x_0) = 1", "f(x_0) = x_0", "refuted"),
        ("f'(a) = 0", "f(a) = 0", "undecided"),
        ("V''(q) = 0", "V'(q) = 0", "undecided"),
        ("f'(c) = g'(c)", "f(c) = g(c)", "undecided"),
        ("f'(c) = 1", "f(c) = c", "undecided"),
        ("g'(x_1) = 2x_1", "g(x_1) = x_1^2", "undecided"),
        ("f'(x) = g'(x)", "f(x) = g(x)", "proved"),
        ("u'(c) = 2c", "u(c) = c^2", "proved"),
    ],
)
def test_a_premise_at_one_point_is_not_differentiated(claim, premise, verdict):
    assert step(claim, premise).verdict == verdict


def test_induction_does_not_reach_before_the_start():
    premises = "a_{n+1} = a_n^2 & a_1 = 1"
    assert step("a_n = 1", premises, r"n \ge 1").verdict == "proved"
    assert step("a_n = 1", premises, r"n \ge 0").verdict != "proved"


def test_the_finding_names_the_premises_that_were_needed():
    premises = [r"T = 2\pi/\omega", r"E = \frac12 k A^2", r"\omega^2 = k/m"]
    finding = verify(r"T = 2\pi\sqrt{m/k}", [r"\omega > 0", "m > 0"], premises=premises)
    assert (finding.verdict, finding.is_step) == ("proved", True)
    assert finding.premises == (premises[0], premises[2])


def test_a_slip_is_repaired_under_the_premises():
    claim = Claim(r"v = \sqrt{gh}", ("v > 0", "m > 0"), premises=(r"\frac12 m v^2 = mgh",))
    *_, finding = (each for each in judge(claim) if isinstance(each, Finding))
    assert r"v = \sqrt{2gh}" in [repair.replace("2 g", "2g") for repair in finding.repairs]


def test_a_coefficient_that_may_vanish_is_not_divided_by():
    finding = step("y = z", "xy = xz")
    assert (finding.verdict, finding.counterexample.point["x"]) == ("refuted", "0")
    assert step("y = z", "xy = xz", r"x \ne 0").verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "premises", "reason"),
    [
        ("x = 1", "x > 0 & x < 0", "contradict each other"),
        ("x = 5", "x + y = 1 & x + y = 2", "contradict each other"),
        (r"y(t) = \cos t", "y''(t) + y(t) = 0", "2 more starting values would settle it"),
        ("y(t) = t^2/4", r"y'(t) = 2\sqrt{y(t)} \cdot \frac12 & y(0) = 0 & t \ge 0", "not smooth"),
        (r"V = S \cdot B", r"\Delta S = V & \Delta \cdot 1 = B", r"if \Delta is a factor"),
        ("y = 2c", "y = a/bc & a = 2b", "in a premise a/bc is a/(bc)"),
    ],
)
def test_an_undecided_step_says_what_is_missing(formula, premises, reason):
    finding = step(formula, premises)
    assert finding.verdict == "undecided"
    assert reason in finding.reason


def test_a_refutation_names_a_letter_that_is_still_free():
    finding = step(r"T = 2\pi\sqrt{m/k}", r"T = 2\pi/\omega")
    assert "k and m are still free: no premise gives a value" in finding.notes


def test_an_unreadable_premise_is_named():
    finding = step("x = 1", r"x + \frac{1")
    assert finding.verdict == "unread"
    assert r"the premise 'x + \frac{1'" in finding.reason


def test_linear_systems_are_judged_as_cramers_rule_says():
    rng = random.Random(8)
    for _ in range(12):
        a, b, c, d = rng.sample(range(2, 12), 4)
        if a * d == b * c:
            continue
        premises = f"{a} k x + {b} y = u & {c} k x + {d} y = v"
        slip = rng.choice((0, 0, 1))
        formula = rf"x = \frac{{{d} u - {b + slip} v}}{{({a * d - b * c}) k}}"
        finding = step(formula, premises, "k > 0")
        assert finding.verdict == ("refuted" if slip else "proved")
        if slip:
            at = {name: Fraction(value) for name, value in finding.counterexample.point.items()}
            assert abs(a * at["k"] * at["x"] + b * at["y"] - at["u"]) < 1e-15
            assert abs(c * at["k"] * at["x"] + d * at["y"] - at["v"]) < 1e-15


def test_the_proof_tells_what_was_done_to_the_premises():
    finding = step(r"\frac{dy}{dx} = -\frac{x}{y}", "x^2 + y^2 = 1", explain=True)
    assert str(finding.proof[0]).startswith("Differentiating a premise by $x$ gives")
    finding = step("a_n = 2^n", "a_{n+1} = 2 a_n & a_0 = 1", explain=True)
    assert str(finding.proof[-1]) == "By induction on $n$, the recurrence has no other solution."
