"""One term that breaks the pattern which its siblings share."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from boarding_sym.proofreading.form.subject import Fault, Mark, Subject, marks_of
from boarding_sym.reading.formula import read_formula
from boarding_sym.reading.items import NoPattern, ReadError, is_letter
from boarding_sym.semantics.conventions import INDEX_LETTERS, VARIABLE_LETTERS

MAX_EDITS, MAX_TOKENS = 30, 80  # around an ellipsis, where each edit is read again
MIN_LENGTH = 4  # tokens of a sibling
_RUN = re.compile(r"[+-] ?(\\[lc]?dots[bc]?|\.\.\.) ?[+-]")
_SCRIPT = re.compile(r"[_^]\s*(?:\{([\w,+\- ]+)\}|(\w))")


def faults(subject: Subject) -> Iterator[Fault]:
    is_short = len(subject.marks()) <= MAX_TOKENS
    if isinstance(subject.reading, NoPattern) and is_short and _RUN.search(subject.text):
        yield from _around_an_ellipsis(subject)
    for group in _groups(subject):
        alike = defaultdict(list)
        for sibling in (each for each in group if len(each) >= MIN_LENGTH):
            alike[tuple(map(_blanked, sibling))].append(sibling)
        for siblings in (each for each in alike.values() if len(each) > 1):
            for mark, wanted in _odd_marks(siblings):
                is_a_coefficient = mark.text.isdigit() and not mark.script
                if not is_a_coefficient and any(mark is own for own in subject.marks()):
                    detail = f"the terms like it call for {wanted} in place of {mark.text}"
                    yield Fault("odd-sibling", detail, subject.edited((*mark[1:3], wanted)))
                    break


def _blanked(mark: Mark) -> str:
    return mark.script if mark.text.isdigit() or is_letter(mark.text) else mark.text


def _groups(subject: Subject) -> Iterator[list[Sequence[Mark]]]:
    """The terms of each sum, the entries of each list, and the equations of the sentence."""
    for node in subject.nodes:
        if node.op in ("add", "tuple", "matrix", "cases"):
            parts = map(subject.marks, node.args)
            yield [part[1:] if part and part[0].text in "+-" else part for part in parts]
    own = subject.clause
    if len(own.chain.relations) == 1 and own.formula.display:
        rows = (c for c in subject.vicinity.sentence(own) if len(c.chain.relations) == 1)
        yield [marks_of(subject.text if row is own else row.chain.text()) for row in rows]


def _odd_marks(siblings: list[Sequence[Mark]]) -> Iterator[tuple[Mark, str]]:
    """Yields a token and what the pattern calls for.

    Written one below the other, siblings have columns that are constant, or run, as x, y, z does.
    The odd column is one token away from a running one. Of two siblings, it is the one place
    where a letter that is otherwise replaced was left.
    """
    columns = [tuple(mark.text for mark in place) for place in zip(*siblings, strict=True)]
    running = Counter(column for column in columns if len({*column}) == len(siblings))
    for pattern, count in running.items():
        odd = [column for column in columns if 1 < len({*column}) < len(siblings)]
        if len(siblings) == 2 and count > 1 and {*pattern} <= VARIABLE_LETTERS | INDEX_LETTERS:
            odd = [column for column in columns if {*column} < {*pattern}]
        if len(odd) == 1:
            marks = (sibling[columns.index(odd[0])] for sibling in siblings)
            wrong = [pair for pair in zip(marks, pattern, strict=True) if pair[0].text != pair[1]]
            yield from wrong if len(wrong) == 1 else ()


def _around_an_ellipsis(subject: Subject) -> Iterator[Fault]:
    for changes in islice(_index_edits(subject.text), MAX_EDITS):
        (start, end, new), repairs = changes[0], subject.edited(*changes)
        with suppress(ReadError):
            for run in read_formula(repairs[0], subject.notation).walk():
                # Any one term starts some pattern, so two must stand before the dots.
                is_run = run.op in ("sum", "product") and run.name not in ("", "1")
                if is_run and "apply" in run.ops and run.span and start in range(*run.span):
                    detail = f"the other terms call for {new} in place of {subject.text[start:end]}"
                    yield Fault("broken-pattern", detail, repairs)
                    return


def _index_edits(text: str) -> Iterator[list[tuple[int, int, str]]]:
    """An index as its neighbour has it, or with the other sign wherever it stands."""
    scripts = [(m[1] or m[2], m.span(1 if m[1] else 2)) for m in _SCRIPT.finditer(text)]
    for place, (index, span) in enumerate(scripts):
        beside = dict.fromkeys(other[0] for other, _ in scripts[max(0, place - 1) : place + 2])
        yield from ([(*span, new)] for new in beside if new != index and len(index) == 1)
    for shifted in dict.fromkeys(re.findall(r"[a-z][+-]\d", text)):
        flipped = shifted.translate(str.maketrans("+-", "-+"))
        yield [(*spot.span(), flipped) for spot in re.finditer(re.escape(shifted), text)]
