"""Typos that are the very reason why a formula cannot be read."""

import re
from collections.abc import Iterator
from itertools import islice

from boarding_sym.documents.chains import Clause
from boarding_sym.documents.items import Formula
from boarding_sym.documents.tokens import spell
from boarding_sym.proofreading.context import Surroundings
from boarding_sym.proofreading.ill_formed import formal_suspicion, mistyped_scripts
from boarding_sym.proofreading.question import Suspicion
from boarding_sym.reading.items import NoPattern, ReadError, UnevenOrders, Unpaired
from boarding_sym.verifying.repairing.sites import Edit

MAX_EDITS = 60
_D = r"(?:\\partial|d|\\(?:mathrm|text|operatorname)\s*\{d\})"
_ORDERS = re.compile(rf"\\[dt]?frac\s*\{{\s*{_D}\s*\^\{{?(\d).*?\}}\s*\{{(?P<below>\s*{_D}.*)")
_WORDS = re.compile(r"\\(?:text\w*|mbox|intertext|label|tag|mathrm)\s*\{[^{}]*\}")
_ITEM = re.compile(r"(^|\\\\|&)\s*(\w|[iv]+)\)")  # the 1) of a list
_LEFT_OPEN = re.compile(r"\\(?:left|right)\s*\.|\\langle.*\)|\(.*\\rangle")
_LAST_OF_ALL = re.compile(r"[\w)}\]]( ?[+-])$")
# After a sum, since f(0+) and (R, +) are well formed.
_LAST_IN_BRACKETS = re.compile(r"\w[)}]* [+-] [^()]*?(?:\(\w\)\}|\w)( [+-]) ?(?:\\right)?\)")
_SCRIPT = re.compile(r"[_^]\s*(?:\{([\w,+\- ]+)\}|(\w))")


def why_unreadable(
    text: str, error: ReadError, clause: Clause, index: int, around: Surroundings
) -> Iterator[Suspicion]:
    yield from mistyped_scripts(text)
    if isinstance(error, UnevenOrders):
        yield from _uneven(text, error)
    elif isinstance(error, Unpaired):
        yield from _unpaired(text, clause, around)
    elif isinstance(error, NoPattern):
        yield from _off_pattern(text, around)
    else:
        yield from _dangling_sign(text, clause, index)


def _dangling_sign(text: str, clause: Clause, index: int) -> Iterator[Suspicion]:
    is_followed = (
        index + 1 < len(clause.chain.relations) and clause.chain.kind(index + 1) == "equal"
    )
    last = _LAST_IN_BRACKETS.search(text) or (is_followed and _LAST_OF_ALL.search(text))
    if last and clause.formula.display:
        repair = text[: last.start(1)] + text[last.end(1) :]
        yield formal_suspicion("dangling-sign", 2.0, text, "a term may be missing", repair)


def _uneven(text: str, error: ReadError) -> Iterator[Suspicion]:
    """d^2y/d^2x is a common shorthand, and no typo."""
    orders = _ORDERS.match(text, error.position)
    if orders and not re.match(rf"\s*{_D}\s*\^", orders["below"]):
        detail = f"it has order {orders[1]} above the line"
        yield formal_suspicion("uneven-derivative", 2.2, text, detail)


def _surplus(text: str) -> int:
    """Of opening brackets. Round and square ones count together, for the sake of (0, 1]."""
    return sum(map(text.count, "([")) - sum(map(text.count, ")]"))


def _typed(formula: Formula) -> str:
    return _ITEM.sub("", _WORDS.sub("", spell(formula.tokens)))


def _unpaired(text: str, clause: Clause, around: Surroundings) -> Iterator[Suspicion]:
    """A bracket may be closed in another row, in the next formula, or in the sentence."""
    typed = _typed(clause.formula)
    surplus = _surplus(typed)
    is_round = surplus * (typed.count("(") - typed.count(")")) > 0
    if not is_round or surplus * _surplus(text) <= 0 or _LEFT_OPEN.search(typed):
        return
    beside = [*map(_typed, around.formulas_beside(clause)), *around.prose.words_around(clause)]
    if not any(surplus * _surplus(other) < 0 for other in beside):
        detail = f"it {'opens' if surplus > 0 else 'closes'} {abs(surplus)} too many"
        yield formal_suspicion("unpaired-bracket", 2.2, text, detail)


def _off_pattern(text: str, around: Surroundings) -> Iterator[Suspicion]:
    for edit in islice(_index_edits(text), MAX_EDITS):
        tree = around.parsed(repair := edit.applied_to(text))
        runs = (node for node in tree.walk() if node.op in ("sum", "product")) if tree else ()
        start, end, new = edit.changes[0]
        # Any one term starts some pattern, so two must stand before the dots.
        spans = (run.span for run in runs if run.name not in ("", "1") and "apply" in run.ops)
        if any(span and span[0] <= start < span[1] for span in spans):
            detail = f"the other terms call for {new} in place of {text[start:end]}"
            yield formal_suspicion("broken-pattern", 2.0, text, detail, repair)
            return


def _index_edits(text: str) -> Iterator[Edit]:
    """An index as its neighbour has it, or with the other sign wherever it stands."""
    scripts = [(m[1] or m[2], m.span(1 if m[1] else 2)) for m in _SCRIPT.finditer(text)]
    for place, (index, (start, end)) in enumerate(scripts):
        for other, _ in scripts[max(0, place - 1) : place + 2]:
            for new in dict.fromkeys([other, other[0]]):
                if new != index and len(new) == len(index) == 1:
                    yield Edit(0, ((start, end, new),))
    for shifted in dict.fromkeys(m[0] for m in re.finditer(r"[a-z][+-]\d", text)):
        flipped = shifted.translate(str.maketrans("+-", "-+"))
        spots = re.finditer(re.escape(shifted), text)
        yield Edit(0, tuple((*spot.span(), flipped) for spot in spots))
