"""The first question: does an equation follow from what came before?"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, takewhile
from typing import TypeVar

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.question import Answer, Reach
from boarding_sym.reading.formula import Notation, read_formula, read_with_doubts
from boarding_sym.semantics.names import (
    EQUALS,
    as_name,
    both_ways,
    defines_a_sequence,
    is_literal,
    names,
    size,
    stem,
    subscript_letters,
)
from boarding_sym.semantics.roles import Role
from boarding_sym.semantics.shapes import defined_name, is_differential, repeats
from boarding_sym.tree import Node, constant
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.stages import first_verdict, judge
from boarding_sym.verifying.steps.models import Model, Standing

# Choices of premises, in plain algebra and with their kinds. What is supposed seldom follows.
TRIED, TRIED_IF_SUPPOSED = (10, 4), (4, 1)
MAX_LOOSE = 2
WORK = 30_000  # on one line, after which no further way to confirm it is tried


Item = TypeVar("Item")


def _within_budget(case: Case, attempts: Iterable[Item]) -> Iterator[Item]:
    return takewhile(lambda _: case.spent < WORK, attempts)


def quick_verdict(claim: Claim, prove: bool = True) -> Finding:
    """Returns the finding of ``verify``, with only the proofs that algebra gives at once."""
    return first_verdict(judge(replace(claim, prove=prove, is_hurried=True)))


def confirmation(case: Case) -> Answer | None:
    """Returns the answer for an equation that holds, follows or states nothing; else None."""
    if _takes_parts_of_a_real(case):
        return case.skipped("a letter may be complex, and only real values are tried")
    if _shows_arguments(case):
        return replace(case.skipped("it says what a function depends on"), states_nothing=True)
    if held := case.holding(case.tree, ()):
        return Answer(_by_itself(case, *held))
    for index, fact in enumerate(case.line.facts):
        if repeats(case.tree, fact.tree):
            return replace(
                case.skipped("it repeats an earlier line", (index,)), states_nothing=True
            )
    return from_premises(case) or _as_a_solution(case) or _read_otherwise(case)


def _shows_arguments(case: Case) -> bool:
    """True for y = y(x), even where the bracket was first read as a factor."""
    if not any(side.op == "symbol" for side in case.tree.args) or size(case.tree) > 8:
        return False
    trees = (case.tree, *(tree for tree, _, _ in other_trees(case)))
    pairs = (pair for tree in trees for pair in both_ways(tree))
    return any(a.op == "symbol" and b.args and as_name(b) and a.name == b.name for a, b in pairs)


def _takes_parts_of_a_real(case: Case) -> bool:
    """True if Re or Im is applied to a letter that is sampled as real."""
    stated = frozenset().union(*(each.letters for each in case.conditions))
    parts = (n.args[0] for n in case.tree.walk() if n.op == "call" and n.name in ("re", "im"))
    return any(part.letters - stated and constant("i") not in part.walk() for part in parts)


def _by_itself(case: Case, model: Model, standing: Standing) -> Finding:
    """Returns the finding on an identity. For plain numbers it is that of ``verify``."""
    if standing is Standing.HOLDS and not model.is_costly and case.is_algebra(case.tree):
        finding = quick_verdict(with_context(case))
        if finding.verdict.holds:
            return finding
        if finding.verdict == Verdict.REFUTED:
            standing = Standing.POSITIVE
            if not quick_verdict(with_context(case, positive=True)).verdict.holds:
                return case.finding(Verdict.SKIPPED, "it holds on a part of its range")
    return case.supported(model, standing, "it holds at the points that were tried")


def with_context(case: Case, positive: bool = False) -> Claim:
    """Returns the line as a claim, with the conditions on its letters as assumptions."""
    bounds = (read_formula(f"{name} > 0", case.line.notation) for name in sorted(case.tree.letters))
    own = (each for each in case.line.conditions if each.letters & case.tree.letters)
    assume = (*case.claim.assume, *own, *(bounds if positive else ()))
    return replace(case.claim, tree=case.tree, assume=assume)


def from_premises(case: Case) -> Answer | None:
    """Returns the answer from the first choice of premises under which the line holds."""
    role = case.line.statement.role
    tried, tried_fully = TRIED if role.is_claimed or role is Role.UNKNOWN else TRIED_IF_SUPPOSED
    likely = [choice for choice in case.choices[1:] if len(choice.loose) <= MAX_LOOSE][:tried]
    for rank, choice in enumerate(chain(likely[:1], _within_budget(case, likely[1:]))):
        thorough = rank < tried_fully and len(choice.loose) < 2
        if held := case.holding(case.tree, case.premises(choice.used), thorough):
            used = case.fewest(case.tree, choice.used, not held[0].view.is_formal)
            reason = "it follows from its premises at the points that were tried"
            return Answer(case.supported(*held, reason), used=used)
    return None


def solved_facts(case: Case) -> Iterator[int]:
    """Yields the places of the equations that a line such as y = cos 2x may be meant to solve."""
    name = defined_name(case.tree)
    reach = Reach.TOPIC  # a worked example ends far from the equation that it set out to solve
    for index, fact in enumerate(case.line.facts if name else ()):
        is_about_it = name in names(fact.tree) and defined_name(fact.tree) != name
        is_recurrence = _is_its_recurrence(fact.tree, case.tree)
        is_a_task = is_recurrence or (is_about_it and is_differential(fact.tree))
        is_near = fact.reach <= (reach if is_a_task else Reach.NEAR) and fact.tree.name in EQUALS
        is_side = _is_a_side_condition(fact.tree, case.tree, name or "")
        if (is_about_it or is_recurrence) and is_near and not is_side:
            reach = Reach.NEAR if is_a_task else reach
            yield index


def _is_its_recurrence(equation: Node, line: Node) -> bool:
    """Whether a closed form follows an equation between several terms of its sequence."""
    own = stem(line.args[0].name)
    ours, theirs = (
        [name for name in tree.letters if stem(name) == own and subscript_letters(name)]
        for tree in (line, equation)
    )
    return defines_a_sequence(line) and len(ours) == 1 < len(theirs)


def _is_a_side_condition(equation: Node, solution: Node, name: str) -> bool:
    """True for y(0) = 1 or |z| = 1, which many a wrong formula meets."""
    for node in equation.walk():
        if name in names(node) and (node.op in ("limit", "at") or node.name == "abs"):
            return True
        if node.op == "apply" and node.name == name and not as_name(node):
            return any(map(is_literal, node.args)) or not as_name(solution.args[0])
    return False


def _as_a_solution(case: Case) -> Answer | None:
    for index in _within_budget(case, islice(solved_facts(case), 3)):
        equation = case.line.facts[index].tree
        held = case.holding(equation, (case.tree,))
        if held and not case.holding(equation, ()) and not _is_a_symmetry(equation):
            return Answer(case.supported(*held, "it solves its premise"), used=(index,))
    return None


def _is_a_symmetry(equation: Node) -> bool:
    """True for c_ij = c_ji or f(x) = f(-x), which says nothing of a coefficient."""
    left, right = equation.args
    return left.op == right.op in ("symbol", "apply") and stem(left.name) == stem(right.name)


def _read_otherwise(case: Case) -> Answer | None:
    for tree, _, description in _within_budget(case, other_trees(case)):
        for choice in [case.choices[0], *(c for c in case.choices[1:3] if not c.loose)]:
            thorough = not (choice.used or len(choice.loose) > 1)
            held = case.holding(tree, case.premises(choice.used), thorough)
            if held and not held[0].is_wiped_out:
                finding = case.supported(*held, f"it holds if {description}")
                return Answer(finding, used=choice.used)
    return None


def other_trees(case: Case) -> Iterator[tuple[Node, Notation, str]]:
    """Yields the line with one doubt settled the other way, its notation, and that way in words."""
    text, notation = case.claim.formula, case.line.notation
    for doubt in read_with_doubts(text, notation).doubts[:6]:
        other = replace(notation, reversed_doubts=frozenset({doubt.key}))
        try:
            tree = read_formula(text, other)
        except FAULTS:
            continue
        if tree != case.tree and tree.op == "relation":
            yield tree, other, doubt.other
