"""What a letter stands for: a variable, a constant, a standard function or an unknown one."""

from dataclasses import replace
from fractions import Fraction

from boarding_sym.reading.applications import argument_list, differentiated
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import (
    base_name,
    bracketed_order,
    full_name,
    power_of,
    script,
    spell,
    subscript_of,
)
from boarding_sym.reading.notation import Context
from boarding_sym.reading.rows import (
    split,
)
from boarding_sym.reading.special.letters import applied, is_word, letters_of, standard_function
from boarding_sym.reading.tokens import ReadError
from boarding_sym.tree import Node, call, constant, number, subtract, symbol

_GOLDEN_RATIO = Node(
    "div", (Node("add", (number(1), call("root", number(5), number(2)))), number(2))
)
_TRIGAMMA_QUARTER = call("polygamma", number(1), number(Fraction(1, 4)))
_CONSTANTS = {
    "e": constant("e"),
    "i": constant("i"),
    r"\gamma": constant("gamma"),
    "j": constant("i"),
    r"\varphi": _GOLDEN_RATIO,
    r"\phi": _GOLDEN_RATIO,
    "G": Node(
        "div", (subtract(_TRIGAMMA_QUARTER, Node("pow", (constant("pi"), number(2)))), number(8))
    ),
}
_FUNCTION_LETTERS = frozenset(["f", "g", "F", "G", "O", "o", r"\varphi", r"\Phi"])
_ANALYSIS = frozenset(
    [r"\psi", r"\Gamma", r"\zeta", r"\ln", r"\log", r"\sum", r"\int", r"\lim", "H"]
)


def read_letter(reader: Reader) -> Node | None:
    item = reader.peek()
    name = full_name(item)
    if name is None:
        return None
    if item.kind == "text" and name == "d":
        raise ReadError("this differential belongs to no integral or derivative", item.start)
    if conjugate := _conjugate(reader):
        return conjugate
    reader.take()
    return (
        standard_function(reader, item, name)
        or _unknown_function(reader, item, name)
        or _with_scripts(reader, _value(reader, item, name), item)
    )


def _with_scripts(reader: Reader, value: Node, item: Item) -> Node:
    order = bracketed_order(item)
    if (
        order
        and value.op == "symbol"
        and reader.context.choose("label", len(order) == 1, value.name)
    ):
        value, item = symbol(value.name + script("^", item.sup or ())), replace(item, sup=None)
    power = power_of(item)
    if not (power and item.sub):  # the name in x_1^2 has no span of its own
        value = replace(value, span=(item.start, item.core_end if power else item.end))
    return reader.powered(value, replace(item, sub=None, sup=power))


def _conjugate(reader: Reader) -> Node | None:
    item, context = reader.peek(), reader.context
    if item.kind == "command" and item.text == r"\bar":
        plain = replace(item.rows[0][0], sub=subscript_of(item))
    elif item.sup and spell(item.sup) == "*":
        plain = item = replace(item, sup=None)
    else:
        return None
    name = full_name(plain) or ""
    is_complex = name in context.notation.complex_letters
    if not (is_complex or (name in ("z", "w") and context.choose("conjugate", False, name))):
        return None
    reader.take()
    return reader.powered(call("conjugate", symbol(name)), replace(item, sub=None))


def _value(reader: Reader, item: Item, name: str) -> Node:
    context, subscript, sequence = reader.context, subscript_of(item), f"{base_name(item)}_"
    # An assumption such as x_i > 0 does not make x_i one number throughout a sum over i.
    if context.is_variable(name) and not (subscript and _has_bound_index(context, subscript)):
        return symbol(name)
    if (
        base_name(item) == r"\delta"
        and subscript
        and (kronecker := _kronecker(reader, item, subscript))
    ):
        return kronecker
    if subscript and (
        sequence in context.notation.functions or _has_bound_index(context, subscript)
    ):
        return Node(
            "apply", tuple(reader.read(row, item) for row in split(subscript, ",")), sequence
        )
    if name == r"\pi":
        return constant("pi")
    if name in _CONSTANTS and _is_constant(context, item, name):
        return _CONSTANTS[name]
    return symbol(name)


