"""Judging claims under time and memory limits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.verifying.claim import HANDBOOKS, Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.interruption import cut_short
from boarding_sym.verifying.preparing.setting import UnreadAssumption, read_setting
from boarding_sym.verifying.stages import judge
from boarding_sym.workers import FORMULA_WORK, Limits, Outcome, run_tasks

__all__ = ["judge", "judge_all", "verify"]

DEFAULT_LIMITS = Limits()


def judge_all(
    claims: Sequence[Claim],
    limits: Limits = DEFAULT_LIMITS,
    on_done: Callable[[], object] = lambda: None,
) -> list[Finding]:
    """A finding for each claim, on all cores. A crash or a hang costs one claim."""
    outcomes = run_tasks(judge, claims, replace(limits, work=FORMULA_WORK), on_done)
    return [finding_of(claim, outcome) for claim, outcome in zip(claims, outcomes, strict=True)]


def finding_of(claim: Claim, outcome: Outcome[Finding]) -> Finding:
    finding = outcome.value
    if finding is None:
        finding = Finding(claim.formula, Verdict.UNDECIDED, assumptions=claim.assumptions)
    return cut_short(finding, outcome.stopped) if outcome.stopped else finding


def verify(
    formula: Any,
    assume: Iterable[Any] | str = (),
    *,
    premises: Iterable[Any] | str = (),
    define: Iterable[str] | str = (),
    declare: Iterable[str] | str = (),
    notation: str | None = None,
    repair: bool = True,
    time_limit: float = DEFAULT_LIMITS.seconds,
    memory_limit: float = DEFAULT_LIMITS.megabytes,
) -> Finding:
    """Decide one formula, given as LaTeX or as a SymPy relation.

    With ``premises``, it is a step that is said to follow from them.
    Letters are real unless ``assume`` says otherwise. ``notation="dlmf"`` settles letters and
    conventions as that handbook does. The limits are in processor seconds and megabytes.

    >>> verify(r"\\sqrt{x^2} = x", assume=["x > 0"]).verdict == "proved"
    True
    """
    limits = Limits(time_limit, memory_limit)
    conditions, earlier, definitions, declarations = map(
        listed, (assume, premises, define, declare)
    )
    if not all(isinstance(entry, str) for entry in definitions + declarations):
        raise InputError("definitions and declarations must be strings")
    if notation and notation not in HANDBOOKS:
        raise InputError(f"the notation must be {' or '.join(HANDBOOKS)}, not {notation!r}")
    claim = Claim(
        formula,
        conditions,
        definitions,
        declarations,
        repair=repair,
        handbook=notation or "",
        premises=earlier,
        explain=True,
    )
    if not all(isinstance(entry, str) for entry in (formula, *conditions, *earlier)):
        from boarding_sym.verifying.preparing.sympy_input import in_trees

        try:
            claim = in_trees(claim)
        except Unsupported as error:
            return Finding(str(formula), Verdict.UNDECIDED, str(error))
    try:
        read_setting(claim.assume, claim.define, claim.declare, claim.handbook)
    except UnreadAssumption:
        if not notation:
            raise
    return judge_all([claim], limits)[0]


def listed(entries: Any) -> tuple[Any, ...]:
    if entries is None:
        return ()
    return (
        tuple(entries)
        if isinstance(entries, Iterable) and not isinstance(entries, str)
        else (entries,)
    )
