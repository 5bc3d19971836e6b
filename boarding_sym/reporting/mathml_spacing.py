"""TeX's spacing and line breaks, which a browser does not work out from converted MathML."""

from xml.etree.ElementTree import Element

_RELATIONS = frozenset("=<>≤≥≠≈≡⟺⟹⇔⇒∈")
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
        if child.tag == "mo" and child.text in ("−", "±", "∓") and not _ends_operand(before):
            child.set("form", "prefix")
        if _is_function(child) and _ends_operand(before):
            spaced.append(Element("mspace", width=_THIN_SPACE))
        spaced.append(child)
        if _is_function(child) and after is not None and not _starts_with_sign(after):
            spaced.append(Element("mspace", width=_THIN_SPACE))
    row[:] = spaced


def split_at_relations(row: Element) -> list[list[Element]]:
    """The children of a row in pieces between which a line may break."""
    pieces: list[list[Element]] = [[]]
    for child in row:
        if child.text in _RELATIONS and pieces[-1]:
            pieces.append([])
        pieces[-1].append(child)
    return pieces


def _is_function(element: Element) -> bool:
    name = element[0] if element.tag in _SCRIPTED and len(element) else element
    text = name.text or ""
    return name.tag == "mi" and len(text) > 1 and text.isalpha()


def _ends_operand(element: Element | None) -> bool:
    return element is not None and (element.tag != "mo" or element.text in _CLOSING)


def _starts_with_sign(element: Element) -> bool:
    first = element[0] if element.tag == "mrow" and len(element) else element
    return first.tag == "mo"
