"""What the prose says that a name stands for: "let A be a symmetric matrix"."""

import re
from dataclasses import dataclass
from itertools import combinations

from boarding_sym.documents.chains import Clause
from boarding_sym.reading.formula import ReadError
from boarding_sym.reading.layout import lay_out
from boarding_sym.reading.names import full_name
from boarding_sym.reading.special.prose import declarations_in
from boarding_sym.semantics.listings import Listings
from boarding_sym.semantics.names import stem
from boarding_sym.semantics.prose import FORMULA, Place, Prose
from boarding_sym.tree import Node, relation, symbol

LASTS = 4000  # characters of prose, beyond the example or section of a declaration

_ROLES = {"matri": "matrix", "vector": "vector", "random": "random"}
_NOUN = r"(matri(?:x|ces)|vectors?|random (?:variables?|vectors?))"
_ADJECTIVES = re.compile(
    r"(?<![-\w])(?<!skew )(?<!block )"
    r"(symmetric|positive[ -]definite|orthogonal|diagonal|idempotent)"
)
_FILLER = (
    rf"((?:(?!(?:of|in|for|with|by|from|to|that|which|whose|on)\b)[\w{FORMULA}-]+,? +){{0,5}}?)"
)
_AFTER = re.compile(rf"\s*(?:be|is|are|denotes?) +{_FILLER}{_NOUN}\b(?! (?:space|field|of ones))")
_BEFORE = re.compile(rf"\b((?:[\w-]+ +){{0,2}}){_NOUN} *$")
_INDEPENDENT = re.compile(r"\s*(?:be|are) +(?:two |mutually |statistically )?independent\b")


@dataclass(frozen=True)
class _Said:
    role: str
    place: Place


class Declarations:
    def __init__(self, prose: Prose, listings: Listings) -> None:
        self._prose, self._listings = prose, listings
        self._roles: dict[str, _Said] = {}
        self._independent: dict[tuple[str, str], Place] = {}

    def read(self, clause: Clause) -> None:
        if not clause.chain.members:
            return
        self._read_standard_names(clause)
        if clause.formula.display:
            return
        group, place = self._listings.group(clause), self._prose.places[clause]
        before, after = self._prose.words_around(group[0])[0], self._prose.words_around(clause)[1]
        said = _AFTER.match(after) or _BEFORE.search(before)
        is_independent = _INDEPENDENT.match(after)
        listed = [name for each in group if (name := _name(each))] if said or is_independent else []
        if said:
            noun = next(role for start, role in _ROLES.items() if said[2].startswith(start))
            adjectives = _ADJECTIVES.findall(said[1]) if noun == "matrix" else []
            role = " ".join([*adjectives, noun]).replace("-", " ")
            self._roles |= dict.fromkeys(listed, _Said(role, place))
        if is_independent and not (said and "random" not in said[2]):
            self._independent |= dict.fromkeys(combinations(listed, 2), place)

    def _read_standard_names(self, clause: Clause) -> None:
        """As in "the Legendre polynomials P_n"."""
        before, after = self._prose.words_around(clause)
        for entry in declarations_in(f"{before} ${clause.chain.text()}$ {after}"):
            name, _, role = entry.rpartition(": ")
            self._roles[name] = _Said(role, self._prose.places[clause])

    def in_force(self, place: Place) -> tuple[str, ...]:
        """As ``declare`` takes them."""
        self._roles = {name: s for name, s in self._roles.items() if _lasts(s.place, place)}
        return tuple(f"{name}: {said.role}" for name, said in self._roles.items())

    def about(self, letters: frozenset[str], place: Place) -> tuple[str, ...]:
        stems = set(map(stem, letters))
        said = self.in_force(place)
        return tuple(
            e for e in said if stem(e.partition(":")[0]) in stems or e.endswith("standard")
        )

    def independence(self, letters: frozenset[str], place: Place) -> tuple[Node, ...]:
        pairs = (pair for pair, said in self._independent.items() if said.topic == place.topic)
        return tuple(relation(symbol(a), "perp", symbol(b)) for a, b in pairs if {a, b} <= letters)


def _lasts(said: Place, place: Place) -> bool:
    return said.topic == place.topic or (place.is_within(said) and place.start - said.start < LASTS)


def _name(clause: Clause) -> str | None:
    """Of a bare name, or of the name that a relation starts with."""
    try:
        row = lay_out(clause.chain.members[0].text) if clause.chain.members else ()
    except ReadError:
        return None
    return full_name(row[0]) if len(row) == 1 and not row[0].primes and not row[0].sup else None
