"""Definitions and declarations, and their expansion in a tree."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from boarding_sym.errors import InputError
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.reading.layout import lay_out, walk
from boarding_sym.reading.names import base_name, full_name, is_mark, script
from boarding_sym.tree import BINDERS, Node, derivative_at, fresh_symbol, number, symbol
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.kinds.roles import read_roles

_AMBIGUOUS_LETTERS = frozenset(["e", "i", "d", r"\gamma", r"\pi"])
_APPLIED_PARTIAL = r"\frac{\partial □}{\partial □}("


def declared_notation(declarations: Iterable[str]) -> Notation:
    """From entries such as ``e: variable`` or ``A, B: matrix``. The last for a name counts."""
    roles = read_roles(declarations)

    def names(*nouns: str) -> frozenset[str]:
        return frozenset(name for name, role in roles.items() if not role.words.isdisjoint(nouns))

    return Notation(
        functions=names("function") | {f"{name}_" for name in names("array")},
        variables=names("variable"),
        constants=names("constant", "standard"),
        vectors=names("vector", "matrix"),
        random=names("random"),
    )


def _defined_name(entry: str | Definition) -> tuple[str, bool]:
    """The name on the left of a definition, and whether it takes arguments."""
    if isinstance(entry, Definition):
        return entry.name, bool(entry.parameters)
    row = lay_out(entry)
    name = full_name(row[0]) if len(row) > 2 else None
    if name is None:
        raise ReadError("a definition starts with a name and an equals sign", 0)
    head = row[0]
    if row[1].is_fence("()"):
        return name + (script("^", head.sup) if head.sup and not is_mark(head.sup) else ""), True
    index = base_name(head.sub[0]) if head.sub and len(head.sub) == 1 else None
    if index and any(base_name(item) == index for inner in walk(row[2:]) for item in inner):
        return f"{base_name(head)}_", True
    return name, False


def with_defined_names(notation: Notation, entries: Iterable[str | Definition]) -> Notation:
    """A defined plain letter stays open to context: Q(k) may just recall what Q depends on."""
    takes_arguments = dict(map(_defined_name, entries))
    functions = {name for name, takes in takes_arguments.items() if takes}
    values = takes_arguments.keys() - functions
    plain = {name for name in values if re.fullmatch(r"\w|\\\w+(\^\*)?", name)} - _AMBIGUOUS_LETTERS
    return replace(
        notation,
        functions=notation.functions | functions,
        variables=notation.variables | (values - plain),
    )


def read_definition(entry: str | Definition, notation: Notation) -> Definition:
    return entry if isinstance(entry, Definition) else as_definition(read_formula(entry, notation))


def as_definition(tree: Node) -> Definition:
    if tree.op == "relation" and tree.name in ("=", "define"):
        head, body = tree.args
        if head.op in ("symbol", "apply") and all(arg.op == "symbol" for arg in head.args):
            return Definition(head.name, body, tuple(arg.name for arg in head.args))
    raise ReadError("a definition is a name, or a function of letters, equal to an expression", 0)


def with_partials_at_points(tree: Node, definitions: Mapping[str, Definition]) -> Node:
    """After L(x, y) = ..., the ∂L/∂x of L(a, b) is by the first argument, at that point."""

    def at_its_point(node: Node) -> Node:
        if node.op == "opaque" and node.name.startswith(_APPLIED_PARTIAL):
            (function, variable, *point), order = node.args, number(1)
        elif node.op == "derivative" and node.name.startswith("partial"):
            (function, variable, order), point = node.args, [*node.args[0].args]
            if function.op != "apply" or variable.name in function.letters:
                return node
        else:
            return node
        definition = definitions.get(function.name)
        parameters = definition.parameters if definition else ()
        if variable.name not in parameters or len(point) != len(parameters):
            return node
        place, dummy = parameters.index(variable.name), fresh_symbol(node.letters)
        value, point[place] = point[place], dummy
        slope = Node("derivative", (Node("apply", tuple(point), function.name), dummy, order))
        return Node("at", (slope, dummy, value), span=node.span)

    return tree.rewrite(at_its_point) if definitions else tree


class Expander:
    """Replaces defined names. Under d/dx or an integral in x, the letter x keeps its place."""

    def __init__(self, definitions: Mapping[str, Definition]) -> None:
        self.definitions = definitions
        self._open: list[str] = []

    def expand(self, node: Node, hidden: frozenset[str] = frozenset()) -> Node:
        if not self.definitions:
            return node
        definition = self.definitions.get(node.name) if node.op in ("symbol", "apply") else None
        if definition and node.name not in hidden:
            return self._use(definition, node, hidden)
        if node.op == "prime" and node.args[0].op == "symbol" and node.args[0].name not in hidden:
            primed = self.definitions.get(node.args[0].name)
            if primed and len(primed.parameters) == 1:  # after y(q) = ..., y' is dy/dq
                by = symbol(primed.parameters[0]), number(int(node.name))
                node = Node("derivative", (node.args[0], *by), span=node.span)
        if node.name == "primes" and node.args[0].name in self.definitions:
            # The argument may also be a parameter of the definition, as in f'(mu).
            node = derivative_at(node.args[0], node.args[2])
        if node.op not in BINDERS and "derivative" not in node.op:
            return node.with_args(*(self.expand(arg, hidden) for arg in node.args))
        body, variable, *rest = node.args
        inner = self.expand(body, hidden | {variable.name})
        node = node.with_args(inner, variable, *(self.expand(arg, hidden) for arg in rest))
        if node.op in BINDERS or variable.name not in self.definitions.keys() - hidden:
            return node
        return Node("at", (node, variable, self.expand(variable, hidden)), span=node.span)

    def _use(self, definition: Definition, node: Node, hidden: frozenset[str]) -> Node:
        arguments = [
            self.expand(a, hidden) for a in node.args or map(symbol, definition.parameters)
        ]
        if len(arguments) != len(definition.parameters):
            return node.with_args(*arguments)
        if definition.name in self._open:
            raise InputError(f"the definition of {definition.name} is circular")
        self._open.append(definition.name)
        body = self.expand(definition.body, hidden | set(definition.parameters))
        self._open.pop()
        body = body.substitute(dict(zip(definition.parameters, arguments, strict=True)))
        return replace(as_exact(body), span=node.span)


def as_exact(value: Node) -> Node:
    """A 0.5 that stands in for a letter is exact, and must not pass for a rounded decimal."""
    is_literal = not value.letters and value.op in ("number", "neg", "div", "mul")
    return Node("add", (value, number(0))) if is_literal else value
