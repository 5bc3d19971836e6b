"""A region whose ends depend on other letters.

It is found with certainty at samples of those letters. Formulas for the ends, and conditions for
the intervals, must fit every sample. Then algebra tries to prove the whole, and where it cannot,
the search for counterexamples supplies further samples.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import acb, ctx, fmpq

from boarding_sym.budget import Budget, OutOfWork, ceiling
from boarding_sym.errors import InputError
from boarding_sym.evaluation.balls import exact_number
from boarding_sym.evaluation.regions.sites import Cut
from boarding_sym.evaluation.regions.stretches import Stretch
from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import NoValue, Point, Unsupported, Value
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, relation, subtract, symbol
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.preparing.domains import bearing_on
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.verifying.proving.prover import DEAD_ENDS, HURRIED_WORK
from boarding_sym.verifying.refuting.landmarks import zeros
from boarding_sym.verifying.refuting.search import ON_A_CURVE, Search
from boarding_sym.verifying.regions.ends import End, Span, decimal_of, statement_latex
from boarding_sym.verifying.regions.equivalence import goals_of
from boarding_sym.verifying.regions.exact_ends import (
    FormFinder,
    equations_of,
    is_value_of,
    value_of,
)
from boarding_sym.verifying.regions.inequality import Inequality, Solution
from boarding_sym.verifying.regions.regimes import Regimes, separating
from boarding_sym.verifying.regions.region import Region

SAMPLES, MOST_SAMPLES, ROUNDS = 12, 80, 4
_SAMPLE_WORK, _WORK = 300_000, 6_000_000
_PROOF_WORK = 1_500_000
_ALWAYS = Node("and")


class ParametricSearch:
    def __init__(self, inequality: Inequality, digits: int) -> None:
        # An end that letters move is not rounded to a whole number.
        self._inequality, self._digits = replace(inequality, is_whole=False), digits
        self._budget = Budget(work=_WORK)
        domain = bearing_on(Node("and", (inequality.condition,)), inequality.domain)
        exists = Node("and", tuple(map(symbol, sorted(inequality.parameters))))
        self._sampler = Search(Goal(exists, domain)).sampler
        self._samples: list[Solution] = []
        self._tried: list[Point] = []
        self._unsettled: list[Point] = []
        self._untried: list[Node] = []  # borders of the conditions that no sample lies on
        self._ends: dict[Cut, End] = {}
        self._sample()
        names = inequality.parameters
        positive = (name for name in names if all(point[name] > 0 for point in self._tried))
        self._finder = FormFinder(inequality, frozenset(positive))
        self._regimes = Regimes(self._finder, inequality.letter)

    def _sample(self) -> None:
        """Those of moderate size come first, and of them the ones that are no round numbers."""

        def oddness(point: Point) -> tuple[bool, bool]:
            sizes = [abs(value) for value in point.values()]
            return any(not 1e-3 < float(s) < 1e3 for s in sizes), any(s.q < 3 for s in sizes)

        points = [point for point in self._sampler.points(150) if _is_rational(point)]
        if not points:
            raise InputError("no values of the other letters were found that meet the assumptions")
        ordered = sorted(points, key=oddness)
        for point in (*ordered[: SAMPLES - 4], *points[:4], *ordered[SAMPLES - 4 : SAMPLES]):
            if len(self._tried) < SAMPLES and (self._samples or len(self._unsettled) < 3):
                self._add(point)

    def _add(self, point: Point) -> bool:
        """Whether it is a new sample that could be solved."""
        is_new = point not in self._tried and _is_rational(point) and self._sampler.admits(point)
        if not is_new or len(self._tried) == MOST_SAMPLES or self._budget.is_spent:
            return False
        self._tried.append(point)
        with suppress(NoValue):
            if not (solution := self._inequality.solved_at(point, _SAMPLE_WORK)).unsettled:
                self._samples.append(solution)
                return True
        self._unsettled.append(point)
        return False

    def region(self, blank: Region) -> Region:
        found = self._occurrences()
        spans = dict.fromkeys(found, _ALWAYS)
        is_uniform = all(len(indices) == len(self._samples) for indices in found.values())
        is_proved, failure = self._checked(spans) if is_uniform else (False, None)
        missing = None
        if not is_proved:
            self._add_far_samples()
        for _ in range(0 if is_proved else ROUNDS):
            if self._add_borders():  # new ends have borders of their own
                self._add_borders()
            checked, (spans, missing) = spans, self._described()
            if not (is_uniform and spans == checked):
                is_proved, failure = (False, None) if missing else self._checked(spans)
            is_uniform = False
            if not (failure and self._add(failure)):
                break
        intervals = (s.interval(statement_latex(c) if c.args else None) for s, c in spans.items())
        region = replace(blank, intervals=tuple(intervals))
        if is_proved:
            return replace(region, verdict=Verdict.PROVED)
        if failure:
            note = f"no formulas were found that fit {_shown(failure)} too"
            return replace(blank, notes=(note, self._advice))
        # Without a formula for every end, no counterexample to the list could be sought.
        is_exact = not missing and all(span.is_exact for span in spans)
        is_supported = is_exact and 3 * len(self._unsettled) <= len(self._samples)
        return replace(
            region,
            verdict=Verdict.SUPPORTED if is_supported else Verdict.UNDECIDED,
            notes=(*self._gaps(spans, missing, is_supported), self._advice),
        )

    @property
    def _advice(self) -> str:
        return f"define {', '.join(sorted(self._inequality.parameters))} to get certain numbers"

    def _gaps(
        self, spans: dict[Span, Node], missing: Point | None, is_supported: bool
    ) -> Iterator[str]:
        ends = (end for span in spans for end in (span.low, span.high) if end)
        for equation in dict.fromkeys(end.equation for end in ends if end.equation):
            yield f"an end without a formula is a root of {to_latex(equation)}"
        if missing:
            yield f"at {_shown(missing)} it holds on an interval for which no condition was found"
        if self._unsettled:
            yield f"it could not be solved at {_shown(self._unsettled[0])}"
        if self._samples and not missing:
            yield f"no proof was found; the list is right at {len(self._samples)} samples"
        if is_supported:
            yield from (f"no sample has {to_latex(border)}" for border in self._untried)
        if doubtful := next((sample for sample in self._samples if sample.doubts), None):
            yield f"at {_shown(doubtful.point)}: {doubtful.doubts[0]}"

    def _end(self, cut: Cut | None, point: Point) -> End | None:
        if cut is not None and cut not in self._ends:
            form = self._finder.form_of(cut, point)
            equation = (
                None if form else next(iter(equations_of(cut, self._inequality.letter)), None)
            )
            source = form or equation
            is_fixed = source and source.letters <= {self._inequality.letter}
            self._ends[cut] = End(
                decimal_of(cut, self._digits) if is_fixed else None, form, equation
            )
        return self._ends[cut] if cut else None

    def _occurrences(self) -> dict[Span, set[int]]:
        """Each span that is needed, with the samples at which it is one of the intervals."""
        found: dict[Span, set[int]] = {}
        for index, sample in enumerate(self._samples):
            for stretch in sample.stretches:
                fitting = [span for span in found if self._fits(span, stretch, sample.point)]
                if not fitting:
                    low, high = (self._end(cut, sample.point) for cut in stretch[:2])
                    fitting = [Span(low, high, stretch.includes_low, stretch.includes_high)]
                for span in fitting:
                    found.setdefault(span, set()).add(index)
        return found

    def _fits(self, span: Span, stretch: Stretch, point: Point) -> bool:
        return span[2:] == stretch[2:] and all(
            is_value_of(end.form, point, cut)
            if end and end.form and cut
            else end == self._end(cut, point)
            for end, cut in ((span.low, stretch.low), (span.high, stretch.high))
        )

    def _borders(self) -> list[Node]:
        """Besides the ends of the intervals, those of the assumptions are borders to cross."""
        self._occurrences()
        letter, inequality = self._inequality.letter, self._inequality
        links = [node for node in inequality.condition.walk() if node.op == "relation"]
        sides = (side for link in links if letter in link.letters for side in link.args)
        bounds = [s for s in sides if letter not in s.letters and s in _sides(inequality.bounds)]
        equations = [subtract(*link.args) for link in links]
        forms = list(dict.fromkeys([*self._finder.forms, *bounds]))
        return self._regimes.borders(inequality.condition, forms, equations[::-1])

    def _add_far_samples(self) -> None:
        """Each letter in turn far above and below its usual size, and past the numbers written."""
        written = (node for node in self._inequality.statement.walk() if node.op == "number")
        largest = max((exact_number(node.name) for node in written), default=fmpq(1)) + 1
        for start in [sample.point for sample in self._samples[:1]]:
            for name, value in start.items():
                for size in (largest * 3, largest * 100, 1 / (largest * 3), 1 / (largest * 100)):
                    for sign in (1, -1):
                        self._add(start | {name: sign * (size + value * size / 101)})

    def _add_borders(self) -> bool:
        """Samples on each border and on both sides of it. Whether any was new."""
        return sum(map(self._add, self._around(self._borders()))) > 0

    def _around(self, borders: list[Node]) -> Iterator[Point]:
        for border in borders[:8] if self._samples else ():
            start, name = self._samples[0].point, min(border.letters)
            with ctx.workprec(200):
                roots = zeros(self._sampler.evaluator, border, name, start, 64)[:2]
            for root in roots:
                middle = root if isinstance(root, fmpq) else _short(root)
                step = (abs(middle) or fmpq(1)) / 37
                places = [middle - step, middle + step, *[root] * (root is middle)]
                yield from (start | {name: place} for place in places)

    def _described(self) -> tuple[dict[Span, Node], Point | None]:
        """The spans with their conditions, and a sample that they do not cover, if there is one."""
        points, borders = [sample.point for sample in self._samples], self._borders()
        spans, missing = {}, None
        for span, indices in self._occurrences().items():
            is_closed = span.includes_low and span.includes_high
            if len(indices) == len(points):
                spans[span] = _ALWAYS
            elif condition := separating(borders, points, indices, is_closed):
                spans[span] = condition
            else:
                missing = missing or points[min(indices)]
        links = (node for c in spans.values() for node in c.walk() if node.op == "relation")
        self._untried = [
            link
            for link in dict.fromkeys(relation(k.args[0], "=", k.args[1]) for k in links)
            if not any(value_of(subtract(*link.args), point) == 0 for point in points)
        ]
        return spans, missing

    def _checked(self, spans: dict[Span, Node]) -> tuple[bool, Point | None]:
        """Whether the spans are proved to be the region, and a point at which they are not."""
        if not self._samples:
            return False, None
        goals, is_all = goals_of(self._inequality, spans)
        for goal in goals:
            with suppress(Unsupported):
                search = Search(goal).run(ON_A_CURVE)
                if search.failure:
                    point = self._samples[0].point | search.completed(search.failure.point)
                    return False, {name: point[name] for name in self._samples[0].point}
        with suppress(OutOfWork, *DEAD_ENDS), ceiling(work=_PROOF_WORK):
            return is_all and all(prove_goal(goal, work=HURRIED_WORK) for goal in goals), None
        return False, None


def _sides(conditions: tuple[Node, ...]) -> set[Node]:
    return {side for condition in conditions for side in condition.args}


def _short(root: Value) -> fmpq:
    return fmpq(*Fraction(f"{float(acb(root).real.mid()):.4g}").as_integer_ratio())


def _is_rational(point: Point) -> bool:
    return all(isinstance(value, fmpq) for value in point.values())


def _shown(point: Point) -> str:
    return ", ".join(f"{name} = {show(value, 6)}" for name, value in sorted(point.items()))
