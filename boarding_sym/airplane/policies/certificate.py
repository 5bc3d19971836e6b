"""Interval branch and bound: no policy is quicker than a given one by more than a gap.

Scale a policy until it takes the time of random boarding. Each size is then at most 1, and the
policy is quicker than the given one exactly if its sizes add up to more. Every box of such sizes
is ruled out by a curve that is too long throughout the box, or else split.

The search for longest curves only proposes where to leave each cell. The lengths come from the
corner length (40) and L_2 (25), so a fault in that search could not make a false certificate.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx

from boarding_sym.airplane.policies.arcs import Cabin
from boarding_sym.airplane.policies.precision import ARB
from boarding_sym.airplane.policies.progress import Progress
from boarding_sym.airplane.policies.routes import Router
from boarding_sym.airplane.theory.emitted import cells, passage
from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.rounding import to_ball

MAX_BOXES = 400_000

# Sizes are whole multiples of 1/_UNIT, so that their sums are exact.
_UNIT = 2**60
_BITS = 96


class Plan(NamedTuple):
    """The first cell of a curve, and the scaled place where it leaves that and each next one."""

    start: int
    places: tuple[arb, ...]


class _Box(NamedTuple):
    low: tuple[int, ...]
    high: tuple[int, ...]
    depth: int
    plans: tuple[Plan, ...]


def rule_out(k: Fraction, groups: int, ratio: arb, gap: Fraction, on_progress: Progress) -> bool:
    """Whether T/T_1 >= (1 - gap) ratio could be shown for all policies."""
    with ctx.workprec(_BITS):
        floor = ratio * to_ball(1 - gap)
        least_load = int((_UNIT / (floor * floor)).lower().floor().unique_fmpz())
        cabin = Cabin(k, [])
        waiting = [_Box((0,) * groups, (_UNIT,) * groups, 0, ())]
        for count in range(MAX_BOXES):
            if not waiting:
                return True
            box = waiting.pop()
            halves = list(_branch(box, least_load, k, cabin))
            if box.depth > groups * _UNIT.bit_length():
                break
            waiting += halves
            if count % 256 == 0:
                on_progress(count, MAX_BOXES)
    return False


def _branch(box: _Box, least_load: int, k: Fraction, cabin: Cabin) -> Iterator[_Box]:
    """Nothing if the box is ruled out, and otherwise its two halves."""
    spare = sum(box.high) - least_load
    if spare < 0:
        return
    low = tuple(max(least, most - spare) for least, most in zip(box.low, box.high, strict=True))
    high, plans = box.high, box.plans
    sides = [(arb(least), arb(most)) for least, most in zip(low, high, strict=True)]
    limit = cabin.whole_gain / cabin.k.sqrt() * passage.width(ARB, _UNIT)

    def is_too_long(plan: Plan) -> bool:
        return least_length(plan, sides, cabin.k) > limit

    if any(map(is_too_long, plans)):
        return
    # A plan's error is of second order in the distance, so narrow boxes rarely need new ones.
    rounds, offset = divmod(box.depth, len(low))
    is_narrow = all(16 * (most - least) < least for least, most in zip(low, high, strict=True))
    if offset == 0 and (rounds % 4 == 0 or not is_narrow):
        plans = propose(k, low, high) or plans
        if any(map(is_too_long, plans)):
            return
    cell = max(range(len(low)), key=lambda cell: high[cell] - low[cell])
    middle = (low[cell] + high[cell]) // 2
    yield _Box(low, (*high[:cell], middle, *high[cell + 1 :]), box.depth + 1, plans)
    yield _Box((*low[:cell], middle, *low[cell + 1 :]), high, box.depth + 1, plans)


def propose(k: Fraction, low: tuple[int, ...], high: tuple[int, ...]) -> tuple[Plan, ...]:
    """The longest curve from each cell at the centre. Cells that may vanish are passed below."""
    kept = [cell for cell, least in enumerate(low) if least]
    # The odd factor keeps the centre off the boundaries between cases.
    cabin = Cabin(k * Fraction(10**9 + 7, 10**9), [arb(low[c] + high[c]) / 2 for c in kept])
    router, plans = Router(cabin), []
    for start, cell in reversed(list(enumerate(kept))):
        try:
            visits = list(router.longest_from(start)[0].visits())
        except PrecisionError:
            continue
        places = {
            kept[visit.cell]: passage.exit_place(ARB, cabin.widths[visit.cell], visit.exit, cabin.k)
            for visit in visits[:-1]
        }
        passed = range(cell, kept[visits[-1].cell])
        if passed:
            plans.append(Plan(cell, tuple(_within_cell(places.get(c, arb(0))) for c in passed)))
    return tuple(plans)


def _within_cell(place: arb) -> arb:
    return min(max(place.mid(), arb(0)), arb(1))


def least_length(plan: Plan, sides: list[tuple[arb, arb]], k: arb) -> arb:
    """A lower bound on the length of the planned curve, throughout the box.

    For a fixed overshoot, the length in a cell is concave in the cell's width, so it is least
    at an end of the range. More overshoot never hurts, since a curve may rise at once.
    """
    least = sides[plan.start][0]
    width = passage.width(ARB, least)
    length = width * cells.edge_length(ARB, 0, plan.places[0], k)
    overshoot = passage.overshoot(ARB, width, plan.places[0], k).lower()
    for cell, place in enumerate((*plan.places[1:], None), plan.start + 1):
        if not overshoot > 0:
            break
        ends = [(passage.width(ARB, side), _entry(overshoot, side)) for side in sides[cell]]
        if place is None:
            lasts = (w * _or_zero(cells.last_cell_length, row, k) for w, row in ends)
            return length + min(last.lower() for last in lasts)
        if place == 0 and overshoot >= sides[cell][1]:
            overshoot = min(passage.pass_below(ARB, s, overshoot, k).lower() for s in sides[cell])
        else:
            earliest = cells.earliest_landing(ARB, ends[1][1], k)
            if not earliest < 1:
                break
            place = max(place, earliest.upper())
            parts = (w * _or_zero(cells.corner_length, row, place, k) for w, row in ends)
            length += min(part.lower() for part in parts)
            overshoot = passage.overshoot(ARB, ends[0][0], place, k).lower()
    return length


def _entry(overshoot: arb, side: arb) -> arb:
    return arb(0) if overshoot >= side else (1 - overshoot / side).upper()


def _or_zero(length: Callable[..., arb], *arguments: arb) -> arb:
    """Zero is a lower bound too, for a length on the edge of its case or of its domain."""
    try:
        value = length(ARB, *arguments)
    except PrecisionError:
        return arb(0)
    return value if value.is_finite() else arb(0)
