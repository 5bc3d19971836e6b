"""What speaks against a failing equation though no repair is known."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import acb

from boarding_sym.proofreading.evidence.transplants import differences
from boarding_sym.proofreading.evidence.weighing import is_a_point, is_spelled_out, works_out
from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.premises import Choice
from boarding_sym.proofreading.question import Reach, Suspicion
from boarding_sym.semantics.names import (
    ARITHMETIC,
    CALCULUS,
    as_name,
    is_literal,
    names,
    size,
    stem,
)
from boarding_sym.semantics.shapes import defined_name, likeness, step_of
from boarding_sym.tree import Node, number
from boarding_sym.verifying.steps.models import Model

SHORT, LONG = 5, 12  # nodes of a member
NONE = -9.0  # a strength that no company lifts to an alarm
_ELEMENTARY = re.compile(
    "a?(sin|cos|tan|cot|sec|csc)h?|exp|log|root|abs|floor|ceiling|max|min|factorial|binomial"
)
_CONSTANTS = frozenset("CcK")  # of integration


def without_a_repair(
    case: Case, choice: Choice, model: Model, is_bypassed: bool
) -> Iterator[Suspicion]:
    """``is_bypassed`` if the chain holds without one of the link's members."""
    # With no repair to bear it out, a premise may belong to another example.
    is_at_hand = len(choice.used) < 2 and all(
        case.line.facts[index].reach <= Reach.ADJACENT for index in choice.used
    )
    is_plain = is_spelled_out(model, case.tree, *case.premises(choice.used))
    for rule, strength, repairs in _cases(case, choice, model, is_bypassed, is_plain):
        is_firm = rule in ("restated", "odd-member") or (is_at_hand and is_plain)
        is_firm &= not _is_a_near_miss(case.tree, model)
        for suspicion in case.suspect(rule, strength, model, choice.used, repairs):
            yield replace(suspicion, is_firm=bool(repairs) or (is_firm and _is_familiar(case)))


def _is_a_near_miss(tree: Node, model: Model) -> bool:
    """In 1370 * 40, which is about 5.46e4, the author may have kept more digits of an input."""
    inputs = (node.name for node in tree.args[0].walk() if node.op == "number")
    is_round = any(len(digits) > 2 and digits.endswith("0") for digits in inputs)
    left, right = map(acb, model.first.sides) if model.first else (acb(0), acb(1))
    return tree.name == "approx" and is_round and bool(abs(left - right) < abs(right) / 200)


def _is_familiar(case: Case) -> bool:
    """Outside a handbook, the letter of a special function has many other uses."""
    calls = {node.name for node in case.tree.walk() if node.op == "call"}
    return bool(case.claim.handbook) or all(map(_ELEMENTARY.fullmatch, calls))


def _cases(
    case: Case, choice: Choice, model: Model, is_bypassed: bool, is_plain: bool
) -> Iterator[tuple[str, float, list[str]]]:
    """Each rule that applies, with its strength and any repairs."""
    tree, line, premises = case.tree, case.line, case.premises(choice.used)
    left, right = tree.args
    if left.name in case.setting.definitions and as_name(left) and not choice.used:
        yield "restated", 9, []
    if not is_plain:
        if not choice.loose and _differentiates_a_definition(tree, premises, model):
            yield "false-calculus", 2.4, []
        return
    is_derived = min(size(left), size(right)) > 4 or not (choice.loose or choice.used)
    if is_bypassed and is_derived and not any(stem(name) in _CONSTANTS for name in choice.loose):
        yield "odd-member", 3.2 - 0.7 * len(choice.loose), []
    if model.freedom <= 0 and not model.equations:
        rule = "false-calculus" if tree.ops & CALCULUS else "false-arithmetic"
        yield rule, _as_arithmetic(case, premises, model), []
    elif choice.loose - (_CONSTANTS if "antiderivative" in tree.ops else set()):
        return
    elif line.arrow and choice.used == (0,):
        # With letters to spare, or a new value of one name, the arrow may rest on more.
        is_fixed = model.freedom < 1 and premises[0].args[0] != left
        yield "false-step", 3 if is_fixed else 0.3, []
    elif model.equations or _has_unstated_dependence(model):
        return
    elif left.op == "prime" and as_name(left.args[0]) and not premises:
        return  # the prime makes a new name
    elif works_out(tree) and all(map(_is_a_formula, premises)):
        yield "false-calculus", 3.4 - bool(premises) * (1.0 + 1.2 * (size(right) < SHORT)), []
    elif not premises and _is_a_sum_in_closed_form(tree):
        yield "false-calculus", 2.2, []
    elif min(size(left), size(right)) >= LONG:
        copies = _copies(case) if line.is_inner else []
        strength = 2 * likeness(left, right) - 0.6 + 0.8 * bool(copies) + 0.6 * line.is_inner
        # A step that puts in a value looks the same.
        is_short = sum(map(size, step_of(left, right))) < LONG
        is_open = is_short or len(premises) > 1 or not case.is_closed(choice.used)
        yield "broken-chain", strength - 2.5 * (is_open and not copies), copies


