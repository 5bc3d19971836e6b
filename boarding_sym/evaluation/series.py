"""Infinite sums. No tail is bounded here, so every result is an estimate."""

from collections.abc import Callable
from functools import cache
from itertools import accumulate

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.extrapolation import SAFETY, levin, richardson
from boarding_sym.evaluation.values import (
    Curve,
    Diverges,
    Effort,
    Imprecise,
    Method,
    NoValue,
    Undefined,
    is_accurate,
    is_negligible,
    widened,
)

Terms = Callable[[int], acb]

_LONGEST = 8192


def sum_series(
    term: Curve,
    effort: Effort,
    tail_integral: Callable[[int], acb] | None = None,
    costly: bool = False,
) -> acb:
    """The sum of term(n) for n = 0, 1, 2, ...; ``costly`` terms are not probed far out."""

    def terms(index: int) -> acb:
        return term(fmpq(index))

    with effort.sharper(effort.digits + 15):
        known = cache(terms)
        length = _negligible_from(known, (effort.digits - 15) // 2, costly)
        if not length:
            _require_decay(terms, costly)
    digits = effort.digits

    def sharp(method: Callable[..., acb], *extra: object) -> Callable[[], acb]:
        def run() -> acb:
            with effort.sharper(digits + 15):
                return method(known, digits, *extra)

        return run

    methods: list[Method] = [("direct summation", sharp(_direct, length))] if length else []
    methods += [
        ("Levin's transform", sharp(_levin, 4)),
        ("Richardson extrapolation", sharp(_richardson)),
        ("Levin's transform", sharp(_levin, 300)),
        ("summation under a smooth cut-off", sharp(_windowed, 512 if costly else _LONGEST)),
    ]
    if tail_integral and not length:
        methods.append(("Gregory's formula", lambda: _gregory(known, effort, tail_integral)))
    return effort.first_to_converge(methods, "series")


def _size(terms: Terms, index: int, count: int = 4) -> arb:
    return max(terms(index + offset).abs_upper() for offset in range(count))


def _negligible_from(terms: Terms, digits: int, costly: bool) -> int:
    """An index past which the terms fall at least geometrically and no longer count, or 0."""
    largest = _size(terms, 0, 8)
    for index in (24, 48, 96, 192) if costly else (24, 48, 96, 192, 512):
        size = _size(terms, index)
        largest = max(largest, size)
        if size <= largest * arb(10) ** (-digits - 8) and _size(terms, 2 * index) <= size / 10**6:
            return index if size > 0 or _size(terms, 1000 + index) == 0 else 0
    return 0


def _require_decay(terms: Terms, costly: bool) -> None:
    """Accelerators happily sum divergent series, so the terms must first be seen to shrink."""
    for near, far in ((2**9, 2**12),) if costly else ((2**30, 2**60), (2**9, 2**12)):
        try:
            with ctx.workprec(ctx.prec + 400):
                early, late = ([terms(n + n * j // 97 + j) for j in range(8)] for n in (near, far))
        except NoValue:
            continue
        before, after = (max(t.abs_upper() for t in probes) for probes in (early, late))
        sign = all(t.real > 0 for t in early + late) - all(t.real < 0 for t in early + late)
        if not all(t.contains(0) for t in late) and (
            after > before * 0.7 or (sign and after * far > before * near * 0.999)
        ):
            raise Diverges(sign)
        return
    raise Imprecise("the late terms of the series cannot be evaluated")


def _direct(terms: Terms, digits: int, length: int) -> acb:
    total = sum(map(terms, range(length)), acb(0))
    return widened(total, SAFETY * _size(terms, length))


def _partial_sums(terms: Terms, count: int) -> list[acb]:
    return list(accumulate(map(terms, range(count))))


def _levin(terms: Terms, digits: int, first: int) -> acb:
    return levin(_partial_sums(terms, first + digits + 12)[first:], first + 1)


def _richardson(terms: Terms, digits: int) -> acb:
    """Every second partial sum, so that a part with alternating signs does no harm."""
    return richardson(_partial_sums(terms, 2 * (20 + digits + 6))[39::2], 20)


def _windowed(terms: Terms, digits: int, longest: int) -> acb:
    """Fading the terms out smoothly sums any tail that oscillates about zero."""
    steepness = (digits * 2.4 + 10) ** 0.5
    previous, length = None, 128
    value = acb(arb.nan())
    while length <= longest:
        weights = _window(length, steepness, digits)
        total = sum((terms(n) * weight for n, weight in enumerate(weights)), acb(0))
        if previous is not None:
            last, value = value, widened(total, SAFETY * (total - previous))
            if is_accurate(value, digits) or is_negligible(value, digits + 4):
                break
            if length >= 2048 and value.rad() * 50 > last.rad():
                break
        previous, length = total, 2 * length
    return value


@cache
def _window(length: int, steepness: float, digits: int) -> list[arb]:
    with ctx.workprec(4 * digits + 40):
        return [
            (arb(fmpq(2 * n - length, length)) * steepness).erfc().mid() / 2 for n in range(length)
        ]


def _gregory(terms: Terms, effort: Effort, tail_integral: Callable[[int], acb]) -> acb:
    """A smooth tail is its integral, corrected by finite differences at its start."""
    start, order = 400, effort.digits // 2 + 8
    try:
        total = tail_integral(start)
    except Undefined:
        raise Imprecise("the terms exist at whole numbers only") from None
    with effort.sharper(effort.digits + 15):
        total += sum(map(terms, range(start)), acb(0))
        differences = [terms(start + j) for j in range(order)]
        coefficients = [fmpq(1)]
        for n in range(1, order + 1):
            coefficients.append(
                sum(c * fmpq((-1) ** (n - j + 1), n - j + 1) for j, c in enumerate(coefficients))
            )
            correction = differences[0] * coefficients[n]
            total += correction
            differences = [b - a for a, b in zip(differences, differences[1:], strict=False)]
        return widened(total, SAFETY * correction)
