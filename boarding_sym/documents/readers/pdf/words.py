"""The atoms of a line, with the letters of each word together."""

from collections.abc import Sequence
from dataclasses import dataclass

from boarding_sym.documents.readers.pdf.assembly import WORD_SPACE
from boarding_sym.documents.readers.pdf.boxes import Box
from boarding_sym.documents.readers.pdf.lines import Atom
from boarding_sym.documents.readers.pdf.symbols import COMMON_WORDS, FUNCTIONS, Kind


@dataclass(slots=True, eq=False)
class Term:
    """One atom, or the letters of a word, of which only the last may have scripts."""

    atoms: list[Atom]
    kind: Kind
    text: str

    @property
    def base(self) -> Box:
        return self.atoms[-1].base

    @property
    def scripts(self) -> list[Box]:
        return self.atoms[-1].scripts

    @property
    def gap(self) -> float:
        return self.atoms[0].gap

    @property
    def is_function(self) -> bool:
        return self.kind == Kind.LETTER and self.text in FUNCTIONS and self.base.style == "upright"

    @property
    def is_word(self) -> bool:
        """True for several letters that are not the name of a standard function."""
        return self.kind == Kind.LETTER and len(self.text) > 1 and not self.is_function

    @property
    def is_common_word(self) -> bool:
        return (
            self.is_word
            and self.text.lower() in COMMON_WORDS
            and not (self.scripts or self.text.isupper())
        )


def terms_of(atoms: Sequence[Atom]) -> list[Term]:
    terms: list[Term] = []
    for atom in atoms:
        base, last = atom.base, terms[-1] if terms else None
        if (
            last
            and base.kind == last.kind == Kind.LETTER
            and atom.gap < WORD_SPACE
            and base.style == last.base.style
            and not last.scripts
        ):
            last.atoms.append(atom)
            last.text += base.text
        else:
            terms.append(Term([atom], base.kind, base.text))
    return terms


def escaped(text: str) -> str:
    """Printed prose as LaTeX that can hold no command, comment or formula."""
    return text.translate(_ESCAPES)


_ESCAPES = str.maketrans(
    {"\\": " ", "^": " ", "~": " ", "{": "(", "}": ")"} | {sign: "\\" + sign for sign in "$%&#_"}
)


def as_prose(term: Term) -> str:
    """The term as it stands in a sentence."""
    if term.kind in (Kind.LETTER, Kind.PROSE) or not term.text.startswith("\\"):
        return (
            "?" if term.kind in (Kind.UNKNOWN, Kind.PART) else escaped(term.text).replace("()", "")
        )
    return {r"\ldots": "...", r"\%": r"\%", r"\#": r"\#"}.get(term.text, "")
