"""Names that cannot cancel. A line that has one does not follow, unless a slip explains it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from boarding_sym.semantics.names import ARITHMETIC, defines_a_sequence
from boarding_sym.tree import Node, number
from boarding_sym.verifying.kinds.hints import axis_of
from boarding_sym.verifying.kinds.names import core
from boarding_sym.verifying.refuting.draws import COUNTERS

_KEEPS_ITS_PARTS = ARITHMETIC | {"relation", "apply", "transpose", "plusminus"}
_MAY_BE_KNOWN = COUNTERS | {"I", "e", r"\delta", r"\epsilon"}  # whole numbers, units and bases


def stuck_names(line: Node, premises: Sequence[Node], stated: frozenset[str]) -> frozenset[str]:
    """Those that stand once in all the formulas, outside any operation that could drop them.

    ``stated`` are the names of which a directive or a condition says something.
    """
    trees = (line, *premises)
    if any(number(0) in side.args for tree in trees for side in tree.args):
        return frozenset()
    counts = Counter(name for tree in trees for name in _spellings(tree))
    # A derivative or a mean of a premise loses a part of it.
    kept = trees if line.ops <= _KEEPS_ITS_PARTS else trees[:1]
    bare = {name.rstrip("_") for name in counts if "_" not in name[:-1]}
    bare |= {premise.args[0].name for premise in premises if defines_a_sequence(premise)}
    kin = Counter(map(core, counts.elements()))
    return frozenset(
        name
        for tree in kept
        for name in _exposed(tree)
        if counts[name] == 1 and name not in stated and core(name) not in _MAY_BE_KNOWN
        if not axis_of(name, counts.keys())
        if kin[core(name)] == 1 or ("_" in name[:-1] and core(name) not in map(core, bare))
    )


@lru_cache(maxsize=4096)
def _spellings(tree: Node) -> tuple[str, ...]:
    return tuple(node.name for node in tree.walk() if node.op in ("symbol", "apply"))


def _exposed(node: Node) -> Iterator[str]:
    """The argument of an unknown function is left out, since f(x) is also written f."""
    if node.op in ("symbol", "apply"):
        yield node.name
    elif node.op in _KEEPS_ITS_PARTS:
        for arg in node.args:
            yield from _exposed(arg)
