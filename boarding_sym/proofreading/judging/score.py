"""The score of a candidate: the fitted log-odds that it is a typo, and not a right line.

``weights.json`` holds a weight for each feature and the threshold. They are written by
``tests/benchmarks/fit_score.py``, and never by hand.
"""

import json
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.question import KEYSTROKE, Candidate, Fact, Reach
from boarding_sym.semantics.symbols import Evidence

WEIGHTS = Path(__file__).with_name("weights.json")


class Fit(NamedTuple):
    weights: dict[str, float]
    threshold: float  # the least score of a warning


@cache
def fit() -> Fit:
    stored = json.loads(WEIGHTS.read_text("utf-8"))
    return Fit(*(stored[field] for field in Fit._fields))


@dataclass(frozen=True)
class Weighed:
    """A candidate in its document. ``link`` is what its repairs edit: the line or a premise."""

    candidate: Candidate
    task: Task  # whose line fails
    link: Link
    has_witness: bool = False  # a second line needs the same repair, or holds without the member

    @property
    def premises(self) -> list[Fact]:
        line = self.task.question.line if self.task.question else None
        return [line.facts[index] for index in self.candidate.used] if line else []

    @property
    def score(self) -> float:
        return sum(fit().weights[name] * value for name, value in self.features.items())

    @property
    def features(self) -> dict[str, float]:
        found, statement, premises = self.candidate, self.task.statement, self.premises
        known = {each.name for each in self.task.symbols if each.evidence >= Evidence.DEFINITION}
        is_guessed = bool(self.task.guess) or not found.is_exact
        is_arithmetic = found.is_closed and not (is_guessed or premises)
        is_compared = bool(premises) and not statement.recalled
        return {
            "step_size": math.log2(min(found.step_size, 64)),
            "claimed": statement.role.is_claimed + self.task.is_step,
            "certified": found.is_certain and not self.task.guess,
            "second_line": self.has_witness,
            "no_repair": not (found.repair_cost or is_arithmetic),
            "repair_rarity": max(0, found.repair_cost - 1),
            "rare_repair_of_a_guess": is_guessed and found.repair_cost > KEYSTROKE,
            "removes_a_known_letter": not known.isdisjoint(found.removed_names),
            "small_numbers": found.is_simple_value and not is_arithmetic,
            "premise_distance": max(map(_distance, premises), default=0),
            "another_case": is_compared * ((found.rule == "restated") + bool(statement.contrasted)),
            "prose_doubt": bool(statement.doubt),
        }


def _distance(premise: Fact) -> float:
    return premise.reach / Reach.FAR + premise.is_passing
