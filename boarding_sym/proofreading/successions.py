"""Which statements of an unannotated document are offered as following from the one before."""

import re
from collections.abc import Sequence
from itertools import pairwise

from boarding_sym.documents.chains import Chain, Clause
from boarding_sym.proofreading.links import (
    CONNECTIVES,
    Link,
    Part,
    StandIn,
    chain_parts,
    step_link,
    whole_link,
)

_FOLLOWS = re.compile(
    r"\W*(?:(?:and |which |this )?(?:so|thus|hence|therefore|gives|implies|yields|or|that is|i\.e)"
    r"(?:,? (?:that|equivalently))?\W*)?",
    re.IGNORECASE,
)
_PROVISO = re.compile(r"\b(if|for|when)\b")
_LISTING = re.compile(r"\W*(and|or)?\W*")
_SUBSCRIPTED = re.compile(r"(\\?[a-zA-Z]+)(?:_\{?\\?\w+(?:\{\w+\})?\}?|\^\{?\*\}?)?")


class Successions:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._next: dict[Clause, Clause] = {}
        self._previous: dict[Clause, Clause] = {}
        self._preceding = {second: first for first, second in pairwise(clauses)}
        for first, second in pairwise(clauses):
            is_inline = not (first.formula.display or second.formula.display)
            is_listed = second.joiner == "beside" or is_inline
            if is_listed and not second.connective and _LISTING.fullmatch(second.lead):
                self._next[first], self._previous[second] = second, first
        self._conditional = {
            remark.premise
            for remark in clauses
            if remark.premise and remark.premise.formula is remark.formula
            if remark.joiner == "beside" and _PROVISO.search(remark.lead)
        }
        arrows = [c for c in clauses if c.connective and c.premise]
        self._stepping = {end.chain for c in arrows for end in (c, c.premise) if end}

    def is_in_step(self, chain: Chain) -> bool:
        return chain in self._stepping

    def has_alternatives(self, clause: Clause) -> bool:
        """As in "x = 1, 2" and "x = 1 or x = 2"."""
        following = self._next.get(clause)
        is_alternative = clause in self._previous and "or" in clause.lead
        return is_alternative or bool(following and (not following.links or "or" in following.lead))

    def ends_in_a_list(self, clause: Clause, link: int) -> bool:
        following = self._next.get(clause)
        is_listed = following and not following.links and following.formula is clause.formula
        return bool(is_listed) and link == clause.links.stop - 1

    @staticmethod
    def may_be_a_tail(clause: Clause) -> bool:
        """A display that starts with a minus, straight after another display."""
        above = clause.premise
        if not (above and above.formula.display and clause.formula.display) or clause.lead.strip():
            return False
        is_new_display = above.formula is not clause.formula and not clause.connective
        return is_new_display and clause.chain.members[0].tokens[0].text == "-"

    def with_subjects(self, clause: Clause) -> list[Clause]:
        """The clauses of "a, b > 0"."""
        group = [clause]
        while (first := self._previous.get(group[0])) and not first.links:
            if first.formula is not clause.formula:
                break
            group.insert(0, first)
        return group

    @staticmethod
    def condition_link(chain: Chain) -> int | None:
        """The one link of a step's side that is a condition; the others only rewrite."""
        unequal = [i for i in range(len(chain.relations)) if chain.kind(i) != "equal"]
        if len(unequal) > 1 or not chain.relations:
            return None
        return unequal[0] if unequal else 0

    def step(self, clause: Clause) -> Link | None:
        premise = clause.premise
        if premise is None or clause.links.start or not clause.links or not premise.chain.relations:
            return None
        if premise.formula.source is not clause.formula.source:
            return None
        if clause.joiner not in CONNECTIVES and not self._is_next_row(clause, premise):
            return None
        before, after = self._side(premise, is_premise=True), self._side(clause, is_premise=False)
        if not (before and after):
            return None
        return step_link(before, clause, _under_the_same_name(before, after))

    def _is_next_row(self, clause: Clause, premise: Clause) -> bool:
        is_alone = not any(c in self._next or c in self._previous for c in (clause, premise))
        is_displayed = clause.formula.display and premise.formula.display and not clause.is_aside
        is_row = clause.joiner in ("row", "") and not clause.connective
        if self.is_in_step(clause.chain) and self.is_in_step(premise.chain):
            return False  # each row draws a conclusion of its own
        if clause in self._conditional and premise in self._conditional:
            return False  # two cases
        if premise.formula is clause.formula and clause.lead.strip() == ",":
            return False  # a list of equations
        if self._preceding[clause].formula not in (premise.formula, clause.formula):
            return False  # a sentence with a formula of its own comes between
        if any(token.text == r"\hline" for token in clause.formula.tokens):
            return False  # a table, or a subtraction in columns
        if any(self._is_estimate(each.chain) for each in (clause, premise)):
            return False
        return is_alone and is_displayed and is_row and bool(_FOLLOWS.fullmatch(clause.lead))

    @staticmethod
    def _is_estimate(chain: Chain) -> bool:
        """A calculation that ends in a bound stands for itself."""
        kinds = [chain.kind(index) for index in range(len(chain.relations))]
        return len(kinds) > 1 and "order" in kinds

    def _side(self, clause: Clause, is_premise: bool) -> Sequence[Part] | None:
        group = [clause]
        while (first := self._previous.get(group[0])) and not group[0].connective:
            group.insert(0, first)
        while last := self._next.get(group[-1]):
            group.append(last)
        if len(group) > 1:
            is_choice = all("or" in other.lead and other.links for other in group[1:])
            return whole_link(group).parts if is_choice else None
        chain, link = clause.chain, self.condition_link(clause.chain)
        if link is None:
            return chain_parts(chain)
        parts = chain_parts(chain, link, link + 1)
        return (*parts[:2], chain.members[-1]) if is_premise else parts


def _under_the_same_name(premise: Sequence[Part], conclusion: Sequence[Part]) -> Sequence[Part]:
    """The last step of a solution often christens it: x = ... becomes x_0 = ..."""
    old, new = (_SUBSCRIPTED.fullmatch(side[0].text) for side in (premise, conclusion))
    if old and new and old[0] == old[1] == new[1] != new[0]:
        return (StandIn(old[0], new[0]), *conclusion[1:])
    return conclusion
