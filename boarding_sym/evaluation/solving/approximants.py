"""A polynomial that follows a function and two derivatives across a piece, within known bounds.

If |f - c| <= M in the Bernstein ellipse of ratio 4, the k-th Chebyshev coefficient of f is at
most 2 M / 4^k (Trefethen, Approximation Theory and Approximation Practice, chapter 8). So the
interpolant at n Chebyshev points is off by less than 8 M / 4^n, and by Markov's inequality its
j-th derivative by n^(2j) times that. A loose M costs only a few more points, whereas evaluating
a Bessel function on a wide ball gives nothing.
"""

from typing import NamedTuple

from flint import acb, arb, arb_poly, ctx, fmpq

from boarding_sym.evaluation.solving.boxes import continued
from boarding_sym.evaluation.solving.graph import Graph, Piece

_COUNTS = (16, 20, 24, 32, 48, 64, 96)
_NEWTON_STEPS = 5
_LEBESGUE = 4  # for up to 96 points
_MARGIN = 1000  # how far the error stays below the variation, for the bounds to be of use


class Shape(NamedTuple):
    """Enclosures across a piece. Only the signs of the derivatives mean anything."""

    value: arb
    slope: arb
    bend: arb
    slopes_at_ends: tuple[arb, arb]
    approximant: "Approximant"


class Approximant(NamedTuple):
    """``polynomial`` takes -1 and 1 for the ends of the piece.

    ``errors`` bound its distance from the function, and those of their first two derivatives.
    """

    piece: Piece
    polynomial: arb_poly
    errors: tuple[arb, ...]
    bits: int

    def on(self, part: Piece) -> "Approximant | None":
        """A shorter one for a part. None if that is too small for this one to tell much."""
        width = self.piece.high - self.piece.low
        with ctx.workprec(self.bits):
            centre = arb((part.low + part.high - self.piece.low - self.piece.high) / width)
            scale = arb((part.high - part.low) / width)
            terms = self.polynomial(arb_poly([centre, scale])).coeffs()
            errors = [error * scale**j for j, error in enumerate(self.errors)]
            if not sum(errors, arb(0)) * 10 < sum(map(abs, terms[1:]), arb(0)):
                return None
            # The last terms join the errors, while they hardly add to them.
            length, tail, slight = len(terms), arb(0), errors[0] / (8 * len(terms) ** 2)
            while len(terms) > 3 and (longer := tail + abs(terms[-1])) < slight:
                tail = longer
                terms.pop()
            bounds = tuple((error + tail * length**j).upper() for j, error in enumerate(errors))
            return Approximant(part, arb_poly(terms), bounds, self.bits)

    def shape(self) -> Shape:
        with ctx.workprec(self.bits):
            slope, errors = self.polynomial.derivative(), [arb(0, error) for error in self.errors]
            return Shape(
                _across(self.polynomial) + errors[0],
                _across(slope) + errors[1],
                _across(slope.derivative()) + errors[2],
                (slope(arb(-1)) + errors[1], slope(arb(1)) + errors[1]),
                self,
            )

    def around_root(self, slopes: arb) -> Piece:
        """A part that holds the piece's one root, given the ``slope`` of its shape."""
        with ctx.workprec(self.bits):
            slope, place = self.polynomial.derivative(), arb(0)
            for _ in range(_NEWTON_STEPS):
                place = (place - self.polynomial(place) / slope(place)).mid()
            reach = 2 * (abs(self.polynomial(place)) + self.errors[0]) / slopes.abs_lower()
            if not (reach > 0 and abs(place) + 2 * reach < 1):
                return self.piece
            ends = (place - reach).lower().fmpq(), (place + reach).upper().fmpq()
        start, stop, depth = self.piece
        low, high = ((start + stop + end * (stop - start)) / 2 for end in ends)
        return Piece(low, high, depth)


def _across(polynomial: arb_poly) -> arb:
    first, *rest = polynomial.coeffs() or [arb(0)]
    return first + arb(0, sum(map(abs, rest), arb(0)).upper())


def fitted(graph: Graph, piece: Piece) -> Approximant | None:
    """None unless the function is analytic around the piece."""
    centre, radius = (piece.low + piece.high) / 2, (piece.high - piece.low) / 2
    with ctx.workprec(piece.bits):
        box = acb(centre) + acb(arb(0, 2.125), arb(0, 1.875)) * radius
    bound = continued(graph, box, piece.bits)
    measured = None if bound is None else _variation(graph, piece)
    if bound is None or measured is None:
        return None
    variation, bits = measured
    with ctx.workprec(64):
        truncations = {n: 8 * (bound.real.rad() + bound.imag.rad()) / 4**n for n in _COUNTS}
        count = next((n for n in _COUNTS if truncations[n] * n**4 * _MARGIN < variation), None)
    if count is None:
        return None
    working = bits + 6 * count + 64
    with ctx.workprec(working):
        nodes = [arb.cos_pi_fmpq(fmpq(2 * k + 1, 2 * count)) for k in range(count)]
        heights = [graph.height(acb(centre + radius * node), bits) for node in nodes]
        samples = [height for height in heights if height is not None]
        if len(samples) < count:
            return None
        polynomial = arb_poly.interpolate(nodes, [sample.mid() for sample in samples])
        error = (truncations[count] + _LEBESGUE * max(sample.rad() for sample in samples)).upper()
        # The ends were no nodes, so they test the claim that the function is analytic.
        for side, end in ((-1, piece.low), (1, piece.high)):
            height = graph.height(end, piece.bits)
            if height is None or not height.overlaps(polynomial(arb(side)) + arb(0, error)):
                return None
        errors = tuple((error * count ** (2 * j)).upper() for j in range(3))
    return Approximant(piece, polynomial, errors, working)


def _variation(graph: Graph, piece: Piece) -> tuple[arb, int] | None:
    """Roughly how much the function varies, and a precision that resolves that well."""
    for bits in (piece.bits, piece.bits + 100, piece.bits + 600)[: 2 if graph.is_costly else 3]:
        heights = [graph.height(x, bits) for x in (piece.low, piece.middle, piece.high)]
        first, *others = known = [height for height in heights if height is not None] or [arb()]
        if len(known) < 3:
            return None
        with ctx.workprec(bits):
            variation = max((other - first).abs_lower() for other in others)
            if variation > max(height.rad() for height in known) * 2**38:
                return variation, bits
    return None
