"""The calculus that needs no search: derivatives, brackets, short sums, polynomial integrals."""

from boarding_sym.evaluation.derivative_values import MAX_ORDER
from boarding_sym.tree import BINDERS, Node, constant, number, symbol
from boarding_sym.verifying.proving.differentiation import derivative_of
from boarding_sym.verifying.proving.field import Impossible
from boarding_sym.verifying.proving.kernels import Kernels
from boarding_sym.verifying.proving.polynomials import GiveUp, Quotient, coefficients, variables_of

MAX_WRITTEN_OUT = 300


def value_of(field: Kernels, node: Node) -> Quotient:
    if node.op not in (*BINDERS, "derivative", "enclosure") or node.op == "extremum":
        raise GiveUp
    if node.op == "derivative":
        return _derivative(field, node)
    if node.op == "at":
        return _at(field, node)
    if node.op == "integral" and _is_polynomial(node, ""):
        return _polynomial_integral(field, node)
    if node.op in ("sum", "product") and (indices := _short_range(field, node)) is not None:
        body, index = node.args[:2]
        terms = (field.value(body.substitute({index.name: number(n)})) for n in indices)
        return field.add(*terms) if node.op == "sum" else field.multiply(*terms)
    return field.kernel(repr(node), map(symbol, sorted(node.letters)), node)


def _whole(field: Kernels, node: Node) -> int | None:
    ratio = None if constant("infinity") in node.walk() else field.value(node).rational()
    return int(ratio.p) if ratio is not None and ratio.q == 1 else None


def _short_range(field: Kernels, node: Node) -> range | None:
    first, last = (_whole(field, end) for end in node.args[2:])
    if first is None or last is None or not -1 <= last - first < MAX_WRITTEN_OUT:
        return None
    return range(first, last + 1)


def _differentiated(field: Kernels, node: Node) -> Node:
    body, variable, order = node.args
    times = _whole(field, order)
    if times is None or not 0 <= times <= MAX_ORDER:
        raise GiveUp
    if "cases" in body.ops and not field.tolerates_gaps:
        raise GiveUp
    return derivative_of(body, variable.name, times, field.is_complex)


def _derivative(field: Kernels, node: Node) -> Quotient:
    derived = _differentiated(field, node)
    if derived.op == "derivative":
        return _unknown_at(field, derived, derived.args[1])
    return field.rewritten(derived)


def _unknown_at(field: Kernels, node: Node, point: Node) -> Quotient:
    """A derivative of an unknown function at a point, whatever its variable is called."""
    variable = node.args[1]
    nameless = node.rewrite(lambda part: symbol("") if part == variable else part)
    others = map(symbol, sorted(node.letters - {variable.name}))
    tree = node if point == variable else Node("at", (node, variable, point))
    return field.kernel(f"{nameless.op} {nameless.args}", [point, *others], tree)


def _at(field: Kernels, node: Node) -> Quotient:
    body, variable, point = node.args
    body = _differentiated(field, body) if body.op == "derivative" else body
    placed = body.substitute({variable.name: point})
    if placed.op == "at" and "derivative" in placed.args[0].op:
        return _unknown_at(field, placed.args[0], placed.args[2])
    try:
        return field.rewritten(placed)
    except Impossible:  # a bracket is evaluated by its limit where its content is undefined
        raise GiveUp from None


def _is_polynomial(node: Node, name: str) -> bool:
    """In the named letter, and in the variable of each finite integral that it holds."""
    if node.op == "integral":
        body, variable, *ends = node.args
        if any(constant("infinity") in end.walk() for end in ends):
            return False
        return _is_polynomial(body, variable.name) and all(
            _is_polynomial(n, name) for n in (body, *ends)
        )
    if name not in node.letters or node.op == "symbol":
        return True
    if node.op == "pow":
        return node.args[1].name.isdigit() and _is_polynomial(node.args[0], name)
    if node.op == "div":
        return name not in node.args[1].letters and _is_polynomial(node.args[0], name)
    return node.op in ("add", "mul", "neg") and all(_is_polynomial(arg, name) for arg in node.args)


def _polynomial_integral(field: Kernels, node: Node) -> Quotient:
    body, variable, *ends = node.args
    dummy = symbol(f"{variable.name} bound")
    integrand = field.value(body.substitute({variable.name: dummy}))
    (index,) = variables_of(field.value(dummy).top)
    lower, upper = map(field.value, ends)
    terms = []
    for power, part in enumerate(coefficients(integrand.top, index), 1):
        rise = field.subtract(field.power(upper, power), field.power(lower, power))
        terms.append(field.multiply(field.quotient(part, integrand.bottom * power), rise))
    return field.add(*terms)
