"""A series of a document under each of its meanings. Nobody has said that it is meant to hold."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import Effort, NoValue, Point, Unsupported
from boarding_sym.tables.plan import Cell, Certainty, Column, Rounding
from boarding_sym.tables.printed.judging import Entry, Grade, Mark, Place, mark_entries
from boarding_sym.tables.printed.numerals import Numeral
from boarding_sym.tables.rows import Row
from boarding_sym.tree import Node

TRIAL_ENTRIES = 12  # a meaning that fails on these is given up
FLOAT_BITS, FLOAT_DIGITS = 53, 17


class Line(NamedTuple):
    arguments: Mapping[str, Numeral | Node]
    printed: Numeral | Node


class Inquiry(NamedTuple):
    """``computed`` are the arguments that have a formula of their own, and so were rounded."""

    trees: tuple[Node, ...]
    lines: tuple[Line, ...]
    computed: frozenset[str] = frozenset()


class Result(NamedTuple):
    """The marks under the meaning that fits best."""

    meaning: int
    marks: list[Mark]

    @property
    def lead(self) -> int:
        return sum((mark.grade is Grade.RIGHT) - mark.is_wrong for mark in self.marks)


def examine(inquiry: Inquiry) -> Iterator[Result]:
    """The task of a worker."""
    lines = inquiry.lines
    sample = lines[:: -(-len(lines) // TRIAL_ENTRIES)]
    trials = []
    for index, tree in enumerate(inquiry.trees):
        trials.append(Result(index, _marks(tree, sample)))
        if len(sample) == len(lines) == trials[-1].lead:
            break
    best = max(trials, key=lambda trial: trial.lead)
    tree = inquiry.trees[best.meaning]
    if len(sample) < len(lines):
        if not any(mark.grade is Grade.RIGHT for mark in best.marks):
            yield best
            return
        best = Result(best.meaning, _marks(tree, lines))
    rounded = inquiry.computed | _irregular_letters(lines)
    rivals = [inquiry.trees[trial.meaning] for trial in trials if _is_rival(trial, best)]
    for index, line in enumerate(lines):
        if best.marks[index].is_wrong and _is_explained(tree, line, rounded, inquiry, rivals):
            best.marks[index] = Mark(Grade.UNCHECKED)
    yield best


def _is_rival(trial: Result, best: Result) -> bool:
    """A function that is defined in pieces has an equation for each."""
    return trial.meaning != best.meaning and any(m.grade is Grade.RIGHT for m in trial.marks)


def _marks(tree: Node, lines: Sequence[Line]) -> list[Mark]:
    usable = [line for line in lines if tree.letters <= line.arguments.keys()]
    entries = [Entry(_place(line, tree), line.printed) for line in usable]
    marks = iter(mark_entries(Column("", "", tree), entries, _evaluate))
    return [
        next(marks) if tree.letters <= line.arguments.keys() else Mark(Grade.UNCHECKED)
        for line in lines
    ]


def _place(line: Line, tree: Node) -> Place:
    values = ((letter, line.arguments[letter]) for letter in tree.letters)
    return {letter: x.value if isinstance(x, Numeral) else x for letter, x in values}


def _split(tree: Node, place: Place) -> tuple[Node, Point]:
    """Closed forms go into the tree, and rational numbers stay a point."""
    forms = {letter: x for letter, x in place.items() if isinstance(x, Node)}
    return tree.substitute(forms), {k: x for k, x in place.items() if not isinstance(x, Node)}


def _evaluate(column: Column, places: Sequence[Place], rounding: Rounding) -> list[Cell]:
    cells = []
    for place in places:
        tree, point = _split(column.expression, place)
        try:
            cells.append(Row(point).cell(column._replace(expression=tree), rounding))
        except InputError as error:
            cells.append(Cell(Certainty.UNKNOWN, note=str(error)))
    return cells


def _irregular_letters(lines: Sequence[Line]) -> frozenset[str]:
    """Those whose values do not go in round, equal steps, and so may be rounded ones."""
    irregular = set()
    for letter in {letter for line in lines for letter in line.arguments}:
        given = (line.arguments.get(letter) for line in lines)
        values = sorted({x.value for x in given if isinstance(x, Numeral)})
        steps = sorted(after - before for before, after in pairwise(values))
        usual = steps[len(steps) // 2] if steps else fmpq(0)
        is_round = usual and (_is_round(usual) or (40 * usual).q == 1)
        if not is_round or 3 * steps.count(usual) < 2 * len(steps):
            irregular.add(letter)
    return frozenset(irregular)


def _is_round(value: fmpq) -> bool:
    """As 2.5, 0.125, 2.99, 0.975 and 0.801 are, and 0.785, 0.33 and 1.41 are not."""
    off_whole, off_tenth = (abs(x - (x + fmpq(1, 2)).floor()) for x in (value, 10 * value))
    is_near = _has_one_digit(off_whole) or (50 * off_tenth < 1 and _has_one_digit(off_tenth))
    return is_near or (16 * value).q == 1 or off_whole == fmpq(1, 40)


def _has_one_digit(fraction: fmpq) -> bool:
    scaled = fraction * fmpq(10) ** len(str(fraction.q))
    return scaled.q == 1 and len(str(scaled.p).strip("0")) <= 1


def _is_explained(
    tree: Node, line: Line, rounded: frozenset[str], inquiry: Inquiry, rivals: Sequence[Node]
) -> bool:
    """Whether the entry is right for an author who did nothing wrong."""
    if any(_marks(rival, [line])[0].grade is Grade.RIGHT for rival in rivals):
        return True
    if not isinstance(printed := line.printed, Numeral):
        return False
    blurs = {
        letter: x.printed.last_place / 2
        for letter, x in line.arguments.items()
        if isinstance(x, Numeral) and letter in rounded & tree.letters
        if (letter in inquiry.computed and x.places > 0) or not _is_round(x.value)
    }
    if coarse := printed.without_zeros():  # 1200 may have two digits
        (mark,) = _marks(tree, [line._replace(printed=coarse)])
        if mark.grade is Grade.RIGHT:
            return True
    if not blurs and printed.digits > FLOAT_DIGITS:
        return False
    ball = _as_the_author_had_it(tree, _place(line, tree), blurs)
    if ball is None:
        return bool(blurs)
    # Noise far below the last digit would only excuse 48 for 49, as 48.999... truncated.
    is_noisy = 1000 * ball.real.rad() > arb(printed.printed.last_place)
    return is_noisy and printed.printed.admits(ball) is not False


def _as_the_author_had_it(tree: Node, place: Place, blurs: Mapping[str, fmpq]) -> acb | None:
    """All that floating point could give, from any arguments that round to the printed ones."""
    tree, point = _split(tree, place)
    noise = arb(1, 2.0**-FLOAT_BITS)
    evaluator = new_evaluator(False)
    evaluator.effort = Effort(FLOAT_DIGITS)
    with ctx.workprec(FLOAT_BITS):
        for letter, x in point.items():
            if letter in blurs or x.q != 1:
                point[letter] = acb(arb(x, blurs.get(letter, 0)) * noise)
        try:
            value = acb(evaluator.value(tree, point)) * noise
        except (NoValue, Unsupported):
            return None
    return value if value.is_finite() else None
