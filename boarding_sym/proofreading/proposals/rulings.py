"""A decision to what the user sees. An error needs a positive reason for each of its conditions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from boarding_sym.documents.source import Source
from boarding_sym.proofreading.links import Link, StandIn
from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.proposals.framing import Frame, Framer, Relation
from boarding_sym.proofreading.proposals.inquiry import Decision, Result, Support
from boarding_sym.proofreading.proposals.record import Judged, Ruling
from boarding_sym.proofreading.rules import RULES
from boarding_sym.semantics.names import CALCULUS, decimals, names, size
from boarding_sym.semantics.shapes import are_alike, defined_name, is_differential, likeness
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
        cautions = [*self._cautions(decision, printed, corrected)] if not decision.support else []
        is_error = bool(finding.counterexample) and not (decision.support or cautions)
        details = [decision.finding.reason] * (decision.result is not Result.SLIP)
        finding = replace(
            finding,
            verdict=Verdict.REFUTED if is_error else Verdict.UNDECIDED,
            reason=RULES[rule].reason,
            severity="error" if is_error else "warning",
            rule=rule,
            notes=(*details, *finding.notes, *(f"only a warning: {c}" for c in cautions[:1])),
        )
        return self.ruled(Ruling(finding.severity or ""), finding=self._placed(finding))

    def _trees(self, decision: Decision) -> tuple[Node | None, Node | None]:
        inquiry = self.frame.inquiry
        if decision.support is Support.REWRITTEN and inquiry and inquiry.rewritten:
            return self.framer.tree(inquiry.rewritten[0]), self.framer.tree(inquiry.rewritten[1])
        assert self.relation
        link, at = self.relation.link, self.relation.at
        return self.framer.tree(link.text, at), self.framer.tree(self.relation.corrected, at)

    @property
    def _stands_alone(self) -> bool:
        """True unless it is a link of a longer chain, which shows that it is claimed."""
        return not self.relation or len(self.relation.at[0].chain.relations) == 1

    def _objection(self, decision: Decision, printed: Node | None, corrected: Node | None) -> str:
        """Why the failure is no evidence, as when the line may not be claimed at all."""
        if corrected is not None and len(set(corrected.args)) == 1:
            return "the corrected relation has the same two sides, which shows nothing"
        if not (self.relation and printed and corrected):
            return ""
        words = self.framer.prose.wording(self.relation.at[0])
        if words.veto:
            return f"the text says '{words.veto}', so the line may not be meant to hold"
        if not self._stands_alone or not names(printed):
            return ""
        is_supposed = bool(words.hypothesis) and not (words.derivation or words.recall)
        if decision.finding.premises:
            is_new = (
                is_supposed and words.hypothesis.lower() in _NEW_VALUE and defined_name(printed)
            )
            return f"the text says '{words.hypothesis}', so the line may be a new case" * bool(
                is_new
            )
        is_worked = _is_worked_out(printed) or words.universal
        if not _is_small(printed, corrected) or (is_supposed and not is_worked):
            return "the line may be a definition, or an equation to be solved"
        return ""

    def _cautions(
        self, decision: Decision, printed: Node | None, corrected: Node | None
    ) -> Iterator[str]:
        """Each reason why a slip that rests on the document alone is still not certain."""
        if not (self.relation and printed and corrected):
            yield "it can be read in more than one way"
            return
        clause, used = self.relation.at[0], decision.finding.premises
        words, premises = self.framer.prose.wording(clause), self.frame.premises
        trees = [tree for text in used if (tree := self.framer.tree(text))]
        if self.task and self.task.doubtful:
            yield self.task.doubtful
        if words.doubt or (words.unit and decimals(printed)):
            yield f"the text says '{words.doubt or words.unit}'"
        yield from (f"{each} could not be read" for each in self.frame.unused)
        if not _is_small(printed, corrected):
            yield "the correction is not a small one"
        if corrected.op == "relation" and are_alike(*corrected.args):
            yield "the correction only copies the other side"
        if any(tree.name == "approx" or decimals(tree) for tree in trees):
            yield "a premise may be rounded"
        mentions = [*map(names, printed.args), *map(names, trees)]
        lone = [name for name in names(printed) if sum(name in each for each in mentions) == 1]
        if lone and not trees:
            yield f"a premise about {min(lone)} may be missing"
        for premise in (premises[text] for text in used if text in premises):
            if not self.framer.is_in_force(premise, self.relation):
                yield f"line {premise.link.line} may be about another case"
        if not self._stands_alone or not names(printed):
            return
        if printed.name == "define" or (words.contrast and defined_name(printed)):
            yield "the line may be a new definition"
        elif words.hypothesis and not (words.derivation or words.recall or words.universal):
            yield f"the text says '{words.hypothesis}', so the line may be a condition"
        elif not (used or words.universal or _is_worked_out(printed)) and not (
            words.derivation and len(names(printed)) > 1
        ):
            yield "the line may be a condition, or an equation to be solved"

    def slip_of_form(self) -> Outcome | None:
        """A warning, if a rule of form objects to the printed relation and not to the other."""
        for relation in self.frame.relations[:1]:
            at = relation.at
            if self.framer.prose.wording(at[0]).veto or not self.framer.tree(
                relation.corrected, at
            ):
                return None
            faults = self.framer.faults(relation.link.text, at)
            if faults and not self.framer.faults(relation.corrected, at):
                rule, detail = faults[0].rule, faults[0].detail
                self.relation, self.task = relation, self.framer.task(at)
                finding = Finding("", Verdict.UNDECIDED, RULES[rule].reason, notes=(detail,))
                finding = replace(finding, severity="warning", rule=rule)
                return self.ruled(Ruling.WARNING, finding=self._placed(finding))
        return None


_NEW_VALUE = ("let", "suppose", "consider", "if", "when", "set", "setting", "case", "assume")


def _is_small(printed: Node, corrected: Node) -> bool:
    is_short = max(size(printed), size(corrected)) <= SHORT
    return is_short or likeness(printed, corrected) >= ALIKE


def _is_worked_out(tree: Node) -> bool:
    """True if it carries out a derivative, a sum or the like, which no equation to solve does."""
    has_unknowns = is_differential(tree) and any(node.op == "apply" for node in tree.walk())
    return bool(tree.ops & CALCULUS) and not has_unknowns
