"""Hypotheses that are met as the numbers are drawn.

Each is given to one of its names, its subject. When an entry of that name is needed, the other
names are drawn first. Then an equation determines the entry, or an inequality restricts it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property

from flint import fmpq

from boarding_sym.evaluation.values import NoValue, Undefined, Unsupported
from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.kinds.boundaries import boundaries, roots
from boarding_sym.verifying.kinds.draws import Trait, is_of_kind, kind_of
from boarding_sym.verifying.kinds.hypotheses import (
    Hypothesis,
    free_nodes,
    hypotheses_of,
    is_about_indices,
)
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Tensor
from boarding_sym.verifying.kinds.names import is_array, keyed, unkeyed
from boarding_sym.verifying.kinds.scalars import (
    FALSE,
    ONE,
    ZERO,
    Scalar,
    as_scalar,
    as_tree,
    difference,
    letters_of,
    product,
    substituted,
    total,
)
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.kinds.survey import arity_of, indices_of
from boarding_sym.verifying.kinds.truth import is_true

FRESH_CANDIDATES = 12
_UNKNOWN = symbol("#unknown")
_IN_THE_LIMIT = frozenset({"order", "asymptotic", "limit"})
_FAR = fmpq(1000)  # an index at which a_{2n} comes after a_{n+5}


class Unsatisfiable(NoValue):
    """No value of a name meets its hypotheses, given the numbers that were drawn before."""


class _Circular(NoValue):
    """An entry is needed for its own value, as a_{12} is through a_{21} in a_{ij} = a_{ji}."""


class Constraints:
    """``equations`` are left to be solved together, and ``events`` are made certain."""

    def __init__(self, fitting: Fitting) -> None:
        self._fitting, survey = fitting, fitting.survey
        conditions = [c for c in survey.premises.conditions if not is_about_indices(survey, c)]
        self.hypotheses = hypotheses_of(survey, conditions)
        self.equations: list[Hypothesis] = []
        self.events: list[Node] = []
        self._subjects: dict[str, list[tuple[Node, Hypothesis]]] = {}
        for each in self.hypotheses:
            if not survey.premises.laws.keys().isdisjoint(each.random):
                continue  # nothing may change a named law
            if subject := self._subject(each):
                self._subjects.setdefault(subject.name, []).append((subject, each))
            elif (
                each.random
                and each.statement.op == "relation"
                and not (each.indices or each.variables)
            ):
                self.events.append(each.statement)
            elif each.is_equation and not each.random and not each.statement.ops & _IN_THE_LIMIT:
                self.equations.append(each)

        self._sequences = {
            name
            for name, cases in self._subjects.items()
            for subject, each in cases
            if any(n.name == name and n != subject for n in each.statement.walk())
            if each.indices and len(indices_of(subject)) == 1
        }
        self.are_about_functions = bool(survey.functions or survey.dependence.arguments) and any(
            each.variables or each.statement.ops & _IN_THE_LIMIT for each in self.hypotheses
        )

    def restricts(self, name: str) -> bool:
        return name in self._subjects

    def periods(self, instance: Instance) -> list[Scalar] | None:
        """The T of f(x + T) = f(x); None if no hypothesis is about all values of a function."""
        about = [each for each in self.hypotheses if each.variables]
        shifts = (
            instance.scalar(node.args[0], dict.fromkeys(each.variables, ZERO))
            for each in about
            for node in each.statement.walk()
            if each.is_equation and node.op == "apply" and node.args[0].op == "add"
            if "apply" not in node.args[0].ops and len(node.args) == 1
        )
        return [shift for shift in shifts if shift != ZERO] if self.are_about_functions else None

    def _subject(self, hypothesis: Hypothesis) -> Node | None:
        """The entry with the highest index, or else the last of the numbers."""
        survey, statement = self._fitting.survey, hypothesis.statement
        if hypothesis.variables or statement.ops & _IN_THE_LIMIT or statement.op == "member":
            return None
        excluded = {*survey.functions, *survey.dependence.arguments, *survey.counts}
        excluded |= survey.indices | survey.sets | survey.chance.values.keys()
        excluded |= survey.chance.random - {*hypothesis.random}
        excluded |= survey.chance.densities | survey.premises.laws.keys()
        uses = [
            use
            for use in free_nodes(survey, statement)
            if use.name not in excluded and "bound" not in use.ops and not arity_of(use.name)
            if use.name in hypothesis.random or not hypothesis.random
            if use.letters >= {*hypothesis.indices} or use in statement.args
            if self._is_number(use) or (use in statement.args and hypothesis.is_equation)
        ]
        last = max(uses, key=lambda use: (_highest_index(use), use.name), default=None)
        is_isolated = last is not None and last.op == "apply" and last in statement.args
        if hypothesis.random[1:]:
            return last if is_isolated and hypothesis.is_equation else None
        is_free = hypothesis.indices or hypothesis.random or not hypothesis.is_equation
        return last if is_free or is_isolated else None

    def _is_number(self, use: Node) -> bool:
        rank = self._fitting.choices.get(use.name, "number")
        return rank == "number" or rank.startswith("of ")

    @cached_property
    def first_index(self) -> int:
        """Where a sequence starts: at 1 if the formulas start there, and else at 0."""
        nodes = self._fitting.survey.nodes
        starts = [index for node in nodes for index in indices_of(node)]
        starts += [node.args[2] for node in nodes if node.op in ("sum", "product")]
        return min([1, *(int(s.name) for s in starts if s.name.isdigit())]) if starts else 0

    def determined(
        self, instance: Instance, name: str, indices: Sequence[fmpq], scope: Scope
    ) -> Tensor | None:
        """The entry by a starting value or a recurrence, if one applies."""
        key = keyed(name, tuple(indices))
        if name in self._sequences and min(indices) < self.first_index:
            raise Undefined("an entry comes before the start of its sequence")
        cases = [case for case in self._cases(instance, name, indices) if case[1].is_equation]
        for subject, hypothesis, at in sorted(cases, key=lambda case: len(case[1].indices)):
            if hypothesis.random and subject not in hypothesis.statement.args:
                continue
            reach = instance.survey.premises.reach(hypothesis.statement) - {*hypothesis.indices}
            outer = {k: v for k, v in scope.items() if unkeyed(k) in reach or k[0] == "?"}
            known = (key, *outer.items())
            if known in instance.memory and not hypothesis.random:
                return instance.memory[known]
            with suppress(Undefined, _Circular), _pending(instance, key):
                if (value := _solved(instance, subject, hypothesis, key, outer | at)) is not None:
                    instance.memory[known] = value
                    return value
        return None

    def restricted(
        self,
        instance: Instance,
        name: str,
        indices: Sequence[fmpq],
        stored_as: str,
        avoid: Sequence[Scalar] = (),
    ) -> Scalar | None:
        """A value that meets the name's hypotheses; None if it has none, or none but ``avoid``."""
        draws, key = instance.draws, keyed(name, tuple(indices))
        if stored_as in draws.values:
            return draws.values[stored_as]
        cases = list(self._cases(instance, name, indices))
        if draws.is_open or not cases:
            return None
        conditions: list[Scalar] = []
        with _pending(instance, key):
            for _, hypothesis, at in cases:
                for scope in instance.index_choices(hypothesis.statement, {**at, key: _UNKNOWN}):
                    with suppress(Undefined, _Circular, Unsupported):
                        condition = instance.scalar(hypothesis.statement, scope)
                        conditions += instance.functions.settled([condition])
        conditions = [each for each in conditions if letters_of(each) == {_UNKNOWN.name}]
        kind = kind_of(instance.survey.adjectives(name))
        if not conditions or "complex" in instance.survey.adjectives(name):
            return None
        for value in _candidates(instance, stored_as, kind, conditions):
            if value not in avoid and is_of_kind(value, kind) and _meets(conditions, value):
                draws.kinds[stored_as], draws.values[stored_as] = kind, value
                return value
        if avoid:
            return None
        raise Unsatisfiable

    def _cases(
        self, instance: Instance, name: str, indices: Sequence[fmpq]
    ) -> Iterator[tuple[Node, Hypothesis, dict[str, Tensor]]]:
        """Each hypothesis that speaks of this entry, with the values of its own indices."""
        for subject, hypothesis in self._subjects.get(name, ()):
            at = _matched(indices_of(subject), indices)
            pairs = (b for b in hypothesis.bounds if len(b.letters & {*hypothesis.indices}) > 1)
            if at is not None and all(
                instance.value(bound, at) != FALSE for bound in pairs if bound.letters <= at.keys()
            ):
                yield subject, hypothesis, at


