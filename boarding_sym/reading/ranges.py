"""What a sum or a product runs over."""

from dataclasses import dataclass

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, ReadError, Row, Unfamiliar
from boarding_sym.reading.layout import walk
from boarding_sym.reading.names import bracketed_order, full_name, letters_in, power_of, spell
from boarding_sym.reading.rows import SIGNS, split
from boarding_sym.reading.statements import VERBS, has_verb, read_statement
from boarding_sym.tree import STATEMENTS, Node, conjuncts, constant, number, relation, subtract

_SEPARATORS = (",", ";", ":", r"\\", r"\atop")
_USUAL_INDICES = "ijklnmtsr"
_INFINITY = constant("infinity")
_EVERYTHING = Node("and")


@dataclass(frozen=True)
class IndexRange:
    """Each variable runs between the limits or, if there are none, wherever the condition holds."""

    variables: tuple[Node, ...]
    limits: tuple[Node, Node] | None = None
    condition: Node = _EVERYTHING


def read_range(reader: Reader, sign: Item) -> IndexRange:
    unfamiliar = Unfamiliar(f"the range of {sign.text} is not understood", sign.start)
    row, is_number = (
        sign.sub or (),
        len(sign.sub or ()) == 1 and (sign.sub or ())[0].kind == "digits",
    )
    if sign.primes:
        raise unfamiliar
    if not row or is_number or spell(row) == r"-\infty":
        variables = _implied_index(reader)
        if not variables or (row and not sign.sup):
            raise unfamiliar
        return _from_start(reader, sign, variables, reader.read(row, sign) if row else None)
    parts = [part for part in split(row, *_SEPARATORS) if part]
    variables = _variables(reader, parts)
    if not variables:
        raise unfamiliar
    with reader.context.binding(*(variable.name for variable in variables)):
        if all(_are_letters(part) for part in parts):
            return _from_start(reader, sign, variables, None)
        if limits := _limits(reader, sign, parts, len(variables)):
            return IndexRange(variables, limits)
        return IndexRange(variables, condition=_condition(reader, sign, parts, variables))


def _from_start(
    reader: Reader, sign: Item, variables: tuple[Node, ...], start: Node | None
) -> IndexRange:
    if not sign.sup:
        return IndexRange(variables)
    start = start or number(int(reader.context.choose("first-index", True)))
    return IndexRange(variables, (start, reader.read(sign.sup, sign)))


def _is_letter(item: Item) -> bool:
    return (
        item.kind != "text" and full_name(item) is not None and not (item.primes or power_of(item))
    )


def _are_letters(row: Row) -> bool:
    return len(row) <= 4 and all(map(_is_letter, row))


def _symbols(items: list[Item]) -> tuple[Node, ...]:
    named = {full_name(item) or "": item for item in reversed(items)}
    ordered = sorted(named.items(), key=lambda pair: pair[1].start)
    return tuple(Node("symbol", (), name, (item.start, item.end)) for name, item in ordered)


def _indices_ahead(reader: Reader) -> set[str]:
    """The letters in the subscripts of the operand."""
    operand = reader.row[reader.index : reader.end_of_term()]
    items = [item for row in walk(operand) for item in row if item.text not in (r"\sum", r"\prod")]
    scripts = [(*(item.sub or ()), *(bracketed_order(item) or ())) for item in items]
    return {name for row in scripts for name in letters_in(row)}


def _implied_index(reader: Reader) -> tuple[Node, ...]:
    """A bare sign sums over the one index that its operand has to spare."""
    names = (_indices_ahead(reader) & set(_USUAL_INDICES)) - set(reader.context.bound)
    return (Node("symbol", name=names.pop()),) if len(names) == 1 else ()


def _variables(reader: Reader, parts: list[Row]) -> tuple[Node, ...]:
    items: list[Item] = []
    for part in parts:
        if _are_letters(part) and not (items and has_verb(parts[0])):
            items += part
        elif not items or (
            _are_letters(parts[0]) and part[1:] and part[1].is_atom("=", r"\in", r"\ge")
        ):
            items += _subjects(reader, part)
        elif part[1:] and part[1].is_atom("=", r"\in") and _is_letter(part[0]):
            items.append(part[0])
    return _symbols(items)


