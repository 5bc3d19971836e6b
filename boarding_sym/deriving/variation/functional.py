"""Read a functional, however it spells the unknown functions and their derivatives."""

import re
from collections.abc import Sequence

import sympy

from boarding_sym.deriving.variation.jets import Jets
from boarding_sym.errors import InputError
from boarding_sym.evaluation.symbolic import RealAbs, RealRoot, to_sympy
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.tree import STATEMENTS, Node, number, symbol

MAX_ORDER = 6
_INTEGRALS = frozenset({"integral", "antiderivative", "integral_over"})
_DOTTED = re.compile(r"\\(d+)ot\{(.+?)\}(_.+)?")
_COUNTED = re.compile(r"(.+)\^\{\((\d)\)\}")


def read_functional(text: str, of: Sequence[str]) -> tuple[sympy.Expr, Jets]:
    """The integrand, in the jets' letters. The text may be the integral, with a name before it."""
    heads = [_head(entry) for listed in of for entry in re.split(r"(?<=\))\s*,", listed)]
    names, variables = [head.name for head in heads], [v.name for v in heads[0].args]
    is_distinct = len({*names, *variables}) == len(names) + len(variables)
    if not is_distinct or any(head.args != heads[0].args for head in heads):
        raise InputError("--of needs distinct letters, and the same variables for every function")
    tree = _Spelling(heads).unified(_integrand(_read_with(text, heads), heads[0].args))
    letters = {name: sympy.Symbol(name, real=True) for name in tree.letters | {*variables}}
    try:
        integrand = to_sympy(tree, letters)
    except Unsupported as error:
        raise InputError(f"the functional cannot be varied: {error}") from None
    jets = Jets(names, [letters[name] for name in variables])
    if any(part.has(*jets.unknowns) for part in integrand.atoms(sympy.Integral, sympy.Sum)):
        raise InputError("the integrand may not hold an integral or a sum of an unknown function")
    integrand = jets.in_letters(integrand)
    for index, name in enumerate(names):
        if not jets.occurring(integrand, index):
            raise InputError(f"the functional does not depend on {name}")
    integrand = integrand.replace(RealRoot, lambda u, n: u ** (1 / n))
    return integrand.replace(RealAbs, sympy.Abs), jets


def _read(text: str, option: str, notation: Notation) -> Node:
    try:
        return read_formula(text, notation)
    except ReadError as error:
        raise InputError(f"{option} could not be read: {error}") from None


def _head(text: str) -> Node:
    """Read by its parts, since J(x) here is no special function and x(t) no product."""
    match = re.fullmatch(r"([^(),]+)\(([^()]+)\)\s*", re.sub(r"\\left|\\right", "", text))
    parts = [part.strip() for part in (match[1], *match[2].split(","))] if match else []
    letters = [_read(part, "--of", Notation(variables=frozenset({part}))) for part in parts]
    if not letters or any(letter.op != "symbol" for letter in letters):
        raise InputError(f"--of needs a function and its variables, as in 'y(x)', not '{text}'")
    return Node("apply", tuple(letters[1:]), letters[0].name)


def _read_with(text: str, heads: Sequence[Node]) -> Node:
    """y(x) is the function itself, but y(1 - y) is a product."""
    names = frozenset(head.name for head in heads)
    variables = frozenset(variable.name for variable in heads[0].args)
    tree = _read(text, "--functional", Notation(functions=names, variables=variables))
    calls = {n in heads for n in _right_side(tree).walk() if n.op == "apply" and n.name in names}
    if calls == {True, False}:
        raise InputError(
            r"write the unknown function at its variables only, and \cdot in a product"
        )
    if calls == {False}:
        tree = _read(text, "--functional", Notation(variables=names | variables))
    return _right_side(tree)


def _right_side(tree: Node) -> Node:
    if tree.op == "relation" and tree.name in ("=", "define"):
        tree = tree.args[1]
    if tree.op in STATEMENTS:
        raise InputError("--functional needs an integrand or an integral, not a statement")
    return tree


def _integrand(tree: Node, variables: tuple[Node, ...]) -> Node:
    """A sum of integrals, each perhaps times a constant, has one integrand."""
    if not (variables and tree.ops & _INTEGRALS):
        return tree
    if tree.op in _INTEGRALS:
        if tree.args[1] not in variables:
            raise InputError(f"the integral is over {tree.args[1].name}, which --of does not name")
        return _integrand(tree.args[0], tuple(v for v in variables if v != tree.args[1]))
    inside = [bool(arg.ops & _INTEGRALS) for arg in tree.args]
    is_linear = {
        "add": all(inside),
        "neg": True,
        "mul": sum(inside) == 1,
        "div": inside == [True, False],
    }
    if not is_linear.get(tree.op):
        raise InputError("the functional must be an integral, or a sum of multiples of integrals")
    return tree.with_args(*(_integrand(arg, variables) for arg in tree.args))


class _Spelling:
    """Turns y, y', dy/dx, a dotted y and y_x into y(x) and its derivatives."""

    def __init__(self, heads: Sequence[Node]) -> None:
        self.heads = {head.name: head for head in heads}
        self.variables = heads[0].args

    def unified(self, node: Node) -> Node:
        if node.op in ("symbol", "apply") and (known := self._named(node)):
            return known
        if node.op == "prime":
            return self._primed(self.unified(node.args[0]), int(node.name))
        if node.op == "derivative":
            order = node.args[2]
            if not (order.name.isdigit() and int(order.name) <= MAX_ORDER):
                raise InputError(f"the order of a derivative must be a number up to {MAX_ORDER}")
            if node.args[1].name in self.heads:  # V'(y)
                return node.substitute(self.heads)
        node = node.with_args(*map(self.unified, node.args))
        if node.name in ("abs", "norm") and node.args[0].name == "grad" and len(node.args) == 1:
            slopes = (self._by(node.args[0].args[0], [variable]) for variable in self.variables)
            squares = tuple(Node("pow", (slope, number(2))) for slope in slopes)
            return Node("call", (Node("add", squares), number(2)), "root")
        return node

    def _named(self, node: Node) -> Node | None:
        """The unknown function, or the derivative of it that this name stands for."""
        if node.name.endswith("_"):
            base, by = node.name[:-1], list(node.args)
            if len(by) == 1 and by[0].op == "mul":
                by = list(by[0].args)
        elif node.args not in ((), self.variables):
            return None
        elif node.name in self.heads:
            return self.heads[node.name]
        elif dotted := _DOTTED.fullmatch(node.name):
            plain = dotted[2] + (dotted[3] or "")
            return self._primed(self.heads.get(plain, symbol(plain)), len(dotted[1]))
        elif (counted := _COUNTED.fullmatch(node.name)) and counted[1] in self.heads:
            return self._primed(self.heads[counted[1]], int(counted[2]))
        else:
            base, _, below = node.name.rpartition("_")
            by = [*map(symbol, re.findall(r"\\[a-zA-Z]+|[^\s{}]", below))]
        is_partial = base in self.heads and by and set(by) <= set(self.variables)
        return self._by(self.heads[base], by) if is_partial else None

    def _primed(self, body: Node, order: int) -> Node:
        if len(self.variables) > 1 or order > MAX_ORDER:
            raise InputError(f"primes and dots need one variable, and an order up to {MAX_ORDER}")
        if body.op == "symbol":
            raise InputError(f"{body.name} has a prime or a dot, but --of does not name it")
        return self._by(body, self.variables * order)

    def _by(self, body: Node, variables: Sequence[Node]) -> Node:
        for variable in variables:
            body = Node("derivative", (body, variable, number(1)))
        return body
