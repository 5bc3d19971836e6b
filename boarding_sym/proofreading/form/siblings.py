"""One term that breaks the pattern which its siblings share."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from boarding_sym.proofreading.form.subject import Fault, Subject
from boarding_sym.reading.formula import read_formula
from boarding_sym.reading.items import NoPattern, ReadError

MAX_EDITS = 60
_SCRIPT = re.compile(r"[_^]\s*(?:\{([\w,+\- ]+)\}|(\w))")


def faults(subject: Subject) -> Iterator[Fault]:
    if isinstance(subject.reading, NoPattern):
        yield from _around_an_ellipsis(subject)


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
