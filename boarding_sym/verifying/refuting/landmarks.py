"""The values of one letter at which a condition or a formula changes its behaviour."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import lru_cache, reduce

from flint import acb, ctx, fmpq, fmpq_poly

from boarding_sym.budget import Budget
from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.roots import Function, sign_changes
from boarding_sym.evaluation.singularities import corners_of, factors_of, has_jumps, phases_of
from boarding_sym.evaluation.values import (
    Imprecise,
    NoValue,
    Point,
    Value,
    as_integer,
    exact_middle,
)
from boarding_sym.tree import Node, number, subtract

ZERO_WORK = 1_000_000  # for the zeros of one expression in one letter
MAX_DEGREE = 40
_RATIONAL = ("add", "mul", "neg", "div", "pow")
_STEPS = [
    fmpq(m, 1009) * fmpq(10) ** e
    for e in range(-3, 3)
    for m in (1103, 1901, 3191, 5003, 7393, 9601)
]
_GRID = sorted([fmpq(0), *_STEPS, *(-step for step in _STEPS), fmpq(10**6), fmpq(-(10**6))])
_REMOTE = [sign * fmpq(10) ** e for sign in (-1, 1) for e in (-35, -15, -6, 12, 35)]
_WIDE_GRID = sorted(_GRID + _REMOTE)
Range = tuple[fmpq, fmpq]
EVERYWHERE = _WIDE_GRID[0], _WIDE_GRID[-1]
Quotient = tuple[fmpq_poly, fmpq_poly]


class _NotRational(Exception):
    pass


def turning_expressions(target: Node) -> list[Node]:
    """Expressions whose zeros are edges of the target's domain, corners, or changes of sign."""
    found = [c for c in corners_of(target) if c.name != "sin"]
    for node in target.walk():
        if node.op == "relation" and node.name not in ("=", "define", "approx"):
            found.append(subtract(*node.args))
        elif (
            node.op == "div"
            or node.name == "root"
            or (node.op == "pow" and not node.args[1].name.isdigit())
        ):
            found.append(node.args[node.op == "div"])
        elif node.op == "pow" and node.args[0].op == "add":
            found.append(node.args[0])
        elif node.op == "call" and node.name in FUNCTIONS:
            ends = {end for cut in FUNCTIONS[node.name].cuts for end in cut if abs(end) in (0, 1)}
            found += [subtract(node.args[-1], number(int(end))) for end in sorted(ends)]
    return [
        n
        for n in dict.fromkeys(found)
        if n.letters
        and n.letters <= target.letters
        and not is_costly(n)
        and "antiderivative" not in n.ops
    ]


def zeros(
    evaluator: Evaluator,
    expression: Node,
    name: str,
    point: Point,
    bits: int,
    scan: Range | None = EVERYWHERE,
) -> list[Value]:
    """Real zeros in one letter, each exact or in a ball that is certain to hold it.

    Those of what is not rational are sought on a grid over the range ``scan``, if there is one.
    """
    budget = Budget(work=ZERO_WORK)

    def function(place: Value) -> Value:
        if budget.is_spent:
            raise Imprecise("the search for zeros takes too many steps")
        return evaluator.value(expression, {**point, name: place})

    grid = _GRID
    try:
        if not _may_be_rational(expression, name):
            raise _NotRational
        expansion = _Expansion(evaluator, name, point)
        top, _ = expansion.quotient(expression)
        with ctx.workprec(bits + 20):
            roots = [*_real_roots(top)]
        if expansion.is_exact or bits < 100:
            return roots
        middles = [exact_middle(root) for root in roots]
        grid = sorted(
            m + side * (abs(m) + fmpq(1, 10**9)) / 10**9 for m in middles for side in (-1, 1)
        )
    except _NotRational:
        if (factors := _factors_in(expression, name)) != [expression]:
            each = (root for f in factors for root in zeros(evaluator, f, name, point, bits, scan))
            return [root for root in each if _is_zero(function, root, expression)]
        if not scan:
            return []
        is_slow = any(map(is_slow_far_out, expression.walk()))
        if is_slow:
            grid = grid[1:-1]
        elif bits >= 100 and not any(phases_of(expression)):
            grid = _WIDE_GRID
        # A step beyond each end, so that a zero on it is bracketed.
        grid = grid[max(0, bisect_left(grid, scan[0]) - 1) : bisect_right(grid, scan[1]) + 1]
    except NoValue:
        return []
    found = (r for r in sign_changes(function, grid, bits) if _is_zero(function, r, expression))
    return sorted(found, key=size_of)[:12]


