"""A matrix's rank, extreme eigenvalues and exponential, and whether it is definite."""

from itertools import combinations

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.tree import Node, relation
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds.linear_algebra import Tensor
from boarding_sym.verifying.kinds.scalars import (
    TRUE,
    ZERO,
    Scalar,
    as_tree,
    called,
    rebuilt,
    square_root,
    total,
)

BITS, DIGITS = 1600, 460  # an irrational eigenvalue is as sharp as the finest comparison


def _exact(value: Tensor, what: str) -> fmpq_mat:
    if (matrix := la.rational(la.as_matrix(value))) is None:
        raise Unsupported(f"the {what} is worked out only for a matrix of rational numbers")
    return matrix


def rank(value: Tensor) -> Scalar:
    return fmpq(_exact(value, "rank").rank())


def extreme_eigenvalue(value: Tensor, is_largest: bool) -> Scalar:
    """Exact if it is rational, and else an enclosure. Undefined unless all are real."""
    polynomial = _exact(la.square_of(value), "spectrum").charpoly()
    with ctx.workprec(BITS):
        roots = [root for root, _ in polynomial.complex_roots()]
        if not all(root.imag.is_zero() for root in roots):
            raise Undefined("an eigenvalue is not real")
        ball = (max if is_largest else min)((root.real for root in roots), key=lambda r: r.mid())
        exact = next((root for root, _ in polynomial.roots() if ball.contains(root)), None)
        return _enclosure(ball) if exact is None else exact


def extreme_singular_value(value: Tensor, is_largest: bool) -> Scalar:
    rows, columns = la.size_of(value)
    pair = (la.transposed(value), value)[:: 1 if columns <= rows else -1]
    return square_root(extreme_eigenvalue(la.multiplied(*pair), is_largest))


def exponential(value: Tensor) -> Tensor:
    if (matrix := la.rational(la.square_of(value))) is None:
        raise Unsupported("the exponential of this matrix is not worked out")
    with ctx.workprec(BITS):
        return la.refilled(value, map(_enclosure, arb_mat(matrix).exp().entries()))


def _enclosure(ball: arb) -> Node:
    return Node("enclosure", (), ball.str(DIGITS).strip("[]"))


def definiteness(value: Tensor, is_strict: bool) -> Scalar:
    """The statement that a matrix is self-adjoint, with positive or nonnegative eigenvalues."""
    matrix = la.square_of(value)
    pairs = zip(matrix.entries, la.entries_of(la.transposed(matrix, True)), strict=True)
    parts = [rebuilt(relation(TRUE, "=", TRUE), pair) for pair in pairs if pair[0] != pair[1]]
    sign = relation(TRUE, ">" if is_strict else ">=", TRUE)
    parts += [rebuilt(sign, (each, ZERO)) for each in _elementary_symmetric(matrix)]
    return rebuilt(TRUE, [as_tree(part) for part in parts])


def _elementary_symmetric(matrix: la.Matrix) -> list[Scalar]:
    """The sums of the products of one, two and more eigenvalues."""
    size = matrix.rows
    if (exact := la.rational(matrix)) is not None:
        coefficients = exact.charpoly().coeffs()
        return [(-1) ** k * coefficients[size - k] for k in range(1, size + 1)]

    def minor(kept: tuple[int, ...]) -> Scalar:
        part = la.tabulated(len(kept), len(kept), lambda i, j: matrix.at(kept[i], kept[j]))
        return called("re", la.determinant(part))

    return [total(map(minor, combinations(range(size), k))) for k in range(1, size + 1)]
