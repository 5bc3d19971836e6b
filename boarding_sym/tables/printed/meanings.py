"""The formulas that the header of a series may stand for. The entries then say which it does."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from boarding_sym.documents.items import Cell
from boarding_sym.errors import InputError
from boarding_sym.reading.formula import ReadError, read_formula
from boarding_sym.reading.layout import lay_out, walk
from boarding_sym.reading.names import full_name
from boarding_sym.tables.printed.layouts import Series
from boarding_sym.tree import STATEMENTS, Node, call, constant, is_plain, number
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.preparing.setting import read_setting

MAX_ATTEMPTS = 40  # sets of definitions, for one formula
MAX_MEANINGS = 12

_DEGREE = Node("div", (constant("pi"), number(180)))
_CIRCULAR = frozenset("sin cos tan cot sec csc".split())

# The document's equations for a name, the likeliest first.
LookUp = Callable[[str], Sequence[str]]


class Meaning(NamedTuple):
    """``premises`` are the document's equations that it rests on."""

    formula: str
    tree: Node
    premises: tuple[str, ...] = ()
    convention: str = ""
    is_explicit: bool = True  # the header and the directives say all of it


def meanings(series: Series, stated: Claim, look_up: LookUp) -> list[tuple[Cell, Meaning]]:
    """``stated`` has the directives in force. Each meaning comes with the cell that says it."""
    found: dict[Node, tuple[Cell, Meaning]] = {}
    for cell, header in series.heads:
        for formula in reversed(header.formulas):
            reader = _Reader(series, formula, stated, look_up)
            for tree, premises in filter(None, islice(reader.readings(()), MAX_ATTEMPTS)):
                if cell.span > 1 and series.parameters and not reader.uses_parameters(premises):
                    continue
                is_explicit = not premises and not header.has_words
                for convention, variant in _conventions(tree, " ".join((formula, *premises))):
                    meaning = Meaning(formula, variant, premises, convention, is_explicit)
                    found.setdefault(variant, (cell, meaning))
    return list(found.values())[:MAX_MEANINGS]


class _Reader(NamedTuple):
    series: Series
    formula: str
    stated: Claim
    look_up: LookUp

    def tree(self, premises: tuple[str, ...], parameters: dict[str, str]) -> Node | None:
        letters = self.series.arguments
        declare = (*self.stated.declare, *(f"{letter}: variable" for letter in letters))
        try:
            define = (*self.stated.define, *premises, *map(" = ".join, parameters.items()))
            setting = read_setting((), define, declare, self.stated.handbook)
            free = {name: d for name, d in setting.definitions.items() if name not in letters}
            setting = type(setting)(setting.notation, (), free)
            tree = setting.expand(read_formula(self.formula, setting.notation))
        except (ReadError, InputError):
            return None
        return tree if is_plain(tree) and tree.op not in STATEMENTS else None

    def uses_parameters(self, premises: tuple[str, ...]) -> bool:
        return self.tree(premises, {}) != self.tree(premises, self.series.parameters)

    def readings(self, premises: tuple[str, ...]) -> Iterator[tuple[Node, tuple[str, ...]] | None]:
        """One item for each attempt, so that the caller can bound the work."""
        tree = self.tree(premises, self.series.parameters)
        if tree is None:
            yield None
            return
        unknown = {node.name for node in tree.walk() if node.op == "apply"}
        missing = sorted(unknown) + sorted(tree.letters - self.series.arguments.keys())
        # A name that is defined by the columns after it would blame each for the other's typo.
        columns = [self.series.arguments.get(letter, -1) for letter in tree.letters]
        is_usable = self.series.may_mean(tree) and (
            not premises or max(columns) < self.series.column
        )
        yield (tree, premises) if is_usable and not missing else None
        # With nothing missing, the author may still have a W(x) or an F_n of their own.
        for name in missing[:1] or (() if premises else _names_in(self.formula)):
            if name not in self.series.arguments:
                for equation in self.look_up(name):
                    if equation not in premises:
                        yield from self.readings((*premises, equation))


def _names_in(formula: str) -> list[str]:
    names = (full_name(item) for row in walk(lay_out(formula)) for item in row)
    return list(dict.fromkeys(name for name in names if name))


def _conventions(tree: Node, typed: str) -> Iterator[tuple[str, Node]]:
    yield "", tree
    yield "angles in degrees", tree.rewrite(_in_degrees)
    for base in (10, 2) if re.search(r"log(?!_)", typed) else ():
        scale = call("log", number(base))
        yield f"logarithms to base {base}", _with_logarithms_over(tree, scale)


def _in_degrees(node: Node) -> Node:
    if node.op == "call" and node.name in _CIRCULAR:
        return node.with_args(Node("mul", (node.args[0], _DEGREE)))
    is_inverse = node.op == "call" and node.name[0] == "a" and node.name[1:] in _CIRCULAR
    return Node("div", (node, _DEGREE)) if is_inverse else node


def _with_logarithms_over(tree: Node, scale: Node) -> Node:
    return tree.rewrite(
        lambda n: Node("div", (n, scale)) if (n.op, n.name) == ("call", "log") else n
    )
