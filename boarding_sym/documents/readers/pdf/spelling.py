"""A line of mathematics to LaTeX. Every box in it is spelled, or Unaccounted is raised."""

import re
from collections.abc import Iterator, Sequence

from boarding_sym.documents.readers.pdf.boxes import Box, Unaccounted
from boarding_sym.documents.readers.pdf.lines import SMALLER, Atom, Line, split_lines
from boarding_sym.documents.readers.pdf.symbols import TEXT_STYLES, Kind
from boarding_sym.documents.readers.pdf.words import Term, as_prose, terms_of

THIN, WIDE, QUAD = 0.1, 0.52, 0.85  # gaps, in ems
_SIGNS = (Kind.BINARY, Kind.RELATION)
_OPERANDS = (Kind.LETTER, Kind.VARIABLE, Kind.GREEK, Kind.DIGIT, Kind.ORDINARY, Kind.COMPOUND)
_LOOSE = {
    Kind.PART: "a part of a symbol",
    Kind.ACCENT: "an accent",
    Kind.RADICAL: "a root sign",
    Kind.BRACE: "a horizontal brace",
    Kind.RULE: "a rule",
}
_CONTROL_WORD = re.compile(r"\\[a-zA-Z]+$")
_MODULUS = re.compile(r"(?:\\quad |\\;\\; )?\(\\bmod ?([^()]*)\)")


def is_tall(box: Box) -> bool:
    return not box.has_own_size and box.kind in (Kind.OPENER, Kind.CLOSER, Kind.BAR)


def is_pair(opener: Box, closer: Box) -> bool:
    """Whether two tall brackets can enclose something."""
    is_kin = closer.text == opener.text if opener.kind == Kind.BAR else closer.kind == Kind.CLOSER
    return is_kin and abs(opener.top - closer.top) + abs(opener.bottom - closer.bottom) < 1


def spell(atoms: Sequence[Atom]) -> str:
    terms = terms_of(atoms)
    sizes, text = _bracket_sizes(terms), ""
    index = 0
    while index < len(terms):
        term, count = terms[index], _prose_length(terms, index)
        space = _space(terms[index - 1], term) if index else ""
        if count:
            piece = _text(terms, index, index + count)
            space = space if "quad" in space else ""
        elif term.kind == Kind.BAR and _is_spaced(terms, index):
            piece, space = r" \mid " if term.text == "|" else r" \parallel ", ""
        else:
            piece = sizes.get(term, "") + _nucleus(terms, index) + _scripts(term)
        text += space
        text += " " + piece if piece[:1].isalnum() and _CONTROL_WORD.search(text[-24:]) else piece
        index += count or 1
    text = text.replace(r"\lim\sup", r"\limsup").replace(r"\lim\inf", r"\liminf")
    return " ".join(_MODULUS.sub(r"\\pmod{\1}", text).split())


def spell_limits(base: Sequence[Atom], lower: Sequence[Line], upper: Sequence[Line]) -> str:
    terms = terms_of(base)
    is_named = terms[0].kind == Kind.LETTER
    is_operator = is_named or terms[0].kind == Kind.LARGE or terms[0].text.endswith("brace")
    latex = spell(base)
    if all(t.kind == Kind.LETTER for t in terms) and not all(t.is_function for t in terms):
        latex = rf"\operatorname*{{{''.join(term.text for term in terms)}}}"
    for lines, mark, command in ((lower, "_", r"\underset"), (upper, "^", r"\overset")):
        if lines:
            limit = r" \\ ".join(spell(line.atoms) for line in lines)
            limit = rf"\substack{{{limit}}}" if len(lines) > 1 else limit
            latex = (
                f"{latex}{mark}{{{limit}}}" if is_operator else f"{command}{{{limit}}}{{{latex}}}"
            )
    return latex


def _bracket_sizes(terms: Sequence[Term]) -> dict[Term, str]:
    r"""``\left`` and ``\right`` for the tall brackets that pair up, and ``\big`` for the others."""
    tall = [term for term in terms if is_tall(term.base)]
    sizes, unclosed = dict.fromkeys(tall, r"\big"), list[Term]()
    for term in tall:
        if unclosed and is_pair(unclosed[-1].base, term.base):
            sizes[unclosed.pop()], sizes[term] = r"\left", r"\right"
        elif term.kind == Kind.CLOSER:
            while unclosed and unclosed[-1].kind == Kind.BAR:
                unclosed.pop()
            if unclosed and is_pair(unclosed[-1].base, term.base):
                sizes[unclosed.pop()], sizes[term] = r"\left", r"\right"
        elif not term.scripts:
            unclosed.append(term)
    return sizes


