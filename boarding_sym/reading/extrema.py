"""The letter and the range under max, min, sup, inf, argmax and argmin."""

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, Row, Unfamiliar
from boarding_sym.reading.layout import walk
from boarding_sym.reading.names import full_name, letters_in, power_of, word_of
from boarding_sym.reading.rows import split
from boarding_sym.reading.statements import VERBS, read_statement
from boarding_sym.tree import EXTREMA, STATEMENTS, Node, conjuncts

COUNTING_LETTERS = frozenset("ijkmnN")


def extremum_word(item: Item) -> str | None:
    word = word_of(item) or item.text.removeprefix("\\")
    return word if word in EXTREMA and item.sub and not (item.sup or item.primes) else None


def read_subscript(reader: Reader, sign: Item) -> tuple[Node, Node]:
    """The variable and its condition. Raises Unfamiliar unless just one letter varies."""
    head, *rest = split(sign.sub or (), ":")
    item = _subject(head, _letters_ahead(reader.row[reader.index :]))
    name = full_name(item) if item else None
    if not item or not name or len(rest) > 1:
        raise Unfamiliar("the range is not that of one letter", sign.start)
    variable = Node("symbol", name=name, span=(item.start, item.end))
    with reader.context.binding(name):
        stated = [read_statement(reader, row, sign) for row in (head, *rest) if len(row) > 1]
    parts = [part for statement in stated for part in conjuncts(statement)]
    if not all(part.op in STATEMENTS and name in part.letters for part in parts):
        raise Unfamiliar("the range is not that of one letter", sign.start)
    if name in COUNTING_LETTERS and not any(part.op == "member" for part in parts):
        is_likely = all(part.name in ("<=", ">=") for part in parts) and bool(parts or name == "n")
        if reader.context.choose("whole-range", is_likely, name):
            parts.insert(0, Node("member", (variable,), "Z" if parts else "N"))
    return variable, Node("and", tuple(parts))


def _letters_ahead(row: Row) -> set[str]:
    """With those of subscripts, as the i of a_i."""
    subscripts = (item.sub or () for inner in walk(row) for item in inner)
    return letters_in(row).union(*map(letters_in, subscripts))


def _subject(row: Row, ahead: set[str]) -> Item | None:
    """The x of x, of 0 < x < a, of x > a, of a < x and of |x| < a, if the operand has it."""
    sides = split(row, *VERBS)
    if len(sides) == 3:
        sides = sides[1:2]
    elif len(sides) > 3 or (len(sides) == 2 and letters_in(row) <= COUNTING_LETTERS & ahead):
        sides = sides[:1] if len(letters_in(row)) == 1 or "n" in letters_in(sides[1]) else []
    for side in sides:
        inner = side[0].rows[0] if len(side) == 1 and side[0].is_fence("||") else side
        items = [item for item in inner if not item.is_atom("|")]
        is_letter = len(items) == 1 and not (items[0].primes or power_of(items[0]))
        if is_letter and full_name(items[0]) in ahead:
            return items[0]
        if len(letters_in(side)) > 1:
            break
    return None
