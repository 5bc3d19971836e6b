"""The finding on a claim about objects. What fails is refuted only if no reading can save it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.special.evidence import is_guess
from boarding_sym.tree import Node, conjuncts, number
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.explaining.arguments import bounded
from boarding_sym.verifying.explaining.formulas import line
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.kinds.canonical import FIELD_OPERATORS
from boarding_sym.verifying.kinds.linear_algebra import Misfit
from boarding_sym.verifying.kinds.names import core, group, is_capital, is_word, listed, shown
from boarding_sym.verifying.kinds.proofs import proof_of
from boarding_sym.verifying.kinds.survey import Survey, is_permutation_sign
from boarding_sym.verifying.objects import Matter, Result, examine, holds, read_matter
from boarding_sym.verifying.preparing.problem import prepare
from boarding_sym.verifying.refuting.alternatives import screen
from boarding_sym.verifying.repairing.object_mending import ONE_SLIP, repairs_of
from boarding_sym.workers import Allowance

REPAIR_WORK = 10_000_000
MAX_DOUBTS = 8
# Other letters often name a function or a sequence with a law of its own, as F_n and ψ(x) do.
_ARBITRARY_FUNCTIONS = group("f g h u v w x y z q r phi F G")
_ARBITRARY_ARRAYS = group("a b c u v w x y z X Y Z A")
_WORK = frozenset(
    "derivative integral sum product sum_over product_over operator expectation variance "
    "covariance order remainder transpose".split()
)


def judge_objects(claim: Claim, matter: Matter, blank: Finding) -> Iterator[Finding | Allowance]:
    try:
        results = examine(matter)
    except Unsupported as error:
        yield replace(blank, reason=str(error))
        return
    except Misfit as error:
        yield from _on_a_misfit(
            claim, matter, replace(blank, reason=str(error), position=error.position)
        )
        return
    result = results[-1]
    outcome = result.outcome
    finding = replace(blank, notes=(*blank.notes, *result.notes))
    if outcome.holds:
        yield _confirmed(claim, results, finding)
    elif not outcome.failure:
        yield replace(finding, reason=outcome.doubt or outcome.obstacle)
    elif caution := _other_reading(claim, matter, result):
        yield replace(finding, reason=caution)
    else:
        yield from _on_a_failure(claim, result, finding)


def _confirmed(claim: Claim, results: list[Result], finding: Finding) -> Finding:
    fittings = [result.reading.fitting for result in results]
    links = ((f, link) for f in fittings for s in f.survey.statements for link in conjuncts(s))
    presumed = sorted({name for f in fittings for name in f.survey.chance.presumed_fixed})
    if presumed:
        note = f"{listed([*map(shown, presumed)])} is taken not to be random"
        finding = replace(finding, notes=(*finding.notes, note))
    # A proof under a guess is no proof.
    may_prove = claim.prove and not presumed and not any(r.reading.narrows for r in results)
    proofs = []
    for fitting, link in links if may_prove else ():
        proofs.append(proof_of(fitting, link, claim.explain))
        if not proofs[-1]:
            break
    if proofs and proofs[-1]:
        lines = bounded([each for proof in proofs if proof for each in proof[1]])
        return replace(finding, verdict=Verdict.PROVED, reason=proofs[-1][0], proof=tuple(lines))
    if guesses := [guess for result in results for guess in result.outcome.guesses]:
        return replace(finding, reason=f"it seems to hold if {guesses[0]}, which is not stated")
    if may_prove and all(_is_shown_by_limits(result) for result in results):
        reason = "by SymPy's limit, in agreement with the numbers"
        said = line("SymPy finds the limit of the remainder over its stated order, as claimed.")
        return replace(
            finding, verdict=Verdict.PROVED, reason=reason, proof=(said,) * claim.explain
        )
    count = min(result.outcome.passed for result in results)
    reason = f"no proof was found; it holds on {count} small instances"
    return replace(finding, verdict=Verdict.SUPPORTED, reason=reason)


def _is_shown_by_limits(result: Result) -> bool:
    """True if the estimate has one letter, so that its instance is the claim itself."""
    survey = result.reading.fitting.survey
    is_plain = not (survey.functions or survey.arrays or survey.dependence.arguments)
    is_plain &= not survey.canon.is_linear and not survey.whole.ops & {"opaque", "remainder"}
    is_plain &= not any(node.op == "sum" for node in survey.nodes)
    return result.outcome.is_by_limits and is_plain and len(survey.whole.letters) == 1


def _on_a_misfit(claim: Claim, matter: Matter, finding: Finding) -> Iterator[Finding | Allowance]:
    """Shapes are inferred, so only a repair shows that the fault is the formula's."""
    yield finding
    if not _rescuing_doubt(claim, matter):
        yield Allowance(work=REPAIR_WORK)
        if repairs := tuple(repairs_of(claim, None, ONE_SLIP)):
            yield replace(finding, verdict=Verdict.REFUTED, repairs=repairs * claim.repair)


