"""Whether a link that does not hold was offered as true. Without grounds it is no finding."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.leniency import has_rounded_numbers, rounding_excuse
from boarding_sym.proofreading.question import Answer
from boarding_sym.proofreading.shapes import (
    ALIKE,
    CALCULUS,
    LONG_MEMBER,
    RELATED,
    as_name,
    count_changes,
    is_elementary,
    is_literal,
    is_percentage,
    is_printed_decimal,
    likeness,
    size,
    unknowns,
)
from boarding_sym.proofreading.slips import (
    NO_COINCIDENCE,
    SHORT,
    only_groups_factors,
    slip_past_a_fault,
    with_faithful_copies,
    with_slips,
)
from boarding_sym.proofreading.step_grounds import accuse_step
from boarding_sym.proofreading.substitutions import (
    Substitution,
    applies_as_written,
    bridge,
    completed,
    mismatch,
    remaining,
)
from boarding_sym.proofreading.trial import COUNTERS, Trial
from boarding_sym.tree import number
from boarding_sym.verifying.finding import Finding, Verdict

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
        yield from accuse_step(trial)


def _link(trial: Trial) -> Iterator[Answer]:
    offer = trial.offer
    current = [k for k in offer.known if k.is_evidence and applies_as_written(k, offer.tree)]
    in_scope = bridge(offer.tree, current)
    settled = [known for known in current if known.is_unrivalled and known.definition.body.letters]
    deeper = completed(offer.tree, in_scope, settled) if offer.is_inner and in_scope else ()
    reason = NO_GROUNDS
    for chosen in dict.fromkeys([in_scope, (), deeper]):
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
        fuller = completed(offer.tree, chosen, current)
        if fuller != chosen and trial.may_hold(fuller):
            continue
        if trial.holds_up_to_a_space(chosen):
            yield trial.skipped("a space may part it from the next equation")
            return
        if not _is_claimed_everywhere(trial) and (domain := trial.excuse(chosen)):
            yield trial.skipped(f"it seems to hold for {domain}, which may be all that is meant")
            return
        is_comparable = not (unknowns(offer.tree) or mismatch(offer.tree, chosen))
        if is_comparable and trial.holds_on(offer.detour):
            if len(trial.claim.formula) < SHORT:  # the link before will mostly take the blame
                finding = with_slips(trial, chosen, finding)
            answer = trial.answer(finding, chosen, "the chain holds without the member before")
            yield replace(answer, bypass_holds=True)
            return
        if grounds:
            yield trial.answer(finding, chosen, grounds)
            yield trial.answer(_with_any_repairs(trial, chosen, finding), chosen, grounds)
            return
        if (mended := with_slips(trial, chosen, finding)).repairs:
            if only_groups_factors(trial.claim.formula, mended.repairs[0]):
                yield trial.skipped("it holds if its factors are grouped in another way")
                return
            grounds = f"{suspicion}, and one small change makes it an identity"
            answer = trial.answer(mended, chosen, grounds)
            yield replace(answer, bypass_holds=trial.holds_on(offer.detour))
            return
        if chosen == in_scope and (second := slip_past_a_fault(trial, finding)):
            grounds = "one small change makes this member agree with the next but one"
            yield trial.answer(second, chosen, grounds)
            return
    if offer.wording.hypothesis:
        reason = f"a condition, after '{offer.wording.hypothesis}'"
    elif offer.ambiguity:
        reason = offer.ambiguity
    elif unknown := remaining(offer.tree, in_scope)[1]:
        reason = f"it depends on {', '.join(sorted(name.rstrip('_') for name in unknown))}"
    elif trial.plain.verdict == Verdict.UNDECIDED and not mismatch(offer.tree, ()):
        yield Answer(trial.plain)
        return
    yield trial.skipped(reason)


def _with_any_repairs(trial: Trial, chosen: Substitution, finding: Finding) -> Finding:
    if not chosen and trial.offer.is_miscopied_case:
        return with_faithful_copies(trial, finding)
    mended = with_slips(trial, chosen, finding) if trial.letters(chosen) else finding
    is_hopeless = size(trial.offer.tree) > 2 * NO_COINCIDENCE  # too many edits to try in time
    return mended if mended.repairs or is_hopeless else trial.with_repairs(chosen, finding)


def _is_claimed_everywhere(trial: Trial) -> bool:
    """With its range spelled out, a formula cannot plead that a smaller one was meant."""
    offer, letters = trial.offer, trial.offer.tree.letters
    is_spelled_out = offer.wording.reals or offer.is_quantified or trial.is_assumed
    return bool(is_spelled_out and len(letters) == 1 and not letters & COUNTERS)


def _plain_grounds(trial: Trial, chosen: Substitution) -> str | None:
    """Grounds that suffice with no repair in sight."""
    offer, wording = trial.offer, trial.offer.wording
    left, right = offer.tree.args
    is_equation = offer.tree.name in ("=", "approx")
    is_governed = bool(wording.hypothesis or wording.doubt) and not offer.is_inner
    if offer.is_directed:
        return "it differs from the definition that a directive gives"
    if is_governed or offer.ambiguity or not all(known.is_near for known in chosen):
        return None
    if offer.is_miscopied_case and not chosen:
        return "a case is copied from the line before with one change"
    if not trial.letters(chosen):
        are_numerals = all(is_literal(s) or is_percentage(s) for s in (left, right))
        if (are_numerals and offer.tree.name != "approx") or offer.tree.name == "!=":
            return None
        if offer.is_inner and left == number(0) and offer.tree.name == "=":
            return None  # the end of an equation that the next line goes on to solve
        return "both sides are plain numbers" if _is_evaluation(trial, chosen) else None
    if has_rounded_numbers(offer.tree):
        return None  # coefficients that are all a little off
    if is_equation and not unknowns(offer.tree) and _is_calculus(trial, chosen):
        return "it works out a derivative, an integral, a sum or a limit"
    is_even = len(offer.tree.letters) == 1 or not mismatch(offer.tree, ())
    is_whole = is_even and not (chosen or unknowns(offer.tree) or any(map(as_name, (left, right))))
    if is_equation and is_whole and wording.universal == "identity" and "call" in offer.tree.ops:
        return "the text says 'identity'"
    if mismatch(offer.tree, chosen) and is_equation:
        return None
    is_universal = wording.universal and not wording.universal.startswith("identit")
    is_general = is_universal and (is_equation or wording.reals)
    if is_general and is_even and not (offer.equations or chosen):
        return f"the text says '{wording.universal}'"
    # An inequality such as x - 2 < 0 only restates a condition.
    is_bound = bool(offer.tree.ops & {"pow", "div", "call", *CALCULUS})
    is_claim = is_equation or (is_bound and offer.is_alone and not wording.inference)
    if offer.is_quantified and is_claim and not (offer.equations or chosen or wording.hypothesis):
        return "the text says for which values it holds"
    if is_equation and trial.is_assumed and (domain := trial.excuse(chosen, as_stated=False)):
        return f"it is an identity for {domain}, but not under the assumptions"
    if is_equation and trial.is_right_side_odd:
        return "the chain holds without this member"
    if offer.tree.name == "=" and _is_rewriting(trial, chosen):
        return "it rewrites an expression in the same letters, within a chain of equalities"
    return None


def _is_rewriting(trial: Trial, chosen: Substitution) -> bool:
    """Two long members with nothing in sight to join them, if alike or in a chain that holds."""
    offer, tree = trial.offer, trial.offer.tree
    if min(map(size, tree.args)) < LONG_MEMBER or not is_elementary(tree):
        return False
    if not all(known.definition.parameters for known in chosen):
        return False
    if sum(letter[0].isupper() for letter in tree.letters) > 1:
        return False  # matrices or operators, as likely as not
    values = (known for known in offer.known if known.definition.name in tree.letters)
    if any(known.is_close and not known.definition.body.letters for known in values):
        return False
    is_long = offer.is_inner and min(map(size, tree.args)) >= 2 * LONG_MEMBER
    is_reworked = is_long and likeness(*tree.args) > RELATED
    is_offered = is_reworked or any(map(trial.holds_on, offer.neighbours))
    return is_offered and not trial.is_constrained(chosen)


def _is_evaluation(trial: Trial, chosen: Substitution) -> bool:
    """With values put in for its letters, an equation may still be a condition that they fail."""
    offer = trial.offer
    if not chosen:
        return True
    left, right = offer.tree.args
    if is_literal(left) or right == number(0) or not all(known.is_adjacent for known in chosen):
        return False
    if not is_literal(right) and "prime" in left.ops:
        return False  # the prime may differentiate by another letter
    if not (all(known.definition.parameters for known in chosen) or is_printed_decimal(right)):
        return False  # the letters may have been solved for, or have had their values in a case
    return offer.tree.name in ("=", "approx") and bool(offer.is_inner or offer.wording.consequence)


def _is_calculus(trial: Trial, chosen: Substitution) -> bool:
    left, right = trial.offer.tree.args
    if not left.ops & CALCULUS or (left.op == right.op in CALCULUS and not trial.offer.neighbours):
        return False  # the same operation on both sides may be applied to an equation
    operators = (node for node in left.walk() if node.op in CALCULUS)
    if left.letters - frozenset().union(*(node.letters for node in operators)):
        return False  # a letter outside the operator may stand for its value
    gap = mismatch(trial.offer.tree, chosen)
    constants = {"C", "c", "K"} - left.letters if "antiderivative" in left.ops else set()
    return not gap - constants


def _suspicion(trial: Trial, chosen: Substitution) -> str | None:
    """Grounds that suffice if a slip of the pen explains the failure."""
    offer, wording = trial.offer, trial.offer.wording
    if offer.ambiguity or offer.tree.args[0].op == "symbol":
        return None  # x = 2x/3 is a substitution or an equation
    if offer.tree.name != "=" or len(mismatch(offer.tree, chosen)) > 2:
        return None
    if not all(remaining(side, chosen)[0] for side in offer.tree.args):
        return None
    is_free = not wording.hypothesis or size(offer.tree) >= 2 * LONG_MEMBER
    if offer.is_inner or (offer.neighbours and is_free):
        return "it is a link in a chain of equalities"
    if wording.hypothesis or wording.doubt:
        return None
    if offer.tree.ops & CALCULUS or unknowns(offer.tree):
        return "it works out a derivative, an integral, a sum or a limit"
    # A line on its own is mostly an equation, unless its two sides are two forms of one thing.
    if chosen or not is_elementary(offer.tree) or likeness(*offer.tree.args) > ALIKE:
        return None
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
    if (
        not rivals
        or all(letter.startswith((r"\text", r"\mathrm")) for letter in body.letters)  # units
        or size(body) < 3
        or "plusminus" in body.ops
        or (wording.contrast and not wording.recall)
        or wording.hypothesis == "where"  # a gloss on this formula alone
    ):
        return skipped
    chosen = (min(rivals, key=lambda known: abs(size(known.definition.body) - size(body))),)
    if chosen[0].is_adjacent and not (wording.recall and chosen[0].is_near):
        return skipped  # nobody restates at once: these are two cases, or two columns of a table
    is_distinctive = "^" in head.name or ("_{" in head.name and head.op == "symbol")
    is_copy = count_changes(body, chosen[0].definition.body) == 1
    is_unprompted = is_copy and chosen[0].is_near and not wording.hypothesis
    if not (wording.recall or ((is_unprompted or is_distinctive) and size(body) >= 7)):
        return skipped
    finding = trial.test(trial.reading(chosen))
    if finding.verdict != Verdict.REFUTED or trial.excuse(chosen):
        return skipped
    finding = with_slips(trial, chosen, finding)
    if not (finding.repairs or (wording.recall and chosen[0].is_near)):
        return skipped
    grounds = f"it restates {head.name} differently from line {chosen[0].line}"
    return trial.answer(finding, chosen, grounds)
