"""f_x and the gradient of f, where a document has said what the variables of f are."""

import re
from dataclasses import replace

from boarding_sym.reading.notation import Context
from boarding_sym.tree import Node, number, symbol

_SUBSCRIPTED = re.compile(r"(\\?[a-zA-Z]+)_\{?((?:\\[a-z]+ ?|[a-z]){1,4})\}?")
_LETTER = re.compile(r"\\[a-z]+|[a-z]")


def with_partials(tree: Node, context: Context) -> Node:
    fields = dict(context.notation.fields)

    def spelled_out(node: Node) -> Node:
        found = None
        if node.op in ("symbol", "apply") and (match := _SUBSCRIPTED.fullmatch(node.name)):
            name, by = match[1], _LETTER.findall(match[2])
            found = _partial(name, fields.get(name, ()), by, node.args)
            found = found if found and context.choose("partial", True, node.name) else None
        elif node.name == "grad" and len(node.args) == 1 and node.args[0].op == "apply":
            name, point = node.args[0].name, node.args[0].args
            parts = [_partial(name, fields[name], [each], point) for each in fields.get(name, ())]
            found = Node("tuple", tuple(filter(None, parts))) if parts and all(parts) else None
        return replace(found, span=node.span) if found else node

    return tree.rewrite(spelled_out) if fields else tree


def _partial(
    name: str, variables: tuple[str, ...], by: list[str], point: tuple[Node, ...]
) -> Node | None:
    own = tuple(map(symbol, variables))
    if not {*by} <= {*variables} or len(point or own) != len(own):
        return None
    term = Node("apply", own, name)
    for letter in by:
        term = Node("derivative", (term, symbol(letter), number(1)))
    moved = {old: new for old, new in zip(own, point or own, strict=True) if old != new}
    for variable, place in moved.items():
        if any(other.name in place.letters for other in moved if other != variable):
            return None  # the values would have to be put in all at once
        term = Node("at", (term, variable, place))
    return term
