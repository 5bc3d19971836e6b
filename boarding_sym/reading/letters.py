"""What a letter stands for: a variable, a constant, a standard function or an unknown one."""

from dataclasses import replace

from boarding_sym.evaluation.functions import BY_LETTER
from boarding_sym.reading.applications import argument_list, differentiated, whole_order
from boarding_sym.reading.expressions import Reader, split
from boarding_sym.reading.layout import Item, Row, walk
from boarding_sym.reading.names import base_name, full_name, is_mark, script, spell, subscript_of
from boarding_sym.reading.notation import Context
from boarding_sym.tree import Node, call, constant, number, symbol

CONSTANTS = {
    "e": ("e", "Euler's number"),
    "i": ("i", "the imaginary unit"),
    r"\gamma": ("gamma", "Euler's constant"),
}
# Authors use these letters for their own functions as often as for the standard ones.
TENTATIVE = frozenset("EFHLPTU")
_FUNCTION_LETTERS = frozenset(["f", "g", "F", "G", "O", "o", r"\varphi", r"\Phi"])
_INDEX_LETTERS = frozenset("jklmnpqrN")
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
        _standard_function(reader, item, name)
        or _unknown_function(reader, item, name)
        or _with_scripts(reader, _value(reader, item, name), item)
    )


def _with_scripts(reader: Reader, value: Node, item: Item) -> Node:
    if item.sup and value.op == "symbol" and _is_label(reader.context, item, value.name):
        value, item = symbol(value.name + script("^", item.sup)), replace(item, sup=None)
    end = (
        item.sub[-1].end
        if item.sub and item.sup
        else item.core_end
        if item.sup and not is_mark(item.sup)
        else item.end
    )
    value = Node(
        value.op, value.args, value.name, None if item.sub and item.sup else (item.start, end)
    )
    return reader.powered(
        value, replace(item, sub=None, sup=None if is_mark(item.sup) else item.sup)
    )


def _is_label(context: Context, item: Item, name: str) -> bool:
    order = whole_order(item.sup or ())
    if order is None:
        return False
    return context.choose(
        "label",
        len(order) == 1,
        f"{name}^{{(n)}} is a name",
        f"{name}^{{(n)}} is a power",
        "drop the brackets of a power",
    )


def _conjugate(reader: Reader) -> Node | None:
    item, context = reader.peek(), reader.context
    if item.kind == "command" and item.text == r"\bar":
        plain = replace(item.rows[0][0], sub=subscript_of(item))
    elif item.sup and spell(item.sup) == "*":
        plain, item = replace(item, sup=None), replace(item, sup=None)
    else:
        return None
    name = full_name(plain) or ""
    known = name in context.notation.complex_letters
    if not known and not (
        name in ("z", "w")
        and context.choose(
            "conjugate",
            False,
            f"the mark on {name} conjugates it",
            f"the mark on {name} makes a new name",
            rf"assume {name} \in \mathbb{{C}}",
        )
    ):
        return None
    reader.take()
    return reader.powered(call("conjugate", symbol(name)), replace(item, sub=None))


def _value(reader: Reader, item: Item, name: str) -> Node:
    context = reader.context
    subscript = subscript_of(item)
    sequence = f"{base_name(item)}_"
    if subscript and not context.is_variable(name):
        indexed = {
            base_name(part) for row in walk(subscript) for part in row if part.kind == "atom"
        }
        is_word = len(subscript) > 2 and all(base_name(part) for part in subscript)
        if sequence in context.notation.functions or (indexed & set(context.bound) and not is_word):
            return Node(
                "apply", tuple(reader.read(row, item) for row in split(subscript, ",")), sequence
            )
    if context.is_variable(name):
        return symbol(name)
    if name == r"\pi":
        return constant("pi")
    if name in CONSTANTS and _is_constant(context, item, name):
        return constant(CONSTANTS[name][0])
    return symbol(name)


def _is_constant(context: Context, item: Item, name: str) -> bool:
    if name in context.notation.constants or item.kind == "text":
        return True
    if name == "i":
        ordered = context.atoms & {"<", ">", r"\le", r"\ge"} and not context.atoms & {"|", "||"}
        likely = not ordered and "i" not in context.indices
    else:
        likely = (
            name == "e" or context.bare <= {name, r"\pi", "e"} or bool(context.atoms & _ANALYSIS)
        )
    meaning = f"{name} is {CONSTANTS[name][1]}"
    advice = f"declare '{name}: constant' or '{name}: variable'"
    return context.choose(f"letter:{name}", likely, meaning, f"{name} is a variable", advice)


