"""A proposal to the step that it speaks of: its line, its premises and its context."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from boarding_sym.documents.chains import Chain, Clause
from boarding_sym.documents.items import Document
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import Phrase, TexToken, spell
from boarding_sym.errors import InputError
from boarding_sym.proofreading.context import EQUALITIES, read_once
from boarding_sym.proofreading.form import Fault, Inspector
from boarding_sym.proofreading.links import Link, chain_link
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.proposals.inquiry import Inquiry, declarations_of
from boarding_sym.proofreading.proposals.quotations import (
    Corrected,
    Found,
    Index,
    LinkAt,
    link_key,
    source_named,
)
from boarding_sym.proofreading.proposals.record import Proposal, Quotation
from boarding_sym.proofreading.question import Line, Reach
from boarding_sym.reading.formula import Notation, ReadError
from boarding_sym.semantics.names import EQUALS, names
from boarding_sym.semantics.prose import Prose
from boarding_sym.semantics.shapes import ORDERS
from boarding_sym.tree import STATEMENTS, Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.kinds.roles import read_roles

MAX_RELATIONS = 3
MAX_NEARBY = 3

_GLOSSES = ("where", "with", "since", "because", "as", "for", "if", "when", "provided", "given")


class NotFound(Exception):
    """A quotation is not in the document."""


@dataclass(frozen=True)
class Relation:
    """A link of the document, or the two ends of several, and its text as corrected."""

    at: LinkAt
    link: Link
    corrected: str = ""


@dataclass
class Frame:
    """``start`` is where the correction changes the source, or else where the quotation starts."""

    proposal: Proposal
    source: Source
    start: int
    relations: list[Relation] = field(default_factory=list)
    change: Corrected | None = None
    premises: dict[str, Relation] = field(default_factory=dict)  # by their text
    later: dict[str, Relation] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)  # what could not be read
    inquiry: Inquiry | None = None


class Framer:
    def __init__(self, document: Document, plan: Plan, prove: bool) -> None:
        self.index, self._prove = Index(document), prove
        self.prose = Prose(self.index.entries)
        self._inspector = Inspector(self.index.clauses, self.prose)
        self._tasks: dict[tuple[Source, int, int, str], Task] = {}
        self._marked = {(t.link.source, t.link.start) for t in plan.tasks if t.is_marked}
        self._asked = [task for task in plan.tasks if task.question]
        for task in plan.tasks:
            if len(parts := task.link.parts) == 3 and isinstance(parts[2], Phrase):
                sign = parts[1].start if isinstance(parts[1], Phrase) else -1
                self._tasks[parts[2].source, sign, parts[2].start, parts[2].text] = task

    def task(self, link: LinkAt) -> Task | None:
        return self._tasks.get(link_key(link))

    def is_marked(self, frame: Frame) -> bool:
        """True if a directive speaks about the line. Its author then has the last word."""
        for relation in frame.relations:
            clauses = self.index.clauses_of(relation.at[0].formula)
            task = self.task(relation.at)
            is_asserted = task and (task.is_marked or (task.question and not task.question.line))
            if is_asserted or (frame.source, clauses[0].start) in self._marked:
                return True
        return False

    def is_in_force(self, premise: Relation, line: Relation) -> bool:
        """True if it is cited, or belongs to the line's own topic and was not replaced since."""
        clause, own = premise.at[0], line.at[0]
        if set(clause.labels) & {
            *self.prose.citations(own),
            *own.chain.relations[line.at[1]].cites,
        }:
            return True
        context = self._line(line.at)
        facts = context.facts if context else ()
        if known := [fact for fact in facts if fact.text == premise.link.text]:
            return known[0].reach <= Reach.ADJACENT or not known[0].is_passing
        return self.prose.places[clause].topic == self.prose.places[own].topic

    def tree(self, text: str, link: LinkAt | None = None) -> Node | None:
        line = self._line(link) if link else None
        reading = read_once(text, line.notation if line else Notation())
        return None if isinstance(reading, ReadError) else reading.tree

    def faults(self, text: str, link: LinkAt) -> list[Fault]:
        """Those of form that the text would have in the place of the link."""
        notation = line.notation if (line := self._line(link)) else Notation()
        return [*self._inspector.faults(text, read_once(text, notation), *link, notation=notation)]

    def _line(self, link: LinkAt) -> Line | None:
        task = self.task(link)
        return task.question.line if task and task.question else None

    def frames(self, proposal: Proposal, source: Source) -> list[Frame]:
        """One for a correction, and one for each quoted link otherwise. Raises NotFound."""
        index = self.index
        printed, corrected = index.pieces(proposal.printed), index.pieces(proposal.corrected)
        if len(printed) == len(corrected) > 1:  # a sentence, of which one formula is changed
            pairs = [
                (a, b) for a, b in zip(printed, corrected, strict=True) if spell(a) != spell(b)
            ]
            printed, corrected = [a for a, _ in pairs[:1]], [b for _, b in pairs[:1]]
        found = index.find(source, proposal.line, printed[0]) if len(printed) == 1 else None
        cited = [(each, self._cited(each, source)) for each in proposal.premises]
        if found is None:
            if (start := index.find_in_text(source, proposal.line, proposal.printed)) is None:
                raise NotFound("'printed' is not in the document")
            frames = [Frame(proposal, source, start)]
        elif len(corrected) == 1 and (change := index.corrected(found, corrected[0])).is_real:
            frames = [Frame(proposal, source, change.start, self._changed(change), change)]
        elif len(corrected) == 1 or not proposal.corrected:
            plain = replace(proposal, corrected="")
            relations = (Relation(at, chain_link(*at)) for at in found.links)
            frames = [Frame(plain, source, found.start, [each]) for each in relations]
            frames = frames or [Frame(plain, source, found.start)]
        else:
            frames = [Frame(proposal, source, found.start)]
        for frame in frames:
            self._add_inquiry(frame, cited)
        return frames

    def _cited(self, quotation: Quotation, own: Source) -> list[Found]:
        """Empty for a quotation of words alone."""
        named = source_named(self.index.document, quotation.file) if quotation.file else own
        others = [] if quotation.file else self.index.document.sources
        pieces = self.index.pieces(quotation.printed)
        for source in dict.fromkeys([named, *others] if named else []):
            found = [self.index.find(source, quotation.line, piece) for piece in pieces]
            is_there = bool(found) and all(found)
            if is_there or self.index.find_in_text(source, 0, quotation.printed) is not None:
                return [each for each in found if each]
        raise NotFound(f"the premise '{quotation.printed}' is not in the document")

    def _changed(self, change: Corrected) -> list[Relation]:
        """The changed links, and then the first of them with each member further up its chain."""
        relations = [
            Relation(old, chain_link(*old), chain_link(*new).text) for old, new in change.links
        ]
        for (clause, index), (mended, place) in change.links[:1]:
            for first in dict.fromkeys([index - 1, 0]) if index == place > 0 else ():
                if _are_equal(clause.chain, first, index):
                    link, text = _ends(clause, first, index), _ends(mended, first, index).text
                    relations += [Relation((clause, index), link, text)] * (link.text != text)
        return relations[:MAX_RELATIONS]

    def _add_inquiry(self, frame: Frame, cited: Sequence[tuple[Quotation, list[Found]]]) -> None:
        proposal, rewritten = frame.proposal, []
        for quotation, found in cited:
            relations = [each for one in found for each in self._stated(one)]
            usable = [each for each in relations if self._place(frame, each)]
            if quotation.plain and (usable or not relations or not self._is_own(frame, relations)):
                rewritten += self._readable(frame, [quotation.plain])
            else:
                rewritten += (each.link.text for each in usable if self._is_read(each.link.text))
        plain = [self._expanded(text) for text in (proposal.plain, proposal.plain_corrected)]
        is_rewritten = bool(proposal.corrected) and all(plain)
        if not is_rewritten and frame.change and frame.relations:
            is_rewritten = any(quotation.plain for quotation, _ in cited)
            plain = [frame.relations[0].link.text, frame.relations[0].corrected]
        if not (frame.relations or is_rewritten):
            return
        given = self._readable(frame, proposal.given)
        conditions = [text for text in given if _is_a_condition(self.tree(text))]
        frame.inquiry = Inquiry(
            self._context(frame),
            tuple((each.link.text, each.corrected) for each in frame.relations),
            tuple(self._declarations(frame)),
            tuple(conditions),
            tuple(text for text in given if text not in conditions),
            tuple(frame.later),
            self._nearby(frame) if frame.change else (),
            (plain[0], plain[1]) if is_rewritten else None,
            tuple(rewritten) if is_rewritten else (),
        )

    def _stated(self, found: Found) -> Iterator[Relation]:
        """A row of equations says that the first member of its chain equals it."""
        for clause, index in found.links:
            chain, first = clause.chain, index
            while first and chain.kind(first - 1) in EQUALITIES:
                first -= 1
            ends = (_ends(clause, k, index) for k in range(first, index + 1))
            readable = (link for link in ends if self._is_read(link.text))
            yield Relation((clause, index), next(readable, chain_link(clause, index)))

    def _is_own(self, frame: Frame, relations: Sequence[Relation]) -> bool:
        """True if a premise is the line itself, or a later row of its chain."""
        return any(
            premise.at[0].chain is own.at[0].chain and premise.at[1] >= own.at[1]
            for own in frame.relations[:1]
            for premise in relations
        )

    def _place(self, frame: Frame, premise: Relation) -> bool:
        """Adds it to the frame's premises or later lines; False if it can be neither."""
        if self._is_own(frame, [premise]):
            return False
        text = premise.link.text
        if not self._is_read(text):
            frame.unused.append(f"the premise {premise.link.shown}")
            return False
        if not frame.relations:
            return True
        own, clause = frame.relations[0].at, premise.at[0]
        if self.index.order(premise.at) > self.index.order(own):
            (frame.premises if self._glosses(clause, own[0]) else frame.later)[text] = premise
        elif self._glosses(own[0], clause) and not frame.change:
            return False  # the earlier line may rest on this one
        else:
            frame.premises[text] = premise
        return True

    def _glosses(self, later: Clause, clause: Clause) -> bool:
        """True if the later clause is part of the other's "where"."""
        is_tied = later.is_aside or self.prose.condition_word(later).startswith(_GLOSSES)
        is_other = later.chain is not clause.chain
        return is_other and is_tied and self.prose.share_a_sentence(clause, later)

    def _is_read(self, text: str) -> bool:
        tree = self.tree(text)
        return tree is not None and tree.op in STATEMENTS

    def _expanded(self, text: str) -> str:
        pieces: list[list[TexToken]] = self.index.pieces(text)
        return spell([t for t in pieces[0] if t.text != "&" or r"\begin" in text]) if pieces else ""

    def _readable(self, frame: Frame, texts: Sequence[str]) -> list[str]:
        expanded = {text: self._expanded(text) for text in texts}
        frame.unused += (text for text, plain in expanded.items() if not self._is_read(plain))
        return [plain for plain in expanded.values() if self._is_read(plain)]

    def _declarations(self, frame: Frame) -> Iterator[str]:
        for entry in frame.proposal.declare:
            letters, _, role = entry.rpartition(":")
            with suppress(InputError):
                read_roles([declaration := f"{self._expanded(letters)}:{role}"])
                yield declaration
                continue
            frame.unused.append(entry)

    def _context(self, frame: Frame) -> Claim:
        """The directives, declarations and conditions under which the line was first checked."""
        links = [each.at for each in (*frame.relations[:1], *frame.premises.values())]
        task = self.task(links[0]) if frame.relations else None
        if not (task and task.question):
            near = (each for each in self._asked if each.link.source is frame.source)
            task = min(near, key=lambda each: abs(each.link.start - frame.start), default=None)
        claim = task.question.claim if task and task.question else Claim("")
        assume = claim.assume
        if frame.relations and (line := self._line(links[0])):
            assume += line.conditions
            trees = (self.tree(text) for text in frame.premises)
            settled = declarations_of(line.notation, filter(None, trees))
            claim = replace(claim, declare=(*settled, *claim.declare))
        return replace(
            claim, formula="", assume=assume, premises=tuple(frame.premises), prove=self._prove
        )

    def _nearby(self, frame: Frame) -> tuple[str, ...]:
        line = self._line(frame.relations[0].at) if frame.relations else None
        if not line:
            return ()
        trees = (self.tree(text) for text in frame.premises)
        used = names(line.tree).union(*(names(tree) for tree in trees if tree))
        facts = (
            fact.text
            for fact in line.facts
            if fact.reach <= Reach.TOPIC and fact.tree.name in EQUALS and names(fact.tree) & used
            if fact.text not in frame.premises
        )
        return tuple(facts)[:MAX_NEARBY]


def _are_equal(chain: Chain, first: int, last: int) -> bool:
    return all(chain.kind(index) in EQUALITIES for index in range(first, last))


def _ends(clause: Clause, first: int, index: int) -> Link:
    """The link, with an earlier member of its chain on the left."""
    link = chain_link(clause, index)
    return replace(link, parts=(clause.chain.members[first], *link.parts[1:]))


def _is_a_condition(tree: Node | None) -> bool:
    """True for a bound or a membership, which narrows letters and gives none a value."""
    relations = [node for node in tree.walk() if node.op == "relation"] if tree else []
    return all(node.name in (*ORDERS, "!=", "perp") for node in relations)
