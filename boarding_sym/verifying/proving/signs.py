"""The signs that a real polynomial can take, given polynomial inequalities.

Every rule is sound and none is complete: the answer is a set that holds the true signs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise, product
from math import comb
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly

from boarding_sym.budget import spend
from boarding_sym.verifying.proving.polynomials import (
    CACHE_SIZE,
    ONE,
    ZERO,
    Poly,
    coefficients,
    constant_term,
    factors_of,
    remembered,
    serial,
    variables_of,
)

Signs = frozenset[int]
Dense = tuple[fmpq, ...]

MAX_DEGREE = 60
ANY = frozenset({-1, 0, 1})
POSITIVE, NEGATIVE, NOUGHT = frozenset({1}), frozenset({-1}), frozenset({0})
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | NOUGHT, NEGATIVE | NOUGHT, POSITIVE | NEGATIVE
SIGN_WORK = 20  # for each term and each fact


def times(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def plus(first: Signs, second: Signs) -> Signs:
    return frozenset(s for a in first for b in second for s in (ANY if a * b < 0 else {a or b}))


def of_number(value: fmpq) -> Signs:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else NOUGHT


def is_definite(signs: Signs) -> bool:
    return not signs >= NONZERO


@dataclass(frozen=True)
class Fact:
    poly: Poly = field(compare=False)
    signs: Signs
    variables: frozenset[int]
    serial: int  # of the monic polynomial, so that facts can be compared and hashed

    @staticmethod
    def of(poly: Poly, signs: Signs) -> "Fact":
        leading = poly.leading_coefficient()
        monic = poly / leading
        return Fact(
            monic, times(signs, of_number(leading)), frozenset(variables_of(monic)), serial(monic)
        )


@dataclass(frozen=True)
class _Bound:
    top: Poly
    bottom: Poly  # positive
    strict: bool


class Rule(Enum):
    KNOWN = auto()
    TERMWISE = auto()
    REAL_ROOTS = auto()
    SQUARING = auto()
    BERNSTEIN = auto()
    DISCRIMINANT = auto()


class RuleUse(NamedTuple):
    rule: Rule
    variable: int = -1  # the one that it eliminates
    low: _Bound | None = None
    high: _Bound | None = None


class Ground(NamedTuple):
    """The signs of one factor, before its power is taken, and the rules that narrowed them."""

    factor: Poly
    power: int
    signs: Signs
    uses: list[RuleUse]


_KNOWN, _TERMWISE, _REAL_ROOTS = map(RuleUse, (Rule.KNOWN, Rule.TERMWISE, Rule.REAL_ROOTS))


def signs_given(
    poly: Poly,
    facts: list[Fact],
    squares: dict[int, Poly],
    budget: int,
    grounds: list[Ground] | None = None,
) -> Signs:
    """The budget counts the eliminations that may be tried. The grounds are added to the list."""
    if poly.is_constant():
        return of_number(constant_term(poly))
    reach, size = set(variables_of(poly)), 0
    while len(reach) != size:
        size = len(reach)
        reach.update(*(variables_of(squares[index]) for index in reach & squares.keys()))
        reach.update(*(fact.variables for fact in facts if fact.variables & reach))
    relevant = tuple(fact for fact in facts if fact.variables <= reach)
    roots = tuple((index, serial(square)) for index, square in squares.items() if index in reach)
    key = (serial(poly), relevant, roots, budget)
    if key not in _answers:
        found: list[Ground] = []
        _answers[key] = _Search(squares, budget).signs(poly, list(relevant), grounds=found), found
    signs, found = _answers[key]
    if grounds is not None:
        grounds += found
    return signs


_answers: dict[object, tuple[Signs, list[Ground]]] = {}


def forget_answers() -> None:
    """Call before each proof, so that the work that it counts does not depend on earlier ones."""
    _answers.clear()


class _Search:
    """``squares`` maps each variable that is a non-negative square root to its square."""

    def __init__(self, squares: dict[int, Poly], budget: int) -> None:
        self.squares, self.budget = squares, budget

    def signs(
        self, poly: Poly, facts: list[Fact], depth: int = 4, grounds: list[Ground] | None = None
    ) -> Signs:
        if poly.is_constant():
            return of_number(constant_term(poly))
        spend(SIGN_WORK * (len(poly) + len(facts)))
        scale, factors = factors_of(poly)
        answer = of_number(scale)
        for factor, power in factors:
            signs, uses = self._of_factor(factor, facts, depth if power % 2 else min(depth, 1))
            if grounds is not None:
                grounds.append(Ground(factor, power, signs, uses))
            answer = times(answer, signs if power % 2 else frozenset(map(abs, signs)))
        if len(factors) > 1 and len(answer) > 1:
            known, on_a_line = _looked_up(poly, facts), _univariate(poly, facts)
            if grounds is not None:
                grounds += [
                    Ground(poly, 1, signs, [use])
                    for signs, use in ((known, _KNOWN), (on_a_line, _REAL_ROOTS))
                    if not answer <= signs
                ]
            answer &= known & on_a_line
        return answer

    def _of_factor(self, poly: Poly, facts: list[Fact], depth: int) -> tuple[Signs, list[RuleUse]]:
        answer, uses = ANY, list[RuleUse]()
        for use, signs in self._attempts(poly, facts, depth):
            if not answer <= signs:
                uses = [use] if signs <= answer else [*uses, use]
                answer &= signs
            if len(answer) <= 1:
                break
        return answer, uses

    def _attempts(
        self, poly: Poly, facts: list[Fact], depth: int
    ) -> Iterator[tuple[RuleUse, Signs]]:
        yield _KNOWN, _looked_up(poly, facts)
        yield _TERMWISE, _termwise(poly, facts)
        yield _REAL_ROOTS, _univariate(poly, facts)
        for reduction in self._reductions(poly, facts, depth - 1) if depth > 0 else ():
            yield reduction
            if self.budget < 0:
                return

    def _reductions(
        self, poly: Poly, facts: list[Fact], depth: int
    ) -> Iterator[tuple[RuleUse, Signs]]:
        self.budget -= 1
        if self.budget < 0:
            return
        for index in variables_of(poly):
            parts = coefficients(poly, index)
            if index in self.squares and len(parts) == 2:
                yield RuleUse(Rule.SQUARING, index), self._with_root(parts, index, facts, depth)
            lower, upper, rest = self._bounds(index, facts)
            for low, high in product([*lower, None], [*upper, None]):
                if (low or high) and self.budget >= 0 and len(parts) < 30:
                    use = RuleUse(Rule.BERNSTEIN, index, low, high)
                    yield use, self._between(parts, low, high, rest, depth)
            if len(parts) == 3:
                yield RuleUse(Rule.DISCRIMINANT, index), self._quadratic(parts, facts, depth)

    def _with_root(self, parts: list[Poly], index: int, facts: list[Fact], depth: int) -> Signs:
        """a + b sqrt(c) has the sign of a where a^2 > b^2 c, and that of b where it is less."""
        a, b = (self.signs(part, facts, depth) for part in parts)
        root = times(b, NONNEGATIVE)
        if not (is_definite(a) or is_definite(b)) or is_definite(plus(a, root)):
            return plus(a, root)
        norm = self.signs(parts[0] ** 2 - parts[1] ** 2 * self.squares[index], facts, depth + 1)
        outcomes = {1: a - NOUGHT, -1: b - NOUGHT, 0: NOUGHT | (a & b)}
        return frozenset().union(*(outcomes[sign] for sign in norm))

    def _quadratic(self, parts: list[Poly], facts: list[Fact], depth: int) -> Signs:
        discriminant = self.signs(parts[1] ** 2 - 4 * parts[0] * parts[2], facts, depth)
        if 1 in discriminant:
            return ANY
        leading = self.signs(parts[2], facts, depth)
        if 0 in discriminant and 0 in leading:
            return ANY
        return leading | NOUGHT if 0 in discriminant else leading - NOUGHT

    def _bounds(
        self, index: int, facts: list[Fact]
    ) -> tuple[list[_Bound], list[_Bound], list[Fact]]:
        """The bounds on a variable, and what is known once it is eliminated."""
        rest = [fact for fact in facts if index not in fact.variables]
        lower, upper = [], []
        for fact in facts:
            if (
                index not in fact.variables
                or not is_definite(fact.signs)
                or fact.poly.degrees()[index] != 1
            ):
                continue
            offset, slope = coefficients(fact.poly, index)
            direction = self.signs(slope, rest, 1 if len(slope) > 1 else 0)
            if direction in (POSITIVE, NEGATIVE):
                (sign,) = direction
                bound = _Bound(-offset * sign, slope * sign, 0 not in fact.signs)
                lower += [bound] * (-sign not in fact.signs)
                upper += [bound] * (sign not in fact.signs)
        for low, high in product(lower, upper):
            gap = high.top * low.bottom - low.top * high.bottom
            if not gap.is_constant():
                rest.append(Fact.of(gap, POSITIVE if low.strict or high.strict else NONNEGATIVE))
        return lower[::-1], upper[::-1], rest

    def _between(
        self,
        parts: list[Poly],
        low: _Bound | None,
        high: _Bound | None,
        facts: list[Fact],
        depth: int,
    ) -> Signs:
        """Bernstein's coefficients on the interval; a missing end is at infinity."""
        low, high = low or _Bound(-ONE, ZERO, True), high or _Bound(ONE, ZERO, True)
        degree = len(parts) - 1
        # The variable is (s low.top + t high.top) / (s low.bottom + t high.bottom), for s, t >= 0.
        weights = [ZERO] * (degree + 1)
        for power, part in enumerate(parts):
            tops = _binomial(low.top, high.top, power)
            bottoms = _binomial(low.bottom, high.bottom, degree - power)
            for (i, top), (j, bottom) in product(enumerate(tops), enumerate(bottoms)):
                weights[i + j] += part * top * bottom
        found = []
        for weight in weights:
            found.append(self.signs(weight, facts, depth))
            if not is_definite(frozenset().union(*found)):
                return ANY
        inside = NOUGHT
        for signs in found:
            inside = plus(inside, signs)
        return inside.union(
            *(end for end, bound in ((found[0], low), (found[-1], high)) if not bound.strict)
        )


