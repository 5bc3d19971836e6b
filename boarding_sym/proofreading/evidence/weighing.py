"""How much a repair says: is it the author's slip undone, or a coincidence?"""

import math
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from flint import acb

from boarding_sym.evaluation.values import Value
from boarding_sym.proofreading.evidence.slips import COMMON, KEYSTROKE, Slip
from boarding_sym.proofreading.evidence.transplants import changed_text, differences, is_a_keystroke
from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.premises import Choice
from boarding_sym.proofreading.question import Reach
from boarding_sym.semantics.names import CALCULUS, is_literal, names, size, stem
from boarding_sym.semantics.shapes import are_alike, defined_name, step_of
from boarding_sym.tree import Node, constant, is_bold, number, relation, subtract
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.steps.models import Model

SHORT = 16  # nodes of a line
RARE, RAREST = 1.37, 1.6  # costs of edits that mend more right lines than wrong ones
_UNREAD = ("tuple", "opaque")  # [a, b] and its like have many meanings


class Weight:
    """Of a slip that makes a line follow from one choice of premises."""

    def __init__(self, case: Case, choice: Choice, model: Model, slip: Slip) -> None:
        self.case, self.choice, self.model, self.slip = case, choice, model, slip
        self.printed, self.mended, self.premises = case.tree, slip.tree, case.premises(choice.used)
        self.is_plain = is_spelled_out(model, self.printed, *self.premises)
        self.gone = names(self.printed) - names(self.mended)
        recent = (fact.tree for fact in case.line.facts if fact.reach < Reach.FAR)
        self.is_gone_known = any(self.gone & names(tree) for tree in recent)

    @cached_property
    def strength(self) -> float:
        own = size(self.mended)
        if not (self.is_keystroke and self.is_plain):
            # A short step may be a law that the reader knows, however much is carried along.
            steps = (self._step, step_of(*self.mended.args))
            own = min(own, 1 + 4 * max(sum(map(size, step)) for step in steps) // 3)
        content = own + min(own, sum(map(size, self.premises)) // 2)
        strength = slip_strength(self.slip, content, self.choice.loose)
        strength += 0.6 * works_out(self.mended)
        if not self.premises:
            strength += 0.5 + 0.9 * (self.slip.cost <= COMMON and self._multiplies_out())
        strength += self.is_keystroke * (0.8 if self._change[1].isdigit() else 1.2)
        doubts = (self._coincidence, self._other_step, self._unknown_law, self._other_case)
        return strength - sum(doubt() for doubt in doubts)

    @cached_property
    def _step(self) -> list[Node]:
        return step_of(*self.printed.args)

    @cached_property
    def _change(self) -> tuple[str, str]:
        return changed_text(self.case.claim.formula, self.slip.text)

    @property
    def _may_hold_by_chance(self) -> bool:
        """On a small instance, a name that nothing accounts for may drop out."""
        kept = names(self.printed).union(*map(names, self.premises)) - self.gone
        return not self.model.view.is_formal and bool(self.choice.loose & kept)

    @cached_property
    def is_keystroke(self) -> bool:
        """Few such edits are tried, and a misreading is hardly ever undone by one."""
        return self._is_hard_to_hit and is_a_keystroke(self.case.claim.formula, self.slip.text)

    @cached_property
    def _is_hard_to_hit(self) -> bool:
        """Any two small numbers are one slip apart, but not two functions or irrational values."""
        if self.model.freedom > 0:
            return True
        if size(self.printed) >= SHORT and self.printed.name == "=":
            with suppress(*FAULTS):
                mended = self.model.probe(self.model.lowered(self.mended), 0)
                if mended and not _is_a_simple_fraction(mended.sides[0]):
                    return True
        return self._rearranges()

    @property
    def is_firm(self) -> bool:
        """Unknown objects may have properties that nobody states, and so seldom make an error."""
        is_exact = self.is_plain or (
            is_of_arithmetic(self.printed, self.slip) and not self.premises
        )
        values = [tree for tree in self.premises if is_a_point(tree) and defined_name(tree)]
        is_exact &= len(self.premises) < 3 and not values
        is_exact &= self.slip.cost <= COMMON and self.printed.ops.isdisjoint(_UNREAD)
        is_exact &= self.is_plain or self.is_keystroke
        is_exact &= not (self.premises and self._may_hold_by_chance)
        bars = (node for node in self.printed.walk() if node.name == "abs")
        is_exact &= not any("apply" in node.ops for node in bars)  # the prose knows its sign
        is_swap = all(text.strip() in names(self.printed) for text in self._change)
        is_exact &= not is_swap or bool(self.gone or self.premises or self.case.line.is_inner)
        is_announced = self.case.line.arrow or (self.is_keystroke and size(self.printed) > SHORT)
        is_exact &= not self.premises or (bool(is_announced) and not self._is_remote)
        return is_exact and self.strength > 1 and not self.is_gone_known

    def _multiplies_out(self) -> bool:
        """A bracket multiplied out, in plain numbers. As a condition it would have no point."""
        left, right = self.printed.args
        products = (node for node in self.mended.walk() if node.op in ("mul", "pow"))
        is_bracketed = any(arg.op == "add" for node in products for arg in node.args)
        is_plain = self.case.is_algebra(self.printed) and names(self.mended) == names(self.printed)
        return is_plain and is_bracketed and bool(names(left)) and names(left) == names(right)

    def _coincidence(self) -> float:
        if not self._is_hard_to_hit:
            return 2.5
        if not self.premises and size(self.mended) < 2 * SHORT and self._respells():
            return 2.5
        is_cheap = states_a_vanishing(self.printed) and not self.is_plain
        is_far_fetched = self.slip.cost > COMMON and not self.is_plain and bool(self.choice.loose)
        drops_a_stray = works_out(self.mended) and self.gone and self._keeps_the_ranges
        is_rare = self.slip.cost > RARE and not drops_a_stray
        is_zeroed = self.mended.args[1] == number(0) and is_literal(self.printed.args[1])
        is_zeroed &= self.printed.args[1] != number(0) and self.model.freedom > 0
        is_a_system = len(self.premises) > 1 and any(map(is_literal, self.printed.args))
        return (
            0.6 * self.slip.is_by_instances
            + 2.6 * is_cheap
            + 1.2 * is_far_fetched
            + 1.4 * is_rare
            + 2.0 * (self.slip.cost > RAREST)
            + 0.8 * is_a_system
            + 3.0 * (bool(self.premises) and is_zeroed)
        )

    @property
    def _keeps_the_ranges(self) -> bool:
        before, after = (
            [node.args[1:] for node in tree.walk() if node.bound]
            for tree in (self.printed, self.mended)
        )
        return before == after

    def _unknown_law(self) -> float:
        """An edit that takes out what the model does not understand has only hidden the step."""
        is_endless = constant("infinity") in self.printed.walk()
        if is_endless and not (self._keeps_the_ranges or self.is_plain):
            return 5  # where an unknown vanishes is not in the formula
        is_a_sum = not self.printed.ops.isdisjoint(("sum", "product", "sum_over", "product_over"))
        if is_a_sum and "apply" in self.printed.ops and not self._keeps_the_ranges:
            return 3.4  # an unknown term may vanish at the end of its range
        if any({"opaque", "transpose"} <= premise.ops for premise in self.premises):
            return 3.4  # an operator on a ket is not its own adjoint, as a number would be
        parts = [node for part in self._step for node in part.walk()]
        is_guessed = not self.premises and any(node.name.endswith("dependent") for node in parts)
        given = {node for premise in self.premises for node in premise.walk()}
        given |= {node.args[0] for node in parts if node.op == "probability"}  # A, B is an event
        is_lawless = any(_has_laws_of_its_own(node) for node in parts if node not in given)
        if (is_guessed or is_lawless) and {*"".join(self._change)} - {*"+- "}:
            return 3.4
        if self.is_keystroke:
            return 0
        left, right = self.printed.args
        drops_a_stray = self.gone and self.choice.loose and not self.is_gone_known
        takes_out = size(self.mended) < size(self.printed) and not drops_a_stray
        is_hiding = takes_out or (self.slip.cost > KEYSTROKE and not self._keeps_the_ranges)
        is_a_symmetry = left.op == right.op and left.op in ("apply", "operator", *_UNREAD)
        is_restored = _frame(self.printed) < _frame(self.mended)
        is_moved = not (self.gone or is_restored or is_of_arithmetic(self.printed, self.slip))
        return max(3.4 * is_hiding, 1.3 * is_moved) * (not self.is_plain) + 1.0 * is_a_symmetry

    @property
    def _is_remote(self) -> bool:
        reaches = [self.case.line.facts[index].reach for index in self.choice.used]
        return bool(reaches) and min(reaches) >= Reach.NEAR

    def _other_case(self) -> float:
        """A near copy of a line from further back is mostly the next example, or another case."""
        text, line = self.case.claim.formula, self.case.line
        used = [line.facts[index] for index in self.choice.used]
        is_a_copy = any(len(differences(text, (0, len(text)), fact.text)) <= 2 for fact in used)
        heads = [premise.args[0] for premise in self.premises]
        is_anew = {*heads} == {self.printed.args[0]} and not line.is_inner
        is_listed = is_anew and (is_a_copy or len(used) > 1)
        if is_listed and not (line.wording.derivation or line.arrow or line.bypasses[1]):
            return 2.0  # one of several values that are on offer
        return (0.7 if self.is_keystroke else 1.8) * (self._is_remote and (is_a_copy or is_anew))

    def _respells(self) -> bool:
        """Whether the mended sides are one term in two spellings, as u' and du/dx are."""
        formal = self.case.model(self.mended, (), True)
        return bool(formal and all(are_alike(*each.args) for each in formal.relations))

    def _rearranges(self) -> bool:
        """Whether the line is its one premise with terms moved, and not only true at its root."""
        if len(self.premises) != 1 or not names(self.mended):
            return False
        ours, (first, second) = subtract(*self.mended.args), self.premises[0].args
        gaps = (subtract(first, second), subtract(second, first))
        return any(self.case.holding(relation(ours, "=", gap), ()) for gap in gaps)

    def _other_step(self) -> float:
        """How likely the repair undoes a step that the author takes, such as putting in a value."""
        gone, loose, printed = self.gone, self.choice.loose, self.printed
        bound = {v.name for tree in self.premises for node in tree.walk() for v in node.bound}
        is_kin = any(stem(a).lower() == stem(b).lower() for a in gone for b in names(self.mended))
        has_value = self.is_gone_known and (bool(self.premises) or not printed.ops & CALCULUS)
        is_renaming = bool(gone) and self.slip.changes > 1
        is_captured = bool(self.premises) and _bound_uses(self.mended) < _bound_uses(printed)
        is_known = any(_is_a_value(node) and node.name in loose for node in printed.walk())
        is_short = bool(loose) and size(printed) < SHORT and self.case.line.is_inner
        old, new = self._change
        is_put_in = new.strip(r"\cdot ").isdigit() and old.strip() in names(printed)
        products = (node for node in printed.args[1].walk() if node.op == "mul")
        is_put_in |= not self.is_keystroke and any(number(0) in node.args for node in products)
        is_eliminated = gone & names(printed.args[0]) and (
            self.is_gone_known or self.case.line.is_inner
        )
        is_at_a_point = any(
            fact.reach > Reach.ADJACENT or number(0) in fact.tree.args
            for fact in (self.case.line.facts[index] for index in self.choice.used)
            if defined_name(fact.tree) and size(fact.tree) < 4
        )
        is_merging = not gone and _unknowns(self.mended) < _unknowns(printed)
        return (
            2.5 * bool(is_put_in or is_eliminated)
            + 2.0 * ((is_at_a_point or is_merging) and not self.is_keystroke)
            + 1.2 * is_kin
            + 0.6 * has_value
            + 1.5 * is_renaming
            + 1.5 * (has_value and len(loose) > 1 and not self.is_plain)
            + 2.0 * (is_captured + is_known)
            + 1.0 * is_short
            + 3.7 * self._spreads_a_loose_name()
            - 1.2 * bool(gone & bound)  # no step lets a variable of integration out
        )

    def _spreads_a_loose_name(self) -> bool:
        """Other than as one plain factor, which is often dropped."""
        loose, trees = self.choice.loose, (self.printed, self.mended)
        before, after = (Counter(node.name for node in tree.walk()) for tree in trees)
        spread = [name for name in sorted(loose) if after[name] > before[name] > 0]
        if not spread or any(after[name] < before[name] for name in loose):
            return False
        old, new = (text.strip() for text in self._change)
        if new in spread and all(old in names(side) for side in self.mended.args):
            return False  # nobody puts a value in for only some uses of a letter
        is_a_factor = size(self.mended) <= size(self.printed) + 2 and not before - after
        is_a_factor &= self.slip.text.count("frac") == self.case.claim.formula.count("frac")
        return not (is_a_factor and self.is_plain) or "{" in stem(spread[0])


def _is_a_simple_fraction(value: Value) -> bool:
    near = Fraction(min(float(abs(acb(value)).mid()), 1e15))
    return abs(near - near.limit_denominator(1000)) <= 1e-12 * near


def _has_laws_of_its_own(node: Node) -> bool:
    """A pairing, a product of spaces or a size may obey what the formula does not show."""
    if node.op == "operator" and node.name in ("kron", "circ", "cross"):
        return not all(map(is_bold, node.letters))
    if node.op == "apply":
        return any(arg.op == "element" for arg in node.args)  # an indicator
    return node.op in _UNREAD or (node.name == "abs" and "apply" in node.ops)


def changes_the_left(printed: Node, mended: Node) -> bool:
    """Other than by a factor or a sign, which could as well stand on the right."""

    def factors(side: Node) -> set[Node]:
        if side.op in ("neg", "mul"):
            return set().union(*map(factors, side.args))
        return {side}

    return not factors(printed.args[0]) <= factors(mended.args[0])


def is_spelled_out(model: Model, *trees: Node) -> bool:
    """Whether the model is the formulas themselves, with no term unknown and no kind guessed."""
    is_exact = not model.view.is_formal or not any(tree.ops & CALCULUS for tree in trees)
    letters = (name for each in model.relations for name in each.letters)
    is_exact &= not any(tree.ops.intersection(_UNREAD) for tree in trees)
    return is_exact and not model.view.notes and all(model.view.shown(n) == n for n in letters)


def is_a_point(premise: Node) -> bool:
    """Such as x = 2, which may hold for one example only."""
    return not all(map(names, premise.args))


def states_a_vanishing(line: Node) -> bool:
    """One term is said to be zero, as many an edit would make it on a small instance."""
    return number(0) in line.args and not any(side.op == "add" for side in line.args)


def slip_strength(slip: Slip, content: int, loose: frozenset[str]) -> float:
    """A long line is seldom one edit from a consequence by chance, and a rare edit more often."""
    return min(3.6, 1.6 * math.log2(content / 7)) - 1.5 * (slip.cost - 1) - 0.35 * len(loose)


def is_of_arithmetic(printed: Node, slip: Slip) -> bool:
    """An index, a range, a transpose or an order may be right by a symmetry or a convention."""
    return _frame(printed) == _frame(slip.tree) and not are_alike(printed, slip.tree)


def _frame(tree: Node) -> Counter[object]:
    terms = (n for n in tree.walk() if n.op in ("apply", "transpose") or n.bound)
    return Counter(term.args[1:] if term.bound else term for term in terms)


def _unknowns(tree: Node) -> set[Node]:
    return {node for node in tree.walk() if node.op == "apply"}


def _is_a_value(node: Node) -> bool:
    """Such as f(0), which the reader may know from far back."""
    return node.op == "apply" and any(map(is_literal, node.args))


def _bound_uses(tree: Node) -> int:
    return sum(
        part in node.bound for node in tree.walk() if node.bound for part in node.args[0].walk()
    )


def works_out(equation: Node) -> bool:
    left, right = equation.args
    if left.op == "differential":
        counts = (
            sum(a.op == "differential" for a in node.args)
            for node in right.walk()
            if node.op == "mul"
        )
        return "differential" in right.ops and max(counts, default=1) < 2  # two make an area
    if left.name == "primes" and left.args[0].op == "apply" and left.args[0].args[1:]:
        return False  # with several arguments, the prime makes another function
    primed = {node.args[0].name for node in left.walk() if node.op == "prime"}
    if primed & right.letters or any("_" in name for name in primed):
        return False  # a differential equation; and c'_k is as often a new sequence
    if not left.ops & (CALCULUS | {"prime"}) or left.op == right.op in CALCULUS:
        return False  # the same operation on both sides may be applied to an equation
    operators = (node for node in left.walk() if node.op in CALCULUS or node.op == "prime")
    outside = left.letters - frozenset().union(*(node.letters for node in operators))
    # A factor of an integral or a sum is carried along, unless it also stands for the value.
    is_carried = left.op == "mul" and left.ops & (CALCULUS | {"prime"}) <= {"integral", "sum"}
    ours, theirs = ([n.name for n in side.walk() if n.name in outside] for side in equation.args)
    is_covered = not outside or (is_carried and sorted(ours) == sorted(theirs))
    return is_covered and (bool(right.letters) or not left.letters)
