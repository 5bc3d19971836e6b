"""Whether a step that does not hold was offered as following from the line before it."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.leniency import rounding_excuse
from boarding_sym.proofreading.question import Answer
from boarding_sym.proofreading.shapes import CALCULUS, is_elementary
from boarding_sym.proofreading.slips import with_slips
from boarding_sym.proofreading.substitutions import mismatch
from boarding_sym.proofreading.trial import POSITIVE, Trial
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict

DRAWS_ON_MORE = "a step that draws on more than the line before it"
_ROOTS = ("sqrt", "root")


def accuse_step(trial: Trial) -> Iterator[Answer]:
    finding = trial.test(trial.reading((), trial.conditions(())))
    if finding.verdict != Verdict.REFUTED:
        yield Answer(finding)
    elif mismatch(trial.offer.tree, ()):
        yield _with_a_stray_letter(trial, finding)
    elif excuse := rounding_excuse(trial, (), finding):
        yield trial.skipped(excuse)
    elif _is_squared(trial):
        grounds = "the arrow claims an equivalence, and squaring has added a root"
        yield trial.answer(replace(finding, repairs=_one_way(trial)), (), grounds)
    elif domain := _excuse(trial):
        yield trial.skipped(f"it seems to hold for {domain}, which may be all that is meant")
    elif _holds_eventually(trial):
        yield trial.skipped("it seems to hold for large n, which may be all that is meant")
    elif _picks_a_solution(trial):
        yield trial.skipped("it keeps some of the solutions, and the text may rule out the others")
    elif _is_self_contained(trial):
        grounds = "the arrow claims that one statement follows from the other"
        yield trial.answer(finding, (), grounds)
        mended = with_slips(trial, (), finding)
        yield trial.answer(
            mended if mended.repairs else trial.with_repairs((), finding), (), grounds
        )
    elif _is_rearrangement(trial) and (mended := with_slips(trial, (), finding)).repairs:
        yield trial.answer(mended, (), "one small change makes it follow from the line before")
    else:
        yield trial.skipped("nothing shows that it is meant to follow from the line before alone")


def _with_a_stray_letter(trial: Trial, finding: Finding) -> Answer:
    """A letter on one side alone comes from another equation, unless it is a slip for another."""
    if _is_rearrangement(trial) and (mended := with_slips(trial, (), finding)).repairs:
        return trial.answer(mended, (), "one letter is all that keeps the two lines from agreeing")
    return trial.skipped(DRAWS_ON_MORE)


def _holds_eventually(trial: Trial) -> bool:
    """Bounds on the terms of a sequence pass over the first few."""
    step = trial.offer.tree
    if step.op != "implies" or step.args[1].name == "=" or step.letters - {"n"}:
        return False
    return trial.seems_to_hold(trial.reading((), [r"n \in \mathbb{N}, n > 9"], _sides(trial)[1]))


def _picks_a_solution(trial: Trial) -> bool:
    step = trial.offer.tree
    if step.op != "implies" or step.args[1].name != "=":
        return False
    premise, conclusion = _sides(trial)
    return trial.seems_to_hold(trial.reading(formula=rf"{conclusion} \implies {premise}"))


def _is_rearrangement(trial: Trial) -> bool:
    """Whether it has the shape of a step of algebra. Other lines merely stand one below another."""
    offer = trial.offer
    if offer.ambiguity or any(side.op != "relation" for side in offer.tree.args):
        return False
    if len({"derivative" in side.ops for side in offer.tree.args}) > 1:
        return False  # both sides have been differentiated or integrated
    return offer.kind == "step" or (is_elementary(offer.tree) and not offer.tree.ops & CALCULUS)


def _is_squared(trial: Trial) -> bool:
    """Whether an equivalence does away with a root that stood alone on one side."""
    step = trial.offer.tree
    if step.op != "iff" or any(side.name != "=" for side in step.args):
        return False
    plain, rooted = sorted(step.args, key=_count_roots)
    radicands = [side.args[0] for side in rooted.args if side.name in _ROOTS]
    return any(radicand in plain.args for radicand in radicands) and bool(_one_way(trial))


def _one_way(trial: Trial) -> tuple[str, ...]:
    first, second = _sides(trial)
    steps = (rf"{first} {arrow} {second}" for arrow in (r"\implies", r"\impliedby"))
    return tuple(step for step in steps if trial.seems_to_hold(trial.reading(formula=step)))


def _sides(trial: Trial) -> list[str]:
    return [trial.claim.formula[slice(*side.span or (0, 0))] for side in trial.offer.tree.args]


def _count_roots(tree: Node) -> int:
    return sum(node.name in _ROOTS for node in tree.walk())


def _excuse(trial: Trial) -> str | None:
    """A range on which the step holds. Far from its roots, any step in one letter would."""
    conclusion = _sides(trial)[1]
    for description, assume in trial.domains(()):
        stated = (*trial.conditions(()), *assume)
        step, alone = (trial.reading((), stated, formula) for formula in (None, conclusion))
        is_natural = description == POSITIVE and len(trial.offer.tree.letters) > 1
        if trial.seems_to_hold(step) and (is_natural or not trial.seems_to_hold(alone)):
            return description
    return None


def _is_self_contained(trial: Trial) -> bool:
    """With several letters, a step may lean on another equation, or on their signs."""
    offer, tree = trial.offer, trial.offer.tree
    if offer.kind != "step" or offer.ambiguity or tree.ops & CALCULUS:
        return False
    are_equations = all(side.name == "=" for side in tree.args)
    return len(tree.letters) == 1 or (tree.op == "iff" and are_equations)
