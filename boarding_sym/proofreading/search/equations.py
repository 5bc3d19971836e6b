"""The search for a typo in an equation that does not follow: is it one slip from one that does?"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import other_trees, solved_facts
from boarding_sym.proofreading.following.premises import Choice, choices
from boarding_sym.proofreading.question import (
    ANY,
    COMMON,
    KEYSTROKE,
    SOLVED,
    Candidate,
    Fact,
    Reach,
)
from boarding_sym.proofreading.rules import RULES
from boarding_sym.proofreading.search.candidates import candidate, constants_of, failing_in
from boarding_sym.proofreading.search.readings import other_readings, reading_of_a_repair
from boarding_sym.proofreading.search.slips import Slips
from boarding_sym.proofreading.search.unrepaired import rule_without_a_repair
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.semantics.names import CALCULUS, as_name, names, size, stem
from boarding_sym.semantics.roles import Role
from boarding_sym.semantics.shapes import are_alike, defined_name, repeats
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.repairing.search import Repair
from boarding_sym.verifying.steps.models import Model, Standing

MAX_CHOICES = 4  # of premises
MAX_LOOSE = 2
WORK, CLAIMED_WORK = 12_000, 50_000  # for the edits of one line
MAX_SOLUTIONS = 60  # edits of a claimed solution, each of which needs a model of its own
PARTLY = "it holds on a part of its range, which may be all that is meant"


class Failure(NamedTuple):
    """A choice of premises, and the models in which the line fails. The last is the most exact."""

    choice: Choice
    models: list[Model]


class TypoSearch:
    """``excuse`` is a reading or a range under which the line turned out to hold."""

    def __init__(self, case: Case) -> None:
        self.case, self.line, self.tree = case, case.line, case.tree
        name = defined_name(self.tree)
        sources = [
            fact
            for fact in self.line.facts
            if fact.reach <= Reach.ADJACENT or (name and defined_name(fact.tree) == name)
        ]
        self.slips = Slips(case.claim.formula, self.tree, self.line.notation, sources[:3])
        self.excuse = ""
        self._is_a_definition = self.line.statement.role is Role.DEFINITION
        self._allowed = 0

    @cached_property
    def holds_without(self) -> tuple[bool, bool]:
        """Whether the chain holds without the link's left member, and without its right."""
        left, right = (bool(tree and self._follows(tree)) for tree in self.line.bypasses)
        return left, right

    def _follows(self, tree: Node) -> bool:
        if any(map(as_name, tree.args)) and not self.line.facts:
            return False
        likely = [self.case.choices[0], *(c for c in self.case.choices[1:3] if len(c.loose) < 2)]
        return any(self.case.holding(tree, self.case.premises(c.used)) for c in likely)

    def candidates(self) -> Iterator[Candidate]:
        """Yields them as they are found, so that a limit on work keeps the earlier ones."""
        failures = sorted(self._failures(), key=lambda each: len(each.choice.loose))
        is_prepared = any(self.case.is_at_hand(c) and not c.loose for c, _ in failures)
        is_a_step = is_prepared or self.line.statement.role.is_claimed
        work = CLAIMED_WORK * (1 + self.line.is_inner) if is_a_step else WORK
        self._allowed = self.case.spent + work
        if self.excuse not in ("", PARTLY):
            return
        if defined_name(self.tree) in self.case.setting.definitions:
            yield from self._against_a_directive(failures)
        found = list(self._in_the_line(failures))
        yield from found
        if self.excuse or self._is_a_definition:
            return
        yield from self._in_a_premise(failures)
        if not found:
            found = [*self._in_a_solution(), *self._in_another_reading()][:1]
            yield from found or islice(self._without_a_repair(failures), 1)

    def _against_a_directive(self, failures: Sequence[Failure]) -> Iterator[Candidate]:
        """A name that a directive defines leaves nothing open, as closed arithmetic does."""
        for models in (models for choice, models in failures if not choice.used):
            found = failing_in(self.case, "restated", models[-1])
            yield from (replace(each, is_closed=True, loose_names=0) for each in found)

    def _without_a_repair(self, failures: Sequence[Failure]) -> Iterator[Candidate]:
        for choice, models in failures[:2]:
            if rule := rule_without_a_repair(
                self.case, choice, models[-1], any(self.holds_without)
            ):
                copies = self.slips.miscopies() if rule == "broken-chain" else []
                yield from failing_in(self.case, rule, models[-1], choice.used, copies)
        yield from () if failures else self._without_a_value()

    def _failures(self) -> Iterator[Failure]:
        """Yields the likeliest choices under which the line fails, and notes any excuse."""
        is_open = self.line.is_inner or self.line.bypasses[1] or self.tree.ops & CALCULUS
        likely = (
            each
            for each in self.case.choices
            if len(each.loose) <= MAX_LOOSE + bool(is_open and not each.used)
            if not self._is_a_definition or self._states_it_again(each)
        )
        for choice in sorted(islice(likely, MAX_CHOICES), key=lambda each: len(each.loose)):
            premises = self.case.premises(choice.used)
            if premises and len({*map(stem, self.case.stuck(self.tree, premises))}) > 1:
                continue
            is_tight = not premises or len(choice.loose) < MAX_LOOSE
            built = islice(self.case.models(self.tree, premises), 1 + is_tight)
            models = [model for model in built if model.first]
            if not self.case.commutes(self.tree, *premises):
                models = [m for m in models if not (m.view.is_formal and m.standing().holds)]
            if "limit" in self.tree.ops:  # what stands under two limits need not be equal
                models = [m for m in models if not m.view.is_formal or m.standing().holds]
            standings = {model.standing() for model in models}
            for model in models:
                model.turn_to_a_failure()
            if any(standing.holds for standing in standings):
                self.excuse = "it holds in one reading of its letters"
                return
            if Standing.PARTLY in standings and "cases" not in self.tree.ops:
                self.excuse = self.excuse or PARTLY
                yield Failure(choice, models)
                return
            if models and models[-1].first:
                if reading := next(other_readings(self.line, models[-1], models[-1].first), None):
                    self.excuse = f"it holds if {reading}"
                    return
                loose = (name for name in choice.loose if not models[0].cancels(name))
                yield Failure(Choice(choice.used, frozenset(loose)), models)

    def _states_it_again(self, choice: Choice) -> bool:
        """A definition follows from nothing, but must agree with another of the same name."""
        heads = [defined_name(premise) for premise in self.case.premises(choice.used)]
        return heads == [defined_name(self.tree)]

    def _searches(self, failures: Sequence[Failure]) -> Iterator[tuple[float, Failure]]:
        """Yields the highest cost of edit to try, and where. Cheap edits are tried widely."""
        tight = [
            each for each in failures if len(each.choice.loose) < 2 or len(each.choice.used) < 2
        ]
        yield from ((KEYSTROKE, failure) for failure in tight)
        if self.excuse:
            return
        yield from ((KEYSTROKE, failure) for failure in self._with_another_name())
        # Instances are slow to build, so rarer edits are tried on them only where no name is loose.
        quick = [
            Failure(choice, [m for m in models if not (m.view.notes and choice.loose)])
            for choice, models in tight
            if len(choice.loose) < 2 or self.line.statement.role.is_claimed
        ]
        yield from ((COMMON, failure) for failure in quick[:2])
        yield from ((SOLVED, each) for each in quick[:2] if not each.choice.loose)
        if not self._is_a_definition:
            yield from ((ANY, failure) for failure in quick[:1])
        yield from ((COMMON, failure) for failure in quick[2:])

    def _with_another_name(self) -> Iterator[Failure]:
        """A keystroke in a subscript makes a new name, which hides the premises of the true one."""
        known = frozenset().union(*(names(fact.tree) for fact in self.line.facts))
        strays = names(self.tree.args[1]) - names(self.tree.args[0]) - known
        for tree in self.slips.renamings(strays, known):
            for choice in [each for each in choices(tree, self.line.facts)[1:4] if not each.loose]:
                model = self.case.model(self.tree, self.case.premises(choice.used), True)
                if model and model.first and not model.first.agrees:
                    yield Failure(Choice(choice.used, names(self.tree) - names(tree)), [model])

    def _in_the_line(self, failures: Sequence[Failure]) -> Iterator[Candidate]:
        """Yields the candidate of the first search that finds a repair."""
        for max_cost, (choice, models) in self._searches(failures):
            for model in models:
                if repairs := self._repairs(choice, model, max_cost):
                    reading = reading_of_a_repair(self.case, repairs[0])
                    self.excuse = f"it holds if {reading}" if reading else ""
                    yield from () if reading else self._repaired(choice, models[-1], repairs)
                    return

    def _repairs(self, choice: Choice, model: Model, max_cost: float) -> list[Repair]:
        premises = self.case.premises(choice.used)
        stuck = self.case.stuck(self.tree, premises)
        # These two searches are short and find most slips, so they get more work.
        more = CLAIMED_WORK * (max_cost in (KEYSTROKE, SOLVED) and not choice.loose)
        work = self._allowed + more - self.case.spent
        mending = self.slips.mending(
            model, choice.loose - constants_of(self.tree), max_cost, work, stuck
        )
        found: Iterator[Repair] = islice(mending, 4)
        if model.view.notes:  # on one small instance an edit may hold by chance
            found = (each for each in found if self.case.holding(each.tree, premises))
        if self.excuse:  # a line that holds in part is mended only by what holds throughout
            found = (r for r in found if model.standing(model.lowered(r.tree)) is Standing.HOLDS)
        return list(islice(found, 1 if model.is_costly or size(self.tree) > 40 else 3))

    def _repaired(self, choice: Choice, model: Model, repairs: list[Repair]) -> Iterator[Candidate]:
        mended = repairs[0].tree
        used = self.case.fewest(mended, choice.used, not model.view.is_formal)
        premises = self.case.premises(used)
        if used != choice.used:
            models = [m for m in self.case.models(self.tree, premises) if m.first]
            if not models or models[-1].standing() is not Standing.FAILS:
                return
            model = models[-1]
        if not any(_is_a_namesake(mended, premise) for premise in premises):
            rule = "restated" if len(used) == 1 and repeats(mended, premises[0]) else "slip"
            if not names(self.tree):
                rule = "false-calculus" if self.tree.ops & CALCULUS else "false-arithmetic"
            for found in failing_in(self.case, rule, model, used, repairs):
                yield replace(found, loose_names=min(found.loose_names, len(choice.loose)))

    def _in_a_premise(self, failures: Sequence[Failure]) -> Iterator[Candidate]:
        """The same question with the roles changed: is a premise one slip from following?"""
        for choice, models in [f for f in failures if f.choice.used and not f.choice.loose][:1]:
            for index in choice.used[:2]:
                fact = self.line.facts[index]
                is_open = fact.reach <= Reach.NEAR and self.case.spent < self._allowed
                if not (is_open and _reads_as(fact, self.line.notation)):
                    continue
                others = self.case.premises([each for each in choice.used if each != index])
                plainest = [each for each in models if not each.view.notes][-1:] or models
                model = self.case.model(fact.tree, (self.tree, *others), plainest[0].view.is_formal)
                if not (model and model.first) or model.freedom <= 0:
                    continue
                slips = Slips(fact.text, fact.tree, self.line.notation)
                for repair in islice(
                    slips.mending(model, frozenset(), KEYSTROKE if others else COMMON, WORK), 1
                ):
                    if not repeats(repair.tree, self.tree):
                        rule = "slip-in-premise"
                        yield from failing_in(
                            self.case, rule, model, choice.used, [repair], against=index
                        )

    def _in_a_solution(self) -> Iterator[Candidate]:
        """A claimed solution of a differential equation, which no substitution would give."""
        for index in islice(solved_facts(self.case), 2):
            equation = self.line.facts[index].tree
            if len({*map(stem, names(equation))} - {*map(stem, names(self.tree))}) > 1:
                continue
            *_, model = None, *self.case.models(equation, (self.tree,))
            if not (model and model.first) or model.first.agrees:
                continue

            def solves(tree: Node, equation: Node = equation) -> bool:
                is_for_it = tree.args[0] == self.tree.args[0]
                return is_for_it and bool(self.case.holding(equation, (tree,)))

            allowed = min(self.case.spent + CLAIMED_WORK, self._allowed + WORK)
            edits = (e for e in self.slips.common()[:MAX_SOLUTIONS] if self.case.spent < allowed)
            for repair in islice(self.slips.surviving(edits, frozenset(), solves), 1):
                found = failing_in(self.case, "slip", model, (index,), [repair])
                yield from (replace(each, loose_names=0) for each in found)  # they are constants

    def _in_another_reading(self) -> Iterator[Candidate]:
        """A line that would be confirmed only in another reading is mended only there."""
        if len(self.case.choices[0].loose) > 1 or self.case.spent > self._allowed:
            return
        for tree, notation, _ in islice(other_trees(self.case), 2):
            model = self.case.model(tree, (), True)
            if not (model and model.first) or model.first.agrees or self.case.stuck(tree, ()):
                continue
            slips = Slips(self.slips.text, tree, notation)
            for repair in islice(slips.mending(model, frozenset(), KEYSTROKE, WORK), 1):
                yield from failing_in(self.case, "slip", model, (), [repair])
                return

    def _without_a_value(self) -> Iterator[Candidate]:
        """ln 0, or ln ln of what is below 1: only a repair shows that a value was meant."""
        models = [] if self.case.choices[0].loose else list(self.case.models(self.tree, ()))
        if models and not models[-1].is_costly and not any(model.first for model in models):
            for repair in islice(self.slips.mending(models[-1], frozenset(), COMMON, WORK), 1):
                finding = self.case.finding(Verdict.UNDECIDED, RULES["no-value"].reason)
                yield candidate(self.case, "no-value", finding, (), [repair])


def _is_a_namesake(line: Node, premise: Node) -> bool:
    """True if the two give different names the same formula, which is no step."""
    heads = [as_name(tree.args[0]) for tree in (line, premise)]
    return all(heads) and heads[0] != heads[1] and are_alike(line.args[1], premise.args[1])


def _reads_as(fact: Fact, notation: Notation) -> bool:
    """False if a letter has become a function since the fact was read."""
    with suppress(ReadError):
        return read_formula(fact.text, notation) == fact.tree
    return False
