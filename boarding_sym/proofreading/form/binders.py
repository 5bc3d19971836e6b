"""The variable of a sum, a product, a limit or an integral, against the letters around it."""

from collections.abc import Iterator

from boarding_sym.proofreading.form.subject import Fault, Subject
from boarding_sym.reading.items import is_letter
from boarding_sym.semantics.conventions import INCREMENT_LETTERS, INDEX_LETTERS, VARIABLE_LETTERS
from boarding_sym.semantics.names import EQUALS, as_name, index_letters
from boarding_sym.tree import Node

SUMS = ("sum", "product", "sum_over", "product_over")
_MAY_BIND = frozenset(
    "integral antiderivative differential opaque remainder expectation probability".split()
)


def faults(subject: Subject) -> Iterator[Fault]:
    if subject.tree.ops.isdisjoint([*SUMS, "limit", "integral"]):
        return
    for node in subject.nodes:
        is_written = node.op in ("limit", "integral") or (node.op in SUMS and not node.name)
        is_simple = len(node.bound) == 1 and is_letter(subject.typed(node.bound[0]))
        if is_written and is_simple and node.args[0].span:
            yield from _of_a_binder(subject, node)
    if subject.tree.name in EQUALS:
        yield from _escaped(subject)


def _candidates(subject: Subject, binder: Node) -> set[str]:
    """The letters that stand only in the body, and there as a variable of this kind would."""
    body, inside = binder.args[0], subject.marks(binder.args[0])
    calls = [node for node in body.walk() if node.op in ("apply", "call")]
    if binder.op == "limit":
        fitting = INCREMENT_LETTERS | VARIABLE_LETTERS & {a.name for n in calls for a in n.args}
    elif binder.op == "integral":
        # An integrand need not have its variable, if that is an arc length or one of several.
        is_single = sum(node.op == "integral" for node in subject.tree.walk()) == 1
        is_needed = binder.bound[0].name != "s" or "s" in body.letters
        arguments = {arg.name for node in calls if node.op == "apply" for arg in node.args}
        fitting = VARIABLE_LETTERS & arguments if is_single and is_needed else frozenset()
    else:
        counts = (n.letters for n in calls if n.name in ("factorial", "binomial"))
        partners = (n.letters for n in calls if n.name[-1] == "_" and binder.bound[0] in n.args)
        fitting = INDEX_LETTERS & {mark.text for mark in inside if mark.script}.union(*counts)
        fitting = fitting.union(*partners)
    outside = {mark.text for mark in {*subject.marks()} - {*inside}}
    return {*fitting & index_letters(body)} - outside


def _of_a_binder(subject: Subject, binder: Node) -> Iterator[Fault]:
    body, variable = binder.args[0], binder.bound[0]
    assert variable.span
    name, twins = variable.name, _candidates(subject, binder)
    twin = min(twins) if len(twins) == 1 else ""
    renamed = subject.edited((*variable.span, twin)) if twin else ()
    is_used = any(name in part for part in (subject.tokens(body), index_letters(body)))
    sides = subject.tree.args if subject.tree.name in EQUALS else ()
    heads = (side for side in sides if not _bound(side))
    indexed = {n.name for n in subject.tree.walk() if n.op == "apply" and n.args == (variable,)}
    bare = next((n for n in body.walk() if f"{n.name}_" in indexed), None)
    is_nested = body.op == binder.op == "integral" or (binder.op in SUMS and body.op in SUMS)
    is_in_a_limit = any(name in end.letters for end in binder.args[2:])
    if is_nested and variable in body.bound and not any(name in e.letters for e in body.args[2:]):
        yield Fault("clashing-index", f"{name} is bound twice", renamed)
    elif binder.op in ("sum", "product") and is_in_a_limit:
        yield Fault("clashing-index", f"{name} stands in its own limit")
    elif twin and not is_used:
        yield Fault("unused-index", f"{name} is never used, and {twin} stands only there", renamed)
    elif bare and bare.span and not is_used:
        detail = f"{name} is never used, and {bare.name} has it as an index elsewhere"
        yield Fault("unused-index", detail, subject.edited((*bare.span, f"{bare.name}_{name}")))
    elif twin and any(name in index_letters(head) for head in heads):
        detail = f"{name} is also free, and {twin} stands only under it"
        yield Fault("clashing-index", detail, renamed)
    elif binder.op in SUMS and sides and _is_free_on_one_side(name, *sides):
        yield Fault("free-index", f"{name} is summed over, and also free on one side only")
    elif twin and binder.op in SUMS and sides and as_name(sides[0]):
        head = {m.text for m in subject.marks(sides[0]) if m.script} & INDEX_LETTERS
        if len(lost := head - {*subject.tokens(sides[1])}) == 1:
            detail = f"{min(lost)} is free on the left only, and {twin} on the right only"
            yield Fault("free-index", detail, subject.renamed(twin, min(lost)))


def _is_free_on_one_side(index: str, left: Node, right: Node) -> bool:
    """True if a name has other subscripts than its formula, by this index."""
    own = index_letters(left) - {left.name}
    is_indexed = as_name(left) and "_" in left.name and own & INDEX_LETTERS
    is_uneven = (index in own) != (index in index_letters(right))
    return bool(is_indexed) and is_uneven and right.ops.isdisjoint(_MAY_BIND)


def _bound(side: Node) -> set[str]:
    return {variable.name for node in side.walk() if node.op != "at" for variable in node.bound}


def _escaped(subject: Subject) -> Iterator[Fault]:
    left, right = subject.tree.args
    binders = [node for node in left.walk() if node.op in (*SUMS, "integral") and not node.name]
    gone = {v.name for node in binders for v in node.bound if v.name in node.args[0].letters}
    gone -= index_letters(left) | _bound(right)
    # A transform, or any function of a function, may bind the letter again.
    inner = (arg for node in right.walk() if node.op == "apply" for arg in node.args)
    may_bind = right.ops & _MAY_BIND or any("apply" in arg.ops for arg in inner)
    is_a_transform = {r"\mathcal", "["} & {*subject.tokens(right)}
    is_open = may_bind or is_a_transform or as_name(right) or subject.tree.name != "="
    for name in () if is_open else sorted(gone & right.letters)[:1]:
        detail = f"{name} is summed or integrated out on the left, and free on the right"
        yield Fault("escaped-index", detail)
