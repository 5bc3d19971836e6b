"""Evaluation at a point or between two limits, written with a bar or a bracket."""

from collections.abc import Callable

from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import full_name
from boarding_sym.reading.notation import Context
from boarding_sym.reading.rows import names_variable, total, value_part
from boarding_sym.tree import Node, symbol

Read = Callable[[Row, Item], Node]

_USUAL_VARIABLES = ("x", "t", "u", "y", r"\theta", "r", "s", "z", "v", "w")


def evaluated(body: Node, bracket: Item, read: Read, context: Context) -> Node:
    """The body at the bracket's subscript, or between its two scripts."""
    if _varies_with(body, bracket, read):
        inner = -1 if body.op == "mul" else 0
        parts = list(body.args)
        parts[inner] = evaluated(parts[inner], bracket, read, context)
        return body.with_args(*parts)
    variable = _variable(body, bracket, read, context)
    lower, *upper = (Node("at", (body, variable, end)) for end in _ends(bracket, read))
    return Node("add", (upper[0], Node("neg", (lower,))), "between") if upper else lower


def _varies_with(body: Node, bracket: Item, read: Read) -> bool:
    """In lim_c F(x)|_1^c the bar stands under the limit, since it uses its variable."""
    if body.op in ("mul", "neg"):
        return _varies_with(body.args[-1], bracket, read)
    is_binder = body.op in ("limit", "sum")
    return is_binder and any(body.args[1].name in end.letters for end in _ends(bracket, read))


def reach_of_bar(terms: list[Node], bar: Item, read: Read, context: Context) -> int:
    """The first term that a bare bar covers. One that lacks its variable would only cancel."""
    variable = _variable(total(terms), bar, read, context)
    first = last = len(terms) - 1
    for index in reversed(range(last)):
        if terms[index].ops & {"integral", "at"}:
            break
        first = index if variable.name in terms[index].letters else first
    return first if first < last and context.choose("bar", True) else last


def has_variable(body: Node, context: Context) -> bool:
    """Whether a bar that names no variable has one to set. In f|_a and (m/V)|_0 it has not."""
    is_formula = not body.ops <= {"symbol", "neg", "mul", "div"}
    return is_formula and not body.letters.isdisjoint((*context.differentials, *_USUAL_VARIABLES))


def _ends(bracket: Item, read: Read) -> list[Node]:
    return [read(value_part(row), bracket) for row in (bracket.sub, bracket.sup) if row]


def _variable(body: Node, bracket: Item, read: Read, context: Context) -> Node:
    if bracket.sub and names_variable(bracket.sub):
        return symbol(full_name(bracket.sub[0]) or "")
    letters = (
        body.letters.difference(*(end.letters for end in _ends(bracket, read))) or body.letters
    )
    ranked = (*context.differentials, *_USUAL_VARIABLES, *sorted(letters))
    first, *others = list(dict.fromkeys(name for name in ranked if name in letters)) or ["x"]
    if others and not context.choose("evaluated", True, first, others[0]):
        return symbol(others[0])
    return symbol(first)
