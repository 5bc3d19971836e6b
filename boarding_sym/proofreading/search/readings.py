"""Other ways to read an equation between numbers. One counts only if the line holds under it."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import acb, ctx

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.question import Line
from boarding_sym.proofreading.search.token_diff import changed_text, differences
from boarding_sym.reading.formula import read_with_doubts
from boarding_sym.semantics.names import CALCULUS, decimals, is_literal
from boarding_sym.tree import Node, call, constant, number
from boarding_sym.verifying.refuting.comparison import BITS, FAULTS
from boarding_sym.verifying.refuting.decimals import printed_side
from boarding_sym.verifying.repairing.search import Repair
from boarding_sym.verifying.steps.models import Model, Probe

_CIRCULAR = frozenset({"sin", "cos", "tan", "cot", "sec", "csc"})
_INVERSE = frozenset({"asin", "acos", "atan"})
_OF_REACH = ("argument", "argument-slash", "operand", "derivative", "derivative-sum", "slash")
_LAST_CONSTANT = re.compile(r"\s*[cC](_\w)?\s*(\\right)?\s*($|[)=])")
_DEGREE = Node("div", (constant("pi"), number(180)))


@dataclass(frozen=True)
class _Failure:
    line: Line
    model: Model
    probe: Probe

    @property
    def values(self) -> tuple[float, float]:
        left, right = (float(acb(side).real.mid()) for side in self.probe.sides)
        return left, right

    def holds_as(self, rule: Callable[[Node], Node], scale: float = 1) -> bool:
        """With each part rewritten, and the right side scaled, as far as its decimals allow."""
        relation = self.probe.relation.rewrite(rule)
        if relation == self.probe.relation and scale == 1:
            return False
        return self.overlaps(relation, scale)

    def overlaps(self, relation: Node, scale: float = 1) -> bool:
        try:
            with ctx.workprec(BITS):
                sides = (_loosened(side, relation) for side in relation.args)
                left, right = (acb(self.model.evaluator.value(s, self.probe.point)) for s in sides)
        except FAULTS:
            return False
        gap = left - right * scale
        return gap.abs_lower() <= left.abs_upper() * 1e-14 and gap.rad() <= left.abs_upper()


def _figures(digits: str) -> int:
    return len(digits.replace(".", "").lstrip("0"))


def _loosened(side: Node, relation: Node) -> Node:
    """A short input to a long result, like the 2.5 of 2.5 - ln 2, is exact."""
    printed = printed_side(relation)
    result = relation.args[printed[0]] if printed else None
    wanted = max(map(_figures, decimals(result) if result else ()), default=0)
    least = 1 if side is result or is_literal(side) else min(3, max(2, wanted - 2))

    def loosen(node: Node) -> Node:
        has_places = "." in node.name or (relation.name == "approx" and is_literal(side))
        is_rounded = node.op == "number" and has_places and _figures(node.name) >= least
        return Node("truncated", name=node.name) if is_rounded else node

    return side.rewrite(loosen)


def _rounded_inputs(failure: _Failure) -> bool:
    relation = failure.probe.relation
    inputs = [d for side in relation.args if not is_literal(side) for d in decimals(side)]
    is_open = bool(relation.letters) and any(_figures(d) > 1 for d in decimals(relation))
    return (is_open or any(_figures(digits) > 1 for digits in inputs)) and failure.overlaps(
        relation
    )


def _rounded_whole(failure: _Failure) -> bool:
    (value, printed), tree = failure.values, failure.probe.relation
    result = failure.line.tree.args[1]
    while result.op in ("neg", "mul") or result.name == "percent":
        result = result.args[0]
    if result.op != "number" or not printed or not float(result.name):
        return False
    digits, unit = result.name, abs(printed) / float(result.name)
    if "." in digits:
        return bool(tree.letters) and math.isclose(value, printed, rel_tol=0.03)
    place = unit * 10.0 ** (len(digits) - len(digits.rstrip("0")))
    is_measured = bool(decimals(tree)) or tree.args[1].name == "percent" or abs(printed) >= 1e5
    is_exact = (value / unit).is_integer() and not is_measured
    bound = place / 2 if is_measured else min(place, abs(value) / 50)
    return not is_exact and abs(value - printed) <= bound


def _round_inputs(failure: _Failure) -> bool:
    """In 1370 * 40, which is about 5.46e4, the author may have kept more digits of an input."""
    tree = failure.line.tree
    inputs = (node.name for node in tree.args[0].walk() if node.op == "number")
    is_round = any(len(digits) > 2 and digits.endswith("0") for digits in inputs)
    return tree.name == "approx" and is_round and math.isclose(*failure.values, rel_tol=0.005)


def _floating_point(failure: _Failure) -> bool:
    (value, printed), figures = failure.values, map(_figures, decimals(failure.line.tree.args[1]))
    count = max(figures, default=0)
    mantissa, exponent = math.frexp(value)
    single = math.ldexp(round(math.ldexp(mantissa, 24)), exponent - 24)
    is_single = count > 6 and math.isclose(single, printed, rel_tol=10.0 ** (1 - count))
    return is_single or (15 <= count <= 17 and math.isclose(value, printed, rel_tol=1e-13))


def _degrees(failure: _Failure) -> bool:
    def in_degrees(node: Node) -> Node:
        if node.op == "call" and node.name in _CIRCULAR:
            return node.with_args(Node("mul", (node.args[0], _DEGREE)))
        return Node("div", (node, _DEGREE)) if node.op == "call" and node.name in _INVERSE else node

    return failure.holds_as(in_degrees)


def _other_base(failure: _Failure) -> bool:
    def to_base(base: int) -> Callable[[Node], Node]:
        divisor = call("log", number(base))
        return lambda node: Node("div", (node, divisor)) if node.name == "log" else node

    def as_common(node: Node) -> Node:
        is_binary = node.op == "div" and node.args[1] == call("log", number(2))
        return node.with_args(node.args[0], call("log", number(10))) if is_binary else node

    return any(map(failure.holds_as, (to_base(2), to_base(10), as_common)))


def _other_quadrant(failure: _Failure) -> bool:
    left, right = failure.values
    has_angle = any(node.name == "atan" for node in failure.probe.relation.walk())
    return has_angle and math.isclose(abs(left - right), math.pi, rel_tol=1e-3)


def _binary(failure: _Failure) -> bool:
    def in_binary(node: Node) -> Node:
        whole, _, fraction = node.name.partition(".")
        if node.op != "number" or not set(whole + fraction) <= {*"01"} or len(node.name) < 2:
            return node
        return Node("div", (number(int(whole + fraction, 2)), number(2 ** len(fraction))))

    return failure.holds_as(in_binary)


def _residues(failure: _Failure) -> bool:
    gap = failure.probe.sides[0] - failure.probe.sides[1]
    moduli = (modulus for modulus in failure.line.moduli if modulus > 1)
    return not isinstance(gap, acb) and any(int(gap.p) % modulus == 0 for modulus in moduli)


def _other_unit(failure: _Failure) -> bool:
    """A prefix, a percentage or degrees, where the result is a bare number or has a unit."""
    tree, (left, right) = failure.line.tree, failure.values
    if not left * right > 0:
        return False
    power = round(math.log10(left / right))
    is_bare = is_literal(tree.args[1]) and (power % 3 == 0 or power == -2)
    scales = [10.0**power] * bool(power and (is_bare or failure.line.statement.unit))
    is_marked = any(node.name == "percent" or _is_in_degrees(node) for node in tree.walk())
    scales += [100, 0.01, 180 / math.pi, math.pi / 180] * is_marked
    return any(
        math.isclose(left, right * scale, rel_tol=0.03)
        or failure.overlaps(failure.probe.relation, scale)
        for scale in scales
    )


def _is_in_degrees(node: Node) -> bool:
    return node.op == "div" and node.args[1] == number(180) and constant("pi") in node.walk()


def _magnitude(failure: _Failure) -> bool:
    (left, right), result = failure.values, failure.line.tree.args[1]
    is_a_root = bool(failure.model.equations)  # the solver has chosen its sign
    is_measured = is_literal(result) and bool(decimals(result)) and (right > 0 or is_a_root)
    is_measured &= not failure.line.tree.ops & CALCULUS
    return is_measured and math.isclose(left, -right, rel_tol=0.01)


def _rounded_down(failure: _Failure) -> bool:
    left, right = failure.values
    return bool(failure.line.statement.rounding) and right == math.floor(left)


def _estimate(failure: _Failure) -> bool:
    tree, (left, right) = failure.line.tree, failure.values
    is_hard = bool(failure.probe.relation.ops & (CALCULUS | {"call", "constant"}))
    is_output = any(_figures(digits) > 12 for digits in decimals(tree)) and tree.ops & CALCULUS
    tolerance = 0.25 if failure.line.statement.estimate else 0.01 if is_output else 0
    return tree.name == "approx" and is_hard and math.isclose(left, right, rel_tol=tolerance)


def _absorbed(failure: _Failure) -> bool:
    if not all("C" in side.letters for side in failure.line.tree.args):
        return False
    probes = failure.model.probes(failure.model.relations, 4)
    gaps = [acb(probe.sides[0] - probe.sides[1]) for probe in probes]
    return len(gaps) > 1 and all((gap - gaps[0]).abs_lower() < 1e-12 for gap in gaps)


_READINGS: dict[str, Callable[[_Failure], bool]] = {
    "its decimals are rounded": _rounded_inputs,
    "its round numbers are rounded": _round_inputs,
    "its result is rounded": _rounded_whole,
    "its numbers are floating-point numbers": _floating_point,
    "its angles are in degrees": _degrees,
    "its logarithms have base 2 or 10": _other_base,
    "its angle is taken in another quadrant": _other_quadrant,
    "its digits are binary": _binary,
    "its numbers are residues": _residues,
    "its result is in another unit": _other_unit,
    "its result is a magnitude": _magnitude,
    "its quotient is rounded down": _rounded_down,
    "its result is an estimate": _estimate,
    "its constant absorbs the difference": _absorbed,
}
_WITH_LETTERS = (_rounded_inputs, _rounded_whole, _degrees, _other_base, _other_unit, _absorbed)


def other_readings(line: Line, model: Model, probe: Probe) -> Iterator[str]:
    failure = _Failure(line, model, probe)
    if not all(abs(value) < 1e200 for value in failure.values):
        return
    # At one point, two values may be a rounding or a unit apart by chance.
    others = (
        p for p in model.probes(model.relations, 4) if p.index != probe.index and not p.agrees
    )
    for description, holds in _READINGS.items():
        if (model.freedom <= 0 or holds in _WITH_LETTERS) and holds(failure):
            second = next(others, None) if model.freedom > 0 else None
            if second is None or holds(_Failure(line, model, second)):
                yield description


def reading_of_a_repair(case: Case, repair: Repair) -> str:
    """Returns the reading that a repair only spells out; empty if it is a true change."""
    text = case.claim.formula
    doubts = read_with_doubts(text, case.line.notation).doubts
    is_of_brackets = not "".join(changed_text(text, repair.text)).strip("() ")
    if is_of_brackets and any(doubt.kind in _OF_REACH for doubt in doubts):
        return "an operator reaches further, or less far"
    ends = (end for (_, end, _), _ in differences(text, (0, len(text)), repair.text))
    is_once = all(
        sum(n.name[:1] in ("c", "C") for n in side.walk() if n.op == "symbol") < 2
        for side in case.tree.args
    )
    if is_once and all(_LAST_CONSTANT.match(text, end) for end in ends):
        return "its constant absorbs the difference"
    return ""
