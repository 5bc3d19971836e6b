"""LaTeX as one line of ordinary mathematical text, for reading in a terminal."""

import re
import unicodedata
from itertools import pairwise

from boarding_sym.errors import InputError
from boarding_sym.reading.formula import read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, number

_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "approx": "≈", "define": "="}
_CONNECTIVES = {"iff": "  ⇔  ", "implies": "  ⇒  ", "or": " or "}
_ATOMS = ("number", "symbol", "constant", "call", "apply")


def plain_text(latex: str) -> str:
    r"""The formula without markup. What has no plain form here stays LaTeX.

    >>> plain_text(r"0 < \frac{4 - e^k x}{4(1-x)} \le \sqrt{\delta^*}")
    '0 < (4 - e^k x)/(4(1 - x)) ≤ √δ*'
    """
    try:
        return _write(read_formula(latex))
    except InputError:
        return latex


def _write(node: Node) -> str:
    args = node.args
    match node.op:
        case "symbol":
            return _letter(node.name)
        case "constant" if node.name in ("e", "i"):
            return node.name
        case "add":
            return " + ".join(_within(arg, "mul", "div", "pow", "neg") for arg in args).replace(
                " + -", " - "
            )
        case "neg":
            return "-" + _within(args[0], "mul", "div", "pow")
        case "mul":
            return _product([_within(arg, "pow") for arg in args])
        case "div":
            return f"{_within(args[0], 'mul', 'pow')}/{_within(args[1], 'pow')}"
        case "pow":
            base = _within(args[0])
            return f"{f'({base})' if base[0] == '√' else base}^{_within(args[1])}"
        case "call" if node.name == "root" and args[1] == number(2):
            return "√" + _within(args[0])
        case "call" if node.name == "log" and len(args) == 1:
            return f"ln({_write(args[0])})"
        case "call" | "apply" if not node.name.endswith("_") and node.name != "root":
            return f"{_letter(node.name)}({', '.join(map(_write, args))})"
        case "relation":
            return _write(args[0]) + _link(node)
        case "and":
            return _write(args[0]) + "".join(map(_continue, args, args[1:]))
        case "implies" if node.name == "if":
            return f"{_write(args[1])}  for {_write(args[0])}"
        case "iff" | "implies" | "or":
            return _CONNECTIVES[node.op].join(map(_write, args))
    return to_latex(node)


def _within(node: Node, *also_bare: str) -> str:
    return _write(node) if node.op in (*_ATOMS, *also_bare) else f"({_write(node)})"


def _product(factors: list[str]) -> str:
    text = factors[0]
    for before, factor in pairwise(factors):
        if factor[0].isdigit():
            text += "·"
        elif not before.isdigit():
            text += " "
        text += factor
    return text


def _link(relation: Node) -> str:
    return f" {_RELATIONS.get(relation.name, relation.name)} {_write(relation.args[1])}"


def _continue(before: Node, node: Node) -> str:
    is_chain = before.op == node.op == "relation" and before.args[1] == node.args[0]
    return _link(node) if is_chain else f" and {_write(node)}"


def _letter(name: str) -> str:
    name = re.sub(r"\\(hat|tilde)\{(.*?)\}", _accented, name)
    name = re.sub(r"\\([a-z]+)", _greek, name)
    return re.sub(r"[{}]", "", name).replace("^*", "*")


def _accented(match: re.Match[str]) -> str:
    return "{" + match[2] + "}" + {"hat": "\u0302", "tilde": "\u0303"}[match[1]]


def _greek(match: re.Match[str]) -> str:
    try:
        return unicodedata.lookup(f"GREEK SMALL LETTER {match[1].removeprefix('var').upper()}")
    except KeyError:
        return match[0]
