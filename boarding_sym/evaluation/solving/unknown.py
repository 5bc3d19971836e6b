"""What a search in a bracket is asked for."""

from typing import NamedTuple

from boarding_sym.tree import Node


class Unknown(NamedTuple):
    """A letter that stands for the root, the argmax or the argmin of an expression in a bracket.

    With the goal ``roots`` it stands for each root in turn. ``system`` has the letters, its own
    among them, whose equations must be solved together.
    """

    goal: str
    letter: str
    label: str
    expression: Node
    lower: Node
    upper: Node
    system: tuple[str, ...] = ()

    @property
    def needs(self) -> frozenset[str]:
        return self.expression.letters - {self.letter} | self.lower.letters | self.upper.letters
