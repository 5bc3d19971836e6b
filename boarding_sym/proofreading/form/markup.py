"""Slips of the keyboard: in scripts, brackets, signs and the order of a derivative."""

import re
from collections.abc import Iterator

from boarding_sym.documents.items import Formula
from boarding_sym.documents.tokens import spell
from boarding_sym.proofreading.form.subject import Fault, Subject, marks_of
from boarding_sym.reading.items import ReadError, UnevenOrders, Unpaired, is_letter

_D = r"(?:\\partial|d|\\(?:mathrm|text|operatorname)\s*\{d\})"
_ORDERS = re.compile(rf"\\[dt]?frac\s*\{{\s*{_D}\s*\^\{{?(\d).*?\}}\s*\{{(?P<below>\s*{_D}.*)")
_WORDS = re.compile(r"\\(?:text\w*|mbox|intertext|label|tag|mathrm)\s*\{[^{}]*\}")
_ITEM = re.compile(r"(^|\\\\|&)\s*(\w|[iv]+)\)")  # the 1) of a list
_LEFT_OPEN = re.compile(r"\\(?:left|right)\s*\.|\\langle.*\)|\(.*\\rangle")
_LAST_OF_ALL = re.compile(r"[\w)}\]]( ?[+-])$")
# After a sum, since f(0+) and (R, +) are well formed.
_LAST_IN_BRACKETS = re.compile(r"\w[)}]* [+-] [^()]*?(?:\(\w\)\}|\w)( [+-]) ?(?:\\right)?\)")
_TAKE_AN_OPERAND = ("-", r"\exp", r"\log", r"\ln", r"\sin", r"\cos", r"\tan")
_GROUP = re.compile(r"(\\[a-zA-Z]+|\S|^) ?(?=(\{(?:[^{}]|\{[^{}]*\})*\})( ?\^)?)")
_ENCLOSES = re.compile(r"\||\\(\{|l(angle|[vV]ert|floor|ceil)|over\b|choose)|[_^] ?[+-]")
_MISTYPED = {
    re.compile(r"(?<![\\^_])[_^] ?\("): ("the script holds only the opening bracket", ""),
    re.compile(r"(\\(?:sum|prod) ?(?:\\limits)?_\{ ?[a-z]) ?[-+] ?(\d\}\^)"): (
        "the index is given no first value",
        r"\1=\2",
    ),
    re.compile(r"(?<![\w\\^_{])((?:\d+|[a-zA-Z]|\))[_^])(\d\d+|-\d+)(?= ?([-+=,)}]|$))"): (
        "the script holds only its first character",
        r"\1{\2}",
    ),
}


def faults(subject: Subject) -> Iterator[Fault]:
    for pattern, (detail, mended) in _MISTYPED.items():
        if match := pattern.search(subject.text, subject.start):
            repairs = subject.edited((*match.span(), match.expand(mended))) if mended else ()
            yield Fault("mistyped-script", detail, repairs)
    if isinstance(subject.reading, UnevenOrders):
        yield from _uneven_derivative(subject.text, subject.reading.position)
    elif isinstance(subject.reading, Unpaired):
        yield from _unpaired_bracket(subject)
    elif isinstance(subject.reading, ReadError):
        yield from _dangling_sign(subject)
    else:
        yield from _braces(subject)


def _braces(subject: Subject) -> Iterator[Fault]:
    """Braces are not printed, so a power or a function takes only one end of a sum in them."""
    for match in _GROUP.finditer(subject.text, subject.start):
        before, group, is_raised = match.groups()
        is_free = before in ("", r"\cdot", *"=+(") or before.isdigit() or is_letter(before)
        if (before in _TAKE_AN_OPERAND or (is_free and is_raised)) and _is_a_sum(group):
            repairs = subject.edited((*match.span(2), f"({group[1:-1]})"))
            yield Fault("unprinted-braces", f"{group} is printed with no brackets", repairs)


def _is_a_sum(group: str) -> bool:
    """Whether a sign stands between terms, outside every bracket, script and fraction."""
    tokens = [mark.text for mark in marks_of(re.sub(r"\{[^{}]*\}", "x", group[1:-1]))]
    signs = (place for place, token in enumerate(tokens) if place and token in "+-")
    return not _ENCLOSES.search(group) and any(not _surplus("".join(tokens[:k])) for k in signs)


def _dangling_sign(subject: Subject) -> Iterator[Fault]:
    chain, following = subject.clause.chain, (subject.index or 0) + 1
    is_followed = following < len(chain.relations) and chain.kind(following) == "equal"
    last = _LAST_IN_BRACKETS.search(subject.text, subject.start)
    last = last or (_LAST_OF_ALL.search(subject.text) if is_followed else None)
    if last and subject.clause.formula.display:
        yield Fault("dangling-sign", "a term may be missing", subject.edited((*last.span(1), "")))


def _uneven_derivative(text: str, position: int) -> Iterator[Fault]:
    """d^2y/d^2x is a common shorthand, and no typo."""
    orders = _ORDERS.match(text, position)
    if orders and not re.match(rf"\s*{_D}\s*\^", orders["below"]):
        yield Fault("uneven-derivative", f"it has order {orders[1]} above the line")


def _surplus(text: str) -> int:
    """Of opening brackets. Round and square ones count together, for the sake of (0, 1]."""
    return sum(map(text.count, "([")) - sum(map(text.count, ")]"))


def _typed(formula: Formula) -> str:
    return _ITEM.sub("", _WORDS.sub("", spell(formula.tokens)))


def _unpaired_bracket(subject: Subject) -> Iterator[Fault]:
    """A bracket may be closed in another row, in the next formula, or in the sentence."""
    clause, vicinity = subject.clause, subject.vicinity
    typed = _typed(clause.formula)
    surplus = _surplus(typed)
    is_round = surplus * (typed.count("(") - typed.count(")")) > 0
    is_here = surplus * _surplus(subject.text[subject.start :]) > 0
    if not (is_round and is_here and abs(surplus) == 1) or _LEFT_OPEN.search(typed):
        return
    near = (*vicinity.before(clause, 3), *vicinity.after(clause, 3))
    beside = [*(_typed(other.formula) for other in near), *vicinity.prose.words_around(clause)]
    if not any(surplus * _surplus(other) < 0 for other in beside):
        detail = f"it {'opens' if surplus > 0 else 'closes'} one too many"
        yield Fault("unpaired-bracket", detail)
