"""The names in a handbook's formula whose meaning only its page gives."""

from collections.abc import Iterator

from boarding_sym.reading.layout import Item
from boarding_sym.reading.names import (
    base_name,
    bracketed_order,
    full_name,
    letters_in,
    subscript_of,
)
from boarding_sym.reading.notation import Context
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node

_ARBITRARY = frozenset("fg")  # in the DLMF, any function


def note_unknowns(context: Context, tree: Node) -> None:
    """Record the first such name as a doubt, with which the formula can hold but not be refuted."""
    if name := next(_unknowns(context, tree), None):
        context.choose("unknown", True, name)


def _unknowns(context: Context, tree: Node) -> Iterator[str]:
    stated = context.notation.functions | context.notation.variables
    for node in tree.walk():
        if node.op == "opaque":
            yield to_latex(node)
        elif node.op == "apply" and node.name not in stated | _ARBITRARY:
            yield node.name.removesuffix("_")
    for item in context.items:
        name = full_name(item)
        is_free = any(letter == name or letter.startswith(f"{name}^") for letter in tree.letters)
        is_open = name not in stated or bracketed_order(item)
        if name and is_free and is_open and _is_no_variable(context, item, name):
            yield name


def _is_no_variable(context: Context, item: Item, name: str) -> bool:
    """True of a term of a sequence, of w^{(n)}, and of a letter that is always applied."""
    if letters_in(subscript_of(item) or ()) or bracketed_order(item):
        return True
    letter = base_name(item) or ""
    looks_applied = name in context.called or letter[0].isupper() or letter.startswith(r"\math")
    return looks_applied and name not in context.bare
