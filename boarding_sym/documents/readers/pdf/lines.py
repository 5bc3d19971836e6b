"""Boxes, in the order of printing, to lines of atoms with their scripts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from boarding_sym.documents.readers.pdf.boxes import AXIS_HEIGHT, Box, around, unaccounted
from boarding_sym.documents.readers.pdf.symbols import Kind

SMALLER = 0.87  # a script is at most this large beside its base
SMALLEST_SIZE = 6.1  # scripts of scripts shrink no further
LINE_BREAK = 0.33  # the gap that a line break stands for
MAX_FRAGMENTS = 8
EMPTY = "{}"  # the base of a script that stands before its symbol


@dataclass(slots=True, eq=False)
class Atom:
    """A box on the line, and those raised or lowered after it. ``gap`` precedes it, in ems.

    A script that stands before its symbol has an empty base of its own.
    """

    base: Box
    scripts: list[Box] = field(default_factory=list)
    gap: float = LINE_BREAK

    @property
    def right(self) -> float:
        return (
            max(box.right for box in (self.base, *self.scripts))
            if self.scripts
            else self.base.right
        )

    @property
    def boxes(self) -> list[Box]:
        return [self.base, *self.scripts]


class Line:
    def __init__(self, atoms: list[Atom]) -> None:
        self.atoms, self.axis = atoms, atoms[0].base.axis
        sized = [atom.base.size for atom in atoms if atom.base.tells_size]
        self.size = max(sized or [atom.base.size for atom in atoms])
        self._is_sized = bool(sized)

    @property
    def boxes(self) -> list[Box]:
        return [box for atom in self.atoms for box in atom.boxes if box.text != EMPTY]

    @cached_property
    def box(self) -> Box:
        """Of the finished line."""
        box = around(self.boxes)
        box.axis, box.size, box.has_own_size = self.axis, self.size, self._is_sized
        return box

    def take(self, box: Box) -> bool:
        """Add the box if it goes on with this line."""
        last = self.atoms[-1]
        if box.left > last.base.left - 0.1 * self.size and self.is_level_with(box):
            self._add(box)
        elif self._is_script(box, last):
            if not last.scripts and _stands_apart(box, last.base):
                self._add(self._empty_base(box.left, last.base))
            self.atoms[-1].scripts.append(box)
        elif last.base.text == EMPTY and self.atoms[1:] and self._is_script(box, self.atoms[-2]):
            self.atoms.pop()  # its script only began with a space
            self.atoms[-1].scripts += [*last.scripts, box]
        elif self._is_prescript_of(box):
            self.axis, self.size = box.axis, box.size
            self.atoms = [Atom(self._empty_base(self.atoms[0].base.left, box), self.boxes)]
            self._add(box)
        else:
            return False
        return True

    def _empty_base(self, left: float, like: Box) -> Box:
        return Box(Kind.ORDINARY, EMPTY, left, left, like.bottom, like.top, self.axis, self.size)

    def _add(self, box: Box) -> None:
        if box.tells_size:
            self.size = max(self.size, box.size) if self._is_sized else box.size
            self._is_sized = True
        elif not self._is_sized:
            self.size = max(self.size, box.size)
        self.atoms.append(Atom(box, [], (box.left - self.atoms[-1].right) / self.size))

    def is_level_with(self, box: Box) -> bool:
        offset = abs(box.axis - self.axis)
        if offset < 0.001:
            return True
        last = self.atoms[-1]
        if last.scripts and box.size < SMALLER * last.scripts[0].size:
            return False  # the superscript of a subscript may land on the line
        if box.has_own_size and self._is_sized:
            shift = abs(box.baseline - (self.axis - AXIS_HEIGHT * self.size))
            if shift < 0.04 * self.size or (box.tells_size and box.size < SMALLER * self.size):
                return shift < 0.04 * self.size
        return offset < 0.11 * max(self.size, box.size)

    def _is_script(self, box: Box, last: Atom) -> bool:
        is_tall_glyph = not box.tells_size and box.kind != Kind.COMPOUND
        if box.has_own_size and box.axis < self.axis - 0.5 * self.size:
            is_tall_glyph = False  # it opens the next line
        is_small = box.size < max(SMALLER * self.size, SMALLEST_SIZE)
        if not (is_small or is_tall_glyph):
            return False
        near = around(last.boxes)
        return (
            last.base.left + 0.3 * last.base.width - 0.01 < box.left < near.right + 0.8 * self.size
            and box.top > min(near.bottom, self.axis - 0.3 * self.size) - 0.3 * self.size
            and box.bottom < max(near.top, self.axis + 0.4 * self.size) + 1.2 * self.size
        )

    def _is_prescript_of(self, box: Box) -> bool:
        return (
            box.tells_size
            and self._is_sized
            and self.size < SMALLER * box.size
            and len(self.atoms) < 8
            and -0.1 < (box.left - self.atoms[-1].right) / box.size < 0.6
            and abs(box.axis - self.axis) < 0.6 * box.size
        )


def _stands_apart(script: Box, base: Box) -> bool:
    """Whether a space comes before the script, so that it belongs to what follows."""
    slack = (
        base.overhang + 0.1 * base.size
        if script.axis > base.axis and base.kind != Kind.BINARY
        else 0
    )
    return base.kind != Kind.LARGE and script.left - base.right > 0.15 * base.size + slack


def split_lines(boxes: Iterable[Box]) -> list[Line]:
    lines: list[Line] = []
    for box in boxes:
        if not (lines and lines[-1].take(box)):
            lines.append(Line([Atom(box)]))
    return lines


def rejoin(lines: Sequence[Line]) -> list[Line]:
    """Whatever interrupts a line, and was not understood, becomes an unaccounted box within it."""
    whole: list[Line] = []
    for line in lines:
        first = line.atoms[0].base
        for count in range(1, min(MAX_FRAGMENTS, len(whole) - 1) + 1):
            start, between = whole[-count - 1], [each.box for each in whole[-count:]]
            reach = 1.5 * start.size
            if (
                start.is_level_with(first)
                and start.box.right - reach < first.left
                and all(
                    start.box.right - reach < box.left and box.right < first.left + reach
                    for box in between
                )
            ):
                stray = unaccounted(between, first, "the place of some glyphs")
                whole[-count - 1 :] = [Line([*start.atoms, Atom(stray, [], 0), *line.atoms])]
                line.atoms[0].gap = 0
                break
        else:
            whole.append(line)
    return whole
