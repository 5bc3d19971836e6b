"""Text that was taken out of a source, with the way back to where each character was typed."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import TexToken, tokenize


class Stretch(NamedTuple):
    """From ``at`` in a passage to the next stretch, the text comes from ``start`` to ``end``.

    A ``copy`` matches the source character by character. Otherwise it stands for the whole span:
    as an ``escape`` such as ``&lt;``, or ``made`` by a reader, as ``&`` is between two cells.
    """

    at: int
    start: int
    end: int
    kind: str


@dataclass(frozen=True, eq=False)
class Passage:
    source: Source
    text: str
    stretches: tuple[Stretch, ...]

    @classmethod
    def copied(cls, source: Source, start: int = 0, end: int | None = None) -> "Passage":
        text = source.text[start:end]
        return cls(source, text, (Stretch(0, start, start + len(text), "copy"),))

    @classmethod
    def unescaped(cls, source: Source, text: str, start: int, end: int) -> "Passage":
        return cls(source, text, (Stretch(0, start, end, "escape"),))

    @classmethod
    def made(cls, source: Source, text: str, at: int) -> "Passage":
        return cls(source, text, (Stretch(0, at, at, "made"),))

    @classmethod
    def joined(cls, source: Source, parts: Iterable["Passage"]) -> "Passage":
        texts, stretches, length = [], list[Stretch](), 0
        for part in parts:
            if part.text:
                texts.append(part.text)
                stretches += (each._replace(at=each.at + length) for each in part.stretches)
                length += len(part.text)
        return cls(source, "".join(texts), tuple(stretches) or (Stretch(0, 0, 0, "made"),))

    @cached_property
    def _indices(self) -> list[int]:
        return [stretch.at for stretch in self.stretches]

    def _stretch(self, index: int) -> Stretch:
        return self.stretches[bisect_right(self._indices, index) - 1]

    def origin(self, index: int) -> int:
        """The offset in the source of the character at an index."""
        stretch = self._stretch(index)
        return stretch.start + (index - stretch.at) * (stretch.kind == "copy")

    def origin_after(self, index: int) -> int:
        """The offset in the source at which the text up to an index ends."""
        stretch = self._stretch(max(0, index - 1))
        return stretch.start + index - stretch.at if stretch.kind == "copy" else stretch.end

    def part(self, start: int, end: int) -> "Passage":
        first = bisect_right(self._indices, start) - 1
        last = max(first + 1, bisect_right(self._indices, end - 1))
        head = self.stretches[first]._replace(at=0, start=self.origin(start))
        rest = (each._replace(at=each.at - start) for each in self.stretches[first + 1 : last])
        return Passage(self.source, self.text[start:end], (head, *rest))

    def dedented(self, at_most: int | None = None) -> "Passage":
        """Without the indentation of the first line, and that which all later lines share."""
        lines = self.text.split("\n")
        indents = [len(line) - len(line.lstrip()) for line in lines]
        shared = [n for n, line in zip(indents[1:], lines[1:], strict=True) if line.strip()]
        margin = min([*shared, len(self.text) if at_most is None else at_most])
        parts, start = [], 0
        for line, indent in zip(lines, indents, strict=True):
            end = min(start + len(line) + 1, len(self.text))
            parts.append(self.part(start + (min(indent, margin) if start else indent), end))
            start = end
        return Passage.joined(self.source, parts)

    def placed(self, tokens: list[TexToken]) -> list[TexToken]:
        """Tokens of this text, with their offsets in the source."""
        if self.text is self.source.text:
            return tokens
        return [
            TexToken(
                token.text,
                self.origin(token.start),
                self.origin_after(token.end),
                token.typed and self._stretch(token.start).kind != "made",
            )
            for token in tokens
        ]

    def tokens(self) -> list[TexToken]:
        return self.placed(tokenize(self.text))


def unescaped_parts(
    source: Source, start: int, end: int, escape: re.Pattern[str], meaning: Callable[[str], str]
) -> Iterator[Passage]:
    """A span of a source in which each escape is replaced by its meaning."""
    for match in escape.finditer(source.text, start, end):
        yield Passage.copied(source, start, match.start())
        yield Passage.unescaped(source, meaning(match[0]), *match.span())
        start = match.end()
    yield Passage.copied(source, start, end)
