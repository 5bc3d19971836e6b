"""Turn balls and exact numbers into decimals whose every digit is certain.

>>> round_certainly(lambda: [arb(2).sqrt(), Fraction(1, 2)], 5)
['1.4142', '0.50000']
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb, ctx, fmpq, fmpz

from boarding_sym.errors import PrecisionError

GUARD_BITS = 64
# Exact arithmetic on a binary number is cheap up to about this exponent.
_MAX_EXACT_EXPONENT = 10**6


def bits_for(digits: int) -> int:
    """A working precision that usually settles this many digits at the first attempt."""
    return math.ceil(digits * math.log2(10)) + GUARD_BITS


def to_ball(value: Fraction | int) -> arb:
    """An enclosure of an exact number at the current precision."""
    return arb(fmpq(value.numerator, value.denominator))


def to_fraction(value: arb) -> Fraction:
    """The exact midpoint of a finite ball."""
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def round_decimal(value: arb | Fraction | int, digits: int) -> str | None:
    """The value rounded to significant digits, or None if the ball leaves that open.

    Exact ties go to the even digit. Trailing zeros stay, since they are digits too.
    """
    if isinstance(value, Fraction | int):
        return _round_exact(fmpq(value.numerator, value.denominator), digits)
    if not value.is_finite():
        return None
    if value.is_exact():
        mantissa, exponent = value.man_exp()
        if abs(exponent) < _MAX_EXACT_EXPONENT:
            return _round_exact(mantissa * fmpq(2) ** exponent, digits)
    return _round_ball(value, digits)


def round_fixed(value: arb | fmpq, decimals: int) -> str | None:
    """The value rounded to decimal places, or None if the ball leaves that open.

    >>> round_fixed(fmpq(-1, 8), 2), round_fixed(arb(0, 1e-9), 2)
    ('-0.12', '0.00')
    """
    scale = fmpz(10) ** decimals
    if isinstance(value, arb) and value.is_exact() and value.is_finite():
        mantissa, exponent = value.man_exp()
        if abs(exponent) < _MAX_EXACT_EXPONENT:
            value = mantissa * fmpq(2) ** exponent
    if isinstance(value, fmpq):
        return write_fixed(str(_nearest(value * scale)), decimals)
    if not abs(value) < arb(2) ** _MAX_EXACT_EXPONENT:
        return None
    with ctx.workprec(max(bits_for(decimals), value.bits()) + GUARD_BITS):
        shifted = value * scale + 0.5
        figures = shifted.floor().unique_fmpz()
    if figures is None or shifted.contains(figures):
        return None
    return write_fixed(str(figures), decimals)


def write_fixed(figures: str, decimals: int) -> str:
    """A whole number of units in the last place, with its decimal point put in."""
    if not decimals:
        return figures
    padded = figures.zfill(decimals + 1 + (figures[0] == "-"))
    return f"{padded[:-decimals]}.{padded[-decimals:]}"


def round_certainly(
    enclose: Callable[[], Sequence[arb | Fraction | int]],
    digits: int,
    what: str = "the result",
    max_bits: int | None = None,
) -> list[str]:
    """Call ``enclose`` at rising flint precision until all its values round with certainty.

    A value that is exactly zero or exactly a tie is settled only if it comes as an exact number.
    """
    bits = bits_for(digits)
    max_bits = max_bits or 2 * bits + 20_000
    extra = 2 * GUARD_BITS
    while True:
        with ctx.workprec(bits):
            rounded = [round_decimal(value, digits) for value in enclose()]
        if None not in rounded:
            return [text for text in rounded if text is not None]
        if bits >= max_bits:
            raise PrecisionError(
                f"{what} could not be rounded to {digits} digits with certainty at {bits} bits;"
                " it may be exactly zero or halfway between two roundings"
            )
        bits, extra = min(bits + extra, max_bits), 3 * extra


def _round_exact(value: fmpq, digits: int) -> str:
    if value == 0:
        return "0"
    size = abs(value)
    exponent = math.floor((size.p.bit_length() - size.q.bit_length() - 1) * math.log10(2)) - 1
    scaled = size * fmpq(10) ** (digits - 1 - exponent)
    ceiling = fmpz(10) ** digits
    while scaled >= ceiling:
        scaled, exponent = scaled / 10, exponent + 1
    return _write(value < 0, _nearest(scaled), exponent, digits)


def _nearest(value: fmpq) -> fmpz:
    whole, remainder = divmod(value.p, value.q)
    return whole + 1 if 2 * remainder + whole % 2 > value.q else whole


def _round_ball(value: arb, digits: int) -> str | None:
    if value.contains(0):
        return None
    mantissa, power = value.mid().man_exp()
    with ctx.workprec(max(bits_for(digits), mantissa.bit_length()) + 2 * power.bit_length() + 32):
        ends = {_round_end(end, digits) for end in (abs(value).lower(), abs(value).upper())}
    if len(ends) > 1 or (rounded := ends.pop()) is None:
        return None
    return _write(value < 0, *rounded, digits)


def _round_end(end: arb, digits: int) -> tuple[fmpz, int] | None:
    """The figures and the decimal exponent of a positive number of any magnitude."""
    if not end > 0:
        return None
    mantissa, power = end.man_exp()
    with ctx.workprec(power.bit_length() + 64):
        estimate = (power + mantissa.bit_length() - 1) * arb(2).log() / arb(10).log()
        exponent = int(estimate.lower().floor().unique_fmpz())
    ceiling = fmpz(10) ** digits
    scaled = end * arb(10) ** (digits - 1 - exponent)
    while (figures := (scaled + 0.5).floor().unique_fmpz()) is not None and figures >= ceiling:
        scaled, exponent = scaled / 10, exponent + 1
    # An end that sits exactly on a tie could round either way.
    if figures is None or (scaled + 0.5).contains(figures):
        return None
    return figures, exponent


def _write(negative: bool, figures: fmpz, exponent: int, digits: int) -> str:
    text = str(figures)
    if len(text) > digits:
        text, exponent = text[:digits], exponent + 1
    return "-" * negative + write_significant(text, exponent)


def write_significant(figures: str, exponent: int) -> str:
    """The number whose first figure stands for that power of ten."""
    if not -7 <= exponent < len(figures):
        mantissa = f"{figures[0]}.{figures[1:]}".rstrip(".")
        return f"{mantissa}e{'+' * (exponent > 0)}{fmpz(exponent)}"
    if exponent < 0:
        return "0." + "0" * (-exponent - 1) + figures
    return f"{figures[: exponent + 1]}.{figures[exponent + 1 :]}".rstrip(".")
