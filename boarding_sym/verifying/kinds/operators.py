"""The values of arithmetic on matrices, and of the operators that need no calculus."""

from collections.abc import Callable
from functools import partial, reduce

from flint import fmpq

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, constant, number, symbol
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds import spectra
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Matrix, Tensor, as_matrix, entries_of
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    ZERO,
    Scalar,
    called,
    difference,
    power,
    product,
    quotient,
    rebuilt,
    square_root,
    total,
)

MAX_POWER = 24
_SPECTRAL: dict[str, Callable[[Tensor], Tensor]] = {
    "rank": spectra.rank,
    "lambda max": partial(spectra.extreme_eigenvalue, is_largest=True),
    "lambda min": partial(spectra.extreme_eigenvalue, is_largest=False),
    "sigma max": partial(spectra.extreme_singular_value, is_largest=True),
    "sigma min": partial(spectra.extreme_singular_value, is_largest=False),
}


def times(instance: Instance, left: Tensor, right: Tensor) -> Tensor:
    meaning = instance.fitting.choices.get("#side by side")
    if meaning and all(isinstance(v, Matrix) and v.columns == 1 for v in (left, right)):
        if meaning == "inner":
            return la.inner_product(left, right)
        return la.multiplied(left, la.transposed(right))
    return la.multiplied(left, right)


def of_product(instance: Instance, node: Node, scope: Scope) -> Tensor:
    factors = [instance.value(arg, scope) for arg in node.args]
    return reduce(lambda left, right: times(instance, left, right), factors)


def of_quotient(instance: Instance, node: Node, scope: Scope) -> Tensor:
    bottom = instance.scalar(node.args[1], scope)
    return la.mapped(lambda top: quotient(top, bottom), instance.value(node.args[0], scope))


def of_power(instance: Instance, node: Node, scope: Scope) -> Tensor:
    base, exponent = (instance.value(arg, scope) for arg in node.args)
    if isinstance(exponent, Matrix):
        return (
            _entrywise_call("exp", [exponent]) if base == constant("e") else la.scalar_of(exponent)
        )
    if not isinstance(base, Matrix):
        return power(base, exponent)
    if base.rows != base.columns and node.args[1] == number(2):
        return la.inner_product(base, base)
    if not isinstance(exponent, fmpq) or exponent.q != 1 or abs(exponent) > MAX_POWER:
        raise Unsupported("only whole powers of a matrix are worked out")
    factor = base if exponent > 0 else la.inverse(base)
    identity = la.diagonal([ONE] * base.rows)
    return reduce(la.multiplied, [factor] * abs(int(exponent.p)), identity)


def of_call(instance: Instance, node: Node, scope: Scope) -> Tensor:
    values = [instance.value(arg, scope) for arg in node.args]
    if node.name == "abs" and isinstance(first := values[0], Matrix):
        return la.determinant(first) if first.rows == first.columns else _length(instance, first)
    return _entrywise_call(node.name, values)


def _entrywise_call(name: str, values: list[Tensor]) -> Tensor:
    is_square = any(isinstance(v, Matrix) and v.rows == v.columns for v in values)
    if is_square and name == "exp":
        return spectra.exponential(values[0])
    if is_square and name not in ("conjugate", "re", "im"):
        raise Unsupported(f"the {name} of a matrix is not worked out")
    return la.entrywise(lambda args: called(name, *args), values)


def of_transpose(instance: Instance, node: Node, scope: Scope) -> Tensor:
    return la.transposed(instance.value(node.args[0], scope), node.name == "conjugate")


def of_blocks(instance: Instance, node: Node, scope: Scope) -> Tensor:
    width = int(node.name or 1)
    blocks = [as_matrix(instance.value(arg, scope)) for arg in node.args]
    rows: list[list[Scalar]] = []
    for start in range(0, len(blocks), width):
        line = blocks[start : start + width]
        if len({block.rows for block in line}) > 1:
            raise la.misfit("set side by side blocks", *line)
        rows += [[b.at(i, j) for b in line for j in range(b.columns)] for i in range(line[0].rows)]
    if len(set(map(len, rows))) > 1:
        raise la.misfit("stack blocks", *blocks)
    return la.shaped(len(rows), len(rows[0]), (entry for row in rows for entry in row))


def of_unit(instance: Instance, node: Node, scope: Scope) -> Tensor:
    kind = node.name.split()[0]
    if (shape := instance.fitting.units.get(node.name)) is None:
        return ZERO if kind == "zero" else ONE
    rows, columns = map(instance.sizes.span, shape)
    if kind == "basis":
        chosen = instance.index(node.args[0], scope)
        return la.tabulated(len(rows), 1, lambda i, _: fmpq(int(rows[i] == chosen)))
    is_full = kind == "ones"
    return la.tabulated(
        len(rows), len(columns), lambda i, j: fmpq(int(is_full or (kind != "zero" and i == j)))
    )


def of_entry(instance: Instance, node: Node, scope: Scope) -> Tensor:
    matrix = as_matrix(instance.value(node.args[0], scope))
    indices = [instance.index(arg, scope) for arg in node.args[1:]]
    return matrix.entries[instance.place_in("", matrix, indices)]


