"""The second check of an instance, against every hypothesis and declared property.

It starts again from the assumptions as they were read, and knows nothing of how the instance was
built to meet them.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from random import Random

from flint import fmpq

from boarding_sym.evaluation.values import NoValue, Undefined, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, conjuncts, constant, number, relation
from boarding_sym.verifying.kinds import chance, growth
from boarding_sym.verifying.kinds.boundaries import boundaries
from boarding_sym.verifying.kinds.canonical import operator
from boarding_sym.verifying.kinds.conditions import with_derivatives
from boarding_sym.verifying.kinds.dimensions import as_written
from boarding_sym.verifying.kinds.estimates import is_asymptotic
from boarding_sym.verifying.kinds.hypotheses import Hypothesis, hypotheses_of, is_about_indices
from boarding_sym.verifying.kinds.independence import are_independent, declared_laws_hold
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.names import shown
from boarding_sym.verifying.kinds.properties import lacking_property
from boarding_sym.verifying.kinds.scalars import TRUE, as_tree, letters_of, substituted
from boarding_sym.verifying.kinds.survey import Survey, indices_of
from boarding_sym.verifying.kinds.truth import Tied, is_true
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.refuting.search import Search

MAX_INDEX_CHOICES = 400
LOOK_AHEAD = 6  # entries beyond those in use, which a sequence must be able to go on to
_GRID = [fmpq(k, 10) for k in (3, -7, 12, 0, -26, 8, 41, -90, 170, -400)]


class Unmet(NoValue):
    """The instance breaks a hypothesis."""


class Unchecked(Exception):
    """A hypothesis could not be checked. The message names it."""


class Gate:
    """With ``at_one_point``, a hypothesis about a function is held only to the claim's point."""

    def __init__(self, survey: Survey, at_one_point: bool = False) -> None:
        self._survey, self._at_one_point = survey, at_one_point
        self._hypotheses = hypotheses_of(survey, survey.assumptions)
        self._conditions = hypotheses_of(survey, survey.premises.conditions)

    def screen(self, instance: Instance) -> None:
        """Raises Unmet if a quick look shows a breach. What cannot be checked is passed over."""
        for hypothesis in self._conditions:
            if not is_about_indices(self._survey, hypothesis.statement):
                with suppress(Unsupported):
                    self._require(_Check(instance, {}, False, self._at_one_point), hypothesis)
        with suppress(Unsupported):
            _require_properties(instance)

    def admit(self, instance: Instance, scope: Scope) -> None:
        """Returns only if all is met, with the indices of the scope. Raises Unmet or Unchecked."""
        check = _Check(instance, scope, True, self._at_one_point)
        for hypothesis in self._hypotheses:
            try:
                self._require(check, hypothesis)
            except Unsupported as error:
                if self._bears_on_the_claim(hypothesis.statement):
                    raise Unchecked(f"{written(hypothesis.statement)} ({error})") from None
        try:
            _require_properties(instance)
            if not declared_laws_hold(instance):
                raise Unmet("the variables are not independent, or not alike")
        except Unsupported as error:
            raise Unchecked(f"a declaration ({error})") from None

    @staticmethod
    def _require(check: "_Check", hypothesis: Hypothesis) -> None:
        if not check.holds(hypothesis):
            raise Unmet(written(hypothesis.statement))

    def _bears_on_the_claim(self, statement: Node) -> bool:
        reach = self._survey.premises.reach
        names, groups = reach(Node("and", self._survey.statements)), self._hypotheses
        for _ in groups:
            names = names.union(*(r for each in groups if (r := reach(each.statement)) & names))
        return bool(names & reach(statement))


def written(statement: Node) -> str:
    return to_latex(statement.rewrite(as_written))


def _require_properties(instance: Instance) -> None:
    survey = instance.survey
    for name in (*survey.symbols, *survey.arrays, *sorted(survey.functions)):
        if word := lacking_property(instance, name):
            raise Unmet(f"{shown(name)} is {word}")


