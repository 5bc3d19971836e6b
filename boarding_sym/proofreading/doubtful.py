"""Notation that a document may well mean in another way than the formula reader takes it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from boarding_sym.proofreading.shapes import CALCULUS
from boarding_sym.reading.formula import Reading
from boarding_sym.reading.special.evidence import is_guess
from boarding_sym.tree import Node, constant

SOUND = 20  # links that hold, before a document's record counts for anything
REPEATS = 3  # different failures, before they are a habit

_SPELLINGS = {
    r"\\pm|\\mp": "the signs may pair in either order",
    r"[\w)] ?(\*|\\ast) ?[a-z(]|\d ?\\?% ?[\w(]": "the sign may be the author's own operation",
    r"\[\S{1,6}\] ?(\^\S+)?_|\[[a-z]\^|^\[[^\]]*\] =|\[ ?\[": "the brackets may be an operator",
}
_TOKEN = re.compile(r"\\(?:left|right)\b|\\[a-zA-Z]+|[\d.]+|\S")
_COMMON = {*"+-=^_{}()/", r"\frac", r"\cdot", r"\sqrt", r"\left", r"\right", "\\", ","}
_GREEK = re.compile(
    r"\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma"
    r"|tau|phi|chi|psi|omega)",
    re.IGNORECASE,
)


def doubtful_notation(text: str, reading: Reading) -> str:
    """Why a failure may be the reader's and not the author's; empty if there is no such reason."""
    spelled = (
        reason for pattern, reason in _SPELLINGS.items() if reason and re.search(pattern, text)
    )
    guessed = (
        f"{doubt.name} may be the author's own" for doubt in reading.doubts if is_guess(doubt)
    )
    return next(spelled, "") or next(guessed, "") or next(_of_letters(reading.tree), "")


def _of_letters(tree: Node) -> Iterator[str]:
    nodes = list(tree.walk())
    is_analysis = tree.ops & (CALCULUS | {"call"})
    exponents = [node.args[1] for node in nodes if node.op == "pow" and node.args[0].name == "e"]
    is_numerical = any("." in node.name for node in nodes if node.op == "number")
    if constant("e") in nodes and not (
        is_analysis or is_numerical or any(e.letters for e in exponents)
    ):
        yield "e may not be Euler's number"
    if constant("i") in nodes and not (is_analysis or exponents):
        yield "i may be an index"


def _signs_of(text: str) -> set[str]:
    """Operators, and names before a bracket. Letters alone only tell which derivation it is."""
    tokens = [token for token in _TOKEN.findall(text) if token not in (r"\left", r"\right")]
    operators = {t for t in tokens if not (_is_letter(t) or t[0].isdigit() or t in _COMMON)}
    return operators | {a + b for a, b in pairwise(tokens) if _is_letter(a) and b in "(["}


class Habits:
    """A sign with which an otherwise sound document mostly fails is one that it means differently."""

    def __init__(self) -> None:
        self._texts: dict[bool, set[str]] = {True: set(), False: set()}
        self._signs = {True: Counter[str](), False: Counter[str]()}

    def note(self, text: str, holds: bool) -> None:
        if text not in self._texts[holds]:
            self._texts[holds].add(text)
            self._signs[holds].update(_signs_of(text))

    def doubt(self, text: str) -> str:
        for sign in sorted(_signs_of(text)) if len(self._texts[True]) >= SOUND else ():
            failed, held = self._signs[False][sign], self._signs[True][sign]
            if failed >= max(REPEATS, held):
                return (
                    f"{failed} of the {failed + held} lines with '{sign}' fail, "
                    "so the document may mean something else by it"
                )
        return ""


def _is_letter(token: str) -> bool:
    return token.isalpha() or bool(_GREEK.fullmatch(token))
