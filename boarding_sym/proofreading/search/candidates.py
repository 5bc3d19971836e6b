"""A failing line and its repair as a candidate, with the measures that the score needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.question import Candidate
from boarding_sym.proofreading.rules import RULES
from boarding_sym.semantics.conventions import INTEGRATION_CONSTANTS
from boarding_sym.semantics.names import CALCULUS, names, size, stem
from boarding_sym.semantics.shapes import are_alike, step_of
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding
from boarding_sym.verifying.repairing.search import Repair
from boarding_sym.verifying.steps.models import Model, Probe


def failing_in(
    case: Case,
    rule: str,
    model: Model,
    used: tuple[int, ...] = (),
    repairs: Sequence[Repair] = (),
    *,
    against: int | None = None,
    probe: Probe | None = None,
) -> Iterator[Candidate]:
    """Yields one candidate, or none unless the line certainly fails in the model."""
    if (finding := case.refutation(model, RULES[rule].reason, probe)) is not None:
        trees = (case.tree, *case.premises(used))
        yield replace(
            candidate(case, rule, finding, used, repairs, against),
            is_exact=is_spelled_out(model, *trees),
            is_closed=model.freedom <= 0,
        )


def candidate(
    case: Case,
    rule: str,
    finding: Finding,
    used: tuple[int, ...] = (),
    repairs: Sequence[Repair] = (),
    against: int | None = None,
) -> Candidate:
    """Returns the candidate for a finding that shows the failure."""
    printed, premises = case.tree, case.premises(used)
    if against is not None:
        printed, fact = case.line.facts[against].tree, case.line.facts[against]
        premises = (case.tree, *case.premises([each for each in used if each != against]))
        finding = replace(finding, formula=fact.text)
    mended = repairs[0].tree if repairs else printed
    changed = _changed_terms(printed, mended) if repairs else step_of(*printed.args)
    step = max(sum(map(size, step_of(*tree.args))) for tree in (printed, mended))
    step = size(mended) if are_alike(*mended.args) else step  # a miscopy may be anywhere in it
    removed = names(printed) - names(mended)
    loose = next((each.loose for each in case.choices if each.used == used), frozenset[str]())
    mentions = Counter(name for part in (*mended.args, *premises) for name in names(part))
    return Candidate(
        rule,
        replace(finding, repairs=tuple(r.text for r in repairs) or finding.repairs, position=None),
        used,
        against,
        step_size=min(size(mended), 1 + 4 * step // 3)
        + min(size(mended), sum(map(size, premises)) // 2),
        repair_cost=repairs[0].cost if repairs else 0,
        loose_names=len(
            {stem(name) for name in loose - constants_of(printed) if mentions[name] == 1}
        ),
        changed_names=tuple(sorted(frozenset().union(*map(names, changed)))),
        removed_names=tuple(sorted(removed)),
    )


def constants_of(tree: Node) -> frozenset[str]:
    """Returns the letters that may be its constants of integration."""
    return INTEGRATION_CONSTANTS if "antiderivative" in tree.ops else frozenset()


def is_spelled_out(model: Model, *trees: Node) -> bool:
    """True if the model is the formulas themselves, with no term unknown and no kind guessed."""
    is_exact = not model.view.is_formal or not any(tree.ops & CALCULUS for tree in trees)
    letters = (name for each in model.relations for name in each.letters)
    is_exact &= not any(tree.ops & {"tuple", "opaque"} for tree in trees)
    return is_exact and not model.view.notes and all(model.view.shown(n) == n for n in letters)


def _changed_terms(printed: Node, mended: Node) -> list[Node]:
    def terms(tree: Node) -> set[Node]:
        return {t for side in tree.args for t in (side.args if side.op == "add" else [side])}

    return list(terms(printed) ^ terms(mended))
