"""Syntax trees to elements of the field, and statements to restrictions on them."""

from flint import fmpq

from boarding_sym.evaluation.balls import SIGNS_ALLOWED, exact_number, require_plain_relation
from boarding_sym.evaluation.functions import FUNCTIONS, elementary
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.evaluation.singularities import has_jumps
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, constant, number, subtract
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving import calculus, powers, special
from boarding_sym.verifying.proving.field import Impossible, NoValueHere, rational
from boarding_sym.verifying.proving.kernels import Kernels
from boarding_sym.verifying.proving.polynomials import GiveUp, Quotient
from boarding_sym.verifying.proving.signs import ANY, NEGATIVE, NONNEGATIVE
from boarding_sym.verifying.proving.trace import Why

_PARTS = ("re", "im", "conjugate", "abs")
_NATIVE = ("gamma", "rgamma", "binomial", "rising")
# Their formulas have a value, and a real one, exactly where they do.
_ELEMENTARY = frozenset(function.name for function in elementary.ENTRIES)
# The cosine of pi/q, squared.
_SIMPLE_TURNS = {2: fmpq(0), 3: fmpq(1, 4), 4: fmpq(1, 2), 6: fmpq(3, 4)}


def tolerates_gaps(goal: Goal) -> bool:
    """Whether the goal holds at a point if it holds all around it."""
    inner = (node for side in goal.target.args for node in side.walk())
    conditions = (node for condition in goal.domain for node in condition.walk())
    return (
        goal.target.op == "relation"
        and goal.target.name in ("=", "define", "<=", ">=")
        and not has_jumps(goal.target)
        and not any(node.op == "relation" and node.name in ("=", "!=") for node in inner)
        and not any(node.op == "relation" and node.name == "=" for node in conditions)
    )


def _has_branch(node: Node) -> bool:
    if node.op == "pow":
        return node.args[0] != constant("e") and node.args[1].op != "number"
    has_cuts = node.op == "call" and (node.name == "root" or bool(FUNCTIONS[node.name].cuts))
    return has_cuts or node == constant("i")


