"""Wrong or missing constants, found by solving for them."""

import re
from collections.abc import Callable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from math import e, log, pi, sqrt

from flint import acb, ctx, fmpq

from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.values import exact_middle
from boarding_sym.tree import Node
from boarding_sym.verifying.refuting.comparison import BITS
from boarding_sym.verifying.refuting.decimals import printed_side
from boarding_sym.verifying.refuting.trials import try_statement
from boarding_sym.verifying.repairing.probing import Probe
from boarding_sym.verifying.repairing.sites import ATOMS, Edit, Site

UNKNOWN = r"\varkappa"
_UNITS = {
    "": 1.0,
    r"\pi": pi,
    r"\pi^2": pi**2,
    r"\sqrt{2}": sqrt(2),
    r"\sqrt{3}": sqrt(3),
    r"\sqrt{\pi}": sqrt(pi),
    r"\sqrt{2\pi}": sqrt(2 * pi),
    "e": e,
    r"\ln 2": log(2),
}


# For an edit that brings in UNKNOWN: the difference of the sides as a function of it, at one point.
Gap = Callable[[fmpq], acb | None]
GapOf = Callable[[Edit], Gap | None]


def gaps_at(probe: Probe) -> GapOf:
    def gap_of(edit: Edit) -> Gap | None:
        def gap(value: fmpq) -> acb | None:
            assert target
            sides = probe.sides(target, {**probe.points[0], UNKNOWN: value})
            return sides[0] - sides[1] if sides else None

        return gap if (target := probe.sketched(edit)) else None

    return gap_of


def solved_edits(gap_of: GapOf, site: Site, tree: Node) -> Iterator[Edit]:
    """Yields the constants that would close the gap: in place of a part, times it, or added."""
    node, is_side = site.node, site.parent.op == "relation"

    def solve(edit: Edit, start: Fraction) -> float | None:
        return root(gap_of(edit), start, 9 if is_costly(tree) else 16)

    is_answer = is_side and not node.letters and not is_costly(node)
    if node.op in ATOMS or is_answer or node.ops == {"number", "div"}:
        start = Fraction(node.name if node.op == "number" else 2)
        yield from _in_place_of(site, solve(site.replaced(0, UNKNOWN), start))
    if site.is_term and node.op != "number":
        yield from as_factor(site, solve(site.times(0, UNKNOWN), Fraction(1)))
    if is_side or (site.is_term and site.parent.op not in ("add", "neg") and node.op != "number"):
        value = solve(site.replaced(0, UNKNOWN, f"@ + {UNKNOWN}"), Fraction(0))
        yield from _as_term(site, value, 1.8 if tree.letters else 2.4)


def _in_place_of(site: Site, value: float | None) -> Iterator[Edit]:
    is_number = site.node.op == "number"
    if value is None or not (found := _identify(value, "." in site.text)):
        return
    name, complexity = found
    if name == "0" and site.parent.op in ("mul", "div", "pow"):
        return
    cost = _distance(site.node.name, name) if is_number else 1.3 if site.node.op in ATOMS else 1.45
    yield site.replaced(cost + complexity, name, is_sum=value < 0)


def as_factor(site: Site, value: float | None) -> Iterator[Edit]:
    if not value or not (found := _identify(abs(value))) or found[0] == "1":
        return
    name, complexity = found
    edit = site.times(1.3 + complexity / 2 + 0.3 * (not site.node.letters), name)
    if value > 0:
        yield edit
        yield from _rescaled(site, Fraction(value).limit_denominator(10_000))
    elif site.parent.op not in ("add", "neg"):
        yield site.replaced(edit.cost + 0.5, "-" + edit.changes[0][2], "-" + edit.sketch, True)


def _rescaled(site: Site, factor: Fraction) -> Iterator[Edit]:
    """A fraction whose whole coefficients, above and below, are both wrong."""
    parts = site.parts()
    if site.node.op != "div" or not parts or any(part.node.op == "add" for part in parts):
        return
    leading = [re.match(r"\d+(?![\d.^!])|", part.text)[0] for part in parts]  # type: ignore[index]
    scaled = factor * Fraction(*(int(digits or 1) for digits in leading))
    changes: list[tuple[int, int, str]] = []
    for part, digits, whole in zip(parts, leading, scaled.as_integer_ratio(), strict=True):
        rest = part.text[len(digits) :]
        changes += part.replaced(0, rest if whole == 1 and rest else f"{whole}{rest}").changes
    yield Edit(1.4, tuple(changes))