def _is_a_sum_in_closed_form(tree: Node) -> bool:
    """With the closed form on the left, where a definition would have a name."""
    left, right = tree.args
    is_a_formula = bool(left.args and left.letters) and left.ops <= ARITHMETIC
    return is_a_formula and right.op == "sum" and left.letters == right.letters


def _differentiates_a_definition(tree: Node, premises: Sequence[Node], model: Model) -> bool:
    """g'(x) from g(x), both in terms of the same unknown functions of x."""
    left, right = tree.args
    if left.op != "derivative" or len(premises) != 1 or model.view.is_formal or model.equations:
        return False
    head, body = premises[0].args
    unknowns = (node for side in (body, right) for node in side.walk() if node.op == "apply")
    is_explicit = all(node.args == head.args == left.args[1:2] for node in unknowns)
    is_alike = names(body) == names(right) and size(right) >= LONG
    return left.args[0] == head and is_explicit and is_alike and "apply" in right.ops


def _copies(case: Case) -> list[str]:
    """Where the members differ in one place, either may be a miscopy of the other."""
    text, spans = case.claim.formula, [side.span or (0, 0) for side in case.tree.args]
    left, right = (text[slice(*span)] for span in spans)
    if [length for _, length in differences(text, spans[0], right)] != [1]:
        return []
    return [f"{side} = {side}" for side in (left, right)]


def _as_arithmetic(case: Case, premises: Sequence[Node], model: Model) -> float:
    """With values put in, an equation may still be a condition that they fail."""
    left, right = case.tree.args
    if is_literal(left) and is_literal(right) and case.tree.name != "approx":
        return NONE
    sides = model.first.sides if model.first else (0, 0)
    least, most = sorted(float(acb(side).abs_upper()) for side in sides)
    if (is_literal(left) and left in right.args) or 0 < least < 1e-9 * most:
        return NONE  # a change of unit
    if case.tree.ops & {"prime", "derivative"} and any(map(is_a_point, premises)):
        return NONE
    if case.line.is_inner and left == number(0):
        return NONE  # the end of an equation that the next line goes on to solve
    if not premises:
        return 4
    if right == number(0) or is_literal(left) or as_name(left):
        return -1
    if any(premise.args[0] == left and is_a_point(premise) for premise in premises):
        return -1  # the next example's value
    return 2.3 if all(premise.args[0].args for premise in premises) else 0


def _has_unstated_dependence(model: Model) -> bool:
    """Nobody differentiates what is constant, so some letter must stand for a function."""
    rates = (n for each in model.relations for n in each.walk() if n.op == "derivative")
    return any(n.args[0].letters and n.args[1].name not in n.args[0].letters for n in rates)


def _is_a_formula(premise: Node) -> bool:
    return bool(defined_name(premise)) and not is_a_point(premise) and "prime" not in premise.ops