@contextmanager
def _pending(instance: Instance, key: str) -> Iterator[None]:
    if key in instance.pending:
        raise _Circular
    instance.pending.add(key)
    try:
        yield
    finally:
        instance.pending.remove(key)


def _highest_index(use: Node) -> tuple[bool, fmpq]:
    far = dict.fromkeys(use.letters, _FAR)
    with suppress(Undefined):
        values = [v for v in substituted(indices_of(use), far) if isinstance(v, fmpq)]
        return is_array(use.name), sum(values, ZERO)
    return False, ZERO


def _matched(pattern: Sequence[Node], indices: Sequence[fmpq]) -> dict[str, Tensor] | None:
    """The whole numbers for which indices such as n + 1 have the given values."""
    at: dict[str, Scalar] = {}
    if len(pattern) != len(indices):
        return None
    for index, value in zip(pattern, indices, strict=True):
        gap = difference(substituted([index], at)[0] if at else as_scalar(index), value)
        letters = sorted(letters_of(gap))
        found = roots(gap, letters[0]) if len(letters) == 1 else []
        if len(found) == 1 and isinstance(found[0], fmpq) and found[0].q == 1:
            at[letters[0]] = found[0]
        elif gap != ZERO:
            return None
    return dict(at)


def _solved(
    instance: Instance, subject: Node, hypothesis: Hypothesis, key: str, scope: Scope
) -> Tensor | None:
    left, right = hypothesis.statement.args
    other = right if subject == left else left
    if subject in (left, right) and subject not in other.walk():
        with suppress(_Circular):
            return instance.value(other, scope)
    inner = {**scope, key: _UNKNOWN}
    gap = difference(instance.scalar(left, inner), instance.scalar(right, inner))
    found = roots(gap, _UNKNOWN.name)
    return found[0] if len(found) == 1 else None


