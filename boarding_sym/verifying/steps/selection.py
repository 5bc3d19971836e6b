"""Which of many earlier lines a claim is tried with."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from boarding_sym.budget import OutOfWork, ceiling
from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.kinds.names import split_name
from boarding_sym.verifying.steps.deciding import CONTRADICTORY
from boarding_sym.verifying.steps.step import read_step

MAX_PREMISES, MAX_TRIED = 8, 14
WORK = 700_000


def likely_premises(claim: Claim, decide: Callable[[Claim], Finding]) -> list[int]:
    """The places of the premises to use, in order. The claim lists the latest line last.

    Going back, a line joins if it shares a name with those before and does not contradict them,
    so a letter keeps its latest meaning. The search ends as soon as the claim holds. If it never
    does, a line in the claim's own letters that cannot be met at all is chosen, as x^2 + 1 = 0 is:
    the claim must not be refuted without it.
    """
    waiting = {
        place: names
        for place in reversed(range(len(claim.premises)))
        if (names := _names_in(claim, place))
    }
    own = _names(read_step(replace(claim, premises=())).statement)
    known, chosen, unmet = own, list[int](), list[int]()
    for _ in range(MAX_TRIED):
        place = next((each for each, names in waiting.items() if names & known), None)
        if place is None or len(chosen) == MAX_PREMISES:
            break
        names, tried = waiting.pop(place), sorted([*chosen, place])
        finding = _tried(claim, tried, decide)
        if finding.holds:
            return tried
        if finding.reason != CONTRADICTORY:
            if finding.verdict is not Verdict.UNREAD:
                chosen, known = tried, known | names
        elif names <= own and _tried(claim, [place], decide).reason == CONTRADICTORY:
            unmet.append(place)
    return unmet[:1] or chosen


def _tried(claim: Claim, places: list[int], decide: Callable[[Claim], Finding]) -> Finding:
    premises = tuple(claim.premises[each] for each in places)
    with suppress(OutOfWork), ceiling(work=WORK):  # a further premise may make it easy
        return decide(replace(claim, premises=premises, prove=False, repair=False))
    return Finding(claim.formula, Verdict.UNDECIDED)


def _names_in(claim: Claim, place: int) -> set[str]:
    """Empty for a line that cannot be read."""
    with suppress(InputError, Unsupported):
        step = read_step(replace(claim, premises=claim.premises[place : place + 1]))
        return set().union(*map(_names, step.hypotheses))
    return set()


def _names(tree: Node) -> set[str]:
    """With the a of a_n, since a line about one entry may bear on another."""
    names = {node.name for node in tree.walk() if node.op in ("symbol", "apply")}
    return names | {split_name(name)[0] + "_" for name in names if "_" in name}
