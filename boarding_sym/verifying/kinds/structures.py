"""Vectors and matrices with their stated structure built in."""

from collections.abc import Callable, Set

from flint import fmpq

from boarding_sym.verifying.kinds.draws import Draws, Trait, kind_of
from boarding_sym.verifying.kinds.linear_algebra import (
    Tensor,
    added,
    as_matrix,
    diagonal,
    inverse,
    multiplied,
    subtracted,
    tabulated,
    transposed,
)
from boarding_sym.verifying.kinds.roles import COMPLEX
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    ZERO,
    Gaussian,
    Scalar,
    called,
    difference,
    negated,
    product,
    quotient,
    total,
)

Source = Callable[[tuple[object, ...], str], Scalar]  # a number for a place, of a kind
SELF_ADJOINT = frozenset({"symmetric", "hermitian", "definite", "semidefinite"})
_ORTHONORMAL = frozenset("orthogonal rotation unitary isometric coisometric unit".split())
_REGULAR = _ORTHONORMAL | {"definite", "invertible", "involutory", "permutation"}
_FIXED_SCALE = ("idempotent", "involutory", "permutation", "stochastic")
PATTERNS: dict[str, Callable[[int, int], bool]] = {
    "diagonal": lambda i, j: i == j,
    "upper": lambda i, j: i <= j,
    "lower": lambda i, j: i >= j,
}


