"""The values of a counterexample, which a finding gives as text, as trees again."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import Notation, ReadError, read_formula
from boarding_sym.tree import Node, constant, number, symbol

MAX_DENOMINATOR = 10**6
ROUNDED_DIGITS = 11  # a value with more may have been rounded
_PI = Fraction("3.14159265358979323846264338327950288")
_REAL = r"-?\d+(?:\.\d+)?(?:e[-+]?\d{1,4})?|-?\d+/[1-9]\d*"


@dataclass
class Instance:
    """A counterexample, or a sample point."""

    letters: dict[str, Node] = field(default_factory=dict)
    entries: dict[Node, Node] = field(default_factory=dict)  # of arrays
    functions: dict[Node, Node] = field(default_factory=dict)  # from f(s) to its body
    random: tuple[str, ...] = ()
    law: dict[Node, Node] = field(default_factory=dict)  # from a tuple of outcomes to its chance


def read_instance(point: dict[str, str], trees: list[Node]) -> Instance:
    """What the point says of the names in the trees. Raises Unsupported."""
    instance = Instance()
    letters = frozenset().union(*(tree.letters for tree in trees))
    applied = {node.name for tree in trees for node in tree.walk() if node.op == "apply"}
    for key, text in point.items():
        name, arguments = _head(key)
        if key in letters:
            instance.letters[key] = read_value(text)
        elif name.endswith("_") and name in applied:
            instance.entries[Node("apply", tuple(map(read_value, arguments)), name)] = read_value(
                text
            )
        elif name in applied:
            notation = Notation(variables=frozenset(arguments))
            try:
                body = read_formula(text, notation)
            except ReadError:
                raise Unsupported("a function of the counterexample cannot be restated") from None
            instance.functions[Node("apply", tuple(map(symbol, arguments)), name)] = body
        elif name == "p" and text.startswith("{"):
            instance.random = tuple(arguments)
            for outcomes, _, chance in (cell.partition(": ") for cell in text[1:-1].split("; ")):
                values = tuple(map(read_value, outcomes.split(", ")))
                instance.law[Node("tuple", values)] = read_value(chance)
    return instance


def _head(key: str) -> tuple[str, list[str]]:
    """f(s_1, s_2) or x_{1,2} as a name and its arguments."""
    if match := re.fullmatch(r"(.+?)\((.*)\)|(.+_)\{([-\d,]+)\}", key):
        return match[1] or match[3], re.split(", ?", match[2] or match[4] or "")
    return key, []


def read_value(text: str) -> Node:
    """A real or complex number, or a matrix of them. Raises Unsupported for anything else."""
    if text.startswith("["):
        rows = [row.split(", ") for row in text[1:-1].split("; ")]
        cells = tuple(read_value(cell) for row in rows for cell in row)
        return Node("matrix", cells, str(len(rows[0]))) if len(cells) > 1 else cells[0]
    if text.removeprefix("-") == "Infinity":
        return Node("neg", (constant("infinity"),)) if text[0] == "-" else constant("infinity")
    if match := re.fullmatch(rf"({_REAL}) ([-+]) ({_REAL})i", text):
        imaginary = Node("mul", (read_value(match[3]), constant("i")))
        signed = imaginary if match[2] == "+" else Node("neg", (imaginary,))
        return Node("add", (read_value(match[1]), signed))
    if not re.fullmatch(_REAL, text):
        raise Unsupported("a value of the counterexample is not a number or a matrix")
    return _real(text)


def _real(text: str) -> Node:
    """A long decimal stands for the simple fraction or multiple of pi that rounds to it."""
    exact = Fraction(text)
    digits = len(text.partition("e")[0].strip("-").replace(".", "").lstrip("0"))
    if digits > ROUNDED_DIGITS and "." in text:
        for unit, multiple in ((None, exact), (constant("pi"), exact / _PI)):
            simple = multiple.limit_denominator(min(MAX_DENOMINATOR, 10 ** (digits // 4)))
            if abs(simple - multiple) * 10 ** (digits - 1) <= abs(multiple):
                return Node("mul", (number(simple), unit)) if unit else number(simple)
    if exact.denominator == 1 or "/" in text or "e" in text:
        return number(exact)
    decimal = Node("number", name=text.removeprefix("-"))
    return Node("neg", (decimal,)) if exact < 0 else decimal