def _on_a_failure(claim: Claim, result: Result, finding: Finding) -> Iterator[Finding | Allowance]:
    outcome, fitting = result.outcome, result.reading.fitting
    link = outcome.link or number(0)
    span = (link.args[-1].span if link.args else None) or link.span
    finding = replace(finding, position=span[0] if span else None)
    reason = "the inequality fails" if link.name[:1] in ("<", ">") else "the sides differ"
    refuted = replace(
        finding, verdict=Verdict.REFUTED, reason=reason, counterexample=outcome.failure
    )
    if link.name == "approx" and not link.ops & {"order", "remainder"}:
        yield replace(finding, reason="the sides differ, and the approximation states no accuracy")
        return
    reserve = _reserve(claim, result, link)
    yield (
        replace(finding, reason=f"it fails on small instances, but {reserve}")
        if reserve
        else refuted
    )
    # A handbook's w(z) is one function, and most bounds are one edit from a true one.
    is_bound = link.name[:1] in ("<", ">", "!") or "order" in link.ops
    if (claim.handbook and fitting.survey.functions) or (is_bound and (reserve or claim.handbook)):
        return
    if reserve or claim.repair:
        yield Allowance(work=REPAIR_WORK)
        repairs: tuple[str, ...] = ()
        for repair in repairs_of(claim, fitting, ONE_SLIP if reserve else 2.0):
            repairs += (repair,) * claim.repair
            yield replace(refuted, repairs=repairs)


def _reserve(claim: Claim, result: Result, link: Node) -> str:
    """Why a failure refutes only if a repair shows that the instances were general enough."""
    survey, outcome = result.reading.fitting.survey, result.outcome
    if outcome.is_partial or outcome.is_guess or claim.handbook:
        return "its terms may be related in ways that are not stated"
    if any("." in node.name for node in link.walk() if node.op == "number"):
        return "its decimals may be rounded"
    if claim.is_step:
        return ""
    if twins := _twins(result):
        return f"{listed(twins)} may be related"
    named = {n.name for n in link.walk()} - survey.premises.definitions.keys()
    arrays = {n for n in survey.arrays if result.reading.fitting.choices.get(n) == "number"}
    functions = survey.functions | survey.dependence.arguments.keys()
    arrays -= {node.name for node in link.walk() if is_permutation_sign(node)}
    unknown = named & (arrays | functions) - survey.chance.random - _described(survey)
    lawful = [
        name
        for name in sorted(unknown)
        if not survey.role(name)
        if is_word(name)
        or core(name) not in (_ARBITRARY_ARRAYS if name in arrays else _ARBITRARY_FUNCTIONS)
    ]
    if lawful:
        return f"the unknown function {shown(lawful[0])} may have a law that is not stated"
    sides = link.args[0].args if link.op == "asymptotic" else link.args
    first, second = (survey.premises.reach(side) & unknown for side in sides[:2])
    is_definition = sides[0].name in unknown and sides[0].name not in survey.functions
    is_worked = any(_is_work(node, unknown) for node in link.walk())
    is_identity = link.name[:1] not in ("<", ">") or not all(map(survey.role, unknown))
    if (
        unknown
        and is_identity
        and (
            is_definition or not is_worked or not (first & second and _is_rewriting(first, second))
        )
    ):
        return "it may be a definition, or an equation to be solved"
    return ""


