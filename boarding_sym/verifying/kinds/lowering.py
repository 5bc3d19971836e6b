"""The rule for each kind of node, and a statement as relations between plain numbers."""

from collections.abc import Iterator

from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.tree import PLAIN_RELATIONS, Node, relation
from boarding_sym.verifying.kinds import (
    chance,
    derivatives,
    index_sets,
    named_laws,
    operators,
    sums,
)
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds.canonical import FIELD_OPERATORS
from boarding_sym.verifying.kinds.draws import Draws
from boarding_sym.verifying.kinds.instance import Instance, Rule, Scope, Subjects
from boarding_sym.verifying.kinds.linear_algebra import Tensor
from boarding_sym.verifying.kinds.scalars import FALSE, TRUE, Scalar, as_scalar, rebuilt
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.kinds.spectra import definiteness
from boarding_sym.verifying.kinds.survey import is_permutation_sign

_MATRIX_ORDERS = ("succ", "succeq", "prec", "preceq")


def _literal(instance: Instance, node: Node, scope: Scope) -> Tensor:
    return as_scalar(node)


def _application(instance: Instance, node: Node, scope: Scope) -> Tensor:
    if is_permutation_sign(node):
        return operators.permutation_sign([instance.index(arg, scope) for arg in node.args])
    if node.name in instance.survey.chance.densities:
        return chance.of_density(instance, node, scope)
    return instance.named(node, scope)


def _call(instance: Instance, node: Node, scope: Scope) -> Tensor:
    size = index_sets.size_of_set(instance, node, scope)
    return operators.of_call(instance, node, scope) if size is None else size


def _operator(instance: Instance, node: Node, scope: Scope) -> Tensor:
    rule = derivatives.of_field if node.name in FIELD_OPERATORS else operators.of_operator
    return rule(instance, node, scope)


def _condition(instance: Instance, node: Node, scope: Scope) -> Tensor:
    if node.op == "implies":
        return _condition(instance, Node("or", (Node("not", node.args[:1]), node.args[1])), scope)
    if node.op == "member":
        entries = la.entries_of(instance.value(node.args[0], scope))
        return rebuilt(TRUE, [rebuilt(node, [entry]) for entry in entries])
    if node.op != "relation":
        return rebuilt(node, [instance.scalar(arg, scope) for arg in node.args])
    if index_sets.is_about_sets(instance, node):
        return index_sets.of_set_relation(instance, node, scope)
    if node.name in _MATRIX_ORDERS:
        sides = [instance.value(side, scope) for side in node.args]
        gap = la.subtracted(*(sides if node.name.startswith("succ") else sides[::-1]))
        return definiteness(instance.settled(gap), not node.name.endswith("eq"))
    return compared(node.name, sides_of(instance, node, scope))


def compared(name: str, sides: list[Tensor]) -> Scalar:
    """The relation between all entries. For ≠ one pair that differs is enough."""
    template = relation(TRUE, "=" if name in ("define", "approx") else name, TRUE)
    parts = [rebuilt(template, pair) for pair in entry_pairs(sides)]
    return parts[0] if len(parts) == 1 else rebuilt(FALSE if name == "!=" else TRUE, parts)


def _cases(instance: Instance, node: Node, scope: Scope) -> Tensor:
    """A case that does not apply need have no value."""
    values: list[Tensor] = []
    truths: list[Scalar] = []
    for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
        if TRUE not in truths and (truth := instance.scalar(condition, scope)) != FALSE:
            values.append(instance.value(value, scope))
            truths.append(truth)
    if not values:
        raise Undefined("no case applies")
    return la.entrywise(
        lambda each: rebuilt(node, [p for pair in zip(each, truths, strict=True) for p in pair]),
        values,
    )


def _rules(rule: Rule, ops: str) -> dict[str, Rule]:
    return dict.fromkeys(ops.split(), rule)


RULES: dict[str, Rule] = {
    **_rules(_literal, "number constant"),
    **_rules(operators.of_parts, "add neg"),
    **_rules(operators.of_blocks, "matrix tuple"),
    **_rules(_condition, "relation member and or not implies"),
    **_rules(chance.of_event, "union intersection complement"),
    **_rules(sums.of_run, "sum product"),
    **_rules(sums.of_set_run, "sum_over product_over"),
    **_rules(sums.of_binder, "integral antiderivative limit extremum"),
    **_rules(chance.of_moment, "expectation variance covariance probability"),
    "symbol": Instance.named,
    "apply": _application,
    "call": _call,
    "operator": _operator,
    "cases": _cases,
    "mul": operators.of_product,
    "div": operators.of_quotient,
    "pow": operators.of_power,
    "transpose": operators.of_transpose,
    "unit": operators.of_unit,
    "entry": operators.of_entry,
    "derivative": derivatives.of_derivative,
    "differential": derivatives.of_differential,
    "at": derivatives.of_evaluation,
    "integral_over": sums.of_region,
    "element": index_sets.of_membership,
    "opaque": sums.of_opaque,
    "random": chance.of_random,
    "indicator": chance.of_indicator,
    "density": named_laws.of_density,
}


def new_instance(fitting: Fitting, draws: Draws, constraints: Subjects | None = None) -> Instance:
    return Instance(fitting, draws, RULES, constraints)


def sides_of(instance: Instance, link: Node, scope: Scope) -> list[Tensor]:
    """Of one size, with their unknown functions still in them."""
    if link.op != "relation" or link.name not in PLAIN_RELATIONS:
        raise Unsupported("only equations and inequalities are tried on instances")
    sides = la.aligned([instance.value(side, scope) for side in link.args])
    rows, columns = la.size_of(sides[0])
    if rows == columns > 1 and link.name[0] in "<>":
        raise Unsupported("an inequality between matrices has several meanings")
    return sides


def entry_pairs(sides: list[Tensor]) -> Iterator[tuple[Scalar, Scalar]]:
    return zip(*map(la.entries_of, sides), strict=True)
