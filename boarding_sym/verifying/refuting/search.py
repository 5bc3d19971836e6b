"""The search for a counterexample to one goal, and the evidence gathered on the way."""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import product

from flint import acb, ctx, fmpq

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import NoValue, Point, Unsupported, exact_middle
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node, number
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.refuting.landmarks import has_jumps
from boarding_sym.verifying.refuting.sampling import Sampler
from boarding_sym.verifying.refuting.trials import Status, Trial, try_statement

GLANCE, THOROUGH = (6, 1), (150, 14)  # points for (plain, costly) goals
ON_A_CURVE = (40, 10)  # where each point takes the solving of an equation
ENOUGH = (25, 6)
SECONDS = 6
NO_POINT = "no point was found that meets the assumptions"
_FAILS_ON_EDGE = "it seems to fail on an irrational edge of the domain"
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
        whole = dict(point)
        for name, value in self.goal.solved:
            with suppress(NoValue), ctx.workprec(1500):
                whole[name] = self.evaluator.value(value, point)
        return whole

    def run(self, counts: tuple[int, int], attempts: int = 0) -> "Search":
        """Go on until a point fails or so many have passed."""
        wanted = counts[self.goal.is_costly]
        passed, deadline = len(self.passed), time.process_time() + SECONDS
        if self.failure or passed >= wanted or (self.trials and not self.goal.letters):
            return self
        for point in self.sampler.points(attempts or 60 + 5 * wanted):
            trial = self.try_point(point)
            self.trials.append(trial)
            passed += trial.holds
            if trial.status is Status.FAILS:
                self.failure = trial
            self.exhausted = not self.goal.letters
            if self.failure or passed >= wanted or time.process_time() > deadline:
                return self
        self.exhausted = True
        return self

    def run_thoroughly(self) -> "Search":
        self.run(ON_A_CURVE if self.sampler.follows_a_curve else THOROUGH)
        deadline = time.process_time() + SECONDS / 2
        for point in self.sampler.landmark_points(self.passed[-1].point) if self.passed else ():
            trial = self._visit(point) if point and time.process_time() < deadline else None
            self.trials += [trial] if trial and trial.status is Status.TIED else []
        target = self.goal.target
        is_inequality = target.op == "relation" and target.name[0] in "<>!"
        if is_inequality and not self.failure:
            if not self.goal.is_costly:
                self._try_special_values()
            for start in (*sorted(self.passed, key=_margin)[:2], *self.passed[:2]):
                self._descend(start, deadline)
        return self

    def _visit(self, point: Point) -> Trial | None:
        if self.failure or not self.sampler.may_admit(point):
            return None
        trial = self.try_point(point)
        if trial.status is Status.FAILS and self.sampler.admits(point):
            self.failure = trial
        elif trial.status is Status.FAILS:
            self.trials.append(replace(trial, status=Status.UNCONFIRMED, detail=_FAILS_ON_EDGE))
        return trial

    def _try_special_values(self) -> None:
        """A strict inequality may fail only where no decimal lies, as sin x < 1 does."""
        rational = [t for t in self.trials if all(isinstance(v, fmpq) for v in t.point.values())]
        places = [
            _exactly(t.point) for t in rational if t.status is Status.TIED and _is_moderate(t)
        ]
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

    def _descend(self, best: Trial, deadline: float) -> None:
        """Walk downhill on the margin of an inequality, which may dip below zero only briefly."""
        rational = (name for name, value in best.point.items() if isinstance(value, fmpq))
        moves = list(product([n for n in rational if n not in self.sampler.integers], (1, -1)))
        step = fmpq(1, 2)
        for _ in range(55):
            if time.process_time() > deadline:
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
        return settled and len(close) >= (3 if self.goal.letters else 1)

    def doubt(self) -> str | None:
        """Why the points tried do not support the goal, if they do not."""
        for trial in self.trials:
            if trial.status in (Status.DIVERGES, Status.UNCONFIRMED):
                return trial.detail
            if trial.status is Status.TIED and _is_moderate(trial):
                return "the sides may be equal at a point"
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


@lru_cache(maxsize=64)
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


def _is_moderate(trial: Trial) -> bool:
    """Far out, tanh x and 1 are too close to tell apart without being equal."""
    return all(value == 0 or 0.01 < acb(value).abs_upper() < 20 for value in trial.point.values())


def _margin(trial: Trial) -> float:
    left, right = map(acb, trial.sides or (1, 0))
    size = 1 + min(left.abs_upper(), right.abs_upper())
    return float((left - right).abs_upper() / size) or float("inf")