@lru_cache(maxsize=1024)
def _may_be_rational(node: Node, name: str) -> bool:
    if name not in node.letters or node.op == "symbol":
        return True
    if node.op == "pow" and name in node.args[1].letters:
        return False
    return node.op in _RATIONAL and all(_may_be_rational(arg, name) for arg in node.args)


@lru_cache(maxsize=1024)
def _factors_in(expression: Node, name: str) -> list[Node]:
    return [factor for factor in factors_of(expression) if name in factor.letters]


def is_slow_far_out(node: Node) -> bool:
    """As a special function with a parameter is, at an order of a billion."""
    function = FUNCTIONS.get(node.name) if node.op == "call" else None
    return bool(function and (function.layouts or (function.subscripts and function.cuts)))


def size_of(value: Value) -> float:
    return float(acb(value).abs_upper())


def _is_zero(function: Function, root: Value, expression: Node) -> bool:
    """A change of sign is a zero only where the function is continuous."""
    try:
        value = acb(function(root))
    except NoValue:
        return False
    if isinstance(root, fmpq):
        return value.is_zero()
    return value.contains(0) and not has_jumps(expression)


def pinned(target: Node, turn: Node) -> Node:
    """The target where the turn is exactly zero, which no ball round an irrational root shows."""
    old, new = turn, number(0)
    if turn.op == "add" and len(turn.args) == 2 and turn.args[1].op == "neg":
        old, new = sorted((turn.args[0], turn.args[1].args[0]), key=lambda side: not side.letters)
    is_bound = any(v.name in turn.letters for node in target.walk() for v in node.bound)
    if is_bound or target.ops & {"derivative", "antiderivative"}:
        return target

    def put(node: Node) -> Node:
        if node in (turn, old):
            return number(0) if node == turn else new
        return node.with_args(*map(put, node.args))

    return put(target)


def _real_roots(polynomial: fmpq_poly) -> Iterator[Value]:
    if polynomial.degree() == 1:
        yield -polynomial[0] / polynomial[1]
    elif polynomial.degree() > 1:
        for factor, _ in polynomial.factor()[1]:
            if factor.degree() == 1:
                yield -factor[0] / factor[1]
            else:
                yield from (root for root, _ in factor.complex_roots() if root.imag.is_zero())


class _Expansion:
    """An expression as a quotient of polynomials in one letter, the others being fixed."""

    def __init__(self, evaluator: Evaluator, name: str, point: Point) -> None:
        self.evaluator, self.name, self.point = evaluator, name, point
        self.is_exact = True

    def quotient(self, node: Node) -> Quotient:
        one = fmpq_poly([1])
        if self.name not in node.letters:
            value = self.evaluator.value(node, self.point)
            if isinstance(value, acb) and not value.imag.is_zero():
                raise _NotRational
            self.is_exact &= isinstance(value, fmpq)
            with ctx.workprec(128):
                return fmpq_poly([exact_middle(value if isinstance(value, fmpq) else +value)]), one
        if node.op == "symbol":
            return fmpq_poly([0, 1]), one
        if node.op == "pow" and self.name not in node.args[1].letters:
            power = as_integer(self.evaluator.value(node.args[1], self.point))
            top, bottom = self.quotient(node.args[0])
            if power is None or abs(power) * max(top.degree(), bottom.degree(), 1) > MAX_DEGREE:
                raise _NotRational
            return (top**power, bottom**power) if power >= 0 else (bottom**-power, top**-power)
        if node.op not in ("add", "mul", "neg", "div"):
            raise _NotRational
        parts = [self.quotient(arg) for arg in node.args]
        if sum(max(top.degree(), bottom.degree()) for top, bottom in parts) > 4 * MAX_DEGREE:
            raise _NotRational
        if node.op == "neg":
            return -parts[0][0], parts[0][1]
        if node.op == "div":
            return parts[0][0] * parts[1][1], parts[0][1] * parts[1][0]
        if node.op == "mul":
            return reduce(lambda a, b: (a[0] * b[0], a[1] * b[1]), parts)
        return reduce(lambda a, b: (a[0] * b[1] + b[0] * a[1], a[1] * b[1]), parts)
