"""Shapes that the text states, and that a line cannot have."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.question import Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.kinds.linear_algebra import Misfit
from boarding_sym.verifying.kinds.readings import readings
from boarding_sym.verifying.kinds.roles import read_roles
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.repairing.object_edits import object_edits

MAX_EDITS = 40


def stated_spaces(tree: Node, conditions: tuple[Node, ...]) -> list[Node]:
    """None, unless the sizes of two of its letters are known."""
    spaces = [c for c in conditions if "space" in c.ops and c.op in ("element", "and")]
    members = [n for c in spaces for n in c.walk() if n.op == "element"]
    found = [member for member in members if member.args[0].name in tree.letters]
    return found if len(found) > 1 and "mul" in tree.ops else []


def _turned_blindly(tree: Node, spaces: list[Node]) -> int:
    """The transposes of what has no stated size. A new one mends nothing."""
    sized = {space.args[0].name for space in spaces}
    turned = (node.args[0] for node in tree.walk() if node.op == "transpose")
    return sum(part.op in ("apply", "call") or not part.letters & sized for part in turned)


def misfits(case: Case) -> Iterator[Suspicion]:
    spaces, text = stated_spaces(case.tree, case.conditions), case.claim.formula

    def problem(tree: Node) -> str:
        try:
            next(readings([tree], spaces, read_roles(case.claim.declare)))
        except Misfit as error:
            return str(error)
        return ""

    try:
        # Between letters that are not bold, a dot is read as a plain product.
        if not spaces or r"\cdot" in text or not (detail := problem(case.tree)):
            return
    except FAULTS:
        return
    edits = sorted(
        (e for e in object_edits(case.tree, text) if e.cost < 1.06), key=lambda e: e.cost
    )
    for repair in (edit.applied_to(text) for edit in edits[:MAX_EDITS]):
        try:
            mended = read_formula(repair, case.line.notation)
            is_blind = _turned_blindly(mended, spaces) > _turned_blindly(case.tree, spaces)
            if is_blind or problem(mended):
                continue
        except FAULTS:
            continue
        finding = case.finding(Verdict.UNDECIDED, RULES["misfit"].reason)
        yield Suspicion("misfit", 2.2, replace(finding, repairs=(repair,), notes=(detail,)))
        return
