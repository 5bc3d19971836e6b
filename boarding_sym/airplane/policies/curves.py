"""A route as segments of a curve in the unit square, with q the queue and r the row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from flint import arb, ctx

from boarding_sym.airplane.policies.arcs import Cabin
from boarding_sym.airplane.policies.rounded import Rounded, rounded
from boarding_sym.airplane.policies.routes import Course, Route, Visit
from boarding_sym.airplane.theory.emitted import cells, passage
from boarding_sym.evaluation.arithmetic import BALLS

Kind = Literal["edge", "geodesic", "descent"]
_Number: TypeAlias = arb | Fraction
_Point = tuple[_Number, _Number]

_STEPS_PER_GEODESIC = 32
_DRAWING_BITS = 256


@dataclass(frozen=True)
class Segment:
    """An edge follows the bottom of a cell. A descent falls at the slope -k, below the cells."""

    kind: Kind
    group: int | None  # counted from 1; None for a descent
    start: tuple[Rounded, Rounded]
    end: tuple[Rounded, Rounded]
    points: tuple[tuple[float, float], ...]  # for drawing


class _Piece(NamedTuple):
    """A segment in the unit cell. A geodesic has the constants of (6)."""

    start: _Point
    end: _Point
    constants: tuple[arb, arb] | None = None


def trace(route: Route, cabin: Cabin, cuts: Sequence[Fraction], digits: int) -> tuple[Segment, ...]:
    bounds = list(pairwise([Fraction(0), *cuts, Fraction(1)]))
    segments: list[Segment] = []
    for visit in route.visits():
        for piece in _pieces(visit, cabin):
            segment = _place(piece, visit.cell + 1, bounds[visit.cell], cabin.k, digits)
            if segments and (last := segments[-1]).group != segment.group:
                points = (last.points[-1], segment.points[0])
                segments.append(Segment("descent", None, last.end, segment.start, points))
            segments.append(segment)
    return tuple(segments)


def _pieces(visit: Visit, cabin: Cabin) -> Iterator[_Piece]:
    k, width = cabin.k, cabin.widths[visit.cell]
    zero, top = Fraction(0), (Fraction(1), Fraction(1))
    row = zero if visit.entry is None else 1 - visit.entry / cabin.sides[visit.cell]
    here: _Point = (zero, row)

    def on_bottom(overshoot: arb) -> _Point:
        return passage.exit_place(BALLS, width, overshoot, k), zero

    def down_to(point: _Point) -> _Piece:
        constants = (c(BALLS, row, point[0], k) for c in (cells.corner_c1, cells.corner_c2))
        return _Piece(here, point, tuple(constants))

    def up_from(point: _Point, entry: _Number) -> _Piece:
        constants = (c(BALLS, entry, k) for c in (cells.last_cell_c1, cells.last_cell_c2))
        return _Piece(point, top, tuple(constants))

    if visit.from_corner:
        return
    if visit.course is Course.FREE or (visit.exit is None and not cabin.touches):
        yield up_from(here, row) if visit.exit is None else down_to(on_bottom(visit.exit))
        return
    if visit.room is not None:
        yield down_to(on_bottom(visit.room))
        here = on_bottom(visit.room)
    if visit.exit is not None:
        yield _Piece(here, on_bottom(visit.exit))
        return
    takeoff = (cells.tangent_point(BALLS, k), zero)
    yield _Piece(here, takeoff)
    yield up_from(takeoff, cells.tangent_entry(BALLS, k))


def _place(
    piece: _Piece, group: int, bounds: tuple[Fraction, Fraction], k: arb, digits: int
) -> Segment:
    left, right = bounds

    def scaled(offset: Fraction, value: _Number) -> _Number:
        if isinstance(value, Fraction):
            return offset + (right - left) * value
        return BALLS.real(offset) + BALLS.real(right - left) * value

    def in_square(point: _Point) -> _Point:
        return scaled(left, point[0]), scaled(1 - right, point[1])

    between = []
    if piece.constants:
        with ctx.workprec(_DRAWING_BITS):
            first, last = BALLS.real(piece.start[0]), BALLS.real(piece.end[0])
            for step in range(1, _STEPS_PER_GEODESIC):
                place = first + (last - first) * step / _STEPS_PER_GEODESIC
                between.append(
                    in_square((place, cells.geodesic(BALLS, place, *piece.constants, k)))
                )
    start, end = in_square(piece.start), in_square(piece.end)
    return Segment(
        "geodesic" if piece.constants else "edge",
        group,
        (rounded(start[0], digits), rounded(start[1], digits)),
        (rounded(end[0], digits), rounded(end[1], digits)),
        tuple((float(q), float(r)) for q, r in (start, *between, end)),
    )
