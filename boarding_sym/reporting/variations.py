"""The variation of a functional as text, LaTeX, Python or JSON."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy

from boarding_sym.deriving.emit import Routine
from boarding_sym.deriving.record import Step
from boarding_sym.deriving.variation.run import Variation
from boarding_sym.errors import InputError
from boarding_sym.reporting.derivations import steps_json, steps_latex, steps_text
from boarding_sym.reporting.sympy_text import Written, typeset
from boarding_sym.reporting.tables import render_json


def render_variation(variation: Variation, output_format: str) -> str:
    steps, bare = _steps(variation), variation.jets.unknowns
    if output_format == "json":
        return render_json(_fields(variation) | {"steps": steps_json(steps, bare)})
    if output_format == "latex":
        return "\n".join([r"% Needs \usepackage{amsmath}", *steps_latex(steps, bare)]) + "\n"
    if output_format == "python":
        return _python(variation)
    return "\n\n".join(steps_text(steps, bare)) + "\n"


def _equal(variation: Variation, left: sympy.Expr, right: sympy.Expr) -> sympy.Eq:
    return sympy.Eq(variation.jets.on(left), variation.jets.on(right), evaluate=False)


def _equations(variation: Variation) -> list[sympy.Eq]:
    return [_equal(variation, e.cleared, sympy.S.Zero) for e in variation.equations]


def _first_integrals(variation: Variation) -> list[sympy.Eq]:
    several = len(variation.first_integrals) > 1
    letter = next(
        c
        for c in "CKAB"
        if c not in variation.constant + str(variation.integrand.free_symbols) or c == "B"
    )
    return [
        _equal(variation, integral.value, Written(f"{letter}_{index}" if several else letter))
        for index, integral in enumerate(variation.first_integrals, 1)
    ]


def _steps(variation: Variation) -> Iterator[Step]:
    jets = variation.jets
    unknowns = " and ".join(map(_spoken, jets.unknowns))
    integral = sympy.Integral(jets.on(variation.integrand), *jets.variables)
    yield Step(f"The functional of {unknowns}.", integral)
    for unknown, parts, equation in zip(
        jets.unknowns, variation.equations, _equations(variation), strict=True
    ):
        text = f"The Euler-Lagrange equation{f' for {_spoken(unknown)}' * (len(jets.unknowns) > 1)}"
        if not parts.factor.is_number:
            yield Step(
                f"Vary {_spoken(unknown)}, and divide by this factor.", jets.on(parts.factor)
            )
        yield Step(f"{text}, checked on a test curve.", equation)
    for first, equation in zip(variation.first_integrals, _first_integrals(variation), strict=True):
        text = f"The integrand is free of {_spoken(first.absent)}, which gives a first integral"
        yield Step(f"{text} ({first.name}), checked by differentiating.", equation)
    if variation.solution is None:
        yield Step(f"No general solution is given: {variation.unsolved}.")
        return
    text = f"{variation.solution.method} The general solution, checked by substitution"
    if letters := jets.parameters(variation.integrand):
        text += f" for positive, generic {', '.join(map(_spoken, letters))}"
    for place, branch in enumerate(variation.solution.branches):
        for index, equation in enumerate(branch):
            yield Step("And:" if index else "Or:" if place else f"{text}.", equation)


def _spoken(named: sympy.Expr) -> str:
    """In ASCII, since the sentence goes into LaTeX too."""
    name = named.name.replace(r"\var", "").translate(str.maketrans("", "", "\\{}"))
    return f"{name}({', '.join(map(_spoken, named.args))})" if named.args else name


def _fields(variation: Variation) -> dict[str, Any]:
    jets, solution = variation.jets, variation.solution

    # Each formula must be readable on its own, and a reader takes a prime to mean x or t.
    primes = jets.variables[0].name in ("x", "t")

    def joined(formulas: Iterable[sympy.Basic]) -> str:
        return r" \text{ and } ".join(typeset(f, jets.unknowns, primes) for f in formulas)

    branches = [joined(branch) for branch in solution.branches] if solution else []
    return {
        "of": [typeset(unknown) for unknown in jets.unknowns],
        "integrand": joined([jets.on(variation.integrand)]),
        "equation": joined(_equations(variation)),
        "equations": [joined([equation]) for equation in _equations(variation)],
        "first_integrals": [
            {"name": first.name, "equation": joined([equation])}
            for first, equation in zip(
                variation.first_integrals, _first_integrals(variation), strict=True
            )
        ],
        "solution": branches[0] if branches else None,
        "solutions": branches,
        "unsolved": variation.unsolved or None,
    }


def _python(variation: Variation) -> str:
    solution = variation.solution
    if not (solution and solution.is_explicit):
        raise InputError("--format python needs an explicit solution, and none was found")
    curves = [equation.rhs for equation in solution.branches[0]]
    others = sympy.Tuple(*curves).free_symbols - set(variation.jets.variables)
    letters = [*variation.jets.variables, *sorted(others, key=str)]
    spoken = {letter: sympy.Symbol(_spoken(letter)) for letter in letters}
    values = [curve.xreplace(spoken) for curve in curves]
    value = values[0] if len(values) == 1 else tuple(values)
    return Routine("solution", list(spoken.values()), value).mpmath_source()
