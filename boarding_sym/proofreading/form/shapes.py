"""Shapes that the text states, and that a formula cannot have."""

from collections.abc import Iterator

from boarding_sym.proofreading.form.subject import Fault, Subject
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node

MAX_EDITS = 40
MAX_COST = 1.06  # of a repair: a transpose, or another order of factors


def faults(subject: Subject) -> Iterator[Fault]:
    tree, text = subject.tree, subject.text
    stated = (n for each in subject.conditions if "space" in each.ops for n in each.walk())
    spaces = [n for n in stated if n.op == "element" and n.args[0].name in tree.letters]
    # Between letters that are not bold, a dot is read as a plain product.
    if len(spaces) < 2 or "mul" not in tree.ops or r"\cdot" in text:
        return
    # These load the evaluator, which few documents need before their workers start.
    from boarding_sym.verifying.kinds.linear_algebra import Misfit
    from boarding_sym.verifying.kinds.readings import readings
    from boarding_sym.verifying.kinds.roles import read_roles
    from boarding_sym.verifying.refuting.comparison import FAULTS
    from boarding_sym.verifying.repairing.object_edits import object_edits

    def mismatch(text: str) -> str | None:
        """Empty if the shapes fit, and None if that is not known."""
        try:
            edited = read_formula(text, subject.notation)
            if _unsized_transposes(edited, spaces) > _unsized_transposes(tree, spaces):
                return None
            next(readings([edited], spaces, read_roles(tuple(subject.declare))))
        except Misfit as error:
            return str(error)
        except FAULTS:
            return None
        return ""

    if detail := mismatch(text):
        edits = sorted(object_edits(tree, text), key=lambda edit: edit.cost)[:MAX_EDITS]
        repairs = (edit.applied_to(text) for edit in edits if edit.cost < MAX_COST)
        repair = next((each for each in repairs if mismatch(each) == ""), None)
        # A letter of no stated size may be what was misread, unless a repair says otherwise.
        if repair or tree.args[-1].letters <= {space.args[0].name for space in spaces}:
            yield Fault("misfit", detail, (repair,) if repair else ())


def _unsized_transposes(tree: Node, spaces: list[Node]) -> int:
    """How many transposes are of what has no stated size. A new one would mend anything."""
    sized = {space.args[0].name for space in spaces}
    turned = (node.args[0] for node in tree.walk() if node.op == "transpose")
    return sum(part.op in ("apply", "call") or not part.letters & sized for part in turned)
