"""The role of each statement: whether the author claims it, supposes it or rejects it."""

import re
from dataclasses import dataclass
from enum import StrEnum

from boarding_sym.documents.chains import Clause
from boarding_sym.documents.references import MARKER
from boarding_sym.semantics.lexicon import entries, first_in, words
from boarding_sym.semantics.names import names
from boarding_sym.semantics.prose import FORMULA, Prose
from boarding_sym.semantics.shapes import defined_name, works_out
from boarding_sym.tree import Node

MAX_WORDS = 8  # between a formula and the word that supposes it

_HAS_SOLUTIONS = re.compile(r"\s*(?:has|have) (?:\w+ ){0,3}(?:solutions?|roots?)\b")
_CONTINUES_WORDS = re.compile(rf"(?:(?<=[\w){FORMULA}] )[+\u00d7÷]|(?<=\d )[-\u2212*/])(?= *$)")
_ABOUT_THE_LAST = re.compile(r"\W*(?:but |however,? )?(?:this|that|which)\b", re.IGNORECASE)
_STATES_A_VALUE = re.compile(r", (?:and )?(?:the|its|their) [^,]*\b(?:is|are)[\s:]*$")
_PREFIXED_UNIT = re.compile(
    r"\W*([kKMGmµμnpc](?:[VAWFHJNLBgsmΩ]|Hz|Pa|eV|bits?|bps)|[KMG]|thousand|[mb]illion)\b"
)


class Role(StrEnum):
    DEFINITION = "definition"
    HYPOTHESIS = "hypothesis"
    EQUATION = "equation to solve"
    STEP = "step"
    ASSERTION = "assertion"
    DENIED = "denied"
    UNKNOWN = "unknown"

    @property
    def is_claimed(self) -> bool:
        return self in (Role.STEP, Role.ASSERTION)


@dataclass(frozen=True)
class Statement:
    """A role with its evidence. Each other field quotes the prose, and may be empty."""

    role: Role = Role.UNKNOWN
    evidence: str = ""
    recalled: str = ""  # recall, in summary
    contrasted: str = ""  # instead, now let
    doubt: str = ""  # mistake, mod, to first order: nearby, but perhaps about another line
    estimate: str = ""  # Simpson, Taylor
    rounding: str = ""  # rounded down, remainder
    unit: str = ""


def statement_of(prose: Prose, clause: Clause, link: int, tree: Node) -> Statement:
    """Returns what the text makes of one link of a clause."""
    before, after = prose.words_around(clause)
    near, wide = prose.sentences_around(clause, 2, 2), prose.sentences_around(clause, 6, 3)
    commands = " ".join(token.text for token in clause.formula.tokens if len(token.text) > 3)
    unit = _PREFIXED_UNIT.match(after)
    return Statement(
        *(denial(prose, clause) or _role(before, after, clause, link, tree)),
        recalled=first_in(prose.sentences_around(clause, 2, 0), "statements", "recalled"),
        contrasted=first_in(before, "statements", "contrasted"),
        doubt=first_in(near, "statements", "denied")
        or first_in(near, "statements", "rejected")
        or first_in(f"{wide} {commands}", "statements", "other_arithmetic"),
        estimate=first_in(wide, "statements", "estimate"),
        rounding=first_in(wide, "statements", "rounding"),
        unit=clause.unit or (unit[1] if unit else ""),
    )


def _said(role: Role, word: str) -> tuple[Role, str]:
    return role, f"the text says '{' '.join(word.lower().replace(FORMULA, '').split())}'"


def denial(prose: Prose, clause: Clause) -> tuple[Role, str] | None:
    """Returns the role and its evidence, if the text calls a formula false or asks if it is."""
    if prose.is_a_choice(clause):
        return Role.DENIED, "it is one of several choices"
    sentence = prose.sentences_around(clause, 1, 1)
    following = prose.sentences_around(clause, 1, 2).removeprefix(sentence)
    about_it = following if _ABOUT_THE_LAST.match(following) else ""
    word = first_in(sentence + about_it, "statements", "denied")
    word = word or first_in(prose.topic_before(clause), "statements", "quiz")
    return _said(Role.DENIED, word) if word else None


def _role(before: str, after: str, clause: Clause, link: int, tree: Node) -> tuple[Role, str]:
    if link:
        return Role.STEP, "it continues a chain"
    if _CONTINUES_WORDS.search(before):
        return Role.UNKNOWN, "its left side begins in the text"
    if clause.connective:
        return Role.STEP, "an arrow leads to it"
    if tree.name == "define":
        return Role.DEFINITION, "its sign defines"
    role, word = _governing_word(before)
    is_named, is_alone = bool(defined_name(tree)), len(clause.chain.relations) == 1
    if is_alone and (role is Role.EQUATION or _HAS_SOLUTIONS.match(after)):
        return _said(Role.EQUATION, word if role is Role.EQUATION else "has solutions")
    if role.is_claimed or role is Role.HYPOTHESIS or (role is Role.DEFINITION and is_named):
        return _said(role, word)
    if not names(tree) or works_out(tree):
        return Role.ASSERTION, "it works out a value"
    if not (is_alone or is_named):
        return Role.STEP, "it starts a chain"
    return _said(Role.HYPOTHESIS, word) if word else (Role.UNKNOWN, "no word gives it a role")


def _governing_word(before: str) -> tuple[Role, str]:
    """Returns the last word of the sentence that gives a role, unless its clause has ended."""
    # In "when the load doubles, the stress is", an earlier clause or a noun supposes nothing.
    states_a_value = _STATES_A_VALUE.search(before) and not first_in(
        before, "statements", "supposed"
    )
    found = (
        (match, role)
        for role in entries("roles")
        if Role(role).is_claimed or not states_a_value
        for match in words("roles", role).finditer(before)
    )
    last = max(found, key=lambda pair: (pair[0].end(), -pair[0].start()), default=None)
    if last is None:
        return (Role.ASSERTION, "is") if states_a_value else (Role.UNKNOWN, "")
    role, word, rest = Role(last[1]), last[0][0], before[last[0].end() :]
    if role.is_claimed:
        return role, word
    # In "If A, B" and "Solving (3), B", the word governs what stands before the comma.
    if rest.strip(" \n,") and rest.rstrip().endswith(",") and not word.lower().startswith("let"):
        return Role.STEP, f"{word} ...,"
    is_over = MARKER.match(rest.lstrip(" ~(")) or len(rest.split()) > MAX_WORDS
    is_solved = role is Role.EQUATION and re.search(r"\b(is|are)\b", rest)
    return (Role.UNKNOWN, "") if is_over or is_solved else (role, word)
