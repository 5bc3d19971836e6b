"""Premises that give a name or a term a value are used by putting that value in."""

from collections import Counter
from collections.abc import Mapping, Sequence

from boarding_sym.reading.formula import as_entry
from boarding_sym.semantics.names import (
    EQUALS,
    as_name,
    both_ways,
    defines,
    defines_a_sequence,
    is_term,
    names,
    stem,
    subscript_letters,
)
from boarding_sym.tree import Node, number, symbol, without_dots
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.preparing.definitions import Expander
from boarding_sym.verifying.preparing.primes import resolve_primes
from boarding_sym.verifying.steps.rates import needed_derivatives

_USUAL_VARIABLES = ("x", "t")
_SUMS = ("sum", "sum_over")


class Rewriter(Expander):
    """``equations`` are the premises that are left to be solved for a letter."""

    def __init__(
        self, line: Node, premises: Sequence[Node], stated: Mapping[str, Definition]
    ) -> None:
        self._values = dict(stated)
        super().__init__(self._values)
        self._terms: dict[Node, Node] = {}
        self._expanded: dict[Node, Node] = {}
        self._aligned: dict[Node, Node] = {}
        trees = (line, *premises)
        self._applied = [node for tree in trees for node in tree.walk() if node.op == "apply"]
        self._arrays = {stem(node.name) for node in self._applied if node.name.endswith("_")}
        self._arrays |= {name for p in premises if _is_sequence(p, trees) for name in _indexed(p)}
        self._differentiated = {n.args[0] for n in line.walk() if n.op == "derivative"}
        left = [premise for premise in map(self._align, premises) if not self._adopt_name(premise)]
        derived = needed_derivatives(line, left)
        # A sum that stands nowhere else may still be a part of another, so it is solved for.
        sums = Counter(n for t in trees for n in self._align(t).walk() if n.op in _SUMS)
        left = [
            premise
            for premise in (*left, *derived)
            if derived or sums[premise.args[0]] == 1 or not self._adopt_term(premise)
        ]
        self._terms = {self.expand_inside(term): body for term, body in [*self._terms.items()]}
        self._expanded.clear()
        self.equations = [self.rewritten(premise) for premise in left]

    def rewritten(self, tree: Node) -> Node:
        aligned = self._align(tree)
        if self._values and any(name.startswith(r"\d") for name in aligned.letters):
            aligned = aligned.rewrite(self._dots_as_derivative)
        if self._values and "prime" in aligned.ops:
            named = resolve_primes(aligned, frozenset(self._values))
            aligned = (
                named
                if any(name in self._values for name in named.letters - aligned.letters)
                else aligned
            )
        return self.expand(aligned)

    def _dots_as_derivative(self, node: Node) -> Node:
        """Returns a dotted letter as a derivative by t, if only the plain letter has a formula."""
        name, dots = without_dots(node.name) if node.op == "symbol" else ("", 0)
        if not dots or node.name in self._values or name not in self._values:
            return node
        return Node("derivative", (symbol(name), symbol("t"), number(dots)), "dependent", node.span)

    def expand(self, node: Node, hidden: frozenset[str] = frozenset()) -> Node:
        if not self._terms and (not node.args and node.op != "symbol"):
            return node
        if hidden:
            return self._with_terms(node, hidden)
        if (expanded := self._expanded.get(node)) is None:
            expanded = self._expanded[node] = self._with_terms(node, hidden)
        return expanded

    def expand_inside(self, term: Node) -> Node:
        return super().expand(term)

    def _with_terms(self, node: Node, hidden: frozenset[str]) -> Node:
        if not self._values:
            plain = (
                node.with_args(*(self.expand(a, hidden) for a in node.args))
                if self._terms
                else node
            )
        else:
            plain = super().expand(node, hidden)
        body = self._terms.pop(plain, None)
        if body is None:
            return plain
        try:  # the term is set aside meanwhile, so that no rule runs in a circle
            return self.expand(body, hidden)
        finally:
            self._terms[plain] = body

    def _align(self, node: Node) -> Node:
        """x_1 is an entry of the array x wherever one of the formulas treats x as an array."""
        if not self._arrays:
            return node
        if (aligned := self._aligned.get(node)) is None:
            aligned = node.with_args(*map(self._align, node.args)) if node.args else node
            if node.op in ("derivative", "antiderivative") or node.bound:
                aligned = aligned.with_args(aligned.args[0], node.args[1], *aligned.args[2:])
            if node.op == "symbol" and "_" in node.name and stem(node.name) in self._arrays:
                aligned = as_entry(node) or node
            self._aligned[node] = aligned
        return aligned

    def _adopt_name(self, premise: Node) -> bool:
        for head, body in both_ways(premise) if premise.name in EQUALS else ():
            if defines(head, body) and self._is_free(head.name, body):
                self._values[head.name] = Definition(head.name, body, self._parameters(head, body))
                return True
        return False

    def _adopt_term(self, premise: Node) -> bool:
        for head, body in both_ways(premise) if premise.name in EQUALS else ():
            is_spelled_out = head.op == "apply" and head.name in self._values
            is_open = names(head).isdisjoint(self._values) or head.op == "apply"
            is_new = head not in self._terms and head not in body.walk()
            if (
                (is_term(head) or head in self._differentiated)
                and is_open
                and is_new
                and not is_spelled_out
            ):
                self._terms[head] = body
                return True
        return False

    def _is_free(self, name: str, body: Node) -> bool:
        """Each name has one value, and none is defined through itself."""
        reached = list(names(body))
        for other in reached:
            if definition := self._values.get(other):
                reached += names(definition.body) - {*reached, *definition.parameters}
        return name not in self._values and name not in reached

    def _parameters(self, head: Node, body: Node) -> tuple[str, ...]:
        """After y = 2x, y(0) and y(x) are values of a function of x."""
        uses = [use for use in self._applied if use.name == head.name]
        if head.args or not uses:
            return tuple(arg.name for arg in head.args)
        plain = (name[1] for use in uses if (name := as_name(use)) and use.letters <= body.letters)
        usual = ((name,) for name in _USUAL_VARIABLES if name in body.letters)
        return next(plain, None) or next(usual, ())


def _is_sequence(premise: Node, trees: Sequence[Node]) -> bool:
    """a_n = 2n says what a_1 and a_{n+1} are."""
    if not defines_a_sequence(premise):
        return False
    head = premise.args[0]
    others = {name for tree in trees if tree is not premise for name in tree.letters}
    return any("_" in name and stem(name) == stem(head.name) for name in others - premise.letters)


def _indexed(definition: Node) -> set[str]:
    """Returns a and b for a_n = 2 b_n: what it says of a_1 is about b_1."""
    indices = subscript_letters(definition.args[0].name)
    return {stem(name) for name in definition.letters if subscript_letters(name) & indices}


def without_arguments(trees: Sequence[Node]) -> dict[Node, Node]:
    """y(x) for y, where the formulas write both."""
    bare = frozenset().union(*(tree.letters for tree in trees))
    uses = {n for tree in trees for n in tree.walk() if n.op == "apply" and n.name in bare}
    return {use: symbol(use.name) for use in uses if as_name(use)}
