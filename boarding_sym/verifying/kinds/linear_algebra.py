"""Small matrices of scalars. One with a single entry is that scalar."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from flint import fmpq, fmpq_mat

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    ZERO,
    Scalar,
    called,
    difference,
    is_zero,
    negated,
    product,
    quotient,
    square_root,
    total,
)

MAX_SYMBOLIC_SIZE = 7


class Misfit(InputError):
    """Shapes that cannot go together. The message names them."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


@dataclass(frozen=True)
class Matrix:
    rows: int
    columns: int
    entries: tuple[Scalar, ...]  # row by row

    def at(self, row: int, column: int) -> Scalar:
        return self.entries[row * self.columns + column]


Tensor: TypeAlias = Scalar | Matrix


def shaped(rows: int, columns: int, entries: Iterable[Scalar]) -> Tensor:
    listed = tuple(entries)
    return listed[0] if rows == columns == 1 else Matrix(rows, columns, listed)


def tabulated(rows: int, columns: int, entry: Callable[[int, int], Scalar]) -> Tensor:
    return shaped(rows, columns, (entry(i, j) for i in range(rows) for j in range(columns)))


def as_matrix(value: Tensor) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix(1, 1, (value,))


def entries_of(value: Tensor) -> tuple[Scalar, ...]:
    return value.entries if isinstance(value, Matrix) else (value,)


def size_of(value: Tensor) -> tuple[int, int]:
    return (value.rows, value.columns) if isinstance(value, Matrix) else (1, 1)


def refilled(model: Tensor, entries: Iterable[Scalar]) -> Tensor:
    return shaped(*size_of(model), entries)


def mapped(function: Callable[[Scalar], Scalar], value: Tensor) -> Tensor:
    return refilled(value, map(function, entries_of(value)))


def misfit(action: str, *values: Tensor) -> Misfit:
    sizes = ("{}×{}".format(*size_of(value)) for value in values)
    return Misfit(f"cannot {action} of size {' and '.join(sizes)}")


def scalar_of(value: Tensor) -> Scalar:
    if isinstance(value, Matrix):
        raise misfit("take as a number a matrix", value)
    return value


def square_of(value: Tensor) -> Matrix:
    matrix = as_matrix(value)
    if matrix.rows != matrix.columns:
        raise misfit("take as square a matrix", matrix)
    return matrix


def diagonal(entries: Sequence[Scalar]) -> Tensor:
    return tabulated(len(entries), len(entries), lambda i, j: entries[i] if i == j else ZERO)


def aligned(values: Sequence[Tensor]) -> list[Tensor]:
    """At one size. Beside a square matrix, a number is that multiple of the identity."""
    model = next((value for value in values if isinstance(value, Matrix)), None)
    if model is None:
        return list(values)
    widened: list[Tensor] = []
    for value in values:
        if isinstance(value, Matrix):
            if size_of(value) != size_of(model):
                raise misfit("add or compare matrices", model, value)
            widened.append(value)
        elif model.rows == model.columns:
            widened.append(diagonal([value] * model.rows))
        else:
            widened.append(refilled(model, [value] * len(model.entries)))
    return widened


def entrywise(function: Callable[[Sequence[Scalar]], Scalar], values: Sequence[Tensor]) -> Tensor:
    if not any(isinstance(value, Matrix) for value in values):
        return function(values)
    values = aligned(values)
    return refilled(values[0], map(function, zip(*map(entries_of, values), strict=True)))


def added(values: Sequence[Tensor]) -> Tensor:
    return entrywise(total, values)


def subtracted(left: Tensor, right: Tensor) -> Tensor:
    return entrywise(lambda pair: difference(*pair), (left, right))


def multiplied(left: Tensor, right: Tensor) -> Tensor:
    if not isinstance(left, Matrix):
        return mapped(lambda entry: product((left, entry)), right)
    if not isinstance(right, Matrix):
        return multiplied(right, left)
    if left.columns != right.rows:
        raise misfit("multiply matrices", left, right)
    rows = [left.entries[i * left.columns : (i + 1) * left.columns] for i in range(left.rows)]
    columns = [right.entries[j :: right.columns] for j in range(right.columns)]
    entries = (total(map(product, zip(r, c, strict=True))) for r in rows for c in columns)
    return shaped(left.rows, right.columns, entries)


def transposed(value: Tensor, conjugate: bool = False) -> Tensor:
    matrix = as_matrix(value)
    flipped = tabulated(matrix.columns, matrix.rows, lambda i, j: matrix.at(j, i))
    return mapped(lambda entry: called("conjugate", entry), flipped) if conjugate else flipped


def inner_product(left: Tensor, right: Tensor) -> Scalar:
    if size_of(left) not in (size_of(right), size_of(right)[::-1]):
        raise misfit("take the inner product of matrices", left, right)
    return total(map(product, zip(entries_of(left), entries_of(right), strict=True)))


def trace(value: Tensor) -> Scalar:
    matrix = square_of(value)
    return total(matrix.entries[:: matrix.rows + 1])


def rational(matrix: Matrix) -> fmpq_mat | None:
    is_rational = all(isinstance(entry, fmpq) for entry in matrix.entries)
    return fmpq_mat(matrix.rows, matrix.columns, list(matrix.entries)) if is_rational else None


def _minors(matrix: Matrix) -> Callable[[tuple[int, ...], tuple[int, ...]], Scalar]:
    """By cofactors, which need no pivot that is known not to vanish."""
    if matrix.rows > MAX_SYMBOLIC_SIZE:
        raise Unsupported("the matrix is too large to expand")

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Scalar:
        terms = (
            product((fmpq((-1) ** k), entry, minor(rows[1:], columns[:k] + columns[k + 1 :])))
            for k, column in enumerate(columns)
            if not is_zero(entry := matrix.at(rows[0], column))
        )
        return total(terms) if rows else ONE

    return minor


def determinant(value: Tensor) -> Scalar:
    matrix = square_of(value)
    if (exact := rational(matrix)) is not None:
        return exact.det()
    every = tuple(range(matrix.rows))
    return _minors(matrix)(every, every)


def inverse(value: Tensor) -> Tensor:
    matrix = square_of(value)
    if is_zero(whole := determinant(matrix)):
        raise Undefined("a matrix has no inverse")
    if (exact := rational(matrix)) is not None:
        return refilled(matrix, exact.inv().entries())
    scale = quotient(ONE, whole)
    return multiplied(scale, adjugate(matrix))


def adjugate(value: Tensor) -> Tensor:
    matrix = square_of(value)
    minor, every = _minors(matrix), tuple(range(matrix.rows))

    def cofactor(i: int, j: int) -> Scalar:
        rest = minor(every[:j] + every[j + 1 :], every[:i] + every[i + 1 :])
        return negated(rest) if (i + j) % 2 else rest

    return tabulated(matrix.rows, matrix.rows, cofactor)


def cholesky(value: Tensor) -> Tensor:
    """The lower triangle L with L L^T equal to a positive definite matrix."""
    matrix = square_of(value)
    lower: dict[tuple[int, int], Scalar] = {}
    for i in range(matrix.rows):
        for j in range(i + 1):
            known = total(product((lower[i, k], lower[j, k])) for k in range(j))
            rest = difference(matrix.at(i, j), known)
            if i == j and isinstance(rest, fmpq) and rest <= 0:
                raise Undefined("a covariance is not positive definite")
            lower[i, j] = square_root(rest) if i == j else quotient(rest, lower[j, j])
    return tabulated(matrix.rows, matrix.rows, lambda i, j: lower.get((i, j), ZERO))
