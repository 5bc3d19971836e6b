"""The candidates against each line of a document, weighed in the light of the other lines."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from boarding_sym.proofreading.judging.conditions import Grounds, unmet_condition
from boarding_sym.proofreading.judging.score import Weighed, fit
from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.question import COMMON, Answer, Reach
from boarding_sym.semantics.declarations import FOREIGN
from boarding_sym.semantics.names import defines_a_function
from boarding_sym.semantics.roles import Role
from boarding_sym.semantics.shapes import defined_name
from boarding_sym.verifying.finding import Counterexample

ANOTHER_ARITHMETIC = "no slip explains it, and its signs may be those of another arithmetic"
_SUMS_AND_PRODUCTS = frozenset({"relation", "number", "add", "neg", "mul"})


class Candidates:
    """Call ``add`` for each task in the order of the document."""

    def __init__(self, tasks: Sequence[Task], answers: Mapping[Task, Answer]) -> None:
        self._answers = answers
        self._after = {task.before: task for task in tasks if task.before}
        self._against: dict[Task | None, list[Weighed]] = defaultdict(list)

    def _holds(self, task: Task | None) -> bool:
        return task is not None and task in self._answers and self._answers[task].finding.holds

    def add(self, task: Task) -> None:
        for found in self._answers[task].candidates if task in self._answers else ():
            premise = None if found.against is None else task.premises[found.against]
            blamed = premise.tasks[-1] if premise and premise.tasks else task
            self._against[blamed].append(Weighed(found, task, (premise or task).link))

    def against(self, task: Task) -> Iterator[Weighed]:
        """Yields those whose repair would change this line."""
        beside = (task, task.before, self._after.get(task))
        near = [each for other in beside for each in self._against.get(other, ())]
        for each in self._against.get(task, ()):
            failing, mended = each.task, _mended_members(each)
            has_witness = any(o.task is not failing and _mended_members(o) & mended for o in near)
            if each.candidate.against is not None and not has_witness:
                is_own_slip = any(o.candidate.repair_cost for o in self._against.get(failing, ()))
                if self._holds(task) or is_own_slip:
                    continue
            has_witness = has_witness or self._answers[failing].has_an_odd_member
            yield replace(each, has_witness=has_witness)


def _mended_members(weighed: Weighed) -> set[str]:
    """A member is mended in the same way in every link that holds it."""
    changes = map(weighed.link.changed_part, weighed.candidate.finding.repairs)
    return {"".join(change[1].split()) for change in changes if change}


def misreading(weighed: Weighed) -> str:
    """Returns why the failure says nothing about the line; empty if it may say something."""
    found, task = weighed.candidate, weighed.task
    for symbol in task.symbols:
        if symbol.kind == FOREIGN and symbol.name in found.changed_names:
            return f"{symbol.name} may not obey the laws of numbers ({symbol.source})"
    # A wrong guess at the notation fails too, and only a repair speaks against one.
    return "" if found.finding.repairs or found.is_closed else task.guess


def severity(weighed: Weighed) -> tuple[str | None, str]:
    """Returns error, warning or None, and for the last two the reason that it is no more."""
    if reason := misreading(weighed):
        return None, reason
    unmet = unmet_condition(_grounds(weighed))
    is_likely = weighed.score >= fit().threshold
    if unmet:
        is_shown = is_likely or unmet == ANOTHER_ARITHMETIC
        return ("warning", unmet) if is_shown else (None, "its score is too low")
    # A short line is one small correction from many others. So the score must speak for it too,
    # unless the text itself claims it and names what it rests on.
    is_cited = all(fact.reach is Reach.CITED for fact in weighed.premises)
    is_plain = is_cited and weighed.task.statement.role.is_claimed
    if is_likely or is_plain or weighed.has_witness or _is_closed_arithmetic(weighed):
        return "error", ""
    return "warning", "so short a line may be one correction from another by chance"


def _is_closed_arithmetic(weighed: Weighed) -> bool:
    """True if no letter is left once cited lines, and a function just defined, are put in."""
    return weighed.candidate.is_closed and all(
        (fact.reach is Reach.CITED and (weighed.line.arrow or defined_name(fact.tree)))
        or (fact.reach is Reach.ADJACENT and defines_a_function(fact.tree))
        for fact in weighed.premises
    )


def _grounds(weighed: Weighed) -> Grounds:
    found, task = weighed.candidate, weighed.task
    role, is_small = task.statement.role, 0 < found.repair_cost <= COMMON
    return Grounds(
        task.statement,
        # What one small correction makes an identity was not meant as a condition.
        is_claimed=role.is_claimed or (role is Role.UNKNOWN and is_small and not found.used),
        guess=task.guess or "it is about unknown functions or other objects" * (not found.is_exact),
        other_reading=next(_other_readings(weighed), ""),
        # Any two plain numbers are a small correction apart.
        is_borne_out=weighed.has_witness
        or (_is_closed_arithmetic(weighed) if found.is_closed else is_small),
    )


def _other_readings(weighed: Weighed) -> Iterator[str]:
    found, task = weighed.candidate, weighed.task
    for index, fact in zip(found.used, weighed.premises, strict=True):
        if (
            fact.is_passing
            or fact.is_guessed
            or fact.reach > Reach.NEAR
            or task.statement.contrasted
        ):
            yield f"line {task.premises[index].link.line} may be about another case"
    is_recalled = task.statement.recalled or all(f.reach is Reach.CITED for f in weighed.premises)
    if found.rule == "restated" and not is_recalled:
        yield "nothing says that it is the same equation again"
    for name in () if weighed.has_witness else found.removed_names:
        yield f"{name} may have a value that was put in"
    if _is_a_change_of_unit(found.finding.counterexample):
        yield "its sides may be in different units"
    line = weighed.line
    if line.conditions and any(node.name == "abs" for node in line.tree.walk()):
        yield "a condition on a sign may be that of another case"
    if found.loose_names > 1:
        yield "a premise may be missing"
    if not found.is_certain:
        yield "no counterexample was checked against all its hypotheses"
    if line.tree.ops <= _SUMS_AND_PRODUCTS and not 0 < found.repair_cost <= COMMON:
        yield ANOTHER_ARITHMETIC


def _is_a_change_of_unit(example: Counterexample | None) -> bool:
    """True if the sides differ by a full turn, a power of ten, or more than any slip would make."""
    with suppress(ValueError, ZeroDivisionError):
        decades = abs(math.log10(float(example.left) / float(example.right))) if example else 0
        factors = (max(2, round(decades)), math.log10(math.tau))
        return decades > 20 or any(math.isclose(decades, each, abs_tol=1e-6) for each in factors)
    return False
