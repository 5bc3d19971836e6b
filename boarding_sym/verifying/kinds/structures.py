"""Vectors and matrices with their stated structure built in."""

from collections.abc import Callable, Set

from flint import fmpq

from boarding_sym.verifying.kinds.linear_algebra import (
    Tensor,
    added,
    as_matrix,
    diagonal,
    entries_of,
    inner_product,
    inverse,
    multiplied,
    subtracted,
    tabulated,
    transposed,
)
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    ZERO,
    Gaussian,
    Scalar,
    called,
    negated,
    product,
    quotient,
    total,
)

Source = Callable[[tuple[object, ...], str], Scalar]  # a number for a place, of a kind
_ORTHONORMAL = frozenset("orthogonal rotation unitary isometric coisometric unit".split())
_PATTERNS: dict[str, Callable[[int, int], bool]] = {
    "diagonal": lambda i, j: i == j,
    "upper": lambda i, j: i <= j,
    "lower": lambda i, j: i >= j,
    "nilpotent": lambda i, j: i == 0 < j,
}


def built(rows: int, columns: int, adjectives: Set[str], source: Source, seed: int) -> Tensor:
    is_complex = bool(adjectives & {"complex", "hermitian", "unitary"})
    signs = ("positive", "nonnegative", "stochastic", *["definite"] * (rows == columns == 1))
    kind = "positive" if not adjectives.isdisjoint(signs) else ""
    kind = next((each for each in ("share", "whole") if each in adjectives), kind)

    def free(i: int, j: int) -> Scalar:
        if any(word in adjectives and not holds(i, j) for word, holds in _PATTERNS.items()):
            return ZERO
        place = (i + 1, j + 1)[: 2 if columns > 1 else int(rows > 1)]
        real = source(place, kind)
        if not is_complex:
            return real
        return total((real, product((Gaussian(ZERO, ONE), source((*place, "im"), "")))))

    if "permutation" in adjectives:
        return tabulated(rows, columns, lambda i, j: fmpq(int((i + 1) % rows == j)))
    if adjectives & _ORTHONORMAL and max(rows, columns) > 1:
        is_mirrored = seed % 3 == 1 and "rotation" not in adjectives
        whole = as_matrix(_cayley(max(rows, columns), source, is_complex))
        signed = [fmpq(-1 if is_mirrored and not i else 1) for i in range(rows)]
        return tabulated(rows, columns, lambda i, j: product((signed[i], whole.at(i, j))))
    if rows == columns > 1 and adjectives & {"definite", "semidefinite"}:
        return _definite(rows, free, source)
    if rows == columns > 1 and adjectives & {"idempotent", "involutory"}:
        return _projection(rows, adjectives, free)
    if "stochastic" in adjectives:
        sums = [total(free(i, j) for j in range(columns)) for i in range(rows)]
        return tabulated(rows, columns, lambda i, j: quotient(free(i, j), sums[i]))
    if "skew" in adjectives:
        return tabulated(rows, columns, lambda i, j: _skew(free, i, j))
    if adjectives & {"symmetric", "hermitian"}:
        mirror = "conjugate" if "hermitian" in adjectives else ""
        return tabulated(rows, columns, lambda i, j: _mirrored(free, i, j, mirror))
    return tabulated(rows, columns, free)


def _skew(free: Callable[[int, int], Scalar], i: int, j: int) -> Scalar:
    return ZERO if i == j else free(i, j) if i < j else negated(free(j, i))


def _mirrored(free: Callable[[int, int], Scalar], i: int, j: int, mirror: str) -> Scalar:
    entry = free(min(i, j), max(i, j))
    return entry if i < j or not mirror else called("re" if i == j else mirror, entry)


def _cayley(size: int, source: Source, is_complex: bool) -> Tensor:
    """(I - S)(I + S)^{-1} is orthogonal for a skew S, and has rational entries."""
    skew = tabulated(size, size, lambda i, j: _skew(lambda *place: source(place, ""), i, j))
    if is_complex:
        turns = [product((Gaussian(ZERO, ONE), source((k, "im"), ""))) for k in range(size)]
        skew = added((skew, diagonal(turns)))
    return multiplied(subtracted(ONE, skew), inverse(added((ONE, skew))))


def _definite(size: int, free: Callable[[int, int], Scalar], source: Source) -> Tensor:
    def lower(i: int, j: int) -> Scalar:
        return free(i, j) if i > j else source((i + 1, i + 1), "positive") if i == j else ZERO

    root = tabulated(size, size, lower)
    return multiplied(root, transposed(root, conjugate=not _is_real(root)))


def _is_real(value: Tensor) -> bool:
    return not any(isinstance(entry, Gaussian) for entry in entries_of(value))


def _projection(size: int, adjectives: Set[str], free: Callable[[int, int], Scalar]) -> Tensor:
    onto = tabulated(size, 1, free)
    along = onto if "symmetric" in adjectives else tabulated(size, 1, lambda i, _: free(i, 1))
    line = multiplied(
        quotient(ONE, inner_product(onto, along)), multiplied(onto, transposed(along))
    )
    return subtracted(ONE, multiplied(fmpq(1 + ("involutory" in adjectives)), line))
