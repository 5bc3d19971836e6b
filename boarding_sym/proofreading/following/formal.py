"""A formula as plain algebra, which is all that most steps use.

Each unknown term becomes a letter of its own. A sum or an integral becomes its body at two
generic places, with generic weights, which keeps its linearity and nothing else.
"""

from collections.abc import Mapping

from flint import acb, ctx

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.semantics.names import ARITHMETIC, size
from boarding_sym.tree import STATEMENTS, Node, call, number, subtract, symbol, without_dots
from boarding_sym.verifying.preparing.primes import resolve_dependence
from boarding_sym.verifying.refuting.draws import draw

_KEPT = ARITHMETIC | {"enclosure", "cases", "plusminus"}
_LINEAR = frozenset({"sum", "integral", "antiderivative", "sum_over", "integral_over"})
_PRODUCTS = frozenset({"product", "product_over"})
_CONCRETE = _KEPT | {"derivative", "at", "relation", "and", "or"}
_LARGEST = 3000  # nodes


class FormalView:
    is_formal = True
    notes: tuple[str, ...] = ()
    freedom = spent = 0

    def __init__(self, synonyms: Mapping[Node, Node]) -> None:
        self._lowered = dict(synonyms)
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
        if not node.args and node.op in _KEPT:
            return self._dotted(node)
        if (plain := self._lowered.get(node)) is None:
            plain = self._lowered[node] = self._lower(node)
        return plain

    def _dotted(self, leaf: Node) -> Node:
        name, dots = without_dots(leaf.name) if leaf.name.startswith(r"\d") else ("", 0)
        return self._rate(leaf, symbol(name), number(dots), "t") if dots else leaf

    def _lower(self, node: Node) -> Node:
        self.spent += 8
        if size(node) > _LARGEST:
            raise Unsupported("the formula is too large once its definitions are put in")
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
        if node.op in ("derivative", "prime", "at"):
            resolved = resolve_dependence(node)
            if resolved.ops <= _CONCRETE and resolved.args[1].name in resolved.args[0].letters:
                return resolved
        if node.op == "prime":
            return self._rate(node, node.args[0], number(int(node.name)), "")
        if node.op == "derivative":
            return self._rate(node, node.args[0], node.args[2], node.args[1].name)
        name = "" if node.op in ("at", "differential") else node.name
        return self._letter((node.op, name, *map(self._fingerprint, node.args)), node)

    def _rate(self, term: Node, body: Node, order: Node, variable: str) -> Node:
        """y' and dy/dx are one letter, and so are a dot and d/dt."""
        key = ("rate", self._fingerprint(body), order, "" if variable == "x" else variable)
        return self._letter(key, term)

    def _functional(self, node: Node) -> Node:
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
                spots = {name: _between(*node.args[2:], spot) for name, spot in spots.items()}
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
        """The same for arguments that are equal by algebra, as in f(x + x) and f(2x)."""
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
