"""The points at which a line is tried. A letter's value depends only on its name and the point."""

import random
from functools import lru_cache

from flint import fmpq

COUNTERS = frozenset("ijklmnNMK")
# Authors take positive letters for granted, and often small, large or whole ones.
REGIMES = ("small", "large", "wide", "wide", "whole", "whole", "negative", "signed")
_THOUSANDTHS = {"small": (120, 880), "large": (1200, 3600)}


def regime(index: int) -> str:
    return REGIMES[index % len(REGIMES)]


@lru_cache(maxsize=50_000)
def draw(name: str, index: int, attempt: int = 0, is_whole: bool = False) -> fmpq:
    """A short decimal, so that a counterexample is exact. Later attempts range more widely."""
    source, kind = random.Random(f"{name} {index} {attempt}"), regime(index)
    if is_whole or (kind == "whole" and name in COUNTERS):
        return fmpq(source.randint(2, 7) if attempt < 3 else source.randint(0, 9))
    if attempt > 8 and kind not in ("negative", "signed"):
        kind = "signed" if attempt % 3 == 0 else "wide"
    is_wide = kind not in _THOUSANDTHS or attempt > 2
    low, high = _THOUSANDTHS[source.choice([*_THOUSANDTHS]) if is_wide else kind]
    is_negative = (kind == "negative" and attempt < 4) or (
        kind in ("negative", "signed") and source.random() < 0.5
    )
    return fmpq(source.randint(low, high) * (-1 if is_negative else 1), 1000)
