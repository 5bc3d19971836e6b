"""How a finding tells that the work on it was stopped."""

from dataclasses import replace

from boarding_sym.verifying.finding import Finding, Verdict


def cut_short(finding: Finding, cause: str) -> Finding:
    """The finding with the cause as its reason, or among its notes if it has a reason."""
    if not finding.reason:
        return replace(finding, reason=cause)
    if finding.verdict is Verdict.PROVED:
        return finding
    work = "repairs" if finding.verdict is Verdict.REFUTED else "a proof"
    return replace(finding, notes=(*finding.notes, f"the search for {work} was cut short: {cause}"))
