"""Findings on the entries of printed tables. The entries themselves vouch for our reading."""

import math
import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial

from boarding_sym.documents.chains import Clause, Entry
from boarding_sym.documents.items import Cell
from boarding_sym.proofreading.links import Link, StandIn
from boarding_sym.proofreading.plan import Plan, PlannedTable, Task
from boarding_sym.reading.printer import to_latex
from boarding_sym.tables.printed.examining import Inquiry, Line, Result, examine
from boarding_sym.tables.printed.grids import grids_in
from boarding_sym.tables.printed.headers import name_of
from boarding_sym.tables.printed.judging import Grade, Mark
from boarding_sym.tables.printed.layouts import Row, Series, series_in
from boarding_sym.tables.printed.meanings import Meaning, meanings
from boarding_sym.tables.printed.numerals import Numeral
from boarding_sym.verifying.finding import Counterexample, Finding, Verdict
from boarding_sym.workers import Limits, run_tasks

ENTRY, LAST_DIGIT = "table-entry", "table-last-digit"
EQUATIONS_PER_NAME = 5
# How many digits the right entries must have between them. Tables of 0 and 1 agree by chance.
WARNING_DIGITS, ERROR_DIGITS = 3, 5

_HEAD = re.compile(r"(.{1,30}?)\s*(?:(?:\\left)?\((?:\\?[A-Za-z_]|[,; ])+\)\s*)?")


def add_table_findings(plan: Plan, rules: Container[str], limits: Limits) -> None:
    """Each table's findings go among the tasks of the plan, where the table stands."""
    equations = _Equations(plan.tables[0].entries)
    cases = [(table, case) for table in plan.tables for case in _cases(table, equations)]
    outcomes = run_tasks(examine, [case.inquiry for _, case in cases], limits) if cases else []
    accused: set[Cell | None] = set()
    tasks = [
        list(case.tasks(outcome.value, outcome.stopped, rules, accused))
        for (_, case), outcome in zip(cases, outcomes, strict=True)
    ]
    for (table, _), found in zip(reversed(cases), reversed(tasks), strict=True):
        plan.tasks[table.tasks_before : table.tasks_before] = found


