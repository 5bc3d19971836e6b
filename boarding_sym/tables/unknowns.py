"""The order in which the unknowns of a row are found, and those that must be found together."""

from collections.abc import Iterable, Mapping

from boarding_sym.errors import InputError
from boarding_sym.evaluation.functions.advice import advice_on
from boarding_sym.evaluation.solving.unknown import Unknown

MAX_SYSTEM = 8


def _reached(letters: Iterable[str], unknowns: Mapping[str, Unknown]) -> list[str]:
    """The unknowns among the letters, and all on which these depend."""
    found = sorted(unknowns.keys() & letters)
    for letter in found:
        found += sorted(unknowns.keys() & unknowns[letter].needs - set(found))
    return found


def with_systems(unknowns: Mapping[str, Unknown]) -> dict[str, Unknown]:
    """The unknowns, each with the system of those that depend on it as it does on them."""
    reach = {letter: _reached(unknown.needs, unknowns) for letter, unknown in unknowns.items()}
    marked = {}
    for letter, unknown in unknowns.items():
        system = tuple(x for x in unknowns if x in reach[letter] and letter in reach[x])
        names = " and ".join(unknowns[x].label for x in system)
        if (unknown.lower.letters | unknown.upper.letters).intersection(system):
            raise InputError(
                f"the bracket of {unknown.label} depends on itself; give it fixed ends"
            )
        if any(unknowns[x].goal != "root" for x in system):
            raise InputError(f"{names} depend on each other, which only those of --root may")
        if len(system) > MAX_SYSTEM:
            raise InputError(f"a system has at most {MAX_SYSTEM} equations")
        if not system and letter not in unknown.expression.letters:
            problem = f"the formula of --{unknown.goal} does not contain {unknown.label}"
            raise InputError(problem + advice_on(unknown.expression))
        marked[letter] = unknown._replace(system=system)
    return marked


def needed_for(letters: Iterable[str], unknowns: Mapping[str, Unknown]) -> tuple[Unknown, ...]:
    """Each after those that it needs, and the members of a system side by side."""

    def rank(letter: str) -> tuple[int, tuple[str, ...], str]:
        return len(_reached([letter], unknowns)), unknowns[letter].system, letter

    return tuple(unknowns[letter] for letter in sorted(_reached(letters, unknowns), key=rank))
