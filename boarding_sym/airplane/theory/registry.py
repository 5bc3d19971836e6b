"""Every derived result, by name. Nothing is derived until it is asked for."""

import difflib
from functools import cache
from importlib import import_module

from boarding_sym.deriving.derivation import Derivation, Recipe
from boarding_sym.errors import InputError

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
    found: dict[str, Recipe] = {}
    for name in MODULES:
        module = import_module(f"boarding_sym.airplane.theory.{name}")
        for recipe in vars(module).values():
            if isinstance(recipe, Recipe) and found.setdefault(recipe.name, recipe) is not recipe:
                raise RuntimeError(f"two results are named {recipe.name}")
    return found


def derive(name: str) -> Derivation:
    """The derived result of this name: its SymPy expression, domain, steps and mpmath function.

    >>> derive("tangent_entry").expression
    (1 - 2*exp(-k))**2
    """
    if not isinstance(name, str):
        raise InputError(f"the name of a derivation is a string, not {type(name).__name__}")
    key = name.replace("-", "_")
    if key not in recipes():
        close = difflib.get_close_matches(key, recipes(), n=3)
        hint = f"did you mean {' or '.join(close)}?" if close else "`derive` alone lists them"
        raise InputError(f"no derivation is named {name!r}; {hint}")
    return recipes()[key]()
