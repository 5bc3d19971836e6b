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
from boarding_sym.proofreading.question import KEYSTROKE, Candidate, Fact, Line
from boarding_sym.semantics.names import as_name, decimals, defines_a_function

LARGE_STEP = 24  # nodes; a repair of a larger step says no more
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
    def line(self) -> Line:
        assert self.task.question and self.task.question.line
        return self.task.question.line

    @property
    def premises(self) -> list[Fact]:
        return [self.line.facts[index] for index in self.candidate.used]

    @property
    def score(self) -> float:
        return sum(fit().weights[name] * value for name, value in self.features.items())

    @property
    def features(self) -> dict[str, float]:
        found, statement, premises = self.candidate, self.task.statement, self.premises
        is_guessed = bool(self.task.guess) or not found.is_exact
        is_arithmetic = found.is_closed and not (is_guessed or premises)
        is_compared = bool(premises) and not statement.recalled
        tree = self.line.tree
        subject, heads = tree.args[0], [fact.tree.args[0] for fact in premises]
        is_new_subject = bool(premises) and subject not in heads
        defined = {f.tree.args[0].name for f in premises if defines_a_function(f.tree)}
        is_a_value = any(node.op == "apply" and node.name in defined for node in subject.walk())
        return {
            "step_size": math.log2(min(found.step_size, LARGE_STEP)),
            "decimals": bool(decimals(tree)),
            "claimed": statement.role.is_claimed,
            "certified": found.is_certain and not self.task.guess,
            "second_line": self.has_witness,
            "applies_a_definition": is_new_subject and is_a_value,
            "solves_for_a_name": is_new_subject and not is_a_value and bool(as_name(subject)),
            "no_repair": not (found.repair_cost or is_arithmetic),
            "repair_rarity": max(0, found.repair_cost - 1),
            "rare_repair_of_a_guess": is_guessed and found.repair_cost > KEYSTROKE,
            "another_case": is_compared * ((found.rule == "restated") + bool(statement.contrasted)),
            "prose_doubt": bool(statement.doubt),
        }
