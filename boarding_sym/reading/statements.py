"""Rows of items to statements: relations, chains, conditions and steps."""

from dataclasses import replace
from itertools import pairwise

from boarding_sym.reading.approaches import ARROWS, read_approach
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import ReadError, Unfamiliar
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import full_name, keyword, word_of
from boarding_sym.reading.progressions import enumerated, is_dots
from boarding_sym.reading.rows import (
    SIGNS,
    TIMES,
    around_bar,
    groups_thousands,
    joined,
    split,
    start_of,
)
from boarding_sym.reading.sets import described, membership, read_set
from boarding_sym.tree import STATEMENTS, Node, call, conjuncts, number, relation

RELATIONS = {
    "=": "=",
    r"\ne": "!=",
    "<": "<",
    ">": ">",
    r"\le": "<=",
    r"\ge": ">=",
    r"\approx": "approx",
    r"\equiv": "define",
    "=:": "define",
    **{
        "\\" + name: name
        for name in "sim propto perp to subset subseteq subsetneq supset supseteq ll gg lesssim "
        "gtrsim prec succ preceq succeq asymp eqdist nsim mapsto leftarrow parallel".split()
    },
}
VERBS = (*RELATIONS, r"\in", r"\notin")
_CONNECTIVES = (r"\iff", r"\implies", r"\impliedby", r"\Leftarrow", r"\Longleftarrow")
_EVENT_WORDS = ("P", "p", "Pr", "Prob", "E", "I", "Var")
_PUNCTUATION = (",", ";", ".", r"\\", "?")


def read_statement(reader: Reader, row: Row, parent: Item) -> Node:
    """A statement, or a plain expression if the row has no relation."""
    row = _negations_joined(_unbroken(_trimmed(row)))
    if asymptotic := _asymptotic(reader, row, parent):
        return asymptotic
    arrows = [item.text for item in row if item.is_atom(*_CONNECTIVES)]
    parts = [_conditional(reader, _trimmed(part), parent) for part in split(row, *_CONNECTIVES)]
    if arrows:
        _require_statements(parts)
    steps = [
        joined(
            "iff" if arrow == r"\iff" else "implies",
            list(pair if arrow in _CONNECTIVES[:2] else pair[::-1]),
        )
        for arrow, pair in zip(arrows, pairwise(parts), strict=True)
    ]
    return joined("and", steps or parts)


def _asymptotic(reader: Reader, row: Row, parent: Item) -> Node | None:
    """A statement that ends with "as n tends to infinity", in words, in brackets or set apart."""
    if not row or reader.context.atoms.isdisjoint(ARROWS):
        return None
    if row[-1].is_fence("()") and not row[-1].scripted:
        before, remark = row[:-1], row[-1].rows[0]
        remark = remark[1:] if remark and _is_as(remark[0]) else remark
    else:
        at = max((i for i, item in enumerate(row) if item.is_atom(*ARROWS)), default=0) - 1
        if at < 1:
            return None
        before, remark = row[:at], row[at:]
        if not (_is_as(before[-1]) or before[-1].is_atom(",") or remark[0].gap == "wide"):
            return None
    before = _trimmed(before[:-1] if before and _is_as(before[-1]) else before)
    approach = (
        has_verb(before) and not has_verb(remark[2:]) and read_approach(reader, remark, parent)
    )
    if not approach:
        return None
    statement, span = read_statement(reader, before, parent), (row[0].start, row[-1].end)
    return Node("asymptotic", (statement, *approach[:2]), approach[2], span)


def _is_as(item: Item) -> bool:
    return item.kind == "text" and (item.text.strip(" ,") == "as" or keyword(item) == "if")


def _require_statements(parts: list[Node]) -> None:
    for part in parts:
        if part.op not in STATEMENTS:
            raise ReadError("a relation is expected", part.span[0] if part.span else 0)


def _trimmed(row: Row) -> Row:
    while row and (
        row[-1].is_atom(*_PUNCTUATION)
        or (row[-1].kind == "text" and row[-1].text.strip() in _PUNCTUATION)
    ):
        row = row[:-1]
    return row


def _unbroken(row: Row) -> Row:
    """Without a line break before a relation, and with a closing remark such as (< 1) in line."""
    if len(row) > 1 and row[-1].is_fence("()") and has_verb(row[-1].rows[0][:1]):
        row = row[:-1] + row[-1].rows[0] if has_verb(row) and not row[-1].scripted else row
    pairs = zip(row, (*row[1:], *row[-1:]), strict=True)
    return tuple(item for item, after in pairs if not (item.is_atom(r"\\") and has_verb((after,))))


