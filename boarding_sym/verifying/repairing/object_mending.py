"""Repairs of a claim about objects: each edit is read afresh and tried on instances."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from boarding_sym.errors import InputError
from boarding_sym.tree import Node, conjuncts, number
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.kinds.readings import readings
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.kinds.survey import Survey
from boarding_sym.verifying.kinds.trials import try_reading
from boarding_sym.verifying.objects import Matter, examine, read_matter
from boarding_sym.verifying.repairing.blemishes import blemishes
from boarding_sym.verifying.repairing.edits import text_edits
from boarding_sym.verifying.repairing.object_edits import object_edits
from boarding_sym.verifying.repairing.search import RepairEffort, RepairSearch
from boarding_sym.verifying.repairing.sites import Edit

_EFFORT = RepairEffort(most=3, margin=0.3, work=5_000_000, work_for_more=700_000)
ONE_SLIP = 1.5  # the cost of the dearest edit that counts as a witness


def repairs_of(claim: Claim, failing: Fitting | None, limit: float = 2.0) -> Iterator[str]:
    """The likeliest first. ``failing`` is the reading that fails; none if no shapes fit."""
    claim = replace(claim, tree=None)
    try:
        matter = read_matter(claim)
    except InputError:
        return
    source = claim.formula
    search = RepairSearch(source, matter.tree, _EFFORT, limit)
    answer = max(
        (side.span or (0, 0))[0] for link in conjuncts(matter.tree) for side in link.args[-1:]
    )

    link = conjuncts(matter.tree)[-1]
    is_bound, question = link.name[:1] in ("<", ">"), (link.args[0].span or (0, answer))[1]

    def cost(edit: Edit) -> float:
        # Most edits that weaken a bound make it true, so its direction is the likeliest slip.
        turns_a_bound = is_bound and question <= edit.start < answer and edit.cost == 1
        return edit.cost + (-0.5 if turns_a_bound else 0.25 * (edit.start < answer))

    read = lru_cache(1)(lambda text: read_matter(replace(claim, formula=text)))
    edits = chain(object_edits(matter.tree, source), text_edits(matter.tree, source))
    likely = (replace(e, cost=cost(e)) for e in sorted(edits, key=cost) if cost(e) <= limit)

    def holds(text: str, tree: Node) -> bool:
        return _is_repair(read(text), matter, failing)

    yield from (each.text for each in search.repairs(likely, lambda text: read(text).tree, holds))


def _is_repair(edited: Matter, matter: Matter, failing: Fitting | None) -> bool:
    if blemishes(edited.tree) > blemishes(matter.tree) or any(
        map(_is_vacuous, conjuncts(edited.tree))
    ):
        return False
    part = edited.parts[-1]
    if failing:  # the names keep their kinds, which spares most of the search
        survey = Survey([part.statement], part.assumptions, edited.roles, failing.survey.customs)
        fitting = Fitting(survey, failing.choices)
        fitting.shape(survey.whole, {})
    else:
        fitting = next(readings([part.statement], part.assumptions, edited.roles)).fitting
    glance = try_reading(fitting, is_glance=True)
    states_a_zero = any(
        side.name in ("0", r"\mathbf{0}") for k in conjuncts(matter.tree) for side in k.args
    )
    if not glance.holds or (glance.is_void and not states_a_zero):
        return False
    # A bound that was weakened until it is never attained is true, and no correction.
    links = (conjuncts(each.tree)[-1] for each in (edited, matter))
    new, old = ((link.name[:1], link.args) for link in links)
    is_weakened = new[0] in ("<", ">") and new[1] != old[1] and not states_a_zero
    return (glance.is_attained or not is_weakened) and examine(edited)[-1].outcome.holds


def _is_vacuous(link: Node) -> bool:
    """Both sides are the same text, but for the order of terms."""

    def in_order(node: Node) -> Node:
        kept = [arg for arg in node.args if arg != number(0)] if node.op == "add" else []
        return (
            (kept[0] if len(kept) == 1 else node.with_args(*sorted(kept, key=repr)))
            if kept
            else node
        )

    return len(link.args) == 2 and link.args[0].rewrite(in_order) == link.args[1].rewrite(in_order)
