"""A formula as plain algebra, which is all that most steps use.

Each unknown term becomes a letter of its own. A sum or an integral becomes its body at two
generic places, with generic weights, which keeps its linearity and nothing else, and a mean
likewise. The derivative of an unknown is a new letter, and that of a formula follows by the rules.
"""

from collections.abc import Sequence
from functools import cached_property

from flint import acb, ctx

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.semantics.names import ARITHMETIC, names, size
from boarding_sym.tree import HOLE, STATEMENTS, Node, call, number, subtract, symbol
from boarding_sym.verifying.preparing.primes import resolve_dependence
from boarding_sym.verifying.refuting.draws import draw
from boarding_sym.verifying.steps.rates import Rate, as_rate, varying
from boarding_sym.verifying.steps.rewriting import without_arguments

_KEPT = ARITHMETIC | {"enclosure", "cases", "plusminus"}
_LINEAR = frozenset({"sum", "integral", "antiderivative", "sum_over", "integral_over"})
_PRODUCTS = frozenset({"product", "product_over"})
_CONCRETE = _KEPT | {"derivative", "at", "relation", "and", "or"}
_AVERAGE = rf"\langle {HOLE}\rangle"
_LARGEST = 3000  # nodes


class FormalView:
    """``trees`` are the line and then the equations that it rests on."""

    is_formal = True
    notes: tuple[str, ...] = ()
    freedom = spent = 0

    def __init__(self, trees: Sequence[Node]) -> None:
        self._trees, self._lowered = trees, without_arguments(trees)
        self._rates: dict[str, tuple[str, tuple[str, ...]]] = {}  # of which letter, and by what
        self._outcomes: dict[str, object] = {}  # the letters that belong to a mean, with its key
        self._letters: dict[object, Node] = {}
        self._terms: dict[str, Node | None] = {}
        self._evaluator = new_evaluator(is_complex=True)

    def relations(self, statement: Node) -> list[Node]:
        return [self._statement(statement)]

    def shown(self, letter: str) -> str | None:
        """What a letter of the plain algebra stands for; None for a generic place or weight."""
        term = self._terms.get(letter, symbol(letter))
        return to_latex(term) if term else None

    def drawn(self, relation: Node) -> dict[str, str]:
        return {}

    def _statement(self, node: Node) -> Node:
        parts = (self._statement(a) if a.op in STATEMENTS else self._plain(a) for a in node.args)
        return node.with_args(*parts)

    def _plain(self, node: Node) -> Node:
        if not node.args and node.op in _KEPT and not as_rate(node):
            return node
        if (plain := self._lowered.get(node)) is None:
            plain = self._lowered[node] = self._lower(node)
        return plain

    def _lower(self, node: Node) -> Node:
        self.spent += 8
        if size(node) > _LARGEST:
            raise Unsupported("the formula is too large once its definitions are put in")
        if rate := as_rate(node):
            return self._derivative(node, rate)
        if _is_a_mean(node):
            return self._mean(node)
        if node.op == "cases":
            return self._statement(node)
        if node.op in _KEPT:
            return node.with_args(*map(self._plain, node.args))
        if node.op == "operator" and node.name == "dot":
            return Node("mul", tuple(map(self._plain, node.args)))
        if node.op in _LINEAR | _PRODUCTS or node.op == "limit":
            return self._functional(node)
        if node.op == "at" and not node.args[0].ops & {"derivative", "prime", "at"}:
            body, variable, place = node.args
            if variable.name in body.letters and "constant" not in place.ops:
                return self._plain(body.substitute({variable.name: place}))
        if node.op in ("derivative", "at") and (worked := _as_calculus(node)):
            return worked
        name = "" if node.op in ("at", "derivative") else node.name
        return self._letter((node.op, name, *map(self._fingerprint, node.args)), node)

    def _derivative(self, node: Node, rate: Rate) -> Node:
        """Returns it by the sum and product rules, with a letter for the rate of each unknown."""
        body, (variable, *_) = rate
        moving = varying(self._trees, variable)
        if moving.isdisjoint(names(body) - {variable}) and (worked := _as_calculus(node)):
            return worked
        plain = self._plain(body)
        moving = moving if moving & names(body) or variable in body.letters else names(body)
        ends = (end for part in body.walk() if part.bound for end in part.args[2:])
        if any(names(end) & {variable, *moving} for end in ends) or not plain.letters:
            plain = self._letter(self._fingerprint(body), body)
        for _ in rate.variables:
            terms = [
                Node("mul", (differentiate(plain, name), self._rate(name, variable)))
                for name in sorted(plain.letters)
                if plain.op == "symbol" or name in {variable, *moving} or self._is_unknown(name)
            ]
            plain = terms[0].args[1] if plain.op == "symbol" else _total(terms)
        return plain

    def _is_unknown(self, letter: str) -> bool:
        """True for a letter that stands for a term, which may depend on anything."""
        return self._terms.get(letter) is not None or letter in self._outcomes

    def _rate(self, letter: str, variable: str) -> Node:
        """Returns the letter for a derivative. The order of differentiation does not matter."""
        if letter == variable:
            return number(1)
        base, variables = self._rates.get(letter, (letter, ()))
        key, term = (base, tuple(sorted((*variables, variable)))), self._terms.get(letter)
        rate = self._letter(key, Rate(term or symbol(letter), (variable,)).written)
        self._rates[rate.name] = key
        return rate

    def _mean(self, node: Node) -> Node:
        """Returns its body at two outcomes. What stands outside all means is the same in both."""
        body, *given = node.args[0].args if node.args[0].op == "given" else node.args[:1]
        key = (node.op, *map(self._fingerprint, (*given, *node.args[1:])))
        plain = self._plain(body)
        terms = ((name, self._terms.get(name, symbol(name))) for name in sorted(plain.letters))
        random = [
            name
            for name, term in terms
            if self._outcomes.get(name, key) != key or (term and names(term) - self._constants)
        ]
        if not random and not plain.letters & self._outcomes.keys():
            return self._letter((key, self._fingerprint(body)), node)

        def letter(*place: object) -> Node:
            self._outcomes[(found := self._letter((key, *place), None)).name] = key
            return found

        first, second = (plain.substitute({n: letter(n, k) for n in random}) for k in (0, 1))
        return Node("add", (first, Node("mul", (_share(letter()), subtract(second, first)))))

    @cached_property
    def _constants(self) -> frozenset[str]:
        """The line's names outside its means, except in a mean that has no others."""
        line = self._trees[0]
        outside = names(line.rewrite(lambda node: number(1) if _is_a_mean(node) else node))
        bodies = (names(node.args[0]) for node in line.walk() if _is_a_mean(node))
        return outside.difference(*(body for body in bodies if body <= outside))

    def _functional(self, node: Node) -> Node:
        """Returns a sum, a product, an integral or a limit as its body at generic places."""
        body, variables = node.args[0], node.bound or node.args[1:2]
        neutral = {v.name: symbol(f"#v{place}") for place, v in enumerate(variables)}
        ranges = (arg for arg in node.args[1:] if arg not in variables)
        is_condition = node.op in ("sum_over", "product_over")
        marks = [self._fingerprint(r.substitute(neutral) if is_condition else r) for r in ranges]
        if not any(mark for mark in marks if mark != ("and", "")):
            marks += variables  # nothing else tells one range from another
        key = (node.op.replace("product", "sum"), *marks)

        def at(place: int) -> Node:
            spots = {v.name: self._letter((key, place, n), None) for n, v in enumerate(variables)}
            if node.op == "integral":
                lower, upper = node.args[2:]
                spots = {name: _between(lower, upper, spot) for name, spot in spots.items()}
            return self._plain(body.substitute(spots))

        if node.op == "limit":
            return at(0)
        inner, outer = ("pow", "mul") if node.op in _PRODUCTS else ("mul", "add")
        weighted = (Node(inner, (at(place), self._letter((key, place), None))) for place in (0, 1))
        return Node(outer, tuple(weighted))

    def _letter(self, key: object, term: Node | None) -> Node:
        if key not in self._letters:
            self._letters[key] = symbol(f"#{len(self._letters)}")
            self._terms[self._letters[key].name] = term
        return self._letters[key]

    def _fingerprint(self, node: Node) -> object:
        """Returns one key for arguments that are equal by algebra, as in f(x + x) and f(2x)."""
        if node.op in STATEMENTS or node.op in ("given", "tuple"):
            return (node.op, node.name, *map(self._fingerprint, node.args))
        plain = self._plain(node)
        try:
            with ctx.workprec(100):
                point = {name: draw(name, 0) for name in plain.letters}
                value = complex(acb(self._evaluator.value(plain, point)).mid())
        except (NoValue, Unsupported):
            return plain
        return f"{round(value.real, 20) + 0.0:.11g} {round(value.imag, 20) + 0.0:.11g}"


