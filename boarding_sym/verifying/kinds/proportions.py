"""A ∝ B: the ratio stays the same while the variables change."""

from flint import fmpq

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.kinds import linear_algebra as la
from boarding_sym.verifying.kinds.information import condition_of
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Tensor
from boarding_sym.verifying.kinds.names import group

_USUAL = tuple(name for text in "x theta mu beta lambda t y z w".split() for name in group(text))


def variables_of(link: Node, reached: set[str]) -> list[str]:
    """The arguments of the left side before any bar, or the usual variable of both sides."""
    left, right = link.args
    if left.op in ("apply", "probability", "density"):
        about = condition_of(Node("tuple", left.args[: 1 if left.op == "density" else None]))[0]
        return sorted(frozenset().union(*(item.letters for item in about)))
    shared = reached & right.letters
    return [name for name in (*_USUAL, *sorted(shared)) if name in shared][:1]


def proportional_sides(instance: Instance, link: Node, scope: Scope) -> list[Tensor]:
    """A(u) B(v) and A(v) B(u), for two values u and v of the variables."""
    survey = instance.survey
    names = variables_of(link, survey.premises.reach(link.args[0]))
    if not names:
        raise Unsupported("the sides of the proportion have no variable in common")
    instance.notes[f"the factor of proportion does not depend on {', '.join(names)}"] = None
    first, second = dict(scope), dict(scope)
    for name in names:
        if survey.chance.values.get(name, name) in survey.chance.random:
            key = f"={name}" if name in survey.chance.values else f"?{name}"
            first[key], second[key] = fmpq(0), fmpq(1)
        else:
            first[name] = instance.value(symbol(name), scope)
            second[name] = instance.drawn(name, f"{name} again")
    left, right = link.args
    return [
        la.multiplied(instance.value(left, one), instance.scalar(right, other))
        for one, other in ((first, second), (second, first))
    ]
