"""The units of siunitx, and when the numbers of a formula hold without them."""

import re
from collections.abc import Iterable, Sequence

from boarding_sym.documents.tokens import Cursor, TexToken, spell

# Takes the unit of a quantity, after its number.
UNIT = r"\unitofquantity"


def _table(text: str) -> dict[str, str]:
    return dict(zip(text.split()[::2], text.split()[1::2], strict=True))


_PREFIXES = _table(
    "femto f pico p nano n micro µ milli m centi c deci d deca da hecto h kilo k mega M giga G"
    " tera T peta P"
)
_NAMES = _table(
    "metre m meter m gram g kilogram kg second s ampere A kelvin K mole mol candela cd hertz Hz"
    " newton N pascal Pa joule J watt W coulomb C volt V farad F ohm Ω siemens S weber Wb tesla T"
    " henry H minute min hour h litre L liter L electronvolt eV"
)
_POWERS = {"squared": "²", "cubed": "³"}
_EARLY_POWERS = {"square": "²", "cubic": "³"}
# No product of these needs a factor to become another.
_COHERENT = {*"m kg s A K mol cd Hz N Pa J W C V F Ω S Wb T H".split()}
_DIMENSIONS = {
    **dict.fromkeys("nm µm um mm cm dm m km".split(), "length"),
    **dict.fromkeys("ns µs us ms s min h".split(), "time"),
    **dict.fromkeys("µg ug mg g kg".split(), "mass"),
    **dict.fromkeys("mmol mol".split(), "amount"),
}
_OTHER_WORDS = re.compile(r"\\(?:text\w*|mathrm|rm|[mh]box|circ|%)")
_AFTER_A_RESULT = ("", "\\\\", ",", ".", ";", r"\quad", r"\qquad", r"\label", r"\nonumber")


def unit_symbols(typed: str) -> str:
    r"""A unit as it is printed.

    >>> unit_symbols(r"\kilo\metre\per\second\squared"), unit_symbols(r"\newton\metre")
    ('km/s²', 'N m')
    """
    text, gap, power = "", "", ""
    for command, literal in re.findall(r"\\([a-zA-Z]+)|([^\\\s{}]+)", typed):
        if command in _PREFIXES:
            text, gap = text + gap + _PREFIXES[command], ""
        elif command == "per":
            text, gap = (text or "1") + "/", ""
        elif command in _POWERS:
            text += _POWERS[command]
        elif command in _EARLY_POWERS:
            power = _EARLY_POWERS[command]
        else:
            text, gap, power = text + gap + _NAMES.get(command, command or literal) + power, " ", ""
    return text


def with_units_settled(tokens: Sequence[TexToken]) -> Sequence[TexToken]:
    """Units become words. Where no conversion can be meant, only those of results are kept."""
    if all(token.text != UNIT for token in tokens):
        return tokens
    cursor, parts = Cursor(tokens), list[tuple[TexToken, list[TexToken], bool]]()
    while cursor:
        token = cursor.take()
        unit = cursor.argument() if token.text == UNIT else []
        parts.append((token, unit, token.text == UNIT and cursor.peek() not in _AFTER_A_RESULT))
    is_plain = not any(_OTHER_WORDS.fullmatch(token.text) for token in tokens)
    # A result with no unit may be in any, as in 2 h = 7200.
    has_result = not [is_inner for token, _, is_inner in parts if token.text == UNIT][-1]
    is_coherent = is_plain and has_result and _are_coherent(spell(unit) for _, unit, _ in parts)
    settled = []
    for token, unit, is_inner in parts:
        if token.text != UNIT:
            settled.append(token)
        elif not (is_inner and is_coherent):
            settled += [*map(token.becomes, (r"\text", "{", " ")), *unit, token.becomes("}")]
    return settled


def _are_coherent(units: Iterable[str]) -> bool:
    """Whether they are all one unit, all of the SI with no prefix, or one to each dimension."""
    names = {name for unit in units for name in re.findall(r"[^\W\d_²³]+|[%°]", unit)}
    dimensions = {_DIMENSIONS.get(name) for name in names} - {None}
    is_one_scale = len(names) == 1 and not re.match(r"(?i)deg|°|%|percent|celsius|d?B|db", *names)
    return is_one_scale or names <= _COHERENT or len(dimensions) == len(names)
