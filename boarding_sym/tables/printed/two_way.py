"""Tables with one argument down the side and another along the top, unfolded to an entry a row."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from decimal import Decimal

from boarding_sym.errors import InputError
from boarding_sym.tables.printed.headers import read_header
from boarding_sym.tables.printed.numerals import MARKS, Numeral, read_numeral
from boarding_sym.tables.printed.spreadsheets import Field, is_value

_DIAGONAL = re.compile(r"\\(?:diagbox|backslashbox)\s*(?:\[[^][]*\])?\s*\{(.+)\}\s*\{(.+)\}")
_SLASH = re.compile(r"\\(?:(?:text)?backslash|setminus|diagdown)(?![A-Za-z])|/|\\(?![A-Za-z]{2})")
_SETTING = re.compile(r"(?:(?P<label>.+) at )?(?P<name>[^=]+)=(?P<value>[^=]+)")


def corner_letters(text: str) -> tuple[str, str] | None:
    r"""The letters of the rows and of the columns, in a corner such as ``x \ n``."""
    match = _DIAGONAL.fullmatch(text.strip())
    names = tuple(read_header(part).letter for part in (match.groups() if match else _parts(text)))
    return (names[0], names[1]) if len(names) == len({*names} - {""}) == 2 else None


def _parts(text: str) -> list[str]:
    return _SLASH.split(text.replace("\\\\", "\\"))


def continued(sides: Sequence[Numeral], tops: Sequence[Numeral]) -> list[list[Decimal]] | None:
    """The arguments where the columns hold a further digit: 1.9 under 0.06, or under 6, is 1.96.

    None unless the numbers along the top are of that kind.
    """
    unit = Decimal(1).scaleb(-max((side.places for side in sides), default=0))
    steps = [top.decimal for top in tops]
    if all(top.places == 0 for top in tops):
        steps = [step * unit / 10 for step in steps]
    if not all(0 <= step < unit for step in steps):
        return None
    return [[side.decimal + step.copy_sign(side.decimal) for step in steps] for side in sides]


def unfolded(
    name: str, rows: list[list[Field]], letter: str, wanted: Container[str], other: str
) -> list[list[Field]]:
    """The rows of a CSV file whose columns are the values of ``letter``, under a new header.

    ``wanted`` are the letters of the formulas, and ``other`` is the one that an empty corner means.
    """
    start = next((j for j, row in enumerate(rows) if _is_head(row, letter)), None)
    if start is None:
        raise InputError(
            f"{name}: no header gives the values of {letter}; write them as {letter}=0,"
            f" {letter}=1, or as numbers after a corner such as x\\{letter}"
        )
    head, line = rows[start], rows[start][0].line
    tops = _distinct_tops(name, head, letter)
    sides = [field.text for field in head[: min(tops)]]
    if pair := corner_letters(sides[-1]):
        if pair[1] != letter:
            raise InputError(f"{name}:{line}: the corner puts {pair[1]} across, not {letter}")
        sides[-1] = pair[0]
    elif len(sides) == 1 and read_header(sides[0]).letter not in wanted:
        sides[0] = other or sides[0]
    elif len(sides) == 1 and read_header(sides[0]).letter == letter:
        sides[0] = other or letter
    is_argument = [read_header(side).letter in wanted or not j for j, side in enumerate(sides)]
    labels = list(dict.fromkeys(label for label, _ in tops.values()))
    long, corner = list[list[Field]](), head[0].text
    for row in rows[start + 1 :]:
        if _is_head(row, letter):  # the table goes on with further columns
            if not (row[0].text == corner != "" or _names_values(row, letter)):
                raise InputError(
                    f"{name}:{row[0].line}: the row is ambiguous, as it begins neither with a value"
                    " nor as the header does"
                )
            tops = _distinct_tops(name, row, letter)
        elif any(is_value(field.text) for field in row[len(sides) :]):
            _refuse_stray_entries(name, row, tops, len(sides))
            long += _entries(row, tops, labels, is_argument)
    if not long:
        raise InputError(f"{name}:{line}: no entries follow the header")
    if sides == [letter]:
        return [[Field(line, text) for text in (letter, *labels)], *_joined(name, long)]
    return [[Field(line, text) for text in (*sides, letter, *labels)], *long]


def _setting(text: str, letter: str) -> tuple[str, str] | None:
    match = _SETTING.fullmatch(text)
    if not match or read_header(match["name"]).letter != letter:
        return None
    return match["label"] or "value", match["value"].strip(" $")


def _names_values(row: Sequence[Field], letter: str) -> bool:
    return any(_setting(field.text, letter) for field in row[1:])


def _is_head(row: Sequence[Field], letter: str) -> bool:
    return not _is_argument(row[0].text) and bool(_tops(row, letter))


def _tops(row: Sequence[Field], letter: str) -> dict[int, tuple[str, str]]:
    """By column, what it holds and its value of the letter."""
    found = {
        index: _setting(field.text, letter) or ("value", field.text)
        for index, field in enumerate(row)
        if index and (_setting(field.text, letter) or _is_argument(field.text))
    }
    return found if any(is_value(value) for _, value in found.values()) else {}


def _distinct_tops(name: str, row: Sequence[Field], letter: str) -> dict[int, tuple[str, str]]:
    tops = _tops(row, letter)
    (_, value), count = Counter(tops.values()).most_common(1)[0]
    if count > 1:
        raise InputError(f"{name}:{row[0].line}: {letter} = {value} heads two columns")
    return tops


def _is_argument(text: str) -> bool:
    return is_value(text) or text.strip("$").lower() in ("inf", "∞", r"\infty")


def _refuse_stray_entries(
    name: str, row: Sequence[Field], tops: Container[int], start: int
) -> None:
    for index, field in enumerate(row[start:], start):
        if index not in tops and is_value(field.text):
            raise InputError(f"{name}:{field.line}: '{field.text[:60]}' stands under no value")


def _entries(
    row: Sequence[Field],
    tops: dict[int, tuple[str, str]],
    labels: list[str],
    is_argument: list[bool],
) -> list[list[Field]]:
    """A row for each value. A column that is no argument is in the first of them only."""
    blank = Field(row[0].line, "")
    by_value: dict[str, dict[str, Field]] = {}
    long = []
    for index, (label, value) in tops.items():
        if index < len(row) and row[index].text:
            by_value.setdefault(value, {})[label] = row[index]
    for count, (value, cells) in enumerate(by_value.items()):
        pairs = zip(row, is_argument, strict=False)
        sides = [field if is_kept or not count else blank for field, is_kept in pairs]
        long.append([*sides, blank._replace(text=value), *(cells.get(k, blank) for k in labels)])
    return long


def _joined(name: str, long: list[list[Field]]) -> list[list[Field]]:
    """With one argument in place of the two parts of it."""
    for mark in MARKS:
        sides, tops = (
            {row[j].text: read_numeral(row[j].text, mark) for row in long} for j in (0, 1)
        )
        known = [[each for each in part.values() if each] for part in (sides, tops)]
        if [*map(len, known)] == [len(sides), len(tops)] and (whole := continued(*known)):
            comma = any("," in field.text for row in long for field in row) and mark == ","
            texts = {
                (side, top): f"{x:f}".replace(".", "," if comma else ".")
                for side, line in zip(sides, whole, strict=True)
                for top, x in zip(tops, line, strict=True)
            }
            return [[a._replace(text=texts[a.text, b.text]), *rest] for a, b, *rest in long]
    raise InputError(
        f"{name}: the rows and the columns have one letter, but the columns are no further digit"
        " of it, as 0.00 to 0.09 are after 1.9"
    )
