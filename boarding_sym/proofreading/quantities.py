"""References such as ``@name(4/3, 2)`` to quantities that the caller derives."""

import re
from collections.abc import Callable

from boarding_sym.errors import InputError, PrecisionError
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Definition

Provider = Callable[[str, tuple[str, ...]], Node]

_REFERENCE = r"@([A-Za-z]\w*)(?:\(((?:[^(){}]|\([^(){}]*\))*)\))?"
_MARKED_UP = re.compile(rf"\\(?:mathrm|text)\{{({_REFERENCE})\}}")


def no_quantities(name: str, arguments: tuple[str, ...]) -> Node:
    raise InputError(f"there is no derived quantity @{name}")


def without_markup(text: str) -> str:
    return _MARKED_UP.sub(r"\1", text)


def references_in(text: str) -> list[tuple[str, tuple[str, ...]]]:
    """The name and the arguments of everything in the text that looks like a reference."""
    return [_parts(reference) for reference in re.finditer(_REFERENCE, text)]


def _parts(reference: re.Match[str]) -> tuple[str, tuple[str, ...]]:
    arguments = reference[2].split(",") if reference[2] else []
    return reference[1], tuple(map(str.strip, arguments))


class Quantities:
    """To the formula reader a reference is one more letter, whose definition the provider gives."""

    def __init__(self, provider: Provider) -> None:
        self._provider = provider
        self._definitions: dict[str, Definition] = {}

    def marked_up(self, text: str) -> str:
        return re.sub(_REFERENCE, self._resolve, text)

    def definitions(self, *texts: str) -> tuple[Definition, ...]:
        """Those that marked-up texts refer to."""
        letters = dict.fromkeys(m[0] for text in texts for m in _MARKED_UP.finditer(text))
        return tuple(self._definitions[letter] for letter in letters if letter in self._definitions)

    def _resolve(self, reference: re.Match[str]) -> str:
        letter = rf"\mathrm{{{reference[0]}}}"
        if letter not in self._definitions:
            try:
                value = self._provider(*_parts(reference))
            except PrecisionError as error:
                raise InputError(f"{reference[0]}: {error}") from None
            self._definitions[letter] = Definition(read_formula(letter).name, value)
        return letter
