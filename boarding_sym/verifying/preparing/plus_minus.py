"""The two readings of ±: a pair of formulas, or a choice of values."""

from boarding_sym.tree import Node


def _signed(tree: Node, upper: bool) -> Node:
    def choose(node: Node) -> Node:
        if node.op != "plusminus":
            return node
        return node.args[0] if (node.name == "+") == upper else Node("neg", node.args)

    return tree.rewrite(choose)


def either_sign(condition: Node) -> Node:
    """In a condition, x = ±2 allows both values and x ≠ ±2 excludes both."""
    if "plusminus" not in condition.ops:
        return condition
    if condition.op != "relation":
        return condition.with_args(*map(either_sign, condition.args))
    both = (_signed(condition, True), _signed(condition, False))
    return Node("or" if condition.name == "=" else "and", both)


def readings_of_signs(statement: Node) -> list[Node]:
    """Upper and lower signs must both hold, but a lone ± before a term offers a choice."""
    if "plusminus" not in statement.ops:
        return [statement]
    marks = sum(node.op == "plusminus" for node in statement.walk())
    functions = (node for node in statement.walk() if node.op in ("call", "pow", "apply"))
    if marks == 1 and not any("plusminus" in node.ops for node in functions):
        return [either_sign(statement)]
    return [_signed(statement, True), _signed(statement, False)]
