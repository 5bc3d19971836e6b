"""The suspicions against each line of a document, weighed in the light of the other lines."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from boarding_sym.proofreading.doubtful import GUESSED, Habits
from boarding_sym.proofreading.evidence.transplants import changed_text
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.question import Answer, Suspicion
from boarding_sym.proofreading.scoring import WARNING, Company, parts, severity


@dataclass(frozen=True)
class Charge:
    """A suspicion, the task that raised it, and the link whose text its repairs edit."""

    suspicion: Suspicion
    accuser: Task
    link: Link
    score: float = 0

    @property
    def severity(self) -> str | None:
        return severity(self.score, self.suspicion)

    @property
    def rests_on_a_guess(self) -> bool:
        line = self.accuser.question and self.accuser.question.line
        return bool(line and any(line.facts[index].is_guessed for index in self.suspicion.used))

    @property
    def zeroes_a_part(self) -> bool:
        repairs = self.suspicion.finding.repairs[:1]
        return any(changed_text(self.link.text, repair)[1] == "0" for repair in repairs)

    @property
    def mended_members(self) -> set[str]:
        """A member is mended in the same way in every link that holds it."""
        changes = map(self.link.changed_part, self.suspicion.finding.repairs)
        return {"".join(change[1].split()) for change in changes if change}


class Docket:
    def __init__(self, tasks: Sequence[Task], answers: Mapping[Task, Answer]) -> None:
        self._answers = answers
        self._after = {task.before: task for task in tasks if task.before}
        self._laid: dict[Task | None, list[Charge]] = defaultdict(list)
        self._habits = Habits()

    def _holds(self, task: Task | None) -> bool:
        answer = self._answers.get(task) if task else None
        return bool(answer and answer.finding.verdict.holds)

    def hear(self, task: Task) -> None:
        answer = self._answers.get(task)
        formal = () if self._holds(task) else task.suspicions
        suspicions = () if task.wording.veto else (*formal, *(answer.suspicions if answer else ()))
        for suspicion in suspicions:
            premise = None if suspicion.against is None else task.premises[suspicion.against]
            accused = premise.tasks[-1] if premise and premise.tasks else task
            self._laid[accused].append(
                Charge(suspicion, task, premise.link if premise else task.link)
            )
        if self._holds(task):
            self._habits.note(task.link.text, holds=True)
        elif any(sum(parts(each, task, Company()).values()) >= WARNING for each in suspicions):
            self._habits.note(task.link.text, holds=False)

    def doubt(self, task: Task) -> str:
        """Why the line may not mean what it was read as."""
        return self._habits.doubt(task.link.text) or task.doubtful

    def charges(self, task: Task) -> list[Charge]:
        laid = self._laid.get(task, [])
        beside = (self._laid.get(other, []) for other in (task.before, self._after.get(task)))
        others = [*laid, *(charge for charges in beside for charge in charges)] if laid else []
        weighed = []
        for charge in laid:
            accuser, mended = charge.accuser, charge.mended_members
            has_witness = any(
                o.accuser is not accuser and o.mended_members & mended for o in others
            )
            if charge.suspicion.against is not None and not has_witness:
                own = self._laid.get(accuser, [])
                if self._holds(task) or any(each.suspicion.rule == "slip" for each in own):
                    continue
            doubt = self.doubt(accuser) or self.doubt(task)
            # What was guessed wrongly would not be one slip from an identity.
            is_borne_out = (
                doubt == GUESSED and charge.suspicion.rule == "slip" and not charge.zeroes_a_part
            )
            company = Company(
                self._holds(accuser.before) or self._holds(self._after.get(accuser)),
                has_witness,
                self._holds(accuser.before),
                bool(doubt) and not is_borne_out,
            )
            score = sum(parts(charge.suspicion, accuser, company).values())
            is_firm = charge.suspicion.is_firm and not (doubt or charge.rests_on_a_guess)
            suspicion = replace(charge.suspicion, is_firm=is_firm)
            weighed.append(Charge(suspicion, accuser, charge.link, score))
        return weighed