def _nucleus(terms: Sequence[Term], index: int) -> str:
    term = terms[index]
    if term.kind == Kind.UNKNOWN:
        raise Unaccounted(term.text)
    if term.kind in _LOOSE:
        raise Unaccounted(_LOOSE[term.kind])
    if term.base.spell:
        return term.base.spell()
    if term.kind == Kind.PROSE or not term.text.isascii():
        if term.text in "?*@":
            return term.text
        raise Unaccounted(f"the character '{term.text}'")
    if term.kind == Kind.DIGIT and term.base.style:
        return rf"\mathbf{{{term.text}}}"
    if term.kind != Kind.LETTER:
        return term.text
    if term.is_function or term.text == "mod":
        return rf"\{term.text}" if term.is_function else r"\bmod"
    following = terms[index + 1] if index + 1 < len(terms) else None
    style = term.base.style
    if style == "italic" and term.is_word:
        style = "upright"  # a name in \text takes the italic of the theorem around it
    if style == "upright" and term.is_word and following and _is_argument(following):
        return rf"\operatorname{{{term.text}}}"
    font = TEXT_STYLES[style]
    if "bold" in term.base.style and len(term.text) < 4:
        return "".join(f"{font}{{{letter}}}" for letter in term.text)
    return f"{font}{{{term.text}}}"


def _is_argument(term: Term) -> bool:
    is_operand = term.kind in (Kind.VARIABLE, Kind.GREEK, Kind.COMPOUND) and term.gap > THIN
    return (term.kind == Kind.OPENER or is_operand) and term.gap < 0.32


def _prose_length(terms: Sequence[Term], start: int) -> int:
    """How many terms from the start are words of a sentence, as against the name of a quantity."""
    first, stop = terms[start], start
    if first.kind != Kind.LETTER or first.is_function or first.text == "mod":
        return 0
    for end in range(start, len(terms)):
        term, before = terms[end], terms[end - 1]
        is_mark = term.kind == Kind.PROSE or (term.text in ".," and not term.base.is_math)
        if term.scripts or (end > start and term.gap > QUAD):
            break
        if term.kind == Kind.LETTER and term.base.style == first.base.style:
            is_spaced = term.gap > 0.2 or before.kind != Kind.LETTER
            if end > start and (term.is_function or not is_spaced):
                break
            stop = end + 1
        elif not is_mark or term.gap > THIN:
            break
        elif term.text == "." and stop - start > 1:
            stop = end + 1
    if stop - start > 1 and (first.base.style in ("upright", "italic") or first.is_word):
        is_sentence = any(t.is_word or t.kind != Kind.LETTER for t in terms[start:stop])
        return (stop - start) * is_sentence
    is_set_off = (
        first.is_word and start > 0 and first.gap > 0.3 and terms[start - 1].kind not in _SIGNS
    )
    is_operand = stop < len(terms) and (terms[stop].kind in _SIGNS or _is_argument(terms[stop]))
    return (stop - start) * (
        (first.is_common_word and (len(terms) > 1 or len(first.text) > 3))
        or (is_set_off and not is_operand)
    )


def _text(terms: Sequence[Term], start: int, stop: int) -> str:
    words = "".join(" " * (term.gap > THIN) + as_prose(term) for term in terms[start:stop])
    is_followed = stop < len(terms) and terms[stop].gap > 0.2
    return rf"\text{{{words if start else words.lstrip()}{' ' * is_followed}}}"


def _is_spaced(terms: Sequence[Term], index: int) -> bool:
    """Whether a bar has the spaces of a relation."""
    if not 0 < index < len(terms) - 1 or terms[index].scripts or is_tall(terms[index].base):
        return False
    before, bar, after = terms[index - 1 : index + 2]
    if before.kind in (*_SIGNS, Kind.PUNCTUATION) or after.kind == Kind.RELATION:
        return False
    return (
        min(bar.gap - before.base.overhang / bar.base.size, after.gap) > 0.2
        and abs(bar.gap - after.gap) < 0.25
        and after.kind != Kind.BINARY
    )


