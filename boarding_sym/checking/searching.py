"""The search for a counterexample to one goal, and the evidence gathered on the way."""

import time
from collections import Counter
from dataclasses import dataclass, field

from flint import acb, arb, ctx, fmpq

from boarding_sym.checking.goals import Goal
from boarding_sym.checking.sampling import SIMPLE, Sampler
from boarding_sym.checking.trials import Status, Trial, try_statement
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import Point

GLANCE, THOROUGH = (6, 1), (150, 14)  # points for (plain, costly) goals
ON_A_CURVE = (40, 10)  # where each point takes the solving of an equation
ENOUGH = (25, 6)
SECONDS = 6


@dataclass
class Search:
    """Sampling can be resumed, so that a proof may be tried after the first few points."""

    goal: Goal
    seed: int = 0
    screening: bool = False
    trials: list[Trial] = field(default_factory=list)
    failure: Trial | None = None
    exhausted: bool = False  # the domain gave no more points

    def __post_init__(self) -> None:
        self.evaluator = new_evaluator(self.goal.is_complex)
        self.sampler = Sampler(self.goal, self.evaluator, self.seed)

    @property
    def passed(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.holds]

    def try_point(self, point: Point) -> Trial:
        return try_statement(self.evaluator, self.goal.target, point, self.screening)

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
        target = self.goal.target
        if (
            not self.failure
            and target.op == "relation"
            and target.name[0] in "<>!"
            and self.goal.letters
        ):
            self._try_special_values()
            if not self.goal.is_costly:
                for start in (
                    sorted(self.passed, key=_margin)[:2] + sorted(self.passed[:12], key=_margin)[:2]
                ):
                    self._descend(start)
        return self

    def _note(self, point: Point) -> Trial | None:
        if self.failure or not self.sampler.admits(point):
            return None
        trial = self.try_point(point)
        self.failure = trial if trial.status is Status.FAILS else None
        return trial

    def _try_special_values(self) -> None:
        """A strict inequality may fail only where no decimal lies, as sin x < 1 does."""
        with ctx.workprec(1600):
            special = [arb.pi() * fmpq(n, 12) for n in (6, 12, 3, 4, 2, -6, 18, 24)] + [
                arb.const_e(),
                1 / arb.const_e(),
                arb(2).sqrt(),
                arb(2).log(),
            ]
        for start in self.passed[:1] if not self.goal.is_costly else ():
            for names in [[name] for name in start.point] + [list(start.point)]:
                tried = (
                    self._note({**start.point, **dict.fromkeys(names, acb(value))})
                    for value in special
                )
                self.trials += [trial for trial in tried if trial and trial.status is Status.TIED]

    def _descend(self, best: Trial) -> None:
        """Walk downhill on the margin of an inequality, which may dip below zero only briefly."""
        movable = [
            n
            for n, v in best.point.items()
            if isinstance(v, fmpq) and n not in self.sampler.integers
        ]
        step = fmpq(1, 2)
        for _ in range(45):
            before = best
            for name, direction in ((name, direction) for name in movable for direction in (1, -1)):
                value = best.point[name]
                trial = self._note(
                    {**best.point, name: value + direction * step * (abs(value).floor() + 1)}
                )
                if trial and trial.holds and _margin(trial) < _margin(best):
                    best = trial
            step = step / 2 if best is before else step

    def simplest_failure(self) -> Trial:
        """Trade the coordinates of the counterexample for simpler ones, where it still fails."""
        assert self.failure
        best = self.failure
        if self.goal.is_costly:
            return best
        for name, value in self.failure.point.items():
            if isinstance(value, acb) or value in SIMPLE[:7]:
                continue
            shorter = [fmpq((value * 10**places).round(), 10**places) for places in range(12)]
            for candidate in SIMPLE + shorter:
                point = {**best.point, name: candidate}
                if candidate == value:
                    break
                if (
                    self.sampler.admits(point)
                    and (trial := self.try_point(point)).status is Status.FAILS
                ):
                    best = trial
                    break
        return best

    def doubt(self) -> str | None:
        """Why the points tried do not support the goal, if they do not."""
        for trial in self.trials:
            moderate = all(v == 0 or 0.01 < acb(v).abs_upper() < 20 for v in trial.point.values())
            if trial.status is Status.TIED and (moderate or trial.estimates):
                return (
                    trial.detail
                    if "second method" in trial.detail
                    else "the sides may be equal at a point"
                )
            if trial.status is Status.DIVERGES:
                return trial.detail
        passed = len(self.passed)
        if self.sampler.unsettled > 2 * passed:
            return "an assumption is too close to equality to tell where it holds"
        unsure = [trial for trial in self.trials if trial.status is Status.UNSURE]
        if (
            passed
            and passed >= len(unsure)
            and (passed >= ENOUGH[self.goal.is_costly] or (self.exhausted and not unsure))
        ):
            return None
        if not self.trials:
            return "no point was found that meets the assumptions"
        if unsure:
            return Counter(trial.detail for trial in unsure).most_common(1)[0][0]
        if passed:
            return f"only {passed} points could be tried in the time"
        return f"no point was found where both sides are defined ({self.trials[0].detail})"


def _margin(trial: Trial) -> float:
    left, right = map(acb, trial.sides) if trial.sides else (acb(1), acb(0))
    size = float(
        ((left - right).abs_upper() / (1 + min(left.abs_upper(), right.abs_upper()))).mid()
    )
    return size if size > 0 else float("inf")
