"""TeX tokens that remember where they were typed."""

import re
from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from boarding_sym.documents.source import Source, Splice

_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|#[1-9]|\s+|.", re.DOTALL)
SPACES = {" ", r"\,", r"\;", r"\:", "\\ ", r"\>", r"\enspace", r"\thinspace"}

_CONTROL_WORD = re.compile(r"\\[a-zA-Z]+")
_TRAILING_WORD = re.compile(r"\\[a-zA-Z]+$")


class TexToken(NamedTuple):
    """A token that came out of a macro is not ``typed``, and spans the macro's call.

    A relation ``cites`` the labels that stand over it, or in a remark at the end of its row.
    """

    text: str
    start: int
    end: int
    typed: bool = True
    cites: tuple[str, ...] = ()

    def becomes(self, text: str) -> "TexToken":
        return TexToken(text, self.start, self.end, typed=False)


def tokenize(text: str, start: int = 0, end: int | None = None) -> list[TexToken]:
    matches = _TOKEN.finditer(text, start, len(text) if end is None else end)
    return [TexToken(_normal_form(match[0]), *match.span()) for match in matches]


def _normal_form(text: str) -> str:
    if len(text) == 1 and not text.isspace():
        return text
    if text.isspace():
        return " "
    return "\\ " if text[1:].isspace() else "".join(text.split())


def spell(tokens: Sequence[TexToken]) -> str:
    return "".join(_spellings(tokens))


def _spellings(tokens: Sequence[TexToken]) -> Iterator[str]:
    previous = " "
    for token in tokens:
        if token.text == " " == previous:
            yield ""
        elif token.text[0].isalpha() and _CONTROL_WORD.fullmatch(previous):
            yield " " + token.text
        else:
            yield token.text
        previous = token.text


class Cursor:
    """Reads tokens and their arguments from the front, and lets tokens be put back."""

    def __init__(self, tokens: Sequence[TexToken]) -> None:
        self._stack = list(reversed(tokens))
        self.end = 0  # of the furthest token read
        self.ran_out = False  # the tokens ended before a closer that was looked for

    def __bool__(self) -> bool:
        return bool(self._stack)

    def take(self) -> TexToken:
        token = self._stack.pop()
        self.end = max(self.end, token.end)
        return token

    def put_back(self, tokens: Sequence[TexToken]) -> None:
        self._stack.extend(reversed(tokens))

    def ahead(self) -> Iterator[TexToken]:
        """The tokens to come, which stay unread."""
        return reversed(self._stack)

    def peek(self, past: Container[str] = (" ",)) -> str:
        """The next token that is not a space, or not one of those to look past."""
        return next((token.text for token in reversed(self._stack) if token.text not in past), "")

    def accept(self, text: str) -> bool:
        if self.peek() != text:
            return False
        while self.take().text != text:
            pass
        return True

    def argument(self) -> list[TexToken]:
        """One token, or the inside of a group in braces."""
        if self.accept("{"):
            return self.until("}")
        while self._stack:
            if (token := self.take()).text != " ":
                return [token]
        return []

    def option(self) -> list[TexToken] | None:
        return self.until("]") if self.accept("[") else None

    def until(self, *closer: str, nests: str = "") -> list[TexToken]:
        """What comes before a closer outside braces. Each ``nests`` token awaits its own closer."""
        inside: list[TexToken] = []
        depth, nested, rest = 0, 0, list(closer[1:])
        while self._stack:
            token = self.take()
            if depth == 0 and token.text == closer[0]:
                if not nested and [each.text for each in self._stack[: -len(closer) : -1]] == rest:
                    for _ in rest:
                        self.take()
                    return inside
                nested = max(0, nested - 1)
            elif depth == 0 and token.text == nests != "{":
                nested += 1
            depth += (token.text == "{") - (token.text == "}")
            inside.append(token)
        self.ran_out = True
        return inside


@dataclass(frozen=True, eq=False)
class Phrase:
    """An expression of a document: ``text`` is for the formula reader, with macros expanded."""

    source: Source
    tokens: tuple[TexToken, ...]

    @cached_property
    def text(self) -> str:
        return spell(self.tokens)

    @cached_property
    def _ends(self) -> list[int]:
        return list(accumulate(map(len, _spellings(self.tokens))))

    @property
    def start(self) -> int:
        return self.tokens[0].start

    def offset(self, position: int) -> int:
        """Where in the source a character of ``text`` comes from."""
        return self.tokens[self._index(position)].start

    def part(self, start: int, end: int) -> "Phrase":
        """The tokens that spell a stretch of ``text``."""
        return Phrase(self.source, self.tokens[self._index(start) : self._index(end - 1) + 1])

    def _index(self, position: int) -> int:
        return min(bisect_right(self._ends, position), len(self.tokens) - 1)

    @property
    def _is_translated(self) -> bool:
        """Whether a reader made all of it, as from MathML, so that it spells nothing typed."""
        return all(token.start == token.end for token in self.tokens)

    def as_typed(self, edit: Splice | None = None) -> str | None:
        """The author's own spelling, macros and all, unless layout is mixed into it."""
        start, end = self.start, max(token.end for token in self.tokens)
        gaps = (each for each in self.tokens if each.text == " " and each.typed)
        if self._is_translated or any(self.source.excerpt(g.start, g.end).strip() for g in gaps):
            return None
        if edit is None:
            typed = self.source.excerpt(start, end)
        elif start <= edit.start and edit.end <= end:
            before, after = (
                self.source.excerpt(*s) for s in [(start, edit.start), (edit.end, end)]
            )
            typed = before + edit.replacement + after
        else:
            return None
        depths = list(accumulate((c == "{") - (c == "}") for c in typed)) or [0]
        if re.search(r"[&%$]|\\[\\\]]|\\label|\\tag", typed) or min(depths) < 0 or depths[-1]:
            return None
        return " ".join(typed.split())

    def edit_to(self, wanted: str) -> Splice | None:
        """The change to the source that turns ``text`` into another, if no macro is in the way."""
        old = [token for token in self.tokens if token.text != " "]
        new = [token for token in tokenize(wanted) if token.text != " "]
        was, now = [token.text for token in old], [token.text for token in new]
        head = shared_length(was, now)
        tail = shared_length(was[head:][::-1], now[head:][::-1])
        removed, added = old[head : len(old) - tail], new[head : len(new) - tail]
        replacement = wanted[added[0].start : added[-1].end] if added else ""
        if removed:
            start, end = removed[0].start, removed[-1].end
            typed = self.source.excerpt(start, end)
            if "".join(typed.split()) != "".join(spell(removed).split()):
                return None
        elif head and old[head - 1].typed:
            start = end = old[head - 1].end
        elif head < len(old) and (old[head].typed or head == 0) and not self._is_translated:
            start = end = old[head].start
        else:
            return None
        return Splice(start, end, self._kept_apart(start, end, replacement))

    def _kept_apart(self, start: int, end: int, replacement: str) -> str:
        """A letter must not run into the command before it."""
        before, after = (
            self.source.text[max(0, start - 30) : start],
            self.source.text[end : end + 1],
        )
        if _TRAILING_WORD.search(before) and (replacement + after)[:1].isalpha():
            replacement = " " + replacement
        if _TRAILING_WORD.search(replacement) and after.isalpha():
            replacement += " "
        return replacement


def shared_length(first: Sequence[str], second: Sequence[str]) -> int:
    """How far two sequences agree from the start."""
    pairs = enumerate(zip(first, second, strict=False))
    return next((i for i, (a, b) in pairs if a != b), min(len(first), len(second)))
