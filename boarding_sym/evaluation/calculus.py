"""How the evaluator reads integrals, sums, products, limits and derivatives off a tree."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache

from flint import acb, fmpq

from boarding_sym.evaluation.balls import Compiler, Evaluator, Program, infinity_sign
from boarding_sym.evaluation.derivatives import (
    NOT_HOLOMORPHIC,
    away_from_corners,
    corners_of,
    differentiate,
    has_moving_corner,
)
from boarding_sym.evaluation.differences import (
    agrees_with_differences,
    difference_quotient,
    from_both_sides,
)
from boarding_sym.evaluation.functions import FUNCTIONS, NOT_A_NUMBER
from boarding_sym.evaluation.integrals import Integrand, integrate
from boarding_sym.evaluation.limits import limit_at_infinity
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.quadrature import END_BITS, Analytic
from boarding_sym.evaluation.series import sum_series
from boarding_sym.evaluation.values import (
    Curve,
    Diverges,
    Imprecise,
    NoValue,
    Point,
    Undefined,
    Unsupported,
    Value,
    as_integer,
    widened,
)
from boarding_sym.tree import Node, number, subtract

MAX_TERMS = 100_000
MAX_ORDER = 30
_EXCHANGE = "differentiation under the sign"
COUNTING_LETTERS = frozenset("nmkjNM")


@lru_cache(maxsize=1024)
def is_costly(node: Node) -> bool:
    """Whether a value needs a quadrature, a series or a limit."""
    return bool(node.ops & {"integral", "limit"}) or any(
        infinity_sign(part) for part in node.walk() if part.op == "constant"
    )


def _curve(evaluator: Evaluator, body: Node, variable: Node, point: Point) -> Curve:
    program, inner, name = evaluator.program(body), dict(point), variable.name

    def curve(place: Value) -> acb:
        evaluator.effort.spend()
        inner[name] = place
        value = acb(program(inner))
        if not value.is_finite():
            raise Imprecise("a value is infinite or could not be enclosed")
        return value

    return curve


def _analytic(evaluator: Evaluator, body: Node, variable: Node, point: Point) -> Analytic:
    program, inner, name = evaluator.program(body), dict(point), variable.name

    def continued(place: acb, check: bool) -> acb:
        usual, evaluator.mode = evaluator.mode, Mode.ANALYTIC if check else Mode.CONTINUED
        inner[name] = place
        evaluator.effort.work -= 1
        try:
            return acb(program(inner))
        except NoValue:
            return NOT_A_NUMBER
        finally:
            evaluator.mode = usual

    return continued


def _suspects(body: Node, variable: str) -> Iterator[Node]:
    """Expressions that change sign where a root, logarithm or quotient may turn singular."""
    for node in body.walk():
        if node.op not in ("div", "pow") and node.name not in ("root", "log"):
            continue
        inner = node.args[node.op == "div"]
        if variable in inner.letters and not is_costly(inner):
            yield inner
            with suppress(Unsupported):
                yield differentiate(inner, variable, 1, False)


def _integral(evaluator: Evaluator, node: Node) -> Program:
    body, variable, lower, upper = node.args
    evaluator.program(body)
    enclosable = not is_costly(body) and not body.ops & {"cases", "derivative"}
    phases = [n.args[-1] for n in body.walk() if n.op == "call" and FUNCTIONS[n.name].oscillates]
    corners = list(dict.fromkeys(corners_of(body)))
    bits = 0 if is_costly(lower) or is_costly(upper) else END_BITS

    def run(point: Point) -> Value:
        def curves(nodes: list[Node]) -> list[Curve]:
            own = [n for n in nodes if variable.name in n.letters <= {variable.name, *point}]
            return [_curve(evaluator, n, variable, point) for n in own]

        integrand = Integrand(
            _curve(evaluator, body, variable, point),
            _analytic(evaluator, body, variable, point) if enclosable else None,
            curves(corners),
            curves(phases),
            lambda: curves(list(_suspects(body, variable.name))),
        )
        bounds = (evaluator.bound(end, point, bits) for end in (lower, upper))
        return integrate(integrand, next(bounds), next(bounds), evaluator.effort)

    return run


def _series(evaluator: Evaluator, node: Node) -> Program:
    body, variable, lower, upper = node.args
    program, is_sum = evaluator.program(body), node.op == "sum"

    def index(end: Node, point: Point) -> int | float:
        value = evaluator.bound(end, point)
        whole = value if isinstance(value, float) else as_integer(value)
        if whole is None:
            too_large = isinstance(value, acb) and value.contains_integer()
            raise (Imprecise if too_large else Undefined)(
                f"a limit of the {node.op} is not a whole number"
            )
        return whole

    def finite(first: int, last: int, point: Point) -> Value:
        if last < first - 1:
            raise Undefined(f"the limits of the {node.op} are in the wrong order")
        if last - first > MAX_TERMS:
            raise Imprecise(f"the {node.op} has more than {MAX_TERMS} terms")
        evaluator.effort.spend(last - first + 1)
        total: Value = fmpq(0 if is_sum else 1)
        inner = dict(point)
        for place in range(first, last + 1):
            inner[variable.name] = fmpq(place)
            total = total + program(inner) if is_sum else total * program(inner)
            if isinstance(total, fmpq) and total.height_bits() > 20_000:
                total = acb(total)
        return total

    def infinite(first: int, direction: int, point: Point) -> acb:
        curve, effort = _curve(evaluator, body, variable, point), evaluator.effort

        def term(n: Value) -> acb:
            value = curve(first + direction * n)
            return value if is_sum else value.log()

        if not is_sum and any(curve(fmpq(first + direction * n)).is_zero() for n in range(50)):
            return acb(0)
        total = sum_series(
            term,
            effort,
            lambda curve, start, end: integrate(Integrand(curve), start, end, effort),
            costly=bool(body.ops & {"sum", "product", "integral", "limit"}),
        )
        return total if is_sum else total.exp() if evaluator.is_complex else acb(total.exp().real)

    def run(point: Point) -> Value:
        first, last = index(lower, point), index(upper, point)
        if isinstance(first, int) and isinstance(last, int):
            return finite(first, last, point)
        if first >= last:
            raise Undefined(f"the limits of the {node.op} are in the wrong order")
        try:
            if isinstance(first, int) or isinstance(last, int):
                return infinite(*((first, 1) if isinstance(first, int) else (int(last), -1)), point)
            halves = infinite(0, 1, point), infinite(-1, -1, point)
        except Diverges as growth:
            if is_sum or growth.sign >= 0:
                raise
            raise Imprecise("the product appears to diverge to zero") from None
        return halves[0] + halves[1] if is_sum else halves[0] * halves[1]

    return run


def _limit(evaluator: Evaluator, node: Node) -> Program:
    body, variable, target = node.args
    evaluator.program(body)

    def one_sided(point: Point, side: int) -> acb:
        curve = _curve(evaluator, body, variable, point)
        if sign := infinity_sign(target):
            whole = variable.name in COUNTING_LETTERS or bool(body.ops & {"sum", "product"})
            return limit_at_infinity(lambda n: curve(sign * n), evaluator.effort, whole)
        return limit_at_infinity(
            lambda n: curve(evaluator.value(target, point) + side / n), evaluator.effort, False
        )

    def run(point: Point) -> Value:
        if node.name or infinity_sign(target):
            return one_sided(point, -1 if node.name == "-" else 1)
        results: list[acb | Undefined] = []
        for side in (1, -1):
            try:
                results.append(one_sided(point, side))
            except Undefined as failure:
                results.append(failure)
        return _common_limit(results)

    return run


def _common_limit(sides: list[acb | Undefined]) -> acb:
    """A function that lives on one side of the point only has its limit from that side."""
    first, *rest = [s for s in sides if isinstance(s, acb | Diverges)] or sides[:1]
    if isinstance(first, acb) and all(isinstance(s, acb) and s.overlaps(first) for s in rest):
        return first
    if isinstance(first, Undefined) and all(
        getattr(s, "sign", None) == getattr(first, "sign", 0) for s in rest
    ):
        raise first
    raise Undefined("the limits from the two sides differ")


def _at(evaluator: Evaluator, node: Node) -> Program:
    body, variable, target = node.args
    program, limit = evaluator.program(body), _limit(evaluator, node)

    def run(point: Point) -> Value:
        if infinity_sign(target):
            return limit(point)
        place = evaluator.value(target, point)
        try:
            return program({**point, variable.name: place})
        except Undefined:
            # An antiderivative such as x ln x is evaluated at 0 by its limit.
            if body.op == "derivative" or evaluator.mode in (Mode.ANALYTIC, Mode.CONTINUED):
                raise
            return limit(point)

    return run


def existence_of(derivative: Node) -> Node:
    """An expression that is defined where the body is, and the variable is on no case's border."""
    body, variable, _ = derivative.args
    plain = body.rewrite(lambda node: node.args[0] if node.op == "antiderivative" else node)
    cases = (node for node in plain.walk() if node.op == "cases")
    borders = (subtract(*n.args) for case in cases for n in case.walk() if n.op == "relation")
    crossed = (border for border in borders if variable.name in border.letters <= plain.letters)
    return Node("add", (plain, number(0), *(Node("div", (number(1), b)) for b in crossed)))


