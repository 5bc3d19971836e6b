"""Every root in a bracket: all are isolated in one search, and each is narrowed on its own."""

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq_poly

from boarding_sym.evaluation.solving.graph import Piece, Prover, near
from boarding_sym.evaluation.solving.narrowing import narrowed
from boarding_sym.evaluation.solving.polynomials import as_polynomial, as_tree, simple_roots
from boarding_sym.evaluation.solving.roots import BracketSearch, Root
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import Exhausted, Point, Undefined, Value
from boarding_sym.tree import Node

MAX_ROOTS = 100_000
_MOST_VAIN_SEARCHES = 4  # that give up, with none between that finds its roots
_MOST_SAMPLED = 100
_SAMPLED_BITS = 50


class Isolated(NamedTuple):
    """One root of ``expression``, which has the same roots as the equation."""

    expression: Node
    root: Root
    doubt: str  # why the list that it comes from may not be complete
    methods: frozenset[str]  # those that gave estimates during the search


class EveryRoot(BracketSearch):
    expects_many = True

    def __init__(self, unknown: Unknown, point: Point, prover: Prover) -> None:
        super().__init__(unknown, point, prover, MAX_ROOTS + 1)

    def stages(self) -> Iterator[None]:
        """Does the search, and yields between its parts."""
        if (polynomial := as_polynomial(self.graph)) is not None:
            self._take_roots_of(polynomial)
            return
        waiting, left_open, vain = [], self.search_bracket(), 0
        # A search gives up when too many pieces are open at once, as in a long bracket.
        while True:
            waiting += [piece for piece in reversed(left_open) if not piece.is_sliver()]
            self.unsettled += [piece for piece in left_open if piece.is_sliver()]
            if not waiting or vain == _MOST_VAIN_SEARCHES or self.has_enough:
                break
            yield
            before, piece = len(self.roots), waiting.pop()
            left_open = self.search([piece])
            is_all_open = sum(part.high - part.low for part in left_open) == piece.high - piece.low
            if is_all_open or not all(map(Piece.is_sliver, left_open)):
                vain += 1
            elif len(self.roots) > before and not left_open:
                vain = 0
        isolated = set(self.roots)
        self.leave_open(self.unsettled + waiting)
        if len(self.roots - isolated) > _MOST_SAMPLED:
            raise Exhausted(f"the roots could not be told apart: {self.gaps()}")
        # A sampled piece may have several roots, and each column must see the same one.
        for root in self.roots - isolated:
            yield
            part = narrowed(self.graph.real, root.piece, root.direction, _SAMPLED_BITS)
            self.roots.remove(root)
            self.roots.add(root._replace(piece=part) if part.low < part.high else Root(part))

    def _take_roots_of(self, polynomial: fmpq_poly) -> None:
        if polynomial.is_zero():
            raise Undefined("every point is a root")
        simple, roots = simple_roots(polynomial)
        self.roots = set(roots)
        if simple != polynomial:
            self.graph.expression = as_tree(simple, self.graph.letter)

    def found(self) -> list[Isolated]:
        """From the least to the greatest. Raises NoValue if there is none."""
        if self.has_enough:
            raise Exhausted(f"there are more than {MAX_ROOTS:,} roots in the bracket")
        roots = self.inside()
        if not roots and self.unsettled:
            raise Exhausted(f"no root was found, but one is not ruled out: {self.gaps()}")
        if not roots:
            raise Undefined("no root in the bracket")
        cause = self._why_not_all(roots)
        doubt = cause and f"not shown to be all the roots: {cause}"
        methods = frozenset(self.graph.methods)
        return [Isolated(self.graph.expression, root, doubt, methods) for root in roots]

    def _why_not_all(self, roots: list[Root]) -> str:
        """A doubt about one root is a doubt about the index of each later one."""
        if self.unsettled:
            return self.gaps()
        doubtful = [root for root in roots if root.doubt or root is roots[0]]
        places = [
            place for root in doubtful for place, doubts in [self.placed(root, 200)] if doubts
        ]
        return f"the one {near(places)} is in doubt" if places else ""


class KnownRoot(BracketSearch):
    def __init__(self, unknown: Unknown, point: Point, prover: Prover, known: Isolated) -> None:
        super().__init__(unknown._replace(expression=known.expression), point, prover, 1)
        self._known = known
        self.graph.methods |= known.methods

    def place(self, bits: int) -> tuple[Value, list[str]]:
        """The root to so many bits, and what has not been shown of it."""
        place, doubts = self.placed(self._known.root, bits)
        return place, doubts + [self._known.doubt] * bool(self._known.doubt)
