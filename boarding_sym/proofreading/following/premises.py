"""Which few facts a line may rest on. The likeliest leave no name unaccounted for."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from boarding_sym.proofreading.question import Fact, Reach
from boarding_sym.semantics.names import (
    CALCULUS,
    EQUALS,
    as_name,
    defines,
    defines_a_sequence,
    names,
    stem,
    subscript_letters,
)
from boarding_sym.semantics.shapes import defined_name
from boarding_sym.tree import Node, number
from boarding_sym.verifying.kinds.hints import axis_of

MAX_PREMISES = 6
MAX_EXPANDED = 40
# What a premise adds to the cost of a choice, beside 1 for each loose name.
_COST = {Reach.CITED: 0.25, Reach.ADJACENT: 0.4, Reach.NEAR: 0.6, Reach.TOPIC: 0.8, Reach.FAR: 0.95}


@dataclass(frozen=True)
class Choice:
    """``loose`` are the names that stand in one side or premise alone, and so had better cancel."""

    used: tuple[int, ...]
    loose: frozenset[str]


def choices(line: Node, facts: Sequence[Fact]) -> list[Choice]:
    """Returns the choice of no premise, and then the others by their loose names and distance."""
    usable = [i for i, fact in enumerate(facts) if fact.tree.name in EQUALS and _is_current(fact)]
    trees = [line, *(facts[i].tree for i in usable)]
    arrays = {stem(name) for tree in trees for name in names(tree) if name.endswith("_")}
    arrays |= {stem(t.args[0].name) for t in trees[1:] if defines_a_sequence(t)}
    sides = [_spoken_of(side, arrays) for side in line.args]
    own = {index: _brought_by(facts[index].tree, arrays) for index in usable}

    def choice(used: tuple[int, ...]) -> Choice:
        counts = Counter(name for group in (*sides, *(own[i] for i in used)) for name in group)
        return Choice(used, frozenset(name for name, count in counts.items() if count == 1))

    def cost(each: Choice) -> float:
        costs = (_COST[facts[i].reach] + 0.5 * facts[i].is_passing for i in each.used)
        return len(each.loose) + sum(costs)

    found = {frozenset[int](): choice(())}
    waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for _ in range(MAX_EXPANDED):
        used = heapq.heappop(waiting)[1] if waiting else ()
        loose = found[frozenset(used)].loose
        mentioned = frozenset().union(*sides, *(own[i] for i in used))
        for index in usable if len(used) < MAX_PREMISES else ():
            is_close = facts[index].reach <= Reach.NEAR or not facts[index].is_passing
            is_wanted = own[index] & loose or (
                is_close and _ties(own[index], mentioned, facts[index])
            )
            if is_wanted and (key := frozenset((*used, index))) not in found:
                found[key] = choice(tuple(sorted(key)))
                heapq.heappush(waiting, (cost(found[key]), found[key].used))
    ranked = sorted(found.values(), key=lambda each: cost(each) if each.used else -1)
    everything = [choice(used) for used in _all_definitions(line, facts, usable) if len(used) > 1]
    return list(dict.fromkeys([*ranked[:8], *everything, *ranked[8:]]))


def _is_current(fact: Fact) -> bool:
    """False for a number given too far back. A stale x = 0 makes many a wrong line hold."""
    is_number = not all(map(names, fact.tree.args))
    if defined_name(fact.tree) and {number(0), number(1)} & {*fact.tree.args}:
        return fact.reach <= Reach.ADJACENT
    return fact.reach <= Reach.NEAR or not (
        is_number and (fact.is_passing or fact.reach == Reach.FAR)
    )


def _ties(own: frozenset[str], mentioned: frozenset[str], fact: Fact) -> bool:
    """Whether a fact can matter though no name is loose, as p + q = 1 does."""
    name = defined_name(fact.tree)
    return bool(own) and (own <= mentioned or bool(name and {name, stem(name)} & mentioned))


def _all_definitions(
    line: Node, facts: Sequence[Fact], usable: list[int]
) -> Iterator[tuple[int, ...]]:
    """Yields the definitions of all names in turn, without and then with those that are numbers."""
    for with_numbers in (False, True):
        wanted, used = sorted(names(line)), {}
        for name in wanted:
            for index in usable:
                tree = facts[index].tree
                is_general = with_numbers or all(map(names, tree.args))
                if name not in used and is_general and defined_name(tree) == name:
                    used[name] = index
                    wanted += sorted(names(tree) - set(wanted))
        yield tuple(sorted(set(used.values())))


def _spoken_of(tree: Node, arrays: set[str]) -> frozenset[str]:
    """Returns the names of a tree, without axes and variables that it only differentiates by."""
    found = {stem(name) if "_" in name and stem(name) in arrays else name for name in names(tree)}
    found -= {name for name in found if axis_of(name, found)}
    if tree.ops & CALCULUS:
        found -= {n.args[1].name for n in tree.walk() if n.op == "derivative"} - _outside(tree)
    return frozenset(found)


def _outside(tree: Node) -> frozenset[str]:
    if tree.op == "derivative":
        return _outside(tree.args[0])
    return tree.letters if not tree.args else frozenset().union(*map(_outside, tree.args))


def _brought_by(fact: Node, arrays: set[str]) -> frozenset[str]:
    """Returns the names of a fact, without the parameters of a definition."""
    head, body = fact.args
    spoken = _spoken_of(head, arrays) | _spoken_of(body, arrays)
    if defines(head, body) and (name := as_name(head)):
        indices = subscript_letters(head.name) if defines_a_sequence(fact) else frozenset()
        return spoken - {*name[1], *indices}
    return spoken
