"""Infinite sums. No tail is bounded here, as it is in ``power_series``: these are estimates."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import accumulate, pairwise
from math import inf

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.extrapolation import SAFETY, levin, richardson, shanks
from boarding_sym.evaluation.values import (
    Curve,
    Diverges,
    Effort,
    Exhausted,
    Imprecise,
    Method,
    NoValue,
    Undefined,
    Value,
    converged,
    is_accurate,
    is_negligible,
    widened,
)

Terms = Callable[[int], acb]
Integrate = Callable[[Curve, Value, Value | float], acb]

_LONGEST = 8192
_GREGORY_START = 400


class MayDiverge(Diverges):
    """The terms that were seen do not grow much, and later ones may yet shrink."""


def sum_series(
    term: Curve, effort: Effort, integrate: Integrate | None = None, costly: bool = False
) -> acb:
    """The sum of term(n) for n = 0, 1, 2, ...; ``costly`` terms are not probed far out."""
    digits = effort.digits

    def uncached(index: int) -> acb:
        return term(fmpq(index))

    def sharply(method: Callable[..., acb], *extra: object) -> Callable[[], acb]:
        def run() -> acb:
            with effort.sharper(digits + 15):
                value = method(terms, digits, *extra)
                return converged(value, value.mid().abs_upper() + _size(terms, 0, 24))

        return run

    terms = cache(uncached)
    with effort.sharper(digits + 15):
        if all(terms(n).contains(0) and not terms(n).is_zero() for n in (*range(1, 30), 96, 768)):
            effort.used.add("direct summation")  # as for sin(n pi), with pi in a ball
            return widened(terms(0), SAFETY * _size(terms, 96))
        early = max(_size(terms, 0, 8), _size(terms, 24))
        peaks_late = any(_size(terms, n) > 2 * early for n in ((96,) if costly else (96, 768)))
        length = _negligible_from(terms, digits, 192 if costly else _LONGEST if peaks_late else 768)
        if length and not costly and (rise := _last_rise(terms, length)):
            peaks_late, length = True, _negligible_from(terms, digits, 8 * _LONGEST, rise)
        lost = 0 if costly else _cancelled_digits(terms, length, early)
        is_regular = bool(length) or _is_regular(_late_terms(uncached, costly))
    if lost:
        digits, terms = digits + lost, cache(uncached)
        with effort.sharper(digits + 15):
            length = _negligible_from(terms, digits, _LONGEST, length)
        if not length:
            raise Exhausted("the terms of the series cancel too far")
    shortest = max(128, length * (4 if lost else 8 * peaks_late))
    longest = max(512 if costly else _LONGEST, 2 * shortest)
    methods: list[Method] = [("direct summation", sharply(_direct, length))] if length else []
    if is_regular and not peaks_late:
        methods += [
            ("Levin's transform", sharply(_levin, 4)),
            ("Richardson extrapolation", sharply(_richardson)),
            ("Levin's transform", sharply(_levin, 300)),
        ]
    methods.append(("summation under a smooth cut-off", sharply(_windowed, shortest, longest)))
    if not is_regular and not peaks_late:
        methods.append(("Shanks's transform", sharply(_shanks)))
    elif is_regular and integrate and not length:
        methods += [
            (
                "Gregory's formula",
                lambda: _gregory(terms, effort, _tail(integrate, term, _GREGORY_START)),
            ),
            ("Poisson summation", lambda: _poisson(term, integrate)),
        ]
    return effort.first_to_converge(methods, "series")


def _size(terms: Terms, index: int, count: int = 4) -> arb:
    return max(terms(index + offset).abs_upper() for offset in range(count))


def _cancelled_digits(terms: Terms, length: int, early: arb) -> int:
    """Terms that rise by some factor may cancel to as little as its inverse, as for e^-300."""
    if not (length and early > 0 and max(_size(terms, n) for n in (48, 96)) > early):
        return 0
    head = [*map(terms, range(length))]
    largest, first = (max(term.abs_upper() for term in run) for run in (head, head[:2]))
    if not (first > 0 and largest > abs(sum(head, acb(0)).mid()) * 10**8):
        return 0
    return 2 * int(float((largest / first).log_base(10)))


def _last_rise(terms: Terms, length: int) -> int:
    """An index past the negligible terms at which they are larger again, or 0."""
    rise, index, before = 0, 2 * length, _size(terms, length)
    with suppress(NoValue):
        while index <= 2 * _LONGEST:
            pair = terms(index), terms(index + 1)
            rise = index if max(term.abs_lower() for term in pair) > before else rise
            index, before = 2 * index, max(term.abs_upper() for term in pair)
    return rise


def _negligible_from(terms: Terms, digits: int, last: int, index: int = 24) -> int:
    """An index past which the terms fall at least geometrically and no longer count, or 0."""
    largest = _size(terms, 0, 8)
    while index <= last:
        size = _size(terms, index)
        largest = max(largest, size)
        if size <= largest * arb(10) ** (-digits - 8) and _size(terms, 2 * index) <= size / 10**6:
            is_gap = size == 0 and _size(terms, index + 1000) > 0
            if not is_gap:
                return index
        index *= 2
    return 0


def _late_terms(terms: Terms, costly: bool) -> list[acb]:
    """Accelerators happily sum divergent series, so the terms must first be seen to shrink."""
    for near, far in ((2**9, 2**12),) if costly else ((2**30, 2**60), (2**9, 2**12)):
        # Steps of 12 see a short period as a constant; the neighbours of n show all its signs.
        indices = [
            [n + 12 * (n * j // 997) for j in range(7)] + [*range(n + 1, n + 7)]
            for n in (near, far)
        ]
        try:
            with ctx.workprec(ctx.prec + 400):
                early, late = ([*map(terms, run)] for run in indices)
        except NoValue:
            continue
        before, after = (max(t.abs_upper() for t in run) for run in (early, late))
        sign = all(t.real > 0 for t in early + late) - all(t.real < 0 for t in early + late)
        too_slow = after > before * 0.7 or (sign and after * far > before * near * 0.999)
        too_slow = too_slow or (not costly and _drifts(terms, near, far))
        if too_slow and not all(t.contains(0) for t in late) and not _turns_later(terms, far):
            if not (sign or costly or _drifts(terms, near, far)) and _fades_later(terms, far):
                raise Imprecise("the terms of the series shrink too slowly")
            raise (MayDiverge if costly and after < 1000 * before else Diverges)(sign)
        return late[:7]
    raise Imprecise("the late terms of the series cannot be evaluated")


def _drifts(terms: Terms, near: int, far: int) -> bool:
    """Whether the partial sums move as far late as early before the terms turn, as for n^(-1-i).

    Terms that change by the share r from one to the next pull the same way for 1/r steps. They are
    taken in pairs, so that an alternating part cannot hide a steady one.
    """
    try:
        with ctx.workprec(ctx.prec + 400):
            pairs = [[terms(n + j) + terms(n + j + 1) for j in (0, 2)] for n in (near, far)]
            if not all(abs(a - b) * 20 < abs(a) for a, b in pairs):
                return False
            early, late = (abs(a * a / (a - b)) for a, b in pairs)
    except NoValue:
        return False
    is_spiral = not pairs[0][0].imag.is_zero()
    is_steady = all(
        abs(a - b) * n < 20 * abs(a) for (a, b), n in zip(pairs, (near, far), strict=True)
    )
    return (is_spiral or is_steady) and late > early * 0.999


def _turns_later(terms: Terms, far: int) -> bool:
    """Whether n times the term does shrink in the end, as for ln n / n^1.01."""
    if far < 2**30:
        return False
    try:
        with ctx.workprec(ctx.prec + 8000):
            before, after = (terms(2**bits) * 2**bits for bits in (3000, 6000))
    except NoValue:
        return False
    return after.abs_upper() < before.abs_lower() * 0.3


def _fades_later(terms: Terms, far: int) -> bool:
    """Whether terms of changing sign do tend to zero, as for (-1)^n / n^0.01."""
    if far < 2**30:
        return False
    try:
        with ctx.workprec(ctx.prec + 2000):
            return _size(terms, 2**1500, 6) < _size(terms, far, 6) / 100
    except NoValue:
        return False


def _is_regular(late: list[acb]) -> bool:
    """Extrapolation would take the first terms of sin(n/100)/n for a smooth trend."""
    turns = any(a.imag.is_zero() and a.real * b.real < 0 for a, b in pairwise(late))
    return not turns and not any(a.abs_upper() < b.abs_lower() for a, b in pairwise(late))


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


def _windowed(terms: Terms, digits: int, length: int, longest: int) -> acb:
    """Fading the terms out smoothly sums any tail that oscillates about zero."""
    steepness = (digits * 2.4 + 10) ** 0.5
    bias = arb(steepness).erfc() * _size(terms, 0, 24) * SAFETY  # the first weight is not quite 1
    previous = None
    value = acb(arb.nan())
    while length <= longest:
        weights = _window(length, steepness, digits)
        total = sum((terms(n) * weight for n, weight in enumerate(weights)), acb(0))
        if previous is not None:
            last, value = value, widened(total, SAFETY * (total - previous).abs_upper() + bias)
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


def _shanks(terms: Terms, digits: int) -> acb:
    sums = _partial_sums(terms, 600 + 2 * digits)
    early, late = shanks(sums[300 : 300 + 2 * digits]), shanks(sums[600:])
    return widened(late, SAFETY * (late - early).mid())


def _tail(integrate: Integrate, curve: Curve, start: int, end: float = inf) -> acb:
    try:
        return integrate(curve, fmpq(start), end if end == inf else fmpq(int(end)))
    except Undefined:
        raise Imprecise("the terms exist at whole numbers only") from None


def _poisson(term: Curve, integrate: Integrate) -> acb:
    """Terms that are faded in smoothly add up to their integral, here to within exp(-150)."""
    first, centre, last = 10, 60, 110

    def faded_in(x: Value) -> acb:
        return term(x) * acb((centre - x) / 4).erfc() / 2

    head = sum(
        (term(fmpq(n)) - (faded_in(fmpq(n)) if n > first else 0) for n in range(last)), acb(0)
    )
    total = head + _tail(integrate, faded_in, first, last) + _tail(integrate, term, last)
    return widened(total, head * arb(10) ** -60)


def _gregory(terms: Terms, effort: Effort, total: acb) -> acb:
    """A smooth tail is its integral, corrected by finite differences at its start."""
    start, order = _GREGORY_START, effort.digits // 2 + 8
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
            differences = [b - a for a, b in pairwise(differences)]
        return widened(total, SAFETY * correction)
