"""Sums, products, integrals and limits, over ranges and over sets."""

from collections.abc import Iterable
from functools import partial, reduce

from flint import fmpq

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, conjuncts, number
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds.canonical import CHANCE_OPS
from boarding_sym.verifying.kinds.chance import every_value
from boarding_sym.verifying.kinds.index_sets import key_of, members, size_of_set
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Tensor, entries_of
from boarding_sym.verifying.kinds.names import is_array, keyed
from boarding_sym.verifying.kinds.scalars import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    called,
    is_zero,
    rebuilt,
)

MAX_TERMS = 120
_BEYOND = "an endless sum starts beyond the entries that are tried"


def _window(instance: Instance) -> int:
    """How far an endless sum runs. Its arrays are zero well before that."""
    return 2 * len(instance.support) + 1


def _combined(node: Node, terms: list[Tensor]) -> Tensor:
    if node.op.startswith("product"):
        return reduce(la.multiplied, terms, ONE)
    return la.added(terms) if terms else ZERO


def of_run(instance: Instance, node: Node, scope: Scope) -> Tensor:
    body, variable, *ends = node.args
    is_endless = any(map(infinity_sign, ends))
    if is_endless and (scopes := every_value(instance, variable, scope)):
        return _combined(node, [instance.value(body, each) for each in scopes])
    has_arrays = any(part.op == "apply" and is_array(part.name) for part in body.walk())
    has_arrays |= is_endless and "probability" in body.ops and not instance.survey.premises.laws
    lower, upper = (
        fmpq(_window(instance) * sign)
        if (sign := infinity_sign(end))
        else instance.value(end, scope)
        for end in ends
    )
    is_known = isinstance(lower, fmpq) and isinstance(upper, fmpq)
    if not has_arrays and (is_endless or not is_known or upper - lower > MAX_TERMS):  # type: ignore[operator]
        return of_binder(instance, node, scope)
    if not (isinstance(lower, fmpq) and isinstance(upper, fmpq)) or upper - lower > MAX_TERMS:
        raise Unsupported("the range of a sum over an array is out of reach")
    if lower.q != 1 or upper.q != 1:
        raise Undefined("a limit of a sum is no whole number")
    indices = range(int(lower.p), int(upper.p) + 1)
    terms = [instance.value(body, {**scope, variable.name: fmpq(k)}) for k in indices]
    if is_endless:
        if ends[0].op == "number" and lower > 2 and _are_zero(terms):
            raise Unsupported(_BEYOND)
        _require_an_end(instance, node, terms[-2:])
    return _combined(node, terms)


def _are_zero(terms: list[Tensor]) -> bool:
    return all(is_zero(entry) for term in terms for entry in entries_of(term))


def _require_an_end(instance: Instance, node: Node, last: list[Tensor]) -> None:
    if node.op.startswith("product") or not _are_zero(last):
        raise Unsupported("an endless sum is tried only where its terms end with the array's")
    instance.notes["an array under an endless sum has only a few entries that are not zero"] = None


def of_binder(instance: Instance, node: Node, scope: Scope) -> Tensor:
    """What the evaluator does itself: an integral, a limit or a series, of each entry."""
    body, variable, *rest = node.args
    is_total = node.op == "antiderivative" or (node.op == "integral" and infinity_sign(rest[-1]))
    if is_total and (scopes := every_value(instance, variable, scope)):
        return la.added([instance.value(body, each) for each in scopes])
    if node.op == "antiderivative":
        instance.is_partial |= len({n for n in instance.survey.nodes if n.op == node.op}) > 1
        return of_binder(instance, Node("integral", (body, variable, number(1), variable)), scope)
    letter = la.scalar_of(instance.letters_like(ZERO))
    outer = {**scope, variable.name: letter} if node.op == "extremum" else scope
    ends = [instance.scalar(end, outer) for end in rest]
    value = instance.value(body, {**scope, variable.name: letter})
    return la.mapped(lambda entry: rebuilt(node, [entry, letter, *ends]), value)


def of_region(instance: Instance, node: Node, scope: Scope) -> Tensor:
    """An integral over a region is known to be linear, and no more: a weighted sum is one."""
    body, variable, *region = node.args
    if scopes := every_value(instance, variable, scope):
        return la.added([instance.value(body, each) for each in scopes])
    instance.is_partial = True
    instance.notes["an integral over a region is tried as a weighted sum of a few values"] = None
    keys = [keyed("∫" + "".join(map(to_latex, region)), (k,)) for k in range(3)]
    terms = (
        la.multiplied(
            instance.draws.fresh(f"{key} weight", "positive"),
            instance.value(body, {**scope, variable.name: instance.drawn(variable.name, key)}),
        )
        for key in keys
    )
    return la.added(list(terms))


