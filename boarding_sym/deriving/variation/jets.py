"""A letter for each derivative of each unknown function, so that SymPy can do plain algebra."""

import random
from collections.abc import Iterator, Sequence

import sympy
from sympy.core.function import AppliedUndef

# Which unknown, and how often it is differentiated in each variable.
Jet = tuple[int, tuple[int, ...]]

_POINTS = 4
_DIGITS = 40


class Jets:
    def __init__(self, names: Sequence[str], variables: Sequence[sympy.Symbol]) -> None:
        self.variables = tuple(variables)
        self.unknowns = tuple(sympy.Function(name)(*variables) for name in names)
        self._jets: dict[sympy.Symbol, Jet] = {}

    def letter(self, unknown: int, *orders: int) -> sympy.Symbol:
        letter = sympy.Symbol(f"{self.unknowns[unknown].name}#{orders}", real=True)
        self._jets[letter] = unknown, orders
        return letter

    def occurring(self, expr: sympy.Basic, unknown: int | None = None) -> dict[sympy.Symbol, Jet]:
        """The letters in an expression, the highest derivatives last."""
        found = (item for item in self._jets.items() if item[0] in expr.free_symbols)
        chosen = (item for item in found if unknown in (None, item[1][0]))
        return dict(sorted(chosen, key=lambda item: (sum(item[1][1]), item[1])))

    def parameters(self, expr: sympy.Basic) -> list[sympy.Symbol]:
        return sorted(expr.free_symbols - {*self._jets, *self.variables}, key=str)

    def in_letters(self, expr: sympy.Expr) -> sympy.Expr:
        letters = {}
        for part in expr.atoms(sympy.Derivative) | set(self.unknowns):
            function, by = (part.expr, part.variables) if part.is_Derivative else (part, ())
            if function in self.unknowns:
                orders = map(by.count, self.variables)
                letters[part] = self.letter(self.unknowns.index(function), *orders)
        return expr.xreplace(letters)

    def on(self, expr: sympy.Basic, curves: Sequence[sympy.Expr] = ()) -> sympy.Basic:
        """The expression along these curves, or in terms of the unknown functions."""
        values = {
            letter: sympy.diff((curves or self.unknowns)[i], *zip(self.variables, by, strict=True))
            for letter, (i, by) in self.occurring(expr).items()
        }
        return expr.subs(values, simultaneous=True) if curves else expr.xreplace(values)

    def total(self, expr: sympy.Expr, *orders: int) -> sympy.Expr:
        """The total derivative, so many times in each variable."""
        for place, times in enumerate(orders):
            for _ in range(times):
                terms = [expr.diff(self.variables[place])]
                for letter, (unknown, by) in self.occurring(expr).items():
                    higher = (count + (i == place) for i, count in enumerate(by))
                    terms.append(expr.diff(letter) * self.letter(unknown, *higher))
                expr = sympy.Add(*terms)
        return expr


def vanishes(*terms: sympy.Expr) -> bool:
    """Whether the sum is zero: by expanding, or else to 30 digits at several seeded points."""
    if sympy.Add(*terms) == 0:
        return True
    compared = 0
    for values in samples(*terms):
        if abs(sum(values)) > max(map(abs, values)) / 10**30:
            return False
        compared += 1
    return compared == _POINTS


def samples(*terms: sympy.Expr, real: bool = False) -> Iterator[list[sympy.Expr]]:
    """The terms' values at positive points, with a definite function for each that is not given."""
    whole, draws, found = sympy.Tuple(*terms), random.Random(0), 0
    for index, function in enumerate(sorted({f.func for f in whole.atoms(AppliedUndef)}, key=str)):
        whole = whole.replace(function, lambda *u, n=index: _definite(u, n))
    whole = whole.doit(integrals=False)
    for _ in range(_POINTS * (25 if real else 5)):
        letters = sorted(whole.free_symbols, key=str)
        point = {letter: sympy.Rational(draws.randint(20, 200), 101) for letter in letters}
        if real:  # the region may be narrow, so the letters vary in scale too
            point = {
                letter: value * sympy.S(2) ** draws.randint(-2, 2)
                for letter, value in point.items()
            }
        values = [term.xreplace(point).evalf(_DIGITS) for term in whole]
        if real and not all(value.is_real for value in values):
            continue
        if all(part.is_Number and part.is_finite for v in values for part in v.as_real_imag()):
            yield values
            if (found := found + 1) == _POINTS:
                return


def _definite(arguments: Sequence[sympy.Expr], index: int) -> sympy.Expr:
    mixed = sum(argument / (place + index + 2) for place, argument in enumerate(arguments))
    return sympy.exp(mixed) + sympy.Mul(*arguments) ** 2
