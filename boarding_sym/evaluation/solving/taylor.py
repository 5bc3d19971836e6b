"""The Taylor coefficients of the solution of y' = f(t, y), each from those before it.

A function enters through its value and its entry's derivative: w = g(u) has w' = g'(u) u'. It has
no value unless it is analytic on the balls that it is given.
"""

from collections.abc import Callable, Sequence
from operator import mul

from flint import acb, arb, arb_mat

from boarding_sym.evaluation import operations
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.solving.boxes import analytic_call
from boarding_sym.evaluation.solving.problems import VARIABLE, slot_name
from boarding_sym.evaluation.values import NoValue, Undefined, Unsupported, Value, as_integer
from boarding_sym.tree import Node, call, constant, number, symbol

_ENDLESS = 10**9
_LARGEST_POWER = 1000
_ZERO, _ONE = arb(0), arb(1)
_ARGUMENT = "#u"


class _Series:
    """``rule`` gives a coefficient, and may ask for earlier ones. From ``length`` on all are 0."""

    def __init__(self, rule: Callable[[int], arb], length: int) -> None:
        self.rule, self.length = rule, length
        self.terms: list[arb] = []

    def upto(self, k: int) -> list[arb]:
        terms = self.terms
        while (known := len(terms)) <= k:
            terms.append(self.rule(known) if known < self.length else _ZERO)
        return terms


