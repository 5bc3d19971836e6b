"""SymPy expressions to Python functions, by ``lambdify``, with no silent loss of digits.

Plain ``lambdify`` falls to 17 digits on ``int`` arguments, ``Float``, ``Sum`` and rational powers,
and pastes symbol names into source. Here arguments are converted on entry, every constant is
built from integers, any name but a plain word becomes a dummy, and the rest is refused.
"""

import inspect
import keyword
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

_PLAIN_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_RESERVED = re.compile(r"lib|mpmath|digits|abs|max|min|[at][0-9]+")
_GUARD_DIGITS = 20
_CALLS = {sympy.exp: "exp", sympy.log: "log", sympy.LambertW: "lambertw"}
_PRINTABLE = (
    *_CALLS,
    *(
        sympy.UnevaluatedExpr,
        sympy.Symbol,
        sympy.Rational,
        sympy.Add,
        sympy.Mul,
        sympy.Pow,
        type(sympy.E),
    ),
    *(sympy.Abs, sympy.Max, sympy.Min, sympy.Piecewise, sympy.Tuple, sympy.And, sympy.Or),
    *(sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, type(sympy.true), type(sympy.false)),
)

_HEADER = '''"""Emitted from SymPy by `{command}`. Do not edit."""

# fmt: off
# ruff: noqa

from typing import Any

from boarding_sym.evaluation.arithmetic import Arithmetic
'''


class _Printer(StrPrinter):
    """Prints against ``lib``, an ``Arithmetic``. No printed value is ever a bare integer ratio."""

    def call(self, name: str, *arguments: object) -> str:
        return f"lib.{name}({', '.join(map(str, arguments))})"

    def number(self, expr: sympy.Basic) -> str:
        return self.call("real", expr) if expr.is_Integer else self._print(expr)

    def _print_Rational(self, expr: sympy.Rational) -> str:
        return str(expr.p) if expr.q == 1 else f"({self.call('real', expr.p)}/{expr.q})"

    def _print_UnevaluatedExpr(self, expr: sympy.Expr) -> str:
        return f"({self.number(expr.args[0])})"

    def _print_Exp1(self, expr: sympy.Expr) -> str:
        return self.call("exp", self.number(sympy.S.One))

    def _print_Function(self, expr: sympy.Function) -> str:
        argument = self.number(expr.args[0])
        if expr.func is sympy.Abs:
            return f"abs({argument})"
        return self.call(_CALLS[expr.func], argument)

    def _print_Pow(self, expr: sympy.Pow, rational: bool = False) -> str:
        base, exponent = expr.args
        if exponent.is_Rational and exponent < 0:
            return f"(1/{self._power(base, -exponent)})"
        return self._power(base, exponent)

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        text = self.number(base)
        if exponent.is_Rational and exponent.q == 2:
            text, exponent = self.call("sqrt", text), exponent * 2
        elif exponent == 1 and not (base.is_Symbol or base.is_Function):
            text = f"({text})"
        return text if exponent == 1 else self.call("power", text, self._print(exponent))

    def _print_LatticeOp(self, expr: sympy.Expr) -> str:
        name = expr.func.__name__.lower()
        return reduce(lambda a, b: self.call(name, a, b), map(self.number, expr.args))

    def _print_Relational(self, expr: sympy.Rel) -> str:
        low, high = self.number(expr.lts), self.number(expr.gts)
        if expr.rel_op in ("<", ">"):
            return self.call("less", low, high)
        return f"(not {self.call('less', high, low)})"

    def _print_And(self, expr: sympy.And) -> str:
        return f"({' and '.join(map(self._print, expr.args))})"

    def _print_Or(self, expr: sympy.Or) -> str:
        return f"({' or '.join(map(self._print, expr.args))})"

    def _print_Piecewise(self, expr: sympy.Piecewise) -> str:
        *cases, (last, otherwise) = expr.args
        if otherwise is not sympy.true:
            raise ValueError("cannot emit a Piecewise without a last case that always holds")
        tests = (f"{self.number(value)} if {self._print(when)} else " for value, when in cases)
        return f"({''.join(tests)}{self.number(last)})"

    def _print_Tuple(self, expr: sympy.Tuple) -> str:
        return f"({', '.join(map(self.number, expr.args))},)"

    def doprint(self, expr: Any) -> str:
        return self.number(expr)


class _MpmathPrinter(_Printer):
    """Prints source that needs nothing but mpmath."""

    def call(self, name: str, *arguments: object) -> str:
        if name == "less":
            return f"({arguments[0]} < {arguments[1]})"
        home = {"real": "mpmath.mpmathify", "max": "max", "min": "min"}.get(name, f"mpmath.{name}")
        return f"{home}({', '.join(map(str, arguments))})"


