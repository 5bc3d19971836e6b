"""Inequalities, and the steps from one to the next."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flint import acb

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import quick_verdict
from boarding_sym.proofreading.question import COMMON, Answer, Candidate, Reach
from boarding_sym.proofreading.search.candidates import failing_in
from boarding_sym.proofreading.search.slips import Slips
from boarding_sym.reading.formula import read_formula
from boarding_sym.semantics.names import decimals, is_literal, names, size
from boarding_sym.semantics.roles import Role
from boarding_sym.semantics.shapes import ORDERS, have_the_same_sides, repeats
from boarding_sym.tree import Node, number, relation, symbol
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.repairing.rearrangements import token_edits
from boarding_sym.verifying.repairing.search import Repair
from boarding_sym.verifying.steps.models import Model, Probe, Standing

POINTS = 24
WORK = 25_000  # for the edits of one line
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
    answer = case.skipped("nothing shows that it holds in general")
    answer = replace(answer, finding=replace(answer.finding, remedy="follows: LABEL"))
    if case.line.statement.role in (Role.DENIED, Role.EQUATION):
        return answer
    return replace(answer, candidates=(*_on_its_own(case), *_as_a_step(case)))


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


def _reversed(case: Case) -> list[Repair]:
    text, (left, right) = case.claim.formula, case.tree.args
    between = (left.span or (0, 0))[1], (right.span or (0, 0))[0]
    texts = (edit.applied_to(text) for edit in token_edits(text, between) if edit.cost == 1)
    return [Repair(each, read_formula(each, case.line.notation), 1, 1, False) for each in texts]


def _on_its_own(case: Case) -> Iterator[Candidate]:
    """Yields one if the opposite inequality holds at every point."""
    model, (left, right) = _model(case, case.tree, ()), case.tree.args
    probes = list(_probes(model, None)) if model else []
    if not model or not probes or any(_truth(probe) or probe.agrees for probe in probes):
        return
    if names(case.tree):
        if len(probes) > 5 and names(left) == names(right):
            yield from failing_in(case, "wrong-direction", model, (), _reversed(case))
        return
    values = [float(acb(side).real.mid()) for side in probes[0].sides]
    places = (10.0 ** -len(digits.partition(".")[2]) for digits in decimals(case.tree))
    is_rounded = abs(values[0] - values[1]) < max(places, default=0)
    if not (is_rounded or all(map(is_literal, case.tree.args))):
        yield from failing_in(case, "false-arithmetic", model, (), _reversed(case))


def _as_a_step(case: Case) -> Iterator[Candidate]:
    """Two forms of one inequality have the same border, and hold on the same side of it."""
    for index in _earlier_bounds(case)[:1]:
        earlier = case.line.facts[index].tree
        model = _model(case, case.tree, ())
        border = case.model(case.tree, (earlier,), True)
        if names(earlier) != names(case.tree) or not (model and border and border.first):
            return
        probes = [each for each in _probes(model, model.lowered(earlier)[0]) if each.is_positive]
        failures = [probe for probe in probes if not _truth(probe)]
        rule, repairs = "slip", []
        if border.standing().holds:
            is_reversed = len(failures) > 1 and not any(map(_truth, probes))
            rule, repairs = "wrong-direction", _reversed(case) * is_reversed
        elif failures and border.freedom > 0:
            slips = Slips(case.claim.formula, case.tree, case.line.notation)
            repairs = list(islice(slips.mending(border, frozenset(), COMMON, WORK), 1))
        if repairs and not have_the_same_sides(repairs[0].tree, earlier):
            yield from failing_in(case, rule, model, (index,), repairs, probe=failures[0])
