"""A line may rest on a later one, as on a "where" clause, but never on itself by way of it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.question import Answer
from boarding_sym.semantics.names import as_name, names


class Circles:
    """Every circle has a line that uses a later one. One of those two loses its confirmation.

    It is the later one if that defines a name of the earlier, and otherwise the earlier.
    """

    def __init__(self, tasks: Sequence[Task], answers: Mapping[Task, Answer]) -> None:
        self._answers = answers
        self._order = {task: index for index, task in enumerate(tasks)}
        self._placed = {(task.link.source, task.link.start): task for task in tasks}
        # For each task, the pairs (earlier, later) in whose circle it is the one to lose.
        self._pairs: dict[Task, list[tuple[Task, Task]]] = defaultdict(list)

    def _used_by(self, task: Task) -> Iterator[tuple[int, Task]]:
        for index in self._answers[task].used if task in self._answers else ():
            premise = task.premises[index]
            # A later premise had no task yet when it was offered.
            placed = self._placed.get((premise.link.source, premise.link.start))
            yield from ((index, each) for each in premise.tasks or filter(None, [placed]))

    def note(self, task: Task) -> None:
        """Take in a task's answer. Call it in the order of the document."""
        line = task.question and task.question.line
        for index, used in self._used_by(task):
            if line and self._order[used] > self._order[task]:
                name = as_name(line.facts[index].tree.args[0])
                loser = used if name and name[0] in names(line.tree) else task
                self._pairs[loser].append((task, used))

    def _behind(self, task: Task) -> set[Task]:
        """The task and all that its answer rests on."""
        found, waiting = {task}, [task]
        while waiting:
            new = {used for _, used in self._used_by(waiting.pop())} - found
            found |= new
            waiting += new
        return found

    def is_known(self, task: Task) -> bool:
        """True if every answer that ``is_circular`` needs has come in."""
        behind = (each for _, later in self._pairs[task] for each in self._behind(later))
        return all(each in self._answers for each in behind if each.question)

    def is_circular(self, task: Task) -> bool:
        return any(earlier in self._behind(later) for earlier, later in self._pairs[task])
