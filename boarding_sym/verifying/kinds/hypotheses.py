"""Over what each hypothesis ranges: points, indices, outcomes, or nothing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from boarding_sym.tree import Node, conjuncts, number, relation, symbol
from boarding_sym.verifying.kinds.canonical import CHANCE_OPS
from boarding_sym.verifying.kinds.names import is_array, is_variable_letter
from boarding_sym.verifying.kinds.survey import Survey, indices_of

SIGNS = {"positive": ">", "nonnegative": ">=", "nonzero": "!="}


@dataclass(frozen=True)
class Hypothesis:
    """A statement that holds for all values of some names, within ``bounds``."""

    statement: Node
    variables: tuple[str, ...] = ()  # the arguments of unknown functions: the x of f(x) > 0
    indices: tuple[str, ...] = ()  # the n of a_{n+1} = 2 a_n
    random: tuple[str, ...] = ()  # the X of X > 0, but not that of E[X] > 0
    bounds: tuple[Node, ...] = ()  # conditions on the variables and indices alone

    @property
    def is_equation(self) -> bool:
        return self.statement.op == "relation" and self.statement.name in ("=", "define")


def hypotheses_of(survey: Survey, assumptions: Iterable[Node]) -> list[Hypothesis]:
    """One for each part of the assumptions, and for each declared sign of a function."""
    trees = (*assumptions, *_declared_signs(survey))
    return [each for tree in trees for each in _quantified(survey, tree)]


def is_about_indices(survey: Survey, condition: Node) -> bool:
    """True for i ≠ j or j ∈ S, which say where a claim is made and constrain no instance."""
    return "apply" not in condition.ops and bool(survey.free_indices(condition))


def _quantified(survey: Survey, assumption: Node) -> Iterator[Hypothesis]:
    """An assumption may end in a proviso, such as "for x > 0"."""
    proviso, body = assumption.args if assumption.op == "implies" else (None, assumption)
    for statement in conjuncts(body):
        nodes = list(free_nodes(survey, statement))
        arguments = {name for node in nodes for name in _variables_of(survey, node)}
        variables = {name for name in arguments if is_variable_letter(name)}
        variables |= arguments & proviso.letters if proviso else set()
        indices = {name for node in nodes for index in indices_of(node) for name in index.letters}
        indices -= survey.chance.random | survey.premises.definitions.keys()
        names = variables | indices
        if proviso and names.isdisjoint(proviso.letters):
            yield Hypothesis(assumption)
            return
        if "asymptotic" in statement.ops or "order" in statement.ops:
            yield Hypothesis(statement)
            continue
        yield Hypothesis(
            statement,
            tuple(sorted(variables)),
            tuple(sorted(indices)),
            tuple(sorted(_varying(survey, statement))),
            conjuncts(proviso) if proviso else _bounds_on(survey, names),
        )


def _bounds_on(survey: Survey, names: set[str]) -> tuple[Node, ...]:
    unknown = survey.dependence.arguments.keys() | survey.chance.random
    return tuple(
        condition
        for condition in survey.premises.conditions
        if condition.letters & names and not condition.letters & unknown
        if "apply" not in condition.ops and condition.name != "="
    )


def _declared_signs(survey: Survey) -> Iterator[Node]:
    """``f: positive function`` as the statement f(x) > 0."""
    uses = {n.name: n for n in survey.nodes if n.op == "apply" and n.name in survey.functions}
    for name in sorted({*uses, *survey.dependence.arguments}):
        role = survey.role(name)
        letters = map(symbol, "xyzuvw"[: len(uses[name].args)] if name in uses else "")
        value = Node("apply", tuple(letters), name) if name in uses else symbol(name)
        words = role.words & SIGNS.keys() if role else ()
        yield from (relation(value, SIGNS[word], number(0)) for word in sorted(words))


def free_nodes(survey: Survey, tree: Node, hidden: frozenset[str] = frozenset()) -> Iterator[Node]:
    """The names in a tree and in the definitions that it uses. A bound letter becomes ``#``."""
    if tree.op == "at":
        body, variable, point = tree.args
        yield from free_nodes(survey, body.rewrite(lambda n: point if n == variable else n), hidden)
        return
    hidden |= {variable.name for variable in tree.bound}
    if tree.op in ("symbol", "apply") and tree.name not in hidden:
        if definition := survey.premises.definitions.get(tree.name):
            parameters, body = definition
            given = dict(zip(parameters, tree.args, strict=False))
            yield from free_nodes(survey, body.substitute(given), hidden)
        else:
            yield tree.substitute(dict.fromkeys(hidden, Node("bound", (), "#")))
    for arg in tree.args:
        yield from free_nodes(survey, arg, hidden)


def _variables_of(survey: Survey, node: Node) -> set[str]:
    """The letters at which a node takes an unknown function, unless they are functions too."""
    points = survey.points_of(node)
    if node.op == "apply" and is_array(node.name):
        points += node.args[len(indices_of(node)) :]
    letters = {name for point in points for name in point.letters}
    inner = letters & survey.dependence.arguments.keys()
    deeper = {name for each in inner for name in _variables_of(survey, symbol(each))}
    return (letters - inner - survey.chance.random - survey.premises.definitions.keys()) | deeper


def _varying(survey: Survey, tree: Node) -> set[str]:
    """The random variables on whose outcome the value depends. E[X | Y] depends on Y."""
    chance = survey.chance
    if tree.op in CHANCE_OPS:
        known = tree.args[0].args[1:] if tree.args[0].op == "given" else ()
        names = {part.name for each in known if "relation" not in each.ops for part in each.walk()}
        return names & chance.random - chance.events
    if tree.op in ("symbol", "apply") and tree.name in survey.premises.definitions:
        return _varying(survey, survey.premises.definitions[tree.name][1])
    own = {tree.name} & chance.random if tree.op in ("symbol", "apply") else set()
    return own.union(*(_varying(survey, arg) for arg in tree.args))
