"""The prover's polynomials as trees, and trees as the formulas of a sentence."""

import re
from contextlib import suppress
from math import prod

from flint import fmpq

from boarding_sym.evaluation.collecting import collected
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, call, constant, number, relation, symbol
from boarding_sym.verifying.finding import ProofLine
from boarding_sym.verifying.proving.field import Field, Generator
from boarding_sym.verifying.proving.polynomials import Poly, Quotient
from boarding_sym.verifying.proving.signs import Signs

MAX_TERMS = 16
MAX_LENGTH = 700
MAX_FACTORED_TERMS = 200

_RELATIONS = {(1,): ">", (-1,): "<", (0,): "=", (0, 1): ">=", (-1, 0): "<=", (-1, 1): "!="}
_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
# The dot stays before a number or a fraction, and where a letter would seem to be a function.
_NEEDLESS_DOT = re.compile(r"(?<=[\d)}]) \\cdot (?=\()| \\cdot (?![\d(]|\\frac)")
_SPARE_LETTERS = ("t", "u", "w", "s", *(f"t_{{{count}}}" for count in range(1, 99)))


def line(sentence: str, *trees: Node, depth: int = 0) -> ProofLine:
    """A sentence with a ``{}`` for each tree."""
    return ProofLine(sentence, tuple(map(shown, trees)), depth)


def shown(tree: Node) -> str:
    """LaTeX for the eye, of a bounded length."""
    latex = _NEEDLESS_DOT.sub(" ", to_latex(tree.rewrite(_tidied)))
    if len(latex) <= MAX_LENGTH:
        return latex
    if tree.op == "relation" and (size := max(map(_size, tree.args))) > 1:
        long = symbol(r"\text{(a long expression)}")
        return shown(tree.with_args(*(long if _size(a) == size else a for a in tree.args)))
    return r"\text{(a long expression)}"


def _size(tree: Node) -> int:
    return sum(1 for _ in tree.walk())


def _tidied(node: Node) -> Node:
    """Without the zeros and ones that the prover pads its trees with."""
    if node.op == "not" and node.args[0].op == "relation" and node.args[0].name in _OPPOSITES:
        return Node("relation", node.args[0].args, _OPPOSITES[node.args[0].name])
    if node.op == "neg" and node.args[0].op == "neg":
        return node.args[0].args[0]
    if node.op in ("and", "or") and len(node.args) == 1:
        return node.args[0]
    if node.op not in ("add", "mul"):
        return node
    unit = number(int(node.op == "mul"))
    parts = [part for arg in node.args for part in (arg.args if arg.op == node.op else [arg])]
    parts = [part for part in parts if part != unit]
    if node.op == "mul" and parts and parts[0].op == "neg":
        return Node("neg", (_tidied(node.with_args(*parts[0].args, *parts[1:])),))
    return node.with_args(*parts) if len(parts) > 1 else parts[0] if parts else unit


def gathered(tree: Node) -> Node:
    """With like terms and signs collected, for a value that solving an equation gave."""
    arithmetic = ("add", "neg", "mul", "div")
    with suppress(Unsupported):
        tree = tree.rewrite(lambda node: collected(node) if node.op in arithmetic else node)
    return folded(tree).rewrite(_with_a_plus_first)


def _with_a_plus_first(node: Node) -> Node:
    if node.op != "add" or node.args[0].op != "neg":
        return node
    return node.with_args(*sorted(node.args, key=lambda term: term.op == "neg"))


def folded(tree: Node) -> Node:
    """With whole numbers and signs gathered, for a tree that the prover made: -(-n) + 1 + 1."""

    def fold(node: Node) -> Node:
        if node.op not in ("add", "mul", "neg"):
            return node
        parts = [
            part
            for arg in node.args
            for part in (arg.args if arg.op == node.op != "neg" else [arg])
        ]
        wholes = [whole for part in parts if (whole := _whole(part)) is not None]
        rest = [part for part in parts if _whole(part) is None]
        if node.op == "neg" and wholes:
            return number(-wholes[0])
        if len(wholes) < 2:
            return node
        if node.op == "add":
            return _tidied(node.with_args(*rest, number(sum(wholes))))
        return _tidied(node.with_args(number(prod(wholes)), *rest))

    return tree.rewrite(lambda node: fold(_with_fewer_signs(node)))


def _with_fewer_signs(node: Node) -> Node:
    """-(a - b) as b - a, and the signs of factors gathered in front."""
    if node.op == "neg":
        return _negated(node.args[0])
    if node.op == "add":
        return _tidied(node)
    if node.op not in ("mul", "div"):
        return node
    parts = [arg.args[0] if arg.op == "neg" else arg for arg in node.args]
    plain = _fraction(*parts) if node.op == "div" else node.with_args(*parts)
    return _negated(plain) if sum(arg.op == "neg" for arg in node.args) % 2 else plain


def _negated(node: Node) -> Node:
    if node.op == "add" and any(term.op == "neg" for term in node.args):
        return node.with_args(*sorted(map(_negated, node.args), key=lambda term: term.op == "neg"))
    return node.args[0] if node.op == "neg" else Node("neg", (node,))


