"""What an entry of the table offers, and the helpers that the families share."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf
from typing import Any

from flint import acb, arb, fmpq, fmpz

from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.tree import Node

Cuts = tuple[tuple[float, float], ...]

NEGATIVE: Cuts = ((-inf, 0),)
OUTSIDE_UNIT: Cuts = ((-inf, -1), (1, inf))
INSIDE_UNIT: Cuts = ((-1, 1),)
FROM_ONE: Cuts = ((1, inf),)
NOT_A_NUMBER = acb(arb.nan())
LARGEST_INDEX = 100_000
HOLE = re.compile(r"<(\w+)>")


class Reach(Enum):
    """Where a layout means its function."""

    ALWAYS = auto()
    COMMON = auto()  # a fair guess anywhere, and certain where declared or in the DLMF
    USUAL = auto()  # as COMMON, and the likelier reading where a value is asked for
    HANDBOOK = auto()  # where declared, or in the DLMF
    CHAPTER = auto()  # the DLMF has other uses for it too, so it needs company or its brackets
    ELSEWHERE = auto()  # as COMMON, but not the DLMF's convention
    NOWHERE = auto()  # it is only printed


@dataclass(frozen=True, eq=False)
class Function:
    """A known function. Its arguments are in SymPy's order, and subscripts come first.

    Values come from ``ball``, or without one from ``formula``. Where these give none, ``estimate``
    may. ``formula`` and ``slopes`` are in the language of ``expressions``.

    ``words`` are written as commands, in ``\\operatorname`` or bare. A ``letter`` means the
    function only where the formula does not use it as a variable. Any other notation is a
    ``layout``: LaTeX with ``<name>`` in the place of each parameter.
    """

    name: str
    ball: Callable[..., acb] | None = None
    words: str = ""
    letter: str = ""
    parameters: str = "x"
    subscripts: int = 0
    layouts: tuple[str, ...] = ()  # the first one is printed
    defaults: Mapping[str, Node] = field(default_factory=dict)  # for what a layout leaves out
    reach: Reach = Reach.ALWAYS
    sense: str = ""  # what tells it from another function of the same layout
    company: str = ""  # symbols whose presence in a formula speaks for it
    hints: str = ""  # symbols that only tell it from another of the same layout
    sympy: str = ""  # if SymPy's name is not ``name``; "-" if SymPy lacks the function
    mpmath: str = ""  # its source, with {0}, {1}, ..., if not mpmath.name of the arguments
    inverse: str = ""  # what the exponent -1 means
    formula: str = ""  # the function in simpler ones
    entire: str = ""  # a parameter in which the function has no singularity, though ``formula`` has
    slopes: str = ""  # the derivatives in the last parameters, between semicolons
    estimate: Callable[..., acb] | None = None  # its radius is a safe guess, not a bound
    variable: int = -1  # the argument that a prime refers to
    cuts: Cuts = ()  # where the last argument leaves the principal branch, on the real axis
    imaginary_cuts: Cuts = ()
    regular: Callable[..., bool] | None = None  # whether balls avoid cuts of any other shape
    domain: Callable[..., bool] | None = None  # where handbooks define it, if not everywhere
    naturals: str = ""  # the parameters that count something
    complexes: str = ""  # the parameters that are never real
    rational: bool = False  # whether ``ball`` takes rational arguments unrounded
    disputed_cuts: bool = False  # handbooks disagree about the value on a cut
    multivalued: bool = False  # the notation means any branch, and the value is the principal one
    smooth: bool = True
    whole_index: bool = False  # the first argument must be an integer
    oscillates: bool = False
    exact: Callable[..., fmpq | None] | None = None  # the value at rational arguments

    @property
    def arity(self) -> int:
        return self.parameters.count(" ") + 1

    def restated(self, arguments: Sequence[Node]) -> Node | None:
        """The function of these arguments, in simpler functions."""
        return self._applied(self.formula, arguments)

    def slope(self, position: int, arguments: Sequence[Node]) -> Node | None:
        """The partial derivative in one argument, where the table has it."""
        slopes = [""] * self.arity + self.slopes.split(";")
        return self._applied(slopes[position % self.arity - self.arity], arguments)

    def written(self, arguments: Sequence[str]) -> str:
        """The first layout, filled with the LaTeX of the arguments."""
        parts = dict(zip(self.parameters.split(), arguments, strict=True))
        return HOLE.sub(lambda hole: parts[hole[1]], self.layouts[0])

    def arguments_named(self, names: str, arguments: Sequence[Node]) -> list[Node]:
        given = dict(zip(self.parameters.split(), arguments, strict=True))
        return [given[name] for name in names.split()]

    def _applied(self, expression: str, arguments: Sequence[Node]) -> Node | None:
        if not expression.strip():
            return None
        values = dict(zip(self.parameters.split(), arguments, strict=True))
        return tree_of(expression).substitute(values)


def touches(along: arb, across: arb, cuts: Cuts) -> bool:
    return across.contains(0) and any(not (along < low or along > high) for low, high in cuts)


def whole_number(value: acb) -> int | None:
    whole = value.unique_fmpz() if value.is_exact() and abs(value) <= LARGEST_INDEX else None
    return None if whole is None else int(whole)


def indexed(value: Callable[..., acb | arb | fmpq | fmpz]) -> Callable[..., acb]:
    def ball(index: acb, *rest: acb) -> acb:
        whole = whole_number(index)
        return NOT_A_NUMBER if whole is None or whole < 0 else acb(value(whole, *rest))

    return ball


def of_reals(value: Callable[..., arb]) -> Callable[..., acb]:
    def ball(*args: acb) -> acb:
        if not all(arg.imag.is_zero() for arg in args):
            return NOT_A_NUMBER
        return acb(value(*(arg.real for arg in args)))

    return ball


def variable_last(method: Callable[..., acb], **options: object) -> Callable[..., acb]:
    """Arb takes the variable first, and the parameters after it."""
    return lambda *args: method(args[-1], *args[:-1], **options)


def family(name: str, method: Callable[..., acb], letter: str, **details: Any) -> Function:
    """A function of x with one subscript a."""
    ball = variable_last(method)
    return Function(name, ball, letter=letter, parameters="a x", subscripts=1, **details)


def special(
    name: str, layouts: str, value: str | Callable[..., Any] | None, **details: Any
) -> Function:
    """An entry by its layouts, parted by `` or ``, and its formula or its ball.

    The parameters are the holes of the first layout, unless they are given.
    """
    listed = tuple(layouts.split(" or "))
    details.setdefault("parameters", " ".join(dict.fromkeys(HOLE.findall(listed[0]))))
    details.setdefault("sympy", "-")
    if isinstance(value, str):
        return Function(name, layouts=listed, formula=value, **details)
    details.setdefault("mpmath", "-")
    return Function(name, value, layouts=listed, **details)


def are_real(*balls: acb) -> bool:
    return all(ball.imag.is_zero() for ball in balls)


def is_off(ball: acb, cuts: Cuts) -> bool:
    return not touches(ball.real, ball.imag, cuts)


def nowhere(*balls: acb) -> bool:
    """For ``regular``, where the cuts are not known."""
    return False


def of_naturals(value: Callable[..., Any], largest: int = 2000) -> Callable[..., acb]:
    def ball(*args: acb) -> acb:
        wholes = [whole_number(arg) for arg in args]
        if not all(whole is not None and 0 <= whole <= largest for whole in wholes):
            return NOT_A_NUMBER
        return acb(value(*wholes))

    return ball