def permutation_sign(indices: list[fmpq]) -> Scalar:
    i, j, k = indices
    return (i - j) * (j - k) * (k - i) / 2


def of_operator(instance: Instance, node: Node, scope: Scope) -> Tensor:
    first = instance.value(node.args[0], scope)
    if node.name == "norm":
        return _norm(instance, first, node.args[1:], scope)
    if len(node.args) == 1:
        return _of_one(node.name, instance.settled(first) if node.name in _SPECTRAL else first)
    second = instance.value(node.args[1], scope)
    are_matrices = isinstance(first, Matrix) and isinstance(second, Matrix)
    if node.name == "inner":
        is_linear_in_first = instance.fitting.choices.get("#conjugated") != "first"
        linear, other = (first, second) if is_linear_in_first else (second, first)
        return la.inner_product(linear, _conjugate(instance, other))
    if node.name == "kron":
        return _kronecker(as_matrix(first), as_matrix(second))
    if not are_matrices:
        if node.name == "circ":
            raise Unsupported("a composition is worked out only at an argument")
        return la.multiplied(first, second)
    if node.name in ("hadamard", "circ"):
        return la.entrywise(product, (first, second))
    if 1 not in la.size_of(first) or (node.name == "cross" and 1 not in la.size_of(second)):
        return la.multiplied(first, second)
    if node.name == "cross":
        return la.refilled(first, cross(entries_of(first), entries_of(second)))
    if 1 in la.size_of(second):
        return la.inner_product(first, second)
    is_row = as_matrix(first).rows == 1
    return la.multiplied(first, second) if is_row else la.multiplied(la.transposed(second), first)


def cross(a: tuple[Scalar, ...], b: tuple[Scalar, ...]) -> list[Scalar]:
    if len(a) != 3 or len(b) != 3:
        raise Unsupported("a cross product needs three dimensions")
    pairs = ((1, 2), (2, 0), (0, 1))
    return [difference(product((a[j], b[k])), product((a[k], b[j]))) for j, k in pairs]


def _of_one(name: str, value: Tensor) -> Tensor:
    matrix = as_matrix(value)
    if name == "diag":
        if 1 in la.size_of(matrix):
            return la.diagonal(matrix.entries)
        return la.shaped(matrix.rows, 1, la.square_of(matrix).entries[:: matrix.rows + 1])
    if name == "vec":
        return la.shaped(len(matrix.entries), 1, entries_of(la.transposed(matrix)))
    rules = {"det": la.determinant, "tr": la.trace, "adj": la.adjugate, **_SPECTRAL}
    if name not in rules:
        raise Unsupported(f"a few instances say nothing about the {name} of a matrix")
    return rules[name](matrix)


def _kronecker(a: Matrix, b: Matrix) -> Tensor:
    def entry(i: int, j: int) -> Scalar:
        return product((a.at(i // b.rows, j // b.columns), b.at(i % b.rows, j % b.columns)))

    return la.tabulated(a.rows * b.rows, a.columns * b.columns, entry)


def _conjugate(instance: Instance, value: Tensor) -> Tensor:
    if not instance.survey.has_complex_names:
        return value
    return la.mapped(lambda entry: called("conjugate", entry), value)


def _length(instance: Instance, value: Tensor) -> Scalar:
    square = la.inner_product(value, _conjugate(instance, value))
    return square_root(called("re", square) if instance.survey.has_complex_names else square)


def _induced_norm(instance: Instance, matrix: Matrix, order: Node) -> Scalar:
    if order == number(2):
        return spectra.extreme_singular_value(instance.settled(matrix), is_largest=True)
    if order not in (number(1), constant("infinity")):
        raise Unsupported("of the norms of a matrix only those for 1, 2, ∞ and F are worked out")
    lines = as_matrix(la.transposed(matrix)) if order == number(1) else matrix
    rows = ([lines.at(i, j) for j in range(lines.columns)] for i in range(lines.rows))
    sums = (total(called("abs", entry) for entry in row) for row in rows)
    return reduce(lambda a, b: called("max", a, b), sums)


def _norm(instance: Instance, value: Tensor, order: tuple[Node, ...], scope: Scope) -> Scalar:
    if 1 not in la.size_of(value) and order != (symbol("F"),):
        instance.is_partial = True  # authors use these signs for other norms too
        if order:
            instance.notes["the norm of a matrix is the one that the vectors' norm induces"] = None
            return _induced_norm(instance, as_matrix(value), order[0])
        instance.notes["the norm of a matrix is taken to be Frobenius's"] = None
    if order in ((), (symbol("F"),), (number(2),)):
        return _length(instance, value)
    sizes = [called("abs", entry) for entry in entries_of(value)]
    if order == (constant("infinity"),):
        return reduce(lambda a, b: called("max", a, b), sizes)
    if order == (number(0),):
        raise Unsupported("a few instances say nothing about a count of zeros")
    exponent = instance.scalar(order[0], scope)
    return power(total(power(size, exponent) for size in sizes), quotient(ONE, exponent))


def of_parts(instance: Instance, node: Node, scope: Scope) -> Tensor:
    """Any operation that acts on each entry alone."""
    values = [instance.value(arg, scope) for arg in node.args]
    return la.entrywise(lambda args: rebuilt(node, args), values)
