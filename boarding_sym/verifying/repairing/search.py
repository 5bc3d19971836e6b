"""The search for repairs: edits are screened, read afresh and judged, the likeliest first."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf

from boarding_sym.budget import Budget, spend
from boarding_sym.tree import Node
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.repairing.blemishes import blemishes, is_senseless
from boarding_sym.verifying.repairing.sites import Edit

READING_WORK = 70  # for each character of an edited formula


@dataclass(frozen=True)
class RepairEffort:
    most: float = inf  # repairs
    margin: float = inf  # how much less likely than the best repair another may be
    work: float = inf
    work_for_more: float = inf  # once there is one
    blemish_cost: float = 0


@dataclass(frozen=True)
class Repair:
    text: str
    tree: Node
    cost: float
    changes: int  # places of the text
    is_blemished: bool  # it has a blemish more than the formula


class RepairSearch:
    """For one formula. No first repair may cost more than ``max_cost``."""

    def __init__(self, text: str, tree: Node, effort: RepairEffort, max_cost: float = inf) -> None:
        self._text, self._tree, self._effort, self._max_cost = text, tree, effort, max_cost
        self._budget, self._costs = Budget(work=effort.work), list[float]()

    def is_worth(self, cost: float) -> bool:
        """True if an edit of this cost could still be among the repairs."""
        costs, effort = self._costs, self._effort
        limit = min(costs) + effort.margin if costs else self._max_cost
        has_room = sum(each <= cost for each in costs) < effort.most
        return cost <= limit and has_room and not self._budget.is_spent

    def repairs(
        self,
        edits: Iterable[Edit],
        read: Callable[[str], Node],
        holds: Callable[[str, Node], bool],
        may_hold: Callable[[Edit], bool] = lambda edit: True,
    ) -> Iterator[Repair]:
        """``may_hold`` dismisses an edit before it is read. Any of the three may raise FAULTS."""
        seen: set[object] = {self._text, self._tree}
        for edit in edits:
            with suppress(*FAULTS):
                if not (self.is_worth(edit.cost) and may_hold(edit)):
                    continue
                if (text := edit.applied_to(self._text)) in seen:
                    continue
                seen.add(text)
                spend(READING_WORK * len(text))
                if (tree := read(text)) in seen:
                    continue
                seen.add(tree)
                if is_senseless(tree, self._tree) or not holds(text, tree):
                    continue
                added = max(0, blemishes(tree) - blemishes(self._tree))
                self._costs.append(edit.cost + self._effort.blemish_cost * added)
                self._budget.shorten(work=self._effort.work_for_more)
                yield Repair(text, tree, self._costs[-1], len(edit.changes), added > 0)
