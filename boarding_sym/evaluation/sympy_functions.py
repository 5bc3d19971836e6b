"""Functions that SymPy and our table do not share under one name and one order of arguments."""

from collections.abc import Callable
from difflib import get_close_matches
from functools import cache
from typing import Any

import sympy
from flint import acb, ctx
from sympy.core.function import ArgumentIndexError

from boarding_sym.errors import InputError
from boarding_sym.evaluation.arithmetic import ball_of_mpf, mpf_of_ball
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.evaluation.operations import Mode, apply
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.tree import Node, call, number, symbol

# SymPy's functions of a, b, c, ... in the language of the table, by name and arity.
_IN_OUR_TERMS = {
    ("GoldenRatio", 0): "(1 + sqrt(5))/2",
    ("Catalan", 0): "(polygamma(1, 1/4) - pi**2)/8",
    ("log", 2): "log(a)/log(b)",
    ("sinc", 1): "1 if a == 0 else sin(a)/a",
    ("frac", 1): "a - floor(a)",
    ("Heaviside", 2): "b if a == 0 else (1 + sign(a))/2",
    ("KroneckerDelta", 2): "1 if a == b else 0",
    ("FallingFactorial", 2): "rising(a - b + 1, b)",
    ("beta", 1): "beta(a, a)",
    ("betainc", 4): "incomplete_beta(d, a, b) - incomplete_beta(c, a, b)",
    ("betainc_regularized", 4): "regularized_beta(d, a, b) - regularized_beta(c, a, b)",
    ("trigamma", 1): "polygamma(1, a)",
    ("harmonic", 2): "hurwitz(b, 1) - hurwitz(b, a + 1)",
    ("lucas", 1): "2*fibonacci(a + 1) - fibonacci(a)",
    ("partition", 1): "partition(a)",
    ("primenu", 1): "prime_count(a)",
    ("erf2", 2): "erf(b) - erf(a)",
    ("Li", 1): "li(a) - li(2)",
    ("dirichlet_eta", 1): "log(2) if a == 1 else (1 - 2**(1 - a))*zeta(a)",
    ("riemann_xi", 1): "riemann_xi(a)",
    ("hn1", 2): "spherical_h1(a, b)",
    ("hn2", 2): "spherical_h2(a, b)",
    ("assoc_legendre", 3): "ferrers_p(a, b, c)",
    ("Ynm", 4): "spherical_harmonic(a, b, c, d)",
    ("elliptic_pi", 3): "incomplete_pi(b, a, c)",
    ("appellf1", 6): "appellf1(a, b, c, d, f, g)",
}
_LETTERS = "abcdfg"


class TableFunction(sympy.Function):
    """An entry of our table as a SymPy function, with the table's values and derivatives."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        entry = FUNCTIONS[type(self).__name__]
        letters = [symbol(name) for name in entry.parameters.split()]
        values = dict(zip(entry.parameters.split(), self.args, strict=True))
        if slope := entry.slope(argindex - 1, letters):
            return in_table_functions(slope, values)
        if (restated := entry.restated(letters)) is None:
            raise ArgumentIndexError(self, argindex)
        name, variable = letters[argindex - 1].name, sympy.Dummy()
        formula = in_table_functions(restated, values | {name: variable})
        return formula.diff(variable).subs(variable, values[name])

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if not all(arg.is_number for arg in self.args):
            return None
        bits = 2 * prec + 64
        with ctx.workprec(bits):
            parts = (arg._to_mpmath(bits, allow_ints=False) for arg in self.args)
            balls: list[Any] = [acb(ball_of_mpf(p.real), ball_of_mpf(p.imag)) for p in parts]
            try:
                value = acb(
                    apply(FUNCTIONS[type(self).__name__], balls, Mode.COMPLEX, False, set())
                )
            except NoValue:
                return None
        if not value.is_finite() or value.rel_accuracy_bits() < prec:
            return None
        real, imaginary = (
            0 if part.contains(0) else sympy.Expr._from_mpmath(mpf_of_ball(part), prec)
            for part in (value.real, value.imag)
        )
        return real + sympy.I * imaginary


@cache
def known_function(name: str) -> type[TableFunction]:
    """A function that we know and SymPy may lack, such as ``sn`` or ``struveh``, for SymPy."""
    if name not in FUNCTIONS:
        close = get_close_matches(str(name), FUNCTIONS)
        hint = f"; did you mean {' or '.join(close)}?" if close else ""
        raise InputError(f"no known function is named {name!r}{hint}")
    return type(name, (TableFunction,), {"nargs": FUNCTIONS[name].arity})


def in_table_functions(node: Node, values: dict[str, sympy.Expr]) -> sympy.Expr:
    """A formula of the table in SymPy, with every call left as a ``TableFunction``."""
    args = [in_table_functions(arg, values) for arg in node.args]
    match node.op:
        case "symbol":
            return values[node.name]
        case "number":
            return sympy.Integer(int(node.name))
        case "constant":
            return {"pi": sympy.pi, "e": sympy.E, "i": sympy.I}.get(node.name, sympy.EulerGamma)
        case "add":
            return sympy.Add(*args)
        case "mul":
            return sympy.Mul(*args)
        case "neg":
            return -args[0]
        case "div":
            return args[0] / args[1]
        case "pow":
            return args[0] ** args[1]
        case "relation":
            return sympy.Eq(*args)
        case "and":
            return sympy.And(*args)
        case "cases":
            return sympy.Piecewise(*zip(args[::2], args[1::2], strict=True))
    return args[0] ** (1 / args[1]) if node.name == "root" else known_function(node.name)(*args)


def under_another_name(expr: sympy.Basic, convert: Callable[[sympy.Basic], Node]) -> Node | None:
    """The tree of such a function. ``convert`` gives the trees of its arguments."""
    name = type(expr).__name__
    if isinstance(expr, TableFunction):
        return call(name, *map(convert, expr.args))
    if isinstance(expr, sympy.hyper | sympy.meijerg):
        is_hyper = isinstance(expr, sympy.hyper)
        name = f"{'hyper' if is_hyper else 'meijer'}_{len(expr.ap)}_{len(expr.bq)}"
        if name not in FUNCTIONS:
            raise Unsupported(f"unknown function {name}")
        counts = () if is_hyper else (number(len(expr.bm)), number(len(expr.an)))
        return call(name, *counts, *map(convert, (*expr.ap, *expr.bq, expr.argument)))
    formula = _IN_OUR_TERMS.get((name, len(expr.args)))
    if formula is None or isinstance(expr, sympy.core.function.AppliedUndef):
        return None
    return tree_of(formula).substitute(dict(zip(_LETTERS, map(convert, expr.args), strict=False)))
