"""The two tails of the gamma and beta laws, and their inverses, in ball arithmetic.

The variable is the odds x/(1 - x) for a beta law, so that both ends keep their digits. Each tail
has a series with a bound on its remainder; whichever converges first gives both. The tails are
monotonic in every argument, so they are only ever evaluated at the exact corners of a ball.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import arb, ctx

from boarding_sym.budget import spend
from boarding_sym.evaluation.values import Exhausted, Imprecise

Tails = tuple[arb, arb]  # the probabilities below and above a point

_GUARD_BITS = 30
_MOST_LOST_BITS = 4000  # a tail smaller than this is not sought as 1 minus the other
_CHUNK, _MOST_CHUNKS = 16, 12_000
_NEWTON_STEPS = 200


@dataclass(frozen=True)
class Law:
    """The gamma law of shape a, or with b the law of the odds of a beta variable."""

    a: arb
    b: arb | None = None

    def extremes(self) -> tuple["Law", "Law"]:
        """Of the laws within the balls, those with the smallest and with the largest values."""
        if self.b is None:
            return Law(self.a.lower()), Law(self.a.upper())
        return Law(self.a.lower(), self.b.upper()), Law(self.a.upper(), self.b.lower())

    def log_density(self, x: arb) -> arb:
        """The logarithm of the density of ln x, which is concave in ln x."""
        a, b = self.a, self.b
        if b is None:
            return a * x.log() - x - a.lgamma()
        return a * x.log() - (a + b) * x.log1p() + (a + b).lgamma() - a.lgamma() - b.lgamma()

    def series(self, x: arb) -> tuple[Iterator[arb], Iterator[arb]]:
        """Ever narrower enclosures of the lower tail, and of the upper one."""
        a, b, density = self.a, self.b, self.log_density(x).exp()
        if b is None:
            return _sums(density / a, lambda n: x / (a + n), arb(0)), _upper_gamma(density, a, x)
        below, above, both = x / (1 + x), 1 / (1 + x), a + b - 1
        return (
            _sums(density / a, lambda n: below * (both + n) / (a + n), below),
            _sums(density / b, lambda n: above * (both + n) / (b + n), above),
        )


def tails(law: Law, x: arb) -> Tails:
    """For x of 0 or more. Both have full relative accuracy."""
    if x.is_zero():
        return arb(0), arb(1)
    if not (x > 0 and x.is_finite() and law.a > 0 and (law.b is None or law.b > 0)):
        raise Imprecise("an argument of a distribution is too near the end of its range")
    smallest, largest = law.extremes()
    first = _exact_tails(largest, x.lower())
    is_exact = x.lower() == x.upper() and smallest == largest
    second = first if is_exact else _exact_tails(smallest, x.upper())
    return first[0].union(second[0]), first[1].union(second[1])


def quantile(law: Law, below: arb, above: arb) -> arb:
    """The x with these two tails, of which the smaller is used."""
    if below.is_zero():
        return arb(0)
    if not (below > 0 and above > 0 and law.a > 0 and (law.b is None or law.b > 0)):
        raise Imprecise("an argument of a quantile is too near the end of its range")
    side = int(above.mid() < below.mid())
    ends = (above.upper(), above.lower()) if side else (below.lower(), below.upper())
    smallest, largest = law.extremes()
    mode = (law.a if law.b is None else law.a / law.b).log().mid()
    low = _bound(smallest, side, ends[0], mode, -1)
    return low.union(_bound(largest, side, ends[1], low.log().mid(), 1))


def _sums(term: arb, ratio: Callable[[int], arb], limit: arb) -> Iterator[arb]:
    """A series of positive terms, whose ratios move steadily towards ``limit``."""
    total = arb(0)
    for start in range(0, _CHUNK * _MOST_CHUNKS, _CHUNK):
        for n in range(start + 1, start + _CHUNK + 1):
            total += term
            term *= ratio(n)
        yield _with_remainder(total, term, ratio(n + 1).max(limit))


def _upper_gamma(density: arb, a: arb, x: arb) -> Iterator[arb]:
    """By parts. What remains is Gamma(s, x) <= x^(s-1) e^-x / (1 - max(s - 1, 0)/x)."""
    total, term = arb(0), density / x
    for start in range(0, _CHUNK * _MOST_CHUNKS, _CHUNK):
        for n in range(start + 1, start + _CHUNK + 1):
            total += term
            term *= (a - n) / x
        yield _with_remainder(total, term, (a - n - 1).max(0) / x)


def _with_remainder(total: arb, term: arb, ratio: arb) -> arb:
    return total + arb(0, (term / (1 - ratio)).abs_upper()) if ratio < 1 else arb.nan()


def _exact_tails(law: Law, x: arb) -> Tails:
    wanted = ctx.prec
    size = 2 + law.a + (x if law.b is None else law.b)
    bits = wanted + _GUARD_BITS + _bits_of(size * (size.log() + abs(x.log())))
    if bits > wanted + _MOST_LOST_BITS:
        raise Exhausted("an argument of a distribution is too large")
    with ctx.workprec(bits):
        lost = _bits_of(size / law.log_density(x).exp())
    with ctx.workprec(bits + lost * (lost <= _MOST_LOST_BITS)):
        for below, above in zip(*law.series(x), strict=True):
            spend(8 * _CHUNK * (1 + ctx.prec // 500))
            for pair in ((below, 1 - below), (1 - above, above)):
                if all(tail.rel_accuracy_bits() >= wanted for tail in pair):
                    return pair
    raise Exhausted("a parameter of a distribution is too large")


def _bits_of(size: arb) -> int:
    mantissa, exponent = size.abs_upper().man_exp()
    return max(0, int(exponent) + mantissa.bit_length())


def _bound(law: Law, side: int, target: arb, start: arb, direction: int) -> arb:
    """A number close to the point where that tail is ``target``, and certainly on one side."""
    tolerance, rising = arb(2) ** -ctx.prec, 1 - 2 * side
    with ctx.workprec(ctx.prec + _GUARD_BITS + _bits_of(law.a + (law.b or 0))):
        place, longest = start, arb(1)
        # Newton's method in ln x, in which the logarithm of either tail is concave.
        for _ in range(_NEWTON_STEPS):
            x = place.exp().mid()
            tail = _exact_tails(law, x)[side].log()
            step = (rising * (target.log() - tail) * (tail - law.log_density(x)).exp()).mid()
            if abs(step) > longest:
                step, longest = longest * step.sgn(), 2 * longest
            place = (place + step).mid()
            margin = tolerance * (1 + abs(place))
            if abs(step) < margin:
                break
        for _ in range(8):
            x = (place + direction * margin).exp().mid()
            if direction * rising * (_exact_tails(law, x)[side] - target) > 0:
                return x
            margin *= 256
    raise Imprecise("the quantile could not be enclosed")
