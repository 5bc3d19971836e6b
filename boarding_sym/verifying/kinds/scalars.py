"""Arithmetic on scalars: exact numbers where all is known, and plain trees where a letter is not.

Trees built here share their parts, so every pass over one remembers the parts that it has seen.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from flint import fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation.balls import compare, exact_number
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.values import TooLarge, Undefined, Unsupported
from boarding_sym.tree import Node, constant, number

ZERO, ONE = fmpq(0), fmpq(1)
TRUE, FALSE = Node("and"), Node("or")
MAX_BITS = 12_000
MAX_PARTS = 15_000
PART_WORK = 4
_ARITHMETIC = frozenset({"number", "constant", "neg", "add", "mul", "div"})


@dataclass(frozen=True)
class Gaussian:
    """A complex number with rational parts, of which the second is not zero."""

    real: fmpq
    imag: fmpq


Scalar: TypeAlias = fmpq | Gaussian | Node


def gaussian(real: fmpq, imag: fmpq) -> fmpq | Gaussian:
    return Gaussian(real, imag) if imag else real


def _parts(value: fmpq | Gaussian) -> tuple[fmpq, fmpq]:
    return (value.real, value.imag) if isinstance(value, Gaussian) else (value, ZERO)


def is_zero(value: object) -> bool:
    return isinstance(value, fmpq) and not value


def letters_of(value: Scalar) -> frozenset[str]:
    return value.letters if isinstance(value, Node) else frozenset()


_read_number = lru_cache(maxsize=4096)(exact_number)


@lru_cache(maxsize=4096)
def _literal(value: fmpq) -> Node:
    if value.height_bits() > MAX_BITS:
        raise Unsupported("the numbers of an instance grow too long")
    return number(value)


def as_tree(value: Scalar) -> Node:
    if isinstance(value, Gaussian):
        imaginary = Node("mul", (_literal(value.imag), constant("i")))
        return Node("add", (_literal(value.real), imaginary))
    return value if isinstance(value, Node) else _literal(value)


def as_scalar(node: Node) -> Scalar:
    if node.op == "number":
        return _read_number(node.name)
    if node.op == "constant" and node.name == "i":
        return Gaussian(ZERO, ONE)
    if node.args and node.op in _ARITHMETIC and not node.letters and node.ops <= _ARITHMETIC:
        return rebuilt(node, [as_scalar(arg) for arg in node.args])
    return node


def total(terms: Iterable[Scalar]) -> Scalar:
    spend(PART_WORK)
    real, imag, rest = ZERO, ZERO, []
    for term in terms:
        if isinstance(term, fmpq):
            real += term
        elif isinstance(term, Node):
            rest.append(term)
        else:
            real, imag = real + term.real, imag + term.imag
    known = gaussian(real, imag)
    if not rest:
        return known
    rest += [] if is_zero(known) else [as_tree(known)]
    return rest[0] if len(rest) == 1 else Node("add", tuple(rest))


def product(factors: Iterable[Scalar]) -> Scalar:
    spend(PART_WORK)
    known: fmpq | Gaussian = ONE
    rest = []
    for factor in factors:
        if isinstance(factor, Node):
            rest.append(factor)
        elif isinstance(factor, fmpq) and isinstance(known, fmpq):
            known *= factor
        else:
            (a, b), (c, d) = _parts(known), _parts(factor)
            known = gaussian(a * c - b * d, a * d + b * c)
    if not rest or is_zero(known):
        return known
    rest[:0] = [] if isinstance(known, fmpq) and known == 1 else [as_tree(known)]
    return rest[0] if len(rest) == 1 else Node("mul", tuple(rest))


def negated(value: Scalar) -> Scalar:
    return Node("neg", (value,)) if isinstance(value, Node) else product((-ONE, value))


def difference(left: Scalar, right: Scalar) -> Scalar:
    is_same = type(left) is type(right) and hash(left) == hash(right) and left == right
    return ZERO if is_same else total((left, negated(right)))


def quotient(top: Scalar, bottom: Scalar) -> Scalar:
    if isinstance(bottom, Node):
        return Node("div", (as_tree(top), bottom))
    if is_zero(bottom):
        raise Undefined("division by zero")
    real, imag = _parts(bottom)
    size = real * real + imag * imag
    return product((top, gaussian(real / size, -imag / size)))


def power(base: Scalar, exponent: Scalar) -> Scalar:
    if isinstance(exponent, fmpq) and exponent.q == 1:
        whole = int(exponent.p)
        if whole in (0, 1):
            return base if whole else ONE
        if isinstance(base, fmpq) and base.height_bits() * abs(whole) <= MAX_BITS // 3:
            return base**whole if whole > 0 else quotient(ONE, base**-whole)
        if isinstance(base, Node) and base.name == "root" and base.args[1] == number(2):
            square = as_scalar(base.args[0])
            if whole % 2 == 0 and isinstance(square, fmpq) and square >= 0:
                return power(square, exponent / 2)
        if isinstance(base, Gaussian) and abs(whole) < 40:
            raised = product([base] * abs(whole))
            return raised if whole > 0 else quotient(ONE, raised)
    return Node("pow", (as_tree(base), as_tree(exponent)))


def square_root(value: Scalar) -> Scalar:
    return called("root", value, fmpq(2))


def called(name: str, *args: Scalar) -> Scalar:
    first = args[0]
    if isinstance(first, fmpq | Gaussian) and name in ("re", "im", "conjugate"):
        real, imag = _parts(first)
        return {"re": real, "im": imag, "conjugate": gaussian(real, -imag)}[name]
    if isinstance(first, fmpq) and all(isinstance(arg, fmpq) for arg in args):
        if name == "root" and args[1] == 2 and first >= 0:
            root = fmpq(first.p.isqrt(), first.q.isqrt())
            if root * root == first:
                return root
        elif name == "log" and first <= 0:
            raise Undefined("a logarithm has no real value")
        elif name == "factorial" and first.q == 1 and 0 <= first < 100:
            return product(map(fmpq, range(1, int(first.p) + 1)))
        elif (exact := FUNCTIONS[name].exact) and (value := exact(*args)) is not None:
            return value
    return Node("call", tuple(map(as_tree, args)), name)


def rebuilt(node: Node, args: Sequence[Scalar]) -> Scalar:
    """The node's operation on other arguments, carried out as far as it is exact."""
    match node.op:
        case "add":
            return total(args)
        case "mul":
            return product(args)
        case "neg":
            return negated(args[0])
        case "div":
            return quotient(*args)
        case "pow":
            return power(*args)
        case "call":
            return called(node.name, *args)
        case "relation" if node.name in ("=", "!=") and Node not in map(type, args):
            return TRUE if (args[0] == args[1]) == (node.name == "=") else FALSE
        case "relation" if isinstance(args[0], fmpq) and isinstance(args[1], fmpq):
            return TRUE if compare(args[0] - args[1], node.name) else FALSE
        case "member" if isinstance(args[0], fmpq):
            is_whole = args[0].q == 1 and (args[0] >= 0 or node.name == "Z")
            return TRUE if is_whole or node.name in "QRC" else FALSE
        case "not" if args[0] in (TRUE, FALSE):
            return TRUE if args[0] == FALSE else FALSE
        case "and" | "or":
            neutral, decisive = (TRUE, FALSE) if node.op == "and" else (FALSE, TRUE)
            parts = tuple(as_tree(arg) for arg in args if arg != neutral)
            return decisive if decisive in parts else Node(node.op, parts)
        case "cases":
            pieces = [pair for pair in zip(args[::2], args[1::2], strict=True) if pair[1] != FALSE]
            if not pieces:
                raise Undefined("no case applies")
            if pieces[0][1] == TRUE:
                return pieces[0][0]
            args = [part for piece in pieces for part in piece]
    return Node(node.op, tuple(map(as_tree, args)), node.name)


