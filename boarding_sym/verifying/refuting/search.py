"""The search for a counterexample to one goal, and the evidence gathered on the way."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations, islice, product

from flint import acb, ctx, fmpq

from boarding_sym.budget import Budget, cached
from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.singularities import has_jumps
from boarding_sym.evaluation.values import Effort, NoValue, Point, Unsupported, exact_middle
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node, number, subtract
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.refuting.divergence import divergent_point
from boarding_sym.verifying.refuting.isolated import closed_form, common_zero, touching_points
from boarding_sym.verifying.refuting.landmarks import ZERO_WORK, pinned, turning_expressions
from boarding_sym.verifying.refuting.resonances import resonant_points
from boarding_sym.verifying.refuting.sampling import Sampler
from boarding_sym.verifying.refuting.trials import AGREEMENT, Status, Trial, try_statement

GLANCE, THOROUGH = (6, 1), (150, 14)  # points for (plain, costly) goals
ON_A_CURVE = (40, 10)  # where each point takes the solving of an equation
ENOUGH = (25, 6)
SAMPLING_WORK = 4_000_000
SPECIAL_WORK = 2_000_000  # for each kind of place at which a claim may fail alone
NO_POINT = "no point was found that meets the assumptions"
_FAILS_ON_EDGE = "it seems to fail on an irrational edge of the domain"
_MAY_BE_EQUAL = "the sides may be equal at a point"
_UNJUDGED = "it could not be judged at a point where its behaviour changes"
_SPECIAL = r"\pi/2 \pi \pi/4 \pi/3 \pi/6 -\pi/2 3\pi/2 2\pi e 1/e \sqrt2 \ln2"


@dataclass
class Search:
    """Sampling can be resumed, so that a proof may be tried after the first few points."""

    goal: Goal
    seed: int = 0
    screening: bool = False
    trials: list[Trial] = field(default_factory=list)
    failure: Trial | None = None
    ties: list[tuple[Trial, dict[str, Node]]] = field(default_factory=list)  # with exact points
    exhausted: bool = False  # the domain gave no more points
    suspicion: str | None = None  # of a point that could not be judged; a proof dispels it
    skips_critical_points: bool = False  # so a generic answer may be wrong there

    def __post_init__(self) -> None:
        self.evaluator = new_evaluator(self.goal.is_complex)
        self.sampler = Sampler(self.goal, self.evaluator, self.seed)

    @property
    def passed(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.holds]

    def try_point(self, point: Point) -> Trial:
        return try_statement(self.evaluator, self.goal.target, point, self.screening)

    def completed(self, point: Point) -> Point:
        """With the values of the letters that equations of the domain fix."""
        whole, self.evaluator.effort = dict(point), Effort(AGREEMENT + 6)
        for name, value in self.goal.solved:
            with suppress(NoValue), ctx.workprec(1500):
                whole[name] = self.evaluator.value(value, point)
        return whole

    def run(self, counts: tuple[int, int], attempts: int = 0) -> "Search":
        """Go on until a point fails or so many have passed."""
        wanted = counts[self.goal.is_costly]
        passed, budget = len(self.passed), Budget(work=SAMPLING_WORK)
        if self.failure or passed >= wanted or (self.trials and not self.goal.letters):
            return self
        for point in self.sampler.points(attempts or 60 + 5 * wanted):
            trial = self.try_point(point)
            self.trials.append(trial)
            passed += trial.holds
            if trial.status is Status.FAILS:
                self.failure = trial
            self.exhausted = not self.goal.letters
            if self.failure or passed >= wanted or budget.is_spent:
                return self
        self.exhausted = True
        return self

    def run_thoroughly(self) -> "Search":
        """Many points, and then every kind of place at which a claim may fail alone."""
        self.run(ON_A_CURVE if self.sampler.follows_a_curve else THOROUGH)
        starts = [
            trial.point for trial in self.passed or self.trials if trial.holds or trial.is_close
        ]
        if not self.goal.letters or not starts:
            self.ties += [(t, _exactly(t.point)) for t in self.trials[:4] if _is_rational_tie(t)]
        if self.failure or not starts or not self.goal.letters:
            return self
        self._try_critical_points(starts)
        self._try_resonances(starts)
        self._try_for_divergence(starts[0])
        budget = Budget(work=SPECIAL_WORK)
        self._try_landmarks(starts[-1], budget)
        self._try_touching_conditions(starts[-1])
        target = self.goal.target
        is_inequality = target.op == "relation" and target.name[0] in "<>!"
        if is_inequality and not self.failure:
            if not self.goal.is_costly:
                self._try_special_values()
            for start in (*sorted(self.passed, key=_margin)[:2], *self.passed[:2]):
                self._descend(start, budget)
        if (is_inequality or has_jumps(target)) and not self.goal.is_costly:
            self._try_common_zeros(starts[0], Budget(work=budget.left + SPECIAL_WORK // 3))
        return self

    def _visit(
        self, point: Point, target: Node | None = None, edge: Node | None = None
    ) -> Trial | None:
        if self.failure or not self.sampler.may_admit(point, edge):
            return None
        target = target or self.goal.target
        trial = try_statement(self.evaluator, target, point, self.screening or self.goal.is_costly)
        if self.goal.is_costly and not trial.holds and trial.sides:
            trial = try_statement(self.evaluator, target, point, self.screening)
        if trial.status is Status.FAILS and self.sampler.admits(point):
            self.failure = trial
        elif trial.status is Status.FAILS:
            self.trials.append(replace(trial, status=Status.UNCONFIRMED, detail=_FAILS_ON_EDGE))
            self._keep_for_a_proof(trial)
        return trial

    def _keep_for_a_proof(self, trial: Trial) -> None:
        forms = {name: form for name, v in trial.point.items() if (form := closed_form(v))}
        self.ties += [(trial, forms)] * (len(forms) == len(trial.point))

    def _try_critical_points(self, starts: list[Point]) -> None:
        budget, for_one_zero = Budget(work=SPECIAL_WORK), Budget(work=ZERO_WORK)
        for start in starts[:1] + starts[1:][-1:]:
            for point in self.sampler.critical_points(start, budget):
                if budget.is_spent:
                    self.skips_critical_points |= start is starts[0]
                    return
                trial = self._visit(point)
                if trial and trial.status is Status.UNSURE and not trial.is_close:
                    self.skips_critical_points = True
                    self.suspicion = (
                        _UNJUDGED if "limit" in self.goal.target.ops else self.suspicion
                    )
                elif trial and trial.status in (Status.UNCONFIRMED, Status.DIVERGES):
                    self.trials.append(trial)
            may_be_cut_short = for_one_zero.is_spent
            self.skips_critical_points |= start is starts[0] and may_be_cut_short

    def _try_resonances(self, starts: list[Point]) -> None:
        budget = Budget(work=SPECIAL_WORK)
        for point in resonant_points(self.goal, starts, self.sampler.admits, budget):
            trial = self._visit(point)
            if self.failure:
                return
            if trial and trial.status is Status.UNCONFIRMED:
                self.trials.append(trial)

    def _try_for_divergence(self, start: Point) -> None:
        gaps = [trial.point for trial in self.trials if trial.status is Status.UNDEFINED]
        budget, admits = Budget(work=SPECIAL_WORK // 2), self.sampler.admits
        if not self.failure and (
            point := divergent_point(self.goal, self.evaluator, admits, start, gaps, budget)
        ):
            place = ", ".join(f"{name} = {show(value)}" for name, value in sorted(point.items()))
            detail = f"one side appears to diverge at {place}, where the other has a value"
            self.trials.append(Trial(Status.DIVERGES, point, detail=detail))

    def _try_landmarks(self, start: Point, budget: Budget) -> None:
        target = self.goal.target
        for point, turn in self.sampler.landmark_points(start, budget):
            if self.failure or budget.is_spent:
                return
            trial = self._visit(point)
            if trial and turn and trial.status in (Status.UNSURE, Status.TIED):
                exact = self._visit(point, pinned(target, turn))
                if exact and exact.status is Status.UNSURE and has_jumps(target) and exact.sides:
                    self.suspicion = _UNJUDGED
                trial = trial if exact and exact.status is Status.UNSURE else exact
            if trial and trial.status is Status.TIED:
                self.trials.append(trial)
                self._keep_for_a_proof(trial)

    def _try_touching_conditions(self, start: Point) -> None:
        """cos x = 1 and cos x >= 1 hold at points across which no sign changes."""
        for condition in self.goal.domain:
            for part in condition.walk():
                is_closed = part.op == "relation" and part.name in ("=", "<=", ">=")
                if is_closed and part.ops & {"call", "pow"} and not is_costly(part):
                    for point in touching_points(self.evaluator, subtract(*part.args), start):
                        self._visit(point, edge=condition)

    def _try_common_zeros(self, start: Point, budget: Budget) -> None:
        """The lowest point of a margin, and the places where several corners meet."""
        target, fixed = self.goal.target, self.sampler.integers | self.sampler.complex_letters
        names = sorted(target.letters - fixed)
        if not 0 < len(names) < 7 or target.op != "relation" or self.failure:
            return
        margin = subtract(*target.args)
        turns = [turn for turn in turning_expressions(target) if turn != margin][:8]
        systems = [turns, *map(list, islice(combinations(turns, 2), 10))] * (len(names) > 1)
        with suppress(Unsupported):
            slopes = [differentiate(margin, name, 1, self.goal.is_complex) for name in names]
            systems[:0] = [slopes, *[[margin]] * (target.name == "!=")]
        lowest = min(self.passed, key=_margin).point if self.passed else start
        for system, origin in product(filter(None, systems), (start, lowest)):
            point = None if budget.is_spent else common_zero(self.evaluator, system, names, origin)
            trial = self._visit(point) if point else None
            is_strict = target.name in ("<", ">", "!=")
            if is_strict and trial and trial.sides and trial.status in (Status.TIED, Status.UNSURE):
                self.suspicion = _MAY_BE_EQUAL
                self._keep_for_a_proof(trial)

    def _try_special_values(self) -> None:
        """A strict inequality may fail only where no decimal lies, as sin x < 1 does."""
        rational = [t for t in self.trials if all(isinstance(v, fmpq) for v in t.point.values())]
        places = [_exactly(trial.point) for trial in rational if _is_rational_tie(trial)]
        for start in [trial for trial in rational if trial.holds][:1]:
            for names in (*([name] for name in start.point), list(start.point)):
                places += [
                    _exactly(start.point) | dict.fromkeys(names, v) for v in _special_values()
                ]
        for place in places:
            with ctx.workprec(1600):
                trial = self._visit(
                    {name: self.evaluator.value(v, {}) for name, v in place.items()}
                )
            if trial and trial.status is Status.TIED:
                self.trials.append(trial)
                self.ties.append((trial, place))

    def _descend(self, best: Trial, budget: Budget) -> None:
        """Walk downhill on the margin of an inequality, which may dip below zero only briefly."""
        rational = (name for name, value in best.point.items() if isinstance(value, fmpq))
        moves = list(product([n for n in rational if n not in self.sampler.integers], (1, -1)))
        step = fmpq(1, 2)
        for _ in range(55):
            if budget.is_spent:
                return
            before = best
            for name, direction in moves:
                value = best.point[name]
                moved = value + direction * step * (abs(value).floor() + 1)
                trial = self._visit({**best.point, name: moved})
                if trial and trial.holds and _margin(trial) < _margin(best):
                    best = trial
            step = step / 2 if best is before else step
        # A margin that dips to nothing inside the domain may touch zero at an irrational point.
        around = [self._visit({**best.point, n: best.point[n] + fmpq(d, 200)}) for n, d in moves]
        dips = around and all(t and t.holds and _margin(t) > 1000 * _margin(best) for t in around)
        dips = dips and not has_jumps(self.goal.target)
        if dips and self.goal.target.name in ("<", ">", "!=") and _margin(best) < 1e-9:
            self.trials.append(replace(best, status=Status.TIED))

    def agrees_roughly(self) -> bool:
        """Short of ``supported``, yet enough to tell a right answer of SymPy's from a wrong one."""
        judged = [trial for trial in self.trials if trial.status is not Status.UNDEFINED]
        close = [trial for trial in judged if trial.holds or trial.is_close]
        settled = all(trial.holds or trial.status is Status.UNSURE for trial in judged)
        return settled and not self.suspicion and len(close) >= (3 if self.goal.letters else 1)

    def objection(self) -> str | None:
        """A failure that could not be confirmed. No proof is believed against it."""
        signs = (t for t in self.trials if t.status in (Status.DIVERGES, Status.UNCONFIRMED))
        return next((trial.detail for trial in signs), None)

    def doubt(self) -> str | None:
        """Why the points tried do not support the goal, if they do not."""
        if reason := self.objection() or self.suspicion:
            return reason
        if any(trial.status is Status.TIED and _is_moderate(trial) for trial in self.trials):
            return _MAY_BE_EQUAL
        passed = len(self.passed)
        unsure = Counter(trial.detail for trial in self.trials if trial.status is Status.UNSURE)
        is_all = self.exhausted and not unsure and 4 * passed >= len(self.trials)
        if self.sampler.misses_roots:
            return "the complex solutions of an equation are not sampled"
        if self.sampler.unsettled > 2 * passed:
            return "an assumption is too close to equality to tell where it holds"
        if passed >= max(1, unsure.total()) and (is_all or passed >= ENOUGH[self.goal.is_costly]):
            return None
        if not self.trials:
            return NO_POINT
        if unsure:
            return unsure.most_common(1)[0][0]
        if passed:
            return f"it holds at {passed} points, but no more could be found or tried"
        if not self.goal.letters:
            return f"a side has no value: {self.trials[0].detail}"
        return f"no point was found where both sides are defined: {self.trials[0].detail}"


@cached(512)
def has_point(goal: Goal) -> bool | None:
    """Whether a point of the domain can be found; None if the domain cannot be evaluated."""
    try:
        return any(True for _ in Search(goal).sampler.points(300))
    except Unsupported:
        return None


@cache
def _special_values() -> list[Node]:
    return [read_formula(text) for text in _SPECIAL.split()]


def _exactly(point: Point) -> dict[str, Node]:
    return {name: number(exact_middle(value)) for name, value in point.items()}


def _is_rational_tie(trial: Trial) -> bool:
    is_rational = all(isinstance(value, fmpq) for value in trial.point.values())
    return is_rational and trial.status is Status.TIED and _is_moderate(trial)


def _is_moderate(trial: Trial) -> bool:
    """Far out, tanh x and 1 are too close to tell apart without being equal."""
    return all(value == 0 or 0.01 < acb(value).abs_upper() < 20 for value in trial.point.values())


def _margin(trial: Trial) -> float:
    left, right = map(acb, trial.sides or (1, 0))
    size = 1 + min(left.abs_upper(), right.abs_upper())
    return float((left - right).abs_upper() / size) or float("inf")
