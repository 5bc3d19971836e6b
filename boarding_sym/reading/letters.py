"""What a letter stands for: a variable, a constant, a standard function or an unknown one."""

from dataclasses import replace
from fractions import Fraction

from boarding_sym.reading.applications import differentiated
from boarding_sym.reading.conditionals import read_operands
from boarding_sym.reading.entries import has_bound_index, read_entry, read_square_entry
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Unfamiliar
from boarding_sym.reading.layout import Item, Row, walk
from boarding_sym.reading.names import (
    base_name,
    bracketed_order,
    full_name,
    is_mark,
    letters_in,
    power_of,
    script,
    spell,
    subscript_of,
)
from boarding_sym.reading.notation import Context
from boarding_sym.reading.opaque import opaque
from boarding_sym.reading.rows import (
    around_bar,
    names_variable,
    product,
    split,
)
from boarding_sym.reading.special.letters import applied, standard_function
from boarding_sym.reading.transposes import primes_transpose
from boarding_sym.tree import Node, call, constant, is_bold, number, subtract, symbol, without_dots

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
_FUNCTION_LETTERS = frozenset(["f", "g", "F", "G", "O", "o", r"\varphi", r"\Phi", r"\Delta"])
_ANALYSIS = frozenset(
    [r"\psi", r"\Gamma", r"\zeta", r"\ln", r"\log", r"\sum", r"\int", r"\lim", "H"]
)


def read_letter(reader: Reader) -> Node | None:
    item = reader.peek()
    name = full_name(item)
    if name is None:
        return None
    if conjugate := _conjugate(reader):
        return conjugate
    reader.take()
    return (
        standard_function(reader, item, name)
        or read_square_entry(reader, item, name)
        or _unknown_function(reader, item, name)
        or read_name(reader, item)
    )


def read_name(reader: Reader, item: Item) -> Node:
    """A letter with its scripts, where it is applied to nothing."""
    context, name, subscript = reader.context, full_name(item) or "", subscript_of(item)
    is_free = not context.is_variable(name) or has_bound_index(context, subscript or ())
    is_delta = is_free and base_name(item) == r"\delta"
    if is_delta and subscript and (kronecker := _kronecker(reader, item, subscript)):
        return _with_scripts(reader, kronecker, item)
    if entry := read_entry(reader, item):
        value, rest = entry
        span = None if rest.sup else (item.start, item.end)
        return reader.powered(replace(value, span=span), rest)
    if item.is_operator and len(item.text) > 1 and not context.is_variable(name):
        return opaque((item,), context)
    if context.in_event and item.text == r"\bar" and not item.scripted:
        return Node("complement", (reader.read(item.rows[0], item),))
    return _with_scripts(reader, _value(context, item, name), item)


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


def _value(context: Context, item: Item, name: str) -> Node:
    if context.is_variable(name):
        return symbol(name)
    if name == r"\pi":
        return constant("pi")
    if name in _CONSTANTS and _is_constant(context, item, name):
        return _CONSTANTS[name]
    return symbol(name)


def _kronecker(reader: Reader, item: Item, subscript: Row) -> Node | None:
    """If the subscript is a pair of indices, of which one at least occurs elsewhere."""
    rows = split(subscript, ",")
    rows = [(part,) for part in subscript] if len(rows) == 1 else rows
    elsewhere = {name for name in letters_in(subscript) if reader.context.counts[name] > 1}
    if len(rows) != 2 or not elsewhere or not reader.context.choose("kronecker", True):
        return None
    equal = Node("relation", tuple(reader.read(row, item) for row in rows), "=")
    return Node("cases", (number(1), equal, number(0), Node("and")))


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
    order, power = bracketed_order(item), power_of(item)
    labelled = name + script("^", power) if power else name
    known = labelled in context.notation.functions
    is_bracketed = fence.is_fence("()", "[]") or (item.is_operator and fence.is_fence(r"\{\}"))
    if is_bracketed:
        if fence.sub or fence.gap == "wide" or not fence.rows[0]:
            return _opaque_application(reader, item)
        if not known and not _means_function(context, item, name, fence):
            return None
        if _multiplies(context, item, name, fence):
            return None
    elif not _takes_bare_operand(reader, item, name):
        return None
    times: Node | int = item.primes
    indices, bound = list[Node](), replace(item, primes=0, sup=item.sup if order else None)
    if item.sub and has_bound_index(context, (*item.sub, *(order or ()))) and not known:
        entry = read_entry(reader, bound if not is_mark(item.sup) else replace(item, primes=0))
        if entry:
            name, indices = entry[0].name.removesuffix("_"), list(entry[0].args)
            item = replace(item, sup=None) if order and not entry[1].sup else item
            order, power = bracketed_order(item), power_of(item)
    if power and (known or spell(power) == "-1" or (order and (item.sub or is_bold(name)))):
        name, item = name + script("^", power), replace(item, sup=None)
    elif order:
        times, item = reader.read(order, item), replace(item, sup=None)
    arguments = read_operands(reader, reader.take()) if is_bracketed else [_bare_operand(reader)]
    plain, dots = without_dots(name)
    if dots and not times and len(arguments) == 1 and name not in context.notation.functions:
        name, times = plain, dots
    if indices:
        name += f"({',' * (len(arguments) - 1)})_"
    if times and arguments[-1].op == "given":
        raise Unfamiliar("the derivative of a conditional density is not understood", fence.start)
    application = Node("apply", (*indices, *arguments), name)
    return applied(
        reader, differentiated(application, times), item, fence if is_bracketed else None
    )


