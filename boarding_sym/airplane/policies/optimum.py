"""The optimal policy for any k and any number of groups, and how its optimality is known."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

from flint import arb

from boarding_sym.airplane.policies.certificate import MAX_BOXES, rule_out
from boarding_sym.airplane.policies.inputs import (
    is_unbounded,
    read_digits,
    read_groups,
    read_k,
    read_rows,
    sizes_of,
)
from boarding_sym.airplane.policies.precision import MPF, less, with_enough_bits
from boarding_sym.airplane.policies.progress import Progress, quietly
from boarding_sym.airplane.policies.rounded import Rounded, agreed, rounded
from boarding_sym.airplane.policies.search import best_ramps, join
from boarding_sym.airplane.policies.timing import boarding_time, enclose_time
from boarding_sym.airplane.policies.whole_rows import best_whole_rows
from boarding_sym.airplane.theory.emitted import cells, optima, passage
from boarding_sym.errors import InputError
from boarding_sym.evaluation.arithmetic import BALLS, Arithmetic
from boarding_sym.evaluation.exact import brief, read_number
from boarding_sym.evaluation.lock import own_precision
from boarding_sym.evaluation.rounding import bits_for

METHODS = ("best", "rising", "paper")
DEFAULT_GAP = Fraction(1, 10**6)
MIN_GAP, MAX_GAP = Fraction(1, 10**12), Fraction(1, 10)
MAX_CERTIFIED_GROUPS = 5
# The policy that bounds the infimum from above has this many groups.
_MANY_GROUPS = 20
_SEARCH_BITS = 128


class Optimality(StrEnum):
    """How it is known that no policy is quicker. The digits are guaranteed regardless."""

    PROVED = "proved"
    CERTIFIED = "certified"
    SEARCHED = "numerical search"
    UNKNOWN = "not established"


@dataclass(frozen=True)
class Optimum:
    """A policy with its time. For infinitely many groups, a limit of times and no policy."""

    k: Fraction
    groups: int | float
    digits: int
    method: str
    cuts: tuple[Rounded, ...]
    sizes: tuple[Rounded, ...]
    time: Rounded | None  # None for an infimum that is not established
    ratio: Rounded | None
    optimality: Optimality
    reason: str
    gap: Fraction | None = None  # certified: no policy is quicker by more than this share
    ratio_bounds: tuple[Rounded, Rounded] | None = None  # around an infimum not established
    true_time: Rounded | None = None  # the paper's method: what its cuts really take
    true_ratio: Rounded | None = None
    rows: int | None = None  # of the cabin, if the groups are whole rows
    group_rows: tuple[int, ...] = ()
    unrounded_ratio: Rounded | None = None  # of the optimum whose cuts may fall anywhere
    rounding_cost: Rounded | None = None  # the share by which whole rows are slower than that


@dataclass(frozen=True)
class Request:
    """The arguments of ``optimize``, checked."""

    k: Fraction
    groups: int | None  # None for infinitely many
    digits: int
    method: str
    gap: Fraction | None  # None if no certificate is asked for
    rows: int | None = None


class _Found(NamedTuple):
    # The sizes relative to the largest: as mpmath finds them, and exact or in balls.
    loads: Callable[[], tuple[Sequence[Any], Sequence[arb | Fraction]]]
    optimality: Optimality
    reason: str


def optimize(
    k: object,
    groups: object = 2,
    digits: int = 15,
    *,
    method: str = "best",
    certify: bool = False,
    gap: object = DEFAULT_GAP,
    rows: object = None,
) -> Optimum:
    """The quickest policy with this many groups, or the infimum for ``"inf"``.

    ``method="rising"`` allows only sizes that never fall, and ``"paper"`` runs the published
    procedure. ``certify`` shows that no policy is quicker by more than the share ``gap``.
    With ``rows``, each group is one or more whole rows of a cabin of so many.

    >>> best = optimize("4/3", 2, digits=7)
    >>> best.cuts, best.ratio, str(best.optimality)
    ((0.3945620,), 0.7780990, 'proved')
    >>> optimize(4, 2, rows=30).group_rows
    (4, 26)
    """
    share = read_number(gap, "gap") if certify else None
    return answer(read_request(k, groups, digits, method, share, rows))


@own_precision()
def read_request(
    k: object, groups: object, digits: int, method: str, gap: object, rows: object = None
) -> Request:
    congestion = read_k(k)
    count = None if is_unbounded(groups) else read_groups(groups)
    digits = read_digits(digits, count or _MANY_GROUPS)
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method == "paper" and count is None:
        raise InputError("the published procedure needs a finite number of groups")
    if method == "paper" and rows is not None:
        raise InputError("the published procedure does not cut between whole rows")
    cabin = None if rows is None else read_rows(rows, count)
    if gap is None:
        return Request(congestion, count, digits, method, None, cabin)
    share = read_number(gap, "gap")
    if not MIN_GAP <= share <= MAX_GAP:
        raise InputError(f"gap must be within the limits 1e-12 and 0.1, not {brief(share)}")
    if method != "best":
        raise InputError(f"a certificate is for the method best, not {method}")
    if count is None or (count > MAX_CERTIFIED_GROUPS and not cabin):
        raise InputError(f"a certificate is sought for at most {MAX_CERTIFIED_GROUPS} groups")
    return Request(congestion, count, digits, method, share, cabin)


@own_precision()
def answer(request: Request, on_progress: Progress = quietly) -> Optimum:
    if request.groups is None:
        return _infimum(request, on_progress)
    if request.method == "paper":
        return _published(request, request.groups)
    if request.rows:
        return _in_whole_rows(request, request.groups, request.rows, on_progress)
    return _optimum(request, request.groups, on_progress)


def _optimum(request: Request, groups: int, on_progress: Progress) -> Optimum:
    k, digits = request.k, request.digits
    loads, optimality, reason = _search(request, groups, on_progress)

    def numbers(lib: Arithmetic, sizes: Sequence[Any]) -> list[Any]:
        total = sum(sizes[1:], sizes[0])
        ratio = passage.width(lib, 1 / total)  # the largest group alone takes the whole time
        shares = [load / total for load in (*accumulate(sizes[:-1]), *sizes)]
        return [ratio, ratio * cells.one_group_time(lib, k), *shares]

    def attempt() -> tuple[Optimum, arb]:
        found, enclosed = map(numbers, (MPF, BALLS), loads())
        ratio, time, *shares = agreed(found, enclosed, digits)
        optimum = Optimum(
            *(k, groups, digits, request.method),
            cuts=tuple(shares[: groups - 1]),
            sizes=tuple(shares[groups - 1 :]),
            time=time,
            ratio=ratio,
            optimality=optimality,
            reason=reason,
        )
        return optimum, enclosed[0]

    optimum, ratio = with_enough_bits(attempt, bits_for(digits) + groups, "the optimal policy")
    return _certified(optimum, ratio, request.gap, on_progress) if request.gap else optimum


def _in_whole_rows(request: Request, groups: int, rows: int, on_progress: Progress) -> Optimum:
    k, digits, gap = request.k, request.digits, request.gap or MIN_GAP
    loads, rising = _search(request, groups, on_progress).loads, request.method == "rising"
    guide = with_enough_bits(loads, _SEARCH_BITS, "the optimal policy")[0]
    found = best_whole_rows(k, rows, [*map(float, guide)], gap, rising, on_progress)
    sizes = [Fraction(count, rows) for count in found.sizes]
    among = f"{'rising ' * rising}policy in whole rows"
    if found.is_complete:
        optimality = Optimality.CERTIFIED
        reason = f"branch and bound shows that no {among} is quicker by more than the share"
        reason += f" {brief(gap)}"
    else:
        optimality = Optimality.SEARCHED
        reason = f"the best {among} found before branch and bound reached its limit of work"

    def attempt() -> Optimum:
        time, free = enclose_time(k, sizes).time, loads()[1]
        ratio = time / cells.one_group_time(BALLS, k)
        unrounded = passage.width(BALLS, 1 / sum(free[1:], free[0]))
        is_unchanged = all(isinstance(load, Fraction) for load in free) and len({*sizes}) == 1
        return Optimum(
            *(k, groups, digits, request.method),
            cuts=tuple(rounded(cut, digits) for cut in accumulate(sizes[:-1])),
            sizes=tuple(rounded(size, digits) for size in sizes),
            time=rounded(time, digits),
            ratio=rounded(ratio, digits),
            optimality=optimality,
            reason=reason,
            gap=gap if found.is_complete else None,
            rows=rows,
            group_rows=found.sizes,
            unrounded_ratio=rounded(unrounded, digits),
            rounding_cost=rounded(Fraction(0) if is_unchanged else ratio / unrounded - 1, digits),
        )

    return with_enough_bits(attempt, bits_for(digits) + 4 * groups, "the optimal policy")


def _search(request: Request, groups: int, on_progress: Progress) -> _Found:
    k, rising = request.k, request.method == "rising"

    def equal() -> tuple[list[Any], list[Fraction]]:
        return [MPF.real(1)] * groups, [Fraction(1)] * groups

    def attempt() -> _Found:
        if groups == 1:
            return _Found(equal, Optimality.PROVED, "there is only one policy")
        if less(BALLS.real(k), optima.uniform_threshold(BALLS)):
            reason = "up to k = ln(5 - 4 ln 2), equal groups are optimal"
            return _Found(equal, Optimality.PROVED, reason)
        ramps = best_ramps(k, groups, rising, on_progress)
        loads = partial(join, ramps)
        if groups == 2:
            return _Found(loads, Optimality.PROVED, "two groups have a closed form for every k")
        if less(BALLS.real(k), optima.band_threshold(BALLS)):
            reason = "up to k = 1/4 + ln 2, all groups but the last are equal"
            return _Found(loads, Optimality.PROVED, reason)
        if rising:
            reason = "the best rising sizes found; a small group after the largest can be quicker"
            return _Found(loads, Optimality.SEARCHED, reason)
        reason = "the best way to divide the groups into runs of rising sizes"
        if len(ramps) > 1:
            reason += "; groups after the largest cost no time, so this beats the method rising"
        return _Found(loads, Optimality.SEARCHED, reason)

    return with_enough_bits(attempt, _SEARCH_BITS + 3 * groups, "the optimal policy")


def _certified(optimum: Optimum, ratio: arb, gap: Fraction, on_progress: Progress) -> Optimum:
    if not rule_out(optimum.k, len(optimum.sizes), ratio, gap, on_progress):
        failure = f"branch and bound reached no certificate within {MAX_BOXES:,} boxes"
        return replace(optimum, reason=f"{optimum.reason}; {failure}")
    claim = f"branch and bound shows that no policy is quicker by more than the share {brief(gap)}"
    if optimum.optimality is Optimality.PROVED:
        return replace(optimum, reason=f"{optimum.reason}; {claim}", gap=gap)
    return replace(optimum, optimality=Optimality.CERTIFIED, reason=claim, gap=gap)


def _infimum(request: Request, on_progress: Progress) -> Optimum:
    k, digits = request.k, request.digits
    limit = partial(Optimum, k, math.inf, digits, request.method, (), ())
    if k <= 1:
        reason = "up to k = 1, the time of m equal groups tends to 0"
        return limit(Rounded("0"), Rounded("0"), Optimality.PROVED, reason)

    def geometric(lib: Arithmetic) -> list[Any]:
        ratio = optima.geometric_limit(lib, k)
        return [ratio * cells.one_group_time(lib, k), ratio]

    def attempt() -> Optimum:
        if request.method == "rising" and less(0, optima.geometric_margin(BALLS, k)):
            time, ratio = agreed(geometric(MPF), geometric(BALLS), digits)
            reason = "the limit of geometric sizes; small groups after the largest are quicker"
            return limit(time, ratio, Optimality.SEARCHED, reason)
        lowest = rounded(1 - cells.saving_bound(BALLS, k), digits)
        reached = _optimum(request, _MANY_GROUPS, on_progress).ratio
        assert reached is not None
        reason = (
            "above k = 1 the optimum is not proved for every number of groups, and the best"
            " policies found have no closed-form limit; the infimum lies between the cited"
            f" bound (9) and the ratio of the best {_MANY_GROUPS} groups found"
        )
        if less(0, optima.geometric_margin(BALLS, k)):
            reason += "; geometric sizes (the method rising) have a limit, but it is higher"
        return limit(None, None, Optimality.UNKNOWN, reason, ratio_bounds=(lowest, reached))

    return with_enough_bits(attempt, bits_for(digits), "the infimum")


def _published(request: Request, groups: int) -> Optimum:
    from boarding_sym.airplane.policies.published import published_optimum  # loads NumPy

    policy = published_optimum(request.k, groups)

    def settled(value: float | Fraction) -> Rounded:
        text = f"{float(value):.{policy.digits}f}"
        if len(text.replace(".", "").lstrip("0")) <= request.digits:
            return Rounded(text)
        return rounded(Fraction(value), request.digits)

    real = boarding_time(request.k, [f"{x:.{policy.digits}f}" for x in policy.cuts], request.digits)
    reason = f"the published procedure is not exact; it is run to {policy.digits} decimal places"
    return Optimum(
        *(request.k, groups, request.digits, request.method),
        cuts=tuple(map(settled, policy.cuts)),
        sizes=tuple(map(settled, sizes_of(real.cuts))),
        time=settled(policy.time),
        ratio=settled(policy.ratio),
        optimality=Optimality.UNKNOWN,
        reason=reason,
        true_time=real.time,
        true_ratio=real.ratio,
    )
