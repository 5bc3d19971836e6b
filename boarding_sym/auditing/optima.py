"""The true optima and times that the paper's tables are held against."""

from fractions import Fraction
from functools import cache

import boarding_sym
from boarding_sym.auditing.record import Policy

DIGITS = 40


@cache
def true_optimum(k: Fraction, groups: int) -> Policy:
    best = boarding_sym.optimize(k, groups, digits=DIGITS)
    return Policy(str(best.ratio), tuple(map(str, best.cuts)))


def true_ratio(k: Fraction, cuts: tuple[str, ...]) -> str:
    return str(boarding_sym.boarding_time(k, cuts, digits=DIGITS).ratio)
