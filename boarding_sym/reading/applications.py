"""Named functions, and where their arguments end."""

from dataclasses import replace

from boarding_sym.evaluation.functions import BY_LETTER, BY_WORD, FUNCTIONS, Function
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Unfamiliar
from boarding_sym.reading.layout import Item, walk
from boarding_sym.reading.names import base_name, full_name, spell
from boarding_sym.reading.rows import (
    product,
    split,
    start_of,
)
from boarding_sym.reading.special.evidence import called, is_dlmf
from boarding_sym.tree import Node, call, constant, fresh_symbol, number, subtract


def read_named_function(reader: Reader) -> Node | None:
    head = reader.peek()
    function = _function_of(head)
    if function is None:
        return None
    reader.take()
    if function.inverse and head.sup and spell(head.sup) == "-1":
        function, head = FUNCTIONS[function.inverse], replace(head, sup=None)
    indices = [reader.read(head.sub, head)] if head.sub else []
    if len(indices) != function.subscripts and function.name != "log":
        raise Unfamiliar(f"the subscript of {head.text} is not understood", head.start)
    order: int | Node = head.primes
    if head.sup and len(head.sup) == 1 and head.sup[0].is_fence("()") and not head.primes:
        order, head = reader.read(head.sup, head), replace(head, sup=None)
    arguments, closer = _arguments(reader, function)
    if function.name in ("max", "min", "gcd", "lcm") and len(arguments) > 1:
        value = arguments[0]
        for argument in arguments[1:]:
            value = call(function.name, value, argument)
    elif len(arguments) != function.arity - function.subscripts:
        raise Unfamiliar(f"{head.text} has the wrong number of arguments", head.start)
    elif function.name == "log":
        value = _logarithm(
            reader,
            head,
            differentiated(called(reader.context, function, arguments), order),
            indices,
        )
    else:
        value = differentiated(called(reader.context, function, indices + arguments), order)
        value = _by_convention(reader, value)
    if head.sup and spell(head.sup) == "-1":
        raise Unfamiliar(f"the inverse of {head.text} is not known", head.start)
    value = reader.powered(value, replace(head, sub=None, primes=0))
    return reader.powered(reader.spanning(head.start, value), closer) if closer else value


def _function_of(item: Item) -> Function | None:
    return BY_WORD.get(item.text[1:]) if item.kind == "atom" and item.text[0] == "\\" else None


def differentiated(application: Node, order: int | Node) -> Node:
    """The derivative that primes on a function's name mean: mostly in the last argument."""
    if not order:
        return application
    place = FUNCTIONS[application.name].variable if application.op == "call" else -1
    others = list(application.args)
    point = others.pop(place)
    times = number(order) if isinstance(order, int) else order
    if point.op == "symbol" and not any(point.name in arg.letters for arg in (*others, times)):
        return Node("derivative", (application, point, times), "primes")
    dummy = fresh_symbol(application.letters | times.letters)
    others.insert(place % len(application.args), dummy)
    return Node(
        "at", (Node("derivative", (application.with_args(*others), dummy, times)), dummy, point)
    )


def _logarithm(reader: Reader, head: Item, value: Node, bases: list[Node]) -> Node:
    if not bases and head.text == r"\lg":
        bases = [number(2 if reader.context.choose("lg", True) else 10)]
    elif not bases and head.text == r"\log":
        bases = [number(base) for base in (10, 2) if reader.context.choose("log", False, str(base))]
    return Node("div", (value, call("log", bases[0]))) if bases else value


def _by_convention(reader: Reader, value: Node) -> Node:
    """Calculus texts give three inverse functions other ranges than the handbooks do."""
    disputed = value.name in ("acot", "asec", "acsc") and not is_dlmf(reader.context)
    if not (disputed and reader.context.choose("range", False, "arc" + value.name[1:])):
        return value
    (x,), half_pi = value.args, Node("div", (constant("pi"), number(2)))
    if value.name == "acot":
        return subtract(half_pi, call("atan", x))
    twice_if_negative = subtract(number(1), Node("div", (call("abs", x), x)))
    return Node(
        "add", (call(value.name, call("abs", x)), Node("mul", (half_pi, twice_if_negative)))
    )


def argument_list(reader: Reader, fence: Item) -> list[Node]:
    return [reader.read(row, fence) for row in split(fence.rows[0], ",", ";")]


