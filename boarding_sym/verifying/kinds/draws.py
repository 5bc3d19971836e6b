"""The numbers of one instance. Each has a key, and the same key always gives the same number."""

import re
from collections.abc import Collection, Sequence
from enum import Flag, auto
from random import Random
from typing import TypeVar

from flint import fmpq

from boarding_sym.tree import symbol
from boarding_sym.verifying.kinds.scalars import ONE, ZERO, Scalar

Option = TypeVar("Option")
REGIMES = 4  # whole, whole and positive, fractions, fractions below 1
PLAINLY_GENERIC = 3  # the seed of an instance that suits logarithms and has no coincidences
_KINDS = ("share", "whole", "integer", "positive", "nonnegative")  # a share is in (0, 1)
_PLACE = re.compile(r"[⟨#].*")


class Trait(Flag):
    """How an instance differs from a generic one, where a claim may fail only then."""

    GENERIC = 0
    EQUAL = auto()  # all names have the same entries
    CONSTANT = auto()  # all entries of a name are the same
    ZERO = auto()  # some names are zero
    SPARSE = auto()  # entries are 0, 1 and -1
    WIDE = auto()  # very large and very small values, and those that the formula mentions
    SINGULAR = auto()  # matrices lack full rank, and projections are 0 or I
    IDENTITY = auto()  # square matrices are multiples of the identity
    LARGE = auto()  # sizes of 5 and more, mostly odd
    TRANSCENDENTAL = auto()  # functions that are no polynomials
    DEPENDENT = auto()  # random variables depend on each other as far as the hypotheses allow


class Draws:
    """While ``is_open``, a number that has not been drawn is a letter named by its key."""

    def __init__(self, seed: int, traits: Trait = Trait.GENERIC) -> None:
        self.seed, self.traits, self.is_open = seed, traits, False
        self.values: dict[str, Scalar] = {}
        self.kinds: dict[str, str] = {}

    @property
    def is_positive(self) -> bool:
        return self.seed % 2 == 1

    def is_letter(self, key: str, kind: str) -> bool:
        return self.is_open

    def choice(self, key: str, options: Sequence[Option]) -> Option:
        return Random(f"{self.seed} {key}").choice(options)

    def shuffled(self, key: str, options: Sequence[Option]) -> list[Option]:
        return Random(f"{self.seed} {key}").sample(options, len(options))

    def number(self, key: str, kind: str = "", avoid: Collection[Scalar] = ()) -> Scalar:
        """The kind is "positive", "nonnegative", "whole", "integer", "share" or none."""
        if key not in self.values:
            self.kinds[key] = kind
            if self.is_letter(key, kind):
                return symbol(key)
            candidates = (self.fresh(key + "'" * k, kind) for k in range(1, 50))
            first = self.with_traits(key, kind)
            self.values[key] = (
                first if first not in avoid else next(v for v in candidates if v not in avoid)
            )
        return self.values[key]

    def with_traits(self, key: str, kind: str = "") -> fmpq:
        """The first choice for a key."""
        if not self.traits:
            return self.fresh(key, kind)
        name = _PLACE.sub("", key)
        if kind == "share":
            if not self.traits & (Trait.WIDE | Trait.SPARSE):
                return self.fresh(key, kind)
            least = fmpq(1, 1000) if Trait.WIDE in self.traits else ZERO
            return self.choice(key, (least, fmpq(1, 2), ONE - least))
        is_signed = kind in ("", "integer")
        may_vanish = kind in ("", "nonnegative", "integer")
        if Trait.ZERO in self.traits and may_vanish and self.choice(f"{name} zero", (0, 1)):
            return ZERO
        if Trait.SPARSE in self.traits:
            return self.choice(key, (ONE, *[ZERO] * may_vanish, *[-ONE] * is_signed))
        own = "" if Trait.EQUAL in self.traits else name
        place = "" if Trait.CONSTANT in self.traits else key.removeprefix(name)
        value = self.fresh(own + place, kind)
        if Trait.WIDE in self.traits and kind not in ("whole", "integer"):
            scaled = self.choice("scaled", (name, key))
            return value * self.choice(f"{scaled} scale", (fmpq(100), fmpq(1, 100), ONE, fmpq(10)))
        return value

    def fresh(self, key: str, kind: str = "") -> fmpq:
        """A generic number."""
        random, regime = Random(f"{self.seed} {key}"), self.seed % REGIMES
        if kind == "share":
            return (
                fmpq(random.randint(1, 9), 10) if regime < 2 else fmpq(random.randint(5, 95), 101)
            )
        if kind in ("whole", "integer"):
            signs = (1,) if kind == "whole" or self.is_positive else (1, -1)
            return fmpq(random.randint(1, 5) * random.choice(signs))
        size = (
            fmpq(random.randint(1, 5))
            if regime < 2
            else fmpq(random.randint(3, 60), 20 if regime == 2 else 61)
        )
        return size if kind or self.is_positive else size * random.choice((1, 1, -1))


def is_of_kind(value: Scalar, kind: str) -> bool:
    if not kind or not isinstance(value, fmpq):
        return not kind
    if kind in ("whole", "integer", "nonnegative"):
        return (value.q == 1 or kind == "nonnegative") and (value >= 0 or kind == "integer")
    return value > 0 and (kind != "share" or value < 1)


def kind_of(adjectives: Collection[str], is_number: bool = True) -> str:
    """The kind of number that each entry of a name with these adjectives is."""
    signs = {"stochastic": "positive", **({"definite": "positive"} if is_number else {})}
    kinds = {signs.get(word, word) for word in adjectives}
    if "integer" in kinds and kinds & {"positive", "nonnegative"}:
        return "whole"
    return next((k for k in _KINDS if k in kinds), "")
