"""SymPy formulas as a reader would write them: with primes, Greek letters and no raw input."""

import re
import textwrap
from collections.abc import Collection, Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.pretty.pretty import PrettyPrinter
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from boarding_sym.evaluation.symbolic import from_sympy
from boarding_sym.evaluation.sympy_functions import TableFunction
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.reporting.plain import plain_name, plain_tree
from boarding_sym.tree import Node, call, constant, symbol

# The unknown functions that are written without their arguments.
Bare = Collection[sympy.Expr]

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉", "_")
_NO_BREAK = "\N{NO-BREAK SPACE}"


class Written(sympy.Symbol):
    """A piece of LaTeX that stands in a formula as it is."""


class _PositiveFirst(Printer):
    def _as_ordered_terms(self, expr: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        """x - c, and not -c + x."""
        terms = super()._as_ordered_terms(expr, order)
        first = next((i for i, term in enumerate(terms) if term.as_coeff_Mul()[0] > 0), 0)
        return [terms[first], *terms[:first], *terms[first + 1 :]]


class _Latex(_PositiveFirst, LatexPrinter):
    def _print_Symbol(self, expr: sympy.Symbol, style: str = "plain") -> str:
        return _latex_of(expr)

    def _print(self, expr: Any, **options: Any) -> str:
        if not isinstance(expr, TableFunction):
            return super()._print(expr, **options)
        text = to_latex(call(type(expr).__name__, *(symbol(self._print(a)) for a in expr.args)))
        return rf"\left({text}\right)^{{{options['exp']}}}" if "exp" in options else text


class _Pretty(_PositiveFirst, PrettyPrinter):
    def _print_Symbol(self, expr: sympy.Symbol, bold_name: bool = False) -> prettyForm:
        return prettyForm(_text_of(expr))

    def _print_Function(self, expr: sympy.Function, **options: Any) -> prettyForm:
        if expr.func is sympy.log:
            options["func_name"] = "ln"
        return super()._print_Function(expr, **options)


def _latex_of(letter: sympy.Symbol) -> str:
    is_latex = isinstance(letter, Written) or re.search(r"[\\{'/]", letter.name)
    return letter.name if is_latex else sympy.latex(sympy.Symbol(letter.name))


def _text_of(letter: sympy.Symbol) -> str:
    name = plain_name(_latex_of(letter))
    return re.sub(r"_\d+(?!\w)", lambda index: index[0].translate(_SUBSCRIPTS), name)


def _with_primes(formula: sympy.Basic, bare: Bare, primes: bool = True) -> sympy.Basic:
    """The formula with each unknown function, and each derivative of one, as a single name."""
    names = {}
    for part in formula.atoms(AppliedUndef, sympy.Derivative, sympy.Subs):
        inner = part.expr if isinstance(part, sympy.Subs) else part
        function, by = (inner.expr, inner.variables) if inner.is_Derivative else (inner, ())
        if not isinstance(function, AppliedUndef) or not set(by) <= set(function.args):
            continue
        arguments = function.args
        if isinstance(part, sympy.Subs):
            arguments = sympy.Tuple(*arguments).subs(zip(part.variables, part.point, strict=True))
        name = _latex_of(sympy.Symbol(function.name))
        listed = "" if function in bare else f"({', '.join(typeset(a, bare) for a in arguments)})"
        if (primes and len(arguments) == 1) or not by:
            names[part] = Written(name + "'" * len(by) + listed)
        else:
            d = "d" if len(arguments) == 1 else r"\partial"
            below = " ".join(
                rf"{d} {typeset(v, bare)}{f'^{n}' * (n != 1)}" for v, n in inner.variable_count
            )
            power = f"^{len(by)}" * (len(by) > 1)
            names[part] = Written(rf"\frac{{{d}{power} {name}{listed}}}{{{below}}}")
    return _renamed(formula, names)


def _renamed(expr: sympy.Basic, names: Mapping[sympy.Basic, sympy.Symbol]) -> sympy.Basic:
    """With nothing evaluated, and with terms and factors in the order in which SymPy prints."""
    if expr in names or not expr.args:
        return names.get(expr, expr)
    if expr.is_Add or expr.is_Mul:
        parts = expr.as_ordered_terms() if expr.is_Add else expr.as_ordered_factors()
        if parts[0] == -1 and parts[1].is_Number:  # SymPy has taken the sign off the coefficient
            parts[:2] = [-parts[1]]
        return expr.func._from_args([_renamed(part, names) for part in parts])
    args = [_renamed(arg, names) for arg in expr.args]
    if expr.is_Pow and isinstance(args[0], Written) and args[0].name.startswith(r"\frac"):
        args[0] = Written(rf"\left({args[0].name}\right)")
    with sympy.evaluate(isinstance(expr, sympy.Integral | sympy.Sum | sympy.Product)):
        return expr.func(*args)


def _whole(condition: sympy.Basic) -> sympy.Basic | None:
    """The quantity that a condition floor(n) = n calls whole."""
    is_floor = isinstance(condition, sympy.Eq) and isinstance(condition.lhs, sympy.floor)
    return (
        condition.args[1] if is_floor and condition.args[0].args[0] == condition.args[1] else None
    )


def typeset(formula: sympy.Basic, bare: Bare = (), primes: bool = True) -> str:
    """Without ``primes``, a derivative names its variable."""
    if (whole := _whole(formula)) is not None:
        return rf"{typeset(whole)} \in \mathbb{{Z}}"
    printer = _Latex({"ln_notation": True, "inv_trig_style": "full"})
    text = printer.doprint(_with_primes(formula, bare, primes))
    # Otherwise y (1 + x) would read as the value of the function y.
    for function in bare:
        name = re.escape(_latex_of(sympy.Symbol(function.name)))
        text = re.sub(rf"(?<![A-Za-z\\])({name}'*) (?=\\left\()", r"\1 \\cdot ", text)
    return text


def one_line(formula: sympy.Basic, bare: Bare = ()) -> str:
    if (whole := _whole(formula)) is not None:
        return f"{one_line(whole)} whole"
    lettered = _with_primes(formula, bare)
    # A name with a backslash reaches the tree unchanged.
    names = {s: sympy.Symbol(f"{_text_of(s)}\\") for s in lettered.atoms(sympy.Symbol)}
    try:
        return plain_tree(from_sympy(_renamed(lettered, names)).rewrite(_as_read))
    except Unsupported:
        return str(formula)


def _as_read(node: Node) -> Node:
    if node.op == "symbol":
        name = node.name.removesuffix("\\")
        return symbol(f"({name})" if "/" in name else name)
    is_exponential = (node.op, node.name) == ("call", "exp")
    return Node("pow", (constant("e"), *node.args)) if is_exponential else node


def display(formula: sympy.Basic, width: int, bare: Bare = ()) -> str:
    """Two-dimensional if that fits the width, then a part at a time, and else in wrapped lines."""
    printer = _Pretty({"use_unicode": True, "wrap_line": False})
    lines = [line.rstrip() for line in printer.doprint(_with_primes(formula, bare)).splitlines()]
    if max(map(len, lines)) <= width:
        return "\n".join(lines)
    left, right = formula.args if isinstance(formula, sympy.Eq) else (None, formula)
    head = "" if left is None else f"{display(left, width, bare)} = "
    if isinstance(right, sympy.Piecewise):
        parts = [
            ("otherwise:" if when is sympy.true else f"if {one_line(when, bare)}:", value)
            for value, when in right.args
        ]
        head += "the first case that applies"
    elif isinstance(right, sympy.Max | sympy.Min):
        parts = [(f"({chr(ord('a') + place)})", value) for place, value in enumerate(right.args)]
        head += f"the {'largest' if isinstance(right, sympy.Max) else 'least'} of"
    else:
        return wrapped(one_line(formula, bare), width)
    blocks = (
        f"{wrapped(label, width)}\n{textwrap.indent(display(value, width - 4, bare), '    ')}"
        for label, value in parts
    )
    return "\n\n".join([head, *blocks])


def wrapped(text: str, width: int) -> str:
    """Lines break before a sign or a word, and not within a product."""
    joined = re.sub(r" (?![-+=<>≤≥] |(?:if|or|and|otherwise)\b)(?<![,;] )", _NO_BREAK, text)
    lines = textwrap.wrap(joined, width, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(lines).replace(_NO_BREAK, " ")