def _standard_function(reader: Reader, item: Item, name: str) -> Node | None:
    context, letter, fence = reader.context, base_name(item) or "", reader.peek()
    declared = {name, letter, f"{letter}_"}
    if (
        declared & (context.notation.functions | context.notation.variables)
        or letter in context.bound
    ):
        return None
    subscripts = int(item.sub is not None)
    arguments = len(split(fence.rows[0], ",", ";")) if fence.is_fence("()") else 0
    function = BY_LETTER.get((letter, subscripts, subscripts + arguments))
    if function is None or is_mark(item.sup) or not _means_standard(context, item, name, arguments):
        return None
    values = [reader.read(item.sub, item)] if item.sub else []
    if arguments:
        values += argument_list(reader, reader.take())
    order = whole_order(item.sup or ()) if arguments else None
    times = reader.read(order, item) if order else number(item.primes) if item.primes else 0
    if function.name == "digamma" and isinstance(times, Node):
        value = call("polygamma", times, *values)
    elif function.name == "bernoulli" and context.choose(
        "bernoulli", False, "B_1 is 1/2", "B_1 is -1/2", "write B_n(1)"
    ):
        value = call("bernoulli_polynomial", *values, number(1))
    else:
        value = differentiated(call(function.name, *values), times)
    value = reader.powered(
        value, replace(item, sub=None, primes=0, sup=None if order else item.sup)
    )
    return reader.powered(reader.spanning(item.start, value), fence) if arguments else value


def _means_standard(context: Context, item: Item, name: str, arguments: int) -> bool:
    letter = base_name(item) or ""
    if letter in context.notation.constants:
        return True
    if item.sub and not _is_index(item.sub):
        return False
    indices = {base_name(part) for row in walk(item.sub or ()) for part in row} - {None}
    counted = bool(indices) and indices <= _INDEX_LETTERS | set(context.bound)
    if letter in TENTATIVE:
        likely = counted and not whole_order(item.sup or ()) and letter not in context.bare
    elif arguments:
        likely = name not in context.bare
    else:
        alone = all(other[0] == letter or other in (r"\pi", "e") for other in context.bare)
        likely = letter not in context.bare and (
            counted or (not indices and (alone or bool(context.bound)))
        )
    return context.choose(
        f"standard:{letter}",
        likely,
        f"{letter} is the standard function of that name",
        f"{letter} is the author's own name",
        f"declare '{letter}: standard', '{letter}: function' or '{letter}: variable'",
    )


def _is_index(subscript: Row) -> bool:
    is_word = len(subscript) > 1 and all(base_name(part) for part in subscript)
    return not is_word and not any(
        part.kind == "text" or part.primes or part.is_atom(",", "*") for part in subscript
    )


def _unknown_function(reader: Reader, item: Item, name: str) -> Node | None:
    context, fence = reader.context, reader.peek()
    if not fence.is_fence("()", "[]") or fence.sub or fence.gap == "wide" or not fence.rows[0]:
        return None
    order = whole_order(item.sup or ())
    labelled = name + script("^", item.sup) if item.sup and not is_mark(item.sup) else name
    known = labelled in context.notation.functions
    if not known and not _means_function(context, item, name, fence):
        return None
    times: Node | int = item.primes
    if labelled != name and (known or spell(item.sup or ()) == "-1" or (order and item.sub)):
        name, item = labelled, replace(item, sup=None)
    elif order:
        times, item = reader.read(order, item), replace(item, sup=None)
    value = differentiated(Node("apply", tuple(argument_list(reader, reader.take())), name), times)
    value = reader.powered(
        value, replace(item, sub=None, primes=0, sup=None if is_mark(item.sup) else item.sup)
    )
    return reader.powered(reader.spanning(item.start, value), fence)


def _means_function(context: Context, item: Item, name: str, fence: Item) -> bool:
    if name in context.notation.functions or len(split(fence.rows[0], ",", ";")) > 1:
        return True
    if context.is_variable(name) or name in (r"\pi", "e", "i"):
        return False
    if item.primes or whole_order(item.sup or ()):
        return True
    is_word = name.startswith((r"\mathrm", r"\text", r"\mathbb", r"\mathcal"))
    if fence.text == "[]":
        likely = is_word or name in ("E", "P")
    else:
        likely = is_word or base_name(item) in _FUNCTION_LETTERS or name in context.called
        likely = likely or f"standard:{base_name(item)}" in context.notation.reversed_doubts
        likely = likely and (
            not item.sup or is_mark(item.sup) or base_name(item) in _FUNCTION_LETTERS
        )
    return context.choose(
        f"function:{name}",
        likely and name not in context.bare,
        f"{name} is a function",
        f"{name} multiplies the bracket after it",
        f"declare '{name}: function' or '{name}: variable'",
    )
