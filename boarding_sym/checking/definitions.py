"""Definitions and declarations, and their expansion in a tree."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from boarding_sym.checking.claim import Definition
from boarding_sym.errors import InputError
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.reading.layout import lay_out
from boarding_sym.reading.names import base_name, full_name, is_mark, script, spell
from boarding_sym.tree import BINDERS, Node, derivative_at, number, symbol

AMBIGUOUS_LETTERS = frozenset(["e", "i", "d", r"\gamma", r"\pi"])
_ROLES = {
    "variable": "variables",
    "function": "functions",
    "constant": "constants",
    "standard": "constants",
}


def declared_notation(declarations: Iterable[str]) -> Notation:
    """From entries such as ``e: variable`` or ``f, g: function``."""
    names: dict[str, set[str]] = {role: set() for role in _ROLES.values()}
    for declaration in declarations:
        letters, _, role = (part.strip() for part in declaration.rpartition(":"))
        try:
            found = [full_name(item) for item in lay_out(letters) if not item.is_atom(",")]
        except ReadError:
            found = []
        if role not in _ROLES or not found or None in found:
            raise InputError(
                f"the declaration '{declaration}' is not of the form 'NAME: {'|'.join(_ROLES)}'"
            )
        for others in names.values():
            others.difference_update(found)
        names[_ROLES[role]].update(filter(None, found))
    return Notation(**{role: frozenset(found) for role, found in names.items()})


def _defined_name(text: str) -> tuple[str, bool]:
    """The name on the left of a definition, and whether it takes arguments."""
    row = lay_out(text)
    name = full_name(row[0]) if row else None
    if name is None or len(row) < 3:
        raise ReadError("a definition starts with a name and an equals sign", 0)
    head = row[0]
    if row[1].is_fence("()"):
        return name + (script("^", head.sup) if head.sup and not is_mark(head.sup) else ""), True
    if head.sub and len(head.sub) == 1 and (index := base_name(head.sub[0])):
        if re.search(
            rf"(?<![\\a-zA-Z])[a-zA-Z]*{re.escape(index)}",
            re.sub(r"\\[a-zA-Z]+", " ", spell(row[2:])),
        ):
            return f"{base_name(head)}_", True
    return name, False


def with_defined_names(notation: Notation, entries: Iterable[str | Definition]) -> Notation:
    roles = dict(
        _defined_name(e) if isinstance(e, str) else (e.name, bool(e.parameters)) for e in entries
    )
    values = {
        n for n, takes in roles.items() if not takes and (n in AMBIGUOUS_LETTERS or len(n) > 1)
    }
    return replace(
        notation,
        functions=notation.functions | {name for name, takes in roles.items() if takes},
        variables=notation.variables
        | {
            name
            for name in values
            if not re.fullmatch(r"\\\w+(\^\*)?", name) or name in AMBIGUOUS_LETTERS
        },
    )


def read_definition(entry: str | Definition, notation: Notation) -> Definition:
    if isinstance(entry, Definition):
        return entry
    tree = read_formula(entry, notation)
    if tree.op == "relation" and tree.name in ("=", "define"):
        head, body = tree.args
        if head.op in ("symbol", "apply") and all(arg.op == "symbol" for arg in head.args):
            return Definition(head.name, body, tuple(arg.name for arg in head.args))
    raise ReadError("a definition is a name, or a function of letters, equal to an expression", 0)


class Expander:
    """Replaces defined names. Under d/dx or an integral in x, the letter x keeps its place."""

    def __init__(self, definitions: Mapping[str, Definition]) -> None:
        self.definitions = dict(definitions)
        self._open: list[str] = []

    def expand(self, node: Node, hidden: frozenset[str] = frozenset()) -> Node:
        if not self.definitions:
            return node
        definition = self.definitions.get(node.name) if node.op in ("symbol", "apply") else None
        if definition and node.name not in hidden:
            return self._use(definition, node, hidden)
        if node.name == "primes" and node.args[0].name in self.definitions:
            # The argument may also be a parameter of the definition, as in f'(mu).
            node = derivative_at(node.args[0], node.args[2])
        if node.op in BINDERS or node.op in ("derivative", "antiderivative"):
            body, variable, *rest = node.args
            inner = self.expand(body, hidden | {variable.name})
            node = node.with_args(inner, variable, *(self.expand(arg, hidden) for arg in rest))
            if node.op not in BINDERS and variable.name in self.definitions.keys() - hidden:
                return Node("at", (node, variable, self.expand(variable, hidden)), span=node.span)
            return node
        return (
            node.with_args(*(self.expand(arg, hidden) for arg in node.args)) if node.args else node
        )

    def _use(self, definition: Definition, node: Node, hidden: frozenset[str]) -> Node:
        arguments = [
            self.expand(arg, hidden) for arg in node.args or map(symbol, definition.parameters)
        ]
        if len(arguments) != len(definition.parameters):
            return node.with_args(*arguments)
        if definition.name in self._open:
            raise InputError(f"the definition of {definition.name} is circular")
        self._open.append(definition.name)
        body = self.expand(definition.body, hidden | set(definition.parameters))
        self._open.pop()
        body = body.substitute(dict(zip(definition.parameters, arguments, strict=True)))
        # The name keeps a defined 0.5 from passing for a printed, and so rounded, decimal.
        return (
            Node("add", (body, number(0)), span=node.span)
            if body.op in ("number", "neg", "div") and not body.letters
            else replace(body, span=node.span)
        )


def resolve_primes(tree: Node, defined: Iterable[str]) -> Node:
    """Turn primes into derivatives, or into part of a name where nothing is differentiated."""
    if "prime" not in tree.ops:
        return tree
    defined = set(defined)
    variables = [
        node.args[1].name for node in tree.walk() if node.op in ("derivative", "antiderivative")
    ]

    def resolve(node: Node) -> Node:
        if node.op != "prime":
            return node
        (body,) = node.args
        if body.op == "symbol" and body.name not in defined and not differentiates:
            return symbol(body.name + "'" * int(node.name))
        return node

    differentiates = bool(variables) or any(
        n.op == "prime" and n.args[0].op != "symbol" for n in tree.walk()
    )
    return tree.rewrite(resolve)


def resolve_dependence(tree: Node) -> Node:
    """After expansion: primes become derivatives, and the y of dy/dx an unknown function of x."""
    if not tree.ops & {"prime", "derivative"}:
        return tree
    stated = [
        node.args[1].name for node in tree.walk() if node.op in ("derivative", "antiderivative")
    ]

    def differentiate(node: Node) -> Node:
        if node.op != "prime":
            return node
        (body,) = node.args
        letters = sorted(body.letters) if body.op != "symbol" else []
        usual = [name for name in (*stated, "x", "t", "z") if name in letters]
        name = (usual or (letters if len(letters) == 1 else []) or stated or ["x"])[0]
        return Node(
            "derivative", (body, symbol(name), number(int(node.name))), "dependent", node.span
        )

    tree = tree.rewrite(differentiate)
    functions: dict[str, set[str]] = {}
    for node in tree.walk():
        if node.name == "dependent" and node.args[1].name not in node.args[0].letters:
            for name in node.args[0].letters:
                functions.setdefault(name, set()).add(node.args[1].name)
    return tree.rewrite(
        lambda n: (
            Node("apply", tuple(map(symbol, sorted(functions[n.name]))), n.name)
            if n.op == "symbol"
            and n.name in functions
            and not any(n.name in v for v in functions.values())
            else n
        )
    )
