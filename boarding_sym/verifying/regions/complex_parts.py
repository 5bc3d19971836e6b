"""The modulus, real part and imaginary part of an expression in real letters, without the i."""

from functools import reduce

from boarding_sym.evaluation.collecting import small_integer
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, call, constant, number, subtract

Parts = tuple[Node, Node]

_I = constant("i")
_HIGHEST_POWER = 8


def in_real_terms(tree: Node) -> Node:
    """|1 + iy| as the root of 1 + y^2. Raises Unsupported if an i is left over."""

    def real(node: Node) -> Node:
        if node.op != "call" or node.name not in ("abs", "re", "im") or _I not in node.walk():
            return node
        parts = _parts(node.args[0])
        size = call("root", _square(parts), number(2))
        return size if node.name == "abs" else parts[node.name == "im"]

    tree = tree.rewrite(real)
    if _I in tree.walk():
        raise Unsupported("a complex number has no order")
    return tree


def _parts(node: Node) -> Parts:
    if _I not in node.walk():
        return node, number(0)
    if node == _I:
        return number(0), number(1)
    first, last = node.args[0], node.args[-1]
    match node.op:
        case "add" | "neg":
            real, imaginary = zip(*map(_parts, node.args), strict=True)
            return node.with_args(*real), node.with_args(*imaginary)
        case "mul":
            return reduce(_product, map(_parts, node.args))
        case "div":
            return _product(_parts(first), _inverse(_parts(last)))
        case "pow" if (power := small_integer(last)) and abs(power) <= _HIGHEST_POWER:
            raised = reduce(_product, [_parts(first)] * abs(power))
            return raised if power > 0 else _inverse(raised)
        case "pow" | "call" if first == constant("e") or node.name == "exp":
            size, angle = _parts(last)
            return _product(
                (call("exp", size), number(0)), (call("cos", angle), call("sin", angle))
            )
    raise Unsupported("this complex expression is not taken apart")


def _product(first: Parts, second: Parts) -> Parts:
    def times(left: int, right: int) -> Node:
        return Node("mul", (first[left], second[right]))

    return subtract(times(0, 0), times(1, 1)), Node("add", (times(0, 1), times(1, 0)))


def _inverse(parts: Parts) -> Parts:
    size = _square(parts)
    return Node("div", (parts[0], size)), Node("div", (Node("neg", parts[1:]), size))


def _square(parts: Parts) -> Node:
    return Node("add", tuple(Node("pow", (part, number(2))) for part in parts))