def _binomial(first: Poly, second: Poly, power: int) -> list[Poly]:
    return [comb(power, j) * first ** (power - j) * second**j for j in range(power + 1)]


def _looked_up(poly: Poly, facts: list[Fact]) -> Signs:
    leading = poly.leading_coefficient()
    monic = serial(poly / leading)
    known = ANY.intersection(*(fact.signs for fact in facts if fact.serial == monic))
    return times(known, of_number(leading))


def _termwise(poly: Poly, facts: list[Fact]) -> Signs:
    known = dict.fromkeys(variables_of(poly), ANY)
    for fact in facts:
        is_variable = len(fact.poly) == 1 and fact.poly.total_degree() == 1
        if is_variable and (index := min(fact.variables)) in known:
            known[index] &= fact.signs
    answer = NOUGHT
    for powers, coefficient in poly.terms():
        term = of_number(coefficient)
        for index, signs in known.items():
            if powers[index]:
                term = times(term, signs if powers[index] % 2 else frozenset(map(abs, signs)))
        answer = plus(answer, term)
        if answer == ANY:
            break
    return answer


def _univariate(poly: Poly, facts: list[Fact]) -> Signs:
    variables = frozenset(variables_of(poly))
    if len(variables) != 1 or poly.total_degree() > MAX_DEGREE:
        return ANY
    own = [f for f in facts if f.variables == variables and f.poly.total_degree() <= MAX_DEGREE]
    return _on_a_line(_dense(poly), tuple((_dense(fact.poly), fact.signs) for fact in own))


