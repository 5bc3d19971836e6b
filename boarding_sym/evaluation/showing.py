"""Values as the decimal strings of a counterexample."""

from fractions import Fraction

from flint import arb, fmpq

from boarding_sym.evaluation.rounding import round_decimal
from boarding_sym.evaluation.values import Value


def show(value: Value, digits: int = 15) -> str:
    """As a decimal, with no more digits than are certain."""
    if isinstance(value, fmpq):
        exact = Fraction(int(value.p), int(value.q))
        terminates = 10**60 % exact.denominator == 0 and abs(exact) < 10**30
        text = round_decimal(exact, 90 if terminates else digits) or ""
        mantissa, mark, exponent = text.partition("e")
        return (
            (mantissa.rstrip("0").rstrip(".") if terminates and "." in mantissa else mantissa)
            + mark
            + exponent
        )
    if value.imag.contains(0):
        return _show_real(value.real, digits)
    imaginary = _show_real(abs(value.imag), digits)
    return f"{_show_real(value.real, digits)} {'-' if value.imag < 0 else '+'} {imaginary}i"


def _show_real(value: arb, digits: int) -> str:
    if abs(value) == arb.pos_inf():
        return "Infinity" if value > 0 else "-Infinity"
    if value.contains(0):
        return "0"
    if value.is_exact() and abs(value.man_exp()[1]) < 60:
        return show(value.fmpq(), digits)
    return next(
        filter(None, (round_decimal(value, count) for count in range(digits, 0, -1))), value.str(1)
    )
