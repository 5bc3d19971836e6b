"""Find where the formulas within a sentence begin and end."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from boarding_sym.documents.readers.pdf.lines import LINE_BREAK
from boarding_sym.documents.readers.pdf.symbols import Kind
from boarding_sym.documents.readers.pdf.words import Term

THIN_SPACE = (
    0.215  # in ems: wider than the space after a comma in a formula, narrower than a word's
)
MAX_BRACKETED = 40  # terms
_SIGNS = (Kind.BINARY, Kind.RELATION)
_NOTE_MARKS = {*"0123456789,*", r"\dagger", r"\ddagger"}
_SENTENCE_MARKS = {*"-–—‘’“”„«»\"'?§¶&$@"}
_ENDINGS = ("th", "st", "nd", "rd", "s")


def widen_word_spaces(terms: Sequence[Term]) -> None:
    """In a tight line the spaces of the sentence are as thin as a formula's, so make them plain."""
    spaces = [second.gap for first, second in pairwise(terms) if first.is_word and second.is_word]
    if not spaces or (space := median(spaces)) > THIN_SPACE + 0.03:
        return
    for first, second in pairwise(terms):
        is_comma = first.kind == Kind.PUNCTUATION and not first.base.is_math
        if (first.is_word or second.is_word or is_comma) and space - 0.03 < second.gap < LINE_BREAK:
            second.atoms[0].gap = LINE_BREAK


def inline_formulas(terms: Sequence[Term]) -> Iterator[range]:
    """The stretches that are mathematics, in order."""
    start = 0
    while start < len(terms):
        stop = start + 1
        while stop < len(terms):
            stop = max(stop, _after_argument(terms, stop - 1, start))
            if stop == len(terms):
                break
            is_dashed = _may_be_minus(terms, stop - 1) or _may_be_minus(terms, stop)
            if not (is_dashed or _are_bound(terms[stop - 1], terms[stop])):
                break
            stop += 1
        span = _trimmed(terms, start, stop)
        if any(_is_mathematics(terms[index]) for index in span):
            yield span
        start = stop


def _is_mathematics(term: Term) -> bool:
    if term.base.is_math or not term.scripts or term.kind == Kind.PUNCTUATION:
        return term.base.is_math
    is_note = all(box.text in _NOTE_MARKS and box.axis > term.base.axis for box in term.scripts)
    return not (
        is_note and (term.is_word or term.kind in (Kind.PROSE, Kind.ORDINARY, Kind.RELATION))
    )


def _is_sign(term: Term) -> bool:
    """A colon is a sign only with a space before it."""
    return term.kind in _SIGNS and (term.text != ":" or term.gap > THIN_SPACE)


def _may_be_minus(terms: Sequence[Term], index: int) -> bool:
    """Whether a dash of the text stands between operands, so that neither side is whole alone."""
    if not 0 < index < len(terms) - 1 or terms[index].text not in ("-", "–"):
        return False
    before, dash, after = terms[index - 1 : index + 2]
    is_operand = after.kind == Kind.DIGIT or after.base.is_math
    return (
        dash.kind == Kind.PROSE
        and is_operand
        and (before.kind == Kind.DIGIT or before.base.is_math)
    )


def _is_of_the_sentence(term: Term) -> bool:
    """Any other character of a text font, such as ½, may be a part of the formula beside it."""
    is_prose = term.kind == Kind.PROSE and (term.text in _SENTENCE_MARKS or term.base.style)
    return bool(is_prose or term.is_common_word)


def _are_bound(first: Term, second: Term) -> bool:
    """Whether two neighbours belong to one formula, if either belongs to any."""
    if second.gap > 1.5 or _is_of_the_sentence(first) or _is_of_the_sentence(second):
        return False
    if first.kind == Kind.PUNCTUATION:
        is_listed = first.text != "." and first.base.is_math and not second.is_word
        return is_listed or (second.gap < THIN_SPACE and not first.scripts and not second.is_word)
    if first.text == ":" and not _is_sign(first):
        return second.gap < THIN_SPACE
    if _is_sign(first) or _is_sign(second) or first.kind == Kind.LARGE:
        return True
    if first.is_function:
        return not second.is_word
    if second.is_word and not second.scripts:
        return (
            second.gap < 0.19
            and second.text not in _ENDINGS
            and first.kind != Kind.OPENER
            and not first.is_word
        )
    if first.is_word and not first.scripts:
        return second.gap < 0.19 and second.kind not in (Kind.PUNCTUATION, Kind.CLOSER)
    last = first.scripts[-1] if first.scripts else first.base
    margins = sum(not term.base.has_own_size or term.kind == Kind.LARGE for term in (first, second))
    slack = last.overhang / max(last.size, 1) + 0.06 * bool(first.scripts) + 0.13 * margins
    return second.gap - slack < THIN_SPACE


def _after_argument(terms: Sequence[Term], at: int, start: int) -> int:
    """The index after the closer of a bracket that opens within a formula, or else 0."""
    if terms[at].kind != Kind.OPENER or not (at > start or terms[at].base.is_math):
        return 0
    if at > start and terms[at - 1].is_word and terms[at].gap > 0.1:
        return 0
    depth = 0
    for index in range(at, min(len(terms), at + MAX_BRACKETED)):
        depth += (terms[index].kind == Kind.OPENER) - (terms[index].kind == Kind.CLOSER)
        if not depth:
            return index + 1
    return 0


def _trimmed(terms: Sequence[Term], start: int, stop: int) -> range:
    """Without the punctuation and the parentheses of the sentence around it."""
    while start < stop:
        first, last = terms[start], terms[stop - 1]
        depths, depth = [], 0
        for term in terms[start:stop]:
            depth += (term.kind == Kind.OPENER) - (term.kind == Kind.CLOSER)
            depths.append(depth)
        is_wrapped = first.text + last.text == "()" and all(depths[:-1]) and not last.scripts
        if last.kind == Kind.PUNCTUATION or last.text == ":" or (last.text == ")" and depth < 0):
            stop -= 1
        elif (first.text == "(" and all(depths)) or first.text in (",", ";", r"\bullet"):
            start += 1
        elif is_wrapped and any(term.kind == Kind.RELATION for term in terms[start:stop]):
            start, stop = start + 1, stop - 1
        else:
            break
    return range(start, stop)
