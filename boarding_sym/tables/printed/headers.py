r"""What the header of a printed column says.

>>> header = read_header(r"height $\mathbf{y = x^2}$ (m)")
>>> header.letter, header.formulas
('y', ('y', 'x^2'))
>>> read_header("sqrt(1 + theta**2)").formulas
('\\sqrt{1 + \\theta ^2}',)
"""

import re
from functools import lru_cache
from typing import NamedTuple

from boarding_sym.evaluation.functions import BY_WORD
from boarding_sym.reading.formula import ReadError, read_formula
from boarding_sym.reading.layout import lay_out
from boarding_sym.reading.names import full_name
from boarding_sym.reading.tokens import GREEK
from boarding_sym.tree import STATEMENTS, Node, constant, is_plain

MAX_LENGTH = 400

_BOLD = re.compile(r"\\(?:mathbf|boldsymbol|pmb|bm|displaystyle)\b|\$")
_WHOLE_GROUP = re.compile(r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}")
_TEXT = re.compile(r"\\(?:text|textrm|mbox)\s*\{([^{}]*)\}")
_UNIT = re.compile(
    r"(?:(?:\s|\\[,; ]|~)+(?:\((?P<round>[^()]*)\)|\[[^][]*\])|,? in [a-z]{3,})\s*$|\s*[:=]$"
)
_LEADING_WORD = re.compile(r"([A-Za-z]{2,})[.,:]?\s+(?=[\w\\])")
_BARE_WORD = re.compile(r"(?<![\\A-Za-z])[A-Za-z]{2,}")
_NUMERAL_SIGNS = re.compile(r"[-+\d.,e ]*")
_SQUARE_ROOT = re.compile(r"(?<!\\)\bsqrt\s*\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)")


class Header(NamedTuple):
    """``formulas`` are the members of an equation, and ``letter`` is the first if it is a name."""

    letter: str = ""
    formulas: tuple[str, ...] = ()
    has_words: bool = False  # something was left out to arrive at the formulas


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    if len(text) > MAX_LENGTH:
        return Header()
    whole = _unwrapped(_BOLD.sub("", text))
    bare = _without_words(whole)
    formulas = tuple(filter(None, map(_unwrapped, _members(_as_latex(bare)))))
    return Header(name_of(formulas[0]) if formulas else "", formulas, bare != whole)


@lru_cache(maxsize=4096)
def read_constant(text: str) -> Node | None:
    """The tree of a cell such as pi/4 or sqrt(2), which has a value and no letter."""
    if _NUMERAL_SIGNS.fullmatch(text) and text != "e":
        return None  # 1.5e and 1-2 are damaged numerals
    header = read_header(text)
    if len(header.formulas) != 1 or header.has_words:
        return None
    try:
        tree = read_formula(header.formulas[0])
    except ReadError:
        return None
    has_unknowns = tree.letters or "apply" in tree.ops or constant("i") in tree.walk()
    is_a_number = is_plain(tree) and tree.op not in STATEMENTS and not has_unknowns
    return tree if is_a_number and tree.ops & {"constant", "call"} else None


def name_of(text: str) -> str:
    """The reader's spelling of the text, if it is one letter with its subscripts."""
    try:
        row = lay_out(text)
    except ReadError:
        return ""
    is_name = len(row) == 1 and not row[0].primes and not row[0].sup
    return (full_name(row[0]) or "") if is_name else ""


def _unwrapped(text: str) -> str:
    match = _WHOLE_GROUP.fullmatch(text := text.strip())
    return _unwrapped(match[1]) if match else text


def _without_words(text: str) -> str:
    """A description before the formula, and a unit after it. In "sin (x)" there is no unit."""
    plain = _TEXT.sub(lambda m: f" {m[1]} " if " " in m[1] or "(" in m[1] else m[0], text).strip()
    if unit := _UNIT.search(plain):
        before = plain[: unit.start()]
        word = re.search(r"[A-Za-z]{2,}$", before)
        takes_it = (word and word[0] in BY_WORD) or before.endswith(tuple("+-*/=^"))
        is_a_factor = re.search(r"[\d+]|\w ?- ?\w", re.sub(r"\^\S+", "", unit["round"] or ""))
        plain = plain if takes_it or is_a_factor else before
    while (word := _LEADING_WORD.match(plain)) and not _is_mathematics(word[1]):
        plain = plain[word.end() :]
    return plain.strip()


def _is_mathematics(word: str) -> bool:
    return word in BY_WORD or f"\\{word}" in GREEK


def _as_latex(text: str) -> str:
    """Spreadsheets and Markdown often have formulas as a program would."""
    if "\\" in text:
        return text
    text = re.sub(r"\blog(10|2)\(", r"log_{\1}(", text.replace("**", "^"))
    text = re.sub(r"\^(-?\d[\d.]+|-\w|\([^()]*\))", r"^{\1}", text)
    text = _BARE_WORD.sub(lambda m: f"\\{m[0]} " if f"\\{m[0]}" in GREEK else m[0], text)
    while _SQUARE_ROOT.search(text):
        text = _SQUARE_ROOT.sub(r"\\sqrt{\1}", text)
    return text


def _members(text: str) -> list[str]:
    try:
        row = lay_out(text)
    except ReadError:
        return []
    signs = [item for item in row if item.is_atom("=", ":=", r"\coloneqq")]
    starts, ends = [0, *(s.end for s in signs)], [*(s.start for s in signs), len(text)]
    return [text[start:end] for start, end in zip(starts, ends, strict=True)]