class Translation(Kernels):
    """Over the reals, that an expression is defined is itself knowledge: its radicands are >= 0."""

    def begin(self, goal: Goal) -> None:
        self.is_complex, self.tolerates_gaps = goal.is_complex, tolerates_gaps(goal)
        self.values: dict[Node, Quotient] = {}
        self._picks: dict[tuple[str, Node], int] = {}
        self._integers, self._complex_letters = goal.letters_in("N", "Z"), goal.letters_in("C")
        self._splits_parts = any(n.op == "call" and n.name in _PARTS for n in goal.target.walk())

    def assume(self, statement: Node, truth: bool = True, why: Why = Why.GIVEN) -> None:
        if statement.op == "not":
            self.assume(statement.args[0], not truth, why)
        elif statement.op == ("and" if truth else "or"):
            for part in statement.args:
                self.assume(part, truth, why)
        elif statement.op in ("and", "or"):
            if not statement.args:
                raise Impossible
            options = [part if truth else Node("not", (part,)) for part in statement.args]
            self.assume(statement.args[self._pick("part", statement, options)], truth, why)
        elif statement.op == "relation":
            require_plain_relation(statement.name)
            allowed = frozenset(SIGNS_ALLOWED.get(statement.name, {0}))
            difference = self.value(subtract(*statement.args))
            self.restrict(difference, allowed if truth else ANY - allowed, why)
        elif statement.op == "member" and statement.name in ("N", "Z"):
            value = self.value(statement.args[0])
            if statement.name == "N" and truth:
                self.restrict(value, NONNEGATIVE, why)
            elif not truth and self.is_whole(value):
                self.restrict(value, NEGATIVE if statement.name == "N" else frozenset(), why)

    def _pick(self, question: str, statement: Node, options: list[Node]) -> int:
        """The same option each time that a branch reads the statement again."""
        if (question, statement) not in self._picks:
            self._picks[question, statement] = self.choose(options)
        return self._picks[question, statement]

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
            case "constant":
                return self._constant(node.name)
            case "add":
                return self.add(*map(self.value, node.args))
            case "mul":
                return self.multiply(*map(self.value, node.args))
            case "neg":
                return self.multiply(rational(-1), self.value(node.args[0]))
            case "div":
                top, bottom = map(self.value, node.args)
                return self.multiply(top, self.inverse(bottom))
            case "pow":
                base, exponent = node.args
                return powers.power(self, base, self.value(exponent), not exponent.letters)
            case "call":
                return self._call(node)
            case "apply":
                return self.kernel(f"unknown {node.name}", node.args, node)
            case "cases":
                return self._cases(node)
        return calculus.value_of(self, node)

    def _constant(self, name: str) -> Quotient:
        if name == "infinity":
            raise GiveUp
        if name == "e":
            return self.exp(rational(1))
        return self.unit.value if name == "i" else self.constant(name)

    def _letter(self, name: str, part: str = "") -> Quotient:
        is_real = bool(part) or name not in self._complex_letters
        if not is_real and self._splits_parts:
            real, imaginary = self._letter(name, "re"), self._letter(name, "im")
            return self.add(real, self.multiply(self.unit.value, imaginary))
        key = ("symbol", name, part)
        power = self.hints.get(key, 1)
        is_whole = name in self._integers and power == 1
        letter = self.find(key) or self.create(key, "letter", is_real=is_real, is_whole=is_whole)
        if power > 1:  # the generator is a root of a letter that is known not to be negative
            self.record(letter.poly, NONNEGATIVE)
        return self.power(self.solutions.get(letter.index, letter.value), power)

    def _call(self, node: Node) -> Quotient:
        name, first, last = node.name, node.args[0], node.args[-1]
        restated = FUNCTIONS[name].restated(node.args)
        if restated and name not in _NATIVE and self._may_stand_in(name):
            if name in _ELEMENTARY or FUNCTIONS[name].ball is None:
                return self.value(restated)
            for arg in node.args:  # their own gaps are the claim's
                self.value(arg)
            return self.rewritten(restated)
        value = self.value(first)
        match name:
            case "exp":
                return self.exp(value)
            case "root":
                return powers.power(self, first, self.inverse(self.value(last)), odd_roots=True)
            case "log":
                return powers.logarithm(self, first)
            case "cos" | "sin":
                return self.cos_sin(value)[name == "sin"]
            case "abs" if self.is_real(value):
                return self.absolute(*powers.factors(self, first))
            case "sign" if self.is_real(value):
                return rational(self.strict_sign(value))
            case "floor" | "ceiling" if self.is_whole(value):
                return value
            case "floor" | "ceiling" if (whole := self._rounded(name, value)) is not None:
                return rational(whole)
            case "gamma":
                return self.inverse(special.reciprocal_gamma(self, value))
            case "rgamma":
                return special.reciprocal_gamma(self, value)
            case "binomial":
                return special.binomial(self, value, self.value(last))
            case "rising":
                return special.rising(self, value, self.value(last))
            case _ if name in _PARTS:
                return powers.complex_part(self, name, value)
        return self._special_value(node) or self.kernel(name, node.args, node)

    def _may_stand_in(self, name: str) -> bool:
        """Over the reals a formula's roots and logarithms would narrow the function's domain."""
        formula = tree_of(FUNCTIONS[name].formula)
        return self.is_complex or name in _ELEMENTARY or not any(map(_has_branch, formula.walk()))

    def _rounded(self, name: str, value: Quotient) -> fmpq | None:
        """The floor or ceiling of a constant, if its ball leaves no doubt."""
        if (ratio := value.rational()) is not None:
            return fmpq(ratio.floor() if name == "floor" else ratio.ceil())
        if (ball := self.ball_of(value)) is None or ball.contains_integer():
            return None
        return fmpq(ball.mid().fmpq().floor() + (name == "ceiling"))

    def _special_value(self, node: Node) -> Quotient | None:
        """Values such as zeta(2) and arcsin(1/2), which SymPy knows."""
        arguments = []
        for arg in node.args:
            ratio = self.value(arg).rational()
            if arg.letters if ratio is None else ratio.height_bits() > 9:
                return None
            arguments.append(arg if ratio is None else number(ratio))
        from boarding_sym.evaluation.symbolic import from_sympy, to_sympy

        try:
            value = from_sympy(to_sympy(node.with_args(*arguments), None, self.is_complex))
        except Unsupported:
            return None
        functions = {part.name for part in value.walk() if part.op == "call"}
        return self.value(value) if functions <= {"root", "log"} else None

    def exact_turn(self, half_turns: fmpq) -> Quotient | None:
        if 120 % half_turns.q:
            return None
        steps = int(half_turns.p % (2 * half_turns.q))
        if half_turns.q == 1:
            return rational((-1) ** steps)
        if (square := _SIMPLE_TURNS.get(int(half_turns.q))) is not None:
            cos, sin = (self.root(part, [], fmpq(1, 2)) for part in (square, 1 - square))
            return self.power(self.add(cos, self.multiply(self.unit.value, sin)), steps)
        import sympy

        from boarding_sym.evaluation.symbolic import from_sympy, to_sympy

        angle = sympy.pi * to_sympy(number(half_turns))
        value = sympy.cos(angle) + sympy.I * sympy.sin(angle)
        return None if value.has(sympy.cos, sympy.sin) else self.value(from_sympy(value))

    def _cases(self, node: Node) -> Quotient:
        for piece, condition in zip(node.args[::2], node.args[1::2], strict=True):
            applies = not self._pick("truth", condition, [condition, Node("not", (condition,))])
            self.assume(condition, applies)
            if applies:
                return self.value(piece)
        raise NoValueHere
