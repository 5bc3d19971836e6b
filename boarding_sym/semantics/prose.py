"""The running text of a document: its sentences, and the scope in which each formula stands."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass

from boarding_sym.documents.chains import Clause, Entry
from boarding_sym.documents.items import Block, Boundary, Formula, Heading, Words
from boarding_sym.documents.references import cited
from boarding_sym.semantics.lexicon import first_in, words

FORMULA = "□"  # stands for a formula in the running text
_BREAK = "¶"  # a heading, or the edge of an example: no sentence reaches across
_REACH = 600

_SENTENCE_END = re.compile(
    rf"(?<!\bi\.e)(?<!\be\.g)(?<!\b[Ee]q)(?<!\bs\.t)(?<!\bcf)[.!?][*_}}'\")]*\s"
    rf"|{FORMULA}[\s,]*\n\s*(?=[A-Z])|{_BREAK}"
)
_HTML_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_TOPIC_START = re.compile(
    r"(?:^|\n)[\s*_>\\{}]*(?:textbf\s*\{)?(?:example|exercise|problem|question|theorem|lemma"
    r"|proposition|corollary|keyidea)\b",
    re.IGNORECASE,
)
# Environments that go on with the matter in hand.
_SAME_TOPIC = re.compile(
    r"proof|solution|soln?|answer|hint|center|figure|table|tabular.*|minipage|itemize|enumerate"
    r"|subequations|quote|\w*fig|small|multicols|def\w*|notation|remark"
)
_PROOF = re.compile(r"\bProof\b")
_ANSWERS = ("proof", "answer")
_CHOICES = re.compile(r"\w*(choices?|checkboxes)|selectall", re.IGNORECASE)
_THEN = re.compile(r"[\s,]*then\b")
_RANGE = re.compile(r"\bfor(?: (?:all|any|every|each|some))?\s*$", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    """Where a clause stands: ``topic`` counts examples and headings, ``section`` its headings."""

    start: int
    end: int
    topic: int
    items: tuple[Block, ...]  # of the lists around it, the innermost last
    section: tuple[int, ...]

    def is_within(self, earlier: "Place") -> bool:
        return self.section[: len(earlier.section)] == earlier.section


class Prose:
    """The running text of a document, with a mark for each clause."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.places: dict[Clause, Place] = {}
        self._extent: dict[Formula, tuple[int, int]] = {}
        self._parts: list[str] = []
        self._length = self._topic = 0
        self._headings: list[tuple[int, int]] = []
        self._last: Clause | None = None
        self._choices: set[Clause] = set()
        self._is_among_choices = self._has_ended = False
        for entry in entries:
            self._add(entry)
        self.text = "".join(self._parts)
        self._ends = [match.end() for match in _SENTENCE_END.finditer(self.text)]

    def _write(self, text: str) -> None:
        text = _HTML_TAG.sub("", text)
        if starts := list(_TOPIC_START.finditer(text)):
            self._topic += 1
            text = f"{text[: starts[-1].start()]} {_BREAK} {text[starts[-1].start() :]}"
        self._parts.append(f" {text}")
        self._length += len(text) + 1

    def _add(self, entry: Entry) -> None:
        is_blank = isinstance(entry, Words) and not entry.text.strip()
        if self._has_ended and not is_blank:  # a theorem's topic goes on in its proof
            self._topic += not (isinstance(entry, Boundary) and entry.name in _ANSWERS)
            self._has_ended = False
        if isinstance(entry, Clause):
            self._add_clause(entry)
        elif isinstance(entry, Words):
            self._end_display()
            self._write(entry.text)
        elif isinstance(entry, Heading):
            self._topic += 1
            self._headings = [h for h in self._headings if h[0] < entry.level]
            self._headings.append((entry.level, self._topic))
            self._write(f"{_BREAK} {entry.title}.")
        elif isinstance(entry, Boundary) and entry.kind == "begin" and entry.name in _ANSWERS:
            self._write(f". {entry.name.capitalize()}. ")
        elif isinstance(entry, Boundary) and _starts_or_ends_a_topic(entry):
            self._has_ended = entry.kind != "begin"
            self._topic += not self._has_ended
            self._write(_BREAK)
            self._is_among_choices = entry.kind == "begin" and bool(_CHOICES.fullmatch(entry.name))

    def _end_display(self) -> None:
        """A capital after this line break starts a new sentence."""
        if self._last and self._last.formula.display:
            self._write("\n")

    def _add_clause(self, clause: Clause) -> None:
        if self._last and self._last.formula is not clause.formula:
            self._end_display()
        self._write(f"{clause.lead} {FORMULA}")
        section = tuple(number for _, number in self._headings)
        items = tuple(block for block in clause.formula.blocks if block.name == "item")
        place = Place(self._length - 1, self._length, self._topic, items, section)
        self.places[clause], self._last = place, clause
        if self._is_among_choices:
            self._choices.add(clause)
        self._extent[clause.formula] = (
            self._extent.get(clause.formula, (place.start,))[0],
            place.end,
        )

    def _before(self, index: int, sentences: int = 1) -> str:
        first = max(0, index - _REACH)
        first = max(first, self.text.rfind(_BREAK, first, index) + 1)
        ends = self._ends_between(first, index)
        if sentences > 1:
            ends = [end for end in ends if self.text[end:index].strip()]
        return self.text[[first, *ends][-sentences:][0] : index]

    def _after(self, index: int, sentences: int = 1) -> str:
        last = index + len(self.text[index : index + _REACH].partition(_BREAK)[0])
        return self.text[index : [*self._ends_between(index, last), last][:sentences][-1]]

    def _ends_between(self, first: int, last: int) -> list[int]:
        return self._ends[bisect(self._ends, first) : bisect(self._ends, last)]

    def share_a_sentence(self, first: Clause, second: Clause) -> bool:
        start, end = self.places[first].start, self.places[second].start
        return end - start < _REACH and not self._ends_between(start, end)

    def sentences_around(self, clause: Clause, before: int, after: int) -> str:
        """Returns the text around its formula. On each side, its own sentence counts as one."""
        start, end = self._extent[clause.formula]
        rest = self._after(end, after) if after else ""
        return f"{self._before(start, before)} {self.text[start:end]} {rest}"

    def topic_before(self, clause: Clause) -> str:
        """Returns the last few lines before it, as far as they belong to its topic."""
        start = self._extent[clause.formula][0]
        return self.text[max(0, start - _REACH) : start].rpartition(_BREAK)[2]

    def is_a_choice(self, clause: Clause) -> bool:
        """Whether it is an answer to a multiple-choice question."""
        return clause in self._choices

    def is_followed_by_a_proof(self, statement: Clause, later: Clause) -> bool:
        first, last = self.places[statement], self.places[later]
        return first.topic == last.topic and bool(_PROOF.search(self.text, first.end, last.start))

    def citations(self, clause: Clause) -> tuple[str, ...]:
        """The labels that its sentence refers to."""
        place, end = self.places[clause], self._extent[clause.formula][1]
        return cited(f"{self._before(place.start)} {self._after(end)}")

    def speaks_of_all_reals(self, clause: Clause) -> bool:
        return bool(first_in(self.sentences_around(clause, 1, 1), "statements", "all_reals"))

    def words_around(self, clause: Clause) -> tuple[str, str]:
        """The rest of its sentence, before and after it."""
        place = self.places[clause]
        return self._before(place.start), self._after(place.end)

    def condition_word(self, clause: Clause) -> str:
        """The word that makes a relation a condition, as in "for all real x > 0 and y > 0"."""
        before = self._before(self.places[clause].start)
        matches = list(words("conditions", "any").finditer(before))
        rest = before[matches[-1].end() :] if matches else ""
        is_over = first_in(rest, "roles", "step") or first_in(rest, "roles", "assertion")
        if matches and len(re.findall(r"\w+", rest)) <= 5 and not is_over:
            return matches[-1][0].lower()
        if _THEN.match(self._after(self.places[clause].end)):
            return "if"
        return "with" if clause.joiner == "beside" and clause.formula.display else ""

    def is_a_range(self, clause: Clause) -> bool:
        """Whether it comes straight after "for" or "for all"."""
        return bool(_RANGE.search(self._before(self.places[clause].start)))

    def is_passing(self, clause: Clause) -> bool:
        """Whether "x = 2" is a case or a point, as after "at" or "if", and no definition."""
        before = re.findall(r"\w+", self._before(self.places[clause].start))
        last = next((word for word in reversed(before) if word.lower() != "and"), "")
        return bool(first_in(last, "conditions", "passing")) and not clause.formula.display


def _starts_or_ends_a_topic(boundary: Boundary) -> bool:
    is_new = boundary.name == "proof" or not _SAME_TOPIC.fullmatch(boundary.name)
    return is_new and boundary.kind != "item"


def is_lasting(condition_word: str) -> bool:
    return bool(words("conditions", "lasting").match(condition_word))
