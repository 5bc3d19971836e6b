"""The operators of linear algebra and vector calculus, and functions made of others."""

from dataclasses import replace

from boarding_sym.reading.conditionals import as_one, read_operands
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, LoneOperator, Unfamiliar
from boarding_sym.reading.letters import read_name
from boarding_sym.reading.names import base_name, full_name, spell, word_of
from boarding_sym.reading.notation import combined_functions
from boarding_sym.reading.probability import has_capital
from boarding_sym.reading.rows import SIGNS, product, split
from boarding_sym.tree import Node, number, symbol

_WORDS = {
    **{name: name for name in "det tr diag rank vec div curl grad".split()},
    **dict.fromkeys(["Tr", "trace", "Trace"], "tr"),
    "Det": "det",
    "Diag": "diag",
    "rk": "rank",
    "rot": "curl",
    "Hess": "hessian",
}
_BRACKETS = ("()", "[]", r"\{\}")


def read_matrix_function(reader: Reader) -> Node | None:
    head, fence = reader.peek(), reader.peek(1)
    if _is_spectral(head) and fence.is_fence("()") and has_capital(fence.rows[0]):
        reader.index += 2
        operand = as_one(read_operands(reader, fence))
        value = Node("apply", (operand,), full_name(head) or "", (head.start, fence.core_end))
        return reader.powered(reader.powered(value, replace(head, sub=None)), fence)
    name = _WORDS.get(word_of(head))
    if name is None or head.sub or head.primes or fence.kind == "end" or fence.is_atom(*SIGNS):
        return None
    if base_name(head) in reader.context.notation.functions:
        return None
    reader.take()
    if fence.is_fence(*_BRACKETS) and not fence.sub:
        operand = as_one(read_operands(reader, reader.take()))
        value = Node("operator", (operand,), name, (head.start, fence.core_end))
        return reader.powered(reader.powered(value, head), fence)
    factors = [reader.factor()]
    while name in ("det", "tr", "rank") and _goes_on(reader, factors[-1]):
        factors.append(reader.factor())
    return reader.powered(Node("operator", (product(factors),), name), head)


def _is_spectral(head: Item) -> bool:
    """True for the sign of the largest or smallest eigenvalue or singular value."""
    is_extreme = bool(head.sub) and spell(head.sub or ())[-4:].strip("{}\\") in ("max", "min")
    return head.text in (r"\lambda", r"\sigma") and is_extreme and not head.primes


def _goes_on(reader: Reader, last: Node) -> bool:
    """tr AB is the trace of the product."""
    item = reader.peek()
    is_letter = item.kind != "text" and base_name(item) is not None
    return is_letter and item.gap not in ("thin", "wide") and reader.starts_factor(last)


def read_nabla(reader: Reader) -> Node | None:
    if advection := _advection(reader):
        return advection
    if not reader.peek().is_atom(r"\nabla"):
        return None
    first, sign = reader.index, reader.take()
    power = spell(sign.sup or ())
    name = {r"\cdot": "div", r"\times": "curl"}.get(reader.peek().text, "grad")
    reader.index += name != "grad"
    subscript = sign.sub or ()
    is_variable = len(subscript) == 1 and full_name(subscript[0]) is not None
    variable = [read_name(reader, subscript[0])] if is_variable else []
    operand = operand_of(reader, sign, variable[0] if variable else None)
    is_plain = not (sign.primes or subscript) or (
        is_variable and name == "grad" and not sign.primes
    )
    if not is_plain or power not in ("", "2") or (power and name != "grad"):
        return reader.opaque_from(first)
    if power:
        context, function = reader.context, operand.args[0] if operand.op == "pow" else operand
        is_objective = function.op == "apply" and len(function.args) == 1
        is_objective &= not function.letters & {"r", r"\mathbf{r}", r"\vec{r}"}
        likely = is_variable or is_objective or context.has_transposes
        name = "hessian" if context.choose("hessian", likely) else "laplacian"
        if variable and name == "laplacian":
            return reader.opaque_from(first)
    # The transpose in \nabla f(x)^T is that of the gradient.
    if (
        operand.op == "transpose"
        and name in ("grad", "hessian")
        and operand.args[0].op in ("apply", "symbol")
    ):
        inner = operand.args[0]
        span = (sign.start, inner.span[1]) if inner.span else None
        return operand.with_args(Node("operator", (inner, *variable), name, span))
    if (
        name == "hessian"
        and operand.op == "pow"
        and spell(reader.row[reader.index - 1].sup or ()) == "-1"
    ):
        return operand.with_args(
            Node("operator", (operand.args[0], *variable), name), operand.args[1]
        )
    return Node("operator", (operand, *variable), name)


