"""A term that is taken from itself, added to it, divided by it or compared with it."""

from collections.abc import Iterator

from boarding_sym.proofreading.form.subject import Fault, Subject
from boarding_sym.semantics.names import is_literal, names, size

MIN_DOUBLED = 6  # nodes


def faults(subject: Subject) -> Iterator[Fault]:
    """In a calculation such terms are on their way out, unless they make a difference quotient."""
    members = subject.clause.chain.members
    is_alone = len(members) == 2 and not any(map(is_literal, subject.tree.args))
    for node in (node for node in subject.nodes if node.op in ("sum_over", "product_over")):
        ranges = (n for part in node.args[1:] for n in part.walk() if n.op == "relation")
        if any(each.args[0] == each.args[1] for each in ranges):
            yield Fault("clashing-index", "its range compares an index with itself")
    for node in (node for node in subject.nodes if node.op == "div" and is_alone):
        if node.args[0] == node.args[1] and node.args[0].op in ("apply", "probability"):
            yield Fault("cancels-itself", f"{subject.typed(node)} is one")
    for node in (node for node in subject.nodes if node.op == "add" and len(node.args) <= 3):
        *others, first, second = node.args
        # Of three terms of one shape, such as those in x, y and z, the last was left as copied.
        is_third = any(o != first and o.ops == first.ops and size(o) == size(first) for o in others)
        is_telling = is_third if others else size(first) >= MIN_DOUBLED
        if is_alone and first == second and is_telling and first.args and names(first):
            yield Fault("doubled-term", f"{subject.typed(first)} stands twice")
        elif not others and second.op == "neg" and second.args[0] == first:
            is_unknown = first.op == "apply" or "_" in first.name
            is_quotient = any(n.op == "div" and n.args[0] is node for n in subject.nodes)
            if is_unknown and (is_alone or is_quotient) and all(m.text != "0" for m in members):
                yield Fault("cancels-itself", f"{subject.typed(node)} is zero")
