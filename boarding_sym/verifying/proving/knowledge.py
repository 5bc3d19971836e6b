"""Taking in conditions, and finding that together they are impossible."""

from functools import reduce

from flint import fmpq

from boarding_sym.verifying.proving.elementary import Elementary
from boarding_sym.verifying.proving.field import Impossible, rational
from boarding_sym.verifying.proving.polynomials import (
    ONE,
    Poly,
    Quotient,
    coefficients,
    factors_of,
    serial,
    variables_of,
)
from boarding_sym.verifying.proving.signs import (
    ANY,
    NONNEGATIVE,
    NONZERO,
    NOUGHT,
    POSITIVE,
    Ground,
    Signs,
    is_definite,
    of_number,
    signs_given,
    times,
)
from boarding_sym.verifying.proving.trace import Deduction, Why

THOROUGH = 250


class Solved(Exception):
    """A letter now has a value, so everything must be read again."""


class Knowledge(Elementary):
    def __post_init__(self) -> None:
        super().__post_init__()
        self.solutions: dict[int, Quotient] = {}
        self._products: list[tuple[Quotient, Signs]] = []
        self._restrictions: set[tuple[int, int, Signs]] = set()

    def restrict(self, value: Quotient, allowed: Signs, why: Why = Why.GIVEN) -> None:
        key = (serial(value.top), serial(value.bottom), allowed)
        if allowed == ANY or key in self._restrictions:
            return
        if not self.is_real(value) and allowed not in (NOUGHT, NONZERO):
            return
        current = self.signs(value, 0 if allowed == NONZERO else 40)
        if not current & allowed:
            raise Impossible(Deduction(value, allowed, why), current)
        if current <= allowed and 0 in allowed:
            return
        if not current <= allowed or why is Why.DENIED:
            self.deductions.append(Deduction(value, allowed, why))
        allowed &= current
        if allowed == NOUGHT:
            self._vanish(value.top)
            return
        if 0 not in allowed:
            for factor, _ in factors_of(value.top)[1]:
                self.record(factor, NONZERO)
        if is_definite(allowed):
            self._restrictions.add(key)
            self._order(value, allowed)

    def _order(self, value: Quotient, allowed: Signs) -> None:
        scale, factors = self.factored(value)
        for factor, power in factors:
            if power < 0:
                self.record(factor, NONZERO)
        known, unknown = of_number(scale), []
        for factor, power in factors:
            signs = self.poly_signs(factor)
            if len(signs if power % 2 else set(map(abs, signs))) == 1:
                known = times(known, signs if power % 2 else frozenset(map(abs, signs)))
            else:
                unknown.append((factor, power))
        if known == NOUGHT:
            return
        allowed = times(allowed, known)
        if len(unknown) == 1 and unknown[0][1] % 2:
            self._bound(unknown[0][0], allowed)
        elif unknown:
            product = self.multiply(*(Quotient(f ** (2 - power % 2)) for f, power in unknown))
            self.record(product.top, allowed)
            self._products.append((value, times(allowed, known)))

    def _bound(self, factor: Poly, allowed: Signs) -> None:
        self.record(factor, allowed & self.poly_signs(factor))
        if 0 not in allowed and self.is_whole(Quotient(factor)):
            (sign,) = allowed
            self.record(factor - sign, allowed | NOUGHT)
        if rationalised := self._without_root(factor):
            self.restrict(rationalised, allowed, Why.CONJUGATE)
        if exponential := self._without_logarithms(factor):
            self.restrict(exponential, allowed, Why.EXPONENTIAL)

    def _conjugate(self, factor: Poly) -> Poly | None:
        for index in variables_of(factor):
            if (
                index in self.squares
                and self.generators[index].ball is None
                and len(parts := coefficients(factor, index)) == 2
            ):
                return parts[0] - parts[1] * self.generators[index].poly
        return None

    def _without_root(self, factor: Poly) -> Quotient | None:
        """A value of the same sign, with one square root fewer."""
        conjugate = self._conjugate(factor)
        if conjugate is None or len(signs := self.poly_signs(conjugate)) != 1 or signs == NOUGHT:
            return None
        return self.quotient(factor * conjugate * min(signs), ONE)

    def _without_logarithms(self, factor: Poly) -> Quotient | None:
        """exp(c factor) - 1, which has the same sign, if that undoes all its logarithms."""
        slopes = [
            coefficients(factor, j)[1:]
            for j in variables_of(factor)
            if self.generators[j].kind == "log"
        ]
        if not slopes or not all(len(slope) == 1 and slope[0].is_constant() for slope in slopes):
            return None
        scale = abs(reduce(fmpq.gcd, [slope[0].leading_coefficient() for slope in slopes]))
        return self.subtract(self.exp(Quotient(factor / scale)), rational(1))

    def _vanish(self, poly: Poly) -> None:
        options = [factor for factor, _ in factors_of(poly)[1] if 0 in self.poly_signs(factor)]
        if not options:
            raise Impossible(Deduction(Quotient(poly), NOUGHT, Why.FOLLOWS), NONZERO)
        factor = options[self.choose([Deduction(Quotient(f), NOUGHT) for f in options])]
        if self.is_zero(factor):
            return
        self._solve(factor)
        conjugate = self._conjugate(factor)
        is_real = self.is_real(Quotient(factor))
        consequences = {
            Why.EXPONENTIAL: self._without_logarithms(factor) if is_real else None,
            Why.LOGARITHM: self._logarithm_of(factor),
        }
        if conjugate is not None:
            consequences[Why.CONJUGATE] = Quotient(self.reduced(factor * conjugate))
        depth = len(self._restrictions)
        self._restrictions.add((serial(factor), -1, NOUGHT))
        for why, consequence in consequences.items() if len(self._restrictions) > depth else ():
            if consequence:
                self.restrict(consequence, NOUGHT, why)
        self.zeros.append(factor)
        if is_real:
            self.record(factor, NOUGHT)

    def _solve(self, factor: Poly) -> None:
        for index in variables_of(factor):
            parts = coefficients(factor, index)
            if (
                self.generators[index].kind != "letter"
                or len(parts) != 2
                or index in self.solutions
            ):
                continue
            if 0 not in self.poly_signs(parts[1]) and index not in self.inputs_of(
                value := self.quotient(-parts[0], parts[1])
            ):
                self.solutions[index] = value
                self.zeros.append(factor)
                raise Solved

    def _logarithm_of(self, factor: Poly) -> Quotient | None:
        """From a exp(u) + b = 0: u - ln|b/a|, which is then zero."""
        for index in variables_of(factor):
            generator, parts = self.generators[index], coefficients(factor, index)
            is_linear = generator.kind == "exp" and len(parts) == 2 and not parts[0].is_zero()
            if not (is_linear and generator.argument and generator.ball is None):
                continue
            if self.is_real(Quotient(factor)) and any(0 not in self.poly_signs(p) for p in parts):
                ratio = self.quotient(parts[0], parts[1])
                return self.subtract(generator.argument, self.log(*self.factored(ratio)))
        return None

    def seek_contradiction(self) -> None:
        """Raises Impossible, or splits the branch, if either can be done."""
        for first, second in self.twins * 2:
            self.restrict(first, self.signs(second), Why.MONOTONE)
            self.restrict(second, self.signs(first), Why.MONOTONE)
        self._compare_facts()
        for value, allowed in list(self._products):
            for factor, _ in self.factored(value)[1]:
                self.strict_sign(Quotient(factor))
                self._restrictions.clear()
                self.restrict(value, allowed, Why.FOLLOWS)
        if self._products:
            self._compare_facts()
        for value, witness in list(self.estimates):
            self.restrict(value, NONNEGATIVE if 0 in self.signs(witness) else POSITIVE, Why.TANGENT)
        if self.estimates:
            self._compare_facts()

    def _compare_facts(self) -> None:
        facts = [fact for fact in self.facts if self.is_real(Quotient(fact.poly))]
        for fact in [fact for fact in facts[::-1] if is_definite(fact.signs)][:12]:
            others = [other for other in facts if other is not fact]
            grounds: list[Ground] = []
            implied = signs_given(fact.poly, others, self.squares, THOROUGH, grounds)
            if not (allowed := fact.signs & implied):
                self.grounds.append((fact.poly, grounds))
                raise Impossible(Deduction(Quotient(fact.poly), fact.signs, Why.FOLLOWS), implied)
            if allowed == NOUGHT and not self.is_zero(fact.poly):
                self._vanish(fact.poly)
        for fact in self.facts:
            if 0 not in fact.signs and self.is_zero(fact.poly):
                raise Impossible(Deduction(Quotient(fact.poly), fact.signs, Why.FOLLOWS), NOUGHT)
