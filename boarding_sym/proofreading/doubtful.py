"""Notation that a document may well mean in another way than the formula reader takes it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.formula import Reading
from boarding_sym.reading.special.evidence import is_guess
from boarding_sym.semantics.names import ARITHMETIC, CALCULUS, as_name, decimals
from boarding_sym.tree import Node, call, constant, is_plain, number, symbol

SOUND = 20  # links that hold, before a document's record counts for anything
REPEATS = 3  # different failures, before they are a habit
GUESSED = "a special function or a pattern was guessed, and another may be meant"

_OF_A_LINK = {
    r"\\(log|lg) ?(10|2) ?(\\left)?\(": "the number after the logarithm may be its base",
    r"\\(pm|mp)(?![a-z])": "the signs may pair in either order",
    r"([^\W_]|\)) ?(\*|\\ast) ?[a-z(]|^\d ?\* ?\d = \d$": "the star may be another operation",
    r"\[[A-Z]\S{0,5}\]_|\[[a-z]\^\w\]|^\[[^\]]*\] =|\[ ?\[": "the brackets may be an operator",
    r"\d ?(\\,)?\\text\{[a-z ]+\} ?[+-]": "its terms may have units",
    r"\\delta ?\(.*= \\delta ?\(": "delta may be Dirac's",
    r"^(\\left)?\(\\frac\{\w+\}\{\w\}(\\right)?\) =": "the bracket may be Jacobi's symbol",
    r"(?<![a-zA-Z\\^_])e ?(\\left)?\(": "e may be a function",
    r"\\sum.*\) ?\\cdots": "the product with dots may be empty for some terms",
    r"= (\\left)?\( ?\d+ ?(,.*\\sqrt.*)?(\\right)?\)$": "the brackets may make an ideal",
    r"\\di?f+\{.*?\}\{": "an undefined macro may take these groups as arguments",
    r"\) ?\([a-zA-Z](_\{?\w+\}?)?\)": "a bracket may be a function of the next",
    r"^[+_]|\( ?[\d.]+ ?\\?% ?\)$": "it may be part of a longer line",
    r"^\d+\^\{-1\} = \d+$": "the inverse may be that of a residue",
    r"^(?=.*\) ?\+ ?([A-Z]) =).*\+ ?\1 ?\)": "the sums may be cosets",
    r"\\int.*d\}? ?\\[mn]u\b": "the integral may be against a measure",
    r"(?<![a-zA-Z])D(\^\d)? ?(\\left)?\(|^[A-Z]\([a-z]{2}\) =": "the capital may be an operator",
}
_OF_A_CHAIN = {
    r"\\sqrt ?\[\w\] ?\{-1\}": "the chain may list the values of a root",
    r"=.*\\equiv.*=": "the chain may join equations, and not expressions",
    r"[\w)] ?\\?% ?[\w(]": "the percent sign may take a remainder",
}
_OF_GROUPS = frozenset({"relation", "mul", "pow", "neg", "symbol", "number"})
_USUAL_DIGITS = {"pi": "3.1", "e": "2.7", "gamma": "0.5"}
_TOKEN = re.compile(r"\\(?:left|right)\b|\\[a-zA-Z]+|[\d.]+|\S")
_OPENS = re.compile(r"\s*(\\left|\\[bB]igg?l?)?\(")
_COMMON = {*"+-=^_{}()/", r"\frac", r"\cdot", r"\sqrt", r"\left", r"\right", "\\", ","}
_GREEK = re.compile(
    r"\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma"
    r"|tau|phi|chi|psi|omega)",
    re.IGNORECASE,
)


def doubtful_notation(text: str, whole_chain: str, reading: Reading) -> str:
    """Why a failure may be the reader's and not the author's; empty if there is no such reason."""
    spelled = (
        reason
        for typed, spellings in ((text, _OF_A_LINK), (whole_chain, _OF_A_CHAIN))
        for pattern, reason in spellings.items()
        if re.search(pattern, typed)
    )
    doubts = (d for d in reading.doubts if d.kind != "unknown")  # a document gives the meaning
    guessed = (GUESSED for d in doubts if is_guess(d) or _is_unsure(d))
    tree = reading.tree
    reasons = (
        spelled,
        _of_a_head(reading),
        (f"{name} may be a function" for name in always_applied(text, reading)),
        _of_constants(text, tree),
        _of_algebra(tree),
        _of_marks(tree),
        guessed,
    )
    return next(chain(*reasons), "")


def _is_unsure(doubt: Doubt) -> bool:
    """In a document B_0 is Brownian motion as often as a Bernoulli number, and dots hide a lot."""
    is_latin = doubt.kind == "standard" and doubt.answer and doubt.name.isalpha()
    return is_latin or doubt.kind in ("ellipsis", "base", "kronecker", "partial")


def _of_a_head(reading: Reading) -> Iterator[str]:
    """A special function that stands alone on the left may be the author's own, and defined."""
    left, right = reading.tree.args
    head = left.args[0] if left.op == "derivative" else left
    is_named = any(
        doubt.kind in ("standard", "special") and doubt.answer for doubt in reading.doubts
    )
    is_plain_call = head.op == "call" and all(arg.op == "symbol" for arg in head.args)
    if is_named and is_plain_call and right.ops <= ARITHMETIC - {"call"}:
        yield "a function's letter may name something else"


