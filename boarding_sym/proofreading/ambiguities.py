"""Notation that a document may well mean in another way than the formula reader takes it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

from boarding_sym.documents.chains import Clause
from boarding_sym.proofreading.question import Offer
from boarding_sym.proofreading.shapes import (
    CALCULUS,
    decimals,
    is_printed_decimal,
    unknowns,
)
from boarding_sym.proofreading.spellings import doubtful_spellings
from boarding_sym.proofreading.subject import Subject
from boarding_sym.proofreading.substitutions import mismatch
from boarding_sym.reading.formula import Reading
from boarding_sym.tree import Node, call, constant, number

_E, _I = constant("e"), constant("i")
_OF_GROUPS = frozenset({"relation", "implies", "iff", "mul", "pow", "neg", "symbol", "number"})
_OF_RINGS = _OF_GROUPS | {"add", "div", "apply", "prime", "product", "and", "or"}


def ambiguity(text: str, reading: Reading, subject: Subject, whole_chain: str) -> str:
    """Why a failure may be the reader's and not the author's; empty if there is no such reason."""
    tree = reading.tree
    reasons = chain(
        _of_doubts(f"{text} {whole_chain}", reading),
        doubtful_spellings(text, whole_chain),
        _of_letters(text, tree),
        _of_conventions(text, tree),
        _of_subject(text, tree, subject),
        (reason for node in tree.walk() for reason in _of_node(node, text)),
    )
    return next(reasons, "")


def settled_in_words(clause: Clause, offer: Offer) -> str:
    """A condition or a change of unit that only the words around a link give."""
    wording, nodes = offer.wording, [node for node in offer.tree.walk() if node.letters]
    before = clause.premise.unit if clause.premise and clause.joiner == "continues" else ""
    if before and clause.unit not in ("", before) and len(clause.links) == 1:
        return f"it may convert to '{clause.unit}'"
    if wording.operator:
        return f"its left side may begin in the text, before the '{wording.operator}'"
    if wording.sign and any(node.name == "abs" for node in nodes):
        return f"the text says '{wording.sign}', which may settle the absolute values"
    waves = (n for n in nodes if n.name in ("sin", "cos") and constant("pi") in n.walk())
    signs = (n for n in nodes if n.op == "pow" and n.args[0].op == "neg")
    if wording.parity and any(chain(waves, signs)):
        return f"the text says '{wording.parity}', which may settle the signs"
    return ""


def _of_doubts(text: str, reading: Reading) -> Iterator[str]:
    for doubt in reading.doubts:
        if doubt.kind == "standard" and doubt.answer and doubt.name not in (r"\Gamma", r"\zeta"):
            yield f"{doubt.name} may be the author's own function"
        is_product = doubt.kind == "function" and not doubt.answer
        if is_product and _may_be_applied(doubt.name, text, reading.tree):
            yield f"{doubt.name} may be a function or an operator"


def _of_letters(text: str, tree: Node) -> Iterator[str]:
    nodes, is_analysis = list(tree.walk()), tree.ops & (CALCULUS | {"call"})
    if "d" in tree.letters and re.search(r"\\mathrm\{d\}|\\frac\{ ?d|\\[,; ] ?d ?[a-zA-Z\\]", text):
        yield "d may be a differential"
    left, right = tree.args
    is_idempotent = left.op == "pow" and left.args[0] == right and not right.args
    is_named = left.op == "constant" and not (tree.name == "approx" and _is_usual(left, right))
    is_christened = right.op == "constant" and left.ops <= {"mul", "number"}
    is_primed = any(node.op == "prime" and node.args[0].op == "constant" for node in nodes)
    if is_idempotent:
        yield "the letter may name a projection"
    if is_named or is_primed or is_christened:
        yield "a constant's letter may name a variable here"
    is_transcendental = tree.ops & CALCULUS or any(node.name == "log" for node in nodes)
    if constant("gamma") in nodes and not is_transcendental:
        yield r"\gamma may not be Euler's constant"
    if _E in nodes and not is_analysis and _has_bare_e(tree):
        yield "e may not be Euler's number"
    if _I in nodes and any(node.name == "log" for node in nodes):
        yield "the logarithm may be on another branch"
    absorbing = r"C|[Cc]_\d" if tree.op == "implies" else r"C(_\d)?"
    if "antiderivative" not in tree.ops and any(re.fullmatch(absorbing, n) for n in tree.letters):
        yield "a constant of integration may absorb the difference"
    is_mixed = {"antiderivative", "integral"} <= tree.ops
    if is_mixed or ("antiderivative" in left.ops and not _variables(left) & right.letters):
        yield "the integral may have limits that are not written"
    is_word = number(-1) in nodes or "number" not in tree.ops
    if tree.letters and not tree.ops - _OF_GROUPS and is_word:
        yield "products and inverses alone may be those of a group"
    if len(tree.letters) > 1 and tree.letters <= {*"LMT"}:
        yield "the letters may be dimensions"
    if tree.op == "implies" and any(node.name in ("sin", "cos", "tan") for node in left.walk()):
        yield "the angle may be confined to one period"


def _of_conventions(text: str, tree: Node) -> Iterator[str]:
    """Notation whose fine print authors do not share."""
    if "plusminus" in tree.ops and tree.letters:
        yield "the signs may pair in either order"
    if "sum" in tree.ops and "product" in tree.ops and "dots" in text:
        yield "the first terms may hold an empty product"
    roots = (node for node in tree.walk() if node.op == "pow" and not node.args[1].letters)
    bases = (base for base, power in (root.args for root in roots) if "div" in power.ops)
    if _I in tree.walk() and any(base.op == "neg" or _I in base.walk() for base in bases):
        yield "the root may be on another branch"
    if any(node.name in ("re", "im", "arg") for node in tree.walk()) and mismatch(tree, ()):
        yield "one letter may name a part of another, as in z = x + iy"
    if label := min(_labels(tree), default=""):
        yield f"the superscript {label} may be a label or a transpose"
    if unknowns(tree) & tree.letters:
        yield "a function's name may also stand for its value"


def _labels(tree: Node) -> set[str]:
    """Letters that stand nowhere but alone above another, like the T of A^T or the y of P_k^y."""
    powers = (node.args for node in tree.walk() if node.op == "pow")
    raised = Counter(
        top.name
        for base, top in powers
        if top.op == "symbol" and base.letters
        if top.name in "TH" or (base.op == "symbol" and "_" in base.name and top.name not in "mn")
    )
    everywhere = Counter(node.name for node in tree.walk() if node.op == "symbol")
    return {letter for letter in raised if raised[letter] == everywhere[letter]}


def _variables(tree: Node) -> set[str]:
    return {node.args[1].name for node in tree.walk() if node.op == "antiderivative"}


def _of_subject(text: str, tree: Node, subject: Subject) -> Iterator[str]:
    if subject.has_operations and re.search(r"\*|\\ast", text):
        yield "the star may be the author's own operation"
    is_analysis = tree.ops & (CALCULUS | {"call"}) or (tree.letters and "div" in tree.ops)
    if subject.is_abstract_algebra and not is_analysis:
        yield "in this subject letters and sums need not be ordinary numbers"
    if subject.has_residues and tree.ops <= _OF_RINGS and not decimals(tree):
        yield "in this document numbers may be residues"
    if subject.has_propositions and tree.ops <= _OF_RINGS and not tree.letters:
        yield "in a text on logic it may be an example of a false statement"
    capitals = {letter for letter in tree.letters if letter.lstrip("\\")[0].isupper()}
    if len(capitals) > 1 and _may_not_commute(tree, subject):
        yield "the capitals may be matrices or operators"
    numerals = "".join(node.name for node in tree.walk() if node.op == "number")
    is_binary = set(numerals) <= {*"01"} or any(_is_bit_string(node) for node in tree.walk())
    if subject.is_digital_logic and is_binary and not tree.ops & (CALCULUS | {"div"}):
        yield "in this subject the digits may be bits, and the signs those of logic"
    if not subject.has_complex_numbers and any(n.name == "conjugate" for n in tree.walk()):
        yield "the bar may be a mean or a complement"
    if _I in tree.walk() and not subject.has_complex_numbers:
        yield "i may be an index"
    if subject.has_complex_numbers and any(n.name == "abs" and n.letters for n in tree.walk()):
        yield "the bars may hold a complex number"


def _may_not_commute(tree: Node, subject: Subject) -> bool:
    """Nobody divides by a matrix, and nobody writes both AB and BA for numbers."""
    if any(node.op == "div" and node.args[1].letters for node in tree.walk()):
        return False
    products = (node.args for node in tree.walk() if node.op == "mul")
    pairs = {pair for factors in products for pair in pairwise(factors)}
    is_ordered = any(a != b and (b, a) in pairs for a, b in pairs)
    return subject.has_matrices or is_ordered


def _is_bit_string(node: Node) -> bool:
    return node.op == "number" and bool(re.fullmatch(r"0[01]+|1[01]*1[01]+|1\.[01]*1", node.name))


def _of_node(node: Node, text: str) -> Iterator[str]:
    if node.op == "at" and node.args[0].op == "derivative" and node.args[2].op == "symbol":
        yield "the bar may name what is held constant"
    is_constant = node.op == "derivative" and node.args[1].name not in node.args[0].letters
    if is_constant and not unknowns(node):
        yield f"another letter may depend on {node.args[1].name}"
    if node.op == "derivative" and call("factorial", node.args[1]) in node.args[0].walk():
        yield "a factorial that is differentiated may be Stirling's"
    if node.op == "antiderivative" and node.args[1].name in (r"\mu", r"\nu", "P"):
        yield f"{node.args[1].name} may be a measure"
    if node.name == "abs" and node.args[0].op == "symbol" and node.args[0].name[0].isupper():
        yield "the bars may give a size or a determinant"
    if node == call("abs", _E):
        yield "e may be the electron's charge"
    if node.op == "integral" and node.args[0].op == "integral":
        yield "the limits may belong to the variables in another order"
    if node.op == "add" and any(map(_ends_in_an_operator, node.args[:-1])):
        yield "the sum or product may reach further"
    if node.op == "mul" and any(_is_bracketed_letter(factor, text) for factor in node.args[1:]):
        yield "a letter in brackets may be an argument"


def _ends_in_an_operator(term: Node) -> bool:
    is_scaled_sum = term.op == "mul" and term.args[-1].op == "sum"
    is_bare = is_scaled_sum and term.args[-1].args[0].op in ("add", "symbol")
    return is_bare or term.op in ("sum", "product")


def _may_be_applied(letter: str, text: str, tree: Node) -> bool:
    """Whether a letter always stands before a bracket, and looks more like a function's name."""
    follows = re.findall(rf"(?<![\\a-z]){re.escape(letter)} ?(\\left|\\[bB]ig|[(\[]|)", text)
    is_one_sided = sum(letter in side.letters for side in tree.args) == 1
    is_dirac = letter == r"\delta" and "div" not in tree.ops
    is_dirac &= all(side.op == "mul" for side in tree.args)
    return all(follows) and (is_one_sided or is_dirac or letter.lstrip("\\")[0].isupper())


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
