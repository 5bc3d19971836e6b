"""Small sizes for the dimensions and for the letters that count."""

from collections.abc import Callable
from math import prod

from boarding_sym.evaluation.values import Undefined
from boarding_sym.tree import Node, constant
from boarding_sym.verifying.kinds.dimensions import Dimension
from boarding_sym.verifying.kinds.draws import REGIMES, Draws, Trait
from boarding_sym.verifying.kinds.shapes import Fitting

MAX_SIZE = 32
LARGE_SIZES = (5, 7, 11)
SEQUENCE_TERMS = 6


class Sizes:
    """They differ from each other as a rule, so that a wrong one shows."""

    def __init__(self, fitting: Fitting, draws: Draws, whole: Callable[[Node], int]) -> None:
        self.fitting, self._draws, self._whole = fitting, draws, whole
        self._spans: dict[Dimension, range] = {}
        self._open: list[Dimension] = []

    def _size(self, place: int) -> int:
        seed, survey = self._draws.seed, self.fitting.survey
        if Trait.LARGE in self._draws.traits:
            return self._large_size(place)
        is_costly = bool(survey.chance.random) or len(survey.statements) > 1
        options: tuple[int, ...] = (
            (3, 2) if is_costly else (2, 3, 4) if survey.canon.is_linear else (3, 2, 4)
        )
        options = (2, 2, 3) if Trait.SPARSE in self._draws.traits else options
        are_equal = seed % (2 * REGIMES) == 5
        return options[((not are_equal) * place + seed // 2) % len(options)]

    def _large_size(self, place: int) -> int:
        """Sums of constant entries are cheap, and may have to outgrow the square of a factor."""
        survey, size = self.fitting.survey, LARGE_SIZES[self._draws.seed % len(LARGE_SIZES)]
        if survey.chance.random:
            return LARGE_SIZES[0] - place % 2
        is_cheap = Trait.CONSTANT in self._draws.traits
        is_cheap &= "matrix" not in self.fitting.choices.values() and size == LARGE_SIZES[-1]
        return (MAX_SIZE - 5 if is_cheap else size) - place % 2

    def count(self, name: str) -> int:
        survey = self.fitting.survey
        if name in survey.lower_limits:
            return self._draws.choice(name, (1, 2))
        return self._size(survey.counts.index(name))

    def span(self, dimension: Dimension) -> range:
        """The values of an index along the dimension."""
        root = self.fitting.root(dimension)
        if root not in self._spans:
            known = (span for d, span in self._spans.items() if self.fitting.root(d) == root)
            self._spans[root] = next(known, None) or self._measured(root)
        return self._spans[root]

    def _measured(self, root: Dimension) -> range:
        fitting, survey = self.fitting, self.fitting.survey
        limits = [
            (self._whole(lower), self._whole(upper), lower == upper)
            for dimension, lower, upper in fitting.ranges
            if fitting.root(dimension) == root and constant("infinity") not in (lower, upper)
            if (lower.letters | upper.letters) <= {*survey.counts, *survey.premises.definitions}
            if "constant" not in lower.ops | upper.ops
        ]
        start = min([1, *(lower for lower, _, _ in limits)])
        stop = max((upper for _, upper, _ in limits), default=0)
        if isinstance(root, Node):
            size = self._whole(root)
            start = start if stop - start + 1 == size else 1
        elif parts := fitting.stacks.get(root):
            size = sum(len(self.span(part)) for part in parts)
        elif parts := fitting.pairs.get(root):
            size = prod(len(self.span(part)) for part in parts)
        elif limits:
            is_listed = all(is_single for _, _, is_single in limits)
            least = SEQUENCE_TERMS if self._is_along_a_sequence(root) else 2
            size = max(stop - start + 1, least if is_listed else 1)
        elif survey.size_letter:
            size = self.count(survey.size_letter)
        else:
            self._open.append(root)
            size = self._size(len(survey.counts) + len(self._open) - 1)
        if not 0 < size <= MAX_SIZE:
            raise Undefined("a size is out of reach")
        return range(start, start + size)

    def _is_along_a_sequence(self, root: Dimension) -> bool:
        """True if a_0 and a_1 are only the first of many entries, and not all of a vector's."""
        fitting = self.fitting
        shapes = (fitting.of_name(name) or () for name in fitting.choices if name[0] != "#")
        is_a_length = any(fitting.root(axis) == root for shape in shapes for axis in shape)
        return not is_a_length and "sum_over" not in fitting.survey.whole.ops
