"""How the evaluator reads integrals, sums, products, limits, extrema and derivatives off a tree."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

from flint import acb, ctx, fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation.balls import Compiler, Evaluator, Program, infinity_sign
from boarding_sym.evaluation.curves import (
    continuation_of,
    curve_of,
    exact_curve_of,
    in_the_variable,
    is_costly,
)
from boarding_sym.evaluation.derivative_values import compile_derivative
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.integrals import Integrand, integrate
from boarding_sym.evaluation.limits import limit_at_infinity
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.power_series import Ratio, enclosed_sum, factors_in
from boarding_sym.evaluation.quadrature import END_BITS
from boarding_sym.evaluation.roots import Function, last_sign_change
from boarding_sym.evaluation.series import sum_series
from boarding_sym.evaluation.singularities import (
    corners_of,
    exponents_of,
    phases_of,
    poles_of,
    turns_of,
)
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
from boarding_sym.tree import Node, number

__all__ = ["is_costly", "new_evaluator", "screening_evaluator"]

MAX_TERMS = 100_000
_EXTREMUM_STEPS = 2000  # so that no integral or series of extrema runs on and on
COUNTING_LETTERS = frozenset("nmkjNM")


def _suspects(operator: Node) -> Iterator[Node]:
    """Expressions that change sign where the body may turn singular, or come close to it."""
    body, variable = operator.args[:2]
    for part in in_the_variable((*poles_of(body), *turns_of(body)), operator):
        if not is_costly(part):
            yield part
            with suppress(Unsupported):
                yield differentiate(part, variable.name)


def _peaks(operator: Node) -> list[Node]:
    """Expressions that change sign where a factor such as exp(-(t - 1000)^2) is largest."""
    body = operator.args[0]
    bells = (n.args[0] for n in body.walk() if n.op == "call" and n.name in ("sech", "cosh"))
    return in_the_variable((*_slopes(exponents_of(body), operator), *bells), operator)


def _crests(operator: Node) -> list[Node]:
    """Expressions that change sign where the body itself turns, or an exponential passes 1."""
    body = operator.args[0]
    turning = () if any(in_the_variable(phases_of(body), operator)) else _slopes([body], operator)
    exponents = (part for part in exponents_of(body) if not is_costly(part))
    return in_the_variable((*turning, *exponents), operator)


def _slopes(parts: Iterable[Node], operator: Node) -> Iterator[Node]:
    for part in in_the_variable(parts, operator):
        if not is_costly(part):
            with suppress(Unsupported):
                yield differentiate(part, operator.args[1].name)


def _integral(evaluator: Evaluator, node: Node) -> Program:
    body, variable, lower, upper = node.args
    evaluator.program(body)
    enclosable = not is_costly(body) and not body.ops & {"cases", "derivative"}
    phases, corners = (in_the_variable(parts(body), node) for parts in (phases_of, corners_of))
    poles = [pole for pole in in_the_variable(poles_of(body), node) if not is_costly(pole)]
    suspects = cache(lambda: in_the_variable(_suspects(node), node))
    peaks, crests = _peaks(node), cache(lambda: _crests(node))
    bits = 0 if is_costly(lower) or is_costly(upper) else END_BITS

    def run(point: Point) -> Value:
        def curves(parts: list[Node]) -> list[Function]:
            return [exact_curve_of(evaluator, part, variable, point) for part in parts]

        integrand = Integrand(
            curve_of(evaluator, body, variable, point),
            continuation_of(evaluator, body, variable, point) if enclosable else None,
            curves(corners),
            [curve_of(evaluator, phase, variable, point) for phase in phases],
            lambda: curves([*suspects(), *peaks]),
            curves(poles),
            curves(peaks),
            lambda: curves(crests()),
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
        work = evaluator.work(body)
        total: Value = fmpq(0 if is_sum else 1)
        inner = dict(point)
        for place in range(first, last + 1):
            spend(work)
            inner[variable.name] = fmpq(place)
            total = total + program(inner) if is_sum else total * program(inner)
            if isinstance(total, fmpq) and total.height_bits() > 20_000:
                total = acb(total)
        return total

    @cache
    def changes() -> list[Node]:
        parts = in_the_variable((*corners_of(body), *_suspects(node), *_peaks(node)), node)
        return [part for part in parts if _changes_sign_finitely(part, variable.name)]

    def irregular_start(first: int, direction: int, point: Point) -> int:
        """How many terms come before the last pole, corner or late rise, with room to spare."""
        curves = (exact_curve_of(evaluator, part, variable, point) for part in changes())
        last = (last_sign_change(lambda n, c=c: c(first + direction * n)) for c in curves)  # type: ignore[misc]
        return 2 * max(last, default=0)

    factors = cache(lambda: None if is_costly(body) else factors_in(body, variable.name))

    def infinite(start: int, direction: int, point: Point) -> acb:
        curve, effort = curve_of(evaluator, body, variable, point), evaluator.effort
        if is_sum and direction > 0 and (parts := factors()):
            with suppress(NoValue):
                return enclosed_sum(curve, start, Ratio(parts, lambda x: evaluator.value(x, point)))
        first = start + direction * irregular_start(start, direction, point)
        head = acb(0 if is_sum else 1)
        if first != start:
            with effort.sharper(effort.digits):
                inexact = {
                    name: acb(v) if as_integer(v) is None else v for name, v in point.items()
                }
                ends = sorted((start, first - direction))
                head = acb(finite(ends[0], ends[1], inexact))

        def term(n: Value) -> acb:
            value = curve(first + direction * n)
            return value if is_sum else value.log()

        if not is_sum and 0 in [head, *(curve(fmpq(first + direction * n)) for n in range(50))]:
            return acb(0)
        total = sum_series(
            term,
            effort,
            lambda curve, start, end: integrate(Integrand(curve), start, end, effort),
            costly=bool(body.ops & {"sum", "product", "integral", "limit"}),
        )
        if is_sum:
            return head + total
        return head * (total.exp() if evaluator.is_complex else total.exp().real)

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


def _changes_sign_finitely(part: Node, name: str) -> bool:
    return not part.ops & {"sum", "product", "integral", "limit"} and not any(
        name in node.args[-1].letters
        for node in part.walk()
        if (node.op == "pow" and node.args[0].op != "constant" and node.args[0].op != "number")
        or (node.op == "call" and node.name not in ("log", "root", "exp", "abs", "max", "min"))
    )


def _limit(evaluator: Evaluator, node: Node) -> Program:
    body, variable, target = node.args
    evaluator.program(body)

    # The corners of floor(u) are the zeros of sin(pi u), so their phases count too.
    phases = in_the_variable(phases_of(Node("add", (body, *corners_of(body)))), node)

    def one_sided(point: Point, side: int) -> acb:
        sign = infinity_sign(target)

        def approaching(part: Node) -> Curve:
            curve = curve_of(evaluator, part, variable, point)
            if sign:
                return lambda n: curve(sign * n)
            return lambda n: curve(evaluator.value(target, point) + side / n)

        whole = bool(sign and (variable.name in COUNTING_LETTERS or body.ops & {"sum", "product"}))
        turning = [] if whole else [approaching(phase) for phase in phases]
        return limit_at_infinity(approaching(body), evaluator.effort, whole, turning)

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


def _solution(evaluator: Evaluator, node: Node) -> Program:
    from boarding_sym.evaluation.solving.solutions import compile_solution

    return compile_solution(evaluator, node)


def _extremum(evaluator: Evaluator, node: Node) -> Program:
    from boarding_sym.evaluation.regions.extrema import Extremum  # which needs an evaluator

    evaluator.program(node.args[0])
    letters = sorted(node.letters)
    last: dict[str, Extremum] = {}  # one point is often asked for again, at a higher precision

    def run(point: Point) -> Value:
        own = {name: point[name] for name in letters}
        is_real = all(acb(value).imag.is_zero() for value in own.values())
        if not is_real or evaluator.mode in (Mode.ANALYTIC, Mode.CONTINUED):
            raise Imprecise("an extremum is taken of real values only")
        key = repr(own) if all(isinstance(value, fmpq) for value in own.values()) else ""
        if not key or key not in last:
            evaluator.effort.spend(_EXTREMUM_STEPS)
            last.clear()
            last[key] = Extremum(node, own)
        return last[key].value(ctx.prec)

    return run


_COMPILERS: dict[str, Compiler] = {
    "integral": _integral,
    "sum": _series,
    "product": _series,
    "limit": _limit,
    "at": _at,
    "extremum": _extremum,
    "solution": _solution,
    "derivative": compile_derivative,
}


def _rough_derivative(evaluator: Evaluator, node: Node) -> Program:
    body, variable, order = node.args
    if "antiderivative" in body.ops or order != number(1) or is_costly(body):
        return compile_derivative(evaluator, node)
    step = fmpq(1, 2**50)

    def run(point: Point) -> Value:
        curve, place = curve_of(evaluator, body, variable, point), point[variable.name]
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


def new_evaluator(is_complex: bool = False, **more: Compiler) -> Evaluator:
    return Evaluator(_COMPILERS | more, is_complex)


def screening_evaluator(is_complex: bool) -> Evaluator:
    """Quick and unreliable, for work at one low precision whose results are checked afterwards."""
    compilers = _COMPILERS | {"derivative": _rough_derivative}
    return Evaluator({op: _remembered(compiler) for op, compiler in compilers.items()}, is_complex)