def operand_of(reader: Reader, sign: Item, variable: Node | None) -> Node:
    """What a sign of differentiation acts on: one function or bracket, or else a whole product."""
    if reader.peek().kind == "end" or reader.peek().is_atom(*SIGNS, "/", r"\cdot"):
        raise LoneOperator("an expression is missing", reader.peek().start)
    is_bracket = reader.peek().is_fence(*_BRACKETS) and not reader.peek().scripted

    def ends(factors: list[Node]) -> bool:
        last = factors[-1].args[0] if factors[-1].op == "transpose" else factors[-1]
        if not reader.starts_factor(last):
            return True
        is_constant = not (last.letters or "apply" in last.ops)
        is_variable = variable is not None and variable in product(factors).walk()
        is_whole = is_bracket or last.op in ("apply", "call", "operator", "derivative")
        return reader.context.choose(
            "derivative", not is_constant and (is_whole or not is_variable)
        )

    return reader.term(ends)


def _advection(reader: Reader) -> Node | None:
    r"""(u \cdot \nabla) v"""
    fence = reader.peek()
    row = fence.rows[0] if fence.is_fence("()") and not fence.scripted else ()
    if (
        len(row) < 3
        or spell(row[-2:]) != r"\cdot\nabla"
        or any(item.is_atom(*SIGNS) for item in row)
    ):
        return None
    velocity = reader.read(row[:-2], reader.take())
    return Node("operator", (velocity, operand_of(reader, fence, None)), "advect")


def read_combination(reader: Reader) -> Node | None:
    """(f + g)(x) is f(x) + g(x), if the formula applies f and g elsewhere."""
    bracket, fence, context = reader.peek(), reader.peek(1), reader.context
    names = combined_functions(bracket, fence)
    if not names or not names <= context.called - context.bare:
        return None
    reader.index += 2
    point = reader.read(fence.rows[0], fence)
    variable = point if point.op == "symbol" else symbol("x")
    applied = {name: Node("apply", (variable,), name) for name in names}
    value = reader.read(bracket.rows[0], bracket).substitute(applied)
    value = reader.powered(value, replace(bracket, primes=0))
    if bracket.primes:
        value = Node("derivative", (value, variable, number(bracket.primes)))
    value = value if variable == point else value.substitute({"x": point})
    return reader.powered(replace(value, span=(bracket.start, fence.core_end)), fence)


def read_composition(reader: Reader) -> Node | None:
    r"""(f \circ g)(x) is f(g(x))."""
    if r"\circ" not in reader.context.atoms:
        return None
    item, row = reader.peek(), reader.row[reader.index :]
    if item.is_fence("()") and not (item.sub or item.sup):
        chain, width = item.rows[0], 1
    else:
        width = 1
        while row[width + 1 :] and row[width].is_atom(r"\circ"):
            width += 2
        chain = row[:width]
    parts, fence = split(chain, r"\circ"), reader.peek(width)
    if len(parts) < 2 or not fence.is_fence("()") or not all(len(part) == 1 for part in parts):
        return None
    applied = replace(fence, sub=None, sup=None, primes=0)
    for (function,) in reversed(parts):
        row = (function, applied)
        applied = replace(applied, rows=(row,))
    names = {full_name(function) or "" for (function,) in parts}
    context, notation = reader.context, reader.context.notation
    if any(map(context.is_vector, names)):
        return None
    reader.index += width + 1
    context.notation = replace(notation, functions=notation.functions | names)
    try:
        value = reader.read(row, fence)
    finally:
        context.notation = notation
    if item.kind == "fence" and item.primes:
        if len(fence.rows[0]) > 1 or value.letters != {full_name(fence.rows[0][0])}:
            raise Unfamiliar("this derivative is not understood", item.core_end)
        value = Node("prime", (value,), str(item.primes))
    return reader.powered(replace(value, span=(item.start, fence.core_end)), fence)
