"""A formula with its names as the objects that they stand for."""

from collections.abc import Sequence

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, is_plain
from boarding_sym.verifying.preparing.antiderivatives import differentiated
from boarding_sym.verifying.preparing.primes import resolve_dependence


class ActualView:
    is_formal = False
    notes: tuple[str, ...] = ()

    def __init__(
        self, trees: Sequence[Node], conditions: Sequence[Node], declare: Sequence[str]
    ) -> None:
        self.whole: set[str] = set()

    def relations(self, statement: Node) -> list[Node]:
        tree = resolve_dependence(statement)
        if not is_plain(tree) or "apply" in tree.ops:
            raise Unsupported("kinds")
        return [differentiated(tree, tree)]

    def shown(self, letter: str) -> str | None:
        return letter