class Taylor:
    """``fixed`` gives the value of a part that depends on neither the time nor the state."""

    def __init__(self, slopes: Sequence[Node], fixed: Callable[[Node], Value]) -> None:
        self._fixed = fixed
        self._all: list[_Series] = []
        self._time, self._state = _ZERO, [_ZERO] * len(slopes)
        self._curve: Sequence[list[arb]] = ()
        names = [slot_name(index) for index in range(len(slopes))]
        self._letters = frozenset({VARIABLE, *names})
        self._known = {symbol(VARIABLE): self._new(lambda k: _ONE if k else self._time, 2)}
        self._functions = [self._function(index) for index in range(len(slopes))]
        self._known |= zip(map(symbol, names), self._functions, strict=True)
        self._slopes = [self._series(slope) for slope in slopes]
        self._jacobian = [self._series(differentiate(f, name)) for f in slopes for name in names]

    def start_at(self, time: arb, state: Sequence[arb]) -> None:
        self._time, self._state, self._curve = time, list(state), ()
        self.forget_from(0)

    def follow(self, time: arb, curve: Sequence[list[arb]]) -> None:
        """Take the functions to have these coefficients and then zeros, solution or not."""
        self._time, self._curve = time, curve
        self.forget_from(0)

    def forget_from(self, degree: int) -> None:
        for series in self._all:
            del series.terms[degree:]

    def slopes(self, degree: int) -> list[arb]:
        """That coefficient of each right side."""
        return [slope.upto(degree)[degree] for slope in self._slopes]

    def jacobian(self, degree: int = 0) -> arb_mat:
        size = len(self._functions)
        return arb_mat(size, size, [entry.upto(degree)[degree] for entry in self._jacobian])

    def is_analytic(self) -> bool:
        """Whether every part that has been evaluated since the start had a value."""
        return all(series.terms[0].is_finite() for series in self._all if series.terms)

    def coefficients(self, order: int) -> list[list[arb]]:
        """For each function, those of degrees 0 to ``order``."""
        for k in range(order + 1):
            for function in self._functions:
                function.upto(k)
        return [function.terms[: order + 1] for function in self._functions]

    def sensitivities(self, order: int) -> list[arb_mat]:
        """The coefficients of the matrix of derivatives of the solution by its starting state."""
        size = len(self._functions)
        length = min(order, max(entry.length for entry in self._jacobian))
        jacobians = [self.jacobian(k) for k in range(length)]
        found = [identity(size)]
        for k in range(order):
            found.append(sum(map(mul, jacobians, found[::-1]), arb_mat(size, size)) / (k + 1))
        return found

    def _new(self, rule: Callable[[int], arb], length: int = _ENDLESS) -> _Series:
        self._all.append(series := _Series(rule, length))
        return series

    def _function(self, index: int) -> _Series:
        def rule(k: int) -> arb:
            if self._curve:
                return self._curve[index][k] if k < len(self._curve[index]) else _ZERO
            return self._slopes[index].upto(k - 1)[k - 1] / k if k else self._state[index]

        return self._new(rule)

    def _varies(self, node: Node) -> bool:
        return not self._letters.isdisjoint(node.letters)

    def _series(self, node: Node) -> _Series:
        if node not in self._known:
            self._known[node] = self._varying(node) if self._varies(node) else self._constant(node)
        return self._known[node]

    def _constant(self, node: Node) -> _Series:
        value = acb(self._fixed(node))
        if not value.imag.is_zero():
            raise Undefined(operations.NOT_REAL)
        return self._new(lambda k: value.real, 1)

    def _varying(self, node: Node) -> _Series:
        match node.op:
            case "add":
                parts = [self._series(arg) for arg in node.args]
                length = max(part.length for part in parts)
                return self._new(lambda k: sum([part.upto(k)[k] for part in parts], _ZERO), length)
            case "neg":
                inner = self._series(node.args[0])
                return self._new(lambda k: -inner.upto(k)[k], inner.length)
            case "mul":
                *others, last = node.args
                rest = others[0] if len(others) == 1 else Node("mul", tuple(others))
                return self._product(self._series(rest), self._series(last))
            case "div":
                return self._quotient(*map(self._series, node.args))
            case "pow":
                return self._power(node, node.args[0], node.args[1])
            case "call" if node.name == "root":
                return self._power(node, node.args[0], Node("div", (number(1), node.args[1])))
            case "call":
                return self._call(node)
            case "at" if "derivative" not in (body := _worked_out(node.args[0])).ops:
                return self._series(body.substitute({node.args[1].name: node.args[2]}))
        kind = {"at": "derivative", "cases": "formula with cases"}.get(node.op, node.op)
        if node.op == "apply":
            raise Unsupported(f"unknown function {node.name.rstrip('_')}")
        raise Unsupported(f"a differential equation cannot be solved with this {kind} in it")

    def _product(self, left: _Series, right: _Series) -> _Series:
        short, long = (left, right) if left.length < right.length else (right, left)
        length = short.length

        def rule(k: int) -> arb:
            return sum(map(mul, short.upto(k)[:length], long.upto(k)[k::-1]), _ZERO)

        def scaled(k: int) -> arb:
            return short.upto(0)[0] * long.upto(k)[k]

        def squared(k: int) -> arb:
            terms = long.upto(k)
            half = sum(map(mul, terms[: (k + 1) // 2], terms[k::-1]), _ZERO)
            return half + half if k % 2 else half + half + terms[k // 2] * terms[k // 2]

        chosen = scaled if length == 1 else squared if left is right else rule
        return self._new(chosen, min(length + long.length - 1, _ENDLESS))

    def _quotient(self, top: _Series, bottom: _Series) -> _Series:
        def rule(k: int) -> arb:
            below = bottom.upto(k)
            known = sum(map(mul, below[1 : bottom.length], reversed(quotient.terms)), _ZERO)
            return (top.upto(k)[k] - known) / below[0]

        quotient = self._new(rule, top.length if bottom.length == 1 else _ENDLESS)
        return quotient

    def _power(self, node: Node, base: Node, exponent: Node) -> _Series:
        if base == constant("e"):
            return self._series(call("exp", exponent))
        if self._varies(exponent):
            return self._series(call("exp", Node("mul", (exponent, call("log", base)))))
        power = self._fixed(exponent)
        whole = as_integer(power)
        if whole is not None and abs(whole) <= _LARGEST_POWER:
            return self._series(_by_squaring(base, whole))
        inner, is_odd_root = self._series(base), node.op == "call" or not exponent.letters
        return self._chained(
            lambda: operations.power(acb(inner.upto(0)[0]), power, is_odd_root, Mode.ANALYTIC),
            lambda: [(Node("div", (Node("mul", (exponent, node)), base)), base)],
        )

    def _call(self, node: Node) -> _Series:
        parts = [self._series(a) if self._varies(a) else self._fixed(a) for a in node.args]

        def value() -> Value:
            given = [acb(p.upto(0)[0]) if isinstance(p, _Series) else p for p in parts]
            return analytic_call(node.name, given, is_real=True)

        def partials() -> list[tuple[Node, Node]]:
            moving = [place for place, arg in enumerate(node.args) if self._varies(arg)]
            return [(_partial(node, place), node.args[place]) for place in moving]

        return self._chained(value, partials)

    def _chained(
        self, value: Callable[[], Value], partials: Callable[[], list[tuple[Node, Node]]]
    ) -> _Series:
        """The derivatives are read only when needed: those of J_0 bring in ever more orders."""
        rates: list[_Series] = []

        def rule(k: int) -> arb:
            if not k:
                return _real(value)
            if not rates:
                for outer, inner in partials():
                    rates.append(self._product(self._series(outer), self._rate(inner)))
            return sum([rate.upto(k - 1)[k - 1] for rate in rates], _ZERO) / k

        return self._new(rule)

    def _rate(self, node: Node) -> _Series:
        inner = self._series(node)
        return self._new(lambda k: inner.upto(k + 1)[k + 1] * (k + 1), max(inner.length - 1, 1))


def identity(size: int) -> arb_mat:
    return arb_mat([[int(row == column) for column in range(size)] for row in range(size)])


def _real(value: Callable[[], Value]) -> arb:
    try:
        found = acb(value())
    except NoValue:
        return arb.nan()
    return found.real if found.is_finite() and found.imag.contains(0) else arb.nan()


def _by_squaring(base: Node, power: int) -> Node:
    if power <= 0:
        return Node("div", (number(1), _by_squaring(base, -power))) if power else number(1)
    if power == 1:
        return base
    half = _by_squaring(base, power // 2)
    return Node("mul", (half, half, base) if power % 2 else (half, half))


def _partial(node: Node, place: int) -> Node:
    args = [symbol(_ARGUMENT) if index == place else a for index, a in enumerate(node.args)]
    slope = differentiate(node.with_args(*args), _ARGUMENT)
    if "derivative" in slope.ops:
        raise Unsupported(f"a differential equation needs the derivatives of {node.name}")
    return slope.substitute({_ARGUMENT: node.args[place]})


def _worked_out(node: Node) -> Node:
    if node.op == "derivative" and node.args[2].name.isdigit():
        return differentiate(node.args[0], node.args[1].name, int(node.args[2].name))
    return node