def _space(before: Term, term: Term) -> str:
    """The space that the author put between two terms, beyond what TeX puts there."""
    last = before.scripts[-1] if before.scripts else before.base
    gap = term.gap - (last.overhang / max(last.size, 1) + 0.05 * bool(before.scripts))
    narrower = min(before.base.width, term.base.width) / max(term.base.size, 1)
    has_room = before.scripts or is_tall(before.base) or Kind.LARGE in (before.kind, term.kind)
    if term.gap < -max(0.25, 0.6 * narrower) and not has_room:
        raise Unaccounted("an overprinted symbol")
    if before.text == "/" and term.base.tells_size and term.base.size < SMALLER * before.base.size:
        raise Unaccounted("a slanted fraction")
    if before.text + term.text in (":=", "=:") and gap < THIN:
        return ""
    if before.kind in _SIGNS or (term.kind == Kind.RELATION and before.kind != Kind.PUNCTUATION):
        return " " * (gap > THIN)
    if before.kind in (Kind.PUNCTUATION, Kind.LARGE) or term.kind == Kind.BINARY:
        gap -= 0.17
    # A fraction has a margin, and brackets that grow have a thin space around them.
    margins = [
        0.12 if each.kind == Kind.COMPOUND else 0.17
        for each in (before, term)
        if not each.base.has_own_size
    ]
    gap -= sum(margins) if before.kind != Kind.OPENER and term.kind != Kind.CLOSER else 0
    if gap > QUAD:
        return r" \quad "
    if gap > WIDE:
        return r" \;\; "
    if before.kind == Kind.PUNCTUATION or term.kind == Kind.BINARY:
        return " " * (term.gap > THIN)
    is_product = before.kind in (*_OPERANDS, Kind.CLOSER) and term.kind in (*_OPERANDS, Kind.OPENER)
    is_named = any(each.is_function or each.is_word for each in (before, term))
    is_named = is_named and not (before.kind == Kind.DIGIT and term.is_word)  # a unit
    is_dots = before.text.endswith("dots") or term.text.endswith("dots")
    if gap > THIN and is_product and not (is_named or is_dots):
        return r" \, "
    return " " * (bool(before.scripts) and term.kind in _OPERANDS)


def _scripts(term: Term) -> str:
    if not term.scripts:
        return ""
    base, spelled, right = term.base, "", term.base.right
    marks: dict[str, str] = {}
    for line in _script_lines(term.scripts, base):
        mark = "^" if line.axis > base.axis else "_"
        is_staggered = marks and line.box.left > right - 0.1 and base.kind != Kind.LARGE
        if mark in marks or is_staggered:
            spelled, marks = spelled + _joined(marks) + "{}", {}
        marks[mark], right = spell(line.atoms), max(right, line.box.right)
    if base.kind == Kind.OPENER and len(marks) > 1:
        raise Unaccounted("small rows behind a bracket")
    return "{}" * (base.kind == Kind.OPENER) + spelled + _joined(marks)


def _joined(marks: dict[str, str]) -> str:
    upper = marks.get("^", "")
    rest = re.sub(r"^(\\prime ?)+", "", upper)
    primes = "'" * upper[: len(upper) - len(rest)].count("\\")
    scripts = (("_", marks.get("_", "")), ("^", rest))
    spelled = [
        m + (s if len(s) == 1 and s.isalnum() else f"{{{s}}}") if s else "" for m, s in scripts
    ]
    return spelled[0] + primes + spelled[1] if rest else primes + spelled[0]


def _script_lines(boxes: Sequence[Box], base: Box) -> Iterator[Line]:
    """Each superscript and subscript. Two on one side must follow each other."""
    rights = {True: float("-inf"), False: float("-inf")}
    for line in split_lines(boxes):
        is_raised = line.axis > base.axis
        is_small = line.size < SMALLER * base.size or not (
            base.tells_size and line.box.has_own_size
        )
        if line.box.left < rights[is_raised] or (
            rights[is_raised] > 0 and rights[not is_raised] < 0
        ):
            raise Unaccounted("the place of a script")
        if not is_small and line.size > 6.1:
            raise Unaccounted("the size of a script")
        rights[is_raised] = line.box.right
        yield line
