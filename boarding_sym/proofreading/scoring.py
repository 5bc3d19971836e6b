"""One score for every alarm: the strength of a rule's case, moved by what stands around it."""

from dataclasses import dataclass

from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.question import Line, Reach, Suspicion
from boarding_sym.semantics.names import names, size
from boarding_sym.semantics.shapes import defined_name

ERROR, WARNING = 3.0, 1.8
TELLING, LONG = 1.0, 2.7  # the strength of a keystroke in a short line, and in one of some length
SHORT = 10  # nodes of a premise

_PLACES = ("slip", "broken-chain", "wrong-direction", "false-arithmetic")
_RATES = ("prime", "derivative")
_REACH = {Reach.CITED: 0.6, Reach.ADJACENT: 0, Reach.NEAR: -0.3, Reach.TOPIC: -0.7, Reach.FAR: -1.1}


@dataclass(frozen=True)
class Company:
    """What the other lines of the document say about a suspected one."""

    neighbour_holds: bool = False
    has_witness: bool = False  # a later line needs the same repair
    left_holds: bool = False  # the link above has confirmed its left member
    is_doubtful: bool = False  # its notation may mean something else


def parts(suspicion: Suspicion, task: Task, company: Company) -> dict[str, float]:
    """Their sum is the score."""
    line = task.question.line if task.question else None
    is_inner = bool(line and line.is_inner)
    # A long line that one keystroke mends was read rightly, and was meant to follow.
    trust = 0.5 if suspicion.is_keystroke and suspicion.strength > LONG else 1
    found = {
        "evidence": suspicion.strength,
        "chain": _of_the_chain(suspicion, company, is_inner),
        "premises": _of_premises(suspicion, task),
        "prose": _of_prose(suspicion, task, is_inner, trust),
        # A failure is what a misreading would give too. Only a repair speaks against one.
        "notation": (-3.6 * trust if suspicion.rule == "slip" else -9) * company.is_doubtful,
        "witness": 1.5 * company.has_witness,
    }
    # Of right lines, hardly any is a keystroke from following, whatever stands around it.
    is_telling = suspicion.is_keystroke and suspicion.strength > TELLING and not task.wording.doubt
    if line and defined_name(line.tree) and not is_inner:  # it may be the next case of a list
        facts = (line.facts[index] for index in suspicion.used)
        is_of_a_case = any(fact.is_passing and size(fact.tree) < SHORT for fact in facts)
        is_telling &= not (is_of_a_case or company.is_doubtful)
    return found | {"keystroke": max(0, WARNING + 0.01 - sum(found.values())) * is_telling}


def _of_the_chain(suspicion: Suspicion, company: Company, is_inner: bool) -> float:
    if company.left_holds and suspicion.blames_the_left and not suspicion.is_keystroke:
        return -1.2  # the repair would break the link above
    support = (1.0 * is_inner + 0.8 * company.neighbour_holds) * (suspicion.rule in _PLACES)
    # A chain shows that the line was meant to follow, but not that a slight repair is the reason.
    return min(support, max(0, suspicion.strength + 0.3)) if suspicion.rule == "slip" else support


def _of_premises(suspicion: Suspicion, task: Task) -> float:
    if not (suspicion.used and task.question and task.question.line):
        return 0
    facts = [task.question.line.facts[index] for index in suspicion.used]
    reach = min(_REACH[fact.reach] for fact in facts)
    is_stale = any(fact.is_passing and fact.tree.ops.isdisjoint(_RATES) for fact in facts)
    doubt = reach - 0.25 * (len(facts) - 1) - 1.2 * is_stale
    # A long line does not follow from the wrong premises by chance.
    return (
        max(doubt, -1.2)
        if suspicion.rule == "slip" and suspicion.strength > 3 + suspicion.is_keystroke
        else doubt
    )


def _of_prose(suspicion: Suspicion, task: Task, is_inner: bool, trust: float) -> float:
    words, is_restated = task.wording, suspicion.rule == "restated"
    if suspicion.finding.counterexample is None:
        return 0  # a line is ill formed whatever is said of it
    line = task.question.line if task.question else None
    is_implied = bool(line and line.arrow) and suspicion.used == (0,)
    is_derived = bool(words.derivation) or is_implied
    score = 0.7 * is_derived - 2.7 * trust * bool(words.doubt)
    if suspicion.used:
        if is_restated and not task.premises[suspicion.used[0]].tasks:
            return -9  # the other formula comes later in the sentence, as the next of a list
        if words.recall and is_restated:
            return score + 4.0
        is_definition = is_restated and line and defined_name(line.tree)
        score += 2.0 * bool(is_definition and words.derivation and not words.contrast)
        is_beside = line and line.facts[suspicion.used[0]].reach <= Reach.ADJACENT
        score += 2.6 * (is_restated and is_inner and not is_beside)  # a chain uses what is known
        is_solved = line and any(line.facts[i].tree.ops & {*_RATES} for i in suspicion.used)
        score -= 0.7 * (not (is_derived or is_inner or is_solved or task.is_step))  # in passing
        score -= (1.0 + is_restated) * bool(words.contrast and not words.recall and not is_inner)
    else:
        is_general = words.universal and not words.hypothesis and not suspicion.finding.notes
        score += 1.9 * bool(is_general and _is_even(line))
    is_near_an_identity = suspicion.rule == "slip" and not suspicion.used
    # Only the start of a chain is supposed, whether equals signs or arrows carry it on.
    is_supposed = bool(words.hypothesis) and not (is_inner or is_implied)
    return score - (0.8 if is_near_an_identity else 1.6 * trust) * is_supposed


def _is_even(line: Line | None) -> bool:
    """A name on one side only may be what a line defines, whatever range is given for it."""
    return len({names(side) for side in line.tree.args} - {frozenset()}) < 2 if line else True


def severity(score: float, suspicion: Suspicion) -> str | None:
    """An error is a refutation, and so needs a counterexample."""
    if score >= ERROR and suspicion.finding.counterexample and suspicion.is_firm:
        return "error"
    return "warning" if score >= WARNING else None
