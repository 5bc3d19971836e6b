"""What O, o, Θ, Ω, ∼ or the dots of an expansion claim, and in which limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, call, constant, number, subtract
from boarding_sym.verifying.kinds.names import group

INFINITY, ZERO, ONE = constant("infinity"), number(0), number(1)
SHOWN_TERMS = 3  # of an asymptotic series
LARGE_LETTERS = group("n N m k")


@dataclass(frozen=True)
class Approach:
    letters: tuple[str, ...]
    point: Node
    side: str = ""
    is_stated: bool = False

    def __str__(self) -> str:
        return f"{', '.join(self.letters)} tends to {to_latex(self.point)}"

    def mirrored(self) -> Iterator["Approach"]:
        """From the other side, if no side is stated."""
        if not (self.side or infinity_sign(self.point)):
            yield replace(self, side="-")
        elif not self.is_stated:
            yield replace(self, point=Node("neg", (self.point,)))


@dataclass(frozen=True)
class Estimate:
    """The claim that the gap is O, o, Theta, Omega or omega of the gauge."""

    gap: Node
    gauge: Node
    kind: str


def is_asymptotic(link: Node) -> bool:
    return link.op == "asymptotic" or link.name == "sim" or bool(link.ops & {"order", "remainder"})


def estimate_of(link: Node) -> Estimate:
    if link.op != "relation" or link.name not in ("=", "sim", "approx", "define"):
        raise Unsupported("an order term is judged in an equation only")
    left, right = link.args
    if left.ops & {"order", "remainder"} and not right.ops & {"order", "remainder"}:
        left, right = right, left
    if left.ops & {"order", "remainder"}:
        return _between_orders(left, right)
    if "order" in right.ops:
        left, right = _unwrapped(left, right)
        kinds = {node.name for node in right.walk() if node.op == "order"}
        if len(kinds) > 1 and not kinds <= {"O", "o"}:
            raise Unsupported("it has order terms of several kinds")
        known, gauge = _split(right)
        return Estimate(subtract(left, known), gauge, min(kinds))
    whole, shorter = (right.rewrite(lambda node, k=k: _cut(node, k)) for k in (0, 1))  # type: ignore[misc]
    return Estimate(
        subtract(left, whole), whole if whole == shorter else subtract(whole, shorter), "o"
    )


def _split(tree: Node) -> tuple[Node, Node]:
    """The tree without its order terms, and the size of what they add."""
    known = tree.rewrite(lambda node: ZERO if node.op == "order" else node)
    orders = [node for node in tree.walk() if node.op == "order"]
    changes = [subtract(_with_only(tree, order), known) for order in orders]
    if orders[1:]:  # in O(f) O(g) neither adds anything alone
        changes.append(subtract(tree.rewrite(lambda n: n.args[0] if n.op == "order" else n), known))
    sizes = tuple(call("abs", change) for change in changes)
    return known, Node("add", sizes) if orders[1:] else changes[0]


def _between_orders(left: Node, right: Node) -> Estimate:
    """O(f) = O(g) says that whatever is O(f) is O(g)."""
    kinds = {node.name for side in (left, right) for node in side.walk() if node.op == "order"}
    if kinds != {"O"} or "remainder" in left.ops | right.ops or _is_wrapped(left, right):
        raise Unsupported("both sides have a remainder")
    (first, size), (second, gauge) = _split(left), _split(right)
    gap = Node("add", (call("abs", subtract(first, second)), call("abs", size)))
    return Estimate(gap, gauge, "O")


def _is_wrapped(*trees: Node) -> bool:
    """True if an order term stands in an exponent, a function or a divisor."""
    nodes = (node for tree in trees for node in tree.walk())
    inner = (n.args[1:] if n.op in ("pow", "div") else n.args * (n.op == "call") for n in nodes)
    return any("order" in part.ops for parts in inner for part in parts)


def _unwrapped(left: Node, right: Node) -> tuple[Node, Node]:
    """n^3 = n^{O(1)} as log(n^3) / log(n) = O(1): each operation is undone on the left."""
    while _is_wrapped(right):
        holders = [arg for arg in right.args if "order" in arg.ops]
        others = [arg for arg in right.args if "order" not in arg.ops]
        if len(holders) > 1:
            break
        is_first = right.args[0] is holders[0]
        match right.op, right.name:
            case "add", _:
                left = Node("add", (left, *(Node("neg", (other,)) for other in others)))
            case "mul", _:
                left = Node("div", (left, Node("mul", (*others, ONE))))
            case "neg", _:
                left = Node("neg", (left,))
            case "div", _:
                left = Node("mul", (left, *others)) if is_first else Node("div", (*others, left))
            case "pow", _ if not is_first:
                left = Node("div", (call("log", left), call("log", *others)))
            case "call", "exp" | "log":
                left = call("log" if right.name == "exp" else "exp", left)
            case _:
                break
        right = holders[0]
    powers = (node.args[1] for node in right.walk() if node.op == "pow")
    if any("order" in exponent.ops for exponent in powers):
        raise Unsupported("this order term in an exponent is not worked out")
    return left, right


def _with_only(tree: Node, order: Node) -> Node:
    return tree.rewrite(lambda n: n if n.op != "order" else n.args[0] if n == order else ZERO)


def _cut(node: Node, dropped: int) -> Node:
    """A series without its dots, or as its first terms; and less the last of those."""
    if node.op == "sum" and node.args[3] == INFINITY:
        last = Node("add", (node.args[2], number(SHOWN_TERMS - 1 - dropped)))
        return node.with_args(*node.args[:3], last)
    if node.op != "add":
        return node
    terms = [t for t in node.args if (t.args[0] if t.op == "neg" else t).op != "remainder"]
    return (
        node
        if len(terms) == len(node.args)
        else node.with_args(*terms[: len(terms) - dropped], ZERO, ZERO)
    )


def approaches(link: Node, limits: list[Node]) -> Iterator[Approach]:
    """The stated limit, or else those that the remainder suggests, likeliest first."""
    if link.op == "asymptotic":
        yield Approach((link.args[1].name,), link.args[2], link.name, True)
        return
    if stated := [each for each in limits if each.args[0].name in link.letters]:
        yield Approach(tuple(each.args[0].name for each in stated), stated[0].args[1], "", True)
        return
    orders = [node.args[0] for node in link.walk() if node.op == "order"]
    powers = (node for tree in orders or link.args[1:] for node in tree.walk() if node.op == "pow")
    for base in dict.fromkeys(node.args[0] for node in powers):
        is_shifted = base.op == "add" and len(base.args) == 2 and base.args[0].op == "symbol"
        if is_shifted and base.args[0].name not in base.args[1].letters:
            yield Approach((base.args[0].name,), Node("neg", base.args[1:]))
    letters = sorted(frozenset().union(*(order.letters for order in orders)))
    ranked = sorted(link.letters, key=lambda name: (name not in LARGE_LETTERS, name))
    groups = [tuple(letters)] if letters else [(name,) for name in ranked]
    for names in groups:
        ends = (INFINITY,) if set(names) <= LARGE_LETTERS else (ZERO, INFINITY)
        yield from (Approach(names, end) for end in ends)
