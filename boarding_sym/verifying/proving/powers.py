"""Powers and logarithms of trees, by the sign of the base or on the principal branch."""

from flint import fmpq

from boarding_sym.tree import Node, call, constant
from boarding_sym.verifying.proving.elementary import Factors
from boarding_sym.verifying.proving.field import NoValueHere, rational
from boarding_sym.verifying.proving.kernels import Kernels
from boarding_sym.verifying.proving.polynomials import (
    ZERO,
    GiveUp,
    Poly,
    Quotient,
    coefficients,
    serial,
)
from boarding_sym.verifying.proving.signs import NONNEGATIVE, NONZERO, NOUGHT, POSITIVE


def factors(field: Kernels, node: Node) -> tuple[fmpq, Factors]:
    """Factor by factor, since multiplying out can hide a square behind a relation."""
    value = field.value(node)
    if node.op == "pow" and node.args[1].name.isdigit():
        parts = [(node.args[0], int(node.args[1].name))]
    elif node.op == "mul":
        parts = [(arg, 1) for arg in node.args]
    elif node.op == "div":
        parts = [(node.args[0], 1), (node.args[1], -1)]
    else:
        return field.factored(value)
    if not all(field.is_real(field.value(part)) for part, _ in parts):
        return field.factored(value)  # the square of ix is real, but it is not a real's square
    scale, merged = fmpq(1), dict[int, tuple[Poly, int]]()
    for part, times in parts:
        part_scale, part_factors = factors(field, part)
        scale *= part_scale**times
        for factor, power in part_factors:
            _, earlier = merged.get(serial(factor), (factor, 0))
            merged[serial(factor)] = factor, earlier + power * times
    return scale, [(factor, power) for factor, power in merged.values() if power]


def power(field: Kernels, base: Node, exponent: Quotient, odd_roots: bool) -> Quotient:
    if base == constant("e"):
        return field.exp(exponent)
    value, ratio = field.value(base), exponent.rational()
    if ratio is not None and ratio.q == 1:
        return field.power(value if ratio >= 0 else field.inverse(value), abs(int(ratio.p)))
    if not field.is_real(value):
        vanishes = 0 in field.signs(value) and field.choose_signs(value, NONZERO, NOUGHT) == NOUGHT
        field.restrict(value, NOUGHT if vanishes else NONZERO)
        if vanishes:
            return _power_of_zero(field, exponent)
        return field.exp(field.multiply(exponent, _complex_log(field, base)))
    if ratio is not None:
        is_even_root = ratio.q % 2 == 0 and not field.is_complex
        if is_even_root:
            field.require(value, NONNEGATIVE if ratio > 0 else POSITIVE)
        if is_even_root or -1 not in field.signs(value):
            return field.root(*factors(field, base), ratio)
    sign = field.strict_sign(value)
    if sign == 0:
        return _power_of_zero(field, exponent)
    size = field.exp(field.multiply(exponent, field.log(*factors(field, base))))
    return (
        size if sign > 0 else field.multiply(size, _power_of_minus_one(field, exponent, odd_roots))
    )


def _power_of_zero(field: Kernels, exponent: Quotient) -> Quotient:
    if not field.is_real(exponent):
        raise GiveUp
    sign = field.strict_sign(exponent)
    if sign < 0:
        raise NoValueHere
    return rational(1 - sign)


def _power_of_minus_one(field: Kernels, exponent: Quotient, odd_roots: bool) -> Quotient:
    if field.is_complex or not odd_roots:
        return field.exp(field.multiply(_half_turn(field), exponent))
    ratio = exponent.rational()
    if ratio is None:
        raise GiveUp
    return rational(-1 if ratio.p % 2 else 1)


def _half_turn(field: Kernels) -> Quotient:
    return field.multiply(field.unit.value, field.constant("pi"))


def logarithm(field: Kernels, argument: Node) -> Quotient:
    value = field.value(argument)
    if not field.is_complex:
        field.require(value, POSITIVE)
    if field.is_real(value) and not (field.is_complex and -1 in field.signs(value)):
        return field.log(*factors(field, argument))
    if field.is_real(value) and 1 not in field.signs(value):
        return field.add(field.log(*factors(field, argument)), _half_turn(field))
    return _complex_log(field, argument)


def _complex_log(field: Kernels, argument: Node) -> Quotient:
    return field.kernel("complex log", [argument], call("log", argument))


def complex_part(field: Kernels, name: str, value: Quotient) -> Quotient:
    """re, im, conjugate or abs. The denominator of a quotient never holds i."""
    parts = [*coefficients(value.top, field.unit.index), ZERO]
    real, imaginary = (field.quotient(part, value.bottom) for part in parts[:2])
    if not (field.is_real(real) and field.is_real(imaginary)):
        raise GiveUp
    if name == "abs":
        square = field.add(field.power(real, 2), field.power(imaginary, 2))
        return field.root(*field.factored(square), fmpq(1, 2))
    if name == "conjugate":
        return field.subtract(real, field.multiply(field.unit.value, imaginary))
    return real if name == "re" else imaginary
