"""Printed decimals: one holds if it is the true value rounded or truncated to its last place."""

from dataclasses import dataclass

from flint import acb, fmpq

from boarding_sym.evaluation.balls import exact_number
from boarding_sym.evaluation.values import Value, sign_of
from boarding_sym.tree import Node, number


@dataclass(frozen=True)
class Printed:
    value: fmpq
    last_place: fmpq
    digits: int
    is_open: bool  # an ellipsis follows, so 0.999... may stand for 1

    def admits(self, true: Value) -> bool | None:
        if isinstance(true, acb) and not true.imag.contains(0):
            return False
        excess = true - self.value
        if self.value < 0 or (self.value == 0 and acb(true).real < 0):
            excess = -excess
        above, below = sign_of(excess + self.last_place / 2), sign_of(self.last_place - excess)
        if above == -1 or below == -1 or (below == 0 and not self.is_open):
            return False
        return None if above is None or below is None else True


def printed_side(link: Node) -> tuple[int, Printed] | None:
    """Which side of a relation is a rounded number, if one is."""
    if link.op != "relation" or link.name not in ("=", "approx"):
        return None
    found = {
        index: p
        for index, side in enumerate(link.args)
        if (p := _printed(side, link.name == "approx"))
    }
    is_exact = link.name == "=" and not any(p.is_open for p in found.values())
    if is_exact and (len(found) == 2 or link.letters):
        return None
    return max(found.items(), key=lambda pair: (pair[1].last_place, pair[0]), default=None)


def _printed(side: Node, approximate: bool) -> Printed | None:
    if side.op in ("number", "truncated"):
        whole, point, decimals = side.name.partition(".")
        if not point and not approximate:
            return None
        zeros = len(whole) - len(whole.rstrip("0")) if not point and whole.strip("0") else 0
        last_place = fmpq(10) ** (zeros - len(decimals))
        return Printed(exact_number(side.name), last_place, len(side.name), side.op == "truncated")
    scale = _scale(side)
    inner = _printed(side.args[0], approximate) if scale else None
    if not (inner and scale):
        return None
    return Printed(inner.value * scale, inner.last_place * abs(scale), inner.digits, inner.is_open)


def _scale(side: Node) -> fmpq | None:
    """What a minus sign, a per cent sign or a power of ten multiplies the first argument by."""
    if side.op == "neg":
        return fmpq(-1)
    if side.op == "div" and side.name == "percent":
        return fmpq(1, 100)
    power = side.args[1] if side.op == "mul" and len(side.args) == 2 else side
    if power is side or power.op != "pow" or power.args[0] != number(10):
        return None
    exponent = power.args[1]
    sign, digits = (-1, exponent.args[0]) if exponent.op == "neg" else (1, exponent)
    usable = digits.op == "number" and digits.name.isdigit() and len(digits.name) < 6
    return fmpq(10) ** (sign * int(digits.name)) if usable else None


def loosened(tree: Node) -> Node:
    """The tree with each long decimal widened to all that could round to it."""
    return tree.rewrite(
        lambda node: (
            Node("truncated", name=node.name)
            if node.op == "number"
            and "." in node.name
            and len(node.name.replace(".", "").lstrip("0")) >= 3
            else node
        )
    )
