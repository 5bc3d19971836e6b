"""What the shape of a line says before anything is evaluated."""

import pytest

from boarding_sym.proofreading.following.uncancelled import stuck_names
from boarding_sym.reading.formula import Notation, read_formula
from boarding_sym.semantics.shapes import step_of


@pytest.mark.parametrize(
    ("line", "premises", "stuck"),
    [
        ("(a + b)^2 = a^2 + 2ab + c^2", [], {"c"}),
        ("a + b = c + a", ["c = b"], set()),
        ("a + b = c + a", ["c = b + w"], {"w"}),
        (r"\frac{d}{dx} (x^2 + c) = 2x", [], set()),
        (r"\frac{d}{dx} y = 2x", ["y = x^2 + c"], set()),
        (r"0 \cdot c = a - a", [], set()),
        ("(-1)^{2n} a = a", [], set()),
    ],
)
def test_a_lone_name_is_stuck_unless_an_operation_may_drop_it(line, premises, stuck):
    tree, *given = (read_formula(text, Notation()) for text in (line, *premises))
    assert stuck_names(tree, given, frozenset()) == stuck


@pytest.mark.parametrize(
    ("line", "step"),
    [
        (r"\frac{(1 + a) P^2 v}{b} = \frac{(1 + a) P v}{b}", ["P^2", "P"]),
        ("a + b c + d = d + a + w", ["b c", "w"]),
        (r"\sin(a + b) = \cos(a - b)", [r"\sin(a + b)", r"\cos(a - b)"]),
        ("a b + c = c + b a", []),
    ],
)
def test_a_step_leaves_out_what_is_carried_along(line, step):
    sides = read_formula(line, Notation()).args
    assert step_of(*sides) == [read_formula(part, Notation()) for part in step]
