"""A term that is taken from itself, or added to itself."""

from collections.abc import Iterator
from itertools import pairwise

from boarding_sym.proofreading.form.subject import Fault, Subject
from boarding_sym.semantics.names import EQUALS, is_literal, size


def faults(subject: Subject) -> Iterator[Fault]:
    tree = subject.tree
    if len(subject.clause.chain.relations) != 1 or tree.name not in EQUALS:
        return
    if any(map(is_literal, tree.args)) or size(tree.args[0]) > 8:
        return
    for node in tree.args[1].walk():
        for first, second in pairwise(node.args) if node.op == "add" else ():
            is_unknown = first.op == "apply" or "_" in first.name
            if first == second and size(first) > 5 and first.letters:
                yield Fault("doubled-term", f"{subject.typed(first)} stands twice")
            elif second.op == "neg" and second.args[0] == first and is_unknown:
                yield Fault("cancels-itself", f"{subject.typed(first)} is taken from itself")