def _opaque_application(reader: Reader, item: Item) -> Node | None:
    """f(x)_i is an entry of a value, and the bracket no rising factorial."""
    fence = reader.peek()
    is_function = item.is_operator or base_name(item) in _FUNCTION_LETTERS
    is_entry = fence.sub and not fence.sup and not names_variable(fence.sub)
    if not (is_function and is_entry) or full_name(item) in reader.context.bare:
        return None
    return opaque((item, reader.take()), reader.context)


def _takes_bare_operand(reader: Reader, item: Item, name: str) -> bool:
    """An operator's name does, and a short upright word may, as in \\mathrm{sn}\\,u."""
    if item.kind != "text" or len(item.text) < 2 or not reader.starts_factor(symbol(name)):
        return False
    following = reader.peek()
    if item.is_operator:
        return True
    is_short = item.text.isalpha() and item.text.islower() and len(item.text) <= 4
    if not is_short or following.kind == "text" or reader.context.is_variable(name):
        return False
    return base_name(following) is not None and reader.context.choose("function", True, name)


def _bare_operand(reader: Reader) -> Node:
    factors = [reader.factor()]
    while (
        factors[-1].op == "number"
        and base_name(reader.peek())
        and reader.starts_factor(factors[-1])
    ):
        factors.append(reader.factor())
    return product(factors)


def _multiplies(context: Context, item: Item, name: str, fence: Item) -> bool:
    r"""A function may stand for its value, and then u(\partial_x v) and u'(1 + u) are products."""
    inside, functions = fence.rows[0], context.notation.functions | {name}
    is_sure = name in context.notation.functions or item.primes  # others have a doubt already
    if not is_sure or len(split(inside, ",", ";", r"\|")) > 1 or around_bar(inside):
        return False
    parts = [part for row in walk(inside) for part in row]
    values = functions & context.bare
    has_value = any(full_name(part) in values for part in parts)
    has_rate = any(_is_a_rate(part, functions) for part in parts)
    is_compound = len(parts) > 1
    if not (has_rate or (name in values and (has_value or is_compound))):
        return False
    likely = name in values and (has_rate or (has_value and is_compound))
    return not context.choose("bracket", not likely, name, spell(inside))


def _is_a_rate(item: Item, functions: frozenset[str]) -> bool:
    is_quotient = item.text == r"\frac" and all(row and row[0].text == "d" for row in item.rows)
    is_primed = bool(item.primes) and full_name(item) in functions
    return is_quotient or is_primed or item.is_atom(r"\partial", r"\nabla")


def _means_function(context: Context, item: Item, name: str, fence: Item) -> bool:
    inside = fence.rows[0]
    is_listed = len(split(inside, ",", ";", r"\|")) > 1 or around_bar(inside)
    if name in context.notation.functions or (is_listed and not fence.sup):
        return True
    if name == r"\pi" and name in context.called - context.bare and not fence.sup:
        return context.choose("function", False, name)  # it may count primes, or be a distribution
    if context.is_variable(name) or name in (r"\pi", "e", "i"):
        return False
    if is_listed or (item.is_operator and len(item.text) > 1):
        return True
    if (item.primes and not primes_transpose(context)) or bracketed_order(item):
        return not context.is_vector(name) or len(inside) == 1 or name in context.called
    if spell(inside) == "t" and rf"\dot{{{name}}}" in context.counts:
        return context.choose("function", True, name)
    is_word = name.startswith((r"\mathrm", r"\text", r"\mathbb", r"\mathcal"))
    is_own = f"standard:{base_name(item)}" in context.notation.reversed_doubts
    if fence.text == "[]":
        likely = is_word or name in ("E", "P")
    else:
        used_as_one = is_word or is_own or name in context.called
        is_power = power_of(item) and not (is_word and item.kind == "text")
        is_square = len(inside) == 1 and spell(power_of(item) or ()).isdigit()
        likely = base_name(item) in _FUNCTION_LETTERS or (
            used_as_one and (is_square or not is_power)
        )
    return context.choose("function", likely and name not in context.bare, name)
