"""The joint law of a few variables with a few outcomes each, as a Bayesian network.

Variables that may depend on each other share a hidden cause, so the law of any few of them can be
worked out alone, and no independence holds but those that were stated.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import combinations
from itertools import product as tuples

from flint import fmpq

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.verifying.kinds.draws import Draws, Trait
from boarding_sym.verifying.kinds.names import keyed, unkeyed
from boarding_sym.verifying.kinds.scalars import ONE, Scalar, difference, product, total
from boarding_sym.verifying.kinds.survey import Survey

MAX_OUTCOMES = 3000
Outcome = Mapping[str, int]


class Joint:
    """``measure`` tells two laws on the same outcomes apart, such as p and q."""

    def __init__(
        self, survey: Survey, draws: Draws, measure: str, size: Callable[[str], int]
    ) -> None:
        self._survey, self._draws, self._measure, self.size = survey, draws, measure, size
        self._parents = _parents(survey)

    def table(self, keys: Iterable[str]) -> Iterator[tuple[Outcome, Scalar]]:
        """Every outcome of the variables, with its probability."""
        wanted = sorted(keys)
        hidden = sorted(self._ancestors(wanted) - set(wanted))
        count = product(fmpq(self.size(key)) for key in (*wanted, *hidden))
        if not isinstance(count, fmpq) or count > MAX_OUTCOMES:
            raise Unsupported("there are too many random variables to try")
        for outcome in self._outcomes(wanted):
            wholes = ({**outcome, **rest} for rest in self._outcomes(hidden))
            chance = total(product(self._chance(k, whole) for k in whole) for whole in wholes)
            yield outcome, product((chance, self._interaction(outcome)))

    def _interaction(self, outcome: Outcome) -> Scalar:
        """A factor that ties three variables together, and leaves every two independent."""
        survey, names = self._survey, sorted(self._parents)[:3]
        causes = [cause for name in self._parents for cause in self._parents[name]]
        if (
            Trait.DEPENDENT not in self._draws.traits
            or len(names) < 3
            or len(causes) > len(set(causes))
            or any(survey.adjectives(name) & {"independent", "iid"} for name in names)
            or any(outcome.get(name, 2) > 1 or self.size(name) < 2 for name in names)
        ):
            return ONE
        # Each factor has mean zero, so the term drops out of every marginal law.
        others = ({name: 1 - outcome[name]} for name in names)
        factors = (chance for other in others for o, chance in self.table(other) if o == other)
        return total((ONE, product((fmpq((-1) ** sum(outcome[n] for n in names)), *factors))))

    def _outcomes(self, keys: list[str]) -> list[dict[str, int]]:
        every = tuples(*(range(self.size(key)) for key in keys))
        return [dict(zip(keys, each, strict=True)) for each in every]

    def _ancestors(self, keys: Iterable[str]) -> set[str]:
        parents = {parent for key in keys for parent in self._parents.get(unkeyed(key), ())}
        return parents | self._ancestors(parents) if parents else parents

    def _chance(self, key: str, outcome: Outcome) -> Scalar:
        """Of one variable's outcome, given its parents: a share of what the earlier ones left."""
        seen = tuple(outcome[parent] for parent in self._parents.get(unkeyed(key), ()))
        if seen and Trait.EQUAL in self._draws.traits:
            return fmpq(int(outcome[key] == seen[0] % self.size(key)))
        row, rest = keyed(f"{self._measure}:{alike(self._survey, key)}", seen), ONE
        for place in range(min(outcome[key] + 1, self.size(key) - 1)):
            share = self._draws.number(f"{row}{place}", "share")
            rest = product((rest, share if place == outcome[key] else difference(ONE, share)))
        return rest


def usual_outcome_count(survey: Survey, key: str) -> int:
    chance, name = survey.chance, unkeyed(key)
    if name.startswith("#"):
        return 3 if len(chance.random) > 2 else 2
    is_crowded = len(chance.random) > 3 or not chance.random.isdisjoint(survey.arrays)
    return 2 if name in chance.events or is_crowded else 3


def alike(survey: Survey, key: str) -> str:
    """One key for all variables that have one law: the members of an array, or an iid group."""
    name = unkeyed(key)
    if "iid" in survey.adjectives(name) and (role := survey.roles.get(name)):
        return next(each for each in (*role.names, name) if each in survey.chance.random)
    return name if survey.adjectives(name) & {"iid", "alike"} else key


def _parents(survey: Survey) -> dict[str, list[str]]:
    names = sorted(survey.chance.random - survey.premises.laws.keys())
    parents: dict[str, list[str]] = {name: [] for name in names}
    apart: set[frozenset[str]] = set()
    for each in survey.premises.independences:
        sides = [
            [n.name for part in side for n in part.walk()] for side in (each.first, each.second)
        ]
        sides = [[name for name in side if name in parents] for side in sides]
        if not each.given:
            apart |= set(map(frozenset, tuples(*sides)))
        for name in (*sides[0], *sides[1]) if each.given else ():
            known = [node.name for node in each.given if name not in parents.get(node.name, ())]
            parents[name] = parents.get(name) or known
    alone = {n for n in names if parents[n] or survey.adjectives(n) & {"independent", "iid"}}
    linked = [name for name in names if name not in alone and frozenset({name}) not in apart]
    for place, clique in enumerate(_cliques(tuple(linked), frozenset(apart))):
        for name in clique:
            parents[name].append(f"#cause{place}")
    return parents


@cache
def _cliques(names: tuple[str, ...], apart: frozenset[frozenset[str]]) -> list[list[str]]:
    """Groups of names with no independence among them, which cover every such pair."""
    cliques: list[list[str]] = []
    for pair in (*combinations(names, 2), *((name,) for name in names)):
        if frozenset(pair) not in apart and not any(set(pair) <= set(c) for c in cliques):
            clique = list(pair)
            for name in names:
                if name not in clique and all(frozenset({name, n}) not in apart for n in clique):
                    clique.append(name)
            cliques.append(clique)
    return cliques
