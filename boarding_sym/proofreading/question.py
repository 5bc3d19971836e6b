"""What a worker is asked about a link, and what it answers.

Nothing here holds a line number, so an answer stays good when its text moves.
"""

from dataclasses import dataclass
from enum import IntEnum

from boarding_sym.reading.formula import Notation
from boarding_sym.semantics.prose import Wording
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding


class Reach(IntEnum):
    """How far a reader must look for a fact."""

    CITED = 0  # by a reference, an arrow or a "where"
    ADJACENT = 1
    NEAR = 2
    TOPIC = 3  # within the same example or section
    FAR = 4


@dataclass(frozen=True)
class Fact:
    """An earlier relation. A ``passing`` one is a case, or has been replaced by a later one."""

    text: str
    tree: Node
    reach: Reach
    is_passing: bool = False
    is_guessed: bool = False  # only the look of a name says that it is about the line


@dataclass(frozen=True)
class Line:
    """A link that no directive speaks about, with the context that a reader would use."""

    tree: Node
    notation: Notation
    wording: Wording
    facts: tuple[Fact, ...] = ()
    conditions: tuple[Node, ...] = ()  # inequalities, memberships and the like, stated nearby
    bypasses: tuple[Node | None, Node | None] = (None, None)  # without its left, its right member
    moduli: tuple[int, ...] = ()  # those that the document names
    is_inner: bool = False  # of a chain, after a link that names or starts it
    is_quantified: bool = False  # its sentence says for which values of each letter it holds
    arrow: str = ""  # iff or implies, from the first fact


@dataclass(frozen=True)
class Question:
    """With no ``line`` the claim is asserted, and may rest on what ``context`` holds.

    ``bypass`` leaves out the link's left member.
    """

    claim: Claim
    line: Line | None = None
    bypass: Claim | None = None
    notes: tuple[str, ...] = ()
    context: Line | None = None
    chooses_premises: bool = False  # the claim's premises are all the lines in scope


@dataclass(frozen=True)
class Suspicion:
    """One rule's case against a link, before the text around it is weighed.

    ``finding`` is the alarm as it would be shown. ``against`` is the place among the facts of a
    premise that would take the blame instead. A case that is not firm is a warning at most.
    """

    rule: str
    strength: float
    finding: Finding
    used: tuple[int, ...] = ()
    against: int | None = None
    is_firm: bool = True
    is_keystroke: bool = False  # its repair is one sign or digit
    blames_the_left: bool = False  # every repair changes the left member


@dataclass(frozen=True)
class Answer:
    """``used`` are the places among the facts of the premises that the finding rests on."""

    finding: Finding
    bypass_holds: bool = False
    used: tuple[int, ...] = ()
    suspicions: tuple[Suspicion, ...] = ()
    states_nothing: bool = False  # it only repeats a line, or gives a name a value
