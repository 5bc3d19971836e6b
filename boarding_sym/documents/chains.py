"""Join the pieces of formulas into chains, across rows, displays and interruptions."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from boarding_sym.documents.items import (
    Boundary,
    Directive,
    Formula,
    Heading,
    Item,
    Table,
    Words,
)
from boarding_sym.documents.layout import (
    CONNECTIVES,
    OPERATORS,
    RELATIONS,
    Kind,
    Piece,
    cut,
)
from boarding_sym.documents.rows import Fragment, split_rows
from boarding_sym.documents.tokens import Phrase, TexToken

PARAGRAPH = "\n\n"
MAX_INTERRUPTION = 300  # characters of prose
SHORT_MENTION = 12  # tokens
_LISTED = re.compile(r", ?(and)?|and")
_AWAITS_A_VALUE = re.compile(r"(?<!which )(?<!this )(?<!it )\b(is|are|be|was|were)\s*$", re.I)
_NEXT_CELL = re.compile(r"[&|]\s*$")
_WHOLE_SENTENCE = re.compile(r"\w+ \w+ [a-z]{3,}\.\s+[A-Z]")


@dataclass(eq=False)
class Chain:
    """``members[i] relations[i] members[i + 1]`` is link i."""

    members: list[Phrase] = field(default_factory=list)
    relations: list[TexToken] = field(default_factory=list)

    def kind(self, link: int) -> str:
        return RELATIONS[self.relations[link].text]

    def text(self, first: int = 0, last: int | None = None) -> str:
        """The members from ``first`` to ``last``, with their relations."""
        indices = range(first, len(self.relations) if last is None else last)
        links = (f" {self.relations[i].text} {self.members[i + 1].text}" for i in indices)
        return self.members[first].text + "".join(links)


@dataclass(eq=False)
class Clause:
    """The stretch of a chain that is typed in one place; with no links, a bare expression.

    ``joiner`` says what ties it to the clause before: a connective (iff, implies, impliedby,
    arrow), ``row`` or ``system`` for the next row of a display, ``beside`` within a row,
    ``continues`` for more of a chain, or nothing.
    """

    formula: Formula
    chain: Chain
    links: range
    joiner: str = ""
    connective: TexToken | None = None
    premise: "Clause | None" = None  # the main clause before it
    lead: str = ""  # the words since the previous clause
    unit: str = ""
    is_aside: bool = False  # a remark on the row's main clause
    label: str | None = None  # the name to show
    labels: tuple[str, ...] = ()  # every name by which a reference may mean it

    @property
    def start(self) -> int:
        if not self.chain.members:
            return self.formula.start
        return self.chain.members[self.links.start + (self.joiner == "continues")].start


Entry = Clause | Words | Heading | Boundary | Directive | Table


def join_chains(items: Iterable[Item]) -> list[Entry]:
    """The document with its formulas as clauses, each of which takes the words that lead to it."""
    joiner = _Joiner()
    for item in items:
        joiner.add(item)
    joiner.interrupt()
    return joiner.entries


class _Joiner:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.words: list[str] = []
        self.last: Clause | None = None  # the latest clause of any kind
        self.main: Clause | None = None  # the latest that a row may continue
        self.columns: dict[int, Clause] = {}
        self.columns_above: dict[int, Clause] = {}
        self.dangling: TexToken | None = None  # a relation or connective that ended a row

    def add(self, item: Item) -> None:
        if isinstance(item, Words):
            self.words.append(item.text)
        elif isinstance(item, Formula):
            self._add_formula(item)
        else:
            if isinstance(item, Boundary) and item.kind == "paragraph":
                self.words.append(PARAGRAPH)
                return
            if not isinstance(item, Directive | Table):
                self.interrupt()
            self.entries.append(item)

    def interrupt(self) -> None:
        if words := self._take_words():
            self.entries.append(Words(words))
        self.last = self.main = self.dangling = None

    def _take_words(self) -> str:
        parts = re.split(r"\n\s*\n", " ".join(self.words))
        self.words = []
        return PARAGRAPH.join(" ".join(part.split()) for part in parts)

    def _has_words(self) -> bool:
        return any(re.search(r"\w", text) for text in self.words)

    def _add_formula(self, formula: Formula) -> None:
        if formula.problem:
            self._open(Clause(formula, Chain(), range(0)))
            self.main = None
            return
        if formula.display:
            self.columns = {}
        if self._has_words():
            self.dangling = None
        rows = split_rows(cut(formula))
        labelled = [row.labels for row in rows if row.labels]
        shared = [formula.label] if formula.label else []
        shared += labelled[0] if len(labelled) == 1 else []
        for number, row in enumerate(rows):
            first_entry, self.columns_above = len(self.entries), self._later_chains()
            for index, fragment in enumerate(row.fragments):
                joiner = "beside" if index else row.joiner if number else ""
                self._add_fragment(formula, fragment, joiner)
            clauses = [entry for entry in self.entries[first_entry:] if isinstance(entry, Clause)]
            if not clauses and self.main and self.main.formula is formula:
                clauses = [self.main]  # the row only carried on its last member
            for clause in clauses:
                clause.label = clause.label or next(iter(row.labels or shared), None)
                names = (*clause.labels, *row.labels, *shared, *formula.within)
                clause.labels = tuple(dict.fromkeys(names))

    def _later_chains(self) -> dict[int, Clause]:
        """The columns whose chain is not that of the first; a new first column leaves them open."""
        first = self.columns[min(self.columns)].chain if self.columns else None
        starts = {self.columns[column].chain: column for column in sorted(self.columns)[::-1]}
        return {
            column: self.columns[column] for chain, column in starts.items() if chain is not first
        }

    def _add_fragment(self, formula: Formula, fragment: Fragment, joiner: str) -> None:
        if fragment.words:
            self.words.append(fragment.words)
        pieces = list(fragment.pieces)
        if fragment.connective:  # one that leads to words alone does not reach the next row
            self.dangling = (
                fragment.connective if pieces or not fragment.words.strip(" ,") else None
            )
        if not pieces:
            return
        if fragment.is_aside or not (formula.display or self._follows_inline()):
            self._start(formula, fragment, pieces, joiner)
            return
        columns = self.columns_above | self.columns if joiner == "beside" else self.columns
        target = columns.get(fragment.column, self.main) if joiner else self.main
        if self.dangling and self.dangling.text in RELATIONS and pieces[0].kind != Kind.RELATION:
            pieces.insert(0, Piece(Kind.RELATION, [self.dangling]))
        if target and self.dangling and self.dangling.text in CONNECTIVES:
            target = None
        if joiner == "beside" and fragment.words.strip() == "," and not formula.display:
            target = None  # as in "> 1, < -1"
        if target and not self._may_follow(target, formula, bool(joiner or fragment.words)):
            target = None
        if target and pieces[0].kind == Kind.RELATION and joiner != "block":
            self._continue(formula, fragment, pieces, target)
        elif target and self._extends(formula, fragment, target, joiner):
            self._extend(target, pieces[0].tokens)
            self._continue(formula, fragment, pieces[1:], target)
        else:
            if joiner != "beside":
                self.columns = {}  # a row that starts afresh ends the columns above it
            self._start(formula, fragment, pieces, joiner)

    def _may_follow(self, target: Clause, formula: Formula, has_begun: bool) -> bool:
        """A display takes up an earlier one only at its very start, and after a few words."""
        if target.formula is formula:
            return True
        words = " ".join(self.words)
        if PARAGRAPH in words and not target.formula.display and _LISTED.fullmatch(target.lead):
            return False  # of several formulas in a line, any may be the one that goes on
        if _AWAITS_A_VALUE.search(words) or (not formula.display and _NEXT_CELL.search(words)):
            return False
        is_soon = len(words) < MAX_INTERRUPTION and not _WHOLE_SENTENCE.search(words)
        return is_soon and not has_begun and target.formula.source is formula.source

    def _follows_inline(self) -> bool:
        """Inline formulas go on from each other only with no word between them."""
        return self.main is not None and self.main is self.last and not self._has_words()

    def _extends(self, formula: Formula, fragment: Fragment, target: Clause, joiner: str) -> bool:
        """Whether a row only carries on the expression that the row above left unfinished."""
        if joiner not in ("row", "") or (not joiner and self._has_words()):
            return False
        above, first = target.chain.members[-1].tokens[-1], fragment.pieces[0].tokens[0]
        has_relation = len(fragment.pieces) > 1
        is_script = [t.text for t in target.chain.members[-1].tokens[-2:-1]] in (["^"], ["_"])
        is_open = above.text in OPERATORS and not is_script
        if is_open or (joiner and formula.environment.startswith("multline")):
            return True
        if _is_done_to_both_sides(fragment):
            return False
        if first.text in OPERATORS:
            is_sign = first.text in ("-", "−", r"\pm") and not fragment.is_indented
            return not is_sign or (bool(joiner) and not (has_relation and target.links))
        return bool(joiner and fragment.is_indented and target.links and not has_relation)

    def _extend(self, target: Clause, tokens: Sequence[TexToken]) -> None:
        above = target.chain.members[-1]
        last, first = above.tokens[-1], tokens[0]
        if first.text in OPERATORS and last.text == first.text:
            tokens = tokens[1:]  # some typographers repeat the sign after a break
        # With no sign the row may be a factor or a new expression; the break stays, as unread.
        is_signed = first.text in OPERATORS or last.text in OPERATORS
        gap = first.becomes(" " if is_signed else "\\\\")
        target.chain.members[-1] = Phrase(above.source, (*above.tokens, gap, *tokens))

    def _start(
        self, formula: Formula, fragment: Fragment, pieces: list[Piece], joiner: str
    ) -> None:
        while pieces and pieces[0].kind == Kind.RELATION:
            pieces.pop(0)
        if not pieces:
            return
        chain = Chain([Phrase(formula.source, tuple(pieces[0].tokens))])
        clause = Clause(formula, chain, range(0), joiner, premise=self.main)
        connective = fragment.connective or (None if fragment.is_aside else self.dangling)
        if connective and connective.text in CONNECTIVES:
            clause.connective, self.dangling = connective, None
            clause.joiner = "" if joiner == "block" else CONNECTIVES[connective.text]
        if clause.connective and (fragment.is_aside or not formula.display):
            clause.premise = self.last
        self._fill(clause, fragment, pieces[1:])

    def _continue(
        self, formula: Formula, fragment: Fragment, pieces: list[Piece], target: Clause
    ) -> None:
        if pieces:
            count = len(target.chain.relations)
            clause = Clause(formula, target.chain, range(count, count), "continues", premise=target)
            self._fill(clause, fragment, pieces)

    def _fill(self, clause: Clause, fragment: Fragment, pieces: list[Piece]) -> None:
        chain, dangling = clause.chain, None
        for relation, member in _links(pieces):
            if member is None:
                dangling = relation
            else:
                chain.relations.append(relation)
                chain.members.append(Phrase(clause.formula.source, tuple(member)))
        clause.links = range(clause.links.start, len(chain.relations))
        clause.unit, clause.is_aside = fragment.unit, fragment.is_aside
        if clause.links or clause.joiner != "continues":
            self._open(clause)
        if not clause.is_aside:
            self.dangling = dangling
            if clause.formula.display or self.main is None or not self.main.formula.display:
                self.main = self.columns[fragment.column] = clause
            elif not clause.links and len(chain.members[0].tokens) > SHORT_MENTION:
                self.main = None  # a display that starts with = may go on from this instead

    def _open(self, clause: Clause) -> None:
        clause.lead = self._take_words()
        self.entries.append(clause)
        self.last = clause


def _is_done_to_both_sides(fragment: Fragment) -> bool:
    """A row such as "-1 & -1", under an equation."""
    typed = "".join(token.text.strip() for token in fragment.pieces[0].tokens)
    return len(fragment.pieces) == 1 and typed == 2 * typed[: len(typed) // 2]


def _links(pieces: list[Piece]) -> Iterator[tuple[TexToken, Sequence[TexToken] | None]]:
    """Each relation with the member after it. Of two relations in a row the later counts."""
    relation = None
    for piece in pieces:
        if piece.kind == Kind.RELATION:
            relation = piece.tokens[0]
        elif relation:
            yield relation, piece.tokens
            relation = None
    if relation:
        yield relation, None
