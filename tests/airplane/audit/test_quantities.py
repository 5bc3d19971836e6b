import flint
import numpy as np
import pytest

from boarding_sym import InputError
from boarding_sym.airplane.audit.conjecture import count_convex_stretches
from boarding_sym.airplane.audit.quantities import derived_quantity

# On the process that derives the whole model for the audit.
pytestmark = pytest.mark.xdist_group("audit")


def ball(name, *arguments):
    with flint.ctx.workprec(200):
        return flint.arb(f"[{derived_quantity(name, arguments).name}]")


def test_the_meeting_point_is_the_optimum_found_by_another_method():
    meeting, optimum = ball("first_meeting", "4"), ball("optimal_cut", "4", "2", "1")
    assert meeting.overlaps(optimum)
    assert max(meeting.rad(), optimum.rad()) < 1e-38


def test_arguments_replace_the_letters_all_at_once():
    assert derived_quantity("edge_length").letters == {"q_0", "q_1", "k"}
    assert derived_quantity("edge_length", ("0", "q_0/x", "k")).letters == {"q_0", "x", "k"}


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("corner_lenght", (), "did you mean"),
        ("tangent_entry", ("1", "2"), r"takes \(k\)"),
        ("optimal_ratio", (), r"takes \(k, groups\)"),
        ("optimal_ratio", ("2", "1000"), "groups"),
        ("optimal_cut", ("2", "3", "3"), "cut"),
        ("optimal_ratio", ("-1", "2"), "k"),
        ("published_ratio", ("2", "5"), "published"),
        ("meeting_gap", ("4", "1"), "groups"),
        ("first_meeting", ("1/2",), "do not tie"),
        ("second_meeting", ("0",), "do not tie"),
    ],
)
def test_bad_references_are_refused(name, arguments, message):
    with pytest.raises(InputError, match=message):
        derived_quantity(name, arguments)


def test_a_corner_is_no_convex_stretch_but_a_bend_is():
    x = np.linspace(0, 1, 500)
    assert count_convex_stretches(abs(x - 1 / 3) - x**2) == 0
    assert count_convex_stretches(np.sin(4 * np.pi * x)) == 2
