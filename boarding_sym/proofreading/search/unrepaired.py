"""The rules under which a failing equation is a candidate though no repair is known."""

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.premises import Choice
from boarding_sym.proofreading.question import Reach
from boarding_sym.proofreading.search.candidates import constants_of, is_spelled_out
from boarding_sym.semantics.names import CALCULUS, as_name, is_literal
from boarding_sym.semantics.shapes import works_out
from boarding_sym.tree import relation
from boarding_sym.verifying.steps.models import Model


def rule_without_a_repair(case: Case, choice: Choice, model: Model, is_bypassed: bool) -> str:
    """Returns the rule, or an empty string. ``is_bypassed`` if the chain holds without a member.

    With no repair to bear the reading out, the line must be spelled out in full, and claimed.
    """
    tree, line, (left, right) = case.tree, case.line, case.tree.args
    is_at_hand = case.is_at_hand(choice)
    is_cited = any(line.facts[index].reach is Reach.CITED for index in choice.used)
    if not (line.statement.role.is_claimed or line.is_inner or is_cited or is_at_hand):
        return ""
    if is_bypassed and not (any(map(is_literal, tree.args)) or all(map(as_name, tree.args))):
        return "odd-member"
    if not is_spelled_out(model, tree, *case.premises(choice.used)):
        return ""
    if model.freedom <= 0 and not model.equations:
        is_computed = tree.name == "approx" or not all(
            is_literal(s) or as_name(s) for s in tree.args
        )
        rule = "false-calculus" if tree.ops & CALCULUS else "false-arithmetic"
        return rule if is_computed else ""
    if choice.loose - constants_of(tree):
        return ""
    if not model.equations and (works_out(tree) or works_out(relation(right, "=", left))):
        return "false-calculus"
    if line.is_inner:
        return "" if model.equations else "broken-chain"
    return "false-step" if is_at_hand or is_cited else ""
