"""A formula with its names as the objects that they stand for."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from boarding_sym.evaluation.values import NoValue, TooLarge, Unsupported
from boarding_sym.tree import Node, conjuncts, is_plain
from boarding_sym.verifying.kinds.calculus import jet_parts
from boarding_sym.verifying.kinds.display import described, shown_key
from boarding_sym.verifying.kinds.draws import PLAINLY_GENERIC, REGIMES, Draws
from boarding_sym.verifying.kinds.hints import suggests_objects
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Tensor, entries_of
from boarding_sym.verifying.kinds.lowering import entry_pairs, new_instance, sides_of
from boarding_sym.verifying.kinds.names import unkeyed
from boarding_sym.verifying.kinds.readings import Reading, readings
from boarding_sym.verifying.kinds.roles import read_roles
from boarding_sym.verifying.kinds.scalars import as_tree, parts_of, written_size
from boarding_sym.verifying.kinds.survey import indices_of
from boarding_sym.verifying.preparing.antiderivatives import differentiated
from boarding_sym.verifying.preparing.primes import resolve_dependence

MAX_READINGS = 4
MAX_NODES, MAX_STEPS = 5000, 10_000  # of one formula on an instance, and to work that out
MAX_EQUATIONS = 9  # of one premise
OTHER_SIZES = 25  # a seed at which every size differs from that at the first
FALLING_SIZES = 17  # a seed at which the first dimension is larger than the second


class NoValueAtTheseSizes(Unsupported):
    """As the inverse of XᵀX has none where X is wider than it is tall."""


class PlainView:
    """Numbers, with their calculus worked out."""

    is_formal = False
    notes: tuple[str, ...] = ()
    freedom = spent = 0

    def relations(self, statement: Node) -> list[Node]:
        tree = resolve_dependence(statement)
        if not is_plain(tree) or "apply" in tree.ops:
            raise Unsupported("it is not about plain numbers")
        return [differentiated(tree, tree)]

    def shown(self, letter: str) -> str | None:
        return letter

    def drawn(self, relation: Node) -> dict[str, str]:
        return {}


class ObjectView:
    """A small instance for each seed. Plain numbers and the unknowns of premises stay letters."""

    is_formal = False
    freedom, spent = 3, 0

    def __init__(self, reading: Reading, premises: Sequence[Node], seeds: Sequence[int]) -> None:
        self._reading, self._premises, self._seeds = reading, premises, seeds
        self._fitting, self.notes = reading.fitting, reading.notes
        survey = self._survey = reading.fitting.survey
        names = {name for name in survey.symbols if self._fitting.choices.get(name) == "number"}
        names -= survey.chance.random | survey.dependence.arguments.keys()
        names |= {node.name for tree in survey.statements[1:] for node in tree.walk()}
        names |= {
            rank[3:] for n in names if (rank := self._fitting.choices.get(n, ""))[:3] == "of "
        }
        self._instances = [new_instance(self._fitting, _Draws(seed, names)) for seed in seeds]
        for instance in self._instances:
            instance.max_steps = MAX_STEPS
        self._origins: dict[Node, Instance] = {}
        if premises:
            self._find_single_points(self._instances[0], names)

    def with_tall_matrices(self) -> "ObjectView":
        return ObjectView(self._reading, self._premises, [FALLING_SIZES])

    def at_other_sizes(self) -> Iterator["ObjectView"]:
        """Yields a second view if this one has one instance alone. At n = 2, n - 1 passes for 1."""
        if len(self._seeds) == 1 and (self._survey.counts or self._survey.arrays):
            seed = self._seeds[0] + OTHER_SIZES - PLAINLY_GENERIC
            yield ObjectView(self._reading, self._premises, [seed])

    def _find_single_points(self, instance: Instance, names: set[str]) -> None:
        """A function that is needed at one point is only its value and derivatives there."""
        points: dict[str, set[tuple[Node, ...]]] = {}
        for statement in conjuncts(Node("and", self._survey.statements)):
            for scope in instance.index_choices(statement, {}):
                values = (
                    e for side in _sides(instance, statement, scope) for e in entries_of(side)
                )
                for node in (node for node in parts_of(values) if node.op == "jet"):
                    points.setdefault(jet_parts(node)[0], set()).add(node.args)
        for name, (point, *others) in points.items():
            is_bound = any(letter.startswith("#") for arg in point for letter in arg.letters)
            if unkeyed(name) in names and not others and not is_bound:
                instance.functions.pointwise[name] = point

    def relations(self, statement: Node) -> list[Node]:
        survey = self._survey
        if (
            statement.letters
            and statement.letters <= {*survey.counts, *survey.indices}
            and statement.name != "="
        ):
            raise Unsupported("a condition on sizes is not met by small instances")
        tree = survey.prepared(statement)
        fitting = self._fitting.copy()
        fitting.shape(tree, {})
        found = list(self._lowered(self._instances[0].refitted(fitting), tree, statement))
        for instance in self._instances[1:]:
            with suppress(Unsupported):
                found += self._lowered(instance.refitted(fitting), tree, statement)
        is_premise, written = statement in self._premises, sum(map(written_size, found))
        self.spent += min(written, MAX_NODES)
        if written > MAX_NODES:
            raise TooLarge("an instance of it is too large")
        if is_premise and found[MAX_EQUATIONS:]:
            raise Unsupported("a premise has too many entries to solve for")
        return found

    def _lowered(self, instance: Instance, tree: Node, written: Node) -> Iterator[Node]:
        instance.steps = 0
        scopes = list(instance.index_choices(tree, {}))
        is_shifted = any(i.op == "add" for s in self._survey.nodes for i in indices_of(s))
        if self._premises and is_shifted and written not in self._premises:
            scopes = [scopes[len(scopes) // 2]]  # where the premises reach on both sides
        for link in conjuncts(tree):
            for scope in scopes:
                before = instance.steps
                sides = [instance.settled(side) for side in _sides(instance, link, scope)]
                self.spent += 60 + 5 * (instance.steps - before)
                for pair in dict.fromkeys(entry_pairs(sides)):
                    if pair[0] != pair[1] or written not in self._premises:
                        relation = link.with_args(*map(as_tree, pair))
                        self._origins[relation] = instance
                        yield relation

    def shown(self, letter: str) -> str | None:
        return shown_key(letter)

    def drawn(self, relation: Node) -> dict[str, str]:
        instance = self._origins.get(relation)
        point = described(instance, {}) if instance else {}
        return {name: text for name, text in point.items() if "?" not in text}


def _sides(instance: Instance, link: Node, scope: Scope) -> list[Tensor]:
    try:
        return sides_of(instance, link, scope)
    except NoValue as error:
        raise NoValueAtTheseSizes(str(error)) from None


class _Draws(Draws):
    def __init__(self, seed: int, open_names: set[str]) -> None:
        super().__init__(seed)
        self._open_names = open_names

    def is_letter(self, key: str, kind: str) -> bool:
        name = unkeyed(key).partition("#")[0].removesuffix("/")
        return kind != "share" and (
            name in self._open_names or (name[1:] in self._open_names and name[0] == "d")
        )


def actual_views(
    trees: Sequence[Node], conditions: Sequence[Node], declare: Sequence[str], turn: int
) -> Iterator[PlainView | ObjectView]:
    """One for each plausible reading of a line and its premises, the likeliest first.

    Each ``turn`` draws other instances.
    """
    roles = read_roles(declare)
    letters = frozenset().union(*(tree.letters for tree in trees))
    about_kinds = [
        c for c in conditions if not is_plain(c) and c.letters & letters and c.name != "="
    ]
    is_declared = any(not roles[name].is_plain for name in letters & roles.keys())
    resolved = [resolve_dependence(tree) for tree in trees]
    is_numeric = all(
        is_plain(t) and "apply" not in t.ops and not suggests_objects(t) for t in resolved
    )
    if is_numeric and not (is_declared or about_kinds):
        yield PlainView()
        return
    # Premises are solved on one instance at a time.
    seeds = [seed + turn * REGIMES for seed in (PLAINLY_GENERIC, OTHER_SIZES)]
    for reading in islice(readings(trees, about_kinds, roles), MAX_READINGS):
        yield ObjectView(reading, trees[1:], seeds[: 1 if trees[1:] else 2])
