"""Where an argument ends, and when a bracket after a function is none."""

import pytest

from boarding_sym.reading.formula import Notation, read_formula, read_with_doubts

FUNCTIONS = Notation(functions=frozenset("fguv"))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (r"\operatorname{sn}u", r"\operatorname{cn}u"),
        (r"\mathrm{sn}\,u", r"\mathrm{cn}\,u"),
        (r"\operatorname{ber}_\nu x", r"\operatorname{ber}_\nu' x"),
        (r"\sin x", r"\operatorname{foo} x"),
        (r"\sin x", "J_0(2x)"),
        (r"\ln x", r"\Gamma(x + 1)"),
    ],
)
def test_an_argument_without_brackets_ends_at_the_next_function(first, second):
    assert read_formula(f"{first} {second}").args == (read_formula(first), read_formula(second))


@pytest.mark.parametrize(
    ("term", "is_product"),
    [
        (r"u\left(\partial_x v\right)", True),
        (r"u(\frac{dv}{dx})", True),
        ("u(v')", True),
        ("u'(1 + 2u)", True),
        ("u(x + 1)", False),
        ("f(g'(x))", False),
    ],
)
def test_a_bracket_after_a_function_that_stands_for_its_value_is_a_doubt(term, is_product):
    reading = read_with_doubts(f"{term} = u v", FUNCTIONS)
    assert (reading.tree.args[0].op == "mul") == is_product
    assert [d.answer for d in reading.doubts if d.kind == "bracket"] == [not is_product]


@pytest.mark.parametrize("term", ["u(x)", "u(x + 1, t)", "f(x + 1)", "f(g(x))"])
def test_a_plain_application_is_no_doubt(term):
    reading = read_with_doubts(f"{term} = u v", FUNCTIONS)
    assert reading.tree.args[0].op == "apply"
    assert "bracket" not in {doubt.kind for doubt in reading.doubts}
