"""Every derived result, by name. Nothing is derived until it is asked for."""

from functools import cache
from importlib import import_module

from boarding_sym.deriving.catalogue import look_up, recipes_in
from boarding_sym.deriving.record import Derivation, Recipe
from boarding_sym.evaluation.lock import own_precision

# The modules of this package that declare results, in reading order.
MODULES = (
    "geodesics",
    "corner",
    "last_cell",
    "crossing",
    "case_rule",
    "cited",
    "passage",
    "optima",
)


@cache
def recipes() -> dict[str, Recipe]:
    with own_precision():
        return recipes_in(import_module(f"{__package__}.{name}") for name in MODULES)


def derive(name: str) -> Derivation:
    """The derived result of this name: its SymPy expression, domain, steps and mpmath function.

    >>> derive("tangent_entry").expression
    (1 - 2*exp(-k))**2
    """
    return look_up(name, recipes())()
