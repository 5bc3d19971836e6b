"""The things on a page, with their places. Lengths are in points, and y grows upwards."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from boarding_sym.documents.readers.pdf.symbols import Kind, Symbol

AXIS_HEIGHT = 0.25  # in ems: where TeX centres fraction rules, large operators and tall brackets
BRACKETS = (Kind.OPENER, Kind.CLOSER, Kind.BAR)


class Unaccounted(Exception):
    """Something in a formula's box has no certain place in its reading. The message names it."""


@dataclass(slots=True, eq=False)
class Box:
    """A glyph, a rule, or a compound of them.

    ``left`` and ``right`` span its advance, and ``bottom`` and ``top`` its ink. Boxes on one line
    share their ``axis``. A compound's LaTeX comes from ``spell``, which may raise Unaccounted.
    """

    kind: Kind
    text: str
    left: float
    right: float
    bottom: float
    top: float
    axis: float
    size: float
    style: str = ""
    is_math: bool = False
    overhang: float = 0  # of its ink beyond `right`
    spell: Callable[[], str] | None = None
    has_own_size: bool = True  # false where `size` does not tell the size of the type around it

    @property
    def tells_size(self) -> bool:
        """TeX may take a bracket of any size for a script."""
        return self.has_own_size and self.kind not in BRACKETS

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return (self.bottom + self.top) / 2

    @property
    def baseline(self) -> float:
        return self.axis - AXIS_HEIGHT * self.size


def gap_between(first: Box, second: Box) -> float:
    """The space from one to the next, in ems."""
    return (second.left - first.right) / max(first.size, second.size, 1)


def overlap(first: Box, second: Box, margin: float = 0) -> bool:
    """Whether they come closer than the margin, both across and down."""
    return (
        first.left - margin < second.right
        and second.left - margin < first.right
        and first.bottom - margin < second.top
        and second.bottom - margin < first.top
    )


def unaccounted(parts: Sequence[Box], like: Box, what: str) -> Box:
    """A box that makes any formula around it unread."""
    return joined(parts, like, Symbol(Kind.UNKNOWN, what, is_math=True))


def around(boxes: Sequence[Box]) -> Box:
    """The smallest box that holds them, on the axis of the first."""
    return Box(
        Kind.COMPOUND,
        "",
        min(box.left for box in boxes),
        max(box.right for box in boxes),
        min(box.bottom for box in boxes),
        max(box.top for box in boxes),
        boxes[0].axis,
        max(box.size for box in boxes),
        is_math=True,
    )


def compound(parts: Sequence[Box], like: Box, spell: Callable[[], str]) -> Box:
    """One box in place of the parts, which sits on a line as ``like`` does."""
    box = around(parts)
    box.axis, box.size, box.has_own_size, box.spell = like.axis, like.size, like.has_own_size, spell
    return box


def joined(parts: Sequence[Box], like: Box, symbol: Symbol) -> Box:
    """One symbol in place of the glyphs that draw it."""
    box = around(parts)
    box.axis, box.size, box.has_own_size = like.axis, like.size, like.has_own_size
    box.kind, box.text, box.style, box.is_math = symbol
    return box
