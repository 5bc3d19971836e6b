"""An equation in x is also one in the x^*, x_0 or x_p that a later line offers as its solution."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from boarding_sym.proofreading.following.memory import Memo
from boarding_sym.proofreading.question import Fact, Reach
from boarding_sym.semantics.names import names, stem
from boarding_sym.semantics.shapes import defined_name, is_differential
from boarding_sym.tree import Node

Found = Sequence[tuple[Fact, Memo]]

_PARTICULAR = re.compile(r"[a-z]_[pch]|y_[12]")  # particular, complementary, homogeneous
_MARK = re.compile(r"\\(?:hat|bar|tilde)\{(.+?)\}(?=[_^]|$)|[_^](?:\*|\{\\star\})$")


def with_the_solution_named(line: Node, found: Found, follows_an_arrow: bool) -> Found:
    return [*_for_a_root(line, found, follows_an_arrow), *_for_a_function(line, found)]


def _for_a_root(line: Node, found: Found, follows_an_arrow: bool) -> Found:
    name = defined_name(line)
    if name != line.args[0].name or not name:
        return found

    def is_implied(fact: Fact) -> bool:
        return follows_an_arrow and fact.reach == Reach.CITED

    def is_solved(fact: Fact, unknown: str) -> bool:
        tree = fact.tree
        is_implicit = fact.reach <= Reach.NEAR and tree.name == "=" and not defined_name(tree)
        is_open = is_implied(fact) or (is_implicit and not is_differential(tree))
        return is_open and unknown in tree.letters and name not in names(tree)

    def offered(fact: Fact, unknown: str) -> Fact:
        if not is_solved(fact, unknown):
            return fact
        return replace(_renamed(fact, unknown, name), is_guessed=not is_implied(fact))

    others = {each for other in names(line) - {name} for each in (other, stem(other))}
    for unknown in _unmarked(name):
        if unknown not in others and any(is_solved(fact, unknown) for fact, _ in found):
            return [(offered(fact, unknown), memo) for fact, memo in found]
    return found


def _unmarked(name: str) -> Iterator[str]:
    """Without its star or accent, and then without its subscript too."""
    plain = _MARK.sub(r"\1", name)
    yield from (each for each in (plain, stem(plain)) if each != name)


def _for_a_function(line: Node, found: Found) -> Found:
    """The lines that work out a particular solution may be about it, and not define it."""
    near = [(fact, memo) for fact, memo in found if fact.reach <= Reach.NEAR]
    offered = (defined_name(tree) or "" for tree in (line, *(fact.tree for fact, _ in near[:4])))
    name = next(filter(_PARTICULAR.fullmatch, offered), "")
    for fact, memo in near if name else ():
        if is_differential(fact.tree) and {name, stem(name)} & names(fact.tree) == {stem(name)}:
            return [(_renamed(fact, stem(name), name), memo)]
    return []


def _renamed(fact: Fact, old: str, new: str) -> Fact:
    tree = fact.tree.rewrite(lambda node: replace(node, name=new) if node.name == old else node)
    return replace(fact, tree=tree)
