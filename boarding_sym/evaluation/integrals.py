"""Definite integrals: split the range, and choose a rule for each part."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from math import gcd, inf
from typing import TypeAlias, TypeVar

from flint import acb, arb, fmpq

from boarding_sym.evaluation import quadrature
from boarding_sym.evaluation.quadrature import Analytic, fejer, gauss_legendre, halved, smooth
from boarding_sym.evaluation.roots import Function, sign_changes
from boarding_sym.evaluation.series import MayDiverge, sum_series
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
    exact_middle,
    sign_of,
)

Bound: TypeAlias = Value | float  # a float is an infinity
_RIM = fmpq(1, 2**50)
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Integrand:
    curve: Curve
    analytic: Analytic | None = None
    corners: Sequence[Function] = ()  # where one of these changes sign, the curve may have a corner
    phases: Sequence[Curve] = ()  # the arguments of the functions that oscillate
    suspects: Callable[[], Sequence[Function]] = tuple  # more corners, sought after a failure
    poles: Sequence[Function] = ()  # no rule may pass over a zero of one of these
    peaks: Sequence[Function] = ()  # the rules would miss a zero of one of these that is far out
    crests: Callable[[], Sequence[Function]] = tuple  # places to split at, when all else fails
    is_stretched: bool = False  # its variable is already a logarithm

    def mirrored(self) -> "Integrand":
        def mirror(curve: Callable[[Value], _Result]) -> Callable[[Value], _Result]:
            return lambda x: curve(-x)

        analytic = self.analytic
        return Integrand(
            mirror(self.curve),
            (lambda x, check: analytic(-x, check)) if analytic else None,
            [*map(mirror, self.corners)],
            [*map(mirror, self.phases)],
            lambda: [*map(mirror, self.suspects())],
            [*map(mirror, self.poles)],
            [*map(mirror, self.peaks)],
            lambda: [*map(mirror, self.crests())],
        )


def integrate(integrand: Integrand, lower: Bound, upper: Bound, effort: Effort) -> acb:
    if isinstance(lower, float) and isinstance(upper, float):
        if lower == upper:
            raise Undefined("both limits are the same infinity")
        halves = (integrand, integrand.mirrored())
        total = _summed(partial(integrate, half, fmpq(0), inf, effort) for half in halves)
        return total if upper > 0 else -total
    if isinstance(lower, float):
        return _negated(partial(integrate, integrand, upper, lower, effort))
    if isinstance(upper, float) and upper < 0:
        return _negated(partial(integrate, integrand.mirrored(), -lower, inf, effort))
    end = None if isinstance(upper, float) else upper
    if end is not None and acb(end - lower).contains(0):
        width = acb(end - lower)
        return width if width.is_zero() else width * integrand.curve(lower)
    poles = [pole for pole in integrand.poles if _may_vanish(pole, lower, end)]
    peaks = [peak for peak in integrand.peaks if end is None and _vanishes_far_out(peak, lower)]
    starts = [lower, *_corners([*integrand.corners, *poles, *peaks], lower, end, effort)]
    return _in_pieces(integrand, starts, end, effort)


def _may_vanish(function: Function, lower: Value, upper: Value | None) -> bool:
    """A quick look, so that most integrals need no search for poles."""
    with suppress(NoValue):
        if upper is None:
            places = [lower + fmpq(2**shift, 2**20) for shift in range(0, 60, 4)]
            return len({sign_of(function(place)) for place in places}) > 1
        width = upper - lower
        inside = lower + width * acb(arb(0.5, 0.5 - 1e-6))
        return acb(function(inside)).contains(0)
    return True


def _vanishes_far_out(function: Function, lower: Value) -> bool:
    with suppress(NoValue):
        places = (lower + distance for distance in (17, 1001, 10**6 + 1, 2**43))
        return {1, -1} <= {sign_of(function(place)) for place in places}
    return False


def _negated(integral: Callable[[], acb]) -> acb:
    try:
        return -integral()
    except Diverges as divergence:
        raise type(divergence)(-divergence.sign) from None


def _in_pieces(integrand: Integrand, starts: list[Value], end: Value | None, effort: Effort) -> acb:
    ranges = zip(starts, [*starts[1:], end], strict=True)
    return _summed(partial(_piece, integrand, lower, upper, effort) for lower, upper in ranges)


def _summed(parts: Iterable[Callable[[], acb]]) -> acb:
    """Opposite infinities do not cancel."""
    total, growth, is_plain = acb(0), set(), False
    for part in parts:
        try:
            total += part()
        except Diverges as divergence:
            growth.add(divergence.sign)
            is_plain |= not isinstance(divergence, MayDiverge)
    if growth:
        raise (Diverges if is_plain else MayDiverge)(growth.pop() if len(growth) == 1 else 0)
    return total


def _corners(
    corners: Sequence[Function], lower: Value, upper: Value | None, effort: Effort
) -> list[Value]:
    if not corners:
        return []
    start = exact_middle(lower)
    if upper is None:
        powers = [*range(-90, -30, 20), *range(-30, 60), *range(60, 130, 10)]
        grid = [start + exact_middle(arb(2) ** fmpq(j, 3)) for j in powers]
    else:
        shares = [fmpq(100 * j + 43, 9700) for j in range(97)] + [_RIM, 1 - _RIM]
        grid = [start + (exact_middle(upper) - start) * share for share in shares]
    found = [
        root
        for corner in corners
        for root in sign_changes(corner, sorted(grid), 8 * effort.digits + 60)
    ]
    found.sort(key=lambda root: abs(exact_middle(root) - start))
    return [b for a, b in pairwise([lower, *found]) if not acb(b - a).contains(0)]


def _piece(integrand: Integrand, lower: Value, upper: Value | None, effort: Effort) -> acb:
    curve = integrand.curve
    methods: list[Method] = []
    if upper is None and (phases := _lasting_phases(integrand, lower)):
        return _oscillating(replace(integrand, phases=phases), lower, effort)
    if upper is not None and _is_analytic_at(integrand, lower, upper):
        with suppress(Imprecise):
            return _enclosed(integrand, lower, upper, effort)
    if upper is not None and (integrand.corners or not integrand.analytic):
        methods += _smooth_rules(curve, lower, upper, effort)
    core = partial(_core, integrand, effort)
    methods += [
        ("tanh-sinh quadrature", partial(quadrature.tanh_sinh, curve, lower, upper, effort)),
        ("graded Gauss quadrature", partial(quadrature.graded, curve, core, lower, upper, effort)),
    ]
    try:
        return effort.first_to_converge(methods[:-1], "integral", settle=False)
    except NoValue as failure:
        if isinstance(failure, Diverges) or effort.work < 0:
            raise
        if inner := _corners(integrand.suspects(), lower, upper, effort):
            return _in_pieces(replace(integrand, suspects=tuple), [lower, *inner], upper, effort)
    try:
        return effort.first_to_converge(methods[::-1], "integral")
    except Exhausted:
        if effort.work >= 0 and (inner := _corners(integrand.crests(), lower, upper, effort)):
            rest = replace(integrand, suspects=tuple, crests=tuple)
            return _in_pieces(rest, [lower, *inner], upper, effort)
        if integrand.is_stretched or effort.work < 0 or (upper is not None and lower != 0):
            raise
    return _logarithmically(curve, lower, upper, effort)


def _logarithmically(curve: Curve, lower: Value, upper: Value | None, effort: Effort) -> acb:
    """With x = exp(±u), for an end that falls as slowly as 1/(x ln^2 x)."""
    direction, start = (1, lower) if upper is None else (-1, upper)
    if not acb(start).real > 0:
        raise Exhausted("no method converged on the integral")

    def stretched(u: Value) -> acb:
        x = start * acb(direction * u).exp()
        return curve(x) * x

    return integrate(Integrand(stretched, is_stretched=True), fmpq(0), inf, effort)


def _smooth_rules(
    curve: Curve, lower: Value, upper: Value, effort: Effort, most: int = 100
) -> list[Method]:
    rules = {"Gauss quadrature": gauss_legendre, "Fejér quadrature": fejer}
    return [
        (name, partial(smooth, rule, curve, lower, upper, effort, most=most))
        for name, rule in rules.items()
    ]


def _is_analytic_at(integrand: Integrand, *places: Value) -> bool:
    analytic = integrand.analytic
    return analytic is not None and all(analytic(acb(x), True).is_finite() for x in places)


def _enclosed(integrand: Integrand, lower: Value, upper: Value, effort: Effort) -> acb:
    assert integrand.analytic
    width = acb(upper - lower)
    # These values also show whether the integrand is real.
    samples = [integrand.curve(lower + width * fmpq(j, 1009)) for j in (1, 211, 523, 829, 1008)]
    scale = sorted(sample.abs_upper() for sample in samples)[-2] * width.abs_upper() / 100
    work = 400 * effort.digits
    value = quadrature.enclosed(integrand.analytic, lower, upper, scale, effort, work)
    is_real = value.imag.contains(0) and all(sample.imag.is_zero() for sample in samples)
    return acb(value.real) if is_real else value


def _core(
    integrand: Integrand, effort: Effort, lower: Value, upper: Value, floor: arb | int = 0
) -> acb:
    """The middle of a range, enclosed or else by halving. ``floor`` is the size of the rest."""
    stops = [lower, upper]
    if acb(upper - lower).real > 10**5:
        stops[1:1] = [lower + 4**j for j in range(10)]
    total = acb(0)
    for a, b in pairwise(stops):
        part, size = None, total.abs_upper() + floor
        if integrand.analytic:
            with suppress(Imprecise):
                middle = integrand.curve((a + b) / 2)
                scale = size + (middle * (b - a)).abs_upper()
                part = quadrature.enclosed(integrand.analytic, a, b, scale, effort)
                part = acb(part.real) if middle.imag.is_zero() and part.imag.contains(0) else part
        total += halved(integrand.curve, a, b, effort, size) if part is None else part
    return total


def _lasting_phases(integrand: Integrand, lower: Value) -> list[Curve]:
    """The phases that grow without bound, if the integrand does not die out before they matter."""
    try:
        phases = [p for p in integrand.phases if abs(p(fmpq(2**40)) - p(fmpq(2**20))) > 1]
        places = (5, 31, 70001, 90001) if phases else ()
        sizes = [integrand.curve(lower + fmpq(x, 7)).abs_upper() for x in places]
    except NoValue:
        return []
    return phases if phases and max(sizes[2:]) * 10**60 > max(sizes[:2]) else []


def _oscillating(integrand: Integrand, lower: Value, effort: Effort) -> acb:
    """Integrate period by period, and sum the parts as a series."""
    power, _ = _period(integrand.phases)
    start = fmpq(max(1, int(exact_middle(lower).ceil()) + 1))
    head = _piece(integrand, lower, start, effort)

    def straightened(u: Value) -> acb:
        x = acb(u) ** (1 / power)
        return integrand.curve(x) * x / (u * power)

    curve = integrand.curve if power == 1 else straightened
    near, far = (
        max(curve(fmpq(size + j, 7)).abs_upper() for j in range(6)) for size in (10**5, 10**11)
    )
    if far * 2 > near:
        raise Diverges(0) if far > 10 * near else MayDiverge(0)

    def part(step: arb) -> Curve:
        def between(n: Value) -> acb:
            a = origin + step * n
            return effort.first_to_converge(
                _smooth_rules(curve, a, a + step, effort, 400), "integral"
            )

        return between

    with effort.sharper(effort.digits + 40):
        steps = [_period(integrand.phases)[1] * halves for halves in (1, 2)]
        origin = acb(start) ** power + steps[1]
    head += _core(Integrand(curve), effort, acb(start) ** power, origin)
    try:
        return head + sum_series(part(steps[0]), effort, costly=True)
    except Imprecise:
        return head + sum_series(part(steps[1]), effort, costly=True)


def _period(phases: Sequence[Curve]) -> tuple[fmpq, arb]:
    """For phases of the form c x^p + d: p, and half their common period in x^p."""
    rises = [[(phase(fmpq(4 * x)) - phase(fmpq(x))).real for x in (1, 4)] for phase in phases]
    powers = {_rational((b / a).log() / arb(4).log()) for a, b in rises}
    if len(powers) != 1:
        raise Imprecise("the oscillation has no steady period")
    power = powers.pop()
    rates = [abs(a) / (arb(4) ** power - 1) for a, _ in rises]
    ratios = [_rational(rate / rates[0]) for rate in rates]
    common = reduce(lambda a, b: fmpq(gcd(int(a.p * b.q), int(b.p * a.q)), a.q * b.q), ratios)
    if max(ratios) / common > 12:
        raise Imprecise("the oscillations have no short common period")
    return power, arb.pi() / (rates[0] * common)


def _rational(value: arb) -> fmpq:
    guess = Fraction(float(value) if value.is_finite() else 0).limit_denominator(100)
    exact = fmpq(guess.numerator, guess.denominator)
    if not exact > 0 or not value.overlaps(arb(exact)):
        raise Imprecise("the oscillation has no steady period")
    return exact
