"""Symbols that are drawn with several glyphs, and letters whose font does not tell their role."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, pairwise, takewhile

from boarding_sym.documents.readers.pdf.boxes import Box, gap_between, joined
from boarding_sym.documents.readers.pdf.symbols import (
    COMMON_WORDS,
    OVERPRINTS,
    Kind,
    Symbol,
    stacked,
)

WORD_SPACE = 0.1  # in ems; anything less is kerning
_STACKED = (Kind.PART, Kind.BAR, Kind.OPENER, Kind.CLOSER, Kind.RADICAL)
_PILED = (r"\cong", r"\doteq", r"\lesssim", r"\gtrsim")  # may be two signs, one over the other
_OPERATORS = (Kind.BINARY, Kind.RELATION, Kind.RULE, Kind.RADICAL, Kind.ACCENT)

Found = tuple[Box, int] | None  # a symbol, and how many boxes it takes


def assemble(boxes: Sequence[Box]) -> list[Box]:
    """The boxes with each tall bracket, brace, ellipsis and overprinted symbol as one."""
    whole: list[Box] = []
    index = 0
    while index < len(boxes):
        box, count = boxes[index], 1
        if box.kind in (Kind.PART, Kind.BAR):
            box, count = _stack(boxes, index) or _brace(boxes, index) or (box, 1)
        elif box.kind == Kind.BRACE:
            parts = list(takewhile(partial(_is_alike, box), islice(boxes, index, None)))
            box, count = joined(parts, box, Symbol(box.kind, box.text, is_math=True)), len(parts)
        elif box.text in (".", r"\cdot"):
            box, count = _ellipsis(boxes[index : index + 3]) or (box, 1)
        if whole and box.is_math and (both := _overprinted(whole[-1], box)):
            whole[-1] = both
            following = boxes[min(index + count, len(boxes) - 1)]
            if both.text in _PILED and abs(following.axis - both.axis) < 0.5 * both.size:
                both.axis = following.axis  # as neither of its parts need be on the line
        else:
            whole.append(box)
        index += count
    return whole


def _is_alike(first: Box, second: Box) -> bool:
    return first.text == second.text and abs(first.axis - second.axis) < 0.1


def _stack(boxes: Sequence[Box], start: int) -> Found:
    """A font may give an extender the character of the whole bracket, so only the ends count."""
    first, end = boxes[start], start + 1
    while end < len(boxes) and boxes[end].kind in _STACKED:
        box, step = boxes[end], abs(boxes[end].baseline - boxes[end - 1].baseline)
        if abs(box.left - first.left) + abs(box.right - first.right) > 0.5 or step > 2 * box.size:
            break
        end += 1
    parts = sorted(boxes[start:end], key=lambda box: -box.top)
    names = tuple(part.text for part in parts if part.kind == Kind.PART and part.text != "extender")
    is_bar = all(part.kind == Kind.BAR and part.text == first.text for part in parts)
    symbol = Symbol(Kind.BAR, first.text, is_math=True) if is_bar else stacked(names)
    if symbol is None or len(parts) < 2:
        return None
    box = joined(parts, first, symbol)
    box.axis, box.has_own_size = box.middle, False
    return box, len(parts)


def _brace(boxes: Sequence[Box], start: int) -> Found:
    """A brace over or under a formula has four tips, with rules between them."""
    tips = 0
    for end in range(start, len(boxes)):
        tips += boxes[end].text.startswith("tip ")
        if not boxes[end].text.startswith(("tip ", "brace ext")) and boxes[end].kind != Kind.RULE:
            return None
        if tips == 4:
            name = r"\underbrace" if " up " in boxes[start].text else r"\overbrace"
            parts = boxes[start : end + 1]
            return joined(parts, parts[0], Symbol(Kind.BRACE, name, is_math=True)), len(parts)
    return None


def _ellipsis(dots: Sequence[Box]) -> Found:
    if len(dots) < 3 or any(dot.text != dots[0].text for dot in dots):
        return None
    (right, down), second = (
        ((b.left - a.left) / a.size, (a.axis - b.axis) / a.size) for a, b in pairwise(dots)
    )
    is_even = abs(right - second[0]) + abs(down - second[1]) < 0.05
    if not (is_even and -0.01 < right < 0.7 and -0.01 < down < 0.6):
        return None
    name = r"\ldots" if dots[0].text == "." else r"\cdots"
    name = name if down < 0.1 else r"\vdots" if right < 0.1 else r"\ddots"
    box = joined(dots, dots[-1], Symbol(Kind.ORDINARY, name, is_math=dots[0].is_math or down > 0.1))
    box.axis -= 1 if name == r"\ddots" else 0  # LaTeX raises its last dot by a point
    return box, 3


def _overprinted(first: Box, second: Box) -> Box | None:
    latex = OVERPRINTS.get((first.text, second.text))
    if latex is None and first.text == r"\not" and second.kind == Kind.RELATION:
        latex = rf"\not{second.text}"
    if latex is None or abs(first.size - second.size) > 0.1 * first.size:
        return None
    is_stacked = latex in _PILED
    if abs(first.axis - second.axis) > (0.7 if is_stacked else 0.05) * first.size:
        return None
    has_no_width = min(first.width, second.width) < 0.01
    if not -1.5 < gap_between(first, second) < (0.1 if has_no_width else -0.05):
        return None
    kind = {"-": Kind.BINARY, r"\mapstochar": Kind.PART}.get(latex, Kind.RELATION)
    return joined([first, second], second, Symbol(kind, latex, is_math=True))


def has_math_italic(boxes: Sequence[Box]) -> bool:
    """Whether variables have a font of their own. Some Times fonts have one for g, v, w and y."""
    return any(
        box.kind == Kind.VARIABLE and len(box.text) == 1 and box.text not in "gvwy" for box in boxes
    )


def mark_variables(boxes: Sequence[Box]) -> None:
    """Where prose and mathematics share an italic, make variables of letters that spell no word."""
    runs = list(_italic_runs(boxes))
    words = {run for run in runs if len(run) > 1 and _is_word(boxes, run)}
    starts, stops = {run.start for run in words}, {run.stop for run in words}
    for run in runs:
        is_article = boxes[run.start].text in "aI" and len(run) == 1 and run.stop in starts
        is_article = is_article and (run.start in stops or boxes[run.start].text != "a")
        if run not in words and not is_article:
            for box in boxes[run.start : run.stop]:
                box.kind, box.is_math = Kind.VARIABLE, True
                box.text = box.text if box.style == "italic" else rf"\boldsymbol{{{box.text}}}"


def _italic_runs(boxes: Sequence[Box]) -> Iterator[range]:
    start = None
    for index, box in enumerate([*boxes, None]):
        is_italic = box is not None and box.kind == Kind.LETTER and box.style.endswith("italic")
        if start is not None and not (box and is_italic and is_glued(boxes[index - 1], box)):
            yield range(start, index)
            start = None
        if is_italic and start is None:
            start = index


def is_glued(first: Box, second: Box) -> bool:
    """Whether the second follows on the same baseline with no space."""
    is_level = abs(first.baseline - second.baseline) < 0.05 * first.size
    return is_level and -0.3 < gap_between(first, second) < WORD_SPACE


def _is_word(boxes: Sequence[Box], run: range) -> bool:
    first, last = boxes[run.start], boxes[run.stop - 1]
    text = "".join(box.text for box in boxes[run.start : run.stop])
    before = boxes[run.start - 1] if run.start else first
    after = boxes[run.stop] if run.stop < len(boxes) else last
    if not text.isascii() or any(len(box.text) > 1 for box in boxes[run.start : run.stop]):
        return True  # a ligature
    if (before.is_math or before.size > 1.1 * first.size) and -1 < gap_between(before, first) < 0.2:
        return False
    if (after.is_math or after.size < 0.9 * last.size) and -1 < gap_between(last, after) < 0.2:
        return len(text) > 4
    is_operand = before.kind in _OPERATORS or after.kind in _OPERATORS
    if text.lower() in COMMON_WORDS:
        return len(text) > 2 or not is_operand
    is_speakable = re.fullmatch("[A-Za-z][a-z]{2,}", text) and re.search("[aeiou]", text.lower())
    is_hyphenated = after.kind == Kind.PROSE and after.text == "-"
    return len(text) > 4 or is_hyphenated or bool(is_speakable and not is_operand)
