"""From a claim and its finding to a script, under the limits of time and memory."""

from collections.abc import Iterator

from boarding_sym.reporting.scripts.wording import unchecked
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding
from boarding_sym.workers import Limits, run_tasks


def export_script(claim: Claim, finding: Finding, limits: Limits) -> str:
    """Python source that exits with 0 only if SymPy and mpmath bear the verdict out."""
    (outcome,) = run_tasks(_write, [(claim, finding)], limits)
    return outcome.value or unchecked(claim, finding, f"writing it stopped: {outcome.stopped}")


def _write(task: tuple[Claim, Finding]) -> Iterator[str]:
    """Only a worker loads SymPy and the evaluator."""
    from boarding_sym.reporting.scripts.script import write_script

    yield write_script(*task)
