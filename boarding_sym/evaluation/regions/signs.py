"""The sign of an expression that is smooth on a site, part by part."""

from collections.abc import Iterable
from functools import cmp_to_key

from flint import acb, fmpq

from boarding_sym.budget import Budget, spend
from boarding_sym.evaluation.collecting import collected, common_factor, small_integer
from boarding_sym.evaluation.regions.collars import range_to_infinity
from boarding_sym.evaluation.regions.rational import Quotient, as_quotient, is_linear
from boarding_sym.evaluation.regions.sites import (
    TIE_BITS,
    Cell,
    Cut,
    Lack,
    Sign,
    Site,
    cut_at,
    cut_of_form,
    real_roots,
)
from boarding_sym.evaluation.regions.zeros import ZeroSearch
from boarding_sym.evaluation.singularities import has_jumps
from boarding_sym.evaluation.solving.graph import Graph, Prover, near
from boarding_sym.evaluation.values import (
    SPILL,
    Imprecise,
    NoValue,
    Point,
    Undefined,
    sign_of,
)
from boarding_sym.tree import Node, constant, number, subtract

Signs = list[tuple[Site, Sign]]

_SIGN_WORK = 25  # for each node
_AGREE = "the sides agree to many digits, but are not shown to be equal"


class Signer:
    """For expressions in one letter, with the others at a point.

    Once the budget is spent, what is left is unknown. ``doubts`` are what was taken on numerical
    evidence alone.
    """

    def __init__(self, letter: str, point: Point, prover: Prover | None, work: int) -> None:
        self.letter, self.point, self._prover = letter, point, prover
        self.budget = Budget(work=work)
        self._doubts: list[str] = []
        self._graphs: dict[Node, Graph] = {}

    @property
    def doubts(self) -> list[str]:
        methods = sorted({name for g in self._graphs.values() for name in g.methods} - {SPILL})
        estimates = [f"some values are estimates ({', '.join(methods)})"] * bool(methods)
        return [*dict.fromkeys(self._doubts), *estimates]

    def doubt(self, text: str) -> None:
        self._doubts.append(text)

    def graph(self, node: Node) -> Graph:
        if node not in self._graphs:
            self._graphs[node] = Graph(node, self.letter, self.point, self._prover)
        return self._graphs[node]

    def signs(self, site: Site, node: Node) -> Signs:
        """The parts of the site in order, each with the one sign that the expression has there."""
        spend(_SIGN_WORK * sum(1 for _ in node.walk()))
        node = collected(node)
        if node in site.signs:
            return [(site, site.signs[node])]
        try:
            found = self._found(site, node)
        except Imprecise:
            found = [(site, Lack.UNKNOWN)]
        for part, sign in found:
            part.signs[node] = sign
        return found

    def _found(self, site: Site, node: Node) -> Signs:
        graph = self.graph(node)
        if self.letter not in node.letters:
            return [(site, self._at(cut_at(fmpq(0)), graph))]
        quotient = as_quotient(graph)
        if not quotient and (by_parts := self._by_parts(site, node)):
            return by_parts
        if isinstance(site, Cut):
            is_root = quotient and site.polynomial and (quotient[0] % site.polynomial).is_zero()
            return [(site, 0 if is_root else self._at(site, graph))]
        if quotient:
            return self._of_quotient(site, quotient, graph)
        if is_linear(node, self.letter):
            slope, start = graph.derivative(node), node.substitute({self.letter: number(0)})
            if self.graph(slope).sign(fmpq(0), 60):
                root = cut_of_form(graph, collected(Node("div", (Node("neg", (start,)), slope))))
                return self._between(site, [root], graph)
        return self._by_search(site, graph)

    def _by_parts(self, site: Site, node: Node) -> Signs | None:
        """Where the form of the expression gives its sign from those of its parts."""
        if node.op in ("mul", "div", "neg"):
            return self._of_product(site, node.args, -1 if node.op == "neg" else 1)
        if node.op == "add" and (factors := common_factor(node)):
            return self._of_product(site, factors, 1)
        if node.op == "pow" and (whole := small_integer(node.args[1])):
            return self._of_product(site, node.args[:1] * (2 - whole % 2), 1)
        if node.name == "exp" or (node.op == "pow" and node.args[0] == constant("e")):
            return [(site, 1)]
        if node.op == "pow" or (node.op, node.name) == ("call", "root"):
            found = self.signs(site, node.args[0])
            return found if [sign for _, sign in found] == [1] else None
        if (node.op, node.name) == ("call", "log"):
            return self.signs(site, subtract(node.args[0], number(1)))
        return None

    def _of_product(self, site: Site, factors: Iterable[Node], first: int) -> Signs:
        found: Signs = [(site, first)]
        for factor in factors:
            found = [
                (inner, sign * other if isinstance(sign, int) and isinstance(other, int) else other)
                for part, sign in found
                for inner, other in (
                    [(part, sign)] if sign in (0, *Lack) else self.signs(part, factor)
                )
            ]
        return found

    def _at(self, cut: Cut, graph: Graph) -> Sign:
        for bits in (100, TIE_BITS):
            try:
                value = graph.value(cut.value(bits), bits)
                if (sign := sign_of(value)) is not None:
                    return sign
            except Undefined:
                return Lack.NO_VALUE
            except Imprecise:
                value = acb("nan")
        exact = graph.expression.substitute({self.letter: cut.form} if cut.form else {})
        if self.letter not in exact.letters and graph.is_zero(exact, fmpq(0), may_prove=True):
            return 0
        if cut.signs.get(collected(Node("neg", (graph.expression,)))) == 0:
            return 0
        if not acb(value).abs_upper() < 1e-40:
            return Lack.UNKNOWN
        is_constant = self.letter not in graph.expression.letters
        self.doubt(_AGREE if is_constant else f"{near([cut.piece.low])} {_AGREE}")
        return 0

    def _of_quotient(self, cell: Cell, quotient: Quotient, graph: Graph) -> Signs:
        if quotient[0].is_zero():
            return [(cell, 0)]
        roots = [root for factor, _ in quotient[0].factor()[1] for root in real_roots(factor)]
        return self._between(cell, sorted(roots, key=cmp_to_key(Cut.order)), graph)

    def _between(self, cell: Cell, zeros: list[Cut], graph: Graph) -> Signs:
        """Given all the zeros that the expression has anywhere, in order."""
        inside = [zero for zero in zeros if self._is_inside(zero, cell, graph)]
        return [
            (part, 0 if isinstance(part, Cut) else graph.sign(part.sample(), 100) or Lack.UNKNOWN)
            for part in cell.split(inside)
        ]

    def _is_inside(self, zero: Cut, cell: Cell, graph: Graph) -> bool:
        for end, side in ((cell.low, -1), (cell.high, 1)):
            if end and (order := end.order(zero)) != side:
                is_same = order or (zero.polynomial and zero.polynomial == end.polynomial)
                if not is_same and self._at(end, graph) != 0:
                    raise Imprecise("two ends cannot be told apart")
                return False
        return True

    def _by_search(self, cell: Cell, graph: Graph) -> Signs:
        if self.budget.is_spent:
            return [(cell, Lack.UNKNOWN)]
        if has_jumps(graph.expression):
            return [(cell, self._past_the_steps(cell, graph))]
        heights = (graph.height(cell.sample(fmpq(n, 1021)), TIE_BITS) for n in (509, 163, 887))
        if not graph.is_costly and all(h is not None and h.contains(0) for h in heights):
            if not (self._prover and self._prover(graph.expression, fmpq(0))):
                self.doubt(f"on a whole stretch {near([cell.sample()])} {_AGREE}")
            return [(cell, 0)]
        low, high = (self._vanishes(end, graph) for end in (cell.low, cell.high))
        return ZeroSearch(graph, self.budget, self._doubts).signs(cell, (low, high))

    def _vanishes(self, end: Cut | None, graph: Graph) -> bool:
        """Whether the expression is zero at an end. No doubt is recorded, and none accepted."""
        doubts = len(self._doubts)
        try:
            return bool(end and self._at(end, graph) == 0 and len(self._doubts) == doubts)
        except NoValue:
            return False
        finally:
            del self._doubts[doubts:]

    def _past_the_steps(self, cell: Cell, graph: Graph) -> Sign:
        """A cell with more steps than were followed is settled whole, or not at all."""
        low, high = cell.inner_ends()
        start = cell.low.piece.low if cell.low else cell.high.piece.high if cell.high else fmpq(0)
        is_tail = (high is None and start > 0) or (low is None and start < 0)
        signs = range_to_infinity(graph, start).signs() if is_tail else set()
        return signs.pop() if len(signs) == 1 else Lack.UNKNOWN
