"""What a document is made of, in reading order."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import Phrase, TexToken
from boarding_sym.errors import InputError


@dataclass(frozen=True)
class Words:
    text: str


@dataclass(frozen=True)
class Heading:
    level: int
    title: str


@dataclass(frozen=True)
class Boundary:
    """A new ``paragraph`` or list ``item``, or the ``begin`` or ``end`` of an environment."""

    kind: str
    name: str = ""


@dataclass(frozen=True)
class Block:
    """An example, exercise, proof or other environment by its name, or an ``item`` of a list.

    ``start`` is the index of its first boundary among the document's items.
    """

    name: str
    start: int


@dataclass(frozen=True, eq=False)
class Formula:
    """One piece of inline or display mathematics, its macros expanded.

    ``problem`` says why it has no tokens, and ``typed`` then shows how it starts. ``label`` is one
    that stands outside the formula. ``within`` has the labels of the environments around it.
    ``blocks`` are those around it that may limit the reach of what it says, the innermost last.
    """

    source: Source
    start: int
    tokens: tuple[TexToken, ...]
    display: bool
    environment: str = ""
    label: str | None = None
    problem: str | None = None
    typed: str = ""
    within: tuple[str, ...] = ()
    blocks: tuple[Block, ...] = ()


@dataclass(frozen=True)
class Directive:
    name: str
    argument: str
    source: Source
    start: int

    @property
    def place(self) -> str:
        return self.source.place(self.start)


@dataclass(frozen=True, eq=False)
class Cell:
    """``tokens`` have their macros expanded, and neither dollars nor emphasis.

    A cell that spans several columns is followed by an empty one for each further column.
    """

    source: Source
    start: int
    end: int
    typed: str
    tokens: tuple[TexToken, ...]
    is_math: bool
    span: int = 1

    @property
    def phrase(self) -> Phrase:
        return Phrase(self.source, self.tokens)

    @property
    def text(self) -> str:
        return self.phrase.text


@dataclass(frozen=True, eq=False)
class Table:
    """It comes before the formulas in its cells. ``rules`` are the rows with a line above them."""

    source: Source
    start: int
    rows: tuple[tuple[Cell, ...], ...]
    rules: tuple[int, ...] = ()
    caption: str = ""


Item = Words | Heading | Boundary | Formula | Directive | Table


@dataclass
class Document:
    """A file and those that it includes. ``problems`` are errors; ``warnings`` fail nothing."""

    items: list[Item] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_derivation: bool = False
    path: str = ""  # of the file, archive or folder from which it was read
    macros: Macros | None = field(default=None, repr=False, compare=False)  # in force at its end

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        """Whatever goes wrong with a file becomes a problem that names it, and costs no other."""
        try:
            yield
        except InputError as error:
            self.problems.append(str(error))
        except Exception as error:
            self.problems.append(f"{name}: the reader failed on it ({type(error).__name__})")
