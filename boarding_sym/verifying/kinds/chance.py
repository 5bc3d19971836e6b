"""Random variables, events, densities and their moments.

A scope holds the outcome of each variable under ?key, and that of a letter that stands for one of
its values under =key. A variable with a named law is a letter there, to be integrated out.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import count

from flint import fmpq

from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds import named_laws
from boarding_sym.verifying.kinds.draws import Trait
from boarding_sym.verifying.kinds.information import condition_of, items_of
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.joint import Joint, alike, usual_outcome_count
from boarding_sym.verifying.kinds.linear_algebra import Matrix, Tensor
from boarding_sym.verifying.kinds.names import core, indices_in, keyed, split_name, unkeyed
from boarding_sym.verifying.kinds.randomness import is_variable
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    TRUE,
    ZERO,
    Scalar,
    difference,
    is_zero,
    product,
    quotient,
    rebuilt,
    total,
)
from boarding_sym.verifying.kinds.survey import indices_of

Quantity = Callable[[Scope], Tensor]


def _joint(instance: Instance, measure: str = "p") -> Joint:
    return Joint(instance.survey, instance.draws, measure, partial(outcome_count, instance))


def outcome_count(instance: Instance, key: str) -> int:
    values = _restricted_values(instance, key)
    if values is None and Trait.CONSTANT in instance.draws.traits and key[0] != "#":
        is_event = unkeyed(key) in instance.survey.chance.events
        place = sorted(instance.survey.chance.random).index(unkeyed(alike(instance.survey, key)))
        return 2 if is_event or (instance.draws.seed + place) % 3 == 0 else 1
    return usual_outcome_count(instance.survey, key) if values is None else len(values)


def _restricted_values(instance: Instance, key: str) -> list[Tensor] | None:
    """The distinct values of a variable that has hypotheses of its own; None for any other."""
    name, own = unkeyed(key), alike(instance.survey, key)
    constraints, values = instance.constraints, list[Scalar]()
    if own in instance.outcomes or not (constraints and constraints.restricts(name)):
        return instance.outcomes.get(own)
    is_constant = Trait.CONSTANT in instance.draws.traits
    for place in range(1 if is_constant else usual_outcome_count(instance.survey, key)):
        value = constraints.restricted(instance, name, indices_in(key), f"{own}#{place}", values)
        if value is None:
            break
        values.append(value)
    if values:
        instance.outcomes[own] = list(values)
    return instance.outcomes.get(own)


def _mentioned_values(instance: Instance, key: str) -> list[Tensor]:
    """Numbers of the formula and their neighbours, at which an event may change."""
    literals = instance.survey.literals[:3]
    near = dict.fromkeys(each + step for step in (0, 1) for each in literals)
    return list(instance.draws.shuffled(key, list(near)))


def _key(instance: Instance, node: Node, scope: Scope) -> str:
    return keyed(node.name, tuple(instance.index(index, scope) for index in indices_of(node)))


def _outcome(instance: Instance, key: str, scope: Scope) -> tuple[str, int]:
    """The variable behind a key, and its present outcome."""
    owner = instance.survey.chance.values.get(key)
    if owner is None:
        instance.touched.add(key)
    known = scope.get(f"={key}" if owner else f"?{key}")
    if isinstance(known, fmpq):
        return owner or key, int(known.p)
    size = outcome_count(instance, owner or key)
    return owner or key, instance.draws.choice(f"{key} outcome", range(size))


def of_random(instance: Instance, node: Node, scope: Scope) -> Tensor:
    survey, name = instance.survey, unkeyed(node.name)
    if survey.chance.values.get(name, name) in survey.premises.laws:
        return named_laws.value_of(instance, node.name, scope)
    key, outcome = _outcome(instance, node.name, scope)
    name, own = unkeyed(key), alike(survey, key)
    if name in survey.chance.events:
        return fmpq(outcome)
    if (restricted := _restricted_values(instance, key)) is not None:
        return restricted[outcome]
    is_counter = name in survey.chance.counters or "whole" in survey.adjectives(name)
    is_wide = Trait.WIDE in instance.draws.traits and "probability" in survey.whole.ops
    values = _mentioned_values(instance, own)[:2] if is_wide else []
    if instance.constraints and any(event.name == "=" for event in instance.constraints.events):
        values = _mentioned_values(instance, "")[:2]  # generic values never meet an equation
    for place in range(outcome + 1):
        taken = [value for value in values if not isinstance(value, Matrix)]
        unused = (fmpq(k) for k in count() if fmpq(k) not in taken)
        values.append(next(unused) if is_counter else instance.drawn(name, f"{own}#{place}", taken))
    return values[outcome]


def every_value(instance: Instance, variable: Node, scope: Scope) -> list[Scope]:
    """The scope with each value of a variable that has a few; none for any other letter."""
    chance, name = instance.survey.chance, variable.name
    owner = chance.values.get(name, name)
    if owner not in chance.random or owner in instance.survey.premises.laws:
        return []
    instance.notes["a random variable takes a few values, and an integral over it is a sum"] = None
    mark = "=" if name in chance.values else "?"
    rest = {key: value for key, value in scope.items() if key != name}
    return [rest | {mark + name: fmpq(k)} for k in range(outcome_count(instance, owner))]


def _indicator(instance: Instance, event: Node, scope: Scope, now: Scope) -> Scalar:
    """A variable, as the Y of E[X | Y], stands for the event that it has its value of now."""
    chance = instance.survey.chance
    if event.op in ("and", "tuple", "mul", "intersection"):
        return product(_indicator(instance, part, scope, now) for part in event.args)
    if event.op in ("or", "union", "not", "complement"):
        misses = product(difference(ONE, _indicator(instance, e, scope, now)) for e in event.args)
        return misses if event.op in ("not", "complement") else difference(ONE, misses)
    if event.op == "relation":
        if event.name in ("=", "!="):
            left, right = (instance.value(side, scope) for side in event.args)
            return fmpq(int((left == right) == (event.name == "=")))
        return rebuilt(Node("cases"), [ONE, instance.scalar(event, scope), ZERO, TRUE])
    if event.op == "product":  # an intersection over a range of indices
        return instance.scalar(event, scope)
    if event.op in ("opaque", "element", "member"):
        raise Unsupported("an event is not understood")
    if event.name in chance.events:
        return instance.scalar(event, scope)
    if is_variable(event) and (event.name in chance.random or event.name in chance.values):
        owner, present = _outcome(instance, _key(instance, event, now), now)
        return fmpq(int(_outcome(instance, owner, scope)[1] == present))
    return fmpq(int(instance.value(event, scope) == instance.value(event, now)))


def of_indicator(instance: Instance, node: Node, scope: Scope) -> Tensor:
    return _indicator(instance, node.args[0], scope, scope)


def of_event(instance: Instance, node: Node, scope: Scope) -> Tensor:
    if not instance.survey.chance.random:
        raise Unsupported("a set stands where a number must")
    return _indicator(instance, node, scope, scope)


def _reached(instance: Instance, quantities: Iterable[Quantity], scope: Scope) -> set[str]:
    outer, instance.touched = instance.touched, set()
    for quantity in quantities:
        with suppress(Undefined):
            quantity(scope)
    found, instance.touched = instance.touched, outer
    return found


def average(
    instance: Instance,
    quantity: Quantity,
    known: list[Node],
    scope: Scope,
    measure: str = "p",
    over: set[str] | None = None,
) -> Tensor:
    """The mean of a quantity given the ``known`` events, over all its variables or some."""
    survey = instance.survey
    held = [item for item in known if item.name in survey.premises.laws]
    events = [*(item for item in known if item not in held), *survey.chance.certain]
    events += instance.constraints.events if instance.constraints else ()

    def weight(inner: Scope) -> Scalar:
        return product(_indicator(instance, event, inner, scope) for event in events)

    given = _reached(instance, [partial(instance.value, v) for v in _variables(known)], scope)
    keys = _reached(instance, [quantity, weight], scope)
    kept = {key for key in keys if over is not None and unkeyed(key) not in over} - given
    keys -= kept | {_key(instance, item, scope) for item in held}
    named = {key for key in keys if unkeyed(key) in survey.premises.laws}
    if named and any(event.name == "=" or is_variable(event) for event in events):
        raise Unsupported("a condition on the value of a variable with a named law is not tried")
    inner, integrate = named_laws.integration(instance, named, held, scope)
    outer, instance.touched = instance.touched, set()
    terms, chances = [], []
    try:
        for outcome, chance in _joint(instance, measure).table(keys - named):
            instance.steps += 6 * len(outcome)
            here = {**inner, **{f"?{key}": fmpq(place) for key, place in outcome.items()}}
            if not is_zero(chance := product((chance, weight(here)))):
                terms.append(la.multiplied(chance, quantity(here)))
                chances.append(chance)
    finally:
        instance.touched = outer | given | kept
    if not terms:
        raise Undefined("a condition has probability zero")
    scale = quotient(ONE, integrate(total(chances))) if events else ONE
    return la.mapped(lambda entry: product((scale, integrate(entry))), la.added(terms))


def _variables(known: list[Node]) -> list[Node]:
    return [item for item in known if item.op in ("symbol", "apply", "add", "mul", "pow")]


def _split(node: Node) -> tuple[Node, list[Node]]:
    return (node.args[0], items_of(node.args[1])) if node.op == "given" else (node, [])


def _measure(name: str) -> str:
    return "q" if core(name) in ("q", "Q") else "p"


def of_moment(instance: Instance, node: Node, scope: Scope) -> Tensor:
    if "given" in node.ops or node.args[1:] or instance.draws.is_open:
        return _moment(instance, node, scope)
    key = (node, tuple(item for item in scope.items() if not item[0].startswith("?")))
    if key not in instance.memory:
        instance.memory[key] = _moment(instance, node, scope)
    return instance.memory[key]


def _moment(instance: Instance, node: Node, scope: Scope) -> Tensor:
    operand, known = _split(node.args[0])
    measure, over = "p", None
    for subscript in node.args[1:]:
        heads, law = subscript.args if subscript.name == "sim" else (subscript, subscript)
        if law.op in ("distribution", "opaque"):
            raise Unsupported("the subscript of an expectation is not understood")
        about, seen = condition_of(law) if law.op in ("apply", "given") else ([], [])
        names = {name for head in about or [heads] for name in head.letters}
        measure, known = _measure(law.name), known + seen
        over = names & instance.survey.chance.random or None

    def mean(quantity: Quantity) -> Tensor:
        return average(instance, quantity, known, scope, measure, over)

    if node.op == "expectation":
        return mean(lambda here: instance.value(operand, here))
    if node.op == "probability":
        if (mass := named_laws.mass_at(instance, operand, scope)) is not None and not known:
            return mass
        return mean(lambda here: _indicator(instance, operand, here, scope))
    parts = operand.args if node.op == "covariance" and operand.op == "tuple" else (operand,)

    def outer(first: Tensor, second: Tensor) -> Tensor:
        return la.multiplied(first, la.transposed(second))

    means = [mean(partial(instance.value, part)) for part in parts]
    joint = mean(
        lambda here: outer(instance.value(parts[0], here), instance.value(parts[-1], here))
    )
    return la.subtracted(joint, outer(means[0], means[-1]))


def of_density(instance: Instance, node: Node, scope: Scope) -> Tensor:
    """p(x | y), and f_X(x): the chance of the present outcomes."""
    about, known = condition_of(node)
    chance = instance.survey.chance
    is_cumulative = split_name(node.name)[0] == "F"
    if not all(is_variable(item) or item.op == "relation" for item in (*about, *known)):
        raise Unsupported("a density is tried only at a plain value")
    if chance.random & instance.survey.premises.laws.keys() or is_cumulative:
        if len(about) == 1 and not known and not is_cumulative:
            owner = symbol(chance.values.get(about[0].name, about[0].name))
            if (value := named_laws.density_at(instance, owner, about[0], scope)) is not None:
                return value
        raise Unsupported("this density is not worked out")
    for item in _variables(about):
        instance.value(item, scope)  # the density is as random as its arguments

    def hit(here: Scope) -> Tensor:
        return product(_indicator(instance, item, here, scope) for item in about)

    return average(instance, hit, known, scope, _measure(node.name))


def variables(instance: Instance) -> list[str]:
    """The keys of the variables that have a few values, with each member of an array."""
    survey = instance.survey

    def indices(name: str) -> Iterable[int]:
        return sorted(instance.used_indices.get(name, ())) or instance.sizes.span(f"{name}/0")

    return [
        key
        for name in sorted(survey.chance.random - survey.premises.laws.keys())
        for key in (
            [keyed(name, (k,)) for k in indices(name)]
            if survey.arrays.get(name) == 1
            else [name] * (name not in survey.arrays)
        )
    ]


def law(instance: Instance, keys: Iterable[str], measure: str = "p") -> list[tuple[Scope, Scalar]]:
    """Each outcome that can occur, as a scope, with its probability."""
    events = [*instance.survey.chance.certain]
    events += instance.constraints.events if instance.constraints else ()

    def weight(scope: Scope) -> Scalar:
        return product(_indicator(instance, event, scope, scope) for event in events)

    rows = []
    for outcome, chance in _joint(instance, measure).table(
        {*keys, *_reached(instance, [weight], {})}
    ):
        scope = {f"?{key}": fmpq(place) for key, place in outcome.items()}
        instance.steps += 6 * len(outcome)
        if not is_zero(chance := product((chance, weight(scope)))):
            rows.append((scope, chance))
    whole = total(chance for _, chance in rows)
    return [(scope, quotient(chance, whole)) for scope, chance in rows]


def reached(instance: Instance, tree: Node, scope: Scope) -> set[str]:
    """The keys of the variables on which a tree depends."""
    return _reached(instance, [partial(instance.value, tree)], scope)


def described(instance: Instance, show: Callable[[Tensor], str]) -> dict[str, str]:
    """The joint law, as a counterexample shows it."""
    survey, keys = instance.survey, variables(instance)

    def values(outcome: Scope) -> str:
        shown = (show(of_random(instance, Node("random", (), key), outcome)) for key in keys)
        return ", ".join(shown)

    point = {}
    for measure in sorted({"p", *map(_measure, survey.chance.densities)}) if keys else ():
        rows = law(instance, keys, measure)
        cells = (f"{values(outcome)}: {show(chance)}" for outcome, chance in rows[:27])
        point[f"{measure}({', '.join(keys)})"] = (
            "{" + "; ".join(cells) + "; …" * (len(rows) > 27) + "}"
        )
    if keys and survey.chance.densities:
        point[", ".join(keys)] = values({})
    return point
