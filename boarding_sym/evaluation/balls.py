"""Syntax trees to exact rationals or balls that hold their value at a point."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from math import inf

from flint import acb, arb, ctx, fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation import operations
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.functions.advice import advice_on
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.reuse import reusing
from boarding_sym.evaluation.values import (
    SPILL,
    Diverges,
    Effort,
    Imprecise,
    Point,
    Undefined,
    UnknownFunction,
    Unsupported,
    Value,
    as_integer,
    sign_of,
    spills_so_far,
)
from boarding_sym.evaluation.work import ELEMENTARY, work_of
from boarding_sym.tree import Node, constant, number

Program = Callable[[Point], Value]
Compiler = Callable[["Evaluator", Node], Program]

_LEAVES = frozenset({"symbol", "number", "truncated", "enclosure", "constant"})
_OPERATIONS = frozenset({"add", "mul", "neg", "div", "pow", "call", "apply", "cases"})
_PLAIN = (_LEAVES | _OPERATIONS) - {"apply", "cases"}
_REAL = Mode.REAL
_MOST_ENTRIES = 2000
SIGNS_ALLOWED = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


@lru_cache(maxsize=1024)
def exact_number(digits: str) -> fmpq:
    value = Fraction(digits)
    return fmpq(value.numerator, value.denominator)


def infinity_sign(node: Node) -> int:
    if node.op == "neg":
        return -infinity_sign(node.args[0])
    return int(node.op == "constant" and node.name == "infinity")


class Evaluator:
    """Evaluates at flint's current precision, compiling each tree once.

    ``calculus`` has the compilers of integrals, sums, limits and derivatives.
    """

    def __init__(self, calculus: dict[str, Compiler], is_complex: bool = False) -> None:
        self.is_complex = is_complex
        self.mode = Mode.COMPLEX if is_complex else Mode.REAL
        self.effort = Effort()
        self._calculus = calculus
        self._programs: dict[Node, Program] = {}
        self._special: set[Node] = set()  # the compiled trees that call a special function
        # By identity, as equal trees are slow to compare. An entry keeps its tree alive.
        self._entries: dict[int, tuple[Node, Program, Callable[[], int]]] = {}

    def value(self, node: Node, point: Point) -> Value:
        _, program, work = self._entries.get(id(node)) or self._enter(node)
        spend(work())
        spills = spills_so_far()
        value = program(point)
        if spills_so_far() != spills:
            self.effort.used.add(SPILL)
        if isinstance(value, acb) and not value.is_finite():
            raise Imprecise("a value is infinite or could not be enclosed")
        return value

    def work(self, node: Node) -> int:
        """What one run of the tree's program is to spend, at the current precision."""
        return (self._entries.get(id(node)) or self._enter(node))[2]()

    def _enter(self, node: Node) -> tuple[Node, Program, Callable[[], int]]:
        if len(self._entries) > _MOST_ENTRIES:
            self._entries.clear()
        entry = self._entries[id(node)] = node, self.program(node), work_of(node)
        return entry

    def truth(self, statement: Node, point: Point) -> bool | None:
        """Whether a condition holds; None if the balls do not tell."""
        if statement.op == "relation":
            require_plain_relation(statement.name)
            left, right = statement.args
            may_be_infinite = "constant" in statement.ops
            if may_be_infinite and (infinite := infinity_sign(left) - infinity_sign(right)):
                return (1 if infinite > 0 else -1) in SIGNS_ALLOWED.get(statement.name, {0})
            difference = self.value(left, point) - self.value(right, point)
            return compare(fmpq(0) if left == right else difference, statement.name)
        if statement.op == "member":
            return _is_member(self.value(statement.args[0], point), statement.name)
        if statement.op == "not":
            inner = self.truth(statement.args[0], point)
            return None if inner is None else not inner
        if statement.op not in ("and", "or"):
            raise Unsupported("a step cannot serve as a condition")
        decisive = statement.op == "or"
        answer: bool | None = not decisive
        for part in statement.args:
            holds = self.truth(part, point)
            if holds is decisive:
                return decisive
            answer = None if holds is None else answer
        return answer

    def program(self, node: Node) -> Program:
        program = self._programs.get(node)
        if program is None:
            program = self._compile(node)
            if self._is_worth_reusing(node):
                program = reusing(program, node.letters, self)
            self._programs[node] = program
        return program

    def _is_worth_reusing(self, node: Node) -> bool:
        """Only a formula that spends no work of its own, and makes no estimate, may be reused."""
        is_special = node.op == "call" and node.name not in ELEMENTARY
        if is_special or (self._special and not self._special.isdisjoint(node.args)):
            self._special.add(node)
            return False
        is_slow = node.op in ("call", "pow") or bool(node.args and not node.letters)
        return is_slow and node.ops <= _PLAIN and len(node.letters) <= 2

    def _compile(self, node: Node) -> Program:
        if node.op in self._calculus:
            return self._calculus[node.op](self, node)
        if node.op in _LEAVES:
            return _leaf(node)
        if node.op not in _OPERATIONS:
            raise Unsupported(f"this {node.op} has no single value")
        if node.op == "cases":
            return self._cases(node)
        if node.op == "pow":
            return self._power(node.args[0], node.args[1])
        if node.op == "call" and node.name == "root":
            return self._power(
                node.args[0], Node("div", (Node("number", name="1"), node.args[1])), True
            )
        parts = [self.program(arg) for arg in node.args]
        first, second = parts[0], parts[-1]
        match node.op:
            case "add" if len(parts) == 2 and node.args[1].op == "neg":
                second = self.program(node.args[1].args[0])
                return lambda point: first(point) - second(point)
            case "add" if len(parts) == 2:
                return lambda point: first(point) + second(point)
            case "mul" if len(parts) == 2:
                return lambda point: first(point) * second(point)
            case "add" if len(parts) == 3:
                middle = parts[1]
                return lambda point: first(point) + middle(point) + second(point)
            case "mul" if len(parts) == 3:
                middle = parts[1]
                return lambda point: first(point) * middle(point) * second(point)
            case "add" | "mul":
                combine = operator.add if node.op == "add" else operator.mul
                return lambda point: reduce(combine, [part(point) for part in parts])
            case "neg":
                return lambda point: -first(point)
            case "div":
                return lambda point: operations.divide(first(point), second(point))
            case "call":
                return self._call(node.name, parts)
        raise UnknownFunction(f"unknown function {node.name.rstrip('_')}", advice_on(node))

    def _call(self, name: str, parts: list[Program]) -> Program:
        if name not in FUNCTIONS:
            raise Unsupported(f"the function {name} cannot be evaluated")
        function = FUNCTIONS[name]

        def applied(point: Point) -> Value:
            values = [part(point) for part in parts]
            is_real = not self.is_complex
            return operations.apply(function, values, self.mode, is_real, self.effort.used)

        ball, argument = function.ball, parts[0]
        if (
            name not in ELEMENTARY
            or not ball
            or len(parts) > 1
            or function.exact
            or function.domain
        ):
            return applied

        def mostly_real(point: Point) -> Value:
            """Most values pass every test of ``apply``, which takes longer than they do."""
            given = argument(point)
            if (
                self.mode is _REAL
                and (value := ball(acb(given))).is_finite()
                and value.imag.is_zero()
            ):
                return value
            return operations.apply(
                function, [given], self.mode, not self.is_complex, self.effort.used
            )

        return mostly_real

    def _power(self, base: Node, exponent: Node, radical: bool = False) -> Program:
        raised = self.program(exponent)
        if base == constant("e"):
            return lambda point: acb(raised(point)).exp()
        lowered = self.program(base)
        odd_root = not self.is_complex and (radical or not exponent.letters)
        if radical and exponent.args[1] == number(2):
            return lambda point: operations.square_root(lowered(point), self.mode)
        if exponent == number(2):
            return lambda point: operations.square(lowered(point))
        return lambda point: operations.power(lowered(point), raised(point), odd_root, self.mode)

    def _cases(self, node: Node) -> Program:
        pieces = list(zip(map(self.program, node.args[::2]), node.args[1::2], strict=True))

        def first_that_applies(point: Point) -> Value:
            for piece, condition in pieces:
                applies = self.truth(condition, point)
                if applies is None:
                    raise Imprecise("the point is on the border between two cases")
                if applies:
                    return piece(point)
            raise Undefined("no case applies")

        return first_that_applies

    def bound(self, node: Node, point: Point, bits: int = 0) -> Value | float:
        """A limit of integration or summation, which may be infinite."""
        if sign := infinity_sign(node):
            return sign * inf
        with ctx.workprec(max(ctx.prec, bits)):
            return self.value(node, point)


