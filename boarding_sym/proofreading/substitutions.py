"""Which earlier definitions an author may have used to get from one side of a link to the other."""

from collections.abc import Iterator, Sequence

from boarding_sym.proofreading.question import Known
from boarding_sym.proofreading.shapes import as_name, names, unknowns
from boarding_sym.tree import Node

MAX_DEPTH = 6
MAX_CHOICES = 14

Substitution = tuple[Known, ...]


def remaining(tree: Node, chosen: Substitution) -> tuple[frozenset[str], frozenset[str]]:
    """The letters and the unknown functions that are left once the definitions are put in."""
    by_name = {known.definition.name: known.definition for known in chosen}
    letters, functions, seen = set[str](), set[str](), set[str]()
    pending: list[tuple[Node, tuple[str, ...]]] = [(tree, ())]
    while pending:
        node, parameters = pending.pop()
        functions |= unknowns(node) - by_name.keys()
        letters |= node.letters - by_name.keys() - set(parameters)
        for name in (names(node) - set(parameters)) & by_name.keys() - seen:
            seen.add(name)
            bound = by_name[name].parameters if name not in node.letters else ()
            pending.append((by_name[name].body, bound))
    return frozenset(letters), frozenset(functions)


def mismatch(tree: Node, chosen: Substitution) -> frozenset[str]:
    """The names that keep the two sides from being compared."""
    (left, left_functions), (right, right_functions) = (remaining(s, chosen) for s in tree.args)
    return (left ^ right) | left_functions | right_functions


def applies_as_written(known: Known, tree: Node) -> bool:
    """y = 1 beside y' is one value of y, and y = t^2 under an integral up to t means y(s)."""
    name, body = known.definition.name, known.definition.body
    if "plusminus" in body.ops or (known.definition.parameters and "cases" in body.ops - tree.ops):
        return False
    uses = (node for node in tree.walk() if node.op == "apply" and node.name == name)
    is_applied = any(as_name(use) and use.letters <= body.letters for use in uses)
    if is_applied and not known.definition.parameters:
        return False  # after V = 2r, V(r) is no product
    if name in unknowns(tree) and (name in tree.letters or not known.definition.parameters):
        is_differential_equation = all(name in names(side) for side in tree.args)
        return bool(body.letters) and not is_differential_equation
    integrals = (node for node in tree.walk() if node.op == "integral")
    return not any(
        name in i.args[0].letters and body.letters & i.args[3].letters for i in integrals
    )


def bridge(tree: Node, known: Sequence[Known]) -> Substitution:
    """The fewest and latest definitions that bring both sides to the same letters, or near it."""
    chosen: Substitution = ()
    best = chosen
    while (gap := mismatch(tree, chosen)) and len(chosen) < MAX_DEPTH:
        options = [(*chosen, k) for k in known if k.definition.name in gap and _fits(k, chosen)]
        if not options:
            break
        chosen = min(options, key=lambda option: _distance(tree, option))
        best = min(best, chosen, key=lambda option: _distance(tree, option))
    return best


def _distance(tree: Node, chosen: Substitution) -> tuple[int, int]:
    gap = mismatch(tree, chosen)
    return len(gap & frozenset().union(*(remaining(s, chosen)[1] for s in tree.args))), len(gap)


def choices(tree: Node, known: Sequence[Known]) -> list[Substitution]:
    """Every substitution worth a try, the likeliest first."""
    needed = (_needed(tree, chosen) for chosen in _choices(tree, known))
    found = {frozenset(chosen): chosen for chosen in needed if chosen}
    return list(found.values())[:MAX_CHOICES]


def _choices(tree: Node, known: Sequence[Known]) -> Iterator[Substitution]:
    base = bridge(tree, known)
    yield base
    # A stale x = 0 would make many a wrong line hold, so a shared letter needs a recent value.
    current = [k for k in known if k.is_close or (k.is_in_scope and k.definition.body.letters)]
    gap = mismatch(tree, ()).union(k.definition.name for k in base)
    for other in known:
        rest = tuple(k for k in base if k.definition.name != other.definition.name)
        if other.definition.name in gap and _fits(other, rest):
            yield (*rest, other)
            yield _extended(
                (*rest, other), [k for k in current if k.definition.name not in names(tree)]
            )
    yield _extended(base, [k for k in current if k.definition.name in names(tree)])
    yield _extended(base, [k for k in current if k.is_unrivalled])
    yield _extended(base, current)
    for other in current:
        if _fits(other, base):
            yield (*base, other)


def completed(tree: Node, chosen: Substitution, known: Sequence[Known]) -> Substitution:
    """With the definitions of the letters that both sides share, too."""
    return _needed(tree, _extended(chosen, known))


def _needed(tree: Node, chosen: Substitution) -> Substitution:
    wanted = set(names(tree))
    for _ in chosen:
        bodies = (k.definition for k in chosen if k.definition.name in wanted)
        wanted = wanted.union(*(names(d.body) - set(d.parameters) for d in bodies))
    return tuple(known for known in chosen if known.definition.name in wanted)


def _extended(chosen: Substitution, known: Sequence[Known]) -> Substitution:
    for other in known:
        if _fits(other, chosen):
            chosen = (*chosen, other)
    return chosen


def _fits(new: Known, chosen: Substitution) -> bool:
    """Each name has one value, and none is defined through itself."""
    name = new.definition.name
    letters, functions = remaining(new.definition.body, chosen)
    is_circular = name in (letters - set(new.definition.parameters)) | functions
    return not is_circular and all(known.definition.name != name for known in chosen)
