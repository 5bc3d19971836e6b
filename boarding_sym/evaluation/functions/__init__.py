"""The known functions. One entry teaches the reader, the evaluator and the prover a function."""

from boarding_sym.evaluation.functions import (
    angular,
    basic,
    bessel,
    confluent,
    counting,
    distributions,
    elementary,
    elliptic,
    gamma,
    hypergeometric,
    integrals,
    legendre,
    orthogonal,
    theta,
    zeta,
)
from boarding_sym.evaluation.functions.entry import NEGATIVE, NOT_A_NUMBER, Cuts, Function

__all__ = ["BY_LETTER", "BY_WORD", "FUNCTIONS", "NEGATIVE", "NOT_A_NUMBER", "Cuts", "Function"]

_FAMILIES = (
    elementary,
    gamma,
    integrals,
    zeta,
    bessel,
    counting,
    orthogonal,
    hypergeometric,
    confluent,
    legendre,
    elliptic,
    theta,
    basic,
    angular,
    distributions,
)

FUNCTIONS = {function.name: function for family in _FAMILIES for function in family.ENTRIES}
BY_WORD = {word: function for function in FUNCTIONS.values() for word in function.words.split()}
BY_LETTER = {(f.letter, f.subscripts, f.arity): f for f in FUNCTIONS.values() if f.letter}
