"""Restate an expression in the few things that emitted source can spell."""

from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from boarding_sym.errors import InputError
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.symbolic import from_sympy
from boarding_sym.evaluation.sympy_functions import TableFunction, in_table_functions
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import symbol

# What every arithmetic has, with one argument. Other functions go by their entry in the table.
ELEMENTARY = {sympy.exp: "exp", sympy.log: "log", sympy.LambertW: "lambertw"}
CONSTANTS = {sympy.pi: "pi", sympy.EulerGamma: "gamma", sympy.I: "i"}
_LEAVES = (sympy.Symbol, sympy.Rational, sympy.logic.boolalg.BooleanAtom, type(sympy.E))
_OPERATIONS = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Abs, sympy.Max, sympy.Min, sympy.UnevaluatedExpr),
    *(sympy.Piecewise, sympy.Tuple, sympy.And, sympy.Or, sympy.Not, sympy.Rel),
)
_ADVICE = {
    sympy.Float: "write the number as a Rational",
    sympy.Integral: "tabulate evaluates integrals",
    sympy.Sum: "tabulate evaluates sums",
}


class NoSource(InputError):
    """The expression cannot be emitted."""


def lowered(expr: sympy.Basic) -> sympy.Basic:
    """Operations, elementary functions, and entries of the table. Anything inexact is refused."""
    if isinstance(expr, _LEAVES) or expr in CONSTANTS:
        return expr
    if isinstance(expr, _OPERATIONS) or (expr.func in ELEMENTARY and len(expr.args) == 1):
        return _rebuilt(expr, [lowered(arg) for arg in expr.args])
    if isinstance(expr, sympy.Function | sympy.NumberSymbol) and not isinstance(expr, AppliedUndef):
        values: dict[str, sympy.Expr] = {}
        try:
            return in_table_functions(from_sympy(_with_stand_ins(expr, values)), values)
        except Unsupported:
            pass
    advice = _ADVICE.get(type(expr), f"{type(expr).__name__} is not a known function of numbers")
    raise NoSource(f"cannot emit {expr} at full precision: {advice}")


def for_mpmath(expr: sympy.Basic) -> sympy.Basic:
    """A lowered expression, with the functions that mpmath lacks restated in those that it has."""
    args = [for_mpmath(arg) for arg in expr.args]
    if not isinstance(expr, TableFunction):
        return _rebuilt(expr, args)
    entry = FUNCTIONS[type(expr).__name__]
    if entry.mpmath != "-" and (entry.mpmath or entry.ball or not entry.formula):
        return _rebuilt(expr, args)
    names = entry.parameters.split()
    if (restated := entry.restated([*map(symbol, names)])) is None:
        raise NoSource(f"cannot emit {expr} for mpmath, which lacks {entry.name}")
    return for_mpmath(in_table_functions(restated, dict(zip(names, args, strict=True))))


def _with_stand_ins(expr: Any, values: dict[str, sympy.Expr]) -> Any:
    """The application with a letter for each argument. Whole numbers may choose the function."""

    def stand_in(arg: Any) -> Any:
        if isinstance(arg, sympy.Tuple):
            return tuple(map(stand_in, arg))
        if arg.is_Integer:
            return arg
        letter = sympy.Dummy()
        values[from_sympy(letter).name] = lowered(arg)
        return letter

    if not expr.args:
        return expr
    with sympy.evaluate(False):
        return expr.func(*map(stand_in, expr.args))


def _rebuilt(expr: sympy.Basic, args: list[sympy.Basic]) -> sympy.Basic:
    if all(new is old for new, old in zip(args, expr.args, strict=True)):
        return expr
    is_decided = isinstance(expr, sympy.Max | sympy.Min | sympy.Rel | sympy.Abs)
    return expr.func(*args, evaluate=False) if is_decided else expr.func(*args)
