"""What a reader remembers at a point of a document: relations and conditions, each in its scope."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from boarding_sym.documents.chains import Chain
from boarding_sym.proofreading.plan import Premise
from boarding_sym.proofreading.question import Fact, Reach
from boarding_sym.semantics.names import defines, is_term, names, stem
from boarding_sym.semantics.prose import Place
from boarding_sym.semantics.shapes import defined_name
from boarding_sym.tree import Node, is_plain

RECENT = 40  # relations
MAX_FACTS = 20
VALUES_PER_NAME = 4
NEAR_CHAINS, NEAR_TEXT, ADJACENT_TEXT = 8, 1500, 400  # the text in characters of prose


@dataclass(eq=False)
class Memo:
    """A relation of the document. ``turn`` counts the chains up to its own."""

    premise: Premise
    tree: Node
    place: Place
    chain: Chain
    turn: int
    is_passing: bool

    @cached_property
    def stems(self) -> frozenset[str]:
        return frozenset(map(stem, names(self.tree)))

    @cached_property
    def defines_a_field(self) -> bool:
        head, body = self.tree.args
        return len(head.args) > 1 and defines(head, body) and is_plain(self.tree)

    @cached_property
    def head(self) -> str | Node | None:
        """The name or the term to which it gives a value."""
        left = self.tree.args[0]
        is_equation = self.tree.name in ("=", "define")
        return defined_name(self.tree) or (left if is_equation and is_term(left) else None)


@dataclass(frozen=True)
class Condition:
    tree: Node
    place: Place
    chain: Chain


class Memory:
    def __init__(self) -> None:
        self._recent: deque[Memo] = deque(maxlen=RECENT)
        self._values: dict[str | Node, deque[Memo]] = defaultdict(
            lambda: deque(maxlen=VALUES_PER_NAME)
        )
        self._labelled: dict[str, deque[Memo]] = defaultdict(lambda: deque(maxlen=8))
        self._conditions: dict[tuple[str, frozenset[str]], Condition] = {}

    def remember(self, memo: Memo, labels: Iterable[str]) -> None:
        self._recent.appendleft(memo)
        if memo.head:
            self._values[
                stem(memo.head)
                if memo.tree.args[0].op == "apply" and isinstance(memo.head, str)
                else memo.head
            ].appendleft(memo)
        for label in labels:
            self._labelled[label].appendleft(memo)

    def assume(self, condition: Condition) -> None:
        """A later condition of one sort on the same letters replaces an earlier one."""
        self._conditions[condition.tree.op, condition.tree.letters] = condition

    def conditions(self, place: Place) -> list[Condition]:
        self._conditions = {
            key: condition
            for key, condition in self._conditions.items()
            if condition.place.topic == place.topic or not condition.place.section
        }
        return list(self._conditions.values())

    def fields(self, place: Place) -> dict[str, tuple[str, ...]]:
        """The variables of each function of several that was lately given a plain formula."""
        memos = (memo for memo in reversed(self._recent) if memo.place.topic == place.topic)
        heads = (memo.tree.args[0] for memo in memos if memo.defines_a_field)
        return {head.name: tuple(arg.name for arg in head.args) for head in heads}

    def labelled(self, labels: Iterable[str]) -> list[Memo]:
        return [memo for label in labels for memo in self._labelled.get(label, ())]

    def of_chain(self, chain: Chain) -> list[Memo]:
        return [memo for memo in self._recent if memo.chain is chain]

    def facts(
        self, tree: Node, place: Place, chain: Chain, turn: int, cited: Sequence[Memo]
    ) -> list[tuple[Fact, Memo]]:
        """Those that a line may rest on, the likeliest first."""
        found = dict.fromkeys(cited, Reach.CITED)
        stems = frozenset(map(stem, names(tree))).union(*(memo.stems for memo in cited))
        recent = [(m, _reach(m, place, turn)) for m in self._recent if m.chain is not chain]
        adjacent = [memo for memo, reach in recent if reach <= Reach.ADJACENT]
        for memo in adjacent * 2:  # each may bear on the line by way of another
            stems |= memo.stems if memo.stems & stems else frozenset()
        for memo, reach in recent:
            if memo.stems & stems and reach < Reach.FAR and len(found) < MAX_FACTS * 2 // 3:
                found.setdefault(memo, reach)
        wanted = [tree, *(memo.tree for memo, reach in found.items() if reach <= Reach.ADJACENT)]
        for source in wanted:
            for memo in self._definitions(source, chain):
                if memo not in found and len(found) < MAX_FACTS:
                    found[memo] = _reach(memo, place, turn)
                    wanted.append(memo.tree)
        ranked = sorted(found.items(), key=lambda pair: (pair[1], -pair[0].turn))
        return [
            (Fact(m.premise.link.text, m.tree, reach, self._is_passing(m, chain, reach)), m)
            for m, reach in ranked
            if m.chain is not chain
        ]

    def _definitions(self, tree: Node, chain: Chain) -> list[Memo]:
        """The latest value of each name and term of a tree, in the forms that its chain gives."""
        heads: list[str | Node] = [*sorted({*names(tree), *map(stem, names(tree))})]
        heads += [node for node in tree.walk() if is_term(node)]
        found: list[Memo] = []
        for head in heads:
            memos = [m for m in self._values.get(head, ()) if m.chain is not chain]
            lasting = [memo for memo in memos if not memo.is_passing]
            found += [memo for memo in lasting if memo.chain is lasting[0].chain][:2]
        return found

    def _is_passing(self, memo: Memo, chain: Chain, reach: Reach) -> bool:
        """Examples reuse f and x at will, so a value from afar must never have had a rival."""
        if memo.is_passing or reach == Reach.CITED or not memo.head:
            return memo.is_passing
        memos = self._values.get(memo.head) or self._values.get(stem(str(memo.head))) or ()
        rivals = [m for m in memos if m.head == memo.head and m.chain not in (memo.chain, chain)]
        return any(rival.turn > memo.turn or reach == Reach.FAR for rival in rivals)


def _reach(memo: Memo, place: Place, turn: int) -> Reach:
    is_in_its_item = place.items[: len(memo.place.items)] == memo.place.items
    if memo.place.topic != place.topic or not is_in_its_item:
        return Reach.FAR
    chains, text = turn - memo.turn, place.start - memo.place.start
    if chains > NEAR_CHAINS or text > NEAR_TEXT:
        return Reach.TOPIC
    return Reach.ADJACENT if chains <= 2 and text < ADJACENT_TEXT else Reach.NEAR
