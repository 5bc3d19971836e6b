"""The longest curves of a policy, as chains of arcs.

Where a curve follows the bottom of a cell, its past and its future no longer affect each other.
So the longest curve from each cell is found from those of the later cells.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from functools import reduce

from flint import arb

from boarding_sym.airplane.policies.arcs import Arc, Arrival, Cabin, FanKey, arcs_from
from boarding_sym.airplane.policies.precision import less
from boarding_sym.airplane.policies.progress import Progress, quietly


class Course(Enum):
    """How a curve runs through a cell."""

    EDGE = "enters at the lower left corner"
    TOUCHING = "comes down to the bottom and follows it"
    FREE = "is one geodesic"


@dataclass(frozen=True, slots=True)
class Visit:
    """The overshoots on entering, on landing and on leaving, where these happen."""

    cell: int
    course: Course
    entry: arb | None = None
    room: arb | None = None
    exit: arb | None = None
    from_corner: bool = False


@dataclass(frozen=True, slots=True)
class Route:
    """A curve from the corner of a cell. Without an arc, it is the longest within that cell."""

    start: int
    gain: arb
    arc: Arc | None = None
    onward: tuple["Route", ...] = ()  # the contenders for the rest

    def visits(self) -> Iterator[Visit]:
        route, course, entry, room = self, Course.EDGE, None, None
        while arc := route.arc:
            leaving, *between, arriving = arc.overshoots
            yield Visit(arc.start, course, entry, room, leaving, arc.from_corner)
            for cell, into, out in zip(arc.crossed, between[::2], between[1::2], strict=True):
                yield Visit(cell, Course.FREE, into, None, out)
            if arc.arrival is Arrival.ENDING:
                yield Visit(arc.stop, Course.FREE, arriving)
                return
            lands = arc.arrival is Arrival.LANDING
            course, entry = (Course.TOUCHING, arriving) if lands else (Course.EDGE, None)
            route, room = route.onward[0], arc.room
        yield Visit(route.start, course, entry, room)

    def is_unrivalled(self) -> bool:
        return len(self.onward) <= 1 and all(route.is_unrivalled() for route in self.onward)


class Router:
    """Finds routes through one cabin, and keeps them for the routes from earlier cells."""

    def __init__(self, cabin: Cabin, wanted: Collection[FanKey] | None = None) -> None:
        self.cabin = cabin
        self._wanted = wanted
        self._leaving: dict[tuple[int, bool], list[Route]] = {}
        self._from_first: dict[bool, list[Arc]] = {}

    def longest(self, on_progress: Progress = quietly) -> tuple[Route, ...]:
        """The contenders for the longest curve of all."""
        routes: list[Route] = []
        count = len(self.cabin.sides)
        for start in reversed(range(count)):
            routes += self.longest_from(start)
            on_progress(count - start, count)
        return _contenders(routes)

    def longest_from(self, start: int) -> tuple[Route, ...]:
        # Leaving from the corner gains nothing in the cell, so no longest curve starts that way.
        return _contenders([self._within(start), *self._routes(start, from_corner=False)])

    def resize(self, cell: int, side: arb) -> None:
        """Change one cell. The routes from the later cells are kept."""
        self.cabin.resize(cell, side)
        self._leaving = {key: routes for key, routes in self._leaving.items() if key[0] > cell}

    def _within(self, cell: int) -> Route:
        return Route(cell, self.cabin.whole_gain * self.cabin.widths[cell])

    def _routes(self, start: int, from_corner: bool) -> list[Route]:
        if (start, from_corner) not in self._leaving:
            routes = []
            for arc in self._arcs(start, from_corner):
                if arc.arrival is Arrival.ENDING:
                    routes.append(Route(start, arc.gain, arc))
                elif onward := _contenders(self._after(arc)):
                    routes.append(Route(start, arc.gain + greatest_gain(onward), arc, onward))
            self._leaving[start, from_corner] = routes
        return self._leaving[start, from_corner]

    def _arcs(self, start: int, from_corner: bool) -> list[Arc]:
        first, *others = self.cabin.given_sides
        if not (isinstance(first, Fraction) and all(side == first for side in others)):
            return arcs_from(self.cabin, start, from_corner, self._wanted)
        # Equal groups look the same from every cell.
        if from_corner not in self._from_first:
            self._from_first[from_corner] = arcs_from(self.cabin, 0, from_corner)
        arcs = self._from_first[from_corner]
        return [arc.shifted(start) for arc in arcs if arc.stop + start <= len(others)]

    def _after(self, arc: Arc) -> Iterator[Route]:
        if arc.can_end:
            yield self._within(arc.stop)
        if arc.room is None:
            yield from self._routes(arc.stop, from_corner=True)
        for route in self._routes(arc.stop, from_corner=False):
            if arc.room is None or (route.arc and less(route.arc.overshoots[0], arc.room)):
                yield route


def greatest_gain(routes: Iterable[Route]) -> arb:
    return reduce(arb.max, (route.gain for route in routes))


def fans_of(routes: Iterable[Route]) -> set[FanKey]:
    """All the fans that these routes and their contending continuations need."""
    fans: set[FanKey] = set()
    seen, waiting = set(), list(routes)
    while waiting:
        route = waiting.pop()
        if route.arc and id(route) not in seen:
            seen.add(id(route))
            fans.update(route.arc.fans())
            waiting += route.onward
    return fans


def _contenders(routes: Iterable[Route]) -> tuple[Route, ...]:
    """The routes that are not certainly shorter than another; the earliest start wins a tie."""
    routes = list(routes)
    floor = max((route.gain.lower() for route in routes), default=0)
    kept = (route for route in routes if not route.gain < floor)
    return tuple(sorted(kept, key=lambda route: route.start))
