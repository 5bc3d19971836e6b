"""Whether the value of a name has the properties that were declared, by their definitions."""

from collections.abc import Callable, Iterator
from itertools import product

from flint import fmpq

from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.tree import Node, number, symbol
from boarding_sym.verifying.kinds import chance
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds.hypotheses import SIGNS
from boarding_sym.verifying.kinds.instance import Instance
from boarding_sym.verifying.kinds.linear_algebra import Matrix, Tensor
from boarding_sym.verifying.kinds.lowering import compared
from boarding_sym.verifying.kinds.roles import IN_WORDS
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    TRUE,
    ZERO,
    Scalar,
    as_tree,
    called,
    negated,
    rebuilt,
    total,
)
from boarding_sym.verifying.kinds.spectra import definiteness
from boarding_sym.verifying.kinds.truth import is_true


def _equal(left: Tensor, right: Tensor) -> Scalar:
    return compared("=", la.aligned([left, right]))


def _all(*statements: Scalar) -> Scalar:
    return rebuilt(TRUE, statements)


def _each(sign: str, entries: Iterator[Scalar] | tuple[Scalar, ...]) -> Scalar:
    return _all(*(compared(sign, [entry, ZERO]) for entry in entries))


def _zero_where(matrix: Matrix, is_zero: Callable[[int, int], bool]) -> Scalar:
    places = product(range(matrix.rows), range(matrix.columns))
    return _each("=", (matrix.at(i, j) for i, j in places if is_zero(i, j)))


def _adjoint(matrix: Tensor) -> Tensor:
    return la.transposed(matrix, conjugate=True)


def _has_unit_sums(matrix: Matrix) -> Scalar:
    lines = la.as_matrix(la.transposed(matrix)) if matrix.columns == 1 else matrix
    sums = (total(lines.at(i, j) for j in range(lines.columns)) for i in range(lines.rows))
    return _all(_each(">=", matrix.entries), *(_equal(each, ONE) for each in sums))


def _is_orthogonal(matrix: Matrix) -> Scalar:
    return _equal(la.multiplied(la.transposed(matrix), matrix), ONE)


def _squared(matrix: Matrix) -> Tensor:
    return la.multiplied(matrix, matrix)


def _is_nilpotent(matrix: Matrix) -> Scalar:
    power: Tensor = matrix
    for _ in range(matrix.rows):
        power = la.multiplied(power, matrix)
    return _equal(power, ZERO)


_DEFINITIONS: dict[str, Callable[[Matrix], Scalar]] = {
    "positive": lambda m: _each(">", m.entries),
    "nonnegative": lambda m: _each(">=", m.entries),
    "nonzero": lambda m: compared("!=", [m, la.mapped(lambda _: ZERO, m)]),
    "real": lambda m: _each("=", (called("im", entry) for entry in m.entries)),
    "unit": lambda m: _equal(la.trace(la.multiplied(_adjoint(m), m)), ONE),
    "symmetric": lambda m: _equal(m, la.transposed(m)),
    "skew": lambda m: _equal(m, la.mapped(negated, la.transposed(m))),
    "hermitian": lambda m: _equal(m, _adjoint(m)),
    "definite": lambda m: definiteness(m, is_strict=True),
    "semidefinite": lambda m: definiteness(m, is_strict=False),
    "diagonal": lambda m: _zero_where(m, lambda i, j: i != j),
    "upper": lambda m: _zero_where(m, lambda i, j: i > j),
    "lower": lambda m: _zero_where(m, lambda i, j: i < j),
    "orthogonal": _is_orthogonal,
    "unitary": lambda m: _equal(la.multiplied(_adjoint(m), m), ONE),
    "rotation": lambda m: _all(_is_orthogonal(m), _equal(la.determinant(m), ONE)),
    "permutation": lambda m: _all(_is_orthogonal(m), _each(">=", m.entries)),
    "idempotent": lambda m: _equal(_squared(m), m),
    "involutory": lambda m: _equal(_squared(m), ONE),
    "nilpotent": _is_nilpotent,
    "normal": lambda m: _equal(la.multiplied(m, _adjoint(m)), la.multiplied(_adjoint(m), m)),
    "invertible": lambda m: compared("!=", [la.determinant(m), ZERO]),
    "singular": lambda m: _equal(la.determinant(m), ZERO),
    "stochastic": _has_unit_sums,
}


def lacking_property(instance: Instance, name: str) -> str | None:
    """A declared adjective that some value of the name does not deserve, in words."""
    survey, role = instance.survey, instance.survey.role(name)
    space = survey.premises.spaces.get(name)
    words = {*(role.words if role else ()), *["real"] * bool(space and space.name == "R")}
    words &= _DEFINITIONS.keys()
    if name in survey.functions or name in survey.dependence.arguments:
        if beyond := sorted(words - SIGNS.keys() - {"real", "symmetric"}):
            raise Unsupported(f"a function is not made {IN_WORDS.get(beyond[0], beyond[0])}")
        return None
    if not survey.has_complex_names:
        words.discard("real")
    for value in _values(instance, name) if words else ():
        matrix = la.as_matrix(instance.settled(value))
        for word in sorted(words):
            if not is_true(as_tree(_DEFINITIONS[word](matrix))):
                return IN_WORDS.get(word, word)
    return None


def _values(instance: Instance, name: str) -> Iterator[Tensor]:
    """Of each entry of an array that is in use, and at each outcome of a random variable."""
    survey, uses = instance.survey, [symbol(name)]
    if name in survey.arrays:
        beyond = [len(instance.support)] * (name in survey.finite_arrays)
        used = sorted({*instance.used_indices.get(name, ()), *beyond})
        spans = [used if survey.arrays[name] == 1 else instance.sizes.span(f"{name}/0")]
        spans += [instance.sizes.span(f"{name}/{k}") for k in range(1, survey.arrays[name])]
        uses = [
            Node("apply", tuple(number(fmpq(k)) for k in each), name) for each in product(*spans)
        ]
    if name in survey.premises.laws:
        raise Unsupported(f"{name} has a named law, and so too many values")
    for use in uses:
        for scope in instance.index_choices(use, {}):
            keys = chance.reached(instance, use, scope) if survey.chance.random else ()
            for outcome in [o for o, _ in chance.law(instance, keys)] if keys else [{}]:
                try:
                    yield instance.value(use, {**scope, **outcome})
                except Undefined:
                    continue
