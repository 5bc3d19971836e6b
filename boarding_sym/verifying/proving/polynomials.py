"""Polynomials and their quotients in a fixed stock of variables."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from math import prod
from typing import TypeAlias, TypeVar

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Poly: TypeAlias = fmpq_mpoly
Result = TypeVar("Result")

SIZE = 28
CACHE_SIZE = 20_000
_RECENT = 200
MAX_TERMS = 6000
MAX_DEGREE = 600
RING = fmpq_mpoly_ctx.get(("g", SIZE), "lex")
VARIABLES = RING.gens()
ZERO, ONE = RING.constant(0), RING.constant(1)


class GiveUp(Exception):
    """This route will not reach a proof."""


@dataclass(frozen=True)
class Quotient:
    top: Poly
    bottom: Poly = field(default_factory=lambda: ONE)

    def rational(self) -> fmpq | None:
        if not (self.top.is_constant() and self.bottom.is_constant()):
            return None
        return constant_term(self.top) / constant_term(self.bottom)


def constant_term(poly: Poly) -> fmpq:
    return poly.leading_coefficient() if poly.is_constant() else poly[(0,) * SIZE]


_serials: dict[tuple[object, ...], list[tuple[Poly, int]]] = {}
_by_identity: dict[int, tuple[Poly, int]] = {}  # an entry keeps its polynomial alive
_unused_serials = count()


def serial(poly: Poly) -> int:
    """A number that equal polynomials share. They have no hash, and FLINT's str() leaks memory."""
    if entry := _by_identity.get(id(poly)):
        return entry[1]
    leading = poly.leading_coefficient()
    key = (len(poly), leading.p, leading.q, *poly.degrees())  # a rational's own hash is slow
    alike = _serials.setdefault(key, [])
    number = next((number for known, number in alike if known == poly), None)
    if number is None:
        alike.append((poly, number := next(_unused_serials)))
    if len(_by_identity) > _RECENT:
        _by_identity.clear()
    _by_identity[id(poly)] = poly, number
    return number


def forget_serials() -> None:
    """Call between proofs, never during one."""
    if len(_serials) > CACHE_SIZE:
        _serials.clear()
        _by_identity.clear()


def remembered(function: Callable[[Poly], Result]) -> Callable[[Poly], Result]:
    """A cache by polynomial, since each branch of a proof repeats much."""
    known: dict[int, Result] = {}

    def cached(poly: Poly) -> Result:
        key = serial(poly)
        if key not in known:
            if len(known) > CACHE_SIZE:
                known.clear()
            known[key] = function(poly)
        return known[key]

    return cached


@remembered
def variables_of(poly: Poly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree > 0]


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """In one variable, lowest power first."""
    found = []
    while not poly.is_zero():
        poly, remainder = divmod(poly, VARIABLES[index])
        found.append(remainder)
    return found or [ZERO]


@remembered
def factors_of(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """Irreducible factors with coprime whole coefficients, the leading one positive."""
    if len(poly) > MAX_TERMS // 4:
        raise GiveUp
    scale, factors = poly.factor()
    return scale, [(factor, int(power)) for factor, power in factors]


def raised(poly: Poly, power: int) -> Poly:
    """A power, unless it would be enormous."""
    if power > 1 and not poly.is_zero():
        spread = len(variables_of(poly))
        height = max((c.height_bits() for c in poly.coeffs()), default=0)
        terms = (
            min((power + 1) ** (len(poly) - 1), (poly.total_degree() * power + 1) ** spread)
            if len(poly) < 200
            else MAX_TERMS * power
        )
        if (
            poly.total_degree() * power > MAX_DEGREE
            or height * power > 200_000
            or (terms > 200 * MAX_TERMS and power > 4)
        ):
            raise GiveUp
    return poly**power


def evaluated(poly: Poly, balls: dict[int, arb]) -> arb:
    total = arb(0)
    for powers, coefficient in poly.terms():
        total += prod((ball ** powers[j] for j, ball in balls.items()), start=arb(coefficient))
    return total


def terms_of(poly: Poly) -> list[tuple[fmpq, Poly]]:
    return [(coefficient, RING.term(exp_vec=powers)) for powers, coefficient in poly.terms()]
