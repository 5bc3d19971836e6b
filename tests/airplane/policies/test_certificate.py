import random
from fractions import Fraction

import pytest
from flint import arb, ctx

from boarding_sym import optimize
from boarding_sym.airplane.policies import certificate
from boarding_sym.airplane.policies.timing import enclose_time


# The manual's example, which is run too, certifies four groups at k = 2.
@pytest.mark.parametrize(
    ("k", "groups"),
    [*((k, 2) for k in ("4/3", 2, 3, 4)), (2, 3), (4, 3), (4, 4), ("0.96", 3), (40, 3)],
)
def test_optima_are_certified(k, groups):
    best = optimize(k, groups, certify=True)
    assert best.gap == Fraction(1, 10**6)
    assert best.optimality == ("proved" if groups == 2 else "certified")


@pytest.mark.parametrize(("k", "groups"), [(1, 2), (2, 3), (4, 3)])
def test_a_bound_above_the_optimum_is_never_certified(k, groups):
    ratio = arb(str(optimize(k, groups).ratio)) * (1 + 2e-6)
    assert not certificate.rule_out(Fraction(k), groups, ratio, Fraction(1, 10**6), lambda *_: None)


def test_a_search_that_runs_out_says_so(monkeypatch):
    monkeypatch.setattr(certificate, "MAX_BOXES", 10)
    best = optimize(2, 3, certify=True)
    assert (best.optimality, best.gap) == ("numerical search", None)
    assert "no certificate" in best.reason


def test_the_bound_over_a_box_holds_at_every_point_of_it():
    generator = random.Random(5)
    with ctx.workprec(96):
        for _ in range(150):
            k = Fraction(generator.randint(50, 500), 101)
            low = [generator.choice([0, 30, 500, 900]) for _ in range(4)]
            high = [least + generator.choice([2, 40, 300]) for least in low]
            sides = [(arb(least), arb(most)) for least, most in zip(low, high, strict=True)]
            point = [generator.randint(max(a, 1), b) for a, b in zip(low, high, strict=True)]
            time = enclose_time(k, list(map(Fraction, point))).time
            wild = certificate.Plan(0, tuple(arb(generator.random() // 0.2 / 5) for _ in range(3)))
            for plan in (wild, *certificate.propose(k, low, high)):
                assert (
                    not certificate.least_length(plan, sides, arb(k.numerator) / k.denominator)
                    > time
                )