def _derivative(evaluator: Evaluator, node: Node) -> Program:
    body, variable, order = node.args
    name, is_complex = variable.name, evaluator.is_complex
    is_regular = evaluator.program(away_from_corners(body, name))
    needs_real = is_complex and any(
        part.op == "call" and part.name in NOT_HOLOMORPHIC and name in part.letters
        for part in body.walk()
    )

    def curve(point: Point) -> Curve:
        return _curve(evaluator, body, variable, point)

    def by_differences(times: int) -> Program:
        is_smooth = all(FUNCTIONS[n.name].smooth for n in body.walk() if n.op == "call")
        is_smooth &= not body.ops & {"cases", "integral", "sum", "product", "limit"}
        differences = difference_quotient if is_smooth else from_both_sides
        return lambda point: differences(curve(point), point[name], times, evaluator.effort)

    def by_exchange(times: int, formal: Program) -> Program:
        def run(point: Point) -> Value:
            effort = evaluator.effort
            with suppress(NoValue):
                slope = None if _EXCHANGE in effort.avoid else formal(point)
                if slope is not None and agrees_with_differences(
                    curve(point), point[name], times, slope, effort
                ):
                    effort.used.add(_EXCHANGE)
                    return slope
            return by_differences(times)(point)

        return run

    @cache
    def derived(times: int) -> Program:
        def is_undone(tree: Node) -> bool:
            return tree.op == "derivative" and tree.args[:2] == node.args[:2]

        tree = differentiate(body, name, times, is_complex)
        if not times or not is_undone(tree):
            return evaluator.program(tree)
        formal = differentiate(body, name, times, is_complex, formally=True)
        if is_undone(formal) or has_moving_corner(body, name):
            return by_differences(times)
        return by_exchange(times, evaluator.program(formal))

    def run(point: Point) -> Value:
        times = as_integer(evaluator.value(order, point))
        if times is None or times < 0:
            raise Undefined("the order of a derivative is not a natural number")
        if times > (MAX_ORDER if not order.letters else 8):
            raise Imprecise("the order of a derivative is too high")
        if needs_real and (name in ("z", "w") or not acb(point[name]).imag.is_zero()):
            raise Unsupported("a modulus or a conjugate has no complex derivative")
        try:
            with evaluator.effort.apart():
                if not acb(is_regular(point)).is_finite():
                    raise Imprecise("the function may not exist here")
            return derived(times)(point)
        except Undefined as failure:
            if "antiderivative" in body.ops or isinstance(failure, Diverges):
                raise
            # The rules fail at a corner, yet |x|^3 has a derivative there.
            value = evaluator.value(body, point)
            try:
                return (
                    from_both_sides(curve(point), point[name], times, evaluator.effort)
                    if times
                    else value
                )
            except NoValue:
                raise failure from None

    return run


