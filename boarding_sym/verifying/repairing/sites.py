"""The parts of a formula's text, and edits that replace them without upsetting the rest."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from boarding_sym.reading.formula import Notation, read_formula
from boarding_sym.reading.items import ReadError
from boarding_sym.reading.tokens import tokenize
from boarding_sym.tree import BINDERS, STATEMENTS, Node

Span = tuple[int, int]

ITSELF = r"\varrho"  # the @ of a sketch, as a letter
ATOMS = ("symbol", "number", "constant")
_TAKES_ARGUMENTS = re.compile(r"\{?\\([dtc]?(frac|binom)|sqrt)")
_OPENS = re.compile(r"(^|[{(\[,=+<>]|\\[lg]eq?|\\(iff|implies|approx|\w+arrow))$")
_CLOSES = re.compile(r"$|[})\],=+\-&<>]|\\(right|big|[lg]eq?\b)")


@dataclass(frozen=True)
class Edit:
    """A lower cost is a likelier slip.

    The ``sketch`` is what replaces the part at the first change, with @ for that part itself.
    Trying a sketch is far quicker than reading the whole edited formula.
    """

    cost: float
    changes: tuple[tuple[int, int, str], ...]
    sketch: str = ""

    @property
    def start(self) -> int:
        return self.changes[0][0]

    def applied_to(self, text: str) -> str:
        for start, end, new in sorted(self.changes, reverse=True):
            text = joined(joined(text[:start], new), text[end:])
        return text


def joined(first: str, second: str) -> str:
    """Two texts, with a space if a letter would run into a command."""
    glued = second[:1].isalpha() and re.search(r"\\[a-zA-Z]+$", first)
    return first + " " * bool(glued) + second


@dataclass(frozen=True)
class Site:
    """A part of the formula, and what surrounds it."""

    node: Node
    parent: Node
    start: int
    end: int
    source: str

    @cached_property
    def text(self) -> str:
        return self.source[self.start : self.end]

    @cached_property
    def before(self) -> str:
        return self.source[: self.start].rstrip()[-12:]

    @cached_property
    def inside(self) -> str:
        """The text without the brackets round it, if there are any."""
        if self.text[-1] not in ")]":
            return self.text
        try:
            tokens, depth = tokenize(self.text), 0
        except ReadError:  # the text of a composition is no part by itself
            return self.text
        for token in tokens[:-1]:
            depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
            if depth == 0:
                return self.text
        return self.text[tokens[0].end : tokens[-1].start].strip()

    @cached_property
    def is_bare_argument(self) -> bool:
        """One token that is the whole argument of a script or a command, as in x^2."""
        if self.text[0] == "{" or self.before.endswith(("{", "[")):
            return False
        command = self.parent.span and _TAKES_ARGUMENTS.match(self.source, self.parent.span[0])
        is_operand = self.parent.op in ("div", "call") and self.parent.name != "factorial"
        follows_slash = "/" in self.before[-1:] + self.source[self.end :].lstrip()[:1]
        return self.before.endswith(("^", "_")) or bool(
            command and is_operand and not follows_slash
        )

    @cached_property
    def is_delimited(self) -> bool:
        """Whether a sum could stand here without further brackets."""
        closed = _CLOSES.match(self.source[self.end :].lstrip())
        return self.is_bare_argument or bool(closed and _OPENS.search(self.before))

    @property
    def is_grouped(self) -> bool:
        """Whether it fills a pair of braces, as a numerator or a radicand does."""
        is_between = self.before.endswith("{") and self.source[self.end :].lstrip()[:1] == "}"
        return is_between or (self.text[0] + self.text[-1] == "{}" and self.parent.op == "div")

    @property
    def is_tight(self) -> bool:
        return self.node.op in ATOMS or self.text[-1] in ")]|"

    @property
    def is_base(self) -> bool:
        return self.parent.op == "pow" and self.parent.args[0] is self.node

    @property
    def is_term(self) -> bool:
        return self.node.op != "neg" and self.parent.op != "mul" and not self.is_base

    @property
    def as_factor(self) -> str:
        is_open_sum = self.node.op in ("add", "neg") and self.inside == self.text
        return f"({self.text})" if is_open_sum else self.text

    def replaced(self, cost: float, new: str, sketch: str = "", is_sum: bool = False) -> Edit:
        sketch = sketch or new
        follows_digit = self.parent.op == "mul" and self.parent.args[0] is not self.node
        if self.is_bare_argument and len(new) > 1:
            new = f"{{{new}}}"
        elif is_sum and not self.is_delimited:
            new = f"({new})"
        elif new[:1].isdigit() and follows_digit and not self.before.endswith(("cdot", "times")):
            new = rf" \cdot {new}"
        return Edit(cost, ((self.start, self.end, new),), sketch)

    def times(self, cost: float, factor: str) -> Edit:
        """With the factor where an author would write it: after a numerical coefficient."""
        text = self.as_factor
        coefficient = re.match(r"\d+(?:\.\d+)?(?![\d^!.])", text)
        is_numeric = factor[0].isdigit() or factor.startswith(r"\frac")
        if text == "1":
            new = factor
        elif coefficient and not is_numeric:
            new = joined(joined(coefficient[0], factor), text[coefficient.end() :])
        else:
            new = rf"{factor} \cdot {text}" if text[0].isdigit() else joined(factor, text)
        return self.replaced(cost, f"({new})" if self.is_base else new, rf"@ \cdot {factor}")

    def parts(self) -> list["Site"]:
        """The sites of the node's arguments, if the text holds them all."""
        spans = [arg.span for arg in self.node.args if arg.span]
        if len(spans) < len(self.node.args) or any(
            a < self.start or b > self.end for a, b in spans
        ):
            return []
        pairs = zip(self.node.args, spans, strict=True)
        return [Site(arg, self.node, *span, self.source) for arg, span in pairs]


