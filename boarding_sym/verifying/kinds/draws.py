"""The numbers of one instance. Each has a key, and the same key always gives the same number."""

from collections.abc import Collection, Sequence
from random import Random
from typing import TypeVar

from flint import fmpq

from boarding_sym.tree import symbol
from boarding_sym.verifying.kinds.scalars import Scalar

Option = TypeVar("Option")
REGIMES = 4  # whole, whole and positive, fractions, fractions below 1
PLAINLY_GENERIC = 3  # the seed of an instance that suits logarithms and has no coincidences


class Draws:
    """While ``is_open``, a number that has not been drawn is a letter named by its key."""

    def __init__(self, seed: int, is_open: bool = False) -> None:
        self.seed, self.is_open = seed, is_open
        self.values: dict[str, Scalar] = {}
        self.kinds: dict[str, str] = {}

    @property
    def is_positive(self) -> bool:
        return self.seed % 2 == 1

    def is_letter(self, key: str, kind: str) -> bool:
        return self.is_open

    def choice(self, key: str, options: Sequence[Option]) -> Option:
        return Random(f"{self.seed} {key}").choice(options)

    def number(self, key: str, kind: str = "", avoid: Collection[Scalar] = ()) -> Scalar:
        """The kind is "positive", "whole", "share" (between 0 and 1), or none."""
        if key not in self.values:
            self.kinds[key] = kind
            if self.is_letter(key, kind):
                return symbol(key)
            candidates = (self.fresh(key + "'" * k, kind) for k in range(50))
            self.values[key] = next(value for value in candidates if value not in avoid)
        return self.values[key]

    def fresh(self, key: str, kind: str = "") -> fmpq:
        random, regime = Random(f"{self.seed} {key}"), self.seed % REGIMES
        if kind == "share":
            return (
                fmpq(random.randint(1, 9), 10) if regime < 2 else fmpq(random.randint(5, 95), 101)
            )
        if kind == "whole":
            return fmpq(random.randint(1, 5))
        size = (
            fmpq(random.randint(1, 5))
            if regime < 2
            else fmpq(random.randint(3, 60), 20 if regime == 2 else 61)
        )
        return size if kind or self.is_positive else size * random.choice((1, 1, -1))


def is_of_kind(value: Scalar, kind: str) -> bool:
    if not kind or not isinstance(value, fmpq):
        return not kind
    return value.q == 1 if kind == "whole" else value > 0 and (kind != "share" or value < 1)
