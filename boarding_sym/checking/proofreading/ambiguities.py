"""Notation that a document may well mean in another way than the formula reader takes it."""

import re

from boarding_sym.checking.proofreading.prose import Subject
from boarding_sym.checking.proofreading.shapes import CALCULUS, is_printed_decimal, unknowns
from boarding_sym.reading.formula import Reading
from boarding_sym.tree import Node, constant

OWN_FUNCTION = "may be the author's own function"
_E, _I = constant("e"), constant("i")
_SPELLINGS = (
    (r"\\\}[_^].*[_^]", "the braces may hold a sequence"),
    (r"^\[[^\]]*\] =", "the brackets may name a class or a dimension"),
    (r"\\(sin|cos|tan) ?\\(alpha|theta|(var)?phi|psi) [a-su-w]", "the angle may end sooner"),
    (r"[A-Z)] ?\^\{?T\b", "T may transpose a matrix"),
    (r"\\math(cal|scr|frak|bb)", "an ornate letter may be an operator"),
    (r"[a-z)] ?(\*|\\ast) ?[a-z(]", "the star may be no product"),
)


def ambiguity(text: str, reading: Reading, subject: Subject) -> str:
    """Why a failure may be the reader's and not the author's; empty if there is no such reason."""
    tree = reading.tree
    nodes = list(tree.walk())
    for doubt in reading.doubts:
        letter = doubt.key.removeprefix("standard:")
        if letter not in (r"\Gamma", r"\zeta") and "standard function" in doubt.chosen:
            return f"{letter} {OWN_FUNCTION}"
        letter = doubt.key.removeprefix("function:")
        if "multiplies" in doubt.chosen and _may_be_applied(letter, text, tree):
            return f"{letter} may be a function or an operator"
    if "d" in tree.letters and re.search(r"\\mathrm\{d\}|\\frac\{ ?d", text):
        return "d may be a differential"
    for pattern, doubt_raised in _SPELLINGS:
        if re.search(pattern, text):
            return doubt_raised
    if any(
        _is_bracketed_letter(factor, text) for n in nodes if n.op == "mul" for factor in n.args[1:]
    ):
        return "a letter in brackets may be an argument"
    if any(side.op == "constant" and side.name != "infinity" for side in tree.args):
        is_approximation = tree.name == "approx" and is_printed_decimal(tree.args[1])
        if tree.args[0].op == "constant" and not (is_approximation and _is_usual(*tree.args)):
            return "a constant's letter may name a variable here"
    if subject.is_abstract_algebra and not tree.ops & (CALCULUS | {"div", "call"}):
        return "in this subject letters and sums need not be ordinary numbers"
    if _I in nodes and not subject.has_complex_numbers:
        return "i may be an index"
    if subject.has_complex_numbers and any(node.name == "abs" and node.letters for node in nodes):
        return "the bars may hold a complex number"
    if tree.op == "implies" and any(
        node.name in ("sin", "cos", "tan") for node in tree.args[0].walk()
    ):
        return "the angle may be confined to one period"
    if _I in nodes and any(node.name == "log" for node in nodes):
        return "the logarithm may be on another branch"
    if constant("gamma") in nodes and not tree.ops & (CALCULUS | {"call"}):
        return r"\gamma may not be Euler's constant"
    if "antiderivative" not in tree.ops and any(re.fullmatch(r"C(_\d)?", n) for n in tree.letters):
        return "a constant of integration may absorb the difference"
    if _E in nodes and not tree.ops & (CALCULUS | {"call"}) and _has_bare_e(tree):
        return "e may not be Euler's number"
    return next(filter(None, map(_of_node, nodes)), "")


def _may_be_applied(letter: str, text: str, tree: Node) -> bool:
    """Whether a letter always stands before a bracket, and looks more like a function's name."""
    follows = re.findall(rf"(?<![\\a-z]){re.escape(letter)} ?(\\left|\\[bB]ig|[(\[]|)", text)
    is_one_sided = sum(letter in side.letters for side in tree.args) == 1
    return all(follows) and (is_one_sided or letter.lstrip("\\")[0].isupper())


def _is_bracketed_letter(factor: Node, text: str) -> bool:
    if factor.op != "symbol" or factor.span is None:
        return False
    start, end = factor.span
    around = re.sub(
        r"\\(left|right)|\s", "", f"{text[max(0, start - 8) : start]}|{text[end : end + 8]}"
    )
    return "(|)" in around or text[start:end].endswith(")")


def _is_usual(letter: Node, decimal: Node) -> bool:
    return decimal.name.startswith({"pi": "3.1", "e": "2.7", "gamma": "0.5"}.get(letter.name, "i"))


def _has_bare_e(tree: Node) -> bool:
    is_numerical = any(map(is_printed_decimal, tree.args))
    exponents = [n.args[1] for n in tree.walk() if n.op == "pow" and n.args[0] == _E]
    return not is_numerical and not any(exponent.letters for exponent in exponents)


def _of_node(node: Node) -> str:
    if node.op == "at" and node.args[0].op == "derivative" and node.args[2].op == "symbol":
        return "the bar may name what is held constant"
    if (
        node.op == "derivative"
        and node.args[1].name not in node.args[0].letters
        and not unknowns(node)
    ):
        return f"another letter may depend on {node.args[1].name}"
    if node.op == "integral" and node.args[0].op == "integral":
        return "the limits may belong to the variables in another order"
    if node.op == "add" and any(term.op == "sum" for term in node.args[:-1]):
        return "the sum may reach further"
    return ""
