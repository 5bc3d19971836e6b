"""A CSV file as people save it, read into columns of numerals under their headers."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from boarding_sym.documents.source import STANDARD_INPUT, decode_source, read_bytes
from boarding_sym.errors import InputError
from boarding_sym.tables.printed.headers import read_constant
from boarding_sym.tables.printed.numerals import MARKS, read_numeral

MAX_MEGABYTES = 5
_SAMPLE_LINES = 200
_DELIMITERS = "\t;,| "
_DECLARED = re.compile(r'"?sep=(.)"?\n')
_FRACTION = re.compile(r"[-+]?\d{1,1000}/[1-9]\d{0,1000}", re.ASCII)
_STARTS_AS_A_NUMBER = re.compile(r"[-+−(]?\s*[.,]?\d")


class Field(NamedTuple):
    line: int
    text: str


Unfold = Callable[[str, list[list[Field]]], list[list[Field]]]  # of a file's name and its rows


class Sheet(NamedTuple):
    """``heads`` are the rows above the numbers, and ``marks`` the decimal marks that fit them.

    ``doubtful`` is a number that the two marks read differently, if both fit.
    """

    name: str
    heads: list[list[Field]]
    rows: list[list[Field]]
    marks: str
    doubtful: Field | None


def read_sheets(path: str, unfold: Unfold | None = None) -> Iterator[Sheet]:
    """The table by columns, and then by rows; or only as ``unfold`` rearranges it."""
    name = STANDARD_INPUT if path == "-" else path
    data = read_bytes(path, MAX_MEGABYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{name} is a workbook or an archive; save the table as CSV")
    text = decode_source(name, data).text
    declared = _DECLARED.match(text)
    sample = "\n".join(text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda d: _fit(name, sample, d))
    rows = _rows(name, text, delimiter)[bool(declared) :]
    if not any(is_number(field.text) for row in rows for field in row):
        raise InputError(f"{name} holds no numbers")
    if unfold:
        yield _sheet(name, unfold(name, rows), delimiter)
        return
    yield _sheet(name, rows, delimiter)
    labelled = [row for row in rows if sum(is_value(field.text) for field in row) > 1]
    columns = zip_longest(*labelled, fillvalue=Field(0, ""))
    yield _sheet(name, [list(column) for column in columns], delimiter)


def is_number(text: str) -> bool:
    return is_fraction(text) or any(read_numeral(text, mark) for mark in MARKS)


def is_value(text: str) -> bool:
    return is_number(text) or read_constant(text) is not None


def is_fraction(text: str) -> bool:
    return bool(_FRACTION.fullmatch(text))


def is_damaged(text: str) -> bool:
    """Of a cell that is no number: whether it was meant to be one, unlike a dash or a word."""
    has_digits = _STARTS_AS_A_NUMBER.match(text) or 2 * sum(map(str.isdigit, text)) > len(text)
    return bool(has_digits) and not read_constant(text)


def _rows(name: str, text: str, delimiter: str) -> list[list[Field]]:
    """Those that are neither empty nor comments."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            row = [Field(line, _content(cell)) for cell in cells]
            line = reader.line_num + 1
            while row and not row[-1].text:
                row.pop()
            if (row and not re.match(r"#.*\S.*\S|#$", row[0].text)) or row[1:]:
                rows.append(row)
    except csv.Error as error:
        raise InputError(f"{name}:{line}: not CSV: {error}") from None
    return rows


def _content(cell: str) -> str:
    """A spreadsheet keeps long numbers as text behind an apostrophe, or as ="0.123"."""
    text = cell.strip().strip("\ufeff\u200b").removeprefix("'")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _fit(name: str, sample: str, delimiter: str) -> tuple[int, int]:
    """How many rows fall into several sound numbers, and how many rows into several cells."""
    try:
        rows = [[field.text for field in row] for row in _rows(name, sample, delimiter)]
    except InputError:
        return -1, 0
    sound = [row for row in rows if all(is_number(c) or not is_damaged(c) for c in row)]
    split = [row for row in sound if len(row) > 1 and any(map(is_number, row))]
    widest_head = max((len(row) for row in rows if not any(map(is_number, row))), default=0)
    # Spaces also group digits, so they part cells only under a header that they part alike.
    if delimiter == " " and any(len(row) != widest_head > 0 for row in split):
        return -1, 0
    return len(split), sum(len(row) > 1 for row in rows) * (delimiter != " ")


def _is_data(row: Sequence[Field], width: int) -> bool:
    numbers = sum(is_number(field.text) for field in row)
    return numbers >= min(width, 2) and (is_number(row[0].text) or 2 * numbers >= len(row))


def _is_partial_data(row: Sequence[Field]) -> bool:
    """Whether only its argument is a number, or its arguments are constants such as pi/4."""
    texts = [field.text for field in row]
    if len(texts) < 2 or not any(map(is_number, texts)):
        return False
    return is_number(texts[0]) or all(map(is_value, texts))


def _sheet(name: str, rows: list[list[Field]], delimiter: str) -> Sheet:
    counts = [sum(is_number(field.text) for field in row) for row in rows[:_SAMPLE_LINES]]
    width = max(counts, default=0)
    first = next((i for i, row in enumerate(rows) if _is_data(row, width)), len(rows))
    while first and _is_partial_data(rows[first - 1]):
        first -= 1
    fields = [field for row in rows[first:] for field in row if {*field.text} & {*MARKS}]
    readings = [[read_numeral(field.text, mark) for field in fields] for mark in MARKS]
    pairs = list(zip(fields, *readings, strict=True))
    points = [field for field, point, comma in pairs if point and not comma]
    commas = [field for field, point, comma in pairs if comma and not point]
    if points and commas:
        first_odd, other = sorted((points, commas), key=len)
        raise InputError(
            f"{name}:{first_odd[0].line}: '{first_odd[0].text}' and, on line {other[0].line},"
            f" '{other[0].text}' have different decimal marks; use either points or commas"
        )
    both = [field for field, point, comma in pairs if point and comma]
    if points or commas or not both:
        return Sheet(name, rows[:first], rows[first:], "," if commas else ".", None)
    if delimiter == "," and not any("," in field.text for field in both):
        return Sheet(name, rows[:first], rows[first:], ".", None)
    return Sheet(name, rows[:first], rows[first:], MARKS, both[0])
