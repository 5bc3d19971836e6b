"""Quotations are looked up among a document's formulas, so that their trees come from there."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os.path import abspath

from boarding_sym.documents.chains import Chain, Clause, join_chains
from boarding_sym.documents.items import Document, Formula
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.readers.scanner import MATH_ENVIRONMENT, runs
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import SPACES, Cursor, TexToken, shared_length, tokenize
from boarding_sym.errors import InputError

MAX_EXPANSION = 20_000  # tokens

_LAYOUT = SPACES | {*r"& \\ \! ~ \quad \qquad \nonumber \notag \displaystyle".split()}
_WITH_A_NAME = (r"\label", r"\tag")
_MARKUP = re.compile(r"</?(?:mrow|m|me|men|md|mdn)\b[^<>]*>|:math:|`|^\s*\d+\| ", re.MULTILINE)
_ENTITY = re.compile(r"&(?:lt|gt|amp);")
_UNSPOKEN = re.compile(r"[\s\\$&]+")

LinkAt = tuple[Clause, int]  # a clause, and the place of one of its links in the chain


@dataclass(frozen=True)
class Found:
    """The tokens that a quotation matches, by their places in the formula."""

    formula: Formula
    places: tuple[int, ...]
    links: tuple[LinkAt, ...]

    @property
    def start(self) -> int:
        return self.formula.tokens[self.places[0]].start

    @property
    def line(self) -> int:
        return self.formula.source.position(self.start)[0]


@dataclass(frozen=True)
class Corrected:
    """The links that a correction changes, each with its chain as corrected and its place there."""

    start: int  # of the change, in the source
    is_real: bool  # it changes more than the layout
    links: tuple[tuple[LinkAt, LinkAt], ...]


class Index:
    def __init__(self, document: Document) -> None:
        self.document, self._macros = document, document.macros or Macros()
        self.entries = join_chains(document.items)
        self.clauses = [entry for entry in self.entries if isinstance(entry, Clause)]
        self._places = {id(item): place for place, item in enumerate(document.items)}
        self._of_formula: dict[Formula, list[Clause]] = defaultdict(list)
        self._of_chain: dict[Chain, list[Clause]] = defaultdict(list)
        for clause in self.clauses:
            self._of_formula[clause.formula].append(clause)
            self._of_chain[clause.chain].append(clause)

    def clauses_of(self, formula: Formula) -> list[Clause]:
        return self._of_formula[formula]

    def order(self, link: LinkAt) -> tuple[int, int, int]:
        """A key that sorts links as they are read."""
        clause, index = link
        own = self._of_formula[clause.formula]
        return self._places[id(clause.formula)], own.index(clause), index

    @cached_property
    def _spelled(self) -> dict[Formula, tuple[str, list[int]]]:
        formulas = (item for item in self.document.items if isinstance(item, Formula))
        places = {formula: _telling(formula.tokens) for formula in formulas}
        return {f: (_key(f.tokens, kept), kept) for f, kept in places.items()}

    def pieces(self, text: str) -> list[list[TexToken]]:
        """The formulas of a quotation, with macros expanded, and without delimiters or prose."""
        text = _ENTITY.sub(lambda match: html.unescape(match[0]), _MARKUP.sub(" ", text))
        try:
            tokens = self._macros.expand(tokenize(text), defines=False, budget=MAX_EXPANSION)
        except InputError:
            return []
        is_in_text = re.search(r"\\(?:text\w*|mbox|intertext) ?\{[^{}]*(\$|\\\()", text)
        marked = [] if is_in_text else [r.tokens for r in runs(tokens) if r.opener and r.tokens]
        is_wrapped = "$" in text or r"\(" in text or text.lstrip().startswith((r"\begin", r"\["))
        bare = [token for token in tokens if is_in_text or token.text not in ("$", r"\]")]
        found = marked if is_wrapped and any(map(_telling, marked)) else [bare]
        return [piece for piece in map(_without_punctuation, found) if piece]

    def find(self, source: Source, line: int, piece: Sequence[TexToken]) -> Found | None:
        """The occurrence nearest to the line, however far that has moved."""
        key = _key(piece, _telling(piece))
        matches = [
            Found(formula, places, self._links(formula, places))
            for formula, (spelled, kept) in self._spelled.items()
            if formula.source is source and key in spelled
            for first in _occurrences(key, spelled)
            for places in [tuple(kept[first : first + key.count("\0") - 1])]
        ]
        # A whole relation is a better match than the start of a longer one.
        return min(matches, key=lambda m: (not _is_whole(m), abs(m.line - line)), default=None)

    def _links(self, formula: Formula, places: Sequence[int]) -> tuple[LinkAt, ...]:
        """Those whose sign is quoted, or else the one with the member that is."""
        spans = {formula.tokens[place][1:3] for place in places}
        links = [(clause, i) for clause in self._of_formula[formula] for i in clause.links]
        signed = [(c, i) for c, i in links if c.chain.relations[i][1:3] in spans]
        touched = (
            (c, i)
            for side in (1, 0)
            for c, i in links
            if any(token[1:3] in spans for token in c.chain.members[i + side].tokens)
        )
        return tuple(signed or [*touched][:1])

    def find_in_text(self, source: Source, line: int, text: str) -> int | None:
        """The offset of a quotation that is no formula, such as a sentence."""
        letters = _UNSPOKEN.sub("", text)[:500]
        pattern = r"[\s\\$&]*".join(map(re.escape, letters))
        starts = (match.start() for match in re.finditer(pattern, source.text) if letters)
        return min(starts, key=lambda at: abs(source.position(at)[0] - line), default=None)

    def corrected(self, found: Found, piece: Sequence[TexToken]) -> Corrected:
        """The correction is made in the formula, whose chains are then joined afresh."""
        tokens, old, new = found.formula.tokens, found.places, _telling(piece)
        was, now = [tokens[k].text for k in old], [piece[k].text for k in new]
        head = shared_length(was, now)
        tail = shared_length(was[head:][::-1], now[head:][::-1])
        removed = old[head : len(old) - tail]
        first = removed[0] if removed else old[head - 1] + 1 if head else old[0]
        last = removed[-1] + 1 if removed else first
        at = tokens[min(first, old[-1])]
        while head and tokens[first - 1].text in SPACES:
            first -= 1
        while tail and tokens[last].text in SPACES:
            last += 1
        added = piece[new[head - 1] + 1 if head else 0 : new[-tail] if tail else len(piece)]
        inserted = [at.becomes(token.text) for token in _trimmed(added)]
        mended = replace(found.formula, tokens=(*tokens[:first], *inserted, *tokens[last:]))
        return Corrected(at.start, was != now, tuple(self._changed_links(found.formula, mended)))

    def _changed_links(self, formula: Formula, mended: Formula) -> Iterator[tuple[LinkAt, LinkAt]]:
        chains = {clause.chain for clause in self._of_formula[formula]}
        around = [formula, *(c.formula for chain in chains for c in self._of_chain[chain])]
        places = [self._places[id(each)] for each in around]
        items = self.document.items[min(places) : max(places) + 1]
        before, after = (
            [
                (clause, index)
                for clause in join_chains(version if item is formula else item for item in items)
                if isinstance(clause, Clause)
                for index in clause.links
            ]
            for version in (formula, mended)
        )
        own = {link_key(link): link for chain in chains for link in self._all_links(chain)}
        for old, new in zip(before, after, strict=False):
            if _text(old) != _text(new) and link_key(old) in own:
                yield own[link_key(old)], new
                if len(before) != len(after):  # the later links no longer pair off
                    return

    def _all_links(self, chain: Chain) -> Iterator[LinkAt]:
        return ((clause, index) for clause in self._of_chain[chain] for index in clause.links)


def source_named(document: Document, file: str) -> Source | None:
    """Only a file of the document can be named. The name is compared, and never opened."""
    return next((each for each in document.sources if abspath(each.name) == abspath(file)), None)


def link_key(link: LinkAt) -> tuple[Source, int, int, str]:
    """The same for a link however often its chain is joined."""
    chain, index = link[0].chain, link[1]
    right = chain.members[index + 1]
    return right.source, chain.relations[index].start, right.start, right.text


def _text(link: LinkAt) -> str:
    return "".join(link[0].chain.text(link[1], link[1] + 1).split())


def _is_whole(found: Found) -> bool:
    """True unless the quotation stops within the right member of its last link."""
    if not found.links:
        return False
    clause, index = found.links[-1]
    last = found.formula.tokens[found.places[-1]]
    return clause.chain.members[index + 1].tokens[-1].start <= last.start


def _telling(tokens: Sequence[TexToken]) -> list[int]:
    """The places of the tokens that are not layout."""
    numbered = [token._replace(start=place) for place, token in enumerate(tokens)]
    cursor, places = Cursor(numbered), []
    while cursor:
        token = cursor.take()
        name = re.fullmatch(r"\\(?:begin|end)\{(.*)\}", token.text)
        if token.text in _WITH_A_NAME:
            cursor.argument()
        elif token.text not in _LAYOUT and not (name and MATH_ENVIRONMENT.fullmatch(name[1])):
            places.append(token.start)
    return places


def _trimmed(tokens: Sequence[TexToken]) -> Sequence[TexToken]:
    """Without the layout at either end, which the formula has already. Spaces stay."""
    places = _telling(tokens) or [len(tokens)]
    is_within = range(places[0], places[-1] + 1).__contains__
    return [token for place, token in enumerate(tokens) if is_within(place) or token.text in SPACES]


def _without_punctuation(tokens: list[TexToken]) -> list[TexToken]:
    places = _telling(tokens)
    while places and tokens[places[-1]].text in (".", ",", ";"):
        if len(places) > 1 and tokens[places[-2]].text == r"\right":
            break
        places.pop()
    return tokens[places[0] : places[-1] + 1] if places else []


def _key(tokens: Sequence[TexToken], places: Sequence[int]) -> str:
    return "".join(f"\0{tokens[place].text}" for place in places) + "\0"


def _occurrences(key: str, spelled: str) -> Iterator[int]:
    """The number of tokens before each one."""
    at = spelled.find(key)
    while at >= 0:
        yield spelled.count("\0", 0, at)
        at = spelled.find(key, at + 1)
