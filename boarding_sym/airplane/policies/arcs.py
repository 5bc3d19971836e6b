"""Every locally longest way from the bottom of one cell to the bottom, or the end, of another.

A curve that leaves the bottom of a cell is fixed by one number: where it leaves or, if it leaves
from the corner, its reach (see ``theory.passage``). From there it passes below each cell that it
meets too low, and crosses each other one on a geodesic. A *fan* is a range of that number over
which the same cells are crossed. Within a fan the overshoot rises and the reach falls, so each
way of arriving has at most one root, and the two ends of the fan show whether it has.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx

from boarding_sym.airplane.policies.precision import ARB, less
from boarding_sym.airplane.theory.emitted import cells, passage
from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS

# A fan where it meets a cell: its start, if from the corner, the cells crossed, and that cell.
FanKey = tuple[int, bool, tuple[int, ...], int]


class Cabin:
    """The cells of a policy in boarding order, as balls at the current precision."""

    def __init__(self, k: Fraction, sides: Sequence[Fraction | arb]) -> None:
        self.k = BALLS.real(k)
        self.given_sides = list(sides)
        self.sides = [BALLS.real(side) for side in sides]
        self.widths = [passage.width(ARB, side) for side in self.sides]
        self.touches = less(cells.touching_threshold(ARB), self.k)
        # A curve that ends in a cell stays clear of the bottom if it enters above this depth.
        self.free_depth = passage.tangent_depth(ARB, self.k) if self.touches else arb(1)
        self.whole_gain = self.k.sqrt() * cells.one_group_time(ARB, self.k)

    def resize(self, cell: int, side: arb) -> None:
        self.given_sides[cell] = self.sides[cell] = side
        self.widths[cell] = passage.width(ARB, side)


class Arrival(Enum):
    CORNER = "at the lower left corner"
    LANDING = "on the bottom, tangentially"
    ENDING = "at the upper right corner, where the curve ends"


@dataclass(frozen=True, slots=True)
class Arc:
    """``gain`` counts the first cell from its corner on, and the last as if entered there."""

    start: int
    from_corner: bool
    crossed: tuple[int, ...]
    stop: int
    arrival: Arrival
    overshoots: tuple[arb, ...]  # on leaving the start, then on entering and leaving each cell
    gain: arb
    room: arb | None = None  # the most overshoot with which a curve can leave after the landing
    can_end: bool = True

    def shifted(self, by: int) -> "Arc":
        crossed = tuple(cell + by for cell in self.crossed)
        return replace(self, start=self.start + by, crossed=crossed, stop=self.stop + by)

    def fans(self) -> Iterator[FanKey]:
        for cell in range(self.start + 1, self.stop + 1):
            yield self.start, self.from_corner, tuple(c for c in self.crossed if c < cell), cell


class _Shot(NamedTuple):
    aim: arb
    overshoot: arb
    reach: arb
    gain: arb
    trail: tuple[arb, ...]


_Miss = Callable[[_Shot], arb]


@dataclass(frozen=True)
class _Fan:
    cabin: Cabin
    start: int
    from_corner: bool
    cell: int
    crossed: tuple[int, ...] = ()
    # The total side of the cells passed below, before each crossed cell and after the last.
    gaps: tuple[arb | None, ...] = (None,)

    def shoot(self, aim: arb) -> _Shot:
        k, widths = self.cabin.k, self.cabin.widths
        reach = widths[self.start]
        if self.from_corner:
            overshoot, reach, gain = passage.overshoot(ARB, reach, 0, k), -aim, arb(0)
        else:
            overshoot, gain = aim, passage.edge_gain(ARB, reach, aim, k)
        trail = [overshoot]
        for gap, cell in zip(self.gaps, (*self.crossed, None), strict=True):
            if gap is not None:
                overshoot = passage.pass_below(ARB, gap, overshoot, k)
            if cell is not None:
                trail.append(overshoot)
                overshoot, reach, more = passage.cross(ARB, widths[cell], overshoot, reach, k)
                trail.append(overshoot)
                gain += more
        return _Shot(aim, overshoot, reach, gain, tuple(trail))

    def across(self) -> "_Fan":
        crossed = (*self.crossed, self.cell)
        return replace(self, cell=self.cell + 1, crossed=crossed, gaps=(*self.gaps, None))

    def below(self) -> "_Fan":
        *earlier, last = self.gaps
        side = self.cabin.sides[self.cell]
        gap = side if last is None else last + side
        return replace(self, cell=self.cell + 1, gaps=(*earlier, gap))

    def arc(
        self,
        shot: _Shot,
        arrival: Arrival,
        gain: arb,
        room: arb | None = None,
        can_end: bool = True,
    ) -> Arc:
        route = (self.start, self.from_corner, self.crossed, self.cell, arrival)
        return Arc(*route, (*shot.trail, shot.overshoot), shot.gain + gain, room, can_end)


_Range = tuple[_Fan, _Shot, _Shot]


def arcs_from(
    cabin: Cabin, start: int, from_corner: bool, wanted: Collection[FanKey] | None = None
) -> list[Arc]:
    """The arcs that leave one cell. ``wanted`` limits the search to some fans."""
    first, width = _Fan(cabin, start, from_corner, start + 1), cabin.widths[start]
    ends = (-width, arb(0)) if from_corner else (arb(0), passage.overshoot(ARB, width, 0, cabin.k))
    waiting: list[_Range] = [(first, first.shoot(ends[0]), first.shoot(ends[1]))]
    arcs: list[Arc] = []
    while waiting:
        fan, low, high = waiting.pop()
        if fan.cell == len(cabin.sides) or high.overshoot <= 0:
            continue
        if wanted is None or (start, from_corner, fan.crossed, fan.cell) in wanted:
            waiting += _meet_cell(fan, low, high, arcs)
    return arcs


def _meet_cell(fan: _Fan, low: _Shot, high: _Shot, arcs: list[Arc]) -> Iterator[_Range]:
    """Add the arcs that stop in the fan's cell, and yield the parts of the fan that go on."""
    cabin = fan.cabin
    side, width = cabin.sides[fan.cell], cabin.widths[fan.cell]

    def passed(shot: _Shot) -> _Shot:
        return shot._replace(overshoot=passage.pass_below(ARB, side, shot.overshoot, cabin.k))

    def off_landing(shot: _Shot) -> arb:
        return shot.overshoot - passage.landing_overshoot(ARB, width, shot.reach)

    if less(side, low.overshoot):
        yield fan.below(), passed(low), passed(high)
        return
    if less(side, high.overshoot):
        corner = _root(fan, low, high, lambda shot: shot.overshoot - side)
        arcs.append(fan.arc(corner, Arrival.CORNER, arb(0)))
        yield fan.below(), passed(corner), passed(high)
        high, reaches_bottom = corner, _can_cross(fan, corner)
    else:
        reaches_bottom = less(0, off_landing(high))

    ends_on_bottom = False
    if reaches_bottom and less(off_landing(low), 0):
        shot = _root(fan, low, high, off_landing)
        room, gain = passage.land(ARB, width, shot.reach, cabin.k)
        ends_on_bottom = less(cabin.free_depth * side, shot.overshoot)
        arcs.append(fan.arc(shot, Arrival.LANDING, gain, room, ends_on_bottom))
        # The general crossing would take the square root of zero here.
        gain += shot.gain + passage.edge_gain(ARB, width, room, cabin.k)
        landed = _Shot(shot.aim, room, width, gain, (*shot.trail, shot.overshoot, room))
        yield fan.across(), landed, _crossed(fan, high)
    elif reaches_bottom:
        yield fan.across(), _crossed(fan, low), _crossed(fan, high)
    if not ends_on_bottom:
        arcs += _endings(fan, low, high)


