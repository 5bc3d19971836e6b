"""The true optima and times that the paper's tables are held against."""

from fractions import Fraction
from functools import cache

from boarding_sym.airplane.audit.record import Policy
from boarding_sym.airplane.policies.optimum import optimize
from boarding_sym.airplane.policies.timing import boarding_time

DIGITS = 40


@cache
def true_optimum(k: Fraction, groups: int) -> Policy:
    best = optimize(k, groups, digits=DIGITS)
    return Policy(str(best.ratio), tuple(map(str, best.cuts)))


def true_ratio(k: Fraction, cuts: tuple[str, ...]) -> str:
    return str(boarding_time(k, cuts, digits=DIGITS).ratio)
