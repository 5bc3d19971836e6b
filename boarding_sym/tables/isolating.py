"""An equation solved for a letter in which it is linear, with no simplification."""

from boarding_sym.evaluation.collecting import joined
from boarding_sym.tree import Node, number, subtract, symbol

_ZERO, _ONE = number(0), number(1)


def isolated(left: Node, right: Node, letter: str) -> Node | None:
    """What the letter equals; None unless the sides are written as linear in it."""
    if left == symbol(letter) and letter not in right.letters:
        return right
    parts = _linear_parts(subtract(left, right), letter)
    if parts is None or parts[0] == _ZERO:
        return None
    return Node("div", (Node("neg", (parts[1],)), parts[0]))


def _linear_parts(node: Node, letter: str) -> tuple[Node, Node] | None:
    """The a and b of a * letter + b."""
    if letter not in node.letters:
        return _ZERO, node
    if node.op == "symbol":
        return _ONE, _ZERO
    moving = [place for place, arg in enumerate(node.args) if letter in arg.letters]
    is_scaled = (node.op in ("mul", "neg") and len(moving) == 1) or (node.op, moving) == (
        "div",
        [0],
    )
    if node.op != "add" and not is_scaled:
        return None
    found = [_linear_parts(node.args[place], letter) for place in moving]
    parts = [pair for pair in found if pair]
    if len(parts) < len(found):
        return None
    if node.op == "add":
        steady = [arg for arg in node.args if letter not in arg.letters]
        return joined("add", [a for a, _ in parts]), joined("add", [b for _, b in parts] + steady)
    before, after = node.args[: moving[0]], node.args[moving[0] + 1 :]
    return node.with_args(*before, parts[0][0], *after), node.with_args(
        *before, parts[0][1], *after
    )
