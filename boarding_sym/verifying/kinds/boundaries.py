"""The values of one letter at which the relations of a condition become equations."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from boarding_sym.evaluation.values import Undefined
from boarding_sym.tree import Node
from boarding_sym.verifying.kinds.calculus import coefficients
from boarding_sym.verifying.kinds.scalars import (
    Scalar,
    as_scalar,
    difference,
    is_zero,
    negated,
    power,
    product,
    quotient,
    square_root,
    total,
)

MAX_SIGN_CHOICES = 4


def boundaries(condition: Scalar, letter: str) -> list[Scalar]:
    """Those that a linear or quadratic equation gives, with either sign under an absolute value."""
    found: list[Scalar] = []
    for node in condition.walk() if isinstance(condition, Node) else ():
        if node.op == "relation" and letter in node.letters:
            gap = difference(*map(as_scalar, node.args))
            found += (root for each in _unsigned(gap, letter) for root in roots(each, letter))
    return list(dict.fromkeys(found))


def _unsigned(gap: Scalar, letter: str) -> Iterator[Scalar]:
    pending = [gap]
    for _ in range(2 * MAX_SIGN_CHOICES):
        if not pending:
            return
        tree = pending.pop()
        nodes = tree.walk() if isinstance(tree, Node) else ()
        bars = next((n for n in nodes if n.name == "abs" and letter in n.letters), None)
        if bars is None or not isinstance(tree, Node):
            yield tree
            continue
        for inside in (bars.args[0], Node("neg", bars.args)):
            pending.append(tree.rewrite(lambda n, new=inside, old=bars: new if n == old else n))  # type: ignore[misc]


def roots(gap: Scalar, letter: str) -> list[Scalar]:
    """The real zeros of a polynomial of degree 1 or 2 in the letter; none for anything else."""
    terms = coefficients(gap, letter) or []
    while terms and is_zero(terms[-1]):
        terms.pop()
    with suppress(Undefined):
        if len(terms) == 2:
            return [negated(quotient(*terms))]
        if len(terms) == 3:
            middle = negated(quotient(terms[1], product((fmpq(2), terms[2]))))
            square = difference(power(middle, fmpq(2)), quotient(terms[0], terms[2]))
            if not (isinstance(square, fmpq) and square < 0):
                reach = square_root(square)
                return [total((middle, reach)), difference(middle, reach)]
    return []
