"""Inequalities, and the steps from one to the next."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flint import acb

from boarding_sym.proofreading.evidence.slips import Slips
from boarding_sym.proofreading.evidence.transplants import is_a_keystroke
from boarding_sym.proofreading.evidence.weighing import RARE, slip_strength
from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import quick_verdict
from boarding_sym.proofreading.question import Answer, Reach, Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.semantics.names import decimals, is_literal, names, size
from boarding_sym.semantics.shapes import ORDERS, have_the_same_sides, repeats
from boarding_sym.tree import Node, number, relation, symbol
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.repairing.rearrangements import token_edits
from boarding_sym.verifying.steps.models import Model, Probe, Standing

POINTS = 24
FEW, MANY = 4, 7  # letters: each multiplies the cases of a search for failures


def examine_inequality(case: Case) -> Answer:
    for index, fact in enumerate(case.line.facts):
        if repeats(case.tree, fact.tree):
            return replace(
                case.skipped("it repeats an earlier line", (index,)), states_nothing=True
            )
    likely = [case.choices[0], *[c for c in case.choices[1:] if len(c.loose) < 2][:3]]
    for choice in likely:
        if answer := _confirmed(case, choice.used, None):
            return answer
    for index in _earlier_bounds(case):
        if answer := _confirmed(case, (), index):
            return answer
    suspicions = (*_on_its_own(case), *_as_a_step(case))
    return replace(case.skipped("nothing shows that it holds in general"), suspicions=suspicions)


def _earlier_bounds(case: Case) -> list[int]:
    facts = enumerate(case.line.facts)
    near = (i for i, fact in facts if fact.tree.name in ORDERS and fact.reach <= Reach.ADJACENT)
    return [i for i in near if names(case.line.facts[i].tree) <= names(case.tree)][:2]


def _model(case: Case, tree: Node, used: Sequence[int]) -> Model | None:
    formal, actual = (case.model(tree, case.premises(used), each) for each in (True, False))
    is_formal_enough = not tree.ops & {"sum", "integral", "product", "sum_over", "limit"}
    model = actual or (formal if is_formal_enough and case.commutes(tree) else None)
    return model if model and len(model.relations) == 1 and not model.is_complex else None


def _truth(probe: Probe) -> bool:
    left, right = probe.sides
    is_less = (acb(left) - acb(right)).real < 0
    return "=" in probe.relation.name if probe.agrees else is_less == ("<" in probe.relation.name)


def _probes(model: Model, bound: Node | None) -> Iterator[Probe]:
    """Where an earlier inequality holds, if one is given."""
    for probe in model.probes(model.relations, 4 if model.is_costly else POINTS):
        try:
            if bound is None or model.evaluator.truth(bound, probe.point):
                yield probe
        except FAULTS:
            continue


def _confirmed(case: Case, used: tuple[int, ...], earlier: int | None) -> Answer | None:
    """Sampling misses narrow failures, so the last word is that of ``verify``'s search."""
    model = _model(case, case.tree, used)
    if model is None or model.is_costly or model.equations:
        return None
    (target,) = model.relations
    if len(target.letters) > MANY:
        return None
    try:
        bounds = [] if earlier is None else model.lowered(case.line.facts[earlier].tree)
    except FAULTS:
        return None
    tried = []
    for probe in _probes(model, bounds[0] if bounds else None):
        if probe.is_positive and not _truth(probe):
            return None
        tried.append(_truth(probe))
    is_general = all(tried)
    is_a_sign = any(map(is_literal, case.tree.args))
    if not tried or (is_a_sign and not is_general):
        return None
    positive = [relation(symbol(name), ">", number(0)) for name in sorted(target.letters)]
    whole = [Node("member", (symbol(name),), "N") for name in sorted(model.whole & target.letters)]
    stated = (*model.conditions, *bounds, *whole)
    is_wanted_in_general = is_a_sign or (target == case.tree and len(target.letters) < FEW)
    for taken in ((), positive) if is_general and is_wanted_in_general else (positive,):
        claim = Claim(case.claim.formula, (*stated, *taken), tree=target, repair=False)
        is_as_written = target == case.tree and not (taken or used or bounds)
        is_cheap = len(stated) < 2 and size(target) < 20  # to prove: signs multiply the cases
        found = quick_verdict(claim, is_as_written and (is_cheap or case.claim.prove))
        if found.verdict.holds:
            standing = Standing.POSITIVE if taken else Standing.HOLDS
            finding = case.supported(model, standing, found.reason)
            finding = replace(finding, verdict=found.verdict) if is_as_written else finding
            return Answer(finding, used=used if earlier is None else (earlier,))
        if is_a_sign:
            break
    return None


