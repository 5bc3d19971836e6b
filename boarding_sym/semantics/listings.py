"""Which clauses of a document belong to one list, as in "a, b > 0" and "x = 1 or x = 2"."""

import re
from collections.abc import Sequence
from itertools import pairwise

from boarding_sym.documents.chains import Clause

_LISTING = re.compile(r"\W*(and|or)?\W*")


class Listings:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._next: dict[Clause, Clause] = {}
        self._previous: dict[Clause, Clause] = {}
        for first, second in pairwise(clauses):
            is_inline = not (first.formula.display or second.formula.display)
            is_listed = second.joiner == "beside" or is_inline
            if is_listed and not second.connective and _LISTING.fullmatch(second.lead):
                self._next[first], self._previous[second] = second, first

    def is_listed(self, clause: Clause) -> bool:
        return clause in self._next or clause in self._previous

    def has_alternatives(self, clause: Clause) -> bool:
        """As in "x = 1, 2" and "x = 1 or x = 2"."""
        following = self._next.get(clause)
        is_alternative = clause in self._previous and "or" in clause.lead
        return is_alternative or bool(following and (not following.links or "or" in following.lead))

    def ends_in_a_list(self, clause: Clause, link: int) -> bool:
        following = self._next.get(clause)
        is_listed = following and not following.links and following.formula is clause.formula
        return bool(is_listed) and link == clause.links.stop - 1

    def group(self, clause: Clause) -> list[Clause]:
        """The clause, after the bare names that are listed before it."""
        group = [clause]
        while (first := self._previous.get(group[0])) and not first.links:
            group.insert(0, first)
        return group

    def with_subjects(self, clause: Clause) -> list[Clause]:
        """The clauses of "a, b > 0"."""
        return [each for each in self.group(clause) if each.formula is clause.formula]


def may_be_a_tail(clause: Clause) -> bool:
    """A display that starts with a sign, straight after another display."""
    above = clause.premise
    if not (above and above.formula.display and clause.formula.display) or clause.lead.strip():
        return False
    is_new_display = above.formula is not clause.formula and not clause.connective
    return is_new_display and clause.chain.members[0].tokens[0].text in "+-"
