"""Means over variables with a named law: by its moments where possible, else by its density."""

from collections.abc import Callable, Sequence
from itertools import combinations

from flint import fmpq

from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.tree import Node, constant
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds.calculus import Slopes, coefficients, integrated
from boarding_sym.verifying.kinds.draws import Trait, is_of_kind
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.laws import LAWS, Law, formula, law_of
from boarding_sym.verifying.kinds.linear_algebra import Matrix, Tensor, entries_of
from boarding_sym.verifying.kinds.names import indices_in, keyed, shown, unkeyed
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    ZERO,
    Scalar,
    as_tree,
    called,
    is_zero,
    letters_of,
    power,
    product,
    quotient,
    rebuilt,
    square_root,
    substituted,
    total,
)

_STANDARD: Scope = {"a": ZERO, "b": ONE}


def _stated(instance: Instance, key: str, scope: Scope) -> tuple[Node, Scope]:
    """The distribution of a variable, and the scope in which its parameters are meant."""
    head, distribution = instance.survey.premises.laws[unkeyed(key)].args
    own = {arg.name: index for arg, index in zip(head.args, indices_in(key), strict=False)}
    return distribution, {**scope, **own}


def _parameters(instance: Instance, distribution: Node, scope: Scope) -> tuple[Law, Scope]:
    law = law_of(distribution, instance.survey.customs)
    values = [instance.value(arg, scope) for arg in distribution.args]
    checked = list(zip(law.parameters, values, strict=True))
    if distribution.name == "uniform":
        checked.append(("positive", la.subtracted(values[1], values[0])))
    if not all(is_of_kind(value, kind) for kind, value in checked if isinstance(value, fmpq)):
        raise Undefined("a parameter of a law is out of its range")
    return law, dict(zip("ab", values, strict=False))


def value_of(instance: Instance, key: str, scope: Scope) -> Tensor:
    name = unkeyed(key)
    owner = instance.survey.chance.values.get(name)
    if owner is None:
        instance.touched.add(key)
        distribution, own = _stated(instance, key, scope)
        _parameters(instance, distribution, own)  # they may be random in turn
        if f"?{key}" in scope:
            return scope[f"?{key}"]
    if not instance.draws.is_open:
        return instance.seen.setdefault(key, instance.drawn(name, key))
    return instance.drawn(name, key)


def integration(
    instance: Instance, keys: set[str], held: Sequence[Node], scope: Scope
) -> tuple[Scope, Callable[[Scalar], Scalar]]:
    """A scope with letters for the variables, and the function that averages over them."""
    inner, steps = dict(scope), list[tuple[Node, Law, Scope]]()
    laws, reach = instance.survey.premises.laws, instance.survey.premises.reach
    if any(reach(laws[item.name].args[1]) & set(map(unkeyed, keys)) for item in held):
        raise Unsupported("a law given a later variable is not worked out")
    if len(keys) > len(set(map(unkeyed, keys))):
        instance.notes["the members of a random array are taken to be independent"] = None
    unrelated = [pair for pair in combinations(sorted(keys), 2) if _is_unstated(instance, *pair)]
    for key in sorted(keys, key=lambda k: (len(reach(laws[unkeyed(k)].args[1]) & laws.keys()), k)):
        if twin := _equal_variable(instance, key, unrelated):
            inner[f"?{key}"] = inner[f"?{twin}"]
            continue
        law, values = _parameters(instance, *_stated(instance, key, inner))
        size = instance.size_of(unkeyed(key))[0]
        letters = instance.letters_like(la.shaped(size, 1, [ZERO] * size))
        inner[f"?{key}"] = letters
        if size > 1 and law is not LAWS["normal"]:
            raise Unsupported("of the laws of vectors only the normal one is known")
        if size > 1:
            spread = la.aligned([values["b"], la.diagonal([ONE] * size)])[0]
            inner[f"?{key}"] = la.added([values["a"], la.multiplied(la.cholesky(spread), letters)])
        steps += [
            (as_tree(e), law, values if size == 1 else _STANDARD) for e in entries_of(letters)
        ]

    def integrate(value: Scalar) -> Scalar:
        for first, second in unrelated:
            if _mixes(value, inner[f"?{first}"], inner[f"?{second}"]):
                instance.guesses[f"{shown(first)} and {shown(second)} are independent"] = None
        for letter, law, values in reversed(steps):
            (value,) = instance.functions.settled([value])
            value = _mean(instance, value, letter, law, values)
        return value

    return inner, integrate


