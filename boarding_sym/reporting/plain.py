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
_ACCENTS = {"hat": "\u0302", "tilde": "\u0303", "bar": "\u0304", "dot": "\u0307", "ddot": "\u0308"}
_ATOMS = ("number", "symbol", "constant", "call", "apply", "cases")


def plain_text(latex: str) -> str:
    r"""The formula without markup. What has no plain form here stays LaTeX.

    >>> plain_text(r"0 < \frac{4 - e^k x}{4(1-x)} \le \sqrt{\delta^*}")
    '0 < (4 - e^k x)/(4(1 - x)) ≤ √δ*'
    """
    try:
        return plain_tree(read_formula(latex))
    except InputError:
        return latex


def plain_tree(node: Node) -> str:
    args = node.args
    match node.op:
        case "symbol":
            return plain_name(node.name)
        case "constant" if node.name in ("e", "i"):
            return node.name
        case "constant":
            return {"pi": "π", "gamma": "γ", "infinity": "∞"}[node.name]
        case "call" if node.name == "lambertw":
            return f"W({plain_tree(args[0])})"
        case "call" if node.name == "abs":
            return f"|{plain_tree(args[0])}|"
        case "call" if node.name in ("max", "min"):
            return f"{node.name}({', '.join(map(plain_tree, _operands(node)))})"
        case "cases":
            return "{" + "; ".join(map(_case, args[::2], args[1::2])) + "}"
        case "antiderivative" | "integral":
            ends = f" from {' to '.join(map(plain_tree, args[2:]))}" if args[2:] else ""
            return f"∫ {_within(args[0], 'mul', 'div', 'pow')} d{plain_tree(args[1])}{ends}"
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
            return f"ln({plain_tree(args[0])})"
        case "call" | "apply" if not node.name.endswith("_") and node.name != "root":
            return f"{plain_name(node.name)}({', '.join(map(plain_tree, args))})"
        case "relation":
            return plain_tree(args[0]) + _link(node)
        case "and" if args:
            return _clause(args[0]) + "".join(map(_continue, args, args[1:]))
        case "implies" if node.name == "if":
            return f"{plain_tree(args[1])}  for {plain_tree(args[0])}"
        case "iff" | "implies" | "or":
            return _CONNECTIVES[node.op].join(map(plain_tree, args))
    return to_latex(node)


def _operands(node: Node) -> list[Node]:
    """The arguments of a maximum or a minimum, with those of any inner one."""
    inner = (_operands(a) if (a.op, a.name) == (node.op, node.name) else [a] for a in node.args)
    return [arg for args in inner for arg in args]


def _case(value: Node, condition: Node) -> str:
    when = f"if {plain_tree(condition)}" if condition.args else "otherwise"
    return f"{plain_tree(value)} {when}"


def _clause(node: Node) -> str:
    return f"({plain_tree(node)})" if node.op == "or" else plain_tree(node)


def _within(node: Node, *also_bare: str) -> str:
    return plain_tree(node) if node.op in (*_ATOMS, *also_bare) else f"({plain_tree(node)})"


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
    return f" {_RELATIONS.get(relation.name, relation.name)} {plain_tree(relation.args[1])}"


def _continue(before: Node, node: Node) -> str:
    is_chain = before.op == node.op == "relation" and before.args[1] == node.args[0]
    return _link(node) if is_chain else f" and {_clause(node)}"


def plain_name(name: str) -> str:
    r"""A name, or a short piece of LaTeX that serves as one.

    >>> plain_name(r"\frac{d^2 L}{d\delta^2}"), plain_name(r"\Phi_{\mathrm{min}}^*")
    ('d^2 L/dδ^2', 'Φ_min*')
    """
    name = re.sub(r"\\(?:mathrm|text|operatorname|left|right)(?![a-z])", "", name)
    name = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"\1/\2", name)
    name = re.sub(rf"\\({'|'.join(_ACCENTS)})\{{(.*?)\}}", _accented, name)
    name = re.sub(r"\\([A-Za-z]+)", _greek, name)
    return re.sub(r"[{}]", "", name).replace("^*", "*")


def _accented(match: re.Match[str]) -> str:
    return "{" + match[2] + "}" + _ACCENTS[match[1]]


def _greek(match: re.Match[str]) -> str:
    word = match[1].removeprefix("var")
    size = "CAPITAL" if word.istitle() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {word.upper().replace('MBD', 'MD')}")
    except KeyError:
        return {"partial": "∂", "ell": "ℓ", "hbar": "ħ"}.get(word, match[0])
