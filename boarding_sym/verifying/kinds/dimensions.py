"""Dimensions, joined by unification.

A dimension is a string while it is open, and a tree once it is stated: 3, or the n of R^n.
"""

from collections.abc import Mapping
from copy import copy
from typing import Self, TypeAlias

from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, number, symbol
from boarding_sym.verifying.kinds.linear_algebra import Misfit
from boarding_sym.verifying.kinds.roles import OF_SQUARES
from boarding_sym.verifying.kinds.survey import Survey

Dimension: TypeAlias = str | Node
Shape: TypeAlias = tuple[Dimension, Dimension]
Shaped: TypeAlias = tuple[Node, Shape]
Scope: TypeAlias = Mapping[str, Shape | str | None]  # of a bound name; an index has a dimension

UNIT, THREE = number(1), number(3)
NUMBER: Shape = (UNIT, UNIT)
OPEN = "?"  # among the choices: not made yet


class Dimensions:
    """``choices`` give each name its rank, and settle the conventions whose keys start with #."""

    def __init__(self, survey: Survey, choices: Mapping[str, str]) -> None:
        self.survey, self.choices = survey, choices
        self.parents: dict[Dimension, Dimension] = {}
        self.ranges: list[tuple[Dimension, Node, Node]] = []  # limits between which an index runs
        self.units: dict[str, Shape] = {}
        self.stacks: dict[Dimension, list[Dimension]] = {}  # of a block matrix: a sum of others
        self.pairs: dict[Dimension, list[Dimension]] = {}  # of a Kronecker product
        self.strain = ""  # a liberty that had to be taken
        self._arguments: dict[tuple[str, int], Shape | None] = {}
        self._serial = 0

    def copy(self) -> Self:
        twin = copy(self)
        vars(twin).update((k, v.copy()) for k, v in vars(self).items() if type(v) in (dict, list))
        return twin

    def root(self, dimension: Dimension) -> Dimension:
        while dimension in self.parents:
            dimension = self.parents[dimension]
        return dimension

    def _join(self, first: Dimension, second: Dimension) -> bool:
        first, second = self.root(first), self.root(second)
        if first == second:
            return True
        if isinstance(first, Node) or (self._parts(first) and isinstance(second, str)):
            first, second = second, first
        if isinstance(first, Node) or second == UNIT:
            return False
        if self._holds(first, second) or self._holds(second, first):
            return False
        self.parents[first] = second
        ours, theirs = self.stacks.get(first, []), self.stacks.get(second, [])
        for pair in zip(ours, theirs, strict=True) if len(ours) == len(theirs) else ():
            self._join(*pair)
        return True

    def _parts(self, root: Dimension) -> list[Dimension]:
        return self.stacks.get(root) or self.pairs.get(root, [])

    def _holds(self, whole: Dimension, part: Dimension) -> bool:
        roots = map(self.root, self._parts(whole))
        return any(root == part or self._holds(root, part) for root in roots)

    def _fresh(self) -> str:
        self._serial += 1
        return f"#{self._serial}"

    def of_name(self, name: str) -> Shape | None:
        rank = self.choices.get(name, "number")
        if rank == OPEN:
            return None
        if rank == "number" or rank.startswith("of "):
            return NUMBER
        space = self.survey.premises.spaces.get(name)
        rows, columns = (*space.args, UNIT)[:2] if space else (f"{name}/rows", f"{name}/columns")
        if rank == "matrix":
            if not OF_SQUARES.isdisjoint(self.survey.adjectives(name)) and "orthogonal" not in (
                self.survey.adjectives(name) if space else ()
            ):
                self._join(rows, columns)
            return rows, columns
        return (rows, UNIT) if rank == "vector" else (UNIT, rows)

    def in_words(self, shape: Shape) -> str:
        rows, columns = map(self.root, shape)
        if (rows, columns) == NUMBER:
            return "a number"
        stated = [to_latex(d) for d in (rows, columns) if isinstance(d, Node)]
        noun = "column vector" if columns == UNIT else "row vector" if rows == UNIT else "matrix"
        return f"a {noun} of size {'×'.join(stated)}" if len(stated) == 2 else f"a {noun}"

    def _misfit(self, node: Node, problem: str, *parts: Shaped) -> Misfit:
        return LazyMisfit(self, node, problem, parts)


class LazyMisfit(Misfit):
    """The search for ranks meets many, and shows one at most."""

    def __init__(
        self, fitting: Dimensions, node: Node, problem: str, parts: tuple[Shaped, ...]
    ) -> None:
        super().__init__(problem, node.span[0] if node.span else None)
        self._fitting, self._parts = fitting, parts

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Misfit, (str(self), self.position)

    @property
    def shapes(self) -> list[str]:
        return [self._fitting.in_words(shape) for _, shape in self._parts]

    def __str__(self) -> str:
        names = (to_latex(part.rewrite(as_written)) for part, _ in self._parts)
        parts = " and ".join(f"{n}, {shape}," for n, shape in zip(names, self.shapes, strict=True))
        return f"the shapes do not fit: {parts} {self.args[0]}"


def as_written(node: Node) -> Node:
    if node.op == "unit":
        letters = {"identity": "I", "zero": "0", "ones": r"\mathbf{1}", "basis": r"\mathbf{e}"}
        return symbol(letters[node.name.split()[0]])
    return symbol("x") if node.name.startswith("#") else node


def length_of(vector: Shape) -> Dimension:
    return vector[1] if vector[0] == UNIT else vector[0]
