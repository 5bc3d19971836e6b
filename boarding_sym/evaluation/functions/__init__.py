"""The known functions. One entry teaches the reader, the evaluator and the prover a function."""

from dataclasses import replace

from boarding_sym.evaluation.functions import (
    bessel,
    counting,
    elementary,
    gamma,
    integrals,
    orthogonal,
    zeta,
)
from boarding_sym.evaluation.functions.entry import NEGATIVE, NOT_A_NUMBER, Cuts, Function

__all__ = ["BY_LETTER", "BY_WORD", "FUNCTIONS", "NEGATIVE", "NOT_A_NUMBER", "Cuts", "Function"]

_FAMILIES = (elementary, gamma, integrals, zeta, bessel, counting, orthogonal)

_IN_LATEX = {
    "tan": "\\frac{\\sin x}{\\cos x}",
    "cot": "\\frac{\\cos x}{\\sin x}",
    "sec": "\\frac{1}{\\cos x}",
    "csc": "\\frac{1}{\\sin x}",
    "sinh": "\\frac{e^x - e^{-x}}{2}",
    "cosh": "\\frac{e^x + e^{-x}}{2}",
    "tanh": "\\frac{\\sinh x}{\\cosh x}",
    "coth": "\\frac{\\cosh x}{\\sinh x}",
    "sech": "\\frac{1}{\\cosh x}",
    "csch": "\\frac{1}{\\sinh x}",
    "acos": "\\frac{\\pi}{2} - \\arcsin x",
    "acot": "\\begin{cases} \\pi/2 & x = 0 \\\\ \\arctan\\frac1x & x \\ne 0 \\end{cases}",
    "asec": "\\arccos\\frac1x",
    "acsc": "\\arcsin\\frac1x",
    "asinh": "\\ln(x + \\sqrt{x^2+1})",
    "acosh": "\\ln(x + \\sqrt{x-1}\\sqrt{x+1})",
    "atanh": "\\frac{\\ln(1+x) - \\ln(1-x)}{2}",
    "acoth": "\\tanh^{-1}\\frac1x",
    "asech": "\\cosh^{-1}\\frac1x",
    "acsch": "\\sinh^{-1}\\frac1x",
    "max": "\\frac{a + x + |a - x|}{2}",
    "min": "\\frac{a + x - |a - x|}{2}",
    "factorial": "\\Gamma(x + 1)",
    "beta": "\\frac{\\Gamma(a)\\Gamma(x)}{\\Gamma(a + x)}",
    "erfc": "1 - \\operatorname{erf} x",
    "harmonic": "\\psi(x + 1) + \\gamma",
}
FUNCTIONS = {
    function.name: replace(function, definition=_IN_LATEX.get(function.name, ""))
    for family in _FAMILIES
    for function in family.ENTRIES
}
BY_WORD = {word: function for function in FUNCTIONS.values() for word in function.words.split()}
BY_LETTER = {(f.letter, f.subscripts, f.arity): f for f in FUNCTIONS.values() if f.letter}
