"""What a worker is asked about a link, and what it answers.

Nothing here holds a line number, so an answer stays good when its text moves.
"""

from dataclasses import dataclass
from enum import IntEnum

from boarding_sym.reading.formula import Notation
from boarding_sym.semantics.roles import Statement
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding

# The costs of edits: a sign or a digit; a letter, an exponent or a factor; the rarest tried.
KEYSTROKE, COMMON, ANY = 1.06, 1.21, 1.95
SOLVED = 1.5  # a number or a factor that is found by solving for it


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
    statement: Statement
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
class Candidate:
    """A typo that our own search proposes. ``finding`` is the alarm as it would be shown.

    ``used`` are the places of its premises among the facts. If the repair is of one of these,
    ``against`` is its place.
    """

    rule: str
    finding: Finding
    used: tuple[int, ...] = ()
    against: int | None = None
    step_size: int = 1  # nodes that take part in the step
    repair_cost: float = 0  # 1 for a sign or a digit, more for rarer slips, and 0 with no repair
    loose_names: int = 0  # in one side or premise alone, even after the repair
    changed_names: tuple[str, ...] = ()  # of the terms that differ
    removed_names: tuple[str, ...] = ()  # by the repair
    is_exact: bool = False  # no term was unknown, and no kind was guessed
    is_closed: bool = False  # no letter was left to choose
    is_certain: bool = False  # ``verify`` refutes it too, and confirms the repair


@dataclass(frozen=True)
class Answer:
    """``used`` are the places among the facts of the premises that the finding rests on."""

    finding: Finding
    bypass_holds: bool = False  # the chain holds without the link's left member
    used: tuple[int, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    states_nothing: bool = False  # it only repeats a line, or gives a name a value
    has_an_odd_member: bool = False  # the chain holds without one of the link's members