def _as_term(site: Site, value: float | None, cost: float) -> Iterator[Edit]:
    if value and (found := _identify(abs(value))):
        term = f" {'+' if value > 0 else '-'} {found[0]}"
        yield site.replaced(cost + found[1], site.inside + term, "@" + term, is_sum=True)


def _distance(old: str, new: str) -> float:
    """One wrong digit, or two swapped, is the likeliest."""
    wrong = sum(a != b for a, b in zip(old, new, strict=False))
    if len(old) == len(new) and (wrong == 1 or sorted(old) == sorted(new)):
        return 1.05
    return 1.15 if new.replace(".", "").isdigit() else 1.4


def root(gap: Gap | None, start: Fraction, steps: int) -> float | None:
    """The unknown at one point. Whether it serves elsewhere is for the screening to say.

    Each step fits (x - root)/(a x + b) to three values: exact for a factor or a divisor.
    """
    if gap is None:
        return None
    first = fmpq(*start.as_integer_ratio())
    places = [first * fmpq(16 + j, 16) + fmpq(j, 8) for j in range(3)]
    residuals: list[acb] = []
    with ctx.workprec(BITS):
        for step in range(steps):
            if (residual := gap(places[step])) is None:
                return None
            residuals.append(residual.mid())
            if step < 2:
                continue
            (a, b, c), (u, v, w) = places[-3:], residuals[-3:]
            move = (c - a) * (c - b) * w * (u - v) / ((c - a) * (v - w) * u - (c - b) * (u - w) * v)
            if not move.is_finite() or move.abs_upper() > 1e30:
                return None
            places.append(exact_middle(c + move))
            if move.abs_upper() < 1e-10 * (abs(float(c)) + 1e-6):
                return float(places[-1])
    return None


def _identify(value: float, as_decimal: bool = False) -> tuple[str, float] | None:
    """A short name for a number, and how unlikely an author is to have meant it."""
    if abs(value) < 1e-12:
        return "0", 0.3
    sign = "-" * (value < 0)
    scales = [(unit, "", size) for unit, size in _UNITS.items()]
    scales += [("", unit, 1 / size) for unit, size in _UNITS.items() if r"\pi" in unit]
    for above, below, size in scales:
        scaled, is_plain = abs(value) / size, size == 1
        ratio = Fraction(scaled).limit_denominator(10_000 if is_plain else 100)
        if abs(ratio - scaled) > 2e-11 * scaled or ratio.numerator > (10**9 if is_plain else 1000):
            continue
        if as_decimal and is_plain and 10**6 % ratio.denominator == 0:
            return sign + f"{float(ratio):f}".rstrip("0").rstrip("."), 0
        top, bottom = _product(ratio.numerator, above), _product(ratio.denominator, below)
        complexity = 0.15 * (not is_plain) + 0.1 * (bottom != "1")
        if min(ratio.as_integer_ratio()) > 1:
            complexity += 0.2 * log(ratio.numerator * ratio.denominator)
        return sign + (top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"), complexity
    return None


def _product(whole: int, unit: str) -> str:
    return unit if whole == 1 and unit else f"{whole}{unit}"


def corrected_decimal(probe: Probe, sites: list[Site]) -> Iterator[Edit]:
    """The true digits, laid out like the printed ones."""
    target = probe.goal.target
    printed = printed_side(target)
    if not printed or not probe.points:
        return
    index, decimal = printed
    digits = next(node for node in target.args[index].walk() if node.op in ("number", "truncated"))
    site = next((site for site in sites if site.node.span == digits.span), None)
    trial = try_statement(probe.evaluator, target, probe.points[0])
    if site is None or not trial.sides:
        return
    with ctx.workprec(20_000):
        units = abs(exact_middle(trial.sides[1 - index]) / decimal.last_place)
    count = sum(character.isdigit() for character in site.text)
    places = len(digits.name.partition(".")[2])
    figures = str(units.floor() if decimal.is_open else units.round())
    if not places:
        figures += "0" * (len(digits.name) - len(digits.name.rstrip("0")))
    significant = len(digits.name.replace(".", "").lstrip("0"))
    if places and significant and abs(len(figures) - significant) > 1:  # not even the size is right
        if site.parent.op == "relation":
            exact = units * decimal.last_place
            value = Context(significant).divide(Decimal(int(exact.p)), Decimal(int(exact.q)))
            yield from [site.replaced(0.9, f"{value:f}")] * (abs(value.adjusted()) < 12)
    elif len(figures) <= count:
        new = iter(figures.zfill(count))
        yield site.replaced(0.9, "".join(next(new) if c.isdigit() else c for c in site.text))
    else:
        yield site.replaced(0.9, f"{figures[:-places]}.{figures[-places:]}" if places else figures)
