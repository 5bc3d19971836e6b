"""The slips of matrices, indices and unknown functions."""

import re
from collections.abc import Iterator
from itertools import combinations, pairwise

from boarding_sym.tree import Node, is_bold
from boarding_sym.verifying.kinds.names import is_capital
from boarding_sym.verifying.repairing.sites import Edit, Site, Span, joined, sites_of

_FACTORS = ("symbol", "apply", "transpose", "pow", "add", "prime", "derivative", "at", "operator")
_WHOLE_TERMS = ("apply", "expectation", "probability", "variance", "transpose", "derivative", "at")
_MARK = re.compile(r"\^\s*(\{\s*)?(\\top|\\intercal|T|\\math[a-z]{2}\s*\{?T\}?)(?(1)\s*\})")
_SWAPS = (
    (r"\\dot(?![a-z])", r"\ddot"),
    (r"\\ddot(?![a-z])", r"\dot"),
    (r"\\cup(?![a-z])", r"\cap"),
    (r"\\cap(?![a-z])", r"\cup"),
    (r"\\cdot(?![a-z])", r"\times"),
    (r"\\times(?![a-z])", r"\cdot"),
    (r"'", "''"),
    (r"'", ""),
)
_CONDITIONAL = re.compile(r"(\w)\((.+)(?:\\mid|\|)(.+)\)")
_SCRIPT = re.compile(r"_\s*(?:\{([^{}]*)\}|([a-z]))")


def object_edits(tree: Node, source: str, region: Span | None = None) -> Iterator[Edit]:
    start, end = region or (0, len(source))
    everywhere = sites_of(tree, source)
    sites = [site for site in everywhere if start <= site.start and site.end <= end]
    is_linear = "transpose" in tree.ops or "operator" in tree.ops or any(map(is_bold, tree.letters))
    is_linear |= any(name.isupper() for name in tree.letters)
    for pattern, new in _SWAPS:
        for match in re.compile(pattern).finditer(source, start, end):
            yield Edit(1.15, ((*match.span(), new),))
    yield from _index_edits(source, start, end)
    letters = sorted(tree.letters)[:8]
    for variable in (n.args[1] for n in tree.walk() if n.op == "derivative" and n.args[1].span):
        yield from (Edit(1.15, ((*variable.span, letter),)) for letter in letters if variable.span)
    terms = sorted({s.text for s in everywhere if s.node.op in _WHOLE_TERMS}, key=len)[:8]
    conditionals = (found for term in terms if (found := _CONDITIONAL.fullmatch(term)))
    marginals = [f"{c[1]}({c[k].strip()})" for c in conditionals for k in (2, 3)]
    terms += marginals
    for site in sites:
        if is_linear:
            yield from _matrix_edits(site, source)
        if site.node.op == "apply" and (bracket := site.text.find("(")) > 0:
            yield Edit(1.2, ((site.start + bracket, site.start + bracket, "'"),))
        if site.node.op in _WHOLE_TERMS:
            yield from (site.replaced(1.5, term) for term in terms if term != site.text)
        if site.is_term and site.parent.op in ("add", "neg", "relation", "div", "sum", "sum_over"):
            yield from (site.times(1.2, factor) for factor in ("2", r"\frac{1}{2}"))
            for factor in (*terms, *(_primed(term) for term in terms if "(" in term)):
                is_a_prior = factor in marginals and "given" in site.node.ops
                yield site.replaced(1.02 if is_a_prior else 1.6, f"{site.as_factor} {factor}")
        if site.node.op == "given" and len(parts := site.parts()) == 2:
            yield _exchange(1.1, *parts)


def _primed(application: str) -> str:
    return application.replace("(", "'(", 1)


def _exchange(cost: float, first: Site, second: Site) -> Edit:
    return Edit(
        cost, ((first.start, first.end, second.text), (second.start, second.end, first.text))
    )


def _matrix_edits(site: Site, source: str) -> Iterator[Edit]:
    node, parts = site.node, site.parts()
    if node.op == "mul" or (node.op, node.name) == ("operator", "cross"):
        movable = [part for part in parts if part.node.op in _FACTORS]
        neighbours = set(pairwise(range(len(movable))))
        for i, j in combinations(range(len(movable)), 2):
            yield _exchange(1.05 if (i, j) in neighbours else 1.3, movable[i], movable[j])
    if node.op == "transpose" and (marks := list(_MARK.finditer(source, site.start, site.end))):
        yield Edit(1.0, ((*marks[-1].span(), ""),))
        yield Edit(1.2, ((*marks[-1].span(), "^{-1}"),))
    is_bare = site.is_tight and site.parent.op != "transpose" and not site.is_base
    if is_bare and node.op not in ("number", "constant"):
        mark = found[0] if (found := _MARK.search(source)) else r"^\top"
        yield Edit(1.0, ((site.end, site.end, joined(mark, "")),))
        if not (is_bold(node.name) and not is_capital(node.name)):  # a vector has no inverse
            yield Edit(1.1, ((site.end, site.end, "^{-1}"),))


def _index_edits(source: str, start: int, end: int) -> Iterator[Edit]:
    scripts = [m for m in _SCRIPT.finditer(source) if "=" not in m[0] and "\\" not in m[0]]
    letters = sorted({letter for m in scripts for letter in m[0] if letter.isalpha()})
    for match in (m for m in scripts if start <= m.start() and m.end() <= end):
        text = match[1] or match[2] or ""
        others = {text[::-1]} if re.fullmatch(r"[a-z],?[a-z]", text) else set()
        for place in (k for k, character in enumerate(text) if character.isalpha()):
            others |= {text[:place] + letter + text[place + 1 :] for letter in letters}
        if re.fullmatch(r"[a-z]([+-][12])?", text.replace(" ", "")):
            others |= {text[0] + shift for shift in ("", "+1", "-1")}
        for other in sorted(others - {text}):
            yield Edit(1.1, ((*match.span(), f"_{other}" if len(other) == 1 else f"_{{{other}}}"),))
