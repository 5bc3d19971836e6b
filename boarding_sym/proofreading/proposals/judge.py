"""The judge: each proposal to a ruling, on the evidence of the document and of the checker."""

from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from boarding_sym.documents.items import Document
from boarding_sym.proofreading.answering import revived
from boarding_sym.proofreading.cache import Cache, key_of
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.proposals.framing import Frame, Framer, NotFound
from boarding_sym.proofreading.proposals.inquiry import Decision, Inquiry, Result, Support
from boarding_sym.proofreading.proposals.quotations import source_named
from boarding_sym.proofreading.proposals.record import Judged, Proposal, Ruling
from boarding_sym.proofreading.proposals.rulings import Outcome, rule_on
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.workers import Limits, as_finished

_FIRST_TO_TELL = (Ruling.UNCONFIRMED, *Ruling)


@dataclass(frozen=True)
class Checked:
    """A document after the plain check."""

    document: Document
    plan: Plan


class ProposalJudge:
    """``findings`` are those of the plain check. A decision is made once, and then remembered."""

    def __init__(
        self,
        documents: Sequence[Checked],
        findings: Mapping[Task, Finding],
        limits: Limits,
        cache: Cache | None,
        prove: bool,
    ) -> None:
        self._documents, self._findings = documents, findings
        self._limits, self._cache, self._prove = limits, cache, prove
        self._framers: dict[int, Framer] = {}
        self._decisions: dict[Inquiry, Decision] = {}

    def __call__(self, proposals: Sequence[Proposal]) -> list[Judged]:
        return [overall(outcomes) for outcomes in self.outcomes(proposals)]

    def outcomes(self, proposals: Sequence[Proposal]) -> list[list[Outcome]]:
        """For each proposal, one for each link that it speaks of."""
        framed = [self._framed(proposal) for proposal in proposals]
        frames = [pair for each in framed if isinstance(each, list) for pair in each]
        self._decide([f.inquiry for f, framer in frames if f.inquiry and self._is_open(f, framer)])
        return [
            [self._outcome(*pair) for pair in each] if isinstance(each, list) else [Outcome(each)]
            for each in framed
        ]

    def _framed(self, proposal: Proposal) -> list[tuple[Frame, Framer]] | Judged:
        reason = f"{proposal.file} is not among the files being checked"
        for place, checked in enumerate(self._documents):
            if source := source_named(checked.document, proposal.file):
                if place not in self._framers:
                    self._framers[place] = Framer(checked.document, checked.plan, self._prove)
                framer = self._framers[place]
                try:
                    return [(frame, framer) for frame in framer.frames(proposal, source)]
                except NotFound as error:
                    reason = str(error)
                except Exception as error:  # like a worker's crash, it costs one proposal
                    reason = f"the reader failed on it ({type(error).__name__})"
        return Judged(proposal, Ruling.NOT_FOUND, reason)

    def _own_finding(self, frame: Frame, framer: Framer) -> Finding | None:
        task = framer.task(frame.relations[0].at) if frame.relations else None
        return self._findings.get(task) if task else None

    def _is_open(self, frame: Frame, framer: Framer) -> bool:
        """False where the plain check has left nothing to decide."""
        own = self._own_finding(frame, framer)
        is_settled = own is not None and own.holds and not (frame.change and own.premises)
        return not (is_settled or framer.is_marked(frame))

    def _outcome(self, frame: Frame, framer: Framer) -> Outcome:
        is_asked = frame.inquiry and self._is_open(frame, framer)
        decision = self._decisions[frame.inquiry] if frame.inquiry and is_asked else None
        outcome = rule_on(frame, framer, decision, self._own_finding(frame, framer))
        place = next(place for place, each in self._framers.items() if each is framer)
        return replace(outcome, document=place)

    def _decide(self, inquiries: Sequence[Inquiry]) -> None:
        waiting = []
        for inquiry in dict.fromkeys(each for each in inquiries if each not in self._decisions):
            if self._cache and (kept := _restored(self._cache.get(key_of(inquiry)))):
                self._decisions[inquiry] = kept
            else:
                waiting.append(inquiry)
        with closing(as_finished(_decide, waiting, self._limits)) as outcomes:
            for place, outcome in outcomes:
                decision = outcome.value
                if decision is None or outcome.stopped:
                    reason = outcome.stopped or "the checker gave no answer"
                    decision = Decision(Result.OPEN, Finding("", Verdict.UNDECIDED, reason))
                self._decisions[waiting[place]] = decision
                if self._cache and not outcome.is_accident:
                    self._cache.put(key_of(waiting[place]), asdict(decision))


def overall(outcomes: Sequence[Outcome]) -> Judged:
    """A quotation of several links is confirmed only if each one is."""
    return min((each.judged for each in outcomes), key=lambda j: _FIRST_TO_TELL.index(j.ruling))


def _decide(inquiry: Inquiry) -> Any:
    """Only a worker loads the evaluator."""
    from boarding_sym.proofreading.proposals.deciding import decide

    yield from decide(inquiry)


def _restored(data: Any) -> Decision | None:
    with suppress(TypeError, KeyError, ValueError, AttributeError):
        kept = Decision(**revived(data))
        return replace(kept, result=Result(kept.result), support=Support(kept.support))
    return None
