"""Rules of quadrature. Only ``enclosed`` is rigorous; the others estimate their own error.

mpmath's ``quad`` rounds its nodes onto a singular endpoint and returns a number for a divergent
integral. These rules keep each node's distance from the end exactly, and watch the tails.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise

from flint import acb, arb, ctx

from boarding_sym.evaluation.values import (
    Curve,
    Diverges,
    Effort,
    Imprecise,
    NoValue,
    Value,
    converged,
    widened,
)

Analytic = Callable[[acb, bool], acb]
Rule = Callable[[int, int], list[tuple[arb, arb]]]

END_BITS = 4096  # the precision of an endpoint, which limits how closely it can be approached
_NEAREST = 1200  # as a natural logarithm
_DEEPEST_LEVEL = 9


def enclosed(
    integrand: Analytic,
    lower: Value,
    upper: Value,
    scale: arb,
    effort: Effort,
    evaluations: int = 2500,
) -> acb:
    """Arb's rigorous integration. ``scale`` is the rough size of the integral of |f|."""
    tolerance = effort.tolerance / 100
    value = acb.integral(
        integrand,
        acb(lower),
        acb(upper),
        rel_tol=tolerance,
        abs_tol=scale * tolerance,
        eval_limit=evaluations,
    )
    if not value.rad() <= (scale + value.mid().abs_upper()) * effort.tolerance * 100:
        raise Imprecise("the integral has no tight enclosure")
    return value


@cache
def gauss_legendre(count: int, precision: int) -> list[tuple[arb, arb]]:
    with ctx.workprec(precision):
        return [arb.legendre_p_root(count, index, weight=True) for index in range(count)]


