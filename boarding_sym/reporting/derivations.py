"""A derivation as text, LaTeX, Python or JSON, and the list of all of them."""

import textwrap
from collections.abc import Iterable
from typing import Any

import sympy

from boarding_sym.deriving.record import Derivation, Recipe
from boarding_sym.errors import InputError
from boarding_sym.reporting.escaping import escape_latex
from boarding_sym.reporting.tables import Table, render_json, render_table

WIDTH = 100


def render_derivation(derivation: Derivation, output_format: str) -> str:
    renderers = {"text": _text, "latex": _latex, "python": _python, "json": _json}
    return renderers[output_format](derivation)


def render_catalogue(recipes: Iterable[Recipe], output_format: str) -> str:
    """The names and statements. Nothing is derived for this."""
    if output_format == "python":
        raise InputError("--format python needs the NAME of a derivation")
    if output_format == "json":
        return render_json([_heading_fields(recipe) for recipe in recipes])
    rows = [(_call(r), f"({r.equation})" if r.equation else "", r.statement) for r in recipes]
    return render_table(Table(("name", "paper", "result"), rows), output_format)


def _call(result: Derivation | Recipe) -> str:
    letters = ", ".join(map(str, result.parameters))
    return f"{result.name}({letters})" if letters else result.name


def _source(derivation: Derivation) -> str:
    return f" Compare ({derivation.equation}) of the paper." if derivation.equation else ""


def _one_line(formula: sympy.Basic) -> str:
    if isinstance(formula, sympy.Eq):
        return f"{formula.lhs} = {formula.rhs}"
    if isinstance(formula, sympy.Or):
        return f"({' or '.join(map(_one_line, formula.args))})"
    return str(formula)


def _display(formula: sympy.Basic) -> str:
    """Two-dimensional if that fits the width, and otherwise as wrapped SymPy input."""
    lettered = formula.replace(sympy.Function("varphi"), sympy.Function("phi"))
    lines = sympy.pretty(lettered, use_unicode=True, wrap_line=False).splitlines()
    if max(map(len, lines)) > WIDTH - 6:
        lines = textwrap.wrap(_one_line(formula), WIDTH - 6, break_long_words=False)
    return "\n".join(f"      {line}".rstrip() for line in lines)


def _text(derivation: Derivation) -> str:
    blocks = [f"{_call(derivation)}\n{derivation.statement}{_source(derivation)}"]
    for number, step in enumerate(derivation.steps, 1):
        blocks.append(textwrap.fill(f"{number:>2}. {step.text}", WIDTH, subsequent_indent="    "))
        if step.formula is not None:
            blocks.append(_display(step.formula))
    blocks += ["Result:", _display(derivation.expression)]
    if derivation.domain:
        domain = f"Domain: {', '.join(map(_one_line, derivation.domain))}"
        blocks.append(textwrap.fill(domain, WIDTH, subsequent_indent="        "))
    return "\n\n".join(blocks) + "\n"


def _typeset(formula: sympy.Basic) -> str:
    return sympy.latex(formula, ln_notation=True)


def _latex(derivation: Derivation) -> str:
    lines = [
        r"% Needs \usepackage{amsmath}",
        escape_latex(derivation.statement + _source(derivation)),
    ]
    lines.append(r"\begin{enumerate}")
    for step in derivation.steps:
        lines.append(rf"\item {escape_latex(step.text)}")
        if step.formula is not None:
            lines.append(rf"\[ {_typeset(step.formula)} \]")
    lines.append(r"\end{enumerate}")
    lines.append(rf"\[ {derivation.symbol} = {_typeset(derivation.expression)} \]")
    if derivation.domain:
        lines.append(f"for {', '.join(f'${_typeset(c)}$' for c in derivation.domain)}.")
    return "\n".join(lines) + "\n"


def _python(derivation: Derivation) -> str:
    source = derivation.emitted().mpmath_source()
    domain = ", ".join(map(_one_line, derivation.domain))
    return f"# Holds for {domain}.\n{source}" if domain else source


def _heading_fields(result: Derivation | Recipe) -> dict[str, Any]:
    return {
        "name": result.name,
        "statement": result.statement,
        "equation": result.equation or None,
        "symbol": result.symbol,
        "parameters": [str(parameter) for parameter in result.parameters],
    }


def _both_forms(formula: sympy.Basic | None) -> dict[str, str | None]:
    if formula is None:
        return {"expression": None, "latex": None}
    return {"expression": str(formula), "latex": _typeset(formula)}


def _json(derivation: Derivation) -> str:
    return render_json(
        {
            **_heading_fields(derivation),
            **_both_forms(derivation.expression),
            "domain": [_both_forms(condition) for condition in derivation.domain],
            "steps": [{"text": s.text, **_both_forms(s.formula)} for s in derivation.steps],
        }
    )
