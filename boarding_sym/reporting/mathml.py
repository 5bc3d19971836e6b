"""LaTeX as MathML that is safe to put in a page, whoever wrote the LaTeX.

latex2mathml passes text and links through unescaped, so only its element tree is used, and that
is written out here against an allow-list. What cannot be typeset is shown as its source.
"""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.mathml_spacing import mend_spacing, split_for_wrapping

MAX_LENGTH = 4_000
MAX_DEPTH = 60
SHORT = 24  # characters of an inline formula that need never be broken

_TOKENS = {"mi", "mn", "mo", "mtext"}
_POSITIONAL = {"mfrac", "mroot", "msub", "msup", "msubsup", "munder", "mover", "munderover"}
_ELEMENTS = {
    *_TOKENS, *_POSITIONAL, "mrow", "mstyle", "msqrt", "mspace", "mpadded", "mphantom",
    "menclose", "mtable", "mtr", "mtd",
}  # fmt: skip
_ATTRIBUTES = {
    "accent", "accentunder", "columnalign", "displaystyle", "fence", "form", "largeop",
    "linethickness", "lspace", "mathvariant", "maxsize", "minsize", "movablelimits", "rspace",
    "stretchy", "width",
}  # fmt: skip
# A keyword, or a length too small to push anything off the page.
_ATTRIBUTE_VALUE = re.compile(r"[a-z-]+|[0-4](\.[0-9]+)?(em|ex|pt|px)?")
# The converter would expand definitions, a few of which can fill the memory. It would also drop
# what follows a bare %, and the stroke of a \not would not show.
_SHOWN_AS_SOURCE = re.compile(
    r"\\(def|(re)?new(command|environment)|DeclareMathOperator|not)(?![A-Za-z])|(?<!\\)%"
)
# Spellings that the converter misreads: to TeX a bare argument is one digit, not a whole number.
_RESPELLINGS = (
    (re.compile(r"\\not\s*="), r"\\neq "),
    (re.compile(r"\\not\s*\\in\b"), r"\\notin"),
    (re.compile(r"\\[Bb]igg?[lrm]?\s*(?=\\[{}|])|\\pause\b"), ""),
    (re.compile(r"\\arg\b"), r"\\operatorname{arg}"),
    (re.compile(r"\\text\{\\text(?:normal|rm)(\{[^{}]*\})\}"), r"\\text\1"),
    (re.compile(r"(\\sqrt(?:\[[^]]*\])?)\s*([0-9])"), r"\1{\2}"),
    (re.compile(r"(\\[dt]?binom)\s*([0-9A-Za-z])\s*([0-9A-Za-z])"), r"\1{\2}{\3}"),
)
_UPRIGHT_LETTER = re.compile("[A-Za-zΓ-Ω]")
_CHARACTER_REFERENCE = re.compile(r"&#x[0-9A-Fa-f]+;")


@lru_cache(maxsize=4096)
def typeset(latex: str, is_inline: bool = False) -> str:
    """HTML for one formula. It can wrap between clauses, sides and terms."""
    return _html(latex, _convert(latex, is_inline), is_inline)


def typeset_change(before: str, after: str) -> tuple[str, str]:
    """HTML for two forms of a formula, with the symbols that differ marked in each."""
    old, new = _convert(before), _convert(after)
    if old is not None and new is not None:
        _mark_differences(old, new)
    return _html(before, old), _html(after, new)


def _convert(latex: str, is_inline: bool = False) -> Element | None:
    if len(latex) > MAX_LENGTH:
        return None
    for pattern, spelling in _RESPELLINGS:
        latex = pattern.sub(spelling, latex)
    if _SHOWN_AS_SOURCE.search(latex):
        return None
    try:
        (row,) = convert_to_element(latex, display="inline" if is_inline else "block")
        return _allowed_copy(row, MAX_DEPTH)
    except Exception:  # The converter's errors have no common base, and some are accidental.
        return None


def _allowed_copy(element: Element, depth: int) -> Element:
    text = _CHARACTER_REFERENCE.sub(lambda match: unescape(match[0]), element.text or "")
    is_unknown_command = len(text) > 1 and text.startswith("\\")
    lacks_argument = element.tag in _POSITIONAL and len(element) < 2
    if element.tag not in _ELEMENTS or is_unknown_command or lacks_argument or not depth:
        raise ValueError("this formula cannot be typeset faithfully")
    attributes = {
        name: value
        for name, value in element.items()
        if name in _ATTRIBUTES and _ATTRIBUTE_VALUE.fullmatch(value)
    }
    # The converter's only trace of \mathrm on one letter is that it writes it as a reference.
    if text != element.text and _UPRIGHT_LETTER.fullmatch(text):
        attributes.setdefault("mathvariant", "normal")
    if text in ("′", "″", "‴"):
        attributes["class"] = "prime"
    copy = Element(element.tag, attributes)
    copy.text = text
    copy.extend([_allowed_copy(child, depth - 1) for child in element])
    if element.tag not in _POSITIONAL:
        mend_spacing(copy)
    return copy


def _mark_differences(old: Element, new: Element) -> None:
    sides = [list(_symbols(row, ())) for row in (old, new)]
    old_keys, new_keys = ([(symbol.text, role) for symbol, role in side] for side in sides)
    matcher = SequenceMatcher(None, old_keys, new_keys, autojunk=False)
    for change, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if change != "equal":
            for symbol, _ in sides[0][old_start:old_end] + sides[1][new_start:new_end]:
                symbol.set("class", "changed")


def _symbols(element: Element, role: tuple[str, ...]) -> Iterator[tuple[Element, tuple[str, ...]]]:
    """Each symbol with its role, so that one which only moves into an exponent differs too."""
    if element.tag in _TOKENS:
        yield element, role
    for index, child in enumerate(element):
        if element.tag in ("mfrac", "msqrt", "mroot"):
            step: tuple[str, ...] = (f"{element.tag}{index}",)
        elif element.tag in _POSITIONAL and index:
            step = ("below" if index == 1 and element.tag not in ("msup", "mover") else "above",)
        else:
            step = ()
        yield from _symbols(child, role + step)


def _html(latex: str, row: Element | None, is_inline: bool = False) -> str:
    if row is None:
        return f'<code class="source">{escape_html(latex)}</code>'
    if is_inline and len(latex) <= SHORT:
        return f"<math>{''.join(map(_markup, row))}</math>"
    pieces = _wrappable(list(row), "<math>" if is_inline else '<math displaystyle="true">')
    return f'<span class="math" title="{escape_html(latex)}">{pieces}</span>'


def _wrappable(children: Sequence[Element], opener: str) -> str:
    """Browsers do not break a math element, so each piece gets its own, in nested boxes."""
    pieces = split_for_wrapping(children)
    if len(pieces) > 1:
        return "".join(f"<span>{_wrappable(piece, opener)}</span>" for piece in pieces)
    return f"{opener}<mrow>{''.join(map(_markup, children))}</mrow></math>"


def _markup(element: Element) -> str:
    attributes = "".join(f' {name}="{value}"' for name, value in element.items())
    content = escape_html(element.text or "") + "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"
