"""Matching the layouts of the table against the items of a formula."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from boarding_sym.evaluation.functions import FUNCTIONS, Function
from boarding_sym.evaluation.functions.entry import HOLE, Reach
from boarding_sym.reading.layout import Item, Row, lay_out
from boarding_sym.reading.names import bracketed_order, is_mark

SEPARATORS = (",", ";", "&", r"\\", r"\atop")
_WRAPPERS = re.compile(r"\\(?:math[a-z]+|tilde|bar|operatorname)\{")
_WORD = re.compile(r"\\?([A-Za-z][A-Za-z0-9]*)")
_BRACKET = "("


@dataclass(frozen=True)
class Match:
    """``head`` and ``tail`` are the first and last item, less the scripts that the layout took."""

    function: Function
    holes: dict[str, Row]
    length: int
    head: Item
    tail: Item | None
    awaited: str = ""  # the parameter that follows without brackets, as in gd x


def key_of(item: Item) -> str:
    """The letter or word under any font, accent or braces."""
    if item.kind in ("fence", "matrix"):
        return _BRACKET
    if len(item.rows) == 1 and item.rows[0]:
        return key_of(item.rows[0][0])
    word = _WORD.match(item.text.strip())
    return word[1] if word else ""


@cache
def _layouts() -> dict[str, list[tuple[Function, str]]]:
    """By key. They are laid out only when a formula has that key, which keeps start-up quick."""
    layouts = defaultdict(list)
    for function in FUNCTIONS.values():
        for layout in function.layouts if function.reach is not Reach.NOWHERE else ():
            word = _WORD.match(_WRAPPERS.sub("", layout))
            if layout[0] != "{":  # lists of parameters have a reader of their own
                key = word[1] if word and word[1] != "begin" else _BRACKET
                layouts[key].append((function, layout))
    return dict(layouts)


@cache
def _pattern(layout: str) -> Row:
    return lay_out(HOLE.sub(r"\\text{?\1}", layout))


def matches(row: Row, reaches: frozenset[Reach]) -> Iterator[Match]:
    """Every layout that the start of the row fits."""
    for function, layout in _layouts().get(key_of(row[0]), ()):
        if function.reach in reaches and (match := _matched(function, _pattern(layout), row)):
            yield match


def _matched(function: Function, pattern: Row, row: Row) -> Match | None:
    first, outer = row[0], None
    if first.kind == "group" and len(first.rows[0]) == 1:  # a power of what has its own scripts
        first, outer = first.rows[0][0], first
    elif first.kind == "group" and not first.scripted and len(first.rows[0]) == len(pattern) - 1:
        whole = _matched(function, pattern, (*first.rows[0], *row[1:]))
        return whole and replace(whole, length=2)
    holes: dict[str, Row] = {}
    head = _remainder(pattern[0], first, holes)
    if head is None or (outer and (head.scripted or outer.sub)):
        return None
    head = outer or head
    if len(pattern) == 1:
        return Match(function, holes, 1, head, None)
    is_word = pattern[0].is_operator and len(pattern) == 2 and len(pattern[1].rows[0]) == 1
    if is_word and not (len(row) > 1 and row[1].is_fence("()")):
        return Match(function, holes, 1, head, None, _hole(pattern[1].rows[0][0]))
    if len(row) < len(pattern) or not _fits(pattern[1:-1], row[1 : len(pattern) - 1], holes):
        return None
    tail = _remainder(pattern[-1], row[len(pattern) - 1], holes)
    return Match(function, holes, len(pattern), head, tail) if tail else None


def _hole(item: Item) -> str:
    return item.text[1:] if item.kind == "text" and item.text.startswith("?") else ""


def _remainder(pattern: Item, item: Item, holes: dict[str, Row]) -> Item | None:
    """If the item fits, it with the power and the primes that the pattern leaves over."""
    # An upright letter may stand for an italic one, but not the other way round.
    same_kind = item.kind == pattern.kind or (item.kind, pattern.kind) == ("text", "atom")
    if not same_kind or item.text.strip() != pattern.text or item.primes < pattern.primes:
        return None
    pairs = [*zip(pattern.rows, item.rows, strict=False), (pattern.sub or (), item.sub or ())]
    if pattern.sup:
        if _hole(pattern.sup[0]) and (is_mark(item.sup) or bracketed_order(item)):
            return None
        pairs.append((pattern.sup, item.sup or ()))
    elif is_mark(item.sup) or (item.sub and bracketed_order(item)):
        return None
    if not all(_fits(expected, found, holes) for expected, found in pairs):
        return None
    sup_left = None if pattern.sup else item.sup
    return replace(item, sub=None, sup=sup_left, primes=item.primes - pattern.primes)


def _fits(pattern: Row, row: Row, holes: dict[str, Row]) -> bool:
    place = 0
    for index, expected in enumerate(pattern):
        if name := _hole(expected):
            stops = (*SEPARATORS, *(item.text for item in pattern[index + 1 : index + 2]))
            end = next((j for j in range(place, len(row)) if row[j].is_atom(*stops)), len(row))
            holes[name], place = row[place:end], end
            if not holes[name] or sum(item.is_atom("|") for item in holes[name]) % 2:
                return False
            continue
        rest = _remainder(expected, row[place], holes) if place < len(row) else None
        if rest is None or rest.scripted:
            return False
        place += 1
    return place == len(row)
