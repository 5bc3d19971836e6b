"""Formulas of a handbook that need a symbol or a range from their page, and cannot be refuted."""

from dataclasses import replace
from itertools import islice
from string import ascii_uppercase

from boarding_sym.tree import Node, number, relation, symbol
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.preparing.problem import Link, Problem
from boarding_sym.verifying.refuting.alternatives import screen

_SOLVABLE = frozenset("relation add mul neg div plusminus abs re im root log exp".split())
_CAPITALS = frozenset(ascii_uppercase) - {"M", "N"}  # those two count terms
_RENAMINGS = 24


def related_letters(problem: Problem, link: Link) -> str | None:
    """Why a failing relation may be right on its page; None if there is no such reason."""
    if link.ground.target.op != "relation":
        return None
    return _tied_letters(problem, link) or _unstated_range(problem, link)


def _unstated_range(problem: Problem, link: Link) -> str | None:
    """A handbook states many a range in its prose, and nearly all of them include (0, 1)."""
    goal = link.ground
    free = sorted(goal.target.letters.difference(*(condition.letters for condition in goal.domain)))
    above = (relation(number(0), "<", symbol(name)) for name in free)
    below = (relation(symbol(name), "<", number(1)) for name in free)
    narrowed = replace(link, goals=(goal.assuming(*above, *below),))
    if not (free and screen(replace(problem, links=(narrowed,)))):
        return None
    return (
        f"it fails somewhere, but seems to hold for {', '.join(free)} between 0 and 1:"
        " assume the range that the text gives"
    )


def _tied_letters(problem: Problem, link: Link) -> str | None:
    """A failing relation that ties letters together is no identity, unless one is misprinted."""
    goal = link.ground
    if sum(node.op == "plusminus" for node in problem.tree.walk()) == 1:
        return "it fails with one of its signs, but the text may say where each applies"
    if any(n.op == "derivative" and n.args[0] == n.args[1] for n in problem.tree.walk()):
        return "a derivative of its own variable may be part of an operator"
    tied = {name for condition in goal.domain if _ties(condition) for name in condition.letters}
    left, right = (side.letters for side in goal.target.args)
    own = [sorted(letters - tied) for letters in (left - right, right - left)]
    # A capital on one side alone abbreviates something, as J does j_1 + j_2 + j_3.
    lone = [name for name in own[0] + own[1] if _is_solvable_for(goal, name) or name in _CAPITALS]
    names = lone or (own[0] + own[1] if all(own) else [])
    is_equation = goal.target.name in ("=", "define")  # a bound holds with many a letter
    is_named = any(symbol(name) in goal.target.args for name in lone)
    may_be_misprinted = is_equation and not is_named
    if not names or (may_be_misprinted and _is_misprinted(problem, link, own[0] + own[1])):
        return None
    if lone:
        return f"it is no identity, but may define or restrict {lone[0]}"
    return f"it is no identity, but the text may relate {own[0][0]} to {own[1][0]}: assume how"


def _ties(condition: Node) -> bool:
    return condition.op != "member" and len(condition.letters) > 1


def _is_solvable_for(goal: Goal, name: str) -> bool:
    """In an equation: whether the letter occurs once, under nothing but arithmetic."""
    node, letter = goal.target, symbol(name)
    is_bounded = any(c.op == "relation" and name in c.letters for c in goal.domain)
    if node.name not in ("=", "define"):
        return not is_bounded  # an inequality restricts any letter
    while node != letter:
        holders = [arg for arg in node.args if name in arg.letters]
        is_base = node.op == "pow" and holders[0] is node.args[0]
        if len(holders) > 1 or not (is_base or {node.op, node.name} & _SOLVABLE):
            return False
        node = holders[0]
    return True


def _is_misprinted(problem: Problem, link: Link, names: list[str]) -> bool:
    """Whether it holds, and still says something, with one letter in the place of another."""
    goal = link.ground
    letters = sorted(goal.target.letters)
    renamed = (
        goal.target.substitute({name: symbol(other)})
        for name in names
        for other in letters
        if other != name
    )
    for target in islice(renamed, _RENAMINGS):
        mended = replace(link, goals=(replace(goal, target=target),))
        if target.args[0] != target.args[1] and screen(replace(problem, links=(mended,))):
            return True
    return False
