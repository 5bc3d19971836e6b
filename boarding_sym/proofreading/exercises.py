"""An exercise and its answer, which stand apart and make one equation."""

import re

from boarding_sym.documents.chains import Clause
from boarding_sym.semantics.names import CALCULUS
from boarding_sym.semantics.prose import FORMULA, Prose
from boarding_sym.tree import Node

_ANSWER = re.compile(rf"Answer\W*{FORMULA}$|^{FORMULA}[\s{{}}]*{FORMULA}$")
_NO_ANSWER = CALCULUS | {"relation", "opaque", "apply", "tuple", "and"}


class Exercises:
    """A bare integral, derivative, sum or limit, and the bare expression that answers it."""

    def __init__(self, prose: Prose) -> None:
        self._prose = prose
        self._open: list[Clause] = []

    def question_for(self, clause: Clause, tree: Node) -> Clause | None:
        place, places = self._prose.places[clause], self._prose.places
        self._open = [other for other in self._open if places[other].topic == place.topic]
        if tree.op in CALCULUS - {"at"} and "apply" not in tree.ops:
            self._open.append(clause)
        if not self._open or tree.ops & _NO_ANSWER:
            return None
        between = self._prose.text[places[self._open[-1]].start : place.end]
        if not (answer := _ANSWER.search(between)):
            return None
        questions, self._open = self._open, []
        is_alone = not self._prose.words_around(clause)[1].strip(" .,\n")[:1].isalpha()
        is_clear = len(questions) == 1 or not answer[0].startswith("Answer")
        is_near = questions[-1].formula.source is clause.formula.source
        return (
            questions[-1]
            if is_alone and is_clear and is_near and clause.formula is not questions[-1].formula
            else None
        )
