"""A decision to what the user sees. An error needs a positive reason for each of its conditions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from boarding_sym.documents.source import Source
from boarding_sym.proofreading.judging.conditions import Grounds, unmet_condition
from boarding_sym.proofreading.links import Link, StandIn
from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.proposals.framing import Frame, Framer, Relation
from boarding_sym.proofreading.proposals.inquiry import Decision, Result, Support
from boarding_sym.proofreading.proposals.record import Judged, Ruling
from boarding_sym.proofreading.rules import RULES
from boarding_sym.semantics.names import decimals, names, size
from boarding_sym.semantics.roles import Role, Statement, denial, statement_of
from boarding_sym.semantics.shapes import are_alike, defined_name, likeness, works_out
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict

ALIKE = 0.6  # the share of a relation that a small correction leaves as it is
SHORT = 8  # nodes, in a relation of which any change is a large share
UNCHECKED = "an unchecked opinion"

_NO_LINK = Link((), Source("", ""), 0)


@dataclass(frozen=True)
class Outcome:
    """A ruling, with the link that it is about and the repair as an edit of that link's text."""

    judged: Judged
    link: Link = _NO_LINK
    task: Task | None = None
    repair: str = ""
    neighbours: tuple[Task, ...] = ()  # of all the links that the correction changes
    withdraws: bool = False  # the line holds because of what its letters were declared to be
    is_step: bool = False
    document: int = 0  # its place among those that were checked


def rule_on(
    frame: Frame, framer: Framer, decision: Decision | None, own: Finding | None
) -> Outcome:
    """``own`` is the plain check's finding on the line."""
    case = _Case(frame, framer, decision)
    if framer.is_marked(frame):
        return case.ruled(Ruling.OVERRULED, "a directive speaks about this line")
    is_confirmed = own is not None and own.holds
    if decision and decision.result is Result.HOLDS and not is_confirmed:
        return case.confirmation(decision)
    if not frame.proposal.corrected:
        if is_confirmed:
            return case.ruled(Ruling.CONFIRMED)
        return case.ruled(Ruling.UNCONFIRMED, case.why_open())
    if decision and decision.result in (Result.SLIP, Result.NO_VALUE, Result.MISFIT):
        if not is_confirmed:
            return case.alarm(decision)
        # It holds with other premises, one of which may have the same slip.
        assert own is not None
        return case.suggestion(f"the line follows from {', '.join(own.premises)}")
    if is_confirmed:
        return case.ruled(Ruling.LINE_HOLDS)
    if alarm := case.slip_of_form():
        return alarm
    if decision and decision.result is Result.BOTH_FAIL and not frame.unused:
        return case.ruled(Ruling.CORRECTION_FAILS, decision.finding.reason)
    return case.suggestion(case.why_open())


