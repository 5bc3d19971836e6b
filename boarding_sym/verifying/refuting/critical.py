"""Values of the parameters at which an integral, a series or a limit may leave its usual rule."""

from collections.abc import Iterator
from contextlib import suppress

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.singularities import factors_of
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import BINDERS, Node, constant, number, subtract

MOST = 24
_ORDERS = 4


def critical_expressions(target: Node) -> list[Node]:
    """Their zeros are such values: a - 7 for the limit of x/(x + a - 7) at 0."""
    operators = (node for node in target.walk() if node.op in BINDERS)
    found = (factor for node in operators for c in _coefficients(node) for factor in factors_of(c))
    # In a rate such as in - 50im, the unit is a common factor.
    real = (f.rewrite(lambda part: number(1) if part == constant("i") else part) for f in found)
    usable = (f for f in dict.fromkeys(real) if f.letters <= target.letters and not is_costly(f))
    return [f for f in usable if not f.ops & {"antiderivative", "derivative"}][:MOST]


def _coefficients(operator: Node) -> Iterator[Node]:
    body, variable, *ends = operator.args
    name = variable.name
    ends = [] if operator.op == "extremum" else ends  # it has a condition in their place
    places = dict.fromkeys(number(0) if infinity_sign(end) else end for end in ends)
    for node in body.walk():
        if name not in node.letters or node.op in BINDERS:
            continue
        fixed = [arg for arg in node.args if name not in arg.letters]
        yield from fixed if node.op != "add" else ()
        if node.op == "pow" and node.args[0] in fixed:
            yield subtract(node.args[0], number(1))
        moving = (arg for arg in node.args if name in arg.letters)
        for part in moving if node.op in ("div", "pow", "call") else ():
            if not is_costly(part) and (len(part.letters) > 1 or any(p.letters for p in places)):
                with suppress(Unsupported):
                    slopes = [differentiate(part, name, order) for order in range(_ORDERS)]
                    yield from (s.substitute({name: place}) for s in slopes for place in places)
