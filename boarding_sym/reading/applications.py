"""Named functions, and where their arguments end."""

from dataclasses import replace

from boarding_sym.evaluation.functions import BY_WORD, FUNCTIONS, Function
from boarding_sym.reading.expressions import Reader, product, split, start_of
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, script, spell
from boarding_sym.reading.tokens import ReadError
from boarding_sym.tree import Node, call, constant, derivative_at, number, subtract

_EXTREMA = (r"\max", r"\min", r"\sup", r"\inf", r"\argmax", r"\argmin")


def read_named_function(reader: Reader) -> Node | None:
    head = reader.peek()
    if head.is_atom(*_EXTREMA) and head.sub:
        return _extremum(reader)
    function = _function_of(head)
    if function is None:
        return None
    reader.take()
    if function.inverse and head.sup and spell(head.sup) == "-1":
        function, head = FUNCTIONS[function.inverse], replace(head, sup=None)
    indices = [reader.read(head.sub, head)] if head.sub else []
    if len(indices) != function.subscripts and function.name != "log":
        raise ReadError(f"the subscript of {head.text} is not understood", head.start)
    arguments, closer = _arguments(reader, function)
    if function.name in ("max", "min") and len(arguments) > 1:
        value = arguments[0]
        for argument in arguments[1:]:
            value = call(function.name, value, argument)
    elif len(arguments) != function.arity - function.subscripts:
        raise ReadError(f"{head.text} has the wrong number of arguments", head.start)
    elif function.name == "log":
        value = _logarithm(reader, head, arguments[0], indices)
    else:
        value = differentiated(call(function.name, *indices, *arguments), head.primes)
        value = _by_convention(reader, value)
    if head.sup and spell(head.sup) == "-1":
        raise ReadError(f"the inverse of {head.text} is not known", head.start)
    value = reader.powered(value, replace(head, sub=None, primes=0))
    return reader.powered(reader.spanning(head.start, value), closer) if closer else value


def _extremum(reader: Reader) -> Node:
    """A maximum over a range is not evaluated, so it is read as an unknown function."""
    head = reader.take()
    listed = reader.peek().is_fence(r"\{\}", "()") and not reader.peek().scripted
    operands = argument_list(reader, reader.take()) if listed else [reader.term()]
    return Node("apply", tuple(operands), head.text + script("_", head.sub or ()))


def _function_of(item: Item) -> Function | None:
    return BY_WORD.get(item.text[1:]) if item.kind == "atom" and item.text[0] == "\\" else None


def differentiated(application: Node, order: int | Node) -> Node:
    """A derivative with respect to the last argument, as primes on a function's name mean."""
    if not order:
        return application
    *others, point = application.args
    times = number(order) if isinstance(order, int) else order
    if point.op == "symbol" and not any(point.name in arg.letters for arg in (*others, times)):
        return Node("derivative", (application, point, times), "primes")
    return derivative_at(application, times)


def _logarithm(reader: Reader, head: Item, argument: Node, bases: list[Node]) -> Node:
    if not bases and head.text == r"\lg":
        binary = reader.context.choose(
            "lg", True, "lg has base 2", "lg has base 10", "write the base"
        )
        bases = [number(2 if binary else 10)]
    elif not bases and head.text == r"\log":
        for base in (10, 2):
            if reader.context.choose(
                f"log-{base}",
                False,
                f"log has base {base}",
                "log is the natural logarithm",
                "write the base",
            ):
                bases = [number(base)]
    value = differentiated(call("log", argument), head.primes)
    return Node("div", (value, call("log", bases[0]))) if bases else value


def _by_convention(reader: Reader, value: Node) -> Node:
    """Calculus texts give two inverse functions other ranges than the handbooks do."""
    if value.name not in ("acot", "asec", "acsc") or not reader.context.choose(
        value.name,
        False,
        f"arc{value.name[1:]} of a negative number is taken as in calculus texts",
        f"arc{value.name[1:]} has its principal value",
        "assume a positive argument",
    ):
        return value
    (x,), pi = value.args, constant("pi")
    if value.name == "acot":
        return subtract(Node("div", (pi, number(2))), call("atan", x))
    half_turn = Node("mul", (pi, Node("div", (subtract(number(1), call("sign", x)), number(2)))))
    return Node("add", (call(value.name, call("abs", x)), half_turn))


