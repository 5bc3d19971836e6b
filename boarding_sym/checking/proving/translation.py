"""Syntax trees to elements of the field, and statements to restrictions on them."""

from functools import cache

import sympy
from flint import fmpq

from boarding_sym.checking.goals import Goal
from boarding_sym.checking.proving.elementary import Factors
from boarding_sym.checking.proving.field import Impossible, NoValueHere, rational
from boarding_sym.checking.proving.knowledge import Knowledge
from boarding_sym.checking.proving.polynomials import (
    VARIABLES,
    GiveUp,
    Poly,
    Quotient,
    coefficients,
    variables_of,
)
from boarding_sym.checking.proving.signs import ANY, NONNEGATIVE, NONZERO, POSITIVE
from boarding_sym.checking.proving.special import binomial, reciprocal_gamma, rising
from boarding_sym.evaluation.balls import SIGNS_ALLOWED, exact_number
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.symbolic import differentiate, from_sympy, to_sympy
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node, call, constant, number, subtract, symbol

MAX_WRITTEN_OUT = 300
_PARTS = ("re", "im", "conjugate", "abs")


@cache
def _definition(name: str) -> Node:
    return read_formula(FUNCTIONS[name].definition)


@cache
def _is_odd(name: str) -> bool:
    x = symbol("x")
    return FUNCTIONS[name].arity == 1 and to_sympy(call(name, Node("neg", (x,)))) == -to_sympy(
        call(name, x)
    )


def _is_polynomial(node: Node, name: str) -> bool:
    """In the named letter, and in the variable of each finite integral that it holds."""
    if node.op == "integral":
        body, variable, *ends = node.args
        finite = not any(constant("infinity") in end.walk() for end in ends)
        return (
            finite
            and _is_polynomial(body, variable.name)
            and all(_is_polynomial(part, name) for part in (body, *ends))
        )
    if name not in node.letters or node.op == "symbol":
        return True
    if node.op in ("pow", "div"):
        plain = (
            node.args[1].name.isdigit() if node.op == "pow" else name not in node.args[1].letters
        )
        return plain and _is_polynomial(node.args[0], name)
    return node.op in ("add", "mul", "neg") and all(_is_polynomial(arg, name) for arg in node.args)