def _reversed(case: Case) -> tuple[str, ...]:
    text, (left, right) = case.claim.formula, case.tree.args
    between = (left.span or (0, 0))[1], (right.span or (0, 0))[0]
    return tuple(e.applied_to(text) for e in token_edits(text, between) if e.cost == 1)


def _on_its_own(case: Case) -> Iterator[Suspicion]:
    model, (left, right) = _model(case, case.tree, ()), case.tree.args
    probes = list(_probes(model, None)) if model else []
    if not model or not probes or any(_truth(probe) or probe.agrees for probe in probes):
        return
    if not names(case.tree):
        values = [float(acb(side).real.mid()) for side in probes[0].sides]
        places = (10.0 ** -len(digits.partition(".")[2]) for digits in decimals(case.tree))
        is_rounded = abs(values[0] - values[1]) < max(places, default=0)
        rule, strength = (
            "false-arithmetic",
            0.0 if is_rounded or all(map(is_literal, (left, right))) else 3.4,
        )
    elif len(probes) > 5 and names(left) == names(right):
        rule, strength = "wrong-direction", 0.2 + min(size(case.tree), 24) / 12
    else:
        return
    if (finding := case.refutation(model, RULES[rule].reason)) is not None:
        yield Suspicion(rule, strength, replace(finding, repairs=_reversed(case)))


def _as_a_step(case: Case) -> Iterator[Suspicion]:
    """Two forms of one inequality have the same border, and hold on the same side of it."""
    for index in _earlier_bounds(case)[:1]:
        earlier = case.line.facts[index].tree
        model = _model(case, case.tree, ())
        border = case.model(case.tree, (earlier,), True)
        if names(earlier) != names(case.tree) or not (model and border and border.first):
            return
        probes = list(_probes(model, model.lowered(earlier)[0]))
        failures = [probe for probe in probes if probe.is_positive and not _truth(probe)]
        if border.standing().holds:
            is_reversed = len(failures) > 1 and not any(map(_truth, probes))
            finding = case.refutation(model, RULES["wrong-direction"].reason, *failures[:1])
            if is_reversed and finding is not None and not have_the_same_sides(case.tree, earlier):
                finding = replace(finding, repairs=_reversed(case))
                yield Suspicion("wrong-direction", 1.6 + bool(case.line.arrow), finding, (index,))
        elif failures and border.freedom > 0:
            slips = Slips(case.claim.formula, case.tree, case.line.notation)
            for slip in islice(slips.mending(border, frozenset(), RARE), 1):
                finding = case.refutation(model, RULES["slip"].reason, failures[0])
                is_a_bound = len(decimals(slip.tree)) < len(
                    decimals(case.tree)
                )  # put in for a part
                if (
                    finding is not None
                    and not have_the_same_sides(slip.tree, earlier)
                    and not is_a_bound
                ):
                    strength = slip_strength(
                        slip, size(slip.tree) + size(earlier) // 2, frozenset()
                    )
                    doubt = 0.5 if is_a_keystroke(case.claim.formula, slip.text) else 1.5
                    finding = replace(finding, repairs=(slip.text,))
                    yield Suspicion("slip", strength - doubt, finding, (index,), is_firm=False)
