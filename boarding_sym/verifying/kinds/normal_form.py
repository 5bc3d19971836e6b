"""Proofs by a normal form: non-commuting polynomials, traces, and linear sums and expectations.

It shares no step with the trials on instances, which come first.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

from boarding_sym.tree import Node, number, symbol
from boarding_sym.verifying.kinds.dimensions import NUMBER, UNIT, Shape
from boarding_sym.verifying.kinds.shapes import Fitting

Word: TypeAlias = tuple[Node, ...]
Term: TypeAlias = tuple[frozenset[tuple[Node, int]], Word]  # powers of numbers, and matrices
Polynomial: TypeAlias = dict[Term, Fraction]

MAX_TERMS = 3000
_ONE: Polynomial = {(frozenset(), ()): Fraction(1)}
_BEYOND = frozenset("order remainder plusminus truncated antiderivative asymptotic".split())


class _OutOfReach(Exception):
    """The normal form is too long, or cannot hold some part."""


def proves(fitting: Fitting, link: Node) -> bool:
    is_equation = link.op == "relation" and link.name == "=" and not link.ops & _BEYOND
    if not is_equation or fitting.strain or fitting.choices.get("#side by side"):
        return False
    if fitting.survey.premises.reach(link) & fitting.survey.premises.definitions.keys():
        return False
    try:
        form = _NormalForm(fitting.copy())
        return form.of(link.args[0]) == form.of(link.args[1])
    except _OutOfReach:
        return False


def _sum(parts: Iterable[Polynomial]) -> Polynomial:
    result: Polynomial = {}
    for term, coefficient in (item for part in parts for item in part.items()):
        result[term] = result.get(term, Fraction(0)) + coefficient
    if len(result) > MAX_TERMS:
        raise _OutOfReach
    return {term: coefficient for term, coefficient in result.items() if coefficient}


def _scaled(factor: Fraction | int, polynomial: Polynomial) -> Polynomial:
    return {term: factor * c for term, c in polynomial.items() if factor}


def _number_atom(node: Node) -> Polynomial:
    return {(frozenset({(node, 1)}), ()): Fraction(1)}


def _as_node(powers: Iterable[tuple[Node, int]]) -> Node:
    return Node("mul", tuple(sorted((Node("pow", (a, number(n))) for a, n in powers), key=repr)))


class _NormalForm:
    def __init__(self, fitting: Fitting) -> None:
        self._fitting, self._survey = fitting, fitting.survey
        self._depth = 0

    def _shape(self, node: Node) -> Shape:
        if (shape := self._fitting.shape(node, {})) is None:
            raise _OutOfReach
        return self._fitting.root(shape[0]), self._fitting.root(shape[1])

    def of(self, node: Node) -> Polynomial:
        first = node.args[0] if node.args else node
        match node.op, node.name.split(" ")[0]:
            case "number", _:
                return _scaled(Fraction(node.name), _ONE)
            case "unit", "identity":
                return _ONE
            case "add", _:
                return _sum(map(self.of, node.args))
            case "neg", _:
                return _scaled(-1, self.of(first))
            case "mul", _:
                return reduce(self._times, map(self.of, node.args))
            case "div", _:
                return self._times(self.of(first), self._reciprocal(node.args[1]))
            case "pow", _ if node.args[1].name.isdigit() and int(node.args[1].name) < 9:
                return self._power(first, int(node.args[1].name))
            case "transpose", "":
                return self._transposed(self.of(first))
            case "operator", "dot" | "inner" if all(map(self._is_column, node.args)):
                return self._times(self._transposed(self.of(first)), self.of(node.args[1]))
            case "operator", "tr":
                return _sum(self._trace(t, c) for t, c in self.of(first).items())
            case "expectation" | "variance" | "covariance", _ if self._is_plain_moment(node):
                if self._survey.has_complex_names and node.op != "expectation":
                    raise _OutOfReach
                return self._moment(node)
            case "sum", _ if "constant" not in node.args[2].ops | node.args[3].ops:
                return self._linear_sum(node)
            case "sum_over", "" if len(node.bound) == 1 and not node.args[1].args:
                return self._linear_sum(node)
        if self._shape(node) == NUMBER:
            return _number_atom(node)
        return {(frozenset(), (node,)): Fraction(1)}

    def _is_column(self, node: Node) -> bool:
        rows, columns = self._shape(node)
        return columns == UNIT != rows and not self._survey.has_complex_names

    def _power(self, base: Node, exponent: int) -> Polynomial:
        is_length = base.name == "norm" and base.args[1:] in ((), (number(2),))
        if is_length and exponent == 2 and self._is_column(base.args[0]):
            return self.of(Node("operator", (base.args[0],) * 2, "dot"))
        if self._is_column(base):
            raise _OutOfReach
        return reduce(self._times, [self.of(base)] * exponent, _ONE)

    def _reciprocal(self, node: Node) -> Polynomial:
        polynomial = self.of(node)
        if len(polynomial) != 1:
            return {(frozenset({(node, -1)}), ()): Fraction(1)}
        (((powers, _), coefficient),) = polynomial.items()
        return {(frozenset((atom, -n) for atom, n in powers), ()): 1 / coefficient}

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        if len(left) * len(right) > MAX_TERMS:
            raise _OutOfReach
        pairs = ((s, t, a * b) for s, a in left.items() for t, b in right.items())
        return _sum({self._joined(s, t): c} for s, t, c in pairs)

    def _joined(self, first: Term, second: Term) -> Term:
        powers = Counter(dict(first[0]))
        powers.update(dict(second[0]))
        word: list[Node] = []
        for factor in (*first[1], *second[1]):
            if word and _are_inverses(word[-1], factor):
                word.pop()
                continue
            word.append(factor)
            rows = [k for k, each in enumerate(word) if self._shape(each)[0] == UNIT]
            if rows and self._shape(factor)[1] == UNIT:  # a row times a column is a number
                closed = tuple(word[rows[-1] :])
                del word[rows[-1] :]
                powers[Node("mul", min(closed, self._reversed(closed), key=repr))] += 1
        return frozenset(item for item in powers.items() if item[1]), tuple(word)

    def _reversed(self, word: Word) -> Word:
        def flipped(factor: Node) -> Node:
            if factor.op == "symbol" and "symmetric" in self._survey.adjectives(factor.name):
                return factor
            is_flipped = (factor.op, factor.name) == ("transpose", "")
            return factor.args[0] if is_flipped else Node("transpose", (factor,))

        return tuple(map(flipped, reversed(word)))

    def _transposed(self, polynomial: Polynomial) -> Polynomial:
        return {(powers, self._reversed(word)): c for (powers, word), c in polynomial.items()}

    def _trace(self, term: Term, coefficient: Fraction) -> Polynomial:
        powers, word = term
        if not word:
            raise _OutOfReach
        turns = [w[k:] + w[:k] for w in (word, self._reversed(word)) for k in range(len(word))]
        rest: Polynomial = {(powers, ()): coefficient}
        if closed := next((turn for turn in turns if self._shape(turn[0])[0] == UNIT), None):
            return self._times(rest, {(frozenset(), closed): Fraction(1)})
        atom = Node("operator", (Node("mul", min(turns, key=repr)),), "tr")
        return self._times(rest, _number_atom(atom))

    def _is_plain_moment(self, node: Node) -> bool:
        return len(node.args) == 1 and "given" not in node.ops and self._shape(node) == NUMBER

    def _moment(self, node: Node) -> Polynomial:
        operand = node.args[0]
        if node.op == "expectation":
            return self._mean(self.of(operand))
        parts = operand.args if node.op == "covariance" and operand.op == "tuple" else (operand,)
        first, second = self.of(parts[0]), self.of(parts[-1])
        means = self._times(self._mean(first), self._mean(second))
        return _sum((self._mean(self._times(first, second)), _scaled(-1, means)))

    def _is_random(self, node: Node) -> bool:
        if node.op in ("expectation", "variance", "covariance") and self._is_plain_moment(node):
            return False
        is_named = node.op in ("symbol", "apply") and node.name in self._survey.chance.random
        return is_named or any(map(self._is_random, node.args))

    def _mean(self, polynomial: Polynomial) -> Polynomial:
        parts = []
        for (powers, word), coefficient in polynomial.items():
            inside = {item for item in powers if self._is_random(item[0])}
            mean = _number_atom(Node("expectation", (_as_node(inside),))) if inside else _ONE
            parts.append(self._times({(powers - inside, word): coefficient}, mean))
        return _sum(parts)

    def _linear_sum(self, node: Node) -> Polynomial:
        (variable,) = node.bound
        index = symbol(f"#index{self._depth}")
        self._depth += 1
        body = self.of(node.args[0].substitute({variable.name: index}))
        self._depth -= 1
        ends = node.args[2:] if node.op == "sum" else ()
        is_counted = ends[:1] == (number(1),) and ends[1].op == "symbol"
        parts = []
        for (powers, word), coefficient in body.items():
            inside = {item for item in powers if index.name in item[0].letters}
            if word or not (inside or is_counted):
                raise _OutOfReach
            arguments = (index, *ends) if ends else (Node("and"), index)
            whole = Node(node.op, (_as_node(inside), *arguments))
            total = _number_atom(whole) if inside else self.of(ends[1])
            parts.append(self._times({(powers - inside, ()): coefficient}, total))
        return _sum(parts)


def _are_inverses(first: Node, second: Node) -> bool:
    return any(a == Node("pow", (b, number(-1))) for a, b in ((first, second), (second, first)))
