"""What the checker is asked."""

from dataclasses import dataclass

from boarding_sym.tree import Node


@dataclass(frozen=True)
class Definition:
    """A name, or a function of its parameters, that stands for an expression."""

    name: str
    body: Node
    parameters: tuple[str, ...] = ()


@dataclass(frozen=True)
class Claim:
    """A relation, a chain of them, or a step between statements (iff, implies).

    Repairs are edits of ``formula``. ``define`` holds equations such as ``Q = e^{kq}`` or
    ``f(x) = x^2``; of two for one name the later counts. ``declare`` settles doubtful letters,
    as in ``e: variable``, ``\\gamma: constant`` or ``f: function``.
    """

    formula: str
    assume: tuple[str, ...] = ()
    define: tuple[str | Definition, ...] = ()
    declare: tuple[str, ...] = ()
    prove: bool = True
    repair: bool = True
    is_hurried: bool = False  # algebra gives up sooner
    handbook: str = ""  # whose letters and conventions apply: "dlmf", or none
