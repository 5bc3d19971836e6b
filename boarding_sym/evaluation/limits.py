"""Limits from values near a point. Every result is an estimate."""

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.extrapolation import SAFETY, richardson, shanks
from boarding_sym.evaluation.values import (
    Curve,
    Diverges,
    Effort,
    Imprecise,
    Value,
    is_accurate,
    is_negligible,
    widened,
)


def limit_at_infinity(curve: Curve, effort: Effort, whole: bool) -> acb:
    """The limit of curve(n) as n grows: through whole numbers, or through all reals."""

    aside = fmpq(1) if whole else fmpq(37, 101)

    def large(bits: int, variant: int) -> Value:
        if bits > 100_000:
            return acb(arb(2) ** bits * (3 + variant))
        # Unrelated neighbours keep an oscillation from looking like a constant.
        size = fmpq(3 ** (bits * 100 // 158) + variant)
        return size if whole else size + fmpq(100 + 37 * variant, 499)

    def approach(bits: int, precision: int) -> acb:
        with ctx.workprec(precision):
            values = [curve(large(bits << (j // 2), j)) for j in range(6)]
            _refuse_growth(values)
            return widened(
                values[-1], SAFETY * max((v - values[-1]).abs_upper() for v in values[:-1])
            )

    def direct() -> acb:
        bits, growth = 4 * effort.digits + 20, None
        # Growth counts only if no farther scale contradicts it, as one does for ln x / x^0.001.
        for attempt in ((bits, 28 * bits), (4 * bits, 100 * bits), (2**bits, 4 * bits)):
            try:
                value = approach(*attempt)
            except Diverges as divergence:
                growth = divergence
            except (Imprecise, OverflowError):
                break
            else:
                if is_accurate(value, effort.digits) or is_negligible(value, effort.digits + 4):
                    return value
        raise growth or Imprecise("the values near the limit point do not agree")

    def geometric(exponents: range) -> acb:
        with effort.sharper(2 * effort.digits + 150):
            values = [curve(fmpq(2**j)) for j in exponents]
            _require_settling(values, curve(2 ** exponents[-1] + aside))
            return shanks(values)

    def polynomial() -> acb:
        with effort.sharper(2 * effort.digits + 30):
            last = 20 + effort.digits // 3
            values = [curve(fmpq(n)) for n in range(20, last + 1)]
            _require_settling(values, curve(last + aside))
            return richardson(values, 20)

    methods = [
        ("evaluation very near the limit point", direct),
        ("Shanks's transform", lambda: geometric(range(40, 64))),
        ("Richardson extrapolation", polynomial),
        ("Shanks's transform", lambda: geometric(range(1, 14))),
    ]
    return effort.first_to_converge(methods, "limit")


def _refuse_growth(values: list[acb]) -> None:
    sizes = [value.abs_lower() for value in values]
    if all(sizes[j + 2] > values[j].abs_upper() * 1.3 for j in range(len(values) - 2)):
        raise Diverges(all(v.real > 0 for v in values) - all(v.real < 0 for v in values))


def _require_settling(values: list[acb], neighbour: acb) -> None:
    """Extrapolation also finds the point from which a divergent sequence flees.

    The neighbour lies off the sequence's own grid, on which (-1)^n or sin(pi x) stands still.
    """
    if (neighbour - values[-1]).abs_lower() > 2 * (values[-1] - values[-2]).abs_upper():
        raise Imprecise("the values oscillate")
    if (values[-1] - values[-2]).abs_lower() > (values[1] - values[0]).abs_upper() * 0.99:
        raise Imprecise("the values do not settle")
