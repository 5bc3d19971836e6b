"""The prover's derivatives. They share no rule with the evaluator's, which are to check them."""

from functools import lru_cache

from boarding_sym.evaluation.derivatives import may_exchange
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.tree import BINDERS, Node, call, constant, number, subtract
from boarding_sym.verifying.proving.polynomials import GiveUp

_ZERO, _ONE = number(0), number(1)
_BY_FORMULA = frozenset("tan cot sec csc sinh cosh tanh coth sech csch acos asinh atanh".split())


class _NeedsSympy(Exception):
    pass


@lru_cache(maxsize=512)
def derivative_of(body: Node, variable: str, times: int, is_complex: bool) -> Node:
    """Right wherever it has a value, off the borders between cases."""
    if not passes_under_operators(body, variable):
        raise GiveUp
    try:
        if times > 2:
            raise _NeedsSympy  # which collects like terms
        derived = body
        for _ in range(times):
            derived = _textbook(derived, variable)
    except _NeedsSympy:
        from boarding_sym.evaluation.symbolic import differentiate

        return differentiate(body, variable, times, is_complex)
    return derived


def passes_under_operators(body: Node, variable: str) -> bool:
    """SymPy differentiates under any integral or series, and loses the terms from jumps."""
    return all(
        may_exchange(node, variable)
        for node in body.walk()
        if node.op in BINDERS and variable in node.args[0].letters - {node.args[1].name}
    )


def _times(*factors: Node) -> Node:
    return _ZERO if _ZERO in factors else Node("mul", factors)


def _textbook(node: Node, name: str) -> Node:
    """The elementary rules, which spare the common case the import of SymPy."""
    if name not in node.letters or node.op == "symbol":
        return number(int(name in node.letters))
    if node.op == "antiderivative" and node.args[1].name == name:
        return node.args[0]
    if node.op == "call" and node.name in _BY_FORMULA:
        return _textbook(FUNCTIONS[node.name].restated(node.args) or node, name)
    if node.op not in ("add", "neg", "mul", "div", "pow", "call"):
        raise _NeedsSympy
    u, v = node.args[0], node.args[-1]
    slopes = [_textbook(arg, name) for arg in node.args]
    match node.op:
        case "add" | "neg":
            return node.with_args(*slopes)
        case "mul":
            terms = (_times(*node.args[:j], d, *node.args[j + 1 :]) for j, d in enumerate(slopes))
            return Node("add", tuple(terms))
        case "div":
            return Node("div", (subtract(slopes[0], _times(node, slopes[1])), v))
        case "pow":
            in_base = _times(v, node.with_args(u, subtract(v, _ONE)), slopes[0])
            logarithm = _ONE if u == constant("e") else call("log", u)
            return Node("add", (in_base, _times(node, logarithm, slopes[1])))
    if any(name in arg.letters for arg in node.args[1:]):
        raise _NeedsSympy
    return _times(_outer(node, u), slopes[0])


def _outer(node: Node, u: Node) -> Node:
    match node.name:
        case "exp":
            return node
        case "sin":
            return call("cos", u)
        case "cos":
            return Node("neg", (call("sin", u),))
        case "log":
            return Node("div", (_ONE, u))
        case "root":
            lowered = Node("pow", (node, subtract(node.args[1], _ONE)))
            return Node("div", (_ONE, _times(node.args[1], lowered)))
        case "atan":
            return Node("div", (_ONE, Node("add", (_ONE, _times(u, u)))))
        case "asin":
            return Node("div", (_ONE, call("root", subtract(_ONE, _times(u, u)), number(2))))
    raise _NeedsSympy
