"""What a worker is asked about a link, and what it answers."""

from dataclasses import dataclass

from boarding_sym.proofreading.shapes import differ_in_one_place
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim, Definition
from boarding_sym.verifying.finding import Finding


@dataclass(frozen=True)
class Known:
    """An earlier line that gives a name a value.

    It is ``near`` if nothing suggests that the name has changed its meaning since: the line is in
    the same example or stretch of text, is no passing case, and has no rival there.
    """

    definition: Definition
    text: str
    line: int
    key: int
    is_close: bool = False
    is_adjacent: bool = False
    is_near: bool = False
    is_in_scope: bool = False
    is_unrivalled: bool = False

    @property
    def is_evidence(self) -> bool:
        """A plain number, or another letter, is a letter's value only for the moment."""
        body = self.definition.body
        if self.definition.parameters:
            return self.is_near and body.op != "symbol"
        is_lasting = bool(body.letters) and body.op != "symbol"
        return self.is_in_scope and (is_lasting or (self.is_near and self.is_adjacent))


@dataclass(frozen=True)
class Wording:
    """The words around a formula that bear on whether it is offered as true; empty if none do."""

    denial: str = ""  # false, mistake, mod
    doubt: str = ""  # contradiction, never: the line may be a dead end, though no slip
    hypothesis: str = ""  # if, solve, such that
    universal: str = ""  # for all, identity
    rewriting: str = ""  # expanding, simplifies to
    consequence: str = ""  # then, hence, we get
    inference: str = ""  # therefore, so: it may rest on all that went before
    estimate: str = ""  # Simpson, Taylor
    integer_division: str = ""  # rounded down, quotient
    magnitude: str = ""  # direction, absolute value
    recall: str = ""  # recall, in summary
    contrast: str = ""  # instead, now let
    sign: str = ""  # positive, negative
    parity: str = ""  # odd, even
    reals: str = ""  # for all real
    unit: str = ""
    prefixed_unit: str = ""  # mV or km, in the words that follow
    operator: str = ""  # the + of "n + $1 = 3$", typed outside the formula


@dataclass(frozen=True)
class ChainEquation:
    """An equation between two members of the same chain, with the values of its names."""

    members: tuple[str, str]
    tree: Node
    known: tuple[Known, ...]

    @property
    def text(self) -> str:
        return " = ".join(self.members)


@dataclass(frozen=True)
class Offer:
    """The context of a link that no directive speaks about.

    ``kind`` is ``link``, ``restatement``, ``step`` (with an arrow) or ``rows`` (without one).
    """

    kind: str
    tree: Node
    wording: Wording
    known: tuple[Known, ...] = ()
    conditions: tuple[str, ...] = ()  # inequalities and memberships stated nearby
    equations: tuple[str, ...] = ()  # recent equations that tie its letters together
    ambiguity: str = ""  # notation that the author may mean otherwise
    is_inner: bool = False  # of a chain, after a link that names or starts it
    is_alone: bool = False  # the only link of its chain
    is_case: bool = False  # one of the cases that both members have
    is_quantified: bool = False  # its sentence says for which values of each letter it holds
    is_directed: bool = False  # a `define` directive gives its left side a value
    neighbours: tuple[ChainEquation, ...] = ()  # the links on either side
    shortcut: ChainEquation | None = None  # from its left side to the member after its right side
    detour: ChainEquation | None = None  # from the member before its left side to its right side

    @property
    def is_miscopied_case(self) -> bool:
        return self.is_case and differ_in_one_place(*self.tree.args)


@dataclass(frozen=True)
class Question:
    """With no ``offer`` the claim is asserted. ``bypass`` leaves out the link's left member."""

    claim: Claim
    offer: Offer | None = None
    bypass: Claim | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answer:
    finding: Finding
    bypass_holds: bool = False
    used: tuple[int, ...] = ()  # the keys of the known definitions that the finding rests on
