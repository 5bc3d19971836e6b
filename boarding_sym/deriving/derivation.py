"""The record of a derived result, and the decorator that declares one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from boarding_sym.deriving.calling import Evaluator
from boarding_sym.deriving.emit import Function
from boarding_sym.errors import InputError


@dataclass(frozen=True)
class Step:
    """One sentence of a derivation, with the formula that it arrives at."""

    text: str
    formula: sympy.Basic | None = None


@dataclass(frozen=True)
class Derivation:
    """A result that SymPy solved for, with the conditions under which it holds."""

    name: str
    statement: str
    symbol: str  # how the quantity is written, in LaTeX
    equation: str  # its number in the paper, if it has one
    expression: sympy.Expr
    parameters: tuple[sympy.Symbol, ...]
    domain: tuple[sympy.Basic, ...]
    steps: tuple[Step, ...]

    def at(self, *arguments: Any) -> sympy.Expr:
        """The expression with these values, exact or symbolic, for its parameters."""
        values = dict(zip(self.parameters, arguments, strict=True))
        return self.expression.subs(values, simultaneous=True)

    def function(self, *arguments: Any, digits: int = 15) -> Any:
        """The value as an mpmath number, right to ``digits`` digits, for one value a parameter.

        Arguments are read exactly, so ``"4/3"`` and ``"0.1"`` lose nothing. A point outside the
        domain raises ``InputError``.
        """
        return self._evaluator(arguments, digits)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self.emitted(), self.domain)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.symbol} = {sympy.latex(self.expression, ln_notation=True)}$"

    def emitted(self) -> Function:
        if self.expression.atoms(AppliedUndef):
            raise InputError(f"{self.name} holds an unknown curve; it is not a function of numbers")
        return Function(self.name, self.parameters, self.expression, self.statement)


@dataclass
class Working:
    """Collects the steps and the domain while a result is derived."""

    steps: list[Step] = field(default_factory=list)
    domain: list[sympy.Basic] = field(default_factory=list)

    def step(self, text: str, formula: sympy.Basic | None = None) -> None:
        self.steps.append(Step(text, formula))

    def require(self, *conditions: sympy.Basic) -> None:
        """Add to the domain. The signs that the parameters carry as symbols go without saying."""
        self.domain += [c for c in conditions if c is not sympy.true and c not in self.domain]

    def inherit(self, source: Derivation) -> None:
        """The result holds only where this earlier one does."""
        self.require(*source.domain)


@dataclass(frozen=True)
class Recipe:
    """A declared result. Calling it derives the result, once."""

    statement: str
    symbol: str
    parameters: tuple[sympy.Symbol, ...]
    equation: str
    solve: Callable[[Working], sympy.Expr]

    @property
    def name(self) -> str:
        return self.solve.__name__

    def __call__(self) -> Derivation:
        return self._derived

    @cached_property
    def _derived(self) -> Derivation:
        work = Working()
        expression = self.solve(work)
        signs = [
            (sympy.Gt if letter.is_positive else sympy.Ge)(letter, 0, evaluate=False)
            for letter in self.parameters
            if letter.is_nonnegative
        ]
        return Derivation(
            self.name,
            self.statement,
            self.symbol,
            self.equation,
            expression,
            self.parameters,
            _without_repeats([*signs, *work.domain]),
            tuple(work.steps),
        )


def _without_repeats(conditions: list[sympy.Basic]) -> tuple[sympy.Basic, ...]:
    """Each condition once, and a <= b not at all beside a < b."""
    strict = {(c.lts, c.gts) for c in conditions if isinstance(c, sympy.Lt | sympy.Gt)}
    return tuple(
        c
        for c in dict.fromkeys(conditions)
        if not (isinstance(c, sympy.Le | sympy.Ge) and (c.lts, c.gts) in strict)
    )


def derivation(
    statement: str, symbol: str, parameters: tuple[sympy.Symbol, ...], equation: str = ""
) -> Callable[[Callable[[Working], sympy.Expr]], Recipe]:
    """Declare a result, named after the function that solves for it."""
    return lambda solve: Recipe(statement, symbol, parameters, equation, solve)
