"""The Euler-Lagrange equations of an integrand, and its first integrals."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy

from boarding_sym.deriving.variation.jets import Jets, vanishes
from boarding_sym.errors import InputError


@dataclass(frozen=True)
class EulerEquation:
    """The variational derivative is ``factor * cleared``, and the equation is ``cleared = 0``."""

    factor: sympy.Expr
    cleared: sympy.Expr


@dataclass(frozen=True)
class FirstIntegral:
    name: str
    absent: sympy.Expr  # what the integrand does not depend on
    value: sympy.Expr


def euler_equation(integrand: sympy.Expr, jets: Jets, unknown: int) -> EulerEquation:
    slope = sympy.Add(
        *(
            (-1) ** sum(by) * jets.total(integrand.diff(letter), *by)
            for letter, (_, by) in jets.occurring(integrand, unknown).items()
        )
    )
    if slope.has(sympy.DiracDelta) or any(
        part.expr.has(sympy.sign, sympy.floor, sympy.ceiling, sympy.re, sympy.im)
        for part in slope.atoms(sympy.Derivative)
    ):
        raise InputError("the integrand is not smooth enough to have an Euler-Lagrange equation")
    shapes = [tidied(slope)]
    if _roots(slope):
        shapes.append(sympy.together(_by_roots(slope)))
    forms = (_cleared(shape, jets) for shape in shapes)
    equation = min(forms, key=lambda form: sympy.count_ops(form.cleared))
    _confirm_on_a_curve(equation, integrand, jets, unknown)
    return equation


def _roots(expr: sympy.Expr) -> set[sympy.Expr]:
    return {p for p in expr.atoms(sympy.Pow) if not p.exp.is_Integer and not p.base.is_Atom}


def _multiplied_out(expr: sympy.Expr) -> sympy.Expr:
    """Expanded, with each power of a root left whole."""
    held = {root: sympy.Dummy() for root in _roots(expr)}
    return sympy.expand(expr.xreplace(held)).xreplace({d: root for root, d in held.items()})


def _by_roots(expr: sympy.Expr) -> sympy.Expr:
    """The terms with a root and those without, each in lowest terms."""
    terms = sympy.sift(sympy.Add.make_args(_multiplied_out(expr)), lambda term: bool(_roots(term)))
    return sympy.Add(*(tidied(sympy.Add(*alike)) for alike in terms.values()))


def tidied(expr: sympy.Expr) -> sympy.Expr:
    """In lowest terms, with each root and each exponential as one factor."""
    roots = {root.base for root in _roots(expr)}
    held = {base: sympy.Dummy() for base in sorted(roots, key=sympy.default_sort_key)}

    def is_held(part: sympy.Basic) -> bool:
        return part.is_Pow and part.base in held and not part.exp.is_Integer

    def split(power: sympy.Pow) -> sympy.Expr:
        whole = sympy.floor(power.exp.as_coeff_Add()[0])
        return power.base**whole * held[power.base] ** (power.exp - whole)

    plain = sympy.factor(expr.xreplace({p: split(p) for p in expr.atoms(sympy.Pow) if is_held(p)}))
    if plain.has(sympy.sin, sympy.cos, sympy.sinh, sympy.cosh):
        plain = min(plain, sympy.factor(sympy.trigsimp(plain)), key=sympy.count_ops)
    result = plain.xreplace({dummy: base for base, dummy in held.items()})
    # A root and a whole power of its radicand, which factoring may have written otherwise.
    for base in held:
        for times in (-2, -1, 1):
            merged = sympy.factor(plain / base**times).xreplace({d: b for b, d in held.items()})
            result = min(result, merged * base**times, key=sympy.count_ops)
    return result


def _cleared(slope: sympy.Expr, jets: Jets) -> EulerEquation:
    """Only a factor that some curve could make vanish stays in the equation."""
    if slope == 0 or not jets.occurring(slope):
        return EulerEquation(sympy.S.One, slope)
    kept: list[sympy.Expr] = []
    dropped: list[sympy.Expr] = []
    for part in sympy.Mul.make_args(slope):
        base, exponent = part.as_base_exp()
        can_vanish = exponent.is_Integer and exponent > 0 and not base.is_positive
        (kept if can_vanish and jets.occurring(base) else dropped).append(part)
    if not kept:
        return EulerEquation(sympy.S.One, slope)
    cleared, factor = _multiplied_out(sympy.Mul(*kept)), sympy.Mul(*dropped)
    highest = next(reversed(jets.occurring(cleared)))
    cleared = sympy.collect(cleared, highest, sympy.factor)
    sign = -1 if cleared.coeff(highest).could_extract_minus_sign() else 1
    return EulerEquation(sign * factor, sympy.collect(_multiplied_out(sign * cleared), highest))


def _confirm_on_a_curve(
    equation: EulerEquation, integrand: sympy.Expr, jets: Jets, unknown: int
) -> None:
    """Substitute curves first and differentiate then, which takes no total derivative of ours."""
    mixed = sum(variable / (place + 1) for place, variable in enumerate(jets.variables))
    curves = [
        sympy.exp(mixed / (i + 2)) / 3 + sympy.Mul(*jets.variables) ** 2 / 7
        for i in range(len(jets.unknowns))
    ]
    terms = [
        (-1) ** sum(by)
        * sympy.diff(jets.on(integrand.diff(letter), curves), *zip(jets.variables, by, strict=True))
        for letter, (_, by) in jets.occurring(integrand, unknown).items()
    ]
    if not vanishes(*terms, -jets.on(equation.factor * equation.cleared, curves)):
        raise InputError("the Euler-Lagrange equation could not be confirmed by substitution")


def first_integrals(
    integrand: sympy.Expr, equations: list[EulerEquation], jets: Jets
) -> Iterator[FirstIntegral]:
    """Those of a missing function and of a missing variable, for one variable.

    Each is kept only if its derivative is a combination of the equations.
    """
    if len(jets.variables) > 1:
        return
    (variable,) = jets.variables
    slopes = [equation.factor * equation.cleared for equation in equations]
    candidates, beltrami = [], integrand
    for unknown, slope in enumerate(slopes):
        momenta = _momenta(integrand, jets, unknown)
        beltrami -= sum(jets.letter(unknown, order) * p for order, p in enumerate(momenta, 1))
        if momenta and not integrand.has(jets.letter(unknown, 0)):
            candidates.append(("momentum", jets.unknowns[unknown], momenta[0], [slope]))
    if not integrand.has(variable):
        change = [jets.letter(unknown, 1) * slope for unknown, slope in enumerate(slopes)]
        if variable.name == "t":
            candidates.append(("energy", variable, -beltrami, change))
        else:
            candidates.append(("Beltrami identity", variable, beltrami, [-c for c in change]))
    for name, absent, value, rest in candidates:
        forms = [tidied(value), _by_roots(value)] if _roots(value) else []
        short = min([sympy.expand(value), *forms], key=sympy.count_ops)
        if jets.occurring(short) and vanishes(*sympy.Add.make_args(jets.total(short, 1)), *rest):
            yield FirstIntegral(name, absent, short)


def _momenta(integrand: sympy.Expr, jets: Jets, unknown: int) -> list[sympy.Expr]:
    """Ostrogradsky's, one for each derivative up to the highest."""
    highest = max(by[0] for _, by in jets.occurring(integrand, unknown).values())
    momenta = [sympy.S.Zero]
    for order in range(highest, 0, -1):
        momenta.append(integrand.diff(jets.letter(unknown, order)) - jets.total(momenta[-1], 1))
    return momenta[:0:-1]
