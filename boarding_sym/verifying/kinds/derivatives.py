"""Derivatives by numbers, entries, vectors and matrices; fields; differentials."""

from collections.abc import Callable

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds.calculus import Slopes
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Matrix, Tensor, as_matrix, entries_of
from boarding_sym.verifying.kinds.names import core, group, is_array, keyed
from boarding_sym.verifying.kinds.operator_shapes import layout_key
from boarding_sym.verifying.kinds.scalars import (
    Scalar,
    as_tree,
    difference,
    product,
    substituted,
    total,
)

MAX_ORDER = 8
_MOVING_LETTERS = group("u v w x y z t r theta")


class Variation:
    """A variable set free: ``scope`` has new letters in its place, until ``restored``."""

    def __init__(
        self, instance: Instance, variable: Node, scope: Scope, held: bool = False
    ) -> None:
        self._instance, self.scope = instance, dict(scope)
        self._before: dict[str, Scalar] = {}
        self.letters = self._freed(variable)
        fixed = instance.survey.dependence.held_by(variable) if held else frozenset()
        self._slopes = [Slopes(as_tree(letter), fixed) for letter in entries_of(self.letters)]

    def _freed(self, variable: Node) -> Tensor:
        instance = self._instance
        if variable.op == "tuple":
            parts = [la.scalar_of(self._freed(part)) for part in variable.args]
            return la.shaped(len(parts), 1, parts)
        if variable.op == "transpose":
            return la.transposed(self._freed(variable.args[0]))
        value = instance.value(variable, self.scope)
        if all(as_tree(entry).op == "jet" for entry in entries_of(value)):
            return value  # as in the partial derivative by y'
        is_entry = variable.op == "apply" and is_array(variable.name)
        if not is_entry and variable.op != "symbol":
            raise Unsupported("only a name or an entry can be the variable of a derivative")
        letters = instance.letters_like(value)
        names = (as_tree(letter).name for letter in entries_of(letters))
        self._before |= dict(zip(names, entries_of(value), strict=True))
        indices = tuple(instance.index(arg, self.scope) for arg in variable.args)
        self.scope[keyed(variable.name, indices)] = letters
        if (rank := instance.fitting.choices.get(variable.name, "")).startswith("of "):
            owner = as_matrix(instance.value(symbol(rank[3:]), self.scope))
            entries = list(owner.entries)
            entries[instance.place_in(rank[3:], owner, indices)] = la.scalar_of(letters)
            self.scope[rank[3:]] = la.refilled(owner, entries)
        return letters

    def slopes(self, value: Tensor) -> list[Tensor]:
        """By each entry of the variable."""
        return [la.mapped(slope.of, value) for slope in self._slopes]

    def restored(self, value: Tensor) -> Tensor:
        return la.refilled(value, substituted(entries_of(value), self._before))

    def laid_out(self, value: Tensor, style: str) -> Tensor:
        slopes = self.slopes(value)
        if len(slopes) == 1:
            return slopes[0]
        is_number = not isinstance(value, Matrix)
        layout = self._instance.fitting.choices.get(layout_key(is_number, style))
        if is_number:
            gradient = la.refilled(self.letters, map(la.scalar_of, slopes))
            return la.transposed(gradient) if layout == "numerator" else gradient
        jacobian = la.tabulated(
            len(entries_of(value)), len(slopes), lambda i, j: entries_of(slopes[j])[i]
        )
        return la.transposed(jacobian) if layout == "denominator" else jacobian

    def hessian(self, value: Tensor) -> Tensor:
        rows = [self.slopes(slope) for slope in self.slopes(value)]
        return la.tabulated(len(rows), len(rows), lambda i, j: la.scalar_of(rows[i][j]))


