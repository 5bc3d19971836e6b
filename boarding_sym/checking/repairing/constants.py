"""Wrong or missing constants, found by solving for them."""

from collections.abc import Iterator
from fractions import Fraction
from math import e, log, pi, sqrt

from flint import acb, ctx, fmpq

from boarding_sym.checking.decimals import printed_side
from boarding_sym.checking.repairing.edits import Edit, Site, times
from boarding_sym.checking.repairing.probing import BITS, Probe
from boarding_sym.checking.trials import try_statement
from boarding_sym.evaluation.values import Imprecise, exact_middle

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


def solved_edits(probe: Probe, site: Site) -> Iterator[Edit]:
    source, node = site.source, site.node
    is_side = site.parent.op == "relation"
    if node.op in ("number", "symbol", "constant") or (
        is_side and not node.letters and not node.ops & {"integral", "sum", "limit"}
    ):
        old = Fraction(node.name) if node.op == "number" else None
        for value in _solve(
            probe, site.replaced(0, f"({UNKNOWN})").applied_to(source), float(old or 2)
        ):
            if (name := _identify(value, "." in site.text)) and (
                name[0] != "0" or is_side or "." in name[0]
            ):
                cost = (
                    _distance(site.node.name, name[0])
                    if old is not None
                    else 1.3
                    if node.op == "symbol"
                    else 1.8
                )
                yield site.replaced(cost + name[1], name[0], is_sum=value < 0)
    if site.is_term and node.op != "number":
        for value in _solve(probe, times(site, f"({UNKNOWN})", 0).applied_to(source), 1.0):
            if value and (name := _identify(abs(value))) and name[0] != "1":
                yield from _scaled(site, value, *name)
    if is_side or (site.is_term and site.parent.op not in ("add", "neg") and node.op != "number"):
        for value in _solve(
            probe, site.replaced(0, f"{site.text} + {UNKNOWN}", is_sum=True).applied_to(source), 0.0
        ):
            if value and (name := _identify(abs(value))):
                yield site.replaced(
                    1.9 + 0.6 * (not probe.link.statement.letters) + name[1],
                    f"{site.text} {'+' if value > 0 else '-'} {name[0]}",
                    is_sum=True,
                )


def _scaled(site: Site, value: float, name: str, complexity: float) -> Iterator[Edit]:
    has_coefficient = site.node.op == "mul" and not site.node.args[0].letters
    cost = (
        1.3
        + complexity / 2
        + 0.3 * has_coefficient
        + 0.5 * (value < 0)
        + 0.3 * (not site.node.letters)
    )
    edit = times(site, name, cost)
    if value > 0:
        yield edit
    elif site.parent.op not in ("add", "neg"):
        yield site.replaced(cost, "-" + edit.changes[0][2], is_sum=True)


def _distance(old: str, new: str) -> float:
    if len(old) == len(new) and (
        sum(a != b for a, b in zip(old, new, strict=True)) == 1 or sorted(old) == sorted(new)
    ):
        return 1.05
    return 1.15 if new.replace(".", "").isdigit() else 1.4


def _solve(probe: Probe, text: str, start: float) -> Iterator[float]:
    """Secant steps at one point. Whether the value serves elsewhere is for the screening."""
    link = probe.link_of(probe.read(text, UNKNOWN))
    if link is None or not probe.points:
        return

    def residual(value: fmpq) -> acb:
        sides = probe.sides(link, 0, {UNKNOWN: value})
        if sides is None:
            raise Imprecise
        return sides[0] - sides[1]

    try:
        with ctx.workprec(BITS):
            old, new = (
                fmpq(*Fraction(x).as_integer_ratio()) for x in (start, start * 1.0625 + 0.125)
            )
            before = residual(old)
            for _ in range(9 if link.goals[0].is_costly else 25):
                value = residual(new)
                step = value * (new - old) / (value - before)
                if not step.is_finite() or step.abs_upper() > 1e30:
                    return
                old, before, new = new, value, exact_middle(new - step)
                if step.mid().abs_upper() < 1e-11 * (abs(float(new)) + 1e-6):
                    yield float(new)
                    return
    except Imprecise:
        return


def _identify(value: float, as_decimal: bool = False) -> tuple[str, float] | None:
    """A short name for a number, and how unlikely an author is to have meant it."""
    if abs(value) < 1e-12:
        return "0", 0.3
    sign = "-" * (value < 0)
    for unit, size in _UNITS.items():
        for below in (False, True)[: 1 + (r"\pi" in unit)]:
            scaled = abs(value) * size if below else abs(value) / size
            ratio = Fraction(scaled).limit_denominator(100 if unit else 10_000)
            if (
                not ratio
                or abs(ratio - scaled) > 2e-11 * scaled
                or ratio.numerator > (1000 if unit else 10**9)
            ):
                continue
            if as_decimal and not unit and 10**6 % ratio.denominator == 0:
                return sign + f"{float(ratio):f}".rstrip("0").rstrip("."), 0
            top, bottom = (
                _product(n, unit * (below == is_bottom))
                for is_bottom, n in enumerate(ratio.as_integer_ratio())
            )
            complexity = (
                0.15 * bool(unit)
                + 0.1 * (bottom != "1")
                + 0.25
                * log(ratio.numerator * ratio.denominator)
                * (min(ratio.as_integer_ratio()) > 1)
            )
            return sign + (top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"), complexity
    return None


def _product(whole: int, unit: str) -> str:
    return unit if whole == 1 and unit else f"{whole}{unit}"


def corrected_decimal(probe: Probe, sites: list[Site]) -> Iterator[Edit]:
    """The true digits, laid out like the printed ones."""
    target = probe.link.goals[0].target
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
    if len(figures) <= count:
        new = iter(figures.zfill(count))
        yield site.replaced(0.5, "".join(next(new) if c.isdigit() else c for c in site.text))
    else:
        yield site.replaced(0.5, f"{figures[:-places]}.{figures[-places:]}" if places else figures)
