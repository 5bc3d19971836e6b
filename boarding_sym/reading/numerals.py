"""Numbers: grouped digits, trailing dots, repeating decimals and mixed fractions."""

from dataclasses import replace

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.layout import Row
from boarding_sym.reading.rows import SIGNS, TIMES, groups_thousands
from boarding_sym.reading.tokens import ReadError
from boarding_sym.tree import Node, number

MAX_DIGITS = 2000


def read_number(reader: Reader) -> Node | None:
    if reader.peek().kind != "digits":
        return None
    _require_separation(reader)
    first = last = reader.take()
    digits = "0" * first.text.startswith(".") + first.text
    while groups_thousands(last, reader.peek(), reader.peek(1)):
        reader.take()
        last = reader.take()
        digits += last.text
    if len(digits) > MAX_DIGITS:
        raise ReadError(f"a number is longer than the limit of {MAX_DIGITS} digits", first.start)
    node = Node("number", name=digits, span=(first.start, last.core_end))
    if last.scripted:
        return reader.powered(node, last)
    if "." in digits and reader.peek().is_atom(r"\ldots"):
        reader.take()
        return replace(node, op="truncated")
    return _scientific(reader, node) or _repeating(reader, digits) or _mixed(reader, node) or node


def _require_separation(reader: Reader) -> None:
    """Neither 2 3 nor 1e10 is a product."""
    item, before = reader.peek(), reader.row[reader.index - 1]
    adjacent = reader.index and not (before.scripted or item.scripted)
    if reader.index and before.sup and before.sup[-1].is_atom("-", "+") and not item.gap:
        raise ReadError("an exponent with a sign needs braces", item.start)
    if reader.index and item.text[0] == "." and not item.gap and before.rows:
        raise ReadError(r"the dot may multiply: write \cdot, or a 0 before it", item.start)
    if adjacent and (before.kind == "digits" or before.is_atom("e")):
        raise ReadError("an operator is missing before this number", item.start)


def _whole_digits(row: Row) -> str:
    plain = len(row) == 1 and row[0].kind == "digits" and not row[0].scripted
    return row[0].text if plain and row[0].text.isdigit() and len(row[0].text) <= MAX_DIGITS else ""


def _scientific(reader: Reader, mantissa: Node) -> Node | None:
    """2e-1 is more often twice Euler's number less one."""
    e, sign, power = (reader.peek(ahead) for ahead in range(3))
    is_tight = not any(item.gap or item.scripted for item in (e, sign, power))
    if not (
        is_tight and e.is_atom("e", "E") and sign.is_atom("+", "-") and _whole_digits((power,))
    ):
        return None
    if not reader.context.choose("scientific", False):
        return None
    reader.index += 3
    return Node("mul", (mantissa, Node("pow", (number(10), number(int(sign.text + power.text))))))


def _repeating(reader: Reader, digits: str) -> Node | None:
    whole, point, decimals = digits.partition(".")
    if not (point or reader.peek().is_atom(".")):
        return None
    bar = reader.peek(0 if point else 1)
    period = _whole_digits(bar.rows[0]) if bar.text == r"\bar" and not bar.scripted else ""
    if not period:
        return None
    reader.index += 1 if point else 2
    nines = 10 ** len(period) - 1
    top = int(whole + decimals) * nines + int(period)
    return Node("div", (number(top), number(nines * 10 ** len(decimals))))


def _mixed(reader: Reader, whole: Node) -> Node | None:
    item, following = reader.peek(), reader.peek(1)
    if item.text != r"\frac" or item.scripted or "." in whole.name:
        return None
    top, bottom = map(_whole_digits, item.rows)
    if not (top and bottom and int(top) < int(bottom)):
        return None
    ends_term = following.kind == "end" or following.is_atom(*SIGNS, *TIMES)
    return (
        Node("add", (whole, reader.factor())) if reader.context.choose("mixed", ends_term) else None
    )
