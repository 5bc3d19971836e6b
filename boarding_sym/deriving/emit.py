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

import mpmath
import sympy
from sympy.printing.str import StrPrinter

from boarding_sym.deriving.lowering import CONSTANTS, ELEMENTARY, NoSource, for_mpmath, lowered
from boarding_sym.evaluation.arithmetic import MPMATH
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.sympy_functions import TableFunction

_PLAIN_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_RESERVED = re.compile(r"lib|digits|value|[at][0-9]+")
_IN_USE = frozenset({"mpmath", "abs", "max", "min", "int"})
_GUARD_DIGITS = 20
_MPMATH_CONSTANTS = {
    "pi": "(+mpmath.pi)",
    "gamma": "(+mpmath.euler)",
    "i": "mpmath.j",
    "undefined": "mpmath.nan",
}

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

    def entry(self, name: str, *arguments: str) -> str:
        """A function of the table, or with no arguments a constant."""
        return self.call("call", repr(name), *arguments)

    def _print(self, expr: Any, **options: Any) -> str:
        if isinstance(expr, TableFunction):  # its name must not pick one of SymPy's own methods
            return self.entry(type(expr).__name__, *map(self.number, expr.args))
        if isinstance(expr, sympy.AtomicExpr) and expr in CONSTANTS:
            return self.constant(CONSTANTS[expr])
        return super()._print(expr, **options)

    def constant(self, name: str) -> str:
        return self.entry(name)

    def _print_Function(self, expr: sympy.Function) -> str:
        argument = self.number(expr.args[0])
        if expr.func is sympy.Abs:
            return f"abs({argument})"
        return self.call(ELEMENTARY[expr.func], argument)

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
        if expr.rel_op in ("==", "!="):
            left, right = map(self.number, expr.args)
            differ = f"({self.call('less', left, right)} or {self.call('less', right, left)})"
            return differ if expr.rel_op == "!=" else f"(not {differ})"
        low, high = self.number(expr.lts), self.number(expr.gts)
        if expr.rel_op in ("<", ">"):
            return self.call("less", low, high)
        return f"(not {self.call('less', high, low)})"

    def _print_Not(self, expr: sympy.Not) -> str:
        return f"(not {self._print(expr.args[0])})"

    def _print_And(self, expr: sympy.And) -> str:
        return f"({' and '.join(map(self._print, expr.args))})"

    def _print_Or(self, expr: sympy.Or) -> str:
        return f"({' or '.join(map(self._print, expr.args))})"

    def _print_Piecewise(self, expr: sympy.Piecewise) -> str:
        cases, last = list(expr.args), self.constant("undefined")
        if cases[-1].cond is sympy.true:
            last = self.number(cases.pop().expr)
        tests = (f"{self.number(value)} if {self._print(when)} else " for value, when in cases)
        return f"({''.join(tests)}{last})"

    def _print_Tuple(self, expr: sympy.Tuple) -> str:
        return f"({', '.join(map(self.number, expr.args))},)"

    def doprint(self, expr: Any) -> str:
        return self.number(expr)