def sites_of(tree: Node, source: str) -> list[Site]:
    found: dict[Span, Site] = {}
    for parent in tree.walk():
        fixed = parent.args[1:2] if "derivative" in parent.op else parent.bound
        for node in parent.args:
            if not node.span or node.op in STATEMENTS or any(node is name for name in fixed):
                continue
            site = Site(node, parent, *node.span, source)
            if site.text and site.text.count("{") == site.text.count("}"):
                found.setdefault(node.span, site)
    return list(found.values())


def edited_part(edit: Edit, site: Site) -> str:
    """The text of a site after an edit that lies within it."""
    shifted = tuple((a - site.start, b - site.start, new) for a, b, new in edit.changes)
    return Edit(0, shifted).applied_to(site.text)


def within_one_part(edit: Edit, sites: list[Site]) -> Edit:
    """The edit, with a sketch of the smallest part around it that can be read by itself."""
    if any(site.node.op == "antiderivative" for site in sites):
        return edit  # the goal compares derivatives, and has lost the constant of integration
    start, end = min(c[0] for c in edit.changes), max(c[1] for c in edit.changes)
    around = (site for site in sites if site.start < start and end < site.end)
    closed = (site for site in around if site.parent.op == "relation" or site.is_grouped)
    if (site := min(closed, key=lambda site: len(site.text), default=None)) is None:
        return edit
    if site.node.ops & BINDERS or site.node.ops & {"prime", "derivative", "apply"}:
        return edit  # what these mean depends on the rest of the formula
    text = edited_part(edit, site)
    return Edit(edit.cost, ((site.start, site.end, text),), text)


@lru_cache(maxsize=8192)
def read_sketch(sketch: str, notation: Notation) -> Node:
    return read_formula(sketch.replace("@", f"{{{ITSELF}}}"), notation)


def with_sketch(tree: Node, span: Span, sketch: Node) -> Node:
    """The tree with a sketch in place of the part that has the span."""
    if tree.span == span and tree.op != "relation":
        return sketch.rewrite(lambda part: tree if part.name == ITSELF else part)
    if not tree.args or (tree.span and not tree.span[0] <= span[0] < tree.span[1]):
        return tree
    return tree.with_args(*(with_sketch(arg, span, sketch) for arg in tree.args))
