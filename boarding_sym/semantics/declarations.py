"""What the prose says that a letter stands for: "let A be a symmetric matrix", "the mass m"."""

import re
from collections.abc import Iterator
from functools import lru_cache

from boarding_sym.documents.chains import Clause
from boarding_sym.reading.formula import ReadError
from boarding_sym.reading.layout import lay_out
from boarding_sym.reading.names import base_name, full_name
from boarding_sym.reading.special.prose import declarations_in
from boarding_sym.semantics.lexicon import entries, first_in, words
from boarding_sym.semantics.listings import Listings
from boarding_sym.semantics.prose import FORMULA, Prose

FOREIGN, QUANTITY, STANDARD = "foreign", "quantity", "standard"
MAX_TOKENS = 16  # of a name with its arguments

_ENDS_A_PHRASE = "of|in|for|with|by|from|to|that|which|whose|on|at|and|or|if|so|such|as|given|when"
_WORD = rf"(?!(?:{_ENDS_A_PHRASE})\b(?! unity))[\w{FORMULA}'-]+"
_PREDICATE = re.compile(
    r"\s*(?:be|is|are|denotes?|represents?|stands? for)\s+(?!not\b)"
    rf"(?:(?P<article>an?|the|any|some|its|our|their)\s+)?(?P<phrase>{_WORD}(?:,?\s+{_WORD}){{0,5}})"
)
_APPOSITION = re.compile(r"(?P<phrase>(?:[\w-]+\s+){0,2}[\w-]+)\s*$")
_ENDED = re.compile(rf"\b(?:{_ENDS_A_PHRASE}|an?|the)\b(?! unity)")
_INTRODUCES = re.compile(r"(^|\b(let|where|here|suppose|assume|and|that|if))[\s,]*$", re.IGNORECASE)
_INDEPENDENT = re.compile(r"\s*(?:be|are) +(?:two |mutually |statistically )?independent\b")
_FEW_VALUES = re.compile(
    r"\\in ?(\\left)?\\\{ ?(\\pm ?1|[-+]?[01] ?, ?[-+]?1) ?(\\right)?\\\}|= ?\\pm ?1$"
)
_NAME = re.compile(
    r"(\\[a-zA-Z]+ ?(\{[^{}]*\})?|[a-zA-Z]) ?(_ ?(\{.*?\}|\\?\w+))?(\^\S+)? ?((\\left)?\(.*\))?"
)


def declared(clause: Clause, prose: Prose, listings: Listings) -> Iterator[tuple[str, str, str]]:
    """Yields each name that the words beside a clause declare, its kind, and those words."""
    before, after = prose.words_around(clause)
    for entry in declarations_in(f"{before} ${clause.chain.text()}$ {after}"):
        yield entry.rpartition(": ")[0], STANDARD, "its name"
    group = listings.group(clause)
    before = prose.words_around(group[0])[0]
    kind, phrase = "", ""
    if _FEW_VALUES.search(clause.chain.text()):
        kind, phrase = FOREIGN, clause.chain.text()
    elif clause.formula.display:
        return
    elif said := _PREDICATE.match(after):
        phrase = said["phrase"]
        kind = _kind(phrase) or _unknown_kind(said["article"], phrase, before)
    if not kind and (said := _APPOSITION.search(before)):
        phrase = _ENDED.split(said["phrase"])[-1]
        kind = _kind(phrase, must_end=True)
        kind = "" if kind == "number" else kind  # in "the factor π" the letter is a value
    for name in _names(group) if kind else ():
        is_standard = name in entries(STANDARD) and first_in(phrase + after, STANDARD, name)
        yield name, STANDARD if is_standard else kind, " ".join(phrase.replace(FORMULA, "").split())


def independent(clause: Clause, prose: Prose, listings: Listings) -> list[str]:
    """Returns the names in "X and Y are independent", if the clause is the last of them."""
    after = prose.words_around(clause)[1]
    is_said = _INDEPENDENT.match(after) and not re.match(r"[^.,]*\b(vectors|matrices)", after)
    return _names(listings.group(clause)) if is_said else []


def _kind(phrase: str, must_end: bool = False) -> str:
    """Returns what the nouns of a phrase make of a letter; empty if none is known."""
    found = {
        kind: match for kind in entries("nouns") for match in words("nouns", kind).finditer(phrase)
    }
    if not found:
        return ""
    kind = max(found, key=lambda each: (found[each].end(), -found[each].start()))
    if must_end and found[kind].end() < len(phrase):
        return ""
    modifiers = phrase[: found[kind].start()]
    if kind == "matrix":
        adjectives = words("adjectives", "of_matrices").findall(modifiers)
        return " ".join([*adjectives, kind]).lower().replace("-", " ")
    if FOREIGN in found and kind in ("general", "function", "random", FOREIGN):
        return FOREIGN
    if kind != "general":
        return kind
    last = modifiers.split()[-1:]
    is_known = must_end or not last or words("adjectives", "of_numbers").fullmatch(last[0])
    return "number" if is_known else ""


def _unknown_kind(article: str | None, phrase: str, before: str) -> str:
    """ "The x" names a quantity. "An x" is a kind of thing, whose laws we do not know."""
    if article in ("the", "its", "our", "their"):
        return QUANTITY
    is_a_noun = article or re.search(r"[^su]s$", phrase)
    return FOREIGN if is_a_noun and _INTRODUCES.search(before) else ""


def _names(group: list[Clause]) -> list[str]:
    heads = (head_of(each.chain.members[0].text) for each in group if each.chain.members)
    return [head[0] for head in heads if head]


@lru_cache(maxsize=4096)
def head_of(member: str) -> tuple[str, tuple[str, ...] | None] | None:
    """Returns the name that a member consists of, and its arguments if it has a bracket.

    An argument that is no plain letter is an empty string.

    >>> head_of("f(x, 0)"), head_of("a_n"), head_of("2x")
    (('f', ('x', '')), ('a_n', None), None)
    """
    if len(member) > 3 * MAX_TOKENS or not _NAME.fullmatch(member):
        return None
    try:
        head, *rest = lay_out(member)
    except (ReadError, ValueError):
        return None
    if not (name := full_name(head)) or head.primes or head.sup or len(rest) > 1:
        return None
    if not rest:
        return name, None
    if not rest[0].is_fence("()") or rest[0].sup:
        return None
    parts = (part for part in rest[0].rows[0] if not part.is_atom(",", ";"))
    return name, tuple(full_name(part) or "" if base_name(part) else "" for part in parts)