def _neighbouring_factors(nodes: list[Node]) -> list[tuple[Node, Node]]:
    return [pair for node in nodes if node.op == "mul" for pair in pairwise(node.args)]


def always_applied(text: str, reading: Reading) -> Iterator[str]:
    """Each letter that only ever stands before brackets, or before one that no factor needs."""
    nodes = list(reading.tree.walk())
    pairs = [
        (a, b) for a, b in _neighbouring_factors(nodes) if a.span and _OPENS.match(text, a.span[1])
    ]
    for name in (d.name for d in reading.doubts if d.kind == "function" and not d.answer):
        brackets = [after for letter, after in pairs if letter.name == name]
        is_always = len(brackets) == sum(node == symbol(name) for node in nodes)
        is_needless = any(each.op == "symbol" or each == number(0) for each in brackets)
        if (is_always and len(set(brackets)) > 1) or is_needless:
            yield name


def has_bare_i(tree: Node) -> bool:
    """Whether i was read as the imaginary unit, with no function or power of e to bear that out."""
    constants = {node.name for node in tree.walk() if node.op == "constant"}
    return constants & {"i", "e"} == {"i"} and tree.ops.isdisjoint(CALCULUS | {"call"})


def _of_constants(text: str, tree: Node) -> Iterator[str]:
    nodes, (left, right) = list(tree.walk()), tree.args
    is_analysis = tree.ops & (CALCULUS | {"call"})
    exponents = [node.args[1] for node in nodes if node.op == "pow" and node.args[0].name == "e"]
    is_exponential = is_analysis or decimals(tree) or any(e.letters for e in exponents)
    if call("abs", constant("e")) in nodes or (constant("e") in nodes and not is_exponential):
        yield "e may not be Euler's number"
    if has_bare_i(tree):
        yield "i may be an index"
    if constant("gamma") in nodes and not (tree.ops & CALCULUS or _takes_logarithms(tree)):
        yield r"\gamma may not be Euler's constant"
    for side, other in ((left, right), (right, left)):
        is_usual = other.name.startswith(_USUAL_DIGITS.get(side.name, "?"))
        is_worked_out = other.ops & (CALCULUS | {"call", "div"}) and other.name != "percent"
        if side.op == "constant" and not is_usual and not is_worked_out:
            yield "a constant's letter may name something else"
    if re.search(r"\\pi ?\( ?\w ?\)", text):
        yield r"\pi may be a function"
    roots = (n.args[0] for n in nodes if n.op == "pow" and n.args[1].ops <= {"div", "number"})
    if constant("i") in nodes and any(base.op == "neg" for base in roots):
        yield "the root may be on another branch"


def _takes_logarithms(tree: Node) -> bool:
    return any(node.name == "log" for node in tree.walk())


def _of_algebra(tree: Node) -> Iterator[str]:
    nodes = list(tree.walk())
    if not is_plain(tree):
        return
    if tree.letters and tree.ops <= _OF_GROUPS and number(-1) in nodes:
        yield "products and inverses alone may be those of a group"
    pairs = _neighbouring_factors(nodes)
    capitals = {(a.name, b.name) for a, b in pairs if a.name.isupper() and b.name.isupper()}
    if any(a != b and (b, a) in capitals for a, b in capitals):
        yield "the capitals may be matrices or operators"
    if sum("I" in side.letters for side in tree.args) == 1 and any(b.name == "I" for _, b in pairs):
        yield "I may be an identity"
    parts = {node.name for node in nodes if node.op == "call" and node.letters}
    is_barred = any(rf"\bar{{{name}}}" in tree.letters for name in tree.letters)
    if parts & {"re", "im", "arg"} or ("abs" in parts and is_barred):
        yield "a letter may be complex, or name a part of another, as in z = x + iy"


def _of_marks(tree: Node) -> Iterator[str]:
    for node in tree.walk():
        is_raised = node.op == "pow" and (node.args[0].op == "derivative" or as_name(node.args[0]))
        if is_raised and node.args[1] in (number(0), constant("i")):
            yield "the superscripts may be labels"
        if node.op == "probability" and node.args[0].op in ("number", "mul", "pow"):
            yield "the event is a set that was not understood"


def _signs_of(text: str) -> set[str]:
    """Operators, and names before a bracket. Letters alone only tell which derivation it is."""
    tokens = [token for token in _TOKEN.findall(text) if token not in (r"\left", r"\right")]
    operators = {t for t in tokens if not (_is_letter(t) or t[0].isdigit() or t in _COMMON)}
    return operators | {a + b for a, b in pairwise(tokens) if _is_letter(a) and b in "(["}


class Habits:
    """A sign with which an otherwise sound document mostly fails has another meaning there."""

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
