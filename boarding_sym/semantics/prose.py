"""What the words around a formula say about it. Only English is understood."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass

from boarding_sym.documents.chains import Clause, Entry
from boarding_sym.documents.items import Boundary, Formula, Heading, Words
from boarding_sym.documents.references import MARKER, cited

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


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})(?!\w)", re.IGNORECASE)


_DENIAL = _words(
    r"false\w*|incorrect\w*|wrong\w*|mistake\w*|erroneous\w*|nonsens\w+|fallac\w+|paradox\w*"
    r"|tempt\w+|not (?:true|valid|correct|the case|say|write|follow|conclude|an identity)"
    r"|disprove|bogus|(?:an|the) error in (?:th\w+ )?(?:following|argument|reasoning)"
    r"|common errors?|misprint|typo|might (?:think|guess|expect)|invalid|absurd\w*|contradict\w*"
)
_QUIZ = _words(
    r"true or false|t/f|what(?:'s| is| went) wrong|(?:is|are) (?:the following|these)[^.?]{0,60}\?"
    r"|(?:find|spot|identify|correct) (?:the|any|all) (?:errors?|mistakes?)|which of the following"
    r"|(?<![a-z] )(?:choose|select|circle|tick) (?:all|the|every|each)|multiple choice"
)
_TO_SOLVE = re.compile(
    r"\b(?:solve|solving|(?:solutions?|roots?|zeros) (?:of|to)|we set|setting|equating)"
    rf"(?: (?:the|this|an?|each)(?: (?!is\b|are\b)\w+){{0,3}})?"
    rf"[\s:]*(?:{FORMULA}[\s,]*(?:and )?)*$",
    re.IGNORECASE,
)
_HAS_SOLUTIONS = re.compile(r"\s*(?:has|have) (?:\w+ ){0,3}(?:solutions?|roots?)\b")
_DEAD_END = _words(
    r"impossible|no (?:real )?solutions?|extraneous|spurious|inconsistent|never be true|naive\w*"
    r"|th(?:is|at) (?:is not|does not|cannot|can't|fails)|a student|flaw\w*|violat\w+"
)
_NEGATION = _words(r"not|fails?|never|cannot|can't|either")
_OTHER_ARITHMETIC = re.compile(
    r"\\[pb]?mod\b|\bmod(?:ulo|ular)?\b|\bcharacteristic (?:\d|two|□)|\bfinite field|\bboolean \w"
    r"|\bideals\b|\b(?:an?|the|prime|principal) ideal\b(?! gas)|\brings?\b|\bindicator function"
    r"|\bquaternion|\bnon-?commut|\btruth (?:values?|tables?)\b|\bnegation\b|\bsome machines\b",
    re.IGNORECASE,
)
_SIGN_IN_WORDS = _words(r"in magnitude|up to (?:a )?sign|(?:is|are|□) (?:odd|even)|(?:odd|even) □")
_HYPOTHESIS = _words(
    r"if|iff|when(?:ever)?|unless|whether|suppose|assum\w+|solv\w+|set(?:ting)?|such that|s\.t"
    r"|satisf\w+|equations?|conditions?|constraints?|requir\w+|want|need\w*|must|for which"
    r"|provided|subject to|equat(?:e|ing)|consider|let|where|until|case"
)
_DERIVATION = _words(
    r"then|thus|hence|therefore|so|gives?|giving|yield\w*|get|obtain\w*|have|becomes?|find|follows"
    r"|impl(?:y|ies)|(?:note|notice|observe|see) that|since|because|leads? to|results? in|reduces?"
    r"|expand\w*|simplif\w+|factor(?:s|ed|ing|i[sz]\w+)|rewrit\w+|multiplying|rearrang\w+"
    r"|substitut\w+|differentiat\w+|integrating|equivalently|that is|i\.e|solutions? is|□ is"
)
_UNIVERSAL = _words(
    r"for (?:all|every|any|each)|identity|identities|identically|always|holds for|valid for"
)
_REALS = _words(r"(?:all|every|any|each) reals?")
_EXISTENTIAL = _words(r"exists?|there (?:is|are)|for some|such that|so that|if|only|unless|suppose")
_ESTIMATE = _words(
    r"approximat(?:e|es|ed|ing|ions?)|estimat\w+|simpson\S*|trapezoid\w*|midpoint|taylor|maclaurin"
    r"|newton\S*|euler's method|riemann sums?|lineari[sz]\w+|stirling\S*|simulat\w+|monte carlo"
    r"|roughly|partial sums?"
)
_ROUNDING = _words(r"integer \w+|round\w* down|truncat\w+|floor|remainder")
_PREFIXED_UNIT = re.compile(
    r"^\W*([kKMGmµμnpc](?:[VAWFHJNLBgsmΩ]|Hz|Pa|eV|bits?|bps)|[KMG]|thousand|[mb]illion)\b"
)
_RECALL = _words(
    r"recall\w*|remember\w*|in summary|to summari[sz]e|summari[sz]ing"
    r"|restat(?:e|ed|es|ing)|(?:defined|found|shown"
    r"|derived|computed|obtained) (?:above|earlier|before|in)|we (?:found|showed|saw|had)"
)
_CONTRAST = _words(
    r"instead|now|next|similar\w*|likewise|another|other(?:wise)?|alternative\w*|new|redefin\w+"
    r"|replac\w+|chang\w+|modif\w+|whereas|while|second|suppose|consider|if|when|case|take"
    r"|try|choose|but|however|for (?:example|instance)|analog\w+|revers\w+|conversely"
    r"|additional|further"
)
_CONDITION = _words(
    r"for(?: all| any| every| each)?|if|when(?:ever)?|where|with|provided(?: that)?|since|as"
    r"|because|given|let|assum\w+(?: that)?|suppose(?: that)?|on|fix|take"
)
_OPERATOR = re.compile(rf"(?:(?<=[\w){FORMULA}] )[+\u00d7÷]|(?<=\d )[-\u2212*/])(?= *$)")
_THEN = re.compile(r"[\s,]*then\b")
_RANGE = re.compile(r"\bfor(?: (?:all|any|every|each|some))?\s*$", re.IGNORECASE)
_LASTING = _words(r"let|assum\w+|suppose|throughout|fix|given|take")
_PASSING = _words(r"if|when(?:ever)?|for|at|unless|case|or|from|to|between|near|on|of")


@dataclass(frozen=True)
class Wording:
    """The words around a formula that bear on it; each is empty if there are none."""

    veto: str = ""  # says outright that it is false, or an equation to be solved
    doubt: str = ""  # mistake, contradiction, mod: nearby, but perhaps about another line
    hypothesis: str = ""  # if, such that
    derivation: str = ""  # hence, gives, simplifies to
    universal: str = ""  # for all, identity
    recall: str = ""  # recall, in summary
    contrast: str = ""  # instead, now let
    estimate: str = ""  # Simpson, Taylor
    rounding: str = ""  # rounded down, remainder
    unit: str = ""


@dataclass(frozen=True)
class Place:
    """Where a clause stands: ``topic`` counts examples and headings, ``section`` its headings."""

    start: int
    end: int
    topic: int
    part: int  # counts list items as well
    section: tuple[int, ...]

    def is_within(self, earlier: "Place") -> bool:
        return self.section[: len(earlier.section)] == earlier.section


class Prose:
    """The running text of a document, with a mark for each clause."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.places: dict[Clause, Place] = {}
        self._extent: dict[Formula, tuple[int, int]] = {}
        self._parts: list[str] = []
        self._length = self._topic = self._part = 0
        self._headings: list[tuple[int, int]] = []
        self._last: Clause | None = None
        self._choices: set[Clause] = set()
        self._is_among_choices = self._has_ended = False
        for entry in entries:
            self._add(entry)
        self.text = "".join(self._parts)
        self._ends = [match.end() for match in _SENTENCE_END.finditer(self.text)]
        self._wordings: dict[Clause, Wording] = {}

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
        elif isinstance(entry, Boundary) and entry.kind == "item":
            self._part += 1
        elif isinstance(entry, Boundary) and entry.kind == "begin" and entry.name in _ANSWERS:
            self._write(f". {entry.name.capitalize()}. ")
        elif isinstance(entry, Boundary) and (
            entry.name == "proof" or not _SAME_TOPIC.fullmatch(entry.name)
        ):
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
        place = Place(self._length - 1, self._length, self._topic, self._part, section)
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

    def wording(self, clause: Clause) -> Wording:
        if clause not in self._wordings:
            self._wordings[clause] = self._wording(clause)
        return self._wordings[clause]

    def _wording(self, clause: Clause) -> Wording:
        start, end = self._extent[clause.formula]
        before, after = self._before(self.places[clause].start), self._after(end)
        around = f"{self._before(start, 2)} {self.text[start:end]} {self._after(end, 2)}"
        wide = f"{self._before(start, 6)} {self.text[start:end]} {self._after(end, 3)}"
        typed = "".join(token.text + " " for token in clause.formula.tokens if len(token.text) > 3)
        sentence = f"{before} {after}"
        is_first = not clause.links.start and len(clause.chain.relations) == 1
        return Wording(
            veto=("choice" if clause in self._choices else "")
            or _found(_DENIAL, sentence)
            or _found(_QUIZ, self.text[max(0, start - _REACH) : start].rpartition(_BREAK)[2])
            or "solve"
            * bool(is_first and (_TO_SOLVE.search(before) or _HAS_SOLUTIONS.match(after))),
            doubt=_found(_DENIAL, around)
            or _found(_DEAD_END, f"{before} {self._after(end, 2)}")
            or _found(_OTHER_ARITHMETIC, f"{wide} {typed}")
            or _found(_OPERATOR, before)
            or _found(_SIGN_IN_WORDS, f"{sentence} {typed}"),
            hypothesis=_governing_hypothesis(before) or _found(_NEGATION, before),
            derivation=_found(_DERIVATION, before),
            universal="" if _EXISTENTIAL.search(sentence) else _found(_UNIVERSAL, sentence),
            recall=_found(_RECALL, self._before(start, 2)),
            contrast=_found(_CONTRAST, before),
            estimate=_found(_ESTIMATE, wide),
            rounding=_found(_ROUNDING, wide),
            unit=clause.unit or _found(_PREFIXED_UNIT, after),
        )

    def is_followed_by_a_proof(self, statement: Clause, later: Clause) -> bool:
        first, last = self.places[statement], self.places[later]
        return first.topic == last.topic and bool(_PROOF.search(self.text, first.end, last.start))

    def citations(self, clause: Clause) -> tuple[str, ...]:
        """The labels that its sentence refers to."""
        place, end = self.places[clause], self._extent[clause.formula][1]
        return cited(f"{self._before(place.start)} {self._after(end)}")

    def speaks_of_all_reals(self, clause: Clause) -> bool:
        place = self.places[clause]
        return bool(_REALS.search(f"{self._before(place.start)} {self._after(place.end)}"))

    def words_around(self, clause: Clause) -> tuple[str, str]:
        """The rest of its sentence, before and after it."""
        place = self.places[clause]
        return self._before(place.start), self._after(place.end)

    def condition_word(self, clause: Clause) -> str:
        """The word that makes a relation a condition, as in "for all real x > 0 and y > 0"."""
        before = self._before(self.places[clause].start)
        matches = list(_CONDITION.finditer(before))
        rest = before[matches[-1].end() :] if matches else ""
        if matches and len(re.findall(r"\w+", rest)) <= 5 and not _DERIVATION.search(rest):
            return matches[-1][0].lower()
        if _THEN.match(self._after(self.places[clause].end)):
            return "if"
        return "with" if clause.joiner == "beside" and clause.formula.display else ""

    def is_a_range(self, clause: Clause) -> bool:
        """Whether it comes straight after "for" or "for all"."""
        return bool(_RANGE.search(self._before(self.places[clause].start)))

    def is_passing(self, clause: Clause) -> bool:
        """Whether "x = 2" is a case or a point, as after "at" or "if", and no definition."""
        words = re.findall(r"\w+", self._before(self.places[clause].start))
        last = next((word for word in reversed(words) if word.lower() != "and"), "")
        return bool(_PASSING.fullmatch(last)) and not clause.formula.display


def is_lasting(condition_word: str) -> bool:
    return bool(_LASTING.match(condition_word))


def _found(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.search(text)
    return " ".join(match[0].lower().split()) if match else ""


def _governing_hypothesis(before: str) -> str:
    """In "if A, then B" the word governs A alone, and in "let us expand" it governs nothing."""
    matches = list(_HYPOTHESIS.finditer(before))
    rest = before[matches[-1].end() :] if matches else ""
    is_discharged = _DERIVATION.search(rest) or (FORMULA in rest and rest.rstrip().endswith(","))
    is_a_reference = MARKER.match(rest.lstrip(" ~(")) or len(rest.split()) > 8
    return "" if not matches or is_discharged or is_a_reference else matches[-1][0].lower()
