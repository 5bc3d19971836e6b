"""An inequality to its region: first the certain digits, and then the exact ends."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from boarding_sym.errors import InputError
from boarding_sym.evaluation.regions.sites import Cut
from boarding_sym.evaluation.regions.stretches import Stretch
from boarding_sym.evaluation.singularities import phases_of
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.regions.ends import End, Span, decimal_of
from boarding_sym.verifying.regions.inequality import Inequality, read_inequality
from boarding_sym.verifying.regions.region import Interval, Region

WORK = 3_000_000


@dataclass(frozen=True)
class Request:
    claim: Claim
    letter: str
    digits: int


def find_region(request: Request) -> Iterator[Region]:
    """Ever better regions. Any step may run long, so run this in a worker. Raises InputError."""
    claim = request.claim
    inequality = read_inequality(claim, request.letter)
    blank = Region(
        claim.formula,
        request.letter,
        whole_numbers=inequality.is_whole,
        reading=inequality.reading,
        assumptions=claim.assumptions,
    )
    yield blank
    try:
        if inequality.parameters:
            from boarding_sym.verifying.regions.parametric import ParametricSearch

            yield ParametricSearch(inequality, request.digits).region(blank)
        else:
            yield from _of_numbers(inequality, request.digits, blank)
    except (NoValue, Unsupported) as failure:
        yield replace(blank, notes=(str(failure),))


def _of_numbers(inequality: Inequality, digits: int, blank: Region) -> Iterator[Region]:
    allowed = replace(inequality, statement=Node("and")).solved_at({}, WORK)
    if not (allowed.stretches or allowed.unsettled):
        raise InputError(f"no value of {inequality.letter} meets the assumptions")
    solution = inequality.solved_at({}, WORK)
    verdict = Verdict.SUPPORTED if solution.doubts else Verdict.PROVED
    blank = replace(
        blank,
        verdict=Verdict.UNDECIDED if solution.unsettled else verdict,
        unsettled=_intervals(solution.unsettled, digits, lambda cut: cut.form),
        notes=tuple(solution.doubts),
    )
    yield replace(blank, intervals=_intervals(solution.stretches, digits, lambda cut: cut.form))
    may_repeat = solution.unsettled and any(phases_of(inequality.statement))
    if may_repeat or any(cut and not cut.form for each in solution.stretches for cut in each[:2]):
        from boarding_sym.verifying.regions.exact_ends import FormFinder

        finder = FormFinder(inequality)
        if may_repeat and solution.stretches and (period := finder.period()):
            repeats = f"the inequality has the period {to_latex(period)}, so the intervals repeat"
            blank = replace(blank, notes=(*blank.notes, repeats))
        exact = _intervals(solution.stretches, digits, lambda c: c.form or finder.form_of(c, {}))
        yield replace(blank, intervals=exact)


def _intervals(
    stretches: list[Stretch], digits: int, form_of: Callable[[Cut], Node | None]
) -> tuple[Interval, ...]:
    def end(cut: Cut | None) -> End | None:
        return End(decimal_of(cut, digits), form_of(cut)) if cut else None

    return tuple(Span(end(s.low), end(s.high), *s[2:]).interval() for s in stretches)
