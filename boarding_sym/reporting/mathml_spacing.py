"""TeX's spacing and line breaks, which a browser does not work out from converted MathML."""

from collections.abc import Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

_CONNECTIVES = frozenset("⟺⟹⇔⇒")
_RELATIONS = frozenset("=<>≤≥≠≈≡∈") | _CONNECTIVES
_CLOSING = frozenset(")]}|!")
_SCRIPTED = ("msub", "msup", "msubsup", "munder")
_THIN_SPACE = "0.167em"


def mend_spacing(row: Element) -> None:
    """Set function names off, and close up signs, slashes and bars, among a row's children."""
    children = list(row)
    spaced = []
    for index, child in enumerate(children):
        before = children[index - 1] if index else None
        after = children[index + 1] if index + 1 < len(children) else None
        if child.text in _RELATIONS:
            child.tag = "mo"
        if child.tag == "mo" and len(child.text or "") > 1 and (child.text or "").isalpha():
            child.tag = "mi"
        if child.tag == "mo" and child.text in ("|", "/"):
            child.attrib.update(lspace="0", rspace="0")
        if child.tag == "mo" and child.text in ("+", "−", "±", "∓"):
            child.set("form", "infix" if _ends_operand(before) else "prefix")
        if _is_function(child) and _ends_operand(before):
            spaced.append(Element("mspace", width=_THIN_SPACE))
        spaced.append(child)
        if _is_function(child) and after is not None and not _starts_with_sign(after):
            spaced.append(Element("mspace", width=_THIN_SPACE))
    row[:] = spaced


def split_for_wrapping(children: Sequence[Element]) -> list[Sequence[Element]]:
    """The children of a row, cut at each of the best places outside brackets to break a line."""
    costs = {}
    depth = 0
    for index, (before, child) in enumerate(pairwise(children), start=1):
        depth += _bracket_step(before)
        if depth == 0 and (cost := _cost_of_break(before, child)):
            costs[index] = cost
    least = min(costs.values(), default=0)
    cuts = [index for index, cost in costs.items() if cost == least]
    return [children[start:end] for start, end in pairwise([0, *cuts, len(children)])]


def _cost_of_break(before: Element, child: Element) -> int | None:
    """Lowest between clauses, then before a relation, then before a term."""
    if child.text in _CONNECTIVES or child.tag == "mtext" or before.text == ",":
        return 1
    if child.text in _RELATIONS:
        return 2
    return 3 if child.get("form") == "infix" else None


def _bracket_step(element: Element) -> int:
    text = _base(element).text
    return (text in ("(", "[", "{")) - (text in (")", "]", "}"))


def _base(element: Element) -> Element:
    return element[0] if element.tag in _SCRIPTED and len(element) else element


def _is_function(element: Element) -> bool:
    name = _base(element)
    text = name.text or ""
    return name.tag == "mi" and len(text) > 1 and text.isalpha()


def _ends_operand(element: Element | None) -> bool:
    return element is not None and (element.tag != "mo" or element.text in _CLOSING)


def _starts_with_sign(element: Element) -> bool:
    first = element[0] if element.tag == "mrow" and len(element) else element
    return first.tag == "mo"
