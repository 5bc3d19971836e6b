"""A letter that nothing has introduced, in a place where another is expected."""

from collections.abc import Iterator

from boarding_sym.proofreading.form.binders import SUMS
from boarding_sym.proofreading.form.subject import Fault, Subject
from boarding_sym.semantics.conventions import INDEX_LETTERS, VARIABLE_LETTERS, WHOLE_LETTERS
from boarding_sym.semantics.names import ARITHMETIC, EQUALS, index_letters, size
from boarding_sym.tree import Node


def faults(subject: Subject) -> Iterator[Fault]:
    if subject.tree.name in EQUALS and not subject.index:
        yield from _unused_parameter(subject, *subject.tree.args)
    for node in subject.nodes if subject.tree.op == "relation" else ():
        for letter, twin in _slots(subject, node):
            count = subject.tokens().count
            if count(letter) == 1 < count(twin) and not subject.is_introduced(letter):
                detail = f"nothing has introduced {letter}, and {twin} is expected"
                yield Fault("stray-letter", detail, subject.renamed(letter, twin))


def _slots(subject: Subject, node: Node) -> Iterator[tuple[str, str]]:
    """Each letter in the place of an index or an argument, and the one that is usual there."""
    if node.op in SUMS and not node.name and len(node.bound) == 1:
        body = node.args[0]
        leaves = index_letters(body) | {n.name for n in body.walk() if n.op == "constant"}
        imaginary = {"i", "j"} if leaves & {"e", "pi"} else set()
        # A second index, as in the sum of z_{kt} over t, makes a statement for each value.
        second = (n.letters for n in body.walk() if n.op == "apply" and len(n.args) > 1)
        for letter in sorted(leaves & WHOLE_LETTERS & INDEX_LETTERS - imaginary.union(*second)):
            yield letter, node.bound[0].name
    elif node.op == "apply" and len(node.args) == 1 and node.args[0].op == "symbol":
        calls = (n for n in subject.tree.walk() if (n.op, n.name) == (node.op, node.name))
        others = [call.letters for call in calls if call is not node]
        twins = subject.tree.letters.intersection(*others)
        if others and len(twins := twins & subject.tree.args[0].letters or twins) == 1:
            yield node.args[0].name, min(twins)


def _unused_parameter(subject: Subject, head: Node, body: Node) -> Iterator[Fault]:
    if head.op != "apply" or len(head.args) != 1 or size(body) < 4:
        return
    if not body.ops <= ARITHMETIC | {"apply", "sum"} or r"\mathcal" in subject.tokens(body):
        return  # an integral or a transform may stand between two variables
    parameter, strays = head.args[0].name, index_letters(body) & VARIABLE_LETTERS
    is_unused = parameter in VARIABLE_LETTERS - {*subject.tokens(body)}
    if is_unused and len(strays) == 1 and not subject.is_introduced(stray := min(strays)):
        detail = f"{parameter} is never used, and {stray} stands only in the value"
        yield Fault("unused-parameter", detail, subject.renamed(stray, parameter))
