"""Limits from values near a point. Every result is an estimate."""

from collections.abc import Iterator, Sequence

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.extrapolation import SAFETY, richardson, shanks
from boarding_sym.evaluation.values import (
    Curve,
    Diverges,
    Effort,
    Imprecise,
    Undefined,
    Value,
    is_accurate,
    is_negligible,
    widened,
)

_OSCILLATES = "it appears to oscillate for ever"


def limit_at_infinity(
    curve: Curve, effort: Effort, whole: bool, phases: Sequence[Curve] = ()
) -> acb:
    """The limit of curve(n) as n grows: through whole numbers, or through all reals.

    Where a phase grows for ever, the curve may do at each quarter turn what it does nowhere else.
    """
    try:
        limit = _by_ordinary_values(curve, effort, whole)
    except Diverges as growth:
        for near, far in _at_quarter_turns(curve, phases, effort):
            if not all(v.real * growth.sign > min(abs(u) for u in near) for v in far):
                raise Undefined(_OSCILLATES) from None
        raise
    for near, far in _at_quarter_turns(curve, phases, effort):
        before, after = (max((v - limit).abs_lower() for v in values) for values in (near, far))
        if after > before * 0.9:
            raise Undefined(_OSCILLATES)
        if not max(v.rad() for v in far) * 100 < 1 + limit.abs_upper():
            raise Imprecise(_OSCILLATES)
    return limit


def _at_quarter_turns(
    curve: Curve, phases: Sequence[Curve], effort: Effort
) -> Iterator[list[list[acb]]]:
    """For each lasting phase, the curve at four successive quarter turns, near and far."""
    for phase in phases:
        with effort.apart(8), ctx.workprec(1500):
            sizes = [fmpq(3**20), fmpq(3**80)]
            near, far = (phase(size) for size in sizes)
            if not (near.imag.is_zero() and abs(far - near) > 1 and abs(far) > abs(near)):
                continue
            values = [[curve(_quarter_turn(phase, size, j)) for j in range(1, 5)] for size in sizes]
        yield values


def _quarter_turn(phase: Curve, size: fmpq, count: int) -> acb:
    """A ball round a place past the size where the phase is a multiple of pi/2."""
    quarter, tiny = arb.pi() / 2, arb(2) ** -500
    goal = ((phase(size).real / quarter).mid().floor() + count) * quarter
    place = arb(size).log().mid()  # Newton's method, on a scale that suits ln x as well as x^2
    for _ in range(12):
        here, beside = (phase(acb(u.exp())).real for u in (place, place + tiny))
        move = ((goal - here) * tiny / (beside - here)).mid()
        place = (place + move).mid()
        if abs(move) < tiny * tiny:
            return acb(arb(place, tiny * tiny).exp())
    raise Imprecise(_OSCILLATES)


def _by_ordinary_values(curve: Curve, effort: Effort, whole: bool) -> acb:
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
