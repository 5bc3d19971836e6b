"""Repairs that only spell out what the author may have meant all along."""

import re
from collections.abc import Sequence

from boarding_sym.proofreading.evidence.slips import Slip
from boarding_sym.proofreading.evidence.transplants import changed_text, differences
from boarding_sym.proofreading.following.case import Case
from boarding_sym.reading.formula import read_with_doubts
from boarding_sym.semantics.names import is_literal, names, size
from boarding_sym.tree import Node

_OF_REACH = ("argument", "argument-slash", "operand", "derivative", "derivative-sum", "slash")
_WORDS = (r"\mathrm", r"\text")
_CONSTANT = re.compile(r"\s*([cC])(_\w)?\s*(\\right)?\s*($|[)=])")


def meant_all_along(case: Case, slip: Slip, premises: Sequence[Node]) -> str:
    """The reading that the repair amounts to; empty if it is a true change."""
    text, tree = case.claim.formula, case.tree
    touched = "".join(changed_text(text, slip.text))
    doubts = read_with_doubts(text, case.line.notation).doubts
    is_open = any(doubt.kind in _OF_REACH for doubt in doubts)
    if not touched.strip("() ") and (is_open or _in_calls(slip.tree) < _in_calls(tree)):
        return "an operator reaches further, or less far"
    if re.fullmatch(r"I+1+", touched):
        return "I is an identity"
    is_linear = any("transpose" in each.ops for each in (tree, *premises))
    if not is_linear and "antiderivative" not in tree.ops and _is_at_a_constant(case, slip):
        return "its constant absorbs the difference"
    gone = names(tree) - names(slip.tree)
    is_a_unit = is_literal(slip.tree.args[1]) and any(name.startswith(_WORDS) for name in gone)
    is_a_prefix = re.fullmatch(r"[\s{}]*10\^[-\d{}\s]+", touched)
    return "its units differ" if is_a_unit or is_a_prefix else ""


def _is_at_a_constant(case: Case, slip: Slip) -> bool:
    """A constant of integration ends a sum, and no side has its letter twice."""
    text = case.claim.formula
    changes = differences(text, (0, len(text)), slip.text)
    constants = [_CONSTANT.match(text, end) for (_, end, _), _ in changes]
    return all(
        found and sum(node.name.partition("_")[0] == found[1] for node in side.walk()) < 2
        for found in constants
        for side in case.tree.args
    )


def _in_calls(tree: Node) -> int:
    return sum(size(node) for node in tree.walk() if node.op == "call")
