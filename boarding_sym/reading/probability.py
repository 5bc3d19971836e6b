"""Expectations, probabilities, indicators and named distributions."""

import re
from dataclasses import replace

from boarding_sym.evaluation.functions import BY_WORD
from boarding_sym.reading.conditionals import as_one, read_operands
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, ReadError, Row, Unfamiliar
from boarding_sym.reading.names import base_name, letters_in, spell, word_of
from boarding_sym.reading.notation import Context
from boarding_sym.reading.opaque import opaque
from boarding_sym.reading.rows import around_bar, joined, product, split
from boarding_sym.reading.sets import SET_SIGNS
from boarding_sym.reading.statements import has_verb, read_statement
from boarding_sym.tree import Node

_BRACKETS = ("()", "[]", r"\{\}")
_WORDS = {
    "E": "expectation",
    **dict.fromkeys(["P", "Pr", "Prob", "pr"], "probability"),
    **dict.fromkeys(["V", "Var", "var", "VAR"], "variance"),
    **dict.fromkeys(["Cov", "cov", "COV"], "covariance"),
}
_DISTRIBUTIONS = {
    word: name
    for name, words in {
        "normal": "n normal gaussian mvn",
        "uniform": "u unif uniform",
        "bernoulli": "ber bern bernoulli",
        "binomial": "bin binom binomial",
        "poisson": "po poi pois poiss poisson",
        "exponential": "exp expo expon exponential",
        "gamma": "ga gam gamma",
        "beta": "bet beta",
        "geometric": "geo geom geometric",
        "lognormal": "lognormal",
        "laplace": "lap laplace",
        "cauchy": "cauchy",
    }.items()
    for word in words.split()
}
_LARGE_SET_SIGNS = (r"\bigcup", r"\bigcap")


def read_probability(reader: Reader) -> Node | None:
    head = reader.peek()
    op = _operation(reader, head)
    if op is None:
        return _distribution(reader, head) or _divergence(reader, head)
    reader.take()
    fence = reader.peek()
    is_bracketed = fence.is_fence(*_BRACKETS) and not fence.sub
    operand = _bracketed(reader, op, reader.take()) if is_bracketed else _bare(reader)
    if head.primes or (head.sup and not spell(head.sup).isdigit()):
        raise Unfamiliar("this superscript is not understood", head.core_end)
    is_moment = op == "expectation" and is_bracketed and fence.sup and fence.text == "()"
    if is_moment and reader.context.choose("moment", operand.op == "add"):
        inside = replace(operand, span=(fence.start, fence.core_end))
        operand, is_bracketed = reader.spanning(fence.start, reader.powered(inside, fence)), False
    subscript = [_subscript(reader, head.sub, head)] if head.sub else []
    end = fence.core_end if is_bracketed else reader.row[reader.index - 1].end
    value = Node(op, (operand, *subscript), span=(head.start, end))
    value = reader.powered(value, replace(head, sub=None))
    return reader.powered(value, fence) if is_bracketed else value


def _operation(reader: Reader, head: Item) -> str | None:
    context, fence = reader.context, reader.peek(1)
    word = word_of(head) or head.text
    op = _WORDS.get(word)
    if op is None or head.text in (r"\mathcal", r"\mathscr", r"\mathfrak"):
        return None
    name = base_name(head)
    if name in context.notation.functions or context.is_variable(name or ""):
        return None
    is_bracketed = fence.is_fence(*_BRACKETS) and bool(fence.rows[0])
    if len(word) > 1 or head.text == r"\mathbb" or head.is_operator:
        return op if is_bracketed or _starts_operand(fence) else None
    if not is_bracketed or name in context.bare or context.notation.handbook:
        return None
    is_random = not letters_in(fence.rows[0]).isdisjoint(context.notation.random)
    if word == "P":
        return op if is_random or _has_events(context, head) else None
    if word == "V":
        return op if is_random or (fence.text == "[]" and has_capital(fence.rows[0])) else None
    is_marked = fence.text != "()" or head.kind == "text" or head.text == r"\mathsf"
    if not (is_random or is_marked or has_capital(fence.rows[0])):
        return None
    return op if context.choose("expectation", True) else None


def _starts_operand(item: Item) -> bool:
    return (
        item.kind in ("fence", "command", "group")
        or item.text in ("|", r"\sum")
        or bool(base_name(item) or item.text[1:] in BY_WORD)
    )


def has_capital(row: Row) -> bool:
    return any(re.fullmatch(r"(\\\w+\{)*[A-Z]\}*", name) for name in letters_in(row))


def _has_events(context: Context, head: Item) -> bool:
    """One P(A | B) or P(X > 0) makes a probability of every P in the formula."""
    insides = [
        fence.rows[0]
        for item, fence in context.neighbours
        if item.text == head.text and fence.is_fence(*_BRACKETS)
    ]
    return any(
        has_verb(row)
        or any(
            item.is_atom(*SET_SIGNS, *_LARGE_SET_SIGNS) or spell(item.sup or ()) == "c"
            for item in row
        )
        or (around_bar(row) is not None and has_capital(row))
        for row in insides
    )


def _bracketed(reader: Reader, op: str, fence: Item) -> Node:
    def read(row: Row, parent: Item) -> Node:
        is_condition = sides is not None and bool(row) and row[0].start >= sides[1][0].start
        return _event(reader, row, parent, op == "probability" or (is_condition and has_verb(row)))

    sides = around_bar(fence.rows[0])
    return as_one(read_operands(reader, fence, read))


