"""Formulas of a handbook that need a symbol or a range from their page, and cannot be refuted."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from string import ascii_uppercase

from boarding_sym.tree import Node, call, number, relation, symbol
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
    """A handbook states many a range once, in the prose of a section or a chapter."""
    ranges = dict(_usual_ranges(link.ground))
    narrowed = replace(link, goals=(link.ground.assuming(*ranges.values()),))
    if not (ranges and screen(replace(problem, links=(narrowed,)))):
        return None
    where = ", ".join(ranges)
    return f"it fails somewhere, but seems to hold for {where}: assume the range in the text"


def _usual_ranges(goal: Goal) -> Iterator[tuple[str, Node]]:
    """For each letter with no stated range, values that nearly every such range includes."""
    typed = goal.letters_in("N", "Z", "Q", "R", "C")
    bounded = (c.letters for c in goal.domain if c.op != "member" or c.args[0].op != "symbol")
    zero, one = number(0), number(1)
    for name in sorted(goal.target.letters.difference(*bounded)):
        letter = symbol(name)
        if name not in typed:
            inside = (relation(zero, "<", letter), relation(letter, "<", one))
            yield f"0 < {name} < 1", Node("and", inside)
        elif name == "q" and name in goal.letters_in("R", "C"):
            yield "|q| < 1", relation(call("abs", letter), "<", one)
        elif name in goal.letters_in("C"):  # the cuts lie on the real axis
            yield f"{name} not real", relation(call("im", letter), "!=", zero)


def _tied_letters(problem: Problem, link: Link) -> str | None:
    """A failing relation that ties letters together is no identity, unless one is misprinted."""
    goal = link.ground
    if sum(node.op == "plusminus" for node in problem.tree.walk()) == 1:
        return "it fails with one of its signs, but the text may say where each applies"
    if any(map(_may_be_an_operator, problem.tree.walk())):
        return "a derivative may be part of an operator"
    is_equation = goal.target.name in ("=", "define")  # a bound holds with many a letter
    tied = {name for c in goal.domain if _ties(c, is_equation) for name in c.letters}
    left, right = (side.letters for side in goal.target.args)
    own = [sorted(letters - tied) for letters in (left - right, right - left)]
    # A capital on one side alone abbreviates something, as J does j_1 + j_2 + j_3.
    lone = [name for name in own[0] + own[1] if _is_solvable_for(goal, name) or name in _CAPITALS]
    names = lone or (own[0] + own[1] if all(own) else [])
    is_named = any(symbol(name) in goal.target.args for name in lone)
    may_be_misprinted = is_equation and not is_named
    if not names or (may_be_misprinted and _is_misprinted(problem, link, own[0] + own[1])):
        return None
    if lone:
        return f"it is no identity, but may define or restrict {lone[0]}"
    return f"it is no identity, but the text may relate {own[0][0]} to {own[1][0]}: assume how"


def _may_be_an_operator(node: Node) -> bool:
    """True of d/dz z, and of the n-th power of a product that ends in a derivative."""
    if node.op == "pow" and node.args[0].op == "mul" and node.args[1].letters:
        return node.args[0].args[-1].op == "derivative"
    return node.op == "derivative" and node.args[0] == node.args[1]


def _ties(condition: Node, is_in_an_equation: bool) -> bool:
    """An inequality between letters cannot make an equation between them hold."""
    is_binding = condition.name == "=" if is_in_an_equation else condition.op != "member"
    return is_binding and len(condition.letters) > 1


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
