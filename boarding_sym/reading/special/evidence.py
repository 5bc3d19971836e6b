"""How sure it is that a notation means a special function, and which one."""

from collections.abc import Sequence
from functools import cache

from boarding_sym.evaluation.functions import FUNCTIONS, NEGATIVE, Function
from boarding_sym.evaluation.functions.entry import Reach
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.layout import Item
from boarding_sym.reading.names import base_name
from boarding_sym.reading.notation import Context
from boarding_sym.tree import Node, call, constant, number

# Authors use these letters for their own functions as often as for the standard ones.
TENTATIVE = frozenset("EFHLPTU")


def is_dlmf(context: Context) -> bool:
    return context.notation.handbook == "dlmf"


def is_declared(context: Context, item: Item) -> bool:
    """``P: standard`` covers every use of the letter; ``P_n: standard`` those with a subscript."""
    letter, declared = base_name(item), context.notation.constants
    stems = {name.partition("_")[0] for name in declared if "_" in name}
    return letter in declared or (bool(item.sub) and letter in stems)


def count_present(context: Context, symbols: str) -> int:
    """``S(`` asks for an S before a bracket."""
    return sum(
        symbol[:-1] in context.called
        if symbol.endswith("(")
        else symbol in context.atoms or symbol in context.counts
        for symbol in symbols.split()
    )


def has_sized_brackets(fence: Item | None) -> bool:
    r"""The DLMF sets the arguments of its functions in \left( \right), and of local ones not."""
    return bool(fence and fence.rows[0] and fence.rows[0][0].start - fence.start >= len(r"\left("))


def sizes_other_brackets(context: Context) -> bool:
    """Whether a function with a subscript has such brackets, as in the DLMF's own source."""
    return any(
        (item.sub or item.kind == "group") and fence.is_fence("()") and has_sized_brackets(fence)
        for item, fence in context.neighbours
    )


def likeliest(context: Context, rivals: Sequence[Function]) -> Function:
    """Of functions that share a notation. The others are recorded as doubts."""
    best = max(
        rivals,
        key=lambda f: 3 * count_present(context, f.company) + count_present(context, f.hints),
    )
    chosen = best
    for rival in rivals:
        if (
            rival.reach is Reach.CHAPTER
            and rival.company
            and not count_present(context, rival.company)
        ):
            continue
        senses = (f.sense or "the usual function" for f in (rival, best))
        if rival is not best and context.choose("meaning", False, *senses):
            chosen = rival
    return chosen


def called(context: Context, function: Function, arguments: Sequence[Node]) -> Node:
    """The call, and a doubt if it may mean another branch than the principal one."""
    is_on_a_sheet = any(map(_winds, arguments)) and _is_branched(function.name)
    if function.multivalued or is_on_a_sheet or any(map(_names_a_bank, arguments)):
        context.choose("branch", True)
    return call(function.name, *arguments)


def _names_a_bank(argument: Node) -> bool:
    """Handbooks write x + i0 and x - i0 for the two sides of a cut."""
    zero, unit = number(0), constant("i")
    return any(node.op == "mul" and {*node.args} == {zero, unit} for node in argument.walk())


def _winds(argument: Node) -> bool:
    """Handbooks write z e^{2 pi i} for the point above z on the next sheet."""
    if argument.op in ("mul", "div", "neg"):
        return any(map(_winds, argument.args))
    is_exponential = argument.name == "exp" or argument.args[:1] == (constant("e"),)
    return is_exponential and {constant("pi"), constant("i")} <= set(argument.args[-1].walk())


@cache
def _is_branched(name: str) -> bool:
    function = FUNCTIONS[name]
    if function.cuts == NEGATIVE or function.regular or name == "root":
        return not name.startswith(("hyper_", "regularized_"))
    return bool(function.formula) and any(
        _is_branched(node.name) if node.op == "call" else _is_root(node)
        for node in tree_of(function.formula).walk()
    )


def _is_root(node: Node) -> bool:
    return node.op == "pow" and bool(node.args[0].letters) and node.args[1].op != "number"


def is_guess(doubt: Doubt) -> bool:
    """Whether a formula was read in a way that may confirm it, but is too unsure to refute it."""
    if doubt.kind == "standard":
        return doubt.answer and doubt.name in TENTATIVE
    return doubt.kind in ("branch", "unknown") or (
        doubt.kind in ("special", "local") and doubt.answer
    )
