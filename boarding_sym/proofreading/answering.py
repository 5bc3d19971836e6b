"""Answers to questions: from the cache where it has them, and from workers otherwise."""

from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, replace
from typing import Any

from boarding_sym.proofreading.cache import Cache, key_of
from boarding_sym.proofreading.question import Answer, Candidate, Question
from boarding_sym.verifying.finding import Counterexample, Finding, ProofLine, Verdict
from boarding_sym.verifying.interruption import cut_short
from boarding_sym.workers import FORMULA_WORK, Allowance, Limits, Outcome, as_finished


def answered(
    questions: Sequence[Question], limits: Limits, cache: Cache | None
) -> Generator[tuple[Question, Answer, str | None], None, None]:
    """Each answer, with the accident that cut it short, if one did.

    Such an answer is not cached, so the time and memory limits are no part of a key.
    """
    open_questions, limits = [], replace(limits, work=FORMULA_WORK)
    for question in questions:
        if cache and (answer := _restored(cache.get(key_of(question)))):
            yield question, answer, None
        else:
            open_questions.append(question)
    with closing(as_finished(_examine, open_questions, limits)) as outcomes:
        for index, outcome in outcomes:
            question = open_questions[index]
            answer = _last_word(question, outcome)
            if cache and not outcome.is_accident:
                cache.put(key_of(question), asdict(answer))
            yield question, answer, outcome.stopped if outcome.is_accident else None


def _examine(question: Question) -> Generator[Answer | Allowance, None, None]:
    """Only a worker loads the evaluator and the prover."""
    from boarding_sym.proofreading.examine import examine

    yield from examine(question)


def _last_word(question: Question, outcome: Outcome[Answer]) -> Answer:
    cause = outcome.stopped or "the checker gave no answer"
    answer = outcome.value or Answer(Finding(question.claim.formula, Verdict.UNDECIDED))
    if outcome.value and not outcome.stopped:
        return answer
    if answer.finding.verdict == Verdict.SKIPPED:
        reason = f"it was not confirmed, and the search for a reason stopped: {cause}"
        finding = replace(answer.finding, reason=reason)
    else:
        finding = cut_short(answer.finding, cause)
    candidates = (replace(s, finding=cut_short(s.finding, cause)) for s in answer.candidates)
    shown = tuple(candidates) if outcome.is_accident else answer.candidates
    return replace(answer, finding=finding, candidates=shown)


def _restored(data: Any) -> Answer | None:
    """None for an entry that is missing or damaged."""
    with suppress(TypeError, KeyError, ValueError, AttributeError):
        candidates = [Candidate(**revived(each)) for each in data["candidates"]]
        return Answer(**revived(data | {"candidates": candidates}))
    return None


def revived(record: dict[str, Any]) -> dict[str, Any]:
    """The fields of a cached record, with its finding as a Finding again."""
    plain: dict[str, Any] = {
        key: tuple(v) if isinstance(v, list) else v for key, v in record.items()
    }
    if "finding" in plain:
        finding = revived(plain["finding"])
        example = finding["counterexample"] and Counterexample(**finding["counterexample"])
        finding |= {"verdict": Verdict(finding["verdict"]), "counterexample": example}
        finding["proof"] = tuple(ProofLine(**revived(line)) for line in finding["proof"])
        plain["finding"] = Finding(**finding)
    return plain