def _subjects(reader: Reader, part: Row) -> list[Item]:
    """The letters that one condition introduces."""
    context, sides = reader.context, split(part, *VERBS, "|")
    verb = part[len(sides[0])].text if len(sides) > 1 else ""
    if len(sides) > 2:
        inner = [side[0] for side in sides[1:-1] if len(side) == 1 and _is_letter(side[0])]
        is_first = len(sides[0]) == 1 and full_name(sides[0][0]) in _indices_ahead(reader)
        if not is_first or full_name(sides[0][0]) in context.bound:
            return inner
        ends = [side[0] for side in (sides[0], sides[-1]) if len(side) == 1]
        return inner + [end for end in ends if full_name(end) in _indices_ahead(reader)]
    first = sides[0]
    if len(first) == 1 and first[0].is_fence("()", r"\{\}", r"\langle\rangle"):
        first = first[0].rows[0]
    letters = [item for item in first if not item.is_atom(",", "+")]
    if len(first) == 2 and first[1].kind == "text":
        letters = [first[0]]
    if not all(map(_is_letter, letters)):
        return []
    is_compared = verb in ("<", ">", r"\le", r"\ge", r"\ne") and len(letters) == len(sides[1]) == 1
    if not (is_compared and _is_letter(sides[1][0])):
        return letters
    other, name = sides[1][0], full_name(sides[1][0]) or ""
    if full_name(letters[0]) in context.bound and name not in context.bound:
        return [other]
    if name in context.bound or name not in _indices_ahead(reader):
        return letters
    is_next = letters[0].text < name and not (name == "n" and letters[0].text != "m")
    likely = is_next and not _is_free_elsewhere(context.rows[0], name)
    return [*letters, other] if context.choose("pair", likely, name) else letters


def _is_free_elsewhere(row: Row, name: str) -> bool:
    """Whether the letter stands anywhere but in a term under a sum that mentions it."""
    is_covered = False
    for item in row:
        if item.is_atom(*SIGNS, *VERBS):
            is_covered = False
        elif item.is_atom(r"\sum", r"\prod") and name in letters_in(item.sub or ()):
            is_covered = True
        elif not is_covered:
            inner = (each for each in (*item.rows, item.sub, item.sup) if each)
            if full_name(item) == name or any(_is_free_elsewhere(each, name) for each in inner):
                return True
    return False


def _limits(reader: Reader, sign: Item, parts: list[Row], count: int) -> tuple[Node, Node] | None:
    """The limits, if the subscript only makes each variable run through consecutive integers."""

    def bound(part: Row, shift: int = 0) -> Node:
        value = reader.read(part, sign)
        return Node("add", (value, number(shift))) if shift else value

    if len(parts) > 2 and parts[-2][0].is_atom(r"\ldots") and count == 1 and not sign.sup:
        start = split(parts[0], "=")
        steps_by_one = len(parts) == 3 or (spell(start[-1]), spell(parts[1])) in (
            ("0", "1"),
            ("1", "2"),
        )
        return (bound(start[1]), bound(parts[-1])) if len(start) == 2 and steps_by_one else None
    *others, row = parts
    marks = [item.text for item in row if item.is_atom(*VERBS)]
    sides = split(row, *marks)
    if not all(map(_are_letters, others)):
        return None
    if _are_letters(sides[0]) and len(sides[0]) + sum(map(len, others)) == count:
        if marks == ["="] and sign.sup:
            return bound(sides[1]), bound(sign.sup)
        if marks in ([r"\ge"], [">"]) and not letters_in(sides[1]) & _indices_ahead(reader):
            return bound(sides[1], marks == [">"]), bound(sign.sup) if sign.sup else _INFINITY
        if marks == [r"\in"] and spell(sides[1]) == r"\mathbb{Z}" and not sign.sup:
            return Node("neg", (_INFINITY,)), _INFINITY
    if (
        len(marks) == 2
        and set(marks) <= {"<", r"\le"}
        and len(sides[1]) == count == 1
        and not sign.sup
    ):
        lower, upper = bound(sides[0], marks[0] == "<"), bound(sides[2])
        return lower, subtract(upper, number(1)) if marks[1] == "<" else upper
    return None


def _condition(reader: Reader, sign: Item, parts: list[Row], variables: tuple[Node, ...]) -> Node:
    """The conditions of the subscript. A lower limit i = 1 among them becomes i >= 1."""
    row = tuple(
        Item("atom", ",", item.start, item.end) if item.is_atom(*_SEPARATORS) else item
        for item in sign.sub or ()
    )
    if len(parts) > 1 and _are_letters(parts[0]) and letters_in(parts[0]) <= letters_in(parts[-1]):
        row = row[row.index(next(part for part in parts if not _are_letters(part))[0]) :]
    try:
        stated = read_statement(reader, row, sign)
    except ReadError:
        stated = None
    if stated is None or stated.op not in STATEMENTS:
        raise Unfamiliar(f"the range of {sign.text} is not understood", sign.start)
    conditions = list(conjuncts(stated))
    is_start = [part.name == "=" and part.args[0] in variables for part in conditions]
    for place, part in enumerate(conditions):
        if is_start[place]:
            conditions[place] = Node("relation", part.args, ">=", part.span)
    if sign.sup:
        upper = reader.read(sign.sup, sign)
        for variable in variables:
            is_bounded = any(
                part.name in (">=", ">") and part.args[0] == variable for part in conditions
            )
            conditions += [relation(variable, ">=", number(1))] * (not is_bounded)
            conditions.append(relation(variable, "<=", upper))
    return (
        conditions[0] if len(conditions) == 1 else Node("and", tuple(conditions), span=stated.span)
    )
