"""Notation that is known by sight only: it becomes an order term or an opaque one."""

from boarding_sym.reading.approaches import ARROWS
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item
from boarding_sym.reading.names import base_name, full_name, letters_in, spell, word_of
from boarding_sym.reading.opaque import opaque
from boarding_sym.reading.rows import SIGNS, split
from boarding_sym.reading.spellings import FOREIGN_CONSTANTS, FOREIGN_OPERATORS, FOREIGN_PREFIXES
from boarding_sym.tree import Node

_EXTREMA = frozenset("max min sup inf argmax argmin limsup liminf arg".split())
_GREEK_ORDERS = (r"\Theta", r"\Omega", r"\omega")
_BRACKETS = ("()", "[]", r"\{\}")


def read_order(reader: Reader) -> Node | None:
    head, fence, context = reader.peek(), reader.peek(1), reader.context
    letter = word_of(head) or head.text
    if not fence.is_fence(*_BRACKETS) or not fence.rows[0]:
        return None
    if head.text in _GREEK_ORDERS and _is_a_rate(reader):
        letter = head.text[1:]
    elif letter not in ("O", "o"):
        return None
    name = base_name(head) or ""
    if name in context.bare or context.is_variable(name) or name in context.notation.functions:
        return None
    reader.index += 2
    if head.scripted or fence.sub:
        return reader.opaque_from(reader.index - 2)
    body = reader.read(fence.rows[0], fence)
    return reader.powered(Node("order", (body,), letter, (head.start, fence.core_end)), fence)


def _is_a_rate(reader: Reader) -> bool:
    """True for the Θ(n log n) of a growth rate; false for Heaviside's Θ(x), or Ω(E) = ..."""
    head, fence, context = reader.peek(), reader.peek(1), reader.context
    inside = letters_in(fence.rows[0]) - {"e", "f", "g", "h"}
    is_count = inside <= {"n", "N", "m"} and (inside or spell(fence.rows[0]) == "1")
    has_a_limit = not context.atoms.isdisjoint((*ARROWS, "O"))
    before = reader.row[reader.index - 1] if reader.index else None
    is_term = before is None or before.is_atom(*SIGNS)
    is_first = head is context.rows[0][0]
    return bool((is_count or has_a_limit) and is_term and not (is_first or head.scripted))


def read_foreign(reader: Reader) -> Node | None:
    head, first = reader.peek(), reader.index
    if head.text in FOREIGN_OPERATORS or _is_extremum(head, reader.peek(1)):
        return opaque_operator(reader)
    if head.is_atom(*FOREIGN_PREFIXES) and reader.peek(1).kind != "end":
        reader.take()
        reader.factor()
        while "angle" in head.text and reader.peek().text.isalpha() and not reader.peek().gap:
            reader.take()
    elif head.is_atom(*FOREIGN_CONSTANTS):
        reader.take()
    elif head.kind == "group" and not head.rows[0] and _takes_prescript(reader.peek(1)):
        reader.index += 2 + reader.peek(2).is_fence("()")
    elif _is_bra_or_ket(head):
        reader.index = _end_of_states(reader)
    else:
        return None
    return reader.opaque_from(first)


def _takes_prescript(item: Item) -> bool:
    return item.kind == "command" or base_name(item) is not None


def _is_bra_or_ket(item: Item) -> bool:
    return item.is_fence(r"\langle|", r"|\rangle")


def _end_of_states(reader: Reader) -> int:
    """Bras, kets and the operators between them do not commute, so they make one term."""
    places = range(reader.index, reader.end_of_term())
    return 1 + max(place for place in places if _is_bra_or_ket(reader.row[place]))


def _is_extremum(head: Item, following: Item) -> bool:
    """Over a range, that is: the larger of listed values is an ordinary function."""
    word = word_of(head) or head.text.removeprefix("\\")
    if word not in _EXTREMA or (word == "arg" and not head.sub):
        return False
    is_listed = following.is_fence(*_BRACKETS) and len(split(following.rows[0], ",")) > 1
    return bool(head.sub) or not (is_listed and word in ("max", "min"))


def opaque_operator(reader: Reader) -> Node:
    """A large operator with its operand, and the later terms that use its variable."""
    first, head = reader.index, reader.take()
    subscript = head.sub or ()
    dummies = {full_name(subscript[0]) or ""} if subscript and len(subscript) < 8 else set()
    dummies -= set(reader.context.bound)
    if reader.peek().is_fence(*_BRACKETS) and not dummies & letters_in(reader.row[first + 2 :]):
        reader.take()
    elif (end := reader.end_of_term()) > reader.index:
        reader.index = end
    else:
        raise reader.unexpected()
    while reader.peek().is_atom(*SIGNS):
        end = reader.end_of_term(reader.index + 1)
        term = reader.row[reader.index + 1 : end]
        if not (term and dummies & letters_in(term)) or term[0].text == head.text:
            break
        reader.index = end
    return opaque(reader.row[first : reader.index], reader.context, dummies)
