"""Finite sets of indices, drawn so that the assumed inclusions hold."""

from functools import reduce
from itertools import product
from operator import and_, or_

from flint import fmpq

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import HOLE, Node, number
from boarding_sym.verifying.kinds.draws import Trait
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.known_names import SET_OPS, is_inclusion
from boarding_sym.verifying.kinds.linear_algebra import Tensor, entries_of
from boarding_sym.verifying.kinds.names import keyed
from boarding_sym.verifying.kinds.scalars import FALSE, TRUE, as_tree, letters_of

UNIVERSE = frozenset(range(1, 6))
MAX_SETS = 6
Members = frozenset[int]


def members(instance: Instance, node: Node, scope: Scope) -> Members:
    named = {name: _drawn(instance, name) for name in node.letters & instance.survey.sets}
    if (found := _combined(node, named)) is not None:
        return found
    instance.is_partial = True
    key = key_of(node, scope)
    found = frozenset(k for k in UNIVERSE if instance.draws.choice(f"{key} {k}", (0, 1, 1)))
    instance.seen[key] = _shown(found)
    return found


def _combined(node: Node, named: dict[str, Members]) -> Members | None:
    """None for a set that is known by sight only."""
    if node.op == "symbol" or node.name == r"\emptyset":
        return frozenset() if node.name == r"\emptyset" else named.get(node.name)
    parts = [part for arg in node.args if (part := _combined(arg, named)) is not None]
    if node.op not in SET_OPS or len(parts) < len(node.args):
        return None
    if node.op == "complement":
        return UNIVERSE - parts[0]
    return reduce(or_ if node.op == "union" else and_, parts)


def _drawn(instance: Instance, name: str) -> Members:
    """Each index joins the sets in one of the ways that the hypotheses allow."""
    survey, draws = instance.survey, instance.draws
    names = sorted(survey.sets)
    if len(names) > MAX_SETS:
        raise Unsupported("there are too many sets to try")
    inclusions = [c for c in survey.premises.conditions if is_about_sets(instance, c)]
    ways = [
        way
        for way in product((True, False), repeat=len(names))
        if all(_allows(c, dict(zip(names, way, strict=True))) for c in inclusions)
    ] or [(True,) * len(names)]
    if Trait.EQUAL in draws.traits:
        ways = [way for way in ways if len(set(way)) == 1] or ways
    order = draws.shuffled("sets", ways)
    chosen = {k: order[k % len(order)] for k in UNIVERSE}
    found = frozenset(k for k in UNIVERSE if chosen[k][names.index(name)])
    instance.seen[name] = _shown(found)
    return found


def _allows(condition: Node, is_in: dict[str, bool]) -> bool:
    named = {name: UNIVERSE if flag else frozenset() for name, flag in is_in.items()}
    left, right = (_combined(side, named) for side in condition.args)
    if left is None or right is None or condition.name == "!=":
        return True
    return left == right or _compared(condition.name, left, right)


def _compared(name: str, left: Members, right: Members) -> bool:
    left, right = (right, left) if name.startswith("sup") else (left, right)
    if name in ("=", "!="):
        return (left == right) == (name == "=")
    return left < right if name.endswith("neq") else left <= right


def _shown(found: Members) -> Node:
    return Node("set", tuple(map(number, sorted(found))))


def is_about_sets(instance: Instance, node: Node) -> bool:
    """True for a relation whose sides are sets."""
    sides = node.args if node.op == "relation" else ()
    is_set = (s.op in SET_OPS or s.name in instance.survey.sets for s in sides)
    return not instance.survey.chance.random and (is_inclusion(node) or any(is_set))


def of_set_relation(instance: Instance, node: Node, scope: Scope) -> Tensor:
    named = {name: _drawn(instance, name) for name in node.letters & instance.survey.sets}
    left, right = (_combined(side, named) for side in node.args)
    if left is None or right is None:
        raise Unsupported("a set is not understood")
    return TRUE if _compared(node.name, left, right) else FALSE


def of_membership(instance: Instance, node: Node, scope: Scope) -> Tensor:
    value = instance.index(node.args[0], scope)
    return TRUE if value in map(fmpq, members(instance, node.args[1], scope)) else FALSE


def size_of_set(instance: Instance, node: Node, scope: Scope) -> Tensor | None:
    r"""|S| or \#S; None if the node is no such count."""
    if node.name not in ("abs", rf"\#{HOLE}"):
        return None
    is_set = node.args[0].name in instance.survey.sets or node.args[0].op in SET_OPS
    return fmpq(len(members(instance, node.args[0], scope))) if is_set else None


def key_of(node: Node, scope: Scope) -> str:
    """The text of a term, and the values of the bound letters in it."""
    bound = [entries_of(scope[name]) for name in sorted(node.letters) if name in scope]
    if any(letters_of(entry) for entries in bound for entry in entries):
        raise Unsupported(f"{to_latex(node)} is not understood, and it varies with a variable")
    return keyed(to_latex(node), tuple(to_latex(as_tree(e)) for each in bound for e in each))
