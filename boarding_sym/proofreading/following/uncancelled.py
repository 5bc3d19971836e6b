"""Names that cannot cancel. A line that has one does not follow, unless a slip explains it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from boarding_sym.semantics.conventions import WHOLE_LETTERS
from boarding_sym.semantics.names import ARITHMETIC, defines_a_sequence
from boarding_sym.semantics.shapes import defined_name
from boarding_sym.tree import Node, number
from boarding_sym.verifying.kinds.hints import axis_of
from boarding_sym.verifying.kinds.names import core

_KEEPS_ITS_PARTS = ARITHMETIC | {"relation", "apply", "transpose", "plusminus"}
_DROPS_PARTS = frozenset("derivative derivative_by prime limit at matrix tuple density".split())
_MAY_BE_KNOWN = WHOLE_LETTERS | {"I", "e", r"\delta", r"\epsilon"}  # whole numbers, units and bases


def stuck_names(line: Node, premises: Sequence[Node], stated: frozenset[str]) -> frozenset[str]:
    """Returns those that stand once in all the formulas, where no operation could drop them.

    ``stated`` are the names of which a directive or a condition says something.
    """
    trees = (line, *premises)
    has_a_zero = any(number(0) in side.args for tree in trees for side in tree.args)
    if has_a_zero or "antiderivative" in line.ops:  # which drops its constant
        return frozenset()
    counts = Counter(name for tree in trees for name in _spellings(tree))
    for premise in premises:  # each use of its head brings its names once more
        if counts[premise.args[0].name] > 2 and defined_name(premise):
            counts.update(_spellings(premise.args[1]))
    # A derivative or a mean of a premise loses a part of it.
    kept = trees if line.ops <= _KEEPS_ITS_PARTS else trees[:1]
    kept = (line, *(tree for tree in kept[1:] if number(0) not in tree.args))  # 0 absorbs a factor
    bare = {name.rstrip("_") for name in counts if "_" not in name[:-1]}
    bare |= {premise.args[0].name for premise in premises if defines_a_sequence(premise)}
    kin = Counter(map(core, counts.elements()))
    return frozenset(
        name
        for tree in kept
        for name in _exposed(tree, _KEEPS_ITS_PARTS)
        if counts[name] == 1 and name not in stated and core(name) not in _MAY_BE_KNOWN
        if not axis_of(name, counts.keys())
        if kin[core(name)] == 1 or ("_" in name[:-1] and core(name) not in map(core, bare))
    )


def lone_names(line: Node, premises: Sequence[Node]) -> frozenset[str]:
    """Returns the line's names that have no kin in any of the formulas, and so seldom cancel."""
    kin = Counter(core(name) for tree in (line, *premises) for name in _spellings(tree))
    names = _exposed(line, line.ops - _DROPS_PARTS)
    return frozenset(n for n in names if kin[core(n)] == 1 and core(n) not in _MAY_BE_KNOWN)


@lru_cache(maxsize=4096)
def _spellings(tree: Node) -> tuple[str, ...]:
    return tuple(node.name for node in tree.walk() if node.op in ("symbol", "apply"))


def _exposed(node: Node, through: frozenset[str]) -> Iterator[str]:
    """Yields the names under these operations alone. Not the x of f(x), which is also written f."""
    if node.op in ("symbol", "apply"):
        yield node.name
    elif node.op in through:
        for arg in node.args:
            yield from _exposed(arg, through)
