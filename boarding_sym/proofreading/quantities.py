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
            arguments = reference[2].split(",") if reference[2] else []
            try:
                value = self._provider(reference[1], tuple(map(str.strip, arguments)))
            except PrecisionError as error:
                raise InputError(f"{reference[0]}: {error}") from None
            self._definitions[letter] = Definition(read_formula(letter).name, value)
        return letter
