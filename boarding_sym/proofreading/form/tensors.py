"""The summation convention: every term has the same free indices."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from boarding_sym.proofreading.form.subject import Fault, Mark, Subject
from boarding_sym.semantics.conventions import TENSOR_INDICES
from boarding_sym.semantics.names import EQUALS, is_literal
from boarding_sym.tree import Node, constant


def faults(subject: Subject) -> Iterator[Fault]:
    """The convention is in force if the text says so, or an index is both raised and lowered."""
    tree = subject.tree
    indices = [mark for mark in subject.marks() if mark.script and mark.text in TENSOR_INDICES]
    if len(indices) < 3 or tree.name not in EQUALS or any(node.bound for node in tree.walk()):
        return
    if r"\int" in subject.tokens() or constant("e") in tree.walk():
        return  # a limit or an exponent has letters that are no indices
    terms = [_indices(subject, term, indices) for term in _terms(tree)]
    counts = [Counter(mark.text for mark in term) for term in terms]
    free = [*dict.fromkeys(tuple(sorted(k for k in each if each[k] == 1)) for each in counts)]
    most = max((n for each in counts for n in each.values()), default=0)
    is_recalled = subject.vicinity.recalls_the_convention(subject.clause)
    if is_recalled and most > 2:
        yield Fault("clashing-index", "an index stands three times in one term")
    elif (
        (is_recalled or (most == 2 and all(free)))
        and len(free) == 2
        and len(free[0]) % 2 == len(free[1]) % 2
    ):
        pairs = (pair for term in terms for pair in combinations(term, 2))
        is_contracted = any(a.text == b.text and a.script != b.script for a, b in pairs)
        if is_contracted or subject.vicinity.sums_repeated_indices:
            first, second = (", ".join(each) or "none" for each in free)
            yield Fault("free-index", f"free in one term: {first}; in another: {second}")


def _terms(node: Node) -> list[Node]:
    if node.op in ("relation", "add", "neg"):
        return [term for arg in node.args for term in _terms(arg)]
    return [] if is_literal(node) else [node]


def _indices(subject: Subject, term: Node, indices: list[Mark]) -> set[Mark]:
    """Those of a term. Of a sum in brackets, the first term stands for all."""
    later = (arg for node in term.walk() if node.op == "add" for arg in node.args[1:])
    return {*indices}.intersection(subject.marks(term)).difference(*map(subject.marks, later))
