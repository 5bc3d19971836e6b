"""The second question: what speaks for a typo in an equation that does not follow?"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

from boarding_sym.proofreading.evidence.meant import meant_all_along
from boarding_sym.proofreading.evidence.readings import other_readings
from boarding_sym.proofreading.evidence.slips import ANY, COMMON, KEYSTROKE, Slip, Slips
from boarding_sym.proofreading.evidence.transplants import is_a_keystroke
from boarding_sym.proofreading.evidence.unrepaired import LONG, SHORT, without_a_repair
from boarding_sym.proofreading.evidence.weighing import (
    Weight,
    changes_the_left,
    is_of_arithmetic,
    slip_strength,
    states_a_vanishing,
)
from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import other_trees, solved_facts
from boarding_sym.proofreading.following.premises import Choice, choices
from boarding_sym.proofreading.following.views import ObjectView
from boarding_sym.proofreading.question import Fact, Reach, Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.semantics.names import CALCULUS, as_name, names, size, stem
from boarding_sym.semantics.shapes import (
    are_alike,
    defined_name,
    is_differential,
    likeness,
    repeats,
)
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.steps.models import Model, Standing

TRIED = 4  # choices of premises
MAX_LOOSE = 2
WORK = 80_000  # after which no further choice of premises is searched
SOLUTIONS = 80  # edits of a claimed solution, each of which needs a model of its own
COPIED = 0.7  # the likeness of two formulas
WITNESS = 6  # nodes of a line that may speak against its premise

Failing = Sequence[tuple[Choice, list[Model]]]  # the last of the models is the most exact


class Prosecution:
    """``excuse`` is a reading or a range under which the line turned out to hold."""

    def __init__(self, case: Case) -> None:
        self.case, self.line, self.tree = case, case.line, case.tree
        near = [fact for fact in case.line.facts if fact.reach <= Reach.ADJACENT]
        self.slips = Slips(case.claim.formula, case.tree, case.line.notation, near[:3])
        self.excuse = ""
        self._is_partly_true = False  # that is no excuse if a keystroke makes it wholly true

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

    def suspicions(self) -> Iterator[Suspicion]:
        """Ever more of them, so that a time limit keeps those found."""
        failing = list(self._failing())
        if self.excuse and not self._is_partly_true:
            return
        if not failing:
            yield from self._without_a_value()
        for choice, models in failing[: 0 if self.excuse else 2]:
            yield from without_a_repair(self.case, choice, models[-1], any(self.holds_without))
        promise = 4 if self.line.is_inner else 0.7 if defined_name(self.tree) else 1.5
        allowed = self.case.spent + WORK * promise
        for dearest, choice, model, witness in self._searches(failing):
            if self.case.spent > allowed * (1 + (dearest == KEYSTROKE)):
                continue
            if self.excuse and dearest > KEYSTROKE:
                return
            premises = self.case.premises(choice.used)
            stuck = self.case.stuck(self.tree, premises)
            mending = self.slips.mending(model, choice.loose, dearest, stuck)
            borne_out = filter(partial(self._holds_afresh, choice, model), islice(mending, 4))
            slips = list(islice(borne_out, self._wanted(model)))
            if slips and (reading := meant_all_along(self.case, slips[0], premises)):
                self.excuse = f"it holds if {reading}"
                return
            if slips and (not self.excuse or self._widens_the_range(model, slips[0])):
                self.excuse = ""
                yield from self._by_slip(choice, witness, slips)
                yield from self._in_a_premise(failing)
                return
        if not self.excuse:
            yield from self._in_a_premise(failing)
            yield from self._as_a_solution()
            yield from self._in_another_reading()

    def _widens_the_range(self, model: Model, slip: Slip) -> bool:
        is_general = model.standing(model.lowered(slip.tree)) is Standing.HOLDS
        return is_general and is_a_keystroke(self.slips.text, slip.text)

    def _holds_afresh(self, choice: Choice, model: Model, slip: Slip) -> bool:
        """On one small instance an edit may hold by chance, or by the kinds of the printed line."""
        is_by_chance = isinstance(model.view, ObjectView)
        return not is_by_chance or bool(
            self.case.holding(slip.tree, self.case.premises(choice.used))
        )

    def _searches(self, failing: Failing) -> Iterator[tuple[float, Choice, Model, Model]]:
        """The dearest edit to try, in which model, and the model that shows the failure best.

        A keystroke is cheap, so it is tried wherever a confirmation was sought.
        """
        for choice, models in failing:
            yield from ((KEYSTROKE, choice, model, models[-1]) for model in models)
        for choice, models in failing:
            promising = filter(partial(self._is_promising, choice), models)
            yield from ((COMMON, choice, model, models[-1]) for model in promising)
        for choice in self.case.choices:
            if not any(choice is each for each, _ in failing):
                models = [m for m in self.case.built(choice) if m.first and not m.first.agrees]
                yield from ((KEYSTROKE, choice, model, models[-1]) for model in models)
        yield from self._with_another_name()
        for rank, (choice, models) in enumerate(failing):
            is_alone = not choice.used and len(choice.loose) < 2 and not defined_name(self.tree)
            if (rank <= self.line.is_inner and len(choice.used) < 2) or is_alone:
                promising = filter(partial(self._is_promising, choice), models)
                yield from ((ANY, choice, model, models[-1]) for model in promising)

    def _with_another_name(self) -> Iterator[tuple[float, Choice, Model, Model]]:
        """A keystroke in a subscript makes a new name, which hides the premises of the true one."""
        known = frozenset().union(*(names(fact.tree) for fact in self.line.facts))
        strays = names(self.tree.args[1]) - names(self.tree.args[0]) - known
        for tree in self.slips.renamings(strays, known):
            for choice in [each for each in choices(tree, self.line.facts)[1:4] if not each.loose]:
                model = self.case.model(self.tree, self.case.premises(choice.used), True)
                if model and model.first and not model.first.agrees:
                    yield (
                        KEYSTROKE,
                        Choice(choice.used, names(self.tree) - names(tree)),
                        model,
                        model,
                    )

    def _in_another_reading(self) -> Iterator[Suspicion]:
        """A line that would be confirmed only in another reading is mended only there."""
        if len(self.case.choices[0].loose) > 1 or size(self.tree) > 5 * LONG:
            return
        for tree, notation, _ in islice(other_trees(self.case), 2):
            model = self.case.model(tree, (), True)
            if not (model and model.first) or model.first.agrees or self.case.stuck(tree, ()):
                continue
            slips = Slips(self.slips.text, tree, notation).mending(model, frozenset(), KEYSTROKE)
            for slip in slips:
                if is_a_keystroke(self.slips.text, slip.text) and model.freedom > 0:
                    strength = slip_strength(slip, size(tree), frozenset())
                    for each in self.case.suspect("slip", strength, model, (), [slip.text]):
                        yield replace(each, is_firm=False, is_keystroke=True)
                    return

    def _is_promising(self, choice: Choice, model: Model) -> bool:
        """With many premises and loose letters a search is slow, and hardly ever finds a slip."""
        if not choice.used:
            return self.tree.name != "define"
        if self.case.spent > WORK * (1 + self.line.is_inner):
            return False
        if len(choice.used) == 1:
            return len({*map(stem, choice.loose)}) < 2 or size(self.tree) < LONG
        return len(choice.loose) < 2 and not model.view.notes

    def _without_a_value(self) -> Iterator[Suspicion]:
        """ln 0, or ln ln of what is below 1: only a repair shows that a value was meant."""
        models = list(self.case.models(self.tree, ()))
        if not models or self.case.choices[0].loose or models[-1].is_costly:
            return
        if any(model.first for model in models):
            return
        for slip in islice(self.slips.mending(models[-1], frozenset(), COMMON), 1):
            finding = self.case.finding(Verdict.UNDECIDED, RULES["no-value"].reason)
            strength = slip_strength(slip, size(slip.tree), frozenset()) + 1.2
            yield Suspicion("no-value", strength, replace(finding, repairs=(slip.text,)))

    def _wanted(self, model: Model) -> int:
        return 1 if model.is_costly or size(self.tree) > 40 else 3

    def _failing(self) -> Iterator[tuple[Choice, list[Model]]]:
        """The likeliest choices of premises, with the models in which the line fails throughout."""
        is_open = self.line.is_inner or self.line.bypasses[1] or self.tree.ops & CALCULUS
        likely = (
            c for c in self.case.choices if len(c.loose) <= MAX_LOOSE + bool(is_open and not c.used)
        )
        for choice in sorted(islice(likely, TRIED), key=lambda each: len(each.loose)):
            premises = self.case.premises(choice.used)
            if any(_defines_anew(self.tree, premise) for premise in premises):
                continue
            if premises and len({*map(stem, self.case.stuck(self.tree, premises))}) > 1:
                continue
            is_tight = not premises or len(choice.loose) < MAX_LOOSE or size(self.tree) < LONG
            built = islice(self.case.models(self.tree, premises), 1 + is_tight)
            models = [model for model in built if model.first]
            if not self.case.commutes(self.tree, *premises):
                models = [m for m in models if not (m.view.is_formal and m.standing().holds)]
            standings = [model.standing() for model in models]
            is_partly = Standing.PARTLY in standings and "cases" not in self.tree.ops
            holds = any(standing.holds for standing in standings)
            for model in models:
                model.turn_to_a_failure()
            if is_partly or holds:
                self._is_partly_true = not (holds or self.excuse)
                self.excuse = "it holds on a part of its range, which may be all that is meant"
                yield choice, models
                return
            if models and models[-1].first:
                reading = next(other_readings(self.line, models[-1], models[-1].first), None)
                self.excuse = f"it holds if {reading}" if reading else self.excuse
                yield choice, models

    def _by_slip(self, choice: Choice, model: Model, slips: Sequence[Slip]) -> Iterator[Suspicion]:
        best = slips[0]
        used = self.case.fewest(best.tree, choice.used, not model.view.is_formal)
        if used != choice.used:
            models = [m for m in self.case.models(self.tree, self.case.premises(used)) if m.first]
            if not models or models[-1].standing() is not Standing.FAILS:
                return
            known = (each for each in self.case.choices if each.used == used)
            choice, model = next(known, Choice(used, choice.loose)), models[-1]
        if any(_is_its_twin(best.tree, premise) for premise in self.case.premises(used)):
            return
        copied = [i for i, fact in enumerate(self.line.facts) if repeats(best.tree, fact.tree)]
        if copied and used:
            if size(self.tree.args[0]) < SHORT and best.tree.args[0] != self.tree.args[0]:
                return  # the same formula for another quantity
            strength = slip_strength(best, size(best.tree), choice.loose) - 1.6
            strength -= 2.5 * (best.changes > 1)  # a letter was renamed on purpose
            is_firm = size(best.tree) >= size(self.tree)  # a new part is mostly meant
            for each in self.case.suspect("restated", strength, model, (copied[0],), [best.text]):
                yield replace(each, is_firm=is_firm)
            return
        weight = Weight(self.case, choice, model, best)
        repairs = [slip.text for slip in slips]
        for suspicion in self.case.suspect("slip", weight.strength, model, choice.used, repairs):
            yield replace(
                suspicion,
                is_firm=weight.is_firm,
                is_keystroke=weight.is_keystroke,
                blames_the_left=all(changes_the_left(self.tree, slip.tree) for slip in slips),
            )

    def _in_a_premise(self, failing: Failing) -> Iterator[Suspicion]:
        """The same question with the roles changed: is a premise one slip from following?"""
        if size(self.tree) < WITNESS:
            return
        for choice, models in [pair for pair in failing if pair[0].used and not pair[0].loose][:1]:
            for index in choice.used[:2]:
                fact = self.line.facts[index]
                if fact.reach > Reach.NEAR or states_a_vanishing(fact.tree):
                    continue
                if self.case.spent > 2 * WORK or not _reads_as(fact, self.line.notation):
                    continue
                others = self.case.premises([each for each in choice.used if each != index])
                plainest = [each for each in models if not each.view.notes][-1:] or models
                is_formal = plainest[0].view.is_formal
                model = self.case.model(fact.tree, (self.tree, *others), is_formal)
                if not (model and model.first) or model.freedom <= 0:
                    continue
                slips = Slips(fact.text, fact.tree, self.line.notation)
                dearest = KEYSTROKE if others else COMMON
                for slip in islice(slips.mending(model, frozenset(), dearest), 1):
                    finding = self.case.refutation(model, RULES["slip-in-premise"].reason)
                    content = size(slip.tree) + min(size(slip.tree), size(self.tree) // 2)
                    strength = slip_strength(slip, content, frozenset())
                    strength -= 0.8 + 1.6 * repeats(slip.tree, self.tree)
                    strength -= 1.0 * (not is_a_keystroke(fact.text, slip.text))
                    if finding is not None and is_of_arithmetic(fact.tree, slip):
                        finding = replace(finding, formula=fact.text, repairs=(slip.text,))
                        yield Suspicion("slip-in-premise", strength, finding, choice.used, index)

    def _as_a_solution(self) -> Iterator[Suspicion]:
        """A claimed solution of a differential equation, which no substitution would give."""
        for index in islice(solved_facts(self.case), 2):
            equation = self.line.facts[index].tree
            others = {*map(stem, names(equation))} - {*map(stem, names(self.tree))}  # a variable
            is_open = is_differential(equation) or size(self.tree) > 2 * LONG  # to any slip
            if len(others) > 1 or not (is_open or names(self.tree.args[1])):
                continue
            *_, model = None, *self.case.models(equation, (self.tree,))
            if not (model and model.first) or model.first.agrees:
                continue

            def solves(tree: Node, equation: Node = equation) -> bool:
                return tree.args[0] == self.tree.args[0] and bool(
                    self.case.holding(equation, (tree,))
                )

            allowed = self.case.spent + WORK
            tried = self.slips.common(model) if is_open else self.slips.keystrokes
            edits = (edit for edit in tried[:SOLUTIONS] if self.case.spent < allowed)
            for slip in islice(self.slips.surviving(edits, frozenset(), solves), 1):
                strength = slip_strength(slip, size(slip.tree) + size(equation) // 2, frozenset())
                is_keystroke = is_a_keystroke(self.slips.text, slip.text)
                for each in self.case.suspect("slip", strength, model, (index,), [slip.text]):
                    yield replace(each, is_firm=is_open, is_keystroke=is_keystroke)


def _defines_anew(line: Node, premise: Node) -> bool:
    """After :=, a name owes nothing to an older formula for it, unless that was copied."""
    is_a_rival = line.name == "define" and defined_name(line) == defined_name(premise)
    return is_a_rival and likeness(line.args[1], premise.args[1]) < COPIED


def _is_its_twin(line: Node, premise: Node) -> bool:
    """Whether two names have the same formula, as x and y of a curve never do."""
    heads = [as_name(tree.args[0]) for tree in (line, premise)]
    return all(heads) and heads[0] != heads[1] and are_alike(line.args[1], premise.args[1])


def _reads_as(fact: Fact, notation: Notation) -> bool:
    """A letter may have become a function since the fact was read."""
    with suppress(ReadError):
        return read_formula(fact.text, notation) == fact.tree
    return False
