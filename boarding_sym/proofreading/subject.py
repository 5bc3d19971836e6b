"""What a whole document is about, as far as that changes what its letters and numbers mean."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from boarding_sym.documents.items import Formula

_COMPLEX_NUMBERS = re.compile(
    r"\b(?:complex (?:numbers?|plane|\w+ roots?|conjugates?|exponentials?)|imaginary)\b", re.I
)
_ALGEBRA = re.compile(
    r"\b(?:subgroups?|homomorphisms?|isomorphi\w+|abelian|cosets?|ideals|rings?|modules|conjugacy"
    r"|commutators?|commutative|semigroups?|monoids?)\b",
    re.I,
)
_MATRICES = re.compile(r"\b(?:matri(?:x|ces)|operators?|eigenvectors?)\b", re.I)
_DIGITAL = re.compile(
    r"\b(?:binary|boolean|bits|two's complement|truth tables?|gates|hexadecimal|m(?:in|ax)terms?"
    r"|nand|xor|bcd|overflow)\b",
    re.I,
)
_OPERATIONS = re.compile(r"\b(?:binary operation|associativ|convolution)", re.I)
_NEGATION = re.compile(r"\\(?:neg|lnot)|¬|\bnegation\b|\btruth (?:values?|tables?)\b")
_NUMBER_SYSTEM = r"\\(?:math)?b[bf]\{?[ZF]\}?|[\u2124\U0001d53d]|\\[ZF]{1,2}"
_RESIDUES = re.compile(
    rf"\\[pb]?mod|\bmod(?:ulo)?\b|(?:{_NUMBER_SYSTEM})[_/]\{{?[\dpqnm]|GF\("
    r"|\b(?:finite fields?|irreducible polynomials?|XOR)\b"
)


@dataclass(frozen=True)
class Subject:
    has_complex_numbers: bool
    is_abstract_algebra: bool
    is_digital_logic: bool
    has_matrices: bool
    has_operations: bool
    has_residues: bool
    has_propositions: bool


def subject_of(prose: str, formulas: Iterable[Formula]) -> Subject:
    typed = " ".join("".join(token.text.strip() for token in each.tokens) for each in formulas)
    return Subject(
        has_complex_numbers=bool(_COMPLEX_NUMBERS.search(prose)),
        is_abstract_algebra=_is_about(_ALGEBRA, prose),
        is_digital_logic=_is_about(_DIGITAL, prose),
        has_matrices=bool(_MATRICES.search(prose)),
        has_operations=bool(_OPERATIONS.search(prose)),
        has_residues=len(_RESIDUES.findall(f"{prose} {typed}")) > 1,
        has_propositions=len(_NEGATION.findall(f"{prose} {typed}")) > 1,
    )


def _is_about(vocabulary: re.Pattern[str], text: str) -> bool:
    return len({word.lower()[:5] for word in vocabulary.findall(text)}) > 2
