"""Whether every symbol and operator of a formula is known to mean what it was read as."""

import re
from collections.abc import Iterator, Sequence

from boarding_sym.reading.formula import Reading
from boarding_sym.semantics.declarations import FOREIGN, STANDARD
from boarding_sym.semantics.names import ARITHMETIC, CALCULUS
from boarding_sym.semantics.symbols import Evidence, Symbol, always_applied

_TOKEN = re.compile(r"\\(?:text\w*|math\w+|operatorname) ?\{[^{}]*\}|\\[a-zA-Z]+|\\.|\S")
# Signs that have one meaning between numbers. Stars, bars, percent signs and words have several.
_PLAIN_SIGNS = re.compile(
    r"[\w+\-=<>/^{}()\[\]|.,!'&:;]|\\[,;:! \\{}|]|\\(?:mathrm|text\w*|operatorname) ?\{ ?[dei] ?\}"
    r"|\\(?:[dtc]?frac|sqrt|cdot|times|div|left|right|[bB]igg?[lr]?|[lg]eq?(?:slant)?|approx|q?quad"
    r"|displaystyle|limits|int|sum|prod|lim|to|infty|partial|[dt]?binom|prime|[lr]vert|[lr]floor"
    r"|(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|ln|log|max|min|[cl]?dots|begin|end|hbar|ell"
    r"|(?:var)?(?i:alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho"
    r"|sigma|tau|phi|chi|psi|omega)|d?dot|hat|tilde)"
)
_PLAIN_PARTS = ARITHMETIC | CALCULUS | {"relation", "cases", "and", "apply", "prime"}
# For these doubts the other reading is not one formula that could be tried.
_GUESSES = ("ellipsis", "base", "kronecker", "partial", "branch", "local")
_LABEL = re.compile(r"_ ?\{? ?\\(?:text\w*|math\w+) ?\{[^{}]*\}")


def not_understood(text: str, reading: Reading, symbols: Sequence[Symbol]) -> str:
    """Returns the first thing in a formula whose meaning is only a guess; empty if none is."""
    return next(_guesses(text, reading, symbols), "")


def _guesses(text: str, reading: Reading, symbols: Sequence[Symbol]) -> Iterator[str]:
    for each in symbols:
        if each.kind == FOREIGN:
            yield f"{each.name} may not obey the laws of numbers ({each.source})"
        elif each.kind == STANDARD and each.evidence is Evidence.CONVENTION:
            yield f"nothing shows that {each.name} has its standard meaning"
    yield from (f"{name} may be a function" for name in always_applied(text, reading))
    for doubt in reading.doubts:
        if doubt.kind in _GUESSES and doubt.answer:
            yield f"it is a guess that {doubt.chosen}"
    for token in _TOKEN.findall(_LABEL.sub("", text)):
        if not _PLAIN_SIGNS.fullmatch(token):
            yield f"{token} has several meanings"
    if not reading.tree.ops <= _PLAIN_PARTS:
        yield "it is about other objects than numbers"