def _leaf(node: Node) -> Program:
    if node.op == "symbol":
        return operator.itemgetter(node.name)
    if node.op == "number":
        exact = exact_number(node.name)
        return lambda point: exact
    if node.op == "truncated":
        digits, last_place = (
            exact_number(node.name),
            fmpq(1, 10 ** len(node.name.partition(".")[2])),
        )
        return lambda point: acb(arb(digits, arb(last_place).upper()))
    if node.op == "enclosure":
        return lambda point: acb(arb(node.name))
    if node.name == "infinity":

        def infinite(point: Point) -> Value:
            raise Diverges(1)

        return infinite
    if node.name not in operations.CONSTANTS:
        raise Unsupported(f"the constant {node.name} has no value")
    return lambda point: acb(operations.CONSTANTS[node.name]())


def require_plain_relation(name: str) -> None:
    if name not in SIGNS_ALLOWED and name not in ("define", "approx"):
        raise Unsupported(f"the relation {name} does not compare two numbers")


def compare(difference: Value, relation: str) -> bool | None:
    require_plain_relation(relation)
    if relation in ("=", "!=", "define", "approx"):
        equal = True if difference == 0 else None if acb(difference).contains(0) else False
        return None if equal is None else equal != (relation == "!=")
    sign = sign_of(difference)
    return None if sign is None else sign in SIGNS_ALLOWED[relation]


def _is_member(value: Value, name: str) -> bool | None:
    if name not in ("N", "Z", "Q", "R", "C"):
        raise Unsupported(f"membership of {name} cannot be tested")
    if name == "C":
        return True
    ball = acb(value)
    if not ball.imag.is_zero():
        return None if ball.imag.contains(0) else False
    if name in ("R", "Q"):
        return True if name == "R" or isinstance(value, fmpq) else None
    whole = as_integer(value)
    if whole is None:
        return None if isinstance(value, acb) and value.contains_integer() else False
    return name == "Z" or whole >= 0
