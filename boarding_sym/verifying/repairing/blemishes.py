"""Things that no author would write, such as 1x, xx, x + 0, x - x, x^1, 2/4 or a - (-1)."""

from math import gcd

from boarding_sym.tree import Node, number


def blemishes(tree: Node) -> int:
    return sum(_RULES[node.op](node) for node in tree.walk() if node.op in _RULES)


def is_senseless(repaired: Node, printed: Node) -> bool:
    """True if an edit made what can hold only by accident, such as 0x, 1^x, x!^2 or P(A)^2."""
    is_raised = _count(repaired, "factorial", "pow") > _count(printed, "factorial", "pow")
    is_new = _count(repaired, "factorial") > _count(printed, "factorial")
    return (is_new and is_raised) or _absurdities(repaired) > _absurdities(printed)


def _count(tree: Node, name: str, under: str = "") -> int:
    nodes = (n.args[0] for n in tree.walk() if n.op == under) if under else tree.walk()
    return sum(node.name == name for node in nodes)


def _absurdities(tree: Node) -> int:
    return sum(map(_is_absurd, tree.walk()))


def _is_absurd(node: Node) -> bool:
    if node.op == "mul":
        return number(0) in map(_unsigned, node.args)
    if node.op == "probability":  # nobody mistypes an event as one about X^X or X!
        return any(part.op == "pow" or part.name == "factorial" for part in node.walk())
    if node.op != "pow":
        return False
    base, exponent = node.args
    is_self_power = base == exponent and base.op == "symbol" and base.name not in "nkN"
    return is_self_power or base == number(1) or base.op == "probability" or base.name == "P"


def _unsigned(node: Node) -> Node:
    return node.args[0] if node.op == "neg" else node


def _loose_numbers(parts: list[Node]) -> int:
    return max(0, sum(part.ops <= {"number", "div"} for part in parts) - 1)


def _of_sum(node: Node) -> int:
    terms = [_unsigned(arg) for arg in node.args]
    cancels = any(Node("neg", (arg,)) in node.args for arg in node.args)
    return (
        cancels + (number(0) in terms) + _loose_numbers(terms) + sum(t.op == "add" for t in terms)
    )


def _of_product(node: Node) -> int:
    factors = [_unsigned(arg) for arg in node.args]
    bases = [factor.args[0] if factor.op == "pow" else factor for factor in factors]
    letters = [base for base in bases if base.op == "symbol"]
    bracketed = sum(arg.op in ("neg", "mul") for arg in node.args)
    return (
        (number(1) in factors or number(0) in factors)
        + _loose_numbers(factors)
        + bracketed
        + len(letters)
        - len({*letters})
    )


def _of_quotient(node: Node) -> int:
    top, bottom = (arg.args[0] if arg.op == "mul" else arg for arg in node.args)
    whole = [int(arg.name) for arg in node.args if arg.op == "number" and arg.name.isdigit()]
    is_unreduced = len(whole) == 2 and gcd(*whole) > 1
    return node.args[1] == number(1) or top == bottom or bottom.op == "neg" or is_unreduced


def _of_power(node: Node) -> int:
    return node.args[1] in (number(0), number(1)) or node.ops == {"pow", "number"}


_RULES = {
    "add": _of_sum,
    "mul": _of_product,
    "div": _of_quotient,
    "pow": _of_power,
    "neg": lambda node: node.args[0].op == "neg",
}