class _Check:
    def __init__(self, instance: Instance, scope: Scope, is_full: bool, at_one_point: bool) -> None:
        self._instance, self._survey, self._scope = instance, instance.survey, scope
        self._is_full, self._at_one_point = is_full, at_one_point

    def holds(self, hypothesis: Hypothesis) -> bool:
        """Raises Unsupported if that cannot be told."""
        statement, survey = hypothesis.statement, self._survey
        if is_about_indices(survey, statement):
            scopes = self._instance.index_choices(statement, self._scope)
            return any(self._is_true(statement, scope) for scope in scopes)
        if statement.name == "define" or (statement.op == "element" and "space" in statement.ops):
            return True  # it gives a name its meaning or its shape
        if statement.name == "to":
            return self._is_the_limit(statement)
        if statement.name == "sim" and statement.args[1].op == "distribution":
            return self._is_the_only_law(statement)
        if is_asymptotic(statement):
            return growth.judged(self._instance, statement, not self._is_full).holds
        if statement.name == "perp" and not survey.chance.random:
            statement = relation(operator("inner", *statement.args), "=", number(0))
        elif statement in survey.premises.events and survey.chance.random:
            statement = _between_indicators(statement)
        tried = 0
        for scope in self._index_scopes(hypothesis):
            try:
                if not self._holds_at(hypothesis, statement, scope):
                    return False
                tried += 1
            except Tied:
                return False
            except Undefined:
                continue  # a_{n-1} has no value at the first index
        return bool(tried or (hypothesis.indices and hypothesis.bounds))

    def _is_the_limit(self, statement: Node) -> bool:
        links = (link for each in self._survey.statements for link in conjuncts(each))
        if statement.args[0].op != "symbol" or not any(map(is_asymptotic, links)):
            raise Unsupported("only an estimate can be judged in a limit")
        return True

    def _is_the_only_law(self, statement: Node) -> bool:
        """A mean is taken by the stated law, so the variable must have no other."""
        premises, head = self._survey.premises, statement.args[0]
        heads = head.args[:1] if head.op == "given" else head.args if head.op == "tuple" else [head]
        for each in heads:
            law = premises.laws.get(each.name) if each.op in ("symbol", "apply") else None
            if not law or law.args[1] != statement.args[1] or each.name in premises.definitions:
                raise Unsupported("only a variable with no other description can be given a law")
        return True

    def _index_scopes(self, hypothesis: Hypothesis) -> Iterator[Scope]:
        names = hypothesis.indices
        choices = list(product(*(self._range_of(name, hypothesis) for name in names)))
        if len(choices) > MAX_INDEX_CHOICES:
            raise Unsupported("it has too many indices")
        for choice in choices:
            scope = dict(zip(names, map(fmpq, choice), strict=True))
            bounds = (b for b in hypothesis.bounds if b.letters.isdisjoint(hypothesis.variables))
            if all(self._is_true(bound, scope) for bound in bounds):
                yield scope

    def _range_of(self, index: str, hypothesis: Hypothesis) -> range:
        """All that the instance has along the index, and of a sequence a few more."""
        instance, span = self._instance, self._instance.sizes.span(f"@{index}")
        uses = [n for n in hypothesis.statement.walk() if index in _index_letters(n)]
        is_shifted = any(i.op != "symbol" and i.letters for n in uses for i in indices_of(n))
        used = [k for use in uses for k in instance.used_indices.get(use.name, ())]
        if any(use.name in self._survey.finite_arrays for use in uses):
            used += [0, len(instance.support)]
        ahead = LOOK_AHEAD * (self._is_full and is_shifted and not hypothesis.random)
        return range(min([span.start, *used]), max([span.stop - 1, *used]) + ahead + 1)

    def _holds_at(self, hypothesis: Hypothesis, statement: Node, scope: Scope) -> bool:
        instance = self._instance
        if statement.name == "perp":
            return not self._is_full or are_independent(instance, statement, scope)
        outcomes: list[Scope] = [{}]
        if hypothesis.random:
            keys = chance.reached(instance, statement, scope)
            if self._survey.premises.laws.keys() & {*hypothesis.random}:
                raise Unsupported("a variable with a named law has too many values")
            outcomes = [outcome for outcome, _ in chance.law(instance, keys)]
        scopes = [{**scope, **outcome} for outcome in outcomes]
        if hypothesis.variables and not self._at_one_point:
            return all(self._holds_everywhere(hypothesis, each) for each in scopes)
        parts = [statement]
        if hypothesis.variables and hypothesis.is_equation:
            parts = list(with_derivatives(self._survey, hypothesis))
        return bool(scopes) and all(self._is_true(p, each) for p in parts for each in scopes)

    def _lowered(self, statement: Node, scope: Scope) -> Node:
        (truth,) = self._instance.functions.settled([self._instance.scalar(statement, scope)])
        return as_tree(truth)

    def _is_true(self, statement: Node, scope: Scope) -> bool:
        return is_true(self._lowered(statement, scope))

    def _holds_everywhere(self, hypothesis: Hypothesis, scope: Scope) -> bool:
        """With the functions put in, it is a plain claim about its variables."""
        scope = {**scope, **{v: self._instance.letters_for(v) for v in hypothesis.variables}}
        claim = self._lowered(hypothesis.statement, scope)
        bounds = [self._lowered(bound, scope) for bound in hypothesis.bounds]
        if not claim.letters:
            return is_true(claim)
        if not _holds_on_a_grid(claim, Node("and", tuple(bounds))):
            return False
        for part in conjuncts(claim) if self._is_full else ():
            domain = tuple(bound for bound in bounds if bound != TRUE)
            search = Search(Goal(part, domain, constant("i") in part.walk())).run_thoroughly()
            if search.failure:
                return False
            if doubt := search.doubt():
                raise Unsupported(doubt)
        return True


def _index_letters(node: Node) -> frozenset[str]:
    return frozenset[str]().union(*(index.letters for index in indices_of(node)))


def _between_indicators(statement: Node) -> Node:
    left, right = (Node("indicator", (side,)) for side in statement.args)
    if statement.name == "=":
        return relation(left, "=", number(0))
    return relation(left, "<=" if statement.name.startswith("sub") else ">=", right)


def _holds_on_a_grid(claim: Node, bounds: Node) -> bool:
    names, random = sorted(claim.letters | bounds.letters), Random(0)
    edges = {name: [e for e in boundaries(bounds, name) if not letters_of(e)] for name in names}
    grids = {}
    for name, ends in edges.items():
        exact = sorted(end for end in ends if isinstance(end, fmpq))
        inside = [exact[0] + (exact[-1] - exact[0]) * k / 7 for k in range(8)] if exact[1:] else []
        grids[name] = inside or [exact[0] + step for step in _GRID] if exact else _GRID
    for k in range(len(_GRID) * min(len(names), 3)):
        point = {n: g[k % len(g)] if n == names[0] else random.choice(g) for n, g in grids.items()}
        with suppress(Undefined):
            is_inside, truth = map(as_tree, substituted([bounds, claim], point))
            if is_true(is_inside) and not is_true(truth):
                return False
    return True
