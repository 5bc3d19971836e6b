"""Read numbers, lists and ranges exactly, and write exact numbers back.

>>> read_number("4/3"), read_number("0.1")
(Fraction(4, 3), Fraction(1, 10))
>>> [write_exact(number) for number in read_numbers("1/3,1:2:0.5")]
['1/3', '1', '1.5', '2']
"""

import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from boarding_sym.errors import InputError

MAX_CHARACTERS = 250_000
MAX_EXPONENT = 100_000
MAX_VALUES = 100_000
# A grid of very long numbers would exhaust memory well before it has MAX_VALUES members.
_MAX_GRID_BITS = 10**8

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?(?P<exponent>[0-9]+))?")


def read_number(value: object, name: str = "the number") -> Fraction:
    """The exact value of a decimal or a fraction in text, or of any finite Python number.

    A float stands for the decimal that it prints as, so ``0.1`` is one tenth.
    """
    if isinstance(value, str):
        return _read_text(value, name)
    if isinstance(value, bool):
        raise _not_a_number(value, name)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        return _read_binary(value, name)
    if isinstance(value, Decimal | numbers.Real):
        return _read_text(str(value), name)
    raise _not_a_number(value, name)


def read_numbers(value: object, name: str = "the list", limit: int = MAX_VALUES) -> list[Fraction]:
    """Numbers and ranges ``start:stop[:step]``, separated by commas or given as an iterable.

    A range includes its stop if a step lands on it. Blank text is the empty list.
    """
    values: list[Fraction] = []
    for item in items_of(value):
        if isinstance(item, str) and ":" in item:
            values += _read_range(item, name, limit)
        else:
            values.append(read_number(item, name))
        if len(values) > limit:
            raise InputError(f"{name} may have at most {limit:,} values")
    return values


def items_of(value: object) -> Iterable[object]:
    """The entries of a list, given as text with commas, as an iterable or as one number."""
    if isinstance(value, str):
        return value.split(",") if value.strip() else []
    return value if isinstance(value, Iterable) and not isinstance(value, bytes) else [value]


def read_whole(value: object, name: str, lowest: int, highest: int) -> int:
    """A whole number between two limits, both allowed."""
    number = read_number(value, name)
    if number.denominator != 1 or not lowest <= number <= highest:
        raise InputError(
            f"{name} must be a whole number from {lowest:,} to {highest:,}, not {brief(number)}"
        )
    return int(number)


def write_exact(number: Fraction) -> str:
    """The number as a finite decimal if it has one, and otherwise as a fraction."""
    # Decimal converts integers of any length; str() refuses those beyond 4300 digits.
    places = number.denominator.bit_length()
    scaled, remainder = divmod(number.numerator * 10**places, number.denominator)
    if remainder:
        return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"
    figures = str(Decimal(abs(scaled))).rjust(places + 1, "0")
    text = f"{figures[:-places]}.{figures[-places:]}".rstrip("0").rstrip(".")
    return f"-{text}" if number < 0 else text


def brief(number: Fraction) -> str:
    """The number in a form that is short enough for a message."""
    if max(number.numerator.bit_length(), number.denominator.bit_length()) < 100:
        return write_exact(number)
    from boarding_sym.evaluation.rounding import round_decimal

    return f"about {round_decimal(number, 6)}"


def _read_text(text: str, name: str) -> Fraction:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{name} is longer than {MAX_CHARACTERS:,} characters")
    parts = [part.strip() for part in text.replace("−", "-").split("/")]
    matches = [match for part in parts if (match := _DECIMAL.fullmatch(part))]
    if len(parts) > 2 or len(matches) < len(parts):
        raise _not_a_number(text, name)
    if any(Decimal(match["exponent"] or 0) > MAX_EXPONENT for match in matches):
        raise _exponent_too_large(name)
    numerator, *denominator = (Fraction(Decimal(part)) for part in parts)
    if denominator == [0]:
        raise InputError(f"{name} divides by zero: {_quoted(text)}")
    return numerator / denominator[0] if denominator else numerator


def _read_binary(value: Any, name: str) -> Fraction:
    negative, mantissa, exponent, bits = value._mpf_
    if not mantissa and exponent:  # mpmath's encoding of NaN and the infinities
        raise _not_a_number(str(value), name)
    if 3 * abs(exponent + bits) > 10 * MAX_EXPONENT:
        raise _exponent_too_large(name)
    return (-1) ** negative * int(mantissa) * Fraction(2) ** int(exponent)


def _read_range(text: str, name: str, limit: int) -> list[Fraction]:
    start, step, count = read_progression(text, name, limit)
    bits = sum(part.bit_length() for end in (start, step) for part in end.as_integer_ratio())
    if count * bits > _MAX_GRID_BITS:
        raise InputError(f"{name}: the numbers of {_quoted(text)} are too long for so many steps")
    return [start + index * step for index in range(count)]


def read_progression(text: str, name: str, limit: int) -> tuple[Fraction, Fraction, int]:
    """The start, the step and the number of values of ``start:stop[:step]``."""
    parts = text.split(":")
    if len(parts) > 3:
        raise InputError(f"{name}: a range is start:stop or start:stop:step, not {_quoted(text)}")
    start, stop, step = (_read_text(part, name) for part in [*parts, "1"][:3])
    if step == 0 or (stop - start) * step < 0:
        raise InputError(f"{name}: the step of {_quoted(text)} does not lead to its stop")
    count = (stop - start) // step + 1
    if count > limit:
        raise InputError(f"{name} may have at most {limit:,} values; {_quoted(text)} has more")
    return start, step, count


def _not_a_number(value: object, name: str) -> InputError:
    shown = _quoted(value) if isinstance(value, str) else f"a value of type {type(value).__name__}"
    return InputError(f"{name} must be a finite number such as 4, 0.25 or 4/3, not {shown}")


def _exponent_too_large(name: str) -> InputError:
    return InputError(f"{name} has an exponent beyond the limit of {MAX_EXPONENT:,}")


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:37]}...")
