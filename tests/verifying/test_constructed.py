"""Claims whose truth is known by construction, aimed at kinks, jumps and special parameters.

The environment variable CLAIMS sets how many pairs each family builds, for a long run.
"""

import os
import random

import pytest

PAIRS = int(os.environ.get("CLAIMS", "3"))


def kink_under_an_integral(a, b, c):
    claim = rf"\frac{{d^2}}{{dx^2}} \int_0^{{{a}}} {b} |x - t| \, dt = "
    return claim + f"{2 * b}", claim + "0", f"0 < x < {a}"


def kink_in_a_narrow_place(a, b, c):
    claim = rf"|x - {a}| + |x - {a} - 10^{{-{b}}}| "
    return claim + rf"\ge 10^{{-{b}}}", claim + rf"= |2x - {2 * a} - 10^{{-{b}}}|", "x > 0"


def floor_of_a_shift(a, b, c):
    claim = rf"\lfloor {a} x + {b} \rfloor = "
    true, false = rf"\lfloor {a} x \rfloor + {b}", rf"\lceil {a} x \rceil + {b - 1}"
    return claim + true, claim + false, "x > 0"


def complex_factor(a, b, c):
    claim = rf"|({a} i \omega)^2| "
    return claim + rf"= {a * a} \omega^2", claim + rf"\le {b * c}", r"\omega > 0"


def special_parameter(a, b, c):
    claim = rf"\lim_{{x \to 0}} \frac{{{b} x}}{{x + (p - {a})^2 + "
    return claim + f"{c}}} = 0", claim + "0} = 0", "p > 0"


def root_of_a_square(a, b, c):
    claim = rf"\sqrt{{(x - {a * b})^2}} = "
    return claim + f"|{a * b} - x|", claim + f"{a * b} - x", f"x < {a * b} + 10^{{-{c}}}"


def finite_sum(a, b, c):
    claim = rf"\sum_{{k=1}}^n ({a} k + {b}) = \frac{{{a} n (n + 1)}}{{2}} + {b} n"
    return claim, claim + rf" + \binom{{n}}{{{c + 3}}}", r"n \ge 1"


def integral_near_a_pole(a, b, c):
    true = rf"\int_{{{a + 1}}}^{{{a + 1 + b}}} \frac{{dx}}{{x - {a}}} = \ln {b + 1}"
    return true, rf"\int_{{{a - b}}}^{{{a + b}}} \frac{{dx}}{{x - {a}}} = 0", ""


def orthogonality(a, b, c):
    claim = rf"\int_0^{{2\pi}} \cos({a} x) \cos(n x) \, dx = "
    cases = rf"\begin{{cases}} \pi & n = {a} \\ 0 & n \ne {a} \end{{cases}}"
    return claim + cases, claim + "0", r"n \in \mathbb{N}"


FAMILIES = [
    kink_under_an_integral,
    kink_in_a_narrow_place,
    floor_of_a_shift,
    complex_factor,
    special_parameter,
    root_of_a_square,
    finite_sum,
    integral_near_a_pole,
    orthogonality,
]


@pytest.mark.parametrize("family", FAMILIES)
def test_no_verdict_is_the_opposite_of_the_truth(decide, family):
    pick, decided = random.Random(family.__name__), 0
    for _ in range(PAIRS):
        true, false, assume = family(*(pick.randint(2, 9) for _ in range(3)))
        held, failed = (decide(f"{each} @ {assume}".rstrip(" @")) for each in (true, false))
        assert held.verdict not in ("refuted", "unread"), held
        assert failed.verdict in ("refuted", "undecided"), failed
        decided += held.verdict.holds + (failed.verdict == "refuted")
    assert decided >= PAIRS
