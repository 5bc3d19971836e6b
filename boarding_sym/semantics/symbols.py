"""The symbol table: how each letter of a document is taken in each scope, and on what evidence."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import combinations, pairwise
from operator import attrgetter

from boarding_sym.documents.chains import Clause
from boarding_sym.documents.tokens import spell
from boarding_sym.reading.formula import Notation, ReadError, Reading
from boarding_sym.semantics.conventions import (
    CONSTANT_LETTERS,
    FUNCTION_LETTERS,
    LEADING_DIGITS,
    OPERATOR_LETTERS,
)
from boarding_sym.semantics.declarations import (
    FOREIGN,
    QUANTITY,
    STANDARD,
    declared,
    head_of,
    independent,
)
from boarding_sym.semantics.lexicon import entries, first_in
from boarding_sym.semantics.listings import Listings
from boarding_sym.semantics.names import CALCULUS, names, stem
from boarding_sym.semantics.prose import Place, Prose
from boarding_sym.tree import Node, number, relation, symbol

LASTS = 4000  # characters of prose, beyond the example or section of a declaration
WHERE = 300  # characters within which a "where" may follow its formula

Read = Callable[[str, Notation], Reading | ReadError]

_TOPIC, _START = attrgetter("place.topic"), attrgetter("place.start")
_HIDDEN_FOR_GOOD = frozenset(entries(STANDARD)) - {"e", "i"}
_APPLIED = re.compile(r"((?:\\[a-zA-Z]+|[a-zA-Z])(?:_\w)?) ?(?:\\left)?\((?:\\[a-z]+|[a-z0])[,)\\]")
_FACTOR = re.compile(r"(?<![\\a-z_{])[a-zA-Z0-9] ?([fg])(?![('_^]| ?\\left)")  # as the g of mg
_SCRIPT = re.compile(r"\\math(cal|scr|bb|frak)")
_OPENS = re.compile(r"\s*(\\left|\\[bB]igg?l?)?\(")
_SUM_OVER_I = re.compile(r"\\(sum|prod) ?(\\limits)?_\{? ?i\b")
_INDEX_J = re.compile(r"_\{?[\w,+-]{0,4}j")
# Notation that bears out the standard meaning of a letter.
_STANDARD_USES = {
    "e": re.compile(r"(?<![a-zA-Z\\_])e\}?\^(?!\d)|\\(ln|log|int|lim|sum)(?![a-z])|2\.7"),
    r"\pi": re.compile(r"[\d{] ?(\\pi|π)|(\\pi|π) ?[/a-z]|\\(sin|cos|tan|int|sum|sqrt)|3\.1"),
    "i": re.compile(r"e\}?\^\{[^{}]*(?<![_a-z\\])i(?![a-z]{2})|\\mathbb\{C\}|i ?\\sin"),
    "j": re.compile(
        r"e\}?\^\{-?2? ?(\\pi ?)?j ?\d?\\(omega|Omega|pi|theta|(var)?phi)|\(j ?\\omega\)"
    ),
}
_BESIDE_EULERS_CONSTANT = re.compile(r"\\(ln|log|int|lim|sum|psi|Gamma)|\.577")
_BASE_OR_EXPONENT = {"e": re.compile(r"(?<![a-zA-Z\\_])e\}?\^(?!2)"), "i": _STANDARD_USES["i"]}


class Evidence(IntEnum):
    """From the weakest to the strongest."""

    CONVENTION = 0
    NOTATION = 1
    DEFINITION = 2
    PROSE = 3
    DIRECTIVE = 4


@dataclass(frozen=True)
class Symbol:
    """``kind`` is number, quantity, function, standard, foreign, or as ``declare`` takes it."""

    name: str
    kind: str
    evidence: Evidence
    source: str  # the evidence in words
    place: Place | None = None

    @property
    def is_an_object(self) -> bool:
        return self.kind.endswith(("matrix", "vector", "random"))

    def __str__(self) -> str:
        return f"{self.name}: {self.kind} ({self.source})"


class SymbolTable:
    """Evidence is collected over the whole document first, so "where A is a matrix" counts."""

    def __init__(self, clauses: Sequence[Clause], prose: Prose, listings: Listings, read: Read):
        self._read = read
        self._symbols: dict[str, list[Symbol]] = defaultdict(list)
        self._independent: dict[int, set[tuple[str, str]]] = defaultdict(set)  # by topic
        formulas = dict.fromkeys(clause.formula for clause in clauses)
        typed = " ".join(spell(formula.tokens) for formula in formulas)
        self._applied = {n for n, count in Counter(_APPLIED.findall(typed)).items() if count > 1}
        self._factors = set(_FACTOR.findall(typed))
        self._standard = {name for name, use in _STANDARD_USES.items() if use.search(typed)}
        self._standard |= {n for n in entries(STANDARD) if first_in(prose.text, STANDARD, n)}
        for clause in (clause for clause in clauses if clause.chain.members):
            place, line = prose.places[clause], clause.formula.source.position(clause.start)[0]
            for name, kind, phrase in declared(clause, prose, listings):
                source = f"line {line} says '{phrase}'"
                self._symbols[name].append(Symbol(name, kind, Evidence.PROSE, source, place))
            for name, kind, evidence in self._shown_by(clause):
                source = f"{evidence.name.lower()} on line {line}"
                self._symbols[name].append(Symbol(name, kind, evidence, source, place))
            self._independent[place.topic] |= {
                *combinations(independent(clause, prose, listings), 2)
            }
        self._declarable = [
            name
            for name, found in self._symbols.items()
            if any(each.is_an_object or each.kind == STANDARD for each in found)
            if name not in CONSTANT_LETTERS.values()
        ]

    def _shown_by(self, clause: Clause) -> Iterator[tuple[str, str, Evidence]]:
        """Yields what a formula itself shows of its letters."""
        chain = clause.chain
        if _SUM_OVER_I.search(chain.text()):
            yield "i", "number", Evidence.NOTATION
        if 0 not in clause.links or chain.kind(0) not in ("equal", "define"):
            return
        left, right = (member.text for member in chain.members[:2])
        for member in (left, right):
            name, arguments = head_of(member) or ("", None)
            if arguments is None:
                if name and member is left and not self._is_its_usual_value(name, right):
                    yield name, QUANTITY, Evidence.DEFINITION
            elif member is left and all(arguments) and name not in self._standard:
                yield name, "function", Evidence.DEFINITION
            elif len(arguments) == 1 and name not in entries(STANDARD):
                yield name, "function", Evidence.NOTATION

    def _is_its_usual_value(self, name: str, text: str) -> bool:
        """True for π = 3.14 and e = lim ..., which are about the constants and define nothing."""
        reading = self._read(text, Notation()) if name in CONSTANT_LETTERS.values() else None
        if not isinstance(reading, Reading) or names(value := reading.tree):
            return False
        is_worked_out = bool(value.ops & {*CALCULUS, "call"}) and value.name != "percent"
        return is_worked_out or value.name.startswith(LEADING_DIGITS.get(name, "?"))

    def evidence(self, name: str, place: Place) -> list[Symbol]:
        """Returns what is in scope for a letter: the strongest first, and then the nearest."""

        def rank(found: Symbol) -> tuple[object, ...]:
            assert found.place
            distance = place.start - found.place.start
            return -found.evidence, found.kind == QUANTITY, distance < -WHERE, abs(distance)

        known = self._symbols.get(name) or self._symbols.get(stem(name), [])
        # They stand in the order of the document, so a book is not searched from its start.
        last = bisect_right(known, place.topic, key=_TOPIC)
        first = bisect_left(known, place.topic, key=_TOPIC)
        first = min(first, bisect_left(known, place.start - LASTS, key=_START))
        near = known[0 if stem(name) in _HIDDEN_FOR_GOOD else first : last]
        return sorted((each for each in near if _is_in_scope(each, place)), key=rank)

    def declarations(self, place: Place, letters: Iterable[str] | None = None) -> tuple[str, ...]:
        """Returns the kinds in force, as ``declare`` takes them; all, or those of some letters."""
        stems = None if letters is None else set(map(stem, letters))
        settled = (found[0] for name in self._declarable if (found := self.evidence(name, place)))
        return tuple(
            f"{each.name}: {each.kind}"
            for each in settled
            if each.kind == STANDARD
            or (each.is_an_object and (stems is None or stem(each.name) in stems))
        )

    def independence(self, letters: frozenset[str], place: Place) -> tuple[Node, ...]:
        pairs = sorted(pair for pair in self._independent[place.topic] if {*pair} <= letters)
        return tuple(relation(symbol(a), "perp", symbol(b)) for a, b in pairs)

    def notation(self, text: str, reading: Reading, stated: Notation, place: Place) -> Notation:
        """Returns the notation that settles a first reading's doubts about letters.

        ``stated`` is what directives and declarations say, and is never overruled.
        """
        doubts = [d for d in reading.doubts if d.kind in ("function", STANDARD, "special")]
        is_applied = {doubt.name: doubt.answer for doubt in doubts}
        constants = (node.name for node in reading.tree.walk() if node.op == "constant")
        letters = {*is_applied, *(CONSTANT_LETTERS[c] for c in constants if c in CONSTANT_LETTERS)}
        settled = {
            name: self._settled(name, text, is_applied.get(name), place)
            for name in letters - stated.constants - stated.variables - stated.functions
        }
        functions = {name for name, kind in settled.items() if kind == "function"}
        functions |= self._applied.intersection(always_applied(text, reading))
        variables = {name for name, kind in settled.items() if kind == "number"} - functions
        is_imaginary = "j" in self._standard & reading.tree.letters and not _INDEX_J.search(text)
        return replace(
            stated,
            functions=stated.functions | functions,
            variables=stated.variables | variables,
            constants=stated.constants | ({"j"} if is_imaginary else set()),
        )

    def _settled(self, name: str, text: str, is_applied: bool | None, place: Place) -> str:
        """Returns function or number, or nothing where the first reading stands.

        ``is_applied`` is how that reading took a bracket after the letter; None for a constant.
        """
        kinds = [each.kind for each in self.evidence(name, place) if each.name == name]
        shows_the_constant = name in _BASE_OR_EXPONENT and _BASE_OR_EXPONENT[name].search(text)
        if kinds[:1] == [STANDARD] or shows_the_constant:
            return ""
        if "function" in kinds:
            return "function"
        if kinds and is_applied is not False:  # the author's own quantity
            return "function" if is_applied and name in self._applied else "number"
        if name == r"\gamma" and is_applied is None and name not in self._standard:
            return "" if _BESIDE_EULERS_CONSTANT.search(text) else "number"
        if name in FUNCTION_LETTERS and not kinds:
            return "number" if name in self._factors - self._applied else "function"
        return ""

    def symbols_of(
        self, text: str, reading: Reading, place: Place, declare: Sequence[str]
    ) -> list[Symbol]:
        """Returns how each letter of a formula was taken. ``declare`` has the directives."""
        directed = {
            name.strip(): Symbol(name.strip(), kind.strip(), Evidence.DIRECTIVE, "a directive")
            for letters, _, kind in (entry.rpartition(":") for entry in declare)
            for name in letters.split(",")
        }
        taken = dict.fromkeys(sorted(names(reading.tree)), "number")
        for node in reading.tree.walk():
            if node.op == "apply":
                taken[node.name] = "array" if node.name.endswith("_") else "function"
            elif node.op == "constant" and node.name in CONSTANT_LETTERS:
                taken[CONSTANT_LETTERS[node.name]] = STANDARD
        standard = (d.name for d in reading.doubts if d.kind in (STANDARD, "special") and d.answer)
        taken |= dict.fromkeys(standard, STANDARD) | dict.fromkeys(
            _operators(text, reading), FOREIGN
        )
        return [
            directed.get(name)
            or directed.get(stem(name))
            or self._taken(name.rstrip("_"), kind, place)
            for name, kind in taken.items()
        ]

    def _taken(self, name: str, kind: str, place: Place) -> Symbol:
        found = self.evidence(name, place)
        if kind == STANDARD:
            found = [each for each in found if each.kind == STANDARD]
            found += [each for each in self.evidence(f"{name}_n", place) if each.kind == STANDARD]
            if not found and name in self._standard:
                return Symbol(name, kind, Evidence.NOTATION, "the document uses it so")
        if found and kind != FOREIGN:
            return replace(
                found[0], name=name, kind=kind if found[0].kind == QUANTITY else found[0].kind
            )
        if kind in ("function", "array", FOREIGN):
            return Symbol(name, kind, Evidence.NOTATION, "notation")
        return Symbol(name, kind, Evidence.CONVENTION, "convention")


def _is_in_scope(found: Symbol, place: Place) -> bool:
    """Evidence holds in its own topic from its sentence on, and a little into what follows.

    The author's own Γ or π hides the standard one for the rest of the document.
    """
    assert found.place
    distance = place.start - found.place.start
    if found.place.topic == place.topic:
        return distance > (-WHERE if found.evidence is not Evidence.NOTATION else -LASTS)
    if found.name in _HIDDEN_FOR_GOOD:
        return distance > 0
    is_said = found.evidence is Evidence.PROSE or (
        found.evidence is Evidence.DEFINITION and found.kind == "function"
    )
    return is_said and place.is_within(found.place) and 0 < distance < LASTS


def _operators(text: str, reading: Reading) -> Iterator[str]:
    """Yields each letter that was read as a factor, and is written as an operator or a set is."""
    yield from always_applied(text, reading)
    for node in reading.tree.walk():
        if node.op == "mul":
            yield from (
                a.name for a in node.args[:-1] if a.op == "symbol" and _SCRIPT.match(a.name)
            )
        elif node.op == "div" and all(arg.op == "mul" for arg in node.args):
            above, below = (arg.args[0] for arg in node.args)
            yield from {above.name} & {below.name} & OPERATOR_LETTERS


def always_applied(text: str, reading: Reading) -> Iterator[str]:
    """Yields each letter that was read as a factor, though it looks like a function.

    It stands only before brackets, or before one that no factor needs.
    """
    nodes = list(reading.tree.walk())
    factors = (pair for node in nodes if node.op == "mul" for pair in pairwise(node.args))
    pairs = [(a, b) for a, b in factors if a.span and _OPENS.match(text, a.span[1])]
    for name in (d.name for d in reading.doubts if d.kind == "function" and not d.answer):
        brackets = [after for letter, after in pairs if letter.name == name]
        is_always = len(brackets) == sum(node == symbol(name) for node in nodes)
        is_needless = any(each.op == "symbol" or each == number(0) for each in brackets)
        if (is_always and len(set(brackets)) > 1) or is_needless:
            yield name
