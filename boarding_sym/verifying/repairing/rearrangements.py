"""Edits between the parts of a formula: signs, function names, brackets and order."""

import re
from collections.abc import Iterator
from itertools import combinations, pairwise

from boarding_sym.reading.tokens import Token, tokenize
from boarding_sym.verifying.repairing.sites import ATOMS, Edit, Site, Span

_FAMILIES = [
    family.split()
    for family in (
        r"\sin \cos \tan \cot \sec \csc",
        r"\sinh \cosh \tanh \coth \sech \csch",
        *(rf"\{name} \{name}h \arc{name}" for name in ("sin", "cos", "tan")),
        *(rf"\{name} \{name}h" for name in ("cot", "sec", "csc")),
        *(rf"\arc{name} \arc{name}h" for name in ("sin", "cos", "tan", "cot", "sec", "csc")),
        r"\arcsin \arccos \arctan \arccot",
        r"\arcsinh \arccosh \arctanh",
        r"\arsinh \arcosh \artanh",
        *(r"\erf \erfc", r"\min \max", r"\ln \exp", r"\sum \prod", r"\Gamma \psi"),
        *(r"\Si \Ci", r"\Re \Im", "J Y I K", r"\pm \mp", "< > \\le \\ge"),
        r"\iff \implies \impliedby",
    )
]
_NEEDS_OPERATORNAME = re.compile(r"\\(sech|csch|arc(cot|sec|csc)h?|arc?(sin|cos|tan)h|erfc?|Si|Ci)")
_BEFORE_A_SIDE = ("=", "<", ">", r"\le", r"\ge", r"\approx", ",", "&", r"\iff", r"\implies")
_RAISED_BRACES = re.compile(r"(?<![}^_\\])(\{)(?:[^{}]|\{[^{}]*\})+(\})(?=\s*\^)")
_CLOSER = r"(\\right\s*|\\[bB]igg?r?)?[)\]}]"
_OPENER = r"(\\left\s*|\\[bB]igg?l?)?[(\[]"


def token_edits(source: str, region: Span) -> Iterator[Edit]:
    tokens = [token for token in tokenize(source) if region[0] <= token.start < region[1]]
    signs = []
    for index, token in enumerate(tokens):
        if token.kind == "ATOM" and token.text in "+-":
            before = tokens[index - 1]
            leads = not index or before.kind in ("OPEN", "LBRACE") or before.text in _BEFORE_A_SIDE
            signs.append((token.start, token.end, "-" if token.text == "+" else "+" * (not leads)))
            yield from [Edit(1.9, ((token.start, token.end, r"\cdot"),))] * (not leads)
        elif token.kind == "ATOM":
            yield from _lookalikes(token)
    for braces in _RAISED_BRACES.finditer(source, *region):
        yield Edit(1, ((*braces.span(1), "("), (*braces.span(2), ")")))
    yield from (Edit(1, (sign,)) for sign in signs)
    yield from (Edit(1.55 if len(signs) < 5 else 2.1, pair) for pair in combinations(signs[:12], 2))


def _lookalikes(token: Token) -> Iterator[Edit]:
    costs = {other: 1.2 for family in _FAMILIES if token.text in family for other in family}
    costs |= {"<": {">": 1}, ">": {"<": 1}, r"\le": {r"\ge": 1}, r"\ge": {r"\le": 1}}.get(
        token.text, {}
    )
    costs |= {"!": {"": 1.2}, r"\cdot": {"/": 1.6}, "/": {r"\cdot": 1.6}}.get(token.text, {})
    for other, cost in costs.items():
        new = rf"\operatorname{{{other[1:]}}}" if _NEEDS_OPERATORNAME.fullmatch(other) else other
        if other != token.text:
            yield Edit(cost, ((token.start, token.end, new),))


