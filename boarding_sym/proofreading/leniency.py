"""Numbers that differ for an innocent reason: rounded inputs, estimates, units and degrees."""

from decimal import Decimal, InvalidOperation
from math import floor, frexp, isclose, ldexp, log10, pi

from boarding_sym.proofreading.shapes import (
    CALCULUS,
    decimals,
    is_literal,
    is_percentage,
    is_printed_decimal,
)
from boarding_sym.proofreading.substitutions import Substitution
from boarding_sym.proofreading.trial import Trial
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding

_ANGLES = frozenset({"sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan"})


def rounding_excuse(trial: Trial, chosen: Substitution, finding: Finding) -> str | None:
    tree, wording = trial.offer.tree, trial.offer.wording
    bodies = [known.definition.body for known in chosen]
    if tree.op != "relation":
        return "it works with rounded numbers" if _rounded(tree, *bodies) else None
    printed = next(filter(is_printed_decimal, tree.args[::-1]), None)
    inputs = [side for side in (*tree.args, *bodies) if side is not printed]
    if tree.name == "approx" and printed is None:
        return "an approximation of no stated accuracy"
    left, right = _values(finding)
    if wording.integer_division and left and right == floor(left):
        return f"the text says '{wording.integer_division}'"
    if _has_whole_angle(tree):
        return "its angles may be in degrees"
    if any(node.name == "atan" for node in tree.walk()) and isclose(abs(left - right), pi):
        return "the angle may be taken in another quadrant"
    if not (left and right):
        return None
    is_bound = (
        tree.name in ("<", "<=", ">", ">=") and printed and _significant(decimals(printed)[0]) > 1
    )
    if printed and is_bound and abs(left - right) < _last_place(decimals(printed)[0]):
        return "the bound is the true value, rounded"
    is_float = printed and 15 <= _significant(decimals(printed)[0]) <= 17
    is_double = is_float and isclose(left, right, rel_tol=1e-11)  # the values have twelve digits
    if is_double or (printed is tree.args[1] and _is_single_precision(left, decimals(printed)[0])):
        return "it agrees as far as floating-point numbers do"
    if tree.letters and decimals(tree) and _is_measure(tree) and isclose(left, right, rel_tol=0.03):
        return "its letters may be units, and its numbers agree when rounded"
    if tree.name == "=" and not tree.letters and _is_rounded_whole(left, tree):
        return "it is the true value, rounded to a whole number"
    if printed is tree.args[1] and right > 0 and isclose(left, -right, rel_tol=0.01):
        return "only the sign differs, and the result may be a magnitude"
    if wording.magnitude and chosen and isclose(left, -right):
        return f"only the sign differs, and the text says '{wording.magnitude}'"
    if (
        not tree.letters
        and abs(right) >= 1e5
        and float(f"{right:.0e}") == right == float(f"{left:.0e}")
    ):
        return "it gives the order of magnitude"
    if _is_within_rounding(left, right, _rounded(*inputs), printed):
        return "it agrees as far as its rounded inputs allow"
    is_estimated = any(side.ops & (CALCULUS | {"call", "constant"}) for side in inputs)
    if tree.name == "approx" and wording.estimate and is_estimated:
        return f"an estimate, near '{wording.estimate}'"
    is_output = printed and _significant(decimals(printed)[0]) > 12 and tree.ops & CALCULUS
    if tree.name == "approx" and is_output and isclose(left, right, rel_tol=0.01):
        return "it may be the output of a numerical method"
    is_converted = any(isclose(left / right, k, rel_tol=0.02) for k in (pi / 180, 180 / pi))
    if is_converted and any(n.name in _ANGLES for side in inputs for n in side.walk()):
        return "its angles may be in degrees"
    for mark, factor in ((r"\circ", 180 / pi), ("°", 180 / pi), ("%", 100)):
        if mark in trial.claim.formula and isclose(left / right, factor, rel_tol=0.02):
            return "the unit is written on one side only"
    scale = log10(abs(left / right))
    is_scaled = round(scale) != 0 and isclose(scale, round(scale), abs_tol=0.035)  # or 1024
    if wording.unit and f"\\mathrm{{{wording.unit}}}" in tree.letters:
        return f"'{wording.unit}' is a unit"
    if wording.unit and (is_scaled or abs(scale) < 0.01 or not trial.offer.is_inner):
        return f"it may convert to '{wording.unit}'"
    if wording.prefixed_unit and is_scaled:
        return "it may convert to the unit that follows"
    if not tree.letters and _is_conversion(tree, scale):
        return "it may convert a unit"
    if tree.letters and "10^" in trial.claim.formula and isclose(scale, round(scale)):
        return "the power of ten may convert a unit"
    if is_scaled and is_literal(tree.args[1]) and (round(scale) % 3 == 0 or round(scale) == -2):
        return "the result may be a percentage, or in a unit with a prefix"
    return None


