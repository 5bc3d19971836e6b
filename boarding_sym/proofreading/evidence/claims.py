"""Lines whose words or arrows say exactly what is claimed. ``verify`` decides those."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import quick_verdict, with_context
from boarding_sym.proofreading.question import Reach, Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.semantics.names import ARITHMETIC, CALCULUS, EQUALS, as_name, names
from boarding_sym.semantics.shapes import ORDERS
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Verdict

_PLAIN = ARITHMETIC | CALCULUS | {"relation", "cases"}


def in_its_range(case: Case) -> Iterator[Suspicion]:
    """With its range spelled out, a formula cannot plead that a smaller one was meant."""
    tree, line = case.tree, case.line
    ranges = frozenset().union(*(each.letters for each in case.setting.assumptions))
    is_assumed = bool(ranges) and tree.letters <= ranges
    is_rewriting = not any(map(as_name, tree.args)) or len(tree.letters) == 1
    is_rewriting &= not (as_name(tree.args[0]) and not tree.args[1].letters)
    if not (line.is_quantified or is_assumed) or not tree.ops <= _PLAIN or not is_rewriting:
        return
    is_even = len(tree.letters) == 1 or tree.args[0].letters == tree.args[1].letters
    is_bound = tree.name in ORDERS and bool(tree.ops & {"pow", "div", "call", *CALCULUS})
    if not tree.letters or not is_even or not (is_bound or tree.name in EQUALS):
        return
    finding = quick_verdict(with_context(case))
    if finding.verdict == Verdict.REFUTED:
        is_bounded = any(
            fact.reach <= Reach.NEAR and fact.tree not in line.conditions for fact in line.facts
        )
        is_whole = tree.letters & {*"ijklmnNMK"} or is_bounded or is_assumed
        strength = -0.4 if len(tree.letters) > 1 else 0.4 if is_whole else 3
        is_open_below = not line.wording.universal and not is_assumed
        if is_open_below and quick_verdict(with_context(case, positive=True)).verdict.holds:
            return
        if finding.counterexample and finding.counterexample.left == finding.counterexample.right:
            return  # authors write < where the sides meet at one point
        finding = replace(finding, reason=RULES["false-in-range"].reason)
        yield Suspicion("false-in-range", strength, finding)


def as_an_equivalence(case: Case) -> Iterator[Suspicion]:
    """An arrow both ways claims the same solutions, which squaring and slips do not keep."""
    if case.line.arrow != "iff" or not case.line.facts:
        return
    premise, tree = case.line.facts[0].tree, case.tree
    is_one_letter = len(names(tree)) == 1 and tree.name in ORDERS and "constant" in tree.ops
    if names(premise) != names(tree) or not (is_one_letter or _is_squared(premise, tree)):
        return
    if not premise.ops | tree.ops <= _PLAIN:
        return
    step = Node("iff", (premise, tree))
    claim = Claim(case.claim.formula, with_context(case).assume, tree=step, repair=False)
    if (finding := quick_verdict(claim)).verdict == Verdict.REFUTED:
        finding = replace(finding, reason=RULES["false-equivalence"].reason, position=None)
        yield Suspicion("false-equivalence", 3, finding, (0,))


def _is_squared(first: Node, second: Node) -> bool:
    """Whether one equation does away with a root that stood alone on a side of the other."""
    pairs = ((first, second), (second, first)) if first.name == second.name == "=" else ()
    return any(
        side.name in ("sqrt", "root") and side.args[0] in plain.args
        for rooted, plain in pairs
        for side in rooted.args
    )