def _can_cross(fan: _Fan, corner: _Shot) -> bool:
    """Whether curves that arrive just above the corner are bent down to the bottom at all."""
    if fan.crossed or fan.from_corner:
        return less(corner.reach, 2 * fan.cabin.widths[fan.cell])
    # The reach is the first cell's width. Equality is common, and no change of k removes it.
    return less(fan.cabin.given_sides[fan.start], 4 * fan.cabin.given_sides[fan.cell])


def _crossed(fan: _Fan, shot: _Shot) -> _Shot:
    width, k = fan.cabin.widths[fan.cell], fan.cabin.k
    overshoot, reach, gain = passage.cross(ARB, width, shot.overshoot, shot.reach, k)
    trail = (*shot.trail, shot.overshoot, overshoot)
    return _Shot(shot.aim, overshoot, reach, shot.gain + gain, trail)


def _endings(fan: _Fan, low: _Shot, high: _Shot) -> Iterator[Arc]:
    cabin = fan.cabin
    deepest = cabin.free_depth * cabin.sides[fan.cell]

    def off_ending(shot: _Shot) -> arb:
        return shot.overshoot - passage.ending_overshoot(ARB, shot.reach, cabin.k)

    if low.overshoot > deepest or less(0, off_ending(low)) or less(off_ending(high), 0):
        return
    shot = _root(fan, low, high, off_ending)
    if less(shot.overshoot, deepest):
        yield fan.arc(shot, Arrival.ENDING, passage.last_free_gain(ARB, shot.overshoot, cabin.k))