def has_rounded_numbers(tree: Node) -> bool:
    return any(_significant(decimal) > 2 for decimal in decimals(tree))


def _is_single_precision(value: float, printed: str) -> bool:
    """Whether it is the 32-bit float that is nearest to the value, written out."""
    mantissa, exponent = frexp(abs(value))
    nearest = ldexp(round(ldexp(mantissa, 24)), exponent - 24)
    return _significant(printed) > 6 and abs(nearest - float(printed)) <= _last_place(printed) / 2


def _is_measure(equation: Node) -> bool:
    """Whether the result is a number times letters."""
    result = equation.args[1]
    return result.op == "mul" and not result.ops & {"add", "call", *CALCULUS}


def _is_conversion(equation: Node, scale: float) -> bool:
    """No slip is off by a factor of a million, and 1065 = 1065/(2 pi) is no slip."""
    left, right = equation.args
    is_rescaled = is_literal(left) and right.op in ("mul", "div") and left in right.args
    return is_rescaled or (abs(scale) > 6 and bool(decimals(equation)))


def _values(finding: Finding) -> tuple[float, float]:
    """Rough sizes suffice here: nothing is refuted by them."""
    example = finding.counterexample
    try:
        values = [float(Decimal(text)) for text in (example.left, example.right)] if example else []
    except InvalidOperation:
        return 0, 0
    is_ordinary = bool(values) and all(not v or 1e-150 < abs(v) < 1e150 for v in values)
    return (values[0], values[1]) if is_ordinary else (0, 0)


def _significant(decimal: str) -> int:
    return len(decimal.replace(".", "").lstrip("0"))


def _last_place(decimal: str) -> float:
    return 10.0 ** -len(decimal.partition(".")[2])


def _rounded(*trees: Node) -> list[str]:
    return [decimal for tree in trees for decimal in decimals(tree) if _significant(decimal) > 1]


def _is_within_rounding(left: float, right: float, inputs: list[str], printed: Node | None) -> bool:
    """A short input to a long result, like the 2.5 of 2.5 - ln 2, is exact."""
    wanted = _significant(decimals(printed)[0]) if printed else 0
    inputs = [decimal for decimal in inputs if _significant(decimal) >= min(3, wanted - 2)]
    if not inputs:
        return False
    absolute = sum(map(_last_place, inputs))
    relative = sum(_last_place(decimal) / float(decimal) for decimal in inputs) + 10.0 ** (
        1 - wanted
    ) * bool(wanted)
    return abs(left - right) <= max(min(absolute, abs(left) / 2), min(relative, 0.03) * abs(left))


def _is_rounded_whole(value: float, equation: Node) -> bool:
    printed = equation.args[1]
    if printed.op == "neg":
        value, printed = -value, printed.args[0]
    if is_percentage(printed) and printed.args[0].name.isdigit():
        return round(100 * value) == int(printed.args[0].name)
    if printed.op != "number" or not printed.name.isdigit() or value.is_integer():
        return False
    figures = printed.name.rstrip("0")
    last_place = 10.0 ** (len(printed.name) - len(figures))
    if decimals(equation) and round(value) == int(printed.name):
        return True
    return len(printed.name) > 1 and abs(value - float(printed.name)) < min(last_place, value / 50)


def _has_whole_angle(tree: Node) -> bool:
    angles = [
        n.args[0] for n in tree.walk() if n.op == "call" and n.name in _ANGLES and n.name[0] != "a"
    ]
    return any(a.op == "number" and float(a.name) >= 10 for a in angles)
