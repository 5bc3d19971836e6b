"""A derivation as text, LaTeX, Python or JSON, and the list of all of them."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from boarding_sym.deriving.record import Derivation, Recipe, Step
from boarding_sym.errors import InputError
from boarding_sym.reporting.escaping import escape_latex
from boarding_sym.reporting.sympy_text import Bare, Written, display, one_line, typeset, wrapped
from boarding_sym.reporting.tables import Table, render_json, render_table

WIDTH = 100
_INDENT = " " * 6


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


def _equation(derivation: Derivation) -> sympy.Basic:
    """The result with its left side, unless it is a statement already."""
    if not isinstance(derivation.expression, sympy.Expr):
        return derivation.expression
    return sympy.Eq(Written(derivation.symbol), derivation.expression, evaluate=False)


def _naming(sentence: str, uses: Sequence[str]) -> str:
    """The sentence, with the earlier results that it does not name itself."""
    uses = [name for name in uses if not ("_" in name and name in sentence)]
    listed = " and ".join(filter(None, [", ".join(uses[:-1]), *uses[-1:]]))
    return f"{sentence} [from {listed}]" if uses else sentence


def indented(formula: sympy.Basic, bare: Bare = ()) -> str:
    return textwrap.indent(display(formula, WIDTH - len(_INDENT), bare), _INDENT)


def steps_text(steps: Iterable[Step], bare: Bare = ()) -> list[str]:
    """One block for each sentence, and one for each formula."""
    blocks = []
    for number, step in enumerate(steps, 1):
        sentence = f"{number:>2}. {_naming(step.text, step.uses)}"
        blocks.append(textwrap.fill(sentence, WIDTH, subsequent_indent="    "))
        if step.formula is not None:
            blocks.append(indented(step.formula, bare))
    return blocks


def steps_latex(steps: Iterable[Step], bare: Bare = ()) -> list[str]:
    lines = []
    for step in steps:
        lines.append(rf"\item{{}} {escape_latex(_naming(step.text, step.uses))}")
        if step.formula is not None:
            lines.append(rf"\[ {typeset(step.formula, bare)} \]")
    return [r"\begin{enumerate}", *lines, r"\end{enumerate}"] if lines else []


def steps_json(steps: Iterable[Step], bare: Bare = ()) -> list[dict[str, Any]]:
    return [{"text": s.text, **_both_forms(s.formula, bare), "uses": s.uses} for s in steps]


def _domain(derivation: Derivation) -> str:
    """On one line if it fits, and else a condition a line."""
    conditions = [one_line(condition) for condition in derivation.domain]
    if len(line := f"Domain: {';  '.join(conditions)}") <= WIDTH:
        return line
    lines = (textwrap.indent(wrapped(text, WIDTH - len(_INDENT)), _INDENT) for text in conditions)
    return "\n".join(["Domain:", *lines])


def _text(derivation: Derivation) -> str:
    blocks = [f"{_call(derivation)}\n{derivation.statement}{_source(derivation)}"]
    blocks += steps_text(derivation.steps)
    heading = textwrap.fill(_naming("Result:", derivation.uses), WIDTH, subsequent_indent="    ")
    blocks += [heading, indented(_equation(derivation))]
    if derivation.domain:
        blocks.append(_domain(derivation))
    return "\n\n".join(blocks) + "\n"


def _latex(derivation: Derivation) -> str:
    lines = [
        r"% Needs \usepackage{amsmath}",
        escape_latex(derivation.statement + _source(derivation)),
        *steps_latex(derivation.steps),
        escape_latex(_naming("Result:", derivation.uses)),
        rf"\[ {typeset(_equation(derivation))} \]",
    ]
    if derivation.domain:
        lines.append(f"for {', '.join(f'${typeset(c)}$' for c in derivation.domain)}.")
    return "\n".join(lines) + "\n"


def _python(derivation: Derivation) -> str:
    source = derivation.emitted().mpmath_source()
    domain = " ".join(", ".join(map(str, derivation.domain)).split())
    return f"# Holds for {domain}.\n{source}" if domain else source


def _heading_fields(result: Derivation | Recipe) -> dict[str, Any]:
    return {
        "name": result.name,
        "statement": result.statement,
        "equation": result.equation or None,
        "symbol": result.symbol,
        "parameters": [str(parameter) for parameter in result.parameters],
    }


def _both_forms(formula: sympy.Basic | None, bare: Bare = ()) -> dict[str, str | None]:
    if formula is None:
        return {"expression": None, "latex": None}
    return {"expression": str(formula), "latex": typeset(formula, bare)}


def _json(derivation: Derivation) -> str:
    return render_json(
        {
            **_heading_fields(derivation),
            **_both_forms(derivation.expression),
            "domain": [_both_forms(condition) for condition in derivation.domain],
            "steps": steps_json(derivation.steps),
            "uses": derivation.uses,
        }
    )
