"""Expressions whose zeros are the places where a formula may stop being smooth."""

from collections.abc import Iterator

from boarding_sym.evaluation.collecting import small_integer
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.tree import Node, call, constant, number, subtract

_CONTINUOUS = frozenset({"abs", "max", "min", "re", "im", "conjugate"})
_POLES_AT_ZEROS_OF = {"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin"}


def own_corners(node: Node) -> Iterator[Node]:
    """Expressions that vanish where this very node may have a corner or a jump."""
    if node.op == "cases":
        conditions = (part for condition in node.args[1::2] for part in condition.walk())
        finite = (c for c in conditions if constant("infinity") not in c.walk())
        yield from (subtract(*c.args) for c in finite if c.op == "relation")
    elif node.name == "root" or (node.op == "pow" and small_integer(node.args[1]) is None):
        factors = node.args[0].args if node.args[0].op == "mul" else node.args[:1]
        yield from (f.args[0] for f in factors if f.op == "pow" and f.args[1].name.isdigit())
    elif node.op != "call":
        return
    elif node.name in ("abs", "sign", "atan2", "acot"):
        yield node.args[0]
    elif node.name in ("floor", "ceiling"):
        yield call("sin", Node("mul", (constant("pi"), node.args[0])))
    elif node.name in FUNCTIONS and not FUNCTIONS[node.name].smooth:
        restated = FUNCTIONS[node.name].restated(node.args)
        inner = {part for arg in node.args for part in arg.walk()}
        parts = (part for part in restated.walk() if part not in inner) if restated else ()
        yield from (corner for part in parts for corner in own_corners(part))


def corners_of(body: Node) -> Iterator[Node]:
    """Expressions at whose sign changes the body may have a corner or a jump."""
    return (corner for node in body.walk() for corner in own_corners(node))


def has_jumps(body: Node) -> bool:
    """Whether it calls a function such as floor. Cases are not counted."""
    called = (FUNCTIONS[n.name] for n in body.walk() if n.op == "call" and n.name in FUNCTIONS)
    return any(not (f.smooth or f.whole_index or f.name in _CONTINUOUS) for f in called)


def poles_of(body: Node) -> Iterator[Node]:
    """Factor by factor, since a product may touch zero without changing its sign."""
    for node in body.walk():
        if node.op == "div":
            yield from factors_of(node.args[1])
        elif node.op == "pow" and node.args[1].op == "neg":
            yield from factors_of(node.args[0])
        elif node.op == "call" and node.name in _POLES_AT_ZEROS_OF:
            yield call(_POLES_AT_ZEROS_OF[node.name], *node.args)
        elif node.op == "call" and node.name in ("coth", "csch"):
            yield node.args[0]


def factors_of(node: Node) -> Iterator[Node]:
    """Expressions of which one is zero wherever the node is."""
    is_less_zero = node.op == "add" and node.args[1:] == (Node("neg", (number(0),)),)
    keeps_zeros = node.op == "call" and node.name in ("abs", "root", "sign")
    if node.op in ("mul", "neg"):
        yield from (factor for arg in node.args for factor in factors_of(arg))
    elif node.op in ("pow", "div") or keeps_zeros or is_less_zero:
        yield from factors_of(node.args[0])
    elif node.letters:
        yield node


def turns_of(body: Node) -> Iterator[Node]:
    """Besides poles and corners: bases, and the arguments of functions such as ln and Gamma."""
    for node in body.walk():
        if node.op == "pow":
            yield from factors_of(node.args[0])
        elif node.op == "call" and node.name == "binomial":
            yield subtract(*node.args)
        elif node.op == "call" and not FUNCTIONS[node.name].oscillates:
            yield from factors_of(node.args[0 if node.name == "root" else -1])


def exponents_of(body: Node) -> Iterator[Node]:
    for node in body.walk():
        if node.op == "pow" or (node.op == "call" and node.name == "exp"):
            yield node.args[-1]


def phases_of(body: Node) -> Iterator[Node]:
    """The arguments of the functions that oscillate."""
    calls = (node for node in body.walk() if node.op == "call")
    return (node.args[-1] for node in calls if FUNCTIONS[node.name].oscillates)