def rearrangements(site: Site) -> Iterator[Edit]:
    node, parts = site.node, site.parts()
    if node.op in ("add", "mul", "neg", "div") and site.inside != site.text:
        yield Edit(1.4, ((site.start, site.end, site.inside),))
    if not parts:
        return
    if node.op == "add":
        yield from _all_signs(parts)
    if node.op == "mul":
        yield from _operators(parts)
    if node.op in ("add", "mul"):
        yield from _missing_brackets(parts)
        yield from _moved_brackets(parts)
    pair = parts[2:] if node.op == "integral" else parts
    if node.op == "add" and len(parts) == 2 and parts[1].node.op == "neg":
        pair = [parts[0], *parts[1].parts()]
    elif node.op not in ("div", "integral") and node.name != "binomial":
        return
    if len(pair) == 2:
        first, second = pair
        changes = first.replaced(0, second.text).changes + second.replaced(0, first.text).changes
        yield Edit(1.08 if node.op == "add" else 1.25, changes)


def _all_signs(terms: list[Site]) -> Iterator[Edit]:
    """A minus that was not carried through a sum, or through its tail."""
    changes = []
    for index, term in enumerate(terms):
        if term.text[0] == "-":
            changes.append((term.start, term.start + 1, "+" * bool(index)))
        elif not index:
            changes.append((term.start, term.start, "-"))
        elif term.text != "C" and (plus := term.source.rfind("+", 0, term.start)) >= 0:
            changes.append((plus, plus + 1, "-"))
    for first in range(len(changes) - 1):
        yield Edit(1.15 if not first else 1.5, tuple(changes[first:]))


def _operators(factors: list[Site]) -> Iterator[Edit]:
    for before, after in pairwise(factors):
        gap = (before.end, after.start)
        # A long sum or integral often starts a new row, where its sign gets lost.
        cost = 1.08 if after.node.bound else 1.4
        yield from (Edit(cost, ((*gap, f" {sign} "),)) for sign in "+-")
        yield Edit(1.9, ((*gap, "/"),))
        if before.node.op in ATOMS and not before.source[slice(*gap)].strip():
            script = f"^{after.text}" if len(after.text) == 1 else f"^{{{after.text}}}"
            yield Edit(1.3, ((before.end, after.end, script),))


def _missing_brackets(parts: list[Site]) -> Iterator[Edit]:
    for first, last in combinations(parts[:6], 2):
        inner = [first, *first.parts()]
        inner += inner[-1].parts() if first.node.op == "neg" else []
        for start in dict.fromkeys(site.start for site in inner):
            yield Edit(1.45, ((start, start, "("), (last.end, last.end, ")")))


def _moved_brackets(parts: list[Site]) -> Iterator[Edit]:
    """A bracket that closes too early or too late, or opens too early."""
    source, end = parts[0].source, parts[-1].end
    for first, second in pairwise(parts):
        if closer := re.search(_CLOSER + "$", source[: first.end]):
            yield Edit(1.45, ((*closer.span(), ""), (second.end, second.end, closer[0])))
    if closer := re.compile(rf"\s*({_CLOSER})").match(source, end):
        for part in parts[:-1]:
            yield Edit(1.45, ((part.end, part.end, closer[1]), (*closer.span(1), "")))
    if opener := re.search(_OPENER + r"\s*$", source[: parts[0].start]):
        yield Edit(1.6, ((*opener.span(), ""), (parts[1].start, parts[1].start, opener[0])))


def repeated(edit: Edit, places: dict[str, list[Span]], source: str) -> Iterator[Edit]:
    """The same edit wherever the same text stands, since a slip is often copied along."""
    start, end, new = edit.changes[0]
    twins = places.get(source[start:end], [])
    if len(edit.changes) == 1 and len(twins) > 1 and (start, end) == twins[0] and edit.cost < 1.2:
        yield Edit(
            edit.cost + 0.3 + 0.2 * len(twins) * source[start].isdigit(),
            tuple((*span, new) for span in twins),
        )
