"""Lines about growth and proportion: O, o, ∼, ∝ and series that end in dots."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import with_context
from boarding_sym.proofreading.question import COMMON, Answer, Candidate
from boarding_sym.proofreading.rules import RULES
from boarding_sym.proofreading.search.candidates import candidate
from boarding_sym.reading.formula import read_formula
from boarding_sym.semantics.names import names
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.repairing.search import Repair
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
            # A proportion, and often a tilde, may leave out any factor on purpose.
            is_a_factor = any(len(repair) > len(finding.formula) for repair in finding.repairs[:1])
            is_loose = case.tree.name in ("sim", "propto") and (is_a_factor or not finding.repairs)
            if finding.verdict == Verdict.REFUTED and finding.counterexample and not is_loose:
                yield replace(unconfirmed, candidates=(_candidate(case, finding, choice.used),))
            if choice.used and finding.reason:
                break  # a repair would have to hold without the premises
            if finding.repairs:
                return


def _candidate(case: Case, finding: Finding, used: tuple[int, ...]) -> Candidate:
    rule = "slip" if finding.repairs else "false-expansion"
    trees = ((text, read_formula(text, case.line.notation)) for text in finding.repairs)
    repairs = [Repair(text, tree, COMMON, 1, False) for text, tree in trees]
    found = candidate(case, rule, replace(finding, reason=RULES[rule].reason), used, repairs)
    is_exact = case.tree.name == "=" and "apply" not in case.tree.ops
    is_closed = is_exact and len(case.tree.letters) == 1  # it is a limit in that letter
    return replace(found, is_exact=is_exact, is_certain=is_exact, is_closed=is_closed)
