"""Lines about growth and proportion: O, o, ∼, ∝ and series that end in dots."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.evidence.transplants import is_a_keystroke
from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import with_context
from boarding_sym.proofreading.question import Answer, Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.semantics.names import names, size
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.stages import judge
from boarding_sym.verifying.steps.rewriting import Rewriter


def is_an_expansion(tree: Node) -> bool:
    return tree.name in ("propto", "sim") or bool(tree.ops & {"order", "remainder"})


def examine_expansion(case: Case, unconfirmed: Answer) -> Iterator[Answer]:
    claim = replace(with_context(case), prove=False)
    for choice in [case.choices[0], *[c for c in case.choices[1:] if not c.loose][:2]]:
        try:
            rewriter = Rewriter(case.tree, case.premises(choice.used), {})
            tree = rewriter.rewritten(case.tree)
        except FAULTS:
            continue
        if len(choice.loose) > 1 or rewriter.equations or not names(tree.args[0]):
            continue
        results = judge(replace(claim, tree=tree, repair=not choice.used))
        for finding in (result for result in results if isinstance(result, Finding)):
            if finding.verdict.holds:
                yield Answer(finding, used=choice.used)
                return
            if finding.verdict == Verdict.REFUTED and finding.counterexample:
                suspicion = _suspicion(case.tree, finding, bool(choice.loose), choice.used)
                yield replace(unconfirmed, suspicions=(suspicion,))
            if choice.used and finding.reason:
                break  # a repair would have to hold without the premises
            if finding.repairs:
                return


def _suspicion(tree: Node, finding: Finding, is_loose: bool, used: tuple[int, ...]) -> Suspicion:
    rule = "slip" if finding.repairs else "false-expansion"
    is_loosely_meant = tree.name in ("sim", "propto", "approx")
    strength = (2.6 if finding.repairs and size(tree) > 12 else 1.6) - 0.6 * is_loose
    is_a_recurrence = "apply" in tree.ops and tree.ops.isdisjoint({"prime", "derivative"})
    strength -= is_a_recurrence + (tree.args[0].op == "symbol" and not finding.repairs)
    # Any constant factor may be left out on purpose, and an unknown may vary in any way.
    is_open = is_loosely_meant or "apply" in tree.ops
    is_borne_out = any(is_a_keystroke(finding.formula, repair) for repair in finding.repairs)
    strength -= 2.0 * (is_open and bool(finding.repairs) and not is_borne_out)
    finding = replace(finding, reason=RULES[rule].reason, position=None)
    strength -= 0.7 * is_loosely_meant
    return Suspicion(rule, strength, finding, used, is_firm=not is_open)
