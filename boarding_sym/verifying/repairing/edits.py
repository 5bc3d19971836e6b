"""Edits of one part of a formula: a symbol, an exponent, a factor or a term."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from boarding_sym.tree import Node, constant
from boarding_sym.verifying.repairing.rearrangements import rearrangements, token_edits
from boarding_sym.verifying.repairing.sites import ATOMS, Edit, Site, Span, joined, sites_of

CALCULUS = frozenset({"integral", "antiderivative", "derivative", "sum", "product", "limit", "at"})
_POWERED_NAME = re.compile(r"\\(operatorname\{\w+\}|(sin|cos|tan|cot|sec|csc)h?|ln|log)(?![a-z^])")
_DROPPED_NAMES = (r"\ln", r"\sin", r"\cos", r"\arcsin", r"\arctan")
_OPERAND_OF = ("add", "neg", "relation", "div", "integral", "antiderivative", "sum")


@dataclass(frozen=True)
class Vocabulary:
    """What the formula offers as a replacement: its letters, and its short compound parts."""

    letters: list[str]
    compounds: list[str]


def text_edits(
    tree: Node, source: str, region: Span | None = None, is_complex: bool = False
) -> Iterator[Edit]:
    """Every edit of the text, or of a region of it, that takes no evaluation to think of."""
    start, end = region or (0, len(source))
    sites = [site for site in sites_of(tree, source) if start <= site.start and site.end <= end]
    names = dict.fromkeys(node.name for node in tree.walk() if node.op == "symbol" and node.span)
    letters = [name for name in names if name != "C" and not name.startswith(r"\text")][:8]
    letters += [r"\pi"] * (constant("pi") in tree.walk()) + ["i"] * is_complex
    compounds = [
        s for s in sites if s.node.op in ("pow", "call", "add") and not s.node.ops & CALCULUS
    ]
    texts = dict.fromkeys(site.as_factor for site in compounds)
    vocabulary = Vocabulary(letters, sorted(texts, key=len)[:10])
    yield from token_edits(source, (start, end))
    for site in sites:
        yield from site_edits(site, vocabulary)
        yield from rearrangements(site)


def site_edits(site: Site, vocabulary: Vocabulary) -> Iterator[Edit]:
    if site.node.op in ATOMS:
        yield from _replacements(site, vocabulary)
    if (site.node.op == "call" or site.is_tight) and not site.is_base:
        yield from _exponents(site, vocabulary)
    if site.is_term or site.is_base:
        yield from _factors(site, vocabulary)
    if site.is_term and site.parent.op not in ("add", "neg", "relation"):
        yield from _terms(site, vocabulary)
    yield from _wrappers(site)
    yield from _removals(site)


def _replacements(site: Site, vocabulary: Vocabulary) -> Iterator[Edit]:
    def swapped(cost: float, new: str) -> Edit:
        return site.replaced(cost, new if site.inside == site.text else f"({new})", new)

    is_number = site.node.op == "number"
    yield from (swapped(1.5 if is_number else 1.15, letter) for letter in vocabulary.letters)
    if is_number and site.node.name.isdigit() and len(site.node.name) < 10:
        value, least = int(site.node.name), int(site.parent.op in ("mul", "div", "pow"))
        costs = dict.fromkeys(range(10), 1.15) if value < 10 and site.parent.op != "mul" else {}
        costs |= {value // 2: 1.1, value + 2: 1.1, value - 2: 1.1, 2 * value: 1.05}
        costs |= {value + 1: 1.0, value - 1: 1.0}
        yield from (swapped(cost, str(new)) for new, cost in costs.items() if new >= least)
    if site.node.op == "symbol":
        yield from (swapped(1.3, new) for new in "12")
        yield from (site.replaced(1.45, site.text + s, "@" + s, True) for s in ("+1", "-1"))
        yield from (swapped(1.75, part) for part in vocabulary.compounds)


def _exponents(site: Site, vocabulary: Vocabulary) -> Iterator[Edit]:
    name = _POWERED_NAME.match(site.text) if site.node.op == "call" else None
    costs = {"2": 1.15, "3": 1.4, "-1": 1.7} | dict.fromkeys(vocabulary.letters[:4], 1.6)
    for exponent, cost in costs.items():
        script = f"^{exponent}" if len(exponent) == 1 else f"^{{{exponent}}}"
        if name and exponent != "-1":
            new = name[0] + script + site.text[name.end() :]
        else:
            new = (site.text if site.is_tight else f"({site.text})") + script
        yield site.replaced(cost + 0.3 * (site.node.op == "number"), new, "@" + script)


def _factors(site: Site, vocabulary: Vocabulary) -> Iterator[Edit]:
    leads = site.parent.op == "add" and site.parent.args[0] is site.node
    if site.is_term and (leads or site.parent.op not in ("add", "neg")):
        cost = 1.05 + 0.4 * (site.node.op == "add") + 0.2 * (site.parent.op in ("call", "div"))
        yield site.replaced(cost, "-" + site.as_factor, "-@", is_sum=True)
    divisible = site.is_term and "div" not in (site.node.op, site.parent.op)
    for letter in vocabulary.letters:
        yield site.times(1.35 + 0.3 * site.is_base, letter)
        if divisible:
            yield site.replaced(1.7, rf"\frac{{{site.inside}}}{{{letter}}}", f"@/{letter}")
    for part in vocabulary.compounds if site.is_term and site.parent.op in _OPERAND_OF else ():
        new = part if site.text == "1" else f"{site.as_factor} {part}"
        yield site.replaced(1.85, new, rf"@ \cdot {part}")
        if divisible:
            yield site.replaced(2.2, rf"\frac{{{site.inside}}}{{{part}}}", rf"\frac@{{{part}}}")


def _terms(site: Site, vocabulary: Vocabulary) -> Iterator[Edit]:
    is_exponent = site.parent.op == "pow"
    for sign in "+-":
        if site.node.op != "number":
            yield site.replaced(1.45, f"{site.inside}{sign}1", f"@{sign}1", is_sum=True)
        for letter in vocabulary.letters[:5]:
            cost = 1.7 if is_exponent else 2.1
            yield site.replaced(cost, joined(site.inside + sign, letter), f"@{sign}{letter}", True)
            if sign == "-":
                yield site.replaced(cost, f"{letter}-{site.as_factor}", f"{letter}-@", True)


def _wrappers(site: Site) -> Iterator[Edit]:
    if site.node.op == "symbol" or (site.node.op in ("add", "mul") and site.is_tight):
        yield site.replaced(1.3, site.text + "!", "@!")
    if site.node.op != "neg":
        cost = 2.0 if site.node.op == "pow" or site.is_base else 1.6
        yield site.replaced(cost, rf"\sqrt{{{site.inside}}}", r"\sqrt@")
    if site.is_term and site.node.letters and site.parent.op in ("add", "relation"):
        operand = site.text if site.node.op in ("symbol", "div") else f"({site.inside})"
        for name in _DROPPED_NAMES:
            yield site.replaced(1.9, joined(name, operand), f"{name}(@)")
    if site.node.op not in ("number", "neg"):
        yield site.replaced(1.2 if site.parent.name == "log" else 1.9, f"|{site.inside}|", "|@|")
        yield site.replaced(2.3, rf"\frac{{1}}{{{site.inside}}}", "1/@")


def _bulk(site: Site) -> float:
    """The longer a part, the less likely that it was written by accident."""
    return min(0.3, 0.06 * max(0, sum(1 for _ in site.node.walk()) - 3))


def _removals(site: Site) -> Iterator[Edit]:
    node, parts = site.node, site.parts()
    if node.op in ("mul", "add") and parts:
        cost = 1.15 if node.op == "mul" else 1.4
        yield Edit(cost + _bulk(parts[0]), ((parts[0].start, parts[1].start, ""),))
        for before, part in pairwise(parts):
            yield Edit(cost + _bulk(part), ((before.end, part.end, ""),))
    elif node.op == "pow" and (span := node.args[1].span):
        exponent = re.escape(site.source[slice(*span)])
        scripts = re.compile(rf"\^\s*(\{{\s*)?{exponent}(?(1)\s*\}})")
        for match in scripts.finditer(site.source, site.start, site.end):
            if match.start() < span[0] < match.end():
                yield Edit(1.1, ((*match.span(), ""),))
        if parts:
            cost = 1.12 if site.parent.op == "pow" else 1.4  # e^{k^2} for (e^k)^2
            yield site.replaced(cost, joined(parts[1].as_factor, parts[0].text))
    elif node.op in ("div", "call") and (span := node.args[0].span):
        inner = Site(node.args[0], node, *span, site.source)
        cost = 1.3 if node.op == "div" or node.name == "root" else 1.8
        cost = 1.05 if node.op == "call" and inner.node.name == node.name else cost  # ln ln x
        yield site.replaced(cost, inner.text, is_sum=inner.as_factor != inner.text)
