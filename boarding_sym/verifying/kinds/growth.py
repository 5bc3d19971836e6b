"""O, o, ∼ and expansions that end in dots, judged by how the remainder grows near the limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf, log

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.values import Effort, NoValue, Undefined, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, call, constant, number, subtract, symbol
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Tensor, entries_of, mapped
from boarding_sym.verifying.kinds.names import group
from boarding_sym.verifying.kinds.scalars import as_tree, product, quotient, total

INFINITY, ZERO = constant("infinity"), number(0)
FAR, NEAR = (12, 24, 48), (3, 4, 5, 6)  # powers of two; an integral or a long sum stays near
SHOWN_TERMS = 3  # of an asymptotic series
_LARGE_LETTERS = group("n N m k")
_STEP = symbol("#step")


@dataclass(frozen=True)
class Approach:
    letters: tuple[str, ...]
    point: Node
    side: str = ""
    is_stated: bool = False

    def __str__(self) -> str:
        return f"{', '.join(self.letters)} tends to {to_latex(self.point)}"


@dataclass(frozen=True)
class Estimate:
    """The claim that the gap is O, o, Theta or Omega of the gauge."""

    gap: Node
    gauge: Node
    kind: str


def is_asymptotic(link: Node) -> bool:
    return link.op == "asymptotic" or link.name == "sim" or bool(link.ops & {"order", "remainder"})


def estimate_of(link: Node) -> Estimate:
    if link.op != "relation" or link.name not in ("=", "sim", "approx", "define"):
        raise Unsupported("an order term is judged in an equation only")
    left, right = link.args
    if left.ops & {"order", "remainder"}:
        if right.ops & {"order", "remainder"}:
            raise Unsupported("both sides have a remainder")
        left, right = right, left
    orders = [node for node in right.walk() if node.op == "order"]
    if orders:
        known = right.rewrite(lambda node: ZERO if node.op == "order" else node)
        changes = (subtract(_with_only(right, order), known) for order in orders)
        gauge = Node("add", (*(call("abs", change) for change in changes), ZERO))
        return Estimate(subtract(left, known), gauge, orders[0].name if len(orders) == 1 else "O")
    whole, shorter = (right.rewrite(lambda node, k=k: _cut(node, k)) for k in (0, 1))  # type: ignore[misc]
    return Estimate(
        subtract(left, whole), whole if whole == shorter else subtract(whole, shorter), "o"
    )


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
    groups = [tuple(letters)] if letters else [(name,) for name in sorted(link.letters)]
    for names in groups:
        ends = (INFINITY,) if set(names) <= _LARGE_LETTERS else (ZERO, INFINITY)
        yield from (Approach(names, end) for end in ends)


class Path:
    """The instance as its letters approach the limit, in steps that shrink by powers of two."""

    def __init__(self, instance: Instance, approach: Approach) -> None:
        self._instance, self.approach = instance, approach
        self.scope: Scope = {name: self._moving(name) for name in approach.letters}

    def _moving(self, name: str) -> Tensor:
        instance, approach = self._instance, self.approach
        rows, columns = instance.size_of(name)
        is_alone = rows * columns == 1 and (len(approach.letters) == 1 or name in _LARGE_LETTERS)
        direction = fmpq(1) if is_alone else instance.drawn(name, f"{name} direction")
        if sign := infinity_sign(approach.point):
            return mapped(lambda d: quotient(product((fmpq(sign), d)), _STEP), direction)
        start, side = instance.scalar(approach.point, {}), fmpq(-1 if approach.side == "-" else 1)
        return mapped(lambda d: total((start, product((side, d, _STEP)))), direction)

    def tree(self, node: Node) -> Node:
        entries = entries_of(self._instance.settled(self._instance.value(node, self.scope)))
        return Node("add", (*(call("abs", as_tree(entry)) for entry in entries), ZERO))

    def sizes(self, tree: Node, powers: tuple[int, ...]) -> list[arb]:
        """The logarithm at each scale: the largest of three points, as a wave may have a zero."""
        is_slow = powers == NEAR
        multiples = (1,) if is_slow else (8, 9, 11)
        return [
            max(_log(tree, fmpq(multiples[0], m * 2**p), is_slow) for m in multiples)
            for p in powers
        ]


def _log(tree: Node, step: fmpq, is_slow: bool) -> arb:
    evaluator = new_evaluator(constant("i") in tree.walk())
    for bits in (200,) if is_slow else (900, 5000):
        evaluator.effort = Effort(30)
        try:
            with ctx.workprec(bits):
                size = acb(evaluator.value(tree, {_STEP.name: step})).real
        except Undefined:
            raise
        except NoValue:
            continue
        if size > 0 and size.rel_accuracy_bits() > 20:
            with ctx.workprec(400):
                return size.log().mid()
        if size.is_zero() or (bits > 900 and size.abs_upper() < fmpq(1, 2**2500)):
            return arb("-inf")
    raise Undefined("the remainder could not be evaluated")


def shrinks(path: Path, estimate: Estimate) -> bool:
    """Whether the last term is small beside the rest, as it is in the limit that was meant."""
    first, *_, last = path.sizes(path.tree(estimate.gauge), FAR)
    return bool(last < first - 0.1)


def compare_growth(path: Path, estimate: Estimate) -> tuple[bool | None, list[float]]:
    """Whether the estimate holds, and the logarithms of gap / gauge on the way."""
    gap, gauge = path.tree(estimate.gap), path.tree(estimate.gauge)
    powers = NEAR if is_costly(gap) or ("sum" in gap.ops and _has_long_sum(gap)) else FAR
    tops, bottoms = path.sizes(gap, powers), path.sizes(gauge, powers)
    if not all(bottom.is_finite() for bottom in bottoms):
        raise Undefined("the remainder term vanishes")
    with ctx.workprec(400):
        pairs = zip(tops, bottoms, strict=True)
        ratios = [float(top - bottom) if top.is_finite() else -inf for top, bottom in pairs]
    if ratios[-1] == -inf:
        return estimate.kind in ("O", "o"), ratios
    above, below = (_is_bounded(each, powers) for each in (ratios, [-r for r in ratios]))
    if estimate.kind == "o":
        falls = all(b < a - 0.3 for a, b in pairwise(ratios[-3:]))
        is_level = abs(ratios[-1] - ratios[-2]) < (1e-4 if powers == FAR else 1e-2)
        return (True if falls else False if above is False or is_level else None), ratios
    wanted = {"O": [above], "Omega": [below], "Theta": [above, below]}[estimate.kind]
    return (False if False in wanted else None if None in wanted else True), ratios


def _has_long_sum(tree: Node) -> bool:
    return any(n.op in ("sum", "product") and _STEP.name in n.args[3].letters for n in tree.walk())


def _is_bounded(ratios: list[float], powers: tuple[int, ...]) -> bool | None:
    """False only for growth by a steady power, or faster."""
    steps = zip(pairwise(ratios), pairwise(powers), strict=True)
    *_, earlier, later = ((b - a) / ((q - p) * log(2)) for (a, b), (p, q) in steps)
    least = 0.2 if powers == FAR else 0.45
    if earlier > least and later > max(least, 0.9 * earlier):
        return False
    return True if ratios[-1] < max(ratios[:-1]) + (0.2 if powers == FAR else 0.1) else None