class Translation(Knowledge):
    """Over the reals, that an expression is defined is itself knowledge: its radicands are >= 0."""

    def begin(self, goal: Goal) -> None:
        self.goal = goal
        self.values: dict[Node, Quotient] = {}
        self._truths: dict[Node, bool] = {}
        self._options: dict[Node, int] = {}
        self._kernels: list[tuple[str, list[Quotient], Quotient]] = []
        self._integers, self._complex = goal.letters_in("N", "Z"), goal.letters_in("C")
        self._splits_parts = any(n.op == "call" and n.name in _PARTS for n in goal.target.walk())

    def assume(self, statement: Node, truth: bool = True) -> None:
        if statement.op == "not":
            self.assume(statement.args[0], not truth)
        elif statement.op == ("and" if truth else "or"):
            for part in statement.args:
                self.assume(part, truth)
        elif statement.op in ("and", "or"):
            if not statement.args:
                raise Impossible
            self.assume(statement.args[self._option(statement)], truth)
        elif statement.op == "relation":
            allowed = frozenset(SIGNS_ALLOWED.get(statement.name, {0}))
            self.restrict(
                self.value(subtract(*statement.args)), allowed if truth else ANY - allowed
            )
        elif statement.op == "member" and statement.name in ("N", "Z"):
            value = self.value(statement.args[0])
            if statement.name == "N" and truth:
                self.restrict(value, NONNEGATIVE)
            elif not truth and self.is_whole(value):
                self.restrict(value, ANY - NONNEGATIVE if statement.name == "N" else frozenset())

    def _option(self, statement: Node) -> int:
        """The same part each time that a branch reads the statement again."""
        if statement not in self._options:
            self._options[statement] = self.choose(len(statement.args))
        return self._options[statement]

    def value(self, node: Node) -> Quotient:
        if node not in self.values:
            self.values[node] = self._translate(node)
        return self.values[node]

    def _translate(self, node: Node) -> Quotient:
        match node.op:
            case "number":
                return rational(exact_number(node.name))
            case "symbol":
                return self._letter(node.name)
            case "constant" if node.name != "infinity":
                return (
                    self.unit.value
                    if node.name == "i"
                    else self.exp(rational(1))
                    if node.name == "e"
                    else self.constant(node.name)
                )
            case "add":
                return self.add(*map(self.value, node.args))
            case "mul":
                return self.multiply(*map(self.value, node.args))
            case "neg":
                return self.multiply(rational(-1), self.value(node.args[0]))
            case "div":
                return self.multiply(
                    self.value(node.args[0]), self.inverse(self.value(node.args[1]))
                )
            case "pow":
                return self._power(node.args[0], self.value(node.args[1]), not node.args[1].letters)
            case "call":
                return self._call(node)
            case "apply":
                return self._kernel(f"unknown {node.name}", node.args)
            case "cases":
                return self._cases(node)
            case "derivative":
                return self._derivative(node)
            case "at":
                return self._at(node)
            case "integral" if _is_polynomial(node, ""):
                return self._polynomial_integral(node)
            case "sum" | "product":
                return self._series(node)
        return self._opaque(node)

    def inverse(self, value: Quotient) -> Quotient:
        inverse = self.power(value, -1)
        self.restrict(value, NONZERO)
        return inverse

    def _opaque(self, node: Node) -> Quotient:
        if node.op in ("constant", "antiderivative", "truncated"):
            raise GiveUp
        inputs = frozenset().union(
            *(self.inputs_of(self._letter(name)) for name in sorted(node.letters))
        )
        return (
            self.find(node)
            or self.create(node, "opaque", is_real=not self.goal.is_complex, inputs=inputs)
        ).value

    def _letter(self, name: str, part: str = "") -> Quotient:
        is_complex = name in self._complex and not part
        if is_complex and self._splits_parts:
            return self.add(
                self._letter(name, "re"), self.multiply(self.unit.value, self._letter(name, "im"))
            )
        key = ("symbol", name, part)
        letter = self.find(key) or self.create(
            key, "letter", is_real=not is_complex, is_whole=name in self._integers
        )
        power = self.hints.get(key, 1)
        if power > 1:  # the generator is a root of a letter that is known not to be negative
            letter.is_whole = False
            self.record(letter.poly, NONNEGATIVE)
        return self.power(self.solutions.get(letter.index, letter.value), power)

    def _factors(self, node: Node) -> tuple[fmpq, Factors]:
        """Factor by factor, since multiplying out can hide a square behind a relation."""
        if (
            node.op == "pow"
            and node.args[1].op == "number"
            and node.args[1].name.isdigit()
            and len(node.args[1].name) < 3
        ):
            parts = [(node.args[0], int(node.args[1].name))]
        elif node.op in ("mul", "div"):
            parts = [
                (arg, -1 if node.op == "div" and index else 1)
                for index, arg in enumerate(node.args)
            ]
        else:
            return self.factored(self.value(node))
        self.value(node)
        scale, merged = fmpq(1), dict[str, tuple[Poly, int]]()
        for part, times in parts:
            part_scale, factors = self._factors(part)
            scale *= part_scale**times
            for factor, power in factors:
                merged[str(factor)] = (
                    factor,
                    merged.get(str(factor), (factor, 0))[1] + power * times,
                )
        return scale, [pair for pair in merged.values() if pair[1]]

    def _power(self, base: Node, exponent: Quotient, odd_roots: bool) -> Quotient:
        if base == constant("e"):
            return self.exp(exponent)
        value, ratio = self.value(base), exponent.rational()
        if ratio is not None and ratio.q == 1:
            return self.power(value if ratio >= 0 else self.inverse(value), abs(int(ratio.p)))
        if not self.is_real(value):
            if 0 in self.signs(value) and self.choose(2):
                self.restrict(value, frozenset({0}))
                return self._power_of_zero(exponent)
            self.restrict(value, NONZERO)
            return self.exp(self.multiply(exponent, self._kernel("complex log", [base])))
        if ratio is not None and not self.goal.is_complex and ratio.q % 2 == 0:
            self.restrict(value, NONNEGATIVE if ratio > 0 else POSITIVE)
            return self.root(*self._factors(base), ratio)
        if ratio is not None and -1 not in self.signs(value):
            return self.root(*self._factors(base), ratio)
        sign = self.strict_sign(value)
        if sign == 0:
            return self._power_of_zero(exponent)
        size = self.exp(self.multiply(exponent, self.log(*self._factors(base))))
        if sign > 0:
            return size
        if odd_roots and not self.goal.is_complex:
            if ratio is None:
                raise GiveUp
            return self.multiply(rational(-1 if ratio.p % 2 else 1), size)
        return self.multiply(
            size, self.exp(self.multiply(self.unit.value, self.constant("pi"), exponent))
        )

    def _power_of_zero(self, exponent: Quotient) -> Quotient:
        if not self.is_real(exponent):
            raise GiveUp
        sign = self.strict_sign(exponent)
        if sign < 0:
            raise NoValueHere
        return rational(1 - sign)

    def _call(self, node: Node) -> Quotient:
        name, first = node.name, node.args[0]
        if FUNCTIONS[name].definition:
            return self.value(_definition(name).substitute({"a": first, "x": node.args[-1]}))
        value = self.value(first)
        match name:
            case "exp":
                return self.exp(value)
            case "root":
                return self._power(first, self.inverse(self.value(node.args[1])), True)
            case "log":
                if not self.goal.is_complex:
                    self.restrict(value, POSITIVE)
                if self.is_real(value) and (
                    not self.goal.is_complex or -1 not in self.signs(value)
                ):
                    return self.log(*self._factors(first))
                if self.is_real(value) and 1 not in self.signs(value):
                    return self.add(
                        self.log(*self._factors(first)),
                        self.multiply(self.unit.value, self.constant("pi")),
                    )
                return self._kernel("complex log", [first])
            case "cos" | "sin":
                return self.cos_sin(value)[name == "sin"]
            case "abs" if self.is_real(value):
                return self.absolute(*self._factors(first))
            case "sign" if self.is_real(value):
                return rational(self.strict_sign(value))
            case "floor" | "ceiling" if self.is_whole(value):
                return value
            case "gamma":
                return self.inverse(reciprocal_gamma(self, value))
            case "binomial" | "rising":
                return (binomial if name == "binomial" else rising)(
                    self, value, self.value(node.args[1])
                )
            case _ if name in _PARTS:
                return self._part(name, value)
        return self._special_value(node) or self._kernel(name, node.args)

    def _part(self, name: str, value: Quotient) -> Quotient:
        real, imaginary = (
            Quotient(part, value.bottom)
            for part in [*coefficients(value.top, self.unit.index), VARIABLES[0] * 0][:2]
        )
        if not (self.is_real(real) and self.is_real(imaginary)):
            raise GiveUp
        if name == "abs":
            return self.root(
                *self.factored(self.add(self.power(real, 2), self.power(imaginary, 2))), fmpq(1, 2)
            )
        conjugate = self.subtract(real, self.multiply(self.unit.value, imaginary))
        return self.add({"re": real, "im": imaginary, "conjugate": conjugate}[name])

    def _special_value(self, node: Node) -> Quotient | None:
        """Values such as zeta(2) and arcsin(1/2), which SymPy knows."""
        ratios = [self.value(arg).rational() for arg in node.args]
        if any(ratio is None and arg.letters for ratio, arg in zip(ratios, node.args, strict=True)):
            return None
        if any(ratio is not None and ratio.height_bits() > 9 for ratio in ratios):
            return None
        plain = node.with_args(
            *(
                arg if r is None else from_sympy(sympy.Rational(int(r.p), int(r.q)))
                for r, arg in zip(ratios, node.args, strict=True)
            )
        )
        value = from_sympy(to_sympy(plain, None, self.goal.is_complex))
        return (
            None
            if "call" in value.ops
            and any(n.name not in ("root", "log") for n in value.walk() if n.op == "call")
            else self.value(value)
        )

    def exact_turn(self, half_turns: fmpq) -> Quotient | None:
        if 120 % half_turns.q:
            return None
        angle = sympy.pi * sympy.Rational(int(half_turns.p), int(half_turns.q))
        value = sympy.cos(angle) + sympy.I * sympy.sin(angle)
        return None if value.has(sympy.cos, sympy.sin) else self.value(from_sympy(value))

    def _kernel(self, name: str, args: tuple[Node, ...] | list[Node]) -> Quotient:
        """A function about which nothing is used but that equal arguments give equal values."""
        values = [self.value(arg) for arg in args]
        for known_name, known, result in self._kernels:
            if known_name == name and len(known) == len(values):
                if all(
                    self.is_zero(self.subtract(a, b).top)
                    for a, b in zip(known, values, strict=True)
                ):
                    return result
                if (
                    name in FUNCTIONS
                    and _is_odd(name)
                    and self.add(known[0], values[0]).top.is_zero()
                ):
                    return self.multiply(rational(-1), result)
        if name == "asin" and not self.goal.is_complex:
            self.restrict(self.subtract(rational(1), self.power(values[0], 2)), NONNEGATIVE)
        is_real = not self.goal.is_complex or (name in ("atan", "erf") and self.is_real(values[0]))
        inputs = frozenset().union(*map(self.inputs_of, values))
        kernel = self.create(
            (name, len(self.generators)), name, values[0], is_real=is_real, inputs=inputs
        )
        self._kernels.append((name, values, kernel.value))
        return kernel.value

    def _cases(self, node: Node) -> Quotient:
        for piece, condition in zip(node.args[::2], node.args[1::2], strict=True):
            if condition not in self._truths:
                self._truths[condition] = not self.choose(2)
            self.assume(condition, self._truths[condition])
            if self._truths[condition]:
                return self.value(piece)
        raise NoValueHere

    def _derivative(self, node: Node) -> Quotient:
        body, variable, order = node.args
        times = self.value(order).rational()
        if times is None or times.q != 1 or not 0 <= times <= 30:
            raise GiveUp
        derived = differentiate(body, variable.name, int(times.p), self.goal.is_complex)
        if derived.op == "derivative":
            return self._unknown_rate(derived, derived.args[1])
        return self.value(derived)

    def _unknown_rate(self, node: Node, point: Node) -> Quotient:
        """A derivative of an unknown function at a point, whatever its variable is called."""
        variable = node.args[1]
        nameless = node.rewrite(lambda part: symbol("") if part == variable else part)
        others = map(symbol, sorted(node.letters - {variable.name}))
        return self._kernel(f"{nameless.op} {nameless.args}", [point, *others])

    def _at(self, node: Node) -> Quotient:
        body, variable, point = node.args
        if body.op == "derivative" and body.args[2].op == "number":
            body = differentiate(
                body.args[0], body.args[1].name, int(body.args[2].name), self.goal.is_complex
            )
        placed = body.substitute({variable.name: point})
        if placed.op == "at" and placed.args[0].op in ("derivative", "antiderivative"):
            return self._unknown_rate(placed.args[0], placed.args[2])
        try:
            return self.value(placed)
        except Impossible:  # a bracket is evaluated by its limit where its content is undefined
            raise GiveUp from None

    def _polynomial_integral(self, node: Node) -> Quotient:
        body, variable, lower, upper = node.args
        dummy = symbol(f"{variable.name} bound")
        integrand = self.value(body.substitute({variable.name: dummy}))
        (index,) = variables_of(self.value(dummy).top)
        ends = self.value(lower), self.value(upper)
        terms = []
        for power, part in enumerate(coefficients(integrand.top, index), 1):
            rise = self.subtract(self.power(ends[1], power), self.power(ends[0], power))
            terms.append(self.multiply(self.quotient(part, integrand.bottom * power), rise))
        return self.add(*terms)

    def _series(self, node: Node) -> Quotient:
        body, variable, *ends = node.args
        first, last = (
            None if constant("infinity") in end.walk() else self.value(end).rational()
            for end in ends
        )
        if (
            first is None
            or last is None
            or not (first.q == last.q == 1 and -1 <= last - first < MAX_WRITTEN_OUT)
        ):
            return self._opaque(node)
        terms = [
            self.value(body.substitute({variable.name: number(n)}))
            for n in range(int(first.p), int(last.p) + 1)
        ]
        return self.add(*terms) if node.op == "sum" else self.multiply(*terms)