def argument_list(reader: Reader, fence: Item) -> list[Node]:
    return [reader.read(row, fence) for row in split(fence.rows[0], ",", ";")]


def _arguments(reader: Reader, function: Function) -> tuple[list[Node], Item | None]:
    """The arguments, and the bracket whose scripts apply to the function's value."""
    item = reader.peek()
    if not item.is_fence("()", "[]", r"\{\}"):
        if item.kind == "group":
            return [reader.factor()], None
        return [reader.signed(lambda: _bare_argument(reader, function))], None
    if (
        item.sup
        and function.name == "log"
        and len(item.rows[0]) + len(item.rows[0][0].rows if item.rows[0] else ()) > 1
    ):
        inside, outside = (
            r"\ln(a)^b is the logarithm of a power",
            r"\ln(a)^b is a power of the logarithm",
        )
        if reader.context.choose("log-power", True, inside, outside):
            return [reader.factor()], None
    if _is_multiple_angle(reader, function):
        return [product([reader.factor(), reader.factor()])], None
    reader.take()
    if function.name == "log" and reader.peek().is_atom("!"):
        reader.index -= 1
        return [reader.factor()], None
    return argument_list(reader, item), item


def _is_multiple_angle(reader: Reader, function: Function) -> bool:
    """Handbooks write sin (n+1)x for the sine of the whole product."""
    fence, following = reader.peek(), reader.peek(1)
    if (
        not function.inverse
        or fence.scripted
        or following.scripted
        or following.gap not in ("", "blank")
    ):
        return False
    if base_name(following) in (None, "d", "e", "i") or len(fence.rows[0]) < 3:
        return False
    letters = {base_name(item) for item in fence.rows[0]} - {None}
    likely = bool(letters) and letters <= set("jklmnpq") and base_name(following) not in letters
    return reader.context.choose(
        "multiple-angle", likely, "sin(a)x is the sine of ax", "sin(a)x is x times the sine"
    )


def _bare_argument(reader: Reader, function: Function) -> Node:
    factors = [reader.factor()]
    while reader.starts_factor(factors[-1]) and _argument_goes_on(reader, factors):
        factors.append(reader.factor())
    argument = product(factors)
    divisor = reader.peek(1)
    if reader.peek().is_atom("/") and (divisor.kind == "digits" or base_name(divisor)):
        angle = bool(function.inverse) and (divisor.kind == "digits" or _is_constant(argument))
        if reader.context.choose(
            "argument-slash", angle, "sin a/b is sin(a/b)", "sin a/b is (sin a)/b"
        ):
            reader.take()
            return reader.spanning(start_of(argument), Node("div", (argument, reader.factor())))
    return argument


def _is_constant(node: Node) -> bool:
    return not node.letters and "call" not in node.ops


def _argument_goes_on(reader: Reader, factors: list[Node]) -> bool:
    item, last = reader.peek(), factors[-1]
    name = base_name(item)
    is_root = item.text == r"\sqrt"
    bracketed = item.kind == "fence" or item.text == r"\frac" or item.is_atom("|")
    if not (name or is_root or bracketed) or (last.op in ("call", "apply") and last.name != "root"):
        return False
    if reader.row[reader.index - 1].braced or (
        name and reader.peek(1).is_fence("()") and name in reader.context.called
    ):
        return False
    coefficient = all(_is_constant(factor) for factor in factors)
    repeats = any(name in factor.letters for factor in factors)
    visible = item.gap in ("thin", "wide")
    likely = (
        not visible and not repeats and (coefficient or not (bracketed or is_root or name == "e"))
    )
    if (
        likely
        and (not item.gap or reader.row[reader.index - 1].text.startswith("\\"))
        and not bracketed
    ):
        return True
    return reader.context.choose(
        "argument-on" if likely else "argument-off",
        likely,
        "sin a b is sin(ab)",
        "sin a b is (sin a) b",
    )


def whole_order(row: Row) -> Row | None:
    """The n of a superscript (n)."""
    return (
        row[0].rows[0] if len(row) == 1 and row[0].is_fence("()") and not row[0].scripted else None
    )