def transformed(
    values: Iterable[Scalar],
    concerns: Callable[[Node], object],
    rule: Callable[[Node, list[Scalar]], Scalar],
) -> list[Scalar]:
    """The rule applied, leaves first, to each node that it concerns and its new arguments."""
    seen: dict[int, Scalar] = {}

    def visit(node: Node) -> Scalar:
        if id(node) not in seen:
            if len(seen) > MAX_PARTS:
                raise TooLarge("an instance of it is too large to work out")
            if not concerns(node):
                seen[id(node)] = as_scalar(node)
            elif node.op == "cases":  # a case that does not apply need have no value
                whens = [visit(when) for when in node.args[1::2]]
                last = whens.index(TRUE) if TRUE in whens else len(whens)
                live = [(a, w) for a, w in zip(node.args[::2], whens[: last + 1], strict=False)]
                parts = [p for a, w in live if w != FALSE for p in (visit(a), w)]
                seen[id(node)] = rule(node, parts)
            else:
                seen[id(node)] = rule(node, [visit(arg) for arg in node.args])
        return seen[id(node)]

    kept = list(values)  # so that no id is used twice
    try:
        return [visit(value) if isinstance(value, Node) else value for value in kept]
    finally:
        spend(PART_WORK * len(seen))


def substituted(values: Iterable[Scalar], letters: Mapping[str, Scalar]) -> list[Scalar]:
    """Bound variables have names of their own, so none can be captured."""

    def rule(node: Node, args: list[Scalar]) -> Scalar:
        return letters[node.name] if node.op == "symbol" else rebuilt(node, args)

    return transformed(values, lambda node: not node.letters.isdisjoint(letters), rule)


def parts_of(values: Iterable[Scalar]) -> Iterator[Node]:
    """Every node, once."""
    pending, seen = [value for value in values if isinstance(value, Node)], {}
    while pending:
        node = pending.pop()
        if id(node) not in seen:
            seen[id(node)] = node
            pending += node.args
            yield node


def written_size(node: Node, known: dict[int, int] | None = None) -> int:
    """How many nodes the evaluator, which shares none, would visit."""
    known = {} if known is None else known
    if id(node) not in known:
        known[id(node)] = 1 + sum(written_size(arg, known) for arg in node.args)
    return known[id(node)]
