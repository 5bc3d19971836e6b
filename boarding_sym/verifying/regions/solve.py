"""``boarding_sym.solve``"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.regions.inequality import letter_named
from boarding_sym.verifying.regions.region import Region
from boarding_sym.verifying.regions.stages import Request, find_region
from boarding_sym.verifying.verify import DEFAULT_LIMITS, listed
from boarding_sym.workers import Limits, run_tasks

MAX_DIGITS = 10_000


def solve(
    inequality: Any,
    letter: Any,
    assume: Iterable[Any] | str = (),
    *,
    define: Iterable[str] | str = (),
    declare: Iterable[str] | str = (),
    digits: int = 15,
    time_limit: float = DEFAULT_LIMITS.seconds,
    memory_limit: float = DEFAULT_LIMITS.megabytes,
) -> Region:
    """The intervals of one real letter on which an inequality holds, within the assumptions.

    The inequality is LaTeX or a SymPy relation. Every digit of an end is certain, and the verdict
    says whether the list is shown to be complete. The limits are in seconds and megabytes.

    >>> [(each.low, each.high_formula) for each in solve("x^2 < 2", "x", digits=5).intervals]
    [('-1.4142', '\\\\sqrt{2}')]
    """
    limits = Limits(time_limit, memory_limit)
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {MAX_DIGITS}, not {digits!r}")
    claim = Claim(inequality, listed(assume), listed(define), listed(declare))
    if not all(isinstance(entry, str) for entry in claim.define + claim.declare):
        raise InputError("definitions and declarations must be strings")
    if not all(isinstance(entry, str) for entry in (inequality, *claim.assume)):
        from boarding_sym.verifying.preparing.sympy_input import in_trees

        try:
            claim = in_trees(claim)
        except Unsupported as error:
            raise InputError(str(error)) from None
    request = Request(claim, letter_named(str(letter)), digits)
    (outcome,) = run_tasks(find_region, [request], limits)
    if isinstance(outcome.error, InputError):
        raise outcome.error
    region = outcome.value or Region(claim.formula, request.letter, assumptions=claim.assumptions)
    if not outcome.stopped:
        return region
    return replace(region, notes=(*region.notes, f"the search was cut short: {outcome.stopped}"))
