"""The score of a candidate: the fitted log-odds that it is a typo, and not a right line.

``weights.json`` holds a weight for each feature and the thresholds. They are written by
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
from boarding_sym.proofreading.question import Candidate, Fact, Reach
from boarding_sym.semantics.symbols import Evidence

WEIGHTS = Path(__file__).with_name("weights.json")


class Fit(NamedTuple):
    weights: dict[str, float]
    warning: float  # the least score of an alarm
    small_correction: float  # the least score of a correction that may bear out an error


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
    neighbour_holds: bool = False  # the next link of the chain, on either side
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
        is_arithmetic = found.is_closed and not premises and found.is_exact
        return {
            "step_size": math.log2(min(found.step_size, 64)),
            "repair_rarity": found.repair_cost - 1 if found.repair_cost else 0,
            "no_repair": not (found.repair_cost or is_arithmetic),
            "loose_names": min(found.loose_names, 3),
            "removal": found.removes_a_part + bool(known & {*found.removed_names}),
            "coincidence": found.is_simple_value and not is_arithmetic,
            "claimed": statement.role.is_claimed + self.task.is_step,
            "premise_distance": max(map(_distance, premises), default=0),
            "another_case": bool(premises and not statement.recalled)
            * ((found.rule == "restated") + bool(statement.contrasted)),
            "not_understood": bool(self.task.guess) + (not found.is_exact),
            "prose_doubt": bool(statement.doubt),
            "support": self.neighbour_holds + self.has_witness,
        }


def _distance(premise: Fact) -> float:
    return premise.reach / Reach.FAR + premise.is_passing
