"""What an entry of the table offers, and the helpers that the families share."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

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


@dataclass(frozen=True)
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
    sympy: str = ""  # if SymPy's name is not ``name``; "-" if SymPy lacks the function
    mpmath: str = ""  # its source, with {0}, {1}, ..., if not mpmath.name of the arguments
    inverse: str = ""  # what the exponent -1 means
    formula: str = ""  # the function in simpler ones
    slopes: str = ""  # the derivatives in the last parameters, between semicolons
    estimate: Callable[..., acb] | None = None  # its radius is a safe guess, not a bound
    variable: int = -1  # the argument that a prime refers to
    cuts: Cuts = ()  # where the last argument leaves the principal branch, on the real axis
    imaginary_cuts: Cuts = ()
    regular: Callable[..., bool] | None = None  # whether balls avoid cuts of any other shape
    disputed_cuts: bool = False  # handbooks disagree about the value on a cut
    smooth: bool = True
    whole_index: bool = False  # the first argument must be an integer
    oscillates: bool = False
    exact: Callable[..., fmpq | None] | None = None  # the value at rational arguments
    definition: str = ""  # ``formula`` in LaTeX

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


def family(name: str, method: Callable[..., acb], letter: str, **details: object) -> Function:
    """A function of x with one subscript a."""
    ball = variable_last(method)
    return Function(name, ball, letter=letter, parameters="a x", subscripts=1, **details)  # type: ignore[arg-type]
