"""Presentation MathML as TeX. What has no sure translation leaves its formula unread."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from boarding_sym.documents.passages import Passage
from boarding_sym.documents.readers.markup import Event, Tag
from boarding_sym.documents.source import Source

MAX_DEPTH = 100

_ROWS = ("math", "mrow", "mstyle", "mpadded", "mtd")
_TEMPLATES = {
    "mfrac": r"\frac{#1}{#2}", "mroot": r"\sqrt[#2]{#1}",
    "msub": "#1_{#2}", "msup": "#1^{#2}", "msubsup": "#1_{#2}^{#3}", "munderover": "#1_{#2}^{#3}",
    "munder": r"\underset{#2}{#1}", "mover": r"\overset{#2}{#1}",
}  # fmt: skip
_SIGNS = {
    "{": r"\{", "}": r"\}", "%": r"\%", "#": r"\#", "&": r"\&", "$": r"\$", "_": r"\_",
    "\\": r"\setminus ", "^": r"\wedge ", "~": r"\sim ", "−": "-", "∗": "*", "⋅": r"\cdot ",
    "′": "'", "″": "''", "‴": "'''",
    "∑": r"\sum ", "∏": r"\prod ", "∫": r"\int ", "∬": r"\iint ", "∮": r"\oint ",
    "∣": r"\mid ", "∥": r"\|", "‖": r"\|", "⟨": r"\langle ", "⟩": r"\rangle ",
    "⌊": r"\lfloor ", "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil ",
    "…": r"\ldots ", "⋯": r"\cdots ", "ⅆ": r"\mathrm{d}", "ⅇ": r"\mathrm{e}", "ⅈ": r"\mathrm{i}",
    "ℏ": r"\hbar ", "ℓ": r"\ell ", "ℜ": r"\Re ", "ℑ": r"\Im ", "ϵ": r"\epsilon ", "ϕ": r"\phi ",
    "ε": r"\varepsilon ", "φ": r"\varphi ", "ϑ": r"\vartheta ", "ϱ": r"\varrho ",
    "⋃": r"\bigcup ", "⋂": r"\bigcap ", "∖": r"\setminus ", "∪": r"\cup ", "∩": r"\cap ",
    "≪": r"\ll ", "≫": r"\gg ", "≲": r"\lesssim ", "≳": r"\gtrsim ", "⊃": r"\supset ",
    "⊇": r"\supseteq ", "⊥": r"\perp ", "⊤": r"\top ", "†": r"\dagger ", "∘": r"\circ ",
    "⊗": r"\otimes ", "⊙": r"\odot ", "⊕": r"\oplus ", "⟶": r"\to ", "∅": r"\emptyset ",
    "\u2061": " ", "\u2062": " ", "\u2063": ",", "\u2064": "+",
}  # fmt: skip
_ACCENTS = {
    **dict.fromkeys("^ˆ\u0302", r"\hat"), **dict.fromkeys("~˜∼\u0303", r"\tilde"),
    **dict.fromkeys("¯‾―_\u0304\u0305", r"\overline"), **dict.fromkeys("→\u20d7", r"\vec"),
    **dict.fromkeys("˙.\u0307", r"\dot"), **dict.fromkeys("¨\u0308", r"\ddot"),
    "⏞": r"\overbrace", "⏟": r"\underbrace",
}  # fmt: skip
# By the words of a mathvariant, or of the name that Unicode gives a letter.
_FONTS = {
    "double-struck": r"\mathbb", "script": r"\mathcal", "fraktur": r"\mathfrak",
    "black-letter": r"\mathfrak", "sans-serif": r"\mathsf", "monospace": r"\mathtt",
    "bold": r"\mathbf",
}  # fmt: skip
_WITH_LIMITS = {*"∑∏∫∮⋃⋂⏞⏟", *"lim max min sup inf limsup liminf".split()}
_OPERATOR_NAMES = {*"lim max min sup inf limsup liminf arg det gcd".split()}

_STYLED = "[\U0001d400-\U0001d7ff]"  # letters and digits in the fonts of mathematics

Part = tuple[str, Tag]


@dataclass
class _Element:
    tag: Tag
    children: list["_Element"] = field(default_factory=list)
    text: str = ""

    @property
    def name(self) -> str:
        return self.tag.name.rpartition(":")[2]

    @property
    def sign(self) -> str:
        """Its text, or that of the one element that it groups."""
        is_group = self.name in _ROWS and len(self.children) == 1
        return self.children[0].sign if is_group else self.text.strip()


def mathml_as_tex(source: Source, events: Sequence[Event]) -> Passage:
    """The TeX for the events of one ``math`` element, placed at the tags that it comes from."""
    parts = _translated(_tree(events), "")
    return Passage.joined(source, (Passage.made(source, text, tag.start) for text, tag in parts))


def _tree(events: Sequence[Event]) -> _Element:
    assert isinstance(events[0], Tag)
    path = [root := _Element(events[0])]
    for event in events[1:]:
        if isinstance(event, Passage):
            path[-1].text += event.text
        elif isinstance(event, Tag) and event.attributes is not None:
            path[-1].children.append(element := _Element(event))
            path.append(element)
        elif isinstance(event, Tag) and path[1:] and path[-1].tag.name == event.name:
            path.pop()
        if len(path) > MAX_DEPTH:
            return _Element(Tag("nesting", root.tag.start, root.tag.end, {}))
    return root


def _translated(element: _Element, variant: str) -> Iterator[Part]:
    name, tag, children = element.name, element.tag, element.children
    variant = tag.get("mathvariant") or variant
    if name in ("mi", "mn", "mo") and not children:
        yield _symbol(element.text.strip(), variant if name != "mo" else ""), tag
    elif name == "mtext" and not children:
        words = re.sub(r"([{}$%&#])", r"\\\1", element.text.replace("\\", "∖"))
        words = re.sub(_STYLED, lambda match: unicodedata.normalize("NFKC", match[0]), words)
        yield rf"\text{{{words}}}" if words.strip() else r"\,", tag
    elif name == "mspace":
        width = re.match(r"(\d*\.?\d+)em", tag.get("width"))
        is_break = tag.get("linebreak") == "newline"
        yield r"\\ " if is_break else r"\quad " if width and float(width[1]) >= 1 else r"\,", tag
    elif name in ("mphantom", "maligngroup", "malignmark", "none"):
        return
    elif name in ("semantics", "maction"):
        yield from _row(children[:1], variant)
    elif name in _ROWS or (name == "menclose" and "box" in tag.get("notation")):
        yield from _row(children, variant)
    elif name == "msqrt":
        yield from ((r"\sqrt{", tag), *_row(children, variant), ("}", tag))
    elif name == "mfenced":
        yield from _fenced(element, variant)
    elif name == "mtable":
        yield from _table(element, variant)
    elif (template := _template(element)) and len(children) == max(2, template.count("#")):
        for piece in re.split(r"(#\d)", template):
            if piece.startswith("#"):
                yield from _row([children[int(piece[1]) - 1]], variant)
            else:
                yield piece, tag
    else:
        yield rf"\{re.sub('[^a-zA-Z]', '', name)}element ", tag


def _template(element: _Element) -> str:
    name, children = element.name, element.children
    if name == "mfrac" and re.fullmatch(r"0*\.?0+[a-z]*", element.tag.get("linethickness")):
        return r"\substack{#1\\ #2}"
    if name in ("mover", "munder") and len(children) == 2:
        base, mark = children
        accent = _ACCENTS.get(mark.sign, "")
        if accent and (name == "munder") == (accent == r"\underbrace"):
            return accent + "{#1}"
        if base.sign in _WITH_LIMITS or (base.children and base.children[-1].sign in _WITH_LIMITS):
            return _TEMPLATES["msub" if name == "munder" else "msup"]
    if name.startswith(("msub", "msup")) and children and not _is_one_item(children[0]):
        return _TEMPLATES.get(name, "").replace("#1", "{#1}")
    return _TEMPLATES.get(name, "")


def _is_one_item(element: _Element) -> bool:
    """Whether a script can follow its TeX, which it may where that ends with a bracket."""
    if element.name in _ROWS and element.children:
        last = element.children[-1]
        return last.sign in (*")]}|",) or (len(element.children) == 1 and _is_one_item(last))
    return not element.name.startswith(("msub", "msup")) and bool(element.children or element.sign)


def _row(elements: Sequence[_Element], variant: str) -> Iterator[Part]:
    """A stack in round brackets is a binomial, and a table behind one brace holds cases."""
    signs = [element.sign for element in elements]
    at = 0
    while at < len(elements):
        element, following = elements[at], elements[at + 1 : at + 2]
        is_stack = any("substack" in _template(each) for each in following)
        if signs[at : at + 3 : 2] == ["(", ")"] and is_stack:
            for text, tag in _translated(following[0], variant):
                yield {r"\substack{": r"\binom{", r"\\ ": "}{"}.get(text, text), tag
            at += 3
        elif (
            signs[at] == "{"
            and [each.name for each in following] == ["mtable"]
            and "}" not in signs
        ):
            yield from _table(following[0], variant, "cases")
            at += 2
        elif len(word := _upright_word(elements, at, variant)) > 1:
            yield _symbol(word, ""), element.tag
            at += len(word)
        else:
            yield from _translated(element, variant)
            at += 1


def _upright_word(elements: Sequence[_Element], start: int, variant: str) -> str:
    """Converters often spell a name such as Var with one element to each letter."""
    word = ""
    for element in map(elements.__getitem__, range(start, len(elements))):
        is_letter = element.name == "mi" and re.fullmatch("[a-zA-Z]", element.sign)
        if not is_letter or (element.tag.get("mathvariant") or variant) != "normal":
            break
        word += element.sign
    return word


def _fenced(element: _Element, variant: str) -> Iterator[Part]:
    tag, attributes = element.tag, element.tag.attributes or {}

    def sign(text: str) -> _Element:
        return _Element(Tag("mo", tag.start, tag.end, {}), text=text)

    separators = "".join(attributes.get("separators", ",").split())
    row = [sign(attributes.get("open", "("))]
    for number, child in enumerate(element.children):
        row += [sign(separators[:number][-1:])] * bool(number) + [child]
    return _row([*row, sign(attributes.get("close", ")"))], variant)


def _table(table: _Element, variant: str, environment: str = "matrix") -> Iterable[Part]:
    parts = [(rf"\begin{{{environment}}}", table.tag)]
    for number, row in enumerate(table.children):
        parts += [(r"\\ ", row.tag)] * bool(number)
        cells = row.children[row.name == "mlabeledtr" :]
        for column, cell in enumerate(cells):
            parts += [("&", cell.tag)] * bool(column)
            parts += _translated(cell, variant)
        if row.name == "mlabeledtr" and row.children:
            parts.append((rf"\tag{{{re.sub('[^0-9A-Za-z.]', '', row.children[0].sign)}}}", row.tag))
    return [*parts, (rf"\end{{{environment}}}", table.tag)]


def _symbol(text: str, variant: str) -> str:
    if len(text) > 1 and text.isascii() and text.isalpha():
        return rf"\{text} " if text in _OPERATOR_NAMES else rf"\operatorname{{{text}}}"
    if variant == "normal" and text.isascii() and text.isalpha():
        return rf"\mathrm{{{text}}}"
    return "".join(_character(each, variant if each.isalpha() else "") for each in text)


def _character(character: str, variant: str) -> str:
    if character.isalpha() and character not in _SIGNS:
        name = unicodedata.name(character, "").lower()
        if name.startswith(("mathematical", "script", "double-struck", "black-letter", "planck")):
            plain = unicodedata.normalize("NFKC", character)
            is_variant = name.endswith(" symbol")  # such as the two forms of phi
            character = {"ε": "ϵ", "φ": "ϕ", "θ": "ϑ", "ρ": "ϱ"}.get(plain * is_variant, plain)
            variant = name
    font = next((command for word, command in _FONTS.items() if word in variant), "")
    spelled = _SIGNS.get(character, character)
    return f"{font}{{{spelled}}}" if font else spelled