def _arguments(reader: Reader, function: Function) -> tuple[list[Node], Item | None]:
    """The arguments, and the bracket whose scripts apply to the function's value."""
    item = reader.peek()
    if not item.is_fence("()", "[]", r"\{\}"):
        return [unbracketed_argument(reader, function)], None
    if function.name == "log" and _takes_its_postfix(reader):
        return [reader.factor()], None
    if _is_multiple_angle(reader, function):
        return [product([reader.factor(), reader.factor()])], None
    return argument_list(reader, reader.take()), item


def unbracketed_argument(reader: Reader, function: Function) -> Node:
    if reader.peek().kind == "group":
        return reader.factor()
    return reader.signed(lambda: _bare_argument(reader, function))


def _takes_its_postfix(reader: Reader) -> bool:
    """ln(n+1)! and ln(a/b)^2 are logarithms of the whole, but ln(x)^2 is a square."""
    fence = reader.peek()
    is_compound = len(walk(fence.rows[0])) > 1 or len(fence.rows[0]) > 1
    if fence.sup and is_compound:
        return reader.context.choose("log-power", True)
    return reader.peek(1).is_atom("!")


def _is_multiple_angle(reader: Reader, function: Function) -> bool:
    """Handbooks write sin (n+1)x for the sine of the whole product."""
    fence, following = reader.peek(), reader.peek(1)
    angle = base_name(following)
    if not function.inverse or fence.scripted or len(fence.rows[0]) < 3:
        return False
    if angle in (None, "d", "e", "i") or following.scripted or following.gap not in ("", "blank"):
        return False
    letters = {base_name(item) for item in fence.rows[0]} - {None}
    likely = bool(letters) and letters <= set("jklmnpq") - {angle}
    return reader.context.choose("multiple-angle", likely)


def _bare_argument(reader: Reader, function: Function) -> Node:
    factors = [reader.factor()]
    while reader.starts_factor(factors[-1]) and _argument_goes_on(reader, factors):
        factors.append(reader.factor())
    argument = product(factors)
    divisor = reader.peek(1)
    if reader.peek().is_atom("/") and (divisor.kind == "digits" or base_name(divisor)):
        angle = bool(function.inverse) and (divisor.kind == "digits" or _is_constant(argument))
        if reader.context.choose("argument-slash", angle):
            reader.take()
            return reader.spanning(start_of(argument), Node("div", (argument, reader.factor())))
    return argument


def _is_constant(node: Node) -> bool:
    return not node.letters and "call" not in node.ops


def _may_be_a_function(reader: Reader, item: Item) -> bool:
    """An upright word, or a letter such as the J of sin x J_0(2x)."""
    if item.kind == "text" and len(item.text) > 1:
        return True
    name, subscripts = full_name(item), int(bool(item.sub))
    is_standard = (base_name(item), subscripts, subscripts + 1) in BY_LETTER
    is_applied = reader.peek(1).is_fence("()") and name not in reader.context.bare
    return is_applied and (is_standard or name in reader.context.called)


def _argument_goes_on(reader: Reader, factors: list[Node]) -> bool:
    """It does in sin 2x and sin 2(x+y), and does not in sin x e^x or sin x (1+y)."""
    item, before, last = reader.peek(), reader.row[reader.index - 1], factors[-1]
    name = base_name(item)
    bracketed = item.kind == "fence" or item.text == r"\frac" or item.is_atom("|")
    is_compound = bracketed or item.text == r"\sqrt"
    follows_function = last.op in ("call", "apply") and last.name != "root"
    starts_function = name in reader.context.called and reader.peek(1).is_fence("()")
    starts_function |= item.is_operator
    if not (name or is_compound) or follows_function or starts_function or before.braced:
        return False
    is_spaced = item.gap in ("thin", "wide")
    stands_apart = (
        is_spaced or _may_be_a_function(reader, item) or any(name in f.letters for f in factors)
    )
    likely = not stands_apart and (
        all(map(_is_constant, factors)) or not (is_compound or name == "e")
    )
    # The blank that ends a command, as in \omega t, separates nothing.
    if likely and not bracketed and (not item.gap or before.text.startswith("\\")):
        return True
    return reader.context.choose("argument", likely, "on" if likely else "off")
