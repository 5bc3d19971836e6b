"""Vary a functional. SymPy works in a worker process, under a budget of counted work."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import sympy

from boarding_sym.budget import OutOfWork
from boarding_sym.deriving.variation.equations import (
    EulerEquation,
    FirstIntegral,
    euler_equation,
    first_integrals,
)
from boarding_sym.deriving.variation.functional import read_functional
from boarding_sym.deriving.variation.jets import Jets
from boarding_sym.deriving.variation.quadrature import by_quadrature
from boarding_sym.deriving.variation.solutions import Family, Solution, by_dsolve
from boarding_sym.errors import InputError
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.evaluation.values import TooLarge
from boarding_sym.workers import Limits, run_tasks

Result = TypeVar("Result")

EQUATION_WORK, SOLVING_WORK = 12_000_000, 12_000_000  # the second is for each method


@dataclass(frozen=True)
class Variation:
    """All formulas are in the letters of ``jets``, except the solution."""

    jets: Jets
    integrand: sympy.Expr
    equations: tuple[EulerEquation, ...]
    first_integrals: tuple[FirstIntegral, ...] = ()
    solution: Solution | None = None
    unsolved: str = ""  # why there is no solution

    @property
    def constant(self) -> str:
        """A letter for the constants of integration that the functional does not use."""
        named = (*self.integrand.free_symbols, *self.jets.variables, *self.jets.unknowns)
        taken = {letter.name.partition("_")[0] for letter in named}
        return next((letter for letter in "cCKAB" if letter not in taken), r"\kappa")


def vary(functional: str, of: Sequence[str], seconds: float) -> Variation:
    (outcome,) = run_tasks(
        _within_budget, [(find_equations, (functional, tuple(of)), EQUATION_WORK)], Limits(seconds)
    )
    if isinstance(outcome.error, InputError):
        raise outcome.error
    if outcome.value is None:
        raise InputError(f"the Euler-Lagrange equation was not found: {outcome.stopped}")
    return _solved(outcome.value, seconds)


def _within_budget(task: tuple[Callable[[Any], Iterator[Result]], Any, int]) -> Iterator[Result]:
    method, given, work = task
    try:
        yield from SympyBudget(work=work).each(method(given))
    except TooLarge:
        raise OutOfWork from None


def find_equations(given: tuple[str, tuple[str, ...]]) -> Iterator[Variation]:
    integrand, jets = read_functional(*given)
    equations = [euler_equation(integrand, jets, i) for i in range(len(jets.unknowns))]
    yield (variation := Variation(jets, integrand, tuple(equations)))
    yield replace(variation, first_integrals=tuple(first_integrals(integrand, equations, jets)))


def _solved(variation: Variation, seconds: float) -> Variation:
    jets, cleared = variation.jets, [equation.cleared for equation in variation.equations]
    if all(equation == 0 for equation in cleared):
        return replace(variation, unsolved="every curve is stationary")
    if any(equation != 0 and not jets.occurring(equation) for equation in cleared):
        return replace(variation, unsolved="the equation does not involve the curve")
    if len(jets.variables) > 1:
        return replace(variation, unsolved="partial differential equations are not solved")
    # SymPy writes sines, and not exponentials of roots, only for letters with a sign.
    signed = {p: sympy.Symbol(p.name, positive=True) for p in jets.parameters(variation.integrand)}
    family = Family(
        jets,
        tuple(equation.xreplace(signed) for equation in cleared),
        tuple(integral.value.xreplace(signed) for integral in variation.first_integrals),
        variation.constant,
    )
    methods: list[Callable[[Family], Iterator[Solution]]] = [by_dsolve]
    if len(cleared) == 1 and family.first_integrals:
        methods.insert(family.is_linear, by_quadrature)
    best, reason = None, "SymPy found none"
    for method in methods:
        (outcome,) = run_tasks(_within_budget, [(method, family, SOLVING_WORK)], Limits(seconds))
        if outcome.value and (outcome.value.is_explicit or not best):
            best = outcome.value
        if best and (best.is_explicit or method is by_quadrature):
            break
        if outcome.stopped and not outcome.error:
            reason = outcome.stopped
    return replace(variation, solution=best, unsolved="" if best else reason)