@cache
def fejer(count: int, precision: int) -> list[tuple[arb, arb]]:
    with ctx.workprec(precision):
        angles = [arb(2 * j + 1) / (2 * count) for j in range(count)]
        return [
            (
                a.cos_pi(),
                (
                    1
                    - 2
                    * sum((2 * m * a).cos_pi() / (4 * m * m - 1) for m in range(1, count // 2 + 1))
                )
                * 2
                / count,
            )
            for a in angles
        ]


def smooth(
    rule: Rule,
    curve: Curve,
    lower: Value,
    upper: Value,
    effort: Effort,
    floor: arb | int = 0,
    most: int = 100,
) -> acb:
    """A rule with ever more nodes, while it converges as it does for a smooth integrand."""
    middle, half = acb(lower + upper) / 2, acb(upper - lower) / 2
    previous, last_error, last_moment = None, None, acb(0)
    for count in (4, 6, 12, 24, 48, 96, 192, 384):
        nodes = rule(count, -(-ctx.prec // 64) * 64)
        terms = [curve(middle + half * node) * weight for node, weight in nodes]
        total = sum(terms, acb(0)) * half
        moment = sum((t * node for t, (node, _) in zip(terms, nodes, strict=True)), acb(0)) * half
        if previous is not None:
            error = (total - previous).mid().abs_upper()
            scale = sum(term.abs_upper() for term in terms) * half.abs_upper() + floor
            is_small = error <= scale * effort.tolerance or error <= total.rad() + previous.rad()
            if is_small and _is_steady(moment, last_moment, scale):
                return widened(total, error)
            stalled = (
                last_error is not None
                and count >= 48
                and last_error < error * 300
                and error * 1000 < scale
            )
            if stalled or count * 2 > most:
                break
            last_error = error
        previous, last_moment = total, moment
    raise Imprecise("the integrand is not smooth enough for this rule")


def halved(
    curve: Curve, lower: Value, upper: Value, effort: Effort, floor: arb, depth: int = 8
) -> acb:
    """Gauss's rule, on halves of the range where it does not converge."""
    try:
        return smooth(gauss_legendre, curve, lower, upper, effort, floor, 50)
    except Imprecise:
        if depth == 0 or effort.work < 0:
            raise
    middle = (lower + upper) / 2
    left = halved(curve, lower, middle, effort, floor, depth - 1)
    return left + halved(curve, middle, upper, effort, floor + left.abs_upper(), depth - 1)


def _is_steady(moment: acb, last: acb, scale: arb) -> bool:
    """Poles that cancel by symmetry leave a rule's sum steady, but not its first moment."""
    return (moment - last).abs_lower() * 10**4 <= scale


def _near_end(curve: Curve, lower: Value, upper: Value | None, u: arb | acb) -> acb:
    """f(x) dx/du, where u runs over all reals as x runs from lower to upper (None: infinity)."""
    distance = float(abs(u.real.mid()))
    if distance > _NEAREST:
        raise Imprecise("the integrand falls too slowly at an end")
    stretch = acb(u).exp() if upper is None else 1 / (1 + acb(abs(u)).exp())
    offset = stretch.mid()
    # Cancellation near the end costs bits in proportion to the logarithm of the distance.
    with ctx.workprec(ctx.prec + int(3 * distance)):
        if upper is None:
            return curve(lower + offset) * stretch
        width = upper - lower
        value = curve(upper - width * offset if u.real > 0 else lower + width * offset)
    return value * width * stretch * (1 - stretch)


def tanh_sinh(curve: Curve, lower: Value, upper: Value | None, effort: Effort) -> acb:
    """The double exponential rule, which is indifferent to singularities at the ends."""
    rate = arb.pi() if upper is not None else arb.pi() / 2

    def term(t: arb) -> acb:
        return _near_end(curve, lower, upper, rate * t.sinh()) * rate * t.cosh()

    step = arb(0.25)
    terms = [term(arb(0))]
    try:
        left, right = (_reach(term, direction * step, terms, effort) for direction in (-1, 1))
    except Imprecise:
        _refuse_divergence(curve, lower, upper)
        raise
    cut = terms[left].abs_upper() + terms[-1].abs_upper()
    previous, last_error = sum(terms, acb(0)) * step, arb(0)
    places = [step * j for j in (0, *range(-1, -left - 1, -1), *range(1, right + 1))]
    moment, is_steady = _moment(terms, places) * step, False
    for level in range(1, _DEEPEST_LEVEL):
        step /= 2
        places = [step * j for j in range(1 - (left << level), right << level, 2)]
        added = [*map(term, places)]
        terms += added
        total = sum(terms, acb(0)) * step
        scale = sum(t.abs_upper() for t in terms) * step
        error = (total - previous).mid().abs_upper()
        last_moment, moment = moment, moment / 2 + _moment(added, places) * step
        is_steady = _is_steady(moment, last_moment, scale)
        is_small = error <= scale * effort.tolerance or error <= total.rad() + previous.rad()
        if is_small and (is_steady or level >= 6):
            break
        if level >= 4 and not is_small and error * 10**4 < scale and error * 30 > last_error:
            break
        previous, last_error = total, error
    if not is_steady:
        raise Imprecise("the integrand is not smooth enough for this rule")
    return converged(widened(total, 10 * error + cut), scale)


def _moment(terms: list[acb], places: list[arb]) -> acb:
    return sum((term * place for term, place in zip(terms, places, strict=True)), acb(0))


def _refuse_divergence(curve: Curve, lower: Value, upper: Value | None) -> None:
    """An end is divergent if the integrand, times its distance from the end, does not shrink."""
    signs = set()
    for direction in (-1, 1):
        values = [_near_end(curve, lower, upper, arb(direction * u)) for u in (300, 500, 800, 1100)]
        if all(b.abs_lower() > a.abs_upper() * 0.9999 for a, b in pairwise(values)):
            signs.add(all(v.real > 0 for v in values) - all(v.real < 0 for v in values))
    if signs:
        raise Diverges(signs.pop() if len(signs) == 1 else 0)


def _reach(term: Callable[[arb], acb], step: arb, terms: list[acb], effort: Effort) -> int:
    """Append terms outwards until they are negligible, and count them."""
    largest, small = max(t.abs_upper() for t in terms), 0
    count = 0
    while small < 2 or count < 10:
        try:
            value = term(step * (count + 1))
        except Imprecise:
            if count < 10 or terms[-1].abs_upper() * 10**8 > largest:
                raise
            break
        count += 1
        terms.append(value)
        largest = max(largest, value.abs_upper())
        small = small + 1 if value.abs_upper() * 1000 <= largest * effort.tolerance else 0
    return count


def graded(
    curve: Curve,
    core: Callable[[Value, Value, arb], acb],
    lower: Value,
    upper: Value | None,
    effort: Effort,
) -> acb:
    """The middle by ``core``, which misses no narrow peak, and the ends on a logarithmic scale."""
    first, last = -3, (3 if upper is not None else 14)

    def place(u: int) -> acb:
        return lower + (acb(u).exp() if upper is None else (upper - lower) / (1 + acb(-u).exp()))

    def stretched(u: Value) -> acb:
        return _near_end(curve, lower, upper, acb(u))

    sizes = _sizes_near_ends(curve, lower, upper)
    floor = max(sizes.values(), default=arb(0)) / 10
    total = core(place(first), place(last), floor)
    for start in (first, last):
        for near, far in _panels(start):
            size = total.abs_upper() + floor
            part = halved(stretched, acb(near), acb(far), effort, size, depth=4)
            total += part if far > near else -part
            rest = min(part.abs_upper(), (stretched(acb(far)) * far).abs_upper())
            rest = max([rest, *(later for u, later in sizes.items() if u / far > 1)])
            if rest <= (total.abs_upper() + floor) * effort.tolerance + total.rad():
                total = widened(total, rest)
                break
    return total


def _sizes_near_ends(curve: Curve, lower: Value, upper: Value | None) -> dict[int, arb]:
    """At each u, roughly the integral over one unit. A peak at an end may outweigh the middle."""
    sizes = {}
    for u in range(-39, 40, 2):
        with suppress(NoValue):
            sizes[u] = _near_end(curve, lower, upper, arb(u)).abs_lower()
    return sizes


def _panels(start: int) -> Iterator[tuple[int, int]]:
    while True:
        yield start, 2 * start
        start *= 2
