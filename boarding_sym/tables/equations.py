"""Differential equations and recurrences among the definitions, read into defined functions."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from boarding_sym.errors import InputError
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.reading.layout import lay_out
from boarding_sym.reading.names import full_name
from boarding_sym.tables.differential import DifferentialEquations, differentiated, undotted
from boarding_sym.tables.sequences import sequence_definitions
from boarding_sym.tree import Node, number
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.preparing.definitions import Expander
from boarding_sym.verifying.preparing.setting import Setting

_LETTER = r"\\[A-Za-z]+|[A-Za-z]"
_SCRIPT = r"_(?:\w|\{[^{}]*\}|\\[A-Za-z]+)"
_ARGUMENT = r"(?:\\left)?\((?:[^()=]|\([^()=]*\))*\)"
_FUNCTION = re.compile(rf"\s*((?:{_LETTER})(?:{_SCRIPT})?)\s*{_ARGUMENT}\s*:?=")
_SEQUENCE = re.compile(rf"\s*({_LETTER})_\s*(?:\d|\{{\s*-?\d+\s*\}})\s*:?=")
_RECURRENCE = re.compile(
    rf"\s*({_LETTER})_\{{?([a-z])(?:\s*\+\s*\d+)?\}}?\s*=.*(?<![A-Za-z])\1_\{{?\2(?![A-Za-z])"
)
_TOKEN = re.compile(r"\\begin|\\end|\\.|.", re.DOTALL)


class Equations(NamedTuple):
    """``definitions`` has the solutions, and the texts of the ordinary definitions."""

    definitions: tuple[str | Definition, ...]
    differential: DifferentialEquations | None

    def expand(self, tree: Node, setting: Setting) -> Node:
        if not self.differential:
            return setting.expand(tree)
        expanded = setting.expand(undotted(tree, self.differential.names))
        self.differential.check_use(expanded)
        return expanded


def read_equations(
    texts: Sequence[str], setting_with: Callable[..., Setting], letters: Sequence[str]
) -> Equations | None:
    """None if all the definitions are ordinary. ``letters`` are those that get values."""
    statements = [part for text in texts for part in _statements(text)]
    names, solved = _solved_names(statements, setting_with().notation)
    if not names:
        if unstarted := next(filter(None, map(_RECURRENCE.match, statements)), None):
            example = f"{unstarted[1]}_0 = 1"
            raise InputError(f"'{unstarted.string}' needs a starting value, as in '{example}'")
        return None
    ordinary = [text for text in statements if text not in solved]
    if clash := names.intersection(letters):
        raise InputError(f"{min(clash)} is given values twice")
    setting = setting_with(*(Definition(name, number(0), ("x",)) for name in names), *ordinary)
    expander = Expander({k: v for k, v in setting.definitions.items() if k not in names})
    trees = {text: _read(text, setting.notation) for text in solved}
    functions = frozenset().union(*map(differentiated, trees.values())) & names
    for text, tree in trees.items():
        if _has_bare_functions(tree, functions):
            notation = setting.notation
            bare = replace(notation, functions=notation.functions - functions)
            tree = _read(text, replace(bare, variables=bare.variables | functions))
        trees[text] = expander.expand(tree)
    of_functions = {text: tree for text, tree in trees.items() if _mentioned(tree, functions)}
    of_sequences = {text: tree for text, tree in trees.items() if text not in of_functions}
    differential = DifferentialEquations(functions, of_functions, letters) if functions else None
    definitions = differential.definitions() if differential else []
    definitions += sequence_definitions(names - functions, of_sequences)
    return Equations((*definitions, *ordinary), differential)


def _statements(text: str) -> list[str]:
    """The equations of a list such as ``y' = y, y(0) = 1``."""
    parts, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("(", "[", "{", r"\{", r"\begin")) - (
            token in (")", "]", "}", r"\}", r"\end")
        )
        if token in ",;" and not depth:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts] if all("=" in part for part in parts) else [text]


def _read(text: str, notation: Notation) -> Node:
    try:
        tree = read_formula(text, notation)
    except ReadError as error:
        raise InputError(f"the definition '{text}' is not understood: {error}") from None
    if tree.op != "relation" or tree.name not in ("=", "define"):
        raise InputError(f"the definition '{text}' must be one equation")
    return tree


def _has_bare_functions(equation: Node, names: frozenset[str]) -> bool:
    """Whether a bracket after one is a factor, as in y' = x(28 - z), where none is written x(t)."""
    uses = [n for n in equation.walk() if n.op == "apply" and n.name in names]
    places = (place for use in uses for place in use.args)
    is_factor = (p.letters and (p.op != "symbol" or p.name in names) for p in places)
    return bool(uses) and uses[0] not in equation.args[0].walk() and all(is_factor)


def _started_names(statements: Sequence[str]) -> Iterator[str]:
    """Those that may be given a starting value, as y in y(0) = 1 and a_ in a_0 = 1."""
    for text in statements:
        if match := _FUNCTION.match(text) or _SEQUENCE.match(text):
            try:
                name = full_name(lay_out(match[1])[0])
            except (ReadError, IndexError):
                continue
            if name:
                yield name + "_" * (match.re is _SEQUENCE)


def _solved_names(
    statements: Sequence[str], notation: Notation
) -> tuple[frozenset[str], list[str]]:
    """The functions and sequences that no ordinary definition gives, and the statements on them."""
    started = frozenset(_started_names(statements))
    notation = replace(notation, functions=notation.functions | started)
    sides: dict[str, tuple[Node, ...]] = {}
    for text in statements:
        try:
            sides[text] = _read(text, notation).args
        except InputError:
            if started:
                sides[text] = ()  # the reader of definitions will say what is wrong
    found: set[str] = set()
    for text, (left, right) in ((text, pair) for text, pair in sides.items() if pair):
        is_head = left.op in ("symbol", "apply") and all(a.op == "symbol" for a in left.args)
        if left.op == "apply" and left.name.endswith("_") and not left.letters:
            continue  # a_0 = 1 alone defines a letter
        if is_head and not differentiated(left) & started:
            others = right.letters - left.letters
            uses = (n for n in right.walk() if n.op == "apply" and n.letters - others)
            earlier = {use.name for use in uses} & started
            is_recursive = left.name in earlier or (left.name.endswith("_") and earlier)
            found |= {left.name} & started if is_recursive else set()
        elif missing := differentiated(left) - started:
            name = min(missing)
            raise InputError(f"'{text}' needs a starting value, as in '{name}(0) = 1'")
        else:
            found |= _mentioned(left, started)
    names = frozenset(found)
    return names, [text for text, pair in sides.items() if pair and _is_about(pair, names)]


def _is_about(sides: tuple[Node, ...], names: frozenset[str]) -> bool:
    """E = y^2 only uses a solution, but 0 = y' + y is its equation."""
    left, right = sides
    return bool(_mentioned(left, names) or (left.op == "number" and _mentioned(right, names)))


def _mentioned(tree: Node, names: frozenset[str]) -> frozenset[str]:
    used = {node.name for node in tree.walk() if node.op in ("symbol", "apply")}
    return names & (used | differentiated(tree))
