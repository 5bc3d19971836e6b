"""What TeX builds upwards and downwards: fractions, roots, accents, limits and matrices.

TeX prints each from the top down, so its parts are neighbours in the order of printing. That order
proposes the parts, and their geometry has to bear them out. What is not borne out stays loose.
"""

import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, pairwise, takewhile
from math import inf

from boarding_sym.documents.readers.pdf.assembly import is_glued
from boarding_sym.documents.readers.pdf.boxes import Box, around, compound, joined
from boarding_sym.documents.readers.pdf.lines import SMALLER, Line, split_lines
from boarding_sym.documents.readers.pdf.matrices import with_matrices
from boarding_sym.documents.readers.pdf.spelling import spell, spell_limits
from boarding_sym.documents.readers.pdf.symbols import Kind, Symbol

MAX_PART = 400  # boxes in a numerator or the like
MAX_TRIES = 10  # ways to cut one from its neighbours
MAX_BASE = 16  # boxes under an accent, or over a limit
OFF_CENTRE = 0.13  # in ems; italic corrections and the space after scripts are not in the file
_COMBINING = {
    r"\acute": "\u0301", r"\grave": "\u0300", r"\ddot": "\u0308", r"\check": "\u030c",
    r"\tilde": "\u0303", r"\hat": "\u0302",
}  # fmt: skip

Built = tuple[Box, int, int] | None  # a compound, and the slice of boxes that it replaces


def build(boxes: Sequence[Box]) -> list[Box]:
    """The boxes with each structure as one compound."""
    row = list(boxes)
    if len(row) < 2:
        return row
    bars = sorted((b for b in row if b.kind in (Kind.RULE, Kind.BRACE)), key=lambda b: -b.width)
    _apply(row, bars, _barred)
    _apply(row, [box for box in reversed(row) if box.kind == Kind.ACCENT], _accent)
    _apply(row, bars[::-1], _lined)
    return with_matrices(_with_limits(row))


def _apply(row: list[Box], pivots: Sequence[Box], make: Callable[[list[Box], int], Built]) -> None:
    present = set(row) if pivots else set()
    for pivot in pivots:
        if pivot in present and (built := make(row, row.index(pivot))):
            box, start, stop = built
            present.difference_update(row[start:stop])
            row[start:stop] = [box]


def _one_line(boxes: Sequence[Box]) -> Line | None:
    built = build(boxes)
    lines = [] if any(box.kind == Kind.RULE for box in built) else split_lines(built)
    return lines[0] if len(lines) == 1 else None


def _run(row: Sequence[Box], at: int, step: int, belongs: Callable[[Box], bool]) -> list[Box]:
    """The boxes that belong, going forwards or backwards from an index, which is left out."""
    indices = range(at + step, len(row) if step > 0 else -1, step)[:MAX_PART]
    return list(takewhile(belongs, (row[index] for index in indices)))


def _beside(row: Sequence[Box], at: int, step: int, is_below: bool) -> list[Box]:
    """The neighbours of a bar that lie within its width, on one side of it."""
    bar = row[at]
    return _run(
        row,
        at,
        step,
        lambda box: (
            bar.left - 0.2 * box.size - 0.1 < box.left
            and box.right < bar.right + 0.2 * box.size + 0.1
            and (box.middle < bar.bottom if is_below else box.middle > bar.top)
        ),
    )


def _centred(run: Sequence[Box], centre: float, tolerance: float) -> list[int]:
    """The lengths of the run's starts that are centred there, the longest first."""
    left, right, lengths = inf, -inf, []
    for length, box in enumerate(run, 1):
        left, right = min(left, box.left), max(right, box.right + box.overhang)
        if abs((left + right) / 2 - centre) < tolerance:
            lengths.append(length)
    return lengths[::-1]


def _part(row: Sequence[Box], at: int, step: int, is_below: bool) -> tuple[Line, int] | None:
    """The line that is centred next to a bar, and the number of its boxes."""
    bar, run = row[at], _beside(row, at, step, is_below)
    # A rule as wide as the bar is the next one of a table, or else a line over the whole part.
    twins = [
        i for i, box in enumerate(run) if box.kind == Kind.RULE and box.width > bar.width - 0.1
    ]
    if stop := next(filter(None, twins), None):
        run = run[: stop + (step < 0)]
    size = max((box.size for box in run[:8]), default=0)
    # The next line lies wholly beyond this one.
    reached = [
        *accumulate((box.bottom if step > 0 else box.top for box in run), min if step > 0 else max)
    ]
    lengths = [
        length
        for length in _centred(run, bar.centre, 1.5 * OFF_CENTRE * size)
        if length == len(run) or step * (reached[length - 1] - run[length].middle) > 0
    ]
    for length in dict.fromkeys([*lengths[:1], *lengths[-MAX_TRIES:]]):
        if line := _one_line(run[:length][::step]):
            clearance = bar.bottom - line.box.top if is_below else line.box.bottom - bar.top
            if clearance < size:
                return line, length
    return None


