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
extremum           body, variable, condition           max, min, sup, inf, argmax or argmin
cases              value, condition, value, ...
solution           place, problem                      see ``evaluation.solving.problems``
relation           left, right                         = != < <= > >= approx define, or one of
                                                       sim propto perp to subset ll gg ...
member             one                                 N, Z, Q, R or C
and, or            conditions; none means true, false  ``list`` if set apart by commas
not                one condition
iff, implies       two statements                      ``if`` where the premise is a proviso
=================  ==================================  =====================================

The nodes below have no value until ``verifying.kinds`` has said what their names stand for.

=================  ==================================  =====================================
transpose          one                                 ``conjugate`` for H and the dagger
matrix             the entries or blocks, row by row   the number of columns
tuple              two or more
entry              a compound, its indices: (AB)_{ij}
operator           one                                 det tr diag rank vec div curl laplacian
operator           two                                 inner dot cross hadamard kron circ
operator           body, and an order if written       norm; the order F is a symbol
operator           body, and a variable if written     grad hessian
operator           body, an index: \\partial_i f        partial
derivative_by      body, y' or an entry, order         as for derivative
differential       one: du
sum_over           body, condition, variables
product_over       body, condition, variables
integral_over      body, variable, a region if given   ``closed`` for \\oint
expectation        operand, and a subscript if given
variance           the same
covariance         the same; its operand is a tuple
probability        the same; it may be a statement
indicator          a statement or an event
given              a, b of a \\mid b; lists are tuples
distribution       its parameters                      normal, uniform, poisson, ...
density            a point, a distribution
union              two or more
intersection       two or more
complement         one
space              its sizes: \\mathbb{R}^{m \\times n}  R or C
element            a value, a set that is no interval
order              one                                 O, o, Theta or Omega
remainder          none: the dots that end a series
asymptotic         statement, variable, point          the side, as for limit
opaque             the names inside it                 its LaTeX, with a ``HOLE`` for each
=================  ==================================  =====================================

Every spelling of bold is ``\\mathbf{x}``, and dots are part of a name: ``\\ddot{x}``. An entry of
an array is an ``apply`` whose name ends in ``_``; ``ENTRY_LAYOUTS`` lists the forms. The operators
dot, cross and circ record only the sign that was written, so either side may be a number. The
density p(x \\mid y) is an ``apply`` to one ``given``. An absent condition is an empty ``and``.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Generic, TypeVar

from flint import fmpq

BINDERS = frozenset({"integral", "sum", "product", "limit", "at", "extremum"})
EXTREMA = frozenset({"max", "min", "sup", "inf", "argmax", "argmin"})
SET_BINDERS = frozenset({"sum_over", "product_over", "integral_over"})
STATEMENTS = frozenset("relation member element and or not iff implies asymptotic".split())
PLAIN_RELATIONS = frozenset({"=", "!=", "<", "<=", ">", ">=", "approx", "define"})
KIND_OPS = SET_BINDERS | frozenset(
    "transpose matrix tuple entry operator derivative_by differential expectation variance "
    "covariance probability indicator given distribution density union intersection complement "
    "space element order remainder asymptotic opaque".split()
)
HOLE = "□"
_NOTHING = frozenset[str]()
_Value = TypeVar("_Value")
# How the name of an array ends, and how its indices are written. An upper index is the last.
ENTRY_LAYOUTS = {
    "^{()}_": "x^{(k)} or x_i^{(k)}",
    "^{}_": "u_j^{n+1}",
    "[]_": "x[n]",
    "_": "a_{ij}",
}


@cache
def _alone(op: str) -> frozenset[str]:
    return frozenset({op})


class _Once(Generic[_Value]):
    """``cached_property`` without its lock, which in Python 3.11 costs more than the values."""

    def __init__(self, compute: Callable[["Node"], _Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, node: "Node", _: object = None) -> _Value:
        if node is None:
            return self
        value = node.__dict__[self._compute.__name__] = self._compute(node)
        return value


@dataclass(frozen=True, init=False)
class Node:
    op: str
    args: tuple["Node", ...] = ()
    name: str = ""
    span: tuple[int, int] | None = field(default=None, compare=False, repr=False)

    def __init__(
        self,
        op: str,
        args: tuple["Node", ...] = (),
        name: str = "",
        span: tuple[int, int] | None = None,
    ) -> None:
        own = self.__dict__  # three times as quick as the initialiser of a frozen dataclass
        own["op"], own["args"], own["name"], own["span"] = op, args, name, span

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Node)
            and self.op == other.op
            and self.name == other.name
            and self.args == other.args
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Node, (self.op, self.args, self.name, self.span)  # hashes differ between processes

    @_Once
    def _hash(self) -> int:
        return hash((self.op, self.args, self.name))

    @_Once
    def letters(self) -> frozenset[str]:
        """The names of the free symbols."""
        if self.op == "symbol":
            return frozenset({self.name})
        if not self.bound:
            return _NOTHING.union(*[arg.letters for arg in self.args])
        inner, outer = self.args[: self._scope], self.args[self._scope :]
        free = frozenset().union(*(arg.letters for arg in inner)) - {v.name for v in self.bound}
        return free.union(*(arg.letters for arg in outer))

    @property
    def bound(self) -> tuple["Node", ...]:
        """The variables that this node binds."""
        if self.op in BINDERS or self.op == "integral_over":
            return self.args[1:2]
        return self.args[2:] if self.op in SET_BINDERS else ()

    @property
    def _scope(self) -> int:
        """How many of a binder's arguments, from the first, its variables are bound in."""
        return len(self.args) if self.op in ("sum_over", "product_over", "extremum") else 2

    @_Once
    def ops(self) -> frozenset[str]:
        """Every kind of node in the tree."""
        found = _alone(self.op)
        for arg in self.args:  # most nodes add no kind, and can share a set
            if not (inner := arg.ops) <= found:
                found = inner if found <= inner else found | inner
        return found

    def walk(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += node.args[::-1]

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
        if not self.bound:
            return self.with_args(*(arg.substitute(values) for arg in self.args))
        names = [variable.name for variable in self.bound]
        inner = {name: value for name, value in values.items() if name not in names}
        brought = frozenset().union(*(value.letters for value in inner.values()))
        taken = brought.union(names, *(arg.letters for arg in self.args))
        for name in names:
            if name in brought:
                inner[name] = fresh_symbol(taken)
                taken |= inner[name].letters
        return self.with_args(
            *(arg.substitute(inner) for arg in self.args[: self._scope]),
            *(arg.substitute(values) for arg in self.args[self._scope :]),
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


def is_bold(name: str) -> bool:
    """Whether a name is printed as vectors and matrices are: in bold, or under an arrow."""
    return bool(re.match(r"(?:\\Delta |\\[a-z]+\{)*?\\(?:mathbf|vec)\{", name))


def without_dots(name: str) -> tuple[str, int]:
    r"""The name under Newton's dots, and how many they are.

    >>> without_dots(r"\ddot{x}_1")
    ('x_1', 2)
    """
    match = re.match(r"\\(d{1,4})ot\{", name)
    if not match:
        return name, 0
    depth, end = 1, match.end()
    while depth:
        depth += {"{": 1, "}": -1}.get(name[end], 0)
        end += 1
    return name[match.end() : end - 1] + name[end:], len(match[1])


def is_plain(tree: Node) -> bool:
    """Whether nothing in the notation says that a name is other than a number or a function."""
    return tree.ops.isdisjoint(KIND_OPS) and not any(
        node.name not in PLAIN_RELATIONS if node.op == "relation" else is_bold(node.name)
        for node in tree.walk()
    )
