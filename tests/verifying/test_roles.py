import pytest

from boarding_sym.errors import InputError
from boarding_sym.verifying.kinds.roles import read_roles
from boarding_sym.verifying.preparing.definitions import declared_notation


def test_a_declaration_takes_lists_plurals_and_adjectives():
    roles = read_roles(["A, B: positive-definite matrices", r"\beta: row vector", "B: variable"])
    assert roles["A"].words == {"definite", "matrix"}
    assert [roles[name].rank for name in ("A", r"\beta", "B")] == ["matrix", "row", "number"]


def test_the_reader_learns_the_roles():
    notation = declared_notation(["x: random vector", "a: array"])
    assert (notation.vectors, notation.random, notation.functions) == ({"x"}, {"x"}, {"a_"})


@pytest.mark.parametrize(
    "entry", ["A: symmetric", "A: purple matrix", "A: vector matrix", ": array"]
)
def test_a_bad_declaration_is_named(entry):
    with pytest.raises(InputError, match=entry):
        read_roles([entry])


def test_a_declared_matrix_does_not_commute(decide):
    assert not decide("AB = BA", declare=("A, B: matrix",)).verdict.holds