def of_derivative(instance: Instance, node: Node, scope: Scope) -> Tensor:
    body, variable, times = node.args
    order = instance.whole_number(times, scope)
    if not 0 <= order <= MAX_ORDER:
        raise Unsupported("the order of a derivative is out of reach")
    variation = Variation(instance, variable, scope, node.name.startswith("partial"))
    value = instance.value(body, variation.scope)
    if isinstance(variation.letters, Matrix) and order == 2:
        return variation.restored(variation.hessian(value))
    for _ in range(order):
        value = variation.laid_out(value, "stated" if variable.op == "transpose" else "")
    return variation.restored(value)


def of_field(instance: Instance, node: Node, scope: Scope) -> Tensor:
    variation = Variation(instance, node.args[-1], scope, held=True)
    value = instance.value(node.args[-2], variation.scope)
    if node.name == "grad":
        return variation.restored(variation.laid_out(value, "nabla"))
    is_second = node.name in ("hessian", "laplacian")
    if is_second and instance.fitting.choices.get("#second") == "hessian":
        return variation.restored(variation.hessian(value))
    slopes = variation.slopes(value)
    if is_second:
        result = la.added([variation.slopes(slope)[k] for k, slope in enumerate(slopes)])
    elif node.name == "advect":
        speeds = entries_of(instance.value(node.args[0], scope))
        result = la.added([la.multiplied(*pair) for pair in zip(speeds, slopes, strict=False)])
    else:
        result = (_divergence if node.name == "div" else _curl)([as_matrix(s) for s in slopes])
    return variation.restored(result)


def _divergence(slopes: list[Matrix]) -> Tensor:
    if slopes[0].rows != len(slopes):
        raise la.misfit("take the divergence of a field", slopes[0])
    columns = range(slopes[0].columns)
    return la.shaped(
        len(columns), 1, (total(s.at(k, j) for k, s in enumerate(slopes)) for j in columns)
    )


def _curl(slopes: list[Matrix]) -> Tensor:
    if len(slopes) != 3 or len(slopes[0].entries) != 3:
        raise la.misfit("take the curl of a field", slopes[0])
    pairs = ((1, 2), (2, 0), (0, 1))
    return la.shaped(
        3, 1, (difference(slopes[j].entries[k], slopes[k].entries[j]) for j, k in pairs)
    )


def of_evaluation(instance: Instance, node: Node, scope: Scope) -> Tensor:
    body, variable, point = node.args
    value = instance.value(point, scope)
    if not variable.name.startswith("#") and point.op == "number":
        value = la.aligned([value, instance.value(variable, scope)])[0]
    letters = instance.letters_like(value)
    result = instance.value(body, {**scope, variable.name: letters})
    names = (as_tree(letter).name for letter in entries_of(letters))
    values = dict(zip(names, entries_of(value), strict=True))
    return la.refilled(result, substituted(entries_of(result), values))


def of_differential(instance: Instance, node: Node, scope: Scope) -> Tensor:
    """The change to first order, when each letter that moves makes a drawn step."""
    terms = []
    for name in sorted(_moving(instance)):
        variation = Variation(instance, symbol(name), scope)
        slopes = variation.slopes(instance.value(node.args[0], variation.scope))
        steps = entries_of(instance.drawn(name, f"d{name}"))
        instance.seen[f"d{name}"] = la.refilled(variation.letters, steps)
        changes = [
            la.mapped(_scaling(step), slope) for step, slope in zip(steps, slopes, strict=True)
        ]
        terms.append(variation.restored(la.added(changes)))
    if not terms:
        raise Unsupported("nothing under the differential is known to vary")
    return la.added(terms)


def _scaling(factor: Scalar) -> Callable[[Scalar], Scalar]:
    return lambda entry: product((factor, entry))


def _moving(instance: Instance) -> set[str]:
    survey = instance.survey
    bodies = [node.args[0] for node in survey.nodes if node.op == "differential"]
    names = set().union(*map(survey.premises.reach, bodies)) & set(survey.symbols)
    alone = {body.name for body in bodies if body.op == "symbol"}
    usual = {name for name in names if core(name) in _MOVING_LETTERS}
    moving = alone | (set() if "constants" in survey.customs else usual)
    return moving - survey.premises.definitions.keys() - survey.dependence.arguments.keys()