def _whole(node: Node) -> int | None:
    digits = node.args[0] if node.op == "neg" else node
    if digits.op != "number" or not digits.name.isdigit() or len(digits.name) > 30:
        return None
    return int(digits.name) if digits is node else -int(digits.name)


def with_signs(tree: Node, signs: Signs) -> Node:
    """Such as x > 0. The signs are neither all nor none."""
    return relation(tree, _RELATIONS[tuple(sorted(signs))], number(0))


class Writer:
    """Trees for the elements of one branch's field. It only reads the field, and spends nothing."""

    def __init__(self, field: Field, letters: frozenset[str]) -> None:
        self.field = field
        spare = (name for name in _SPARE_LETTERS if name not in letters)
        self.tangents = {
            index: symbol(next(spare))
            for index, generator in field.generators.items()
            if generator.kind == "tangent"
        }

    def quotient(self, value: Quotient) -> Node:
        """Multiplied out, with whole coefficients above and below."""
        top, bottom = self.cleared(value)
        return _fraction(self.polynomial(top), self.polynomial(bottom))

    def cleared(self, value: Quotient) -> tuple[Poly, Poly]:
        """The numerator and the denominator, with whole coefficients."""
        scale = fmpq(1)
        for coefficient in (*value.top.coeffs(), *value.bottom.coeffs()):
            scale *= (coefficient * scale).q
        return value.top * scale, value.bottom * scale

    def factored(self, value: Quotient) -> Node:
        top, bottom = self.cleared(value)
        return _fraction(self.product(top), self.product(bottom))

    def product(self, poly: Poly) -> Node:
        """In the factors that the prover works with."""
        if poly.is_constant() or len(poly) > MAX_FACTORED_TERMS:
            return self.polynomial(poly)
        scale, factors = poly.factor()
        if len(factors) == 1 and factors[0][1] == 1 and abs(scale) == 1:
            return self.polynomial(poly)
        ordered = sorted(factors, key=lambda pair: len(pair[0]))
        return _term(scale, [_power(self.polynomial(f), int(n)) for f, n in ordered])

    def polynomial(self, poly: Poly) -> Node:
        terms = sorted(poly.terms(), key=lambda term: (-sum(term[0]), [-n for n in term[0][::-1]]))
        trees = [self._monomial(powers, scale) for powers, scale in terms[:MAX_TERMS]]
        if len(terms) > MAX_TERMS:
            trees[4:] = [symbol(rf"\text{{({len(terms) - 4} more terms)}}")]
        if len(trees) == 2 and trees[0].op == "neg" != trees[1].op:
            trees.reverse()
        return Node("add", tuple(trees)) if len(trees) > 1 else trees[0] if trees else number(0)

    def _monomial(self, powers: tuple[int, ...], scale: fmpq) -> Node:
        used = [(index, int(power)) for index, power in enumerate(powers) if power][::-1]
        used.sort(key=lambda pair: self.field.generators[pair[0]].kind not in ("i", "pi", "letter"))
        return _term(scale, [_power(self.generator(index), power) for index, power in used])

    def generator(self, index: int) -> Node:
        generator = self.field.generators[index]
        if generator.tree or index in self.tangents:
            return generator.tree or self.tangents[index]
        if generator.argument is None:
            return (
                self._letter(generator) if generator.kind == "letter" else constant(generator.kind)
            )
        argument, division = self.quotient(generator.argument), self._division(generator)
        match generator.kind:
            case "exp":
                return _power(constant("e"), argument)
            case "log":
                return call(
                    "log", call("abs", argument) if generator.takes_absolute_value else argument
                )
            case "root":
                return call("root", argument, division)
            case "gamma":
                return _fraction(number(1), call("gamma", argument))
        turn = _fraction(Node("mul", (constant("i"), argument)), division)
        return _power(constant("e"), turn)

    def _letter(self, generator: Generator) -> Node:
        assert isinstance(generator.key, tuple)
        _, name, part = generator.key
        letter = call(part, symbol(name)) if part else symbol(name)
        degree = self._division(generator)
        return letter if degree == number(1) else call("root", letter, degree)

    def _division(self, generator: Generator) -> Node:
        return number(self.field.hints.get(generator.key, 1))


def _term(scale: fmpq, factors: list[Node]) -> Node:
    if scale < 0:
        return Node("neg", (_term(-scale, factors),))
    parts = [number(scale)] * (scale != 1 or not factors) + factors
    return Node("mul", tuple(parts)) if len(parts) > 1 else parts[0]


def _power(base: Node, exponent: Node | int) -> Node:
    exponent = number(exponent) if isinstance(exponent, int) else exponent
    return base if exponent == number(1) else Node("pow", (base, exponent))


def _fraction(top: Node, bottom: Node) -> Node:
    if top.op == "neg":
        return Node("neg", (_fraction(top.args[0], bottom),))
    return top if bottom == number(1) else Node("div", (top, bottom))