def _fills(line: Line, bar: Box) -> bool:
    return line.box.width > bar.width - 0.7 * line.size


def _has_columns(line: Line) -> bool:
    return any(atom.gap > 0.9 for atom in line.atoms)


def _barred(row: list[Box], at: int) -> Built:
    if row[at].kind == Kind.BRACE:
        return _lined(row, at)
    return _root(row, at) or _fraction(row, at)


def _fraction(row: list[Box], at: int) -> Built:
    rule = row[at]
    above = _part(row, at, -1, is_below=False)
    below = above and _part(row, at, 1, is_below=True)
    if not (above and below):
        return None
    (top, before), (bottom, after) = above, below
    if not (_fills(top, rule) or _fills(bottom, rule)) or (
        _has_columns(top) and _has_columns(bottom)
    ):
        return None
    parts = row[at - before : at + after + 1]
    box = compound(parts, rule, lambda: rf"\frac{{{spell(top.atoms)}}}{{{spell(bottom.atoms)}}}")
    box.size, box.has_own_size = max(top.size, bottom.size), False
    return box, at - before, at + after + 1


def _root(row: list[Box], at: int) -> Built:
    rule, sign = row[at], row[at - 1]
    if not at or sign.kind != Kind.RADICAL:
        return None
    if abs(sign.right - rule.left) + abs(sign.top - rule.top) > 0.3 * sign.size:
        return None
    inside = list(takewhile(lambda box: box.top > sign.bottom, _beside(row, at, 1, is_below=True)))
    line = _one_line(inside)
    if line is None or not _fills(line, rule):
        return None
    index = _run(
        row,
        at - 1,
        -1,
        lambda box: (
            box.size < 0.8 * max(line.size, sign.size)
            and sign.bottom + 0.3 * sign.height < box.bottom < sign.top
            and sign.left - 2 * sign.size < box.left < sign.right
        ),
    )
    index = list(takewhile(lambda box: box.size <= index[0].size, index))
    is_indexed = index and index[0].right > sign.left + 0.2 * sign.size
    degree = _one_line(index[::-1]) if is_indexed else None

    def latex() -> str:
        option = f"[{spell(degree.atoms)}]" if degree else ""
        return rf"\sqrt{option}{{{spell(line.atoms)}}}"

    start, stop = at - 1 - (len(index) if degree else 0), at + 1 + len(inside)
    return compound(row[start:stop], line.box, latex), start, stop


def _lined(row: list[Box], at: int) -> Built:
    """A rule or a brace over or under a formula."""
    bar = row[at]
    for name, step in ((r"\overline", 1), (r"\underline", -1)):
        if bar.kind == Kind.BRACE and bar.text[:3] != name[:3]:
            continue
        line, length = _part(row, at, step, is_below=step > 0) or (None, 0)
        if line is None or (bar.kind == Kind.RULE and not _is_lined(line, bar)):
            continue
        facing = around(_beside(row, at, -step, is_below=step < 0) or [line.box])
        clearance = facing.bottom - bar.top if step > 0 else bar.bottom - facing.top
        if bar.kind == Kind.RULE and 0 < clearance < 0.45 * line.size:
            continue  # with something on both sides, it is a fraction that was not understood
        start, stop = (at, at + length + 1) if step > 0 else (at - length, at + 1)
        box = compound(row[start:stop], line.box, partial(_command, bar.text or name, line))
        box.text = bar.text
        return box, start, stop
    return None


def _is_lined(line: Line, rule: Box) -> bool:
    clearance = max(rule.bottom - line.box.top, line.box.bottom - rule.top)
    is_prose = sum(atom.base.kind == Kind.LETTER for atom in line.atoms) > 4
    return _fills(line, rule) and clearance < 0.4 * line.size and not is_prose


def _command(name: str, line: Line) -> str:
    return f"{name}{{{spell(line.atoms)}}}"


