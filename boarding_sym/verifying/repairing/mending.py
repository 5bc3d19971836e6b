"""The search for repairs: screen many edits at a few points, then verify the survivors afresh."""

import heapq
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count

from flint import acb

from boarding_sym.errors import InputError
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, conjuncts
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.preparing.problem import Problem
from boarding_sym.verifying.refuting.alternatives import screen
from boarding_sym.verifying.refuting.comparison import agreement
from boarding_sym.verifying.refuting.search import Search
from boarding_sym.verifying.repairing.conditions import missing_conditions
from boarding_sym.verifying.repairing.constants import corrected_decimal, gaps_at, solved_edits
from boarding_sym.verifying.repairing.edits import CALCULUS, text_edits
from boarding_sym.verifying.repairing.probing import Probe
from boarding_sym.verifying.repairing.rearrangements import repeated
from boarding_sym.verifying.repairing.search import Repair, RepairEffort, RepairSearch
from boarding_sym.verifying.repairing.sites import Edit, Site, Span, sites_of, within_one_part

MOST, MARGIN = 5, 0.5
SYMPY_WORK = 3_000_000
_EFFORT = RepairEffort(MOST, MARGIN, work=6_000_000, work_for_more=2_000_000, blemish_cost=0.75)


def mend(
    claim: Claim, problem: Problem, index: int
) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Ever better (repairs, missing conditions) for the link at the index."""
    conditions = tuple(missing_conditions(problem.links[index]))
    yield (), conditions
    probe = Probe(claim, problem, index)
    found: list[Repair] = []
    for repair in _repairs(probe, problem, max_cost=1.7 if conditions else 3):
        found.append(repair)
        yield _ranked(probe, found), conditions
    if not found and not conditions and (text := _recomputed(probe, problem)):
        yield (text,), conditions


def _written_link(problem: Problem, index: int) -> Node:
    """The link as the author wrote it, before definitions and signs were expanded."""
    position = problem.links[index].position
    for part in conjuncts(problem.tree):
        for link in conjuncts(part.args[1] if part.name == "if" else part):
            if link.args and (span := link.args[-1].span) and span[0] == position:
                return link
    return problem.tree


def _repairs(probe: Probe, problem: Problem, max_cost: float) -> Iterator[Repair]:
    search = RepairSearch(probe.claim.formula, problem.tree, _EFFORT, max_cost)
    queue = _Queue(probe, problem)

    def may_hold(edit: Edit) -> bool:
        sketch = probe.sketched(edit if edit.sketch else within_one_part(edit, queue.sites))
        return not sketch or probe.holds(sketch)

    def holds(text: str, tree: Node) -> bool:
        edited = probe.read(text)
        return probe.passes(edited) and not _is_trivial(probe, edited) and _verified(edited)

    edits = queue.edits(search.is_worth)
    return search.repairs(edits, lambda text: probe.read(text).tree, holds, may_hold)


class _Queue:
    """Edits, likeliest first. A site stands for the constants that are yet to be solved there."""

    def __init__(self, probe: Probe, problem: Problem) -> None:
        source = probe.claim.formula
        self._probe, self._order = probe, count()
        # Edits inside an integral or a series are slow to try, and wait in the second heap.
        self._heaps: tuple[list[tuple[float, int, Edit | Site]], ...] = ([], [])
        link = _written_link(problem, probe.index)
        self._answer = (link.args[-1].span or (0, 0))[0] if link.args else 0
        self._operators = [
            (n.span, is_costly(n)) for n in link.walk() if n.op in CALCULUS and n.span
        ]
        region = link.span or (0, len(source))
        everywhere = sites_of(problem.tree, source)
        places: dict[str, list[Span]] = {}
        for site in sorted(everywhere, key=lambda site: site.start):
            places.setdefault(site.text, []).append((site.start, site.end))
        sites = [site for site in everywhere if region[0] <= site.start and site.end <= region[1]]
        self.sites = sites
        plain = text_edits(problem.tree, source, region, probe.goal.is_complex)
        for edit in (*corrected_decimal(probe, sites), *plain):
            for variant in (edit, *repeated(edit, places, source)):
                self._offer(variant, variant.cost)
        for site in sites if probe.is_equation else ():
            self._offer(site, 1.05 if site.node.op == "number" else 1.3)

    def _offer(self, item: Edit | Site, cost: float) -> None:
        """A slip is likelier in an answer than in the question."""
        inside = [costly for (start, end), costly in self._operators if start < item.start < end]
        cost += 0.12 * (item.start < self._answer) + 0.08 * bool(inside) + 0.1 * any(inside)
        heapq.heappush(self._heaps[any(inside)], (cost, next(self._order), item))

    def edits(self, is_worth: Callable[[float], bool]) -> Iterator[Edit]:
        for heap in self._heaps:
            while heap and is_worth(heap[0][0]):
                cost, _, item = heapq.heappop(heap)
                if isinstance(item, Edit):
                    yield replace(item, cost=cost)
                else:
                    for edit in solved_edits(gaps_at(self._probe), item, self._probe.goal.target):
                        self._offer(edit, edit.cost)


def _is_trivial(probe: Probe, problem: Problem) -> bool:
    """a = a, or a formula whose sides were both turned into zero."""
    written = _written_link(problem, probe.index)
    if len(problem.links) == 1 and len(written.args) == 2 and written.args[0] == written.args[1]:
        return True
    if not (probe.is_equation and probe.points):
        return False
    new, old = (
        probe.sides(t, probe.points[0]) for t in (probe.target_of(problem), probe.goal.target)
    )
    return bool(new and old and new[0].contains(0) and not any(side.contains(0) for side in old))


def _verified(problem: Problem) -> bool:
    """At points that the screening never saw."""
    if not screen(problem, (10, 3), seed=11):
        return False
    for goal in (goal for link in problem.links for goal in link.goals):
        search = Search(goal, seed=13)
        if goal.is_costly:
            search.run((0, 1))
        elif goal.target.name == "=":
            search.run((60, 0))
        else:
            search.run_thoroughly()
        if _compares_opposite_signs(search):
            return False
        if search.failure or (search.trials and not goal.is_costly and search.doubt()):
            return False
    return True


def _compares_opposite_signs(search: Search) -> bool:
    """True for a bound such as n! > -2^n, which any sign makes true."""
    sides = [trial.sides for trial in search.passed if trial.sides]
    signs = [(acb(left) * acb(right)).real for left, right in sides]
    is_bound = search.goal.target.name[:1] in ("<", ">")
    return is_bound and any(s < 0 for s in signs) and not any(s > 0 for s in signs)


def _ranked(probe: Probe, found: list[Repair]) -> tuple[str, ...]:
    """Simplest first; one that only respells an earlier repair steps back."""
    values: list[acb] = []
    ranks = {}
    clean = [repair for repair in found if not repair.is_blemished]
    for repair in sorted(clean or found, key=lambda repair: repair.cost):
        target = probe.target_of(probe.read(repair.text))
        sides = probe.sides(target, probe.points[0]) if probe.points else None
        repeats = sum(bool(sides and agreement(sides[0], other)) for other in values)
        values += [sides[0]] if sides else []
        ranks[repair.text] = repair.cost + 0.1 * repeats
    plausible = [text for text in ranks if ranks[text] <= min(ranks.values()) + MARGIN + 0.2]
    return tuple(sorted(plausible, key=ranks.__getitem__)[:MOST])


def _recomputed(probe: Probe, problem: Problem) -> str | None:
    """When no small edit helps and one side is a calculation, its result replaces the other."""
    link = _written_link(problem, probe.index)
    if not probe.is_equation or sum(bool(side.ops & CALCULUS) for side in link.args) != 1:
        return None
    from boarding_sym.evaluation.symbolic import from_sympy, to_sympy
    from boarding_sym.evaluation.sympy_budget import SympyBudget

    question, answer = sorted(link.args, key=lambda side: not side.ops & CALCULUS)
    try:
        with SympyBudget(work=SYMPY_WORK):
            result = from_sympy(to_sympy(question).doit().simplify())
    except (Unsupported, ValueError, TypeError, NotImplementedError):
        return None
    if result.ops & (CALCULUS | {"cases"}) or not answer.span:
        return None
    plus_c = " + C" * ("antiderivative" in question.ops and "C" in answer.letters)
    text = Edit(0, ((*answer.span, to_latex(result) + plus_c),)).applied_to(probe.claim.formula)
    with suppress(InputError, Unsupported):
        return text if _verified(probe.read(text)) else None
    return None
