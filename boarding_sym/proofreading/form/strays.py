"""A letter that nothing has introduced, where another is expected."""

from collections.abc import Iterator

from boarding_sym.proofreading.form.binders import VARIABLES
from boarding_sym.proofreading.form.subject import Fault, Subject, marks_of
from boarding_sym.semantics.names import ARITHMETIC, EQUALS, index_letters, size


def faults(subject: Subject) -> Iterator[Fault]:
    if subject.tree.name in EQUALS and not subject.index:
        yield from _unused_parameter(subject)
    yield from _stray_letter(subject)


def _is_new(subject: Subject, letter: str) -> bool:
    return not any(mark.text == letter for text in subject.others(30, 8) for mark in marks_of(text))


def _unused_parameter(subject: Subject) -> Iterator[Fault]:
    head, body = subject.tree.args
    if head.op != "apply" or len(head.args) != 1 or not body.ops <= ARITHMETIC or size(body) < 4:
        return
    (parameter,), strays = head.args, body.letters & VARIABLES
    if parameter.name in VARIABLES - index_letters(body) and len(strays) == 1:
        stray = min(strays)
        if parameter.span and _is_new(subject, stray):
            detail = f"{parameter.name} is never used, and {stray} stands only in the value"
            yield Fault("unused-parameter", detail, subject.edited((*parameter.span, stray)))


def _stray_letter(subject: Subject) -> Iterator[Fault]:
    calls = [n for n in subject.tree.walk() if n.op == "apply" and len(n.args) == 1]
    texts = [mark.text for mark in subject.marks()]
    for call in (node for node in calls if node in subject.nodes):
        letter = call.args[0]
        twins = {n.args[0].name for n in calls if n.name == call.name and n.args[0].op == "symbol"}
        twins -= {letter.name}
        if letter.span and texts.count(letter.name) == len(twins) == 1:
            twin = min(twins)
            if texts.count(twin) > 1 and _is_new(subject, letter.name):
                detail = f"{letter.name} stands nowhere else nearby, and {twin} does"
                yield Fault("stray-letter", detail, subject.edited((*letter.span, twin)))