def _accent(row: list[Box], at: int) -> Built:
    accent = row[at]
    run = _run(
        row[: at + MAX_BASE], at, 1, lambda box: 0 < accent.top - box.middle < 2 * accent.size
    )
    if not run or run[0].left > accent.right or accent.bottom > run[0].top + 0.6 * accent.size:
        return None
    # An accent follows the slant of its letter.
    lengths = _centred(run, accent.centre - 0.08 * accent.size, 0.22 * accent.size)
    lengths = [length for length in lengths if length == 1 or _ends_a_script(run, length)]
    if accent.width > 0.5 * accent.size:
        lengths.sort(
            key=lambda length: abs(around(run[:length]).centre - accent.centre + 0.04 * accent.size)
        )
    else:
        lengths.reverse()
    for length in lengths:
        if line := _one_line(run[:length]):
            parts = row[at : at + length + 1]
            if length == 1 and _is_in_a_word(row, at):
                letter = run[0].text.replace("ı", "i") + _COMBINING[accent.text]
                symbol = Symbol(Kind.LETTER, unicodedata.normalize("NFC", letter), run[0].style)
                box = joined(parts, run[0], symbol)
            else:
                box = compound(parts, line.box, partial(_command, accent.text, line))
                box.overhang = run[length - 1].overhang
            box.left, box.right = line.box.left, line.box.right
            return box, at, at + length + 1
    return None


def _ends_a_script(run: Sequence[Box], length: int) -> bool:
    """False if the run's start stops in the middle of a script."""
    return all(box.size > SMALLER * run[0].size for box in run[length : length + 1])


def _is_in_a_word(row: Sequence[Box], at: int) -> bool:
    letter = row[at + 1]
    if letter.kind != Kind.LETTER or row[at].text not in _COMBINING:
        return False
    pairs = [(row[at - 1], letter), *((letter, box) for box in row[at + 2 : at + 3])]
    count = sum(a.kind == b.kind and a.style == b.style and is_glued(a, b) for a, b in pairs)
    return count > (letter.style.startswith("bold") and row[at].text in (r"\hat", r"\tilde"))


def _with_limits(row: list[Box]) -> list[Box]:
    """Smaller type that is centred under or over a symbol or a word."""
    at = 0
    while at < len(row) - 1:
        first, second = row[at], row[at + 1]
        is_stacked = second.left < first.right - 0.1 and second.middle < first.bottom
        is_stacked = is_stacked and (
            first.size != second.size or not first.tells_size or not second.tells_size
        )
        if built := is_stacked and (_limits(row, at, 1) or _limits(row, at + 1, -1)):
            box, at, stop = built
            row[at:stop] = [box]
        at += 1
    return row


def _limits(row: list[Box], at: int, step: int) -> Built:
    """The base that ends at the index and has a limit below, or starts there and has one above."""
    edge = row[at]
    if row[at + step].tells_size and row[at + step].size > SMALLER * max(edge.size, 10):
        return None
    level = _run(row, at, -step, lambda box: abs(box.axis - edge.axis) < 0.05 * edge.size)
    is_word = edge.kind in (Kind.LETTER, Kind.VARIABLE, Kind.COMPOUND)
    for count in range(min(len(level), MAX_BASE) * is_word + 1):
        start, stop = (at - count, at + 1) if step > 0 else (at, at + count + 1)
        outside = level[count : count + 1]
        if outside and outside[0].kind == Kind.LETTER == edge.kind:
            pair = (outside[0], row[start]) if step > 0 else (row[stop - 1], outside[0])
            if is_glued(*pair):
                continue
        base = around(row[start:stop])
        lower, after = _limit(row, stop - 1, 1, base, edge)
        upper, before = _limit(row, start, -1, base, edge)
        if lower if step > 0 else upper:
            line = split_lines(row[start:stop])[0]
            latex = partial(spell_limits, line.atoms, lower, upper)
            box = compound(row[start - before : stop + after], edge, latex)
            box.kind = Kind.RELATION if edge.kind == Kind.RELATION else Kind.LARGE
            return box, start - before, stop + after
    return None


def _limit(row: list[Box], at: int, step: int, base: Box, edge: Box) -> tuple[list[Line], int]:
    """The lines of the limit on one side of a base, and the number of their boxes."""
    size = edge.size if edge.has_own_size else max(edge.size, 10)

    def belongs(box: Box) -> bool:
        distance = base.bottom - box.middle if step > 0 else box.middle - base.top
        is_small = box.size < SMALLER * size or not box.tells_size
        return is_small and 0 < distance < 3.5 * size

    run = _run(row, at, step, belongs)
    # The limits of an integral follow its slant.
    tolerance = (0.6 if edge.text.endswith("int") else OFF_CENTRE) * size
    for length in _centred(
        run, base.centre + edge.overhang / 2 * (edge.kind != Kind.LARGE), tolerance
    ):
        lines = split_lines(build(run[:length][::step]))
        edges = [base, *(line.box for line in lines[::step])][::step]
        if any(line.size > SMALLER * size for line in lines):
            continue
        if all(abs(line.box.centre - base.centre) < 2 * tolerance for line in lines) and all(
            -0.2 * size < above.bottom - below.top < 0.6 * size for above, below in pairwise(edges)
        ):
            return lines, length
    return [], 0