class Structure:
    """One value of a name. Where its adjectives are beyond these ways, the gate turns it down."""

    def __init__(
        self, size: tuple[int, int], adjectives: Set[str], source: Source, draws: Draws, key: str
    ) -> None:
        self._rows, self._columns = size
        self._words, self._source, self._draws, self._key = adjectives, source, draws, key
        self._is_complex = bool(adjectives & COMPLEX) and "real" not in adjectives
        self._kind = kind_of(adjectives, size == (1, 1))
        self._is_singular = "singular" in adjectives or (
            Trait.SINGULAR in draws.traits and adjectives.isdisjoint(_REGULAR)
        )

    def value(self) -> Tensor:
        rows, columns, words = self._rows, self._columns, self._words
        is_square = rows == columns > 1
        if is_square and Trait.IDENTITY in self._draws.traits:
            is_free = words.isdisjoint({*_ORTHONORMAL, *_FIXED_SCALE})
            scale = self._source((1, 1), "positive" if words & SELF_ADJOINT else self._kind)
            return diagonal([scale if is_free else ONE] * rows)
        if "permutation" in words:
            order = self._draws.shuffled(self._key, range(rows))
            return tabulated(rows, columns, lambda i, j: fmpq(int(order[i] == j)))
        if is_square and (eigenvalues := self._eigenvalues()):
            return self._similar_to(diagonal(eigenvalues))
        if is_square and "nilpotent" in words:
            filled = self._draws.choice(self._key, (1, rows, rows))  # with one row, its square is 0
            strict = tabulated(
                rows, rows, lambda i, j: self._free(i, j) if i < min(j, filled) else ZERO
            )
            return self._similar_to(strict)
        if is_square and "skew" in words and words & _ORTHONORMAL:
            turns = tabulated(rows, rows, lambda i, j: fmpq((j - i) * (i // 2 == j // 2)))
            return self._similar_to(turns)
        if words & _ORTHONORMAL and max(rows, columns) > 1:
            return self._orthonormal()
        if is_square and words & {"definite", "semidefinite"}:
            return self._gram()
        if "stochastic" in words:
            return self._stochastic()
        if "skew" in words:
            return tabulated(rows, columns, lambda i, j: _skew(self._free, i, j))
        if words & SELF_ADJOINT:
            return tabulated(rows, columns, self._mirrored)
        if is_square and "normal" in words:
            scale, shift = (self._source((part,), "") for part in ("scale", "shift"))
            return added((multiplied(scale, self._orthonormal()), shift))
        return tabulated(rows, columns, self._free_or_repeated)

    def _free(self, i: int, j: int) -> Scalar:
        if not self._fits_pattern(i, j):
            return ZERO
        place = (i + 1, j + 1)[: 2 if self._columns > 1 else int(self._rows > 1)]
        real = self._source(place, self._kind)
        if not self._is_complex:
            return real
        return total((real, product((Gaussian(ZERO, ONE), self._source((*place, "im"), "")))))

    def _fits_pattern(self, i: int, j: int) -> bool:
        return all(fits(i, j) for word, fits in PATTERNS.items() if word in self._words)

    def _free_or_repeated(self, i: int, j: int) -> Scalar:
        """A singular matrix repeats its first column, or if triangular ends with a zero."""
        if not (self._is_singular and self._rows > 1 and 0 < j == self._columns - 1):
            return self._free(i, j)
        return self._free(i, 0) if self._words.isdisjoint(PATTERNS) else ZERO

    def _mirrored(self, i: int, j: int) -> Scalar:
        if not self._fits_pattern(i, j) or not self._fits_pattern(j, i):
            return ZERO
        entry = self._free(min(i, j), max(i, j))
        is_plain = i < j or "hermitian" not in self._words
        return entry if is_plain else called("re" if i == j else "conjugate", entry)

    def _eigenvalues(self) -> list[Scalar]:
        """Empty unless the adjectives are best met through the eigenvalues."""
        words, size, draws = self._words, self._rows, self._draws
        is_patterned = not words.isdisjoint(PATTERNS)
        are_signs = "involutory" in words or (
            words & _ORTHONORMAL and (words & SELF_ADJOINT or is_patterned)
        )
        is_positive = bool(words & {"definite", "semidefinite"})
        if are_signs or "idempotent" in words:
            allowed = [ONE]
            allowed += [ZERO] * words.isdisjoint(_REGULAR)
            allowed += [-ONE] * (not is_positive and "idempotent" not in words)
            if Trait.SINGULAR in draws.traits:
                return [allowed[draws.seed % len(allowed)]] * size
            rest = [draws.choice(f"{self._key} eigenvalue {k}", allowed) for k in range(size - 2)]
            return draws.shuffled(self._key, [allowed[0], allowed[-1], *rest])
        if words & SELF_ADJOINT and (self._is_singular or (is_positive and is_patterned)):
            kind = "positive" if is_positive else ""
            values = [self._source((k + 1, k + 1), kind) for k in range(size)]
            return [ZERO, *values[1:]] if self._is_singular else values
        return []

    def _similar_to(self, matrix: Tensor) -> Tensor:
        """In a basis that keeps the symmetry or the pattern of zeros."""
        words, size = self._words, self._rows
        if words & (SELF_ADJOINT | _ORTHONORMAL | {"normal"}):
            if not words.isdisjoint(PATTERNS):
                return matrix
            basis = self._cayley(size)
            return multiplied(multiplied(basis, matrix), transposed(basis, self._is_complex))

        def triangle(sign: int) -> Tensor:
            def entry(i: int, j: int) -> Scalar:
                is_free = sign * (i - j) > 0 and self._fits_pattern(i, j)
                return self._source((i + 1, j + 1, "basis"), "") if is_free else fmpq(int(i == j))

            return tabulated(size, size, entry)

        basis = multiplied(triangle(1), triangle(-1))
        return multiplied(multiplied(basis, matrix), inverse(basis))

    def _orthonormal(self) -> Tensor:
        is_mirrored = "rotation" not in self._words and self._draws.choice(self._key, (0, 1))
        whole = as_matrix(self._cayley(max(self._rows, self._columns)))
        return tabulated(
            self._rows,
            self._columns,
            lambda i, j: negated(whole.at(i, j)) if is_mirrored and not i else whole.at(i, j),
        )

    def _cayley(self, size: int) -> Tensor:
        """(I - S)(I + S)^{-1} is orthogonal for a skew S, and has rational entries."""
        source = self._source
        skew = tabulated(size, size, lambda i, j: _skew(lambda *place: source(place, ""), i, j))
        if self._is_complex:
            turns = [product((Gaussian(ZERO, ONE), source((k, "im"), ""))) for k in range(size)]
            skew = added((skew, diagonal(turns)))
        return multiplied(subtracted(ONE, skew), inverse(added((ONE, skew))))

    def _gram(self) -> Tensor:
        def lower(i: int, j: int) -> Scalar:
            if i == j:
                return self._source((i + 1, i + 1), "positive")
            return self._free(i, j) if i > j else ZERO

        root = tabulated(self._rows, self._rows, lower)
        return multiplied(root, transposed(root, self._is_complex))

    def _stochastic(self) -> Tensor:
        rows, columns = self._rows, self._columns
        if self._words & SELF_ADJOINT:
            sums = [total(self._mirrored(i, j) for j in range(columns)) for i in range(rows)]
            weights = tabulated(rows, columns, self._mirrored)
            rest = diagonal([difference(total(sums), each) for each in sums])
            return multiplied(quotient(ONE, total(sums)), added((weights, rest)))
        if columns == 1:
            entries = tabulated(rows, 1, self._free)
            return multiplied(quotient(ONE, total(as_matrix(entries).entries)), entries)
        sums = [total(self._free(i, j) for j in range(columns)) for i in range(rows)]
        return tabulated(rows, columns, lambda i, j: quotient(self._free(i, j), sums[i]))


def _skew(free: Callable[[int, int], Scalar], i: int, j: int) -> Scalar:
    return ZERO if i == j else free(i, j) if i < j else negated(free(j, i))
