"""SymPy's solution of a differential equation. It is checked by substitution before any use."""

from contextlib import suppress

import sympy

from boarding_sym.evaluation.symbolic import to_sympy, with_names_of
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.tree import Node, number, subtract
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.preparing.definitions import Expander
from boarding_sym.verifying.proving.prover import DEAD_ENDS
from boarding_sym.verifying.steps.solutions import InitialValueProblem
from boarding_sym.verifying.steps.step import Step

WORK = 5_000_000


def general_solution(step: Step, problem: InitialValueProblem) -> Definition | None:
    """With a new letter for each constant. None if SymPy finds no single explicit formula."""
    gap = Expander({each.name: each for each in step.definitions}).expand(
        subtract(*problem.equation.args)
    )
    positive = {c.args[c.name == "<"].name for c in step.assumptions if _is_a_sign(c)}
    with suppress(*DEAD_ENDS), SympyBudget(work=WORK):
        # With their signs known, SymPy writes cos(ωt) and not exp(iωt).
        letters = {
            n: sympy.Symbol(n, real=True, positive=n in positive or None) for n in gap.letters
        }
        variable = letters[problem.variable.name] = sympy.Symbol(problem.variable.name)
        unknown = sympy.Function(problem.name)(variable)
        solution = sympy.dsolve(to_sympy(gap, letters, is_complex=True), unknown, simplify=True)
        if isinstance(solution, sympy.Eq) and solution.lhs == unknown:
            body = solution.rhs.doit()
            constants = sorted(body.free_symbols - {*letters.values()}, key=str)
            for constant in constants:  # e^C stands for a constant of either sign
                body = _with_exponential_as(constant, body)
            names = {c: sympy.Symbol(rf"\mathrm{{C}}_{{{k}}}") for k, c in enumerate(constants, 1)}
            return Definition(
                problem.name, with_names_of(gap, body.xreplace(names)), (variable.name,)
            )
    return None


def _with_exponential_as(constant: sympy.Symbol, body: sympy.Expr) -> sympy.Expr:
    """With each exp(a C + u) as C exp(u), if the constant stands in no other way."""
    powers = [each for each in body.atoms(sympy.exp) if each.has(constant)]
    parts = [each.args[0].expand().as_independent(constant, as_Add=True) for each in powers]
    plain = {power: sympy.Dummy() for power in powers}
    if len({own for _, own in parts}) != 1 or body.xreplace(plain).has(constant):
        return body
    return body.xreplace(
        {p: constant * sympy.exp(rest) for p, (rest, _) in zip(powers, parts, strict=True)}
    )


def _is_a_sign(condition: Node) -> bool:
    """True for x > 0 and 0 < x."""
    return condition.name in ("<", ">") and condition.args[condition.name == ">"] == number(0)
