"""Which marks transpose, and which signs multiply vectors."""

from dataclasses import replace

from boarding_sym.reading.items import Unfamiliar
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, word_of
from boarding_sym.reading.notation import Context
from boarding_sym.tree import Node, number

PRODUCTS = {
    r"\cdot": "dot",
    r"\times": "cross",
    r"\odot": "hadamard",
    r"\otimes": "kron",
    r"\circ": "circ",
}
_SCALAR_OPS = frozenset(
    "number truncated constant call opaque probability variance covariance entry".split()
)
_SCALAR_OPERATORS = frozenset("det tr rank norm inner div".split())


def transposed(base: Node, superscript: Row, context: Context) -> Node | None:
    """The base under a superscript such as T, H or -T, if that is no power."""
    *sign, mark = superscript
    if mark.scripted or len(sign) > 1 or (sign and not sign[0].is_atom("-")):
        return None
    name = _kind_of_transpose(base, mark, context)
    if name is None:
        return None
    node = Node("transpose", (base,), name)
    if not sign:
        return node
    span = (base.span[0], mark.end) if base.span else None
    return Node("pow", (replace(node, span=span), number(-1)))


def _kind_of_transpose(base: Node, mark: Item, context: Context) -> str | None:
    letter = word_of(mark) or mark.text
    if mark.is_atom(r"\top"):
        return ""
    if mark.is_atom(r"\dagger"):
        if context.choose("dagger", True):
            return "conjugate"
        raise Unfamiliar("this dagger is not understood", mark.start)
    if letter not in ("T", "H", "*") or base.op in ("number", "constant"):
        return None
    is_vector = has_vector(base, context)
    if letter == "*":
        return "conjugate" if is_vector else None
    if mark.kind == "atom" and not is_vector:
        if letter == "H" or context.is_variable("T") or is_scalar(base):
            return None
        if not context.choose("transpose", not context.has_power_t, letter):
            return None
    return "conjugate" if letter == "H" else ""


def primes_transpose(context: Context) -> bool:
    """Econometrics writes X'X. One such product settles every prime of the formula."""

    def is_vector(item: Item) -> bool:
        if item.is_fence("()", "[]"):
            return any(map(is_vector, item.rows[0]))
        return item.kind == "matrix" or context.is_vector(base_name(item) or "")

    def is_product(item: Item, following: Item) -> bool:
        is_square = item.text == following.text == "X" and not following.primes
        is_applied = following.kind == "fence" and item.kind != "fence"
        return is_square or (is_vector(item) and is_vector(following) and not is_applied)

    pairs = [pair for pair in context.neighbours if pair[0].primes == 1 and is_product(*pair)]
    declared = [item for item in context.items if item.primes == 1 and is_vector(item)]
    is_sure = any(item.kind == "matrix" for item in declared)
    is_declared = not context.notation.vectors.isdisjoint(context.counts)
    likely = bool(pairs) or is_sure or is_declared
    return bool(pairs or declared) and context.choose("prime", likely)


def has_vector(node: Node, context: Context) -> bool:
    return any(
        part.op in ("matrix", "tuple") or context.is_vector(part.name.removesuffix("_"))
        for part in node.walk()
    )


def is_scalar(node: Node) -> bool:
    """Whether it is a number whatever its letters stand for."""
    if node.op == "add":
        return any(map(is_scalar, node.args))
    if node.op in ("mul", "neg", "plusminus"):
        return all(map(is_scalar, node.args))
    if node.op in ("div", "pow"):
        return is_scalar(node.args[0])
    return node.op in _SCALAR_OPS or (node.op == "operator" and node.name in _SCALAR_OPERATORS)
