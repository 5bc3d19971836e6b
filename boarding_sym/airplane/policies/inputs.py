"""What users may ask for, and the limits beyond which a question is refused at once."""

from fractions import Fraction
from itertools import pairwise

from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import brief, read_number, read_numbers, read_whole

MIN_K, MAX_K = Fraction(1, 10**9), Fraction(10**6)
MAX_GROUPS = 100
MAX_CABIN_ROWS, MAX_GROUPS_OF_ROWS = 10_000, 12
MAX_DIGITS = 100_000
MAX_GROUP_DIGITS = 500_000  # groups times digits
MIN_SHARE_EXPONENT = 2000


def read_k(value: object) -> Fraction:
    k = read_number(value, "k")
    if k <= 0:
        raise InputError(f"k must be positive, not {brief(k)}")
    if not MIN_K <= k <= MAX_K:
        raise InputError(f"k must be within the limits 1e-9 and 1e6, not {brief(k)}")
    return k


def read_groups(value: object) -> int:
    return read_whole(value, "groups", 1, MAX_GROUPS)


def read_rows(value: object, groups: int | None) -> int:
    """The rows of a cabin that is to be cut into so many groups."""
    rows = read_whole(value, "rows", 1, MAX_CABIN_ROWS)
    if groups is None or groups > MAX_GROUPS_OF_ROWS:
        raise InputError(f"whole rows are sought for at most {MAX_GROUPS_OF_ROWS} groups")
    if groups > rows:
        raise InputError(f"{groups} groups need at least {groups} rows, not {rows}")
    return rows


def is_unbounded(groups: object) -> bool:
    return str(groups).strip().lower() in ("inf", "+inf", "infinity", "oo", "∞")


def read_digits(value: object, groups: int) -> int:
    digits = read_whole(value, "digits", 1, MAX_DIGITS)
    if groups * digits > MAX_GROUP_DIGITS:
        limit = MAX_GROUP_DIGITS // groups
        raise InputError(f"digits must be at most {limit:,} for {groups} groups, not {digits:,}")
    return digits


def read_cuts(value: object) -> tuple[Fraction, ...]:
    """The shares of passengers called so far: rising, and strictly between 0 and 1."""
    cuts = read_numbers(value, "cuts", limit=MAX_GROUPS - 1)
    for place, cut in enumerate(cuts, 1):
        if not 0 < cut < 1:
            raise InputError(f"cuts must lie strictly between 0 and 1; cut {place} is {brief(cut)}")
    for place, (earlier, later) in enumerate(pairwise(cuts), 2):
        if later <= earlier:
            raise InputError(
                f"cuts must rise; cut {place} is {brief(later)}, after {brief(earlier)}"
            )
    if min(sizes_of(cuts)) * 10**MIN_SHARE_EXPONENT < 1:
        raise InputError(f"cuts must leave each group a share of 1e-{MIN_SHARE_EXPONENT} or more")
    return tuple(cuts)


def sizes_of(cuts: list[Fraction] | tuple[Fraction, ...]) -> list[Fraction]:
    return [later - earlier for earlier, later in pairwise([Fraction(0), *cuts, Fraction(1)])]
