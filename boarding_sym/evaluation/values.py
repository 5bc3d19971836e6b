"""Exact or ball values, the ways an evaluation can fail, and the effort it may spend."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from flint import acb, arb, ctx, fmpq

Value: TypeAlias = fmpq | acb
Point = dict[str, Value]
Curve = Callable[[Value], acb]
Method = tuple[str, Callable[[], acb]]

SPILL = "a value taken to be real"  # among the names of methods that give estimates
_ZERO = arb(0)


class NoValue(Exception):
    """An expression gave no number at a point."""


class Undefined(NoValue):
    """The point is outside the expression's domain."""


class Diverges(Undefined):
    """An integral, series or limit seems to grow without bound; the sign is 0 if it swings."""

    def __init__(self, sign: int) -> None:
        super().__init__("it appears to diverge")
        self.sign = sign


class Imprecise(NoValue):
    """There may be a value, but it was not found at this precision."""


class Exhausted(Imprecise):
    """More precision will not help: no method converges, or the work allowed is used up."""


class Unsupported(Exception):
    """The expression cannot be evaluated anywhere."""


class TooLarge(Unsupported):
    """An attempt was given up, after much work."""


class UnknownFunction(Unsupported):
    """Only a proof can decide a claim about it. ``cause`` is the message without its advice."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(cause + advice)
        self.cause = cause


@dataclass
class Effort:
    """How hard to try on integrals, series and limits.

    Methods named in ``used`` gave estimates: their radius is a safe guess, not a bound. A second
    opinion puts those names in ``avoid``.
    """

    digits: int = 15
    avoid: frozenset[str] = frozenset()
    used: set[str] = field(default_factory=set)
    work: int = 250_000

    @property
    def tolerance(self) -> arb:
        return arb(10) ** -self.digits

    def spend(self, amount: int = 1) -> None:
        self.work -= amount
        if self.work < 0:
            raise Exhausted("the evaluation takes too many steps")

    @contextmanager
    def sharper(self, digits: int) -> Iterator[None]:
        """More digits, for values that an extrapolation will amplify."""
        self.digits += digits
        try:
            with ctx.workprec(ctx.prec + 4 * digits):
                yield
        finally:
            self.digits -= digits

    @contextmanager
    def apart(self, digits: int) -> Iterator[None]:
        """For a rough look at values that are no part of the result, nor their methods."""
        before = self.digits, self.used, self.avoid
        self.digits, self.used, self.avoid = min(digits, self.digits), set(), frozenset()
        try:
            yield
        finally:
            self.digits, self.used, self.avoid = before

    def first_to_converge(self, methods: Iterable[Method], what: str, settle: bool = True) -> acb:
        """Try the methods in turn; failing full accuracy, settle for the best half-way result."""
        best: tuple[str, acb] | None = None
        for name, method in methods:
            if name in self.avoid:
                continue
            try:
                value = method()
            except Imprecise:
                if self.work < 0 and not best:
                    raise
                continue
            if is_accurate(value, self.digits - 2) or is_negligible(value, self.digits):
                best = name, value
                break
            if (
                settle
                and is_accurate(value, min(6, self.digits - 3))
                and (not best or value.rad() < best[1].rad())
            ):
                best = name, value
        if not best:
            raise Exhausted(f"no method converged on the {what}")
        self.used.add(best[0])
        # No estimate is trusted beyond the digits that were asked of it.
        return widened(best[1], best[1].mid() * self.tolerance / 10)


class _Spills:
    count = 0


def note_spill() -> None:
    """Record that a value was taken to be real although its ball reaches off the real axis."""
    _Spills.count += 1


def spills_so_far() -> int:
    return _Spills.count


def is_accurate(value: acb, digits: int) -> bool:
    return value.is_finite() and value.rel_accuracy_bits() >= digits * 3.33


def is_negligible(value: acb, digits: int) -> bool:
    return value.contains(0) and value.abs_upper() < arb(10) ** min(-4, 4 - digits)


def converged(value: acb, scale: arb) -> acb:
    """A tiny estimate with an error as large as its ingredients has merely missed the bulk."""
    if not value.rad() * 1000 <= scale:
        raise Imprecise("the estimate did not converge")
    return value


def widened(value: acb, error: arb | acb) -> acb:
    spread = arb(0, error.abs_upper())
    return value + (acb(spread) if value.imag.is_zero() else acb(spread, spread))


def as_integer(value: Value) -> int | None:
    if isinstance(value, fmpq):
        return int(value.p) if value.q == 1 else None
    if value.is_exact() and value.contains_integer() and value.abs_upper() < 2**4096:
        return int(value.unique_fmpz())
    return None


def exact_middle(value: Value | arb) -> fmpq:
    if isinstance(value, fmpq):
        return value
    middle = value.real.mid()
    if not middle.is_finite() or abs(middle.man_exp()[1]) > 100_000:
        raise Imprecise("a value is out of range")
    return middle.fmpq()


def sign_of(value: Value) -> int | None:
    """The sign of a real value; None if the ball does not tell."""
    if isinstance(value, fmpq):
        return (1 if value.p > 0 else -1) if value else 0
    if not (imaginary := value.imag).is_zero():
        if not imaginary.contains(0):
            raise Undefined("a complex number has no order")
        note_spill()
    real = value.real
    return 1 if real > _ZERO else -1 if real < _ZERO else 0 if value.is_zero() else None
