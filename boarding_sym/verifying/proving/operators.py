"""Equations between integrals, sums and limits, reduced to equations without them."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.tree import Node, constant, fresh_symbol, number, relation, subtract, symbol
from boarding_sym.verifying.preparing.goals import Goal

_OPERATORS = frozenset({"integral", "sum", "limit"})


def _linear_terms(node: Node, weight: Node) -> list[tuple[Node, Node]]:
    """The node as a sum of weights times operators, or times anything else."""
    holders = [arg for arg in node.args if arg.ops & _OPERATORS]
    if node.op == "add":
        return [term for arg in node.args for term in _linear_terms(arg, weight)]
    if len(holders) == 1 and (
        node.op in ("neg", "mul") or (node.op == "div" and holders[0] is node.args[0])
    ):
        return _linear_terms(
            holders[0], node.with_args(*(weight if arg is holders[0] else arg for arg in node.args))
        )
    return [(weight, node)]


def merged(goal: Goal) -> list[Goal]:
    """Operators over the same range are equal if their operands are."""
    if goal.target.op != "relation" or goal.target.name != "=":
        return []
    terms = _linear_terms(subtract(*goal.target.args), number(1))
    operators = [(weight, node) for weight, node in terms if node.op in _OPERATORS]
    if (
        len(operators) < 2
        or len({(node.op, node.name, node.args[2:]) for _, node in operators}) != 1
    ):
        return []
    first = operators[0][1]
    variable = fresh_symbol(goal.letters.union(*(node.args[0].letters for _, node in operators)))
    inside = [
        Node("mul", (weight, node.args[0].substitute({node.args[1].name: variable})))
        for weight, node in operators
    ]
    outside = [Node("mul", (weight, node)) for weight, node in terms if node.op not in _OPERATORS]
    inner, outer = (
        relation(Node("add", (*parts, number(0))), "=", number(0)) for parts in (inside, outside)
    )
    is_real = first.op == "sum" or all(_is_real(goal, end) for end in first.args[2:])
    reach = _range(first, variable) if is_real else [Node("member", (variable,), "C")]
    return [
        replace(goal, target=inner).assuming(*reach),
        replace(goal, target=outer),
    ]


def _is_real(goal: Goal, end: Node) -> bool:
    """Off the real axis a path has no order, and |t|^2 is not t^2."""
    is_plain = not end.ops & {"pow", "call", "apply"} and constant("i") not in end.walk()
    return not goal.is_complex or (is_plain and not end.letters & goal.letters_in("C"))


def _range(operator: Node, variable: Node) -> list[Node]:
    if operator.op == "limit":
        sign = infinity_sign(operator.args[2])
        side = {"+": ">", "-": "<"}.get(operator.name, "!=")
        return [
            relation(variable, ">" if sign > 0 else "<", number(sign))
            if sign
            else relation(variable, side, operator.args[2])
        ]

    def between(lower: Node, upper: Node, name: str) -> Node:
        if infinity_sign(lower) > 0 or infinity_sign(upper) < 0:
            return Node("or")
        ends = [relation(lower, name, variable)] * (not infinity_sign(lower))
        return Node("and", (*ends, *[relation(variable, name, upper)] * (not infinity_sign(upper))))

    lower, upper = operator.args[2:]
    if operator.op == "sum":
        return [Node("member", (variable,), "Z"), between(lower, upper, "<=")]
    return [Node("or", (between(lower, upper, "<"), between(upper, lower, "<")))]


def by_induction(goal: Goal, terms: int = 0) -> list[Goal]:
    """A sum up to n is a closed form, if that starts right and grows by each term.

    It starts at a sum of so many ``terms``. An equation holds vacuously where a side has no value,
    so the closed form must be shown to have one at every step.
    """
    target = goal.target
    if target.op != "relation" or target.name != "=":
        return []
    series, closed = target.args if target.args[0].op == "sum" else target.args[::-1]
    if series.op != "sum" or closed.ops & _OPERATORS or len(series.args[3].letters) != 1:
        return []
    body, index, lower, upper = series.args
    (name,) = upper.letters
    n = symbol(name)
    offsets = [
        k
        for k in (0, 1, -1)
        if upper
        == (n if not k else subtract(n, number(1)) if k < 0 else Node("add", (n, number(1))))
    ]
    if (
        not offsets
        or name in body.letters - {index.name}
        or lower.letters
        or name not in goal.letters_in("N", "Z")
    ):
        return []
    others = tuple(condition for condition in goal.domain if name not in condition.letters)
    start = subtract(lower, number(1 + offsets[0] - terms))
    following = Node("add", (n, number(1)))
    step = relation(
        subtract(closed.substitute({name: following}), closed),
        "=",
        body.substitute({index.name: upper.substitute({name: following})}),
    )
    reach = (Node("member", (n,), "Z"), relation(n, ">=", start))
    first = body.substitute({index.name: lower}) if terms else number(0)
    base = relation(closed.substitute({name: start}), "=", first)
    onward = [
        Goal(part, others + reach, goal.is_complex) for part in (*_totality(closed, name), step)
    ]
    return [replace(goal, target=reach[1])] * terms + [Goal(base, others, goal.is_complex), *onward]


def _totality(closed: Node, name: str) -> Iterator[Node]:
    """Conditions under which the parts that depend on the letter have a value."""
    zero = number(0)
    for node in (node for node in closed.walk() if name in node.letters and node.args):
        first, last = node.args[0], node.args[-1]
        if node.op == "div" and name in last.letters:
            yield relation(last, "!=", zero)
        elif node.op == "pow" and not last.name.isdigit():
            is_finite = Node("or", (relation(last, ">=", zero), relation(first, "!=", zero)))
            is_whole = Node("and", (Node("member", (last,), "Z"), is_finite))
            yield Node("or", (relation(first, ">", zero), is_whole))
        elif node.op == "call" and node.name == "factorial":
            yield relation(first, ">=", zero)
        elif node.op not in ("add", "mul", "neg", "div", "pow") and not (
            node.op == "apply" or node.name in ("sin", "cos", "exp")
        ):
            yield Node("or")
