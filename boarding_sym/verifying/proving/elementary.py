"""Exponentials, logarithms, roots and angles as elements of a field."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from flint import arb, ctx, fmpq, fmpz
from flint.utils.flint_exceptions import DomainError

from boarding_sym.verifying.proving.field import (
    BALL_BITS,
    Field,
    Generator,
    NoValueHere,
    Refined,
    rational,
)
from boarding_sym.verifying.proving.polynomials import (
    ONE,
    RING,
    GiveUp,
    Poly,
    Quotient,
    coefficients,
    factors_of,
    serial,
    terms_of,
    variables_of,
)
from boarding_sym.verifying.proving.signs import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NOUGHT,
    POSITIVE,
    Signs,
    is_definite,
)
from boarding_sym.verifying.proving.trace import HalfTurn, Why

Factors = list[tuple[Poly, int]]


class Elementary(Field, ABC):
    """``twins`` are pairs with equal signs, and ``estimates`` values that are never negative."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.twins: list[tuple[Quotient, Quotient]] = []
        self.estimates: list[tuple[Quotient, Quotient]] = []  # (the value, what is zero with it)
        self.substitutes_roots = False

    @abstractmethod
    def restrict(self, value: Quotient, allowed: Signs, why: Why = Why.GIVEN) -> None:
        """Keep to the points at which the value has one of these signs."""

    @abstractmethod
    def exact_turn(self, half_turns: fmpq) -> Quotient | None:
        """exp(i pi half_turns) in radicals, if it has such a form."""

    def twin(self, first: Quotient, second: Quotient) -> None:
        self.twins.append((first, second))
        self.restrict(first, self.signs(second, 10), Why.MONOTONE)

    def constant(self, name: str) -> Quotient:
        with ctx.workprec(BALL_BITS):
            ball = arb.pi() if name == "pi" else arb.const_euler()
        return (self.find(name) or self.create(name, name, ball=ball)).value

    def _ball(self, function: Callable[[arb], arb], argument: Quotient) -> arb | None:
        ball = self.ball_of(argument)
        if ball is None:
            return None
        with ctx.workprec(BALL_BITS):
            value = function(ball)
        return value if value.is_finite() and 1e-300 < abs(value) < 1e300 else None

    def factored(self, value: Quotient) -> tuple[fmpq, Factors]:
        (top_scale, top), (bottom_scale, bottom) = factors_of(value.top), factors_of(value.bottom)
        return top_scale / bottom_scale, top + [(factor, -power) for factor, power in bottom]

    def magnitude(self, factor: Poly) -> Poly:
        """|factor|, in a branch where its sign is settled."""
        signs = self.poly_signs(factor)
        if not is_definite(signs):
            signs = self.choose_signs(Quotient(factor), NONNEGATIVE, NONPOSITIVE)
            self.restrict(Quotient(factor), signs)
        return -factor if -1 in signs else factor

    def absolute(self, scale: fmpq, factors: Factors) -> Quotient:
        parts = (self.power(Quotient(self.magnitude(f) if n % 2 else f), n) for f, n in factors)
        return self.multiply(rational(abs(scale)), *parts)

    def strict_sign(self, value: Quotient) -> int:
        """The sign of a real value, in a branch where it is settled."""
        options = (frozenset({sign}) for sign in sorted(self.signs(value), reverse=True))
        (sign,) = self.choose_signs(value, *options)
        self.restrict(value, frozenset({sign}))
        return sign

    def log(self, scale: fmpq, factors: Factors) -> Quotient:
        """The logarithm of the absolute value of a real product."""
        if scale == 0:
            raise NoValueHere
        terms = (
            self.multiply(rational(n), self._log_of_factor(f)) for f, n in _primes(scale) + factors
        )
        return self.add(*terms)

    def _log_of_factor(self, factor: Poly) -> Quotient:
        if known := self.find(("log", serial(factor))):
            return known.value
        inner = self._lone_generator(factor)
        if inner and inner.argument and inner.kind == "exp":
            return inner.argument
        if inner and inner.argument and inner.kind == "root":
            degree = rational(self.hints[inner.key])
            return self.divide(self.log(*self.factored(inner.argument)), degree)
        if (through := self._log_by_conjugate(factor)) is not None:
            return through
        size = Quotient(factor)
        log = self.create(
            ("log", serial(factor)), "log", size, ball=self._ball(lambda x: abs(x).log(), size)
        )
        signs = self.poly_signs(factor)
        log.takes_absolute_value = -1 in signs
        if is_definite(signs) and log.ball is None:
            size = Quotient(-factor if -1 in signs else factor)
            excess = self.subtract(size, rational(1))
            self.twin(log.value, excess)
            self.estimates += [
                (self.subtract(excess, log.value), excess),
                (self.subtract(log.value, self.divide(excess, size)), excess),
            ]
        return log.value

    def _log_by_conjugate(self, factor: Poly) -> Quotient | None:
        """ln|a - b sqrt c| follows from ln|a + b sqrt c| and the logarithm of their product."""
        for index in variables_of(factor):
            if index in self.squares and len(parts := coefficients(factor, index)) == 2:
                conjugate = parts[0] - parts[1] * self.generators[index].poly
                known = self.find(("log", serial(conjugate))) or self.find(
                    ("log", serial(-conjugate))
                )
                if known:
                    norm = self.quotient(factor * conjugate, ONE)
                    return self.subtract(self.log(*self.factored(norm)), known.value)
        return None

    def _lone_generator(self, poly: Poly) -> Generator | None:
        is_lone = len(poly) == 1 and poly.total_degree() == 1 and poly.leading_coefficient() == 1
        return self.generators[variables_of(poly)[0]] if is_lone else None

    def root(self, scale: fmpq, factors: Factors, exponent: fmpq) -> Quotient:
        """A rational power of the absolute value of a real product that is not negative."""
        if scale == 0:
            return self.power(rational(0), int(exponent.p))
        parts, unsettled, sign = [], ONE, 1 if scale > 0 else -1
        for factor, power in _primes(scale) + factors:
            signs, share = self.poly_signs(factor), exponent * power
            if power % 2 and not is_definite(signs) and exponent.q == 2:
                # The product of such factors has a sign even though they have none.
                unsettled *= factor
                share -= fmpq(1, 2)
            elif power % 2:
                sign *= 1 if self.magnitude(factor) == factor else -1
            parts.append(self._power_of_factor(factor, share))
        if not unsettled.is_one():
            # Where another factor vanishes, the product of these may well be negative.
            for factor, _ in factors:
                settled = not (unsettled % factor).is_zero()
                if settled and 0 in self.poly_signs(factor):
                    chosen = self.choose_signs(Quotient(factor), NONZERO, NOUGHT)
                    self.restrict(Quotient(factor), chosen)
                    if chosen == NOUGHT:
                        return self.power(rational(0), int(exponent.p))
            parts.append(self._radical(self.reduced(unsettled * sign), fmpq(1, 2)))
        return self.multiply(*parts)

    def _power_of_factor(self, factor: Poly, exponent: fmpq) -> Quotient:
        """|factor| to a rational power."""
        if exponent.q == 1:
            return self.absolute(fmpq(1), [(factor, int(exponent.p))])
        inner = self._lone_generator(factor)
        if inner and inner.argument and inner.kind == "exp":
            return self.exp(self.multiply(inner.argument, rational(exponent)))
        if inner and inner.argument and inner.kind == "root":
            return self._radical(inner.argument.top, exponent / self.hints[inner.key])
        size = self.magnitude(factor)
        # A letter may become a power of its root only if it is never negative, in any branch.
        may_substitute = self.substitutes_roots and size == factor and not self.choices_made
        if inner and inner.kind == "letter" and may_substitute:
            self.hints[inner.key] = self.hints.get(inner.key, 1) * int(exponent.q)
            raise Refined
        if exponent.q == 2 and (simpler := self._denested(size)):
            return self.power(simpler, int(exponent.p))
        return self._radical(size, exponent)

    def _radical(self, radicand: Poly, exponent: fmpq) -> Quotient:
        key = ("root", serial(radicand))
        degree = self.refine(key, int(exponent.q))
        root = self.find(key)
        if not root:
            argument = Quotient(radicand)
            root = self.create(
                key, "root", argument, ball=self._ball(lambda x: x.root(degree), argument)
            )
            self.relate(root, degree, radicand)
            if degree == 2:
                self.squares[root.index] = radicand
            self.record(root.poly, NONNEGATIVE)
            self.twin(root.value, self.multiply(argument, argument))
            self.twins.append(
                (self.subtract(root.value, rational(1)), self.subtract(argument, rational(1)))
            )
        whole = int(exponent.floor())
        return self.multiply(
            self.power(Quotient(radicand), whole),
            self.power(root.value, int((exponent - whole) * degree)),
        )

    def _denested(self, radicand: Poly) -> Quotient | None:
        """sqrt(a + b) = |sqrt((a + d)/2) ± sqrt((a - d)/2)| if d^2 = a^2 - b^2 is a square."""
        roots = [index for index in variables_of(radicand) if index in self.squares]
        if not roots or any(
            self.generators[j].kind == "root" and j not in roots for j in variables_of(radicand)
        ):
            return None
        a = coefficients(radicand, roots[0])[0]
        b = radicand - a
        if a.is_zero() or set(variables_of(a)) & set(roots):
            return None
        try:
            d = self.reduced(a * a - b * b).sqrt()
        except DomainError:  # not a square
            return None
        halves = [Quotient((a + d) / 2), Quotient((a - d) / 2)]
        if set(variables_of(d)) & set(roots) or -1 in self.poly_signs(a):
            return None
        for half in halves:
            self.restrict(half, NONNEGATIVE, Why.FOLLOWS)
        first, second = (self.root(*self.factored(half), fmpq(1, 2)) for half in halves)
        for candidate in (self.add(first, second), self.subtract(first, second)):
            if self.subtract(self.power(candidate, 2), Quotient(radicand)).top.is_zero():
                return self.absolute(*self.factored(candidate))
        return None

    def exp(self, argument: Quotient) -> Quotient:
        return self.multiply(*(self._exp_of_term(c, term) for c, term in _terms(argument, self)))

    def _exp_of_term(self, coefficient: fmpq, term: Quotient) -> Quotient:
        inner = self._lone_generator(term.top) if term.bottom.is_one() else None
        if inner and inner.argument and inner.kind == "log":
            return self._power_of_factor(inner.argument.top, coefficient)
        if inner and inner.argument and inner.kind == "complex log" and coefficient.q == 1:
            return self.power(inner.argument, int(coefficient.p))
        if self.unit.index in variables_of(term.top):
            return self._turn(coefficient, Quotient(term.top / self.unit.poly, term.bottom))
        key = ("exp", serial(term.top), serial(term.bottom))
        division = self.refine(key, int(coefficient.q))
        generator = self.find(key) or self._new_exp(key, self.divide(term, rational(division)))
        if (
            inner
            and inner.argument
            and inner.kind == "complex log"
            and inner.argument.bottom.is_one()
        ):
            self.relate(generator, division, inner.argument.top)
        return self.power(generator.value, int(coefficient * division))

    def _new_exp(self, key: object, argument: Quotient) -> Generator:
        is_real = self.is_real(argument)
        generator = self.create(
            key, "exp", argument, is_real=is_real, ball=self._ball(arb.exp, argument)
        )
        self.record(generator.poly, POSITIVE if is_real else NONZERO)
        if is_real and generator.ball is None:
            excess = self.subtract(generator.value, rational(1))
            self.twin(excess, argument)
            self.estimates.append((self.subtract(excess, argument), argument))
            for fact in list(self.facts):
                offset = self.subtract(
                    Quotient(fact.poly / fact.poly.leading_coefficient()),
                    self.divide(argument, rational(argument.top.leading_coefficient())),
                )
                if (
                    is_definite(fact.signs)
                    and (shift := offset.rational())
                    and shift.q == 1
                    and abs(shift) < 20
                ):
                    bound = Quotient(fact.poly / fact.poly.leading_coefficient())
                    self.twin(self.subtract(self.exp(bound), rational(1)), bound)
        return generator

    def _turn(self, coefficient: fmpq, angle: Quotient) -> Quotient:
        """exp(i c angle)."""
        i, pi = self.unit.value, self.constant("pi")
        half_turns = self.divide(angle, pi)
        if half_turns.rational() == 1 and (exact := self.exact_turn(coefficient)):
            return exact
        inner = self._lone_generator(angle.top) if angle.bottom.is_one() else None
        if (
            inner
            and inner.argument
            and inner.is_real
            and inner.kind in ("asin", "atan")
            and coefficient.q == 1
        ):
            u, square = inner.argument, self.power(inner.argument, 2)
            side = (
                self.subtract(rational(1), square)
                if inner.kind == "asin"
                else self.add(rational(1), square)
            )
            length = self.root(*self.factored(side), fmpq(1, 2))
            rise = self.multiply(i, u)
            point = (
                self.add(length, rise)
                if inner.kind == "asin"
                else self.divide(self.add(rational(1), rise), length)
            )
            return self.power(point, int(coefficient.p))
        key = ("turn", serial(angle.top), serial(angle.bottom))
        division = self.refine(key, int(coefficient.q))
        power = int(coefficient * division)
        if self.is_whole(half_turns) and half_turns.rational() is None:
            if not (generator := self.find(key)):
                generator = self.create(key, "turn", angle, is_real=division == 1)
                self.relate(generator, 2 * division, ONE)
            return self.power(generator.value, power % (2 * division))
        tangent = self.find(key) or self._new_tangent(key, self.divide(angle, rational(division)))
        if tangent.kind == "half turn":
            return rational(-1 if power % 2 else 1)
        rise = self.multiply(i, tangent.value)
        return self.power(
            self.divide(self.add(rational(1), rise), self.subtract(rational(1), rise)), power
        )

    def _new_tangent(self, key: object, angle: Quotient) -> Generator:
        """tan(angle/2), in which sines and cosines are rational; its pole is a branch apart."""
        is_real, pi = self.is_real(angle), self.constant("pi")
        ball = self._ball(lambda x: (x / 2).tan(), angle)
        room = (
            self.signs(self.subtract(pi, angle)) | self.signs(self.add(pi, angle))
            if is_real
            else ANY
        )
        options = (HalfTurn(angle, False), HalfTurn(angle, True))
        if ball is None and room != POSITIVE and self.choose(options):
            return self.create(key, "half turn", angle)
        tangent = self.create(key, "tangent", angle, is_real=is_real, ball=ball)
        if -1 not in room and ball is None:
            right_angle = self.divide(pi, rational(2))
            self.twin(tangent.value, angle)
            self.twin(self.subtract(tangent.value, rational(1)), self.subtract(angle, right_angle))
            self.twin(self.add(tangent.value, rational(1)), self.add(angle, right_angle))
        return tangent

    def cos_sin(self, angle: Quotient) -> tuple[Quotient, Quotient]:
        i = self.unit.value
        forward = self.exp(self.multiply(i, angle))
        backward = self.exp(self.multiply(rational(-1), i, angle))
        return self.divide(self.add(forward, backward), rational(2)), self.divide(
            self.subtract(forward, backward), self.multiply(rational(2), i)
        )


def _primes(scale: fmpq) -> Factors:
    if scale.height_bits() > 400:
        raise GiveUp
    parts = ((fmpz(abs(scale.p)), 1), (fmpz(scale.q), -1))
    return [
        (RING.constant(prime), int(power) * sign)
        for whole, sign in parts
        for prime, power in whole.factor_smooth(20)
    ]


def _terms(value: Quotient, field: Field) -> Iterator[tuple[fmpq, Quotient]]:
    """A sum of rational multiples of monomials, over the denominator where it does not divide."""
    whole, rest = divmod(value.top, value.bottom)
    for coefficient, monomial in terms_of(whole):
        yield coefficient, Quotient(monomial)
    for coefficient, monomial in terms_of(rest):
        yield coefficient, field.quotient(monomial, value.bottom)
