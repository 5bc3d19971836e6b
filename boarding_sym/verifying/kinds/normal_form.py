"""A normal form: non-commuting polynomials, traces, and linear sums and expectations."""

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


class OutOfReach(Exception):
    """The normal form is too long, or cannot hold some part."""


def _sum(parts: Iterable[Polynomial]) -> Polynomial:
    result: Polynomial = {}
    for term, coefficient in (item for part in parts for item in part.items()):
        result[term] = result.get(term, Fraction(0)) + coefficient
    if len(result) > MAX_TERMS:
        raise OutOfReach
    return {term: coefficient for term, coefficient in result.items() if coefficient}


def _scaled(factor: Fraction | int, polynomial: Polynomial) -> Polynomial:
    return {term: factor * c for term, c in polynomial.items() if factor}


def _number_atom(node: Node) -> Polynomial:
    return {(frozenset({(node, 1)}), ()): Fraction(1)}


def _as_node(powers: Iterable[tuple[Node, int]]) -> Node:
    return Node("mul", tuple(sorted((Node("pow", (a, number(n))) for a, n in powers), key=repr)))


class NormalForm:
    def __init__(self, fitting: Fitting) -> None:
        self._fitting, self._survey = fitting, fitting.survey
        self._depth = 0

    def _shape(self, node: Node) -> Shape:
        if (shape := self._fitting.shape(node, {})) is None:
            raise OutOfReach
        return self._fitting.root(shape[0]), self._fitting.root(shape[1])

    def is_number(self, node: Node) -> bool:
        return node == number(0) or self._shape(node) == NUMBER

    def _defined(self, use: Node) -> Node:
        parameters, body = self._survey.premises.definitions[use.name]
        if len(parameters) != len(use.args):
            raise OutOfReach
        return body.substitute(dict(zip(parameters, use.args, strict=True)))

    def of(self, node: Node) -> Polynomial:
        first = node.args[0] if node.args else node
        match node.op, node.name.split(" ")[0]:
            case "number", _:
                return _scaled(Fraction(node.name), _ONE)
            case "symbol" | "apply", _ if node.name in self._survey.premises.definitions:
                return self.of(self._defined(node))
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
                    raise OutOfReach
                return self._moment(node)
            case "sum", _ if "constant" not in node.args[2].ops | node.args[3].ops:
                return self._linear_sum(node)
            case "sum_over", "" if len(node.bound) == 1 and not node.args[1].args:
                return self._linear_sum(node)
        # A defined name may depend on a bound index, which an atom would hide.
        hidden = self._survey.premises.reach(node) & self._survey.premises.definitions.keys()
        if hidden and self._depth:
            raise OutOfReach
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
            raise OutOfReach
        return reduce(self._times, [self.of(base)] * exponent, _ONE)

    def _reciprocal(self, node: Node) -> Polynomial:
        polynomial = self.of(node)
        if len(polynomial) != 1:
            return {(frozenset({(node, -1)}), ()): Fraction(1)}
        (((powers, _), coefficient),) = polynomial.items()
        return {(frozenset((atom, -n) for atom, n in powers), ()): 1 / coefficient}

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        if len(left) * len(right) > MAX_TERMS:
            raise OutOfReach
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
                powers[Node("mul", min(closed, self._reversed(closed), key=repr), "closed")] += 1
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
            raise OutOfReach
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
        if node.op in ("symbol", "apply") and node.name in self._survey.premises.definitions:
            return self._is_random(self._survey.premises.definitions[node.name][1])
        is_named = node.op in ("symbol", "apply") and node.name in self._survey.chance.random
        return is_named or any(map(self._is_random, node.args))

    def _mean(self, polynomial: Polynomial) -> Polynomial:
        parts = []
        for (powers, word), coefficient in polynomial.items():
            inside = {item for item in powers if self._is_random(item[0])}
            mean = _number_atom(Node("expectation", (_as_node(inside),))) if inside else _ONE
            parts.append(self._times({(powers - inside, word): coefficient}, mean))
        return _sum(parts)

    def _without_last_term(self, run: Node) -> tuple[Node, Node] | None:
        """A sum from 0 or 1 to n + 1 as the sum to n, and its last term."""
        body, variable, lower, upper = run.args
        if upper.op != "add" or upper.args[1:] != (number(1),) or lower.name not in ("0", "1"):
            return None
        if upper.args[0].name not in self._survey.counts:
            return None
        return run.with_args(body, variable, lower, upper.args[0]), body.substitute(
            {variable.name: upper}
        )

    def _linear_sum(self, node: Node) -> Polynomial:
        (variable,) = node.bound
        if node.op == "sum" and (shorter := self._without_last_term(node)):
            return _sum(map(self.of, shorter))
        definitions = self._survey.premises.definitions
        used = self._survey.premises.reach(node.args[0]) & definitions.keys()
        if any(variable.name in definitions[n][1].letters - {*definitions[n][0]} for n in used):
            raise OutOfReach
        index = symbol(f"#outer{self._depth}")
        self._depth += 1
        body = self.of(node.args[0].substitute({variable.name: index}))
        self._depth -= 1
        ends = node.args[2:] if node.op == "sum" else ()
        is_counted = ends[:1] == (number(1),) and ends[1].op == "symbol"
        parts = []
        for (powers, word), coefficient in body.items():
            inside = {item for item in powers if index.name in item[0].letters}
            if word or not (inside or is_counted):
                raise OutOfReach
            # An index is named by the sums within, so that a sum is the same at any depth.
            term = _as_node(inside)
            own = symbol(f"#index{len({v for n in term.walk() for v in n.bound})}")
            arguments = (own, *ends) if ends else (Node("and"), own)
            whole = Node(node.op, (term.substitute({index.name: own}), *arguments))
            total = _number_atom(whole) if inside else self.of(ends[1])
            parts.append(self._times({(powers - inside, ()): coefficient}, total))
        return _sum(parts)


def _are_inverses(first: Node, second: Node) -> bool:
    return any(a == Node("pow", (b, number(-1))) for a, b in ((first, second), (second, first)))