class _Case:
    def __init__(self, frame: Frame, framer: Framer, decision: Decision | None) -> None:
        self.frame, self.framer, self.decision = frame, framer, decision
        self.proposal = frame.proposal
        self.relation: Relation | None = None
        if frame.relations:
            self.relation = frame.relations[decision.relation if decision else 0]
        self.task = framer.task(self.relation.at) if self.relation else None

    def ruled(self, ruling: Ruling, reason: str = "", finding: Finding | None = None) -> Outcome:
        relation = self.relation
        tasks = (self.framer.task(each.at) for each in self.frame.relations)
        clause = relation.at[0] if relation else None
        return Outcome(
            Judged(self.proposal, ruling, reason, finding),
            self._link,
            self.task,
            relation.corrected if relation else "",
            tuple(task for task in tasks if task),
            is_step=bool(clause and clause.formula.display and not clause.is_aside),
        )

    @property
    def _link(self) -> Link:
        if self.relation:
            return self.relation.link
        quoted = " ".join(self.proposal.printed.split())
        return Link((StandIn(quoted, quoted),), self.frame.source, self.frame.start)

    def why_open(self) -> str:
        reason = self.decision.finding.reason if self.decision else "it quotes no relation"
        return "; ".join([reason, *(f"{each} could not be read" for each in self.frame.unused)])

    def _placed(self, finding: Finding) -> Finding:
        """At the change that is proposed, in the author's spelling, and with its proposer."""
        frame, proposal = self.frame, self.proposal
        finding = replace(finding, proposed_by=proposal.proposed_by)
        if proposal.why and proposal.corrected and not finding.holds:
            finding = replace(finding, notes=(*finding.notes, f"its proposer says: {proposal.why}"))
        if not self.relation:
            return replace(
                self._link.placed(finding), repairs=(" ".join(proposal.corrected.split()),)
            )
        link, is_mended = self.relation.link, bool(frame.change) and not finding.holds
        repairs = (self.relation.corrected,) * is_mended
        return link.placed(replace(finding, repairs=repairs), frame.start if is_mended else None)

    def suggestion(self, reason: str) -> Outcome:
        finding = Finding("", Verdict.UNDECIDED, f"{UNCHECKED}: {reason}", severity="suggestion")
        return self.ruled(Ruling.SUGGESTION, reason, self._placed(finding))

    def _with_its_grounds(self, decision: Decision) -> Finding:
        """With the lines that it rests on, and each thing that the proposer supplied."""
        frame, finding, inquiry = self.frame, decision.finding, self.frame.inquiry
        assert inquiry
        support, used = decision.support, finding.premises
        quoted = frame.premises | frame.later
        if support is Support.REWRITTEN:
            used = (*quoted, *used)
        links = (quoted[text].link for text in dict.fromkeys(used) if text in quoted)
        supplied = [*inquiry.declare, *inquiry.conditions] * (support >= Support.DECLARED)
        supplied += (text for text in inquiry.equations if text in used)
        notes = [f"supplied by its proposer, and not checked: {text}" for text in supplied]
        notes += (f"line {frame.later[t].link.line} comes later" for t in frame.later if t in used)
        notes += ["the letters are taken to be positive"] * (support is Support.POSITIVE)
        if support is Support.REWRITTEN and inquiry.rewritten:
            rewritten = [t for t in inquiry.rewritten_premises if t in used and t not in quoted]
            notes.append(
                "checked as its proposer rewrote it: {}, for {}".format(*inquiry.rewritten)
            )
            notes += (f"a premise, as its proposer rewrote it: {text}" for text in rewritten)
        return replace(
            finding,
            premises=tuple(f"{link.shown} (line {link.line})" for link in links),
            assumptions=() if support is Support.REWRITTEN else inquiry.context.assumptions,
            notes=(*notes, *finding.notes),
            position=None,
        )

    def confirmation(self, decision: Decision) -> Outcome:
        finding, inquiry = self._with_its_grounds(decision), self.frame.inquiry
        is_supplied = bool(inquiry and (inquiry.equations or inquiry.later))
        ruling = Ruling.LINE_HOLDS if self.proposal.corrected else Ruling.CONFIRMED
        if decision.support is Support.SUPPLIED or (decision.support > 1 and is_supplied):
            return self.ruled(ruling)  # on the proposer's own terms, which confirm nothing
        if decision.support and finding.verdict is Verdict.PROVED:
            finding = replace(finding, verdict=Verdict.SUPPORTED, proof=())
        outcome = self.ruled(ruling, finding=self._placed(finding))
        is_declared = bool(inquiry and inquiry.declare and not inquiry.conditions)
        return replace(outcome, withdraws=is_declared and decision.support is Support.DECLARED)

    def alarm(self, decision: Decision) -> Outcome:
        printed, corrected = self._trees(decision)
        if objection := self._objection(decision, printed, corrected):
            return self.suggestion(objection)
        finding, rule = self._with_its_grounds(decision), decision.result.value
        unmet = "" if decision.support else self._unmet(decision, printed, corrected)
        is_error = bool(finding.counterexample) and not (decision.support or unmet)
        details = [decision.finding.reason] * (decision.result is not Result.SLIP)
        finding = replace(
            finding,
            verdict=Verdict.REFUTED if is_error else Verdict.UNDECIDED,
            reason=RULES[rule].reason,
            severity="error" if is_error else "warning",
            rule=rule,
            notes=(*details, *finding.notes, *[f"only a warning: {unmet}"] * bool(unmet)),
            symbols=tuple(map(str, self.task.symbols if self.task else ())),
        )
        return self.ruled(Ruling(finding.severity or ""), finding=self._placed(finding))

    def _trees(self, decision: Decision) -> tuple[Node | None, Node | None]:
        inquiry = self.frame.inquiry
        if decision.support is Support.REWRITTEN and inquiry and inquiry.rewritten:
            return self.framer.tree(inquiry.rewritten[0]), self.framer.tree(inquiry.rewritten[1])
        assert self.relation
        link, at = self.relation.link, self.relation.at
        return self.framer.tree(link.text, at), self.framer.tree(self.relation.corrected, at)

    def _statement(self, printed: Node) -> Statement:
        assert self.relation
        return statement_of(self.framer.prose, *self.relation.at, printed)

    def _objection(self, decision: Decision, printed: Node | None, corrected: Node | None) -> str:
        """Returns why the failure is no evidence, as when the line is not claimed at all."""
        if corrected is not None and len(set(corrected.args)) == 1:
            return "the corrected relation has the same two sides, which shows nothing"
        if not (self.relation and printed and corrected and printed.op == "relation"):
            return ""
        statement = self._statement(printed)
        if statement.role in (Role.DENIED, Role.EQUATION):
            return f"{statement.evidence}, so the line may not be meant to hold"
        is_supposed = (
            statement.role in (Role.DEFINITION, Role.HYPOTHESIS) and not statement.recalled
        )
        if decision.finding.premises:
            is_new = is_supposed and defined_name(printed)
            return f"{statement.evidence}, so the line may be a new case" * bool(is_new)
        is_alone = len(self.relation.at[0].chain.relations) == 1 and names(printed)
        if is_alone and (is_supposed or not _is_small(printed, corrected)):
            return "the line may be a definition, or an equation to be solved"
        return ""

    def _unmet(self, decision: Decision, printed: Node | None, corrected: Node | None) -> str:
        """Returns the condition of an error that a slip on the document's own terms misses."""
        if not (self.relation and printed and corrected and printed.op == "relation"):
            return "it can be read in more than one way"
        statement, used = self._statement(printed), decision.finding.premises
        is_a_copy = corrected.op == "relation" and are_alike(*corrected.args)
        grounds = Grounds(
            statement,
            # A proposer that gives premises says that the line is a step.
            is_claimed=statement.role.is_claimed or (statement.role is Role.UNKNOWN and bool(used)),
            guess=self.task.guess if self.task else "",
            other_reading=next(self._other_readings(statement, printed, used), ""),
            is_borne_out=_is_small(printed, corrected) and not is_a_copy,
        )
        return unmet_condition(grounds)

    def _other_readings(
        self, statement: Statement, printed: Node, used: tuple[str, ...]
    ) -> Iterator[str]:
        assert self.relation
        yield from (f"{each} could not be read" for each in self.frame.unused)
        trees = [tree for text in used if (tree := self.framer.tree(text))]
        if any(tree.name == "approx" or decimals(tree) for tree in trees):
            yield "a premise may be rounded"
        if not trees and (lone := names(printed.args[0]) ^ names(printed.args[1])):
            yield f"a premise about {min(lone)} may be missing"
        is_alone = len(self.relation.at[0].chain.relations) == 1 and not works_out(printed)
        if is_alone and not trees and len(names(printed)) == 1 and statement.role is Role.STEP:
            yield "the line may be an equation to be solved"
        for premise in filter(None, map(self.frame.premises.get, used)):
            is_anew = statement.contrasted and defined_name(printed)
            if is_anew or not self.framer.is_in_force(premise, self.relation):
                yield f"line {premise.link.line} may be about another case"

    def slip_of_form(self) -> Outcome | None:
        """A warning, if a rule of form objects to the printed relation and not to the other."""
        for relation in self.frame.relations[:1]:
            at = relation.at
            if denial(self.framer.prose, at[0]) or not self.framer.tree(relation.corrected, at):
                return None
            faults = self.framer.faults(relation.link.text, at)
            if faults and not self.framer.faults(relation.corrected, at):
                rule, detail = faults[0].rule, faults[0].detail
                self.relation, self.task = relation, self.framer.task(at)
                finding = Finding("", Verdict.UNDECIDED, RULES[rule].reason, notes=(detail,))
                finding = replace(finding, severity="warning", rule=rule)
                return self.ruled(Ruling.WARNING, finding=self._placed(finding))
        return None


def _is_small(printed: Node, corrected: Node) -> bool:
    is_short = max(size(printed), size(corrected)) <= SHORT
    return is_short or likeness(printed, corrected) >= ALIKE
