"""Declared results by name."""

import difflib
from collections.abc import Iterable, Mapping
from types import ModuleType

from boarding_sym.deriving.record import Recipe
from boarding_sym.errors import InputError


class UnknownResult(InputError):
    """No result has this name."""


def recipes_in(modules: Iterable[ModuleType]) -> dict[str, Recipe]:
    """The results that the modules declare or import, in their order."""
    found: dict[str, Recipe] = {}
    for module in modules:
        for recipe in vars(module).values():
            if isinstance(recipe, Recipe):
                first = found.setdefault(recipe.name, recipe)
                if first.place != recipe.place:
                    raise InputError(
                        f"two results are named {recipe.name}: {first.place} and {recipe.place}"
                    )
    return found


def look_up(name: object, recipes: Mapping[str, Recipe]) -> Recipe:
    """Hyphens may stand for underscores."""
    if not isinstance(name, str):
        raise InputError(f"the name of a derivation is a string, not {type(name).__name__}")
    key = name.replace("-", "_")
    if key not in recipes:
        close = difflib.get_close_matches(key, recipes, n=3)
        hint = f"did you mean {' or '.join(close)}?" if close else "`derive` alone lists them"
        raise UnknownResult(f"no derivation is named {name!r}; {hint}")
    return recipes[key]