def _is_a_mean(node: Node) -> bool:
    return node.op == "expectation" or (node.op, node.name) == ("opaque", _AVERAGE)


def _as_calculus(node: Node) -> Node | None:
    """Returns a derivative as the evaluator takes it, if it is that of a plain formula."""
    if not node.args or node.op == "differential":
        return None
    resolved = resolve_dependence(node)
    is_plain = resolved.ops <= _CONCRETE and resolved.args[1].name in resolved.args[0].letters
    return resolved if is_plain else None


def _total(terms: list[Node]) -> Node:
    return Node("add", (*terms, number(0), number(0)))


def _between(lower: Node, upper: Node, letter: Node) -> Node:
    """Returns a place that runs over the whole range as a letter runs over positive numbers."""
    square = Node("pow", (letter, number(2)))
    if infinity_sign(lower) and infinity_sign(upper):
        return call("log", square)
    for end, other in ((lower, upper), (upper, lower)):
        if sign := infinity_sign(end):
            return Node("add", (other, Node("mul", (number(sign), square))))
    return Node("add", (lower, Node("mul", (subtract(upper, lower), _share(letter)))))


def _share(letter: Node) -> Node:
    """Returns a number between 0 and 1."""
    return Node("div", (number(1), Node("add", (number(1), Node("pow", (letter, number(2)))))))
