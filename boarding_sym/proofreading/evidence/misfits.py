"""Shapes that the text states, and that a line cannot have."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.evidence.case import Case
from boarding_sym.proofreading.evidence.models import FAULTS
from boarding_sym.proofreading.question import Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.kinds.linear_algebra import Misfit
from boarding_sym.verifying.kinds.readings import readings
from boarding_sym.verifying.kinds.roles import read_roles
from boarding_sym.verifying.repairing.object_edits import object_edits

MAX_EDITS = 40


def stated_spaces(tree: Node, conditions: tuple[Node, ...]) -> list[Node]:
    """None, unless the sizes of two of its letters are known."""
    spaces = [c for c in conditions if "space" in c.ops and c.op in ("element", "and")]
    members = [n for c in spaces for n in c.walk() if n.op == "element"]
    found = [member for member in members if member.args[0].name in tree.letters]
    return found if len(found) > 1 and "mul" in tree.ops else []


def misfits(case: Case) -> Iterator[Suspicion]:
    spaces, text = stated_spaces(case.tree, case.conditions), case.claim.formula

    def problem(tree: Node) -> str:
        try:
            next(readings([tree], spaces, read_roles(case.claim.declare)))
        except Misfit as error:
            return str(error)
        return ""

    try:
        if not spaces or not (detail := problem(case.tree)):
            return
    except FAULTS:
        return
    edits = sorted(
        (e for e in object_edits(case.tree, text) if e.cost < 1.06), key=lambda e: e.cost
    )
    for repair in (edit.applied_to(text) for edit in edits[:MAX_EDITS]):
        try:
            if problem(read_formula(repair, case.line.notation)):
                continue
        except FAULTS:
            continue
        finding = case.finding(Verdict.UNDECIDED, RULES["misfit"].reason)
        yield Suspicion("misfit", 2.2, replace(finding, repairs=(repair,), notes=(detail,)))
        return
