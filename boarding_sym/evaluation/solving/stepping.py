"""One step of a differential equation by Taylor's method, with a bound on its error.

The exact solution is the centre plus an error in a box that turns with the flow (Lohner's QR
method), as a box that kept its axes would grow at every step. A step is accepted if Lagrange's
remainders, taken over a tube around the Taylor polynomial, keep every solution strictly inside
that tube: none can then be the first to leave it.
"""

import math
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from boarding_sym.evaluation.solving.taylor import Taylor, identity

_ROUGH_BITS = 128
_SENSITIVITY_ERROR = 2.0**-12


class State(NamedTuple):
    """The solution is ``centre + axes * errors``."""

    centre: list[arb]
    axes: arb_mat
    errors: arb_mat

    @classmethod
    def holding(cls, values: list[arb]) -> "State":
        errors = arb_mat([[arb(0, value.rad())] for value in values])
        return cls([value.mid() for value in values], identity(len(values)), errors)


class Step(NamedTuple):
    """Each function is its polynomial, in the time since the step began, plus its error."""

    length: fmpq
    polynomials: list[arb_poly]
    errors: list[arb]
    lost_bits: float  # of those that were worked with, measured against the largest function


class Stepper:
    """Steps in one direction, 1 or -1, each with a relative error of about 2^-bits."""

    def __init__(self, taylor: Taylor, direction: int, bits: int, order: int) -> None:
        self._taylor, self._direction, self._bits, self._order = taylor, direction, bits, order
        self._low_order = max(order // 3 + 2, 14)
        # Logarithms to base 2: of the last length, of its estimate, and of the growth allowed.
        self._last, self._last_estimate, self._growth = -1.0, -math.inf, 1.0

    def step(self, time: arb, state: State, least: float) -> tuple[Step, State] | None:
        """None if no step longer than 2^least can be shown to be right."""
        taylor, errors = self._taylor, state.axes * state.errors
        taylor.start_at(time, state.centre)
        series = taylor.coefficients(self._order)
        if not taylor.is_analytic() or not all(c.is_finite() for terms in series for c in terms):
            return None
        with ctx.workprec(min(ctx.prec, _ROUGH_BITS)):
            around = zip(state.centre, errors.entries(), strict=True)
            taylor.start_at(time, [centre + error for centre, error in around])
            sensitivities = taylor.sensitivities(self._low_order - 1)
        polynomials = [arb_poly(terms[:-1]) for terms in series]
        sizes = [max(_log(terms[k]) for terms in series) for k in (0, 1, -2, -1)]
        estimate = self._estimate(sizes)
        trend = min(max(estimate - self._last_estimate, -1), 0)
        exponent, cut = min(estimate - 0.2, self._last + trend + self._growth), 0.4
        self._last_estimate, self._growth = estimate, min(2 * self._growth, 1)
        while exponent > least:
            length = self._direction * _short_power(exponent)
            tolerance = arb(2) ** math.floor(_scale(sizes, exponent) - self._bits)
            if found := self._bounds(time, length, polynomials, sensitivities, errors, tolerance):
                self._last = exponent
                remainders, matrix, spread = found
                lost = max(map(_log, spread)) - _log(tolerance)
                lost = lost if max(sizes) > -math.inf else 0
                ends = [p(arb(length)) + r for p, r in zip(polynomials, remainders, strict=True)]
                return Step(length, polynomials, spread, lost), _moved(state, ends, matrix)
            exponent, cut, self._growth = exponent - cut, 1.5 * cut, 0.03
        return None

    def _estimate(self, sizes: list[float]) -> float:
        """The logarithm of a length at which the last terms are as small as is asked."""
        exponent = self._last
        for _ in range(3):
            room = _scale(sizes, exponent) - self._bits
            ends = ((room - sizes[2]) / (self._order - 1), (room - sizes[3]) / self._order)
            exponent = min(*ends, self._last + 2)
        return exponent

    def _bounds(
        self,
        time: arb,
        length: fmpq,
        polynomials: list[arb_poly],
        sensitivities: list[arb_mat],
        errors: arb_mat,
        tolerance: arb,
    ) -> tuple[list[arb], arb_mat, list[arb]] | None:
        """The polynomials' remainders, the sensitivity at the end, and the errors all along."""
        taylor, size, reach = self._taylor, len(polynomials), abs(arb(length))
        during = arb(0).union(arb(length))
        paths = [polynomial(during) for polynomial in polynomials]
        growth = _horner(sensitivities, during)
        slack = 4 * tolerance + max(map(arb.abs_upper, errors.entries()))
        margins = [
            (path.rad() / 16 + 2 * abs(carried) + slack).upper()
            for path, carried in zip(paths, (growth * errors).entries(), strict=True)
        ]
        tube = [path + arb(0, margin) for path, margin in zip(paths, margins, strict=True)]
        with ctx.workprec(min(ctx.prec, _ROUGH_BITS)):
            taylor.start_at(time + during, tube)
            power = reach**self._order
            last_terms = [terms[-1] * power for terms in taylor.coefficients(self._order)]
            if not all(abs(term) < tolerance for term in last_terms):
                return None
            tail = taylor.sensitivities(self._low_order)[-1] * reach**self._low_order
        share = sum(map(abs, tail.entries()), arb(0))
        if not (taylor.is_analytic() and share < _SENSITIVITY_ERROR):
            return None
        # No entry of the sensitivity exceeds s, where s <= the greatest in growth + share * s.
        greatest = max(map(arb.abs_upper, growth.entries())) / (1 - share)
        rows = [arb(0, (sum(map(abs, row), arb(0)) * greatest).upper()) for row in tail.tolist()]
        unsure = arb_mat([[row] * size for row in rows])
        remainders = [arb(0, term.abs_upper()) for term in last_terms]
        carried = ((growth + unsure) * errors).entries()
        spread = [remainder + error for remainder, error in zip(remainders, carried, strict=True)]
        if not all(abs(error) < margin for error, margin in zip(spread, margins, strict=True)):
            return None
        return remainders, _horner(sensitivities, arb(length)) + unsure, spread


def _moved(state: State, ends: list[arb], sensitivity: arb_mat) -> State:
    fresh, turned = State.holding(ends), sensitivity * state.axes
    axes = _orthonormal(turned, state.errors)
    inverse = axes.inv()
    return State(fresh.centre, axes, (inverse * turned) * state.errors + inverse * fresh.errors)


def _orthonormal(matrix: arb_mat, weights: arb_mat) -> arb_mat:
    """Exact and nearly orthonormal columns, the first along the longest edge of the box."""

    def dot(left: list[arb], right: list[arb]) -> arb:
        return sum((a * b for a, b in zip(left, right, strict=True)), arb(0)).mid()

    columns = matrix.mid().transpose().tolist()
    edges = [_log(dot(c, c)) + 2 * _log(w) for c, w in zip(columns, weights.entries(), strict=True)]
    found: list[list[arb]] = []
    for place in sorted(range(len(columns)), key=lambda place: -edges[place]):
        column = columns[place]
        before = dot(column, column)
        for other in found:
            along = dot(column, other)
            column = [(a - along * b).mid() for a, b in zip(column, other, strict=True)]
        if not (after := dot(column, column)) > before / 2**80:
            return identity(len(columns))
        found.append([(a / after.sqrt()).mid() for a in column])
    return arb_mat(found).transpose()


def _horner(terms: list[arb_mat], time: arb) -> arb_mat:
    total = terms[-1]
    for term in terms[-2::-1]:
        total = total * time + term
    return total


def _scale(sizes: list[float], exponent: float) -> float:
    """The logarithm of the size of the solution over a step; 0 if it starts flat at zero."""
    scale = max(sizes[0], sizes[1] + exponent)
    return scale if scale > -math.inf else min(0, exponent)


def _log(value: arb) -> float:
    """About the logarithm to base 2 of the greatest size in a finite ball."""
    mantissa, exponent = value.abs_upper().man_exp()
    return int(exponent) + math.log2(int(mantissa)) if mantissa else -math.inf


def _short_power(exponent: float) -> fmpq:
    """About 2^exponent, in a few bits."""
    whole = math.floor(exponent)
    return int(32 * 2 ** (exponent - whole)) * fmpq(2) ** (whole - 5)