@remembered
def _dense(poly: Poly) -> Dense:
    return tuple(map(constant_term, coefficients(poly, variables_of(poly)[0])))


@lru_cache(maxsize=CACHE_SIZE)
def _on_a_line(subject: Dense, facts: tuple[tuple[Dense, Signs], ...]) -> Signs:
    """Exact for one variable: look at every root, and between the roots."""
    poly, conditions = fmpq_poly(list(subject)), [(fmpq_poly(list(p)), s) for p, s in facts]
    factors = {
        tuple(f.coeffs()): f for p in (poly, *(p for p, _ in conditions)) for f, _ in p.factor()[1]
    }
    with ctx.workprec(300):
        roots = [(r.real, f) for f in factors.values() for r, _ in f.complex_roots() if r.imag == 0]
        roots.sort(key=lambda pair: pair[0].mid())
        places = [root for root, _ in roots] or [arb(0)]
        if not all(a < b for a, b in pairwise(places)):
            return ANY
        gaps = [places[0] - 1, *((a + b) / 2 for a, b in pairwise(places)), places[-1] + 1]
        return frozenset().union(
            *(
                _at(poly, place, factor)
                for place, factor in [*roots, *((gap, None) for gap in gaps)]
                if all(_at(p, place, factor) & signs for p, signs in conditions)
            )
        )


def _at(poly: fmpq_poly, place: arb, vanishing: fmpq_poly | None) -> Signs:
    if vanishing is not None and (poly % vanishing).is_zero():
        return NOUGHT
    value = arb(0)
    for coefficient in reversed(poly.coeffs()):
        value = value * place + coefficient
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else ANY
