"""Claims that fail only where whole numbers meet, or where a series stops converging."""

import pytest

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.series import MayDiverge
from boarding_sym.reading.formula import read_formula

POSITIVE = r" @ l, m, n, N \in \mathbb{N} @ l \ge 1, m \ge 1, n \ge 1"
COMPLEX = r" @ z, s \in \mathbb{C}"
GEOMETRIC = r"\sum_{n=0}^\infty z^n = \frac{1}{1-z}"
ETA = r"\sum_{n=1}^\infty (-1)^{n-1} n^{-s} = (1-2^{1-s})\zeta(s)"
TRIPLE = r"\int_0^{2\pi} \cos(lx)\cos(mx)\cos(nx)\,dx = 0"


@pytest.mark.parametrize(
    ("line", "meet"),
    [
        (TRIPLE + " @ l > m + 20, m > n + 9", lambda l, m, n: l == m + n),  # noqa: E741
        (r"\int_0^{2\pi} \cos(5mx)\cos(7nx)\,dx = 0", lambda m, n: 5 * m == 7 * n),
        (r"\int_0^{2\pi} e^{i(11m - 13n)x}\,dx = 0", lambda m, n: 11 * m == 13 * n),
        (r"\int_0^{2\pi} \cos^2(mx)\cos(nx)\,dx = 0 @ m > 20", lambda m, n: n == 2 * m),
        (r"\int_0^{2\pi} \cos(nx)\cos(37x)\cos(12x)\,dx = 0", lambda n: n in (25, 49)),
        (
            r"\sum_{k=0}^{N-1} e^{2\pi i k (m+n)/N} = 0 @ 50 < m < N, 70 < n < N",
            lambda m, n, N: m + n == N,
        ),
        (r"l^2 + m^2 \ne n^2", lambda l, m, n: l * l + m * m == n * n),  # noqa: E741
    ],
)
def test_a_claim_is_refuted_where_whole_numbers_meet(decide, line, meet):
    finding = decide(line + POSITIVE, prove=False)
    assert finding.verdict == "refuted"
    assert meet(**{name: int(value) for name, value in finding.counterexample.point.items()})


def test_orders_meet_as_frequencies_do(decide):
    line = r"\int_{-1}^1 P_m(x) P_{n+19}(x)\,dx = 0" + POSITIVE
    point = decide(line, prove=False, handbook="dlmf").counterexample.point
    assert int(point["m"]) == int(point["n"]) + 19


@pytest.mark.parametrize(
    "line",
    [
        GEOMETRIC + " @ |z| < 1.05",
        GEOMETRIC + r" @ |z| \le 1, z \ne 1",
        GEOMETRIC + r" @ |\Re z| < 0.8, |\Im z| < 0.8",
        r"\sum_{n=0}^\infty (zs)^n = \frac{1}{1-zs} @ |z| < 1, |s| < 1.1",
        r"\sum_{n=1}^\infty n^{-s} = \zeta(s) @ \Re s > 1/2",
        r"\sum_{n=0}^\infty x^n = \frac{1}{1-x} @ -1 \le x < 1",
        ETA + r" @ \Re s > -1",
    ],
)
def test_a_series_must_converge_on_its_stated_domain(conclude, line):
    finding = conclude(line + COMPLEX * ("x" not in line))
    assert finding.verdict == "undecided"
    assert finding.reason.startswith("one side appears to diverge at ")


@pytest.mark.parametrize(
    "line",
    [
        TRIPLE + POSITIVE + " @ l > m + n",
        r"l^3 + m^3 \ne n^3" + POSITIVE,
        GEOMETRIC + COMPLEX + " @ |z| < 1",
        ETA + COMPLEX + r" @ \Re s > 0",
        r"\sum_{n=0}^\infty a r^n = \frac{a}{1-r} @ a > 0",
    ],
)
def test_their_true_neighbours_still_hold(decide, line):
    assert decide(line, prove=False).verdict == "supported"


def test_an_integral_that_dies_out_slowly_is_not_said_to_diverge():
    tree = read_formula(r"\int_0^\infty t^{-1/64} \sin t\,dt")
    with pytest.raises(MayDiverge):
        new_evaluator(False).value(tree, {})
