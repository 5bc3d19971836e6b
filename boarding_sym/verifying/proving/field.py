"""Rational functions in generators such as x, exp(k) and sqrt(1 - x), and what is known of them.

Each generator stands for a true function of the letters and each relation is a true identity,
so a quotient that reduces to zero is zero. The converse may fail, which only loses a proof.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from flint import arb, ctx, fmpq

from boarding_sym.budget import spend
from boarding_sym.tree import Node
from boarding_sym.verifying.proving.polynomials import (
    MAX_TERMS,
    ONE,
    RING,
    SIZE,
    VARIABLES,
    GiveUp,
    Poly,
    Quotient,
    coefficients,
    evaluated,
    factors_of,
    raised,
    serial,
    variables_of,
)
from boarding_sym.verifying.proving.signs import (
    ANY,
    NEGATIVE,
    NONZERO,
    NOUGHT,
    POSITIVE,
    Fact,
    Ground,
    Signs,
    signs_given,
    times,
)
from boarding_sym.verifying.proving.trace import Case, Deduction, Why

BALL_BITS = 400

QUOTIENT_WORK, TERM_WORK = 60, 1


class Impossible(Exception):
    """No point of the domain is in this branch: what is ``needed`` is not among the ``known``."""

    def __init__(self, needed: Deduction | None = None, known: Signs = ANY) -> None:
        self.needed, self.known = needed, known


class NoValueHere(Impossible):
    """An expression is undefined throughout this branch."""


class Split(Exception):
    """The proof must be replayed once for each of so many options."""

    def __init__(self, options: int) -> None:
        self.options = options


class Refined(Exception):
    """A generator was chosen too coarsely; the proof must start again."""


@dataclass
class Generator:
    key: Hashable
    kind: str
    index: int
    argument: Quotient | None = None
    is_real: bool = True
    is_whole: bool = False
    ball: arb | None = None  # for a constant
    inputs: frozenset[int] = frozenset()  # every generator that it is built from
    takes_absolute_value: bool = False  # a logarithm whose argument may be negative
    tree: Node | None = None  # of a function that is not looked into

    @property
    def poly(self) -> Poly:
        return VARIABLES[self.index]

    @property
    def value(self) -> Quotient:
        return Quotient(self.poly)


def rational(value: int | fmpq) -> Quotient:
    return Quotient(RING.constant(value))


@dataclass
class Field:
    """One branch of a proof. ``choices`` replays the splits that lead to it."""

    hints: dict[Hashable, int]
    choices: tuple[int, ...]
    generators: dict[int, Generator] = field(default_factory=dict)
    facts: list[Fact] = field(default_factory=list)
    zeros: list[Poly] = field(default_factory=list)
    squares: dict[int, Poly] = field(default_factory=dict)
    choices_made: int = 0

    def __post_init__(self) -> None:
        self._by_key: dict[Hashable, Generator] = {}
        self._relations: list[tuple[int, int, Poly]] = []
        self._revision = 1
        self._signs: dict[int, tuple[int, Signs]] = {}
        self.cases: list[Case] = []
        self.deductions: list[Deduction] = []
        self.grounds: list[tuple[Poly, list[Ground]]] = []  # for what was learnt of its signs
        self.unit = self.create("i", "i", is_real=False)
        self.relate(self.unit, 2, -ONE)

    def choose(self, options: Sequence[Case]) -> int:
        """The number of the option that this branch follows."""
        if len(options) <= 1:
            return 0
        if self.choices_made == len(self.choices):
            raise Split(len(options))
        chosen = self.choices[self.choices_made]
        self.choices_made += 1
        self.cases.append(options[chosen])
        return chosen

    def choose_signs(self, value: Quotient, *options: Signs) -> Signs:
        return options[self.choose([Deduction(value, signs) for signs in options])]

    def find(self, key: Hashable) -> Generator | None:
        return self._by_key.get(key)

    def create(
        self, key: Hashable, kind: str, argument: Quotient | None = None, **details: object
    ) -> Generator:
        # Newer generators come first in the ring's order, so division reduces by their relations.
        index = SIZE - 1 - len(self.generators)
        if index < 0:
            raise GiveUp
        generator = Generator(key, kind, index, argument, **details)  # type: ignore[arg-type]
        if argument:
            generator.inputs |= self.inputs_of(argument)
        self.generators[index] = self._by_key[key] = generator
        if generator.ball is not None:
            with ctx.workprec(40):
                for end, signs in (
                    (generator.ball.lower(), POSITIVE),
                    (generator.ball.upper(), NEGATIVE),
                ):
                    self.record(generator.poly - end.fmpq(), signs | NOUGHT)
        return generator

    def relate(self, generator: Generator, degree: int, power: Poly) -> None:
        self._relations.insert(0, (generator.index, degree, generator.poly**degree - power))

    def inputs_of(self, value: Quotient) -> frozenset[int]:
        direct = {*variables_of(value.top), *variables_of(value.bottom)}
        return frozenset(direct.union(*(self.generators[index].inputs for index in direct)))

    def used_by(self, value: Quotient) -> list[Generator]:
        return [
            self.generators[index]
            for index in sorted({*variables_of(value.top), *variables_of(value.bottom)})
        ]

    def is_real(self, value: Quotient) -> bool:
        return all(generator.is_real for generator in self.used_by(value))

    def is_whole(self, value: Quotient) -> bool:
        whole = value.bottom.is_one() and all(c.q == 1 for c in value.top.coeffs())
        return whole and all(generator.is_whole for generator in self.used_by(value))

    def ball_of(self, value: Quotient) -> arb | None:
        balls = {generator.index: generator.ball for generator in self.used_by(value)}
        if any(ball is None for ball in balls.values()):
            return None
        with ctx.workprec(BALL_BITS):
            ratio = evaluated(value.top, balls) / evaluated(value.bottom, balls)
        return ratio if ratio.is_finite() else None

    def reduced(self, poly: Poly) -> Poly:
        for index, degree, relation in self._relations:
            if len(poly) > MAX_TERMS:
                raise GiveUp
            if poly.degrees()[index] >= degree:
                poly = poly % relation
        return poly

    def quotient(self, top: Poly, bottom: Poly) -> Quotient:
        spend(QUOTIENT_WORK + TERM_WORK * (len(top) + len(bottom)))
        top = self.reduced(top)
        if bottom.is_one():
            return Quotient(top)
        bottom = self.reduced(bottom)
        for index in variables_of(bottom):
            is_surd = index in self.squares and all(
                self.generators[j].ball is not None for j in variables_of(bottom)
            )
            if (index == self.unit.index or is_surd) and len(
                parts := coefficients(bottom, index)
            ) == 2:
                conjugate = parts[0] - parts[1] * VARIABLES[index]
                if not (norm := self.reduced(bottom * conjugate)).is_zero():
                    top, bottom = self.reduced(top * conjugate), norm
        if bottom.is_zero():
            raise GiveUp
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient() / common.leading_coefficient()
        return Quotient(top / common, bottom / common)

    def add(self, *terms: Quotient) -> Quotient:
        def both(a: Quotient, b: Quotient) -> Quotient:
            if a.bottom == b.bottom:
                return self.quotient(a.top + b.top, a.bottom)
            return self.quotient(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom)

        return reduce(both, terms, rational(0))

    def subtract(self, first: Quotient, second: Quotient) -> Quotient:
        return self.add(first, Quotient(-second.top, second.bottom))

    def multiply(self, *factors: Quotient) -> Quotient:
        return reduce(
            lambda a, b: self.quotient(a.top * b.top, a.bottom * b.bottom), factors, rational(1)
        )

    def divide(self, top: Quotient, bottom: Quotient) -> Quotient:
        return self.multiply(top, self.power(bottom, -1))

    def power(self, base: Quotient, exponent: int) -> Quotient:
        if exponent >= 0:
            return self.quotient(raised(base.top, exponent), raised(base.bottom, exponent))
        if self.is_zero(base.top):
            raise NoValueHere
        return self.quotient(raised(base.bottom, -exponent), raised(base.top, -exponent))

    def is_zero(self, poly: Poly) -> bool:
        return poly.is_zero() or any(self.reduced(poly % zero).is_zero() for zero in self.zeros)

    def record(self, poly: Poly, signs: Signs) -> None:
        """Each polynomial has one fact, which holds all that is known of its sign."""
        if poly.is_constant():
            return
        fact = Fact.of(poly, signs)
        old = next((known for known in self.facts if known.serial == fact.serial), None)
        if old and old.signs <= fact.signs:
            return
        if old:
            self.facts.remove(old)
        needed, known = fact.signs, old.signs if old else ANY
        if not needed & known:
            raise Impossible(Deduction(Quotient(fact.poly), needed, Why.FOLLOWS), known)
        if old:
            fact = replace(fact, signs=needed & known)
        self.facts.append(fact)
        self._revision += 1

    def signs(self, value: Quotient, budget: int = 40) -> Signs:
        """For a value that is not real, only whether it may be zero means anything."""
        top = self.poly_signs(value.top, budget)
        return (
            top
            if value.bottom.is_one()
            else times(top, self.poly_signs(value.bottom, budget) - NOUGHT)
        )

    def poly_signs(self, poly: Poly, budget: int = 40) -> Signs:
        if self.is_zero(poly):
            return NOUGHT
        key, state = serial(poly), self._revision + budget * 10**6
        known_at, known = self._signs.get(key, (0, ANY))
        if len(known) > 1 and known_at != state:
            grounds: list[Ground] = []
            fresh = self._fresh_signs(poly, budget, grounds)
            if not known <= fresh:
                self.grounds.append((poly, grounds))
            self._signs[key] = state, known & fresh
            if not known & fresh:
                raise Impossible(Deduction(Quotient(poly), known, Why.FOLLOWS), fresh)
            known &= fresh
        if not known:
            raise Impossible
        return known

    def _fresh_signs(self, poly: Poly, budget: int, grounds: list[Ground]) -> Signs:
        if not self.is_real(Quotient(poly)):
            nonzero = [fact.poly for fact in self.facts if 0 not in fact.signs]
            factors = [f / f.leading_coefficient() for f, _ in factors_of(poly)[1]]
            return (
                NONZERO
                if all(f in nonzero or variables_of(f) == [self.unit.index] for f in factors)
                else ANY
            )
        ball = None if poly.is_constant() else self.ball_of(Quotient(poly))
        if ball is not None:
            return POSITIVE if ball > 0 else NEGATIVE if ball < 0 else ANY
        return signs_given(poly, self.facts, self.squares, budget, grounds)

    def restart_if_used(self, key: Hashable) -> None:
        """After a hint has changed. Another branch may have used it, and all must agree."""
        if self.find(key) or self.choices:
            raise Refined

    def refine(self, key: Hashable, denominator: int) -> int:
        """How finely a generator is divided: a multiple of the denominator."""
        division = self.hints.get(key, 1)
        if division % denominator:
            self.hints[key] = int((fmpq(division, denominator).q) * division)
            if self.hints[key] > 120:
                raise GiveUp
            self.restart_if_used(key)
        return self.hints.get(key, 1)