_COMPILERS: dict[str, Compiler] = {
    "integral": _integral,
    "sum": _series,
    "product": _series,
    "limit": _limit,
    "at": _at,
    "derivative": _derivative,
}


def _rough_derivative(evaluator: Evaluator, node: Node) -> Program:
    body, variable, order = node.args
    if "antiderivative" in body.ops or order != number(1) or is_costly(body):
        return _derivative(evaluator, node)
    step = fmpq(1, 2**50)

    def run(point: Point) -> Value:
        curve, place = _curve(evaluator, body, variable, point), point[variable.name]
        return widened((curve(place + step) - curve(place - step)) / (2 * step), acb(step) ** 1.5)

    return run


def _remembered(compiler: Compiler) -> Compiler:
    """Many edits leave an integral as it was, and need not pay for it again."""

    def compile_node(evaluator: Evaluator, node: Node) -> Program:
        program, letters = compiler(evaluator, node), sorted(node.letters)
        known: dict[tuple[Value, ...], Value] = {}

        def run(point: Point) -> Value:
            key = (fmpq(evaluator.effort.digits), *(point[name] for name in letters))
            if not all(isinstance(value, fmpq) for value in key):
                return program(point)
            if key not in known:
                known[key] = program(point)
            return known[key]

        return run

    return compile_node


def new_evaluator(is_complex: bool = False) -> Evaluator:
    return Evaluator(_COMPILERS, is_complex)


def screening_evaluator(is_complex: bool) -> Evaluator:
    """Quick and unreliable, for work at one low precision whose results are checked afterwards."""
    compilers = _COMPILERS | {"derivative": _rough_derivative}
    return Evaluator({op: _remembered(compiler) for op, compiler in compilers.items()}, is_complex)