def of_set_run(instance: Instance, node: Node, scope: Scope) -> Tensor:
    body, condition, *variables = node.args
    scopes: Iterable[Scope] = [scope]
    for variable in variables:
        scopes = [s for each in scopes for s in _values(instance, variable, node, each)]
    instance.is_partial |= any(part.name == "=" for part in conjuncts(condition))  # from 0 or 1?
    kept = [each for each in scopes if _admits(instance, condition, each)]
    if not kept and "constant" in condition.ops:  # it is endless
        raise Unsupported(_BEYOND)
    terms = [instance.value(body, each) for each in kept]
    if node.name in ("max", "min"):
        if not terms:
            raise Undefined("an extremum has no terms")
        return reduce(partial(called, node.name), map(la.scalar_of, terms))
    result = _combined(node, terms)
    return la.multiplied(fmpq(1, len(kept)), result) if node.name == "mean" else result


def _values(instance: Instance, variable: Node, run: Node, scope: Scope) -> Iterable[Scope]:
    if scopes := every_value(instance, variable, scope):
        return scopes
    name, survey, condition = variable.name, instance.survey, run.args[1]
    sets = [c.args[1] for c in conjuncts(condition) if c.op == "element" and c.args[0] == variable]
    if sets:
        indices: Iterable[int] = sorted(members(instance, sets[0], scope))
    elif stated := _stated_range(instance, variable, run, scope):
        indices = range(*stated)
    elif not _runs_along_a_dimension(variable, run):
        raise Unsupported(f"the range of {name} in a sum is not stated")
    elif name in survey.shifted_indices:
        indices = range(-_window(instance), _window(instance) + 1)
        instance.notes["a sum with no limits runs over all integers"] = None
    else:
        indices = instance.sizes.span(f"@{name}")
    return [{**scope, name: fmpq(k)} for k in indices]


def _stated_range(
    instance: Instance, variable: Node, run: Node, scope: Scope
) -> tuple[int, int] | None:
    """From the bounds on both sides, which may reach it through another index: 0 <= i < j <= n."""
    orders = (c for c in conjuncts(run.args[1]) if c.op == "relation" and c.name[0] in "<>")
    rising = [c.args if c.name[0] == "<" else c.args[::-1] for c in orders]
    others = {each.name for each in run.bound}

    def bounds(pairs: list[tuple[Node, ...]]) -> list[fmpq]:
        reached = [variable]
        for known in reached:
            reached += [far for near, far in pairs if near == known and far not in reached]
        ends = (end for end in reached if not (end.letters & others or infinity_sign(end)))
        return [value for end in ends if isinstance(value := instance.value(end, scope), fmpq)]

    lows, highs = bounds([pair[::-1] for pair in rising]), bounds(rising)
    if not (lows and highs):
        return None
    if min(highs) - max(lows) > MAX_TERMS:
        raise Unsupported("the range of a sum is out of reach")
    return int(max(lows).ceil()), int(min(highs).floor()) + 1


def _runs_along_a_dimension(variable: Node, run: Node) -> bool:
    """Whether any few values will do: it picks entries, or only counts them."""
    body, condition = run.args[:2]
    holders = (n for n in body.walk() if n.op in ("apply", "entry", "unit", "opaque", "cases"))
    if any(variable.name in holder.letters for holder in holders):
        return True
    sides = (side for part in conjuncts(condition) if part.name != "!=" for side in part.args)
    return variable.name not in body.letters and all(side in run.bound for side in sides)


def _admits(instance: Instance, condition: Node, scope: Scope) -> bool:
    for part in conjuncts(condition):
        if part.op == "element" and part.args[0].name not in scope:
            continue  # a random variable, which runs over its own values
        truth = instance.settled(instance.value(part, scope))
        if truth not in (TRUE, FALSE):
            raise Unsupported("the range of a sum is not understood")
        if truth == FALSE:
            return False
    return True


def of_opaque(instance: Instance, node: Node, scope: Scope) -> Tensor:
    if (size := size_of_set(instance, node, scope)) is not None:
        return size
    chance = instance.survey.chance
    varies = node.letters & (chance.random | instance.survey.dependence.arguments.keys())
    bodies = (each.args[0] for each in instance.survey.nodes if each.op == "derivative")
    is_differentiated = any(node in body.walk() for body in bodies if "opaque" in body.ops)
    if is_differentiated or (varies and instance.survey.whole.ops & {*CHANCE_OPS, "derivative"}):
        raise Unsupported(f"{to_latex(node)} is not understood, and it may vary")
    instance.is_partial = True
    instance.notes[f"{to_latex(node)} is taken as one unknown number"] = None
    key = key_of(node, scope)
    instance.seen[key] = instance.draws.number(key, "positive")
    return instance.seen[key]