def _described(survey: Survey) -> set[str]:
    """The functions and arrays that a hypothesis speaks of, and their arguments."""
    uses = (n for tree in survey.premises.conditions for n in tree.walk())
    uses = (n for n in uses if n.op in ("apply", "at", "derivative", "operator"))
    return {part.name for use in uses for part in use.walk()}


def _is_work(node: Node, unknown: set[str]) -> bool:
    """An operation that a formula may carry out. In y'' = -y there is none."""
    operand = node
    while operand.op == "derivative" or operand.name in FIELD_OPERATORS:
        operand = operand.args[0]
    is_bare = operand.name in unknown and all(arg.op == "symbol" for arg in operand.args)
    return node.op in _WORK and not is_bare


def _twins(result: Result) -> list[str]:
    """Names with one letter, such as f and f_x, of which one is on one side only."""
    survey, choices = result.reading.fitting.survey, result.reading.fitting.choices
    names = {n for n, rank in choices.items() if n[:1] not in "#" and not rank.startswith("of ")}
    names -= survey.premises.definitions.keys() | _described(survey)
    link = result.outcome.link
    sides = [survey.premises.reach(side) for side in (link.args[:2] if link else ())]
    lone = sorted(name for name in names if sum(name in side for side in sides) == 1)
    for name in lone:
        if others := sorted(
            n
            for n in names - {name}
            if core(n).lower() == core(name).lower() and (core(n) == core(name) or "_" in n + name)
        ):
            return [shown(name), shown(others[0])]
    return []


def _is_rewriting(first: set[str], second: set[str]) -> bool:
    return first <= second or second <= first


def _other_reading(claim: Claim, matter: Matter, result: Result) -> str | None:
    if result.rescue:
        others = [note for note in result.rescue.notes if note not in result.reading.notes]
        how = "; ".join(others) or "its letters are plain numbers"
        return f"it fails as it was read, but seems to hold if {how}: declare the names"
    if caution := _rescuing_doubt(claim, matter):
        return caution
    if guess := next((d for d in matter.doubts if _is_a_guess(d)), None):
        return f"it fails if {guess.chosen}, which may not be meant: {guess.advice}"
    return None


def _is_a_guess(doubt: Doubt) -> bool:
    """Dots between the entries of an array can follow no other pattern."""
    return is_guess(doubt) or (doubt.kind == "ellipsis" and "_" not in doubt.chosen)


def _is_open(doubt: Doubt, matter: Matter) -> bool:
    """Whether the other reading is one that an author could mean."""
    if doubt.kind == "transpose" and doubt.answer:
        bases = [node.args[0] for node in matter.tree.walk() if node.op == "transpose"]
        return not all(
            any(map(is_capital, base.letters)) and "number" not in base.ops for base in bases
        )
    return not (doubt.answer and doubt.kind in ("indices", "differential"))


def _rescuing_doubt(claim: Claim, matter: Matter) -> str | None:
    for doubt in [doubt for doubt in matter.doubts if _is_open(doubt, matter)][:MAX_DOUBTS]:
        keys = frozenset({doubt.key})
        with suppress(InputError, Unsupported):
            other = read_matter(claim, keys)
            is_plain = not other.needs_kinds and "apply" not in other.tree.ops
            is_plain &= not any("function" in role.words for role in other.roles.values())
            if screen(prepare(claim, keys)) if is_plain else holds(claim, keys):
                other_way = f"it seems to hold if {doubt.other}: {doubt.advice}"
                return f"it fails if {doubt.chosen}, but {other_way}"
    return None
