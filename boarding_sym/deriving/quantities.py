"""What ``@name`` and ``@name(4/3, x)`` stand for in a document, when the name is a result."""

from collections.abc import Callable, Iterable, Sequence

from boarding_sym.deriving.catalogue import UnknownResult
from boarding_sym.deriving.modules import UserModules
from boarding_sym.deriving.record import Derivation
from boarding_sym.errors import InputError
from boarding_sym.evaluation.symbolic import from_sympy
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node

Provider = Callable[[str, tuple[str, ...]], Node]


def with_modules(paths: Iterable[str], otherwise: Provider) -> Provider:
    """The results of the user's modules, which are loaded now, and then any other names."""
    modules = UserModules(paths)

    def provide(name: str, arguments: tuple[str, ...]) -> Node:
        if name in modules:
            return result_at(modules.derive(name), arguments)
        try:
            return otherwise(name, arguments)
        except UnknownResult:
            names = ", ".join(modules.recipes)
            raise InputError(f"no derivation is named {name!r}; --module has {names}") from None

    return provide


def result_at(result: Derivation, arguments: Sequence[str]) -> Node:
    """With no arguments, the result in its own letters."""
    try:
        expression = from_sympy(result.expression)
    except Unsupported as error:
        raise InputError(f"@{result.name} cannot be used in a formula: {error}") from None
    if not arguments:
        return expression
    if len(arguments) != len(result.parameters):
        names = ", ".join(map(str, result.parameters))
        raise InputError(f"@{result.name} takes ({names}), not {len(arguments)} arguments")
    letters = (from_sympy(letter).name for letter in result.parameters)
    return expression.substitute(dict(zip(letters, map(read_formula, arguments), strict=True)))
