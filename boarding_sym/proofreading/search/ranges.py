"""Lines whose words or arrows say exactly where they hold. ``verify`` decides those."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import quick_verdict, with_context
from boarding_sym.proofreading.question import Candidate
from boarding_sym.proofreading.rules import RULES
from boarding_sym.proofreading.search.candidates import candidate
from boarding_sym.semantics.names import ARITHMETIC, CALCULUS, EQUALS, as_name, names
from boarding_sym.semantics.shapes import ORDERS
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict

_PLAIN = ARITHMETIC | CALCULUS | {"relation", "cases"}


def in_its_range(case: Case) -> Iterator[Candidate]:
    """A formula in one letter whose range is given cannot plead that a smaller one was meant."""
    tree, assumed = case.tree, (each.letters for each in case.setting.assumptions)
    is_given = case.line.is_quantified or tree.letters <= frozenset().union(*assumed)
    is_claim = all(side.letters for side in tree.args) or not as_name(tree.args[0])
    if not (is_given and is_claim and len(tree.letters) == 1 and tree.ops <= _PLAIN):
        return
    if tree.name not in EQUALS and not tree.ops & {"pow", "div", "call", *CALCULUS}:
        return  # a linear bound is one more condition
    finding = quick_verdict(with_context(case))
    example = finding.counterexample
    # Authors write < where the sides meet at one point.
    if example and example.left != example.right and finding.verdict == Verdict.REFUTED:
        yield _certain(case, "false-in-range", finding)


def as_an_equivalence(case: Case) -> Iterator[Candidate]:
    """An arrow both ways claims the same solutions, which squaring and slips do not keep."""
    if case.line.arrow != "iff" or not case.line.facts:
        return
    premise, tree = case.line.facts[0].tree, case.tree
    is_one_letter = len(names(tree)) == 1 and tree.name in ORDERS and "constant" in tree.ops
    if names(premise) != names(tree) or not (is_one_letter or _is_squared(premise, tree)):
        return
    if premise.ops | tree.ops <= _PLAIN:
        step = Node("iff", (premise, tree))
        claim = Claim(case.claim.formula, with_context(case).assume, tree=step, repair=False)
        if (finding := quick_verdict(claim)).verdict == Verdict.REFUTED:
            yield _certain(case, "false-equivalence", finding, (0,))


def _certain(case: Case, rule: str, finding: Finding, used: tuple[int, ...] = ()) -> Candidate:
    """With every letter's range given, the claim is as closed as arithmetic."""
    found = candidate(case, rule, replace(finding, reason=RULES[rule].reason), used)
    return replace(found, is_exact=True, is_closed=True, is_certain=True)


def _is_squared(first: Node, second: Node) -> bool:
    """True if one equation does away with a root that stood alone on a side of the other."""
    pairs = ((first, second), (second, first)) if first.name == second.name == "=" else ()
    return any(
        side.name in ("sqrt", "root") and side.args[0] in plain.args
        for rooted, plain in pairs
        for side in rooted.args
    )
