"""One small instance of every name, and the value of a formula on it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count, product
from typing import Protocol, TypeAlias

from flint import fmpq

from boarding_sym.evaluation.values import TooLarge, Undefined, Unsupported
from boarding_sym.tree import Node, constant, symbol
from boarding_sym.verifying.kinds.calculus import jet
from boarding_sym.verifying.kinds.draws import Draws, Trait
from boarding_sym.verifying.kinds.functions import Functions
from boarding_sym.verifying.kinds.linear_algebra import (
    Matrix,
    Tensor,
    as_matrix,
    entries_of,
    refilled,
    scalar_of,
    tabulated,
)
from boarding_sym.verifying.kinds.names import core, keyed
from boarding_sym.verifying.kinds.scalars import ZERO, Scalar
from boarding_sym.verifying.kinds.shapes import Fitting
from boarding_sym.verifying.kinds.sizes import Sizes
from boarding_sym.verifying.kinds.structures import Structure
from boarding_sym.verifying.kinds.survey import indices_of

Scope: TypeAlias = Mapping[str, Tensor]  # by name, or by the key of one entry
Rule: TypeAlias = Callable[["Instance", Node, Scope], Tensor]

MAX_STEPS = 150_000
MAX_INDEX_CHOICES = 30
FEW_ENTRIES, MANY_ENTRIES = 4, 14  # that are not zero, of an array under an endless sum


class Subjects(Protocol):
    """The hypotheses that are met as the numbers are drawn; see ``constraints``."""

    events: list[Node]

    def restricts(self, name: str) -> bool: ...

    def periods(self, instance: "Instance") -> list[Scalar] | None: ...

    def determined(
        self, instance: "Instance", name: str, indices: Sequence[fmpq], scope: Scope
    ) -> Tensor | None: ...

    def restricted(
        self,
        instance: "Instance",
        name: str,
        indices: Sequence[fmpq],
        stored_as: str,
        avoid: Sequence[Scalar] = (),
    ) -> Scalar | None: ...


class Instance:
    """``rules`` has one entry for each kind of node; see ``lowering``."""

    def __init__(
        self,
        fitting: Fitting,
        draws: Draws,
        rules: Mapping[str, Rule],
        constraints: Subjects | None = None,
    ) -> None:
        self.fitting, self.survey, self.draws = fitting, fitting.survey, draws
        self.constraints = constraints
        self._rules, self._serials = rules, count()
        self.steps, self.max_steps = 0, MAX_STEPS
        self.sizes = Sizes(fitting, draws, lambda node: self.whole_number(node, {}))
        self.functions = Functions(
            draws,
            self.survey.degree,
            self._has_endless_integral,
            lambda: constraints.periods(self) if constraints else None,
        )
        self.support = range(MANY_ENTRIES if Trait.LARGE in draws.traits else FEW_ENTRIES)
        self.seen: dict[str, Tensor] = {}  # what a counterexample shows
        self.notes: dict[str, None] = {}
        self.is_partial = False  # some object may have properties that the instance lacks
        self.touched: set[str] = set()  # the random variables that were looked up
        self.memory: dict[object, Tensor] = {}  # of expectations, and of recurrences
        self.outcomes: dict[str, list[Tensor]] = {}  # of random variables that are restricted
        self.used_indices: dict[str, set[int]] = {}  # of each array
        self.pending: set[str] = set()  # the entries whose hypotheses are being met
        self.guesses: dict[str, None] = {}  # what was taken for granted, though it is not stated

    def forget(self) -> None:
        """Drop what was worked out from the numbers, which are about to change."""
        self.seen.clear()
        self.memory.clear()
        self.functions.forget()

    @cached_property
    def _has_endless_integral(self) -> bool:
        ends = (end for n in self.survey.nodes if n.op == "integral" for end in n.args[2:])
        return any(constant("infinity") in end.walk() for end in ends)

    def refitted(self, fitting: Fitting) -> "Instance":
        """For an edited formula, whose identities and zero blocks have shapes of their own."""
        self.fitting = self.sizes.fitting = fitting
        return self

    def value(self, node: Node, scope: Scope) -> Tensor:
        self.steps += 1
        if self.steps > self.max_steps:
            raise TooLarge("an instance of it takes too many steps to work out")
        if (rule := self._rules.get(node.op)) is None:
            raise Unsupported(f"this {node.op.replace('_', ' ')} has no value that can be tried")
        return rule(self, node, scope)

    def scalar(self, node: Node, scope: Scope) -> Scalar:
        return scalar_of(self.value(node, scope))

    def settled(self, value: Tensor) -> Tensor:
        return refilled(value, self.functions.settled(entries_of(value)))

    def index(self, node: Node, scope: Scope) -> fmpq:
        value = self.settled(self.value(node, scope))
        if not isinstance(value, fmpq):
            raise Unsupported("an index or a size has no definite value")
        return value

    def whole_number(self, node: Node, scope: Scope) -> int:
        if (value := self.index(node, scope)).q != 1:
            raise Undefined("a size or a limit is no whole number")
        return int(value.p)

    def letters_like(self, model: Tensor) -> Tensor:
        """New letters, for a variable of calculus."""
        return refilled(model, [symbol(f"#v{next(self._serials)}") for _ in entries_of(model)])

    def letters_for(self, name: str) -> Tensor:
        """New letters in the shape of a name."""
        return self.letters_like(tabulated(*self.size_of(name), lambda i, j: ZERO))

    def index_choices(self, node: Node, scope: Scope) -> Iterator[dict[str, Tensor]]:
        """The scope with every choice of the free indices, or with a spread of them."""
        names = sorted(self.survey.free_indices(node) - scope.keys())
        choices = list(product(*(self.sizes.span(f"@{name}") for name in names)))
        stride = len(choices) // MAX_INDEX_CHOICES // 6 * 6 + 1
        for choice in choices[::stride]:
            yield {**scope, **dict(zip(names, map(fmpq, choice), strict=True))}

    def named(self, node: Node, scope: Scope) -> Tensor:
        """A letter, an entry of an array, or the value of a function."""
        name, places = node.name, indices_of(node)
        indices = tuple(self.index(place, scope) for place in places)
        key, arguments = keyed(name, indices), node.args[len(places) :]
        if key in scope and not arguments:
            return scope[key]
        if len(indices) == 1 and indices[0].q == 1:
            self.used_indices.setdefault(name, set()).add(int(indices[0].p))
        if definition := self.survey.premises.definitions.get(name):
            return self._defined(node, *definition, scope)
        if name in self.survey.counts:
            return self.seen.setdefault(name, fmpq(self.sizes.count(name)))
        if (rank := self.fitting.choices.get(name, "")).startswith("of "):
            return self._entry(symbol(rank[3:]), indices, scope)
        constraints = self.constraints
        constraints = constraints if constraints and constraints.restricts(name) else None
        value = constraints.determined(self, name, indices, scope) if constraints else None
        chance = self.survey.chance
        if value is None and (name in chance.random or name in chance.values):
            return self._rules["random"](self, Node("random", (), key), scope)
        if arguments := arguments or self.survey.dependence.arguments.get(name, ()):
            return self._function(name, key, arguments, scope)
        is_finite = value is None and name in self.survey.finite_arrays
        if is_finite and indices[0] not in map(fmpq, self.support):
            return ZERO
        if value is None and constraints:
            value = constraints.restricted(self, name, indices, key)
        value = self.drawn(name, key) if value is None else value
        if self._is_final and name not in chance.random:
            self.seen.setdefault(key, value)
        return value

    @property
    def _is_final(self) -> bool:
        return not self.draws.is_open

    def _defined(self, use: Node, parameters: tuple[str, ...], body: Node, scope: Scope) -> Tensor:
        if use.args and len(use.args) != len(parameters):
            raise Unsupported(f"{use.name} is defined with another number of arguments")
        values = (self.value(arg, scope) for arg in use.args)
        return self.value(body, {**scope, **dict(zip(parameters, values, strict=False))})

    def size_of(self, name: str) -> tuple[int, int]:
        rows, columns = self.fitting.of_name(name) or ("", "")
        return len(self.sizes.span(rows)), len(self.sizes.span(columns))

    def drawn(self, name: str, key: str, avoid: Sequence[Scalar] = ()) -> Tensor:
        if self._is_final and key in self.seen:
            return self.seen[key]
        rows, columns = self.size_of(name)
        adjectives = set(self.survey.adjectives(name))
        if self.survey.is_complex and rows * columns > 1 and "real" not in adjectives:
            adjectives.add("complex")
        if core(name) == r"\Sigma" and rows == columns > 1 and not adjectives:
            adjectives.add("definite")
            self.notes[f"{name} is taken to be positive definite"] = None

        def source(place: tuple[object, ...], kind: str) -> Scalar:
            value = self._restricted_entry(name, keyed(key, place), place)
            return self.draws.number(keyed(key, place), kind, avoid) if value is None else value

        return Structure((rows, columns), adjectives, source, self.draws, key).value()

    def _restricted_entry(self, owner: str, key: str, place: tuple[object, ...]) -> Scalar | None:
        """An entry of the vector x, where a hypothesis speaks of the x_i."""
        indices = [fmpq(k) for k in place if isinstance(k, int)]
        if not self.constraints or len(indices) < len(place) or owner in self.pending:
            return None
        arrays = [name for name, rank in self.fitting.choices.items() if rank == f"of {owner}"]
        self.pending.add(owner)
        try:
            return self.constraints.restricted(self, arrays[0], indices, key) if arrays else None
        finally:
            self.pending.remove(owner)

    def _entry(self, owner: Node, indices: Sequence[fmpq], scope: Scope) -> Scalar:
        matrix = as_matrix(self.value(owner, scope))
        return matrix.entries[self.place_in(owner.name, matrix, indices)]

    def place_in(self, owner: str, matrix: Matrix, indices: Sequence[fmpq]) -> int:
        axes = self.fitting.of_name(owner) or ()
        spans = [span for span in map(self.sizes.span, axes) if len(span) > 1]
        sizes = [size for size in (matrix.rows, matrix.columns) if size > 1]
        spans = spans or [range(1, size + 1) for size in sizes]
        place = 0
        if len(spans) != len(indices):
            raise Unsupported("an entry has the wrong number of indices")
        for index, span in zip(indices, spans, strict=True):
            if index.q != 1 or int(index.p) not in span:
                raise Undefined("an index is out of its range")
            place = place * len(span) + span.index(int(index.p))
        return place

    def _function(self, name: str, key: str, arguments: Sequence[Node], scope: Scope) -> Tensor:
        inputs = [entry for argument in arguments for entry in self._inputs(argument, scope)]
        rows, columns = self.size_of(name)
        is_symmetric = bool(self.survey.adjectives(name) & {"symmetric", "definite"})

        def entry(i: int, j: int) -> Scalar:
            place = sorted((i + 1, j + 1)) if is_symmetric else (i + 1, j + 1)
            return jet(keyed(key, tuple(place[: 2 if columns > 1 else int(rows > 1)])), inputs)

        return tabulated(rows, columns, entry)

    def _inputs(self, argument: Node, scope: Scope) -> list[Scalar]:
        if argument.op in ("given", "tuple"):
            return [entry for part in argument.args for entry in self._inputs(part, scope)]
        if argument.op != "whole":
            return list(entries_of(self.value(argument, scope)))
        name = argument.name
        if (rank := self.fitting.choices.get(name, "")).startswith("of "):
            return self._inputs(symbol(rank[3:]), scope)
        spans = [self.sizes.span(f"{name}/{k}") for k in range(self.survey.arrays[name])]
        places = (tuple(Node("number", (), str(k)) for k in each) for each in product(*spans))
        return [e for place in places for e in self._inputs(Node("apply", place, name), scope)]