def _root(fan: _Fan, low: _Shot, high: _Shot, miss: _Miss) -> _Shot:
    """Enclose the shot at which the miss, which rises along the fan, is zero."""
    origin, span = low.aim.mid(), (high.aim - low.aim).mid()
    # After a landing the fan moves like a square root of its aim, so search over that root.
    power = 2 if fan.crossed else 1
    if not miss(low) < 0 < miss(high):
        raise PrecisionError("a curve lies too near the edge of its case")

    def try_at(place: arb) -> arb | None:
        nonlocal low, high
        aim = (origin + span * place**power).mid()
        if not low.aim < aim < high.aim:
            return None
        shot = fan.shoot(aim)
        value = miss(shot)
        if value < 0:
            low = shot
        elif value > 0:
            high = shot
        return value

    _close_in(try_at, miss(low), miss(high))
    # Every part of a shot is monotone along the fan, so the two ends enclose the root.
    trail = tuple(a.union(b) for a, b in zip(low.trail, high.trail, strict=True))
    return _Shot._make([*(a.union(b) for a, b in zip(low[:-1], high[:-1], strict=True)), trail])


def _close_in(try_at: Callable[[arb], arb | None], at_zero: arb, at_one: arb) -> None:
    """Try places in (0, 1) until a sign change is bracketed as tightly as the precision allows.

    This is the Anderson-Björck method, with a bisection whenever it stalls.
    """
    old, old_value, new, new_value = arb(0), at_zero.mid(), arb(1), at_one.mid()
    slope, stalls = new_value - old_value, 0
    for _ in range(4 * ctx.prec):
        place = (new - new_value * (new - old) / (new_value - old_value)).mid()
        value = try_at(place) if stalls <= 2 else None
        if value is None:
            place = ((old + new) / 2).mid()
            value = try_at(place)
        if value is None or not value.is_finite():
            break
        if value.contains(0):
            _probe_around(try_at, place, abs(value.rad() / slope))
            return
        value = value.mid()
        stalls = stalls + 1 if stalls <= 2 and 2 * abs(value) > abs(new_value) else 0
        slope = ((value - new_value) / (place - new)).mid()
        if (value < 0) == (new_value < 0):
            shrink = 1 - value / new_value
            old_value = (old_value * shrink if shrink > 0 else old_value / 2).mid()
        else:
            old, old_value = new, new_value
        new, new_value = place, value


def _probe_around(try_at: Callable[[arb], arb | None], place: arb, blur: arb) -> None:
    """Find the nearest places, either side of a root, whose signs are certain."""
    for direction in (-1, 1):
        step = 4 * blur + place * arb(2) ** (4 - ctx.prec)
        while (probe := try_at((place + direction * step).mid())) is not None and probe.contains(0):
            step *= 16