class _Equations:
    """Those of a document that could define a name. A table may float away from its own."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries

    @cached_property
    def _by_name(self) -> dict[str, list[tuple[int, list[str]]]]:
        found = defaultdict(list)
        for position, clause in enumerate(self._entries):
            if not isinstance(clause, Clause) or 0 not in clause.links:
                continue
            chain = clause.chain
            kinds = [
                chain.kind(index) in ("equal", "define") for index in range(len(chain.relations))
            ]
            members = [member.text for member in chain.members[: [*kinds, False].index(False) + 1]]
            for index, member in enumerate(members[:2] if members[1:] else ()):
                if (head := _HEAD.fullmatch(member)) and (name := name_of(head[1])):
                    values = dict.fromkeys([*members[index + 1 :][:1], *members[index + 1 :][-1:]])
                    found[name].append((position, [f"{member} = {value}" for value in values]))
        return found

    def near(self, position: int, name: str) -> list[str]:
        def distance(pair: tuple[int, list[str]]) -> int:
            return max(position - pair[0], 2 * (pair[0] - position))

        nearest = sorted(self._by_name.get(name, ()), key=distance)
        texts = dict.fromkeys(text for _, equations in nearest for text in equations)
        return list(texts)[:EQUATIONS_PER_NAME]


def _cases(planned: PlannedTable, equations: _Equations) -> Iterator["_Case"]:
    look_up = partial(equations.near, planned.entries.index(planned.table))
    every = (*series_in(planned.table), *grids_in(planned.table))
    found = [(series, meanings(series, planned.stated, look_up)) for series in every]
    computed = {(id(series.rows), series.column) for series, readings in found if readings}
    for series, readings in found:
        if readings:
            rounded = (k for k, at in series.arguments.items() if (id(series.rows), at) in computed)
            yield _Case(series, readings, frozenset(rounded), planned.label)


@dataclass(frozen=True, eq=False)
class _Case:
    series: Series
    readings: list[tuple[Cell, Meaning]]
    computed: frozenset[str]
    label: str | None

    @cached_property
    def _lines(self) -> list[tuple[Row, Line]]:
        series, found = self.series, []
        for row in series.rows:
            given = {letter: series.value(row, at) for letter, at in series.arguments.items()}
            if (printed := series.value(row, series.column)) is not None:
                arguments = {letter: x for letter, x in given.items() if x is not None}
                found.append((row, Line(arguments, printed)))
        return found

    @property
    def inquiry(self) -> Inquiry:
        trees = tuple(meaning.tree for _, meaning in self.readings)
        return Inquiry(trees, tuple(line for _, line in self._lines), self.computed)

    def tasks(
        self,
        result: Result | None,
        stopped: str | None,
        rules: Container[str],
        accused: set[Cell | None],
    ) -> Iterator[Task]:
        """``accused`` gathers the wrong cells, which explain what is computed from them."""
        head, meaning = self.readings[result.meaning if result else 0]
        whole = Link((StandIn(head.text, head.text),), head.source, head.start, self.label)
        if result is None:
            yield Task(whole, finding=whole.finding(Verdict.SKIPPED, f"a table: {stopped}"))
            return
        marks = result.marks
        right, wrong = (sum(map(test, marks)) for test in (_is_right, lambda m: m.is_wrong))
        tally = f"{right} of the {right + wrong} entries that were checked agree"
        severity = self._severity(marks, meaning) if len(marks) == len(self._lines) else None
        if not severity:
            reason = f"only {tally}, so the table may mean something else"
            yield Task(whole, finding=whole.finding(Verdict.SKIPPED, reason))
            return
        notes = (f"read with {meaning.convention}",) * bool(meaning.convention)
        common = Finding("", Verdict.SUPPORTED, tally, notes=notes, premises=meaning.premises)
        if not wrong:
            yield Task(whole, finding=whole.placed(common))
        for (row, line), mark in zip(self._lines, marks, strict=True):
            cells = {letter: row[self.series.arguments[letter]] for letter in meaning.tree.letters}
            rule = LAST_DIGIT if mark.grade is Grade.LAST_DIGIT else ENTRY
            if mark.is_wrong and rule in rules and accused.isdisjoint(cells.values()):
                accused.add(cell := row[self.series.column])
                assert cell
                point = {k: self.series.shown(row, self.series.arguments[k]) for k in sorted(cells)}
                point = self.series.parameters | point
                level = severity if rule == ENTRY else "warning"
                alarm = replace(common, rule=rule, severity=level)
                yield self._alarm(alarm, meaning, cell, line, point, mark)

    def _severity(self, marks: Sequence[Mark], meaning: Meaning) -> str | None:
        """Of a misprint, or None if we seem to have misread the table."""
        pairs = list(zip((line.printed for _, line in self._lines), marks, strict=True))
        right = [printed for printed, mark in pairs if _is_right(mark)]
        wrong = sum(mark.is_wrong for mark in marks)
        distinct = {each.decimal if isinstance(each, Numeral) else each: each for each in right}
        digits = sum(
            x.digits if isinstance(x, Numeral) else 2 for key, x in distinct.items() if key
        )
        if len(right) < 2 or len(right) <= wrong or (wrong and digits < WARNING_DIGITS):
            return None
        if _are_remainders(pairs) or (not meaning.is_explicit and _fails_at_one_end(marks)):
            return None
        is_sure = digits >= ERROR_DIGITS and (meaning.is_explicit or len(right) >= 2 * wrong)
        return "error" if is_sure else "warning"

    def _alarm(
        self,
        alarm: Finding,
        meaning: Meaning,
        cell: Cell,
        line: Line,
        point: dict[str, str],
        mark: Mark,
    ) -> Task:
        parts = StandIn(meaning.formula, meaning.formula), StandIn("=", "="), cell.phrase
        link = Link(parts, cell.source, cell.phrase.start, self.label)
        right = line.printed.respelled(mark.right) if isinstance(line.printed, Numeral) else None
        right = right or _in_latex(mark.right, cell, self.series.mark)
        # A decimal is no repair of 2/3.
        repairs = (f"{meaning.formula} = {right}",) * isinstance(line.printed, Numeral)
        fault = "its last digit is wrong: " * (alarm.rule == LAST_DIGIT)
        finding = replace(
            alarm,
            verdict=Verdict.REFUTED if alarm.severity == "error" else Verdict.UNDECIDED,
            reason=f"{fault}the entry should be {mark.right}; {alarm.reason}",
            counterexample=Counterexample(
                point, mark.true, cell.text, mark.note or "ball arithmetic"
            ),
            repairs=repairs,
            reading=to_latex(meaning.tree),
        )
        return Task(link, finding=link.placed(finding), repairs=repairs)


def _is_right(mark: Mark) -> bool:
    return mark.grade is Grade.RIGHT


def _in_latex(number: str, cell: Cell, mark: str) -> str:
    mantissa, _, power = number.replace(
        ".", "{,}" if mark == "," and cell.is_math else mark
    ).partition("e")
    if power and cell.is_math:
        return rf"{mantissa} \times 10^{{{power.removeprefix('+')}}}"
    return f"{mantissa}e{power}" if power else mantissa


def _fails_at_one_end(marks: Sequence[Mark]) -> bool:
    """As a definition does that holds on a part of the range. Misprints are scattered."""
    grades = [mark.grade is Grade.MISPRINT for mark in marks if mark.grade is not Grade.UNCHECKED]
    return sum(grades) > 1 and sorted(grades) in (grades, grades[::-1])


def _are_remainders(pairs: Sequence[tuple[object, Mark]]) -> bool:
    """Whether the entries are right modulo a number a little above the greatest of them."""
    wholes = [p for p, _ in pairs if isinstance(p, Numeral) and not p.places and p.digits < 12]
    if len(wholes) < len(pairs) or not all(len(mark.right) < 100 for _, mark in pairs):
        return False
    gaps = (
        int(Decimal(mark.right)) - int(printed.decimal)
        for printed, (_, mark) in zip(wholes, pairs, strict=True)
        if mark.is_wrong
    )
    greatest = max(printed.decimal for printed in wholes)
    return min(p.decimal for p in wholes) >= 0 and greatest < math.gcd(*gaps) <= 2 * greatest + 2
