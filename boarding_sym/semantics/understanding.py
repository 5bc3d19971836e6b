"""Whether every symbol and operator of a formula is known to mean what it was read as."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from boarding_sym.reading.formula import Reading
from boarding_sym.semantics.conventions import IDENTITY_LETTER
from boarding_sym.semantics.declarations import FOREIGN, STANDARD
from boarding_sym.semantics.names import ARITHMETIC, CALCULUS
from boarding_sym.semantics.symbols import Evidence, Symbol
from boarding_sym.tree import Node, constant, number, symbol

_TOKEN = re.compile(r"\\(?:text\w*|math\w+|operatorname) ?\{[^{}]*\}|\\[a-zA-Z]+|\\.|\S")
# Signs that have one meaning between numbers. Stars, bars, percent signs and words have several.
_PLAIN_SIGNS = re.compile(
    r"[\w+\-\u2212\u00d7·÷≤≥≈=<>/^{}()\[\]|.,!'&:;]"
    r"|\\[,:;! \\{}|]|\\(?:mathrm|text\w*|operatorname) ?\{ ?[dei] ?\}"
    r"|\\(?:[dtc]?frac|sqrt|cdot|times|div|left|right|[bB]igg?[lr]?|[lg]eq?(?:slant)?|approx"
    r"|displaystyle|limits|int|sum|prod|lim|to|infty|partial|[dt]?binom|prime|[lr]vert|[lr]floor"
    r"|(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|ln|log|max|min|[cl]?dots|begin|end|hbar|ell"
    r"|(?:var)?(?i:alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho"
    r"|sigma|tau|phi|chi|psi|omega)|d?dot|hat|tilde)"
)
_PLAIN_PARTS = (
    ARITHMETIC | CALCULUS | {"relation", "cases", "and", "apply", "prime", "order", "remainder"}
)
_OF_A_GROUP = {"relation", "mul", "pow", "neg", "symbol", "number"}
# For these doubts the other reading is not one formula that could be tried.
_GUESSES = ("ellipsis", "base", "kronecker", "partial", "branch", "local")
# A word below or a star above is part of a name. A percent sign at the end of a term is one.
_HARMLESS = re.compile(
    r"_ ?\{? ?\\(?:text\w*|math\w+) ?\{[^{}]*\}|(?<![)\]])\^ ?\{? ?(?:\*|\\star|\\ast)"
    r"|\\%(?= ?($|[-+=]|\\approx))"
)
_OPENS = re.compile(r"(\\left|\\[bB]igg?l?)? ?[(\[]")


def not_understood(text: str, reading: Reading, symbols: Sequence[Symbol]) -> str:
    """Returns the first thing in a formula whose meaning is only a guess; empty if none is."""
    return next(_guesses(text, reading, symbols), "")


def _guesses(text: str, reading: Reading, symbols: Sequence[Symbol]) -> Iterator[str]:
    for each in symbols:
        if each.kind == FOREIGN:
            yield f"{each.name} may not obey the laws of numbers ({each.source})"
        elif each.kind == STANDARD and each.evidence is Evidence.CONVENTION:
            yield f"nothing shows that {each.name} has its standard meaning"
        elif each.name == IDENTITY_LETTER and each.evidence is Evidence.CONVENTION:
            yield f"{each.name} may be an identity"
    for doubt in reading.doubts:
        if doubt.kind in _GUESSES and doubt.answer:
            yield f"it is a guess that {doubt.chosen}"
    for token in _TOKEN.findall(_HARMLESS.sub("", text)):
        if not _PLAIN_SIGNS.fullmatch(token):
            yield f"{token} has several meanings"
    yield from _of_the_tree(text, reading.tree)


def _of_the_tree(text: str, tree: Node) -> Iterator[str]:
    if not tree.ops <= _PLAIN_PARTS:
        yield "it is about other objects than numbers"
    if tree.letters and tree.ops <= _OF_A_GROUP and number(-1) in tree.walk():
        yield "products and inverses alone may be those of a group"
    if text.startswith("+"):
        yield "it may be part of a longer line"
    for node in tree.walk():
        is_a_root = node.name == "root" or (node.op == "pow" and node.args[1].op == "div")
        if (is_a_root or node.name == "log") and _is_not_positive(node.args[0]):
            yield "a root or a logarithm off the positive numbers has several values"
        if node.op == "pow" and node.args[0].op == "symbol" and node.args[1] == number(1):
            yield "a raised 1 may be a label"
        if node.op == "mul" and any(_is_a_differential(*pair) for pair in pairwise(node.args)):
            yield "d may make a differential"
        if node.name.startswith(r"\Delta ") and r"\Delta" in tree.letters:
            yield r"\Delta may be a factor, and no part of a name"
        if node.op in ("mul", "relation", "limit") and any(
            _is_enclosed(text, a) for a in node.args
        ):
            yield "a bracket that no sum needs may be notation of another kind"


def _is_a_differential(letter: Node, factor: Node) -> bool:
    """True for the dr of dr², which was read as a product."""
    base = factor.args[0] if factor.op == "pow" else factor
    return letter == symbol("d") and base.op == "symbol"


def _is_not_positive(node: Node) -> bool:
    return (node.op == "neg" and not node.letters) or constant("i") in node.walk()


def _is_enclosed(text: str, node: Node) -> bool:
    """True if it stands in brackets of its own, though it is a single term."""
    if not node.span or node.op in ("add", "neg", "at") or not _OPENS.match(text, node.span[0]):
        return False
    return not any(arg.span and arg.span[0] == node.span[0] for arg in node.args)
