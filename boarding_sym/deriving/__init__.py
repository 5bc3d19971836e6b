"""SymPy derivations with steps and domains, and their lambdified functions.

The names in ``__all__`` are public: they are all that a module of derivations needs.
"""

from boarding_sym.deriving.record import Derivation, Working, derivation
from boarding_sym.deriving.solving import (
    confirm,
    named,
    only,
    root_of_square,
    solve_for,
    solve_system,
)
from boarding_sym.evaluation.sympy_functions import known_function

__all__ = [
    "Derivation",
    "Working",
    "confirm",
    "derivation",
    "known_function",
    "named",
    "only",
    "root_of_square",
    "solve_for",
    "solve_system",
]
