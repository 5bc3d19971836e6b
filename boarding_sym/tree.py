"""The syntax tree of a formula, exactly as it was written.

SymPy's constructors evaluate: they cancel x/x, which changes the domain, and expand 7^(8^11),
which never ends. So formulas are read into this inert tree, and become SymPy only for a proof.

=================  ==================================  =====================================
op                 args                                name
=================  ==================================  =====================================
number             none                                its digits: ``12``, ``0.250``
truncated          none                                the digits before an ellipsis
enclosure          none                                a ball: ``0.1485 +/- 1e-40``
symbol             none                                its LaTeX: ``x``, ``\\delta_{crit}``
constant           none                                pi, e, i, gamma, infinity
add, mul           two or more
neg                one
div, pow           two
plusminus          one                                 ``+`` for \\pm, ``-`` for \\mp
call               the arguments                       a function of ``evaluation.functions``
apply              the arguments                       an unknown function or sequence
prime              one                                 the number of primes
derivative         body, variable, order               ``dependent`` dy/dx, ``primes`` f'(x)
antiderivative     body, variable
integral           body, variable, lower, upper
sum, product       body, variable, lower, upper        how many terms stand before an ellipsis
limit              body, variable, point               ``+``, ``-`` or empty for both sides
at                 body, variable, point
cases              value, condition, value, ...
relation           left, right                         = != < <= > >= approx define
member             one                                 N, Z, Q, R or C
and, or            conditions; none means true, false  ``list`` if set apart by commas
not                one condition
iff, implies       two statements                      ``if`` where the premise is a proviso
=================  ==================================  =====================================
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from flint import fmpq

BINDERS = frozenset({"integral", "sum", "product", "limit", "at"})
STATEMENTS = frozenset({"relation", "member", "and", "or", "not", "iff", "implies"})


@dataclass(frozen=True)
class Node:
    op: str
    args: tuple["Node", ...] = ()
    name: str = ""
    span: tuple[int, int] | None = field(default=None, compare=False, repr=False)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Node, (self.op, self.args, self.name, self.span)  # hashes differ between processes

    @cached_property
    def _hash(self) -> int:
        return hash((self.op, self.args, self.name))

    @cached_property
    def letters(self) -> frozenset[str]:
        """The names of the free symbols."""
        if self.op == "symbol":
            return frozenset({self.name})
        if self.op in BINDERS:
            body, variable, *bounds = self.args
            return (body.letters - {variable.name}).union(*(bound.letters for bound in bounds))
        return frozenset().union(*(arg.letters for arg in self.args))

    @cached_property
    def ops(self) -> frozenset[str]:
        """Every kind of node in the tree."""
        return frozenset({self.op}).union(*(arg.ops for arg in self.args))

    def walk(self) -> Iterator["Node"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def with_args(self, *args: "Node") -> "Node":
        return Node(self.op, args, self.name, self.span)

    def rewrite(self, rule: Callable[["Node"], "Node"]) -> "Node":
        """Apply a rule to every node, leaves first."""
        return rule(self.with_args(*(a.rewrite(rule) for a in self.args)) if self.args else self)

    def substitute(self, values: Mapping[str, "Node"]) -> "Node":
        """Replace free symbols, all at once and without capturing a bound variable."""
        values = {name: value for name, value in values.items() if name in self.letters}
        if not values:
            return self
        if self.op == "symbol":
            return values[self.name]
        if self.op in ("derivative", "antiderivative", "prime"):
            return self._substitute_after_calculus(values)
        if self.op not in BINDERS:
            return self.with_args(*(arg.substitute(values) for arg in self.args))
        body, variable, *bounds = self.args
        inner = {name: value for name, value in values.items() if name != variable.name}
        taken = body.letters.union(*(value.letters for value in inner.values()))
        if any(variable.name in value.letters for value in inner.values()):
            inner[variable.name] = variable = fresh_symbol(taken)
        return self.with_args(
            body.substitute(inner), variable, *(bound.substitute(values) for bound in bounds)
        )

    def _substitute_after_calculus(self, values: Mapping[str, "Node"]) -> "Node":
        """f'(x) at x = 2 differentiates first; it is not the derivative of f(2)."""
        if self.op != "prime":
            variable = self.args[1]
        elif len(self.letters) == 1:
            variable = symbol(next(iter(self.letters)))
        else:
            return self.with_args(self.args[0].substitute(values))
        if variable.name not in values:
            return self.with_args(*(arg.substitute(values) for arg in self.args))
        dummy = fresh_symbol(self.letters.union(*(value.letters for value in values.values())))
        renamed = self.with_args(
            *(arg.substitute({**values, variable.name: dummy}) for arg in self.args)
        )
        return Node("at", (renamed, dummy, values[variable.name]))


def symbol(name: str) -> Node:
    return Node("symbol", name=name)


def fresh_symbol(taken: frozenset[str]) -> Node:
    names = (rf"\xi_{{{index}}}" for index in range(10, len(taken) + 11))
    return symbol(next(name for name in names if name not in taken))


def constant(name: str) -> Node:
    return Node("constant", name=name)


def number(value: int | Fraction | fmpq) -> Node:
    if value < 0:
        return Node("neg", (number(-value),))
    top = Node("number", name=str(value.numerator))
    return top if value.denominator == 1 else Node("div", (top, number(int(value.denominator))))


def call(name: str, *args: Node) -> Node:
    return Node("call", args, name)


def subtract(left: Node, right: Node) -> Node:
    return Node("add", (left, Node("neg", (right,))))


def relation(left: Node, name: str, right: Node) -> Node:
    return Node("relation", (left, right), name)


def derivative_at(application: Node, order: Node) -> Node:
    """f'(a): differentiate in a new letter, and only then put the last argument back."""
    *others, point = application.args
    dummy = fresh_symbol(application.letters | order.letters)
    derivative = Node("derivative", (application.with_args(*others, dummy), dummy, order))
    return Node("at", (derivative, dummy, point))


def conjuncts(statement: Node) -> tuple[Node, ...]:
    """The parts of a statement that must all hold: the links of a chain, for example."""
    if statement.op != "and":
        return (statement,)
    return tuple(part for arg in statement.args for part in conjuncts(arg))
