"""The best division of a number of groups among a leading ramp and trailing ramps.

Time grows as the square root of size. So the quickest policy is the one that holds the most
passengers within a given time, and that *load* adds up over ramps.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from boarding_sym.airplane.policies.progress import Progress
from boarding_sym.airplane.policies.ramps import LeadingRamp, Widths, trailing_group, trailing_ramp
from boarding_sym.errors import PrecisionError


class _Division(NamedTuple):
    load: arb
    lengths: tuple[int, ...]


def best_ramps(k: Fraction, groups: int, rising: bool, on_progress: Progress) -> list[Widths]:
    """The ramps of the best policy found, for two groups or more. ``rising`` allows one only."""
    leading = LeadingRamp(k, groups)
    # Up to k = 1 even the smallest group of the leading ramp outweighs a trailing one.
    if rising or k <= 1:
        for count in range(3, groups + 1):
            leading.grow()
            on_progress(count, groups)
        return [leading.enclose(groups)]

    trailing = [trailing_group(k)]
    trailing_widths = [trailing[0]()[1]]
    lengths: tuple[int, ...] = (2,)
    for count in range(3, groups + 1):
        # A longer ramp is solved only once the longest one so far has been worth using.
        if lengths[0] == len(leading.widths):
            leading.grow()
        if len(trailing) in lengths[1:]:
            last = trailing_widths[-1]
            step = leading.widths[-len(last) - 1] / leading.widths[-len(last)]
            trailing.append(trailing_ramp(k, [width.mid() for width in (last[0] * step, *last)]))
            trailing_widths.append(trailing[-1]()[1])
        lengths = _divide(count, leading.widths, trailing_widths)
        on_progress(count, groups)
    return [leading.enclose(lengths[0]), *(trailing[length - 1] for length in lengths[1:])]


def join(ramps: Sequence[Widths]) -> tuple[list[Any], list[arb]]:
    """The sizes of all groups relative to the largest, as mpmath finds them and in balls."""
    both: tuple[list[Any], list[arb]] = [], []
    for ramp in ramps:
        for sizes, widths in zip(both, ramp(), strict=True):
            scale = sizes[-1] if sizes else 1
            sizes += [scale * width * width for width in widths]
    return both


def _divide(count: int, leading: list[arb], trailing: list[list[arb]]) -> tuple[int, ...]:
    """The lengths of the ramps with the greatest load, by dynamic programming."""
    tails = [_Division(arb(0), ())]

    def best(total: int, firsts: list[tuple[arb, arb]]) -> _Division:
        """``firsts`` has the load and the last size of a first ramp of each length."""
        options = []
        for length, (load, scale) in enumerate(firsts[:total], 1):
            if total - length < len(tails):
                rest = tails[total - length]
                options.append(_Division(load + scale * rest.load, (length, *rest.lengths)))
        winner = max(options, key=lambda option: option.load.mid())
        if not all(option is winner or option.load < winner.load for option in options):
            raise PrecisionError("two policies are too close to tell which is quicker")
        return winner

    firsts = [(_load(widths), widths[-1] * widths[-1]) for widths in trailing]
    # The leading ramp never shrinks, and at most its newest group is unused.
    for total in range(1, count - len(leading) + 2):
        tails.append(best(total, firsts))
    return best(count, [(_load(leading[-n:]), 1) for n in range(1, len(leading) + 1)]).lengths


def _load(widths: Sequence[arb]) -> arb:
    return sum((width * width for width in widths), arb(0))
