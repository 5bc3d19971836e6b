"""All that a claim says apart from its formula: assumptions, definitions and declarations."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

from boarding_sym.errors import InputError
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import BINDERS, STATEMENTS, Node, conjuncts, constant
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.preparing.definitions import (
    Expander,
    as_definition,
    declared_notation,
    read_definition,
    with_defined_names,
    with_partials_at_points,
)
from boarding_sym.verifying.preparing.primes import resolve_dependence, resolve_primes

_LETTER_OF_CONSTANT = {"e": "e", "i": "i", "gamma": r"\gamma"}


class UnreadAssumption(InputError):
    """A handbook's constraint is no fault of the user's, and only leaves the claim undecided."""


@dataclass(frozen=True)
class Setting:
    notation: Notation
    assumptions: tuple[Node, ...]
    definitions: dict[str, Definition]

    def for_calculus_in(self, tree: Node) -> "Setting":
        """Assuming y = x^2 defines y, where the formula differentiates or integrates in x."""
        bound = {
            node.args[1].name
            for node in tree.walk()
            if node.op in BINDERS or "derivative" in node.op
        }
        kept, definitions = [], dict(self.definitions)
        for condition in (
            part for assumption in self.assumptions for part in conjuncts(assumption)
        ):
            left, right = condition.args if condition.name == "=" else (condition, condition)
            depends = right.letters & bound or (right.letters and "prime" in tree.ops)
            if left.op == "symbol" and depends and left.name not in {*definitions, *right.letters}:
                definitions[left.name] = Definition(left.name, right)
            else:
                kept.append(condition)
        return Setting(self.notation, tuple(kept), definitions)

    def expand(self, tree: Node) -> Node:
        """The tree with its defined names replaced and its primes resolved."""
        named = resolve_primes(tree, frozenset(self.definitions))
        return resolve_dependence(Expander(self.definitions).expand(named))


@lru_cache(maxsize=64)
def read_setting(
    assume: tuple[str | Node, ...],
    define: tuple[str | Node | Definition, ...],
    declare: tuple[str, ...],
    handbook: str = "",
) -> Setting:
    with _reading("a definition"):
        entries = [as_definition(entry) if isinstance(entry, Node) else entry for entry in define]
        notation = with_defined_names(declared_notation(declare), entries)
    notation = replace(notation, handbook=handbook)
    notation = with_assumed_letters(notation, _read_assumptions(assume, notation))
    definitions = {}
    for entry in entries:
        with _reading(f"the definition '{entry}'"):
            definition = read_definition(entry, notation)
        definitions[definition.name] = definition
    trees = (with_partials_at_points(t, definitions) for t in _read_assumptions(assume, notation))
    return Setting(notation, tuple(trees), definitions)


@contextmanager
def _reading(what: str, failure: type[InputError] = InputError) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        raise failure(f"{what} is not understood: {error}") from None


def _read_assumptions(texts: Iterable[str | Node], notation: Notation) -> Iterator[Node]:
    for text in texts:
        if isinstance(text, Node) and text.op in STATEMENTS:
            yield text
            continue
        text = text if isinstance(text, str) else to_latex(text)
        with _reading(f"the assumption '{text}'", UnreadAssumption):
            tree = read_formula(text, notation)
            has_a_range = tree.name == "if" and "apply" in tree.ops  # f(x) > 0 for x > 0
            if tree.op not in STATEMENTS or (tree.ops & {"iff", "implies"} and not has_a_range):
                raise ReadError("a condition such as x > 0 is expected", 0)
            if tree.name == "to" and tree.args[0].op in ("div", "mul", "add"):
                raise ReadError("only a letter can tend to a limit", 0)
        yield tree


def with_assumed_letters(notation: Notation, assumptions: Iterable[Node]) -> Notation:
    """A letter that is constrained is a variable, and one with a real part is complex."""
    variables, complex_letters = set(notation.variables), set(notation.complex_letters)
    conditions = [part for tree in assumptions for part in conjuncts(tree)]
    for condition in conditions:
        variables |= condition.letters | _constrained_constants(condition)
        for node in condition.walk():
            if (node.op, node.name) in (
                ("member", "C"),
                ("call", "re"),
                ("call", "im"),
                ("call", "arg"),
            ):
                complex_letters |= node.letters
    for name, value in (each.args for each in conditions if each.name == "="):
        if name.name in complex_letters and constant("i") not in value.walk():
            complex_letters |= value.letters  # unlike the x and y of z = x + iy
    variables -= notation.constants | notation.functions
    return replace(
        notation, variables=frozenset(variables), complex_letters=frozenset(complex_letters)
    )


def _constrained_constants(condition: Node) -> set[str]:
    """e is a variable in 0 < e < 1 and in e = c/a, but not in x > e."""
    sides = condition.args
    if condition.name == "=":
        sides = sides[:1]
    elif condition.letters:
        return set()
    names = (side.name for side in sides if side.op == "constant")
    return {_LETTER_OF_CONSTANT[name] for name in names if name in _LETTER_OF_CONSTANT}