class _MpmathPrinter(_Printer):
    """Prints source that needs nothing but mpmath."""

    def call(self, name: str, *arguments: object) -> str:
        home = {"real": "mpmath.mpmathify", "max": "max", "min": "min"}.get(name, f"mpmath.{name}")
        return f"{home}({', '.join(map(str, arguments))})"

    def entry(self, name: str, *arguments: str) -> str:
        if source := FUNCTIONS[name].mpmath:
            return f"({source.format(*(a if a.isidentifier() else f'({a})' for a in arguments))})"
        return f"mpmath.{name}({', '.join(arguments)})"

    def constant(self, name: str) -> str:
        return _MPMATH_CONSTANTS[name]

    def _print_Relational(self, expr: sympy.Rel) -> str:
        return f"({self.number(expr.lhs)} {expr.rel_op} {self.number(expr.rhs)})"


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
        head = f"def {self._identifier}(lib: Arithmetic{signature}) -> Any:"
        return "\n    ".join([head, *summary, *body]) + "\n"

    def mpmath_source(self) -> str:
        """A module with ``def name(*parameters, digits=15)`` that imports only mpmath."""
        arguments, body = self._body(_MpmathPrinter())
        if self._lowered(_MpmathPrinter()) != self._lowered(_Printer()):
            # A restated function may pass through complex numbers on its way to a real one.
            body[-1:] = [
                body[-1].replace("return", "value =", 1),
                "return value.real if abs(value.imag) * 10**digits <= abs(value) else value",
            ]
        lines = [
            f"def {self._identifier}({', '.join([*arguments, 'digits=15'])}):",
            *([repr(self.summary)] if self.summary else []),
            f"with mpmath.workdps(digits + {_GUARD_DIGITS}):",
            *(f"    {line}" for line in body),
        ]
        return "import mpmath\n\n\n" + "\n    ".join(lines) + "\n"

    def compile(self) -> Callable[..., Any]:
        """The same function as ``source`` gives, ready to call."""
        function = self._lambdify(_Printer())[1]
        return lambda lib, *arguments: function(lib, *map(lib.real, arguments))

    def compile_for_mpmath(self) -> Callable[..., Any]:
        """What ``mpmath_source`` computes, at the current precision."""
        function = self._lambdify(_MpmathPrinter())[1]
        return lambda *arguments: function(None, *map(MPMATH.real, arguments))

    @property
    def _identifier(self) -> str:
        is_word = _PLAIN_WORD.fullmatch(self.name) and not keyword.iskeyword(self.name)
        return self.name if is_word and self.name not in _IN_USE else "result"

    def _lowered(self, printer: _Printer) -> sympy.Basic:
        value = sympy.Tuple(*self.value) if isinstance(self.value, tuple | list) else self.value
        value = lowered(sympy.sympify(value, strict=True))
        if unbound := value.free_symbols - set(self.parameters):
            raise NoSource(f"cannot emit: {sorted(map(str, unbound))} are not parameters")
        return for_mpmath(value) if isinstance(printer, _MpmathPrinter) else value

    def _body(self, printer: _Printer) -> tuple[list[str], list[str]]:
        arguments, function = self._lambdify(printer)
        conversions = [f"{argument} = {printer.call('real', argument)}" for argument in arguments]
        statements = [line.strip() for line in inspect.getsource(function).splitlines()[1:]]
        return [argument.name for argument in arguments], conversions + statements

    def _lambdify(self, printer: _Printer) -> tuple[list[sympy.Symbol], Callable[..., Any]]:
        value = self._lowered(printer)
        names = [parameter.name for parameter in self.parameters]
        arguments = [
            sympy.Symbol(name if _is_plain(name) and names.count(name) == 1 else f"a{index}")
            for index, name in enumerate(names)
        ]
        value = value.xreplace(dict(zip(self.parameters, arguments, strict=True)))
        function = sympy.lambdify(
            [sympy.Symbol("lib"), *arguments],
            value,
            modules=[{"mpmath": mpmath}],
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
        keyword.iskeyword(name) or name in _IN_USE or _RESERVED.fullmatch(name)
    )


def jet(expression: sympy.Expr, *variables: sympy.Symbol) -> tuple[sympy.Expr, ...]:
    """The value, the gradient, then the Hessian's upper triangle row by row."""
    gradient = [expression.diff(variable) for variable in variables]
    hessian = [slope.diff(v) for row, slope in enumerate(gradient) for v in variables[row:]]
    return (expression, *gradient, *hessian)


def module_source(functions: Iterable[Routine], command: str) -> str:
    """A module that holds the functions and imports no SymPy. ``command`` regenerates it."""
    return "\n\n".join([_HEADER.format(command=command), *(f.source() for f in functions)])
