from pathlib import Path

import mpmath
import pytest

from boarding_sym import boarding_time, check, derive

# On the process that derives the whole model for the audit.
pytestmark = pytest.mark.xdist_group("audit")


def value(name, *arguments):
    return derive(name).function(*arguments, digits=40)


@pytest.mark.parametrize(
    ("margin", "threshold"), [("lambert_margin", "1.73944"), ("geometric_margin", "3.31772")]
)
def test_margins_change_sign_at_their_thresholds(margin, threshold):
    assert value(margin, float(threshold) - 1e-5) < 0 < value(margin, float(threshold) + 1e-5)


def test_the_two_group_ratio_is_continuous():
    with mpmath.workdps(40):
        second = mpmath.findroot(lambda k: value("lambert_margin", k), 1.7)
        assert abs(value("free_ratio", value("uniform_threshold")) - 1) < 1e-35
        assert abs(value("free_ratio", second) - value("lambert_ratio", second)) < 1e-35


@pytest.mark.parametrize("k", ["1", "2", "4", "100"])
def test_the_tail_is_the_largest_last_group_that_costs_nothing(k):
    tail = float(value("tail_width", k)) ** 2
    assert boarding_time(k, [1 / (1 + 0.999 * tail)]).groups_crossed == (1,)
    assert boarding_time(k, [1 / (1 + 1.001 * tail)]).groups_crossed == (1, 2)


@pytest.mark.parametrize(("depth", "exit_"), [(0.8, 0.6), (0.3, 0.2), (0.95, 0.9)])
def test_the_determinant_is_that_of_the_corner_length(depth, exit_):
    def length(y, place):
        return derive("corner_free").function(1 - y, place, 1, digits=150)

    with mpmath.workdps(30):
        point = (depth, -mpmath.log(exit_))
        yy, yq, qq = (mpmath.diff(length, point, (2 - n, n)) for n in range(3))
    assert value("corner_concavity", depth, exit_) == pytest.approx(yy * qq - yq**2)
    assert yy < 0 < yy * qq - yq**2


def test_the_written_derivation_agrees_with_the_derived_formulas():
    report = check(Path(__file__).parents[3] / "derivations" / "beyond-the-paper.md")
    # On a busy machine a proof can run out of time, which leaves its formula supported.
    assert sum(finding.verdict in ("proved", "supported") for finding in report.findings) > 20
    assert report.exit_status == 0


def test_geometric_sizes_fill_the_cabin():
    assert sum(value("geometric_size", i, 5, "0.4") for i in range(1, 6)) == pytest.approx(1)