@dataclass(frozen=True)
class Routine:
    """What to emit. A tuple of expressions gives a tuple, and shares common subexpressions."""

    name: str
    parameters: Sequence[sympy.Symbol]
    value: Any
    summary: str = ""

    def source(self) -> str:
        """The text of ``def name(lib, *parameters)``, where ``lib`` is an ``Arithmetic``."""
        arguments, body = self._body(_Printer())
        signature = "".join(f", {argument}: Any" for argument in arguments)
        summary = [repr(self.summary)] if self.summary else []
        head = f"def {self.name}(lib: Arithmetic{signature}) -> Any:"
        return "\n    ".join([head, *summary, *body]) + "\n"

    def mpmath_source(self) -> str:
        """A module with ``def name(*parameters, digits=15)`` that imports only mpmath."""
        arguments, body = self._body(_MpmathPrinter())
        lines = [
            f"def {self.name}({', '.join([*arguments, 'digits=15'])}):",
            *([repr(self.summary)] if self.summary else []),
            f"with mpmath.workdps(digits + {_GUARD_DIGITS}):",
            *(f"    {line}" for line in body),
        ]
        return "import mpmath\n\n\n" + "\n    ".join(lines) + "\n"

    def compile(self) -> Callable[..., Any]:
        """The same function as ``source`` gives, ready to call."""
        function = self._lambdify(_Printer())[1]
        return lambda lib, *arguments: function(lib, *map(lib.real, arguments))

    def _body(self, printer: _Printer) -> tuple[list[str], list[str]]:
        if not _is_plain(self.name):
            raise ValueError(f"{self.name!r} cannot name a function")
        arguments, function = self._lambdify(printer)
        conversions = [f"{argument} = {printer.call('real', argument)}" for argument in arguments]
        statements = [line.strip() for line in inspect.getsource(function).splitlines()[1:]]
        return [argument.name for argument in arguments], conversions + statements

    def _lambdify(self, printer: _Printer) -> tuple[list[sympy.Symbol], Callable[..., Any]]:
        value = sympy.Tuple(*self.value) if isinstance(self.value, tuple | list) else self.value
        value = sympy.sympify(value, strict=True)
        _refuse_inexact(value, self.parameters)
        names = [parameter.name for parameter in self.parameters]
        arguments = [
            sympy.Symbol(name if _is_plain(name) and names.count(name) == 1 else f"a{index}")
            for index, name in enumerate(names)
        ]
        value = value.xreplace(dict(zip(self.parameters, arguments, strict=True)))
        function = sympy.lambdify(
            [sympy.Symbol("lib"), *arguments],
            value,
            modules="mpmath",
            printer=printer,
            # A subexpression taken out of a case would be evaluated where it is not defined.
            cse=False if value.has(sympy.Piecewise) else _share_subexpressions,
            docstring_limit=0,
        )
        return arguments, function


def _share_subexpressions(value: sympy.Basic) -> tuple[list[Any], sympy.Basic]:
    shared, (rest,) = sympy.cse([value], sympy.numbered_symbols("t"))
    return shared, rest


def _is_plain(name: str) -> bool:
    return bool(_PLAIN_WORD.fullmatch(name)) and not (
        keyword.iskeyword(name) or _RESERVED.fullmatch(name)
    )


def _refuse_inexact(value: sympy.Basic, parameters: Sequence[sympy.Symbol]) -> None:
    for part in sympy.preorder_traversal(value):
        if not isinstance(part, _PRINTABLE) or (part.func in _CALLS and len(part.args) > 1):
            raise ValueError(f"cannot emit {part} ({type(part).__name__}) at full precision")
    if unbound := value.free_symbols - set(parameters):
        raise ValueError(f"cannot emit: {sorted(map(str, unbound))} are not parameters")


def jet(expression: sympy.Expr, *variables: sympy.Symbol) -> tuple[sympy.Expr, ...]:
    """The value, the gradient, then the Hessian's upper triangle row by row."""
    gradient = [expression.diff(variable) for variable in variables]
    hessian = [slope.diff(v) for row, slope in enumerate(gradient) for v in variables[row:]]
    return (expression, *gradient, *hessian)


def module_source(functions: Iterable[Routine], command: str) -> str:
    """A module that holds the functions and imports no SymPy. ``command`` regenerates it."""
    return "\n\n".join([_HEADER.format(command=command), *(f.source() for f in functions)])
