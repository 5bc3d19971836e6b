"""The search for repairs: screen many edits at a few points, then verify the survivors afresh."""

import heapq
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from boarding_sym.checking.claim import Claim
from boarding_sym.checking.problem import Problem
from boarding_sym.checking.readings import screen
from boarding_sym.checking.repairing.conditions import missing_conditions
from boarding_sym.checking.repairing.constants import corrected_decimal, solved_edits
from boarding_sym.checking.repairing.edits import (
    Edit,
    Site,
    Span,
    repeated,
    site_edits,
    sites_of,
    token_edits,
)
from boarding_sym.checking.repairing.probing import Probe, close
from boarding_sym.checking.searching import Search
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.symbolic import from_sympy, to_sympy
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, conjuncts

MOST = 5
SECONDS = 9
MARGIN = 0.65  # how much less likely than the best repair another may be
_CALCULUS = frozenset({"integral", "antiderivative", "derivative", "sum", "product", "limit", "at"})


@dataclass(frozen=True)
class _Repair:
    cost: float
    text: str
    problem: Problem


def mend(
    claim: Claim, problem: Problem, index: int
) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Ever better (repairs, missing conditions) for the link at the index."""
    conditions = tuple(missing_conditions(problem.links[index]))
    yield (), conditions
    probe = Probe(claim, problem, index)
    found: list[_Repair] = []
    for repair in _repairs(probe, problem, patience=1.5 if conditions else 3):
        found.append(repair)
        yield _ranked(probe, found), conditions
    if not found and not conditions and (text := _recomputed(probe, problem)):
        yield (text,), conditions


def _written_link(problem: Problem, index: int) -> Node:
    position = problem.links[index].position or 0
    links = [
        node
        for part in conjuncts(problem.tree)
        for node in (conjuncts(part.args[1]) if part.name == "if" else [part])
    ]
    return next(
        (
            link
            for link in links
            if link.args and link.args[-1].span and link.args[-1].span[0] == position
        ),
        problem.tree,
    )


def _repairs(probe: Probe, problem: Problem, patience: float) -> Iterator[_Repair]:
    source, deadline = probe.claim.formula, time.monotonic() + SECONDS
    link = _written_link(problem, probe.index)
    region = link.span or (0, len(source))
    sites = sites_of(problem.tree, source, region)
    order = count()
    queue: list[tuple[float, int, Edit | Site]] = []

    def offer(item: Edit | Site, cost: float) -> None:
        heapq.heappush(queue, (cost + _unlikelihood(link, item.start), next(order), item))

    everywhere = sites_of(problem.tree, source, (0, len(source)))
    for edit in _edits(probe, problem.tree, sites, region):
        for variant in filter(None, (edit, repeated(edit, source, everywhere))):
            offer(variant, variant.cost)
    for site in sites if probe.is_equation else ():
        offer(site, 1.05 if site.node.op == "number" else 1.3)
    texts, trees = {source}, {problem.tree}
    costs: list[float] = []
    while queue and time.monotonic() < deadline and len(costs) < MOST + 2:
        cost, _, item = heapq.heappop(queue)
        if cost > (min(costs) + MARGIN if costs else patience):
            return
        if isinstance(item, Site):
            for edit in solved_edits(probe, item):
                offer(edit, edit.cost)
            continue
        text = item.applied_to(source)
        edited = None if text in texts else probe.read(text)
        texts.add(text)
        if edited and edited.tree not in trees:
            trees.add(edited.tree)
            if probe.passes(edited) and not _is_trivial(probe, edited) and _verified(edited):
                costs.append(cost)
                yield _Repair(cost, text, edited)


def _edits(probe: Probe, tree: Node, sites: list[Site], region: Span) -> Iterator[Edit]:
    names = dict.fromkeys(
        node.name
        for node in tree.walk()
        if node.op == "symbol"
        and node.name[0] != "C"
        and not node.name.startswith((r"\xi_{1", r"\text"))
    )
    letters = [
        *list(names)[:8],
        *[r"\pi"] * (r"\pi" in probe.claim.formula),
        *["i"] * probe.is_complex,
    ]
    compound = (
        s
        for s in sites
        if s.node.op in ("pow", "call", "add") and s.node.letters and not s.node.ops & _CALCULUS
    )
    factors = sorted(dict.fromkeys(site.grouped() for site in compound), key=len)[:10]
    yield from corrected_decimal(probe, sites)
    yield from token_edits(probe.claim.formula, region)
    for site in sites:
        yield from site_edits(site, letters, factors)


def _unlikelihood(link: Node, position: int) -> float:
    """A slip is likelier in an answer than in the question."""
    holders = [
        node for node in link.walk() if node.span and node.span[0] <= position < node.span[1]
    ]
    last = link.args[-1].span if link.args else None
    on_left = bool(last and position < last[0])
    operators = [node for node in holders if node.op in _CALCULUS]
    return 0.12 * on_left + 0.08 * bool(operators) + 0.1 * any(map(is_costly, operators))


def _is_trivial(probe: Probe, problem: Problem) -> bool:
    """a = a, or a formula whose sides were both turned into zero."""
    written = _written_link(problem, probe.index)
    if len(written.args) == 2 and written.args[0] == written.args[1] and len(problem.links) == 1:
        return True
    link = probe.link_of(problem)
    if not (link and probe.is_equation and probe.points):
        return False
    new, old = probe.sides(link, 0), probe.sides(probe.link, 0)
    return bool(new and old and new[0].contains(0) and not any(side.contains(0) for side in old))


def _verified(problem: Problem) -> bool:
    if not screen(problem, (25, 3), seed=11):
        return False
    for link in problem.links:
        searches = [Search(goal, seed=13) for goal in link.goals]
        if any(
            (s.run((0, 1)) if s.goal.is_costly else s.run_thoroughly()).failure for s in searches
        ):
            return False
        if any(s.doubt() for s in searches if s.trials and not s.goal.is_costly):
            return False
    return True


def _ranked(probe: Probe, found: list[_Repair]) -> tuple[str, ...]:
    """Simplest first; one that only respells an earlier repair steps back."""
    meanings, ranks = [], {}
    for repair in sorted(found, key=lambda repair: repair.cost):
        link = probe.link_of(repair.problem)
        sides = probe.sides(link, 0) if link and probe.points else None
        repeats = sum(bool(sides and close(sides[0], earlier)) for earlier in meanings)
        meanings += [sides[0]] if sides else []
        ranks[repair.text] = repair.cost + 0.2 * repeats
    return tuple(sorted(ranks, key=ranks.__getitem__)[:MOST])


def _recomputed(probe: Probe, problem: Problem) -> str | None:
    """When no small edit helps and one side is a calculation, its result replaces the other."""
    link = _written_link(problem, probe.index)
    if not probe.is_equation or sum(bool(side.ops & _CALCULUS) for side in link.args) != 1:
        return None
    question, answer = sorted(link.args, key=lambda side: not side.ops & _CALCULUS)
    try:
        result = from_sympy(to_sympy(question).doit().simplify())
    except (Unsupported, ValueError, TypeError, NotImplementedError):
        return None
    if result.ops & (_CALCULUS | {"cases"}) or not answer.span:
        return None
    source = probe.claim.formula
    constant = " + C" * ("antiderivative" in question.ops and "C" in answer.letters)
    text = source[: answer.span[0]] + to_latex(result) + constant + source[answer.span[1] :]
    edited = probe.read(text)
    return text if edited and _verified(edited) else None
