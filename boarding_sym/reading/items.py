"""The pieces that a formula is cut into, and the errors that point at one."""

from dataclasses import dataclass

from boarding_sym.errors import InputError
from boarding_sym.reading.spellings import GREEK

MAX_NESTING = 40


class ReadError(InputError):
    """Notation that was not understood, at an offset in the text."""

    def __init__(self, problem: str, position: int) -> None:
        super().__init__(problem, position)
        self.problem, self.position = problem, position

    def __str__(self) -> str:
        return f"{self.problem} at character {self.position + 1}"


class UnevenOrders(ReadError):
    """A derivative whose order differs above and below the line."""


class Unpaired(ReadError):
    """A bracket with no partner."""


class Unfamiliar(ReadError):
    """Well-formed notation with no node of its own. What delimits it becomes an opaque term."""


class NoPattern(Unfamiliar):
    """Terms around an ellipsis that follow no pattern."""


class LoneOperator(Unfamiliar):
    """An operator with nothing after it, which acts on what follows its brackets."""


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    start: int
    end: int
    gap: str = ""  # what precedes it: "blank" in the source only, or a visible "thin" or "wide"


@dataclass(frozen=True)
class Item:
    kind: str  # atom, text, digits, group, fence, matrix or command
    text: str  # for a fence or a matrix, its two brackets
    start: int
    end: int
    rows: tuple["Row", ...] = ()
    sub: "Row | None" = None
    sup: "Row | None" = None
    primes: int = 0
    gap: str = ""
    core_end: int = 0  # where the item ends without its scripts
    depth: int = 1
    braced: bool = False
    is_operator: bool = False  # a text that was marked up as the name of a function

    @property
    def scripted(self) -> bool:
        return self.sub is not None or self.sup is not None or self.primes > 0

    def is_atom(self, *texts: str) -> bool:
        return self.kind == "atom" and self.text in texts

    def is_fence(self, *brackets: str) -> bool:
        return self.kind == "fence" and self.text in brackets


Row = tuple[Item, ...]


def is_letter(text: str) -> bool:
    core = text.removeprefix(r"\Delta ")
    return core in GREEK or (len(core) == 1 and core.isascii() and core.isalpha())
