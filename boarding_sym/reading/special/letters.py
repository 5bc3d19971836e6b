"""Letters that may name a standard function."""

from dataclasses import replace

from boarding_sym.evaluation.functions import BY_LETTER
from boarding_sym.reading.applications import argument_list, differentiated
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.layout import Item, Row, walk
from boarding_sym.reading.names import (
    base_name,
    bracketed_order,
    full_name,
    is_mark,
    letters_in,
    power_of,
    spell,
)
from boarding_sym.reading.notation import Context
from boarding_sym.reading.rows import (
    split,
)
from boarding_sym.reading.special.evidence import (
    TENTATIVE,
    called,
    has_sized_brackets,
    is_declared,
    is_dlmf,
    sizes_other_brackets,
)
from boarding_sym.reading.special.evidence import is_guess as is_guess
from boarding_sym.tree import Node, call, number

_VARIABLES = frozenset(["x", "y", "z", "t", r"\cos"])
_INDEX_LETTERS = frozenset("jklmnpqrN")


def is_word(row: Row, shortest: int) -> bool:
    return len(row) >= shortest and all(map(base_name, row))


def applied(reader: Reader, value: Node, item: Item, fence: Item | None) -> Node:
    """With the powers on the function's name and on its bracket."""
    value = reader.powered(value, replace(item, sub=None, primes=0, sup=power_of(item)))
    return reader.powered(reader.spanning(item.start, value), fence) if fence else value


def standard_function(reader: Reader, item: Item, name: str) -> Node | None:
    context, letter = reader.context, base_name(item) or ""
    taken = context.notation.functions | context.notation.variables | set(context.bound)
    fence = _argument_fence(reader, item, name)
    if is_dlmf(context) and has_sized_brackets(fence):
        taken = context.notation.functions
    subscripts = len(split(item.sub, ",")) if item.sub else 0
    arguments = len(split(fence.rows[0], ",", ";")) if fence else 0
    function = BY_LETTER.get((letter, subscripts, subscripts + arguments))
    if function is None or is_mark(item.sup) or taken & {name, letter, f"{letter}_"}:
        return None
    if bracketed_order(item) and item.sub and letter not in "JYIK":
        return None  # it is a parameter, as in E_n^{(k)}(x), and no order of a derivative
    if not _means_standard(context, item, name, arguments, fence):
        return None
    values = [reader.read(item.sub, item)] if item.sub else []
    values += argument_list(reader, reader.take()) if fence else []
    times = number(item.primes) if item.primes else None
    if fence and (order := bracketed_order(item)):
        times, item = reader.read(order, item), replace(item, sup=None)
    if function.name == "digamma" and times:
        value = call("polygamma", times, *values)
    elif (
        function.name == "bernoulli" and not is_dlmf(context) and context.choose("bernoulli", False)
    ):
        value = call("bernoulli_polynomial", *values, number(1))
    else:
        value = differentiated(called(context, function, values), times or 0)
    return applied(reader, value, item, fence)


def _argument_fence(reader: Reader, item: Item, name: str) -> Item | None:
    """B_n(x) is a polynomial, but in B_n(2^n - 1) the number B_n multiplies the bracket."""
    fence = reader.peek()
    if not fence.is_fence("()"):
        return None
    if not (item.sub and _names_numbers(item)):
        return fence
    if (
        is_dlmf(reader.context)
        and has_sized_brackets(fence)
        and (base_name(item), 1, 2) in BY_LETTER
    ):
        return fence
    inside = fence.rows[0]
    is_apart = letters_in(inside).isdisjoint(letters_in(item.sub))
    if (base_name(item), 1, 2) in BY_LETTER:
        is_apart = reader.context.choose("bracket", is_apart, name, spell(inside))
    return fence if is_apart else None


def _names_numbers(item: Item) -> bool:
    return (base_name(item), 1, 1) in BY_LETTER


def _may_be_local(context: Context, item: Item, fence: Item | None) -> bool:
    """Its brackets or its variable are unusual, or it names numbers and yet has an argument."""
    if fence:
        lone = base_name(fence.rows[0][0]) if len(fence.rows[0]) == 1 else None
        return sizes_other_brackets(context) or lone not in (None, *_VARIABLES)
    is_applied = full_name(item) in context.called - context.bare
    return is_applied and (base_name(item), 1, 2) not in BY_LETTER


def _means_standard(
    context: Context, item: Item, name: str, arguments: int, fence: Item | None
) -> bool:
    letter, subscript = base_name(item) or "", item.sub or ()
    if is_declared(context, item) or (is_dlmf(context) and has_sized_brackets(fence)):
        return True
    if is_dlmf(context) and subscript and _may_be_local(context, item, fence):
        return context.choose("special", True, letter)
    is_label = any(
        part.kind == "text" or part.primes or part.is_atom(",", "*") for part in subscript
    )
    if is_label or is_word(subscript, 2):
        return False
    indices = letters_in(subscript)
    counted = bool(indices) and indices <= _INDEX_LETTERS | set(context.bound)
    if is_dlmf(context) and fence:
        if letter == r"\psi" and subscript:
            return False
        if name == "W":
            return context.choose("special", True, letter)
        # Local coefficients, such as U_k(p), are functions of other letters than these.
        if (
            subscript
            and {part.text for row in walk(fence.rows[0]) for part in row} & _VARIABLES
            and letter != "W"
        ):
            return True
    if name == "E_1" and arguments:
        counted = bool(context.atoms & {"e", r"\exp", r"\int"})
    elif letter == "E" and not arguments:
        # The odd Euler numbers vanish, and a lone E_n is an energy.
        counted &= subscript[0].text == "2" or name in context.called or is_dlmf(context)
    if letter in TENTATIVE:
        likely = counted and not bracketed_order(item) and letter not in context.bare
    elif arguments:
        likely = name not in context.bare or bool(subscript and _names_numbers(item))
    else:
        is_alone = all(other[0] == letter or other in (r"\pi", "e") for other in context.bare)
        numbered = not indices and (is_alone or bool(context.bound))
        likely = letter not in context.bare and (counted or numbered)
    return context.choose("standard", likely, letter)
