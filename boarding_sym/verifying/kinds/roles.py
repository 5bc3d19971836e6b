"""Declarations such as ``A, B: matrix`` or ``S: symmetric matrix``."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from boarding_sym.errors import InputError
from boarding_sym.reading.formula import ReadError
from boarding_sym.reading.layout import lay_out
from boarding_sym.reading.names import full_name

NOUNS = ("variable", "function", "constant", "standard", "vector", "matrix", "array", "random")
_SPELLINGS = {
    r"positive semi ?definite|non ?negative definite|psd": "semidefinite",
    r"positive definite|spd|covariance": "definite",
    r"(skew|anti) ?symmetric": "skew",
    r"(upper|lower) triangular": r"\1",
    r"triangular": "upper",
    r"non ?singular": "invertible",
    r"non ?negative": "nonnegative",
    r"non ?zero": "nonzero",
    r"projection|projector": "idempotent",
    r"orthonormal": "orthogonal",
    r"random variables?|events?": "random",
    r"matrices": "matrix",
    r"sequences?": "array",
    r"scalars?|numbers?": "variable",
    r"(vector|array|function|variable|constant)s": r"\1",
    r"i\.i\.d\.?": "iid",
}
OF_SQUARES = frozenset(
    "square symmetric skew hermitian definite semidefinite diagonal upper lower orthogonal unitary "
    "rotation permutation idempotent involutory invertible stochastic normal singular "
    "nilpotent".split()
)
ADJECTIVES = OF_SQUARES | frozenset(
    "row column unit real complex positive nonnegative nonzero independent iid field".split()
)
COMPLEX = frozenset({"complex", "hermitian", "unitary"})
IN_WORDS = {
    "definite": "positive definite",
    "semidefinite": "positive semidefinite",
    "skew": "skew-symmetric",
    "upper": "upper triangular",
    "lower": "lower triangular",
    "isometric": "orthonormal-column",
}


@dataclass(frozen=True)
class Role:
    words: frozenset[str]
    names: tuple[str, ...] = ()  # all that were declared with it, which share a law if iid

    @property
    def is_plain(self) -> bool:
        return self.words <= set(NOUNS[:4])

    @property
    def rank(self) -> str | None:
        if "vector" in self.words:
            return "row" if "row" in self.words else "vector"
        if "matrix" in self.words:
            return "matrix"
        return "number" if self.words & {"variable", "constant", "standard"} else None


def read_roles(declarations: Iterable[str]) -> dict[str, Role]:
    """The last declaration of a name counts."""
    roles: dict[str, Role] = {}
    for declaration in declarations:
        letters, _, phrase = (part.strip() for part in declaration.rpartition(":"))
        try:
            names = [full_name(item) or "" for item in lay_out(letters) if not item.is_atom(",")]
        except ReadError:
            names = []
        phrase = " ".join(re.split(r"[-,\s]+", phrase.lower()))
        for spelling, word in _SPELLINGS.items():
            phrase = re.sub(rf"\b(?:{spelling})(?!\w)", word, phrase)
        words = frozenset(phrase.split())
        if not names or not all(names) or words.isdisjoint(NOUNS) or {"vector", "matrix"} <= words:
            form = f"NAME: {'|'.join(NOUNS)}"
            raise InputError(f"the declaration '{declaration}' is not of the form '{form}'")
        if unknown := sorted(words - ADJECTIVES - set(NOUNS)):
            known = ", ".join(sorted(IN_WORDS.get(word, word) for word in ADJECTIVES))
            raise InputError(f"the declaration '{declaration}' has '{unknown[0]}'; known: {known}")
        roles |= dict.fromkeys(names, Role(words, tuple(names)))
    return roles