def _negations_joined(row: Row) -> Row:
    items: list[Item] = []
    for item in row:
        last = items[-1] if items else item
        typed = last.is_atom("!") and last.gap and not item.gap
        if item.is_atom("=", r"\in") and (last.is_atom(r"\not") or typed):
            items[-1] = replace(last, text=r"\ne" if item.text == "=" else r"\notin", end=item.end)
        else:
            items.append(item)
    return tuple(items)


def _conditional(reader: Reader, row: Row, parent: Item) -> Node:
    """'A if B' is an implication named ``if``, whose premise is an assumption."""
    if row and (keyword(row[0]) == "if" or row[0].is_atom(r"\forall")):
        row = row[1:]
    for index, item in enumerate(row):
        if keyword(item) == "if" or item.is_atom(r"\forall"):
            is_universal = item.is_atom(r"\forall") or item.text.strip().endswith("all")
            rest = [part for part in row[index + 1 :] if not part.is_atom(",")]
            if is_universal and rest and all(full_name(part) for part in rest):
                return _list(reader, _trimmed(row[:index]), parent)  # every letter is free anyway
            parts = [
                _conditional(reader, row[index:], parent),
                _list(reader, _trimmed(row[:index]), parent),
            ]
            _require_statements(parts)
            return joined("implies", parts, "if")
    return _list(reader, row, parent)


def _list(reader: Reader, row: Row, parent: Item) -> Node:
    options: list[list[Row]] = [[]]
    start = 0
    for index, item in enumerate((*row, None)):
        word = keyword(item) if item else "end"
        if word in ("and", "or", "end") or _is_comma(row, index) or _is_wide_break(row, index):
            if index > start:
                options[-1].append(row[start:index])
            start = index + (not _is_wide_break(row, index) or word is not None)
            if word == "or":
                options.append([])
    if not all(options):
        raise ReadError("an expression is missing", row[-1].end if row else max(parent.end - 1, 0))
    head = options[0][0]
    verb = next((i for i, item in enumerate(head) if item.is_atom("=", r"\ne")), None)
    is_shared = verb is not None and not any(
        has_verb(parts[0]) or parts[-1][-1].kind in ("text", "fence") for parts in options[1:]
    )
    if verb is not None and is_shared and options[1:]:  # x = 1 or 2; x is not 1 or 2
        options[1:] = [[head[: verb + 1] + parts[0], *parts[1:]] for parts in options[1:]]
        alternatives = [_runs(reader, parts, parent) for parts in options]
        return joined("or" if head[verb].text == "=" else "and", alternatives)
    alternatives = [_runs(reader, parts, parent) for parts in options]
    if len(alternatives) > 1:
        _require_statements(alternatives)
    return joined("or", alternatives)


def _is_comma(row: Row, index: int) -> bool:
    inner = 0 < index < len(row) - 1
    return row[index].is_atom(",", ";") and not (
        inner and groups_thousands(*row[index - 1 : index + 2])
    )


def _is_wide_break(row: Row, index: int) -> bool:
    if not 0 < index < len(row) or row[index].is_atom(",", ";"):
        return False
    item, connecting = row[index], (*SIGNS, *TIMES, *VERBS, "/")
    takes_event = (word_of(row[index - 1]) or row[index - 1].text) in _EVENT_WORDS
    is_remark = item.is_fence("()") and has_verb(item.rows[0])
    is_remark &= item.gap == "wide" or not takes_event
    apart = item.gap == "wide" and has_verb(row[:index]) and has_verb(row[index:])
    return (is_remark and index == len(row) - 1) or (
        apart and not (row[index - 1].is_atom(*connecting) or item.is_atom(*TIMES, *VERBS))
    )


def has_verb(row: Row) -> bool:
    return any(item.is_atom(*VERBS) for item in row)


