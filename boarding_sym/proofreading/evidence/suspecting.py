"""The second question: what speaks for a typo in an equation that does not follow?"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

from flint import acb

from boarding_sym.proofreading.evidence.case import Case
from boarding_sym.proofreading.evidence.following import solved_facts
from boarding_sym.proofreading.evidence.models import Model, Standing
from boarding_sym.proofreading.evidence.premises import Choice
from boarding_sym.proofreading.evidence.readings import other_readings
from boarding_sym.proofreading.evidence.slips import ANY, COMMON, KEYSTROKE, Slip, Slips
from boarding_sym.proofreading.evidence.transplants import changed_text, differences, is_a_keystroke
from boarding_sym.proofreading.evidence.views import ObjectView
from boarding_sym.proofreading.evidence.weighing import (
    Weight,
    changes_the_left,
    is_a_point,
    is_of_arithmetic,
    is_spelled_out,
    slip_strength,
    states_a_vanishing,
    works_out,
)
from boarding_sym.proofreading.question import Fact, Reach, Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.proofreading.shapes import (
    CALCULUS,
    as_name,
    defined_name,
    is_literal,
    likeness,
    names,
    repeats,
    size,
    stem,
    step_of,
)
from boarding_sym.reading.formula import Notation, ReadError, read_formula, read_with_doubts
from boarding_sym.tree import Node, number
from boarding_sym.verifying.finding import Verdict

TRIED = 4  # choices of premises
MAX_LOOSE = 2
WORK = 100_000  # after which no further choice of premises is searched
SOLUTIONS = 80  # edits of a claimed solution, each of which needs a model of its own
SHORT, LONG = 5, 12  # nodes of a member
WITNESS = 6  # nodes of a line that may speak against its premise
NONE = -9.0  # a strength that no company lifts to an alarm
_OF_REACH = ("argument", "argument-slash", "operand", "derivative", "derivative-sum", "slash")
_ABOUT_PREMISES = ("restated", "odd-member")
_ELEMENTARY = re.compile(
    "a?(sin|cos|tan|cot|sec|csc)h?|exp|log|root|abs|floor|ceiling|max|min|factorial|binomial"
)
_WORDS = (r"\mathrm", r"\text")
_CONSTANTS = frozenset("CcK")  # of integration
_CONSTANT = re.compile(r"\s*[cC](_\w)?\s*(\\right)?\s*($|[)=])")

Failing = Sequence[tuple[Choice, list[Model]]]  # the last of the models is the most exact


class Prosecution:
    """``excuse`` is a reading or a range under which the line turned out to hold."""

    def __init__(self, case: Case) -> None:
        self.case, self.line, self.tree = case, case.line, case.tree
        near = [fact for fact in case.line.facts if fact.reach <= Reach.ADJACENT]
        self.slips = Slips(case.claim.formula, case.tree, case.line.notation, near[:3])
        self.excuse = ""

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
        if self.excuse:
            return
        if not failing:
            yield from self._without_a_value()
        for choice, models in failing[:2]:
            yield from self._without_a_repair(choice, models[-1])
        is_a_definition = defined_name(self.tree) and not self.line.is_inner
        allowed = self.case.spent + WORK * (1 if is_a_definition else 2.5)
        for dearest, choice, model, witness in self._searches(failing):
            if self.case.spent > allowed:
                break
            stuck = self.case.stuck(self.tree, self.case.premises(choice.used))
            mending = self.slips.mending(model, choice.loose, dearest, stuck)
            borne_out = filter(partial(self._holds_afresh, choice, model), islice(mending, 4))
            slips = list(islice(borne_out, self._wanted(model)))
            if slips and (reading := self._as_a_reading(slips[0], self.case.premises(choice.used))):
                self.excuse = f"it holds if {reading}"
                return
            if slips:
                yield from self._by_slip(choice, witness, slips)
                yield from self._in_a_premise(failing)
                return
        yield from self._in_a_premise(failing)
        yield from self._as_a_solution()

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
        for rank, (choice, models) in enumerate(failing):
            is_alone = not choice.used and len(choice.loose) < 2 and not defined_name(self.tree)
            if (rank <= self.line.is_inner and len(choice.used) < 2) or is_alone:
                promising = filter(partial(self._is_promising, choice), models)
                yield from ((ANY, choice, model, models[-1]) for model in promising)

    def _is_promising(self, choice: Choice, model: Model) -> bool:
        """With many premises and loose letters a search is slow, and hardly ever finds a slip."""
        if not choice.used:
            return self.tree.name != "define"
        if self.case.spent > WORK * (1 + self.line.is_inner):
            return False
        if len(choice.used) == 1:
            return len({*map(stem, choice.loose)}) < 2 or size(self.tree) < LONG
        return len(choice.loose) < 2 and not model.view.notes

    def _as_a_reading(self, slip: Slip, premises: Sequence[Node]) -> str:
        """A repair that only spells out what the author may have meant all along."""
        text = self.case.claim.formula
        changes = [change for change, _ in differences(text, (0, len(text)), slip.text)]
        touched = "".join(changed_text(text, slip.text))
        doubts = read_with_doubts(text, self.line.notation).doubts
        is_open = any(doubt.kind in _OF_REACH for doubt in doubts)
        if not touched.strip("() ") and (is_open or _in_calls(slip.tree) < _in_calls(self.tree)):
            return "an operator reaches further, or less far"
        if re.fullmatch(r"I+1+", touched):
            return "I is an identity"
        is_linear = any("transpose" in tree.ops for tree in (self.tree, *premises))
        is_at_a_constant = all(_CONSTANT.match(text, end) for _, end, _ in changes)
        if is_at_a_constant and not is_linear and "antiderivative" not in self.tree.ops:
            return "its constant absorbs the difference"
        gone = names(self.tree) - names(slip.tree)
        is_a_unit = is_literal(slip.tree.args[1]) and any(name.startswith(_WORDS) for name in gone)
        is_a_prefix = re.fullmatch(r"[\s{}]*10\^[-\d{}\s]+", touched)
        return "its units differ" if is_a_unit or is_a_prefix else ""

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
            if premises and len({*map(stem, self.case.stuck(self.tree, premises))}) > 1:
                continue
            is_tight = not premises or len(choice.loose) < MAX_LOOSE or size(self.tree) < LONG
            built = islice(self.case.models(self.tree, premises), 1 + is_tight)
            models = [model for model in built if model.first]
            if not self.case.commutes(self.tree, *premises):
                models = [m for m in models if not (m.view.is_formal and m.standing().holds)]
            standings = [model.standing() for model in models]
            is_partly = Standing.PARTLY in standings and "cases" not in self.tree.ops
            if is_partly or any(standing.holds for standing in standings):
                self.excuse = "it holds on a part of its range, which may be all that is meant"
                return
            for model in models:
                model.turn_to_a_failure()
            if models and models[-1].first:
                reading = next(other_readings(self.line, models[-1], models[-1].first), None)
                self.excuse = f"it holds if {reading}" if reading else self.excuse
                yield choice, models

    def _suspect(
        self,
        rule: str,
        strength: float,
        model: Model,
        used: tuple[int, ...],
        slips: Sequence[Slip] = (),
    ) -> Iterator[Suspicion]:
        if finding := self.case.refutation(model, RULES[rule].reason):
            repairs = tuple(slip.text for slip in slips)
            # With no repair to bear it out, a premise may belong to another example.
            is_firm = rule in _ABOUT_PREMISES or self._is_at_hand(used)
            is_firm = bool(slips) or (is_firm and self._is_familiar)
            yield Suspicion(
                rule, strength, replace(finding, repairs=repairs), used, is_firm=is_firm
            )

    @property
    def _is_familiar(self) -> bool:
        """Outside a handbook, the letter of a special function has many other uses."""
        calls = {node.name for node in self.tree.walk() if node.op == "call"}
        return bool(self.case.claim.handbook) or all(map(_ELEMENTARY.fullmatch, calls))

    def _is_at_hand(self, used: Sequence[int]) -> bool:
        return len(used) < 2 and all(self.line.facts[i].reach <= Reach.ADJACENT for i in used)

    def _without_a_repair(self, choice: Choice, model: Model) -> Iterator[Suspicion]:
        premises, (left, right) = self.case.premises(choice.used), self.tree.args
        if left.name in self.case.setting.definitions and as_name(left) and not choice.used:
            yield from self._suspect("restated", 9, model, ())
        is_derived = min(size(left), size(right)) > 4 or not (choice.loose or choice.used)
        is_plain = is_spelled_out(model, self.tree, *premises)
        has_constants = any(stem(name) in _CONSTANTS for name in choice.loose)
        if any(self.holds_without) and is_derived and is_plain and not has_constants:
            yield from self._suspect(
                "odd-member", 3.2 - 0.7 * len(choice.loose), model, choice.used
            )
        if not is_plain:
            return
        is_closed = self.case.is_closed(choice.used)
        if model.freedom <= 0 and not model.equations:
            rule = "false-calculus" if self.tree.ops & CALCULUS else "false-arithmetic"
            yield from self._suspect(rule, self._as_arithmetic(premises, model), model, choice.used)
        elif choice.loose - (_CONSTANTS if "antiderivative" in self.tree.ops else set()):
            return
        elif self.line.arrow and choice.used == (0,):
            # With letters to spare, or a new value of one name, the arrow may rest on more.
            is_fixed = model.freedom < 1 and premises[0].args[0] != left
            yield from self._suspect("false-step", 3 if is_fixed else 0.3, model, (0,))
        elif _has_unstated_dependence(model):
            return
        elif (
            works_out(self.tree, is_closed)
            and not model.equations
            and all(map(_is_a_formula, premises))
        ):
            doubt = bool(premises) * (1.0 + 1.2 * (size(right) < SHORT))
            yield from self._suspect("false-calculus", 3.4 - doubt, model, choice.used)
        elif min(size(left), size(right)) >= LONG and not model.equations:
            copies = self._copies() if self.line.is_inner else []
            strength = 2 * likeness(left, right) - 0.6 + 0.8 * bool(copies)
            strength += 0.6 * self.line.is_inner
            # A step that puts in a value looks the same.
            is_short = sum(map(size, step_of(left, right))) < LONG
            is_open = is_short or len(premises) > 1 or not is_closed
            strength -= 2.5 * (is_open and not copies)
            yield from self._suspect("broken-chain", strength, model, choice.used, copies)

    def _copies(self) -> list[Slip]:
        """Where the members differ in one place, either may be a miscopy of the other."""
        text, spans = self.case.claim.formula, [side.span or (0, 0) for side in self.tree.args]
        left, right = (text[slice(*span)] for span in spans)
        if [length for _, length in differences(text, spans[0], right)] != [1]:
            return []
        return [Slip(f"{side} = {side}", self.tree, 1, 1) for side in (left, right)]

    def _as_arithmetic(self, premises: Sequence[Node], model: Model) -> float:
        """With values put in, an equation may still be a condition that they fail."""
        left, right = self.tree.args
        if is_literal(left) and is_literal(right) and self.tree.name != "approx":
            return NONE
        sizes = (
            sorted(float(acb(side).abs_upper()) for side in model.first.sides)
            if model.first
            else [0, 0]
        )
        if (is_literal(left) and left in right.args) or 0 < sizes[0] < 1e-9 * sizes[1]:
            return NONE  # a change of unit
        if self.tree.ops & {"prime", "derivative"} and any(map(is_a_point, premises)):
            return NONE
        if self.line.is_inner and left == number(0):
            return NONE  # the end of an equation that the next line goes on to solve
        if not premises:
            return 4
        if right == number(0) or is_literal(left) or as_name(left):
            return -1
        if any(premise.args[0] == left and is_a_point(premise) for premise in premises):
            return -1  # the next example's value
        return 2.3 if all(premise.args[0].args for premise in premises) else 0

    def _by_slip(self, choice: Choice, model: Model, slips: Sequence[Slip]) -> Iterator[Suspicion]:
        best = slips[0]
        used = self.case.fewest(best.tree, choice.used, not model.view.is_formal)
        if used != choice.used:
            models = [m for m in self.case.models(self.tree, self.case.premises(used)) if m.first]
            if not models or models[-1].standing() is not Standing.FAILS:
                return
            known = (each for each in self.case.choices if each.used == used)
            choice, model = next(known, Choice(used, choice.loose)), models[-1]
        copied = [i for i, fact in enumerate(self.line.facts) if repeats(best.tree, fact.tree)]
        if copied and used:
            if size(self.tree.args[0]) < SHORT and best.tree.args[0] != self.tree.args[0]:
                return  # the same formula for another quantity
            strength = slip_strength(best, size(best.tree), choice.loose) - 1.6
            strength -= 2.5 * (best.changes > 1)  # a letter was renamed on purpose
            is_firm = size(best.tree) >= size(self.tree)  # a new part is mostly meant
            for each in self._suspect("restated", strength, model, (copied[0],), slips[:1]):
                yield replace(each, is_firm=is_firm)
            return
        weight = Weight(self.case, choice, model, best)
        for suspicion in self._suspect("slip", weight.strength, model, choice.used, slips):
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
                for slip in islice(slips.mending(model, frozenset(), COMMON), 1):
                    finding = self.case.refutation(model, RULES["slip-in-premise"].reason)
                    content = size(slip.tree) + min(size(slip.tree), size(self.tree) // 2)
                    strength = slip_strength(slip, content, frozenset())
                    strength -= 0.8 + 1.6 * repeats(slip.tree, self.tree)
                    strength -= 1.0 * (not is_a_keystroke(fact.text, slip.text))
                    if finding and is_of_arithmetic(fact.tree, slip):
                        finding = replace(finding, formula=fact.text, repairs=(slip.text,))
                        yield Suspicion("slip-in-premise", strength, finding, choice.used, index)

    def _as_a_solution(self) -> Iterator[Suspicion]:
        """A claimed solution of a differential equation, which no substitution would give."""
        for index in islice(solved_facts(self.case), 2):
            equation = self.line.facts[index].tree
            others = names(equation) - names(self.tree)  # the variable, at most
            if len(others) > 1 or not (_is_differential(equation) or size(self.tree) > 2 * LONG):
                continue
            *_, model = None, *self.case.models(equation, (self.tree,))
            if not (model and model.first) or model.first.agrees:
                continue

            def solves(tree: Node, equation: Node = equation) -> bool:
                return tree.args[0] == self.tree.args[0] and bool(
                    self.case.holding(equation, (tree,))
                )

            allowed = self.case.spent + WORK
            edits = (e for e in self.slips.common(model)[:SOLUTIONS] if self.case.spent < allowed)
            for slip in islice(self.slips.surviving(edits, frozenset(), solves), 1):
                strength = slip_strength(slip, size(slip.tree) + size(equation) // 2, frozenset())
                yield from self._suspect("slip", strength, model, (index,), [slip])


def _has_unstated_dependence(model: Model) -> bool:
    """Nobody differentiates what is constant, so some letter must stand for a function."""
    rates = (n for each in model.relations for n in each.walk() if n.op == "derivative")
    return any(n.args[0].letters and n.args[1].name not in n.args[0].letters for n in rates)


def _is_a_formula(premise: Node) -> bool:
    return bool(defined_name(premise)) and not is_a_point(premise) and "prime" not in premise.ops


def _reads_as(fact: Fact, notation: Notation) -> bool:
    """A letter may have become a function since the fact was read."""
    with suppress(ReadError):
        return read_formula(fact.text, notation) == fact.tree
    return False


def _in_calls(tree: Node) -> int:
    return sum(size(node) for node in tree.walk() if node.op == "call")


def _is_differential(equation: Node) -> bool:
    dotted = any(name.startswith((r"\dot", r"\ddot")) for name in equation.letters)
    return dotted or bool(equation.ops & {"prime", "derivative"})