def _is_unstated(instance: Instance, first: str, second: str) -> bool:
    """True if nothing says how two variables with laws of their own depend on each other."""
    survey, names = instance.survey, (unkeyed(first), unkeyed(second))
    premises = survey.premises
    is_nested = any(a in premises.reach(premises.laws[b].args[1]) for a, b in (names, names[::-1]))
    is_declared = any(survey.adjectives(name) & {"independent", "iid"} for name in names)
    is_assumed = any(
        a in {n.name for n in each.first} and b in {n.name for n in each.second} and not each.given
        for each in premises.independences
        for a, b in (names, names[::-1])
    )
    return not (names[0] == names[1] or is_nested or is_declared or is_assumed)


def _equal_variable(instance: Instance, key: str, unrelated: list[tuple[str, str]]) -> str | None:
    """On a dependent instance, two variables that are alone and have one law are the same."""
    laws = instance.survey.premises.laws
    if Trait.DEPENDENT not in instance.draws.traits or len(laws) != 2 or not unrelated:
        return None
    first, second = unrelated[0]
    if key != second or not {first, second} <= laws.keys():
        return None
    if laws[first].args[1] != laws[second].args[1]:
        return None
    instance.seen[second] = Node("same", (), first)
    return first


def _mixes(value: Scalar, first: Tensor, second: Tensor) -> bool:
    """True unless the value is a function of one variable plus a function of the other."""
    pairs = ((as_tree(a), as_tree(b)) for a in entries_of(first) for b in entries_of(second))
    return first != second and any(not is_zero(Slopes(b).of(Slopes(a).of(value))) for a, b in pairs)


def _mean(instance: Instance, value: Scalar, letter: Node, law: Law, values: Scope) -> Scalar:
    def of(text: str, **more: Scalar) -> Scalar:
        return instance.scalar(formula(text), {**values, **more})

    if letter.name not in letters_of(value):
        return value
    if law.moment and (terms := coefficients(value, letter.name)) is not None:
        moments = (
            product((c, of(law.moment, k=fmpq(k)) if k else ONE))
            for k, c in enumerate(terms)
            if not is_zero(c)
        )
        return total(moments)
    lower, upper = of(law.lower), of(law.upper)
    body = product((value, of(law.density, x=letter)))
    if law.is_discrete and isinstance(lower, fmpq) and isinstance(upper, fmpq):
        points = range(int(lower.p), int(upper.p) + 1)
        return total(substituted([body], {letter.name: fmpq(k)})[0] for k in points)
    whole = Node("sum" if law.is_discrete else "integral", (letter, letter))
    return (rebuilt if law.is_discrete else integrated)(whole, [body, letter, lower, upper])


def density_at(instance: Instance, variable: Node, point: Node, scope: Scope) -> Scalar | None:
    if variable.op != "symbol" or variable.name not in instance.survey.premises.laws:
        return None
    distribution, own = _stated(instance, keyed(variable.name, ()), scope)
    return la.scalar_of(of_density(instance, Node("density", (point, distribution)), own))


def mass_at(instance: Instance, event: Node, scope: Scope) -> Scalar | None:
    """P(X = k), for a variable with a named law."""
    laws = instance.survey.premises.laws
    if not any(node.name == "=" and node.letters & laws.keys() for node in event.walk()):
        return None
    variable = event.args[0]
    if event.name != "=" or variable.op != "symbol" or variable.name not in laws:
        raise Unsupported("this event is not worked out for a named law")
    if not LAWS[laws[variable.name].args[1].name].is_discrete:
        return ZERO
    return density_at(instance, variable, event.args[1], scope)


def of_density(instance: Instance, node: Node, scope: Scope) -> Tensor:
    point = instance.value(node.args[0], scope)
    law, values = _parameters(instance, node.args[1], scope)
    if isinstance(point, Matrix):
        return _normal_density(point, values)
    ends = [instance.scalar(formula(end), values) for end in (law.lower, law.upper)]
    if isinstance(point, fmpq):
        lower, upper = (end if isinstance(end, fmpq) else point for end in ends)
        if not lower <= point <= upper or (law.is_discrete and point.q != 1):
            raise Undefined("a density is taken outside its support")
    return instance.value(formula(law.density), {**values, "x": point})


def _normal_density(point: Matrix, values: Scope) -> Scalar:
    spread = la.aligned([values["b"], la.diagonal([ONE] * point.rows)])[0]
    gap = la.subtracted(point, values["a"])
    distance = la.inner_product(gap, la.multiplied(la.inverse(spread), gap))
    turn = product((fmpq(2), constant("pi")))
    volume = square_root(product((power(turn, fmpq(point.rows)), la.determinant(spread))))
    return quotient(called("exp", product((fmpq(-1, 2), distance))), volume)
