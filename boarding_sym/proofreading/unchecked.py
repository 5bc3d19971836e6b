"""What a step lacks that was not checked, and the directive that would settle it."""

from boarding_sym.proofreading.following.case import Case
from boarding_sym.semantics.names import as_name


def what_it_lacks(case: Case) -> tuple[str, str]:
    """Returns the reason and the directive, for an equation that was not seen to follow."""
    closest = min(case.choices, key=lambda choice: len(choice.loose))
    subject = as_name(case.tree.args[0])
    loose = [name.rstrip("_") for name in sorted(closest.loose)]
    if subject and subject[0] in closest.loose:
        return f"no earlier line gives {subject[0].rstrip('_')} another formula", "definition"
    if loose:
        listed = ", ".join(loose[:4]) + ", ..." * (len(loose) > 4)
        return f"no earlier line that was tried accounts for {listed}", f"given: {loose[0]} = ..."
    if not any(model.first for model in case.built(closest)):
        return "its sides could not be evaluated", "assert"
    tried = "the likeliest earlier lines" if closest.used else "its own algebra"
    return f"it does not follow from {tried}, and no slip explains that", "follows: LABEL"
