"""Whether a link that does not hold was offered as true. Without grounds it is no finding."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.checking.finding import Finding, Verdict
from boarding_sym.checking.proofreading.leniency import rounding_excuse
from boarding_sym.checking.proofreading.question import Answer
from boarding_sym.checking.proofreading.shapes import (
    CALCULUS,
    are_alike,
    is_literal,
    names,
    size,
    unknowns,
)
from boarding_sym.checking.proofreading.slips import near_misses
from boarding_sym.checking.proofreading.substitutions import (
    Substitution,
    bridge,
    mismatch,
    remaining,
)
from boarding_sym.checking.proofreading.trial import Trial

NO_GROUNDS = "nothing shows that it is offered as true in general"


def accuse(trial: Trial) -> Iterator[Answer]:
    offer = trial.offer
    if trial.plain.verdict == Verdict.UNREAD:
        yield Answer(trial.plain)
    elif offer.wording.denial:
        yield trial.skipped(
            f"the text says '{offer.wording.denial}', so it may not be meant to hold"
        )
    elif offer.kind == "restatement":
        yield _restatement(trial)
    elif offer.kind == "link":
        yield from _link(trial)
    else:
        yield from _step(trial)


def _link(trial: Trial) -> Iterator[Answer]:
    offer = trial.offer
    in_scope = bridge(offer.tree, [known for known in offer.known if known.is_in_scope])
    reason = NO_GROUNDS
    for chosen in dict.fromkeys([in_scope, ()]):
        finding = trial.test(trial.reading(chosen, trial.conditions(chosen)))
        if finding.verdict != Verdict.REFUTED:
            continue
        if excuse := rounding_excuse(trial, chosen, finding):
            yield trial.skipped(excuse)
            return
        grounds = _plain_grounds(trial, chosen)
        suspicion = _suspicion(trial, chosen)
        if not (grounds or suspicion):
            continue
        if not _is_claimed_everywhere(trial) and (domain := trial.excuse(chosen)):
            yield trial.skipped(f"it holds for {domain}, which may be all that is meant")
            return
        if grounds:
            yield trial.answer(finding, chosen, grounds)
        finding = trial.repairs(chosen)
        slips = near_misses(trial, chosen, finding.repairs)
        if grounds or slips:
            grounds = grounds or f"{suspicion}, and one small change makes it an identity"
            yield trial.answer(replace(finding, repairs=slips or finding.repairs), chosen, grounds)
            return
    if offer.wording.hypothesis:
        reason = f"a condition, after {_quoted(offer.wording.hypothesis)}"
    elif unknown := remaining(offer.tree, in_scope)[1]:
        reason = f"it depends on {', '.join(sorted(name.rstrip('_') for name in unknown))}"
    elif trial.plain.verdict == Verdict.UNDECIDED and not mismatch(offer.tree, ()):
        yield Answer(trial.plain)
        return
    yield trial.skipped(reason)


def _quoted(word: str) -> str:
    return word if word == "an arrow" else f"'{word}'"


def _is_claimed_everywhere(trial: Trial) -> bool:
    """With its range spelled out, a formula cannot plead that a smaller one was meant."""
    offer = trial.offer
    if offer.is_directed or (trial.claim.assume and not offer.wording.positivity):
        return bool(trial.claim.assume)
    is_spelled_out = offer.wording.reals or offer.is_quantified
    return bool(is_spelled_out and len(offer.tree.letters) == 1)


def _plain_grounds(trial: Trial, chosen: Substitution) -> str | None:
    """Grounds that suffice with no repair in sight."""
    offer, wording = trial.offer, trial.offer.wording
    left, right = offer.tree.args
    is_equation = offer.tree.name in ("=", "approx")
    is_governed = bool(wording.hypothesis) and not offer.is_inner
    if offer.is_directed:
        return "it differs from the definition that a directive gives"
    if is_governed or not all(known.is_near for known in chosen):
        return None
    if not trial.letters(chosen):
        if is_literal(left) and is_literal(right) and offer.tree.name != "approx":
            return None
        return "both sides are plain numbers" if _is_evaluation(trial, chosen) else None
    if is_equation and _is_calculus(trial, chosen):
        return "it works out a derivative, an integral, a sum or a limit"
    if mismatch(offer.tree, chosen) and is_equation:
        return None
    if wording.universal and not offer.equations and not chosen and _is_one_sided(trial) is False:
        return f"the text says '{wording.universal}'"
    if offer.is_quantified and not (offer.equations or chosen or wording.hypothesis):
        return "the text says for which values it holds"
    if is_equation and offer.shortcut and trial.agrees(offer.shortcut, chosen):
        return "the chain holds without this member"
    return None


def _is_one_sided(trial: Trial) -> bool:
    return len(trial.offer.tree.letters) > 1 and bool(mismatch(trial.offer.tree, ()))


def _is_evaluation(trial: Trial, chosen: Substitution) -> bool:
    """With values put in for its letters, an equation may still be a condition that they fail."""
    offer = trial.offer
    if not chosen:
        return True
    return offer.tree.name in ("=", "approx") and bool(offer.is_inner or offer.wording.consequence)


def _is_calculus(trial: Trial, chosen: Substitution) -> bool:
    left = trial.offer.tree.args[0]
    if not left.ops & CALCULUS:
        return False
    gap = mismatch(trial.offer.tree, chosen)
    constants = {"C", "c", "K"} - left.letters if "antiderivative" in left.ops else set()
    return not gap - constants


def _suspicion(trial: Trial, chosen: Substitution) -> str | None:
    """Grounds that suffice if a slip of the pen explains the failure."""
    offer, wording = trial.offer, trial.offer.wording
    if offer.tree.name != "=" or len(mismatch(offer.tree, chosen)) > 2:
        return None
    if not all(remaining(side, chosen)[0] for side in offer.tree.args):
        return None
    if offer.is_inner or (offer.neighbours and not wording.hypothesis):
        return "it is a link in a chain of equalities"
    if wording.hypothesis:
        return None
    if offer.tree.ops & CALCULUS or unknowns(offer.tree):
        return "it works out a derivative, an integral, a sum or a limit"
    if word := wording.rewriting or wording.universal or wording.consequence:
        return f"the text says '{word}'"
    return "it is stated with no condition" if size(offer.tree) >= 12 else None


def _restatement(trial: Trial) -> Answer:
    offer, wording = trial.offer, trial.offer.wording
    head, body = offer.tree.args
    skipped = trial.skipped(f"it gives {head.name.rstrip('_')} a value")
    earlier = [known for known in offer.known if known.definition.name == head.name]
    rivals = [
        k for k in earlier if k.is_in_scope and k.is_unrivalled and not mismatch(offer.tree, (k,))
    ]
    if not rivals or not body.letters or (wording.contrast and not wording.recall):
        return skipped
    chosen = (min(rivals, key=lambda known: abs(size(known.definition.body) - size(body))),)
    is_distinctive = "^" in head.name or ("_{" in head.name and head.op == "symbol")
    is_unprompted = chosen[0].is_near and not wording.hypothesis and size(body) >= 7
    if not (wording.recall or is_unprompted or (is_distinctive and size(body) >= 7)):
        return skipped
    if trial.test(trial.reading(chosen)).verdict != Verdict.REFUTED or trial.excuse(chosen):
        return skipped
    finding = trial.repairs(chosen)
    if finding.verdict != Verdict.REFUTED or not (
        finding.repairs or (wording.recall and chosen[0].is_near)
    ):
        return skipped
    grounds = f"it restates {head.name} differently from line {chosen[0].line}"
    return trial.answer(finding, chosen, grounds)


def _step(trial: Trial) -> Iterator[Answer]:
    offer = trial.offer
    premise, conclusion = offer.tree.args
    if names(premise) != names(conclusion) or unknowns(offer.tree) or not offer.tree.letters:
        yield trial.skipped("a step that draws on more than the line before it")
        return
    finding: Finding = trial.test(trial.reading((), trial.conditions(())))
    if finding.verdict != Verdict.REFUTED:
        yield Answer(finding)
        return
    if excuse := rounding_excuse(trial, (), finding):
        yield trial.skipped(excuse)
        return
    if _squares(trial):
        yield trial.answer(finding, (), "the arrow claims an equivalence, but squaring adds a root")
        return
    if domain := trial.excuse(()):
        yield trial.skipped(f"the step holds for {domain}, which may be all that is meant")
        return
    is_self_contained = len(offer.tree.letters) == 1 or offer.tree.op == "iff"
    grounds = "the arrow claims that one line follows from the other"
    if offer.kind == "step" and is_self_contained and not offer.tree.ops & CALCULUS:
        yield trial.answer(finding, (), grounds)
        yield trial.answer(trial.repairs(()), (), grounds)
        return
    finding = trial.repairs(())
    if slips := near_misses(trial, (), finding.repairs):
        grounds = "one small change makes it follow from the line before"
        yield trial.answer(replace(finding, repairs=slips), (), grounds)
    else:
        yield trial.skipped("nothing shows that it is meant to follow from the line before alone")


def _squares(trial: Trial) -> bool:
    """Whether an equivalence drops a root sign, and so holds from left to right only."""
    tree = trial.offer.tree
    roots = [sum(node.name in ("sqrt", "root") for node in side.walk()) for side in tree.args]
    if tree.op != "iff" or roots[0] == roots[1] or are_alike(*tree.args):
        return False
    is_lone_root = any(
        n.name in ("sqrt", "root") for side in tree.args[roots[1] > roots[0]].args for n in [side]
    )
    return is_lone_root and all(side.name == "=" for side in tree.args)
