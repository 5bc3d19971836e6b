"""The variable of a sum, a product, a limit or an integral, against the letters around it."""

from collections.abc import Iterator

from boarding_sym.proofreading.form.subject import Fault, Subject
from boarding_sym.reading.items import is_letter
from boarding_sym.semantics.names import EQUALS, as_name, index_letters
from boarding_sym.tree import Node

INDICES = frozenset([*"ijklmnpqrst", r"\ell"])
VARIABLES = frozenset([*"xyztsu", r"\theta", r"\tau"])
INCREMENTS = frozenset(["h", r"\epsilon", r"\varepsilon", r"\delta"])
SUMS = ("sum", "product", "sum_over", "product_over")
_PLAIN = frozenset("add mul neg div pow call number constant symbol apply".split())


def faults(subject: Subject) -> Iterator[Fault]:
    for node in subject.nodes:
        is_written = node.op in ("limit", "integral") or (node.op in SUMS and not node.name)
        is_simple = len(node.bound) == 1 and is_letter(subject.typed(node.bound[0]))
        if is_written and is_simple and node.args[0].span:
            yield from _of_a_binder(subject, node)
    if subject.tree.name in EQUALS:
        yield from _escaped(subject)


def _candidates(subject: Subject, binder: Node) -> set[str]:
    """The letters that stand only in the body, and there as a variable of this kind would."""
    body = binder.args[0]
    inside = subject.marks(body)
    outside = {mark.text for mark in subject.marks() if mark not in inside}
    if binder.op == "limit":
        fitting = INCREMENTS
    elif binder.op == "integral":
        calls = (node for node in body.walk() if node.op == "apply")
        fitting = VARIABLES & {arg.name for node in calls for arg in node.args}
    else:
        entries = (n for n in body.walk() if n.op == "apply" and binder.bound[0] in n.args)
        counts = (n for n in body.walk() if n.name in ("factorial", "binomial"))
        fitting = INDICES & {m.text for m in inside if m.script}.union(*(n.letters for n in counts))
        fitting = fitting.union(*(n.letters for n in entries if n.name.endswith("_")))
    return set(fitting & index_letters(body)) - outside - {binder.bound[0].name}


def _of_a_binder(subject: Subject, binder: Node) -> Iterator[Fault]:
    body, variable = binder.args[0], binder.bound[0]
    assert variable.span and body.span
    name, twins = variable.name, _candidates(subject, binder)
    twin = min(twins) if len(twins) == 1 else ""
    renamed = subject.edited((*variable.span, twin)) if twin else ()
    heads = (s for s in subject.tree.args if binder not in s.walk() and not _bound(s))
    if binder.op in SUMS and body.op in SUMS and variable in body.bound:
        yield Fault("clashing-index", f"{name} is bound twice", renamed)
    elif binder.op in ("sum", "product") and name in binder.args[3].letters:
        yield Fault("clashing-index", f"{name} stands in its own upper limit")
    elif twin and name not in subject.letters(body):
        yield Fault("unused-index", f"{name} is never used, and {twin} stands only there", renamed)
    elif twin and subject.tree.name in EQUALS and any(name in index_letters(s) for s in heads):
        detail = f"{name} is also free, and {twin} stands only under it"
        yield Fault("clashing-index", detail, renamed)


def _bound(side: Node) -> set[str]:
    return {variable.name for node in side.walk() if node.op != "at" for variable in node.bound}


def _escaped(subject: Subject) -> Iterator[Fault]:
    left, right = subject.tree.args
    binders = [node for node in left.walk() if node.op in (*SUMS, "integral")]
    gone = {v.name for node in binders for v in node.bound if v.name in node.args[0].letters}
    is_transform = any(n.op == "apply" and len(n.name) > 8 for n in right.walk())
    if as_name(right) or not right.ops <= _PLAIN or is_transform:
        return
    for name in sorted((gone - index_letters(left)) & right.letters)[:1]:
        detail = f"{name} is summed or integrated out on the left, and free on the right"
        yield Fault("escaped-index", detail)