def _event(reader: Reader, row: Row, parent: Item, is_event: bool = True) -> Node:
    if len(row) == 1 and row[0].is_fence(r"\{\}") and has_verb(row[0].rows[0]):
        row = row[0].rows[0] if not row[0].scripted else row
    if has_verb(row):
        try:
            return read_statement(reader, row, parent)
        except ReadError as error:
            raise Unfamiliar(error.problem, error.position) from None
    context, before = reader.context, reader.context.in_event
    context.in_event = is_event
    try:
        if is_event and len(row) == 2 and row[0].is_atom(r"\neg"):
            return Node(
                "complement", (reader.read(row[1:], parent),), span=(row[0].start, row[1].end)
            )
        if is_event and row and row[0].is_atom(*_LARGE_SET_SIGNS) and row[0].sup:
            return _over_a_range(reader, row, parent)
        return reader.read(row, parent)
    finally:
        context.in_event = before


def _over_a_range(reader: Reader, row: Row, parent: Item) -> Node:
    """An intersection as the product of its events, and a union by De Morgan's law."""
    run = reader.read((replace(row[0], text=r"\prod"), *row[1:]), parent)
    if run.op != "product":
        return opaque(row, reader.context)
    if row[0].is_atom(r"\bigcap"):
        return run
    return Node("complement", (run.with_args(Node("complement", run.args[:1]), *run.args[1:]),))


def _bare(reader: Reader) -> Node:
    """E XY is the mean of the product, and EX EY a product of means."""
    factors = [reader.factor()]
    while reader.starts_factor(factors[-1]) and base_name(reader.peek()):
        if _operation(reader, reader.peek()) or reader.peek().gap in ("thin", "wide"):
            break
        factors.append(reader.factor())
    return product(factors)


def _subscript(reader: Reader, row: Row, head: Item) -> Node:
    try:
        fence = replace(head, rows=(row,))
        return as_one(read_operands(reader, fence, lambda r, p: _event(reader, r, p, False)))
    except ReadError:
        return opaque(row, reader.context)


def read_indicator(reader: Reader) -> Node | None:
    """1_A, 1[x > 0] and Iverson's [x > 0]."""
    head = reader.peek()
    if head.is_fence("[]") and has_verb(head.rows[0]) and not head.scripted:
        return Node("indicator", (_event(reader, reader.take().rows[0], head),))
    is_one = word_of(head) == "1" or (head.kind == "digits" and head.text == "1")
    is_sure = head.text == r"\mathbb" and word_of(head) in ("1", "I")
    if not (is_one or is_sure or (word_of(head) or head.text) == "I") or head.sup or head.primes:
        return None
    fence = reader.peek(1)
    if head.sub:
        inside = head.sub[0].rows[0] if head.sub[0].is_fence(*_BRACKETS) else head.sub
        if not (has_verb(inside) or is_sure or head.kind == "digits"):
            return None
        if fence.is_fence("()") and not has_verb(inside):
            reader.index += 2
            return reader.opaque_from(reader.index - 2)
        row = inside if len(head.sub) == 1 else head.sub
        return Node("indicator", (_event(reader, row, reader.take()),))
    if not (fence.is_fence(*_BRACKETS) and (is_sure or has_verb(fence.rows[0]))):
        return None
    reader.index += 2
    return reader.powered(Node("indicator", (_event(reader, fence.rows[0], fence),)), fence)


def _distribution(reader: Reader, head: Item) -> Node | None:
    fence = reader.peek(1)
    if not fence.is_fence("()", "[]") or head.scripted or not fence.rows[0]:
        return None
    word = word_of(head) or head.text.removeprefix("\\")
    name = _DISTRIBUTIONS.get(word.lower())
    if name is None or word in ("n", "u") or base_name(head) in reader.context.notation.functions:
        return None
    row = fence.rows[0]
    parts = around_bar(row) or split(row, ";")
    is_drawn = reader.index == 0 and any(
        item.is_atom(r"\sim") and following is head for item, following in reader.context.neighbours
    )
    is_word = head.kind == "text" and len(word) > 1
    is_normal = head.text == r"\mathcal" and word == "N" and len(split(row, ",")) == 2
    is_ambiguous = name in ("gamma", "beta", "exponential", "binomial") and len(parts) == 1
    if head.kind == "atom" and len(word) > 1 and not (is_drawn and word == "Beta"):
        return None
    if not (is_drawn or is_normal or (is_word and not is_ambiguous)) or len(parts) > 2:
        return None
    reader.index += 2
    parameters = tuple(reader.read(part, fence) for part in split(parts[-1], ","))
    value = Node("distribution", parameters, name, (head.start, fence.core_end))
    if len(parts) == 2:
        value = Node("density", (reader.read(parts[0], fence), value), span=value.span)
    return reader.powered(value, fence)


def _divergence(reader: Reader, head: Item) -> Node | None:
    fence = reader.peek(1)
    if not fence.is_fence(*_BRACKETS) or spell(head.sub or (head,)) != "KL" or head.sup:
        return None
    sides = split(fence.rows[0], r"\|")
    if len(sides) != 2:
        return None
    reader.index += 2
    value = joined("operator", [reader.read(side, fence) for side in sides], "kl")
    return reader.powered(replace(value, span=(head.start, fence.core_end)), fence)
