"""The gamma function and its relatives, through 1/Gamma, which has no poles."""

from functools import reduce
from math import factorial

from flint import fmpq

from boarding_sym.verifying.proving.field import rational
from boarding_sym.verifying.proving.knowledge import Knowledge
from boarding_sym.verifying.proving.polynomials import GiveUp, Quotient, constant_term, serial
from boarding_sym.verifying.proving.signs import POSITIVE

MAX_SHIFT = 500


def _falling(field: Knowledge, top: Quotient, count: int) -> Quotient:
    if count > MAX_SHIFT:
        raise GiveUp
    return field.multiply(*(field.subtract(top, rational(j)) for j in range(count)))


def _half_power_of_pi(field: Knowledge, halves: int) -> Quotient:
    return field.root(*field.factored(field.constant("pi")), fmpq(halves, 2))


def reciprocal_gamma(field: Knowledge, z: Quotient) -> Quotient:
    whole = z.rational()
    if whole is not None and whole.q == 1:
        if whole > MAX_SHIFT:
            raise GiveUp
        return rational(fmpq(1, factorial(int(whole.p) - 1)) if whole > 0 else 0)
    shift = int(constant_term(divmod(z.top, z.bottom)[0]).floor())
    base = field.subtract(z, rational(shift))
    if whole is not None:
        value = _of_fraction(field, whole - shift)
        if shift <= 0:
            return field.multiply(value, _falling(field, field.subtract(base, rational(1)), -shift))
        return field.divide(value, _falling(field, field.subtract(z, rational(1)), shift))
    varying = base.top - constant_term(base.top)
    multiple = abs(reduce(fmpq.gcd, varying.coeffs(), fmpq(0)))
    if base.bottom.is_one() and multiple in (2, 3, 4):
        return _by_multiplication(field, z, int(multiple.p))
    # Every shift of an argument is a polynomial multiple of the highest one, at all points.
    key = ("gamma", serial(base.top), serial(base.bottom))
    if shift > field.hints.setdefault(key, shift):
        field.hints[key] = shift
        field.restart_if_used(key)
    highest = field.add(base, rational(field.hints[key]))
    reflected = None if field.find(key) else _reflected(field, highest)
    value = reflected or _generator(field, key, highest)
    return field.multiply(
        value, _falling(field, field.subtract(highest, rational(1)), field.hints[key] - shift)
    )


def _generator(field: Knowledge, key: object, z: Quotient) -> Quotient:
    if not (generator := field.find(key)):
        generator = field.create(key, "gamma", z, is_real=field.is_real(z))
        if generator.is_real and field.signs(z) == POSITIVE:
            field.record(generator.poly, POSITIVE)
    return generator.value


def _reflected(field: Knowledge, z: Quotient) -> Quotient | None:
    """Euler's reflection, if 1/Gamma of the mirror image is already known and is not zero."""
    for other in list(field.generators.values()):
        if other.kind == "gamma" and other.argument and 0 not in field.signs(other.value):
            total = field.add(z, other.argument).rational()
            if total is not None and total.q == 1 and not field.is_whole(z):
                mirror = reciprocal_gamma(field, field.subtract(rational(1), z))
                if 0 not in field.signs(mirror):
                    return _sine_over(field, z, mirror)
    return None


def _sine_over(field: Knowledge, z: Quotient, mirror: Quotient) -> Quotient:
    pi = field.constant("pi")
    return field.divide(field.cos_sin(field.multiply(pi, z))[1], field.multiply(pi, mirror))


def _of_fraction(field: Knowledge, fraction: fmpq) -> Quotient:
    if fraction == fmpq(1, 2):
        return _half_power_of_pi(field, -1)
    if fraction > fmpq(1, 2):
        return _sine_over(field, rational(fraction), _of_fraction(field, 1 - fraction))
    return _generator(field, ("gamma", str(fraction)), rational(fraction))


def _by_multiplication(field: Knowledge, z: Quotient, parts: int) -> Quotient:
    """Gauss's multiplication formula."""
    factors = [
        reciprocal_gamma(field, field.divide(field.add(z, rational(j)), rational(parts)))
        for j in range(parts)
    ]
    power = field.exp(
        field.multiply(field.subtract(rational(fmpq(1, 2)), z), field.log(fmpq(parts), []))
    )
    return field.multiply(
        field.root(fmpq(2), [], fmpq(parts - 1, 2)),
        _half_power_of_pi(field, parts - 1),
        power,
        *factors,
    )


def _over_gamma(field: Knowledge, z: Quotient) -> Quotient:
    """1/Gamma(z) as a divisor. At a pole the caller's function is a limit, which this is not."""
    value = reciprocal_gamma(field, z)
    is_fraction = (ratio := z.rational()) is not None and ratio.q > 1
    if not is_fraction and not (field.is_real(z) and field.signs(z) == POSITIVE):
        raise GiveUp
    return value


def binomial(field: Knowledge, top: Quotient, bottom: Quotient) -> Quotient:
    count, one = bottom.rational(), rational(1)
    if count is not None and count.q == 1 and count >= 0:
        return field.divide(_falling(field, top, int(count.p)), rational(factorial(int(count.p))))
    lower = (
        reciprocal_gamma(field, field.add(part, one))
        for part in (bottom, field.subtract(top, bottom))
    )
    return field.divide(field.multiply(*lower), _over_gamma(field, field.add(top, one)))


def rising(field: Knowledge, start: Quotient, length: Quotient) -> Quotient:
    count, end = length.rational(), field.add(start, length)
    if count is not None and count.q == 1 and count >= 0:
        return _falling(field, field.subtract(end, rational(1)), int(count.p))
    return field.divide(reciprocal_gamma(field, start), _over_gamma(field, end))