def _runs(reader: Reader, parts: list[Row], parent: Item) -> Node:
    """A list with an ellipsis ends at the dots or just after them, and others may follow it."""
    dots = next((i for i, part in enumerate(parts) if is_dots(part[:1])), len(parts))
    rest = parts[dots + 1 :]
    if not (any(map(has_verb, rest)) and any(map(has_verb, parts[:dots]))):
        return _shared_relations(reader, parts, parent)
    first, sides = parts[: dots + 1], split(rest[0], "=")
    is_open = is_dots(parts[dots]) and rest[0][0].gap in ("", "blank")
    if is_open and not has_verb(rest[0]):
        first, rest = [*first, rest[0]], rest[1:]
    elif is_open and len(sides) == 2 and len(rest) == 1:  # n = 0, 1, ..., N = 2m
        first = [*first, sides[0]]
    statements = [_shared_relations(reader, first, parent), _runs(reader, rest, parent)]
    _require_statements(statements)
    flat = (part for each in statements for part in (each.args if each.name == "list" else (each,)))
    return joined("and", list(flat), "list")


def _shared_relations(reader: Reader, parts: list[Row], parent: Item) -> Node:
    """Statements side by side. In 'a, b > 0' and 'n = 1, 2, ...' several parts share a relation."""
    statements: list[Node] = []
    subjects: list[Row] = []
    last_verb = max(
        (i for i, part in enumerate(parts) if has_verb(part) or described(reader, part, parent)),
        default=0,
    )
    for index, part in enumerate(parts):
        if (
            index < last_verb
            and not has_verb(part)
            and (not part[-1].is_fence("()") or part[0].is_atom(r"\Re", r"\Im"))
            and part[-1].kind != "text"
        ):
            if part[0].kind == "digits" and len(part) == 1:
                raise ReadError("a list of numbers is not a formula", part[0].end)
            subjects.append(part)
            continue
        if (
            index == last_verb
            and not any(map(has_verb, (p[0].rows[0] for p in parts[index + 1 :] if p[0].rows)))
            and parts[index + 1 :]
        ):
            statements.append(_listed_values(reader, subjects, parts[index:], parent))
            break
        verb = next((i for i, item in enumerate(part) if item.is_atom(*VERBS)), len(part) - 1)
        statements += [_chain(reader, subject + part[verb:], parent) for subject in subjects]
        statements.append(_chain(reader, part, parent))
        subjects = []
    if len(statements) > 1:
        _require_statements(statements)
    return _both_bounded(statements) or joined(
        "or" if _are_roots(statements) else "and", statements, "list"
    )


def _are_roots(statements: list[Node]) -> bool:
    """x = 1, x = 2 lists the values that x may have."""
    if not all(
        s.name == "=" and s.args[0].op == "symbol" and not s.args[1].letters for s in statements
    ):
        return False
    return len({statement.args[0] for statement in statements}) == 1


def _both_bounded(statements: list[Node]) -> Node | None:
    """0 < x, y < 1 bounds both letters on both sides."""
    if len(statements) != 2 or not all(
        s.op == "relation" and s.name in ("<", "<=") for s in statements
    ):
        return None
    (low, first), (second, high) = (statement.args for statement in statements)
    if low.letters or not first.op == second.op == "symbol" or first == second:
        return None
    others = [relation(low, statements[0].name, second), relation(first, statements[1].name, high)]
    return joined("and", statements + others)


def _listed_values(reader: Reader, subjects: list[Row], parts: list[Row], parent: Item) -> Node:
    first = parts[0]
    if (
        len(first) > 2
        and first[-2].is_atom("<", r"\le")
        and all(len(part) == 1 for part in parts[1:])
    ):
        return joined("and", [_chain(reader, first[:-1] + part[-1:], parent) for part in parts])
    head = split(first, "=", r"\ne")
    if len(head) != 2:
        raise ReadError("a list of expressions is not a formula", parts[1][0].start - 1)
    options = [
        enumerated(reader, reader.read(row, parent), [head[1], *parts[1:]], parent)
        for row in (*subjects, head[0])
    ]
    if not parts[0][len(head[0])].is_atom("="):
        options = [Node("not", (option,)) for option in options]
    return replace(joined("and", options), span=(parts[0][0].start, parts[-1][-1].end))


