"""What the checker is asked."""

from dataclasses import dataclass

from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node

HANDBOOKS = ("dlmf",)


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
    as in ``e: variable``, ``\\gamma: constant`` or ``f: function``. What is already a tree stays
    one: an assumption, a definition, or the formula itself, of which ``tree`` is then the reading.
    """

    formula: str
    assume: tuple[str | Node, ...] = ()
    define: tuple[str | Node | Definition, ...] = ()
    declare: tuple[str, ...] = ()
    prove: bool = True
    repair: bool = True
    is_hurried: bool = False  # algebra gives up sooner
    handbook: str = ""  # whose letters and conventions apply: "dlmf", or none
    tree: Node | None = None
    premises: tuple[str | Node, ...] = ()  # the earlier lines from which it is said to follow
    is_step: bool = False  # its assumptions are all that it rests on, so no failure is excused
    is_glance: bool = False  # a few points will do
    explain: bool = False  # a proof is written out in the finding

    @property
    def assumptions(self) -> tuple[str, ...]:
        """As a finding shows them."""
        return tuple(each if isinstance(each, str) else to_latex(each) for each in self.assume)
