"""One link of a chain or one step: its text for the checker, and its way back to the source."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from boarding_sym.documents.chains import Chain, Clause
from boarding_sym.documents.source import Source, Splice
from boarding_sym.documents.tokens import Phrase, TexToken, shared_length
from boarding_sym.proofreading.quantities import without_markup
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict

CONNECTIVES = {"iff": r"\iff", "implies": r"\implies", "impliedby": r"\impliedby"}


@dataclass(frozen=True)
class StandIn:
    """Text for the checker that the author did not type there, and what the reader sees instead."""

    text: str
    shown: str = ""


Part = Phrase | StandIn


@dataclass(frozen=True, eq=False)
class Link:
    parts: tuple[Part, ...]
    source: Source
    start: int
    label: str | None = None

    @cached_property
    def text(self) -> str:
        return " ".join(part.text for part in self.parts)

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(len(part.text) + 1 for part in self.parts)]

    @property
    def shown(self) -> str:
        """In the author's spelling."""
        return self._shown()

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    def phrase(self, index: int, span: tuple[int, int]) -> Phrase:
        """A stretch of ``text`` that lies within one of the author's parts."""
        part, offset = self.parts[index], self._starts[index]
        assert isinstance(part, Phrase)
        return part.part(span[0] - offset, span[1] - offset)

    def finding(self, verdict: Verdict, reason: str) -> Finding:
        return self.placed(Finding(self.text, verdict, reason))

    def placed(self, finding: Finding, start: int | None = None) -> Finding:
        """A finding about ``text``, given its place and the author's spelling."""
        if finding.verdict == Verdict.UNREAD and finding.position is not None:
            start = self._offset(finding.position)
        start = self.start if start is None else start
        (line, column), region = self.source.position(start), self.source.region(start)
        formula = self._shown()
        repairs = (self._shown_repair(repair) for repair in finding.repairs)
        return replace(
            finding,
            formula=formula,
            reason=without_markup(finding.reason),
            repairs=tuple(repair for repair in repairs if repair != formula),
            assumptions=tuple(map(without_markup, finding.assumptions)),
            position=finding.position if formula == self.text else None,
            file=self.source.name,
            line=line,
            column=column,
            page=region.page if region else None,
            label=self.label,
            source_line=self.source.line(line),
        )

    def expansions(self, repairs: Sequence[str]) -> dict[tuple[str, str], str]:
        """What the formula and its repairs, as they are shown, come to without macros."""
        if not any(isinstance(part, Phrase) and self._has_macros(part) for part in self.parts):
            return {}
        pairs = [(self._shown(), self.text), *((self._shown_repair(r), r) for r in repairs)]
        return {(self.source.name, shown): plain for shown, plain in pairs if shown != plain}

    def edit(self, repair: str) -> Splice | None:
        """The change to the source that makes a repair."""
        index, wanted = self.changed_part(repair) or (0, "")
        part = self.parts[index]
        return part.edit_to(wanted) if wanted and isinstance(part, Phrase) else None

    def changed_part(self, repair: str) -> tuple[int, str] | None:
        """The one part that a repair changes, and its new text."""
        head, tail = shared_length(self.text, repair), shared_length(self.text[::-1], repair[::-1])
        for index, (start, following) in enumerate(pairwise(self._starts)):
            after = len(self.text) - (following - 1)
            if start <= head and after <= tail and start + after < len(repair):
                return index, repair[start : len(repair) - after]
        return None

    def _offset(self, position: int) -> int:
        index = sum(start <= position for start in self._starts[1:-1])
        part = self.parts[index]
        return (
            part.offset(position - self._starts[index]) if isinstance(part, Phrase) else self.start
        )

    def _shown(self, changed: int = -1, wanted: str = "") -> str:
        texts = (wanted if i == changed else self._spelling(p) for i, p in enumerate(self.parts))
        return without_markup(" ".join(filter(None, texts)))

    def _shown_repair(self, repair: str) -> str:
        if (change := self.changed_part(repair)) is None:
            return without_markup(repair)
        part, edit = self.parts[change[0]], self.edit(repair)
        if isinstance(part, StandIn):
            return self._shown()
        typed = part.as_typed(edit) if edit and self._has_macros(part) else None
        return self._shown(change[0], typed or change[1])

    def _spelling(self, part: Part) -> str:
        if isinstance(part, StandIn):
            return part.shown
        return (part.as_typed() if self._has_macros(part) else None) or part.text

    def _has_macros(self, phrase: Phrase) -> bool:
        """Whether it has macros of its own; one that spans several parts is shown expanded."""
        calls = {token.start for token in phrase.tokens if not token.typed}
        others = (part for part in self.parts if part is not phrase and isinstance(part, Phrase))
        return bool(calls) and not any(t.start in calls for part in others for t in part.tokens)


def chain_parts(chain: Chain, first: int = 0, last: int | None = None) -> tuple[Phrase, ...]:
    parts = [chain.members[first]]
    for index in range(first, len(chain.relations) if last is None else last):
        member = chain.members[index + 1]
        parts += [Phrase(member.source, (chain.relations[index],)), member]
    return tuple(parts)


def chain_link(clause: Clause, index: int) -> Link:
    """A link is where its right side starts: that is the line which made the move."""
    parts = chain_parts(clause.chain, index, index + 1)
    return Link(parts, clause.formula.source, parts[-1].start, clause.label)


def case_links(link: Link, tree: Node) -> list[Link]:
    """One link for each case, if both sides are cases with the same conditions."""
    left, right = tree.args
    if not (left.op == right.op == "cases" and left.args[1::2] == right.args[1::2]):
        return []
    if not all(condition.args for condition in left.args[1::2]):
        return []  # "otherwise" has no meaning on its own
    pairs = zip(left.args[::2], right.args[::2], strict=True)
    spans = [(first.span, second.span) for first, second in pairs if first.span and second.span]
    parts = [(link.phrase(0, first), link.parts[1], link.phrase(2, last)) for first, last in spans]
    return [replace(link, parts=three, start=three[2].start) for three in parts]


def whole_link(clauses: Sequence[Clause]) -> Link:
    """Clauses as one statement, for a finding about all of them."""
    parts: list[Part] = []
    for clause in clauses:
        own: Sequence[Part] = chain_parts(clause.chain, clause.links.start, clause.links.stop)
        if parts and clause.joiner == "continues":
            own = own[1:]
        elif parts:
            word = r"\text{ or }" if re.search(r"\bor\b", clause.lead) else ","
            word = CONNECTIVES.get(clause.joiner, word)
            parts.append(StandIn(word, word))
        parts += own
    return Link(tuple(parts), clauses[0].formula.source, clauses[0].start, clauses[0].label)


def step_link(premise: Sequence[Part], clause: Clause, conclusion: Sequence[Part]) -> Link:
    """From one statement to the next. Rows with no arrow between them imply each other in turn."""
    source, word = clause.formula.source, CONNECTIVES.get(clause.joiner, r"\implies")
    arrow: Part = StandIn(word, word)
    if clause.connective and clause.joiner in CONNECTIVES:
        token: TexToken = clause.connective
        is_plain = token.typed and token.text != r"\longleftrightarrow"
        arrow = Phrase(source, (token,)) if is_plain else arrow
    return Link((*premise, arrow, *conclusion), source, clause.start, clause.label)