def _candidates(
    instance: Instance, key: str, kind: str, conditions: Sequence[Scalar]
) -> Iterator[Scalar]:
    """The usual draw and the edges of the allowed set, and then values between and beside them."""
    draws = instance.draws
    edges = draws.shuffled(key, [e for c in conditions for e in boundaries(c, _UNKNOWN.name)])
    is_tight = bool(draws.traits & (Trait.SPARSE | Trait.ZERO | Trait.EQUAL))
    usual = draws.with_traits(key, kind)
    yield from (*edges, usual) if is_tight else (usual,)
    share, step = draws.fresh(key, "share"), draws.fresh(key, kind or "positive")
    for edge, other in zip(edges, edges[1:] + edges[:1], strict=True):
        if edge != other:
            yield total((product((share, edge)), product((ONE - share, other))))
        yield from (total((edge, sign * by)) for by in (step, share / 8) for sign in (1, -1))
    for count in range(FRESH_CANDIDATES):
        scale = (ONE, fmpq(1, 10), -ONE, fmpq(10))[count % 4]
        yield draws.fresh(f"{key} {count}", kind) * scale
    yield from edges


def _meets(conditions: Sequence[Scalar], value: Scalar) -> bool:
    try:
        return all(is_true(as_tree(c)) for c in substituted(conditions, {_UNKNOWN.name: value}))
    except NoValue:
        return False
