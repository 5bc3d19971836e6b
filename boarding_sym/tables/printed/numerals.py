r"""Numbers as tables print them, in LaTeX or in plain text.

>>> read_numeral(r"-1\,234.50 \times 10^{-3}").decimal
Decimal('-1.23450')
>>> read_numeral("1.234,5", mark=",").decimal
Decimal('1234.5')
>>> read_numeral("(-3)3.6911").decimal
Decimal('0.0036911')
"""

import re
from decimal import Decimal
from typing import NamedTuple

from flint import fmpq

from boarding_sym.tables.plan import MAX_DIGITS, Rounding
from boarding_sym.verifying.refuting.decimals import Printed

MARKS = ".,"

_PHANTOM = re.compile(r"\\[hv]?phantom\s*(?:\{[^{}]*\}|.)")
_LOOKS = re.compile(rf"{_PHANTOM.pattern}|\\(?:num|text|texttt|math(?:rm|bf|tt))\b|\\!|[{{}}$]")
_EXPONENT = re.compile(r"[eEdD][-+−]?\d|\\times|\\cdot\b|[×·*(]|x ?10")
_SPACES = re.compile(r"(?:\\[,;: ]|\\(?:thinspace|enspace|quad)\b|[~\s])+")
_MINUS = re.compile(r"--|[−–]|\\textminus\b")
_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_POWER = r"""
    (?: \ ?[eEdD](?P<e>[-+]?\d{1,5})
      | \ ?(?:\\times|\\cdot|[×·x*])\ ?10\ ?\^\ ?(?P<ten>[-+]?\ ?\d{1,5})
      | \ ?\(\ ?(?P<bracketed>[-+]\ ?\d{1,5})\) )?"""
# Handbooks put the power of ten first, before a number with one digit ahead of its point.
_POWER_FIRST = re.compile(
    r"([-+]?) ?\( ?([-+]?) ?(\d{1,5}) ?\) ?([-+]? ?[1-9][.,][\d ]*\d)", re.ASCII
)
_NUMERALS = {
    mark: re.compile(
        rf"""(?:(?:\\approx|≈)\ ?)? (?P<sign>[-+]?)\ ?
        (?P<whole> [1-9]\d{{0,2}} (?P<gap>[{other}'’_ ]) \d{{3}} (?:(?P=gap)\d{{3}})*
                 | [1-9]\d{{0,4}} (?:\ \d{{5}})+ | \d* )
        (?: [{mark}] (?P<fraction> \d{{3,}} (?:[ _]\d+)+ | \d* ) )?
        (?P<dots> \ ?(?:\\[lc]?dots|\.\.\.|…) )? {_POWER} (?P<percent>\ ?\\?%)?""",
        re.VERBOSE | re.ASCII,
    )
    for mark, other in zip(MARKS, reversed(MARKS), strict=True)
}


class Numeral(NamedTuple):
    """``decimal`` keeps the trailing zeros, and ``power`` is the power of ten that was written."""

    text: str
    decimal: Decimal
    power: int | None = None
    is_open: bool = False  # an ellipsis follows

    @property
    def value(self) -> fmpq:
        return fmpq(*self.decimal.as_integer_ratio())

    @property
    def places(self) -> int:
        return -int(self.decimal.as_tuple().exponent)

    @property
    def digits(self) -> int:
        """The significant ones."""
        return len(self.decimal.as_tuple().digits)

    @property
    def printed(self) -> Printed:
        return Printed(self.value, fmpq(10) ** -self.places, self.digits, self.is_open)

    @property
    def rounding(self) -> Rounding:
        is_fixed = self.places >= 0 and (self.power is None or self.text.endswith("%"))
        return Rounding(self.places, True) if is_fixed else Rounding(self.digits)

    def without_zeros(self) -> "Numeral | None":
        """A whole number that ends in zeros, as if they only held its places."""
        figures = "".join(map(str, self.decimal.as_tuple().digits)).rstrip("0")
        if self.places or not 0 < len(figures) < self.digits:
            return None
        power = self.digits - len(figures)
        sign = "-" * self.decimal.is_signed()
        return self._replace(decimal=Decimal(f"{sign}{figures}e{power}"), power=power)

    def respelled(self, right: str) -> str | None:
        """Another number in this one's layout, if nothing but its figures differs."""
        figures = "".join(filter(str.isdigit, right.partition("e")[0])).lstrip("0")
        shown = _PHANTOM.sub(lambda match: " " * len(match[0]), self.text)
        if _POWER_FIRST.fullmatch(_plain(shown)):
            shown = shown.partition(")")[2].rjust(len(shown))
        spots = [match.start() for match in re.finditer(r"\d", _EXPONENT.split(shown)[0])]
        changed = dict(zip(spots, figures.zfill(len(spots)), strict=False))
        text = "".join(changed.get(index, c) for index, c in enumerate(self.text))
        again = (read_numeral(text, mark) for mark in MARKS)
        is_same = len(right.partition("e")[2]) < 9 and any(
            each and each.decimal.as_tuple() == Decimal(right).as_tuple() for each in again
        )
        return text if is_same and not re.match(r"[^\d.,(]*0\d", text) else None


def read_numeral(text: str, mark: str = ".") -> Numeral | None:
    """``mark`` is the decimal mark. The other of point and comma may group the digits."""
    if len(text) > MAX_DIGITS - 100:
        return None
    match = _NUMERALS[mark].fullmatch(text) or _NUMERALS[mark].fullmatch(_plain(text))
    if not match and (first := _POWER_FIRST.fullmatch(_plain(text))):
        match = _NUMERALS[mark].fullmatch(first.expand(r"\1\4e\2\3"))
    if not match or not (match["whole"] or match["fraction"]):
        return None
    whole, fraction = (re.sub(r"\D", "", match[part] or "") for part in ("whole", "fraction"))
    written = match["e"] or match["ten"] or match["bracketed"]
    power = int(written.replace(" ", "")) if written else None
    if match["percent"]:
        power = (power or 0) - 2
    decimal = Decimal(f"{match['sign']}{whole or 0}.{fraction}e{power or 0}")
    return Numeral(text, decimal, power, bool(match["dots"]))


def _plain(text: str) -> str:
    text = _RAISED.sub(lambda match: "^" + match[0].translate(_LOWERED), text)
    return _SPACES.sub(" ", _MINUS.sub("-", _LOOKS.sub("", text))).strip()