def _kronecker(reader: Reader, item: Item, subscript: Row) -> Node | None:
    """If the subscript is a pair of indices, of which one at least occurs elsewhere."""
    rows = split(subscript, ",")
    rows = [(part,) for part in subscript] if len(rows) == 1 else rows
    elsewhere = {name for name in letters_of(subscript) if reader.context.counts[name] > 1}
    if len(rows) != 2 or not elsewhere or not reader.context.choose("kronecker", True):
        return None
    equal = Node("relation", tuple(reader.read(row, item) for row in rows), "=")
    return Node("cases", (number(1), equal, number(0), Node("and")))


def _has_bound_index(context: Context, subscript: Row) -> bool:
    is_label = any(item.kind == "text" for item in subscript) or is_word(subscript, 3)
    return not is_label and not letters_of(subscript).isdisjoint(context.bound)


def _is_constant(context: Context, item: Item, name: str) -> bool:
    if name in context.notation.constants or (item.kind == "text" and name in "ei"):
        return True
    if name not in ("e", "i", r"\gamma"):
        dummies = {*context.indices, *context.differentials}
        # A real constant for a letter could make anything hold, so it must be the only letter.
        if name != "j" and not context.bare - dummies <= {name, r"\pi", "e"}:
            return False
        likely = False
    elif name == "i":
        is_ordered = context.atoms & {"<", ">", r"\le", r"\ge"} and not context.atoms & {"|", "||"}
        likely = not is_ordered and "i" not in context.indices
    else:
        is_alone = context.bare <= {name, r"\pi", "e"}
        likely = name == "e" or is_alone or bool(context.atoms & _ANALYSIS)
    return context.choose("letter", likely, name)


def _unknown_function(reader: Reader, item: Item, name: str) -> Node | None:
    context, fence = reader.context, reader.peek()
    takes_operand = item.is_operator and len(item.text) > 1 and reader.starts_factor(symbol(name))
    if takes_operand and not fence.is_fence("()", "[]"):
        return applied(reader, Node("apply", (reader.factor(),), name), item, None)
    if not fence.is_fence("()", "[]") or fence.sub or fence.gap == "wide" or not fence.rows[0]:
        return None
    order, power = bracketed_order(item), power_of(item)
    labelled = name + script("^", power) if power else name
    known = labelled in context.notation.functions
    if not known and not _means_function(context, item, name, fence):
        return None
    times: Node | int = item.primes
    if power and (known or spell(power) == "-1" or (order and item.sub)):
        name, item = labelled, replace(item, sup=None)
    elif order:
        times, item = reader.read(order, item), replace(item, sup=None)
    application = Node("apply", tuple(argument_list(reader, reader.take())), name)
    return applied(reader, differentiated(application, times), item, fence)


def _means_function(context: Context, item: Item, name: str, fence: Item) -> bool:
    if name in context.notation.functions or len(split(fence.rows[0], ",", ";")) > 1:
        return True
    if name == r"\pi" and name in context.called - context.bare and not fence.sup:
        return context.choose("function", False, name)  # it may count primes, or be a distribution
    if context.is_variable(name) or name in (r"\pi", "e", "i"):
        return False
    if item.primes or bracketed_order(item):
        return True
    is_named = name.startswith((r"\mathrm", r"\text", r"\mathbb", r"\mathcal"))
    is_own = f"standard:{base_name(item)}" in context.notation.reversed_doubts
    if fence.text == "[]":
        likely = is_named or name in ("E", "P")
    else:
        used_as_one = is_named or is_own or name in context.called
        likely = base_name(item) in _FUNCTION_LETTERS or (used_as_one and not power_of(item))
    return context.choose("function", likely and name not in context.bare, name)