def _chain(reader: Reader, row: Row, parent: Item) -> Node:
    span = (row[0].start, row[-1].end)
    is_negated = len(row) == 2 and row[0].is_atom(r"\neg")
    if is_negated and (inner := _grouped_statement(reader, row[1])):
        return Node("not", (inner,), span=span)
    if len(row) == 1 and (inner := _grouped_statement(reader, row[0])):
        return inner
    if description := described(reader, row, parent):
        return replace(description, span=span)
    if approach := _one_sided_approach(reader, row, parent):
        return replace(approach, span=span)
    verbs = [item for item in row if item.is_atom(*VERBS)]
    sides = split(row, *VERBS)
    if scripted := [verb for verb in verbs if verb.scripted]:
        raise ReadError("a script on a relation is not understood", scripted[0].core_end)
    ends = [*(verb.start for verb in verbs), span[1]]
    values: list[Node] = []
    links = []
    for verb, side, end in zip([None, *verbs], sides, ends, strict=True):
        if verb and verb.text not in RELATIONS:
            member = membership(reader, values[-1], side, verb)
            member = member if verb.text == r"\in" else Node("not", (member,))
            links.append(replace(member, span=(start_of(values[-1]), side[-1].end)))
            values.append(read_set(reader, side, verb) if side is not sides[-1] else member)
            continue
        values.append(_side(reader, side, end, verbs))
        if verb:
            pair = values[-2:]
            if pair[0].op == "tuple" and len(pair[0].args) == 2 and pair[1] == number(1):
                pair[0] = replace(call("gcd", *pair[0].args), span=pair[0].span)
            links.append(
                joined("relation", pair[::-1] if verb.text == "=:" else pair, RELATIONS[verb.text])
            )
    return joined("and", links or values)


def _one_sided_approach(reader: Reader, row: Row, parent: Item) -> Node | None:
    """x tends to 0+ says that x tends to 0, and is above it."""
    is_approach = len(row) > 2 and row[1].is_atom(*ARROWS) and not has_verb(row[2:])
    is_marked = row[-1].is_atom("+", "-") or (row[-1].kind == "digits" and row[-1].scripted)
    approach = is_approach and is_marked and read_approach(reader, row, parent)
    if not approach or not approach[2]:
        return None
    variable, point, side = approach
    order = ">" if side == "+" else "<"
    return Node("and", (relation(variable, "to", point), relation(variable, order, point)))


def _side(reader: Reader, row: Row, end: int, verbs: list[Item]) -> Node:
    """Beside a sign of independence or of a distribution, a bar means "given"."""
    if (
        row
        and any(verb.is_atom(r"\sim", r"\perp") for verb in verbs)
        and (sides := around_bar(row))
    ):
        return joined("given", [reader.read(side, row[-1]) for side in sides])
    return Reader(row, reader.context, reader.forms, end).whole()


def _grouped_statement(reader: Reader, item: Item) -> Node | None:
    if item.scripted or not (item.kind == "group" or item.is_fence("()")):
        lines = _case_lines(item)
        if not lines or not has_verb(split(lines[0], "&")[0] + split(lines[0], "&")[-1][:1]):
            return None
        rows = [tuple(part for part in line if not part.is_atom("&")) for line in lines]
        equations = [read_statement(reader, row, item) for row in rows]
        _require_statements(equations)
        return joined("and", equations)
    is_statement = any(
        part.is_atom(*VERBS, *_CONNECTIVES) or keyword(part) for part in item.rows[0]
    )
    return read_statement(reader, item.rows[0], item) if is_statement else None


def _case_lines(item: Item) -> list[Row]:
    if item.is_fence(r"\{.") and len(item.rows[0]) == 1 and item.rows[0][0].is_fence("arrayarray"):
        item = item.rows[0][0]
    elif not item.is_fence("casescases"):
        return []
    return [line for line in split(item.rows[0], r"\\") if line]


def read_cases(reader: Reader) -> Node | None:
    item = reader.peek()
    lines = _case_lines(item)
    if not lines:
        return None
    reader.take()
    pieces: list[Node] = []
    for line in lines:
        cells = [cell for cell in split(line, "&") if _trimmed(cell)]
        if len(cells) < 2:
            raise Unfamiliar("a case needs a value, an & and a condition", line[0].start)
        condition = _trimmed(tuple(part for cell in cells[1:] for part in cell))
        pieces.append(reader.read(_trimmed(cells[0]), item))
        if len(condition) == 1 and keyword(condition[0]) == "otherwise":
            pieces.append(Node("and"))
        else:
            parts = conjuncts(read_statement(reader, condition, item))
            if any(part.op not in STATEMENTS for part in parts):
                raise Unfamiliar("the condition of a case must be a relation", condition[0].start)
            pieces.append(joined("and", list(parts)))
    return reader.powered(Node("cases", tuple(pieces)), item)
