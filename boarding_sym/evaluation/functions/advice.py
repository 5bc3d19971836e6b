"""What to tell someone whose unknown function is written like a known one."""

import re
from functools import cache

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.functions.entry import Reach
from boarding_sym.tree import Node

_LETTER = re.compile(r"(\\[A-Za-z]+|[A-Za-z])(?=$|[_^(])")
_Shape = tuple[str, bool, int]  # the letter, whether it has a subscript, and how many arguments


def advice_on(tree: Node) -> str:
    """The end of a message, for the first unknown function that a declaration would make known."""
    for node in tree.walk():
        shape = _shape(node.name, len(node.args)) if node.op == "apply" else None
        if shape and shape in _known_shapes():
            return f"; if the special function is meant, add --declare '{shape[0]}: standard'"
    return ""


def _shape(head: str, arguments: int) -> _Shape | None:
    letter = _LETTER.match(head)
    return (letter[0], "_" in head, arguments) if letter else None


@cache
def _known_shapes() -> frozenset[_Shape | None]:
    shapes = set()
    for function in FUNCTIONS.values():
        if function.letter:
            head = function.letter + "_" * function.subscripts
            shapes.add(_shape(head, function.arity - function.subscripts))
        if function.reach not in (Reach.ALWAYS, Reach.NOWHERE):
            parts = (layout.rpartition("(") for layout in function.layouts)
            shapes |= {_shape(head, inside.count("<")) for head, _, inside in parts}
    return frozenset(shapes)
