"""Formulas that belong together: a theorem and its proof, an exercise and its answer."""

import re
from collections.abc import Iterator, Mapping, Sequence

from boarding_sym.documents.chains import Chain, Clause
from boarding_sym.proofreading.evidence.transplants import differences
from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.prose import FORMULA, Prose
from boarding_sym.proofreading.question import Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.proofreading.shapes import CALCULUS
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.repairing.sites import Edit

LONGEST_CHANGE, SHORTEST_SIDE = 3, 12  # in tokens, and in characters
_ANSWER = re.compile(rf"Answer\W*{FORMULA}$|^{FORMULA}[\s{{}}]*{FORMULA}$")
_NO_ANSWER = CALCULUS | {"relation", "opaque", "apply", "tuple", "and"}


def unlike_their_proofs(
    clauses: Sequence[Clause], prose: Prose, tasks: Mapping[Chain, list[Task]]
) -> Iterator[tuple[Task, Suspicion]]:
    topics: dict[int, list[Clause]] = {}
    for clause in clauses:
        if clause.links and not clause.links.start and clause.formula.display:
            topics.setdefault(prose.places[clause].topic, []).append(clause)
    for lines in topics.values():
        stated = [line for line in lines if prose.is_followed_by_a_proof(line, lines[-1])]
        proved = [line.chain for line in lines[len(stated) :]]
        for chain in (line.chain for line in stated):
            if len(chain.relations) == 1 and tasks.get(chain):
                task = tasks[chain][0]
                yield from ((task, each) for each in _compared(chain, task.link.text, proved))


def _compared(statement: Chain, text: str, proof: Sequence[Chain]) -> Iterator[Suspicion]:
    head, value = (member.text for member in statement.members)
    results = [
        member.text
        for chain in proof
        if not differences(head, (0, len(head)), chain.members[0].text)
        for member in chain.members[1:]
    ]
    region = (len(text) - len(value), len(text))
    changes = [differences(text, region, result) for result in results]
    if not changes or not all(changes) or len(value) < SHORTEST_SIDE:
        return
    (change, length), *others = changes[-1]
    touched = text[change[0] : change[1]] + change[2]
    if not others and length <= LONGEST_CHANGE and touched.replace(r"\cdot", "").strip("(){}[] .,"):
        repair, rule = Edit(0, (change,)).applied_to(text), "unlike-its-proof"
        yield Suspicion(
            rule, 2.0, Finding(text, Verdict.UNDECIDED, RULES[rule].reason, repairs=(repair,))
        )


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
