"""The boarding time T(F, k) of any policy."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx

from boarding_sym.airplane.policies.arcs import Cabin
from boarding_sym.airplane.policies.curves import Segment, trace
from boarding_sym.airplane.policies.inputs import read_cuts, read_digits, read_k, sizes_of
from boarding_sym.airplane.policies.precision import with_enough_bits
from boarding_sym.airplane.policies.progress import Progress, quietly
from boarding_sym.airplane.policies.rounded import Rounded, rounded
from boarding_sym.airplane.policies.routes import Route, Router, fans_of, greatest_gain
from boarding_sym.airplane.theory.emitted import cells
from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS
from boarding_sym.evaluation.lock import own_precision
from boarding_sym.evaluation.rounding import bits_for


@dataclass(frozen=True)
class BoardingTime:
    """T(F, k), its ratio to the time of random boarding, and a curve of that length."""

    k: Fraction
    cuts: tuple[Fraction, ...]
    digits: int
    time: Rounded
    ratio: Rounded
    curve: tuple[Segment, ...] = field(repr=False)

    @property
    def groups_crossed(self) -> tuple[int, ...]:
        """The groups in which the curve gathers length, counted from 1 in boarding order."""
        return tuple(dict.fromkeys(segment.group for segment in self.curve if segment.group))


class Longest(NamedTuple):
    """An enclosure of T, and a legitimate curve whose length lies in it."""

    time: arb
    route: Route
    cabin: Cabin


def boarding_time(k: object, cuts: object = (), digits: int = 15) -> BoardingTime:
    """The boarding time of the policy with these cuts, with every digit right.

    The cuts are the shares of passengers called so far, back rows first. Numbers are read
    exactly, so ``"4/3"`` and ``0.1`` lose nothing.

    >>> result = boarding_time(4, [0.5], digits=10)
    >>> result.time, result.groups_crossed
    (2.603463096, (1, 2))
    """
    return time_policy(k, cuts, digits, quietly)


@own_precision()
def time_policy(k: object, cuts: object, digits: int, on_progress: Progress) -> BoardingTime:
    congestion, exact_cuts = read_k(k), read_cuts(cuts)
    sides = sizes_of(exact_cuts)
    digits = read_digits(digits, len(sides))

    def attempt() -> BoardingTime:
        time, route, cabin = enclose_time(congestion, sides, on_progress)
        ratio = time / cells.one_group_time(BALLS, congestion)
        numbers = rounded(time, digits), rounded(ratio, digits)
        curve = trace(route, cabin, exact_cuts, digits)
        return BoardingTime(congestion, exact_cuts, digits, *numbers, curve)

    return with_enough_bits(attempt, bits_for(digits) + _bits_lost(sides), "the boarding time")


def enclose_time(
    k: Fraction, sides: Sequence[Fraction], on_progress: Progress = quietly
) -> Longest:
    """T of groups with these sizes, at the current precision. PrecisionError asks for more."""
    try:
        return _longest(k, sides, on_progress, survey_bits=256 + 2 * _bits_lost(sides))
    except PrecisionError:
        # Round numbers can put a curve exactly between two cases, where no precision decides.
        # T rises with k, so its values just beside k enclose it.
        nudge = k / 2**ctx.prec
        with ctx.workprec(2 * ctx.prec):
            below, above = (_longest(near, sides, on_progress) for near in (k - nudge, k + nudge))
            return below._replace(time=below.time.union(above.time))


def _longest(
    k: Fraction, sides: Sequence[Fraction], on_progress: Progress, survey_bits: int | None = None
) -> Longest:
    """At high precision, a survey at low precision first picks the fans that matter."""
    wanted = None
    if survey_bits and ctx.prec > 2 * survey_bits:
        with ctx.workprec(survey_bits):
            wanted = fans_of(Router(Cabin(k, sides)).longest(on_progress))
    cabin = Cabin(k, sides)
    routes = Router(cabin, wanted).longest(on_progress)
    return Longest(greatest_gain(routes) / cabin.k.sqrt(), routes[0], cabin)


def _bits_lost(sides: Sequence[Fraction]) -> int:
    """An estimate: long chains of cells and very small cells both cost precision."""
    return 4 * len(sides) + int(1 / min(sides)).bit_length()
