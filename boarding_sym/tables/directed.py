"""Rounding down, up or toward zero, for tables of bounds.

>>> [round_directed(fmpq(-2, 3), 2, False, direction) for direction in DIRECTED]
['-0.67', '-0.66', '-0.66']
"""

from flint import arb, ctx, fmpq, fmpz

from boarding_sym.evaluation.rounding import bits_for, write_fixed, write_significant

DIRECTED = ("down", "up", "zero")
# Exact arithmetic on a binary number is cheap up to about this exponent.
_MAX_EXACT_EXPONENT = 10**6


def round_directed(value: arb | fmpq, digits: int, is_fixed: bool, direction: str) -> str | None:
    """The value rounded to decimal places or significant digits, or None if that is open."""
    bits = bits_for(digits)
    if isinstance(value, arb):
        if not value.is_finite():
            return None
        mantissa, power = value.mid().man_exp()
        bits = max(bits, mantissa.bit_length()) + 2 * power.bit_length() + 64
        if value.is_exact() and abs(power) < _MAX_EXACT_EXPONENT:
            value = mantissa * fmpq(2) ** power
    with ctx.workprec(bits):
        return (_to_places if is_fixed else _to_digits)(value, digits, direction)


def _to_places(value: arb | fmpq, places: int, direction: str) -> str | None:
    if isinstance(value, arb) and not abs(value) < arb(2) ** _MAX_EXACT_EXPONENT:
        return None
    figures = _whole(value * fmpz(10) ** places, direction)
    return None if figures is None else write_fixed(str(figures), places)


def _to_digits(value: arb | fmpq, digits: int, direction: str) -> str | None:
    if not (value > 0 or value < 0):
        return "0" if value == 0 else None
    ten = fmpq(10) if isinstance(value, fmpq) else arb(10)
    # The logarithm is only a guess, which the size of the scaled value then confirms.
    guess = int(abs(arb(value).mid()).log_base(10).mid().floor().unique_fmpz())
    least = fmpz(10) ** (digits - 1)
    for exponent in (guess, guess - 1, guess + 1):
        scaled = value * ten ** (digits - 1 - exponent)
        if least <= abs(scaled) < 10 * least and (figures := _whole(scaled, direction)):
            text = str(abs(figures))
            carry = len(text) - digits
            return "-" * (figures < 0) + write_significant(text[:digits], exponent + carry)
    return None


def _whole(scaled: arb | fmpq, direction: str) -> fmpz | None:
    if direction == "zero" and abs(scaled) < 1:
        return fmpz(0)
    is_upward = direction == "up" or (direction == "zero" and scaled < 0)
    whole = scaled.ceil() if is_upward else scaled.floor()
    return whole.unique_fmpz() if isinstance(whole, arb) else whole
