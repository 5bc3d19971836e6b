"""Special functions whose notation is more than a name and a list of arguments."""

from dataclasses import replace

from boarding_sym.evaluation.functions import BY_LETTER, FUNCTIONS, Function
from boarding_sym.evaluation.functions.entry import Reach
from boarding_sym.reading.applications import differentiated, unbracketed_argument
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Unfamiliar
from boarding_sym.reading.layout import Item
from boarding_sym.reading.names import base_name, bracketed_order, full_name, letters_in, spell
from boarding_sym.reading.notation import Context
from boarding_sym.reading.rows import split
from boarding_sym.reading.special.chapters import read_chapter_symbol, read_wronskian
from boarding_sym.reading.special.evidence import (
    called,
    count_present,
    has_sized_brackets,
    is_declared,
    is_dlmf,
    likeliest,
    sizes_other_brackets,
)
from boarding_sym.reading.special.lists import read_q_product, read_series_symbol
from boarding_sym.reading.special.matching import Match, matches
from boarding_sym.tree import Node

_VARIABLES = frozenset([*"xyzt", r"\theta", r"\rho"])
_UNDECLARED = frozenset({Reach.ALWAYS, Reach.COMMON, Reach.USUAL, Reach.ELSEWHERE})
_IN_DLMF = frozenset({Reach.ALWAYS, Reach.COMMON, Reach.USUAL, Reach.HANDBOOK, Reach.CHAPTER})


def read_special_function(reader: Reader) -> Node | None:
    item = reader.peek()
    if item.kind in ("end", "digits"):
        return None
    return (
        read_series_symbol(reader)
        or read_q_product(reader)
        or read_wronskian(reader)
        or _read_layout(reader)
        or read_chapter_symbol(reader)
    )


def _read_layout(reader: Reader) -> Node | None:
    context, item = reader.context, reader.peek()
    inner = item.rows[0][0] if item.kind == "group" and len(item.rows[0]) == 1 else item
    reaches = _IN_DLMF if is_dlmf(context) else _UNDECLARED
    declared = is_declared(context, inner)
    row = reader.row[reader.index : reader.index + 3]
    found = list(matches(row, reaches | _IN_DLMF if declared else reaches))
    is_own_binomial = inner.text == r"\binom" and "q" not in spell(inner.sub or ())
    if not found or is_own_binomial or _is_taken(context, inner, found):
        return None
    fullest = max(map(_fullness, found))
    found = [match for match in found if _fullness(match) == fullest]
    sure = [match for match in found if _is_sure(context, match, declared)]
    plain = _plain_letter(reader, inner)
    rivals = {
        match.function: match
        for match in found
        if match in sure or not (plain and match.function.reach is Reach.CHAPTER)
    }
    function = likeliest(context, [plain, *rivals] if plain else list(rivals))
    if function is plain:
        return None
    match, name = rivals[function], base_name(inner) or inner.text
    if sure and (declared or not _may_be_local(context, match, item)):
        return _value(reader, match)
    likely = bool(sure) or declared or _is_likely(context, match, item)
    if (match.tail or likely) and context.choose("special", likely, name):
        return _value(reader, match)
    return None


def _fullness(match: Match) -> tuple[int, int, bool]:
    return match.length, -match.head.primes, match.head.sup is None


def _is_taken(context: Context, item: Item, found: list[Match]) -> bool:
    """A handbook may use a letter for a number and, before brackets, for a function."""
    letter, notation = base_name(item), context.notation
    names = {letter, full_name(item), f"{letter}_"}
    if is_dlmf(context) and any(has_sized_brackets(match.tail) for match in found):
        return bool(names & notation.functions)
    return bool(names & (notation.functions | notation.variables | set(context.bound)))


def _plain_letter(reader: Reader, item: Item) -> Function | None:
    """The function that ``letters`` would read here, with any superscript as its power."""
    fence = reader.peek(1)
    if item.sup and (spell(item.sup) != "2" or (is_dlmf(reader.context) and not item.braced)):
        return None
    if not fence.is_fence("()") or len(split(fence.rows[0], "|")) == 2:
        return None
    subscripts = len(split(item.sub, ",")) if item.sub else 0
    arguments = len(split(fence.rows[0], ",", ";"))
    return BY_LETTER.get((base_name(item) or "", subscripts, subscripts + arguments))


def _is_sure(context: Context, match: Match, declared: bool) -> bool:
    function = match.function
    if function.reach is Reach.ALWAYS:
        return True
    if not (declared or is_dlmf(context)):
        return False
    if function.reach is not Reach.CHAPTER or (is_dlmf(context) and has_sized_brackets(match.tail)):
        return True
    return count_present(context, function.company) > 0


def _may_be_local(context: Context, match: Match, item: Item) -> bool:
    """A local Q_1(a) has plain brackets, and sized ones nearby or no usual variable."""
    is_plain = item.sub and len(item.text) == 1 and not item.sup
    if not (is_plain and match.tail) or has_sized_brackets(match.tail):
        return False
    letters = letters_in(match.tail.rows[0])
    is_unusual = bool(letters) and letters.isdisjoint(_VARIABLES)
    return sizes_other_brackets(context) or (is_unusual and spell(item.sub or ()).isdigit())


def _is_likely(context: Context, match: Match, item: Item) -> bool:
    """F(x, y) is anyone's function, but few write P_n^{(a,b)}(x) or R_F(x, y, z) of their own."""
    if match.function.reach is Reach.CHAPTER or match.tail is None:
        return False
    if count_present(context, match.function.company):
        return True
    if match.function.reach is Reach.USUAL:
        return _is_value_asked_for(context, match.tail)
    is_parted = any(part.is_atom(";", "|") for part in match.tail.rows[0])
    arguments = len(split(match.tail.rows[0], ",", ";", "|"))
    scripts = sum(len(split(row, ",")) for row in (item.sub, item.sup) if row)
    return scripts + arguments + is_parted > 3 or (scripts > 1 and bool(bracketed_order(item)))


def _is_value_asked_for(context: Context, fence: Item) -> bool:
    """True at letters that are declared variables, as in a table, or at a number in no relation."""
    if letters := letters_in(fence.rows[0]):
        return letters <= context.notation.variables
    return context.atoms.isdisjoint(("=", "<", ">", r"\le", r"\ge", r"\approx"))


def _value(reader: Reader, match: Match) -> Node:
    function, head, start = match.function, match.head, reader.peek().start
    reader.index += match.length
    if head.sup and spell(head.sup) == "-1" and (match.tail or match.awaited):
        if not function.inverse:
            raise Unfamiliar(f"the inverse of {head.text} is not known", head.start)
        inverse = FUNCTIONS[function.inverse]
        function, head = inverse, replace(head, sup=None)
    given = dict(function.defaults) | {
        name: reader.read(row, head) for name, row in match.holes.items()
    }
    if match.awaited:
        given[match.awaited] = unbracketed_argument(reader, function)
    value = called(reader.context, function, [given[name] for name in function.parameters.split()])
    if match.tail or match.awaited:
        order: Node | int = head.primes
        if bracketed := bracketed_order(head):
            order, head = reader.read(bracketed, head), replace(head, sup=None)
        value, head = differentiated(value, order), replace(head, primes=0)
    value = reader.powered(value, head)
    return reader.powered(reader.spanning(start, value), match.tail) if match.tail else value
