"""What ``--explain`` says of a finding: its proof, or what was done instead."""

from collections.abc import Iterator

from boarding_sym.verifying.finding import Counterexample, Finding, ProofLine, Verdict


def explanation_title(finding: Finding) -> str:
    return "Proof" if finding.verdict is Verdict.PROVED else "What was done"


def explanation(finding: Finding) -> list[ProofLine]:
    """The lines that the prover recorded, and for any other verdict the evidence as sentences."""
    if finding.verdict is not Verdict.PROVED:
        return [*finding.proof, *_instead(finding)]
    return list(finding.proof) or [ProofLine(f"No details were recorded: {finding.reason}.")]


def _instead(finding: Finding) -> Iterator[ProofLine]:
    if finding.verdict is Verdict.SUPPORTED:
        yield ProofLine("The claim was tried on examples, and none of them failed.")
        yield ProofLine(f"That is evidence, and not a proof: {finding.reason}.")
    elif finding.verdict is Verdict.UNREAD:
        yield ProofLine(f"Nothing was checked, as it could not be read: {finding.reason}.")
    elif finding.verdict is not Verdict.REFUTED:
        yield ProofLine(f"The claim was neither proved nor refuted: {finding.reason}.")
    elif finding.counterexample:
        yield from _refutation(finding, finding.counterexample)
    else:
        yield ProofLine(f"The claim fails with no need of a counterexample: {finding.reason}.")


def _refutation(finding: Finding, example: Counterexample) -> Iterator[ProofLine]:
    if example.point:
        given = {"assumptions": finding.assumptions, "premises": finding.premises}
        met = " and the ".join(name for name, stated in given.items() if stated)
        yield ProofLine(f"A search found a counterexample{f' that meets the {met}' * bool(met)}:")
        # A value is text: as LaTeX, 1e-30 would be set as a difference.
        yield from (ProofLine(f"{{}} is {at}", (name,), 1) for name, at in example.point.items())
    yield ProofLine(f"The left side is {example.left}, and the right side is {example.right}.")
    yield ProofLine(f"This was shown by {example.method}.")
