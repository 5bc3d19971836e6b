"""Whether a claim that fails as it was read would hold if it were read another way."""

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.special.evidence import is_guess
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.preparing.problem import Problem, prepare
from boarding_sym.verifying.refuting.search import Search

SCREEN = (20, 3)
_ABOUT_A_NAME = ("standard", "function", "letter", "special")
_NOT_STRUCTURAL = (*_ABOUT_A_NAME, "branch", "unknown", "local", "meaning")


def screen(problem: Problem, counts: tuple[int, int] = SCREEN, seed: int = 0) -> bool | None:
    """A quick look: False if a point fails, True if several hold, None if nothing is learnt."""
    answer: bool | None = True
    for link in problem.links:
        try:
            searches = [Search(goal, seed, screening=True).run(counts, 40) for goal in link.goals]
        except Unsupported:
            searches = []
        if any(search.failure for search in searches):
            return False
        if not any(2 * len(search.passed) > min(len(search.trials), 4) for search in searches):
            answer = None
    return answer


def other_reading(claim: Claim, problem: Problem, refuted: bool) -> str | None:
    """A caution that forbids a refutation, or explains why the claim is undecided."""
    if refuted and (guess := next((d for d in problem.doubts if d.kind == "ellipsis"), None)):
        return _not_meant(guess)
    doubts = [doubt for doubt in problem.doubts if _might_rescue(doubt, refuted)]
    structural = [doubt for doubt in doubts if doubt.kind not in _NOT_STRUCTURAL]
    options = [[doubt] for doubt in doubts if doubt.kind not in ("branch", "unknown")]
    for option in options + [structural] * (len(structural) > 1):
        try:
            holds = screen(prepare(claim, frozenset(doubt.key for doubt in option)))
        except (InputError, Unsupported):
            continue
        advice = "; ".join(dict.fromkeys(doubt.advice for doubt in option))
        if holds:
            fails = f"it fails if {' and '.join(d.chosen for d in option)}, but " * refuted
            return f"{fails}it seems to hold if {' and '.join(d.other for d in option)}: {advice}"
        if refuted and holds is None and _is_tentative(option[0]):
            return _not_meant(option[0])
    if refuted and (guess := next(filter(is_guess, problem.doubts), None)):
        return _not_meant(guess)
    return None


def _not_meant(doubt: Doubt) -> str:
    return f"it fails if {doubt.chosen}, which may not be meant: {doubt.advice}"


def _might_rescue(doubt: Doubt, refuted: bool) -> bool:
    # What holds for every value of a variable e holds for Euler's number too.
    if doubt.kind == "letter" and doubt.answer and doubt.name not in "ij":
        return False
    return refuted or doubt.kind in _ABOUT_A_NAME


def _is_tentative(doubt: Doubt) -> bool:
    return doubt.kind == "function" and doubt.name == r"\pi"
