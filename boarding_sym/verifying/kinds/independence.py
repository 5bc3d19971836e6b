"""Whether variables are independent or alike, worked out from the table of their joint law."""

from collections import defaultdict
from collections.abc import Sequence

from flint import fmpq

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node
from boarding_sym.verifying.kinds import chance
from boarding_sym.verifying.kinds.information import items_of
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.names import unkeyed

Table = dict[tuple[object, ...], fmpq]


def are_independent(instance: Instance, statement: Node, scope: Scope) -> bool:
    """For X ⊥ Y, perhaps given Z."""
    left, right = statement.args
    second, known = right.args if right.op == "given" else (right, Node("tuple"))
    groups = [items_of(each) for each in (left, second, known)]
    survey = instance.survey
    named = survey.premises.reach(statement) & survey.premises.laws.keys()
    if not named:
        return _factorises(instance, groups, scope)
    # A variable with a named law is integrated out by itself, given only its parameters.
    reach, laws = survey.premises.reach, survey.premises.laws
    first, other = (reach(Node("and", tuple(group))) for group in groups[:2])
    is_nested = any(reach(laws[name].args[1]) & survey.chance.random for name in named)
    if first & other & survey.chance.random or is_nested or len(first | other) > len(named):
        raise Unsupported("the independence of these variables with named laws is not worked out")
    return True


def declared_laws_hold(instance: Instance) -> bool:
    """Each variable declared independent is so of the others, and iid ones have one law."""
    survey = instance.survey
    names = {n for n in survey.chance.random if survey.adjectives(n) & {"independent", "iid"}}
    declared = (name for name, role in survey.roles.items() if role.words & {"independent", "iid"})
    if any(name in survey.premises.definitions for name in declared):
        raise Unsupported("a variable that is defined is not made independent")
    keys = [key for key in chance.variables(instance) if unkeyed(key) in names]
    nodes = [Node("random", (), key) for key in keys]
    for place, node in enumerate(nodes[1:], 1):
        if not _factorises(instance, [nodes[:place], [node], []], {}):
            return False
    marginals: dict[object, Table] = {}
    for key, node in zip(keys, nodes, strict=True):
        role = survey.role(unkeyed(key))
        if role and "iid" in role.words:
            own = _table(instance, [[node]], {})
            if marginals.setdefault(role.names, own) != own:
                return False
    return True


def _table(instance: Instance, groups: Sequence[Sequence[Node]], scope: Scope) -> Table:
    """The probability of each combination of the groups' values."""
    keys = {key for group in groups for n in group for key in chance.reached(instance, n, scope)}
    table: Table = defaultdict(fmpq)
    for outcome, probability in chance.law(instance, keys):
        if not isinstance(probability, fmpq):
            raise Unsupported("a probability is irrational")
        here = {**scope, **outcome}
        table[tuple(tuple(instance.value(n, here) for n in g) for g in groups)] += probability
    return table


def _factorises(instance: Instance, groups: Sequence[Sequence[Node]], scope: Scope) -> bool:
    """P(a, b, c) P(c) = P(a, c) P(b, c) for all values of the three groups."""
    table = _table(instance, groups, scope)
    first: Table = defaultdict(fmpq)
    second: Table = defaultdict(fmpq)
    known: Table = defaultdict(fmpq)
    for (a, b, c), probability in table.items():
        first[a, c] += probability
        second[b, c] += probability
        known[c,] += probability
    return all(
        table.get((a, b, c), 0) * known[c,] == first[a, c] * second[b, c]
        for a, c in first
        for b, other in second
        if other == c
    )
